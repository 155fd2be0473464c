"""Losses by demand beside NetGraph, tunnels beside pyNTM, and optimal routing beside SciPy."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # one core for every contestant

import contextlib
import io
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from harness import best_seconds, heading, row
from scipy import sparse
from scipy.optimize import linprog

import netavail

BACKBONE = Path(__file__).parents[2] / "scenarios" / "data" / "backbone.xlsx"
GERMANY = netavail.read_network("sndlib/germany50")
MATRIX = GERMANY.traffic.on(GERMANY.nodes)
PAIRS = [(GERMANY.nodes[s], GERMANY.nodes[t], MATRIX[s, t]) for s, t in np.argwhere(MATRIX)]
SINGLES = np.eye(len(GERMANY.links), dtype=bool)


def report(case, ours, peer, name, target):
    measured = f"{1000 * ours:.3g} ms: {peer / ours:,.0f}× {name}'s {1000 * peer:,.3g} ms"
    row(f"{case}, a state", measured, f"{target:,}×", peer / ours >= target)


def losses(capacity):
    import ngraph
    from ngraph.analysis import functions

    shares = {"gold": 0.2, "bulk": 0.8}
    demands = [
        netavail.Demand(source, target, amount * share, class_=name)
        for name, share in shares.items()
        for source, target, amount in PAIRS
    ]
    classes = {"gold": {"priority": 1, "max_latency": "6ms"}, "bulk": {"priority": 2}}
    scenario = netavail.Scenario(
        GERMANY, traffic=demands, classes=classes, capacity=capacity, preset="backbone"
    )
    run = partial(netavail.failures, scenario, workers=1)
    found = run()
    ours = best_seconds(run, 20) / found.tried

    network = ngraph.Network()
    for name in GERMANY.nodes:
        network.add_node(ngraph.Node(name))
    links = [ngraph.Link(link.source, link.target, capacity=capacity) for link in GERMANY.links]
    for link in links:
        network.add_link(link)
    wanted = [
        {
            "source": f"^{demand.source}$",
            "target": f"^{demand.target}$",
            "volume": demand.traffic,
            "priority": classes[demand.class_]["priority"],
            "mode": "pairwise",
            "flow_policy": "SHORTEST_PATHS_ECMP_LOSSY",
        }
        for demand in demands
    ]
    prepared = functions.build_demand_placement_inputs(network, wanted)
    prepared = dict(zip(("context", "expansion", "resolved_ids"), prepared, strict=True))

    def place(link):
        return functions.demand_placement_analysis(network, set(), {link.id}, wanted, **prepared)

    assert len(place(links[0]).flows) == len(found.demands)
    peer = best_seconds(lambda: list(map(place, links))) / len(links)
    case = f"Failures of germany50, two classes, {found.overloading} of {found.tried} overloading"
    report(case, ours, peer, "NetGraph", 100)


def tunnels():
    import pyNTM

    scenario = netavail.Scenario(GERMANY, routing="tunnels", capacity=200, duplex=True)
    assert len(netavail.evaluate(scenario).tunnels) == len(PAIRS)
    ours = best_seconds(lambda: netavail.evaluate(scenario, SINGLES), 5) / len(SINGLES)
    lines = [
        "INTERFACES_TABLE",
        "node_object_name\tremote_node_object_name\tname\tcost\tcapacity\tcircuit_id",
    ]
    for number, link in enumerate(GERMANY.links):
        for a, b in ((link.source, link.target), (link.target, link.source)):
            lines.append(f"{a}\t{b}\t{a}-to-{b}\t1\t200\t{number}")
    lines += ["", "NODES_TABLE", "name\tlon\tlat", *(f"{name}\t0\t0" for name in GERMANY.nodes)]
    lines += ["", "DEMANDS_TABLE", "source\tdest\ttraffic\tname"]
    lines += [f"{s}\t{t}\t{amount:.0f}\t{s}_{t}" for s, t, amount in PAIRS]
    lines += [
        "",
        "RSVP_LSP_TABLE",
        "source\tdest\tname",
        *(f"{s}\t{t}\t{s}_{t}" for s, t, _ in PAIRS),
    ]
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        (path := Path(folder, "model.csv")).write_text("\n".join(lines) + "\n")
        model = pyNTM.Model.load_model_file(str(path))
        first = GERMANY.links[0]
        model.fail_interface(f"{first.source}-to-{first.target}", first.source)
        peer = best_seconds(model.update_simulation)
    report("A mesh of 662 tunnels on germany50", ours, peer, "pyNTM", 1000)


def cold_peak(down):
    """The least peak load, from a linear program with a commodity for each destination."""
    ends = GERMANY.ends[~down]
    tails, heads, arcs = ends.ravel(), ends[:, ::-1].ravel(), np.arange(ends.size)
    shape, targets = (len(MATRIX), len(arcs)), np.flatnonzero(MATRIX.any(axis=0))
    leaving, entering = (
        sparse.csr_array((arcs * 0 + 1, (at, arcs)), shape) for at in (tails, heads)
    )
    supply = (MATRIX - np.diag(MATRIX.sum(axis=0)))[:, targets].T.ravel()
    balance = sparse.kron(sparse.eye_array(len(targets)), leaving - entering, "csr")
    loads = sparse.hstack([sparse.eye_array(len(arcs))] * len(targets) + [-np.ones((len(arcs), 1))])
    balance.resize(len(supply), loads.shape[1])
    cost = np.append(np.zeros(loads.shape[1] - 1), 1)
    return linprog(cost, loads, np.zeros(len(arcs)), balance, supply).fun


def optimal():
    scenario = netavail.Scenario(GERMANY, routing="optimal", capacity=1000, duplex=True)
    peaks = 1000 * netavail.evaluate(scenario, SINGLES).max_utilisation
    ours = best_seconds(lambda: netavail.evaluate(scenario, SINGLES)) / len(SINGLES)
    np.testing.assert_allclose(list(map(cold_peak, SINGLES[::8])), peaks[::8])
    peer = best_seconds(lambda: list(map(cold_peak, SINGLES[::8]))) / len(SINGLES[::8])
    report("Optimal routing on germany50", ours, peer, "linprog", 5)


def whole_process():
    for command, limit in (("failures", 2), ("availability", 5)):
        words = [sys.executable, "-m", "netavail", command, BACKBONE]
        seconds = best_seconds(partial(subprocess.run, words, check=True, capture_output=True), 4)
        row(
            f"`{command}` on the backbone, whole",
            f"{seconds:.2f} s",
            f"{limit} s",
            seconds <= limit,
        )


if __name__ == "__main__":
    heading("Services and routers")
    losses(capacity=400)
    losses(capacity=250)
    tunnels()
    optimal()
    whole_process()
