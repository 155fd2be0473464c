"""Seeded command lines still give what release 0.1.0 gave.

Each case runs in `samples/runs-1/inputs`, and its `--json` output is held against the one in
`samples/runs-1/COMMAND.json`. For `convert` it is the written file that is held. All that is
pinned must still be there and be equal, floats to 1e-9 relative. New keys are allowed, and
`version` is not pinned.

A list of more than 8 items is pinned by its length, its first, middle and last items, and a total
for each key over all its items. The total of numbers is the sum of position × magnitude, so that
order counts, and that of anything else is a checksum.

When a result is corrected on purpose, or a case is added, pin it by its id or by a pattern, and
read the diff:

    python -m tests.test_pinned_runs simulate-exact 'advise-*'
"""

import json
import math
import sys
import zlib
from collections import defaultdict
from contextlib import chdir
from fnmatch import filter as matching
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.commands import cli, cli_json

STORE = Path(__file__).parent / "samples" / "runs-1"
LONGEST_LIST = 8

METRO = "metro-links.csv --traffic metro-traffic.csv --mirror"
REAL = f"{METRO} --duplex --routing ecmp --packet-size 1000B --propagation --t-max 0.5ms"
NODES = "--node-reliability 0.995"
RISKS = f"{NODES} --group-reliability 0.98"
REPAIRS = "--mttf 60d --node-mttf 2y --group-mttf 1y --group-mttr 24h"
DUCT = "--groups duct=0-1,1-2"
# 42 nodes and 71 links: more than one block of 32 destinations, and than one word of 64 bits.
GRID = "grid:6x7"
GERMANY = "sndlib/germany50 --mirror"  # 50 nodes and 88 links, with lengths and uneven demands
BRIDGE = "bridge.csv --source s --target t"
SAMPLED = "--method monte-carlo --seed 1"
RARE = "--method rare-event --seed 1"

