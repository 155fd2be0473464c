"""How often the 95% intervals of `availability` hold the exact value, over many seeds."""

import math

import netavail

SHARED = ("unavailability", "outages_per_year", "mean_outage_hours", "lost_traffic")


def figures(result, demand):
    """Each sampled figure that the exact method gives too."""
    found = {name: getattr(result, name) for name in (*SHARED, "mean_time_to_failure")}
    found |= {f"unavailability, {cause}": share for cause, share in result.causes.items()}
    found |= {f"outages, {cause}": rate for cause, rate in result.outage_causes.items()}
    found["the worst demand"] = next(
        each.unavailability for each in result.demands if (each.source, each.target) == demand
    )
    return {name: estimate for name, estimate in found.items() if estimate is not None}


def coverage(runs, truths):
    """For each figure, the share of the runs whose interval holds its true value."""
    return {
        name: sum(run[name].low <= truth <= run[name].high for run in runs) / len(runs)
        for name, truth in truths.items()
        if truth and all(name in run for run in runs)
    }


def against_exact(scenario, seeds, **options):
    exact = netavail.availability(scenario, method="exact")
    demand = (exact.demands[0].source, exact.demands[0].target)
    runs = [figures(netavail.availability(scenario, seed=s, **options), demand) for s in seeds]
    return coverage(runs, {name: each.value for name, each in figures(exact, demand).items()})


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
        runs.append(dict(zip(truths, (*result.sla_miss.values(), *spreads), strict=True)))
    return coverage(runs, truths)


def main(seeds=400):
    seeds = range(seeds)

    def case(name, **laws):
        network = netavail.read_network(name)
        return netavail.Scenario(network, traffic=5, mttf=1000, mttr=12, **laws)

    simulated = {"method": "monte-carlo", "trials": 1000}
    uneven = case("petersen", failure_law="weibull:1.5", repair_law="lognormal:0.8")
    columns = {
        "cycle:10, simulated": against_exact(case("cycle:10"), seeds, **simulated),
        "petersen, simulated": against_exact(case("petersen"), seeds, **simulated),
        "petersen, Weibull and lognormal": against_exact(uneven, seeds, **simulated),
        "petersen, bounded": against_exact(
            case("petersen"), seeds, method="bounded", states=121, trials=4000
        ),
        "one link": against_formulas(seeds),
    }
    print(f"Coverage of the 95% intervals over {len(seeds)} seeds; 92 to 98% is as it should be.\n")
    print(f"| Figure | {' | '.join(columns)} |\n" + "| --- " * (len(columns) + 1) + "|")
    for name in dict.fromkeys(name for column in columns.values() for name in column):
        cells = (f"{column[name]:.1%}" if name in column else "" for column in columns.values())
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
