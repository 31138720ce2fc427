"""Rowley's ibpm on the same grids, if IBPM is the path of its program."""
import os
import subprocess
from pathlib import Path
from typing import Iterator

from harness import Bench, Row
from steps import SQUARE, TABLE_1, step, yardstick

BODIES = {"a fixed cylinder": "circle_n 0.5 0 0.1625 {markers}",
          "a plunging plate": "line_n 0 0 1 0 {markers}\nmotion pitchplunge 0 0 0 0.1 0.2 0"}


def their_step(bench: Bench, grid: list[object], body: str, steps: int) -> tuple[float, float]:
    """Seconds and megabytes. It prints a line as each step starts; the first is left out."""
    (bench.folder / "body.geom").write_text(f"body timed\n{body}\nend\n")
    for old in bench.folder.glob("timed*"):
        old.unlink()
    timing = bench.time_line(
        [Path(os.environ["IBPM"]).resolve(), "-name", "timed", "-geom", "body.geom", "-ngrid", 5,
         "-length", 2, "-xoffset", -0.2, *grid, "-scheme", "ab2", "-tecplot", 0, "-restart", 0,
         "-force", 0, "-nsteps", steps + 2], errors=subprocess.STDOUT)
    starts = [when for when, text in timing.lines if text.startswith("step ")]
    return (starts[steps + 1] - starts[1]) / steps, timing.megabytes


def run(bench: Bench) -> Iterator[Row]:
    if not os.environ.get("IBPM"):
        return
    unit, ours = yardstick(bench), step(bench, "inverted-flag", 400, *SQUARE)["step"]
    square: list[object] = ["-nx", 200, "-ny", 200, "-yoffset", -1, "-Re", 200, "-dt", 0.001]
    for (name, body), steps in zip(BODIES.items(), (80, 12)):
        seconds, megabytes = their_step(bench, square, body.format(markers=51), steps)
        yield Row(f"A step of `ibpm` on 200×200×5, with {name}", seconds / unit, "Y",
                  megabytes=megabytes)
        yield Row("The same against our coupled flag step", seconds / ours, "times")
    wide: list[object] = ["-nx", 800, "-ny", 240, "-yoffset", -0.3, "-Re", 1000, "-dt", 0.0006]
    seconds, megabytes = their_step(bench, wide, BODIES["a plunging plate"].format(markers=201), 3)
    yield Row("A step of `ibpm` on 800×240×5 with a plunging plate, against our flag's",
              seconds / step(bench, "light-flag", 60, *TABLE_1)["step"], "times",
              megabytes=megabytes)
