"""Reading foreign files: the cost of the awkward order of storage, and of text against NumPy."""
import timeit
from typing import Iterator

import numpy as np

from harness import Bench, Row

TIMES, NY, NX = 200, 250, 500


def arrays(bench: Bench) -> Iterator[Row]:
    random = np.random.default_rng(0)
    data = (random.normal(size=(TIMES, 8)) @ random.normal(size=(8, NY * NX))).reshape(-1, NY, NX)
    layouts = [("time first", "first", data, None),
               ("time last", "last", np.moveaxis(data, 0, -1), 2.0),
               ("MATLAB's order, with its copy", "last", data.swapaxes(1, 2).copy().T, None)]
    seconds = []
    for name, axis, array, limit in layouts:
        np.save(bench.folder / "data.npy", array if array.flags.f_contiguous else array.copy())
        timing = bench.time("ibfsi-pod", "data.npy", "--time-axis", axis, "--rank", 4,
                            "--memory", "32M", "--quiet", repeats=2)
        seconds.append(timing.seconds)
        yield Row(f"POD of a 200 MB array, {name}", timing.seconds / seconds[0], "of time first",
                  at_most=limit, megabytes=timing.megabytes, megabytes_at_most=100)


def text(bench: Bench) -> Iterator[Row]:
    path = bench.folder / "table.txt"
    np.savetxt(path, np.random.default_rng(0).normal(size=(300_000, 6)), fmt="%.8e")
    baseline = min(timeit.repeat(lambda: np.loadtxt(path), number=1, repeat=5))
    timing = bench.time("ibfsi-info", path, repeats=5)
    yield Row("parse a table of 28 MB", timing.seconds / baseline, "of numpy.loadtxt", at_most=1.5,
              megabytes=timing.megabytes)


def run(bench: Bench) -> Iterator[Row]:
    yield from arrays(bench)
    yield from text(bench)
