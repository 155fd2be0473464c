"""A local Dask cluster of one and of two workers, beside one thread, on a run of a minute."""

import os
import signal
import threading
import time
from functools import partial

from distributed import Client, LocalCluster
from harness import heading, row

import netavail


def timed(work):
    started = time.perf_counter()
    return work().to_dict(), time.perf_counter() - started


def local_cluster(workers):
    quiet = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    return LocalCluster(n_workers=workers, threads_per_worker=1, **quiet)


def main():
    heading("Clusters")
    network = netavail.read_network("sndlib/germany50")
    scenario = netavail.Scenario(network, reliability=0.999, routing="ecmp")
    run = partial(netavail.simulate, scenario, seed=1)
    run(trials=10)
    trials = int(round(70 * 10_000 / timed(partial(run, trials=10_000, workers=1))[1], -3))
    expected, alone = timed(partial(run, trials=trials, workers=1))
    row(f"One thread, {trials:,} trials of germany50", f"{alone:.1f} s")
    seconds = {}
    for workers in (1, 2):
        with local_cluster(workers) as cluster, Client(cluster) as client:
            run(trials=4000, scheduler=client)  # the workers load their kernels
            figures, seconds[workers] = timed(partial(run, trials=trials, scheduler=client))
            is_same = figures == expected
            row(f"Dask, {workers} × 1 thread", f"{seconds[workers]:.1f} s", "same JSON", is_same)
            if workers == 2:
                address, process = next(iter(client.run(os.getpid).items()))
                threading.Timer(10, os.kill, (process, signal.SIGKILL)).start()
                figures, taken = timed(partial(run, trials=trials, scheduler=client))
                is_same = figures == expected and address not in client.nthreads()
                row("The same, one killed at 10 s", f"{taken:.1f} s", "same JSON", is_same)
    gain = seconds[1] / seconds[2]
    row("Two workers against one", f"{gain:.2f}×", "1.6×", gain >= 1.6)


if __name__ == "__main__":
    main()
