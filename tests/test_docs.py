"""The manual's examples and the studies in analysis/ run, and the manual's links lead somewhere."""

import re
import runpy
import shutil
from pathlib import Path

import matplotlib
import pytest

from tests.cases import ROOT
from tests.commands import cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```', re.MULTILINE)
RUNNABLE = [page for page in PAGES if re.search("^```(sh|python)", page.read_text("utf-8"), re.M)]
STUDIES = sorted((ROOT / "analysis").glob("*.py"))
SMALLER = {
    "routers": [(2000,), 30],
    "interval_coverage": [2],
    "readme_picture": [Path("picture.png")],
}


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.stem)
def test_examples_run(folder, page):
    """A block with a title is a file, and `sh` and `python` blocks are run in order."""
    matplotlib.use("agg")
    shutil.copytree(ROOT / "scenarios", folder / "scenarios")
    names = {}
    for language, title, body in BLOCK.findall(page.read_text("utf-8")):
        if title:
            (folder / title).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(compile(body, page.name, "exec"), names)
        elif language == "sh":
            for line in body.splitlines():
                assert line.startswith("netavail ")
                done = cli(line.removeprefix("netavail "))
                assert done.exit_code == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    assert page == PAGES[0] or f"docs/{page.name}" in PAGES[0].read_text("utf-8")
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.stem)
def test_studies_run(folder, capsys, study):
    runpy.run_path(str(study))["main"](*SMALLER.get(study.stem, []))
    assert re.search(r"\d", capsys.readouterr().out) or list(folder.iterdir())
