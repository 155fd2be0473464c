"""The best new link on germany50 for each measure, beside release 0.1.0, in CPU time."""

from harness import heading, row
from release import compare

SETUP = """
def advise(network, **options):
    scenario = netavail.Scenario(netavail.read_network(network), routing="ecmp")
    return netavail.advise(scenario, measure={measure!r}, change="add", seed=1, **options)

advise("sndlib/germany50", count=0, workers=1)  # compiles the kernels
"""
WORK = "answer = advise('sndlib/germany50', workers=1).plan[0].component"

if __name__ == "__main__":
    heading("The best new link on germany50")
    for measure in ("simulate", "availability", "reliability"):
        found = compare(WORK, SETUP.format(measure=measure), turns=1)
        now, then = found.checkout, found.release
        measured = (
            f"{found.speedup:.1f}×: {now.answer} in {now.seconds:.1f} s, "
            f"where the release found {then.answer} in {then.seconds:.1f} s"
        )
        row(measure, measured, "3×", found.speedup >= 3)
