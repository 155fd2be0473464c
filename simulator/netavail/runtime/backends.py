"""Where batches run: local threads, any `concurrent.futures` executor, or a Dask cluster.

A backend takes parcels of batches and gives their tallies back. It knows nothing of what they mean,
and the runner puts them in order.
"""

import os
import pickle
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Protocol, TypeAlias, runtime_checkable

from netavail.model import units
from netavail.model.errors import InputError
from netavail.runtime.tally import Job, Tally, pickled

# Consecutive batches, as (first, count), that travel to a worker together.
Parcel: TypeAlias = Sequence[tuple[int, int]]
# Each batch's tally, and the seconds that they took.
Finished: TypeAlias = tuple[list[Tally], float]

_POLL_SECONDS = 0.1  # on Windows, Ctrl-C does not end a wait


class Pending(Protocol):
    def done(self) -> bool: ...

    def result(self, timeout: float | None = None) -> Finished: ...

    def cancel(self) -> object: ...


@runtime_checkable
class DaskClient(Protocol):
    """What marks a `distributed.Client`, without the import of an optional library."""

    def scheduler_info(self) -> object: ...


class Backend(Protocol):
    parcel_seconds: float  # long enough to hide the cost of sending one

    def slots(self) -> int:
        """How many parcels can run at once."""

    def bind(self, job: Job) -> Callable[[Parcel], Pending]:
        """Send the job to the workers, and return the way to submit a parcel of it."""

    def collect(self, waiting: Sequence[Pending]) -> list[Finished]:
        """Wait for the first parcel. Return it, and perhaps some that directly follow it.

        Raises InputError if the work can never finish.
        """

    def close(self) -> None: ...


def run_parcel(job: Job, parcel: Parcel) -> Finished:
    started = time.perf_counter()
    return [job(first, count) for first, count in parcel], time.perf_counter() - started


class ExecutorBackend:
    def __init__(self, executor: Executor | None, workers: int) -> None:
        self._is_ours = executor is None
        self._executor = executor or ThreadPoolExecutor(workers, "netavail")
        self._workers = workers
        self.parcel_seconds = 0.02 if isinstance(self._executor, ThreadPoolExecutor) else 0.5

    def slots(self) -> int:
        return self._workers

    def bind(self, job: Job) -> Callable[[Parcel], Pending]:
        if isinstance(self._executor, ProcessPoolExecutor):
            pickled(job, pickle.dumps)  # the pool would fail later, in a thread of its own
        return lambda parcel: self._executor.submit(run_parcel, job, parcel)

    def collect(self, waiting: Sequence[Pending]) -> list[Finished]:
        first = waiting[0]
        while not first.done():
            with suppress(TimeoutError):
                first.result(_POLL_SECONDS)
        return [first.result()]

    def close(self) -> None:
        if self._is_ours:
            self._executor.shutdown(wait=False, cancel_futures=True)


def open_backend(workers: int | None, scheduler: Any) -> Backend:
    count = _cores() if workers is None else units.whole(workers, "workers", 1, 4096)
    if scheduler is None or isinstance(scheduler, Executor):
        return ExecutorBackend(scheduler, count)
    if isinstance(scheduler, str | DaskClient):
        from netavail.runtime.cluster import DaskBackend

        return DaskBackend(scheduler, run_parcel)
    raise InputError(
        f"`scheduler` is {scheduler!r}; it must be an address such as tcp://HOST:8786, "
        "a Dask client or a concurrent.futures executor."
    )


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
