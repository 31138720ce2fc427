"""ibfsi-sweep: its members, their order, and what a second call does."""
import json
import os
import signal
from pathlib import Path

import numpy as np
import pytest
from cases import CYLINDER, assert_same_data, data, launch, save, sets, wait_for_steps
from support import ENVIRONMENT, ibfsi, ibfsi_json, refusal

THREE = ["--vary", "flow.reynolds=30,50,40", "-o", "out"]


def listed(folder="out"):
    return json.loads(Path(folder, "sweep.json").read_text())


def column(report, key):
    return [run[key] for run in report["runs"]]


def test_each_combination_gets_the_archive_of_a_single_run():
    report = ibfsi_json("sweep", save(), "--vary", "flag.support=clamped,pinned", "--vary",
                        "flag.mass_ratio=0.1:0.3:3", "--set", "time.end=0.2", "--jobs", 3)
    listing = listed("case.sweep")
    assert listing["keys"] == ["flag.support", "flag.mass_ratio"]
    assert column(listing, "values") == [[support, mass] for support in ("clamped", "pinned")
                                         for mass in (0.1, 0.2, 0.3)]
    assert sorted(os.listdir("case.sweep")) == column(listing, "file") + ["sweep.json"]
    assert column(report, "state") == ["complete"] * 6
    ibfsi("run", "case.ini", *sets("flag.support=pinned", "flag.mass_ratio=0.2", "time.end=0.2"))
    assert_same_data("case.sweep/flag.support=pinned,flag.mass_ratio=0.2.h5", "case.h5")


def test_ranges_are_round_and_names_are_safe():
    report = ibfsi_json("sweep", save(), "--check", "--vary", "perturbation.strength=-0.1:0.2:4,7")
    assert column(report, "file") == [f"perturbation.strength={value}.h5"
                                      for value in (-0.1, 0, 0.1, 0.2, 7)]
    report = ibfsi_json("sweep", "case.ini", "--check", "--vary", "flag.camber=0, min(s,1-s)/9")
    assert column(report, "file")[1] == "flag.camber=min%28s%2C1-s%29%2F9.h5"
    assert os.listdir() == ["case.ini"]


def test_a_second_call_does_only_what_is_missing():
    assert column(ibfsi_json("sweep", save(), *THREE, "--index", 1), "file") == [
        "flow.reynolds=50.h5"]
    assert len(listed()["runs"]) == 3 and len(os.listdir("out")) == 2
    ibfsi("run", "case.ini", "--set", "flow.reynolds=40", "-o", "out/flow.reynolds=40.h5",
          "--wall-time", "0.000001")
    assert column(ibfsi_json("sweep", "case.ini", *THREE), "steps_taken") == [20, 0, 19]
    assert column(ibfsi_json("sweep", "case.ini", *THREE), "steps_taken") == [0, 0, 0]
    longer = ibfsi_json("sweep", "case.ini", *THREE, "--set", "time.end=0.5")
    assert column(longer, "steps_taken") == [5, 5, 5]
    changed = ibfsi("sweep", "case.ini", *THREE, "--set", "flag.mass_ratio=1", status=1)
    assert "flag.mass_ratio" in changed.stderr
    assert column(ibfsi_json("sweep", "case.ini", *THREE, "--force"), "steps_taken") == [20] * 3


def test_a_folder_keeps_its_earlier_runs_and_refuses_another_sweep():
    ibfsi("sweep", save(), *THREE, "--index", 0)
    ibfsi("sweep", "case.ini", "--vary", "flow.reynolds=35", "-o", "out")
    assert column(listed(), "values") == [[35], [30]]
    assert "another folder" in refusal("sweep", "case.ini", "--vary", "time.end=1", "-o", "out")
    assert "another folder" in refusal("sweep", "case.ini", *THREE, "--continue", "up")


def test_a_failed_run_is_reported_and_stops_no_other():
    text = CYLINDER.replace("fixed", "free") + "density_ratio = 1.5\n"
    done = ibfsi("sweep", save(text), "--vary", "disc.lock=none,z,x", "--set", "time.end=6",
                 "--json", status=1)
    report = json.loads(done.stdout)
    assert column(report, "state") == ["failed", "failed", "complete"]
    assert "keeps what was written" in report["runs"][0]["error"]
    assert "'z'" in report["runs"][1]["error"] and "2 of 3 runs failed" in done.stderr


@pytest.mark.parametrize("direction, order", [("up", [30, 40, 50]), ("down", [50, 40, 30])])
def test_each_run_starts_from_its_neighbour(direction, order):
    options = [save(), *THREE, "--continue", direction]
    assert "not complete" in ibfsi("sweep", *options, "--index", 1, status=1).stderr
    ibfsi("sweep", *options, "--index", 0)
    ibfsi("sweep", *options, "--jobs", 3)
    shapes = [data(f"out/flow.reynolds={value}.h5")["bodies/flag/position"] for value in order]
    assert not shapes[0][0, :, 1].any() and shapes[0][-1, -1, 1] > 0.01
    for before, after in zip(shapes, shapes[1:]):
        assert np.allclose(after[0], before[-1], atol=1e-6)


@pytest.mark.parametrize("options, binding, expected", [
    ([], "false", (3, 2)), (["--jobs", 2], "false", (2, 3)), (["--index", 0], "false", (1, 6)),
    (["--continue", "up"], "false", (1, 6)), ([], "true", (3, 1))])
def test_jobs_share_the_threads(options, binding, expected):
    report = ibfsi_json("sweep", save(), *THREE, "--threads", 6, "--set", "time.end=0.04",
                        *options, env={**ENVIRONMENT, "OMP_PROC_BIND": binding})
    assert (report["jobs"], report["job_threads"]) == expected


def test_a_signal_stops_every_job_cleanly():
    process = launch("sweep", save(CYLINDER), *THREE, "--jobs", 2, "--json", "--commit-every",
                     0.01, *sets("time.end=1e5", "output.every=100"))
    line = next(line for line in process.stderr if line.endswith(" left\n"))
    assert line.startswith("0 of 3 complete, 2 running")
    wait_for_steps(process, "out/flow.reynolds=50.h5", 1)
    process.send_signal(signal.SIGTERM)
    report = json.loads(process.communicate()[0])
    assert process.returncode == 0 and column(report, "state") == ["stopped", "stopped", "waiting"]
    assert data("out/flow.reynolds=50.h5")["history/time"][-1] == report["runs"][1]["time"]


@pytest.mark.parametrize("options, words", [
    ([], "missing --vary"), (["--vary", "flow.reynolds"], "KEY=a,b,c"),
    (["--vary", "flow.reynods=1,2"], "Did you mean reynolds?"),
    (["--vary", "flow.reynolds=1,,2"], "empty"), (["--vary", "time.end=0,1,0,2"], "twice"),
    (["--vary", "time.end=1:2"], "a:b:n"), (["--vary", "time.end=1:2:0.1"], "number of values"),
    (["--vary", "time.end=1:2:200", "--vary", "flow.reynolds=1:2:200"], "at most 10000"),
    ([*THREE, "--set", "flow.reynolds=1"], "Keep one"), ([*THREE, "--index", 3], "from 0 to 2"),
    (["--vary", "time.end=1", "-o", "case.ini/out"], "cannot make the folder")])
def test_bad_usage_is_refused_before_anything_is_written(options, words):
    assert words in refusal("sweep", save(), *options)
    assert os.listdir() == ["case.ini"]
