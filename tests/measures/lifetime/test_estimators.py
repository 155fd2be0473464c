"""The time until the split, the control variate that is built on it, and rare, long lives."""

import json
import math
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netavail import Link, Network, Scenario, simulate
from netavail.measures.lifetime import long_lives
from netavail.measures.lifetime.batch import NO_HORIZON, risks_of
from netavail.measures.lifetime.compiled import compiled_engine
from netavail.measures.lifetime.split import split_times
from netavail.runtime.checkpoint import Checkpoint, Stage
from netavail.service.baseline import working_baseline
from tests.cases import covers, figures, random_scenario, scenario
from tests.measures.bundled import random_backbone

UNLIMITED = {"capacity": 1e9, "t_max": "inf"}
THREE_LINKS_MEAN = 108.9891011


def parallel(*rows):
    links = [Link("s", "t", weight=w, capacity=c, reliability=p) for w, c, p in rows]
    return Scenario(Network(links), traffic={("s", "t"): 2}, t_max="inf")


def three_links():
    return parallel((1, 10, 0.9), (2, 1, 0.99999), (3, 10, 0.999999))


def ladder(**options):
    return scenario("grid:2x7", reliability=0.999, **options)


def stop_at(wanted):
    def progress(label, done, total):
        if label == wanted:
            raise KeyboardInterrupt

    return progress


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([NO_HORIZON, 3]))
def test_the_split_is_when_a_network_with_no_limits_ends(seed, is_backbone, horizon):
    if is_backbone:
        case = random_backbone(seed).replace(**UNLIMITED)
    else:
        case = random_scenario(seed, most_nodes=40, most_extra=60, **UNLIMITED)
    judge = working_baseline(case).judge
    trials, _ = compiled_engine(judge, risks_of(case), seed, horizon).run(7, 50, logged=False)
    assert np.array_equal(split_times(case, judge, seed, horizon)(7, 50), trials.time)


def test_the_split_counts_what_is_down_throughout():
    case = scenario("cycle:5", failed=["0-1"], **UNLIMITED)
    times = split_times(case, working_baseline(case).judge, 1, NO_HORIZON)(0, 500)
    assert times.mean() == simulate(case, trials=500, seed=1).mean_time.value


@pytest.mark.parametrize("horizon", [None, 300])
def test_the_control_variate_routes_fewer_trials(horizon):
    case, options = ladder(routing="ecmp"), {"precision": "0.5%", "seed": 1, "horizon": horizon}
    runs = [simulate(case, workers=count, **options) for count in (1, 3)]
    plain = simulate(case, method="monte-carlo", **options)
    assert runs[0] == runs[1]
    assert runs[0].trials < 0.6 * plain.trials
    assert runs[0].mean_time.precision <= 0.005
    assert covers(
        runs[0].mean_time, simulate(case, method="exact", horizon=horizon).mean_time.value
    )
    assert "control variate" in runs[0].assumptions["method"]
    assert not runs[0].warnings


def test_the_control_variate_allows_for_endings_that_it_has_not_seen():
    found = simulate(ladder(**UNLIMITED), precision="0.5%", seed=1)
    mean = found.mean_time
    assert found.causes["disconnected"].value == 1
    # As many as 3.7 trials in this number may end at once, and none of them be seen.
    assert mean.value - mean.low > 3.7 * mean.value / found.trials
    assert mean.value - mean.low > 1.03 * (mean.high - mean.value)


def test_a_per_trial_table_holds_all_the_trials_of_the_mean(folder):
    found = simulate(ladder(**UNLIMITED), precision="0.6%", seed=1, per_trial="trials.csv")
    times = np.loadtxt("trials.csv", delimiter=",", skiprows=1, usecols=1)
    assert times.mean() == found.mean_time.value


@pytest.mark.parametrize(
    ("case", "precision", "label"),
    [
        (ladder(**UNLIMITED), "0.5%", "trials with no routing"),
        (three_links(), "5%", "trials in search of long lives"),
    ],
)
def test_the_second_stage_resumes(case, precision, label, folder):
    options = {"precision": precision, "seed": 1}
    cut = simulate(case, checkpoint="c.json", progress=stop_at(label), **options)
    assert cut.interrupted
    assert covers(cut.mean_time, simulate(case, method="exact").mean_time.value)
    assert simulate(case, checkpoint="c.json", **options) == simulate(case, **options)


