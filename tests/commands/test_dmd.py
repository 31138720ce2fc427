"""ibfsi-dmd against NumPy and against sums of known waves."""
import numpy as np
import pytest
from modal_support import array, noise, notes, save, stored_modes, waves
from numpy.testing import assert_allclose
from support import ibfsi_json, refusal

METHODS = ["exact", "tls", "optimized"]
TIME = 0.1 * np.arange(120)
TERMS = [(3, 0, 0.5), (2, -0.1, 1.3), (0.2, 0.05, 2.2)]


def dmd(data, *options, time=TIME):
    return ibfsi_json("dmd", *save(data, time), *options)


def terms(report):
    return np.array([[mode[key] for key in ("amplitude", "growth_rate", "frequency")]
                     for mode in report["modes"]])


def assert_terms(report, expected, tolerance=1e-8):
    assert_allclose(terms(report), expected, rtol=tolerance, atol=tolerance)
    assert "warning" not in notes(report)


def noisy(data, share, seed):
    size = share * np.sqrt(np.mean(np.abs(data) ** 2))
    return data + size * noise(np.random.default_rng(1000 + seed), data.shape)


@pytest.mark.parametrize("start", [0, 1234.5])
@pytest.mark.parametrize("method", METHODS)
def test_known_waves(method, start):
    data = waves(TERMS, TIME)
    report = dmd(data, "--method", method, time=start + TIME)
    assert_terms(report, TERMS)
    assert report["rank"] == 6 and report["reconstruction_error"] < 1e-9
    assert max(mode["residual"] for mode in report["modes"]) < 1e-9
    modes, coefficients = stored_modes("data.dmd.h5"), array("data.dmd.h5", "coefficients")
    assert_allclose(np.linalg.norm(modes, axis=0), 1)
    assert_allclose(coefficients[:, 0], [6, 4, 0.4])
    assert_allclose((modes @ coefficients).real, data, atol=1e-8)


@pytest.mark.parametrize("method", METHODS)
def test_complex_data_tell_negative_frequencies_apart(method):
    expected = [(3, 0, -0.5), (2, -0.1, 0.5), (0.2, 0.05, 4.2)]
    data = waves(expected, TIME, is_complex=True)
    assert_terms(dmd(data, "--method", method), expected)
    assert_allclose(stored_modes("data.dmd.h5") @ array("data.dmd.h5", "coefficients"), data,
                    atol=1e-8)


@pytest.mark.parametrize("shape", [(30, 120), (200, 120), (330, 320), (310, 320)])
@pytest.mark.parametrize("method", ["exact", "tls"])
def test_noisy_data_against_numpy(method, shape):
    time = 0.1 * np.arange(shape[1])
    data = noisy(waves(TERMS, time, shape[0]) + 0.3, 0.1, 0)
    before, after = data[:, :-1], data[:, 1:]
    if method == "tls":
        series = np.linalg.svd(np.vstack([before, after]), full_matrices=False)[2][:9]
        before, after = before @ series.T, after @ series.T
    left, values, right = np.linalg.svd(before, full_matrices=False)
    lifted = after @ right[:9].T / values[:9]
    eigenvalues, vectors = np.linalg.eig(left[:, :9].T @ lifted)
    modes = lifted @ vectors / np.linalg.norm(lifted @ vectors, axis=0)
    basis = np.stack([np.outer(mode, value ** np.arange(shape[1])).ravel()
                      for mode, value in zip(modes.T, eigenvalues)], axis=1)
    amplitudes = np.linalg.lstsq(basis, data.ravel(), rcond=None)[0]
    rates = np.log(eigenvalues) / 0.1
    expected = np.c_[np.abs(amplitudes), rates.real, rates.imag / (2 * np.pi)][rates.imag >= 0]
    report = dmd(data, "--method", method, "--rank", 9, "--bootstrap", 0, time=time)
    found = terms(report)
    assert_allclose(found[np.argsort(found[:, 1])], expected[np.argsort(expected[:, 1])], 1e-6)
    assert_allclose(report["reconstruction_error"],
                    np.linalg.norm(data.ravel() - basis @ amplitudes) / np.linalg.norm(data))


@pytest.mark.parametrize("algorithm", ["snapshots", "covariance", "qr", "randomized"])
@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_asking_for_too_many_modes_gives_the_true_rank(scale, algorithm):
    report = dmd(scale * waves(TERMS, TIME, 150), "--rank", 20, "--algorithm", algorithm)
    assert_allclose(terms(report) / [scale, 1, 1], TERMS, atol=1e-8)
    assert report["rank"] == 6 and "rank 6" in notes(report)


