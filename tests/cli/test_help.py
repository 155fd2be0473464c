"""Help is grouped by subject, and its examples can be run as they stand."""

import re
import shlex

import pytest
import typer

from netavail.cli.main import build_app
from netavail.study.commands import COMMANDS, options_of
from tests.commands import cli, refusal

APP = typer.main.get_command(build_app())


def examples(command):
    return re.findall(r"^    netavail (.*)", cli(f"{command} --help").stdout, re.MULTILINE)


@pytest.mark.parametrize("command", ["", *APP.commands])
def test_the_flags_of_every_example_exist(command):
    assert examples(command)
    for line in examples(command):
        name, *words = shlex.split(line)
        assert command in ("", name)
        APP.commands[name].make_context(name, words)  # refuses a flag, or a missing argument


@pytest.mark.parametrize("command", APP.commands)
def test_every_option_is_listed_once(command):
    listed = re.findall(r"^  (--[\w-]+)", cli(f"{command} --help").stdout, re.MULTILINE)
    options = [each.opts[0] for each in APP.commands[command].params]
    assert sorted(listed) == sorted(flag for flag in options if flag.startswith("--"))


def test_the_common_options_are_options():
    for command in COMMANDS.values():
        assert set(command.common) <= set(options_of(command)), command.name


def test_examples_and_common_options_come_first():
    headings = re.findall(r"^(\w.*):$", cli("availability --help").stdout, re.MULTILINE)
    assert headings[:3] == ["Examples", "Arguments", "Common options"]
    assert {"Failures and repair", "Output", "Reading files"} <= set(headings)


def test_the_top_level_sets_coursework_apart_and_says_where_the_delay_chance_is():
    text = cli("--help").stdout
    coursework = text.partition("Coursework experiments:\n")[2].partition("\n\n")[0]
    assert re.findall(r"^  (\S+)", coursework, re.MULTILINE) == [
        "polynomial",
        "states",
        "status-errors",
        "random-links",
        "convergence",
    ]
    assert re.search(r"Pr\[T < T_max\].*\n.*reliability \S+ --criterion service", text)


@pytest.mark.parametrize("command", ["", "simulate"])
def test_help_is_also_a_word(command):
    done = cli(f"help {command}")
    assert (done.exit_code, done.stdout) == (0, cli(f"{command} --help").stdout)


@pytest.mark.parametrize(
    "line",
    ["simulate cycle:3", "reliability cycle:3", "performance-index cycle:3 --source 0 --target 1"],
)
def test_help_lists_the_methods_that_a_command_takes(line):
    (option,) = [each for each in APP.commands[line.split()[0]].params if each.name == "method"]
    taken = refusal(f"{line} --method ?").partition("one of ")[2]
    assert set(re.findall(r"[\w-]+", option.help)) == {"default", *re.findall(r"[\w-]+", taken)}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            "simulate petersen --mttr=8h",
            "simulate has no option --mttr. It belongs to .*availability",
        ),
        ("simulate petersen --t_max 1", "No such option.*--t-max"),
        ("reliability petersen --terminals 0 7", "no place for 7. Join a list with commas"),
        ("simulate petersen cycle:10", "no place for cycle:10.*use compare"),
    ],
)
def test_a_misplaced_word_is_told_where_it_belongs(line, message):
    done = cli(line)
    assert (done.exit_code, done.stdout) == (2, "")
    assert re.search(message, done.stderr)
