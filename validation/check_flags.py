"""Flags, against Goza and Colonius (2017) and Goza (2018)."""
from pathlib import Path
from typing import Iterator

import numpy as np
from harness import Check, Row, Workshop, at_most, in_range, near, within
from signals import difference, history

START_UP = 20  # steps, as in the paper


def inverted_flag(workshop: Workshop) -> Iterator[Row]:
    archive = workshop.simulate("inverted-flag", "inverted-flag")
    tip = workshop.call("spectrum", archive, "--signal", "flag/tip_y", "--from", 50)
    yield near("tip amplitude", 0.81, tip["amplitude"], 0.03)
    yield within("frequency", 0.180, tip["frequency"], 0.05)


def couplings(workshop: Workshop) -> Iterator[Row]:
    """One cycle from the end of the inverted flag's run, with each coupling."""
    start = workshop.simulate("inverted-flag", "inverted-flag")
    runs = [workshop.simulate("inverted-flag", f"cycle-{coupling}", f"solver.coupling={coupling}",
                              "time.end=5.8", "perturbation.strength=0", start=start)
            for coupling in ("lattice", "reference")]
    for signal in ("flag/tip_y", "flag/cl", "flag/cd"):
        fast, reference = (history(run, signal) for run in runs)
        yield at_most(f"{signal}, lattice against reference", 1e-3, difference(fast, reference))


def flag(workshop: Workshop) -> Iterator[Row]:
    settings: dict[str, list[str]] = {"1e-4": ["time.end=20", "output.from=19"], "1.5": [],
                                      "100": ["grid.y=-1.1 1.1"]}
    runs = {mass: workshop.simulate("flag", f"flag-{mass}", f"flag.mass_ratio={mass}", *more)
            for mass, more in settings.items()}
    tip = workshop.call("spectrum", runs["1.5"], "--signal", "flag/tip_y", "--from", 25)
    yield in_range("tip amplitude", 0.35, 0.38, tip["amplitude"], 0.05)
    yield in_range("frequency", 0.30, 0.32, tip["frequency"], 0.05)
    for mass, run in runs.items():
        yield at_most(f"mass {mass}: iterations after start-up", 3,
                      history(run, "solver/iterations")[START_UP:].max())
        yield at_most(f"mass {mass}: slip", 1e-4, history(run, "solver/slip").max())
    lift = history(runs["1e-4"], "flag/cl", 15)
    yield at_most("mass 1e-4: sawtooth in lift", 1e-5, np.abs(np.diff(lift, 2)).max() / 4)


def limit_cycle(workshop: Workshop, run: Path, label: str, amplitude: float,
                frequency: float) -> Iterator[Row]:
    tip = workshop.call("spectrum", run, "--signal", "flag/tip_y", "--from", 18)
    yield within(f"{label}tip amplitude", amplitude, tip["amplitude"], 0.05)
    yield within(f"{label}frequency", frequency, tip["frequency"], 0.05)


def light_flag(workshop: Workshop) -> Iterator[Row]:
    """Table 1."""
    return limit_cycle(workshop, workshop.simulate("light-flag", "light-flag"), "", 0.097, 0.94)


def table_4_case(mass: float, spacing: float = 0.00625) -> list[str]:
    return ["flow.reynolds=1000", f"flag.mass_ratio={mass}", "flag.bending_stiffness=0.4",
            f"grid.spacing={spacing}", "grid.x=-0.1 1.5", "grid.y=-1 1"]


def from_full_swing(workshop: Workshop, name: str, case: list[str], step: float) -> Path:
    return workshop.simulate("inverted-flag", f"inverted-flag-re1000-{name}", *case,
                             f"time.step={step}", "time.end=32", "output.from=31",
                             "perturbation.strength=0",
                             start=workshop.simulate("inverted-flag", "inverted-flag"))


def fast_inverted_flag(workshop: Workshop) -> Iterator[Row]:
    """Table 4, whose text and caption give different mass ratios. The paper does not say how its
    run starts, so ours start both from rest and from the full swing of a softer flag."""
    for mass in 0.5, 0.1:
        run = workshop.simulate("inverted-flag", f"inverted-flag-re1000-{mass}",
                                *table_4_case(mass), "time.end=45", "output.from=44")
        yield from limit_cycle(workshop, run, f"Mρ {mass}, from rest: ", 0.82, 0.198)
        run = from_full_swing(workshop, f"{mass}-swinging", table_4_case(mass), 0.0008)
        yield from limit_cycle(workshop, run, f"Mρ {mass}, from a full swing: ", 0.82, 0.198)


def finer_table_4(workshop: Workshop) -> Iterator[Row]:
    run = from_full_swing(workshop, "finer", table_4_case(0.5, spacing=0.004), 0.0005)
    return limit_cycle(workshop, run, "Mρ 0.5, from a full swing: ", 0.82, 0.198)


CHECKS = [Check("inverted-flag", inverted_flag, quick=True), Check("flag", flag, quick=True),
          Check("couplings", couplings), Check("light-flag", light_flag),
          Check("inverted-flag-re1000", fast_inverted_flag),
          Check("inverted-flag-re1000-finer", finer_table_4)]
