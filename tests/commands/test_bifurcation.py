"""ibfsi-bifurcation: regimes of known systems, sections of exact signals, and sweeps."""
import csv
import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from series_support import analyse, dynamics, has_note, save
from support import ROOT, ibfsi, ibfsi_json, refusal

ROESSLER = {2.5: ("periodic", 1), 3.5: ("periodic", 2), 4: ("periodic", 4),
            5.7: ("aperiodic", None)}
TIME = np.arange(0, 80, 0.21)


@cache
def roessler(c):
    return dynamics.roessler(c).series(3000)


def regimes(result):
    return [(run["regime"], run["period"]) for run in result["runs"]]


def one_run(values, *options, step=0.21):
    return analyse("bifurcation", values, step, *options)["runs"][0]


def survey(signals, *options):
    files = [save(f"run{k}.txt", values) for k, values in enumerate(signals)]
    return ibfsi_json("bifurcation", *files, *options)


@pytest.mark.parametrize("section", ["zero-velocity", "maxima", "falling"])
def test_period_doubling(section):
    result = survey(map(roessler, ROESSLER), "--dt", 0.1, "--values", "2.5,3.5:4:2,5.7",
                    "--section", section)
    assert [run["parameter"] for run in result["runs"]] == list(ROESSLER)
    assert regimes(result) == list(ROESSLER.values())
    for run in result["runs"][:3]:
        levels = 1 + np.sum(np.diff(np.sort(run["section"])) > 0.01)
        assert levels == run["period"] * (2 if section == "zero-velocity" else 1)


@pytest.mark.parametrize("c", ROESSLER)
def test_a_dozen_noisy_cycles_in_eight_bits(c):
    signals = [dynamics.in_bits(dynamics.with_noise(roessler(c)[200 * k:][:720], 0.02, k))
               for k in range(10)]
    assert regimes(survey(signals, "--dt", 0.1)) == [ROESSLER[c]] * 10


def test_a_sensors_band_limited_noise_is_not_motion():
    random = np.random.default_rng(4)
    wave = np.sin(np.linspace(0, 24 * np.pi, 1200))
    signals = [wave + np.convolve(random.standard_normal(1200), [0.012] * 3, "same")
               for _ in range(20)]
    assert regimes(survey(signals)).count(("periodic", 1)) >= 18


def test_steady_and_transient_measurements():
    phase = np.linspace(0, 24 * np.pi, 900)
    noise = 0.02 * np.random.default_rng(0).standard_normal(phase.size)
    motions = [0 * phase, np.exp(-phase / 5) * np.sin(phase), np.exp(phase / 150) * np.sin(phase),
               np.exp(-phase / 60) * np.sin(phase)]
    result = survey([np.round(64 * (0.5 + motion + noise)) / 64 for motion in motions])
    assert [regime for regime, _ in regimes(result)] == ["steady"] * 2 + ["transient"] * 2
    assert result["runs"][1]["section"] == approx([0.5], abs=0.003)


def test_harmonics_are_period_one_and_slow_changes_are_not_doublings():
    time = np.arange(0, 400, 0.1)
    result = survey([np.sin(time) + 0.5 * np.sin(3 * time + 1),
                     np.sin(time) + 0.2 * np.sin(time / 3),
                     np.sin(time) + 0.2 * np.exp(-time / 150) * np.sin(time / 2),
                     np.sin(time) + 0.2 * np.exp(-time / 15) * np.sin(time / 2),
                     np.sin(time) + 0.3 * np.sin(1.0707 * time),
                     np.sin(time) + 0.3 * np.sin(1.618 * time)])
    assert regimes(result) == [("periodic", 1), ("periodic", 3), ("transient", None),
                               ("periodic", 1), ("aperiodic", None), ("aperiodic", None)]


def test_a_spiral_into_a_cycle_is_periodic():
    time = np.arange(0, 160, 0.1)
    run = one_run(np.sin(time) * (1 + 0.5 * np.exp(-time / 28) * np.cos(time / 9)))
    assert (run["regime"], run["period"]) == ("periodic", 1)
    assert run["amplitude"] == approx(1, rel=0.005)


def test_maps_count_their_iterates():
    result = survey([dynamics.logistic(r).series(400) for r in (2.8, 3.2, 3.5, 3.83, 3.9)])
    assert regimes(result) == [("steady", None), ("periodic", 2), ("periodic", 4),
                               ("periodic", 3), ("aperiodic", None)]


def test_turns_are_interpolated_after_the_transient():
    run = one_run(np.sin(TIME) * (1 - np.exp(-TIME / 3)))
    assert 12 < run["times"][0] < 30
    assert np.diff(run["times"]) == approx(np.pi, abs=2e-3)
    time = np.array(run["times"])
    fading = np.exp(-time / 3)
    assert np.allclose(run["section"], np.sin(time) * (1 - fading), atol=1e-6)
    assert np.allclose(np.cos(time) * (1 - fading) + np.sin(time) * fading / 3, 0, atol=1e-5)


@pytest.mark.parametrize("section, sign", [("rising", 1), ("falling", -1)])
def test_crossings_record_the_rate(section, sign):
    run = one_run(np.sin(TIME), "--section", section, "--level", 0.6, "--from", 0)
    assert len(run["times"]) >= 12 and np.sin(run["times"]) == approx(0.6, abs=1e-4)
    assert run["section"] == approx([0.8 * sign] * len(run["times"]), abs=1e-3)


