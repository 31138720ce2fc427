"""Nair and Goza's largest case on two ranks, and the cost model of docs/mpi.md."""
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Iterator

from harness import Bench, Row
from steps import TANDEM, Step, fastest, step

# Of a cluster's network. These two are assumed, not measured.
LATENCY, BANDWIDTH = 2e-6, 1e10


@dataclass
class Model:
    """What the leader takes part in during one step, with Roma's kernel."""
    nx: int
    ny: int
    levels: int
    diffusion: float  # viscosity dt / (2 h²) on the finest level
    markers: float
    iterations: float
    ranks: int

    def sweeps(self, level: int) -> int:
        a = self.diffusion / 4.0**level
        return max(2, math.ceil(math.acosh(1e6) / math.acosh(1 + 1 / (4 * a)))) - 1

    def traffic(self) -> Step:
        levels, row = self.levels, 8 * (self.nx + 8)
        batches = math.ceil(self.markers / 512) * (4 + self.iterations)
        halos = sum(map(self.sweeps, range(levels))) + self.sweeps(0) + 3 * levels + 1
        coarsened = (levels - 1) * (self.ranks > 2)
        return {"collectives": 7 * levels + 4 + 3 * batches - 3 * math.ceil(self.markers / 512),
                "collective_bytes": 256 * (4 + batches) + 152 * self.markers * (4 + self.iterations)
                + 24 * (levels - 1) * (self.nx + self.ny + 12) + 64 * levels * self.nx,
                "messages": halos + coarsened,
                "message_bytes": (halos + levels) * row
                + coarsened * 2 * self.nx * self.ny / self.ranks}

    def seconds(self, alone: Step) -> float:
        """The ranks that hold the bodies transform their rows 3 L + 1 times, not 2 L. All but the
        first and last have two neighbours, and a collective takes log2 P rounds."""
        traffic, busiest = self.traffic(), (3 * self.levels + 1) / (2 * self.levels)
        talk = [traffic[f"{kind}s"] * LATENCY + traffic[f"{kind}_bytes"] / BANDWIDTH
                for kind in ("collective", "message")]
        return (alone["coupling"] + (alone["predict"] + busiest * alone["poisson"]) / self.ranks
                + math.log2(self.ranks) * talk[0] + 2 * talk[1])


def tandem_model(timed: Step, ranks: int) -> Model:
    return Model(4000, 2000, 5, 0.00025 / (2 * 1000 * 0.002**2), timed["markers"],
                 timed["iterations"], ranks)


def side_by_side(bench: Bench) -> Row:
    """What the machine's memory allows: two processes that share nothing, against one alone."""
    def fluid_seconds(_: int) -> float:
        timed = step(bench, "tandem-flaps", 3, *TANDEM)
        return timed["step"] - timed["coupling"]

    alone = fluid_seconds(0)
    with ThreadPoolExecutor(2) as pool:
        return Row("The same for two separate runs side by side",
                   100 * alone / max(pool.map(fluid_seconds, range(2))), "%")


def run(bench: Bench) -> Iterator[Row]:
    if not (bench.build / "mpi" / "bench" / "step").exists():
        return
    turns = [[step(bench, "tandem-flaps", 6, *TANDEM, ranks=ranks) for ranks in (1, 2)]
             for _ in range(2)]
    one, two = (fastest(list(runs)) for runs in zip(*turns))
    yield Row("Three airfoils with nine flaps on 4000×2000×5: a step on one rank", one["step"], "s",
              megabytes=one["megabytes"])
    yield Row("Its parallel efficiency on two ranks", 50 * one["step"] / two["step"], "%",
              at_least=80, megabytes=two["megabytes"])
    yield Row("The same without the coupling, which one rank does",
              50 * (one["step"] - one["coupling"]) / (two["step"] - two["coupling"]), "%")
    yield side_by_side(bench)
    for ranks, timed in (2, two), (4, step(bench, "tandem-flaps", 2, *TANDEM, ranks=4)):
        model = tandem_model(timed, ranks).traffic()
        for name in model if ranks == 2 else ():
            yield Row(f"Counted in a step on two ranks: {name.replace('_', ' ')}", timed[name], "")
        yield Row(f"The model's four counts on {ranks} ranks, largest error",
                  100 * max(abs(count / timed[name] - 1) for name, count in model.items()), "%",
                  at_most=5)
    for ranks in 32, 256:
        yield Row(f"Projected speed-up on {ranks} ranks",
                  one["step"] / tandem_model(one, ranks).seconds(one), "times")
