"""Surface stresses, against an exact solution and against Li et al. (2016)."""
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from harness import DATA, Check, Row, Workshop, at_most, in_range, reported
from signals import rms

KERNELS = ("hat", "roma", "cosine", "roma-smooth", "gaussian")


def stress(workshop: Workshop, archive: Path, *options: object) -> tuple[Any, Any]:
    totals = workshop.call("stress", archive, "-o", "stress.csv", *options)
    return np.genfromtxt(workshop.folder / "stress.csv", delimiter=",", names=True), totals


def ring_errors(workshop: Workshop, kernel: str, spacing: float) -> tuple[float, float, float]:
    """Of the total, of the filtered stress at the worst marker, and of the filter's total."""
    exact = 0.38645
    run = workshop.simulate("spun-up-ring", f"ring-{kernel}-{spacing}", f"grid.delta={kernel}",
                            f"grid.spacing={spacing}", f"time.step={spacing / 5}")
    (table, totals), (_, raw) = stress(workshop, run), stress(workshop, run, "--raw")
    return (abs(raw["moment"] / (2 * np.pi * exact) + 1),
            np.hypot(table["tangential"] + exact, table["normal"] - table["normal"].mean()).max(),
            np.abs(np.subtract(totals["force"], raw["force"])).max())


def ring(workshop: Workshop) -> Iterator[Row]:
    for kernel in KERNELS:
        coarse, fine = (ring_errors(workshop, kernel, spacing) for spacing in (0.05, 0.025))
        yield in_range(f"{kernel}: order of the total", 0.8, 1.5, np.log2(coarse[0] / fine[0]))
        yield at_most(f"{kernel}: change of the total force by the filter", 1e-12, fine[2])
        name, order = f"{kernel}: order of the filtered stress", np.log2(coarse[1] / fine[1])
        yield in_range(name, 0.8, 1.5, order) if kernel == "gaussian" else reported(name, "", order)


def pressure(workshop: Workshop) -> Iterator[Row]:
    table, _ = stress(workshop, workshop.simulate("steady-cylinder", "steady-cylinder"))
    angle, cp = np.loadtxt(DATA / "reference" / "li_et_al_2016_cylinder2dRe40_cp.csv",
                           delimiter=",", unpack=True)
    from_front = np.degrees(np.arctan2(table["y"], -table["x"]))
    ours = np.interp(angle, from_front, table["cp"], period=360)
    yield at_most("Re 40: RMS difference of Cp", 0.05, rms(ours - cp))


CHECKS = [Check("spun-up-ring", ring), Check("cylinder-pressure", pressure, needs_data=True)]
