"""Every command's answer fits one screen, and `--full` holds the rest."""

import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from rich.cells import cell_len

import netavail
from netavail.cli import actions
from netavail.report.terminal import as_text
from netavail.results.result import Result
from netavail.results.styles import words
from netavail.results.table import Table
from netavail.stats.estimates import Estimate
from netavail.study.commands import COMMANDS
from tests.cases import ROOT
from tests.commands import cli

BACKBONE = str(ROOT / "scenarios" / "data" / "backbone.xlsx")
GERMANY = "sndlib/germany50"
# Each with two of its nodes, and with failure data where it has none.
NETWORKS = {
    BACKBONE: ("mad-cr1", "ber-cr1", ""),
    GERMANY: ("Aachen", "Berlin", ""),
    "petersen": ("0", "7", "--mttf 1y"),
}
# Little effort leaves the intervals wide, and so the tables too.
FEW = "--trials 64 --seed 1"
SAMPLED = f"--method monte-carlo {FEW}"
OPTIONS = {
    "info": "",
    "evaluate": "--fail {a}",
    "failures": "",
    "simulate": SAMPLED,
    "replay": "--seed 1 --trial 0",
    "reliability": f"--criterion service {SAMPLED}",
    "performance-index": f"--source {{a}} --target {{b}} --default-capacity 10 {SAMPLED}",
    "availability": f"{{repair}} {SAMPLED}",
    "compare": f"cycle:5 wheel:5 {SAMPLED}",
    "advise": "--measure reliability --change harden --trials 64 --seed 1",
    "design": "--max-utilisation 50% --depth 0 --traffic-scale 2 --effort 0.01",
    "diff": "cycle:5 {repair} --kinds nodes --trials 8 --seed 1",
    "random-links": f"--repeats 3 {FEW}",
    "convergence": "--repeats 3 --trials 1000 --seed 1",
}
LINES = [
    *(
        f"{command} '{network}' {options.format(a=a, b=b, repair=repair)}"
        for command, options in OPTIONS.items()
        for network, (a, b, repair) in NETWORKS.items()
    ),
    # These go through every state, and so take only a small network.
    "polynomial petersen",
    "states petersen",
    "status-errors petersen --flips 100 --repeats 10 --seed 1",
    "catalogue zoo/",
    f"availability '{BACKBONE}' --demand MAD,BER --states 200 {FEW}",
    f"evaluate '{BACKBONE}' --demand MAD,BER --require 'max_utilisation<=90%'",
    "reliability petersen --sweep reliability=0.01:0.99:0.01",
]
STORED = sorted((ROOT / "tests" / "samples").glob("result-*.json"))


def squeezed(text):
    return " ".join(text.split())


def check_screen(text, result):
    lines = text.splitlines()
    assert len(lines) <= 60
    assert max(map(cell_len, lines)) <= 80
    assert squeezed(text).startswith(squeezed(result.answers()[0]))
    result.summary().encode("cp1252")
    for _, part in result.sections():
        for key in part.defaults:
            assert words(key) in text
            assert all(squeezed(x) in squeezed(text) for x in part.assumptions[key].splitlines())


@pytest.mark.parametrize("line", LINES, ids=lambda line: line.replace(BACKBONE, "backbone")[:40])
def test_a_command_fits_one_screen(monkeypatch, line):
    results = []
    monkeypatch.setattr(actions, "write_outputs", lambda result, *_: results.append(result))
    done = cli(line)
    assert done.exit_code == 0, done.stderr
    check_screen(done.stdout, results[0])
    figures = done.stdout.partition("Method and assumptions")[0].partition("  reason\n")[0]
    assert not re.findall(r"\b[a-z]+_[a-z]+\b", figures)
    assert not re.findall(r"\[(\S+), \1\]", figures)


def test_every_command_is_held_to_it():
    assert {line.split()[0] for line in LINES} == set(COMMANDS)


@pytest.mark.parametrize("file", STORED, ids=lambda file: file.stem)
def test_a_stored_result_fits_one_screen(file):
    result = netavail.load_result(file)
    check_screen(as_text(result, with_warnings=False), result)


def test_a_study_shows_the_defaults_of_all_its_runs(folder):
    runs = "".join(f'[[run]]\ncommand = "{name}"\n' for name in ("reliability", "evaluate", "info"))
    (folder / "s.toml").write_text(f'network = "petersen"\n{runs}')
    check_screen(cli("run s.toml --output r.json").stdout, netavail.load_result("r.json"))


@pytest.mark.skipif(sys.platform == "win32", reason="It needs a pseudo-terminal.")
def test_a_terminal_shows_what_a_pipe_does():
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "netavail", "polynomial", "cycle:4"]
    sizes = os.environ | {"COLUMNS": "150", "TERM": "xterm"}
    subprocess.run(command, stdout=theirs, env=sizes, check=True)
    os.close(theirs)
    with os.fdopen(ours, "rb", buffering=0) as terminal:
        shown = terminal.read(1 << 16).decode()
    assert shown.startswith("\x1b[1m")
    plain = re.sub(r"\x1b\[[\d;]*m", "", shown)
    assert plain.splitlines() == cli("polynomial cycle:4").stdout.splitlines()


def test_full_has_every_row_and_the_short_view_says_so():
    short, full = (cli(f"evaluate '{BACKBONE}' {flag}").stdout for flag in ("", "--full"))
    assert "Links, the busiest first (20 of 95)" in short
    assert "CID-1059 (par-cr2-mad-cr1) 75.4% 301.7 242 400" in squeezed(short)
    assert "--full shows" in short
    assert all(link.name in full for link in netavail.read_network(BACKBONE).links)
    assert full.count("available") == 312
    assert "--full" not in full + cli("reliability cycle:4").stdout


class Wide(Result):
    columns = tuple(f"column_{number}" for number in range(12))
    row = tuple(Estimate(n + 0.125e6, 1e3, n + 0.111e6, n + 0.139e6) for n in range(11))

    def summary(self):
        return "Wide."

    def tables(self):
        return [Table("wide", "Wide", self.columns, [("東京 " * 30, *self.row)])]


@pytest.mark.parametrize("width", [60, 80, 133])
def test_a_wide_table_goes_on_below_and_no_number_breaks(width):
    text = as_text(Wide(network="", method="exact"), full=True, width=width)
    assert max(map(cell_len, text.splitlines())) <= width
    assert text.count("125,000") == text.count("[111,000, 139,000]") == 11


def test_defaults_outlast_the_other_assumptions():
    said = {f"option_{number}": f"value {number} " * 7 for number in range(70)}
    result = Wide(network="", method="exact", assumptions=said, defaults=tuple(said)[::3])
    check_screen(as_text(result), result)
    assert "option 1:" not in as_text(result)
    assert "option 1 " in as_text(replace(result, defaults=()), full=True)
