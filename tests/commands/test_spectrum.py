"""ibfsi-spectrum against signals whose mean, amplitude and frequency are known exactly."""
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.signal import welch
from series_support import analyse, dynamics, has_note, save
from support import ibfsi, ibfsi_json, refusal

STEP, FREQUENCY = 0.02, 0.1937
TIME = np.arange(0, 100, STEP)
PHASE = 2 * np.pi * FREQUENCY * TIME


def spectrum(values, *options):
    return analyse("spectrum", values, STEP, *options)


def cycle(phase):
    return 1 + np.sin(phase) + 0.4 * np.sin(2 * phase + 1) + 0.2 * np.sin(3 * phase)


CYCLE_AMPLITUDE = np.ptp(cycle(np.linspace(0, 2 * np.pi, 100001))) / 2


@pytest.mark.parametrize("seed", range(6))
def test_four_periods_after_a_spike(seed):
    random = np.random.default_rng(seed)
    values = cycle(PHASE[PHASE < 2 * np.pi * random.uniform(4, 4.9)] + random.uniform(0, 7))
    values[0] = 1452
    result = spectrum(values)
    assert result["regime"] == "periodic"
    assert result["frequency"] == approx(FREQUENCY, rel=1e-5)
    assert result["mean"] == approx(1, abs=1e-4)
    assert result["amplitude"] == approx(CYCLE_AMPLITUDE, rel=1e-4)


@pytest.mark.parametrize("onset", [20, 45, 65])
def test_growth_into_a_limit_cycle_is_dropped(onset):
    result = spectrum(np.sin(PHASE) / np.sqrt(1 + np.exp(0.4 * (onset - TIME))))
    assert result["settled"] and onset + 10 < result["from"] < onset + 25
    assert result["amplitude"] == approx(1, rel=1e-3)


def drag():
    grid_noise = 0.003 * np.sin(120 * TIME + 9 * np.sin(PHASE))
    values = 1.35 + 0.046 * np.sin(PHASE) + np.exp(-TIME / 3) + grid_noise
    values[0] = 900
    return values


def test_force_with_spike_and_grid_noise():
    result = spectrum(drag())
    assert result["mean"] == approx(1.35, abs=1e-4)
    assert result["amplitude"] == approx(0.046, rel=0.07)
    assert result["frequency"] == approx(FREQUENCY, rel=1e-4)


def test_window_is_used_as_given():
    result = spectrum(drag(), "--from", 4, "--to", 80)
    assert (result["from"], result["to"]) == approx((4, 80))
    assert result["mean"] == approx(drag()[200:4001].mean())
    assert result["frequency"] == approx(FREQUENCY, rel=1e-3)
    assert has_note(result, "includes some of the transient")


def test_noise_is_left_out_of_the_amplitude():
    result = spectrum(dynamics.with_noise(np.sin(PHASE), 0.1))
    assert result["amplitude"] == approx(1, rel=0.01)
    assert result["maximum"] > 1.15 and has_note(result, "left out of the amplitude")


@pytest.mark.parametrize("values", [np.sign(np.sin(PHASE)), np.arcsin(np.sin(PHASE)) * 2 / np.pi])
def test_corners_are_not_noise(values):
    assert spectrum(values)["amplitude"] == approx(1, rel=0.005)


@pytest.mark.parametrize("motion", [
    0 * TIME, np.exp(-TIME / 6), np.exp(-TIME / 8) * np.sin(PHASE),
    1e-6 * (-1.0) ** np.arange(TIME.size),
    np.exp(-TIME / 3) + 1e-3 * np.random.default_rng(1).standard_normal(TIME.size)])
def test_steady(motion):
    result = spectrum(1.53 + motion)
    assert (result["regime"], result["frequency"], result["peaks"]) == ("steady", 0, [])
    assert result["mean"] == approx(1.53, abs=1e-4)


@pytest.mark.parametrize("values, word, frequency", [
    (np.exp(TIME / 10) * np.sin(PHASE), "growing", FREQUENCY),
    (np.exp(TIME / 2000) * np.sin(PHASE), "growing", FREQUENCY),
    (np.exp(-TIME / 100) * np.sin(PHASE), "decaying", FREQUENCY),
    (np.exp(-TIME / 50), "drifting", 0)])
def test_unsettled_signals_say_so(values, word, frequency):
    result = spectrum(values)
    assert not result["settled"] and has_note(result, f"not settled: it is still {word}")
    assert result["frequency"] == approx(frequency, rel=2e-3)


def test_a_random_walk_does_not_end_in_a_cycle():
    walk = dynamics.coloured_noise(6483, 1, lambda f: 1 / f)
    assert spectrum(walk)["regime"] in ("aperiodic", "transient")


def test_peaks_share_the_energy():
    result = spectrum(2 * np.sin(5 * PHASE) + np.sin(5 * np.sqrt(3) * PHASE))
    assert result["regime"] == "aperiodic"
    peaks = [[p["frequency"] / FREQUENCY, p["energy_fraction"], p["amplitude"]]
             for p in result["peaks"]]
    assert np.allclose(peaks, [[5, 0.8, 2], [5 * np.sqrt(3), 0.2, 1]], rtol=1e-3)


