import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netavail
from netavail import InputError, LimitError, Network, Scenario, simulate
from tests import naive
from tests.cases import DATA, chain, covers, figures, random_scenario, scenario

CAUSES = ("disconnected", "overloaded", "delay_exceeded")
KNOWN = [
    ("cycle:10", 5, "single", False, 3.616081235, (1, 0, 0)),
    ("petersen", 5, "single", False, 3.827185528, (0.0617782, 0.3294767, 0.6087451)),
    ("wheel:10", 5, "single", False, 6.663190526, (0.3104013, 0.1710955, 0.5185033)),
    ("petersen", "random", "single", False, 4.946717868, (0.1338547, 0.1589318, 0.7072135)),
    ("cycle:10", "random", "single", False, 3.191291132, (0.8429336, 0, 0.1570664)),
    ("cycle:10", 5, "ecmp", False, 1.492130719, (0.214668, 0, 0.785332)),
    ("petersen", 5, "ecmp", False, 4.209351763, (0.0909193, 0.3920427, 0.517038)),
    ("wheel:10", 5, "ecmp", False, 5.837828781, (0.1994225, 0.1575952, 0.6429823)),
    ("petersen", "random", "ecmp", True, 5.371368648, (0.1715410, 0.1668152, 0.6616438)),
    (DATA / "detour.csv", {("s", "t"): 5}, "single", False, 4.952827036, (0.7362554, 0.2637446, 0)),
]


@pytest.mark.parametrize(("name", "traffic", "routing", "duplex", "mean", "causes"), KNOWN)
def test_known_answers(name, traffic, routing, duplex, mean, causes):
    if traffic == "random":
        traffic = netavail.read_traffic(DATA / "random-traffic.csv")
    case = scenario(name, traffic=traffic, routing=routing, duplex=duplex)
    exact = simulate(case, method="exact")
    assert exact.mean_time.value == pytest.approx(mean, abs=1e-9)
    assert exact.mean_time.stderr == 0
    assert [exact.causes[cause].value for cause in CAUSES] == pytest.approx(causes, abs=6e-7)
    for engine, trials in (("compiled", 20_000), ("simpy", 400)):
        sampled = simulate(case, engine=engine, trials=trials, seed=1)
        assert covers(sampled.mean_time, mean)
        assert all(covers(sampled.causes[c], p) for c, p in zip(CAUSES, causes, strict=True))


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_the_exact_chain_matches_the_twin(seed):
    case = random_scenario(seed, most_nodes=4, most_extra=3)
    mean, causes = naive.lifetime(case)
    found = simulate(case, method="exact")
    assert found.mean_time.value == pytest.approx(mean)
    assert {name: share.value for name, share in found.causes.items()} == pytest.approx(causes)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([None, 3]))
def test_both_engines_make_the_same_trials(seed, horizon):
    case = random_scenario(seed)
    runs = [
        simulate(case, engine=engine, trials=40, seed=seed, horizon=horizon)
        for engine in ("simpy", "compiled")
    ]
    assert figures(runs[0]) == figures(runs[1])


@pytest.mark.parametrize("horizon", [None, 4])
def test_every_sampled_figure_agrees_with_the_exact_one(horizon):
    case = scenario("wheel:6", node_reliability=0.99, reliability=0.9)
    exact = simulate(case, method="exact", horizon=horizon)
    sampled = simulate(case, trials=100_000, seed=1, horizon=horizon)
    assert covers(sampled.mean_time, exact.mean_time.value)
    assert sampled.mean_time_is_lower_bound == exact.mean_time_is_lower_bound == bool(horizon)
    curve = {point.step: point.share.value for point in exact.survival}
    assert all(covers(p.share, curve[p.step]) for p in sampled.survival if p.step in curve)
    assert [q.value and q.value.value for q in sampled.quantiles] == [
        q.value and q.value.value for q in exact.quantiles
    ]
    shares = {(c.cause, c.role, c.component): c.share.value for c in exact.culprits}
    both = [c for c in sampled.culprits if (c.cause, c.role, c.component) in shares]
    assert len(both) > 20
    assert all(covers(c.share, shares[c.cause, c.role, c.component]) for c in both)


def test_workers_change_nothing_with_a_precision_too():
    case = scenario("petersen")
    runs = [simulate(case, precision="0.5%", seed=3, workers=count) for count in (1, 3)]
    assert runs[0] == runs[1]
    assert 0.004 < runs[0].mean_time.precision <= 0.005


def test_shuffling_the_links_changes_nothing():
    links = list(netavail.read_network("wheel:8").links)
    first = simulate(Scenario(Network(links)), trials=2000, seed=1)
    random.Random(1).shuffle(links)
    second = simulate(Scenario(Network(links)), trials=2000, seed=1)
    assert (first.mean_time, first.causes) == (second.mean_time, second.causes)


def test_the_exact_method_takes_22_components():
    # With no limits, a ring passes step t unless two links fail: 22 p^21t − 21 p^22t.
    case = scenario("cycle:22", reliability=0.9999, capacity=1e9, t_max="inf")
    mean = 22 / (0.9999**-21 - 1) - 21 / (0.9999**-22 - 1)
    assert simulate(case, method="exact").mean_time.value == pytest.approx(mean, rel=1e-9)


