"""Comparisons of routers, and advice and diffs under routers whose routes follow capacity."""

import networkx as nx
import pytest

import netavail
from netavail import InputError, Tunnel, advise, availability, compare, diff, simulate, sweep
from netavail.service.baseline import pinned
from tests.cases import covers, scenario
from tests.commands import cli_json, refusal
from tests.planning.test_taking_advice import verdicts


def shortest(graph, demands):
    return [
        nx.shortest_path(graph, d.source, d.target)
        if nx.has_path(graph, d.source, d.target)
        else None
        for d in demands
    ]


def test_routers_share_the_hardware_that_ecmp_gives_and_the_same_trials():
    case = scenario("cycle:4", routing="single")
    result = compare(case, routing=["single", "ecmp", "tunnels", shortest], trials=300, seed=4)
    fixed = pinned(case.replace(routing="ecmp"))
    assert {(e.capacity, e.t_max) for e in result.entries} == {((12, 12), fixed.t_max)}
    scores = {entry.name: entry.score for entry in result.entries}
    assert scores.keys() == {"single", "ecmp", "tunnels", "shortest"}
    for name in ("single", "ecmp"):
        assert scores[name] == simulate(fixed.replace(routing=name), trials=300, seed=4).mean_time
    for gap in result.differences:
        assert gap.difference.low == scores[gap.better].low - scores[gap.worse].high
    assert "under ECMP" in result.assumptions["capacity"]


def test_with_the_optimum_among_them_all_rank_by_unavailability():
    line = "compare cycle:4 --preset backbone --capacity 5 --mttf 500 --method exact --routing"
    assert cli_json(f"{line} single,ecmp")["figure"] == "service_unavailability"
    found = cli_json(f"{line} single,ecmp,tunnels,optimal")
    assert (found["figure"], found["network"]) == ("unavailability", "cycle:4")
    assert any("no service_unavailability for optimal" in text for text in found["warnings"])
    scores = {entry["name"]: entry["score"]["value"] for entry in found["entries"]}
    assert scores["optimal"] == pytest.approx(min(scores.values()))
    assert all(e["score"] == e["result"]["unavailability"] for e in found["entries"])


def test_routers_can_be_swept_and_listed_in_a_file(folder):
    case, options = scenario("cycle:4", capacity=9), {"routing": "single,ecmp", "method": "exact"}
    curves = sweep(case, "traffic_scale", [1, 1.2], **options)
    assert curves.points[0].result.entries[0].score == compare(case, **options).entries[0].score
    assert curves.curves().keys() == {"single", "ecmp"}
    (folder / "s.toml").write_text('network = "cycle:4"\nrouting = "single,ecmp"\nmethod = "exact"')
    assert len(netavail.run("s.toml")[0].entries) == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("cycle:4 cycle:5 --routing single,ecmp", "on one network"),
        ("cycle:4 --routing ecmp,ecmp", "two routers or more"),
        ("cycle:4 --routing ecmp,tunels", "Did you mean 'tunnels'"),
        ("cycle:4 --routing single,ecmp --equal", "always share"),
        ("cycle:4 --routing single,ecmp --measure reliability", "Routing has no effect"),
        ("cycle:4 --routing ecmp", "--routing single,ecmp"),
    ],
)
def test_a_bad_comparison_of_routers_is_refused(line, message):
    assert message in refusal(f"compare {line}")


@pytest.mark.parametrize("routing", ["tunnels", "optimal", shortest])
@pytest.mark.parametrize("method", ["exact", "monte-carlo"])
def test_advice_holds_under_every_router(routing, method):
    case = scenario(
        "cycle:4", preset="backbone", capacity=[3.5, 3.5, 3.5, 5], mttf=500, routing=routing
    )
    rows = [
        (0, 2),
        {"change": "upgrade", "component": "0-1"},
        {"change": "harden", "component": "1-2"},
    ]
    advice = advise(case, candidates=rows, method=method, trials=100, seed=1)
    assert advice.figure == ("unavailability" if routing == "optimal" else "service_unavailability")
    before, after = (
        availability(each, method="exact").estimates()[advice.figure].value
        for each in (case, advice.improved)
    )
    assert covers(advice.plan[0].gain, before - after)
    worst = advice.worst_case
    needed = [link.needed_capacity for link in worst.links]
    if routing == "optimal":
        assert verdicts(case.replace(capacity=needed)) == {"ok"}
        assert verdicts(case.replace(traffic_scale=0.999999 * worst.traffic_growth)) == {"ok"}
        assert verdicts(case.replace(traffic_scale=1.001 * worst.traffic_growth)) != {"ok"}
        with pytest.raises(InputError, match="no unique paths"):
            advise(case, rank_by="service_unavailability")
    else:
        assert {worst.traffic_growth, *needed} == {None}
        assert "headroom" in str(advice)


def test_listed_tunnels_stay_with_the_improved_network_and_show_in_a_diff():
    direct, around = (Tunnel("0", "1", name="T", path=p) for p in (["0", "1"], list("0321")))
    case = scenario("cycle:4", routing="tunnels", tunnels=[direct], mttf=500)
    assert advise(case, count=0, method="exact").improved.network.tunnels == case.tunnels
    found = diff(case, case.replace(tunnels=[around]))
    assert [(e.name, e.old, e.new) for e in found.others] == [
        ("tunnel T", "0 > 1", "0 > 3 > 2 > 1")
    ]
    assert found.trend in ("worse", "mixed")


def test_a_diff_under_the_optimum_has_worst_cases_and_no_slas():
    case = scenario("cycle:4", routing="optimal", capacity=9, mttf=500)
    found = diff(case, case.replace(traffic=1.5), kinds="links")
    assert (found.trend, found.slas_broken) == ("worse", None)
    assert "no unique paths" in found.missing["slas"]
    assert found.figures[-1].figure == "unavailability"


def test_the_optimum_does_not_win_by_having_no_delay():
    ring, options = scenario("cycle:5"), {"routing": "ecmp,optimal", "method": "exact"}
    swept = sweep(ring, "traffic_scale", [1], **options).points[0].result
    for result in (compare(ring, **options), swept):
        assert [entry.t_max for entry in result.entries] == [None, None]
        assert not result.differences[0].distinct


def test_routers_are_headed_routing_and_named_once():
    case = scenario("cycle:4", capacity=10)
    options = {"routing": "single,ecmp", "measure": "evaluate"}
    result, curve = compare(case, **options), sweep(case, "traffic_scale", [1, 2], **options)
    for table in (result.table("ranking"), curve.table("scores")):
        assert table.style("network").heading == "routing"
    assert result.table("differences").title == "Differences"
    assert "ecmp: ecmp" not in result.assumptions["routing"]
    networks = compare([case, scenario("wheel:4")], measure="evaluate")
    assert networks.table("ranking").style("network").heading == "network"
