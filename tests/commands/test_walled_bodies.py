"""Bodies between walls: forces, the three couplings, contact, and runs that go on."""
import numpy as np
import pytest
from boxes import box, fields, signals, simulate
from cases import CYLINDER, assert_same_data, data, save, sets
from support import ibfsi, ibfsi_json, refusal

CHANNEL = {"left": "inflow", "right": "outflow"}
PERIODIC = dict.fromkeys(("left", "right", "bottom", "top"), "periodic")


def disc(x, y, diameter, density=None, name="disc"):
    kind = f"free\ndensity_ratio = {density}" if density else "fixed"
    return (f"[body {name}]\ntype = {kind}\nshape = circle\ncenter = {x} {y}\n"
            f"diameter = {diameter}\n")


EVERY_KIND = disc(0.8, 1, 0.4, name="post") + disc(1.6, 1.5, 0.4, 1.5) + """
[body flap]
type = hinged
shape = plate
parent = post
from = 1 1
to = 1.4 1.1
hinge = 1 1
inertia = 0.01
stiffness = 0.1
[body oar]
type = moving
shape = plate
from = 2.2 1
to = 2.6 1
move_y = 0.1*(1 - cos(4*t))
[body reed]
type = beam
from = 1.5 0
to = 1.5 0.6
mass_ratio = 0.3
bending_stiffness = 0.05
"""
SHAKEN = ("walls.left_u=y*(2 - y)*(1 + cos(5*t)/4)", "time.step=0.01", "output.probes=p 2 0.5",
          "output.every=0.05", "flow.viscosity=0.02")


def test_stokes_drag_in_a_periodic_array_balances_the_pressure_gradient():
    """Sangani and Acrivos (1982). The markers make the cylinder larger by a part of a cell."""
    radii = []
    for cells in (32, 64):
        archive = simulate(box(1, 1, 1 / cells, disc(0.97, 0.1, 0.3), **PERIODIC), "time.end=1",
                           "flow.viscosity=1", "flow.velocity=0 0", "time.step=0.002",
                           "walls.pressure_gradient=-0.1 0")
        assert signals(archive, "disc")["cd"][-1] / 2 == pytest.approx(0.1, rel=1e-3)
        c = np.linspace(0.03, 0.15, 500)
        speed = 0.1 / (4 * np.pi) * (-np.log(c) / 2 - 0.738 + c - 0.887 * c ** 2 + 2.039 * c ** 3)
        radii.append(np.sqrt(np.interp(-fields(archive)["u"][1:, 1:].mean(), -speed, c) / np.pi))
    assert 0 < radii[1] - 0.15 < 0.5 / 64
    assert 2 * radii[1] - radii[0] == pytest.approx(0.15, rel=0.01)


def test_a_free_slip_wall_is_a_mirror():
    plate = "[body {}]\ntype = fixed\nshape = plate\nfrom = 1 {}\nto = 1.4 {}\n".format
    sides = {**CHANNEL, "bottom": "free-slip", "top": "free-slip"}
    half = simulate(box(3, 1, 1 / 16, plate("a", 0.05, 0.5), **sides), output="half.h5")
    whole = simulate(box(3, 1, 1 / 16, plate("a", 0.05, 0.5) + plate("b", -0.05, -0.5), **sides),
                     "grid.y=-1 1")
    assert np.abs(fields(whole)["u"][16:] - fields(half)["u"]).max() < 1e-4
    assert signals(whole, "a")["cd"] == pytest.approx(signals(half, "a")["cd"], rel=1e-4)


def test_a_plate_beside_a_no_slip_wall_keeps_the_second_order_in_time():
    """There the force's correction meets other conditions than its guess does."""
    plate = "[body a]\ntype = fixed\nshape = plate\nfrom = 1 0.04\nto = 1.6 0.3\n"
    flows = [fields(simulate(box(3, 1, 1 / 16, plate, **CHANNEL), "walls.left_u=sin(3*t)^2/2",
                             f"time.step={0.01 / 2 ** k}", "solver.tolerance=1e-9"))["u"]
             for k in range(3)]
    assert np.abs(flows[0] - flows[1]).max() > 3.5 * np.abs(flows[1] - flows[2]).max()


