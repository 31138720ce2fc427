"""ibfsi-run: what it writes, and how a run is stopped, resumed and started from another."""
import os
import platform
import random
import resource
import shlex
import signal
import time
from pathlib import Path

import numpy as np
import pytest
from cases import (CYLINDER, FLAG, GRID, assert_same_data, case_text, data, launch, save, sets,
                   wait_for_steps)
from support import ibfsi, ibfsi_json, refusal

ENDLESS = [*sets("time.end=1e5", "output.every=100"), "--commit-every", 0.01]


def test_a_run_says_what_it_wrote_and_what_to_run_next():
    output = ibfsi("run", save(name="cases/my flag.ini")).stdout
    assert "my flag.h5" in output and "20 steps of 0.02, 5 snapshots" in output
    assert "ibfsi-spectrum 'my flag.h5' --signal flag/tip_y" in output
    stored = data("my flag.h5")
    assert np.allclose(stored["history/time"], 0.02 * np.arange(1, 21), rtol=1e-14)
    assert np.allclose(stored["snapshots/time"], [0, 0.1, 0.2, 0.3, 0.4], rtol=1e-14)


def test_output_keys_choose_what_is_stored():
    report = ibfsi_json("run", save(), *sets(
        "output.from=0.15", "output.every=0.07", "output.fields=u", "output.levels=1",
        "output.precision=double", "output.compression=4", "output.probes=wake 1.5 0.2"))
    assert report["snapshots"] == 4 and any("every 0.08" in note for note in report["notes"])
    stored = data("case.h5")
    assert np.allclose(stored["snapshots/time"], [0.16, 0.24, 0.32, 0.4])
    assert stored["snapshots/level0/u"].dtype == np.float64
    assert not {"snapshots/level0/v", "snapshots/level1/u"} & stored.keys()
    i = np.abs(stored["snapshots/level0/x"] - 1.5).argmin()
    j = np.abs(stored["snapshots/level0/y"] - 0.2).argmin()
    assert stored["history/wake/u"][-1] == pytest.approx(stored["snapshots/level0/u"][-1, j, i],
                                                         abs=0.02)


def test_check_foretells_the_run_and_writes_nothing():
    options = [save(CYLINDER), *sets("time.end=4", "output.every=0.02")]
    plan = ibfsi_json("run", *options, "--check")
    table = ibfsi("run", *options, "--check").stdout
    assert all(word in table for word in ("CFL", "cell Reynolds", "blockage", "memory", "time"))
    assert os.listdir() == ["case.ini"]
    report, stored = ibfsi_json("run", *options), data("case.h5")
    assert (plan["steps"], plan["snapshots"]) == (200, len(stored["snapshots/time"]))
    assert plan["grid"]["x"] == pytest.approx(stored["snapshots/level0/x"][[0, -1]])
    assert plan["cfl"] == pytest.approx(0.2) and plan["cell_reynolds"] == pytest.approx(4)
    assert plan["archive_bytes"] == pytest.approx(report["archive_bytes"], rel=0.2)
    assert plan["case"] == case_text("case.h5") and plan["estimated_seconds"] > 0


def test_an_archive_too_large_for_the_disk_is_pointed_out():
    assert "has room for" not in ibfsi("run", save(), "--check").stderr
    assert "has room for" in ibfsi("run", "case.ini", "--check", "--set", "time.end=1e10").stderr


def test_a_chosen_time_step_is_printed():
    done = ibfsi("run", save(FLAG.replace("step = 0.02\n", "")))
    assert f"time.step = {data('case.h5')['history/time'][0]:.10g}" in done.stderr


def test_nothing_is_overwritten_without_force():
    ibfsi("run", save())
    before = Path("case.h5").read_bytes()
    assert "--resume" in refusal("run", "case.ini")
    assert "--force" in refusal("run", "case.ini", "-o", "case.ini")
    assert "Give one" in refusal("run", "case.ini", "--force", "--resume")
    assert ibfsi_json("run", "case.ini", "--resume")["steps_taken"] == 0
    assert Path("case.h5").read_bytes() == before and Path("case.ini").read_text() == FLAG
    assert ibfsi_json("run", "case.ini", "--force", "--set", "time.end=0.1")["steps"] == 5


