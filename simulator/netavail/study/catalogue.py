"""Listing and searching the networks that come with netavail."""

from collections import Counter
from dataclasses import dataclass
from typing import ClassVar

from netavail.formats.catalogue import catalogue_names, hint, search, sizes, zoo_nodes
from netavail.model.errors import InputError, counted, suggestion
from netavail.model.network import natural_order
from netavail.results.result import Result
from netavail.results.table import Table

_FAMILIES = {
    "sndlib": "SNDlib's design problems, with their demands",
    "topozoo": "operators' maps from the Internet Topology Zoo",
    "caida": "autonomous systems, from CAIDA's measurements",
    "backbone": "synthetic backbones of regions and continents",
    "gabriel": "random Gabriel graphs, by size",
}


@dataclass(frozen=True)
class CatalogueEntry:
    """One network of the catalogue.

    Attributes
    ----------
    name : str
        What `read_network` and the commands take.
    nodes, links, demands : int
        How many it has.
    zoo_nodes : int or None
        How many nodes the Topology Zoo's own file has. None for other families.

    Examples
    --------
    >>> entry = netavail.catalogue("cynet").networks[0]
    >>> entry.name, entry.nodes, entry.zoo_nodes
    ('topozoo/Cynet', 4, 30)
    """

    name: str
    nodes: int
    links: int
    demands: int
    zoo_nodes: int | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Catalogue(Result):
    """What `catalogue` found.

    Attributes
    ----------
    word : str or None
        What was searched for.
    networks : tuple of CatalogueEntry
        The networks whose names hold it.

    Examples
    --------
    >>> netavail.catalogue("polska").summary()
    "The catalogue has 1 network with 'polska' in the name."
    """

    measure: ClassVar[str] = "catalogue"

    word: str | None
    networks: tuple[CatalogueEntry, ...]

    def summary(self) -> str:
        found = f"The catalogue has {counted(len(self.networks), 'network')}"
        if self.word:
            return f"{found} with {self.word!r} in the name."
        return f"{found}. Give a word, such as sndlib or geant, to list those that match."

    def tables(self) -> list[Table]:
        columns = ("name", "nodes", "links", "demands", "zoo_nodes")
        rows = [(n.name, n.nodes, n.links, n.demands, n.zoo_nodes) for n in self.networks]
        networks = Table("networks", "Networks", columns, rows, len(rows) if self.word else 0)
        if self.word:
            return [networks]
        counts = Counter(entry.name.partition("/")[0] for entry in self.networks)
        families = [(family, counts[family], about) for family, about in _FAMILIES.items()]
        return [networks, Table("families", "Families", ("family", "networks", "what"), families)]


def catalogue(word: str | None = None) -> Catalogue:
    """List the networks that come with netavail, or those whose names hold a word.

    Parameters
    ----------
    word : str, optional
        Part of a name, in any letter case, such as "geant" or "sndlib".

    Returns
    -------
    Catalogue
        Each network's name and size.

    Raises
    ------
    InputError
        If no name holds the word.

    Examples
    --------
    >>> [entry.name for entry in netavail.catalogue("abilene").networks]
    ['sndlib/abilene', 'topozoo/Abilene']
    """
    text = "" if word is None else str(word).strip()
    if not (names := natural_order(search(text))):
        short = [name.rpartition("/")[2] for name in catalogue_names()]
        raise InputError(
            f"No name in the catalogue holds {text[:80]!r}."
            + (hint(text) or suggestion(text[:80], [*_FAMILIES, *short]))
        )
    entries = tuple(CatalogueEntry(name, *sizes(name), zoo_nodes(name)) for name in names)
    warnings = []
    if cut := sum((entry.zoo_nodes or 0) > entry.nodes for entry in entries):
        warnings.append(
            f"Not the Topology Zoo's own: {counted(cut, 'network')}, from which topohub drops the "
            "nodes that have no coordinates. zoo_nodes is the number in the Zoo's file."
        )
    return Catalogue(
        network="catalogue",
        method="topohub",
        warnings=tuple(warnings),
        word=text or None,
        networks=entries,
    )
