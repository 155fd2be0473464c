import os
import shutil
from pathlib import Path

import pytest

import netavail

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def _without_browser(reason):
    if os.environ.get("NETAVAIL_REQUIRE_BROWSER") == "1":
        pytest.fail(f"NETAVAIL_REQUIRE_BROWSER is set, but {reason}")
    pytest.skip(f"The report is not tested in a browser: {reason}")


@pytest.fixture(scope="module")
def browser():
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        _without_browser("Playwright is not installed.")
    with sync_playwright() as playwright:
        places = [*map(shutil.which, ("chromium", "chromium-browser"))]
        places.append(playwright.chromium.executable_path)
        found = [place for place in places if place and Path(place).exists()]
        if not found:
            _without_browser("there is no Chromium on PATH or in Playwright's cache.")
        launched = playwright.chromium.launch(executable_path=found[0], args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a report, or a result as one. Any console error or request fails the test."""
    page, faults = browser.new_page(), []
    page.set_default_timeout(20_000)
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    own = set()
    page.on(
        "request",
        lambda sent: sent.url in own or sent.url.startswith("data:") or faults.append(sent.url),
    )

    def open_report(source, width=1400):
        page.set_viewport_size({"width": width, "height": 900})
        path = source if isinstance(source, Path) else tmp_path / "report.html"
        if path is not source:
            netavail.write_report(source, path)
        own.add(path.as_uri())
        page.goto(path.as_uri())
        return page

    yield open_report
    page.close()
    assert faults == []
