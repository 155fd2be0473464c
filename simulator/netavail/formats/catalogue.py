"""Real topologies by name, from the topohub package."""

import json
import re
from functools import cache
from importlib.resources import files
from pathlib import Path

from netavail.formats import node_link
from netavail.formats.draft import Draft
from netavail.formats.text import Source, read_bytes
from netavail.formats.zoo_sizes import ZOO_NODES
from netavail.model.errors import InputError, listing, suggestion
from netavail.model.notes import assume

FAMILIES = ("sndlib", "topozoo", "gabriel", "backbone", "caida")
_ZOO_FILES = "github.com/mroughan/InternetTopologyZoo"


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
    if (whole := zoo_nodes(name)) is not None:
        draft.notes |= assume(catalogue="topohub's copy, with no parallel links and no speeds")
        if whole > len(draft.nodes):
            draft.warn(
                f"this is not the Topology Zoo's own network, which has {whole} nodes: topohub "
                f"keeps the {len(draft.nodes)} that have coordinates. For all of it, give "
                f"{name.partition('/')[2]}.gml from {_ZOO_FILES}."
            )
    return draft


def zoo_nodes(name: str) -> int | None:
    """How many nodes the Topology Zoo's own file has, if this name is one of the Zoo's."""
    family, _, network = name.partition("/")
    return ZOO_NODES.get(network) if family == "topozoo" else None


def sizes(name: str) -> tuple[int, int, int]:
    """The numbers of nodes, links and demands under a name, without building its network."""
    data = json.loads(read_bytes(_root() / f"{name}.json"))
    demands = sum(map(len, data["graph"].get("demands", {}).values()))
    return len(data["nodes"]), len(data["edges"]), demands


def search(word: str) -> list[str]:
    """The names that hold this word, in any letter case."""
    return [name for name in catalogue_names() if word.casefold() in name.casefold()]


def hint(text: str) -> str:
    """A sentence, with its leading space, on the networks that a name may mean; or nothing."""
    word = text.rpartition("/")[2].casefold()
    own = {name.casefold(): name for name in ZOO_NODES}.get(word)
    if own and f"topozoo/{own}" not in catalogue_names():
        return f" The Topology Zoo has it, but topohub does not: give {own}.gml from {_ZOO_FILES}."
    names = search(f"/{word}") if len(word) > 2 else []
    same = [name for name in names if name.casefold().endswith(f"/{word}")]
    near = [name for name in names if name.casefold().startswith(text.casefold())]
    if not (found := near or same or names):
        return ""
    if len(found) > 6:
        return f" Did you mean one of {listing(found, 6)}? See: netavail catalogue {word}."
    return f" Did you mean {' or '.join(map(repr, found))}?"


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
        + (hint(text) or suggestion(text[:80], family))
    )
