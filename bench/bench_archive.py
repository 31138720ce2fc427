"""What snapshots cost a run, and what reading them costs an analysis."""
from typing import Iterator

from harness import ROOT, Bench, Row

STEP, STEPS = 0.001, 1000
FLAG = ["grid.spacing=0.01", "grid.x=-0.2 1.8", "grid.y=-1 1", "grid.levels=5", f"time.step={STEP}",
        f"time.end={STEPS * STEP}", "output.from=0"]


def flag_seconds(bench: Bench, stride: int) -> float:
    settings = [*FLAG, f"output.every={stride * STEP}"]
    (bench.folder / "flag.h5").unlink(missing_ok=True)
    options = [word for setting in settings for word in ("--set", setting)]
    return bench.time("ibfsi-run", ROOT / "cases" / "inverted-flag.ini", "-o", "flag.h5", "--quiet",
                      "--threads", 1, *options).seconds


def run(bench: Bench) -> Iterator[Row]:
    # A few percent is within the noise of two runs, so the cost is measured ten times over.
    pairs = [(flag_seconds(bench, STEPS), flag_seconds(bench, 5)) for _ in range(3)]
    bare, dense = min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)
    each = (dense - bare) / (STEPS // 5 - 1)
    yield Row("A snapshot every 50 steps, flag on 200×200×5", 100 * each * (STEPS // 50) / bare,
              "% of the run", at_most=5)
    write, plain, _, _ = map(float, bench.time("archive", 201, 5, 100, repeats=3).output.split())
    yield Row("Storing those snapshots, with checksums", write / plain, "plain writes")
    _, _, read, dsyrk = map(float, bench.time("archive", 171, 1, 1300).output.split())
    yield Row("Reading and checking 88,000 × 1,300 by blocks of rows", read / dsyrk, "dsyrk",
              at_most=0.5)
