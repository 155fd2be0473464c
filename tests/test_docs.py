"""The manual's examples and the studies in analysis/ run, and the manual says what they print."""

import re
import runpy
import shutil
from pathlib import Path

import matplotlib
import pytest

from tests.cases import ROOT
from tests.commands import cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```', re.MULTILINE)
RUNNABLE = [page for page in PAGES if re.search("^```(sh|python)", page.read_text("utf-8"), re.M)]
# coastlines.py makes an asset from a download.
STUDIES = sorted(set((ROOT / "analysis").glob("*.py")) - {ROOT / "analysis" / "coastlines.py"})
SMALLER = {
    "routers": [(2000,), 30],
    "interval_coverage": [1],
    "lifetime_coverage": [1, 1],
    "readme_picture": [Path("picture.png")],
}


def name_of(page):
    return page.relative_to(ROOT).with_suffix("").as_posix().removeprefix("docs/")


def run_line(line):
    """What a command prints. It must succeed, unless its comment says that it does not."""
    command, fails, _ = line.partition("  # exits with 1")
    assert command.startswith("netavail ")
    done = cli(command.removeprefix("netavail "))
    assert done.exit_code == (1 if fails else 0), done.stderr
    return done.stdout


def words(text):
    return f" {' '.join(text.split())} "


def anchors(page):
    headings = re.findall("^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", RUNNABLE, ids=name_of)
def test_examples_run(folder, capsys, page):
    """A block with a title is a file, and `sh` and `python` blocks are run in order.

    Each paragraph of an `output` block must be in what the example before it printed.
    """
    matplotlib.use("agg")
    shutil.copytree(ROOT / "scenarios", folder / "scenarios")
    names, printed = {}, ""
    for language, title, body in BLOCK.findall(page.read_text("utf-8")):
        if title:
            (folder / title).write_text(body, encoding="utf-8")
        elif language == "python":
            capsys.readouterr()
            exec(compile(body, page.name, "exec"), names)
            printed = capsys.readouterr().out
        elif language == "sh":
            printed = "".join(map(run_line, body.splitlines()))
        elif language == "output":
            for paragraph in body.split("\n\n"):
                assert words(paragraph) in words(printed), f"It now prints:\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    assert page == PAGES[0] or f"(docs/{name_of(page)}.md)" in PAGES[0].read_text("utf-8")
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_api_page_is_up_to_date():
    script = runpy.run_path(str(ROOT / "docs" / "make_api.py"))
    is_current = script["PAGE"].read_text("utf-8") == script["page"]()
    assert is_current, "A docstring or a signature has changed. Run: python docs/make_api.py"


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.stem)
def test_studies_run(folder, capsys, study):
    runpy.run_path(str(study))["main"](*SMALLER.get(study.stem, []))
    assert re.search(r"\d", capsys.readouterr().out) or list(folder.iterdir())
