"""Other people's files of snapshots and series, against what NumPy computes from them."""
from typing import Iterator

from harness import DATA, Check, Row, Workshop, near

SNAPSHOTS = DATA / "snapshots"


def fractions(shop: Workshop, name: str, expected: list[float], digits: int,
              *arguments: object) -> Iterator[Row]:
    """The leading energy fractions of POD, to the last digit that is given."""
    ours = shop.call("pod", *arguments, "--rank", len(expected), "-o", "data.pod.h5")
    for k, value in enumerate(expected):
        yield near(f"{name}: energy of mode {k + 1}", value, ours["energy_fraction"][k],
                   10.0**-digits)


def arrays(shop: Workshop) -> Iterator[Row]:
    wake = (SNAPSHOTS / "DS_30_Tensor_cylinder_Re100.mat", "--time-axis", "last", "--dt", 0.2)
    yield from fractions(shop, "MATLAB wake", [0.5027316, 0.4433360, 0.0193606], 7, *wake)
    modes = shop.call("dmd", *wake, "--rank", 21, "-o", "data.dmd.h5")["modes"]
    waves = [mode["frequency"] for mode in modes if mode["frequency"] > 0]
    for k, value in enumerate([0.165396, 0.330793, 0.496186]):
        yield near(f"MATLAB wake: DMD frequency {k + 1}", value, waves[k], 1e-6)
    yield from fractions(shop, "NumPy heat", [0.9406853, 0.0592764], 7,
                         SNAPSHOTS / "heat_90.npy", "--time-axis", "last")


def text_files(shop: Workshop) -> Iterator[Row]:
    yield from fractions(shop, "OpenFOAM CSV", [0.815669, 0.152423], 6,
                         SNAPSHOTS / "openfoam", "--variable", "U:0")
    frames = sorted((SNAPSHOTS / "piv").glob("*.vec"))
    yield from fractions(shop, "Insight PIV", [0.810648, 0.112557], 6, *frames, "--gaps", "drop")
    yield from fractions(shop, "Insight PIV, flags ignored", [0.478], 3, *frames,
                         "--valid-column", "none")
    grid = shop.call("info", SNAPSHOTS / "piv" / "B00001.txt")["grid"]
    yield near("DaVis: vectors in x", 64, grid["nx"], 0)
    yield near("DaVis: vectors in y", 64, grid["ny"], 0)


def tables(shop: Workshop) -> Iterator[Row]:
    for name, rows, column, most in [("Data2.lor", 16384, 1, 18.097797),
                                     ("forceCoeffs.dat", 29545, 3, 1451.809236110),
                                     ("ref_fsi2", 9240, 12, 0.0829181853)]:
        listing = shop.call("info", DATA / "series" / name)
        yield near(f"{name}: rows", rows, listing["rows"], 0)
        yield near(f"{name}: largest in column {column}", most,
                   listing["columns"][column - 1]["max"], 0)


CHECKS = [Check("data-arrays", arrays, quick=True, needs_data=True),
          Check("data-text", text_files, quick=True, needs_data=True),
          Check("data-tables", tables, quick=True, needs_data=True)]
