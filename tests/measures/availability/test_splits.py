"""A large network's run to a precision draws its splits apart from the states that it routes."""

import numpy as np
import pytest

from netavail import Scenario, availability
from netavail.routing.router import Pairs
from netavail.service.baseline import baseline_of
from tests import naive
from tests.cases import chain, covers, figures, random_scenario

CHORDS = ["0-50", "50-100", "25-125"]
BOUNDED = {"method": "bounded", "states": 10, "seed": 1, "per_demand": False}


def ring(**options):
    """150 nodes, of whose links so few fail that the exact method can check the figures."""
    network = chain(*(f"{node}-{(node + 1) % 150}" for node in range(150)), *CHORDS)
    failing = [*CHORDS, *(f"{node}-{node + 1}" for node in range(5, 150, 25))]
    traffic = {(str(node), str((node + 70) % 150)): 0.1 for node in range(0, 150, 15)}
    mttf = {"*": "inf"} | dict.fromkeys(failing, 200)
    return Scenario(network, traffic=traffic, mttf=mttf, t_max="inf", **options)


@pytest.mark.parametrize(("capacity", "failed"), [(100, ()), (0.85, ()), (100, ("60-61",))])
def test_the_figures_cover_the_exact_ones_on_any_number_of_workers(capacity, failed):
    case = ring(capacity=capacity, failed=failed)
    exact = availability(case, method="exact", per_demand=False)
    one, three = (availability(case, precision="5%", workers=n, **BOUNDED) for n in (1, 3))
    assert figures(one) == figures(three)
    assert one.unavailability.precision <= 0.05
    assert covers(one.unavailability, exact.unavailability.value)
    assert sum(share.value for share in one.causes.values()) == pytest.approx(
        one.unavailability.value
    )
    for cause, share in one.causes.items():
        assert covers(share, exact.causes[cause].value)
        assert share.high > share.value
    assert (exact.causes["overloaded"].value > 0) == (capacity < 1)
    plain = availability(case, trials=one.trials, **BOUNDED)
    assert "splits" not in plain.assumptions
    assert one.causes["disconnected"].stderr < plain.causes["disconnected"].stderr / 4


def test_a_split_that_cuts_off_no_demand_is_not_counted_when_only_demands_must_connect():
    case = ring(capacity=100, connect="demands")
    result = availability(case, precision="10%", **BOUNDED)
    assert "splits" not in result.assumptions
    assert covers(result.unavailability, availability(case, method="exact").unavailability.value)


@pytest.mark.parametrize("seed", range(10))
def test_with_no_full_channel_the_unserved_are_those_with_no_path(seed):
    case = random_scenario(seed, most_extra=4).replace(capacity=1e9)
    twin, judge = naive.Judge(case), baseline_of(case).judge
    masks = np.random.default_rng(seed).random((20, len(case.components))) < 0.2
    pairs = Pairs(*np.nonzero(case.demand.matrix))
    for mask, found in zip(masks, judge.unserved(judge.states(masks), pairs), strict=True):
        expected = twin(np.flatnonzero(mask)).unserved
        assert set(map(tuple, np.transpose(pairs)[found].tolist())) == expected
