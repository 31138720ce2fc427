"""Times steps of the solver, through the programs step.c and yardstick.c."""
import json

from harness import ROOT, Bench

Step = dict[str, float]
SQUARE = ["grid.y=-1 1"]
# The grids of Goza and Colonius's table 1, and of Nair and Goza's section 5.3.
TABLE_1 = ["grid.x=-0.2 1.8", "grid.y=-0.3 0.3", "grid.levels=5", "time.step=0.0006"]
TANDEM = ["grid.spacing=0.002", "grid.x=-0.5 7.5", "grid.y=-2 2", "grid.levels=5",
          "time.step=0.00025"]


def step(bench: Bench, case: str, steps: int, *settings: str, threads: int = 1,
         ranks: int = 0) -> Step:
    timing = bench.time("step", ROOT / "cases" / f"{case}.ini", threads, steps, *settings,
                        ranks=ranks)
    return {**json.loads(timing.output), "megabytes": timing.megabytes}


def fastest(runs: list[Step]) -> Step:
    return min(runs, key=lambda run: run["step"])


def yardstick(bench: Bench) -> float:
    return float(bench.time("yardstick").output)
