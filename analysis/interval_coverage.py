"""How often the 95% intervals hold the true value, over many seeds.

The cases are ordinary networks, and lopsided ones that mix brief or common failures with rare and
long ones. A figure must be covered in 92% of the runs, unless the run warns.
"""

import math
import random
from collections import defaultdict
from typing import NamedTuple

import netavail

SHARED = ("unavailability", "outages_per_year", "mean_outage_hours", "lost_traffic")
SERVICE = ("service_unavailability", "dropped_traffic")
RING = ("A-B", "B-C", "C-D", "D-A")
ROOMY = {"capacity": 1000, "t_max": "inf"}


class Run(NamedTuple):
    estimates: dict
    warns: bool


def figures(result):
    """Each sampled figure that the exact method gives too."""
    found = {name: getattr(result, name) for name in (*SHARED, *SERVICE, "mean_time_to_failure")}
    found |= {f"unavailability, {cause}": share for cause, share in result.causes.items()}
    found |= {f"outages, {cause}": rate for cause, rate in result.outage_causes.items()}
    for each in result.demands:
        found[f"demand {each.source} to {each.target}"] = each.unavailability
    return {name: estimate for name, estimate in found.items() if estimate is not None}


def sampled(scenario, seeds, **options):
    results = (netavail.availability(scenario, seed=seed, workers=1, **options) for seed in seeds)
    return [Run(figures(result), bool(result.warnings)) for result in results]


def against_exact(scenario, seeds, **options):
    exact = netavail.availability(scenario, method="exact")
    # Spelt out, since a warning about the default T_max says nothing of the intervals.
    runs = sampled(scenario.replace(t_max=exact.t_max), seeds, **options)
    return runs, {name: each.value for name, each in figures(exact).items()}


def coverage(runs, truths):
    """For each figure, the shares of the runs that cover it, and that cover it or warn."""
    found = defaultdict(list)
    for run in runs:
        for name, estimate in run.estimates.items():
            if truth := truths.get(name):
                is_covered = estimate.low <= truth * (1 + 1e-9) and truth <= estimate.high * (
                    1 + 1e-9
                )
                found[name].append((is_covered, is_covered or run.warns))
    # A run that does not give a figure claims nothing about it.
    return {
        name: [1 - column.count(False) / len(runs) for column in zip(*marks, strict=True)]
        for name, marks in found.items()
    }


def poisson_series(mean, mttr, hours):
    """The chance that a Poisson number of exponential outages adds up to more than `hours`."""
    from scipy import stats

    counts = range(1, 60)
    return sum(stats.poisson.pmf(k, mean) * stats.gamma.sf(hours, k, scale=mttr) for k in counts)


def against_formulas(seeds):
    """One link with short outages, whose figures in time have closed forms."""
    from scipy.optimize import brentq

    network = netavail.Network([netavail.Link("A", "B")])
    scenario, a_year = netavail.Scenario(network, mttf=4379.5, mttr=0.5), 2
    truths = {
        "sla_miss, month": poisson_series(a_year / 12, 0.5, 0.073),
        "sla_miss, year": poisson_series(a_year, 0.5, 0.876),
        "median outage": 0.5 * math.log(2),
        "yearly downtime, 90%": brentq(lambda h: poisson_series(a_year, 0.5, h) - 0.1, 0.1, 20),
    }
    runs = []
    for seed in seeds:
        result = netavail.availability(scenario, method="monte-carlo", trials=500, seed=seed)
        spreads = (result.outage_hours[0].value, result.yearly_downtime_hours[1].value)
        estimates = dict(zip(truths, (*result.sla_miss.values(), *spreads), strict=True))
        runs.append(Run(estimates, bool(result.warnings)))
    return runs, truths


def links(*pairs):
    return netavail.Network([netavail.Link(*pair.split("-")) for pair in pairs])


def random_lopsided(seed):
    """A ring with chords and a stub, whose parts last from a second to a month under repair."""
    rng = random.Random(seed)
    pairs = [f"{node}-{(node + 1) % 4}" for node in range(4)] + ["0-2", "3-4"]
    kinds = [("1mo", "1s"), ("3mo", "3min"), ("2mo", "4h"), ("1y", "12h"), ("30y", "7d")]
    kinds += [("300y", "30d")]
    mttf, mttr = zip(*rng.choices(kinds, k=len(pairs) + 2), strict=True)
    return netavail.Scenario(
        links(*pairs),
        traffic={(0, 2): 5, (1, 3): 1, (4, 1): 0.2, (0, 1): 2},
        capacity=rng.choice([8.5, 20]),
        t_max="inf",
        connect=rng.choice(["all", "demands"]),
        mttf=mttf[2:],
        mttr=mttr[2:],
        node_mttf=[*mttf[:2], "inf", "inf", "inf"],
        node_mttr=[*mttr[:2], 1, 1, 1],
    )


