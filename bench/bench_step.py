"""The cost of a step, against the yardstick Y: a textbook Poisson solve on 200×200×5."""
import json
from typing import Iterator

from harness import ROOT, Bench, Row

SQUARE = "grid.y=-1 1"


def step(bench: Bench, case: str, steps: int, *settings: str, threads: int = 1) -> dict[str, float]:
    timing = bench.time("step", ROOT / "cases" / f"{case}.ini", threads, steps, *settings)
    return {**json.loads(timing.output), "megabytes": timing.megabytes}


def run(bench: Bench) -> Iterator[Row]:
    # The push is strong, so that the flag is in full swing while it is timed.
    flag = step(bench, "inverted-flag", 600, SQUARE, "perturbation.strength=2")
    yield Row("Coupled flag step, 200×200×5, one thread", flag["step"] / flag["yardstick"], "Y",
              at_most=0.7, megabytes=flag["megabytes"], megabytes_at_most=100)
    for phase, work in (("predict", "advection and diffusion"), ("poisson", "Poisson solves"),
                        ("coupling", "bodies and coupling")):
        yield Row(f"Of that, {work}", 100 * flag[phase] / flag["step"], "%")
    yield Row("Its start-up", flag["start"] / flag["step"], "steps", at_most=100)
    fixed = step(bench, "cylinder", 300, "grid.spacing=0.01", "grid.x=-0.2 1.8", SQUARE,
                 "grid.levels=5", "time.step=0.001", "cylinder.diameter=0.325",
                 "cylinder.center=0.5 0")
    yield Row("The same against a fixed body of as many markers", flag["step"] / fixed["step"],
              "times", at_most=1.25)
    one, two = (step(bench, "inverted-flag", 40, SQUARE, "grid.spacing=0.00447", "time.step=0.0004",
                     threads=threads) for threads in (1, 2))
    yield Row("Two threads against one, 1,000,000 cells", one["step"] / two["step"], "times",
              at_least=1.6)
    yield Row("Memory of those cells",
              1e6 * (one["megabytes"] - flag["megabytes"]) / (one["cells"] - flag["cells"]),
              "bytes a cell", at_most=120)
