"""What the benchmarks share: timing, peak memory, and a row for each target."""

import platform
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of a few runs: other load on the machine only ever adds time."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def peak_megabytes() -> float:
    """This process's peak resident memory so far."""
    status = Path("/proc/self/status")
    if status.exists():  # ru_maxrss would include the peak of the parent that forked us
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def in_fresh_process(code: str) -> str:
    """Run Python code in a new process that can import this folder, and return what it prints."""
    return subprocess.run(
        [sys.executable, "-c", code],
        cwd=Path(__file__).parent,
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    ).stdout


def heading(title: str) -> None:
    print(f"\n## {title} ({platform.machine()}, Python {platform.python_version()})\n")
    print("| Case | Measured | Target | Met |\n| --- | --- | --- | --- |", flush=True)


def row(case: str, measured: str, target: str = "", is_met: bool | None = None) -> None:
    verdict = "" if is_met is None else "yes" if is_met else "NO"
    print(f"| {case} | {measured} | {target} | {verdict} |", flush=True)
