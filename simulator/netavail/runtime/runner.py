"""Runs a job in batches, with figures that do not depend on where or how fast they run.

A job is a function that runs a range of trials and returns their sums, a tally. The trials are cut
into batches whose size the job alone fixes. Workers take the batches in any order, but the tallies
are added in the order of the trials, so even the rounding is the same on one thread as on a
cluster. For the same reason a checkpoint needs only the sum so far and the number of trials in it.

Sending each small batch alone would be slow, so consecutive batches travel together as a parcel.
Only the size of a parcel follows the clock, and it changes no figure.
"""

import hashlib
import secrets
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypedDict, Unpack

import numpy as np

from netavail.model import units
from netavail.model.errors import InputError, one_of
from netavail.runtime.backends import Backend, Finished, Parcel, Pending, open_backend
from netavail.runtime.checkpoint import Checkpoint, Stage
from netavail.runtime.files import AnyPath
from netavail.runtime.tally import Job, Sample, Stop, Tally, add_tally

MAX_SEED = 2**53  # JSON readers keep whole numbers exactly up to here
_MAX_PARCEL = 256


class Execution(TypedDict, total=False):
    """How a run is carried out. None of this changes a figure.

    workers: threads; by default one a core.
    scheduler: a Dask scheduler's address, a Dask client, or a `concurrent.futures` executor.
    checkpoint: a file that is kept up to date, and from which the same call resumes.
    progress: called as `progress(label, done, total)`; `total` is None when it is not known.
    """

    workers: int | None
    scheduler: Any
    checkpoint: AnyPath | None
    progress: Callable[[str, int, int | None], None] | None


@dataclass
class _Passes:
    """How many passes a run has begun. Runners that share a checkpoint share this too."""

    begun: int = 0


class Runner:
    """One run's workers, checkpoint and seed. Pass it as `scheduler` to share them with a call."""

    def __init__(
        self,
        backend: Backend,
        checkpoint: Checkpoint | None,
        progress: Callable[[str, int, int | None], None] | None,
        seed: int,
        passes: _Passes,
    ) -> None:
        self.seed = seed
        self._backend = backend
        self._checkpoint = checkpoint
        self._progress = progress
        self._passes = passes

    def with_seed(self, seed: int) -> "Runner":
        return Runner(self._backend, self._checkpoint, self._progress, seed, self._passes)

    def without_checkpoint(self) -> "Runner":
        """For work whose arrays are too large to be worth saving."""
        return Runner(self._backend, None, self._progress, self.seed, _Passes())

    def without_progress(self) -> "Runner":
        """For short stages of a longer piece of work, whose progress the caller reports."""
        return Runner(self._backend, self._checkpoint, None, self.seed, self._passes)

    def report(self, label: str, done: int, total: int | None) -> None:
        if self._progress:
            self._progress(label, done, total)

    def sample(
        self,
        job: Job,
        *,
        trials: int,
        batch: int,
        label: str,
        until: Callable[[Tally, int], bool] | None = None,
        rows: Callable[[Tally], None] | None = None,
        in_process: bool = False,
    ) -> Sample:
        """Sum `job` over `trials` trials, or over fewer once `until(tally, trials so far)` holds.

        `batch` trials make one call of the job. It must not depend on the workers, and should take
        from a few milliseconds to a few tenths of a second. `rows` gets each batch's tally in
        order. `in_process` runs the job on the calling thread, for one that cannot travel.

        Ctrl-C returns the trials that finished; if there are none it raises KeyboardInterrupt.
        """
        if rows and self._checkpoint:
            raise InputError(
                "A trace or a per-trial table cannot be resumed, so it does not go with a "
                "checkpoint. Run without one, or replay the trials that you want afterwards."
            )
        number, stage = self._next_stage()
        stopped: Stop = "precision"
        if stage.done and until and until(stage.tally, stage.done):
            return Sample(stage.tally, stage.done, stopped)
        batches = ((at, min(batch, trials - at)) for at in range(stage.done, trials, batch))
        try:
            with closing(self._tallies(job, batches, in_process)) as tallies:
                for size, tally in tallies:
                    with _interrupt_deferred(rows is not None):
                        if rows:
                            rows(tally)
                        stage = Stage(stage.done + size, add_tally(stage.tally, tally))
                    self._record(number, stage)
                    self.report(label, stage.done, None if until else trials)
                    if until and until(stage.tally, stage.done):
                        break
                else:
                    stopped = "trials"
        except KeyboardInterrupt:
            if not stage.done:
                raise
            stopped = "interrupted"
        return Sample(stage.tally, stage.done, stopped)

    def map(self, job: Job, *, items: int, batch: int, label: str) -> Tally:
        """Run `job` over items 0 to `items` − 1, and join its arrays, which have a row an item."""
        number, stage = self._next_stage()
        batches = ((at, min(batch, items - at)) for at in range(stage.done, items, batch))
        done = stage.done
        joined = {name: _with_rows(values, items) for name, values in stage.tally.items()}
        with closing(self._tallies(job, batches, in_process=False)) as tallies:
            for size, tally in tallies:
                for name, values in tally.items():
                    if name not in joined:
                        joined[name] = _with_rows(values[:0], items)
                    joined[name][done : done + size] = values
                done += size
                self._record(number, Stage(done, {name: a[:done] for name, a in joined.items()}))
                self.report(label, done, items)
        return joined

    @property
    def is_of_first_release(self) -> bool:
        """Whether release 0.1.0 began the run, which must then end with its estimators."""
        return self._checkpoint is not None and self._checkpoint.is_of_first_release

    def saved_stage(self) -> Stage:
        """What the checkpoint holds for the pass that comes next; with none, Stage(0, {})."""
        saved = self._checkpoint.stages if self._checkpoint else {}
        return saved.get(self._passes.begun, Stage(0, {}))

    def _next_stage(self) -> tuple[int, Stage]:
        number, stage = self._passes.begun, self.saved_stage()
        self._passes.begun += 1
        return number, stage

    def _record(self, number: int, stage: Stage) -> None:
        if self._checkpoint:
            self._checkpoint.record(number, stage)

    def _tallies(
        self, job: Job, batches: Iterator[tuple[int, int]], in_process: bool
    ) -> Generator[tuple[int, Tally], None, None]:
        if in_process:
            for first, size in batches:
                yield size, job(first, size)
            return
        backend = self._backend
        submit = backend.bind(job)
        in_flight: deque[tuple[Parcel, Pending]] = deque()
        length = 1
        try:
            while True:
                while len(in_flight) < 3 * backend.slots():
                    if not (parcel := list(islice(batches, length))):
                        break
                    in_flight.append((parcel, submit(parcel)))
                if not in_flight:
                    return
                for tallies, seconds in self._collect([pending for _, pending in in_flight]):
                    sent, _ = in_flight.popleft()
                    fitting = int(len(sent) * backend.parcel_seconds / max(seconds, 1e-6))
                    length = max(1, min(fitting, 4 * len(sent), _MAX_PARCEL))
                    for (_, size), tally in zip(sent, tallies, strict=True):
                        yield size, tally
        finally:
            _cancel(in_flight)

    def _collect(self, waiting: list[Pending]) -> list[Finished]:
        try:
            return self._backend.collect(waiting)
        except CancelledError as error:
            raise InputError(f"The scheduler dropped the run's work. {error}".strip()) from None


