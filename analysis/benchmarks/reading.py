"""Reading is linear in time and memory: networks the size of the Zoo's Kdl, and 10 and 40 times it.

Run: python analysis/benchmarks/reading.py
"""

import random
import tempfile
import tracemalloc
from pathlib import Path

import networkx as nx
from harness import best_seconds, heading, row

from netavail.formats.read import read_network
from netavail.formats.write import network_files
from netavail.model.elements import Link, Node
from netavail.model.network import Network

KDL_NODES, KDL_LINKS = 754, 899
SCALES = (1, 10, 40)
MOST_GROWTH = 2  # cost per link at a larger scale, over that at Kdl's own


def like_kdl(scale: int) -> Network:
    """A sparse network on a map: a random tree, and some more links."""
    rng = random.Random(scale)
    size = KDL_NODES * scale
    places = [
        (round(rng.uniform(-100, -75), 5), round(rng.uniform(28, 46), 5)) for _ in range(size)
    ]
    pairs = [(rng.randrange(node), node) for node in range(1, size)]
    pairs += [sorted(rng.sample(range(size), 2)) for _ in range(KDL_LINKS * scale - len(pairs))]
    return Network(
        tuple(Link(str(u), str(v), capacity=1e10) for u, v in pairs),
        node_data=tuple(Node(str(i), position=place) for i, place in enumerate(places)),
        geographic=True,
    )


def zoo_gml(network: Network) -> str:
    """As the Zoo writes it, with a quarter of the labels repeated."""
    nodes = (
        f'  node [\n    id {node.name}\n    label "{f"Town {i}" if i % 4 else "None"}"\n'
        f'    Country "United States"\n    Longitude {node.position[0]}\n    Internal 1\n'
        f"    Latitude {node.position[1]}\n  ]\n"
        for i, node in enumerate(network.node_data)
    )
    edges = (
        f'  edge [\n    source {link.source}\n    target {link.target}\n    LinkLabel "Fibre"\n'
        f"    LinkSpeedRaw {link.capacity}\n  ]\n"
        for link in network.links
    )
    return f"graph [\n{''.join(nodes)}{''.join(edges)}]\n"


def dot(network: Network) -> str:
    edges = (f'{k.source} -- {k.target} [capacity="10Gbps"];\n' for k in network.links)
    return f"graph g {{\n{''.join(edges)}}}\n"


def edge_lines(network: Network) -> str:
    return "".join(f"{int(k.source) + 1} {int(k.target) + 1}\n" for k in network.links)


def tgf(network: Network) -> str:
    nodes = (f"{position} Town {position}\n" for position in range(1, len(network.nodes) + 1))
    return f"{''.join(nodes)}#\n{edge_lines(network)}"


WRITERS = {
    ".gml": zoo_gml,
    ".dot": dot,
    ".gexf": lambda network: "\n".join(nx.generate_gexf(nx.MultiGraph(network.ends.tolist()))),
    ".net": lambda network: f"*Vertices {len(network.nodes)}\n*Edges\n{edge_lines(network)}",
    ".tgf": tgf,
    ".txt": lambda network: f"{len(network.nodes)} {len(network.links)}\n{edge_lines(network)}",
}


def measure(network: Network, path: Path) -> tuple[float, float]:
    """Seconds to read the network from a file, and the peak of the megabytes that takes."""
    if path.suffix in WRITERS:
        path.write_text(WRITERS[path.suffix](network))
    else:
        path.write_bytes(network_files(network, path)[path])
    seconds = best_seconds(lambda: read_network(path))
    tracemalloc.start()
    assert len(read_network(path).links) == len(network.links)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def main() -> None:
    heading("Reading")
    networks = {scale: like_kdl(scale) for scale in SCALES}
    with tempfile.TemporaryDirectory() as folder:
        for extension in ("gml", "graphml", "json", "csv", "dot", "gexf", "net", "tgf", "txt"):
            path = Path(folder, f"network.{extension}")
            costs = {scale: measure(network, path) for scale, network in networks.items()}
            for scale, (seconds, megabytes) in costs.items():
                case, cost = f"{extension}, {scale} × Kdl", f"{seconds:.2f} s, {megabytes:.0f} MB"
                if scale == 1:
                    row(case, cost)
                    continue
                time, memory = seconds / costs[1][0] / scale, megabytes / costs[1][1] / scale
                row(
                    case,
                    f"{cost}; per link {time:.2f}× and {memory:.2f}×",
                    f"per link under {MOST_GROWTH}×",
                    max(time, memory) < MOST_GROWTH,
                )


if __name__ == "__main__":
    main()
