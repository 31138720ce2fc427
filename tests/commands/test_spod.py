"""ibfsi-spod against NumPy and SciPy."""
import numpy as np
import pytest
from modal_support import array, centred, noise, notes, save, stored_modes, waves
from numpy.testing import assert_allclose
from scipy import signal, stats
from support import ibfsi_json, refusal

TIME = 0.1 * np.arange(400)


@pytest.mark.parametrize("rows, length, is_complex, memory", [
    (50, 32, False, "1G"), (3, 31, False, "1G"), (50, 31, True, "20K"), (3, 32, True, "1K")])
def test_against_numpy(rows, length, is_complex, memory):
    data = noise(np.random.default_rng(0), (rows, 400), is_complex) + 4
    report = ibfsi_json("spod", *save(data), "--block", length, "--overlap", 0.75, "--rank", 2,
                        "--all-frequencies", "--memory", memory)
    frequency, _, blocks = signal.spectrogram(centred(data), 10, "hann", length, length - 8,
                                              detrend=False, mode="complex",
                                              return_onesided=not is_complex)
    order = np.argsort(frequency)
    frequency, blocks = frequency[order], blocks[:, order].transpose(1, 0, 2)
    left, values, _ = np.linalg.svd(blocks, full_matrices=False)
    sides = 1 if is_complex else np.where((frequency == 0) | (frequency == 5), 1, 2)
    assert_allclose(report["frequency"], frequency, atol=1e-12)
    assert_allclose(report["energy_by_order"], values.T[:2] ** 2 * sides / blocks.shape[2])
    assert report["energy"] == report["energy_by_order"][0]
    assert len(report["modes"]) == 2 * len(frequency)
    for mode, shape in zip(report["modes"], stored_modes("data.spod.h5").T):
        expected = left[np.abs(frequency - mode["frequency"]).argmin(), :, mode["order"] - 1]
        assert_allclose(abs(np.vdot(expected, shape)), 1, rtol=1e-9)


def test_one_channel_is_welchs_spectrum_and_its_bounds_hold():
    data = noise(np.random.default_rng(0), (1, 4096))
    report = ibfsi_json("spod", *save(data), "--block", 1024)
    assert_allclose(report["energy"], signal.welch(centred(data)[0], 10, nperseg=1024,
                                                   detrend=False)[1])
    low, high = np.array(report["energy_low"]), np.array(report["energy_high"])
    assert 0.92 < np.mean((low < 0.2) & (0.2 < high)) < 0.98
    freedom = 2 * report["effective_blocks"]
    assert_allclose(np.array([low[5], high[5]]) / report["energy"][5],
                    freedom / stats.chi2.ppf([0.975, 0.025], freedom))


def test_peaks_and_chosen_frequencies_under_a_large_mean():
    arguments = save(waves([(1e6, 0, 0), (1, 0, 1.25), (3, 0, 3.75)], TIME))
    report = ibfsi_json("spod", *arguments, "--rank", 4)
    assert report["block"] == 64 and "rank above" in notes(report)
    assert_allclose([mode["frequency"] for mode in report["modes"][:2]], [3.75, 1.25])
    assert_allclose(report["modes"][0]["energy"] / report["modes"][1]["energy"], 9, rtol=1e-6)
    ibfsi_json("spod", *arguments, "--frequency", 1.3)
    assert_allclose(array("data.spod.h5", "frequency"), [1.25])


def test_no_block_reaches_across_a_dropped_frame():
    time = np.delete(TIME, 100)
    report = ibfsi_json("spod", *save(waves([(1, 0, 1.25)], time), time))
    energy = np.array(report["energy"])
    assert "frames are missing" in notes(report)
    assert energy[8] > 1 and energy[10:].max() < 1e-20


@pytest.mark.parametrize("options, words", [
    (["--block", 300], "shorter --block"), (["--block", 10 ** 12], "shorter --block"),
    (["--block", 2], "at least 4"), (["--overlap", 50], "from 0 to 0.9"),
    (["--frequency", 7], "from 0 to 5")])
def test_bad_usage(options, words):
    assert words in refusal("spod", *save(waves([(1, 0, 1)], TIME)), *options)


def test_uneven_and_constant_data_are_refused():
    assert "uneven" in refusal("spod", *save(waves([(1, 0, 1)], TIME), TIME ** 1.1))
    assert "do not change" in refusal("spod", *save(np.full((3, 400), 0.1)))


@pytest.mark.parametrize("block", [16, 64])
def test_a_peak_that_a_block_cannot_resolve_draws_a_note(block):
    data = np.sin(2 * np.pi * 0.8 * TIME + np.arange(20)[:, None])
    report = ibfsi_json("spod", *save(data), "--block", block)
    assert ("not resolved" in " ".join(report["notes"])) == (block == 16)
