"""Help is grouped by subject, and its examples can be run as they stand."""

import re
import shlex

import pytest
import typer

from netavail.cli.main import build_app
from netavail.study.commands import COMMANDS, options_of
from tests.commands import cli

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
