"""Writes a version-1 archive from NumPy arrays, following docs/archive.md alone."""
import h5py
import numpy as np

BODY_ARRAYS = ("rest", "length", "line_mass", "line_rigid")
BODY_ATTRIBUTES = ("type", "closed", "inertia", "spring")


def write_archive(path, time=(), grids=None, bodies=None, history=None, plain=None, case="",
                  dtype=np.float64):
    """Writes the archive and returns its path. Parts keep the order in which they are given.

    time     [n], the snapshots' times
    grids    {"level0": {"x": [nx], "y": [ny], "u": [n, ny, nx], ...}}, the finest first
    bodies   {"flag": {"type": "beam", "rest": [points, 2], "position": [n, points, 2], ...}},
             with any of BODY_ARRAYS and BODY_ATTRIBUTES; see beam() and circle()
    history  {"time": [steps], "flag/tip_y": [steps], ...}
    plain    {"offset": [n, 2], ...}
    dtype    of the snapshots
    """
    grids, bodies, history = grids or {}, bodies or {}, history or {"time": []}
    parts = {}
    with h5py.File(path, "w") as file:
        file.attrs["format"] = "ibfsi-archive"
        file.attrs["format_version"] = 1
        file["case"] = case
        file["snapshots/time"] = np.asarray(time, float)
        for name, grid in grids.items():
            for key, values in grid.items():
                if key in ("x", "y"):
                    file[f"snapshots/{name}/{key}"] = np.asarray(values, float)
                else:
                    parts[f"snapshots/{name}/{key}"] = values
        for name, body in bodies.items():
            group = file.create_group(f"bodies/{name}")
            for key, values in body.items():
                if key in BODY_ATTRIBUTES:
                    group.attrs[key] = int(values) if key == "closed" else values
                elif key in BODY_ARRAYS:
                    group[key] = np.asarray(values, float)
                else:
                    parts[f"bodies/{name}/{key}"] = values
        parts.update({f"snapshots/{name}": values for name, values in (plain or {}).items()})
        for name, values in parts.items():
            file[name] = np.asarray(values, dtype)
        for name, values in history.items():
            file[f"history/{name}"] = np.asarray(values, float)
        for key, names in (("grids", grids), ("bodies", bodies), ("parts", parts)):
            if names:
                file["snapshots"].attrs[key] = np.array([name.encode() for name in names])
    return path


def beam(start, end, points, line_mass=1.0, line_rigid=1.0, **parts):
    """A straight, uniform beam with the parts (position=..., velocity=...) that are given."""
    rest = np.linspace(start, end, points)
    length = np.full(points, np.linalg.norm(rest[1] - rest[0]))
    length[[0, -1]] /= 2
    return {"type": "beam", "closed": False, "rest": rest, "length": length,
            "line_mass": np.full(points, line_mass), "line_rigid": np.full(points, line_rigid),
            **parts}


def circle(center, diameter, points, **more):
    """A fixed circle; `more` adds parts, or another type with its inertia and spring."""
    angle = 2 * np.pi * np.arange(points) / points
    rest = np.asarray(center) + diameter / 2 * np.stack([np.cos(angle), np.sin(angle)], axis=1)
    return {"type": "fixed", "closed": True, "rest": rest,
            "length": np.full(points, np.pi * diameter / points), **more}
