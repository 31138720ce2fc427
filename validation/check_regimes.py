"""The inverted flag's regimes: Goza (2018), tables 3.3 and 8.4 and figures 8.1 and 8.14."""
from pathlib import Path
from typing import Any, Iterator

from check_stability import ONSET_MARGIN, critical
from harness import Check, Row, Workshop, holds, near, reported
from signals import history

TIP = ["--signal", "flag/tip_y"]
NO_FIELDS = "output.fields=none"
# Twice the thesis's spacing, and room for a flag that bends right back.
DIAGRAM_GRID = ["grid.spacing=0.02", "grid.x=-0.24 2.16", "grid.y=-1.2 1.2"]
UNDEFORMED, DEFORMED, SMALL, LARGE, CHAOTIC, DEFLECTED = ORDER = [
    "undeformed", "deformed", "small flapping", "large flapping", "chaotic", "deflected"]


def regime_of(run: Any) -> str:
    """Of a run as ibfsi-bifurcation reports it. A flag bent right back has its tip beyond 0.6."""
    if run["regime"] == "transient":
        return "transient"
    low, high = min(run["section"]), max(run["section"])
    if low > 0.6 or high < -0.6:
        return DEFLECTED
    if run["regime"] == "steady":
        return UNDEFORMED if abs(high) < 0.005 else DEFORMED
    if low * high > 0:
        return SMALL
    return LARGE if run["regime"] == "periodic" else CHAOTIC


def boundaries(workshop: Workshop) -> Iterator[Row]:
    """Table 3.3, with a finest level that is just as large as these small motions need."""
    case = ["flag.mass_ratio=0.1", "grid.spacing=0.005", "grid.x=-0.12 1.16", "grid.y=-0.32 0.32",
            "grid.levels=6"]
    for kind, branch, values, frequency, published in (
            ("divergence", "undeformed", "0.53,0.48", 0, 0.505),
            ("hopf", "deformed", "0.47,0.42", 0.1, 0.445)):
        found = workshop.stability(
            "inverted-flag", f"boundary-{kind}", case, "--branch", branch, "--ripple", "remove",
            "--vary", f"flag.bending_stiffness={values}", "--frequency", frequency)
        yield near(f"K_B where the {branch} state loses stability", published,
                   critical(found, kind), ONSET_MARGIN)
    for stiffness, regime in (0.57, UNDEFORMED), (0.48, DEFORMED), (0.43, SMALL):
        run = workshop.simulate("inverted-flag", f"regime-{stiffness}", *case, NO_FIELDS,
                                f"flag.bending_stiffness={stiffness}", "time.step=0.00125",
                                "time.end=80", "perturbation.strength=0.03")
        tip = history(run, "flag/tip_y", 60)
        label = f"Run at K_B {stiffness}, from t = 60"
        yield reported(f"{label}: mean tip deflection", "", tip.mean())
        yield reported(f"{label}: its swing", "", (tip.max() - tip.min()) / 2)
        found = workshop.call("bifurcation", run, *TIP, "--values", stiffness)["runs"][0]
        yield holds(f"{label}: {regime}", regime_of(found) == regime)


def diagram(workshop: Workshop, reynolds: int, mass: float, stiffnesses: str, end: int,
            frequency: float, wanted: list[str]) -> Iterator[Row]:
    name = f"diagram-re{reynolds}"
    case = [*DIAGRAM_GRID, f"flow.reynolds={reynolds}", f"flag.mass_ratio={mass}"]
    folder = workshop.sweep("inverted-flag", name, f"flag.bending_stiffness={stiffnesses}", *case,
                            NO_FIELDS, "time.step=0.004", f"time.end={end}")
    runs = sorted(workshop.call("bifurcation", folder, *TIP)["runs"],
                  key=lambda run: float(-run["parameter"]))
    found = [regime_of(run) for run in runs]
    for regime in wanted:
        where = [run["parameter"] for run, its in zip(runs, found) if its == regime]
        span = f" at K_B {', '.join(map(str, where))}" if where else ""
        yield holds(f"Regime found: {regime}{span}", bool(where))
    # The thesis too has periodic windows within the chaos, so only first appearances count.
    firsts = list(dict.fromkeys(regime for regime in found if regime != "transient"))
    yield holds("They first appear in the published order", firsts == wanted)
    softest = stiffnesses.split(",")[-1]
    for branch, values, near_frequency in (
            ("undeformed", f"0.7,0.45,{softest}", 0),
            ("deformed", f"0.47,0.42,0.35,0.25,0.18,{softest}", frequency)):
        states = workshop.stability(
            "inverted-flag", f"{name}-{branch}", case, "--branch", branch, "--ripple", "remove",
            "--vary", f"flag.bending_stiffness={values}", "--frequency", near_frequency, *TIP)
        kind = "hopf" if near_frequency else "divergence"
        yield reported(f"K_B where the {branch} state loses stability", "", critical(states, kind))


def diagram_200(workshop: Workshop) -> Iterator[Row]:
    return diagram(workshop, 200, 0.5,
                   "0.6,0.48,0.45,0.43,0.425,0.41,0.38,0.35,0.3,0.25,0.2,0.18,0.17,0.15,0.13,0.11,"
                   "0.08", 160, 0.12, ORDER)


def diagram_20(workshop: Workshop) -> Iterator[Row]:
    return diagram(workshop, 20, 5, "0.6,0.44,0.37,0.35,0.32,0.29,0.25,0.2,0.17,0.12", 240, 0.07,
                   [UNDEFORMED, DEFORMED, SMALL, LARGE, DEFLECTED])


def long_run(workshop: Workshop, mass: float, stiffness: float, end: int) -> Path:
    return workshop.simulate("inverted-flag", f"lyapunov-m{mass}-k{stiffness}", *DIAGRAM_GRID,
                             NO_FIELDS, f"flag.mass_ratio={mass}", "time.step=0.003125",
                             f"flag.bending_stiffness={stiffness}", f"time.end={end}")


def exponents(workshop: Workshop) -> Iterator[Row]:
    """Table 8.4. The thesis's record ends at t = 500; a limit cycle needs less."""
    table = {0.05: (-0.0012, 0.068, -0.0023), 0.5: (-0.0015, 0.059, 0.0009)}
    for mass, published in table.items():
        for stiffness, exponent in zip((0.35, 0.17, 0.08), published):
            chaotic = exponent > 0.01
            run = long_run(workshop, mass, stiffness, 500 if chaotic else 250)
            found = workshop.call("lyapunov", run, *TIP, "--from", 50)
            yield near(f"Mρ {mass}, K_B {stiffness}: exponent, called {found['verdict']}", exponent,
                       found["exponent"], 0.03 if chaotic else 0.01)


def finer_exponent(workshop: Workshop) -> Iterator[Row]:
    """One chaotic row again, at the thesis's spacing."""
    run = workshop.simulate("inverted-flag", "lyapunov-finer", NO_FIELDS, "time.step=0.002",
                            "flag.bending_stiffness=0.17", "time.end=500")
    found = workshop.call("lyapunov", run, *TIP, "--from", 20)
    yield near(f"Mρ 0.5, K_B 0.17: exponent, called {found['verdict']}", 0.059, found["exponent"],
               0.03)
    yield reported("Half the width of its 95 % interval", "",
                   found["interval"][1] - found["exponent"])


CHECKS = [Check("flag-boundaries", boundaries), Check("diagram-re200", diagram_200),
          Check("diagram-re20", diagram_20), Check("flag-lyapunov", exponents),
          Check("flag-lyapunov-finer", finer_exponent)]
