"""Hinged bodies, against Nair and Goza, and the beam alone, against Turek and Hron (2006)."""
from pathlib import Path
from typing import Iterator

import numpy as np
from harness import Check, Row, Workshop, in_range, near, reported, within
from signals import body_names, history, rms


def plates(workshop: Workshop) -> Iterator[Row]:
    """Spacing and time step are halved together, twice."""
    angles = []
    for factor in (4, 2, 1):
        run = workshop.simulate("hinged-plates", f"hinged-plates-{factor}",
                                f"grid.spacing={0.0105 * factor}", f"time.step={0.00025 * factor}")
        angles.append(np.interp(np.linspace(0.01, 3, 300), history(run, "time"),
                                history(run, "passive/deflection")))
    order = np.log2(rms(angles[0] - angles[1]) / rms(angles[1] - angles[2]))
    yield in_range("order of convergence", 1, 2, order)


def flap(workshop: Workshop) -> Iterator[Row]:
    """Means are from t = 20, as in the paper. The flap rests 5 degrees off the airfoil."""
    def mean(run: object, signal: str) -> float:
        return float(workshop.call("spectrum", run, "--signal", signal, "--from", 20)["mean"])

    flapped = workshop.simulate("airfoil-flap", "airfoil-flap")
    bare = workshop.simulate("airfoil", "airfoil")
    yield near("mean deflection, degrees", 79, mean(flapped, "flap/deflection"), 4)
    gain = (mean(flapped, "airfoil/cl") + mean(flapped, "flap/cl")) / mean(bare, "airfoil/cl") - 1
    yield near("gain in lift, per cent", 14.6, 100 * gain, 3)


def mean_drags(case: str, run: Path) -> list[Row]:
    """The first is from t = 30, as in the paper."""
    time = history(run, "time")
    drag = np.sum([history(run, f"{body}/cd") for body in body_names(run)], axis=0)
    return [reported(f"{case}: mean Cd of all bodies", "", drag[time >= 30].mean()),
            reported("The same from t = 15 to 30", "", drag[(time >= 15) & (time < 30)].mean())]


def tandem(workshop: Workshop) -> Iterator[Row]:
    bare, flapped = (mean_drags(case, workshop.simulate(case, case))
                     for case in ("tandem-airfoils", "tandem-flaps"))
    yield from bare + flapped
    yield reported("Drag that the flaps save, per cent", "46.9",
                   100 * (1 - flapped[0].ours / bare[0].ours))


def finer_tandem(workshop: Workshop) -> Iterator[Row]:
    """Without flaps the drag falls by a third near t = 30. This asks if the grid is the cause."""
    yield from mean_drags("tandem-airfoils", workshop.simulate(
        "tandem-airfoils", "tandem-airfoils-finer", "grid.spacing=0.005", "grid.levels=6",
        "time.step=0.000625", "time.end=45", "output.from=44"))


def beam(workshop: Workshop) -> Iterator[Row]:
    """Their bar is a two-dimensional solid, hence 4 %. Their mean is the middle of the range."""
    run = workshop.simulate("sagging-beam", "sagging-beam")
    tip = workshop.call("spectrum", run, "--signal", "beam/tip_y", "--from", 0)
    height = history(run, "beam/tip_y")
    yield within("middle of the tip's range", -0.0637, (height.max() + height.min()) / 2, 0.04)
    yield within("tip amplitude", 0.0653, tip["amplitude"], 0.04)
    yield within("frequency", 1.09, tip["frequency"], 0.04)


CHECKS = [Check("hinged-plates", plates), Check("airfoil-flap", flap),
          Check("tandem", tandem), Check("tandem-finer", finer_tandem),
          Check("sagging-beam", beam, quick=True)]
