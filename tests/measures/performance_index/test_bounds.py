"""Decomposition stopped early, and how auto chooses."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from netavail.measures.performance_index import methods
from netavail.measures.performance_index.decomposition import Decomposition
from netavail.measures.performance_index.index import performance_index
from netavail.model.errors import LimitError
from tests.measures.performance_index import twin


def solve(scenario, method="decomposition", **options):
    source, target = scenario.network.nodes[:2]
    return performance_index(scenario, source=source, target=target, method=method, **options)


def assert_bounds_hold(result, truth):
    for name, estimate in result.estimates().items():
        assert estimate.low <= getattr(truth, name).value <= estimate.high
        assert estimate.low <= estimate.value <= estimate.high
        assert estimate.stderr > 0 and not estimate.is_exact
    levels = {level.capacity: level for level in truth.distribution}
    for level in result.distribution:
        true = levels[level.capacity]
        assert level.probability.low <= true.probability.value <= level.probability.high
        assert level.at_least.low <= true.at_least.value <= level.at_least.high
    index = result.performance_index
    assert (result.bounds.low, result.bounds.high) == (index.low, index.high)
    assert "guaranteed bounds" in result.summary()


@pytest.fixture
def polska():
    return twin.unequal("sndlib/polska", 0.9)


@pytest.fixture
def little_work(monkeypatch):
    for name in ("GLANCE_WORK", "AUTO_WORK", "BOUNDS_WORK"):
        monkeypatch.setattr(methods, name, 10_000)


@twin.examples(100)
@given(
    twin.scenarios(most_failing=13, most_nodes=8, most_links=16),
    st.sampled_from([0.9, 0.3, 0.05, 1e-3, 1e-6]),
)
def test_bounds_hold_at_any_precision(scenario, precision):
    result, truth = solve(scenario, precision=precision), solve(scenario, "enumeration")
    assert result.performance_index.precision <= precision
    if result.bounds:
        assert result.bounds.stopped == "precision"
        assert_bounds_hold(result, truth)
    else:
        assert result.performance_index.value == pytest.approx(truth.performance_index.value)


def test_germany50_within_a_thousandth_and_sampling_agrees():
    scenario = twin.unequal("sndlib/germany50", 0.99)
    bounded = solve(scenario, precision="0.1%").performance_index
    sampled = solve(scenario, "monte-carlo", seed=1).performance_index
    assert 0 < bounded.precision <= 1e-3
    assert bounded.low < sampled.high and sampled.low < bounded.high


def test_the_work_limit_gives_the_same_bounds_every_time(polska, little_work):
    result = solve(polska)
    assert result.bounds.stopped == "work"
    assert "work limit" in result.warnings[0]
    assert result == solve(polska)
    assert_bounds_hold(result, solve(polska, "exact"))


def test_the_memory_limit_gives_bounds_but_not_for_exact(polska):
    result = solve(polska, memory_limit="0.0015MB")
    assert result.bounds.stopped == "memory"
    assert_bounds_hold(result, solve(polska, "exact"))
    with pytest.raises(LimitError, match=r"memory_limit.*method='decomposition'"):
        solve(polska, "exact", memory_limit="0.0015MB")


def test_exact_refuses_when_its_estimate_was_too_low(polska, monkeypatch):
    monkeypatch.setattr(Decomposition, "work_to_solve", lambda _: 0)
    monkeypatch.setattr(methods, "EXACT_WORK", 10_000)
    with pytest.raises(LimitError, match="more work"):
        solve(polska, "exact")


def interrupt_at(call):
    calls = iter(range(10**9))

    def progress(*_):
        if next(calls) == call:
            raise KeyboardInterrupt

    return progress


@pytest.mark.parametrize("method", ["decomposition", "auto"])
def test_ctrl_c_gives_bounds(polska, method):
    result = solve(polska, method, progress=interrupt_at(3))
    assert result.interrupted and result.bounds.stopped == "interrupted"
    assert_bounds_hold(result, solve(polska, "exact"))


def test_ctrl_c_leaves_exact_with_no_answer(polska):
    with pytest.raises(KeyboardInterrupt):
        solve(polska, "exact", progress=interrupt_at(1))


@pytest.mark.parametrize(
    ("reliability", "options", "method", "reason"),
    [
        (0.999, {}, "decomposition", "bounds are within 0.1%"),
        (0.7, {"precision": 0.02}, "monte-carlo", "bounds would be wider"),
        (0.999, {"trials": 100}, "monte-carlo", "trials is given"),
        (0.999, {"trials": 100, "memory_limit": 1e-8}, "monte-carlo", "memory_limit"),
    ],
)
def test_auto_says_why_it_chose(little_work, reliability, options, method, reason):
    result = solve(twin.unequal("grid:6x6", reliability), "auto", seed=1, **options)
    assert result.method == method
    assert reason in result.assumptions["method"]
    assert (result.bounds is None) == (method == "monte-carlo")
