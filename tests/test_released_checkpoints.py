"""A run that release 0.1.0 left half finished resumes, and ends with that release's figures.

`samples/checkpoints-1/CASE.ckpt.gz` was left by a KeyboardInterrupt from `progress`, and then
compressed. `CASE.json` has the count that `progress` was to report next, and the headline
estimates of the unbroken run. Users hold such files, so these are never written again. A new case
is written with release 0.1.0 installed:

    python -m tests.test_released_checkpoints CASE
"""

import gzip
import json
import sys
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path

import pytest

import netavail
from tests.test_pinned_runs import differences, laid_out

STORE = Path(__file__).parent / "samples" / "checkpoints-1"
PRICED = STORE / "priced-links.csv"  # 0.1.0 ignored its columns `name` and `price`
SAMPLED = {"method": "monte-carlo"}
RARE = {"method": "rare-event"}
RISKS = {"groups": {"duct": ["0-1", "1-2"]}, "group_reliability": 0.99, "node_reliability": 0.995}


def scenario(network, **options):
    return netavail.Scenario(netavail.read_network(network), **options)


def call(function, network, model=None, **options):
    """A seeded call that waits for its `checkpoint` and `progress`."""

    def run(**execution):
        given = scenario(network, **model or {})
        return getattr(netavail, function)(given, seed=1, **options, **execution)

    return run


def compare(**execution):
    rivals = [scenario("cycle:5"), scenario("wheel:5")]
    return netavail.compare(rivals, engine="simpy", trials=96, seed=1, **execution)


def study(**execution):
    return netavail.run(STORE / "study.toml", **execution)


simulate = partial(call, "simulate")
availability = partial(call, "availability")
reliability = partial(call, "reliability")
index = partial(call, "performance_index", "grid:3x3", {"capacity": 10}, source="0", target="8")
advise = partial(call, "advise")
WORN = {"mttf": "20d"}

# For each case: the label of the progress report at which it was stopped, and the call.
CASES = {
    "simulate-trials": ("trials", simulate("petersen", RISKS, trials=50_000)),
    "simulate-precision": ("trials", simulate("wheel:6", {"routing": "ecmp"}, precision="0.5%")),
    "simulate-simpy": ("trials", simulate("cycle:6", engine="simpy", trials=128, horizon=10)),
    "simulate-priced": ("trials", simulate(PRICED, {"routing": "single"}, trials=200_000)),
    "availability-bounded": (
        "sampled states",
        availability("petersen", WORN, method="bounded", states=50, trials=20_000),
    ),
    "availability-bounded-precision": (
        "sampled states",
        availability("petersen", WORN, method="bounded", states=50, precision="1%"),
    ),
    "availability-monte-carlo": (
        "trials",
        availability("cycle:5", WORN, **SAMPLED, trials=3000),
    ),
    "availability-precision": (
        "trials",
        availability("cycle:5", WORN, **SAMPLED, precision="1%"),
    ),
    "availability-auto": ("trials", availability("cycle:5", WORN, trials=3000)),
    "availability-first-outages": (
        "first outages",
        availability("cycle:5", WORN, **SAMPLED, trials=9000),
    ),
    "availability-crews": ("trials", availability("cycle:4", WORN | {"crews": 1}, trials=40)),
    "availability-crews-precision": (
        "trials",
        availability("cycle:4", WORN | {"crews": 1}, precision="10%"),
    ),
    "availability-priced": ("trials", availability(PRICED, WORN | {"crews": 1}, trials=40)),
    "reliability-monte-carlo": ("trials", reliability("petersen", RISKS, **SAMPLED, trials=10**7)),
    "reliability-precision": (
        "trials",
        reliability("petersen", {"reliability": 0.8}, **SAMPLED, precision="0.5%"),
    ),
    "reliability-splitting": (
        "trials",
        reliability("petersen", {"reliability": 0.999}, **RARE, trials=30_000),
    ),
    "reliability-strata": (
        "trials",
        reliability("dodecahedron", RISKS, criterion="service", **RARE, trials=50_000),
    ),
    "reliability-enumeration": ("states", reliability("grid:4x4", method="enumeration")),
    "performance-index-trials": ("trials", index(**SAMPLED, trials=80_000)),
    "performance-index-precision": ("trials", index(**SAMPLED, precision="0.2%")),
    "status-errors": ("repeats", call("status_errors", "complete:5", flips=3, repeats=200_000)),
    "random-links": ("trials", call("random_links", "cycle:6", repeats=3, trials=10**6)),
    "convergence": ("trials", call("convergence", "cycle:5", trials=10**6, repeats=4)),
    "compare": ("trials", compare),
    "sweep": (
        "trials",
        call("sweep", "cycle:5", name="reliability", values=[0.8, 0.9], engine="simpy", trials=96),
    ),
    "advise-simulate": ("components", advise("cycle:4", **SAMPLED, trials=200)),
    "advise-availability": (
        "components",
        advise("cycle:4", WORN, measure="availability", **SAMPLED, trials=200),
    ),
    "advise-reliability": (
        "components",
        advise("cycle:4", measure="reliability", **SAMPLED, trials=200),
    ),
    "run": ("trials", study),
}


