"""All single link failures of a 2,000-node network, and first runs, beside release 0.1.0."""

import tempfile

from harness import heading, row
from release import CHECKOUT, compare, release_folder, timed

_GRID = """
    import numpy as np
    scenario = netavail.Scenario(netavail.read_network("grid:40x50"), routing="ecmp")
    links = len(scenario.network.links)
    down = np.eye(links, dtype=bool)
    netavail.evaluate(scenario, down[:4])
"""
_SAMPLED = 40  # the release routes each state afresh, so one in so many is enough to time it
_COMMAND = """
    import contextlib, io, sys
    from netavail.cli.main import main
    sys.argv = ["netavail", *{words!r}.split(), "--seed", "1", "--quiet"]
    with contextlib.suppress(SystemExit), contextlib.redirect_stdout(io.StringIO()):
        main()
"""


def single_failures():
    found = compare(
        setup=_GRID,
        work=f"""
            peaks = netavail.failures(scenario, kinds="links", workers=1).failures
            by_name = {{each.name: each.max_utilisation for each in peaks}}
            answer = [by_name[name] for name in scenario.components.names[:links:{_SAMPLED}]]
            answer.append(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
        """,
        release_work=f"""
            answer = netavail.evaluate(scenario, down[::{_SAMPLED}]).max_utilisation.tolist()
        """,
        turns=1,
    )
    *peaks, kilobytes = found.checkout.answer
    assert all(abs(a - b) < 1e-9 for a, b in zip(peaks, found.release.answer, strict=True))
    ratio, megabytes = _SAMPLED * found.speedup, int(kilobytes) * 1024 / 1e6
    measured = f"{found.checkout.seconds:.1f} s: {ratio:.1f}× the release"
    row("All 3,910 link failures of grid:40x50", measured, "4×", ratio >= 4)
    row("Its peak memory", f"{megabytes:.0f} MB", "1,000 MB", megabytes < 1000)


def first_run(case, words, most):
    def seconds(root):
        with tempfile.TemporaryDirectory() as cache:
            return timed(root, _COMMAND.format(words=words), NUMBA_CACHE_DIR=cache).seconds

    turns = [[seconds(root) for root in (release_folder(), CHECKOUT)] for _ in range(3)]
    before, now = map(min, zip(*turns, strict=True))
    measured = f"{now:.1f} s: {now / before:.2f} of the release's {before:.1f} s"
    row(f"First run of {case}", measured, f"{most}", now / before <= most)


if __name__ == "__main__":
    heading("Large networks and first runs")
    single_failures()
    first_run("`availability sndlib/polska`", "availability sndlib/polska", 0.5)
    first_run("the demo", "compare cycle:10 petersen wheel:10 --traffic 5", 1)
