"""An equilibrium and its leading modes, against running the same case to t = 100."""
from typing import Iterator

from harness import ROOT, Bench, Row
from steps import step

CASE = ROOT / "cases" / "inverted-flag.ini"
STEPS, TIMED_STEPS = 100_000, 2000


def run(bench: Bench) -> Iterator[Row]:
    seconds = step(bench, "inverted-flag", TIMED_STEPS)["step"]
    timing = bench.time("ibfsi-stability", CASE, "--branch", "deformed", "--threads", 1, "--quiet")
    yield Row("Deformed equilibrium and scan of its modes, 220,000 cells, against a run to t = 100",
              timing.seconds / (STEPS * seconds), "times", at_most=1, megabytes=timing.megabytes,
              megabytes_at_most=6000)