@pytest.mark.parametrize("text", [
    FLAG, FLAG.replace("step = 0.02\n", ""),
    CYLINDER.replace("fixed", "moving") + "velocity_y = 0.2*t\n",
    CYLINDER.replace("fixed", "moving") + "move_y = 0.1*(1 - cos(13*t))\n",
    CYLINDER.replace("fixed", "free") + "density_ratio = 2\n",
    CYLINDER + "[body flap]\ntype = hinged\nshape = plate\nfrom = 0.5 0\nto = 1 0.3\n"
    "parent = disc\nhinge = 0.5 0\ninertia = 0.1\n",
], ids=["flag", "chosen step", "moving", "faster than the stream", "free", "hinged"])
def test_an_extended_run_is_the_uninterrupted_one_bit_for_bit(text):
    ibfsi("run", save(text), "-o", "whole.h5")
    ibfsi("run", "case.ini", "--set", "time.end=0.13", "--resume")
    assert ibfsi_json("run", "case.ini", "--resume")["steps_taken"] > 0
    assert_same_data("case.h5", "whole.h5")
    assert case_text("case.h5") == case_text("whole.h5")


def test_a_resume_keeps_what_the_plan_chose():
    ibfsi("run", save(FLAG.replace("every = 0.1\n", "")))
    report = ibfsi_json("run", "case.ini", "--resume", "--set", "time.end=4.2")
    assert report["snapshots"] == 211
    assert any("output.every stays at 0.02" in note for note in report["notes"])


@pytest.mark.parametrize("setting, was", [
    ("grid.spacing=0.05", "0.1"), ("flow.reynolds=41", "40"), ("flow.viscosity=0.1", "0.025"),
    ("flag.mass_ratio=0.5000000000000001", "0.5"), ("time.step=0.01", "0.02"),
    ("flag.camber=0.01*s*(1-s)", "default"), ("output.precision=double", "single")])
def test_a_resume_names_the_key_that_changed(setting, was):
    ibfsi("run", save())
    before = Path("case.h5").read_bytes()
    message = refusal("run", "case.ini", "--resume", *sets("time.end=1", setting))
    assert f"--set '{setting.split('=')[0]}={was}'" in message
    assert Path("case.h5").read_bytes() == before


def test_a_resume_compares_values_and_not_their_spelling():
    ibfsi("run", save())
    ibfsi("run", "case.ini", "--resume", *sets("flow.viscosity=25d-3", "time.end=0.5"))
    assert "bodies" in refusal("run", save(CYLINDER), "--resume")


def test_an_archive_needs_no_case_file_and_no_shape_file():
    save("0 0\n0.5 0.2\n1 0\n0.5 -0.2\n0 0\n", "wing.dat")
    save(GRID + "[body wing]\ntype = fixed\nshape = file\npath = wing.dat\n")
    ibfsi("run", "case.ini", "-o", "whole.h5")
    ibfsi("run", "case.ini", "--set", "time.end=0.2")
    save("0 0\n0.5 0.3\n1 0\n0.5 -0.2\n0 0\n", "wing.dat")
    assert "wing.path: its numbers differ" in refusal("run", "case.ini", "--resume")
    os.remove("wing.dat")
    os.renames("case.h5", "moved/run.h5")
    ibfsi("run", "moved/run.h5", "--resume", "--set", "time.end=0.4")
    assert_same_data("moved/run.h5", "whole.h5")
    assert case_text("moved/run.h5") == case_text("whole.h5")


@pytest.mark.parametrize("settings, tolerance", [
    ([], 0.01), (["time.step=0.01", "flow.reynolds=42"], 0.03),
    (["grid.spacing=0.08", "grid.levels=3"], 0.05)])
def test_a_run_starts_from_the_end_of_another(settings, tolerance):
    ibfsi("run", save(), "-o", "first.h5", "--set", "time.end=1.5")
    ibfsi("run", "case.ini", "-o", "whole.h5", "--set", "time.end=1.9")
    ibfsi("run", "case.ini", "--start-from", "first.h5",
          *sets("perturbation.strength=0", *settings))
    tip = data("whole.h5")["history/flag/tip_y"][-1]
    assert tip > 0.1
    assert data("case.h5")["history/flag/tip_y"][-1] == pytest.approx(tip, rel=tolerance)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_run_at_a_step(number):
    process = launch("run", save(CYLINDER), *ENDLESS)
    wait_for_steps(process, "case.h5", 1)
    assert "another process" in refusal("run", "case.ini", *ENDLESS, "--resume")
    process.send_signal(number)
    output, _ = process.communicate()
    assert process.returncode == 0 and "stopped at" in output and "--resume" in output
    assert ibfsi_json("info", "case.h5")["state"] == "stopped"
    end = [*sets(f"time.end={data('case.h5')['history/time'][-1] + 0.1}", "output.every=100")]
    ibfsi("run", "case.ini", *end, "--resume")
    ibfsi("run", "case.ini", *end, "-o", "whole.h5")
    assert_same_data("case.h5", "whole.h5")


