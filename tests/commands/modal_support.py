"""Data with known answers, and the energy norm as docs/modal.md defines it."""
import h5py
import numpy as np
from synthetic import beam, circle, write_archive

FLAP = 0.18


def save(data, time=None, name="data", dtype=np.float64):
    """Writes values by snapshots, and returns the arguments that read them."""
    time = np.arange(data.shape[1]) * 0.1 if time is None else time
    if np.iscomplexobj(data):
        np.save(f"{name}.npy", data)
        return [f"{name}.npy", "--time-axis", "last", "--dt", time[1] - time[0]]
    return [write_archive(f"{name}.h5", time, plain={"y": data.T}, dtype=dtype)]


def noise(rng, shape, is_complex=False):
    return rng.normal(size=shape) + (1j * rng.normal(size=shape) if is_complex else 0)


def with_spectrum(values, rows, columns, seed=0, is_complex=False):
    """A matrix of zero mean that has these singular values."""
    rng = np.random.default_rng(seed)
    right = noise(rng, (columns, len(values)), is_complex)
    left = np.linalg.qr(noise(rng, (rows, len(values)), is_complex))[0]
    return left * values @ np.linalg.qr(right - right.mean(axis=0))[0].conj().T


def waves(terms, time, rows=40, seed=0, is_complex=False):
    """The sum of (amplitude, growth rate, frequency) terms with unit shapes, and of their
    conjugates unless the data are complex. Amplitudes are those at the first time."""
    rng = np.random.default_rng(seed)
    data = 0
    for amplitude, growth, frequency in terms:
        shape = noise(rng, rows, is_complex or frequency != 0)
        term = np.outer(amplitude * shape / np.linalg.norm(shape),
                        np.exp((growth + 2j * np.pi * frequency) * (time - time[0])))
        data = data + (term if is_complex else term.real * (2 if frequency else 1))
    return data


def stored_modes(path, group="modes"):
    """The one plain part of a result, as values by modes."""
    with h5py.File(path) as file:
        (part,) = [item for item in file[group].values()
                   if item.ndim == 2 and item.dtype.kind in "fc"]
        return part[()].T


def array(path, name):
    with h5py.File(path) as file:
        return file[name][()]


def flag_archive(path, count=80, nodes=17, harmonics=4, dtype=np.float64, step=0.25):
    """A limit cycle on three nested grids, with a beam, a hinged body and a fixed one."""
    time = 100 + step * np.arange(count)
    phase = 2 * np.pi * FLAP * time[:, None, None]
    grids = {}
    for level in range(3):
        x, y = (2 ** level * np.linspace(-1, 1, nodes) + shift for shift in (0.5, 0))
        fields = [sum(0.3 ** k * np.exp(-y[:, None] ** 2 - 0.05 * x ** 2)
                      * np.cos(k * (phase - 2 * x) + turn + k * y[:, None])
                      for k in range(1, harmonics + 1)) for turn in (0, 1, 2)]
        grids[f"level{level}"] = {"x": x, "y": y, "u": 1 + fields[0], "v": fields[1],
                                  "vorticity": fields[2]}
    flag = beam((1, 0), (0, 0), 11, line_mass=0.5, line_rigid=0.35)
    s = np.linspace(0, 1, 11)[None, :, None]
    flag["position"] = flag["rest"] + 0.2 * s ** 2 * np.sin([2, 1] * phase - s)
    flag["velocity"] = 0.2 * s ** 2 * np.cos([2, 1] * phase - s)
    flap = circle((1.2, 0.5), 0.1, 6, type="hinged", inertia=[0.3, 0.3, 0.02], spring=[0, 0, 0.7],
                  pose=0.1 * np.sin(phase[:, 0] + [0, 1, 2]),
                  rate=0.1 * np.cos(phase[:, 0] + [0, 1, 2]))
    post = circle((1.2, -0.5), 0.1, 6, velocity=np.sin(phase) * np.ones((6, 2)))
    return write_archive(path, time, grids, {"flag": flag, "flap": flap, "post": post}, dtype=dtype)


def trapezoid(nodes, low=-np.inf, high=np.inf):
    """Weights of the trapezoid rule between two of the nodes."""
    inside = np.diff(nodes) * ((nodes[:-1] >= low - 1e-12) & (nodes[1:] <= high + 1e-12))
    return (np.r_[inside, 0] + np.r_[0, inside]) / 2


def weighted(path, fields="snapshots", bodies="bodies"):
    """W times the snapshots or modes of a file, as three matrices: fluid, strain and kinetic."""
    fluid, strain, kinetic = [], [], []
    with h5py.File(path) as file:
        finer = None
        for grid in (item for name, item in file[fields].items() if name.startswith("level")):
            x, y = grid["x"][()], grid["y"][()]
            area = np.outer(trapezoid(y), trapezoid(x))
            if finer:
                area -= np.outer(trapezoid(y, *finer[1]), trapezoid(x, *finer[0]))
            finer = x[[0, -1]], y[[0, -1]]
            fluid += [np.sqrt(area / 2) * grid[name][()] for name in "uv"]
        for body in file[bodies].values():
            if "line_rigid" in body:
                h = np.linalg.norm(body["rest"][1] - body["rest"][0])
                length = body["length"][()]
                stiffness = body["line_rigid"][()] * length
                stiffness[[1, -2]] += stiffness[[0, -1]]
                curvature = np.diff(body["position"][()].astype(complex), 2, axis=1) / h ** 2
                strain.append(np.sqrt(stiffness[1:-1, None] / 2) * curvature)
                kinetic.append(np.sqrt(body["line_mass"][()] * length / 2)[:, None]
                               * body["velocity"][()])
            elif "pose" in body:
                strain.append(np.sqrt(body.attrs["spring"] / 2) * body["pose"][()])
                kinetic.append(np.sqrt(body.attrs["inertia"] / 2) * body["rate"][()])
    return [np.hstack([part.reshape(len(part), -1) for part in parts]).T
            for parts in (fluid, strain, kinetic)]


def weighted_modes(path):
    return weighted(path, "modes", "modes/bodies")


def centred(data):
    return data - data.mean(axis=1, keepdims=True)


def singular_values(data):
    return np.linalg.svd(centred(data), compute_uv=False)


def notes(report):
    return "\n".join(report["notes"])
