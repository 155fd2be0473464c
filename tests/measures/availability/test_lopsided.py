"""Intervals where some failures are far rarer, longer or briefer than others."""

import logging

import numpy as np
import pytest

from netavail import Scenario, availability
from netavail.measures.availability import bounded
from netavail.runtime.checkpoint import Checkpoint
from tests.cases import chain, covers, scenario

RING = ("A-B", "B-C", "C-D", "D-A")
ROOMY = {"capacity": 1000, "t_max": "inf"}
FIGURES = ("unavailability", "outages_per_year", "mean_outage_hours", "lost_traffic")


def restarts_and_a_fire():
    nodes = {
        "node_mttf": {"*": "inf", "B": 2190, "C": "500y"},
        "node_mttr": {"B": "3min", "C": "4d"},
    }
    return Scenario(chain(*RING), mttf={"*": "inf", "A-B": 1000}, mttr=12, **nodes, **ROOMY)


def a_flapping_chord():
    times = {"mttf": {"*": 4000, "0-1": "1d"}, "mttr": {"*": 12, "0-1": "1s"}}
    return scenario("cycle:8", **times, **ROOMY)


def shares_covered(case, seeds, **options):
    exact = availability(case, method="exact")
    runs = [availability(case, seed=seed, **options) for seed in range(seeds)]
    shares = {
        name: np.mean([covers(getattr(run, name), getattr(exact, name).value, 1) for run in runs])
        for name in FIGURES
    }
    truths = {(d.source, d.target): d.unavailability.value for d in exact.demands}
    demands = [d for run in runs for d in run.demands]
    hits = [covers(d.unavailability, truths[d.source, d.target], 1) for d in demands]
    return shares | {"demands": np.mean(hits)}


def test_a_flap_on_a_large_network_adds_its_outages():
    times = {"mttr": {"*": "12h", "Lucknow-Dehradun": "1s"}, "mttf": {"Lucknow-Dehradun": "1mo"}}
    case = scenario("topozoo/TataNld", **times)
    result = availability(case, method="bounded", states=2000, seed=1, per_demand=False)
    assert covers(result.outages_per_year, 14.46, 1)
    assert result.outages_per_year.precision < 0.01


def test_bounded_covers_the_outages_of_a_brief_failure():
    shares = shares_covered(a_flapping_chord(), 60, method="bounded", states=8, trials=1000)
    assert min(shares.values()) >= 0.9, shares


def test_bounded_allows_for_a_rare_state_that_loses_most_of_the_traffic():
    traffic = {("B", "C"): 1, ("B", "D"): 2, ("B", "A"): 10_000}
    times = {"mttf": ["1000y", "1y", "1y"], "capacity": 1e5, "t_max": "inf"}
    case = Scenario(chain("A-B", "B-C", "B-D"), traffic=traffic, **times)
    shares = shares_covered(case, 60, method="bounded", states=1, trials=1000)
    assert min(shares.values()) >= 0.9, shares


def test_a_checkpoint_of_the_first_release_keeps_its_estimator(folder, monkeypatch):
    case, options = a_flapping_chord(), {"method": "bounded", "states": 8, "trials": 3000}
    sums = bounded._StateJob._sums

    def as_released(*arguments):
        kept = ("down", "rates", "lost", "down_by_rates", "demands")
        return {name: values for name, values in sums(*arguments).items() if name in kept}

    def interrupt(label, done, total):
        if label == "sampled states":
            raise KeyboardInterrupt

    with monkeypatch.context() as release:
        release.setattr(bounded._StateJob, "_sums", as_released)
        release.setattr(bounded, "_brief_failures", lambda _: np.empty(0, np.int64))
        release.setattr(
            Checkpoint, "is_of_first_release", property(lambda _: True, lambda *_: None), False
        )
        unbroken = availability(case, seed=1, **options)
        assert availability(
            case, seed=1, checkpoint="run", progress=interrupt, **options
        ).interrupted
    resumed = availability(case, checkpoint="run", **options)
    assert (resumed.outages_per_year, resumed.demands) == (
        unbroken.outages_per_year,
        unbroken.demands,
    )
    assert "0.1.0" in resumed.missing["service_unavailability"]
    assert availability(case, seed=1, **options).outages_per_year != resumed.outages_per_year


def test_a_run_to_a_precision_waits_for_a_rare_long_failure():
    options = {"method": "monte-carlo", "precision": "10%", "per_demand": False}
    result = availability(restarts_and_a_fire(), seed=2, **options)
    assert covers(result.unavailability, 4.474735644e-5, 1)
    assert result.unavailability.precision <= 0.1
    assert not result.warnings


def test_regular_maintenance_does_not_hide_a_rare_long_failure():
    case = scenario("path:2", mttf="50y", mttr="48h", maintenance="0-1 at 0h for 6min every 730h")
    result = availability(case, precision="5%", trials=256, seed=16)
    assert result.trials == 256
    assert covers(result.unavailability, 2.465e-4, 1)
    assert "was not reached" in result.warnings[0]


def test_a_long_repair_may_hold_the_only_crew():
    times = {"mttf": {"*": 2000, "A-C": "300y"}, "mttr": {"*": 4, "A-C": "30d"}}
    case = Scenario(chain(*RING, "A-C"), crews=1, **times, **ROOMY)
    result = availability(case, trials=30, seed=1)
    assert covers(result.unavailability, 1.004e-4, 1)
    assert "long failures of A-C" in result.warnings[0]


@pytest.mark.parametrize("trials", [100, 1000])
def test_every_figure_allows_for_a_rare_long_failure_of_a_stub(trials):
    times = {"mttf": {"*": 1000, "D-E": "200y"}, "mttr": {"*": 4, "D-E": "30d"}}
    case = Scenario(chain(*RING, "D-E"), **times, **ROOMY)
    shares = shares_covered(case, 60, method="monte-carlo", trials=trials)
    assert min(shares.values()) >= 0.9, shares


@pytest.mark.parametrize(
    ("model", "trials"),
    [
        ({}, 200),
        ({"node_mttf": "2y", "node_mttr": 2, "groups": {"duct": ["0-1"]}, "group_mttf": "5y"}, 200),
        ({"crews": 2, "maintenance": "0-1 at 2d for 4h every 30d"}, 20),
    ],
)
def test_an_ordinary_run_is_not_warned_of(model, trials):
    case = scenario("cycle:6", mttf=1000, **ROOMY, **model)
    for seed in range(5):
        assert not availability(case, method="monte-carlo", trials=trials, seed=seed).warnings


@pytest.mark.parametrize("method", ["bounded", "monte-carlo"])
def test_a_run_that_would_take_days_says_so_before_it_starts(method, caplog):
    def interrupt(label, done, total):
        if total == 10**15:
            raise KeyboardInterrupt

    case, options = scenario("petersen", mttf=1000), {"method": method, "states": 10, "seed": 1}
    with caplog.at_level(logging.WARNING, "netavail"):
        availability(case, trials=1000, **options)
        availability(case, trials=10**15, precision="20%", **options)
        assert not caplog.text
        assert availability(case, trials=10**15, progress=interrupt, **options).interrupted
    assert "years on one core" in caplog.text
