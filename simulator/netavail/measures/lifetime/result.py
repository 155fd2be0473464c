"""What `simulate` and `replay` return."""

import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass, field, fields
from typing import ClassVar

from netavail.results.result import BY_CAUSE, Result, Score
from netavail.results.styles import COMPONENT, PERCENT, Style, figure_text, words
from netavail.results.table import Table
from netavail.stats.estimates import Estimate, exact
from netavail.stats.histogram import Quantile

QUANTILE_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)


@dataclass(frozen=True)
class Survival:
    """The share of trials that are still ok after `step` steps."""

    step: int
    share: Estimate


@dataclass(frozen=True)
class Culprit:
    """Of the trials with this cause, the share in which a component had this role.

    The role is "failed" (in the last step) or "busiest" (the fullest link at the end). `label` is
    the component's circuit id, where it has one.
    """

    cause: str
    role: str
    component: str
    share: Estimate
    label: str | None = None


@dataclass(frozen=True)
class TraceRow:
    """A state that began at `step`. `steps` of them ended ok in it; None if all that follow do."""

    step: int
    steps: int | None
    failed: tuple[str, ...]
    delay: float | None
    max_utilisation: float | None
    verdict: str


@dataclass(frozen=True)
class TrialTrace:
    """One trial, state by state. `time` is None if it never ends."""

    trial: int
    time: int | None
    cause: str
    states: tuple[TraceRow, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Lifetime(Result):
    """The time of correct operation, in steps: what `simulate` returns.

    Attributes
    ----------
    mean_time : Estimate
        Only a lower bound if `mean_time_is_lower_bound`, since some trials outlasted `horizon`.
    causes : mapping of str to Estimate
        The share of trials that ended in each verdict, or were "censored".
    quantiles, survival
        The distribution of the time.
    culprits
        For each cause, what failed last and which link was busiest.
    examples
        The first few trials, state by state.

    Examples
    --------
    >>> ring = netavail.Scenario(netavail.read_network("cycle:10"), traffic=5)
    >>> netavail.simulate(ring, method="exact").causes["disconnected"].value
    1.0
    """

    measure: ClassVar[str] = "simulate"

    engine: str | None = None
    trials: int | None = None
    horizon: int | None
    mean_time: Estimate
    mean_time_is_lower_bound: bool
    causes: Mapping[str, Estimate] = field(metadata=BY_CAUSE)
    t_max: float
    quantiles: tuple[Quantile, ...]
    survival: tuple[Survival, ...]
    culprits: tuple[Culprit, ...]
    examples: tuple[TrialTrace, ...] = ()

    def summary(self) -> str:
        censored = self.causes["censored"].value
        if math.isinf(self.mean_time.value):
            if censored < 0.001:
                return f"{self.network} can last for ever, if rarely, so its mean time is infinite."
            share = "" if censored == 1 else f" in {censored:.1%} of trials"
            return f"{self.network} never fails{share}, so its mean time is infinite."
        mean = figure_text("mean_time", self.mean_time)
        bound = "at least " if self.mean_time_is_lower_bound else ""
        text = f"{self.network} works correctly for {bound}{mean} on average"
        if self.mean_time_is_lower_bound:
            text += f" ({censored:.1%} of trials outlast the horizon of {self.horizon:,})"
        cause = max(self.causes, key=lambda name: (name != "censored") * self.causes[name].value)
        if cause == "censored" or not self.causes[cause].value:
            return text + "."
        share = PERCENT.text(self.causes[cause].value)
        return f"{text}. The main cause of its end is {words(cause)} ({share})."

    def tables(self) -> list[Table]:
        figures = [("mean_time", self.mean_time), *self.causes.items()]
        leading = [c for c in self.culprits if self._place(c) < 3]
        rest = [c for c in self.culprits if self._place(c) >= 3]
        return [
            Table(
                "figures",
                "Mean time, and the share of trials that end in each cause",
                ("figure", "value"),
                figures,
                styles=dict.fromkeys(self.causes, PERCENT),
            ),
            Table(
                "quantiles",
                "Quantiles of the time",
                ("level", "time"),
                [(quantile.level, quantile.value) for quantile in self.quantiles],
                styles={
                    "level": Style("share", "share of trials"),
                    "time": Style(label="last at most", unit="steps"),
                },
            ),
            Table(
                "culprits",
                "Behind each cause: what failed last, and which link was busiest",
                ("cause", "role", "component", "share"),
                [(c.cause, c.role, c.label or c.component, c.share) for c in leading + rest],
                preview=len(leading),
            ),
            Table(
                "survival",
                "Share of trials still ok",
                ("step", "share"),
                [(point.step, point.share) for point in self.survival],
                preview=0,
            ),
        ]

    def _place(self, culprit: Culprit) -> int:
        kind = (culprit.cause, culprit.role)
        return [c for c in self.culprits if (c.cause, c.role) == kind].index(culprit)


@dataclass(frozen=True, kw_only=True, repr=False)
class Replay(Result):
    """One trial, run alone: what `replay` returns.

    Attributes
    ----------
    time : int or None
        The steps that ended ok; None if the trial never ends.
    cause : str
        Its last verdict, or "censored".
    states
        Each state, with what failed and how long it lasted.

    Examples
    --------
    >>> line = netavail.Scenario(netavail.read_network("path:3"))
    >>> netavail.replay(line, seed=1, trial=0).cause
    'disconnected'
    """

    measure: ClassVar[str] = "replay"

    trial: int
    time: int | None
    cause: str
    t_max: float
    states: tuple[TraceRow, ...]

    def summary(self) -> str:
        start = f"Trial {self.trial} of seed {self.seed} on {self.network}"
        if self.time is None:
            return f"{start} never fails."
        return f"{start} works for {self.time:,} steps, and ends {words(self.cause)}."

    def tables(self) -> list[Table]:
        rows = [
            [", ".join(cell) if isinstance(cell, tuple) else cell for cell in astuple(state)]
            for state in self.states
        ]
        parts = self.scenario.components if self.scenario else None
        ids = dict(zip(parts.names, parts.labels, strict=True)) if parts else {}
        failures = (state.failed for state in self.states)
        return [
            Table(
                "states",
                "States",
                [part.name for part in fields(TraceRow)],
                rows,
                len(rows),
                styles={"failed": COMPONENT, "steps": Style(label="ok for", unit="steps")},
                aliases={", ".join(f): ", ".join(ids.get(n, n) for n in f) for f in failures},
            )
        ]

    def score(self) -> Score:
        time = math.inf if self.time is None else self.time
        return Score("time", exact(time), higher_is_better=True)
