"""Writing a network, with what the options add to it."""

from dataclasses import replace

from netavail.formats.write import network_files
from netavail.model.components import KINDS
from netavail.model.elements import ATTRIBUTES
from netavail.model.errors import InputError
from netavail.model.explicit import NetworkValues, write_in
from netavail.model.network import Network
from netavail.model.scenario import Scenario
from netavail.model.traffic import Traffic
from netavail.runtime.files import AnyPath, check_writable, write_whole


def write_network(network: Network, path: AnyPath, *, format: str | None = None) -> None:
    """Write a network and its traffic, so that reading the file back gives the same results.

    The file is written whole or not at all, and never replaces one that the network was read from.

    Parameters
    ----------
    network : Network
        What to write.
    path : path or str
        Its extension chooses the format: .csv or .tsv for the native table, .graphml or .json.
    format : {"table", "graphml", "json"}, optional
        Overrules the extension.

    Returns
    -------
    None

    Examples
    --------
    >>> netavail.write_network(netavail.read_network("cycle:4"), "ring.graphml")
    >>> netavail.read_network("ring.graphml")
    <Network ring.graphml: 4 nodes, 4 links>
    """
    files = network_files(network, path, format)
    read = [*network.inputs, *(network.traffic.inputs if network.traffic else ())]
    for target in files:
        check_writable(target, read)
    for target, content in files.items():
        write_whole(target, content)


def as_network(scenario: Scenario) -> Network:
    """The network with the scenario's options written in. No default is."""
    failures = {name: _given(scenario, name) for name in ("reliability", "mttf", "mttr")}
    if scenario.reliability_powers is not None or scenario.steady_state:
        settled = [*scenario.components.span["link"], *scenario.components.bundles]
        settled += scenario.chances.failing.tolist()
        failures["reliability"] |= {each: float(scenario.chances.up[each]) for each in settled}
    values = NetworkValues(
        failures=failures,
        capacity=scenario.capacities.values,
        capacity_unit=scenario.capacities.unit,
        traffic=_changed_traffic(scenario),
        duplex=scenario.duplex,
    )
    network = write_in(scenario, values).network
    if isinstance(scenario.tunnels, tuple):
        network = replace(network, tunnels=scenario.tunnels)
    elif scenario.tunnels:
        raise InputError(
            f"`tunnels` is {scenario.tunnels}, which is worked out for each run, so a network's "
            "file cannot hold it. Give it with the command that routes, or in a scenario file."
        )
    return replace(network, classes=scenario.classes) if scenario.classes else network


def _given(scenario: Scenario, name: str) -> dict[int, float | None]:
    """An attribute of every component: the option's value, or else the file's."""
    components, settings = scenario.components, scenario.by_kind(name)
    read = ATTRIBUTES[name].read
    found: dict[int, float | None] = dict.fromkeys(range(len(components)))
    for kind in KINDS:
        found |= components.values(name, kind, settings[kind], read)
    return found


def _changed_traffic(scenario: Scenario) -> Traffic | None:
    is_changed = scenario.mirror or scenario.traffic_unit or scenario.traffic_scale != 1
    is_divided = any(map(scenario.is_given, ("by_site", "classes", "max_latency", "matrix_order")))
    if scenario.traffic is None and not is_changed and not is_divided:
        return None
    demand = scenario.demand
    return demand.as_traffic(notes=demand.notes, inputs=demand.inputs)
