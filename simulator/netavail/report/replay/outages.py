"""Finding a trial that has an outage, for a replay whose first trials have none.

Random streams are stateless, so a run's trials can be made again one by one. They are searched with
no log, and only the first that has an outage is run with one.
"""

import math
from dataclasses import replace

from netavail.measures.availability import workload
from netavail.measures.availability.history import Span
from netavail.measures.availability.problem import pose
from netavail.measures.availability.result import Availability, Event
from netavail.measures.availability.simulated import Simulator
from netavail.measures.availability.trace import state_rows
from netavail.model.scenario import Scenario
from netavail.model.units import HOURS_A_YEAR
from netavail.report.maps.network_map import SEED
from netavail.runtime.runner import open_runner
from netavail.service.baseline import baseline_of
from netavail.stats.estimates import finite

_BEFORE, _AFTER = 12, 24  # the states that are shown round the outage's first
_EVENTS_A_TRIAL = 500
_SURE_OUTAGES = 20  # years in which so many are expected all but surely hold one
_MOST_EVENTS = 2e6
_NANOSECONDS = 3e9
_MOST_TRIALS_A_CALL = 4096


def own_outage(result: Availability, scenario: Scenario) -> tuple[int, list[Event]] | None:
    """The number of the run's first trial with an outage, and the states round that."""
    assert result.seed is not None
    span = Span(result.horizon) if result.horizon else Span(HOURS_A_YEAR, is_stationary=True)
    # An exact method keeps no count of the years that it simulated for its quantiles.
    trials = result.trials or math.ceil(_SURE_OUTAGES / (result.outages_per_year.value or math.inf))
    return _search(scenario, result.engine or "compiled", span, result.seed, trials)


def sampled_outage(scenario: Scenario) -> tuple[int, list[Event]] | None:
    """The same from trials that are for illustration; None if a short search finds none."""
    events = min(_MOST_EVENTS, _NANOSECONDS / baseline_of(scenario).judge.effort)
    span = Span(_EVENTS_A_TRIAL / workload.event_rate(scenario))
    return _search(scenario, "compiled", span, SEED, int(events / _EVENTS_A_TRIAL))


def _search(
    scenario: Scenario, engine: str, span: Span, seed: int, trials: int
) -> tuple[int, list[Event]] | None:
    with open_runner("replay", seed) as runner:
        problem = replace(pose(scenario, 0.0, runner, per_demand=False), demands=None)
        run, first = Simulator(problem, engine, span).history, 0
        while first < trials:
            count = min(first + 1, _MOST_TRIALS_A_CALL, trials - first)
            if len(found := run(first, count, logged=False).spells.trial):
                log = run(int(found[0]), 1, logged=True).log
                rows = state_rows(log, span.hours, scenario.components.names)
                events = [
                    Event(float(time), float(hours), failed, mended, finite(d), finite(u), verdict)
                    for _, time, hours, failed, mended, d, u, verdict in zip(
                        *rows.values(), strict=True
                    )
                ]
                return int(found[0]), _round_first_outage(events)
            first += count
    return None


def _round_first_outage(events: list[Event]) -> list[Event]:
    """The first of them names all that is down by then."""
    onset = next(index for index, event in enumerate(events) if event.verdict != "ok")
    first, down = max(0, onset - _BEFORE), set[str]()
    for event in events[: first + 1]:
        down = down - set(event.repaired) | set(event.failed)
    opening = replace(events[first], failed=tuple(sorted(down)), repaired=())
    return [opening, *events[first + 1 : onset + _AFTER]]
