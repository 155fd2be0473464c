"""The time to a precision of 1% on the mean time of correct operation, beside release 0.1.0."""

import sys

from harness import heading, row
from release import compare

# The network, the precision at which the release is timed, the turns, and the speed-up to reach.
CASES = (("sndlib/germany50", 0.01, 3, 3), ("gabriel/500/0", 0.05, 1, 20))

SETUP = """
def scenario(name):
    return netavail.Scenario(netavail.read_network(name), reliability=0.999, routing="ecmp")

netavail.simulate(scenario("grid:5x5"), precision="1%", seed=1)
case = scenario({name!r})
"""
WORK = """
found = netavail.simulate(case, precision={precision}, seed=1, workers=1)
answer = str(found.mean_time), found.trials
"""


def main(names):
    heading("Mean time to 1%, at a reliability of 0.999 with ECMP, in CPU seconds")
    for name, precision, turns, target in CASES:
        if names and name not in names:
            continue
        found = compare(
            WORK.format(precision=0.01),
            SETUP.format(name=name),
            release_work=WORK.format(precision=precision),
            turns=turns,
        )
        scale = (precision / 0.01) ** 2
        (mean, trials), (old_mean, old_trials) = found.checkout.answer, found.release.answer
        row(
            name,
            f"{scale * found.speedup:.1f}×: {found.checkout.seconds:.2f} s and {trials:,} routed "
            f"trials for {mean}; the release takes {found.release.seconds:.2f} s and "
            f"{old_trials:,} for {old_mean}, at {precision:.0%}",
            f"{target}×",
            scale * found.speedup >= target,
        )


if __name__ == "__main__":
    main(sys.argv[1:])
