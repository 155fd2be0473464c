import hashlib
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netavail
from netavail import InputError
from netavail.measures.registry import OPTIONS
from netavail.study.scenario_file import read_scenario_file
from tests.cases import ROOT
from tests.commands import cli, cli_json, refusal

STUDY = """version = 1
name = "Zürich"
network = "data/links.csv"
t-max = 9
seed = 3
output = "all.json"

[groups]
duct = ["A-B"]

[[run]]
reliability = 1
group_reliability = 0.5
trials = 200
trace = "data/trace.csv"

[[run]]
measure = "availability"
method = "exact"
mttf = { "*" = "inf", B-C = "9h" }
mttr = 1
"""


@pytest.fixture
def study(folder):
    (folder / "work" / "data").mkdir(parents=True)
    (folder / "work" / "data" / "links.csv").write_text("source,target\nA,B\nB,C\n")
    file = folder / "work" / "study.toml"
    file.write_text(STUDY, encoding="utf-8")
    return file


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "scenarios").glob("*.toml")))
def test_every_shipped_scenario_runs(folder, name):
    shutil.copytree(ROOT / "scenarios", "copy")
    result = netavail.run(f"copy/{name}")
    assert len(result.runs) == (folder / "copy" / name).read_text().count("[[run]]")
    assert not [warning for warning in result.warnings if "no run has a use" in warning]
    result.save("saved.json")
    assert netavail.load_result("saved.json") == result


def test_the_starter_runs_with_every_comment_switched_on(folder):
    assert cli("init").exit_code == 0
    assert "exists already" in refusal("init")
    assert len(cli_json("run study.toml")["runs"]) == 2
    lines = (folder / "study.toml").read_text().splitlines()
    switched = [line.removeprefix("# ") if " = " in line else line for line in lines]
    (folder / "study.toml").write_text("\n".join(switched), encoding="utf-8")
    plan = read_scenario_file("study.toml")
    assert plan.runs[1].options["crews"] == 1
    assert not plan.notes.warnings


def test_paths_follow_the_file_and_the_result_names_its_inputs(study):
    result = netavail.run("work/study.toml")
    assert result["availability"].availability.value == pytest.approx(0.9)
    assert (result.name, result.seed, result[0].seed, result[0].t_max) == ("Zürich", 3, 3, 9)
    assert result[0].culprits[0].component == "group duct"
    assert (study.parent / "data" / "trace.csv").exists()
    saved = netavail.load_result("work/all.json")
    assert saved == result
    assert saved.inputs["work/study.toml"] == hashlib.sha256(study.read_bytes()).hexdigest()
    assert "work/data/links.csv" in saved.inputs
    assert cli_json("run work/study.toml --seed 4")["seed"] == 4


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(study, encoding):
    expected = read_scenario_file(study)
    windows = STUDY.replace("\n", "\r\n").replace('"data/links.csv"', "'data\\links.csv'")
    study.write_bytes(windows.replace("trials", "Trials").encode(encoding))
    found = read_scenario_file(study)
    assert (found.name, found.runs) == (expected.name, expected.runs)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "trials",
            "trails",
            "line 14: 'trails' is not a key of scenario files. Did you mean 'trials'?",
        ),
        ("version = 1", "version = 2", "reads version 1"),
        ("trials = 200", "trials = [1]", "line 14: trials is [1]"),
        ("trials = 200", "trials = 200\nduplex = 'no'", "true or false"),
        ("trials = 200", "trials = 0,5", "decimal point"),
        ("mttr = 1", "mttr = -1", "run 'availability': mttr is -1"),
        ("mttr = 1", "equal = true", "equal has no effect on availability"),
        ("mttr = 1", "workers = 1", "whole study"),
        ("mttr = 1", "x = " + "[" * 5000, "limit"),
        ('network = "data/links.csv"', "", "no network"),
        ("data/links.csv", "data\\links.csv", "single quotes"),
        ("all.json", "data/links.csv", "is an input"),
        ("all.json", "data/trace.csv", "two outputs"),
    ],
)
def test_a_fault_is_found_before_anything_runs(study, old, new, message):
    study.write_text(STUDY.replace(old, new), encoding="utf-8")
    assert message in refusal(f"run {study}")
    assert not (study.parent / "data" / "trace.csv").exists()


def test_a_key_that_no_run_uses_is_named(study):
    study.write_text("source = 'A'\n" + STUDY, encoding="utf-8")
    assert "line 1: no run has a use for source" in netavail.run(study).warnings[0]


VALUES = [
    *('"x"', '""', "0", "-1", "2", "0.5", "nan", "inf", "true", "[]", '["0-1"]', "[[1]]", "{}"),
    *('{ "0-1" = 2 }', '{ a = ["0"] }', "[{}]", "2026-01-01", '"0-1"', '"1e999"', '"a=b"'),
]
KEYS = [key for key, option in OPTIONS.items() if option.kind != "output" and key != "scheduler"]


@settings(max_examples=400)
@given(
    st.sampled_from(["info", "evaluate", "reliability"]),
    st.sampled_from(KEYS),
    st.sampled_from(VALUES),
)
def test_any_value_gives_a_result_or_our_own_error(tmp_path_factory, command, key, value):
    file = tmp_path_factory.getbasetemp() / "fuzz.toml"
    file.write_text(f'network = "cycle:3"\ncommand = "{command}"\n{key} = {value}\n')
    try:
        assert netavail.run(file).runs
    except InputError as error:
        assert str(error)


def test_classes_can_be_written_in_place(folder):
    (folder / "s.toml").write_text(
        'network = "cycle:3"\ncommand = "evaluate"\n'
        'traffic = [{ source = "0", target = "1", traffic = 5, class = "gold" }]\n'
        'classes.gold = { priority = 1, sla = "99.99%" }\n'
    )
    [gold] = netavail.run(folder / "s.toml")[0].scenario.classes
    assert (gold.name, gold.sla) == ("gold", 0.9999)
