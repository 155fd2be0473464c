"""Write docs/api.md from the docstrings of the public names. Run: python docs/make_api.py"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import netavail

PAGE = Path(__file__).with_name("api.md")
OPENING = """\
# API reference

Every public name, as its docstring describes it. [Python API](python-api.md) is the guide to using
them. The examples assume `import netavail`. This page is written by `python docs/make_api.py`, so
edit the docstrings and not the page.
"""
# The methods that users call. A class's other methods serve the package itself.
METHODS = {
    "Network": ["to_networkx"],
    "Result": [
        *("summary", "tables", "table", "to_frame", "to_text", "to_dict"),
        *("save", "plot", "score", "by_cause"),
    ],
    "Scenario": ["replace"],
    "Simulation": ["fail", "restore", "scale_traffic", "set_traffic"],
    "Traffic": ["from_demands", "on"],
}
SECTION = re.compile(r"^([A-Z][A-Za-z ]+)\n-{3,}\n", re.MULTILINE)
LISTS = {"Parameters", "Attributes", "Returns", "Raises"}


def page() -> str:
    """The whole page: an index, and then the functions and the classes."""
    groups: dict[str, list[str]] = {"Functions": [], "Classes": [], "Results": []}
    for name in netavail.__all__:
        groups[group_of(getattr(netavail, name))].append(name)
    parts = [OPENING]
    for title, names in groups.items():
        links = ", ".join(f"[`{name}`](#{anchor(heading(name))})" for name in names)
        parts.append(f"**{title}:** {links}\n")
    for title, names in groups.items():
        parts.append(f"## {title}\n")
        for name in names:
            parts.extend(entry(name))
    return "\n".join(parts)


def group_of(public: Any) -> str:
    if not inspect.isclass(public):
        return "Functions"
    return "Results" if issubclass(public, netavail.Result) else "Classes"


def heading(name: str) -> str:
    """Anchors ignore case, so a class needs a word to tell it from the function of its name."""
    return f"class {name}" if inspect.isclass(getattr(netavail, name)) else name


def anchor(title: str) -> str:
    return title.lower().replace(" ", "-")


def entry(name: str) -> Iterator[str]:
    public = getattr(netavail, name)
    yield f"### {heading(name)}\n"
    if not inspect.isclass(public):
        yield call(name, public)
    yield from description(public)
    for method_name in METHODS.get(name, ()):
        method = getattr(public, method_name)
        yield f"#### {name}.{method_name}\n"
        yield call(method_name, method)
        yield from description(method)


def call(name: str, function: Any) -> str:
    """The signature without its annotations, which the docstring gives in words."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    line = f"{name}{inspect.Signature(parameters)}"
    return f"```text\n{textwrap.fill(line, 88, subsequent_indent='    ')}\n```\n"


def description(public: Any) -> Iterator[str]:
    """A numpydoc docstring as Markdown."""
    opening, *sections = SECTION.split(inspect.getdoc(public) or "")
    yield f"{opening.strip()}\n"
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        yield f"**{title}**\n"
        if title == "Examples":
            yield f"```pycon\n{body.strip()}\n```\n"
        elif title in LISTS:
            yield "".join(map(item, re.split(r"\n(?=\S)", body.strip())))
        else:
            yield f"{body.strip()}\n"


def item(text: str) -> str:
    """`name : type` and the indented lines under it, as one item of a list."""
    first, _, rest = text.partition("\n")
    name, _, kind = first.partition(" : ")
    meaning = " ".join(rest.split())
    return f"- `{name}`" + f" ({kind})" * bool(kind) + f": {meaning}" * bool(meaning) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
    print(f"Wrote {PAGE}")