def test_another_signal_can_time_the_cuts():
    save("two.txt", TIME, 3 * np.cos(TIME + 1), np.sin(TIME), header="time y x")
    run = ibfsi_json("bifurcation", "two.txt", "--signal", "y", "--trigger", "x",
                     "--level", 0)["runs"][0]
    assert len(run["section"]) >= 11 and np.allclose(run["section"], 3 * np.cos(1), atol=1e-4)


def test_fixed_period():
    run = one_run(np.sin(TIME), "--period", np.pi, "--phase", 0.5)
    assert run["period"] == 2 and np.mod(run["times"], np.pi) == approx(0.5)
    assert run["section"] == approx(np.sin(run["times"]), abs=1e-4)
    assert one_run(np.sin(TIME), "--period", 2 * np.pi / 1.618)["regime"] == "aperiodic"


@pytest.mark.parametrize("figure, words", [("diagram", "1 / c"), ("frequency", "peak frequency"),
                                           ("portraits", "period-4"), ("returns", "next return")])
def test_figures_and_csv(figure, words):
    result = survey(map(roessler, ROESSLER), "--values", "2.5,3.5,4,5.7", "--parameter", "c",
                    "--inverse", "--figure", figure, "--plot", "x.svg")
    assert words in Path("x.svg").read_text()
    with open("run0.bifurcation.csv") as file:
        rows = [(float(r["parameter"]), float(r["time"]), float(r["value"]), r["regime"])
                for r in csv.DictReader(file)]
    assert rows == [(run["parameter"], time, value, run["regime"]) for run in result["runs"]
                    for time, value in zip(run["times"], run["section"])]


def make_sweep():
    Path("sweep").mkdir()
    runs = [{"file": f"{kind}{size}.txt", "values": [kind, size]}
            for kind in ("hat", "roma") for size in (1, 2, 3, 4)]
    Path("sweep/sweep.json").write_text(json.dumps({"keys": ["delta", "size"], "runs": runs}))
    for size in (1, 2):
        save(f"sweep/roma{size}.txt", size * np.sin(TIME))
    save("sweep/roma3.txt", [1, 2])


def test_sweep_with_two_keys_and_unfinished_runs():
    make_sweep()
    assert "--where" in refusal("bifurcation", "sweep")
    assert "delta, size" in refusal("bifurcation", "sweep", "--where", "mass=1")
    assert "not a number" in refusal("bifurcation", "sweep", "--where", "size=1")
    result = ibfsi_json("bifurcation", "sweep", "--where", "delta=roma")
    assert [(run["parameter"], round(run["amplitude"], 3)) for run in result["runs"]] == [
        (1, 1), (2, 2)]
    assert has_note(result, "roma3.txt") and has_note(result, "roma4.txt")
    Path("sweep/sweep.json").write_text('{"keys": ["a"], "runs": [{"file": 3}]}')
    assert "damaged" in refusal("bifurcation", "sweep")


def test_archives_give_their_parameter():
    ibfsi("sweep", ROOT / "cases" / "inverted-flag-coarse.ini", "--set", "time.end=0.1",
          "--vary", "flag.bending_stiffness=0.5,0.25", "-o", "flags")
    swept = ibfsi_json("bifurcation", "flags", "--signal", "flag/tip_y")
    listed = ibfsi_json("bifurcation", *[run["file"] for run in swept["runs"]], "--signal",
                        "flag/tip_y", "--parameter", "flag.bending_stiffness")
    assert sorted(run["parameter"] for run in swept["runs"]) == [0.25, 0.5]
    assert listed["runs"] == swept["runs"]
    assert "flag/tip_y" in refusal("bifurcation", "flags", "--signal", "flag/tip")


@pytest.mark.parametrize("options, words", [
    (["--values", "1,2,3"], "3 values for 2 files"), (["--values", "1,x"], "takes numbers"),
    (["--parameter", "flow.reynolds"], "not an archive"), (["--section", "period"], "--period T"),
    (["--section", "maxima", "--level", 1], "rising or falling"), (["--period", 0.1], "at least"),
    (["--values", "0,1", "--inverse", "--plot", "x.svg"], "no inverse"),
    (["-o", "b.txt"], "--force"), (["."], "not both")])
def test_refusals(options, words):
    files = [save(name, np.sin(TIME)) for name in ("a.txt", "b.txt")]
    assert words in refusal("bifurcation", *files, *options)


def test_a_vector_that_varies_in_one_number_gives_that_number():
    Path("sweep").mkdir()
    runs = [{"file": save(f"sweep/{size}.txt", size * np.sin(TIME))[len("sweep/"):],
             "values": [f"0 {size}  0.5"]} for size in (3, 14)]
    Path("sweep/sweep.json").write_text(json.dumps({"keys": ["disc.stiffness"], "runs": runs}))
    found = ibfsi_json("bifurcation", "sweep", "--plot", "a.svg", "--x-label", "Spring")["runs"]
    assert [(run["parameter"], round(run["amplitude"])) for run in found] == [(3, 3), (14, 14)]
    assert ">Spring<" in Path("a.svg").read_text()
    runs[0]["values"] = ["1 3 0.5"]
    Path("sweep/sweep.json").write_text(json.dumps({"keys": ["disc.stiffness"], "runs": runs}))
    assert "not a number" in refusal("bifurcation", "sweep")
