"""ParaView's own reader must give an export's values at the right coordinates, with no complaint.

It needs the package python3-paraview, and is skipped without it.
"""
import importlib.util
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any, Iterator

import h5py
import numpy as np
from harness import Check, Row, Workshop, at_most, reported

SETTINGS = ["time.end=1", "output.from=0", "output.every=0.2"]


def through_paraview(workshop: Workshop, source: Path) -> tuple[Any, int]:
    """What ParaView reads after the export's folder has moved, and its lines of complaint."""
    first, moved = workshop.folder / "export", workshop.folder / "moved & renamed"
    for folder in (first, moved):
        shutil.rmtree(folder, ignore_errors=True)
    (first / "the <data>").mkdir(parents=True)
    workshop.call("export", shutil.copy(source, first / "the <data>"), "-o", first / "view.xmf")
    first.rename(moved)
    line = [sys.executable, Path(__file__).with_name("paraview_dump.py"), moved / "view.xmf",
            moved / "seen.npz"]
    done = subprocess.run(list(map(str, line)), capture_output=True, text=True, check=True)
    return np.load(moved / "seen.npz"), len((done.stdout + done.stderr).splitlines())


def gap(seen: Any, due: Any) -> float:
    return float(np.abs(np.reshape(seen, np.shape(due)) - due).max())


def in_space(x: Any, y: Any) -> Any:
    return np.stack([x, y, 0 * x], axis=-1)


def archive_rows(workshop: Workshop, path: Path, label: str) -> Iterator[Row]:
    seen, complaints = through_paraview(workshop, path)
    values, places = [], []
    with h5py.File(path) as file:
        places.append(gap(seen["time"], file["snapshots/time"][:]))
        for k in range(len(seen["time"])):
            shift = file["snapshots/offset"][k] if "offset" in file["snapshots"] else (0, 0)
            for name, grid in file["snapshots"].items():
                if isinstance(grid, h5py.Group):
                    nodes = np.meshgrid(grid["x"][:] + shift[0], grid["y"][:] + shift[1])
                    places.append(gap(seen[f"{k}/{name}/points"], in_space(*nodes)))
                    values += [gap(seen[f"{k}/{name}/{field}"], grid[field][k])
                               for field in grid if grid[field].ndim == 3]
            for name, body in file["bodies"].items():
                places.append(gap(seen[f"{k}/{name}/points"], in_space(*body["position"][k].T)))
                places.append(gap(seen[f"{k}/{name}/corners"],
                                  body["position"].shape[1] + body.attrs["closed"]))
                values.append(gap(seen[f"{k}/{name}/velocity"], in_space(*body["velocity"][k].T)))
    yield at_most(f"{label}: error of values", 0, max(values))
    yield at_most(f"{label}: error of coordinates and times", 1e-12, max(places))
    yield at_most(f"{label}: lines of complaint", 0, complaints)


def write_awkward(path: Path) -> Path:
    """Stretched and moving grids, and two closed bodies with the same number of points."""
    random = np.random.default_rng(1)
    with h5py.File(path, "w") as file:
        file.attrs.update(format="ibfsi-archive", format_version=1)
        file["snapshots/time"] = 1000 + np.arange(4) / 3
        file["snapshots/offset"] = random.normal(size=(4, 2))
        for name, x in (("even", np.arange(7) / 3), ("a < b & é", np.arange(7) ** 2 / 3)):
            file[f"snapshots/{name}/x"], file[f"snapshots/{name}/y"] = x, np.arange(5) / 7 - 1
            file[f"snapshots/{name}/u"] = random.normal(size=(4, 5, 7))
        for name in ("one", "other"):
            for part in ("position", "velocity"):
                file[f"bodies/{name}/{part}"] = random.normal(size=(4, 6, 2))
            file[f"bodies/{name}"].attrs["closed"] = 1
    return path


def mode_rows(workshop: Workshop, archive: Path) -> Iterator[Row]:
    result = workshop.folder / "paraview.dmd.h5"
    workshop.call("dmd", archive, "-o", result)
    seen, complaints = through_paraview(workshop, result)
    with h5py.File(result) as file:
        gaps = [gap(seen[f"{k}/level1/v_real"] + 1j * seen[f"{k}/level1/v_imag"], mode)
                for k, mode in enumerate(file["modes/level1/v"], int("base" in file))]
        gaps += [gap(seen[f"{k}/flag/displacement_imag"], in_space(*mode.imag.T))
                 for k, mode in enumerate(file["modes/bodies/flag/position"], int("base" in file))]
    yield at_most("DMD modes: error of values", 0, max(gaps))
    yield at_most("DMD modes: lines of complaint", 0, complaints)


def paraview(workshop: Workshop) -> Iterator[Row]:
    if not importlib.util.find_spec("paraview"):
        yield reported("skipped: install python3-paraview", "", float("nan"))
        return
    awkward = write_awkward(workshop.folder / "awkward.h5")
    yield from archive_rows(workshop, awkward, "awkward grids")
    archive = workshop.simulate("inverted-flag-coarse", "paraview", *SETTINGS)
    yield from archive_rows(workshop, archive, "inverted flag")
    yield from mode_rows(workshop, archive)


CHECKS = [Check("paraview", paraview, quick=True)]
