"""`failures`: each failure in turn, worst first."""

from collections.abc import Iterable
from contextlib import nullcontext
from typing import Any, Unpack

import numpy as np

from netavail.measures.failures.result import Failures
from netavail.measures.failures.scan import Scan
from netavail.measures.failures.worst import MOST_PAIRS, TRACE_TYPES, Worst
from netavail.measures.parallels import spared_parallels
from netavail.measures.picked import Picks, picked_rows
from netavail.model.notes import assume, warn
from netavail.model.scenario import Scenario, check_scenario
from netavail.results.result import provenance
from netavail.results.rows import row_writer
from netavail.runtime.files import AnyPath
from netavail.runtime.runner import Execution, open_runner
from netavail.service.baseline import baseline_of
from netavail.service.losses import settling_notes, why_not_followed
from netavail.states.contingencies import Kinds, contingencies

_NANOSECONDS_A_BATCH = 2 * 10**7
_LEAST_LARGE_BATCH = 128
_CELLS_A_BATCH = 1 << 19


def failures(
    scenario: Scenario,
    *,
    kinds: Kinds = None,
    depth: int = 1,
    fail: Iterable[Any] | str = (),
    demand: Picks = None,
    trace: AnyPath | None = None,
    **execution: Unpack[Execution],
) -> Failures:
    """Try every failure, and say what each loses, drops and makes late.

    Chances play no part: every component of the kinds asked for is tried.

    Parameters
    ----------
    scenario : Scenario
    kinds : str or list of str, optional
        Any of "links", "bundles", "nodes", "groups" and "sites". By default all but sites.
    depth : {0, 1, 2}
        How many fail at once. At 2 every pair is tried, and the worst 20,000 are listed.
    fail : str or list of str
        What is down already, such as a circuit under maintenance. Risks that it adds are marked.
    demand : str, pair or list of those, optional
        List only these demands, each as "A,B" or ("A", "B").
    trace : path, optional
        A CSV or Parquet file with a row for every failure, however many there are.
    **execution
        `workers`, `scheduler` and `progress`, which change no figure.

    Returns
    -------
    Failures

    Examples
    --------
    >>> ring = netavail.Scenario(netavail.read_network("cycle:4"), routing="ecmp", capacity=10)
    >>> netavail.failures(ring, kinds="links").max_utilisation
    0.8
    """
    check_scenario(scenario)
    scenario = scenario.with_failed(fail)
    base, tried = baseline_of(scenario), contingencies(scenario, kinds, depth)
    judge, ends = base.judge, scenario.demand.ends
    picked = picked_rows(demand, judge.demands, ends) if demand else []
    count = int(np.count_nonzero(base.traffic))
    scan = Scan(
        judge,
        tried,
        tuple(scenario.network.sites.values()) if scenario.has_site_demands else (),
        follows_demands=bool(picked) or not why_not_followed(judge),
        usual=baseline_of(scenario.replace(failed=())).judge if scenario.failed else None,
    )
    cells = judge.links + count * scan.follows_demands
    affordable = _NANOSECONDS_A_BATCH // judge.effort
    if not scan.follows_demands and judge.has_paths:  # a large network: batches share most routes
        affordable = max(affordable, _LEAST_LARGE_BATCH)
    batch = max(1, min(affordable, _CELLS_A_BATCH // cells))
    with (
        open_runner(None, 0, **execution) as runner,
        row_writer(trace, TRACE_TYPES) if trace else nullcontext() as write,
    ):
        worst = Worst(scenario, tried, write)
        sample = runner.without_checkpoint().sample(
            scan,
            trials=len(tried),
            batch=batch,
            label="failures",
            rows=worst.add,
            in_process=len(tried) <= batch,
        )
    notes = base.notes | tried.notes | settling_notes(worst.unsettled) | spared_parallels(scenario)
    initial, *listed = worst.listed()
    if len(listed) < sample.trials - 1:
        notes |= assume(pairs=f"the worst {MOST_PAIRS:,} are listed; `trace` holds them all")
    if sample.stopped == "interrupted":
        notes |= warn(f"Interrupted after {sample.trials - 1:,} of {len(tried) - 1:,} failures.")
    demands, said = worst.demands(picked)
    return Failures(
        method="exact",
        interrupted=sample.stopped == "interrupted",
        failed=tuple(scenario.components.labels[c] for c in scenario.failed_components),
        depth=tried.depth,
        unit=base.unit,
        tried=sample.trials - 1,
        harmful=worst.harmful,
        overloading=worst.overloading,
        new_risks=worst.new_risks,
        max_utilisation=worst.utilisation,
        lost_traffic=worst.lost,
        dropped_traffic=worst.dropped,
        late_demands=worst.late,
        initial=initial,
        failures=tuple(listed),
        links=worst.links(),
        demands=demands,
        **provenance(scenario, notes | said),
    )
