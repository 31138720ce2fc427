"""Signals for the tests of the commands on time series."""
import sys

import numpy as np
from support import ROOT, ibfsi_json

sys.path.append(str(ROOT / "validation"))
import dynamics  # noqa: E402, F401


def save(name, *columns, header=""):
    np.savetxt(name, np.column_stack(columns), fmt="%.12g", header=header)
    return name


def analyse(command, values, step, *options):
    return ibfsi_json(command, save("signal.txt", values), "--dt", step, *options)


def has_note(result, words):
    return any(words in note for note in result["notes"])
