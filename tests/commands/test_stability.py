"""ibfsi-stability against time stepping, exact solutions and symmetries."""
import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from cases import data, save, sets
from support import ROOT, ibfsi, ibfsi_json, refusal

GRID = """[flow]
reynolds = 20
[grid]
spacing = 0.1
x = -0.8 2
y = -1.4 1.4
levels = 2
delta = roma-smooth
[time]
step = 0.01
end = 10
[perturbation]
strength = 0.5
[output]
every = 0.5
precision = double
"""
CYLINDER = GRID.replace("x = -0.8 2", "x = -1 3") + """[body disc]
type = fixed
shape = circle
diameter = 1
"""
FLAG = GRID + """[body flag]
type = beam
from = 1 0
to = 0 0
mass_ratio = 5
bending_stiffness = 0.55
"""
VANE = GRID + """[body vane]
type = hinged
shape = plate
from = 1 0
to = 0 0
hinge = 1 0
mass = 1
inertia = 0.4
stiffness = 1
"""
# So light that the fluid inside matters as much as its own inertia.
KITE = GRID + """[body hull]
type = free
shape = ellipse
center = 0.2 0
axes = 1 0.7
angle = 20
density_ratio = 1.5
stiffness = 8 3 0.6
[body rudder]
type = hinged
parent = hull
shape = plate
from = 0.8 0.22
to = 1.3 0.4
hinge = 0.67 0.17
inertia = 0.05
stiffness = 1
"""


def stability(text, *arguments):
    return ibfsi_json("stability", save(text), *arguments)


def eigenvalue(mode):
    return mode["growth_rate"] + 2j * np.pi * mode["frequency"]


def run_from(archive, *settings):
    ibfsi("run", archive, "--start-from", archive, "-o", "run.h5", "--force", *sets(*settings))
    return data("run.h5")


def test_a_run_stays_at_a_stable_equilibrium():
    found = stability(FLAG, "--branch", "deformed", "--set", "flag.mass_ratio=0.5", "--frequency",
                      0.1, "--equilibrium", "rest.h5")
    tip = found["signals"]["flag/tip_y"]
    assert found["residual"] < 1e-8 and found["unstable"] == 0 and tip > 0.2
    run = run_from("rest.h5")
    assert np.abs(run["history/flag/tip_y"] - tip).max() < 1e-4
    assert run["history/flag/cd"][-1] == pytest.approx(found["signals"]["flag/cd"], rel=1e-4)
    assert np.abs(run["snapshots/level0/u"] - data("rest.h5")["snapshots/level0/u"]).max() < 1e-3
    ibfsi("info", "rest.h5", "--verify")


@pytest.mark.parametrize("text, options, grows", [
    (CYLINDER, ["--set", "flow.reynolds=90", "--frequency", 0.15], True),
    (FLAG, ["--set", "flow.reynolds=60", "--branch", "deformed", "--set",
            "flag.bending_stiffness=0.4", "--frequency", 0.1], True),
    (KITE, ["--set", "flow.gravity=0 -0.5", "--set", "flow.reynolds=60", "--frequency", 0.3],
     None)],
    ids=["cylinder", "flag", "kite"])
def test_an_added_mode_grows_as_its_eigenvalue_says(text, options, grows):
    mode = stability(text, *options, "--equilibrium", "start.h5", "--add-mode", 1)["modes"][0]
    assert mode["residual"] < 1e-6 and mode["frequency"] > 0
    assert not grows or mode["growth_rate"] > 0.02
    run_from("start.h5", "time.end=16", "solver.tolerance=1e-8")
    measured = ibfsi_json("dmd", "run.h5", "--from", 2, "--rank", 5, "--bootstrap", 0)["modes"]
    nearest = min(measured, key=lambda other: abs(eigenvalue(other) - eigenvalue(mode)))
    assert nearest["growth_rate"] == pytest.approx(mode["growth_rate"], rel=0.02)
    assert nearest["frequency"] == pytest.approx(mode["frequency"], rel=0.02)


