"""Progress, notices, warnings and errors: all that goes to standard error."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from netavail.report.wording import as_flags

_FIRST_SECONDS = 1.0
_TERMINAL_SECONDS = 0.2
_LOG_SECONDS = 5.0


def say(text: str) -> None:
    """One line. Control codes in a name or a file must not reach the terminal."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    print("\r\x1b[K" * sys.stderr.isatty() + shown, file=sys.stderr, flush=True)


class Notices(logging.Handler):
    """Shows each of the library's notices once, and the progress of a run that takes a while."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()
        self._is_terminal = sys.stderr.isatty()
        self._due = time.monotonic() + _FIRST_SECONDS
        self._stage: tuple[str, int, float] = ("", 0, 0.0)  # its label, and when it was how far
        self._done = 0

    def emit(self, record: logging.LogRecord) -> None:
        if (text := as_flags(record.getMessage())) not in self._said:
            self._said.add(text)
            say(text)

    def progress(self, label: str, done: int, total: int | None) -> None:
        now = time.monotonic()
        if label != self._stage[0] or done < self._done:
            self._stage = (label, done, now)
        self._done = done
        if now < self._due or done == total:
            return
        self._due = now + (_TERMINAL_SECONDS if self._is_terminal else _LOG_SECONDS)
        text = f"{label}: {done:,}"
        _, first, started = self._stage
        if total:
            text += f" of {total:,} ({done / total:.0%})"
        if total and done > first:
            text += f", about {(total - done) * (now - started) / (done - first):,.0f} s left"
        if self._is_terminal:
            print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
        else:
            say(text)

    def clear(self) -> None:
        if self._is_terminal:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


@contextmanager
def notices(*, quiet: bool) -> Iterator[Notices | None]:
    if quiet:
        yield None
        return
    logger, handler = logging.getLogger("netavail"), Notices()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield handler
    finally:
        logger.removeHandler(handler)
        handler.clear()
