"""ibfsi-stress, against exact stresses and the run's own history."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from flows import DISC, FLAG, simulate
from scipy.special import jn_zeros
from support import ibfsi, ibfsi_json, refusal


def stress(*options):
    totals = ibfsi_json("stress", "a.h5", "-o", "s.csv", *options)
    return np.genfromtxt("s.csv", delimiter=",", names=True), totals


def test_totals_are_the_historys_and_the_filter_keeps_them():
    run = simulate("a", dict(b=dict(type="fixed", shape="naca", digits="0020", chord=1.5,
                                    leading_edge="-0.7 0.2", angle_of_attack=15)),
                   output=dict(every=0.1))
    (raw, raw_totals), (table, totals) = stress("--raw", "--time", 0.1), stress("--time", 0.1)
    step = np.argmin(abs(run["time"] - 0.1))
    assert np.allclose(totals["force"], [run["b/cd"][step] / 2, run["b/cl"][step] / 2], atol=1e-12)
    assert raw_totals["moment"] == pytest.approx(run["b/cm"][step] / 2, abs=1e-10)
    with h5py.File("a.h5") as file:
        stored = file["bodies/b/stress"][np.argmin(abs(file["snapshots/time"][:] - 0.1))]
    assert np.allclose(np.column_stack([raw["fx"], raw["fy"]]), stored, atol=1e-12)
    assert np.abs(np.diff(table["fx"])).sum() < np.abs(np.diff(raw["fx"])).sum()
    assert np.allclose(np.hypot(table["fx"], table["fy"]),
                       np.hypot(table["normal"], table["tangential"]))
    assert any("gaussian" in note for note in totals["notes"])


def ring(spacing, kernel):
    simulate("a", dict(b=dict(type="moving", shape="circle", diameter=2, turn="t * 180 / pi")),
             flow=dict(reynolds=10, velocity="0 0"), time=dict(step=spacing / 4, end=1),
             grid=dict(spacing=spacing, x="-2.6 2.6", y="-2.6 2.6", levels=3, delta=kernel))
    return stress()[0]


@pytest.mark.slow
def test_the_filtered_stress_on_a_spun_up_ring_converges_with_the_gaussian_kernel():
    coarse, fine = (abs(ring(spacing, "gaussian")["tangential"] + 0.38645).max()
                    for spacing in (0.1, 0.05))
    assert 0.8 < np.log2(coarse / fine) < 1.5


def test_cf_on_a_spun_up_ring_is_that_of_its_outer_side():
    outer = 0.38645 - 0.2 * np.exp(-jn_zeros(1, 20)**2 / 10).sum()  # the inner side has 0.047
    assert ring(0.04, "roma")["cf"].mean() / 2 == pytest.approx(-outer, abs=0.02)


@pytest.mark.parametrize("fields", ["u v vorticity", "pressure"])
def test_cp_just_after_an_impulsive_start_is_potential_flows(fields):
    simulate("a", dict(b=dict(type="fixed", **DISC)), flow=dict(reynolds=1e5, velocity="2 0"),
             grid=dict(spacing=0.02, levels=5, marker_spacing=1),
             time=dict(step=0.0005, end=0.002), output=dict(fields=fields))
    table, _ = stress()
    assert np.allclose(table["s"], np.arctan2(table["y"], table["x"]) % (2 * np.pi) / 2, atol=1e-6)
    assert np.sqrt(np.mean((table["cp"] - (1 - 16 * table["y"]**2))**2)) < 0.3


def test_cp_of_an_accelerating_body_leaves_out_the_fluid_inside():
    simulate("a", dict(b=dict(type="moving", move_x="t^2 / 2", **DISC)),
             flow=dict(reynolds=1e6, velocity="0 0"),
             grid=dict(spacing=0.02, levels=5, marker_spacing=1), time=dict(step=0.002, end=0.01))
    table, _ = stress()
    assert np.polyfit(table["x"], table["cp"], 1) == pytest.approx([2, 0], abs=0.2)


def test_a_beam_under_its_weight_has_the_textbook_moment():
    beam = dict(FLAG, mass_ratio=0.01, bending_stiffness=20, **{"from": "-0.5 0", "to": "0.5 0"})
    simulate("a", dict(b=beam), flow=dict(reynolds=0.5, velocity="0 0", gravity="0 -1"),
             grid=dict(spacing=0.025, x="-0.8 0.8", y="-0.4 0.4", levels=2),
             time=dict(step=0.01, end=6))
    table, totals = stress()
    assert np.allclose(table["bending_moment"], -0.01 * (1 - table["s"])**2 / 2, atol=1e-4)
    assert totals["strain_energy"] == pytest.approx(0.01**2 / 800, rel=0.03)


@pytest.mark.parametrize("stiffness, warned", [(1e4, True), (0.1, False)])
def test_a_moment_lost_in_rounding_draws_a_note(stiffness, warned):
    beam = dict(FLAG, bending_stiffness=stiffness, **{"from": "-0.5 0.3", "to": "0.5 0"})
    simulate("a", dict(b=beam), output=dict(precision="single"))
    assert any("precision" in note for note in stress()[1]["notes"]) == warned


def test_mean_and_rms_are_numpys_over_all_times():
    simulate("a", dict(flag=FLAG), perturbation=dict(strength=1), grid=dict(x="-0.4 1.6"),
             output=dict(every=0.02))
    every, _ = stress("--from", 0.1)
    mean, totals = stress("--mean", "--from", 0.1, "--plot", "s.svg")
    assert len(totals["snapshots"]) == len(np.unique(every["time"])) == 6
    for name in ("normal", "y", "bending_moment"):
        values = every[name].reshape(6, -1)
        assert np.allclose(mean[name], values.mean(axis=0))
        assert np.allclose(mean[f"{name}_rms"], values.std(axis=0))
    assert all(word in Path("s.svg").read_text() for word in ("raw", "filtered", "bending moment"))


def test_what_cannot_be_had_is_said():
    simulate("a", dict(flag=FLAG, post=dict(type="fixed", center="0.5 0.65", shape="circle",
                                            diameter=0.6)),
             grid=dict(x="-0.4 1.6"), output=dict(fields="u"))
    assert "flag, post" in refusal("stress", "a.h5").replace("post, flag", "flag, post")
    assert "no body 'pole'" in refusal("stress", "a.h5", "--body", "pole")
    assert "no snapshot near" in refusal("stress", "a.h5", "--body", "flag", "--time", 5)
    assert "only one" in refusal("stress", "a.h5", "--body", "flag", "--mean", "--time", 0.1)
    assert "cp is left out" in ibfsi("stress", "a.h5", "--body", "post").stderr
    assert Path("a.stress.csv").read_text().startswith("s,x,y,fx,fy,normal,tangential,cf\n")
