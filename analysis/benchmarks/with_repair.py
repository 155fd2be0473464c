"""`availability` beside release 0.1.0: crews, a large network, the backbone, and plain runs."""

import resource
import subprocess
import sys

from harness import heading, row
from release import CHECKOUT, compare

_PEAK = 'int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024 / 1e6'
_SETUP = """
def case():
    return netavail.Scenario(netavail.read_network({name!r}), **{model!r})

netavail.availability(case(), seed=2, **{first!r})
"""
_WORK = """
found = netavail.availability(case(), seed=1, workers=1, **{options!r})
down = found.unavailability
answer = dict(down=down.value, text=str(down), trials=found.trials, megabytes={peak})
"""
_RELEASE_STATES = 1024


def beside_release(name, model, first, options, release_options=None, turns=2):
    """`first` is a short run that keeps compiling out of the time."""
    return compare(
        _WORK.format(options=options, peak=_PEAK),
        _SETUP.format(name=name, model=model, first=first),
        release_work=_WORK.format(options=release_options or options, peak=_PEAK),
        turns=turns,
    )


def same_work(case, least, name, model, options):
    first = options | {"trials": 4} if "trials" in options else options
    found = beside_release(name, model, first, options)
    assert abs(found.checkout.answer["down"] / found.release.answer["down"] - 1) < 1e-9
    measured = f"{found.checkout.seconds:.2f} s: {found.speedup:.2f}× the release's speed"
    row(case, measured, f"{least}×", found.speedup >= least)


def operations():
    same_work("germany50, two crews", 10, "sndlib/germany50", {"crews": 2}, {"trials": 1000})
    series = {"mttf": "30d", "capacity": 12, "traffic_series": [1, 2], "traffic_interval": "12h"}
    same_work("wheel:5, a traffic series", 1, "wheel:5", series, {"trials": 20})


def plain():
    model = {"traffic": 5, "mttf": 1000}
    same_work("petersen, exact", 1, "petersen", model, {"method": "exact"})
    options = {"method": "monte-carlo", "trials": 10_000}
    same_work("petersen, simulated", 1, "petersen", model, options)


def large():
    """The release's time is that of some draws, times the number that 1% takes it."""
    first = {"method": "bounded", "states": 2, "trials": 8, "precision": "1%", "per_demand": False}
    few = {"method": "bounded", "states": 983, "trials": _RELEASE_STATES}
    whole = beside_release("gabriel/500/0", {}, first, {"precision": "1%"}, few, turns=1)
    # The release lists the same states, so its draws are a binomial sample of the rest.
    down, listed, rest = whole.checkout.answer["down"], 4.565e-4, 0.0335
    share = (down - listed) / rest
    draws = share * (1 - share) * (1.96 * rest / (0.01 * down)) ** 2
    # Rough: the listed states count as draws though they cost less, and the set-up is scaled too.
    seconds = whole.release.seconds * draws / (_RELEASE_STATES + few["states"])
    ratio, found = seconds / whole.checkout.seconds, whole.checkout.answer
    measured = (
        f"{ratio:.0f}×: {whole.checkout.seconds:.0f} s and {found['trials']:,} routed states for "
        f"{found['text']}; the release would take {seconds:,.0f} s and {draws:,.0f}"
    )
    row("gabriel/500/0 to 1%", measured, "10×", ratio >= 10)


def backbone():
    def seconds():
        program = "from netavail.cli.main import main; main()"
        words = ["availability", "scenarios/data/backbone.xlsx", "--seed", "1", "--quiet"]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [sys.executable, "-c", program, *words]
        subprocess.run(command, cwd=CHECKOUT, check=True, capture_output=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    least = min(seconds() for _ in range(3))
    row("The backbone workbook, as a whole process", f"{least:.1f} s", "5 s", least <= 5)


if __name__ == "__main__":
    heading("Availability beside the release, in CPU seconds")
    for part in (operations, plain, large, backbone):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
