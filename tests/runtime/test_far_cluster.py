"""Clusters that are far away, late or empty. All are on loopback, and in this process."""

import asyncio
import logging
import socket
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress

import dask
import numpy as np
import pytest
from distributed import Client, LocalCluster

from netavail import InputError
from netavail.runtime import cluster
from netavail.runtime.runner import open_runner
from tests.commands import refusal

HOST = "127.0.0.1"
PATIENCE = 60  # seconds, after which a hung run fails its test


def local_cluster(workers, **options):
    quiet = {"dashboard_address": None, "silence_logs": 50}
    place = {"host": HOST, "protocol": "tcp://", "processes": False}
    return LocalCluster(n_workers=workers, threads_per_worker=1, **place, **quiet, **options)


def job(first, count):
    return {"sum": np.arange(first, first + count).sum(keepdims=True)}


def total(scheduler, job=job):
    """0 + 1 + … + 99, in four batches."""
    with open_runner("total", 1, scheduler=scheduler) as runner:
        return runner.sample(job, trials=100, batch=25, label="adding").tally["sum"][0]


@contextmanager
def started(scheduler):
    """`total`, on a thread that cannot hold the test up."""
    pool = ThreadPoolExecutor(1)
    yield pool.submit(total, scheduler)
    pool.shutdown(wait=False)


@contextmanager
def unanswered():
    """A socket that is bound, so that nothing else is there, but not listening; and its address."""
    with socket.socket() as ours:
        ours.bind((HOST, 0))
        yield ours, f"tcp://{HOST}:{ours.getsockname()[1]}"


@contextmanager
def relay(listener, port, delay):
    """Join the listener's callers to `port`, holding all bytes back `delay` seconds each way."""
    done = threading.Event()

    async def pump(reader, writer):
        with suppress(OSError):
            while data := await reader.read(1 << 20):
                await asyncio.sleep(delay)
                writer.write(data)
        writer.close()

    async def join(near_reader, near_writer):
        with suppress(asyncio.CancelledError):
            far_reader, far_writer = await asyncio.open_connection(HOST, port)
            await asyncio.gather(pump(near_reader, far_writer), pump(far_reader, near_writer))

    async def serve():
        server = await asyncio.start_server(join, sock=listener)
        await asyncio.to_thread(done.wait, PATIENCE)
        server.close()

    thread = threading.Thread(target=lambda: asyncio.run(serve()))
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


@contextmanager
def notice(words):
    """An event that is set when netavail says these words."""
    said, logger = threading.Event(), logging.getLogger("netavail")

    class Listener(logging.Handler):
        def emit(self, record):
            if words in record.getMessage():
                said.set()

    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(listener := Listener())
    try:
        yield said
    finally:
        logger.removeHandler(listener)
        logger.setLevel(level)


def test_a_run_ends_on_a_scheduler_that_starts_late_and_is_120_ms_away(monkeypatch):
    monkeypatch.setattr(cluster, "_QUIET_SECONDS", 0.1)
    with (
        local_cluster(1) as near,
        unanswered() as (listener, address),
        notice(f"Waiting up to 30 s for the Dask scheduler at {address}") as said,
        started(address) as run,
    ):
        assert said.wait(PATIENCE)
        with relay(listener, near.scheduler.port, delay=0.06):
            assert run.result(PATIENCE) == 4950


def test_only_a_client_that_was_passed_waits_for_workers_without_limit(monkeypatch):
    monkeypatch.setattr(cluster, "WORKERLESS_SECONDS", 0)
    monkeypatch.setattr(cluster, "_CHECK_SECONDS", 0.01)
    with local_cluster(0) as empty, Client(empty, set_as_default=False) as client:
        with pytest.raises(InputError, match="has had no worker"):
            total(empty.scheduler_address)
        with notice("Waiting for workers") as said, started(client) as run:
            assert said.wait(PATIENCE)
            empty.adapt(minimum=0, maximum=1, interval="200ms")
            assert run.result(PATIENCE) == 4950


def test_a_job_travels_if_it_can_and_is_refused_if_not():
    lock = threading.Lock()
    with local_cluster(1) as near:
        assert total(near.scheduler_address, lambda *batch: job(*batch)) == 4950
        with pytest.raises(InputError, match=r"cannot be sent .*lock"):
            total(near.scheduler_address, lambda *batch: lock and job(*batch))
    with ProcessPoolExecutor(1) as pool, pytest.raises(InputError, match=r"sent .*lambda"):
        total(pool, lambda *batch: job(*batch))


def test_an_unreachable_scheduler_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with unanswered() as (_, address):
        assert "No Dask scheduler answers" in refusal(f"simulate petersen --scheduler {address}")


@pytest.mark.parametrize(("file", "fault"), [(None, "none are set"), ("ca.pem", "cannot be read")])
def test_tls_without_certificates_is_refused(folder, file, fault):
    files = {"distributed.comm.tls.ca-file": file, "distributed.comm.tls.client.cert": file}
    with unanswered() as (_, address), dask.config.set(files):
        message = refusal(f"simulate petersen --scheduler {address.replace('tcp', 'tls')}")
    assert "needs TLS certificates" in message
    assert fault in message
