"""Surface stresses, against an exact solution and against Li et al. (2016)."""
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from harness import DATA, Check, Row, Workshop, at_most, in_range, reported, within
from scipy.special import jn_zeros, kve
from signals import rms

KERNELS = ("hat", "roma", "cosine", "roma-smooth", "gaussian")


def stress(workshop: Workshop, archive: Path, *options: object) -> tuple[Any, Any]:
    totals = workshop.call("stress", archive, "-o", "stress.csv", *options)
    return np.genfromtxt(workshop.folder / "stress.csv", delimiter=",", names=True), totals


def exact_stress(t: float, reynolds: float = 10) -> float:
    """The inner side by its Bessel series, and the outer by Talbot's inversion on 24 points."""
    angle = np.pi * (np.arange(24) + 0.5) / 24
    cot = 1 / np.tan(angle)
    s = 9.6 / t * angle * (cot + 1j)
    q = np.sqrt(s * reynolds)
    path = np.exp(s * t) * (1 + 1j * (angle + (angle * cot - 1) * cot))
    outer = 0.4 / t * (path * q * kve(2, q) / (s * kve(1, q))).real.sum()
    return float(2 * np.exp(-jn_zeros(1, 50)**2 * t / reynolds).sum() + outer) / reynolds


def ring_errors(workshop: Workshop, kernel: str, spacing: float) -> tuple[float, float, float]:
    """Of the total, of the filtered stress at the worst marker, and of the filter's total. The
    first is an RMS over the last fifth of the run. The flow is linear in the ring's speed, so a
    slow ring has the same stress to scale, and its markers stay in place as the thesis's do."""
    slow = 1e-3
    run = workshop.simulate("spun-up-ring", f"ring-{kernel}-{spacing}", f"grid.delta={kernel}",
                            f"grid.spacing={spacing}", f"time.step={spacing / 5}",
                            f"ring.turn={slow} * t * 180 / pi")
    (table, totals), (_, raw) = stress(workshop, run), stress(workshop, run, "--raw", "--all-times")
    misses = [each["moment"] / (2 * np.pi * slow) + exact_stress(each["time"] - spacing / 10)
              for each in raw["snapshots"]]
    return (rms(np.array(misses)), np.abs(table["tangential"] / slow + exact_stress(1)).max(),
            np.abs(np.subtract(totals["force"], raw["snapshots"][-1]["force"])).max() / slow)


def ring(workshop: Workshop) -> Iterator[Row]:
    yield within("the exact stress at t = 1", 0.38645, exact_stress(1), 1e-4)
    for kernel in KERNELS:
        coarse, fine = (ring_errors(workshop, kernel, spacing) for spacing in (0.05, 0.025))
        yield in_range(f"{kernel}: order of the total", 0.8, 1.5, np.log2(coarse[0] / fine[0]))
        yield at_most(f"{kernel}: change of the total force by the filter", 1e-12, fine[2])
        name, order = f"{kernel}: order of the filtered stress", np.log2(coarse[1] / fine[1])
        smooth = kernel == "gaussian"
        yield in_range(name, 0.8, 1.5, order) if smooth else reported(name, "", order)


def pressure(workshop: Workshop) -> Iterator[Row]:
    table, _ = stress(workshop, workshop.simulate("steady-cylinder", "steady-cylinder"))
    angle, cp = np.loadtxt(DATA / "reference" / "li_et_al_2016_cylinder2dRe40_cp.csv",
                           delimiter=",", unpack=True)
    from_front = np.degrees(np.arctan2(table["y"], -table["x"]))
    ours = np.interp(angle, from_front, table["cp"], period=360)
    yield at_most("Re 40: RMS difference of Cp", 0.05, rms(ours - cp))


CHECKS = [Check("spun-up-ring", ring), Check("cylinder-pressure", pressure, needs_data=True)]
