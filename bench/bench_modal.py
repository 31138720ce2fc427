"""POD and DMD of a large archive against one dsyrk, and their growth with the size of the data."""
import json
from pathlib import Path
from typing import Iterator

import h5py
import numpy as np
from harness import Bench, Row

NX, NY, SNAPSHOTS, RANK, WAVES = 220, 200, 1300, 20, 12
REPEATS = 3


def write_wake(bench: Bench, name: str, ny: int, snapshots: int) -> Path:
    """An archive of u and v in single precision: a stream, travelling waves and 1 % of noise."""
    rng = np.random.default_rng(1)
    time, x, y = 0.05 * np.arange(snapshots), 0.05 * np.arange(NX), np.linspace(-5, 5, ny)
    order = np.arange(1, WAVES + 1)
    series = 0.7 ** order * np.exp(2j * np.pi * 0.18 * np.outer(time, order))
    archive = bench.folder / f"{name}.h5"
    with h5py.File(archive, "w") as file:
        file.attrs.update(format="ibfsi-archive", format_version=1)
        file["case"], file["history/time"], file["snapshots/time"] = "", [], time
        grid = file.create_group("snapshots/level0")
        grid["x"], grid["y"] = x, y
        for field, stream in (("u", 1), ("v", 0)):
            shapes = np.exp(-0.2 * y[:, None] ** 2 - 1j * order[:, None, None] * (x + stream))
            values = grid.create_dataset(field, (snapshots, ny, NX), "f4")
            for first in range(0, snapshots, 20):
                block = np.tensordot(series[first:first + 20], shapes, 1).real + stream
                values[first:first + 20] = block + 0.01 * rng.random(block.shape, np.float32)
    return archive


def as_from_a_run(bench: Bench, archive: Path) -> Path:
    """The same flow with the vorticity, the chunks and the checksums of a run's archive."""
    with h5py.File(archive, "r+") as file:
        del file.attrs["format"]
    bench.time("ibfsi-import", archive, "-o", "run.h5", "--variable", "snapshots/level0/u",
               "--variable", "snapshots/level0/v", "--time-axis", "first", "--dt", 0.05,
               "--quiet")
    archive.unlink()
    return bench.folder / "run.h5"


def run(bench: Bench) -> Iterator[Row]:
    archive = write_wake(bench, "wake", NY, SNAPSHOTS)
    yardstick = min(float(bench.time("dsyrk", 2 * NX * NY, SNAPSHOTS).output)
                    for _ in range(REPEATS))
    options = ("--rank", RANK, "--json", "--quiet")
    for name, limit in (("pod", 1.5), ("dmd", 1.7)):
        timing = bench.time(f"ibfsi-{name}", archive, *options, repeats=REPEATS)
        yield Row(f"{name.upper()}, {2 * NX * NY:,} values × {SNAPSHOTS:,} snapshots, {RANK} modes",
                  timing.seconds / yardstick, "dsyrk", at_most=limit, megabytes=timing.megabytes,
                  megabytes_at_most=300)
    archive = as_from_a_run(bench, archive)
    timing = bench.time("ibfsi-pod", archive, *options, repeats=REPEATS)
    yield Row("The same POD with checksums, and with vorticity in the modes",
              timing.seconds / yardstick, "dsyrk", megabytes=timing.megabytes)
    archive.unlink()

    large, small = write_wake(bench, "large", 10 * NY, 200), write_wake(bench, "small", NY, 200)
    memory = large.stat().st_size // 10
    for name, key in (("pod", "singular_values"), ("dmd", "reconstruction_error")):
        command = f"ibfsi-{name}"
        roomy = bench.time(command, large, *options, repeats=REPEATS)
        tight = bench.time(command, large, *options, "--memory", memory)
        tenth = bench.time(command, small, *options, repeats=REPEATS)
        ratio = np.divide(json.loads(tight.output)[key], json.loads(roomy.output)[key])
        yield Row(f"{name.upper()} of an archive ten times --memory, against ample memory",
                  float(np.abs(ratio - 1).max()), "relative difference", at_most=1e-9,
                  megabytes=tight.megabytes, megabytes_at_most=round(memory / 1e6))
        yield Row(f"{name.upper()} of ten times the points", roomy.seconds / tenth.seconds,
                  "times the time", at_most=11)
