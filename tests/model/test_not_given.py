"""An option that is left out is told apart from one that spells out the default."""

import pickle

import pytest

import netavail
from tests.cases import scenario


@pytest.mark.parametrize(("option", "default"), [("routing", "single"), ("connect", "all")])
def test_a_default_that_is_spelt_out_is_given_and_changes_nothing_else(option, default):
    left, spelt = scenario("cycle:4"), scenario("cycle:4", **{option: default})
    assert getattr(left, option) == getattr(spelt, option) == default
    assert (left.fingerprint, repr(left)) == (spelt.fingerprint, repr(spelt))
    for carry in (
        lambda s: s,
        lambda s: s.replace(mttf=9),
        lambda s: pickle.loads(pickle.dumps(s)),
    ):
        assert not carry(left).is_given(option)
        assert carry(spelt).is_given(option)


def test_any_other_option_is_given_when_it_differs_from_its_default():
    case = scenario("cycle:4", crews=2, traffic=[[0, 1, 1, 1]] * 4)
    assert case.is_given("crews")
    assert case.is_given("traffic")
    assert not case.is_given("mttr")
    with pytest.raises(netavail.InputError, match="Did you mean 'crews'"):
        case.is_given("crew")
