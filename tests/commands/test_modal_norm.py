"""The state and the norm that the three modal commands share."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from modal_support import (FLAP, array, centred, flag_archive, notes, save, singular_values,
                           weighted, weighted_modes, with_spectrum)
from numpy.testing import assert_allclose
from support import ibfsi, ibfsi_json, refusal
from synthetic import beam, write_archive

KINDS = ("fluid", "strain", "kinetic")


@pytest.mark.parametrize("memory", ["1G", "100K"])
def test_pod_is_orthonormal_in_the_energy_norm(memory):
    flag_archive("flag.h5", harmonics=10)
    report = ibfsi_json("pod", "flag.h5", "--memory", memory)
    assert (report["norm"], report["rank"]) == ("energy", 20)
    assert_allclose(report["singular_values"],
                    singular_values(np.vstack(weighted("flag.h5")))[:20], rtol=1e-7)
    parts = weighted_modes("flag.pod.h5")
    modes = np.vstack(parts)
    assert np.abs(modes.conj().T @ modes - np.eye(20)).max() < 1e-12
    for kind, part in zip(KINDS, parts):
        assert_allclose([split[kind] for split in report["energy_split"]],
                        np.sum(np.abs(part) ** 2, axis=0), atol=1e-12)


def test_parts_outside_the_norm_are_the_same_combinations():
    flag_archive("flag.h5")
    ibfsi("pod", "flag.h5", "--state", "structure")
    coefficients = array("flag.pod.h5", "coefficients")
    vorticity = array("flag.h5", "snapshots/level2/vorticity")
    expected = np.tensordot(np.linalg.pinv(coefficients).T, vorticity - vorticity.mean(axis=0), 1)
    assert_allclose(array("flag.pod.h5", "modes/level2/vorticity"), expected, atol=1e-10)
    assert_allclose(array("flag.pod.h5", "base/level2/vorticity")[0], vorticity.mean(axis=0),
                    atol=1e-14)


@pytest.mark.parametrize("options, kinds", [
    (["--state", "fluid"], [0]), (["--state", "structure"], [1, 2]),
    (["--fields", "u,v,velocity,rate"], [0, 2]), (["--fields", "position pose"], [1])])
def test_choice_of_state(options, kinds):
    parts = weighted(flag_archive("flag.h5"))
    report = ibfsi_json("pod", "flag.h5", "--rank", 4, *options)
    assert_allclose(report["singular_values"],
                    singular_values(np.vstack([parts[k] for k in kinds]))[:4], rtol=1e-9)


def test_plain_norm_of_an_archive():
    flag_archive("flag.h5")
    report = ibfsi_json("pod", "flag.h5", "--norm", "plain", "--fields", "vorticity", "--levels", 1,
                        "--region", "0.5,9,-9,0")
    data = array("flag.h5", "snapshots/level1/vorticity")[:, :9, 8:].reshape(80, -1).T
    assert (report["norm"], report["values"], report["energy_split"][0]) == ("plain", 81, None)
    assert_allclose(report["singular_values"], singular_values(data)[:8], rtol=1e-9)


def two_snapshots(axes, field, bodies=None):
    """The energy and its split of one field, from snapshots of plus and minus that field."""
    grids = {f"level{k}": {"x": x, "y": y, "u": np.multiply.outer([1, -1], field(x, y[:, None])),
                           "v": np.zeros((2, len(y), len(x)))} for k, (x, y) in enumerate(axes)}
    write_archive("field.h5", [0, 1], grids, bodies)

    def energy(*options):
        report = ibfsi_json("pod", "field.h5", *options)
        total = report["singular_values"][0] ** 2 / 2
        return np.array([total * report["energy_split"][0][kind] for kind in KINDS])
    return energy


@pytest.mark.parametrize("options, area", [
    ([], 64), (["--levels", "0-1"], 16), (["--levels", "0,2"], 64), (["--levels", 1], 16),
    (["--region", "-0.33,2.71,0.1,9"], 3.04 * 3.9)])
def test_no_area_counts_twice(options, area):
    nodes = np.linspace(-1, 1, 9)
    energy = two_snapshots([(k * nodes, k * nodes[::-1]) for k in (1, 2, 4)],
                           lambda x, y: 1 + 0 * x * y)
    assert_allclose(energy(*options)[0], area / 2, rtol=1e-12)


@pytest.mark.parametrize("stretched", [False, True])
def test_the_split_converges_to_that_of_the_continuous_field(stretched):
    exact = np.array([np.pi / 4, 0.35 * (np.e ** 2 - 1) / 4, 0.5 / 6])
    errors = []
    for count in (49, 97):
        nodes, s = np.linspace(-1, 1, count), np.linspace(0, 1, count)
        axes = [(k * nodes, k * nodes) for k in (1, 2, 4)]
        if stretched:
            axes, s = [(np.sinh(2.2 * nodes), np.sinh(2.1 * nodes))], s * (1 + s) / 2
        flag = beam((0, 0), (1, 0), count, 0.5, 0.35)
        flag["rest"][:, 0], flag["length"] = s, np.gradient(s) * np.r_[0.5, [1] * (count - 2), 0.5]
        flag["position"] = flag["rest"] + np.multiply.outer([1, -1], np.outer(np.exp(s), [0, 1]))
        flag["velocity"] = np.multiply.outer([1, -1], np.outer(s, [0.6, 0.8]))
        energy = two_snapshots(axes, lambda x, y: np.exp(-x ** 2 - y ** 2), {"flag": flag})
        errors.append(np.abs(energy() / exact - 1))
    assert errors[1].max() < 1e-3
    assert (errors[0] / errors[1] > 3.5).all()


def test_an_archive_without_velocities_says_what_its_norm_lacks():
    flag_archive("flag.h5", count=8)
    assert "warning" not in notes(ibfsi_json("pod", "flag.h5"))
    expected = ibfsi_json("pod", "flag.h5", "--fields", "vorticity")["singular_values"]
    for removed, words in (("v", "holds no v,"), ("u", "holds no u and v, so the norm lacks"),
                           ("bodies", "norm is plain")):
        with h5py.File("flag.h5", "r+") as file:
            file["snapshots"].attrs.clear()
            for group in (file, *(file[f"snapshots/level{k}"] for k in range(3))):
                group.pop(removed, None)
        assert words in notes(ibfsi_json("pod", "flag.h5"))
        named = ibfsi_json("pod", "flag.h5", "--fields", "vorticity")
        assert "warning" not in notes(named)
        assert_allclose(named["singular_values"], expected, rtol=1e-9)


def test_the_drift_of_a_following_grid_is_out_of_the_norm_and_draws_a_note():
    still = ibfsi_json("pod", flag_archive("flag.h5", count=8))
    with h5py.File("flag.h5", "r+") as file:
        file["snapshots"].attrs.clear()
        file["snapshots/offset"] = np.outer(np.arange(8), [0, -50.0])
    moving = ibfsi_json("pod", "flag.h5")
    assert "grid's frame" in notes(moving) and "grid's frame" not in notes(still)
    assert_allclose(moving["singular_values"], still["singular_values"], rtol=1e-9)


def test_weights_of_foreign_data():
    data, weight = with_spectrum([3, 2, 1], 12, 9), np.linspace(0.1, 2, 12)
    np.savez("data.npz", y=data, area=weight)
    report = ibfsi_json("pod", "data.npz", "--variable", "y", "--weights", "area", "--time-axis",
                        "last")
    assert (report["norm"], report["time_unit"]) == ("weighted", "sample")
    assert_allclose(report["singular_values"], singular_values(weight[:, None] ** 0.5 * data)[:3])


def test_dropped_points_are_out_of_the_norm_and_blank_in_the_modes():
    data = with_spectrum([3, 2, 1], 12, 9)
    data[4, 2] = np.nan
    np.save("data.npy", data)
    report = ibfsi_json("pod", "data.npy", "--time-axis", "last", "--gaps", "drop",
                        "--reconstruct", "back.h5")
    assert_allclose(report["singular_values"], singular_values(np.delete(data, 4, axis=0))[:3])
    assert report["reconstruction"]["error"] < 1e-12
    with h5py.File("data.pod.h5") as file:
        (modes,) = [item[()] for item in file["modes"].values() if item.shape == (3, 12)]
    assert np.isnan(modes).sum(axis=0).tolist() == [0] * 4 + [3] + [0] * 7


def test_a_limit_cycle_in_single_precision_needs_no_options():
    flag_archive("flag.h5", count=200, harmonics=20, dtype=np.float32, step=0.1)
    report = ibfsi_json("dmd", "flag.h5")
    mean, first, second = report["modes"][:3]
    assert not any("warning" in note for note in report["notes"])
    assert_allclose([mean["frequency"], first["frequency"], second["frequency"]],
                    [0, FLAP, 2 * FLAP], atol=1e-7)
    assert abs(first["growth_rate"]) < 1e-7 and first["residual"] < 1e-5
    assert max(mode["residual"] for mode in report["modes"][:8]) < 1e-2
    assert_allclose(np.linalg.norm(np.vstack(weighted_modes("flag.dmd.h5")), axis=0), 1, rtol=1e-9)


def test_spod_sums_to_the_mean_energy():
    flag_archive("flag.h5", count=200, step=1 / (16 * FLAP))
    report = ibfsi_json("spod", "flag.h5", "--block", 64)
    energy = np.linalg.norm(centred(np.vstack(weighted("flag.h5")))) ** 2 / 200
    assert_allclose(np.sum(report["total_energy"]) * report["frequency"][1], energy, rtol=0.01)
    assert_allclose(report["modes"][0]["frequency"], FLAP)
    assert_allclose(np.linalg.norm(np.vstack(weighted_modes("flag.spod.h5")), axis=0), 1, rtol=1e-9)


@pytest.mark.parametrize("command, words", [("pod", "cumulative"), ("dmd", "= 2 f2"),
                                            ("spod", "95 % bounds")])
def test_table_and_figures(command, words):
    done = ibfsi(command, flag_archive("flag.h5"), "--plot", "a.svg", "--plot-modes", "b.svg")
    assert "energy norm" in done.stdout and "strain" in done.stdout and words in done.stdout
    assert "nergy" in Path("a.svg").read_text() and "Mode 2" in Path("b.svg").read_text()


@pytest.mark.parametrize("options, words", [
    (["--levels", 3], "from 0 to 2"), (["--levels", "1-x"], "'1-x'"),
    (["--fields", "w"], "u, v, vorticity, position"), (["--region", "1,0,0,1"], "X0 < X1"),
    (["--region", "0,1,0"], "X0,X1,Y0,Y1"),
    (["--region", "50,60,0,1", "--state", "fluid"], "no value")])
def test_bad_choices(options, words):
    assert words in refusal("pod", flag_archive("flag.h5", count=4), *options)


@pytest.mark.parametrize("options, words", [
    (["--norm", "energy"], "ibfsi-import"), (["--region", "0,1,0,1"], "on a grid"),
    (["--levels", 0], "on grids"), (["--state", "structure"], "no value")])
def test_choices_that_plain_data_do_not_have(options, words):
    assert words in refusal("pod", *save(with_spectrum([1], 5, 4)), *options)
