"""One small flow, and writers that save it as other people's programs do."""
from pathlib import Path

import h5py
import numpy as np
import scipy.io

from support import ibfsi_json

DT = 0.25
TIME = 2 + DT * np.arange(12)
X = np.array([0, 0.5, 1.25, 2, 3, 4.5, 6])
Y = np.linspace(-1, 1.5, 6)
# Sixty-fourths, which every format holds exactly.
U, V = np.random.default_rng(6).integers(1, 900, (2, len(TIME), len(Y), len(X))) / 64


def singular_values(*fields, weights=1.0, keep=None):
    """Of fields [time, ...] side by side, less their mean."""
    rows = [(field - field.mean(0)) * np.sqrt(weights) for field in fields]
    rows = [row[:, keep] if keep is not None else row.reshape(len(row), -1) for row in rows]
    return np.linalg.svd(np.hstack(rows), compute_uv=False)


def pod(*arguments, rank=3):
    """The JSON of ibfsi-pod, with "read", the line on its input, and "modes", a list of parts."""
    result = ibfsi_json("pod", *arguments, "--rank", rank, "-o", "result.h5")
    result["read"], = [note for note in result["notes"] if note.startswith("read ")]
    result["modes"] = []
    with h5py.File("result.h5") as file:
        file["modes"].visititems(lambda name, item: result["modes"].append(item[()])
                                 if getattr(item, "ndim", 0) > 1 else None)
    return result


def assert_pod(result, *fields, tolerance=1e-9, **norm):
    np.testing.assert_allclose(result["singular_values"][:3], singular_values(*fields, **norm)[:3],
                               rtol=tolerance)


def assert_modes(result, *fields):
    """The modes must be NumPy's, node by node, but for their signs."""
    assert_pod(result, *fields)
    assert [part.shape[1:] for part in result["modes"]] == [field.shape[1:] for field in fields]
    matrix = np.hstack([(field - field.mean(0)).reshape(len(field), -1) for field in fields])
    ours = np.hstack([part.reshape(len(part), -1) for part in result["modes"]])
    truth = np.linalg.svd(matrix, full_matrices=False)[2][:len(ours)]
    np.testing.assert_allclose(abs((ours * truth.conj()).sum(1)), 1, rtol=1e-9)


def trapezoid(axis):
    return np.convolve(abs(np.diff(axis)), [0.5, 0.5])


def save_mat5(path, compress=False, **variables):
    scipy.io.savemat(path, variables, do_compression=compress, appendmat=False)


def save_mat73(path, **variables):
    """HDF5 behind a header of 512 bytes, with the axes reversed."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in variables.items():
            values = np.ascontiguousarray(np.atleast_2d(values).T)
            if np.iscomplexobj(values):
                values = values.view([("real", "f8"), ("imag", "f8")])
            dataset = file.create_dataset(name, data=values, compression="gzip")
            dataset.attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def save_hdf5(path, storage=None, **variables):
    with h5py.File(path, "w") as file:
        for name, values in variables.items():
            file.create_dataset(name, data=values, **(storage or {}) if np.ndim(values) > 2 else {})


def save_frames(pattern, header, line, *columns, numbers=None, order=None, comma=False):
    """One file for each time. `columns` are [time, ny, nx], and follow x and y in `line`."""
    x, y = np.meshgrid(X, Y)
    paths = []
    for k, number in enumerate(numbers or range(1, len(columns[0]) + 1)):
        rows = np.column_stack([column.ravel() for column in (x, y, *(c[k] for c in columns))])
        rows = rows[order(k)] if order else rows
        text = "".join(line.format(*row, t=TIME[k]) + "\n" for row in rows)
        paths.append(Path(pattern.format(number)))
        paths[-1].parent.mkdir(exist_ok=True)
        paths[-1].write_text(header.format(t=TIME[k]) + (text.replace(".", ",") if comma else text))
    return sorted(paths)
