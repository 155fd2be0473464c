import json
import math
from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from scipy.stats import chisquare

from netavail.measures.experiments.convergence import convergence
from netavail.measures.experiments.picks import distinct_picks
from netavail.measures.experiments.polynomial import reliability_polynomial
from netavail.measures.experiments.random_links import random_links
from netavail.measures.experiments.states import state_table
from netavail.measures.experiments.status_errors import status_errors
from netavail.measures.reliability.reliability import reliability
from netavail.model.errors import InputError, LimitError
from netavail.results.encoding import decode, to_json
from tests.measures.reliability.naive import (
    cases,
    covers,
    detour,
    eight_nodes,
    from_links,
    is_near,
    naive_holds,
    named,
    quick,
    ring,
)


def test_state_table_of_a_triangle():
    table = state_table(named("cycle:3", 0.9))
    assert [len(state.down) for state in table.states if state.verdict == "ok"] == [0, 1, 1, 1]
    assert table.states[0b101].down == (table.components[0], table.components[2])
    assert table.states[0b101].chance == pytest.approx(0.009)
    assert table.reliability.value == pytest.approx(0.972)


def test_state_table_shows_a_failure_that_helps():
    verdicts = {s.down: s.verdict for s in state_table(detour(), criterion="service").states}
    assert (verdicts["s-t",], verdicts["s-t", "s-x"]) == ("overloaded", "ok")


@quick(60)
@given(cases())
def test_polynomial_matches_the_twin(case):
    scenario, keywords = case
    for kind in ("link", "node"):
        span = scenario.components.span[kind]
        expected = tuple(
            sum(
                naive_holds(
                    scenario,
                    [i in span and i not in up for i in range(len(scenario.components))],
                    **keywords,
                )
                for up in combinations(span, size)
            )
            for size in range(len(span) + 1)
        )
        assert reliability_polynomial(scenario, over=f"{kind}s", **keywords).counts == expected


@pytest.mark.parametrize(("n", "total"), [(2, 5), (3, 431), (4, 555195), (5, 10286937043)])
def test_joined_subgraphs_of_grids(n, total):
    scenario = named(f"grid:{n}x{n}", 0.5)
    assert sum(reliability_polynomial(scenario).counts) == total
    assert reliability(scenario).reliability.value * 4 ** (n * n - n) == pytest.approx(total)


def test_polynomial_counts_past_64_bits():
    found = reliability_polynomial(named("grid:8x8"))
    assert found.counts[62:64] == (0, 126231322912498539682594816)  # spanning trees, OEIS A007341
    assert found.reliability_at(0.9) == pytest.approx(
        reliability(named("grid:8x8", 0.9)).reliability.value, rel=1e-12
    )


def test_polynomial_of_the_dodecahedron():
    found = reliability_polynomial(named("dodecahedron"), terminals=(0, 15))
    assert found.unreliability_at(0.999999) == pytest.approx(2.000006000018e-18, rel=1e-12, abs=0)
    assert "3 links down, in 2 ways" in found.summary()


def test_joined_node_sets():
    found = reliability_polynomial(eight_nodes(), criterion="survivors")
    assert (found.over, found.counts) == ("nodes", (0, 8, 15, 33, 55, 53, 28, 8, 1))


def test_polynomial_of_service():
    found = reliability_polynomial(detour(), criterion="service")
    assert found.reliability_at(0.9) == pytest.approx(0.89667, abs=1e-12)


def test_picks_are_distinct_and_uniform():
    seen = Counter(map(tuple, distinct_picks(1, range(12_000), 5, 3).tolist()))
    assert set(seen) == set(permutations(range(5), 3))
    assert chisquare(list(seen.values())).pvalue > 0.001


def test_status_errors_follow_the_closed_form():
    found = status_errors(named("complete:5", 0.85), seed=1)
    assert found.points[20].expected == pytest.approx(0.97796506, abs=1e-8)
    assert all(is_near(point.mean, point.expected) for point in found.points)


def test_status_errors_spread_and_flipping_every_state():
    scenario = named("cycle:3", 0.8)
    changes = [s.chance * (-1 if s.verdict == "ok" else 1) for s in state_table(scenario).states]
    points = status_errors(scenario, repeats=10, seed=1).points
    assert points[3].spread == pytest.approx(np.std([sum(c) for c in combinations(changes, 3)]))
    assert points[8].mean.value == pytest.approx(1 - points[0].mean.value)


