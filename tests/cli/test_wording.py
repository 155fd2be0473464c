"""The library speaks of keywords, and the command line of flags."""

import ast
import logging
import re
from pathlib import Path

import pytest

import netavail
from netavail.cli.notices import notices
from netavail.report.wording import as_flags
from tests.commands import cli, refusal

STUDY = """
network = "cycle:4"
output = "study.json"
[[run]]
command = "reliability"
t_max = 1
output = "run.txt"
"""


@pytest.mark.parametrize(
    ("keyword", "flag"),
    [
        ("`t_max`", "--t-max"),
        ("`method='exact'`", "--method exact"),
        ("`mirror=True`", "--mirror"),
        ("`directed=False`", "--no-directed"),
        ("`count=3`", "--count 3"),
        ("`cluster`", "`cluster`"),
    ],
)
def test_keywords_become_flags(keyword, flag):
    assert as_flags(f"Give {keyword}.") == f"Give {flag}."


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            "info cycle:4 --plot-kind load",
            "--plot-kind says which figure to draw, so it needs --plot ",
        ),
        ("info cycle:4 --groups 0-1", "as in --groups duct=A-B,B-C."),
        ("performance-index cycle:4", "needs --source and --target."),
        ("compare cycle:4 cycle:5 --node-mttf 5", "--node-mttf has no effect on compare"),
    ],
)
def test_errors_name_flags(line, message):
    assert message in refusal(line)


def test_files_speak_as_whoever_asked_for_them(folder):
    def written(*names):
        return [(folder / name).read_text(encoding="utf-8") for name in names]

    (folder / "s.toml").write_text(STUDY)
    netavail.run("s.toml")
    for text in written("study.json", "run.txt"):
        assert "`criterion='service'`" in text and "--criterion" not in text
    shown = [cli("run s.toml").stderr, cli("reliability cycle:4 --t-max 1 --output r.json").stderr]
    for text in shown + written("study.json", "run.txt", "r.json"):
        assert "--criterion service" in " ".join(text.split()) and "`criterion" not in text


def test_notices_name_flags(capsys):
    with notices(quiet=False):
        logging.getLogger("netavail").info("Raise `memory_limit`.")
    assert capsys.readouterr().err == "Raise --memory-limit.\n"


def test_no_library_error_or_note_names_a_flag():
    speaking = {"InputError", "LimitError", "IntactError", "warn", "assume", "assume_default"}
    package = Path(netavail.__file__).parent
    calls = [
        ast.unparse(node)
        for file in set(package.rglob("*.py")) - set(package.glob("cli/*.py"))
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and isinstance(node.func, ast.Name)
        and node.func.id in speaking
    ]
    assert len(calls) > 100
    assert [call for call in calls if re.search(r"(?<![\w-])--[a-z]{3}", call)] == []
