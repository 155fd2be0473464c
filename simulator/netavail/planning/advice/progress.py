"""One count of progress for a search that makes many passes."""

from collections.abc import Callable

_LABEL = "advice"
_WHOLE = 100


class OverallProgress:
    """Takes each pass's progress, and reports a share of the whole that never falls.

    The number of passes is a forecast. Any beyond it take half of what is left.
    """

    def __init__(self, report: Callable[[str, int, int | None], None] | None) -> None:
        self._report = report
        self._passes_left = 0
        self._start = self._end = self._reached = 0.0

    def expect(self, passes: int) -> None:
        self._passes_left = passes

    def next_pass(self) -> None:
        self._start = self._end
        self._end += (1 - self._end) / (max(1, self._passes_left) + 1)
        self._passes_left -= 1

    def finish(self) -> None:
        if self._report:
            self._report(_LABEL, _WHOLE, _WHOLE)

    def __call__(self, _: str, done: int, total: int | None) -> None:
        share = done / total if total else 0.0
        self._reached = max(self._reached, self._start + share * (self._end - self._start))
        if self._report:
            self._report(_LABEL, min(_WHOLE - 1, int(_WHOLE * self._reached)), _WHOLE)
