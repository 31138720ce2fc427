"""Small cases with walls, and their results."""
import h5py
import numpy as np
from cases import save, sets
from support import ibfsi


def box(width, height, spacing, bodies="", **sides):
    walls = "".join(f"{side} = {kind}\n" for side, kind in sides.items())
    return save(f"[flow]\nviscosity = 0.1\n[grid]\nspacing = {spacing}\nx = 0 {width}\n"
                f"y = 0 {height}\n[walls]\n{walls}[time]\nstep = 0.02\nend = 0.4\n[output]\n"
                f"every = 0.2\nprecision = double\nfields = u v vorticity pressure\n{bodies}")


def simulate(case, *settings, output="run.h5"):
    ibfsi("run", case, "--force", "-o", output, *sets(*settings))
    return output


def fields(archive):
    """The last snapshot, and the nodes' coordinates in the same shape."""
    with h5py.File(archive) as file:
        level = file["snapshots/level0"]
        x, y = np.meshgrid(level["x"], level["y"])
        return {"x": x, "y": y,
                **{name: level[name][-1] for name in ("u", "v", "vorticity", "pressure")}}


def signals(archive, owner):
    with h5py.File(archive) as file:
        return {name: values[()] for name, values in file["history"][owner].items()}
