"""Kills a small run at random moments, and resumes it each time."""
import random
import signal
import subprocess
import time
from pathlib import Path
from typing import Any, Iterator

import h5py
import numpy as np
from harness import ROOT, Check, Row, Workshop, at_most, near, reported

KILLS = 200
STEP = 0.02
# A coarse grid and frequent commits make the run spend much of its time in the archive.
SETTINGS = ["grid.spacing=0.1", "grid.x=-0.8 2.4", "grid.y=-1.6 1.6", "grid.levels=2",
            "flow.reynolds=40", f"time.step={STEP}", "output.every=0.2", "output.from=0"]


def options(archive: str, end: float) -> list[str]:
    settings = [word for setting in (*SETTINGS, f"time.end={end}") for word in ("--set", setting)]
    return [str(ROOT / "cases" / "inverted-flag.ini"), "-o", archive, *settings]


def datasets(path: Path) -> dict[str, Any]:
    found: dict[str, Any] = {}

    def keep(name: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset) and name.startswith(("snapshots", "bodies", "history")):
            found[name] = item[()]

    with h5py.File(path) as file:
        file.visititems(keep)
    return found


def stamp(path: Path) -> int:
    return path.stat().st_mtime_ns if path.exists() else 0


def kill_once(workshop: Workshop, archive: Path, chance: random.Random) -> int:
    """Returns the snapshots that a reader saw committed just before the kill. The delay counts
    from the first write, so that kills fall in recovery and stepping, and not in loading."""
    before = stamp(archive)
    line = [str(workshop.commands / "ibfsi-run"), *options(archive.name, 1e4), "--resume",
            "--quiet", "--commit-every", "0.003"]
    seen = 0
    with subprocess.Popen(line, cwd=workshop.folder) as process:
        while process.poll() is None and stamp(archive) == before:
            time.sleep(0.0005)
        time.sleep(0.08 * chance.random() ** 2)
        process.send_signal(signal.SIGSTOP)
        try:
            seen = workshop.call("info", archive)["snapshots"]
        finally:
            process.kill()
    if process.returncode != -signal.SIGKILL:
        raise RuntimeError(f"the resumed run ended by itself, with status {process.returncode}")
    return seen


def kills(workshop: Workshop) -> Iterator[Row]:
    archive, whole = workshop.folder / "killed.h5", workshop.folder / "uninterrupted.h5"
    archive.unlink(missing_ok=True)
    chance = random.Random(1)
    committed = lost = advances = steps = 0
    for _ in range(KILLS):
        committed = max(committed, kill_once(workshop, archive, chance))
        state = workshop.call("info", archive, "--verify")
        lost += max(0, committed - state["snapshots"])
        advances += state["steps"] > steps
        committed, steps = max(committed, state["snapshots"]), state["steps"]
    end = STEP * (steps + 25)
    workshop.call("run", *options(archive.name, end), "--resume")
    workshop.call("run", *options(whole.name, end), "--force")
    ours, theirs = datasets(archive), datasets(whole)
    unequal = sum(not np.array_equal(ours.get(name, []), theirs[name]) for name in theirs)
    yield reported(f"kills, of {KILLS}, that followed a new commit", "", advances)
    yield at_most("committed snapshots lost", 0, lost)
    yield near("final snapshots", len(theirs["snapshots/time"]), len(ours["snapshots/time"]), 0)
    yield at_most(f"datasets, of {len(theirs)}, unlike the uninterrupted run's", 0, unequal)
    archive.unlink()
    whole.unlink()


CHECKS = [Check("archive-kills", kills, quick=True)]
