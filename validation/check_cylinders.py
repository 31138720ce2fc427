"""Fixed, moving and free cylinders."""
from typing import Iterator

import h5py
import numpy as np
from harness import DATA, Check, Row, Workshop, at_most, in_range, reported, within
from scipy.interpolate import RegularGridInterpolator
from signals import difference, history, rms


def shedding(workshop: Workshop) -> Iterator[Row]:
    archive = workshop.simulate("cylinder", "cylinder")
    drag, lift = (workshop.call("spectrum", archive, "--signal", f"cylinder/{name}", "--from", 70)
                  for name in ("cd", "cl"))
    yield within("Strouhal number", 0.198, lift["frequency"], 0.03)
    yield within("mean Cd", 1.35, drag["mean"], 0.03)
    yield within("swing of Cd", 0.046, drag["amplitude"], 0.10)
    yield within("swing of Cl", 0.70, lift["amplitude"], 0.10)


def steady(workshop: Workshop) -> Iterator[Row]:
    archive = workshop.simulate("steady-cylinder", "steady-cylinder")
    yield within("Cd", 1.53, history(archive, "cylinder/cd")[-1], 0.03)


def impulsive_start(workshop: Workshop) -> Iterator[Row]:
    """Koumoutsakos and Leonard (1995). Their time is in radii."""
    fine = ["flow.reynolds=3000", "grid.spacing=0.003", "grid.x=-0.56 0.94", "grid.y=-0.63 0.63",
            "grid.levels=6", "time.step=0.0004", "time.end=3"]
    runs = {40: workshop.simulate("impulsive-cylinder", "impulsive-cylinder-40"),
            3000: workshop.simulate("impulsive-cylinder", "impulsive-cylinder-3000", *fine)}
    for reynolds, limit in ((40, 0.05), (3000, 0.10)):
        name = f"koumoutsakos_leonard_1995_cylinder_dragCoefficientRe{reynolds}.dat"
        time, drag = np.loadtxt(DATA / "reference" / name, unpack=True)
        run = runs[reynolds]
        ours = np.interp(time / 2, history(run, "time"), history(run, "cylinder/cd"))
        yield at_most(f"Re {reynolds}: RMS difference of Cd(t), as a share", limit,
                      difference(ours, drag))
        late = time / 2 > 0.25
        yield reported("The same from t = 0.25", "", difference(ours[late], drag[late]))
    # Their first point at Re 40 is 5.98. So early, the unsteady Stokes solution holds.
    early = 0.0295
    stokes = np.pi / 2 * (8 / np.sqrt(np.pi * 40 * early) + 8 / 40)
    yield within("Re 40: Cd at t = 0.0295, against Stokes flow", stokes, float(np.interp(
        early, history(runs[40], "time"), history(runs[40], "cylinder/cd"))), 0.05)


def oscillating(workshop: Workshop) -> Iterator[Row]:
    """Velocity profiles of Dutsch et al. (1998), at four stations and three phases."""
    with h5py.File(workshop.simulate("oscillating-cylinder", "oscillating-cylinder")) as file:
        level, times = file["snapshots/level0"], file["snapshots/time"][:]
        for phase in (180, 210, 330):
            frame = np.argmin(abs(times - 25 - 5 * phase / 360))
            misses = []
            for field in "uv":
                ours = RegularGridInterpolator((level["y"][:], level["x"][:]),
                                               level[field][frame].astype(float))
                for x in (-0.6, 0.0, 0.6, 1.2):
                    path = DATA / "reference" / "dutsch" / f"{field}_phi={phase}_x={x}.csv"
                    value, y = np.loadtxt(path, delimiter=",", unpack=True, encoding="utf-8")
                    misses.append(ours((y, x)) - value)
            yield at_most(f"phase {phase}: RMS difference of velocity", 0.1,
                          rms(np.concatenate(misses)))


def falling(workshop: Workshop) -> Iterator[Row]:
    for way, density in (("falling", 1.01), ("rising", 0.99)):
        archive = workshop.simulate("falling-cylinder", f"{way}-cylinder",
                                    f"cylinder.density_ratio={density}")
        fall, drag, lift = (workshop.call("spectrum", archive, "--signal", f"cylinder/{name}",
                                          "--from", 80) for name in ("v", "cl", "cd"))
        speed = abs(fall["mean"])
        yield in_range(f"{way}: Cd", 1.23, 1.29, abs(drag["mean"]) / speed**2, 0.04)
        yield in_range(f"{way}: St", 0.168, 0.172, lift["frequency"] / speed, 0.04)
        yield in_range(f"{way}: Cl", 0.14, 0.15, lift["amplitude"] / speed**2, 0.15)


CHECKS = [Check("cylinder", shedding, quick=True), Check("steady-cylinder", steady, quick=True),
          Check("impulsive-start", impulsive_start, needs_data=True),
          Check("oscillating-cylinder", oscillating, needs_data=True),
          Check("falling-cylinder", falling)]
