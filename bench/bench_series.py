"""How the cost of a Lyapunov exponent and of a spectrum grows with the length of the signal."""
import sys
from typing import Iterator

import numpy as np
from harness import ROOT, Bench, Row

sys.path.append(str(ROOT / "validation"))
import dynamics  # noqa: E402


def growth(bench: Bench, command: str, name: str) -> Row:
    short, long = (bench.time(command, f"{name}-{count}.txt", "--dt", 0.01, "--quiet", repeats=2)
                   for count in (100_000, 1_000_000))
    return Row(f"{command}, {name}: a million samples ({long.seconds:.1f} s)",
               long.seconds / short.seconds, "times 100,000", at_most=15,
               megabytes=long.megabytes, megabytes_at_most=200)


def run(bench: Bench) -> Iterator[Row]:
    lorenz = dynamics.lorenz().series(1_000_000)
    signals = {"Lorenz": lorenz,
               "noisy 8-bit Lorenz": dynamics.in_bits(dynamics.with_noise(lorenz, 0.02)),
               "Hénon": dynamics.henon().series(1_000_000)}
    for name, values in signals.items():
        for count in (100_000, 1_000_000):
            np.savetxt(bench.folder / f"{name}-{count}.txt", values[:count], fmt="%.10g")
        yield growth(bench, "ibfsi-lyapunov", name)
    yield growth(bench, "ibfsi-spectrum", "Lorenz")
