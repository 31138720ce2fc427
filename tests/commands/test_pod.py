"""ibfsi-pod against NumPy and against matrices whose spectrum is known."""
import subprocess
from pathlib import Path

import numpy as np
import pytest
from modal_support import (array, centred, flag_archive, noise, notes, save, singular_values,
                           stored_modes, with_spectrum)
from numpy.testing import assert_allclose
from support import BUILD, ENVIRONMENT, command_line, ibfsi, ibfsi_json, refusal
from synthetic import write_archive

ALGORITHMS = ["snapshots", "covariance", "qr", "randomized"]


def off_identity(modes):
    return np.abs(modes.conj().T @ modes - np.eye(modes.shape[1])).max()


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_gives_numpys_svd(algorithm, is_complex):
    data = with_spectrum(0.6 ** np.arange(30), 70, 50, is_complex=is_complex) + 0.3
    report = ibfsi_json("pod", *save(data), "--rank", 6, "--algorithm", algorithm)
    left, values, right = np.linalg.svd(centred(data), full_matrices=False)
    assert (report["snapshots"], report["rank"], report["norm"]) == (50, 6, "plain")
    assert_allclose(report["singular_values"], values[:6], rtol=1e-10)
    assert_allclose(report["energy_fraction"], values[:6] ** 2 / np.sum(values ** 2), rtol=1e-10)
    assert_allclose(report["reconstruction_error"], 0.6 ** 6, rtol=1e-6)
    coefficients = array("data.pod.h5", "coefficients")
    assert_allclose(stored_modes("data.pod.h5") @ coefficients,
                    left[:, :6] * values[:6] @ right[:6], atol=1e-9)
    largest = coefficients[range(6), np.abs(coefficients).argmax(axis=1)]
    assert_allclose(largest, np.abs(largest), atol=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_random_shapes_windows_and_memories(seed):
    rng = np.random.default_rng(seed)
    rows, columns, stride = rng.integers(1, 60), rng.integers(20, 60), rng.integers(1, 4)
    data = noise(rng, (rows, columns), seed % 2) + 5
    keep = seed % 4 > 1
    report = ibfsi_json("pod", *save(data), "--from", 0.3, "--to", 1.8, "--stride", stride,
                        "--memory", rng.choice(["1K", "50K", "1G"]),
                        "--mean", "keep" if keep else "remove")
    window = data[:, 3:19:stride] if keep else centred(data[:, 3:19:stride])
    values = np.linalg.svd(window, compute_uv=False)[:np.linalg.matrix_rank(window, 1e-9)]
    assert_allclose(report["singular_values"], values, rtol=1e-9)
    assert off_identity(stored_modes("data.pod.h5")) < 1e-12


@pytest.mark.parametrize("rows, columns, is_complex", [(340, 320, False), (320, 340, True)])
def test_matrices_large_enough_for_the_tridiagonal_route(rows, columns, is_complex):
    data = noise(np.random.default_rng(0), (rows, columns), is_complex)
    report = ibfsi_json("pod", *save(data), "--rank", 5)
    left, values, _ = np.linalg.svd(centred(data), full_matrices=False)
    assert_allclose(report["singular_values"], values[:5], rtol=1e-10)
    assert_allclose(np.abs(left[:, :5].conj().T @ stored_modes("data.pod.h5")), np.eye(5),
                    atol=1e-8)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_asking_for_too_many_modes_gives_the_true_rank(algorithm, scale):
    data = scale * (with_spectrum([3, 2, 1e-3], 60, 40) + 1)
    report = ibfsi_json("pod", *save(data), "--rank", 10, "--algorithm", algorithm)
    assert_allclose(report["singular_values"], scale * np.array([3, 2, 1e-3]), rtol=1e-8)
    assert "rank 3" in notes(report)


def test_rounding_to_single_precision_is_no_rank():
    data = with_spectrum([3, 2, 1], 60, 40) + 10
    assert ibfsi_json("pod", *save(data, dtype=np.float32))["rank"] == 3


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_mean_a_million_times_the_fluctuation(algorithm):
    data = with_spectrum([30, 20, 0.1], 60, 40) + 1e6 * np.linspace(1, 2, 60)[:, None]
    report = ibfsi_json("pod", *save(data), "--algorithm", algorithm)
    assert_allclose(report["singular_values"], [30, 20, 0.1], rtol=1e-7)
    assert_allclose(stored_modes("data.pod.h5", "base")[:, 0], data.mean(axis=1), rtol=1e-14)


@pytest.mark.parametrize("memory", ["1G", "1K"])
def test_weak_modes_stay_orthonormal_and_qr_finds_weaker_ones(memory):
    values = 10.0 ** -np.arange(12)
    arguments = [*save(with_spectrum(values, 90, 40)), "--rank", 12, "--memory", memory]
    report = ibfsi_json("pod", *arguments)
    assert_allclose(report["singular_values"], values[:7], rtol=1e-3)
    assert "--algorithm qr" in notes(report)
    assert off_identity(stored_modes("data.pod.h5")) < 1e-13
    report = ibfsi_json("pod", *arguments, "--algorithm", "qr")
    assert_allclose(report["singular_values"], values, rtol=1e-4)
    assert off_identity(stored_modes("data.pod.h5")) < 1e-13


def test_rank_by_energy_share():
    arguments = save(with_spectrum(np.sqrt([0.6, 0.3, 0.09, 0.01]), 30, 20))
    ranks = [ibfsi_json("pod", *arguments, "--energy", share)["rank"]
             for share in (0.5, 0.89, 0.91, 0.995, 1)]
    assert ranks == [1, 2, 3, 4, 4]


@pytest.mark.parametrize("algorithm", ["auto", "randomized"])
@pytest.mark.parametrize("shape", [(500, 290), (290, 500)])
def test_rank_by_noise_threshold(shape, algorithm):
    data = with_spectrum([300, 200, 100, 70], *shape) + noise(np.random.default_rng(1), shape)
    assert ibfsi_json("pod", *save(data), "--above-noise", "--algorithm", algorithm)["rank"] == 4


@pytest.mark.slow
@pytest.mark.parametrize("shape, algorithm", [((150, 3000), "covariance"),
                                              ((900, 800), "randomized")])
def test_many_snapshots_in_little_memory(shape, algorithm):
    data = with_spectrum(0.8 ** np.arange(140), *shape) + 1e3
    report = ibfsi_json("pod", *save(data), "--memory", "5M", "--rank", 8)
    assert report["algorithm"] == algorithm
    assert_allclose(report["singular_values"], 0.8 ** np.arange(8), rtol=1e-8)
    assert_allclose(report["energy_fraction"][0], 0.36, rtol=1e-8)
    assert "needs more memory" in refusal("pod", "data.h5", "--memory", "5M", "--algorithm", "qr")


@pytest.mark.slow
@pytest.mark.skipif(BUILD.name == "sanitize", reason="the sanitizers' own memory is counted")
def test_an_archive_ten_times_the_memory():
    rng = np.random.default_rng(0)
    series = np.cos(np.outer(np.arange(100), [0.3, 0.3, 0.7, 0.7]) + [0, 1.5, 0, 1.5])
    shapes = rng.normal(size=(4, 1000, 1000)).astype(np.float32)
    write_archive("big.h5", np.arange(100), dtype=np.float32,
                  plain={"y": np.tensordot(series.astype(np.float32), shapes, 1)})
    assert Path("big.h5").stat().st_size >= 10 * 40e6
    line = command_line("pod", "big.h5", "--memory", "40M", "-o", "small.h5")
    subprocess.run(["time", "-f", "%M", "-o", "peak", *line], check=True, env=ENVIRONMENT)
    Path("big.h5").unlink()
    assert int(Path("peak").read_text()) * 1024 <= 40e6
    root = np.linalg.qr(shapes.reshape(4, -1).T.astype(float), mode="r")
    assert_allclose(array("small.h5", "singular_values"), singular_values(root @ series.T), 1e-6)


@pytest.mark.parametrize("command", ["pod", "dmd", "spod"])
def test_results_repeat_bit_for_bit_and_threads_change_only_rounding(command):
    arguments = save(noise(np.random.default_rng(0), (30000, 40)))
    found = []
    for threads in (3, 3, 1):
        ibfsi(command, *arguments, "--rank", 3, "--threads", threads)
        found.append(stored_modes(f"data.{command}.h5"))
    assert np.array_equal(found[0], found[1])
    assert_allclose(found[0], found[2], atol=1e-10)


@pytest.mark.parametrize("is_complex", [False, True])
def test_reconstruction_from_chosen_modes(is_complex):
    data = with_spectrum([4, 3, 2, 1], 30, 20, is_complex=is_complex) + 2 + 1j * is_complex
    data = data if is_complex else data.real
    report = ibfsi_json("pod", *save(data), "--reconstruct", "back.h5", "--modes", "1,3-4")
    left, values, right = np.linalg.svd(centred(data), full_matrices=False)
    expected = data - values[1] * np.outer(left[:, 1], right[1])
    assert_allclose(report["reconstruction"]["error"], 3 / np.linalg.norm(data))
    if is_complex:
        again = ibfsi_json("pod", "back.h5")["singular_values"]
        both = np.vstack([expected.real, expected.imag])
        assert_allclose(again, singular_values(both)[:6], rtol=1e-9)
    else:
        assert_allclose(array("back.h5", "snapshots/y").T, expected, atol=1e-12)


def test_a_reconstruction_is_an_ordinary_archive():
    flag_archive("flag.h5")
    ibfsi("pod", "flag.h5", "--reconstruct", "back.h5", "--memory", "300K")
    assert ibfsi_json("info", "back.h5", "--verify")["state"] == "complete"
    for name in ("snapshots/level1/vorticity", "bodies/flag/position", "snapshots/time"):
        assert_allclose(array("back.h5", name), array("flag.h5", name), atol=1e-10)
    assert_allclose(array("back.h5", "history/flag/tip_y"),
                    array("flag.h5", "bodies/flag/position")[:, -1, 1], atol=1e-10)
    assert "--force" in refusal("pod", "flag.h5", "--reconstruct", "back.h5")
    ibfsi("pod", "flag.h5", "--reconstruct", "back.h5", "--force")


@pytest.mark.parametrize("is_complex", [False, True])
def test_projection_of_another_run(is_complex):
    rng = np.random.default_rng(0)
    first, second = noise(rng, (30, 20), is_complex) + 1, noise(rng, (30, 12), is_complex)
    ibfsi("pod", *save(first), "--rank", 5)
    report = ibfsi_json("pod", *save(second, name="other"), "--project", "data.pod.h5",
                        "--reconstruct", "back.h5")
    modes, offset = stored_modes("data.pod.h5"), second - first.mean(axis=1, keepdims=True)
    expected = modes.conj().T @ offset
    assert_allclose(array("other.projection.h5", "coefficients"), expected, atol=1e-12)
    missed = np.linalg.norm(offset - modes @ expected)
    assert_allclose(report["reconstruction_error"], missed / np.linalg.norm(offset))
    assert_allclose(report["reconstruction"]["error"], missed / np.linalg.norm(second))


def test_projection_takes_the_stored_norm_and_refuses_other_layouts():
    flag_archive("flag.h5")
    ibfsi("pod", "flag.h5", "--levels", "0,1", "--region", "0,2,-1,0.3", "--rank", 3)
    report = ibfsi_json("pod", "flag.h5", "--project", "flag.pod.h5")
    assert (report["norm"], report["levels"]) == ("energy", "0,1")
    assert_allclose(array("flag.projection.h5", "coefficients"),
                    array("flag.pod.h5", "coefficients"), atol=1e-12)
    assert "same layout" in refusal("pod", flag_archive("other.h5", nodes=9), "--project",
                                    "flag.pod.h5")
    assert "holds the modes" in refusal("pod", "flag.h5", "--project", "flag.pod.h5", "-o",
                                        "./flag.pod.h5")
    assert "--rank" in refusal("pod", "flag.h5", "--project", "flag.pod.h5", "--rank", 2)
    ibfsi("dmd", "flag.h5")
    assert "not one" in refusal("pod", "flag.h5", "--project", "flag.dmd.h5")


def test_uneven_times_draw_a_note():
    arguments = save(with_spectrum([1], 9, 6), np.array([0, 1, 2, 3.3, 4, 5]))
    assert "uneven, first at t = 3.3" in notes(ibfsi_json("pod", *arguments))


@pytest.mark.parametrize("options, words", [
    (["--rank", 2, "--energy", 0.9], "Keep one"), (["--energy", 99], "at most 1"),
    (["--from", 50], "run from 0 to 1.9"), (["--modes", 1], "--reconstruct"),
    (["--reconstruct", "r.h5", "--modes", "0-2"], "from 1 to 2"),
    (["--reconstruct", "data.pod.h5"], "Rename one"), (["-o", "data.h5"], "is an input"),
    (["--plot", "figure.doc"], ".png")])
def test_bad_usage(options, words):
    assert words in refusal("pod", *save(with_spectrum([2, 1], 9, 20)), *options)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("value, words", [(0, "do not change"), (0.1, "do not change"),
                                          (1e200, "too large")])
def test_data_without_modes(value, words, algorithm):
    assert words in refusal("pod", *save(np.full((9, 7), value)), "--algorithm", algorithm)
    assert not Path("data.pod.h5").exists()
