"""Batches on a Dask `distributed` cluster.

The job is sent once, and each parcel of batches is a task. Every worker must have this version of
netavail, since another could give other figures for the same trials.
"""

import logging
import pickle
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from netavail.model.errors import InputError, listing
from netavail.runtime.tally import Job
from netavail.version import __version__

CONNECT_SECONDS = 4
WORKERLESS_SECONDS = 600  # a batch queue may take a while to start workers, or to replace them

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
            self.check()
        except BaseException:
            self.close()
            raise

    def slots(self) -> int:
        self.check()
        return max(1, sum(self._threads.values()))

    def bind(self, job: Job) -> Callable[[Any], Any]:
        # As a task rather than scattered data, the job outlives every worker that holds a copy.
        shared = self._client.submit(
            pickle.loads, pickle.dumps(job), key=f"netavail-job-{uuid.uuid4().hex}"
        )
        return lambda parcel: self._client.submit(
            self._run, shared, parcel, key=f"netavail-batch-{uuid.uuid4().hex}"
        )

    def check(self) -> None:
        now = time.monotonic()
        if now - self._checked_at < 2:
            return
        self._checked_at = now
        try:
            if self._client.status != "running":
                raise OSError
            threads = self._client.nthreads()
        except (OSError, RuntimeError):
            raise InputError(f"Lost the Dask scheduler at {self._address}.") from None
        if joined := [worker for worker in threads if worker not in self._threads]:
            self._check_versions(joined)
        self._threads = threads
        if threads:
            self._workerless_since = None
        elif self._workerless_since is None:
            self._workerless_since = now
            _log.info("Waiting for workers: start one with `dask worker %s`.", self._address)
        elif now - self._workerless_since > WORKERLESS_SECONDS:
            raise InputError(f"The scheduler at {self._address} has had no worker for 10 minutes.")

    def close(self) -> None:
        if self._is_ours:
            with suppress(OSError):
                self._client.close(timeout=CONNECT_SECONDS)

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
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "the address that it prints, such as tcp://HOST:8786."
        ) from None
