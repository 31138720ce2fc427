"""ibfsi-import: fields and tracked points become an archive with an energy norm."""
from pathlib import Path

import h5py
import numpy as np
import pytest

from foreign import DT, TIME, U, V, X, Y, save_frames, trapezoid
from support import ibfsi, ibfsi_json, refusal

S = np.linspace(0, 1, 9)
BEAM = ("--mass-ratio", 0.5, "--bending-stiffness", 0.35)
FLUID = ("flow.npz", "--variable", "u", "--variable", "v")


def beam(time, derivative=0):
    """[time, point, 2] of a motion of degree 4 in time, which five samples give exactly."""
    sway = np.polynomial.Polynomial([0, 0.3, -0.1, 0.02, -0.002]).deriv(derivative)(time)
    x = np.outer(np.ones_like(time), 1 + S) * (derivative == 0)
    return np.stack([x, np.outer(sway, S ** 2)], -1)


def save_track(time=TIME, header=True):
    names = ",".join(["t"] + [f"{axis}{k}" for k in range(len(S)) for axis in "xy"])
    np.savetxt("track.csv", np.column_stack([time, beam(time).reshape(len(time), -1)]),
               delimiter=",", header=names if header else "")
    return "--body", "track.csv"


@pytest.fixture(autouse=True)
def flow(own_folder):
    np.savez("flow.npz", u=U, v=V, t=TIME, x=X, y=Y)


def imported(*arguments):
    path = ibfsi_json("import", *arguments, "--force")["output"]
    data = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: data.update({name: item[()]})
                        if isinstance(item, h5py.Dataset) else None)
    return data


def assert_beam(data, time=TIME):
    np.testing.assert_allclose(data["snapshots/time"], time, atol=1e-12)
    np.testing.assert_allclose(data["bodies/flag/position"], beam(time), atol=1e-11)
    np.testing.assert_allclose(data["bodies/flag/velocity"], beam(time, 1), atol=1e-10)


def test_fields_and_body_are_stored():
    data = imported(*FLUID, *save_track(), *BEAM)
    assert_beam(data)
    assert (data["snapshots/level0/u"] == U).all() and (data["snapshots/level0/v"] == V).all()
    np.testing.assert_allclose(data["snapshots/level0/vorticity"],
                               np.gradient(V, X, axis=2) - np.gradient(U, Y, axis=1), atol=1e-12)
    np.testing.assert_allclose(data["history/flag/tip_v"], beam(TIME, 1)[:, -1, 1], atol=1e-10)
    assert ibfsi_json("info", "flow.import.h5", "--verify")["state"] == "complete"


def test_the_energy_norm_has_the_given_mass_and_stiffness():
    sway = 1e-4 * np.sin(TIME)
    np.savez("flow.npz", u=1e-5 * U, v=1e-5 * V, t=TIME, x=X, y=Y)
    np.savez("track.npz", x=np.tile(S, (12, 1)), y=np.outer(sway, S ** 2), u=np.zeros((12, 9)),
             v=np.outer(2e-4 * np.cos(TIME), S), t=TIME)
    names = [word for name in "xyuv" for word in ("--body-variable", name)]
    imported(*FLUID, "--body", "track.npz", *names, "--mass-ratio", 500, "--bending-stiffness", 350,
             "--density", 1000)
    fluid = 1e-10 * ((U.var(0) + V.var(0)) * np.outer(trapezoid(Y), trapezoid(X))).sum()
    motion = 0.5 * np.var(2e-4 * np.cos(TIME)) * (S ** 2 * trapezoid(S)).sum()
    bending = 0.35 * np.var(2 * sway)
    for state, energy in (("fluid", fluid), ("structure", motion + bending)):
        values = ibfsi_json("pod", "flow.import.h5", "--state", state)["singular_values"]
        assert np.square(values).sum() / 12 == pytest.approx(energy / 2, rel=1e-6)


def test_body_on_another_clock():
    data = imported(*FLUID, *save_track(np.linspace(2.4, 6, 41) ** 1.01), *BEAM, "--to", 4.5)
    assert_beam(data, TIME[2:-1])
    assert "do not overlap" in refusal("import", *FLUID, *save_track(TIME + 9), *BEAM, "-o", "b.h5")


def test_every_layout_of_the_body():
    points = beam(TIME)
    assert "--body-order" in refusal("import", *FLUID, *save_track(header=False), *BEAM)
    assert_beam(imported(*FLUID, "--body", "track.csv", "--body-order", "xyxy", *BEAM))
    np.savetxt("track.csv", points.swapaxes(1, 2).reshape(12, -1))
    assert_beam(imported(*FLUID, "--body", "track.csv", "--body-order", "xxyy", *BEAM,
                         "--body-time-column", "none"))
    for array, axis in ((points, "first"), (points.T, "last")):
        np.save("track.npy", array)
        assert_beam(imported(*FLUID, "--body", "track.npy", "--body-time-axis", axis, *BEAM))
    assert "--body-" in refusal("import", *FLUID, "--body", "track.npy", *BEAM)
    Path("track").mkdir()
    for k, frame in enumerate(points):
        np.savetxt(f"track/{k}.txt", frame, header="x y")
    assert_beam(imported(*FLUID, "--body", "track", *BEAM))


def test_piv_files_with_gaps():
    valid = np.ones(U.shape)
    valid[4, 2, 3] = 0
    files = save_frames("piv{}.csv", "x,y,v,u,valid\n", "{},{},{},{},{}", V, U, valid)
    options = (*files, "--dt", DT, *save_track(), *BEAM)
    assert "--gaps" in refusal("import", *options) and not Path("piv1.import.h5").exists()
    data = imported(*options, "--gaps", "drop")
    assert_beam(data)
    assert (data["snapshots/level0/u"] == U * valid.min(0)).all()
    one_sided = (V[:, 2, 2] - V[:, 2, 1]) / 0.75 - (U[:, 3, 2] - U[:, 1, 2])
    np.testing.assert_allclose(data["snapshots/level0/vorticity"][:, 2, 2], one_sided, atol=1e-5)


def test_arrays_with_no_coordinates():
    np.save("flow.npy", np.stack([U, V], -1))
    options = ("flow.npy", "--time-axis", "first")
    assert "--spacing" in refusal("import", *options)
    assert "--dt" in refusal("import", *options, "--spacing", 2)
    data = imported(*options, "--dt", 1, "--spacing", 2, "--origin-y", -4, "--length-scale", 0.5)
    assert list(data["snapshots/level0/y"]) == [-2, -1, 0, 1, 2, 3]
    assert (data["snapshots/level0/v"] == V).all()


def test_nothing_is_overwritten():
    ibfsi("import", *FLUID)
    assert "--force" in refusal("import", *FLUID)
    assert "is an input" in refusal("import", *FLUID, "-o", "flow.npz", "--force")
    assert "--mass-ratio" in refusal("import", *FLUID, *save_track())
    assert "--body FILE" in refusal("import", *FLUID, *BEAM)
    assert "only for other data" in refusal("pod", "flow.import.h5", "--dt", 1)