@pytest.mark.slow
def test_without_the_ripple_an_eigenvalue_is_the_mean_over_shifts_within_a_cell():
    def shifted(eighths, *options):
        x, y = 0.1 * (3 * eighths % 8) / 8, 0.1 * eighths / 8
        return stability(VANE, "--frequency", 0.07, *options, *sets(
            "grid.delta=roma", "vane.to=0.06 0.34", "vane.stiffness=3", "vane.inertia=10",
            f"grid.x={x - 1} {x + 1.8}", f"grid.y={y - 1.2} {y + 1.2}"))

    found = [shifted(eighths) for eighths in range(8)]
    exact = np.array([eigenvalue(each["modes"][0]) for each in found])
    smooth = np.array([eigenvalue(each["without_ripple"]) for each in found])
    assert smooth.std() < exact.std() / 4
    assert abs(smooth.mean() - exact.mean()) < exact.std() / 2
    removed = shifted(0, "--ripple", "remove")
    assert eigenvalue(removed["modes"][0]) == pytest.approx(smooth[0], abs=1e-6)


def test_a_body_near_the_edge_of_the_finest_level_draws_a_note():
    notes = [" ".join(stability(VANE, "--frequency", 0.1, *sets(f"grid.x={x} 2"))["notes"])
             for x in (-0.6, -1)]
    assert ["level's edge" in text for text in notes] == [True, False]


def test_a_heavy_beam_rings_as_in_a_vacuum():
    """Euler and Bernoulli's first frequency of a cantilever."""
    found = stability(FLAG, *sets("flag.mass_ratio=1e4", "flag.bending_stiffness=1e4",
                                  "grid.marker_spacing=1", "flow.reynolds=10"), "--frequency", 0.5)
    ringing = min(found["modes"], key=lambda mode: abs(mode["frequency"] - 0.56))
    assert ringing["frequency"] == pytest.approx(1.875104**2 / (2 * np.pi), rel=0.01)
    assert -1e-3 < ringing["growth_rate"] < 0


def test_in_still_fluid_the_scan_reaches_a_beams_own_mode():
    found = stability(FLAG, *sets("flag.mass_ratio=1e4", "flag.bending_stiffness=1e4",
                                  "flow.velocity=0 0"))
    assert any(mode["frequency"] == pytest.approx(0.56, rel=0.02) for mode in found["modes"])
    first = eigenvalue(found["modes"][0])  # with no flow there is no force to ripple
    assert eigenvalue(found["without_ripple"]) == pytest.approx(first, abs=1e-6)


def test_a_beam_sags_as_turek_and_hron_found():
    """Their cases CSM1 and CSM3. The fluid is negligible, and still no overtone may grow."""
    found = ibfsi_json("stability", ROOT / "cases" / "sagging-beam.ini",
                       *sets("grid.spacing=0.0125", "grid.x=-0.1 0.45"))
    assert found["signals"]["beam/tip_y"] == pytest.approx(-0.0661, rel=0.01)
    assert found["modes"][0]["frequency"] == pytest.approx(1.09, rel=0.01)
    assert found["unstable"] == 0


@pytest.mark.slow
def test_the_scan_finds_a_mode_and_stores_its_shape():
    found = stability(FLAG, "--plot", "spectrum.svg", "--plot-modes", "modes.svg")
    growth = [mode["growth_rate"] for mode in found["modes"]]
    assert growth == sorted(growth, reverse=True) and growth[0] > 0 > growth[1]
    assert found["modes"][0]["frequency"] == 0 and found["unstable"] == 1
    assert any("--branch deformed" in note for note in found["notes"])
    assert len({(round(m["growth_rate"], 4), round(m["frequency"], 4)) for m in found["modes"]}
               ) == len(growth)
    with h5py.File("case.stability.h5") as result:
        assert list(result["growth_rate"]) == growth
    assert "<svg" in Path("spectrum.svg").read_text() and "<svg" in Path("modes.svg").read_text()
    ibfsi("export", "case.stability.h5", "-o", "modes.xdmf")
    assert stability(FLAG)["modes"] == found["modes"]


