"""The cost of a step, against the yardstick Y: a textbook Poisson solve on 200×200×5."""
from typing import Iterator

from harness import ROOT, Bench, Row
from steps import SQUARE, TABLE_1, TANDEM, Step, fastest, step, yardstick

# Work that is compared is timed in turns, so that a slow spell of the machine meets both.
TURNS = 5
MILLION = [*SQUARE, "grid.spacing=0.00447", "time.step=0.0004"]


def phases(timed: Step) -> str:
    """The split of a step: advection and diffusion, Poisson solves, bodies and coupling."""
    shares = (100 * timed[phase] / timed["step"] for phase in ("predict", "poisson", "coupling"))
    return " : ".join(f"{share:.0f}" for share in shares)


def per_cell(timed: Step) -> float:
    return timed["step"] / timed["cells"]


def small_and_large(bench: Bench) -> Iterator[Row]:
    """The push is strong, so that the flag is in full swing while it is timed."""
    turns = [(step(bench, "inverted-flag", 400, *SQUARE, "perturbation.strength=2"),
              step(bench, "cylinder", 200, *SQUARE, "grid.spacing=0.01", "grid.x=-0.2 1.8",
                   "grid.levels=5", "time.step=0.001", "cylinder.diameter=0.325",
                   "cylinder.center=0.5 0"),
              step(bench, "light-flag", 60, *TABLE_1),
              step(bench, "inverted-flag", 30, *MILLION),
              step(bench, "inverted-flag", 30, *MILLION, threads=2)) for _ in range(TURNS)]
    flag, fixed, table, one, two = (fastest(list(runs)) for runs in zip(*turns))
    unit = min(yardstick(bench) for _ in range(2))
    yield Row("The yardstick Y", 1e3 * unit, "ms")
    yield Row("Coupled flag step, 200×200×5, one thread", flag["step"] / unit, "Y", at_most=0.7,
              megabytes=flag["megabytes"], megabytes_at_most=100, phases=phases(flag))
    yield Row("The same against a fixed body of as many markers", flag["step"] / fixed["step"],
              "times", at_most=1.25)
    yield Row("Its start-up", flag["start"] / flag["step"], "steps", at_most=100)
    yield Row("Flag of 201 markers on 800×240×5, cost of a cell against that",
              per_cell(table) / per_cell(flag), "times", at_most=1.5, megabytes=table["megabytes"],
              phases=phases(table))
    yield Row("Two threads against one, 1,000,000 cells", one["step"] / two["step"], "times",
              at_least=1.6, megabytes=two["megabytes"], phases=phases(two))
    yield Row("Memory for each further cell",
              1e6 * (one["megabytes"] - flag["megabytes"]) / (one["cells"] - flag["cells"]),
              "bytes", at_most=120)


def tandem(bench: Bench) -> Iterator[Row]:
    timed = step(bench, "tandem-flaps", 8, *TANDEM)
    yield Row("Three airfoils with nine flaps on 4000×2000×5: the coupling's share",
              100 * timed["coupling"] / timed["step"], "%", at_most=30,
              megabytes=timed["megabytes"], phases=phases(timed))
    yield Row("Its set-up", timed["start"] / timed["step"], "steps", at_most=200)


def awkward_sizes(bench: Bench) -> Iterator[Row]:
    def cost(across: int) -> float:
        """Of each cell that was asked for; the grid grows to a size that transforms fast."""
        box = f"grid.x=-0.2 {across / 100 - 0.2:.2f}"
        return step(bench, "inverted-flag", 40, *SQUARE, box)["step"] / across

    primes = (151, 173, 197, 211, 227, 241, 257, 283, 337, 479)
    costs = [[cost(across) for across in (200, *primes)] for _ in range(2)]
    plain, *others = (min(first, second) for first, second in zip(*costs))
    yield Row("Worst of ten prime widths from 151 to 479, cost of a cell against 200",
              max(others) / plain, "times")


def sweep(bench: Bench) -> Iterator[Row]:
    case = [ROOT / "cases" / "inverted-flag.ini", "--set", "time.end=1", "--set", "output.from=1",
            "--vary", "flag.mass_ratio=1,2,3,4", "--force", "--quiet"]
    one, two = (bench.time("ibfsi-sweep", *case, "--threads", threads, repeats=2).seconds
                for threads in (1, 2))
    yield Row("A sweep of four runs, two threads against one", one / two, "times")


def run(bench: Bench) -> Iterator[Row]:
    for group in small_and_large, tandem, awkward_sizes, sweep:
        yield from group(bench)