def test_the_tables_and_true_solves_agree_for_every_kind_of_body():
    case = box(3, 2, 1 / 16, EVERY_KIND, **CHANNEL)
    fast = data(simulate(case, *SHAKEN, "time.end=0.2"))
    slow = data(simulate(case, *SHAKEN, "time.end=0.2", "solver.coupling=reference"))
    assert fast["history/solver/slip"].max() < 1.3e-5
    assert fast["history/solver/iterations"].sum() <= slow["history/solver/iterations"].sum()
    assert fast["history/reed/tip_x"][-1] > 1.55 and fast["history/disc/x"][-1] > 1.65
    for name in ("reed/tip_x", "disc/u", "flap/angle", "oar/cl", "post/cd", "p/v"):
        ours, theirs = fast[f"history/{name}"], slow[f"history/{name}"]
        assert np.abs(ours - theirs).max() < 1e-3 * np.abs(theirs).max(), name


def test_the_moving_force_scheme_nears_the_default_as_the_step_shrinks():
    case = box(2, 3, 1 / 16, disc(0.8, 2.2, 0.7, 2))
    misses, slips = [], []
    for step in (0.01, 0.0025):
        settings = ("flow.gravity=0 -5", f"time.step={step}", "time.end=0.8")
        truth = signals(simulate(case, *settings), "disc")["v"][-1]
        archive = simulate(case, *settings, "solver.coupling=moving-force")
        misses.append(abs(signals(archive, "disc")["v"][-1] / truth - 1))
        slips.append(signals(archive, "solver")["slip"][-1])
    assert misses[1] < min(misses[0] / 2.5, 0.02) and 1e-7 < slips[1] < slips[0] / 4


@pytest.mark.parametrize("coupling", ["lattice", "moving-force"])
def test_a_resumed_run_is_the_same_bit_for_bit(coupling):
    case = box(3, 2, 1 / 16, EVERY_KIND, **CHANNEL)
    settings = (*SHAKEN, f"solver.coupling={coupling}")
    simulate(case, *settings, "time.end=0.2", output="whole.h5")
    simulate(case, *settings, "time.end=0.01")
    for end in (0.13, 0.2):
        ibfsi("run", case, "-o", "run.h5", "--resume", *sets(*settings, f"time.end={end}"))
    assert_same_data("run.h5", "whole.h5")


def test_a_run_starts_from_another_on_a_finer_grid_or_in_the_open():
    case = box(3, 2, 1 / 16, disc(1, 0.8, 0.5), **CHANNEL)
    simulate(case, "time.end=6", output="first.h5")
    for spacing, margin in ((1 / 16, 1e-3), (1 / 32, 0.02)):
        settings = (f"grid.spacing={spacing}", "time.step=0.01")
        steady = signals(simulate(case, *settings, "time.end=6"), "disc")["cd"][-1]
        ibfsi("run", case, "--start-from", "first.h5", "--force", "-o", "run.h5", *sets(*settings))
        assert signals("run.h5", "disc")["cd"][-1] == pytest.approx(steady, rel=margin)
    ibfsi("run", save(CYLINDER, "open.ini"), "--start-from", "first.h5")
    ibfsi("run", case, "--start-from", "open.h5", "--force", "-o", "run.h5")
    assert signals("run.h5", "solver")["slip"].max() < 1e-5


def test_a_walled_archive_serves_the_other_commands():
    archive = simulate(box(3, 2, 1 / 16, EVERY_KIND, **CHANNEL), *SHAKEN)
    node = data(archive)["snapshots/level0/u"][-1, 8, 32]
    assert signals(archive, "p")["u"][-1] == pytest.approx(node, abs=1e-12)
    assert ibfsi_json("info", archive, "--verify")["snapshots"] == 9
    assert ibfsi_json("pod", archive, "--rank", 3)["energy_fraction"][0] > 0.5


