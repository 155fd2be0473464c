"""Real processes that are killed, interrupted, or denied a disk."""

import json
import os
import shutil
import signal
import sys
import time
from pathlib import Path

import pytest

import netavail
from tests.commands import cli_json, finish, refusal, start

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")

SAVE_OFTEN = "import netavail.runtime.checkpoint as c; c.SAVE_SECONDS = 0.02"


def file_size_limit(size):
    return f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))"


def test_a_killed_run_resumes_to_the_same_result(folder):
    line = "simulate sndlib/geant --precision 0.3% --workers 1"
    cli_json("simulate sndlib/geant --trials 1")  # so that the process has nothing to compile
    process = start(f"{line} --checkpoint c.json", SAVE_OFTEN)
    while not (folder / "c.json").exists():
        assert process.poll() is None
        time.sleep(0.01)
    process.kill()
    assert finish(process)[0] == -signal.SIGKILL
    saved = json.loads((folder / "c.json").read_text())["run"]
    resumed = cli_json(f"{line} --checkpoint c.json")
    assert 0 < saved["stages"]["0"]["done"] < resumed["trials"]
    assert resumed == cli_json(f"{line} --seed {saved['seed']}")


def test_ctrl_c_reports_the_trials_that_finished(folder):
    ready = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    process = start("simulate petersen --trials 1e12 --seed 1 --per-trial p.csv --json", ready)
    assert any(line.startswith("trials:") for line in process.stderr)
    process.send_signal(signal.SIGINT)
    code, out, err = finish(process)
    result = json.loads(out)
    assert (code, result["interrupted"]) == (130, True)
    assert "Traceback" not in err
    assert len((folder / "p.csv").read_text().splitlines()) == result["trials"] + 1


def test_a_full_disk_is_found_before_the_run(folder):
    code, out, err = finish(
        start("simulate petersen --trials 1e12 --output r.json", file_size_limit(0))
    )
    assert (code, out) == (2, "")
    assert err.startswith("Error: Cannot write r.json")
    assert not list(folder.iterdir())


@pytest.mark.parametrize("name", ["t.csv", "t.parquet"])
def test_a_disk_that_fills_during_the_run_leaves_no_part_of_a_file(folder, name):
    cli_json("simulate petersen --trials 1")
    code, _, err = finish(
        start(f"simulate petersen --trials 1e12 --trace {name}", file_size_limit(50_000))
    )
    assert code == 2
    assert err.splitlines()[-1].startswith(f"Error: Cannot write {name}")
    assert not list(folder.iterdir())


def test_an_unwritable_path_is_found_before_the_run(folder):
    (folder / "file").touch()
    (folder / "folder.json").mkdir()
    for flags in ("--output file/r.json", "--output folder.json", "--checkpoint file/c.json"):
        assert "Cannot write" in refusal(f"simulate petersen --trials 1e12 {flags}")


QUICK_TO_COMPILE = "reliability cycle:4 --reliability 0.5 --method enumeration --json"


def test_an_install_with_nowhere_to_cache_still_runs(folder):
    # Permissions do not stop root, so a file stands where each cache folder would go.
    package = folder / "site" / "netavail"
    shutil.copytree(Path(netavail.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    for init in package.rglob("__init__.py"):
        (init.parent / "__pycache__").touch()
    nowhere = str(package / "__pycache__" / "home")
    environment = {name: v for name, v in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= {"PYTHONPATH": str(package.parent), "HOME": nowhere, "XDG_CACHE_HOME": nowhere}
    code, out, err = finish(start(QUICK_TO_COMPILE, env=environment))
    assert (code, json.loads(out)["reliability"]["value"]) == (0, 5 / 16)
    assert "No cache folder is writable" in err


def test_two_first_runs_compile_at_once_and_a_damaged_cache_is_rebuilt(folder):
    def run():
        return start(QUICK_TO_COMPILE, env=os.environ | {"NUMBA_CACHE_DIR": str(folder)})

    first, second = map(finish, [run(), run()])
    assert first[:2] == second[:2] == (0, first[1])
    assert "Compiling" in first[2] + second[2]
    assert finish(run()) == (0, first[1], "")
    (index,) = folder.rglob("*_check_words*.nbi")
    index.write_bytes(b"damaged")
    assert finish(run())[:2] == (0, first[1])
    assert index.read_bytes() != b"damaged"
