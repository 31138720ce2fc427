"""What a benchmark is: bench_NAME.py has `def run(bench: Bench) -> Iterator[Row]`."""
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

ROOT = Path(__file__).resolve().parents[1]
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe"]


@dataclass
class Row:
    work: str
    value: float  # as a rule a ratio to a baseline timed in the same run
    unit: str
    at_most: Optional[float] = None
    at_least: Optional[float] = None
    megabytes: Optional[float] = None
    megabytes_at_most: Optional[float] = None
    phases: str = ""  # the split of a step, in per cent


@dataclass
class Timing:
    seconds: float
    megabytes: float  # peak resident memory
    lines: list[tuple[float, str]]  # of the output, each with the time at which it came

    @property
    def output(self) -> str:
        return "".join(text for _, text in self.lines)


@dataclass
class Bench:
    build: Path
    folder: Path  # empty, and removed afterwards

    def time(self, program: str, *arguments: object, repeats: int = 1, ranks: int = 0) -> Timing:
        """The best of some runs of a command (ibfsi-pod) or of a program in bench/ (step). With
        ranks, it is the MPI build, and the memory is that of the largest rank."""
        folder = "bin" if program.startswith("ibfsi-") else "bench"
        start: list[object] = [self.build / folder / program]
        if ranks:
            start = [*MPIRUN, "-n", ranks, self.build / "mpi" / folder / program]
        runs = [self.time_line([*start, *arguments]) for _ in range(repeats)]
        return min(runs, key=lambda run: run.seconds)

    def time_line(self, line: list[object], errors: Optional[int] = None) -> Timing:
        # A child of this process would inherit its peak memory; one of GNU time's does not.
        peak = self.folder / "peak-memory"
        start = time.perf_counter()
        command = ["time", "-f", "%M", "-o", os.fspath(peak), *map(str, line)]
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, stderr=errors,
                              text=True) as child:
            lines = [(time.perf_counter(), text) for text in child.stdout or ()]
        seconds = time.perf_counter() - start
        if child.returncode:
            raise subprocess.CalledProcessError(child.returncode, command)
        return Timing(seconds, int(peak.read_text()) * 1024e-6, lines)
