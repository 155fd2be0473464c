"""The compiled engine makes the SimPy model's events, with crews, maintenance and a series."""

import random

import numpy as np
import pytest

from netavail import InputError, availability
from netavail.measures.availability.history import Span
from netavail.measures.availability.problem import pose
from netavail.measures.availability.simulated import Simulator
from netavail.runtime.runner import open_runner
from tests.cases import figures, nearly, scenario

SPANS = [Span(300.0), Span(300.0, is_stationary=True), Span(300.0, ends_at_outage=True)]


def operated(seed):
    """Whole hours and mostly fixed times, so that events of every kind fall together."""
    rng = random.Random(seed)
    laws = ["fixed", "fixed", "fixed", "exponential", "gamma:0.01"]
    windows = [
        f"{rng.choice(['0-1', '1-2', 'node 3'])} at {rng.choice([0, 0.1, 6, 50])} "
        f"for {rng.choice([0.3, 2, 6])} every {rng.choice([6.1, 12, 24])}"
        for _ in range(rng.choice([0, 1, 3]))
    ]
    series = {"traffic_series": [1, 3, 2], "traffic_interval": rng.choice([0.7, 6])}
    return scenario(
        "wheel:5",
        capacity=14,
        mttf=rng.choices([12, 12, 18, 24, "inf"], k=8),
        mttr=rng.choices([1, 1, 2, 3], k=8),
        failure_law=rng.choice(laws),
        repair_law=rng.choice(laws),
        crews=rng.choice([None, 1, 2, 3]),
        maintenance=windows,
        **(series if seed % 2 else {}),
    )


def assert_same_histories(case, span):
    with open_runner("test", 1) as runner:
        problem = pose(case, 1e-4, runner, per_demand=True)
        simpy, compiled = (
            Simulator(problem, engine, span).history(3, 2, logged=True)
            for engine in ("simpy", "compiled")
        )
    np.testing.assert_equal(compiled.spells.start, simpy.spells.start)
    if span.ends_at_outage:
        return
    np.testing.assert_equal(compiled.log._asdict(), simpy.log._asdict())
    np.testing.assert_equal(compiled.spells._asdict(), simpy.spells._asdict())
    np.testing.assert_equal(*(each.visits._replace(judge=None) for each in (compiled, simpy)))
    judges = [[each.judges[number] for number in each.visits.judge] for each in (compiled, simpy)]
    assert judges[0] == judges[1]
    assert compiled.events == simpy.events
    assert compiled.offered == pytest.approx(simpy.offered)
    assert len(compiled.log.time) > 10


@pytest.mark.parametrize("seed", range(24))
def test_the_histories_are_equal_event_for_event(seed, monkeypatch):
    monkeypatch.setattr("netavail.measures.availability.compiled._WORDS_A_ROUND", 1000)
    for span in SPANS:
        assert_same_histories(operated(seed), span)


def test_windows_that_happen_once_on_a_network_that_never_fails():
    windows = [f"0-1 at {start} for 5" for start in (0, 5, 7, 40, 60, 80, 298)]
    assert_same_histories(scenario("cycle:4", mttf="inf", crews=1, maintenance=windows), SPANS[0])


def test_the_figures_are_equal_and_auto_takes_the_compiled_engine():
    case = operated(1).replace(crews=1, failure_law="exponential")
    simpy, auto = (
        availability(case, engine=engine, trials=32, horizon=100, seed=1)
        for engine in ("simpy", "auto")
    )
    assert auto.engine == "compiled"
    assert auto.mean_time_to_failure is not None
    assert figures(auto) == nearly(figures(simpy))


def test_a_checkpoint_goes_on_with_the_engine_that_began_it(tmp_path):
    case, options = scenario("cycle:4", mttf=100, crews=1), {"trials": 4, "horizon": 500}
    for engine in ("simpy", "compiled"):
        path = tmp_path / engine
        first = availability(case, engine=engine, checkpoint=path, **options)
        again = availability(case, checkpoint=path, **options)
        assert (again.engine, again.unavailability) == (engine, first.unavailability)
        with pytest.raises(InputError, match="another scenario"):
            availability(case.replace(crews=2), checkpoint=path, **options)
