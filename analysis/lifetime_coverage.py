"""How often the 95% intervals of `simulate`, `reliability` and `performance_index` hold.

The networks are lopsided: some links fail a million times as often as others. Each run is held
against the exact method, and one that warns is counted apart.
"""

import random
import sys

import netavail
from netavail import Link, Network, Scenario

RELIABILITIES = (0.5, 0.9, 0.9, 0.99, 0.9999, 0.99999, 0.999999, 0.99999999)


def three_links(**options):
    """If the thin second link fails before the first, the third carries all for ages."""
    rows = ((1, 10, 0.9), (2, 1, 0.99999), (3, 10, 0.999999))
    links = [Link("s", "t", weight=w, capacity=c, reliability=p) for w, c, p in rows]
    return Scenario(Network(links), traffic={("s", "t"): 2}, t_max="inf", **options)


def lopsided(number):
    """A random network in service, with thin links that some failures fill and others relieve."""
    rng = random.Random(number)
    while True:
        size = rng.randint(2, 4)
        pairs = [(node, rng.randrange(node)) for node in range(1, size)]
        pairs += [rng.sample(range(size), 2) for _ in range(rng.randint(3, 7))]
        links = [
            Link(
                *pair,
                weight=rng.randint(1, 6),
                capacity=rng.choice([1, 10, 10]),
                reliability=rng.choice(RELIABILITIES),
            )
            for pair in pairs
        ]
        case = Scenario(
            Network(links),
            traffic={("0", str(size - 1)): 2},
            t_max="inf",
            routing=rng.choice(["single", "ecmp"]),
            connect=rng.choice(["all", "demands"]),
        )
        if netavail.evaluate(case).verdict == "ok":
            return case


def shares(measure, figure, case, seeds, fixed=None, **options):
    """The share of the runs whose interval holds the exact figure, and the share that warn."""
    fixed = fixed or {}
    exact = measure(case, method="exact", **fixed)
    truth, slack = getattr(exact, figure).value, 1 + 1e-9
    runs = [measure(case, seed=seed, workers=1, **fixed, **options) for seed in seeds]
    found = [getattr(run, figure) for run in runs]
    held = sum(each.low / slack <= truth <= each.high * slack for each in found)
    return held / len(runs), sum(run.warnings != exact.warnings for run in runs) / len(runs)


def mean_time(case, seeds, **options):
    return shares(netavail.simulate, "mean_time", case, seeds, **options)


def unreliability(case, seeds, criterion, **options):
    fixed = {"criterion": criterion}
    return shares(netavail.reliability, "unreliability", case, seeds, fixed, **options)


def shortfall(case, seeds, **options):
    ends = {"source": "0", "target": case.network.nodes[-1]}
    return shares(netavail.performance_index, "shortfall", case, seeds, ends, **options)


def rows(seeds, networks=20):
    """For each kind of run: its name, the worst coverage of its networks, and the most warnings."""
    cases = [lopsided(number) for number in range(networks)]
    ladder = netavail.read_network("grid:2x7")
    split_only = Scenario(ladder, reliability=0.999, capacity=1e6, t_max="inf")
    congested = Scenario(ladder, reliability=0.999, routing="ecmp")
    sampled, rare = {"method": "monte-carlo", "trials": 1000}, {"method": "rare-event"}
    kinds = {
        "mean time, three links, to 5%": (mean_time, [three_links()], {"precision": "5%"}),
        "mean time, three links, 1,000 trials": (mean_time, [three_links()], {"trials": 1000}),
        "mean time, lopsided, to 10%": (mean_time, cases, {"precision": "10%"}),
        "mean time, lopsided, 300 trials": (mean_time, cases, {"trials": 300}),
        "mean time, control variate, all splits": (mean_time, [split_only], {"precision": "0.5%"}),
        "mean time, control variate": (mean_time, [congested], {"precision": "0.5%"}),
        "unreliability, lopsided": (unreliability, cases, {"criterion": "connected", **sampled}),
        "unreliability, lopsided, splitting": (
            unreliability,
            cases,
            {"criterion": "connected", "trials": 1000, **rare},
        ),
        "performance index, lopsided": (shortfall, cases, sampled),
    }
    for name, (study, networks_of_kind, options) in kinds.items():
        held, warned = zip(*(study(c, seeds, **options) for c in networks_of_kind), strict=True)
        yield name, min(held), max(warned)


def main(seeds=400, networks=20):
    print(f"Over {seeds} seeds, on the worst of {networks} networks where they are random.\n")
    print("| Run | Covers | Warns |\n| --- | --- | --- |")
    for name, held, warned in rows(range(seeds), networks):
        print(f"| {name} | {held:.1%} | {warned:.1%} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
