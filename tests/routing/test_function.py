"""The user's own routing function, and every router in every measure."""

import networkx as nx
import pytest

import netavail
from netavail import InputError
from netavail.service.baseline import pinned
from tests.cases import figures, nearly, random_scenario, scenario


def first_shortest_paths(graph, demands):
    order = list(graph)

    def path(demand):
        if not nx.has_path(graph, demand.source, demand.target):
            return None
        paths = nx.all_shortest_paths(graph, demand.source, demand.target, weight=cost)
        return min(paths, key=lambda nodes: list(map(order.index, nodes)))

    def cost(tail, _, edges):
        ways = (
            e["weight"] if e["source"] == tail else e.get("reverse_weight", e["weight"])
            for e in edges.values()
        )
        return round(10 * min(ways))

    return [path(demand) for demand in demands]


@pytest.mark.parametrize("seed", range(4))
def test_shortest_paths_give_the_built_in_trials(seed):
    case = pinned(random_scenario(seed, least_nodes=4, routing="single", mttf=100))
    own = case.replace(routing=first_shortest_paths)
    for run in (
        lambda each: netavail.simulate(each, trials=200, seed=1),
        lambda each: netavail.availability(each, horizon=100, trials=10, seed=1),
    ):
        expected, found = figures(run(case)), figures(run(own))
        assert found == nearly(expected | {"defaults": found["defaults"]})


def test_shares_split_a_demand():
    def halves(graph, demands):
        return [[([0, 1], 0.25), ([0, 2, 1], 0.75)]]

    result = netavail.evaluate(
        scenario("cycle:3", traffic={(0, 1): 4}, routing=halves), demand="0,1"
    )
    assert [(path.nodes, path.share) for path in result.demands[0].paths] == [
        (("0", "2", "1"), 0.75),
        (("0", "1"), 0.25),
    ]
    assert sorted(link.load for link in result.links) == [1, 3, 3]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ([["0", "1"]], "With 0-1 down.*demand from 0 to 1.*no link that is up joins 0 and 1"),
        ([[(["0", "2", "1"], 0.9)]], "demand from 0 to 1 the shares 0.9"),
        ([[(["0", "2", "1"], float("nan"))]], "the shares nan"),
        ([["0", "2"]], "does not run between those"),
        ([[]], "not a list of nodes"),
        ([7], "not a list of nodes"),
        ([], "0 answers for 1 demand"),
        (None, "returned None"),
        ({("0", "1"): ["0", "2", "1"]}, "returned a mapping. It must return a list in the order"),
    ],
)
def test_a_bad_answer_names_the_demand(answer, message):
    case = scenario("cycle:3", traffic={(0, 1): 1}, routing=lambda *_: answer)
    with pytest.raises(InputError, match=message):
        netavail.evaluate(case, fail="0-1")


def test_a_function_of_one_pair_is_told_how_it_is_called():
    case = scenario("cycle:3", routing=lambda graph, source, target: [source, target])
    with pytest.raises(InputError, match=r"takes \(graph, source, target\), but is called as"):
        netavail.evaluate(case)


def test_an_error_in_the_function_names_the_state():
    def careless(graph, demands):
        return [nx.shortest_path(graph, demand.source, demand.target) for demand in demands]

    with pytest.raises(nx.NetworkXNoPath, match=r"called with 0-1 down\.\n.*must give None"):
        netavail.evaluate(scenario("path:3", routing=careless), fail="0-1")


def test_a_node_that_is_looked_up_by_number_is_explained():
    with pytest.raises(KeyError, match="names nodes by strings"):
        netavail.evaluate(scenario("path:3", routing=lambda graph, _: graph[0]))


@pytest.mark.parametrize("measure", ["simulate", "reliability"])
def test_a_checkpoint_is_refused_with_the_reason(folder, measure):
    case = scenario("cycle:3", routing=first_shortest_paths)
    with pytest.raises(InputError, match="whether your own routing function has changed"):
        getattr(netavail, measure)(case, checkpoint="c.json")
    assert not list(folder.iterdir())


@pytest.mark.parametrize("routing", ["tunnels", "optimal", first_shortest_paths])
def test_every_router_works_in_every_measure(folder, routing):
    """With room to spare, a ring of 4 works just as long as it is joined."""
    case = scenario("cycle:4", routing=routing, capacity=100, t_max="inf", reliability=0.9)
    joined = 0.9**4 + 4 * 0.1 * 0.9**3
    assert netavail.reliability(case, criterion="service").reliability.value == pytest.approx(
        joined
    )
    repaired = netavail.availability(case.replace(mttf=90, mttr=10), seed=1, trials=40)
    assert repaired.availability.value == pytest.approx(joined)
    plain = netavail.simulate(case.replace(routing="ecmp"), trials=100, seed=1)
    lifetime = netavail.simulate(case, trials=100, seed=1)
    assert lifetime.mean_time == plain.mean_time
    assert netavail.failures(case).lost_traffic == 6
    netavail.write_report(lifetime, "page.html")
    assert "cycle:4" in (folder / "page.html").read_text()
