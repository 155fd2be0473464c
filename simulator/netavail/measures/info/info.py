"""`info`: what was read, and what would be assumed."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from netavail.model.errors import InputError, counted
from netavail.model.notes import Notes, assume, warn
from netavail.model.scenario import Scenario, check_scenario
from netavail.results.result import Result, provenance
from netavail.results.styles import figure_text
from netavail.results.table import Table
from netavail.stats.estimates import finite

_MOST_ROUTED_NODES = 3000  # routing more would make a quick look slow
_LINK_COLUMNS = ("link", "source", "target", "reliability", "capacity", "weight", "length_km")


@dataclass(frozen=True)
class LinkInfo:
    link: str
    source: str
    target: str
    reliability: float
    capacity: float | None
    weight: float
    length_km: float | None
    label: str | None = None  # its circuit id


@dataclass(frozen=True, kw_only=True, repr=False)
class Info(Result):
    """What was read: what `info` returns.

    Attributes
    ----------
    nodes, links, groups, bundles, sites, demands, classes : int
        How many there are.
    parts : int
        How many connected parts the network has.
    verdict, delay, t_max, max_utilisation
        Those of the intact network; None if it was not routed.
    link_details
        The values that each link would have in a run.

    Examples
    --------
    >>> netavail.info(netavail.Scenario(netavail.read_network("petersen"))).demands
    90
    """

    measure: ClassVar[str] = "info"

    nodes: int
    links: int
    groups: int
    parts: int
    demands: int
    total_traffic: float
    unit: str | None
    verdict: str | None = None
    delay: float | None = None
    t_max: float | None = None
    max_utilisation: float | None = None
    link_details: tuple[LinkInfo, ...]
    bundles: int = 0
    sites: int = 0
    classes: int = 0

    def summary(self) -> str:
        total = figure_text("total_traffic", self.total_traffic, self.unit)
        return (
            f"{self.network} has {counted(self.nodes, 'node')}, {counted(self.links, 'link')} and "
            f"{counted(self.demands, 'demand')}, which add up to {total}."
        )

    def tables(self) -> list[Table]:
        sizes = ("nodes", "links", "groups", "parts", "demands", "total_traffic")
        extras = [name for name in ("bundles", "sites", "classes") if getattr(self, name)]
        names = (*sizes, *extras, "verdict", "delay", "t_max", "max_utilisation")
        figures = [(name, getattr(self, name)) for name in names]
        links = [[getattr(link, name) for name in _LINK_COLUMNS] for link in self.link_details]
        circuits = {k.link: f"{k.label} ({k.link})" for k in self.link_details if k.label}
        return [
            Table("figures", "With everything up", ("figure", "value"), figures, unit=self.unit),
            Table(
                "links",
                "Links",
                _LINK_COLUMNS,
                links,
                preview=10,
                brief=("link", *_LINK_COLUMNS[3:]),
                unit=self.unit,
                aliases=circuits,
            ),
        ]


def info(scenario: Scenario) -> Info:
    """Sizes, the intact network's verdict, and every default that a measure would take.

    Parameters
    ----------
    scenario : Scenario

    Returns
    -------
    Info

    Examples
    --------
    >>> netavail.info(netavail.Scenario(netavail.read_network("petersen"))).summary()
    'petersen has 10 nodes, 15 links and 90 demands, which add up to 90.'
    """
    check_scenario(scenario)
    network = scenario.network
    notes, size = scenario.chances.description, len(network.nodes)
    figures: dict[str, Any] = {"demands": size * (size - 1), "unit": None}
    figures["total_traffic"] = float(figures["demands"])
    capacity = scenario.capacities.values
    is_small = size <= _MOST_ROUTED_NODES
    if is_small or scenario.traffic is not None or network.traffic or scenario.traffic_series:
        matrix, notes = scenario.demand.matrix, notes | scenario.demand.notes
        table = scenario.demand.table
        figures["classes"] = 0 if table is None else len(table.classes)
        figures["demands"] = int(np.count_nonzero(matrix) if table is None else len(table))
        figures |= {"total_traffic": math.fsum(matrix.sum(axis=1)), "unit": scenario.demand.unit}
    if not is_small:
        notes |= assume(routing=f"not tried: info routes at most {_MOST_ROUTED_NODES:,} nodes")
    elif figures["demands"]:
        intact, capacity, more = _intact(scenario)
        figures, notes = figures | intact, notes | more
    else:
        notes |= warn("There is no traffic between different nodes.")
    try:
        notes |= Notes(scenario.repairs.notes.assumptions)  # its warnings are for availability
    except InputError:
        notes |= assume(mttf="not given for every link, so availability needs `mttf`")
    details = tuple(
        LinkInfo(
            name,
            link.source,
            link.target,
            up,
            finite(most),
            link.weight or 1.0,
            finite(km),
            link.name,
        )
        for name, link, up, most, km in zip(
            scenario.components.names,
            network.links,
            scenario.chances.up.tolist(),
            capacity[:, 0].tolist(),
            network.lengths_km.tolist(),
            strict=False,
        )
    )
    return Info(
        method="exact",
        nodes=size,
        links=len(network.links),
        groups=len(network.groups),
        bundles=len(network.bundle_members),
        sites=len(network.sites),
        parts=len(network.parts()),
        link_details=details,
        **figures,
        **provenance(scenario, notes),
    )


def _intact(scenario: Scenario) -> tuple[dict[str, Any], Any, Notes]:
    from netavail.service.baseline import baseline_of, intact_fault
    from netavail.service.outcome import VERDICTS

    base, fault = baseline_of(scenario), intact_fault(scenario)
    figures = {
        "total_traffic": math.fsum(base.traffic.sum(axis=1)),
        "unit": base.unit,
        "verdict": VERDICTS[base.intact.verdict],
        "delay": finite(base.intact.delay),
        "t_max": finite(base.t_max),
        "max_utilisation": base.intact.utilisation,
    }
    return figures, base.capacity, base.notes | (warn(fault) if fault else Notes())
