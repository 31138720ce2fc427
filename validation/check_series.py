"""Spectra, Lyapunov exponents and bifurcation diagrams against known answers."""
from typing import Any, Callable, Iterator

import dynamics
import numpy as np
from dynamics import Array
from harness import (DATA, ROOT, Check, Row, Workshop, at_most, case_file, in_range, near, reported,
                     within)

LORENZ = 0.9056  # Sprott (2003)
SEEDS = 12


def analyse(shop: Workshop, command: str, values: Array, step: float) -> Any:
    np.savetxt(shop.folder / "series.txt", values, fmt="%.12g")
    return shop.call(command, "series.txt", "--dt", step)


def all_of(quantity: str, outcomes: list[bool]) -> Row:
    return near(quantity, len(outcomes), sum(outcomes), 0)


def outside_series(shop: Workshop) -> Iterator[Row]:
    folder = DATA / "series"
    wolf = shop.call("lyapunov", folder / "Data2.lor", "--dt", 0.01)
    yield within("exponent of Wolf's Lorenz sample", LORENZ, wolf["exponent"], 0.1)
    tip = shop.call("spectrum", folder / "ref_fsi2", "--time-column", 1, "--signal", 12)
    yield within("Turek and Hron's FSI2, amplitude", 0.0817, tip["amplitude"], 0.005)
    yield within("Turek and Hron's FSI2, frequency", 1.93, tip["frequency"], 0.005)
    lift = shop.call("spectrum", folder / "forceCoeffs.dat", "--signal", "Cl")
    yield within("OpenFOAM cylinder, last Strouhal number", 0.193, lift["frequency"], 0.01)
    yield all_of("OpenFOAM cylinder, called unsettled", [not lift["settled"]])


def exponents(shop: Workshop) -> Iterator[Row]:
    """The first four are held to their tolerance on every seed, and the others on average."""
    cases: list[tuple[str, dynamics.System, int, int, Callable[[Array], Array]]] = [
        ("Lorenz", dynamics.lorenz(), 16384, 0, np.asarray),
        ("Rössler", dynamics.roessler(), 30000, 0, np.asarray),
        ("Hénon", dynamics.henon(), 5000, 0, np.asarray),
        ("logistic", dynamics.logistic(3.9), 5000, 0, np.asarray),
        ("Lorenz, 8 bits", dynamics.lorenz(), 16384, 0, dynamics.in_bits),
        ("Lorenz z, 2 % noise", dynamics.lorenz(), 16384, 2,
         lambda x: dynamics.with_noise(x, 0.02)),
        ("Lorenz at Wolf's values", dynamics.lorenz(0.02, 16, 45.92, 4), 4000, 0, np.asarray),
        ("Ueda", dynamics.ueda(), 20000, 0, np.asarray),
        ("Halvorsen", dynamics.halvorsen(), 10000, 0, np.asarray),
        ("Linz and Sprott", dynamics.jerk(), 16000, 0, np.asarray),
        ("Ikeda", dynamics.ikeda(), 5000, 0, np.asarray)]
    held, chaotic = [], []
    for k, (name, system, count, variable, spoil) in enumerate(cases):
        truth = system.exponent(8000)
        results = [analyse(shop, "lyapunov", spoil(x), system.step)
                   for x in system.series(count, k, SEEDS, variable).T]
        found = np.array([result["exponent"] for result in results])
        share = 0.1 if name.startswith("Lorenz") else 0.15
        yield within(f"{name}, mean of {SEEDS}", round(truth, 4), found.mean(), share)
        if k < 4:
            yield at_most(f"{name}, largest relative error", share, np.abs(found / truth - 1).max())
        held += [result["interval"][0] <= truth <= result["interval"][1] for result in results]
        chaotic += [result["verdict"] == "chaotic" for result in results]
    yield in_range("share of 95 % intervals that hold the truth", 0.9, 0.99, float(np.mean(held)))
    yield all_of("called chaotic", chaotic)


