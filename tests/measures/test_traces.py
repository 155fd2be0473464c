import pandas as pd
import pytest

from netavail import InputError, availability, evaluate, replay, simulate
from tests.cases import scenario

READ = {"csv": pd.read_csv, "parquet": pd.read_parquet}


@pytest.mark.parametrize("kind", READ)
def test_a_trace_adds_up_to_the_result(folder, kind):
    case = scenario("petersen", traffic=5)
    result = simulate(case, trials=5000, seed=1, trace=f"t.{kind}", per_trial=f"p.{kind}")
    trace, trials = READ[kind](f"t.{kind}"), READ[kind](f"p.{kind}")
    assert result.mean_time == simulate(case, trials=5000, seed=1).mean_time
    assert trials["time"].mean() == pytest.approx(result.mean_time.value)
    assert trace.groupby("trial")["steps"].sum().tolist() == trials["time"].tolist()
    assert trace.groupby("trial")["verdict"].last().tolist() == trials["cause"].tolist()


def test_any_trial_replays_alone_and_agrees_with_evaluate(folder):
    case = scenario("petersen", traffic=5)
    simulate(case, trials=3000, seed=5, trace="t.csv")
    rows = pd.read_csv("t.csv").query("trial == 2718")
    alone = replay(case, seed=5, trial=2718)
    assert [state.step for state in alone.states] == rows["step"].tolist()
    down = []
    for state in alone.states:
        down += state.failed
        judged = evaluate(case, fail=down)
        assert (judged.verdict, judged.delay) == (state.verdict, state.delay)


@pytest.mark.parametrize("horizon", [None, 3])
def test_a_row_for_every_step(folder, horizon):
    options = {"trials": 100, "seed": 1, "horizon": horizon, "every_step": True}
    simulate(scenario("cycle:5"), trace="t.csv", per_trial="p.csv", **options)
    trace = pd.read_csv("t.csv")
    for trial, time, cause in pd.read_csv("p.csv").itertuples(index=False):
        rows = trace[trace["trial"] == trial]
        assert rows["step"].tolist() == list(range(time + 1 + (cause != "censored")))
        assert rows["steps"].sum() == time


@pytest.mark.parametrize(
    ("measure", "options"), [(simulate, {}), (availability, {"horizon": "30d"}), (availability, {})]
)
def test_both_engines_write_the_same_trace(folder, measure, options):
    case = scenario("wheel:5", mttf=2000, mttr=300, node_mttf=9000, node_reliability=0.99)
    for engine in ("simpy", "compiled"):
        measure(case, engine=engine, trials=20, seed=2, trace=f"{engine}.csv", **options)
    assert (folder / "simpy.csv").read_text() == (folder / "compiled.csv").read_text()
    assert len(pd.read_csv("simpy.csv")) > 40


def test_a_trace_with_repair_adds_up_to_the_downtime(folder):
    case = scenario("cycle:5", mttf=50, mttr=5)
    result = availability(case, trials=12, seed=1, trace="t.parquet")
    trace = pd.read_parquet("t.parquet")
    assert trace["hours"].sum() == pytest.approx(12 * 8760)
    down = trace.loc[trace["verdict"] != "ok", "hours"].sum()
    assert down / (12 * 8760) == pytest.approx(result.unavailability.value)
    assert len(trace) == result.events + 12


def test_a_failed_run_leaves_the_old_trace(folder):
    def fail(*_):
        raise RuntimeError

    (folder / "t.csv").write_text("old")
    with pytest.raises(RuntimeError):
        simulate(scenario("petersen"), trace="t.csv", progress=fail)
    assert [(file.name, file.read_text()) for file in folder.iterdir()] == [("t.csv", "old")]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trace": "t.txt"}, r"\.csv or \.parquet"),
        ({"trace": "missing/t.csv"}, "folder does not exist"),
        ({"trace": "t.csv", "method": "exact"}, "no trace"),
        ({"trace": "t.csv", "checkpoint": "c.json"}, "cannot be resumed"),
        ({"every_step": True}, "needs `trace`"),
    ],
)
def test_a_trace_that_cannot_be_had_is_refused(folder, options, message):
    with pytest.raises(InputError, match=message):
        simulate(scenario("cycle:4"), **options)
    assert not list(folder.iterdir())
