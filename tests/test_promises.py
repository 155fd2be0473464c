"""What was public stays public, and what was stored still opens."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import netavail
from netavail.measures.registry import MEASURES
from tests.cases import scenario
from tests.interface import PINNED, interface, lost

SAMPLES = Path(__file__).parent / "samples"
STORED_RESULTS = sorted(file.name for file in SAMPLES.glob("result-*.json"))
READ = {".csv": pd.read_csv, ".parquet": pd.read_parquet}


def is_within(old, new):
    """Whether `new` has all that `old` has. It may have more keys."""
    if isinstance(old, dict):
        return all(key in new and is_within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_within, old, new))
    return old == new


def test_nothing_public_is_gone():
    assert lost(json.loads(PINNED.read_text()), interface()) == []


def test_all_that_is_public_is_pinned():
    assert lost(interface(), json.loads(PINNED.read_text())) == [], "run python -m tests.interface"


@pytest.mark.parametrize("name", STORED_RESULTS)
def test_a_stored_result_opens_whole(name):
    result = netavail.load_result(SAMPLES / name)
    assert is_within(json.loads((SAMPLES / name).read_text(encoding="utf-8")), result.to_dict())
    for _, section in result.sections():
        assert " ".join(str(section).split()).startswith(section.summary())
        assert "<table>" in section._repr_html_()
        assert len(section.to_frame())


def test_the_stored_results_cover_every_measure():
    results = [netavail.load_result(SAMPLES / name) for name in STORED_RESULTS]
    parts = [part for result in results for _, part in result.sections()]
    stored = {result.measure for result in results + parts}
    assert stored == set(MEASURES), "save one of a new measure as samples/result-NAME-1.json"


def test_a_stored_scenario_file_gives_its_stored_exact_figures(folder):
    stored = netavail.load_result(SAMPLES / "result-1.json")
    fresh = netavail.run(SAMPLES / "study-1.toml")
    assert [run.name for run in fresh.runs] == [run.name for run in stored.runs]
    for name in ("reliability", "availability", "performance-index", "evaluate"):
        assert fresh[name].score().estimate.value == pytest.approx(
            stored[name].score().estimate.value
        )


def test_a_stored_checkpoint_resumes(folder):
    shutil.copy(SAMPLES / "checkpoint-1.json", "c.json")
    seen = []
    options = {"trials": 40_000, "seed": 1}
    resumed = netavail.simulate(
        scenario("cycle:4"),
        checkpoint="c.json",
        progress=lambda _, done, __: seen.append(done),
        **options,
    )
    assert seen[0] > 16_384
    assert resumed == netavail.simulate(scenario("cycle:4"), **options)


@pytest.mark.parametrize("suffix", READ)
def test_stored_rows_open_and_new_ones_have_their_columns(folder, suffix):
    case, run = scenario("cycle:4", mttf=10), {"trials": 2, "seed": 1}
    netavail.simulate(case, trace=f"trace-1{suffix}", per_trial=f"trials-1{suffix}", **run)
    netavail.availability(case, horizon=12, trace=f"events-1{suffix}", **run)
    for name in (f"{stem}-1{suffix}" for stem in ("trace", "trials", "events")):
        stored = READ[suffix](SAMPLES / name)
        pd.testing.assert_frame_equal(READ[suffix](name)[list(stored.columns)], stored)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b", "not JSON"),
        ("[]", "no format_version"),
        ('{"format_version": 2, "version": "9"}', "netavail 9; upgrade"),
        ('{"format_version": 1, "measure": "simulate"}', "damaged"),
        ('{"format_version": 1, "measure": "simulate", "network": 5}', "damaged"),
    ],
)
def test_what_is_not_a_result_is_refused(folder, content, message):
    (folder / "r.json").write_text(content)
    with pytest.raises(netavail.InputError, match=message):
        netavail.load_result("r.json")