LINES = {
    "simulate": {
        "compiled": "petersen --traffic 5 --engine compiled --trials 5000 --seed 1",
        "simpy": "petersen --traffic 5 --engine simpy --trials 100 --seed 2",
        "simpy-risks": f"{REAL} {RISKS} --engine simpy --trials 64 --seed 3",
        "precision": "wheel:8 --routing ecmp --precision 2% --seed 4",
        "horizon": "cycle:8 --reliability 0.99 --horizon 20 --trials 2000 --seed 5",
        "risks": f"{REAL} {RISKS} --connect demands --trials 3000 --seed 6",
        "exact": "cycle:6 --method exact --reliability-powers 1,2,3,1,2,3",
        "exact-risks": f"wheel:4 {DUCT} {RISKS} --routing ecmp --method exact",
        "exact-horizon": "wheel:5 --method exact --horizon 10",
        "large": f"{GRID} --reliability 0.99 --trials 300 --seed 7",
        "large-ecmp": f"{GERMANY} --routing ecmp --duplex --connect demands --groups "
        "duct=Aachen-Koeln,Aachen-Wesel --group-reliability 0.99 --node-reliability 0.999 "
        "--trials 200 --seed 8",
        "sweep": f"cycle:6 --sweep traffic_scale=1,1.4 {SAMPLED} --trials 500",
    },
    "replay": {
        "plain": "petersen --seed 1 --trial 42",
        "simpy": f"{REAL} {RISKS} --engine simpy --seed 2 --trial 3",
        "large": f"{GRID} --routing ecmp --reliability 0.99 --horizon 50 --seed 3 --trial 5",
    },
    "evaluate": {
        "intact": "petersen --traffic 5",
        "group": f"{REAL} --fail river-duct",
        "node": f"{METRO} --connect demands --fail Airport",
        "congested": "cycle:6 --capacity 10 --utilisation 90% --fail 0-1",
        "disconnected": "cycle:6 --fail 0-1 --fail 3-4",
        "large": f"{GRID} --fail 33-34 --fail 39-40",
        "large-ecmp": f"{GERMANY} --routing ecmp --duplex --propagation --capacity 10Gbps "
        "--traffic-unit Mbps --packet-size 1500B --fail Aachen-Koeln",
        "gravity": "sndlib/polska --traffic gravity --capacity 99 --utilisation 40% --routing ecmp",
        "sweep": "wheel:5 --fail 0-1 --sweep traffic_scale=1:3:1",
    },
    "info": {
        "generator": "petersen",
        "table": f"{REAL} {RISKS} {REPAIRS} --crews 2",
        "catalogue": GERMANY,
    },
    "availability": {
        "exact": "wheel:5 --mttf 1000h --method exact",
        "exact-risks": f"{REAL} --mttf 60d --group-mttf 1y --connect demands --method exact",
        "bounded": f"{REAL} {REPAIRS} --method bounded --states 200 --trials 2000 --seed 1",
        "bounded-precision": "petersen --mttf 20d --method bounded --states 50 --precision 5% "
        "--seed 2",
        "bounded-large": f"{GERMANY} --routing ecmp --node-mttf 5y --method bounded --states 200 "
        "--trials 300 --seed 3",
        "monte-carlo": f"{REAL} {REPAIRS} --connect demands {SAMPLED} --trials 100",
        "monte-carlo-large": f"{GRID} --mttf 100d --node-mttf 5y {SAMPLED} --trials 8 "
        "--horizon 60d",
        "simpy": f"cycle:5 --mttf 20d --engine simpy {SAMPLED} --trials 8 --horizon 90d",
        "precision": f"cycle:6 --mttf 20d {SAMPLED} --precision 5% --no-per-demand",
        "auto": "cycle:6 --mttf 100d --sla 99.9% --seed 4",
        "auto-bounded": "dodecahedron --mttf 100d --states 500 --trials 200 --seed 5",
        "crews": f"{METRO} {REPAIRS} --crews 1 --trials 100 --seed 6",
        "maintenance": "cycle:6 --mttf 60d --maintenance '0-1 at 2d for 4h every 30d' "
        "--trials 100 --seed 7",
        "series": "wheel:5 --mttf 30d --capacity 12 --traffic-series 1 --traffic-series 2 "
        "--traffic-interval 12h --trials 10 --seed 8",
        "laws": "cycle:6 --mttf 30d --failure-law weibull:1.5 --repair-law lognormal:0.8 "
        f"--repair-law 0-1=fixed {SAMPLED} --trials 100",
        "horizon": "petersen --mttf 10d --horizon 30d --trials 100 --seed 10",
        "sweep": "cycle:5 --mttf 100d --method exact --sweep mttr=4,24",
    },
    "reliability": {
        "auto": f"{GERMANY} --reliability 0.99",
        "exact": f"{METRO} {RISKS} --method exact",
        "enumeration": "petersen --method enumeration --terminals 0,7",
        "frontier": f"{GRID} --method frontier --terminals 0,41 --node-reliability 0.99",
        "subsets": "complete:7 --method subsets --reliability 0.6",
        "survivors": f"wheel:6 {DUCT} {RISKS} --criterion survivors",
        "survivors-sampled": f"{GRID} {NODES} --criterion survivors {SAMPLED} --trials 5000",
        "service": f"{REAL} --group-reliability 0.98 --criterion service --method enumeration",
        "service-large": f"{GRID} --routing ecmp --reliability 0.98 --criterion service {SAMPLED} "
        "--trials 500",
        "monte-carlo": f"{GRID} {DUCT} {RISKS} {SAMPLED} --trials 20000",
        "precision": f"petersen --reliability 0.8 {SAMPLED} --precision 2%",
        "splitting": f"{GRID} --reliability 0.999 {RARE} --trials 500",
        "strata": f"{METRO} --reliability 0.999 --node-reliability 0.9999 --connect demands "
        f"--criterion service {RARE} --trials 2000",
        "strata-large": f"{GRID} --reliability 0.999 --node-reliability 0.999 "
        f"--criterion survivors {RARE} --trials 5000",
        "sweep": "complete:5 --sweep reliability=0.1:0.9:0.4",
    },
    "performance-index": {
        "auto": BRIDGE,
        "exact": f"metro-links.csv --source West --target University {RISKS} --method exact",
        "cutsets": f"{BRIDGE} --method cutsets",
        "enumeration": f"{BRIDGE} --node-reliability 0.99 --method enumeration",
        "decomposition": "grid:3x4 --source 0 --target 11 --capacity 10 --method decomposition",
        "bounds": "grid:4x4 --source 0 --target 15 --capacity 10 --method decomposition "
        "--precision 1%",
        "monte-carlo": f"{GRID} --source 8 --target 33 --capacity 10 {DUCT} {RISKS} {SAMPLED} "
        "--trials 3000",
        "precision": f"{BRIDGE} {SAMPLED} --precision 1%",
        "sweep": f"{BRIDGE} --sweep reliability=0.5,0.9",
    },
    "compare": {
        "simulate": "cycle:6 wheel:6 --traffic 5 --trials 1000 --seed 1",
        "availability": "cycle:5 wheel:5 --measure availability --mttf 1y --method exact --equal",
        "reliability": f"cycle:10 petersen --measure reliability {SAMPLED} --trials 5000",
        "performance-index": "cycle:6 wheel:6 --measure performance-index --source 1 --target 3",
    },
    "advise": {
        "simulate-exact": "cycle:5 --routing ecmp --method exact --count 2",
        "simulate-sampled": f"{METRO} {RISKS} {SAMPLED} --trials 300",
        "availability-exact": "cycle:5 --measure availability --mttf 100d --method exact",
        "availability-sampled": f"cycle:7 --measure availability --mttf 20d --node-mttf 2y "
        f"{SAMPLED} --trials 500",
        "reliability-exact": "bridge.csv --measure reliability --terminals s,t --method exact",
        "reliability-sampled": f"cycle:8 --measure reliability {SAMPLED} --trials 2000",
        "service": "cycle:5 --measure reliability --criterion service --change add,upgrade "
        "--seed 1",
        "budget": f"{REAL} --measure availability --cut-rate 8 --group-mttf 15y "
        "--candidates metro-candidates.csv --budget 150 --seed 1",
        "large": f"cycle:33 {NODES} --reliability 0.99 --change harden {SAMPLED} --trials 32",
    },
    "polynomial": {
        "links": "petersen",
        "nodes": "wheel:6 --over nodes --criterion survivors",
        "terminals": "grid:4x4 --terminals 0,15",
        "service": "wheel:5 --criterion service --routing ecmp",
    },
    "states": {
        "connected": "bridge.csv --terminals s,t",
        "service": f"cycle:4 {DUCT} {RISKS} --criterion service",
    },
    "status-errors": {
        "connected": "complete:5 --reliability 0.8 --flips 5 --repeats 200 --seed 1",
        "service": "wheel:5 --criterion service --flips 3 --repeats 50 --seed 2",
    },
    "random-links": {
        "connected": "cycle:8 --add 2 --added-reliability 0.8 --repeats 10 --seed 1",
        "survivors": f"cycle:6 {NODES} --criterion survivors --repeats 4 --seed 2",
    },
    "convergence": {
        "connected": "petersen --reliability 0.8 --trials 2000 --repeats 5 --seed 1",
    },
    "run": {"study": "study.toml"},
    "convert": {
        "csv": f"{METRO} --duplex {RISKS} {REPAIRS}",
        "tsv": "bridge.csv",
        "graphml": f"cycle:3 {DUCT} --group-reliability 0.9 --capacity 10Gbps --mttf 1y",
        "json": f"{METRO} --duplex {RISKS} {REPAIRS}",
    },
}
CASES = {f"{command}-{name}": (command, name) for command in LINES for name in LINES[command]}