def run_with_reports(run, **execution):
    reports = []
    result = run(progress=lambda label, done, _: reports.append((label, done)), **execution)
    return result.to_dict(), reports


@pytest.mark.parametrize("case", CASES)
def test_resumes(case, tmp_path):
    label, run = CASES[case]
    released = json.loads((STORE / f"{case}.json").read_text("utf-8"))
    checkpoint = tmp_path / "run.ckpt"
    checkpoint.write_bytes(gzip.decompress((STORE / f"{case}.ckpt.gz").read_bytes()))

    result, reports = run_with_reports(run, checkpoint=checkpoint)

    first = next(done for name, done in reports if name == label)
    assert first == released["next_count"], "it did not go on from where it stopped"
    assert not result["interrupted"]
    assert list(differences(released["figures"], headline(result), case)) == []


def headline(value, key=""):
    """Estimates and counts of trials by dotted key, from the first few rows of any list."""
    if isinstance(value, list):
        value = dict(enumerate(value[:4]))
    if key.endswith(".trials") or (isinstance(value, dict) and "stderr" in value):
        return {key[1:]: value}
    if not isinstance(value, dict):
        return {}
    details = ("assumptions", "survival", "quantiles", "demands", "links", "components")
    parts = (headline(part, f"{key}.{name}") for name, part in value.items() if name not in details)
    return {name: figure for part in parts for name, figure in part.items()}


def write(case):
    """Stop the case in the middle of a stage, where a fresh start can be told from a resumption."""
    label, run = CASES[case]
    checkpoint, packed = STORE / f"{case}.ckpt", STORE / f"{case}.ckpt.gz"
    if netavail.__version__ != "0.1.0" or packed.exists():
        sys.exit("Only release 0.1.0 writes these, and only for a case that has none.")
    result, reports = run_with_reports(run)
    counts = [done for name, done in reports if name == label]
    inner = [at for at, (done, then) in enumerate(pairwise(counts)) if done < then != counts[0]]
    if not inner:
        sys.exit(f"{case} needs two batches of {label!r}, and reported {reports}.")
    stop = inner[len(inner) // 2]
    seen = []

    def interrupt(name, done, _):
        if name == label:
            seen.append(done)
            if len(seen) > stop:
                raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        run(checkpoint=checkpoint, progress=interrupt)
    packed.write_bytes(gzip.compress(checkpoint.read_bytes(), mtime=0))
    checkpoint.unlink()
    released = {"next_count": counts[stop + 1], "figures": headline(result)}
    (STORE / f"{case}.json").write_text(laid_out(released) + "\n", "utf-8")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        write(name)
