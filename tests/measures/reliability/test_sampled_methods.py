"""Monte Carlo and the rare-event methods: unbiased, honest and repeatable."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given

from netavail.measures.reliability.monte_carlo import draws
from netavail.measures.reliability.reliability import reliability
from tests.measures.reliability.naive import (
    cases,
    covers,
    detour,
    is_near,
    naive_holds,
    named,
    quick,
    ring,
)

SAMPLED = ("monte-carlo", "rare-event")


class PicklingExecutor(ThreadPoolExecutor):
    def submit(self, function, *arguments):
        return super().submit(function, *pickle.loads(pickle.dumps(arguments)))


@quick(60)
@given(cases(nodes=7, links=12))
def test_sampled_methods_find_the_exact_value(case):
    scenario, keywords = case
    true = reliability(scenario, method="exact", **keywords)
    for method in SAMPLED:
        found = reliability(scenario, method=method, trials=4000, seed=1, **keywords)
        assert is_near(found.unreliability, true.unreliability.value), method


@pytest.mark.parametrize(
    ("name", "options", "keywords", "method", "trials"),
    [
        ("petersen", {"reliability": 0.9}, {}, "monte-carlo", 1000),
        ("dodecahedron", {"reliability": 0.999999}, {"terminals": (0, 15)}, "rare-event", 500),
        ("grid:6x6", {"reliability": 0.9999}, {}, "rare-event", 30),
        (
            "grid:5x5",
            {
                "reliability": 0.9999,
                "node_reliability": [0.999] * 6 + ([1] + [0.999] * 11) + [1] * 7,
            },
            {"terminals": (6, 18)},
            "rare-event",
            300,
        ),
    ],
)
def test_intervals_cover(name, options, keywords, method, trials):
    scenario = named(name, **options)
    true = reliability(scenario, method="exact", **keywords).unreliability.value
    runs = [
        reliability(scenario, method=method, trials=trials, seed=seed, workers=1, **keywords)
        for seed in range(150)
    ]
    assert sum(covers(run.unreliability, true) for run in runs) >= 135
    values = [run.unreliability.value for run in runs]
    assert abs(np.mean(values) - true) < 4 * np.std(values) / len(runs) ** 0.5


def test_relative_error_stays_bounded():
    errors = []
    for p in (1 - 1e-3, 1 - 1e-7, 1 - 1e-14):
        scenario = named("dodecahedron", p)
        found = reliability(scenario, method="rare-event", trials=5000, seed=1).unreliability
        assert is_near(found, reliability(scenario).unreliability.value)
        errors.append(found.stderr / found.value)
    assert max(errors) < min(0.03, 1.3 * errors[0])


def test_unreliability_too_small_to_square():
    found = reliability(named("complete:20", 1 - 1e-12), method="rare-event", trials=500, seed=1)
    assert is_near(found.unreliability, 20 * 1e-12**19)
    assert found.unreliability.precision < 0.2


def test_unreliability_below_any_float_is_not_called_exact():
    found = reliability(named("complete:30", 1 - 1e-15), method="rare-event", trials=50, seed=1)
    assert found.unreliability.low == 0 < found.unreliability.high < 1e-300


def test_rare_event_assumes_no_monotony():
    found = reliability(detour(), criterion="service", method="rare-event")
    assert found.reliability.value == pytest.approx(0.89667, abs=1e-12)


@pytest.mark.parametrize(
    ("scenario", "criterion"),
    [
        (named("wheel:11", 0.6, traffic=5), "service"),
        (named("grid:6x6", np.linspace(0.9, 0.999, 60), node_reliability=0.98), "survivors"),
    ],
)
def test_strata_sample_the_deep_states(scenario, criterion):
    true = reliability(scenario, criterion=criterion, method="exact")
    found = reliability(scenario, criterion=criterion, method="rare-event", trials=50_000, seed=1)
    assert found.unreliability.stderr > 0
    for name, estimate in found.estimates().items():
        assert is_near(estimate, true.estimates()[name].value), name


def test_no_failure_seen_still_gives_a_bound():
    found = reliability(named("petersen", 0.999999), method="monte-carlo", trials=1000, seed=1)
    assert found.unreliability.value == 0
    assert found.unreliability.high == pytest.approx(3.68e-3, rel=0.01)


@pytest.mark.parametrize("criterion", ["connected", "service"])
@pytest.mark.parametrize("method", SAMPLED)
def test_workers_change_nothing(method, criterion):
    scenario = named("grid:8x8", 0.999)
    options = {"method": method, "criterion": criterion, "trials": 3001, "seed": 5}
    with PicklingExecutor(3) as executor:
        spread = reliability(scenario, scheduler=executor, **options)
    assert spread == reliability(scenario, workers=1, **options)
    assert (spread.seed, spread.trials) == (5, 3001)


def test_draws_are_those_of_the_run():
    scenario = named("petersen", 0.7, node_reliability=0.95)
    down, ok = draws(scenario, terminals=(0, 7), seed=3, count=333)
    assert ok.tolist() == [naive_holds(scenario, state, (0, 7)) for state in down]
    for trials in (1, 64, 100, 333):
        run = reliability(scenario, terminals=(0, 7), method="monte-carlo", trials=trials, seed=3)
        assert run.reliability.value == ok[:trials].mean()


def test_draws_are_independent_and_have_the_right_chances():
    chances = np.array([0.5, 0.25, 0.9, 0.999, 0.3, 1, 0])
    down, _ = draws(named("cycle:7", chances), seed=1, count=200_000)
    margin = 4 * np.sqrt(chances * (1 - chances) / len(down))
    assert (np.abs(1 - down[:, :7].mean(axis=0) - chances) <= margin).all()
    columns = np.hstack([down[lag : lag - 65, :5] for lag in (0, 1, 64)])
    assert np.abs(np.corrcoef(columns.T) - np.eye(15)).max() < 0.01


def test_a_new_link_leaves_the_other_draws_alone():
    before, _ = draws(ring(), seed=2, count=500)
    after, _ = draws(ring((1, 10, 0.5)), seed=2, count=500)
    assert (before[:, :20] == after[:, :20]).all()


@pytest.mark.parametrize("method", SAMPLED)
def test_precision_is_of_the_unreliability(method):
    found = reliability(named("petersen", 0.95), method=method, precision="2%", seed=1)
    assert found.unreliability.precision <= 0.02
    assert not found.warnings


def test_interrupt_keeps_what_finished():
    def interrupt(*_):
        raise KeyboardInterrupt

    scenario = named("grid:4x4")
    found = reliability(scenario, method="monte-carlo", trials=10**9, progress=interrupt)
    assert found.interrupted
    assert 0 < found.trials < 10**9
    with pytest.raises(KeyboardInterrupt):
        reliability(scenario, method="enumeration", progress=interrupt)