def test_very_reliable_links():
    case = Scenario(chain("A-B"), reliability=0.999999999)
    assert simulate(case, method="exact").mean_time.value == pytest.approx(999_999_999, rel=1e-12)
    sampled = simulate(case, trials=20_000, seed=1)
    assert covers(sampled.mean_time, 999_999_999)
    assert covers(sampled.quantiles[2].value, 1e9 * math.log(2))


@pytest.mark.parametrize(
    "options", [{"method": "exact"}, {"engine": "simpy", "trials": 5}, {"precision": "1%"}]
)
def test_reliabilities_of_zero_and_one(options):
    assert simulate(scenario("cycle:4", reliability=0), **options).mean_time.value == 0
    perfect = scenario("cycle:4", reliability=1)
    result = simulate(perfect, **options)
    assert result.causes["censored"].value == 1
    assert "never fails" in result.summary()
    assert result.to_dict()["mean_time"]["value"] is None
    bounded = simulate(perfect, horizon=7, **options)
    assert (bounded.mean_time.value, bounded.mean_time_is_lower_bound) == (7, True)


def test_a_sample_with_no_variation_is_not_called_exact():
    result = simulate(scenario("path:30", reliability=0.5), trials=1000, seed=1)
    assert result.mean_time.value == 0
    assert result.mean_time.high > 0.5**29


def test_a_precision_that_is_missed_is_reported():
    result = simulate(scenario("petersen"), precision="0.1%", trials=1000, seed=1)
    assert "was not reached" in result.warnings[0]


def test_the_exact_method_is_refused_early():
    with pytest.raises(LimitError, match=r"88 components.*monte-carlo"):
        simulate(scenario("sndlib/germany50"), method="exact")
    with pytest.raises(LimitError, match="memory limit"):
        simulate(scenario("petersen"), method="exact", memory_limit="0.1MB")


def test_an_interrupted_run_reports_the_trials_that_finished():
    def interrupt(label, done, total):
        if done > 10_000:
            raise KeyboardInterrupt

    case = scenario("petersen")
    cut = simulate(case, trials=10**9, seed=1, progress=interrupt)
    assert cut.interrupted
    assert cut.mean_time == simulate(case, trials=cut.trials, seed=1).mean_time


def test_a_process_can_grow_the_traffic():
    def growth(simulation):
        while True:
            yield simulation.env.timeout(1)
            simulation.scale_traffic(1.5)

    seen = []
    case = Scenario(chain("A-B"), reliability=1, t_max="inf")
    result = simulate(
        case, trials=1, processes=[growth], observers=[lambda s: seen.append(s.max_utilisation)]
    )
    assert seen == pytest.approx([1 / 3, 0.5, 0.75, 1.125])
    assert (result.mean_time.value, result.causes["overloaded"].value, result.engine) == (
        2,
        1,
        "simpy",
    )
    with pytest.raises(InputError, match="engine='simpy'"):
        simulate(case, engine="compiled", processes=[growth])


def test_a_process_can_send_traffic_to_a_new_destination():
    def shift(simulation):
        yield simulation.env.timeout(2)
        simulation.set_traffic({("A", "C"): 8, ("B", "B"): 99})

    case = Scenario(chain("A-B", "B-C"), traffic={("A", "B"): 5}, capacity=10, reliability=1)
    trial = netavail.replay(case, seed=0, trial=0, processes=shift)
    assert (trial.time, trial.cause) == (1, "delay_exceeded")
    assert [state.delay for state in trial.states] == pytest.approx([1 / 5, 2 / 2])


def test_changes_within_a_step_are_judged_together():
    def blink(simulation):
        yield simulation.env.timeout(1.2)
        simulation.fail("A-B")
        yield simulation.env.timeout(0.5)
        simulation.restore("A-B")
        yield simulation.env.timeout(3)
        simulation.fail("node B")

    trial = netavail.replay(
        Scenario(chain("A-B"), reliability=1), seed=0, trial=0, processes=[blink]
    )
    assert (trial.time, trial.cause, trial.states[-1].failed) == (4, "disconnected", ("node B",))


@pytest.mark.parametrize(("up", "horizon", "trials"), [(0.9999, 100, 200), (0.9, None, 10)])
def test_intervals_hold_in_lopsided_samples(up, horizon, trials):
    case = Scenario(chain("A-B"), reliability=up)
    truth = simulate(case, method="exact", horizon=horizon).mean_time.value
    runs = [simulate(case, horizon=horizon, trials=trials, seed=s).mean_time for s in range(200)]
    assert sum(run.low <= truth <= run.high for run in runs) >= 186
    assert max(run.high for run in runs) <= (horizon or math.inf)


def test_a_checkpoint_does_not_go_with_your_own_processes(folder):
    with pytest.raises(InputError, match="cannot tell"):
        simulate(scenario("cycle:3"), observers=print, checkpoint="c.json")
    with pytest.raises(InputError, match="cannot tell"):
        netavail.sweep(scenario("cycle:3"), "t_max", [9], observers=print, checkpoint="c.json")


@pytest.mark.parametrize(
    "name", ["simulate", "availability", "evaluate", "info", "advise", "reliability"]
)
def test_a_network_is_not_a_scenario(name):
    with pytest.raises(InputError, match="must be a Scenario"):
        getattr(netavail, name)(chain("A-B"))
