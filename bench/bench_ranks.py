"""Nair and Goza's largest case on two ranks, and the cost model of docs/mpi.md."""
import math
from dataclasses import dataclass
from typing import Iterator

from harness import Bench, Row
from steps import TANDEM, Step, step

# Of a cluster's network. These two are assumed, not measured.
LATENCY, BANDWIDTH = 2e-6, 1e10
TURNS = 5


@dataclass
class Model:
    """What the leader takes part in during one step, with Roma's kernel."""
    nx: int
    ny: int
    levels: int
    diffusion: float  # viscosity dt / (2 h²) on the finest level
    timed: Step  # for its counts of markers, iterations, products and refreshes
    ranks: int

    def sweeps(self, level: int) -> int:
        a = self.diffusion / 4.0**level
        return max(2, math.ceil(math.acosh(1e6) / math.acosh(1 + 1 / (4 * a)))) - 1

    def fluid_traffic(self) -> Step:
        levels, row, markers = self.levels, 8 * (self.nx + 8), self.timed["markers"]
        batches, passes = math.ceil(markers / 512), 4 + self.timed["iterations"]
        rows = sum(map(self.sweeps, range(levels))) + self.sweeps(0) + 4 * levels + 1
        coarsened = (levels - 1) * (self.ranks > 2)
        return {"collectives": 7 * levels + 4 + 3 * batches * (passes - 1),
                "collective_bytes": 256 * (4 + batches * passes) + 152 * markers * passes
                + 24 * (levels - 1) * (self.nx + self.ny + 12) + 64 * levels * self.nx,
                "messages": 4 * levels + 2 + coarsened,
                "message_bytes": rows * row + coarsened * 2 * self.nx * self.ny / self.ranks}

    def traffic(self) -> Step:
        markers, products, refreshes = (self.timed[k] for k in ("markers", "products", "refreshes"))
        moving, traffic = markers - self.timed["still"], self.fluid_traffic()
        traffic["collectives"] += 2 + 8 * products + 2 * math.ceil(moving / 64) * refreshes
        traffic["collective_bytes"] += (256 + 16 * moving + (512 + 64 * markers) * products
                                        + 16 * moving * (moving + 64) * refreshes)
        return traffic

    def seconds(self) -> float:
        """The ranks that hold the bodies transform their rows 3 L + 1 times, not 2 L. All but the
        first and last have two neighbours, and a collective takes log2 P rounds."""
        traffic, busiest = self.traffic(), (3 * self.levels + 1) / (2 * self.levels)
        alone = self.timed
        shared = alone["predict"] + busiest * alone["poisson"] + alone["shared"]
        talk = [traffic[f"{kind}s"] * LATENCY + traffic[f"{kind}_bytes"] / BANDWIDTH
                for kind in ("collective", "message")]
        return (alone["coupling"] - alone["shared"] + shared / self.ranks
                + math.log2(self.ranks) * talk[0] + 2 * talk[1])


def tandem_model(timed: Step, ranks: int) -> Model:
    return Model(4000, 2000, 5, 0.00025 / (2 * 1000 * 0.002**2), timed, ranks)


def efficiency(bench: Bench) -> tuple[float, Step, Step]:
    """Of the same steps, timed one after the other."""
    one, two = (step(bench, "tandem-flaps", 4, *TANDEM, ranks=ranks) for ranks in (1, 2))
    return 50 * one["mean"] / two["mean"], one, two


def run(bench: Bench) -> Iterator[Row]:
    if not (bench.build / "mpi" / "bench" / "step").exists():
        return
    turns = sorted((efficiency(bench) for _ in range(TURNS)), key=lambda turn: turn[0])
    median, one, two = turns[TURNS // 2]
    yield Row("Three airfoils with nine flaps on 4000×2000×5: a step on one rank", one["mean"], "s",
              megabytes=one["megabytes"])
    yield Row("The share of it that only rank 0 can do",
              100 * (one["coupling"] - one["shared"]) / one["step"], "%")
    yield Row(f"Its parallel efficiency on two ranks, median of {TURNS} turns", median, "%",
              at_least=80, megabytes=two["megabytes"])
    yield Row("The lowest of them", turns[0][0], "%")
    yield Row("The highest", turns[-1][0], "%")
    for ranks, timed in (2, two), (4, step(bench, "tandem-flaps", 2, *TANDEM, ranks=4)):
        model = tandem_model(timed, ranks).traffic()
        for name in model if ranks == 2 else ():
            yield Row(f"Counted in a step on two ranks: {name.replace('_', ' ')}", timed[name], "")
        yield Row(f"The model's four counts on {ranks} ranks, largest error",
                  100 * max(abs(count / timed[name] - 1) for name, count in model.items()), "%",
                  at_most=5)
    for ranks in 32, 256:
        yield Row(f"Projected speed-up on {ranks} ranks",
                  one["step"] / tandem_model(one, ranks).seconds(), "times")
