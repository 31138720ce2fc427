"""How bodies are drawn, started and carried from one run to another."""
import h5py
import numpy as np
import pytest
from flows import DISC, FLAG, simulate, write_case
from support import ibfsi, ibfsi_json, refusal

STILL = dict(velocity="0 0")
SPLITTER = {"shape": "plate", "from": "0.5 0", "to": "1 0"}


def test_a_flap_that_slides_on_its_parent_has_no_stop():
    run = simulate("a", dict(post=dict(type="fixed", **DISC),
                             flap=dict(type="hinged", parent="post", hinge="0 0", mass=1e4,
                                       inertia=1e4, **SPLITTER)),
                   flow=dict(STILL, gravity="0 -1"), grid=dict(levels=1), time=dict(end=1.5))
    assert run["flap/deflection"][-1] < -45
    assert np.all(np.diff(run["flap/deflection"]) < 0)


def test_a_flap_that_falls_on_its_parent_says_so_and_stays_clear():
    floor = {"type": "fixed", "shape": "plate", "from": "-0.9 0", "to": "0.9 0"}
    flap = {"type": "hinged", "parent": "floor", "shape": "plate", "from": "0 0", "to": "0.6 0.1",
            "hinge": "0 0", "mass": 30, "inertia": 4}
    case = write_case("a", dict(floor=floor, flap=flap), flow=dict(STILL, gravity="0 -1"),
                      grid=dict(levels=1), time=dict(end=1))
    assert "'flap' met its parent" in ibfsi("run", case).stderr
    with h5py.File("a.h5") as file:
        assert 0 < file["bodies/flap/position"][:, -1, 1].min() < 0.03


def test_a_fixed_plate_may_end_on_a_fixed_body():
    run = simulate("a", dict(post=dict(type="fixed", **DISC), plate=dict(type="fixed", **SPLITTER)))
    assert run["solver/slip"].max() <= 1e-5


@pytest.mark.parametrize("body, period", [
    (dict(FLAG, mass_ratio=100, bending_stiffness=100), 2 * np.pi / 3.516),
    (dict(type="free", density_ratio=100, stiffness="0 1e4 0", **DISC), 0.56),
    (dict(type="hinged", hinge="0.5 0", inertia=1, stiffness=100, **SPLITTER), 0.63),
    (dict(type="moving", move_y="1e-4 * sin(20 * t)", **DISC), 0.315),
])
def test_the_chosen_step_follows_a_bodys_own_period(body, period):
    case = write_case("a", dict(b=body), flow=STILL, time=dict(step="auto", end=10),
                      grid=dict(x="-1.4 1.4"))
    assert period / 110 < ibfsi_json("run", case, "--check")["time_step"] <= period / 49


@pytest.mark.parametrize("tip", ["1 0", "1.05 0.2"])
def test_a_new_run_keeps_a_beam_on_its_support_and_at_its_length(tip):
    foil = {"type": "moving", "shape": "plate", "from": "-0.6 0", "to": "0 0", "move_y": "t / 2",
            "turn": "20 * t"}
    fin = dict(FLAG, parent="foil", bending_stiffness=0.05, **{"from": "0 0", "to": "1 0"})
    sections = dict(grid=dict(x="-1 1.6", levels=2), time=dict(end=0.5))
    simulate("old", dict(foil=foil, fin=fin), **sections)
    simulate("new", dict(foil=foil, fin=dict(fin, to=tip)), "--start-from", "old.h5", **sections)
    with h5py.File("old.h5") as old, h5py.File("new.h5") as new:
        before, after = (points @ [1, 1j] for points in (old["bodies/fin/position"][-1],
                                                         new["bodies/fin/position"][0]))
    chord = complex(*map(float, tip.split()))
    assert after[0] == 0
    assert abs(np.diff(after)).sum() == pytest.approx(abs(chord), rel=1e-3)
    bent = (before[-1] - before[0]) * np.exp(-1j * np.radians(10))
    assert after[-1] == pytest.approx(bent * chord)


def test_a_grid_too_small_for_its_kernel_is_refused():
    case = write_case("a", {}, grid=dict(spacing=0.2, delta="gaussian"),
                      perturbation=dict(strength=1))
    assert "too few for the kernel" in refusal("run", case)
