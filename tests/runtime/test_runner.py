import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import netavail
from netavail import InputError
from netavail.runtime.runner import open_runner
from tests.cases import scenario

RUNS = {
    "simulate": lambda **how: netavail.simulate(scenario("petersen"), precision="0.4%", **how),
    "availability": lambda **how: netavail.availability(
        scenario("cycle:5", mttf=900), method="monte-carlo", trials=9000, **how
    ),
    "sweep": lambda **how: netavail.sweep(
        scenario("cycle:5"), "reliability", [0.8, 0.9], trials=20_000, **how
    ),
    "advise": lambda **how: netavail.advise(scenario("cycle:4"), **how),
}


def stop_at(call):
    calls = iter(range(10**6))

    def progress(*_):
        if next(calls) == call:
            raise OSError("the power fails")

    return progress


@pytest.mark.parametrize("name", RUNS)
def test_a_run_that_keeps_breaking_ends_as_an_unbroken_one(folder, name):
    breaks = 0
    while True:
        try:
            resumed = RUNS[name](seed=5, checkpoint="c.json", progress=stop_at(1 + breaks))
            break
        except OSError:
            breaks += 1
    assert breaks >= 2
    assert resumed.to_dict() == RUNS[name](seed=5, workers=1).to_dict()


def test_a_checkpoint_of_another_run_or_a_damaged_one_is_left_untouched(folder):
    def run(name="cycle:4", **options):
        return netavail.simulate(
            scenario(name), **{"trials": 100, "checkpoint": "c.json"} | options
        )

    run(seed=1)
    file = folder / "c.json"
    whole = file.read_text()
    altered = json.loads(whole)
    altered["run"]["stages"]["0"]["done"] = 99
    for content, options, message in [
        (whole, {"name": "cycle:5"}, "another scenario"),
        (whole, {"trials": 200}, "other options"),
        (whole, {"seed": 2}, "with seed 1"),
        (whole[:-40], {}, "damaged"),
        (json.dumps(altered), {}, "damaged"),
        ("source,target\n", {}, "not a checkpoint"),
        (whole.replace('checkpoint": 1', 'checkpoint": 2'), {}, "newer"),
    ]:
        file.write_text(content)
        with pytest.raises(InputError, match=message):
            run(**options)
        assert file.read_text() == content


def test_your_own_executor_is_used_and_left_open():
    with ThreadPoolExecutor(3) as executor:
        assert RUNS["simulate"](seed=1, scheduler=executor) == RUNS["simulate"](seed=1)
        assert executor._threads
        assert executor.submit(int).result() == 0


def test_the_work_in_flight_is_bounded():
    started = []

    def job(first, count):
        started.append(first)
        return {"count": np.array([count])}

    with open_runner(None, 0, workers=2) as runner:
        sample = runner.sample(job, trials=10**12, batch=1, label="", until=lambda _, n: n == 5)
    assert (sample.trials, sample.tally["count"][0], sample.stopped) == (5, 5, "precision")
    assert len(started) < 100


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(InputError, match="Did you mean 'workers'"):
        RUNS["simulate"](wokers=2)


@pytest.mark.parametrize(
    ("measure", "options"),
    [
        (netavail.reliability, {"method": "monte-carlo", "trials": 100}),
        (
            netavail.performance_index,
            {"method": "monte-carlo", "source": 0, "target": 2, "trials": 99},
        ),
        (netavail.convergence, {"trials": 100, "repeats": 2}),
        (netavail.status_errors, {"flips": 2, "repeats": 10}),
        (netavail.random_links, {"trials": 100, "repeats": 2}),
    ],
)
def test_static_measures_know_their_own_checkpoints(folder, measure, options):
    first, again = (measure(scenario("cycle:4"), checkpoint="c.json", **options) for _ in range(2))
    assert first == again
    with pytest.raises(InputError, match="another scenario"):
        measure(scenario("cycle:4", reliability={"0-1": 0.5}), checkpoint="c.json", **options)
