"""ibfsi-lyapunov against exponents that are computed here from the systems' equations."""
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from series_support import analyse, dynamics, has_note, save
from support import ibfsi, refusal

LORENZ = 0.9056
TIME = 0.05 * np.arange(6000)


@cache
def lorenz():
    return dynamics.lorenz().series(16384)


def holds(result, exponent):
    return result["interval"][0] <= exponent <= result["interval"][1]


@pytest.mark.parametrize("spoil", [lambda x: x, dynamics.in_bits,
                                   lambda x: dynamics.with_noise(x, 0.02)])
def test_lorenz(spoil):
    result = analyse("lyapunov", spoil(lorenz()), 0.01)
    assert result["verdict"] == "chaotic" and holds(result, LORENZ)
    assert result["exponent"] == approx(LORENZ, rel=0.1)
    assert result["rosenstein"] == approx(LORENZ, rel=0.2)
    assert result["running"]["exponent"][-1] == approx(result["exponent"])


def test_coarse_sampling_is_not_taken_for_noise():
    result = analyse("lyapunov", lorenz()[::12], 0.12)
    assert result["verdict"] == "chaotic" and result["exponent"] == approx(LORENZ, rel=0.15)


@pytest.mark.parametrize("system, count", [
    pytest.param(dynamics.roessler(), 30000, marks=pytest.mark.slow),
    (dynamics.henon(), 4000), (dynamics.logistic(), 4000), (dynamics.ikeda(), 4000)])
def test_exponents_from_the_equations(system, count):
    result = analyse("lyapunov", system.series(count), system.step)
    assert result["verdict"] == "chaotic"
    assert result["exponent"] == approx(system.exponent(2000), rel=0.15)


@pytest.mark.slow
def test_interval_holds_the_truth_as_often_as_it_claims():
    system = dynamics.henon()
    truth = system.exponent()
    results = [analyse("lyapunov", x, 1) for x in system.series(1000, orbits=30).T]
    assert sum(holds(result, truth) for result in results) >= 26
    scatter = np.std([result["exponent"] for result in results])
    assert np.mean([np.ptp(result["interval"]) / 2 for result in results]) < 4 * scatter


@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize("second", [0, 0.7])
def test_sine_and_torus_are_regular(second, noise):
    values = np.sin(TIME) + second * np.sin(np.sqrt(2) * TIME)
    result = analyse("lyapunov", dynamics.with_noise(values, noise), 0.05)
    assert result["verdict"] == "regular"
    assert holds(result, 0) and abs(result["exponent"]) < 0.01


@pytest.mark.parametrize("gain, verdicts", [
    (lambda f: 1, {"noise"}), (lambda f: 1 / np.hypot(f, 0.02), {"noise"}),
    (lambda f: 1 / np.abs(1 - (f / 0.04) ** 2 + 2j * f), {"noise"}),
    (lambda f: 1 / f, {"noise", "undecided"})])
def test_noise_is_not_chaotic(gain, verdicts):
    assert analyse("lyapunov", dynamics.coloured_noise(4000, 1, gain), 1)["verdict"] in verdicts


def test_units_scale_the_answer_and_reruns_repeat_it():
    values = dynamics.henon().series(2000)
    first, again = analyse("lyapunov", values, 1), analyse("lyapunov", values, 1)
    scaled = analyse("lyapunov", 1024 * values, 0.25)
    assert first == again
    assert scaled["exponent"] == approx(4 * first["exponent"], rel=1e-6)
    assert scaled["max_distance"] == approx(1024 * first["max_distance"], rel=1e-6)


def test_every_setting_can_be_given():
    settings = {"delay": 0.16, "dimension": 5, "exclusion": 2, "evolve": 0.1, "min_distance": 0.02,
                "max_distance": 1.2, "angle": 20}
    options = [word for key, value in settings.items()
               for word in ("--" + key.replace("_", "-"), value)]
    result = analyse("lyapunov", lorenz(), 0.01, *options)
    assert {key: result[key] for key in settings} == approx(settings)
    assert result["exponent"] == approx(LORENZ, rel=0.1)


def test_table_figure_and_csv():
    save("x.txt", dynamics.logistic().series(1000))
    output = ibfsi("lyapunov", "x.txt", "--plot", "x.svg", "-o", "x.csv").stdout
    assert "nats per sample" in output and "--dimension 1" in output
    assert "Lyapunov exponent" in Path("x.svg").read_text()
    assert np.loadtxt("x.csv", delimiter=",", skiprows=1)[-1, 1] == approx(np.log(2), rel=0.05)


def test_too_little_data():
    assert "are needed" in refusal("lyapunov", save("few.txt", lorenz()[:300]), "--dt", 0.01)
    result = analyse("lyapunov", lorenz()[:2000], 0.01)
    assert result["verdict"] == "undecided" and has_note(result, "takes 100 or more")


def test_refusals():
    save("x.txt", dynamics.henon().series(500))
    assert "steady" in refusal("lyapunov", save("flat.txt", np.ones(500)))
    assert "at most 24" in refusal("lyapunov", "x.txt", "--dimension", 25)
    assert "Make those smaller" in refusal("lyapunov", "x.txt", "--dimension", 3, "--delay", 400)
    assert "Make those smaller" in refusal("lyapunov", "x.txt", "--exclusion", 1e9)
    assert "--min-distance" in refusal("lyapunov", "x.txt", "--max-distance", 1e-12)
