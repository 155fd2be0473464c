"""Time a snippet on release 0.1.0 and on this checkout, in turns, in one run.

    found = compare(setup="ring = netavail.read_network('cycle:9')", work="netavail.info(...)")
    found.speedup

The release is taken from git into a temporary folder, and uses the packages that are installed
here. Each turn is a fresh process that runs `setup` and then times `work`, in CPU seconds over all
threads, so that other load on the machine counts for little. Put a small first call in `setup` to
keep compiling out of the time. A value that `work` leaves in `answer` comes back through JSON.
"""

import atexit
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from textwrap import dedent
from typing import Any

COMMIT = "7475a38"
CHECKOUT = Path(__file__).resolve().parents[2]

_PROGRAM = """
import json, time, netavail
assert netavail.__file__.startswith({package!r}), netavail.__file__
answer = None
{setup}
_started = time.process_time()
{work}
print(json.dumps([time.process_time() - _started, answer]))
"""


@dataclass(frozen=True)
class Timing:
    seconds: float
    answer: Any


@dataclass(frozen=True)
class Comparison:
    """The quickest turn of each."""

    release: Timing
    checkout: Timing

    @property
    def speedup(self) -> float:
        return self.release.seconds / self.checkout.seconds


@cache
def release_folder() -> Path:
    """The release's source, which is removed when this process ends."""
    folder = Path(tempfile.mkdtemp(prefix="netavail-release-")).resolve()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    command = ["git", "archive", COMMIT, "simulator"]
    archive = subprocess.run(command, cwd=CHECKOUT, check=True, stdout=subprocess.PIPE).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def timed(root: Path, work: str, setup: str = "", **environment: str) -> Timing:
    """One turn on the source under `root`. It runs in the checkout, where data files are."""
    package = str(root / "simulator")
    program = _PROGRAM.format(package=package, setup=dedent(setup), work=dedent(work))
    path = os.pathsep.join(filter(None, [package, os.environ.get("PYTHONPATH")]))
    printed = subprocess.run(
        [sys.executable, "-c", program],
        cwd=CHECKOUT,
        env=os.environ | {"PYTHONPATH": path} | environment,
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    ).stdout
    return Timing(*json.loads(printed.splitlines()[-1]))


def compare(
    work: str, setup: str = "", *, release_work: str | None = None, turns: int = 3
) -> Comparison:
    """`release_work` is what the release runs instead, such as a smaller job that is scaled up."""
    jobs = ((release_folder(), release_work or work), (CHECKOUT, work))
    rounds = [[timed(root, code, setup) for root, code in jobs] for _ in range(turns)]
    sides = zip(*rounds, strict=True)
    return Comparison(*(min(side, key=lambda turn: turn.seconds) for side in sides))