@pytest.mark.parametrize("rows", [1, 30])
@pytest.mark.parametrize("method", METHODS)
def test_a_standing_wave_warns_and_delays_mend_it(method, rows):
    x = np.linspace(0.3, 3, rows)[:, None]
    data = np.sin(x) * np.sin(2 * np.pi * 0.7 * TIME) + np.cos(x) * np.cos(2 * np.pi * 1.9 * TIME)
    assert "--delays 4" in notes(dmd(data, "--method", method))
    report = dmd(data, "--method", method, "--delays", 4)
    assert_allclose(sorted(terms(report)[:, 2]), [0.7, 1.9], rtol=1e-9)
    assert report["reconstruction_error"] < 1e-8 and "warning" not in notes(report)


def test_delays_on_many_noisy_values():
    x = np.linspace(0, 3, 200)[:, None]
    report = dmd(noisy(np.sin(x) * np.sin(2 * np.pi * 0.7 * TIME), 0.1, 0), "--delays", 9)
    assert_allclose(terms(report)[0, 1:], [0, 0.7], atol=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_zero_first_snapshot(method):
    data = waves(TERMS, TIME)
    data[:, 0] = 0
    report = dmd(data, "--method", method, "--rank", 6)
    # The blank frame is one snapshot in 120 of the amplitudes' fit, and of the optimized rates'.
    assert_allclose(terms(report)[:2, 0], [3, 2], rtol=0.1)
    assert_allclose(terms(report)[:, 2], [0.5, 1.3, 2.2], 1e-3 if method == "optimized" else 1e-9)
    assert "first snapshot is zero" in notes(report)
    shape = np.linspace(1, 2, 9)[:, None]
    report = dmd(shape * (np.exp(-0.2 * TIME) - np.exp(-TIME)), "--method", method, "--delays", 1)
    assert_terms(report, [(np.linalg.norm(shape), growth, 0) for growth in (-0.2, -1)])


@pytest.mark.parametrize("method", METHODS)
def test_a_negative_eigenvalue_and_a_frequency_near_nyquist(method):
    shape = np.full(40, 40 ** -0.5)
    data = waves([(3, 0, 4.6), (2, -0.1, 3.1)], TIME) + np.outer(shape, (-0.97) ** np.arange(120))
    report = dmd(data, "--method", method)
    assert_terms(report, [(3, 0, 4.6), (2, -0.1, 3.1), (1, np.log(0.97) / 0.1, 5)])
    assert [mode["paired"] for mode in report["modes"]] == [True, True, False]


@pytest.mark.parametrize("rows", [40, 300])
@pytest.mark.parametrize("method", METHODS)
def test_a_mean_a_million_times_the_fluctuation(method, rows):
    expected = [(3e6, 0, 0), *TERMS]
    assert_terms(dmd(waves(expected, TIME, rows), "--method", method), expected, 1e-6)


def test_a_mode_that_vanishes_in_one_step():
    data = waves(TERMS[:1], TIME)
    data[0, 0] += 1
    report = dmd(data)
    assert_allclose(terms(report)[:, [0, 2]], [(3, 0.5), (1, 0)], atol=1e-7)
    assert report["reconstruction_error"] < 1e-9


def test_constant_data_and_removing_the_mean():
    assert_terms(dmd(np.full((4, 120), 0.5)), [(1, 0, 0)])
    data = waves([(3, 0, 0.5)], TIME) + 7
    report = dmd(data, "--mean", "remove", "--reconstruct", "back.h5")
    assert_terms(report, [(3, 0, 0.5)])
    assert_allclose(array("back.h5", "snapshots/y").T, data, atol=1e-9)


@pytest.mark.parametrize("delays", [0, 2])
@pytest.mark.parametrize("method", METHODS)
def test_dropped_frames(method, delays):
    time = np.delete(TIME, [17, 60, 61, 62])
    report = dmd(waves(TERMS, time), "--method", method, "--delays", delays, time=time)
    assert_terms(report, TERMS)
    assert "4 frames are missing" in notes(report)


@pytest.mark.parametrize("seed", range(6))
def test_uneven_times_need_the_optimized_method(seed):
    rng = np.random.default_rng(seed)
    time = np.sort(rng.uniform(5, 17, 200)) if seed % 2 else TIME + rng.uniform(0, 0.06, 120)
    expected = [(9, 0, 0), *TERMS]
    arguments = save(waves(expected, time, seed=seed), time)
    assert "--method optimized" in refusal("dmd", *arguments)
    assert_terms(ibfsi_json("dmd", *arguments, "--method", "optimized"), expected, 1e-7)


def test_times_rounded_to_single_precision_are_even():
    time = (1000 + TIME).astype(np.float32)
    assert_terms(dmd(waves(TERMS, TIME), time=time), TERMS, 1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_a_window_that_spans_a_transient_warns(method):
    time = 0.1 * np.arange(300)
    data = waves([(1, 0, 0.5)], time) / np.sqrt(1 + np.exp(-2 * (time - 10)))
    assert "seems to span a transient" in notes(dmd(data, "--method", method, time=time))
    assert "warning" not in notes(dmd(data, "--method", method, "--from", 18, time=time))


def test_modes_that_die_fast_or_cancel_do_not_come_first():
    assert_terms(dmd(waves([(8, -20, 1.7), (1, 0, 0.5)], TIME)), [(1, 0, 0.5), (8, -20, 1.7)])
    shape, other = np.linalg.qr(noise(np.random.default_rng(5), (40, 2)))[0].T
    cancelling = 100 * (np.outer(shape, np.exp(-3 * TIME))
                        - np.outer(shape + 0.01 * other, np.exp(-3.03 * TIME)))
    report = dmd(waves([(1, 0, 0.5)], TIME) + cancelling)
    assert_allclose(terms(report)[:, 0], [1, 100, 100], rtol=1e-3)
    assert "other modes cancel it" in notes(report)


@pytest.mark.parametrize("rows", [12, 300])
@pytest.mark.parametrize("method", METHODS)
def test_residuals_tell_true_modes_from_noise(method, rows):
    report = dmd(noisy(waves(TERMS[:2], TIME, rows), 0.02, 0), "--method", method, "--rank", 12,
                 "--bootstrap", 0)
    residuals = [mode["residual"] for mode in report["modes"]]
    assert max(residuals[:2]) < 0.3 < min(residuals[2:])
    assert terms(report)[:2, 2].round(1).tolist() == [0.5, 1.3]


def test_default_rank_stops_at_the_noise_but_keeps_all_of_clean_data():
    assert dmd(noisy(waves(TERMS, TIME), 0.02, 0))["rank"] == 6
    many = [(0.7 ** k, 0, 0.31 * (k + 1)) for k in range(8)]
    assert_terms(dmd(waves(many, TIME, 16)), many, 1e-7)


@pytest.mark.slow
def test_with_noise_the_optimized_method_is_twenty_times_closer():
    time, truth = 0.1 * np.arange(200), np.array([(1, 0, 0.16), (1, -0.2, 0.59)])
    errors = {"exact": [], "optimized": []}
    for seed in range(20):
        arguments = save(noisy(waves(truth, time, 36, seed), 0.1, seed), time)
        for method, found in errors.items():
            report = ibfsi_json("dmd", *arguments, "--method", method, "--bootstrap", 0)
            found.append(terms(report)[:, 1] - truth[:, 1])
    ratio = np.mean(np.abs(errors["exact"])) / np.mean(np.abs(errors["optimized"]))
    print(f"growth rates are {ratio:.1f} times closer")
    assert ratio >= 20


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_intervals_cover_the_truth(method):
    truth, errors, margins = np.array(TERMS[:2]), [], []
    for seed in range(25):
        report = dmd(noisy(waves(truth, TIME, 30), 0.1, seed), "--method", method)
        for mode, term in zip(report["modes"], truth):
            for key, value in zip(("growth_rate_interval", "frequency_interval"), term[1:]):
                errors.append(np.mean(mode[key]) - value)
                margins.append(np.diff(mode[key])[0] / 2)
    sigmas = 1.96 * np.abs(errors) / margins
    print(f"cover {np.mean(sigmas < 1.96)}, rms {np.sqrt(np.mean(sigmas ** 2)):.2f}")
    assert np.mean(sigmas < 1.96) >= 0.87  # 95 % less three standard errors of 100 trials
    assert np.sqrt(np.mean(sigmas ** 2)) > 0.5


def test_a_clean_limit_cycle_has_a_narrow_interval_though_harmonics_are_left_out():
    cycle = waves([(0.5 ** k, 0, 0.166 * k) for k in range(20)], TIME)
    low, high = dmd(cycle, "--rank", 21)["modes"][1]["frequency_interval"]
    assert low <= 0.166 <= high < low + 1e-4


def test_too_few_snapshots_give_no_intervals():
    report = dmd(waves(TERMS, TIME[:9]), time=TIME[:9])
    assert report["modes"][0]["frequency_interval"] is None


def test_harmonics_and_triads():
    frequencies = [0, 0.77, 0.5, 1.27, 0.27, 1.54, 3.41]
    report = dmd(waves([(5 * 0.6 ** k, 0, f) for k, f in enumerate(frequencies)], TIME))
    relations = [mode["relation"] and (mode["relation"]["kind"], mode["relation"]["of"])
                 for mode in report["modes"]]
    assert relations == [None, None, None, ("sum", [2, 3]), ("difference", [2, 3]),
                         ("harmonic", [2]), None]
    assert report["modes"][5]["relation"]["multiple"] == 2


def test_a_triad_of_harmonics_is_called_a_harmonic():
    frequencies = [0.5, 1.008, 1.516]
    report = dmd(waves([(0.5 ** k, 0, f) for k, f in enumerate(frequencies)], TIME))
    assert report["modes"][2]["relation"] == {"kind": "harmonic", "of": [1], "multiple": 3,
                                              "mismatch": pytest.approx(0.016)}


def test_a_weak_subharmonic_does_not_hide_the_second_harmonic():
    report = dmd(waves([(0.5 ** k, 0, f) for k, f in enumerate([1, 2, 0.5])], TIME))
    relations = [mode["relation"] for mode in report["modes"][:2]]
    assert [(found["of"], found["multiple"]) for found in relations] == [([3], 2), ([1], 2)]


def test_forecast_with_its_error_against_later_data():
    time = 7 + 0.1 * np.arange(150)
    whole = waves(TERMS, time)
    options = ["--to", 14, "--reconstruct", "later.h5", "--force", "--forecast", 21.9]
    report = dmd(whole[:, :120], *options, time=time[:120])["reconstruction"]
    assert report["error"] < 1e-9 and report["forecast_error"] < 1e-9
    assert_allclose(array("later.h5", "snapshots/time"), time)
    assert_allclose(array("later.h5", "snapshots/y").T, whole, atol=1e-8)
    report = dmd(whole[:, :120], *options, "--modes", 1, time=time[:120])["reconstruction"]
    missed = (whole - waves(TERMS[:1], time))[:, 71:120]
    assert_allclose(report["forecast_error"],
                    np.linalg.norm(missed) / np.linalg.norm(whole[:, 71:120]))


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(150, 3000), (900, 800)])
def test_many_snapshots_in_little_memory(shape):
    time = 0.1 * np.arange(shape[1])
    expected = [(1e3, 0, 0), (3, 0, 0.5), (2, -0.01, 1.3)]
    arguments = [*save(noisy(waves(expected, time, shape[0]), 1e-5, 0), time), "--rank", 5,
                 "--bootstrap", 0]
    small, large = (ibfsi_json("dmd", *arguments, "--memory", size) for size in ("5M", "1G"))
    assert_terms(small, expected, 1e-3)
    assert_terms(small, terms(large), 1e-6)
    assert_allclose(small["reconstruction_error"], large["reconstruction_error"], rtol=1e-3)


@pytest.mark.parametrize("options, words", [
    (["--delays", 119], "fewer delays"), (["--bootstrap", 3], "0 for no intervals"),
    (["--forecast", 20], "--reconstruct"),
    (["--forecast", 5, "--reconstruct", "r.h5"], "ends at 11.9"),
    (["--forecast", 1e30, "--reconstruct", "r.h5"], "Keep it to")])
def test_bad_usage(options, words):
    assert words in refusal("dmd", *save(waves(TERMS, TIME)), *options)


@pytest.mark.parametrize("seed", range(12))
def test_any_small_matrix_gives_finite_numbers(seed):
    rng = np.random.default_rng(seed)
    data = noise(rng, (rng.integers(1, 9), rng.integers(3, 20)), seed % 2).round()
    data[0, 0] = 1
    report = dmd(data, "--method", METHODS[seed % 3], "--delays", seed // 6,
                 time=TIME[:data.shape[1]])
    assert np.isfinite(terms(report).astype(float)).all()
    fit = stored_modes("data.dmd.h5") @ array("data.dmd.h5", "coefficients")
    assert_allclose(report["reconstruction_error"],
                    np.linalg.norm(data - (fit if seed % 2 else fit.real)) / np.linalg.norm(data),
                    atol=1e-6)
