"""Batches on a Dask `distributed` cluster.

The job is sent once, and each parcel of batches is a task. Every worker must have this version of
netavail, since another could give other figures for the same trials.
"""

import logging
import pickle
import threading
import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import Any

from netavail.model.errors import InputError, listing
from netavail.runtime.tally import Job, pickled
from netavail.version import __version__

CONNECT_SECONDS = 30  # Dask's own default: a scheduler may still be starting
WORKERLESS_SECONDS = 600  # a batch queue may take a while to start workers, or to replace them
_QUIET_SECONDS = 2  # a wait to connect that is longer than this is announced
_CLOSE_SECONDS = 4
_CHECK_SECONDS = 2
_POLL_SECONDS = 0.005

_log = logging.getLogger("netavail")


class DaskBackend:
    """Takes a scheduler's address or a `distributed.Client`. Dask reruns a lost worker's tasks."""

    parcel_seconds = 1.0

    def __init__(self, scheduler: Any, run_parcel: Callable[..., Any]) -> None:
        self._is_ours = isinstance(scheduler, str)
        self._client = _connect(scheduler) if self._is_ours else scheduler
        self._address = self._client.scheduler.address
        self._run = _version_checked(run_parcel)
        self._threads: dict[str, int] = {}
        self._workerless_since: float | None = None
        self._checked_at = -float("inf")
        try:
            self._check()
        except BaseException:
            self.close()
            raise

    def slots(self) -> int:
        self._check()
        return max(1, sum(self._threads.values()))

    def bind(self, job: Job) -> Callable[[Any], Any]:
        import cloudpickle  # it sends lambdas, and functions of __main__, by value

        # As a task rather than scattered data, the job outlives every worker that holds a copy.
        shared = self._client.submit(
            pickle.loads, pickled(job, cloudpickle.dumps), key=f"netavail-job-{uuid.uuid4().hex}"
        )
        return lambda parcel: self._client.submit(
            self._run, shared, parcel, key=f"netavail-batch-{uuid.uuid4().hex}"
        )

    def collect(self, waiting: Sequence[Any]) -> list[Any]:
        # Not `result(timeout)`: its limit covers the download too, and cancels it, so a download
        # that takes longer never ends.
        while not waiting[0].done():
            self._check()
            time.sleep(_POLL_SECONDS)
        # One round trip for all that are ready, or a distant client would hold the workers back.
        ready = list(takewhile(lambda future: future.status == "finished", waiting))
        try:
            return list(self._client.gather(ready)) if ready else [waiting[0].result()]
        except OSError:
            raise self._lost() from None

    def _lost(self) -> InputError:
        return InputError(f"Lost the Dask scheduler at {self._address}.")

    def _check(self) -> None:
        """Count the workers' threads, and raise if the work can never finish."""
        now = time.monotonic()
        if now - self._checked_at < _CHECK_SECONDS:
            return
        try:
            if self._client.status != "running":
                raise OSError
            threads = self._client.nthreads()
        except (OSError, RuntimeError):
            raise self._lost() from None
        if joined := [worker for worker in threads if worker not in self._threads]:
            self._check_versions(joined)
        self._threads, self._checked_at = threads, time.monotonic()
        if threads:
            self._workerless_since = None
        elif self._workerless_since is None:
            self._workerless_since = now
            _log.info("Waiting for workers: start one with `dask worker %s`.", self._address)
        # Whoever passed a client may have workers in a queue for hours, and can press Ctrl-C.
        elif self._is_ours and now - self._workerless_since > WORKERLESS_SECONDS:
            raise InputError(f"The scheduler at {self._address} has had no worker for 10 minutes.")

    def close(self) -> None:
        if self._is_ours:
            with suppress(OSError):
                self._client.close(timeout=_CLOSE_SECONDS)

    def _check_versions(self, workers: list[str]) -> None:
        def installed_version() -> str:  # nested, so that it travels by value
            try:
                from netavail.version import __version__ as version
            except ImportError:
                return "no netavail"
            return f"netavail {version}"

        found = self._client.run(installed_version, workers=workers, on_error="ignore")
        ours = f"netavail {__version__}"
        if others := [f"{worker} has {has}" for worker, has in found.items() if has != ours]:
            raise InputError(f"This is {ours}, but worker {listing(others)}. Install the same.")


def _version_checked(run_parcel: Callable[..., Any]) -> Callable[..., Any]:
    """Guard each task too: a worker can join and take work between two checks."""
    ours = __version__

    def run(job: Job, parcel: Any) -> Any:
        from netavail.version import __version__ as theirs

        if theirs != ours:
            raise InputError(f"This is netavail {ours}, but a worker has {theirs}.")
        return run_parcel(job, parcel)

    return run


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("`scheduler` needs Dask: install netavail's `cluster` extra.") from None
    if address.startswith(("tls://", "wss://")):
        _check_certificates(address)
    notice = "Waiting up to %g s for the Dask scheduler at %s."
    announcer = threading.Timer(_QUIET_SECONDS, _log.info, (notice, CONNECT_SECONDS, address))
    announcer.start()
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "the address that it prints, such as tcp://HOST:8786."
        ) from None
    except RuntimeError as error:  # Dask's own settings forbid this address
        raise InputError(f"Dask cannot connect to {address}: {error}") from None
    finally:
        announcer.cancel()


def _check_certificates(address: str) -> None:
    from distributed.security import Security

    try:
        if Security().get_connection_args("client")["ssl_context"] is not None:
            return
        fault = "none are set"
    except OSError as error:
        fault = f"those that are set cannot be read ({error})"
    raise InputError(
        f"{address} needs TLS certificates, and {fault}. Name their files in "
        "DASK_DISTRIBUTED__COMM__TLS__CA_FILE, DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT and "
        "DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY, or in Dask's configuration."
    )
