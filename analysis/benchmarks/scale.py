"""Time and memory at the usual size and at ten times it, each in a process of its own."""

from harness import heading, in_fresh_process, row

PROGRAM = """
import time, harness, networkx as nx, numpy as np, netavail as na

def mesh(nodes, **options):
    graph = nx.connected_watts_strogatz_graph(nodes, 4, 0.1, seed=1)
    return na.Scenario(na.read_network(graph), routing="ecmp", **options)

def demands(count):
    matrix = np.zeros(200 * 200)
    matrix[np.random.default_rng(1).choice(len(matrix), count, replace=False)] = 1
    return matrix.reshape(200, 200)

def states(scenario, count):
    return np.random.default_rng(1).random((count, len(scenario.network.links))) < 0.002

def petersen(**options):
    return na.Scenario(na.read_network("petersen"), **options)

def work(size):
    run = dict(seed=1, workers=1)
    {statement}

work({small})
started = time.perf_counter()
work({size})
print(time.perf_counter() - started, harness.peak_megabytes())
"""
# What grows, its usual size, a size to warm up on, by how much the job itself grows, and the job.
CASES = [
    ("nodes: 100 states", 200, 40, 100, "s = mesh(size); na.evaluate(s, states(s, 100))"),
    ("nodes: 9 trials", 200, 40, 100, "na.simulate(mesh(size, reliability=.99), trials=9, **run)"),
    (
        "nodes: availability, 1,000 likeliest states and 200 more", 200, 40, 100,
        "na.availability(mesh(size, mttf='100y'), method='bounded', states=1000, trials=200, "
        "per_demand=False, **run)",
    ),
    (
        "demands: availability of each, 200 nodes", 3000, 100, 10,
        "na.availability(mesh(200, traffic=demands(size), mttf='10y'), method='bounded', "
        "states=1000, trials=1000, **run)",
    ),
    ("trials: petersen", 10**6, 10, 10, "na.simulate(petersen(), trials=size, **run)"),
    (
        "trials: petersen, traced", 10**5, 10, 10,
        "import tempfile; d = tempfile.TemporaryDirectory(); "
        "na.simulate(petersen(), trials=size, trace=d.name + '/t.parquet', **run)",
    ),
    (
        "horizon: years of petersen with repair, 100 trials", 100, 1, 10,
        "na.availability(petersen(mttf=1000), horizon=size * 8760, trials=100, **run)",
    ),
]  # fmt: skip


def main():
    heading("Ten times the size")
    for name, usual, small, growth, statement in CASES:
        found = [
            in_fresh_process(PROGRAM.format(statement=statement, small=small, size=size)).split()
            for size in (usual, 10 * usual)
        ]
        (time, memory), (later, more) = ([float(word) for word in words] for words in found)
        measured = (
            f"{time:.2f} to {later:.2f} s ({later / time:.0f}×); {memory:.0f} to {more:.0f} MB"
        )
        case = f"{usual:,} to {10 * usual:,} {name}"
        row(case, measured, f"about {growth}×", later / time <= 2 * growth)


if __name__ == "__main__":
    main()
