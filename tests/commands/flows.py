"""Builds and runs small cases from keywords."""
from pathlib import Path

import h5py
from support import ibfsi

DISC = dict(shape="circle", diameter=1)
FLAG = {"type": "beam", "from": "1 0", "to": "0 0", "mass_ratio": 0.5, "bending_stiffness": 0.35}


def write_case(name, bodies, **sections):
    """Keys of the sections add to, or replace, those of a small grid in a stream."""
    case = dict(flow=dict(reynolds=100), time=dict(step=0.01, end=0.2),
                grid=dict(spacing=0.05, x="-1.2 1.2", y="-1.2 1.2", levels=4),
                output=dict(precision="double"))
    for section, keys in sections.items():
        case[section] = {**case.get(section, {}), **keys}
    case.update({f"body {body}": keys for body, keys in bodies.items()})
    Path(f"{name}.ini").write_text("".join(
        f"[{section}]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())
        for section, keys in case.items()))
    return f"{name}.ini"


def simulate(name, bodies, *options, **sections):
    """Runs NAME.h5 and returns its history, by signal."""
    ibfsi("run", write_case(name, bodies, **sections), "--force", *options)
    signals = {}
    with h5py.File(f"{name}.h5") as file:
        file["history"].visititems(lambda key, item: signals.update(
            {key: item[()]} if isinstance(item, h5py.Dataset) else {}))
    return signals
