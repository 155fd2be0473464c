"""The records agree with the code that they name, and a new record is all that a command needs."""

import inspect
import json
import subprocess
import sys
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import ClassVar, get_args

import pytest

import netavail
from netavail.measures.options import SCENARIO, shared
from netavail.measures.record import Argument, Measure
from netavail.measures.registry import COMPARABLE, MEASURES, OPTIONS, ComparableName, PassedKeywords
from netavail.model.lookup import look_up
from netavail.planning.measures import Keywords, run_parts
from netavail.study import task
from netavail.study.commands import COMMANDS, keywords_of, options_of
from netavail.study.scenario_file import read_scenario_file
from tests.commands import cli, cli_json, refusal

SAMPLES = Path(__file__).parents[1] / "samples"


def keywords_taken(function):
    taken = set()
    for name, part in inspect.signature(function).parameters.items():
        if part.kind is part.KEYWORD_ONLY:
            taken.add(name)
        elif part.kind is part.VAR_KEYWORD:
            taken |= set(get_args(part.annotation)[0].__annotations__)
    return taken


@pytest.mark.parametrize("record", MEASURES.values(), ids=MEASURES)
def test_a_record_names_code_that_is_public_and_takes_its_options(record):
    result = look_up(record.result)
    assert result.measure == record.name
    assert getattr(netavail, result.__name__) is result
    for name, option in record.keywords.items():  # scenario files know one shape for each key
        assert option.kind == OPTIONS[name].kind
    if record.function:
        function = look_up(record.function)
        assert getattr(netavail, function.__name__) is function
        assert set(keywords_of(record)) - {"sweep", "rank_by", "save"} <= keywords_taken(function)


def test_the_scenario_and_the_table_have_the_same_options():
    others = {"network", "failed"}  # the option `fail` of a measure sets the second
    assert {part.name for part in fields(netavail.Scenario)} == {*others, *SCENARIO}


def test_editors_know_what_can_be_compared_and_with_which_keywords():
    assert {name.replace("_", "-") for name in get_args(ComparableName)} == set(COMPARABLE)
    taken = set().union(*(keywords_taken(look_up(r.function)) for r in COMPARABLE.values()))
    assert set(PassedKeywords.__annotations__) <= taken
    assert taken - set(Keywords.__annotations__) == {"seed", "trace", "every_step", "per_trial"}


def test_results_are_scored_as_their_records_say():
    results = [part for _, part in netavail.load_result(SAMPLES / "result-1.json").sections()]
    scored = [(MEASURES[r.measure].score, r) for r in results if MEASURES[r.measure].score]
    assert len(scored) >= 9
    for ranking, result in scored:
        assert (result.score().name, result.score().higher_is_better) == ranking


def test_causes_are_found_and_are_columns_of_a_sweep():
    study = netavail.load_result(SAMPLES / "result-1.json")
    for name in ("simulate", "availability"):
        assert study[name].by_cause() == study[name].causes != {}
        assert study[name].causes.items() <= study[name].estimates().items()
    assert study["evaluate"].by_cause() == {}


def test_help_reads_every_record_without_numpy():
    program = "import sys, netavail.cli.main as m; m.build_app(); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_top_level_keys_reach_the_commands_that_they_did_in_the_first_release():
    released = json.loads((SAMPLES / "top-level-keys-1.json").read_text())
    keys = {key for taken in released.values() for key in taken.split()}
    for name, taken in released.items():
        reaching = set(options_of(COMMANDS[name])) - set(COMMANDS[name].not_from_top)
        assert reaching & keys == set(taken.split()), f"see not_from_top in the record of {name}"


def test_an_option_gained_later_is_taken_from_its_own_run_alone(folder, monkeypatch):
    old = COMMANDS["availability"]
    new = replace(old, keywords={**old.keywords, **shared("fail")}, not_from_top=("fail",))
    monkeypatch.setitem(COMMANDS, "availability", new)
    runs = ['"evaluate"', '"availability"', '"availability"\nfail = "1-2"']
    text = 'network = "cycle:4"\nfail = "0-1"\n' + "".join(
        f"[[run]]\ncommand = {r}\n" for r in runs
    )
    (folder / "s.toml").write_text(text)
    failed = [run.options.get("fail") for run in read_scenario_file("s.toml").runs]
    assert failed == ["0-1", None, "1-2"]


@dataclass(frozen=True, kw_only=True, repr=False)
class Echo(netavail.Result):
    measure: ClassVar[str] = "echo"


@pytest.fixture
def add_echo(monkeypatch):
    """Add a command whose result names the arguments that its function got."""

    def echo(*given):
        names = [
            each.network.name if isinstance(each, netavail.Scenario) else each for each in given
        ]
        return Echo(network=" ".join(map(str, names)), method="exact")

    def add(*arguments):
        record = Measure(name="echo", help="", result="", function="echo", arguments=arguments)
        monkeypatch.setitem(COMMANDS, "echo", record)

    monkeypatch.setattr(task, "look_up", lambda _: echo)
    return add


def test_a_command_can_take_two_networks(add_echo, folder):
    add_echo(Argument("old", "network"), Argument("new", "network"))
    assert cli_json("echo cycle:4 wheel:5")["network"] == "cycle:4 wheel:5"
    (folder / "s.toml").write_text('command = "echo"\nnetworks = ["cycle:4", "wheel:5"]')
    assert netavail.run("s.toml")[0].network == "cycle:4 wheel:5"
    (folder / "s.toml").write_text('command = "echo"\nnetwork = "cycle:4"')
    assert "echo takes 2 networks, not 1" in refusal("run s.toml")


def test_a_command_can_take_a_word_and_no_network(add_echo):
    add_echo(Argument("word", "word"))
    assert cli_json("echo polska")["network"] == "polska"
    assert cli_json("echo")["network"] == "None"
    assert "--traffic" not in cli("echo --help").stdout


def test_defaults_are_a_field_that_is_saved_and_gathered(folder):
    def ring(size, **options):
        return netavail.Scenario(netavail.read_network(f"cycle:{size}"), **options)

    left = netavail.reliability(ring(4))
    assert "reliability" in left.defaults
    assert "reliability" not in netavail.reliability(ring(4, reliability=0.95)).defaults
    left.save("r.json")
    assert netavail.load_result("r.json").defaults == left.defaults
    assert netavail.load_result(SAMPLES / "result-1.json").defaults == ()
    both = netavail.compare([ring(4, reliability=0.9), ring(5)], measure="reliability")
    assert "reliability" in both.defaults


WHOLE = Echo(network="whole", method="exact")
CUT = Echo(network="cut", method="exact", interrupted=True)


def outcome_of(part):
    if part is KeyboardInterrupt:
        raise KeyboardInterrupt
    return part


@pytest.mark.parametrize(
    ("parts", "kept"),
    [
        ([WHOLE, "no result", WHOLE], 3),
        ([WHOLE, CUT, WHOLE], 2),
        ([WHOLE, KeyboardInterrupt, WHOLE], 1),
    ],
)
def test_the_parts_that_finished_before_ctrl_c_are_kept(parts, kept):
    seen = []
    assert run_parts(parts, outcome_of, lambda _, outcome: seen.append(outcome)) == parts[:kept]
    assert seen == parts[:kept]


def test_ctrl_c_keeps_a_result_that_was_being_written_but_needs_one_to_keep():
    assert run_parts([WHOLE, WHOLE], outcome_of, lambda *_: outcome_of(KeyboardInterrupt)) == [
        WHOLE
    ]
    with pytest.raises(KeyboardInterrupt):
        run_parts(["no result", KeyboardInterrupt], outcome_of)
