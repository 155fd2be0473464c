import csv
import json
import os
import shlex

import openpyxl
import pandas as pd
import pytest

import netavail
from netavail.study.commands import COMMANDS
from tests.cases import DATA
from tests.commands import cli, cli_json, finish, refusal, start

AWKWARD = """source,target
"Paris, TX",Saint-Denis
Saint-Denis,#1
#1,Łódź
Łódź,007
007,NA
NA,=1+1
=1+1,[red]
[red],"Paris, TX"
"""


@pytest.fixture
def awkward(folder):
    (folder / "n.csv").write_text(AWKWARD, encoding="utf-8")


@pytest.mark.parametrize("command", [*COMMANDS, "run", "init", "convert"])
def test_every_command_has_help(command):
    assert command in cli("--help").stdout
    assert cli(f"{command} --help").stdout.startswith("Usage:")


def test_flags_give_what_keywords_give():
    flags = (
        "--traffic 5 --reliability 99% --reliability 0-1=0.5 --routing ecmp --duplex --t-max 0.1"
    )
    scenario = netavail.Scenario(
        netavail.read_network("petersen"),
        traffic=5,
        reliability={"*": 0.99, "0-1": 0.5},
        routing="ecmp",
        duplex=True,
        t_max=0.1,
    )
    expected = netavail.simulate(scenario, trials=1000, seed=7).to_dict()
    assert cli_json(f"simulate petersen {flags} --trials 1e3 --seed 7") == expected


def test_the_seed_that_was_drawn_repeats_the_run():
    first = cli_json("simulate cycle:5 --trials 100")
    assert cli_json(f"simulate cycle:5 --trials 100 --seed {first['seed']}") == first


def test_the_terminal_shows_defaults_and_warnings_go_apart():
    done = cli("compare cycle:4 wheel:5 --trials 100")
    assert "0.95 for every link (default)" in done.stdout
    assert "Warning" in done.stderr
    assert "Warning" not in done.stdout
    assert len(cli("simulate cycle:4 --trials 100 --quiet").stdout.splitlines()) == 1


def test_groups_from_flags():
    flags = "--groups duct=0-1,2-3 --group-reliability duct=0.5 --reliability 1"
    assert cli_json(f"reliability cycle:4 {flags}")["reliability"]["value"] == pytest.approx(0.5)


def test_a_traffic_series_from_a_pattern(folder):
    for number, amount in ((2, 1), (10, 6)):
        (folder / f"m{number}.csv").write_text(f"source,target,traffic\n0,1,{amount}\n")
    flags = "--traffic-series 'm*.csv' --traffic 1 --capacity 5 --mttf inf --horizon 3"
    assert cli_json(f"availability path:2 {flags}")["downtime_hours"]["value"] == 1


@pytest.mark.parametrize(
    ("flags", "failed"),
    [
        ("--fail 'Saint-Denis-Paris, TX'", ["Paris, TX-Saint-Denis"]),
        ("--fail 'Paris, TX-Saint-Denis,#1-Łódź'", ["Paris, TX-Saint-Denis", "#1-Łódź"]),
        ("--fail 007-NA --fail NA", ["007-NA", "node NA"]),
    ],
)
def test_awkward_names_can_be_failed(awkward, flags, failed):
    assert cli_json(f"evaluate n.csv {flags}")["failed"] == failed


@pytest.mark.parametrize("terminals", ["Paris, TX,007", '"Paris, TX", 007'])
def test_awkward_names_can_be_terminals(awkward, terminals):
    found = cli_json(f"reliability n.csv --terminals {shlex.quote(terminals)}")
    assert sorted(found["terminals"]) == ["007", "Paris, TX"]


def test_names_stay_text_in_terminals_and_spreadsheets(awkward, folder):
    assert "=1+1-[red]" in cli("evaluate n.csv --output o.csv").stdout
    with (folder / "o.csv").open(encoding="utf-8-sig") as file:
        assert "'=1+1-[red]" in [row[0] for row in csv.reader(file)]
    cli("evaluate n.csv --output o.xlsx")
    cells = {cell.value: cell.data_type for cell in openpyxl.load_workbook("o.xlsx")["links"]["A"]}
    assert cells["=1+1-[red]"] == "s"


@pytest.mark.parametrize(("suffix", "read"), [("csv", pd.read_csv), ("parquet", pd.read_parquet)])
def test_a_sweep_is_saved_as_a_table(folder, suffix, read):
    cli(f"reliability path:3 --sweep reliability=0.5:1:0.25 --output s.{suffix}")
    assert read(f"s.{suffix}")["reliability"].tolist() == pytest.approx([0.25, 0.5625, 1])


def test_convert_keeps_results_and_writes_options_in(folder):
    flags = "--mirror --capacity 9000 --reliability 0.9"
    assert cli(f"convert sndlib/polska p.graphml {flags}").exit_code == 0
    run = "--trials 500 --seed 1"
    direct, again = (
        cli_json(f"simulate {n} {run}") for n in (f"sndlib/polska {flags}", "p.graphml")
    )
    assert direct["mean_time"] == again["mean_time"]
    assert "input" in refusal("convert p.graphml p.graphml")


