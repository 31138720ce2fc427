"""Global modes of the cylinder, and of the inverted flag on the grid of Goza (2018), chapter 8."""
import math
from typing import Any, Iterator

from harness import Check, Row, Workshop, near, reported, within

# Mass ratio, the last stable and the first unstable stiffness, and at that the leading mode.
ONSETS: dict[int, list[tuple[float, float, float, float, float]]] = {
    200: [(0.5, 0.42, 0.415, 0.0073, 0.103), (5, 0.425, 0.42, 0.0039, 0.072),
          (0.05, 0.415, 0.41, 0.0052, 0.110), (50, 0.435, 0.43, 0.0045, 0.027)],
    20: [(5, 0.374, 0.371, 0.0039, 0.082), (50, 0.40, 0.397, 0.001, 0.030)]}
# A mass ratio, the frequency to search at, and growth rates by stiffness.
GROWTH = {200: (0.5, 0.1, {0.41: 0.022, 0.38: 0.123, 0.35: 0.250, 0.33: 0.313}),
          20: (5, 0.08, {0.37: 0.008, 0.35: 0.039, 0.32: 0.120, 0.29: 0.342})}
ONSET_MARGIN = 0.025


def leading_mode(workshop: Workshop, reynolds: int, mass: float, stiffness: float,
                 frequency: float) -> Any:
    """Starts from the nearest deformed equilibrium that is known; mass has no part in those."""
    settings = [f"flow.reynolds={reynolds}", f"flag.mass_ratio={mass}",
                f"flag.bending_stiffness={stiffness}"]
    prefix = f"equilibrium-re{reynolds}-k"
    known = [float(path.stem[len(prefix):]) for path in workshop.folder.glob(f"{prefix}*.h5")]
    nearest = min(known, key=lambda other: abs(other - stiffness), default=math.inf)
    start = ["--start-from", f"{prefix}{nearest}.h5"] if abs(nearest - stiffness) < 0.018 else []
    if nearest != stiffness:
        start += ["--equilibrium", f"{prefix}{stiffness}.h5"]
    return workshop.stability("inverted-flag", f"mode-re{reynolds}-m{mass}-k{stiffness}", settings,
                              "--branch", "deformed", "--ripple", "remove", "--frequency",
                              frequency, *start)["modes"][0]


def cylinder(workshop: Workshop) -> Iterator[Row]:
    grid = ["grid.spacing=0.04", "grid.x=-1.2 2.8", "grid.y=-1.6 1.6", "grid.levels=5"]
    found = workshop.stability("cylinder", "stability-cylinder", grid, "--vary",
                               "flow.reynolds=50,44", "--frequency", 0.12)
    mode = found["modes"][0]
    for source, growth, omega in ("StabFem", 0.013, 0.738), ("nekStab", 0.016, 0.757):
        yield near(f"Re 50: growth rate, {source}", growth, mode["growth_rate"], 0.01)
        yield within(f"Re 50: angular frequency, {source}", omega, 2 * math.pi * mode["frequency"],
                     0.04)
    yield near("Critical Re", 46.7, critical(found, "hopf"), 1.5)


def critical(found: Any, kind: str) -> float:
    """The parameter at the first point of this kind."""
    return next((float(point["parameter"]) for point in found["critical"] if point["kind"] == kind),
                math.nan)


def frequencies(workshop: Workshop) -> Iterator[Row]:
    """Tables 8.1, 8.5 and 8.3."""
    for reynolds, rows in ONSETS.items():
        for mass, _, stiffness, growth, frequency in rows:
            mode = leading_mode(workshop, reynolds, mass, stiffness, frequency)
            label = f"Re {reynolds}, Mρ {mass}, K_B {stiffness}"
            yield within(f"{label}: frequency", frequency, mode["frequency"], 0.05)
            yield reported(f"{label}: growth rate", f"{growth:g}", mode["growth_rate"])
    for mass in 0.5, 0.05, 5, 50:
        mode = leading_mode(workshop, 200, mass, 0.12, 0.205)
        yield within(f"Re 200, Mρ {mass}, K_B 0.12: frequency", 0.205, mode["frequency"], 0.05)


def onsets(workshop: Workshop) -> Iterator[Row]:
    """Tables 8.1 and 8.5. The growth rate is taken as linear between the published stiffness and
    the end of the margin, so the verdict rests on its sign there alone."""
    for reynolds, rows in ONSETS.items():
        for mass, stable, stiffness, _, frequency in rows:
            onset = (stable + stiffness) / 2
            here = leading_mode(workshop, reynolds, mass, stiffness, frequency)
            end = round(onset + math.copysign(ONSET_MARGIN, here["growth_rate"]), 4)
            there = leading_mode(workshop, reynolds, mass, end, frequency)
            share = here["growth_rate"] / (here["growth_rate"] - there["growth_rate"])
            yield near(f"Re {reynolds}, Mρ {mass}: K_B at the onset", onset,
                       stiffness + share * (end - stiffness), ONSET_MARGIN)
            yield reported("The frequency there", f"{frequency:g}",
                           here["frequency"] + share * (there["frequency"] - here["frequency"]))


def growth_rates(workshop: Workshop) -> Iterator[Row]:
    """Tables 8.2 and 8.6."""
    for reynolds, (mass, frequency, rates) in GROWTH.items():
        for stiffness, growth in rates.items():
            mode = leading_mode(workshop, reynolds, mass, stiffness, frequency)
            yield reported(f"Re {reynolds}, Mρ {mass}, K_B {stiffness}: growth rate", f"{growth:g}",
                           mode["growth_rate"])


def shedding_by_a_run(workshop: Workshop) -> Iterator[Row]:
    """Table 8.3 again, with no Jacobian: what grows from that equilibrium after a faint push."""
    mode = leading_mode(workshop, 200, 0.5, 0.12, 0.205)
    run = workshop.simulate(
        "inverted-flag", "shedding-growth", "flag.bending_stiffness=0.12", "time.end=30",
        "perturbation.strength=1e-7", "output.from=18", "output.every=0.4",
        "output.precision=double", "output.fields=u v",
        start=workshop.folder / "equilibrium-re200-k0.12.h5")
    found = max(workshop.call("dmd", run, "--rank", 7)["modes"],
                key=lambda each: float(each["energy_share"] * each["paired"]))
    for key in "frequency", "growth_rate":
        yield within(f"K_B 0.12: the run's {key.replace('_', ' ')}, against our eigenvalue",
                     round(mode[key], 4), found[key], 0.02)


CHECKS = [Check("cylinder-modes", cylinder, quick=True), Check("flag-modes", frequencies),
          Check("flag-onsets", onsets), Check("flag-growth", growth_rates),
          Check("shedding-mode", shedding_by_a_run)]
