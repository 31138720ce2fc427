"""Small cases, and what the tests of runs and sweeps ask of their archives."""
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
from support import ENVIRONMENT, command_line

GRID = """[flow]
reynolds = 40

[grid]
spacing = 0.1
x = -1 2.2
y = -1.2 1.2
levels = 2

[time]
step = 0.02
end = 0.4

[output]
every = 0.1
"""

FLAG = GRID + """
[perturbation]
strength = 0.3

[body flag]
type = beam
from = 1 0
to = 0 0
mass_ratio = 0.5
bending_stiffness = 0.35
"""

CYLINDER = GRID + """
[body disc]
type = fixed
shape = circle
diameter = 1
"""


def save(text=FLAG, name="case.ini"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)
    return name


def sets(*settings):
    return [word for setting in settings for word in ("--set", setting)]


def data(path):
    """Every dataset of snapshots and of the history, by its path."""
    found = {}
    with h5py.File(path) as file:
        def keep(name, item):
            if isinstance(item, h5py.Dataset) and name.startswith(("snap", "bodies", "history")):
                found[name] = item[()]
        file.visititems(keep)
    assert "history/time" in found
    return found


def assert_same_data(path, reference):
    ours, theirs = data(path), data(reference)
    assert ours.keys() == theirs.keys()
    for name, values in theirs.items():
        assert np.array_equal(ours[name], values), name


def case_text(path):
    with h5py.File(path) as file:
        return file["case"][()].decode()


def launch(name, *arguments):
    return subprocess.Popen(command_line(name, *arguments), env=ENVIRONMENT, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def committed_steps(path):
    try:
        with h5py.File(path, swmr=True, locking=False) as file:
            return len(file["history/time"])
    except (OSError, KeyError, RuntimeError):
        return 0


def wait_for_steps(process, path, steps):
    """Returns once the archive has that many steps, or the process has ended."""
    deadline = time.monotonic() + 300
    while process.poll() is None and committed_steps(path) < steps:
        assert time.monotonic() < deadline
        time.sleep(0.003)