def test_advice_from_a_table_is_saved_with_the_command_that_runs_it(folder):
    (folder / "c.csv").write_text("Options\n\nFrom;To;Price;Reliability\n0;2;1,5;99%\n0;3;2;0,5\n")
    done = cli(
        "advise path:4 --routing ecmp --candidates c.csv --budget 3.5 --save better.csv --json"
    )
    advice = json.loads(done.stdout)
    assert [(step["component"], step["cost"]) for step in advice["plan"]] == [
        ("0-2", 1.5),
        ("0-3", 2),
    ]
    assert "c.csv" in advice["inputs"]
    again = done.stderr.partition("with: netavail ")[2]
    assert cli_json(f"{again} --method exact")["mean_time"] == pytest.approx(advice["after"])
    (folder / "c.csv").write_text("source,target\n0,2\n0,9\n")
    assert "c.csv, line 3" in refusal("advise path:4 --candidates c.csv")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        *[
            (f"simulate petersen --reliability {r}", f"reliability is '{r}'")
            for r in (1.5, 95, -1, "nan")
        ],
        ("simulate petersn", "Did you mean 'petersen'"),
        ("simulate complete:1000000", "limit"),
        ("simulate petersen --traffic missing.csv", "missing.csv"),
        ("simulate petersen --traffic -5", "traffic is '-5'"),
        (f"simulate cycle:4 --traffic {DATA / 'random-traffic.csv'}", "10 × 10"),
        ("simulate petersen --trials 0", "trials is '0'"),
        ("simulate petersen --seed x", "seed is 'x'"),
        ("simulate petersen --workers 0", "workers is '0'"),
        ("simulate petersen --method exat", "Did you mean 'exact'"),
        ("simulate petersen --sweep reliability", "NAME=START:STOP:STEP"),
        ("simulate petersen --sweep t_max=1 --sweep capacity=99", "write one"),
        ("availability petersen --mttf 9 --sla 99.99", "99.99%"),
        ("simulate petersen --output r.doc", ".json"),
        ("simulate petersen --output nowhere/r.json", "folder does not exist"),
        ("simulate petersen --output t.csv --trace t.csv", "two outputs"),
        ("simulate petersen --plot p.png --plot-kind pie", "survival"),
        ("evaluate petersen --fail 0-2", "no link, node or group '0-2'"),
        ("compare petersen", "two networks"),
        ("compare petersen cycle:4 --mttf 9", "mttf has no effect"),
        ("performance-index petersen --source 0", "--target"),
        ("availability petersen", "--mttf"),
        ("reliability petersen --terminals 0,x", "'x'"),
        ("run missing.toml", "missing.toml"),
    ],
)
def test_bad_input_gets_one_message(folder, line, message):
    assert message in refusal(line)
    assert not list(folder.iterdir())


def test_an_output_never_replaces_an_input(folder):
    (folder / "n.csv").write_text("source,target\nA,B\n")
    (folder / "link.csv").symlink_to("n.csv")
    assert "is an input" in refusal("simulate n.csv --trace ./link.csv")
    assert (folder / "n.csv").read_text() == "source,target\nA,B\n"


def test_output_is_the_same_under_any_hash_seed(awkward):
    line = "simulate n.csv --groups a=NA,007 --groups b=#1 --group-reliability 0.9"
    line += " --seed 1 --trials 500 --json"
    expected = cli(line).stdout
    runs = [start(line, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12"]
    assert [finish(run)[1] for run in runs] == [expected] * 2


def test_help_imports_nothing_heavy():
    check = "import atexit, sys; atexit.register(lambda: print('numpy' in sys.modules))"
    assert finish(start("simulate --help", check))[1].endswith("False\n")


def test_candidates_in_a_workbook_with_units_and_remarks(folder):
    book = openpyxl.Workbook()
    book.create_sheet("Candidates").append(["From", "To", "Cost (EUR)", "Capacity (Gbit/s)", "Why"])
    book["Candidates"].append([0, 2, 1200.5, 2, "closes the ring"])
    book.save("c.xlsx")
    advice = cli_json("advise path:3 --traffic 1Mbps --capacity 1Gbps --candidates c.xlsx")
    assert (advice["plan"][0]["cost"], advice["plan"][0]["detail"][:17]) == (
        1200.5,
        "capacity 2000Mbps",
    )
    assert "'Why'" in advice["warnings"][0]


def test_any_table_can_be_saved(folder):
    cli("availability path:2 --mttf 99 --mttr 1 --method exact --output d.csv --table demands")
    assert pd.read_csv("d.csv")["nines"].tolist() == pytest.approx([2, 2])


def test_traffic_that_connectivity_ignores_is_warned_of():
    assert "--criterion service" in cli_json("reliability cycle:4 --traffic 5")["warnings"][0]
    assert not cli_json("reliability cycle:4 --traffic 5 --criterion service")["warnings"]


def test_the_polynomial_says_that_it_reads_no_reliability():
    assert (
        "not used" in cli_json("polynomial cycle:4 --reliability 0.9")["assumptions"]["reliability"]
    )
    assert "reliability" not in cli_json("polynomial cycle:4")["assumptions"]


def test_advice_on_reliability_has_a_replay(folder):
    cli("advise cycle:4 --measure reliability --terminals 0,2 --report a.html")
    assert "draws, of which" in (folder / "a.html").read_text(encoding="utf-8")
