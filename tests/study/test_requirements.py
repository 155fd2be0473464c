import json
from dataclasses import replace
from pathlib import Path

import pytest

import netavail
from netavail import Estimate, InputError
from netavail.study.figures import keys_of
from netavail.study.requirements import judge, read_limit
from tests.cases import ROOT
from tests.commands import cli, refusal

SAMPLES = ROOT / "tests" / "samples"
# Each link carries 6 of its 10, for the pairs at its ends and the pair across it.
RING = "evaluate cycle:3 --traffic 3Gbps --capacity 10Gbps"
SQUARE = "cycle:4 --reliability 0.9"  # up with the chance 0.9477


def stored(measure):
    return netavail.load_result(SAMPLES / "result-1.json")[measure]


def judged(text, result):
    return judge(read_limit(text, keys_of([type(result)]), result.measure), result)


@pytest.mark.parametrize(
    ("line", "text", "code", "said"),
    [
        (RING, "max_utilisation<=90%", 0, "Met: max_utilisation<=90%: it is 60%."),
        (RING, "max_utilisation <= 0.6", 0, "it is 0.6."),
        (RING, "max_utilisation>=60%", 0, "it is 60%."),
        (RING, "max_utilisation<=59.99999%", 1, "Not met: max_utilisation<=59.99999%: it is 60%."),
        (RING, "links[].load<=6000Mbps", 0, "it is 6000 Mbps at links[0-1] (3 of 3 rows met)."),
        (RING, "links.load<=5999Mbps", 1, "(3 of 3 rows not met)."),
        (RING, "links.load<=1pps", 1, "Undecided: links.load<=1pps: the traffic is not known in"),
        (f"{RING} --fail 0-1", "links.load<=5", 1, "(2 of 3 rows not met)."),
        (f"{RING} --fail 0-1", "links[0-1].load<=0", 0, "it is 0 at links[0-1]."),
        (f"{RING} --fail 0-1", "links[1].load<=0", 1, "it is 12 at"),
        (RING, "links[7-8].load<=9", 1, "Undecided: links[7-8].load<=9: links has no row 7-8."),
        (f"{RING} --packet-size 1000", "delay<=1us", 0, "it is 0.25 us."),
        (f"{RING} --fail 0-1", "delay<=1e9", 1, "Undecided: delay<=1e9: delay is null."),
        (f"reliability {SQUARE}", "reliability>=94.77%", 0, "it is 94.77%."),
        (f"reliability {SQUARE}", "reliability>=95%", 1, "Not met"),
        (f"compare {SQUARE} complete:4 --measure reliability", "reliability>=0.9", 0, "2 of 2"),
        (
            f"compare {SQUARE} complete:4 --measure reliability",
            "entries[].result.reliability>=95%",
            1,
            "it is 94.77% at entries[cycle:4] (1 of 2 rows not met).",
        ),
        (
            "compare cycle:4 complete:4 --measure reliability --sweep reliability=0.9,0.99",
            "reliability>=95%",
            1,
            "it is 94.77% at points[0].entries[cycle:4] (1 of 4 rows not met).",
        ),
        (
            "reliability cycle:4 --sweep reliability=0.9,0.99",
            "unreliability<=1%",
            1,
            "it is 5.23% at points[0] (1 of 2 rows not met).",
        ),
    ],
)
def test_a_command_says_how_it_stands(line, text, code, said):
    done = cli(f"{line} --require '{text}'")
    assert done.exit_code == code, done.stderr
    assert said in " ".join(done.stdout.split("\n\n")[-1].split())


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("downtime_hours_per_year<=3", "met"),
        ("downtime_hours_per_year<=179min", "undecided"),
        ("downtime_hours_per_year<=1", "undecided"),
        ("downtime_hours_per_year<=59min", "not_met"),
        ("downtime_hours_per_year>=1h", "met"),
        ("downtime_hours_per_year>=1.5", "undecided"),
        ("downtime_hours_per_year>=1d", "not_met"),
        ("downtime_hours_per_year.value<=2h", "met"),
        ("causes.overloaded<=25%", "undecided"),
        ("causes.disconnected<=1", "undecided"),
        ("demands[].availability>=0", "undecided"),
    ],
)
def test_an_estimate_passes_only_if_its_whole_interval_does(text, status):
    result = replace(
        stored("availability"),
        downtime_hours_per_year=Estimate(2, 0.5, 1, 3),
        causes={"overloaded": Estimate(0.2, 0.05, 0.1, 0.3)},
        demands=(),
    )
    assert judged(text, result).status == status


def test_a_mean_that_is_only_a_lower_bound_meets_no_upper_limit():
    result = replace(stored("simulate"), mean_time=Estimate(5, 0.5, 4, 6))
    for is_bound, status in ((False, "met"), (True, "undecided")):
        cut = replace(result, mean_time_is_lower_bound=is_bound)
        assert judged("mean_time<=7", cut).status == status
        assert judged("mean_time>=4", cut).status == "met"