def output_of(command, name):
    """What a case gives today, in the form in which it is pinned."""
    line = f"{command} {LINES[command][name]}"
    with chdir(STORE / "inputs"):
        if command != "convert":
            return pruned(cli_json(line))
        with TemporaryDirectory() as folder:
            file = Path(folder, f"network.{name}")
            done = cli(f"{line} '{file}'")
            assert done.exit_code == 0, done.stderr
            text = file.read_text("utf-8")
    if name == "json":
        return pruned(json.loads(text))
    return {f"line {number}": row for number, row in enumerate(text.splitlines(), 1)}


def pruned(value):
    if isinstance(value, dict):
        return {key: pruned(member) for key, member in value.items() if key != "version"}
    if not isinstance(value, list):
        return value
    if len(value) <= LONGEST_LIST:
        return [pruned(item) for item in value]
    kept = {str(at): pruned(value[at]) for at in (0, len(value) // 2, len(value) - 1)}
    return {"length": len(value), **kept, "totals": totals(value)}


def totals(items):
    columns = defaultdict(list)
    for key, leaf in leaves(items, "item"):
        columns[key].append(leaf)
    found = {}
    for key, column in columns.items():
        others = [None if is_number(leaf) else leaf for leaf in column]
        if any(map(is_number, column)):
            found[key] = math.fsum(at * abs(x) for at, x in enumerate(column, 1) if is_number(x))
        if not all(map(is_number, column)):
            found[f"{key} (checksum)"] = zlib.crc32(json.dumps(others).encode())
    return found


def leaves(value, key):
    if isinstance(value, dict):
        for name, member in value.items():
            if name != "version":
                yield from leaves(member, f"{key}.{name}")
    elif isinstance(value, list):
        for item in value:
            yield from leaves(item, key)
    else:
        yield key, value


def is_number(value):
    return type(value) in (int, float)


def differences(pinned, found, key):
    """A line for each pinned value that is gone or has changed, with its dotted key."""
    if isinstance(pinned, dict) and isinstance(found, dict):
        for name, member in pinned.items():
            if name in found:
                yield from differences(member, found[name], f"{key}.{name}")
            else:
                yield f"{key}.{name} is gone"
    elif isinstance(pinned, list) and isinstance(found, list) and len(pinned) == len(found):
        for at, pair in enumerate(zip(pinned, found, strict=True)):
            yield from differences(*pair, f"{key}.{at}")
    elif not is_same(pinned, found):
        yield f"{key} was {pinned!r:.300}, and is {found!r:.300}"


def is_same(pinned, found):
    if type(pinned) is not type(found):
        return False
    return math.isclose(pinned, found, rel_tol=1e-9) if type(pinned) is float else pinned == found


def read_pins(command):
    file = STORE / f"{command}.json"
    return json.loads(file.read_text("utf-8")) if file.exists() else {}


def write_pins(command, pins):
    """Cases that are no longer listed are dropped."""
    listed = {name: pins[name] for name in LINES[command] if name in pins}
    (STORE / f"{command}.json").write_text(laid_out(listed) + "\n", "utf-8")


def laid_out(value, indent=""):
    """JSON with whatever is short on one line, so that a diff shows what changed."""
    flat = json.dumps(value, ensure_ascii=False)
    if len(flat) <= 240 or not isinstance(value, dict | list):
        return flat
    inner = indent + " "
    if isinstance(value, dict):
        rows = [f"{json.dumps(key)}: {laid_out(member, inner)}" for key, member in value.items()]
    else:
        rows = [laid_out(item, inner) for item in value]
    return f"{flat[0]}\n" + ",\n".join(inner + row for row in rows) + f"\n{indent}{flat[-1]}"


@pytest.mark.parametrize("case", CASES)
def test_output(case):
    command, name = CASES[case]
    changed = list(differences(read_pins(command)[name], output_of(command, name), case))
    if changed:
        line = f"netavail {command} {LINES[command][name]}"
        pytest.fail("\n".join([f"{len(changed)} differ in: {line}", *changed[:30]]), pytrace=False)


def test_the_comparison_sees_into_long_lists_and_allows_new_keys():
    def changes(change):
        rows = [{"load": at + 0.5, "name": str(at)} for at in range(20)]
        pinned = pruned(rows)
        rows[3] |= change
        return [text.split(" was ")[0] for text in differences(pinned, pruned(rows), "rows")]

    assert changes({"load": 3.5 + 1e-12, "new": 1}) == []
    assert changes({"load": 3.501}) == ["rows.totals.item.load"]
    assert changes({"name": "x"}) == ["rows.totals.item.name (checksum)"]
    assert list(differences({"a": {"b": None}}, {"a": {}}, "top")) == ["top.a.b is gone"]


def pin_again(patterns):
    if not patterns or not all(matching(CASES, pattern) for pattern in patterns):
        sys.exit(f"Name the cases to pin, by id or pattern, from: {' '.join(CASES)}")
    for case in dict.fromkeys(case for pattern in patterns for case in matching(CASES, pattern)):
        command, name = CASES[case]
        pins, found = read_pins(command), output_of(command, name)
        print(*differences(pins.get(name, {}), found, case), f"Pinned {case}.", sep="\n")
        write_pins(command, pins | {name: found})


if __name__ == "__main__":
    pin_again(sys.argv[1:])