def verdicts(shop: Workshop) -> Iterator[Row]:
    def verdict(values: Array) -> str:
        return str(analyse(shop, "lyapunov", values, 1)["verdict"])

    regular, noisy = [], []
    for seed in range(SEEDS):
        random = np.random.default_rng(seed)
        count = int(10 ** random.uniform(3.3, 4.3))
        phase = np.arange(count) * 2 * np.pi * random.uniform(40, 150) / count
        torus = np.sin(phase) + random.uniform(0.2, 1) * np.sin(random.uniform(0.3, 2) * phase)
        regular += [verdict(dynamics.with_noise(values, noise, seed)) == "regular"
                    for values in (np.sin(phase), torus) for noise in (0, 0.02)]
        corner = random.uniform(0.005, 0.05)
        gains: list[Callable[[Array], Any]] = [
            lambda f: 1, lambda f: 1 / f, lambda f: 1 / np.hypot(f, corner),
            lambda f: 1 / np.abs(1 - (f / corner) ** 2 + 0.1j * f / corner)]
        noises = [dynamics.coloured_noise(count, seed, gain) for gain in gains]
        noises += [np.exp(noises[2] / noises[2].std()), noises[3] ** 3]
        noisy += [verdict(values) != "chaotic" for values in noises]
    yield all_of("sines and tori, clean and noisy, called regular", regular)
    yield all_of("white, red, narrow-band and distorted noise, not called chaotic", noisy)


def period_doubling(shop: Workshop) -> Iterator[Row]:
    for c, period in ((2.5, 1), (3.5, 2), (4, 4), (5.7, None)):
        wanted = ("periodic" if period else "aperiodic", period)
        name = f"Rössler at c = {c}, called {f'period-{period}' if period else 'aperiodic'}"
        clean = dynamics.roessler(c).series(4000, orbits=SEEDS).T
        measured = [dynamics.in_bits(dynamics.with_noise(x[100 * k:][:720], 0.02, k))
                    for k, x in enumerate(clean)]
        for quantity, signals in ((name, list(clean)), (f"{name}: 12 noisy cycles", measured)):
            runs = [analyse(shop, "bifurcation", x, 0.1)["runs"][0] for x in signals]
            yield all_of(quantity, [(run["regime"], run["period"]) == wanted for run in runs])


def documented(command: str) -> list[str]:
    """The words after the first use of a command in the manual's section on the inverted flag."""
    text = (ROOT / "docs" / "time-series.md").read_text().split("## The inverted flag")[1]
    words = text.replace("\\\n", " ").split(f"\nibfsi-{command} ")[1].split("\n")[0].split()
    return [str(case_file("inverted-flag-coarse")) if word == "flag.ini" else word
            for word in words]


def flag_regime(run: Any) -> str:
    low, high = min(run["section"]), max(run["section"])
    if run["regime"] == "steady":
        return "undeformed" if abs(high) < 0.01 else "deformed"
    if run["regime"] == "periodic" and low < -0.5 and high > 0.5:
        return "large-amplitude"
    is_deflected = run["regime"] != "transient" and (low > 0.6 or high < -0.6)
    return "deflected" if is_deflected else "other"


def flag_diagram(shop: Workshop) -> Iterator[Row]:
    shop.call("sweep", *documented("sweep"))
    runs = sorted(shop.call("bifurcation", *documented("bifurcation"))["runs"],
                  key=lambda run: float(-run["parameter"]))
    order = ["undeformed", "deformed", "large-amplitude", "deflected"]
    found = [regime for regime in map(flag_regime, runs) if regime in order]
    yield near("regimes of Goza (2018), figure 8.1", len(order), len(set(found)), 0)
    yield all_of("in its order as the stiffness falls", [found == sorted(found, key=order.index)])
    flapping = next(run for run in runs if run["parameter"] == 0.35)
    yield reported("amplitude at a stiffness of 0.35", "0.81", flapping["amplitude"])
    yield reported("frequency at a stiffness of 0.35", "0.180", flapping["frequency"])


CHECKS = [Check("outside-series", outside_series, quick=True, needs_data=True),
          Check("period-doubling", period_doubling, quick=True),
          Check("lyapunov-exponents", exponents),
          Check("lyapunov-verdicts", verdicts),
          Check("flag-diagram", flag_diagram)]
