"""Events a second with repair, five nines and beyond, and the worst case of germany50."""

from functools import partial

from harness import best_seconds, heading, row

import netavail
from netavail.planning.advice.worst_case import worst_case  # one stage of advise, timed alone


def events_a_second():
    scenario = netavail.Scenario(netavail.read_network("petersen"), traffic=5, mttf=1000, mttr=12)
    rates = {}
    for engine, trials in (("compiled", 50_000), ("simpy", 100)):
        run = partial(
            netavail.availability, scenario, engine=engine, trials=trials, seed=1, workers=1
        )
        rates[engine] = run().events / best_seconds(run)
    ratio = rates["compiled"] / rates["simpy"]
    measured = f"{rates['compiled']:,.0f}: {ratio:.0f}× SimPy's {rates['simpy']:,.0f}"
    row("Events a second, petersen", measured, "50×", ratio >= 50)


def germany50(**options):
    return netavail.Scenario(netavail.read_network("sndlib/germany50"), routing="ecmp", **options)


def rare_outages():
    def run():
        scenario = germany50(mttf=100_000, mttr=4)
        return netavail.availability(scenario, precision="1%", seed=1, workers=1)

    down, seconds = run().unavailability, best_seconds(run)
    measured = f"{down.value:.4g} ± {down.precision:.2%} in {seconds:.1f} s"
    is_met = seconds <= 10 and down.precision <= 0.01
    row("Unavailability of germany50, mttf 100,000 h, mttr 4 h", measured, "1% in 10 s", is_met)


def advice():
    def worst():
        scenario = germany50()
        return worst_case(scenario, scenario.chances.failing)

    worst()
    seconds = best_seconds(worst)
    row("All single and double failures of germany50", f"{seconds:.2f} s", "1 s", seconds <= 1)


if __name__ == "__main__":
    heading("Availability and advice")
    events_a_second()
    rare_outages()
    advice()