def test_progress_gives_the_time_left():
    process = launch("run", save(CYLINDER), *ENDLESS)
    line = next(line for line in process.stderr if line.startswith("t = "))
    process.terminate()
    process.communicate()
    assert "of 5000000" in line and line.endswith(" left\n")


def test_the_wall_clock_limit_stops_a_run_that_its_hint_then_finishes():
    report = ibfsi_json("run", save(), "--wall-time", "0:00:00.000001")
    assert (report["state"], report["steps"]) == ("stopped", 1)
    assert ibfsi_json("run", *shlex.split(report["next"][0])[1:])["state"] == "complete"
    ibfsi("run", "case.ini", "-o", "whole.h5", "--wall-time", "2h")
    assert_same_data("case.h5", "whole.h5")
    for limit in "10:30", "0", "soon", "1:2:3:4":
        assert "--wall-time needs" in refusal("run", "case.ini", "--wall-time", limit)


def test_a_run_that_fails_keeps_what_it_wrote():
    text = CYLINDER.replace("fixed", "free") + "density_ratio = 1.5\n"
    message = ibfsi("run", save(text), "--set", "time.end=20", status=1).stderr
    stored = data("case.h5")
    assert "disc" in message and f"up to t = {stored['history/time'][-1]:.10g}" in message
    assert len(stored["snapshots/time"]) > 5
    assert all(np.isfinite(values).all() for values in stored.values() if values.dtype.kind == "f")
    assert ibfsi_json("info", "case.h5")["state"] == "failed"


def test_a_run_goes_on_after_a_size_limit():
    options = [save(), *sets("time.end=3", "output.every=0.02")]
    size = ibfsi_json("run", *options, "-o", "whole.h5")["archive_bytes"] * 2 // 3
    done = ibfsi("run", *options, status=1,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
    assert "limit" in done.stderr and len(data("case.h5")["snapshots/time"]) > 0
    ibfsi("run", *options, "--resume")
    assert_same_data("case.h5", "whole.h5")


@pytest.mark.slow
def test_kills_lose_nothing_that_was_committed():
    chance = random.Random(7)
    options = [save(), *sets("output.every=0.2"), "--commit-every", 0.004]
    steps = snapshots = 0
    for _ in range(12):
        process = launch("run", *options, "--resume", "--set", "time.end=1e4")
        wait_for_steps(process, "case.h5", steps + chance.randrange(20))
        time.sleep(chance.uniform(0, 0.02))
        process.kill()
        assert process.wait() == -signal.SIGKILL, process.communicate()
        if os.path.exists("case.h5"):
            state = ibfsi_json("info", "case.h5", "--verify")
            assert state["snapshots"] >= snapshots and state["steps"] >= steps
            steps, snapshots = state["steps"], state["snapshots"]
    assert snapshots > 2
    end = sets(f"time.end={0.02 * (steps + 15)}")
    ibfsi("run", *options, *end, "--resume")
    ibfsi("run", *options[:-2], *end, "-o", "whole.h5")
    assert_same_data("case.h5", "whole.h5")


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only there are they flushed")
def test_vorticity_that_decays_never_becomes_subnormal():
    """Its front spreads a few cells a step, each far weaker than the last."""
    ibfsi("run", save(CYLINDER), "--threads", 2, *sets(
        "grid.spacing=0.02", "grid.x=-6 6", "grid.levels=1", "time.step=0.001", "time.end=0.05",
        "output.every=0.05", "output.precision=double"))
    size = abs(data("case.h5")["snapshots/level0/vorticity"][-1])
    assert np.finfo(float).tiny <= size[size > 0].min() < 1e-290


@pytest.mark.parametrize("start", [0.5, 1])
def test_a_beam_that_does_not_touch_its_parent_draws_a_note(start):
    tail = f"[body tail]\ntype = beam\nparent = disc\nfrom = {start} 0\nto = 1.8 0\n" \
           "mass_ratio = 1\nbending_stiffness = 1\n"
    notes = ibfsi_json("run", save(CYLINDER + tail), "--check")["notes"]
    assert ("from its parent" in " ".join(notes)) == (start == 1)