def test_redrawn_links_give_the_mean_over_all_sets():
    path = [(0, 1, 0.7), (1, 2, 0.7), (2, 3, 0.7), (3, 4, 0.7)]
    free = [(a, b, 0.6) for a, b in combinations(range(5), 2) if b > a + 1]
    values = {
        tuple((str(a), str(b)) for a, b, _ in new): reliability(
            from_links([*path, *new], node_reliability=0.9), terminals=(0, 3)
        ).reliability.value
        for new in combinations(free, 2)
    }
    scenario = from_links(path, node_reliability=0.9)
    found = random_links(
        scenario, add=2, added_reliability=0.6, terminals=(0, 3), trials=200_001, seed=1
    )
    assert is_near(found.reliability, np.mean(list(values.values())))
    assert {each.links: each.reliability.value for each in found.sets} == pytest.approx(values)


def test_four_random_links_on_the_ring_with_two_chords():
    scenario = ring((1, 10, 0.8), (5, 15, 0.7))
    found = random_links(scenario, add=4, added_reliability=0.4, repeats=21, trials=10**5, seed=1)
    assert round(found.reliability.value, 2) == 0.91
    assert 0.90 < found.sets[10].reliability.value < 0.93


def test_error_falls_as_the_root_of_the_trials():
    scenario = named("cycle:20")
    found = convergence(scenario, trials=5000, repeats=60, seed=4)
    assert [point.trials for point in found.points] == [10, 100, 1000, 5000]
    for point in found.points:
        assert point.expected_error == pytest.approx(math.sqrt(0.19438 / point.trials), rel=1e-4)
        assert is_near(point.error, point.expected_error)
        assert point.coverage.high >= 0.95
    run = reliability(scenario, method="monte-carlo", trials=5000, seed=4)
    assert found.points[-1].reliability == run.reliability
    assert covers(found.reference, reliability(scenario).reliability.value)


@pytest.mark.parametrize(
    ("measure", "options"),
    [
        (reliability, {"criterion": "service"}),
        (reliability, {"terminals": (0, 2), "method": "rare-event", "trials": 100}),
        (state_table, {}),
        (reliability_polynomial, {}),
        (status_errors, {"repeats": 10}),
        (random_links, {"repeats": 2, "trials": 100}),
        (convergence, {"repeats": 2, "trials": 100}),
    ],
)
def test_results_describe_themselves_and_load_again(measure, options):
    result = measure(named("cycle:4"), **options)
    assert (
        decode(json.loads(to_json(result.to_dict())), type(result), lambda _: type(result))
        == result
    )
    assert result.network in result.summary()
    assert all(len(table.to_frame()) for table in result.tables())


@pytest.mark.parametrize(
    ("measure", "name", "options", "error", "message"),
    [
        (state_table, "dodecahedron", {}, LimitError, "30 components"),
        (reliability_polynomial, "grid:14x14", {}, LimitError, "memory limit"),
        (reliability_polynomial, "grid:30x30", {}, LimitError, "Sweep"),
        (reliability_polynomial, "cycle:3", {"over": "edges"}, InputError, "links, nodes"),
        (status_errors, "cycle:3", {"flips": 9}, InputError, "at most 8"),
        (status_errors, "grid:8x8", {}, LimitError, "112 components"),
        (random_links, "complete:4", {}, InputError, "every pair"),
        (random_links, "cycle:4", {"add": 3}, InputError, "at most 2"),
        (random_links, "cycle:4", {"criterion": "service"}, InputError, "connected, survivors"),
        (convergence, "cycle:4", {"repeats": 1}, InputError, "repeats is 1"),
    ],
)
def test_refusals(measure, name, options, error, message):
    with pytest.raises(error, match=message):
        measure(named(name), **options)


@pytest.mark.parametrize(
    ("run", "given"),
    [
        (convergence, {"trials": 10, "repeats": 2}),
        (status_errors, {"flips": 2, "repeats": 2}),
        (reliability_polynomial, {"over": "links"}),
        (random_links, {"added_reliability": 0.9, "repeats": 1}),
    ],
)
def test_only_an_option_that_is_left_out_is_called_a_default(run, given):
    scenario = named("cycle:4", 0.9)
    for left_out in given:
        said = run(scenario, **{k: v for k, v in given.items() if k != left_out}).assumptions
        assert [option for option in given if said[option].endswith(" (default)")] == [left_out]
