"""A step between walls with one free body, in textbook transform Poisson solves of its grid."""
import json
from typing import Iterator

from harness import ROOT, Bench, Row

# The first solves its viscous systems by sweeps, and the second by transforms.
CASES = [("falling-cylinder-box", 250, 3500, 10), ("settling-ellipse", 160, 1120, 30)]


def run(bench: Bench) -> Iterator[Row]:
    for case, nx, ny, steps in CASES:
        textbook = float(bench.time("walls_poisson", nx, ny).output)
        for coupling in ("lattice", "moving-force"):
            timing = bench.time("step", ROOT / "cases" / f"{case}.ini", 1, steps,
                                f"solver.coupling={coupling}")
            figures = json.loads(timing.output)
            assert figures["cells"] == nx * ny
            yield Row(f"step of {case}, {coupling}", figures["step"] / textbook, "Poisson solves",
                      at_most=3, megabytes=timing.megabytes)