def test_a_stored_mode_is_the_one_that_is_added():
    options = ["--set", "output.fields=u v vorticity pressure", "--frequency", 0]
    stability(FLAG, *options, "--equilibrium", "rest.h5")
    stability(FLAG, *options, "--equilibrium", "moved.h5", "--add-mode", 1, "--amplitude", 1e-4)
    rest, moved = data("rest.h5"), data("moved.h5")
    with h5py.File("case.stability.h5") as result:
        for part in "snapshots/level0/v", "snapshots/level0/pressure", "bodies/flag/position":
            change = (moved[part] - rest[part])[0] / 1e-4
            mode = result["modes/" + part.replace("snapshots/", "")][0]
            assert np.abs(mode - change).max() < 1e-2 * np.abs(change).max()


@pytest.mark.slow
def test_an_unsteady_run_leads_to_the_same_equilibrium():
    options = [*sets("flow.reynolds=60", "flag.bending_stiffness=0.4"), "--frequency", 0.1]
    alone = stability(FLAG, *options, "--branch", "deformed")
    ibfsi("run", "case.ini", *options[:4], "-o", "run.h5")
    found = ibfsi_json("stability", "run.h5", "--frequency", 0.1)
    assert not any("case alone" in note for note in found["notes"])
    assert abs(found["signals"]["flag/tip_y"]) == pytest.approx(alone["signals"]["flag/tip_y"])
    assert eigenvalue(found["modes"][0]) == pytest.approx(eigenvalue(alone["modes"][0]))


@pytest.mark.slow
def test_a_divergence_point_starts_the_deformed_branch():
    found = stability(VANE, "--vary", "vane.stiffness=3,1.6", "--frequency", 0, "--plot", "b.svg")
    point, = found["critical"]
    assert point["kind"] == "divergence"
    there = stability(VANE, "--set", f"vane.stiffness={point['parameter']}", "--frequency", 0, "-o",
                      "there.h5")
    assert abs(there["modes"][0]["growth_rate"]) < 1e-4
    ends = [p for p in found["points"] if p["parameter"] == 1.6]
    assert [(p["branch"], p["unstable"]) for p in ends] == [(1, 1), (2, 0), (3, 0)]
    assert ends[1]["signals"]["vane/angle"] == pytest.approx(-ends[2]["signals"]["vane/angle"])
    direct = stability(VANE, "--set", "vane.stiffness=1.6", "--branch", "deformed",
                       "--frequency", 0, "-o", "direct.h5")
    assert ends[1]["signals"]["vane/angle"] == pytest.approx(direct["signals"]["vane/angle"])

    ibfsi("sweep", "case.ini", "--vary", "vane.stiffness=3,1.6", "-o", "runs", "--jobs", 1,
          *sets("time.end=30", "time.step=0.025"))
    drawing = ["runs", "--branches", "case.stability.h5", "--plot", "diagram.svg", "--signal"]
    ibfsi("bifurcation", *drawing, "vane/angle", "--inverse")
    assert "unstable equilibrium" in Path("diagram.svg").read_text()
    assert "solver.slip" in refusal("bifurcation", *drawing, "solver/slip")
    assert "no branches" in refusal("bifurcation", *drawing, "vane/angle", "--branches", "there.h5")


@pytest.mark.slow
def test_a_mode_that_outgrows_an_aimed_search_is_not_taken_for_stable():
    found = stability(FLAG, "--vary", "flag.bending_stiffness=0.3,0.02", "--frequency", 0,
                      "--branch", "undeformed", *sets("flow.reynolds=100", "flag.mass_ratio=0.2"))
    assert all(point["unstable"] > 0 for point in found["points"])