def ordinary_cases(seeds):
    def case(name, **laws):
        network = netavail.read_network(name)
        traffic = {(node, (node + step) % 10): 5 for node in range(10) for step in (3, 5)}
        return netavail.Scenario(network, traffic=traffic, mttf=1000, mttr=12, **laws)

    simulated = {"method": "monte-carlo", "trials": 150}
    uneven = case("petersen", failure_law="weibull:1.5", repair_law="lognormal:0.8")
    yield "cycle:10, simulated", against_exact(case("cycle:10"), seeds, **simulated)
    yield "petersen, Weibull and lognormal times", against_exact(uneven, seeds, **simulated)
    bounded = {"method": "bounded", "states": 121, "trials": 1000}
    yield "petersen, `bounded`", against_exact(case("petersen"), seeds, **bounded)
    yield "one link: SLA misses and quantiles", against_formulas(seeds)


def lopsided_cases(seeds):
    def case(network, **times):
        return netavail.Scenario(network, **times, **ROOMY)

    flap = case(links(*RING), mttf={"*": 4000, "A-B": "1d"}, mttr={"*": 12, "A-B": "1s"})
    bounded = {"method": "bounded", "states": 5, "trials": 1000}
    yield "a link that flaps, `bounded`", against_exact(flap, seeds, **bounded)
    nodes = {"node_mttf": {"*": "inf", "B": 2190, "C": "500y"}, "node_mttr": [1, "3min", "4d", 1]}
    fire = case(links(*RING), mttf={"*": "inf", "A-B": 1000}, mttr=12, **nodes)
    stub = case(links(*RING, "D-E"), mttf={"*": 1000, "D-E": "200y"}, mttr={"*": 4, "D-E": "30d"})
    for name, scenario, trials in (
        ("restarts and a rare fire", fire, 1000),
        ("a stub's rare, long cut", stub, 100),
        ("a stub's rare, long cut", stub, 1000),
    ):
        runs = against_exact(scenario, seeds, method="monte-carlo", trials=trials)
        yield f"{name}, {trials:,} trials", runs
    planned = case(links("A-B"), mttf="50y", mttr=48, maintenance="A-B at 0 for 6min every 730h")
    truths = {"unavailability": 1 - (1 - 0.1 / 730) * (1 - 48 / 438_048)}
    yield "maintenance and a rare cut", (sampled(planned, seeds, trials=16), truths)
    times = {"mttf": {"*": 2000, "A-C": "300y"}, "mttr": {"*": 4, "A-C": "30d"}}
    crew = case(links(*RING, "A-C"), crews=1, **times)
    yield (
        "one crew and a rare, long repair",
        (sampled(crew, seeds, trials=10), {SHARED[0]: 1.004e-4}),
    )


def large_cases(seeds):
    """Large enough for splits to be drawn apart: a ring of 150 with chords, where 11 links fail."""
    chords = ["0-50", "50-100", "25-125"]
    network = links(*(f"{node}-{(node + 1) % 150}" for node in range(150)), *chords)
    failing = [*chords, *(f"{node}-{node + 1}" for node in range(5, 150, 20))]
    traffic = {(str(node), str((node + 70) % 150)): 1 for node in range(0, 150, 15)}
    mttf = {"*": "inf"} | dict.fromkeys(failing, 500)
    roomy = netavail.Scenario(network, traffic=traffic, mttf=mttf, **ROOMY)
    tight = roomy.replace(t_max=1.5 * netavail.evaluate(roomy).delay)
    for name, scenario in (("splits alone", roomy), ("splits and delay", tight)):
        runs = against_exact(scenario, seeds, method="bounded", states=12, precision="10%")
        yield f"150 nodes, {name}, `bounded` to 10%", runs


def random_cases(seeds, networks=4):
    for number in range(networks):
        scenario = random_lopsided(number)
        runs = against_exact(scenario, seeds, method="monte-carlo", trials=(100, 1000)[number % 2])
        yield f"random network {number}, simulated", runs
        runs = against_exact(scenario, seeds, method="bounded", states=12, trials=1000)
        yield f"random network {number}, `bounded`", runs


def row(case, runs, truths):
    shares = coverage(runs, truths)
    covered, or_warned = zip(*shares.values(), strict=True)
    warns = sum(run.warns for run in runs) / len(runs)
    span = f"{100 * min(covered):.1f} to {max(covered):.1%}"
    least = min(shares, key=lambda name: shares[name][::-1])
    return f"| {case} | {len(shares)} | {span} | {warns:.0%} | {min(or_warned):.1%} | {least} |"


def main(seeds=400):
    print(f"Coverage of the 95% intervals over {seeds} seeds.\n")
    print("| Case | Figures | Covered | Warns | Covered or warns, at least | That figure |")
    print("| --- " * 6 + "|")
    for cases in (ordinary_cases, lopsided_cases, large_cases, random_cases):
        for case, (runs, truths) in cases(range(seeds)):
            print(row(case, runs, truths), flush=True)


if __name__ == "__main__":
    main()
