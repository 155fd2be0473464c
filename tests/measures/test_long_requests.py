from contextlib import suppress
from functools import partial

import pytest

import netavail
from netavail import Scenario, performance_index, reliability


@pytest.mark.parametrize(
    "call",
    [
        partial(netavail.simulate, trials=10**15),
        partial(reliability, method="monte-carlo", trials=10**15),
        partial(reliability, method="rare-event", trials=10**15),
        partial(performance_index, source=0, target=2, method="monte-carlo", trials=5 * 10**12),
        partial(netavail.convergence, trials=10**10, repeats=10**4),
        partial(netavail.random_links, trials=10**15),
    ],
)
def test_a_run_that_would_take_days_says_so_before_its_first_batch_ends(call, caplog):
    def stop(*_):
        raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        call(Scenario(netavail.read_network("cycle:8"), reliability=0.999), progress=stop)
    assert "on one core" in caplog.text
