"""Flows between walls, against Ghia et al. (1982), Cai and Ouahsine (2016), Turek and Hron (2006)
and the open-domain solver."""
from pathlib import Path
from typing import Iterator

import h5py
import numpy as np
from harness import DATA, Check, Row, Workshop, at_most, in_range, near, reported, within
from signals import history


def cavity(workshop: Workshop) -> Iterator[Row]:
    table = np.loadtxt(DATA / "reference" / "ghia_et_al_1982_lid_driven_cavity.dat")
    for column, reynolds, end in ((1, 100, 20), (2, 1000, 60)):
        archive = workshop.simulate("cavity", f"cavity-{reynolds}", f"flow.reynolds={reynolds}",
                                    f"time.end={end}")
        with h5py.File(archive) as file:
            level = file["snapshots/level0"]
            nodes, middle = level["x"][:], len(level["x"]) // 2
            lines = {"u": (level["u"][-1, :, middle], 0), "v": (level["v"][-1, middle], 6)}
        for name, (line, first) in lines.items():
            error = np.interp(table[:, first], nodes, line) - table[:, first + column]
            yield at_most(f"Re {reynolds}: error of {name} on its centre line", 0.02,
                          np.abs(error).max())


def cylinders(workshop: Workshop) -> Iterator[Row]:
    diameter, start = 0.5, 12
    for way, density, height in (("falling", 1.01, 32.5), ("rising", 0.99, -32.5)):
        archive = workshop.simulate("falling-cylinder-box", f"box-{way}", "time.step=0.003125",
                                    f"cylinder.density_ratio={density}",
                                    f"cylinder.center=0 {height}")
        speed = abs(history(archive, "cylinder/v", start).mean())
        drag = abs(history(archive, "cylinder/cl", start).mean())
        sway = workshop.call("spectrum", archive, "--signal", "cylinder/u", "--from", start)
        # Markers that cross cells make the force ripple. This window is a tenth of a period.
        window = np.hanning(39)
        lift = np.convolve(history(archive, "cylinder/cd", start), window / window.sum(), "valid")
        yield in_range(f"{way}: Cd", 1.23, 1.29, drag / speed**2 / diameter, 0.04)
        yield in_range(f"{way}: St", 0.168, 0.172, sway["frequency"] * diameter / speed, 0.04)
        yield in_range(f"{way}: Cl", 0.14, 0.15, np.ptp(lift) / 2 / speed**2 / diameter, 0.15)


def terminal_speed(archive: Path) -> float:
    return float(-history(archive, "ellipse/v", 1.2).mean())


def ellipse(workshop: Workshop) -> Iterator[Row]:
    """Until shortly before it feels the floor."""
    archive = workshop.simulate("settling-ellipse", "ellipse", "time.end=1.6", "time.step=0.0005")
    finer = workshop.simulate("settling-ellipse", "ellipse-finer", "time.end=1.6",
                              "time.step=0.0004", "grid.spacing=0.0016")
    yield near("place across the channel", 0.2, history(archive, "ellipse/x")[-1], 0.004)
    yield near("angle from broadside, in degrees", 0, history(archive, "ellipse/angle")[-1] + 45, 2)
    yield within("terminal speed, against a finer grid", terminal_speed(finer),
                 terminal_speed(archive), 0.03)


def schemes(workshop: Workshop) -> Iterator[Row]:
    """The figures of docs/walls.md: both couplings at two steps, against a much shorter step."""
    def settle(coupling: str, step: float) -> Path:
        return workshop.simulate("settling-ellipse", f"ellipse-{coupling}-{step}", "time.end=0.4",
                                 "grid.spacing=0.005", "grid.y=1.4 2.8", f"time.step={step}",
                                 f"solver.coupling={coupling}")

    truth = history(settle("lattice", 0.000125), "ellipse/v")[-1]
    for coupling in ("lattice", "moving-force"):
        for step in (0.001, 0.0005):
            archive, label = settle(coupling, step), f"{coupling}, step {step}"
            yield reported(f"{label}: slip over the speed", "",
                           history(archive, "solver/slip", 0.2).max() / abs(truth))
            yield reported(f"{label}: error of the speed", "",
                           history(archive, "ellipse/v")[-1] / truth - 1)


def flag(workshop: Workshop) -> Iterator[Row]:
    """The flag goes on in a box 24 lengths wide from where it flaps in the open."""
    shared = ["grid.spacing=0.04", "time.step=0.00625", "output.fields=none"]
    unbounded = workshop.simulate("inverted-flag-coarse", "flag-open", *shared, "grid.levels=5")
    boxed = workshop.simulate(
        "inverted-flag-coarse", "flag-box", *shared, "grid.levels=1", "grid.x=-8 12",
        "grid.y=-12 12", "walls.left=inflow", "walls.right=outflow", "walls.bottom=free-slip",
        "walls.top=free-slip", "perturbation.strength=0", "time.end=40", "output.from=0",
        start=unbounded)
    truth, ours = (workshop.call("spectrum", archive, "--signal", "flag/tip_y", "--from", start)
                   for archive, start in ((unbounded, 55), (boxed, 15)))
    for key in ("amplitude", "frequency"):
        yield within(f"{key}, against the open domain", truth[key], ours[key], 0.05)


def turek_hron(workshop: Workshop) -> Iterator[Row]:
    """Only reported: the beam has no thickness, and so is another body than the published one."""
    archive = workshop.simulate("turek-hron", "turek-hron")
    for name, column, rest in (("x", 11, 0.6), ("y", 12, 0.2)):
        truth = workshop.call("spectrum", DATA / "series" / "ref_fsi2", "--time-column", 1,
                              "--signal", column)
        ours = workshop.call("spectrum", archive, "--signal", f"bar/tip_{name}", "--from", 12)
        ours["mean"] -= rest
        for key in ("mean", "amplitude", "frequency"):
            yield reported(f"tip {name}: {key}", f"{truth[key]:.4g}", ours[key])
    table = np.loadtxt(DATA / "series" / "ref_fsi2")
    for name, signal, columns in (("drag", "cd", (4, 6)), ("lift", "cl", (5, 7))):
        # In newtons per metre, at a density of 1000.
        force = 500 * (history(archive, f"cylinder/{signal}", 12)
                       + history(archive, f"bar/{signal}", 12))
        published = table[:, columns].sum(axis=1)
        yield reported(f"{name}: mid-range", f"{(published.max() + published.min()) / 2:.4g}",
                       (force.max() + force.min()) / 2)
        yield reported(f"{name}: amplitude", f"{np.ptp(published) / 2:.4g}", np.ptp(force) / 2)


CHECKS = [Check("cavity", cavity, quick=True, needs_data=True), Check("box-cylinders", cylinders),
          Check("ellipse", ellipse), Check("wall-couplings", schemes, quick=True),
          Check("box-flag", flag), Check("turek-hron", turek_hron, needs_data=True)]
