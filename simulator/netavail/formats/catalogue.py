"""Real topologies by name, from the topohub package."""

import re
from functools import cache
from importlib.resources import files
from pathlib import Path

from netavail.formats import node_link
from netavail.formats.draft import Draft
from netavail.formats.text import Source, read_bytes
from netavail.model.errors import InputError, listing, suggestion

FAMILIES = ("sndlib", "topozoo", "gabriel", "backbone", "caida")


@cache
def catalogue_names() -> tuple[str, ...]:
    """Every name that `read_network` takes from the catalogue, such as `sndlib/germany50`."""
    root = _root()
    return tuple(sorted(path.relative_to(root).as_posix()[:-5] for path in root.rglob("*.json")))


def is_catalogue_name(text: str) -> bool:
    return bool(re.match(rf"({'|'.join(FAMILIES)})/[^.]*$", text, re.IGNORECASE))


def read_catalogue(text: str) -> Draft:
    name = _spelling(text)
    draft = Draft(name)
    path = _root() / f"{name}.json"
    node_link.read(Source(name, read_bytes(path)), draft)
    return draft


def _root() -> Path:
    return Path(str(files("topohub"))) / "data"


def _spelling(text: str) -> str:
    """The name in the catalogue's own letter case."""
    names = {name.lower(): name for name in catalogue_names()}
    if text.lower() in names:
        return names[text.lower()]
    family = [name for name in names.values() if name.startswith(text.lower().split("/")[0])]
    raise InputError(
        f"{text!r} is not in the catalogue, which has {listing(family, 5)}."
        + suggestion(text[:80], family)
    )