def test_a_body_crosses_periodic_sides_as_if_they_were_not_there():
    def fall(x, y):
        case = box(1.5, 1.5, 1 / 16, disc(x, y, 0.5, 3), **PERIODIC)
        return signals(simulate(case, "flow.gravity=1 -2", "flow.velocity=1 0", "time.step=0.01",
                                "time.end=1"), "disc")
    one, other = fall(0.25, 1.25), fall(1.25, 0.25)
    assert other["x"][-1] > 1.75 and other["y"][-1] < 0
    assert one["v"] == pytest.approx(other["v"], abs=1e-5)


@pytest.mark.parametrize("density, gravity", [(1.2, -20), (30, -2), (0.2, 5)])
def test_a_body_comes_to_rest_at_the_contact_range_from_a_wall(density, gravity):
    archive = simulate(box(2, 1.5, 1 / 16, disc(1, 0.7, 0.6, density)), "time.end=5",
                       f"flow.gravity=0 {gravity}", "time.step=0.01")
    gap = 16 * (signals(archive, "disc")["y"] - 0.3)
    squeeze = 16 * abs((density - 1) * gravity) / ((density + 0.5) * (0.4 / 0.01) ** 2)
    assert gap.min() > 1.5 and gap[-100:] == pytest.approx(2 - squeeze, abs=0.002)


def test_two_bodies_collide_without_touching_and_keep_their_momentum():
    pair = disc(0.5, 1, 0.48, 50, "a") + disc(1.5, 1.125, 0.48, 50, "b")
    archive = simulate(box(2, 2, 1 / 16, pair, **PERIODIC), "flow.velocity=0 0",
                       "walls.initial_u=20*sin(pi*x)*cos(pi*(y - 1.0625))", "time.step=0.002",
                       "walls.initial_v=-20*cos(pi*x)*sin(pi*(y - 1.0625))", "time.end=0.8")
    a, b = signals(archive, "a"), signals(archive, "b")
    assert 1 < 16 * (np.hypot(a["x"] - b["x"], a["y"] - b["y"]).min() - 0.48) < 2
    assert np.abs(a["u"] + b["u"]).max() < 1e-5 * np.abs(a["u"]).max()


def test_without_the_repulsion_a_collision_stops_the_run():
    case = box(2, 2, 1 / 16, disc(1, 1.3, 0.5, 30) + disc(1, 0.5, 0.5, name="post"))
    falling = ("flow.gravity=0 -2", "time.step=0.01", "time.end=1.5")
    assert signals(simulate(case, *falling), "disc")["y"].min() > 1.06
    done = ibfsi("run", case, *sets(*falling, "walls.contact_range=0"), status=1)
    assert "collided" in done.stderr and "walls.contact_range" in done.stderr


@pytest.mark.parametrize("body, settings, words", [
    (disc(1, 0.3, 0.5, 2), [], ["'disc'", "a wall", "walls.contact_range"]),
    (disc(1, 0.1, 0.5), [], ["'disc'", "outside", "box"]),
    (disc(0.3, 1, 0.5), [], ["'disc'", "outside", "box"]),
    (disc(1, 1, 1, 0.3), ["solver.coupling=moving-force"], ["disc.density_ratio", "lattice"]),
    (disc(1, 1, 0.5, 2), ["grid.follow=disc"], ["grid.follow", "[walls]"])])
def test_bodies_that_cannot_be_are_refused(body, settings, words):
    message = refusal("run", box(3, 2, 1 / 16, body, **CHANNEL), *sets(*settings))
    assert all(word in message for word in words), message


def test_the_moving_force_scheme_needs_walls():
    assert "[walls]" in refusal("run", save(CYLINDER), *sets("solver.coupling=moving-force"))