def numbers_in(plain, path=()):
    if isinstance(plain, dict):
        for name, member in plain.items():
            is_nested_result = isinstance(member, dict) and "format_version" in member
            if name not in ("format_version", "seed", "interrupted") and not is_nested_result:
                yield from numbers_in(member, (*path, name))
    elif isinstance(plain, list):
        for member in plain:
            yield from numbers_in(member, path)
    elif isinstance(plain, int | float):
        yield ".".join(path), plain


def test_every_number_in_the_json_can_be_required():
    results = [netavail.load_result(file) for file in SAMPLES.glob("result-*.json")]
    # A batch of states comes from Python alone, and improved_options are no figures.
    parts = [p for r in results for _, p in r.sections() if not isinstance(p, netavail.Evaluations)]
    for part in parts:
        keys, largest = keys_of([type(part)]), {}
        for key, value in numbers_in(part.to_dict()):
            largest[key] = max(value, largest.get(key, value))
        for key, value in largest.items():
            if not key.startswith("improved_options"):
                limit = read_limit(f"{key}<=-1e300", keys, part.measure)
                assert judge(limit, part).figure.value >= value, key


@pytest.mark.parametrize(
    ("line", "text", "said"),
    [
        (RING, "max_utilization<=1", "t_max, max_utilisation, lost_traffic"),
        (RING, "max_utilization<=1", "Did you mean 'max_utilisation'?"),
        (RING, "links.lod<=1", "links[].load, links[].forward"),
        (RING, "links<=1", "links[].load, links[].forward"),
        (RING, "verdict<=1", "evaluate has no figure verdict"),
        (RING, "max_utilisation[0]<=1", "has no figure"),
        (RING, "max_utilisation.low<=1", "has no figure"),
        (RING, "max_utilisation<0.9", "write KEY<=VALUE or KEY>=VALUE"),
        (RING, "max_utilisation<=nan", "it must be a number"),
        (RING, "max_utilisation<=90", "write 90% or 0.9."),
        (RING, "max_utilisation<=16ms", "a number or a percentage"),
        (RING, "lost_traffic<=1%", "an amount of traffic"),
        (RING, "delay<=20ms", "Give --packet-size"),
        ("availability cycle:4", "availability>=99.99", "write 99.99% or 0.9999."),
        ("simulate cycle:4", "causes.overload<=1%", "causes.disconnected, causes.overloaded"),
        ("compare cycle:4 cycle:5 --preset backbone", "x>=1", "availability has no figure x"),
        ("compare cycle:4 cycle:5", "availability>=0.9", "simulate has no figure availability"),
    ],
)
def test_what_cannot_be_judged_is_refused_before_the_run(monkeypatch, line, text, said):
    monkeypatch.delattr("netavail.study.task.Task.perform")
    assert said in refusal(f"{line} --require '{text}'")


def test_outputs_are_whole_when_a_requirement_fails(folder):
    both = "--require 'lost_traffic<=0' --require 'max_utilisation<=50%'"
    done = cli(f"{RING} {both} --json --output r.json")
    printed, saved = json.loads(done.stdout), netavail.load_result("r.json")
    assert done.exit_code == 1
    assert printed == saved.to_dict()
    assert [each["status"] for each in printed["requirements"]] == ["met", "not_met"]
    lines = ["Met: lost_traffic<=0: it is 0.", "Not met: max_utilisation<=50%: it is 60%."]
    assert done.stderr.splitlines()[-2:] == lines
    assert cli(f"{RING} {both} --quiet").stdout.splitlines()[1:] == lines


STUDY = """
network = "cycle:3"
traffic = 3
capacity = 10
require = "max_utilisation<=90%"
[[run]]
command = "evaluate"
[[run]]
command = "reliability"
require = ["reliability>=99%"]
"""


def test_a_study_holds_each_run_to_the_requirements_that_it_has_figures_for(folder):
    Path("s.toml").write_text(STUDY)
    assert cli("run s.toml").exit_code == 0
    done = cli("run s.toml --require 'reliability>=99.9%'")
    assert done.exit_code == 1
    assert "Not met in run 'reliability': reliability>=99.9%: it is 99.275%." in done.stdout
    study = netavail.run("s.toml", require="reliability>=99.9%")
    assert [(each.run, each.text, each.status) for each in study.requirements] == [
        ("evaluate", "max_utilisation<=90%", "met"),
        ("reliability", "reliability>=99%", "met"),
        ("reliability", "reliability>=99.9%", "not_met"),
    ]
    assert study["evaluate"].meets_requirements
    assert not study.meets_requirements


@pytest.mark.parametrize(
    ("old", "new"), [("max_utilisation<=", "nines<="), ("reliability>=", "max_utilisation>=")]
)
def test_a_study_refuses_a_requirement_that_would_judge_nothing(folder, monkeypatch, old, new):
    monkeypatch.delattr("netavail.study.task.Task.perform")
    Path("s.toml").write_text(STUDY.replace(old, new))
    with pytest.raises(InputError, match=f"run 'reliability'.* has no figure {new[:-2]}"):
        netavail.run("s.toml")
