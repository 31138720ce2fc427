"""Global modes of the cylinder, and of the inverted flag on the grid of Goza (2018), chapter 8."""
import json
import math
from typing import Any, Iterator

from harness import ROOT, Check, Row, Workshop, near, reported, within

# Mass ratio, the last stable and the first unstable stiffness, and at that the leading mode.
ONSETS: dict[int, list[tuple[float, float, float, float, float]]] = {
    200: [(0.5, 0.42, 0.415, 0.0073, 0.103), (5, 0.425, 0.42, 0.0039, 0.072),
          (0.05, 0.415, 0.41, 0.0052, 0.110), (50, 0.435, 0.43, 0.0045, 0.027)],
    20: [(5, 0.374, 0.371, 0.0039, 0.082), (50, 0.40, 0.397, 0.001, 0.030)]}
# A mass ratio, the frequency to search at, and growth rates by stiffness.
GROWTH = {200: (0.5, 0.1, {0.41: 0.022, 0.38: 0.123, 0.35: 0.250, 0.33: 0.313}),
          20: (5, 0.08, {0.37: 0.008, 0.35: 0.039, 0.32: 0.120, 0.29: 0.342})}
ONSET_MARGIN = 0.025


def analyse(workshop: Workshop, case: str, name: str, settings: list[str], *options: object) -> Any:
    """Keeps each answer, so that a stopped validation goes on."""
    kept = workshop.folder / f"{name}.json"
    if not kept.exists():
        sets = [word for setting in settings for word in ("--set", setting)]
        answer = workshop.call("stability", ROOT / "cases" / f"{case}.ini", *sets, *options,
                               "-o", f"{name}.stability.h5", "--force")
        kept.write_text(json.dumps(answer))
    return json.loads(kept.read_text())


def flag(workshop: Workshop, reynolds: int, mass: float, stiffness: float, frequency: float,
         vary_to: float = 0) -> Any:
    """The deformed equilibrium does not depend on the mass, so all masses start from one."""
    settings = [f"flow.reynolds={reynolds}", f"flag.mass_ratio={mass}",
                f"flag.bending_stiffness={stiffness}"]
    name = f"stability-re{reynolds}-k{stiffness}"
    known = (workshop.folder / f"{name}.h5").exists()
    options = ["--start-from" if known else "--equilibrium", f"{name}.h5"]
    if vary_to:
        options += ["--vary", f"flag.bending_stiffness={stiffness},{vary_to:.6g}"]
    return analyse(workshop, "inverted-flag", f"{name}-m{mass}{'-onset' if vary_to else ''}",
                   settings, "--branch", "deformed", "--frequency", frequency, *options)


def cylinder(workshop: Workshop) -> Iterator[Row]:
    grid = ["grid.spacing=0.04", "grid.x=-1.2 2.8", "grid.y=-1.6 1.6", "grid.levels=5"]
    found = analyse(workshop, "cylinder", "stability-cylinder", grid, "--vary",
                    "flow.reynolds=50,44", "--frequency", 0.12)
    mode = found["modes"][0]
    for source, growth, omega in ("StabFem", 0.013, 0.738), ("nekStab", 0.016, 0.757):
        yield near(f"Re 50: growth rate, {source}", growth, mode["growth_rate"], 0.01)
        yield within(f"Re 50: angular frequency, {source}", omega, 2 * math.pi * mode["frequency"],
                     0.04)
    yield near("Critical Re", 46.7, first_hopf(found), 1.5)


def first_hopf(found: Any) -> float:
    hopf = [point["parameter"] for point in found["critical"] if point["kind"] == "hopf"]
    return float(hopf[0]) if hopf else math.nan


def frequencies(workshop: Workshop) -> Iterator[Row]:
    """Tables 8.1, 8.5 and 8.3."""
    for reynolds, rows in ONSETS.items():
        for mass, _, stiffness, growth, frequency in rows:
            mode = flag(workshop, reynolds, mass, stiffness, frequency)["modes"][0]
            label = f"Re {reynolds}, Mρ {mass}, K_B {stiffness}"
            yield within(f"{label}: frequency", frequency, mode["frequency"], 0.05)
            yield reported(f"{label}: growth rate", f"{growth:g}", mode["growth_rate"])
    for mass in 0.5, 0.05, 5, 50:
        mode = flag(workshop, 200, mass, 0.12, 0.205)["modes"][0]
        yield within(f"Re 200, Mρ {mass}, K_B 0.12: frequency", 0.205, mode["frequency"], 0.05)


def onsets(workshop: Workshop) -> Iterator[Row]:
    """Tables 8.1 and 8.5. The search goes as far as the margin, towards a growth rate of zero."""
    for reynolds, rows in ONSETS.items():
        for mass, stable, stiffness, _, frequency in rows:
            onset = (stable + stiffness) / 2
            growth = flag(workshop, reynolds, mass, stiffness, frequency)["modes"][0]["growth_rate"]
            found = flag(workshop, reynolds, mass, stiffness, frequency,
                         onset + math.copysign(ONSET_MARGIN, growth))
            yield near(f"Re {reynolds}, Mρ {mass}: K_B at the onset", onset, first_hopf(found),
                       ONSET_MARGIN)


def growth_rates(workshop: Workshop) -> Iterator[Row]:
    """Tables 8.2 and 8.6."""
    for reynolds, (mass, frequency, rates) in GROWTH.items():
        for stiffness, growth in rates.items():
            mode = flag(workshop, reynolds, mass, stiffness, frequency)["modes"][0]
            yield reported(f"Re {reynolds}, Mρ {mass}, K_B {stiffness}: growth rate", f"{growth:g}",
                           mode["growth_rate"])


CHECKS = [Check("cylinder-modes", cylinder, quick=True), Check("flag-modes", frequencies),
          Check("flag-onsets", onsets), Check("flag-growth", growth_rates)]
