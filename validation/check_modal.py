"""POD and DMD of flags (Goza 2018, sections 5.3 and 5.4)."""
from pathlib import Path
from typing import Any, Iterator, Optional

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


def analyse(workshop: Workshop, archive: Path, published: Optional[float]) -> Iterator[Row]:
    pod, dmd = workshop.call("pod", archive), workshop.call("dmd", archive)
    tip = workshop.call("spectrum", archive, "--signal", "flag/tip_y", "--from", dmd["from"])
    pair = next(mode for mode in dmd["modes"] if mode["paired"])
    if published:
        yield within("Leading DMD pair: frequency", published, pair["frequency"], 0.05)
    yield within("The same against the tip's frequency", tip["frequency"], pair["frequency"], 0.005)
    yield near("Its growth rate", 0, pair["growth_rate"], 1e-3)
    yield reported("Its residual", "", pair["residual"])
    products = inner_products(workshop.folder / pod["output"])
    yield at_most("POD modes: distance from orthonormal in the energy norm", 1e-10,
                  float(np.abs(products - np.eye(len(products))).max()))
    yield reported("Energy in four POD modes", "depends on the weighting",
                   sum(pod["energy_fraction"][:4]))
    for method in "pod", "dmd":
        six = workshop.call(method, archive, "--rank", 6, "--mean", "remove", "-o", "six-modes.h5",
                            "--force")
        yield reported(f"Energy of the fluctuation that six {method.upper()} modes miss", "",
                       six["reconstruction_error"] ** 2)


def fine(workshop: Workshop) -> Iterator[Row]:
    return analyse(workshop, workshop.simulate("inverted-flag", "inverted-flag"), 0.18)


def coarse(workshop: Workshop) -> Iterator[Row]:
    name = "inverted-flag-coarse"
    return analyse(workshop, workshop.simulate(name, name), None)


def conventional_run(workshop: Workshop, mass: float, *settings: str) -> Path:
    return workshop.simulate(
        "light-flag", f"conventional-{mass}", "flow.reynolds=500", f"flag.mass_ratio={mass}",
        "grid.spacing=0.005", "grid.y=-0.32 0.32", "output.levels=3", *settings)


def conventional(workshop: Workshop) -> Iterator[Row]:
    """This flag is close to its threshold, and takes long to settle."""
    run = conventional_run(workshop, 0.1, "time.step=0.002", "time.end=200", "output.from=180",
                           "output.every=0.05")
    return analyse(workshop, run, 0.8)


def chaotic(workshop: Workshop) -> Iterator[Row]:
    """Section 5.4. It gives the bluff-body mode's Strouhal number as 0.35 × 0.5, of which 0.35 must
    be the frequency: the flapping frequency less that one is 0.27, and their sum about 3/2 of it.
    Only the five most important pairs are searched."""
    run = conventional_run(workshop, 0.25, "time.step=0.001", "time.end=80", "output.from=20",
                           "output.every=0.1")
    tip = workshop.call("spectrum", run, "--signal", "flag/tip_y", "--from", 20)
    flapping, *others = [mode for mode in workshop.call("dmd", run)["modes"] if mode["paired"]][:5]
    bluff = next(mode for mode in others if mode["relation"] is None)
    yield within("Flapping frequency", 0.62, flapping["frequency"], 0.05)
    yield within("Tip's swing from peak to peak", 0.5, 2 * tip["amplitude"], 0.1)
    yield within("Bluff-body mode: frequency", 0.35, bluff["frequency"], 0.05)
    yield at_most("Its share of energy in the flag", 0.01, 1 - bluff["energy_split"]["fluid"])
    for name, sign in ("sum", 1), ("difference", -1):
        triad = flapping["frequency"] + sign * bluff["frequency"]
        nearest = min((abs(mode["frequency"] - triad), mode["frequency"]) for mode in others)[1]
        yield within(f"A mode at the {name} of the two", round(triad, 4), nearest, 0.01)
    yield within("That last frequency", 0.27, nearest, 0.05)
    found = workshop.call("lyapunov", run, "--signal", "flag/tip_y", "--from", 20)
    yield reported(f"Lyapunov exponent, called {found['verdict']}", "chaotic", found["exponent"])


CHECKS = [Check("inverted-flag-modes", fine), Check("coarse-flag-modes", coarse, quick=True),
          Check("conventional-flag-modes", conventional), Check("chaotic-flag", chaotic)]
