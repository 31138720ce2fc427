"""POD and DMD of the inverted flag's limit cycle (Goza 2018, sections 5.3 and 8.1)."""
from pathlib import Path
from typing import Any, Iterator

import h5py
import numpy as np
from harness import Check, Row, Workshop, at_most, near, reported, within


def cell_widths(nodes: Any, low: float, high: float) -> Any:
    edges = np.r_[nodes[0], (nodes[1:] + nodes[:-1]) / 2, nodes[-1]]
    return np.diff(np.clip(edges, low, high))


def inner_products(result: Path) -> Any:
    """Of the stored modes, by the energy norm of docs/modal.md."""
    def gram(values: Any, weight: Any) -> Any:
        return (values * weight / 2).reshape(len(values), -1) @ values.reshape(len(values), -1).T

    with h5py.File(result) as file:
        flag = file["modes/bodies/flag"]
        length, spacing = flag["length"][()], np.linalg.norm(flag["rest"][1] - flag["rest"][0])
        rigid = flag["line_rigid"][()] * length
        rigid[[1, -2]] += rigid[[0, -1]]
        total = gram(np.diff(flag["position"][()], 2, axis=1) / spacing ** 2, rigid[1:-1, None])
        total += gram(flag["velocity"][()], (flag["line_mass"][()] * length)[:, None])
        hole = [0.0] * 4
        for name in sorted(name for name in file["modes"] if name.startswith("level")):
            grid = file["modes"][name]
            x, y = grid["x"][()], grid["y"][()]
            area = (np.outer(cell_widths(y, y[0], y[-1]), cell_widths(x, x[0], x[-1]))
                    - np.outer(cell_widths(y, *hole[2:]), cell_widths(x, *hole[:2])))
            total += gram(grid["u"][()], area) + gram(grid["v"][()], area)
            hole = [x[0], x[-1], y[0], y[-1]]
    return total


def analyse(workshop: Workshop, archive: Path, published: bool) -> Iterator[Row]:
    pod, dmd = workshop.call("pod", archive), workshop.call("dmd", archive)
    tip = workshop.call("spectrum", archive, "--signal", "flag/tip_y", "--from", dmd["from"])
    pair = next(mode for mode in dmd["modes"] if mode["paired"])
    if published:
        yield within("Leading DMD pair: frequency", 0.180, pair["frequency"], 0.05)
    yield within("The same against the tip's frequency", tip["frequency"], pair["frequency"], 0.005)
    yield near("Its growth rate", 0, pair["growth_rate"], 1e-3)
    yield reported("Its residual", "", pair["residual"])
    products = inner_products(workshop.folder / pod["output"])
    yield at_most("POD modes: distance from orthonormal in the energy norm", 1e-10,
                  float(np.abs(products - np.eye(len(products))).max()))
    yield reported("Energy in four POD modes", "depends on the weighting",
                   sum(pod["energy_fraction"][:4]))


def fine(workshop: Workshop) -> Iterator[Row]:
    return analyse(workshop, workshop.simulate("inverted-flag", "inverted-flag"), True)


def coarse(workshop: Workshop) -> Iterator[Row]:
    name = "inverted-flag-coarse"
    return analyse(workshop, workshop.simulate(name, name), False)


def conventional_run(workshop: Workshop, mass: float, end: float, every: float) -> Path:
    return workshop.simulate(
        "light-flag", f"conventional-{mass}", "flow.reynolds=500", f"flag.mass_ratio={mass}",
        "grid.spacing=0.005", "grid.y=-0.32 0.32", "time.step=0.001", f"time.end={end}",
        "output.from=20", f"output.every={every}", "output.levels=3")


def conventional(workshop: Workshop) -> Iterator[Row]:
    conventional_run(workshop, 0.1, 40, 0.05)
    conventional_run(workshop, 0.25, 80, 0.1)
    yield reported("", "", 0)


CHECKS = [Check("conventional-flag-modes", conventional),
Check("inverted-flag-modes", fine), Check("coarse-flag-modes", coarse, quick=True)]