@pytest.mark.slow
def test_a_branch_is_followed_through_two_folds():
    """A vane that diverges, under a load to either side. The folds are mirror images."""
    found = stability(VANE, "--set", "vane.stiffness=1.6", "--vary", "flow.gravity=0 -0.3,0 0.3",
                      "--frequency", 0)
    first, second = found["critical"]
    assert first["kind"] == second["kind"] == "fold"
    assert first["parameter"] == pytest.approx(-second["parameter"], rel=1e-3)
    assert first["parameter"] > 0
    assert [p["unstable"] for p in found["points"]] == [0, 1, 0, 0]


@pytest.mark.slow
def test_a_hopf_point_is_followed_in_a_second_parameter():
    """Only the Reynolds number on the stream's speed counts, so the boundary is a hyperbola."""
    found = stability(CYLINDER, "--vary", "flow.reynolds=40,100", "--frequency", 0.15, "--plot",
                      "boundary.svg", "--follow-hopf", "flow.velocity=1 0,1.3 0")
    slow, fast = found["boundary"]
    assert [point["kind"] for point in found["critical"]] == ["hopf"]
    assert slow["parameter"] == pytest.approx(found["critical"][0]["parameter"])
    assert 1.3 * fast["parameter"] == pytest.approx(slow["parameter"], rel=1e-3)
    assert fast["frequency"] == pytest.approx(1.3 * slow["frequency"], rel=1e-3)


@pytest.mark.parametrize("text, arguments, words", [
    (CYLINDER, sets("disc.type=moving", "disc.move_y=sin(t)"), "no steady state"),
    (CYLINDER, sets("disc.type=free", "disc.density_ratio=2"), "disc.lock"),
    (CYLINDER, ["--branch", "deformed"], "fixed"),
    (CYLINDER, ["--memory", "1M"], "memory"),
    (CYLINDER, ["--memory", "9M"], "memory"),
    (CYLINDER, sets("grid.spacing=0.0004"), "grid.spacing"),
    (GRID, [], "no body"),
    (FLAG, sets("grid.delta=hat"), "roma-smooth"),
    (FLAG, ["--add-mode", 1], "--equilibrium"),
    (FLAG, ["--equilibrium", "case.ini"], "--force"),
    (FLAG, ["--equilibrium", "nowhere/rest.h5"], "folder"),
    (FLAG, ["-o", "case.ini"], "--force"),
    (FLAG, ["--frequency", -1], "sign"),
    (FLAG, ["--vary", "grid.spacing=0.1,0.05"], "--set"),
    (FLAG, ["--vary", "flag.support=pinned,clamped"], "numbers"),
    (FLAG, ["--vary", "flow.reynolds=10,30,20"], "order"),
    (FLAG, ["--vary", "flag.mass_ratio=1,-1"], "above 0"),
    (FLAG, ["--vary", "flag.to=0 0,-0.3 0"], "markers"),
    (FLAG, ["--vary", "flow.reynolds=10,20", "--signal", "flag/tipy"], "flag/tip_y")])
def test_refusals_name_the_cure(text, arguments, words):
    assert words in refusal("stability", save(text), *arguments)
    assert Path("case.ini").read_text() == text and not list(Path().glob("*.h5*"))


def test_failures_say_what_to_try():
    stiff = ibfsi("stability", save(FLAG), "--set", "flag.bending_stiffness=2", "--branch",
                  "deformed", status=1)
    assert "does not diverge" in stiff.stderr
    no_hopf = ibfsi("stability", save(CYLINDER), "--vary", "flow.reynolds=10,20", "--json",
                    "--frequency", 0.1, "--follow-hopf", "flow.velocity=1 0,2 0", status=1)
    assert "Widen" in no_hopf.stderr and len(json.loads(no_hopf.stdout)["points"]) == 2


@pytest.mark.slow
def test_a_body_that_leaves_the_grid_has_no_steady_state():
    loose = sets("disc.type=free", "disc.density_ratio=2", "disc.lock=y turn",
                 "disc.stiffness=0.1 0 0", "grid.x=-1 1.2", "grid.y=-1 1", "grid.levels=1")
    message = ibfsi("stability", save(CYLINDER), *loose, status=1).stderr
    assert "no steady state" in message and "grid.x" in message
