"""Coarse, short forms of published cases; `make validate` runs them in full."""
import h5py
import numpy as np
import pytest
from cases import sets
from support import ROOT, ibfsi, ibfsi_json

pytestmark = pytest.mark.slow


def run(case, signal, *settings):
    ibfsi("run", ROOT / "cases" / f"{case}.ini", "-o", "a.h5", "--force",
          *sets("output.from=0", "output.fields=none", *settings))
    with h5py.File("a.h5") as file:
        return file["history/time"][:], file["history"][signal][:]


def test_drag_just_after_an_impulsive_start_is_stokess():
    time, drag = run("impulsive-cylinder", "cylinder/cd", "grid.spacing=0.01", "time.end=0.04")
    stokes = np.pi / 2 * (8 / np.sqrt(np.pi * 40 * time[-1]) + 8 / 40)
    assert drag[-1] == pytest.approx(stokes, rel=0.05)


@pytest.mark.parametrize("density", [1.01, 0.99])
def test_a_cylinder_falls_or_rises_with_the_published_drag_and_frequency(density):
    time, fall = run("falling-cylinder", "cylinder/v", f"cylinder.density_ratio={density}",
                     "grid.spacing=0.05", "grid.levels=4", "time.step=0.01", "time.end=70")
    velocity = fall[time > 45].mean()
    sway = ibfsi_json("spectrum", "a.h5", "--signal", "cylinder/u", "--from", 45)
    assert np.sign(velocity) == np.sign(1 - density)
    assert np.pi / 2 / velocity**2 == pytest.approx(1.26, rel=0.1)  # drag balances weight
    assert sway["frequency"] / abs(velocity) == pytest.approx(0.17, rel=0.1)


def test_the_hinged_plates_converge_at_an_order_between_one_and_two():
    angles = [np.interp(np.linspace(0.01, 0.5, 100),
                        *run("hinged-plates", "passive/deflection", f"grid.spacing={0.0105 * k}",
                             f"time.step={0.00025 * k}", "time.end=0.5", "grid.levels=3"))
              for k in (4, 2, 1)]
    gaps = np.linalg.norm(np.diff(angles, axis=0), axis=1)
    assert 1 < np.log2(gaps[0] / gaps[1]) < 2


def test_the_separated_flow_lifts_the_airfoils_flap():
    _, angle = run("airfoil-flap", "flap/deflection", "grid.spacing=0.01", "grid.levels=4",
                   "time.step=0.00125", "time.end=5")
    assert angle.min() > -5 and 60 < angle[-1500:].mean() < 120