def test_density_is_welchs():
    values = np.random.default_rng(2).standard_normal(4000)
    result = spectrum(values, "--from", 0, "--segment", 500 * STEP, "-o", "power.csv")
    frequency, density = np.loadtxt("power.csv", delimiter=",", skiprows=1).T
    window = np.sin(np.pi * (np.arange(500) + 0.5) / 500) ** 2
    expected = welch(values, 1 / STEP, window, nfft=1000, detrend=lambda s: s - np.average(
        s, axis=-1, weights=window)[..., None])
    assert result["segments"] == 15
    assert np.allclose([frequency, density], expected, rtol=1e-7, atol=1e-12)


def test_uneven_times_are_resampled():
    time = np.cumsum(np.random.default_rng(3).uniform(0.005, 0.1, 1500))
    save("uneven.txt", time, cycle(2 * np.pi * FREQUENCY * time), header="time lift")
    result = ibfsi_json("spectrum", "uneven.txt", "--signal", "lift")
    assert has_note(result, "resampled")
    assert result["frequency"] == approx(FREQUENCY, rel=1e-4)
    assert result["amplitude"] == approx(CYCLE_AMPLITUDE, rel=2e-3)


def sine_at(time):
    save("uneven.txt", time, np.sin(2 * np.pi * time), header="time lift")
    return ibfsi_json("spectrum", "uneven.txt", "--signal", "lift")


def test_a_dropped_frame_leaves_the_other_samples_alone():
    result = sine_at(np.delete(np.arange(1000), 400) / 6.3)
    assert result["regime"] == "periodic" and not has_note(result, "warning")
    assert result["frequency"] == approx(1, rel=1e-7)


def test_a_finely_sampled_stretch_is_not_aliased():
    result = sine_at(np.r_[np.arange(0, 900, 10), np.arange(900, 1000, 0.09)])
    assert result["frequency"] == approx(1, rel=1e-4)
    assert has_note(sine_at(np.r_[np.arange(0, 9000, 100), np.arange(9000, 9100, 0.09)]),
                    "false frequency")


def test_a_long_gap_draws_a_warning():
    assert has_note(sine_at(np.r_[:2501, 2800:4000] / 20), "between times 125 and 140")


def test_faint_motion_on_a_large_value_is_not_called_steady_in_silence():
    motion = 0.3 * np.sin(5 * TIME) + 0.15 * np.sin(5 * np.sqrt(3) * TIME)
    assert has_note(spectrum(101325 + motion), "still swings by 0.4")
    assert not has_note(spectrum(1.53 + np.exp(-TIME / 8) * np.sin(PHASE)), "still swings")


@pytest.mark.parametrize("scale, offset", [(1e-9, 0), (-3e7, 0), (1, 101325)])
def test_units_do_not_matter(scale, offset):
    plain, scaled = spectrum(drag()), spectrum(scale * drag() + offset)
    assert scaled["from"] == approx(plain["from"], abs=STEP)
    assert scaled["amplitude"] == approx(abs(scale) * plain["amplitude"], rel=1e-4)


def test_table_and_figure_with_no_time():
    output = ibfsi("spectrum", save("x.txt", np.sin(PHASE)), "--plot", "x.svg").stdout
    assert f"{FREQUENCY * STEP:.4g} cycles per sample" in output
    assert "power spectral density" in Path("x.svg").read_text()


def test_refusals():
    save("x.txt", np.sin(PHASE))
    before = Path("x.txt").read_bytes()
    assert "runs from 0 to 4999" in refusal("spectrum", "x.txt", "--from", 6000)
    assert "--segment must lie" in refusal("spectrum", "x.txt", "--segment", 1e6)
    assert "--force" in refusal("spectrum", "x.txt", "-o", "x.txt")
    assert Path("x.txt").read_bytes() == before
    assert "at least 8" in refusal("spectrum", save("few.txt", [1, 3, 2]))
    assert "Change its units" in refusal("spectrum", save("huge.txt", 1e200 * np.sin(PHASE)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("irregular", [False, True])
def test_turns_that_a_limit_holds_do_not_make_a_signal_periodic(seed, irregular):
    """Every swing goes from stop to stop in the same time, but each may have its own shape."""
    random = np.random.default_rng(seed)
    swing = (PHASE // np.pi).astype(int)
    bends = random.uniform(-0.9, 0.9, swing[-1] + 1 if irregular else 2)
    values = np.cos(PHASE + bends[swing % len(bends)] * np.sin(PHASE) ** 2)
    assert (spectrum(np.clip(values, -0.97, 0.97))["regime"] == "periodic") != irregular


@pytest.mark.parametrize("rule", ["drop", "fill"])
@pytest.mark.parametrize("length", [2, 60])
def test_a_long_dropout_draws_a_warning(rule, length):
    values = np.sin(PHASE)
    values[2000:2000 + length] = np.nan
    assert has_note(spectrum(values, "--gaps", rule), "false peaks") == (length > 2)


@pytest.mark.parametrize("harmonic", [3, 15])
def test_strong_fast_ripple_draws_a_note(harmonic):
    result = spectrum(np.sin(PHASE) + 0.4 * np.sin(harmonic * PHASE))
    assert has_note(result, "14 % of the variance") == (harmonic > 8)


def test_a_case_file_is_not_taken_for_data():
    Path("flag.ini").write_text("[flow]\nreynolds = 1\n")
    assert all("ibfsi-run" in refusal(name, "flag.ini") for name in ("spectrum", "pod"))
