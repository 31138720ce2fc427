"""Error and speed-up of the fast couplings against the reference, on Nair and Goza's cases."""
from typing import Any, Iterator

import h5py
import numpy as np
from harness import ROOT, Bench, Row

# Coarser and shorter than theirs, since the reference coupling is slow.
CASES = {"hinged-plates": (["grid.spacing=0.021", "time.step=0.0005", "time.end=1"],
                           "passive", "driven"),
         "airfoil-flap": (["grid.spacing=0.008", "time.step=0.001", "time.end=2"],
                          "flap", "airfoil")}
START_UP = 20


def simulate(bench: Bench, case: str, coupling: str) -> tuple[float, Any, Any]:
    """Seconds, the deflection, and the lift of both bodies."""
    settings, flap, parent = CASES[case]
    options = [word for setting in [*settings, f"solver.coupling={coupling}", "output.from=100"]
               for word in ("--set", setting)]
    seconds = bench.time("ibfsi-run", ROOT / "cases" / f"{case}.ini", "-o", "run.h5", "--force",
                         "--quiet", "--threads", 1, *options).seconds
    with h5py.File(bench.folder / "run.h5") as file:
        signal = {name: file["history"][name][START_UP:]
                  for name in (f"{flap}/deflection", f"{flap}/cl", f"{parent}/cl")}
    deflection, *lifts = signal.values()
    return seconds, deflection, sum(lifts)


def run(bench: Bench) -> Iterator[Row]:
    for case in CASES:
        reference = simulate(bench, case, "reference")
        for coupling in ("subdomain", "lattice"):
            ours = simulate(bench, case, coupling)
            for k, signal in ((1, "deflection"), (2, "lift")):
                error = np.linalg.norm(ours[k] - reference[k]) / np.linalg.norm(reference[k])
                yield Row(f"{case}, {coupling}: error of the {signal}", 100 * float(error), "%",
                          at_most=0.1 if coupling == "lattice" else None)
            yield Row(f"{case}, {coupling}: speed-up", reference[0] / ours[0], "times")
