"""What the tests of the formats share."""

from pathlib import Path

import numpy as np

from netavail.model.elements import Group, Link, Node
from netavail.model.network import Network
from netavail.model.traffic import Traffic


def save(folder: Path, content: str | bytes, name: str = "input.txt") -> Path:
    """The default name says nothing, so that the content has to show the format."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def pairs(network: Network) -> list[str]:
    return [f"{link.source}-{link.target}" for link in network.links]


def demands(traffic: Traffic) -> dict[tuple, float]:
    names = traffic.nodes or range(len(traffic.matrix))
    return {(names[s], names[t]): traffic.matrix[s, t] for s, t in np.argwhere(traffic.matrix)}


def warned(read: Network | Traffic) -> str:
    return "\n".join(read.notes.warnings)


def essence(network: Network) -> dict:
    """All of a network that can shape a result or a drawing."""
    kept = ("links", "node_data", "groups", "duplex", "geographic", "capacity_unit")
    traffic = network.traffic
    return {name: getattr(network, name) for name in kept} | {
        "traffic": traffic and (traffic.on(network.nodes).tolist(), traffic.unit)
    }


def full_network() -> Network:
    """One of everything. The files in samples/ hold it, so it must never change."""
    return Network(
        (
            Link("Zürich", "=1+1", reliability=0.999, capacity=10, reverse_capacity=2.5),
            Link("=1+1", "Zürich", capacity=40, weight=0.1, reverse_weight=7, groups=("duct",)),
            Link("007", "Zürich", length_km=1.234, mttf=8760, mttr=12, groups=("a;b", "duct")),
            Link("007", "Washington, DC", reliability=0, length_km=0),
        ),
        node_data=(
            Node("Zürich", position=(8.54, 47.37), reliability=0.99, groups=("site",)),
            Node("Washington, DC", position=(-77.04, 38.9), mttf=1e5, mttr=4),
            Node("alone"),
            Node("=1+1"),
            Node("007"),
        ),
        groups=(Group("site", reliability=0.9999), Group("duct", mttf=5000, mttr=48)),
        traffic=Traffic.from_demands([("007", "=1+1", 1.5), ("Zürich", "007", 300)], unit="Mbps"),
        duplex=True,
        geographic=True,
        capacity_unit="Gbps",
    )