def as_released(path):
    """Take from a checkpoint the sums that release 0.1.0 did not keep."""
    identity = json.loads(Path(path).read_text("utf-8"))["run"]["identity"]
    checkpoint = Checkpoint(path, identity, None, 0)
    done, tally = checkpoint.stages[0].done, checkpoint.stages[0].tally
    new = ("trials", "paired", "splits", "gaps")
    checkpoint.stages = {0: Stage(done, {k: v for k, v in tally.items() if k not in new})}
    checkpoint.save()


def test_a_released_checkpoint_keeps_the_plain_estimator(folder):
    case, options = ladder(**UNLIMITED), {"precision": "0.6%", "seed": 1}
    with suppress(KeyboardInterrupt):
        simulate(case, method="monte-carlo", checkpoint="c", progress=stop_at("trials"), **options)
    as_released("c")
    resumed = simulate(case, checkpoint="c", **options)
    assert resumed == simulate(case, method="monte-carlo", **options)


def test_a_released_checkpoint_keeps_its_figures_and_warns_of_long_lives(folder):
    simulate(three_links(), trials=500, seed=1, checkpoint="c")
    as_released("c")
    resumed = simulate(three_links(), trials=500, seed=1, checkpoint="c")
    assert resumed.mean_time.high < 11
    assert "missed rare, long lives" in resumed.warnings[0]


@pytest.mark.parametrize("options", [{"precision": "20%"}, {"trials": 300}])
def test_rare_long_lives_are_counted(options):
    runs = [simulate(three_links(), seed=seed, **options) for seed in range(30)]
    assert sum(run.mean_time.low <= THREE_LINKS_MEAN <= run.mean_time.high for run in runs) >= 26
    assert max(run.mean_time.precision for run in runs) < 0.3
    assert not any(run.warnings for run in runs)


def test_hurried_trials_are_unbiased_with_a_horizon_and_on_any_workers():
    options = {"horizon": 200_000, "precision": "2%", "seed": 1}
    runs = [simulate(three_links(), workers=count, **options) for count in (1, 3)]
    assert runs[0] == runs[1]
    truth = 9 + 1e-4 * 1e6 * -math.expm1(-0.2)
    assert covers(runs[0].mean_time, truth, widths=1.5)
    assert runs[0].mean_time.precision <= 0.02


def test_a_reliable_link_that_gives_no_long_life_changes_nothing():
    found = simulate(parallel((1, 10, 0.9), (2, 1, 0.999999)), trials=1000, seed=1)
    alone = simulate(parallel((1, 10, 0.9)), trials=1000, seed=1)
    assert (found.mean_time, found.warnings) == (alone.mean_time, ())
    assert "long_lives" not in found.assumptions


def test_a_search_that_costs_too_much_gives_way_to_a_bound(monkeypatch):
    monkeypatch.setattr(long_lives, "_SEARCH_NANOSECONDS", 1)
    found = simulate(three_links(), trials=300, seed=1)
    assert found.mean_time.value < 11 < THREE_LINKS_MEAN < found.mean_time.high
    assert "give a `precision`" in found.warnings[0]
    assert covers(simulate(three_links(), precision="20%", seed=1).mean_time, THREE_LINKS_MEAN)


def test_a_rare_life_that_never_ends_makes_the_mean_infinite():
    case = parallel((1, 10, 0.9), (2, 1, 0.999999), (3, 10, 1))
    found = simulate(case, trials=100, seed=1)
    assert found.mean_time == simulate(case, method="exact").mean_time
    assert "can last for ever" in found.summary()
    assert math.isfinite(simulate(case, trials=100, seed=1, horizon=1000).mean_time.high)


@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_sites_bundles_and_classes_in_every_engine(seed):
    case = random_backbone(seed, most_failing=10)
    runs = [simulate(case, engine=name, trials=30, seed=seed) for name in ("simpy", "compiled")]
    assert figures(runs[0]) == figures(runs[1])
    exact, sampled = simulate(case, method="exact"), simulate(case, trials=4000, seed=seed)
    assert sampled.mean_time == exact.mean_time or covers(sampled.mean_time, exact.mean_time.value)
    assert all(covers(sampled.causes[c], share.value) for c, share in exact.causes.items())