@contextmanager
def open_runner(
    identity: object, seed: int | None, **execution: Unpack[Execution]
) -> Iterator[Runner]:
    """Start a run. `repr(identity)` must hold all that shapes its figures, apart from the seed.

    With no seed, the run takes the checkpoint's, or else a fresh one.
    """
    for name in execution:
        one_of(name, Execution.__annotations__, "An option")
    if seed is not None:
        seed = units.whole(seed, "seed", 0, MAX_SEED)
    if execution.get("progress") is not None and not callable(execution["progress"]):
        raise InputError("`progress` must be a function of (label, done, total).")
    scheduler = execution.get("scheduler")
    if isinstance(scheduler, Runner):
        yield scheduler.with_seed(scheduler.seed if seed is None else seed)
        return
    chosen = secrets.randbelow(10**9) if seed is None else seed
    checkpoint = None
    if path := execution.get("checkpoint"):
        digest = hashlib.sha256(repr(identity).encode(errors="backslashreplace")).hexdigest()
        checkpoint = Checkpoint(path, digest, seed, chosen)
        chosen = checkpoint.seed
    with closing(open_backend(execution.get("workers"), scheduler)) as backend:
        try:
            yield Runner(backend, checkpoint, execution.get("progress"), chosen, _Passes())
        finally:
            if checkpoint and checkpoint.stages:
                checkpoint.save()


def related_seed(seed: int, offset: int) -> int:
    """Another seed, whose trials are independent of those of `seed`."""
    return (seed + offset) % MAX_SEED


def _with_rows(values: Any, rows: int) -> Any:
    grown = np.zeros((rows, *values.shape[1:]), values.dtype)
    grown[: len(values)] = values
    return grown


def _cancel(in_flight: deque[tuple[Parcel, Pending]]) -> None:
    for _, pending in in_flight:
        try:
            pending.cancel()
        except Exception:  # a lost scheduler has nothing left to cancel
            return


@contextmanager
def _interrupt_deferred(is_needed: bool) -> Iterator[None]:
    """Hold Ctrl-C back, so that streamed rows and the tally end at the same trial."""
    is_possible = threading.current_thread() is threading.main_thread()
    if not (is_needed and is_possible and signal.getsignal(signal.SIGINT)):
        yield
        return
    caught: list[int] = []
    previous = signal.signal(signal.SIGINT, lambda number, _: caught.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
    if caught:
        signal.raise_signal(signal.SIGINT)
