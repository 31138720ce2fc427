"""Reads an archive's history as a user's own script would."""
from pathlib import Path
from typing import Any

import h5py
import numpy as np

Array = np.ndarray[Any, np.dtype[np.float64]]


def history(archive: Path, signal: str, start: float = 0) -> Array:
    with h5py.File(archive) as file:
        values: Array = file["history"][signal][:][file["history/time"][:] >= start]
    return values


def body_names(archive: Path) -> list[str]:
    with h5py.File(archive) as file:
        return list(file["bodies"])


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def difference(ours: Array, truth: Array) -> float:
    """In the 2-norm, as a share of the truth."""
    return rms(ours - truth) / rms(truth)
