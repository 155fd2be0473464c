"""A real Dask cluster of two worker processes, on loopback."""

import os
import signal

import pytest
from distributed import Client, LocalCluster

import netavail
from netavail import InputError
from tests.cases import scenario
from tests.commands import cli_json


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as opened,
    ):
        yield opened


@pytest.mark.parametrize(
    "line",
    [
        "simulate petersen --precision 0.5%",
        "simulate cycle:5 --sweep reliability=0.8,0.9 --engine simpy --trials 100",
        "availability petersen --mttf 1000 --method monte-carlo --precision 3%",
        "availability wheel:6 --mttf 1000 --method bounded --states 30",
        "reliability grid:4x4 --method monte-carlo --precision 1%",
        "advise cycle:4 --method monte-carlo --change upgrade --trials 500",
    ],
)
def test_a_cluster_gives_the_figures_of_one_thread(client, line, monkeypatch):
    monkeypatch.setattr("netavail.planning.advice.search.ROUND_NANOSECONDS", 1e7)
    alone = cli_json(f"{line} --seed 1 --workers 1")
    assert cli_json(f"{line} --seed 1 --scheduler {client.scheduler.address}") == alone


def test_a_worker_can_be_killed_in_mid_run(client):
    address, victim = next(iter(client.run(os.getpid).items()))
    killed_at = []

    def kill(label, done, total):
        if not killed_at and done > 10_000:
            killed_at.append(done)
            os.kill(victim, signal.SIGKILL)

    case, options = scenario("sndlib/geant"), {"trials": 80_000, "seed": 1}
    expected = netavail.simulate(case, **options)
    assert netavail.simulate(case, scheduler=client, progress=kill, **options) == expected
    assert killed_at[0] < 80_000
    assert address not in client.nthreads()
    client.wait_for_workers(2)


def test_workers_on_another_version_are_refused(client):
    def set_version(version):
        import netavail.version

        netavail.version.__version__ = version

    client.run(set_version, "0.0.1")
    try:
        with pytest.raises(InputError, match=r"has netavail 0\.0\.1"):
            netavail.simulate(scenario("petersen"), scheduler=client)
    finally:
        client.run(set_version, netavail.__version__)
