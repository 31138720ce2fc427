"""Runs the validation and prints one table. Usage: run.py BIN FOLDER [NAME... | quick]"""
import importlib
import math
import subprocess
import sys
from pathlib import Path
from typing import Iterable

from harness import DATA, YES, Check, Row, Workshop, cpu_seconds

COLUMNS = ["Check", "Spacing; step; CPU time", "Quantity", "Published", "Ours", "Difference",
           "Accepted", "Verdict"]
MISS = "**miss**"


def all_checks() -> list[Check]:
    files = sorted(Path(__file__).parent.glob("check_*.py"))
    return [check for path in files for check in importlib.import_module(path.stem).CHECKS]


def cells_of(row: Row) -> list[str]:
    ours = f"{row.ours:.4g}" if row.published != YES else YES if row.ours else "no"
    cells = [row.quantity, row.published, ours, row.difference]
    if row.accepted is None:
        return cells + ["", "reported"]
    low, high = row.accepted
    accepted = "" if math.isinf(low) or low == high else f"{low:.4g} to {high:.4g}"
    return cells + [accepted, "pass" if low <= row.ours <= high else MISS]


def listed(numbers: Iterable[float]) -> str:
    return ", ".join(f"{number:g}" for number in sorted(numbers, reverse=True))


def lines_of(check: Check, workshop: Workshop) -> list[list[str]]:
    if check.needs_data and not DATA.is_dir():
        why = "needs outside data: set IBFSI_DATA to its folder"
        return [[f"`{check.name}`", "", why, "", "", "", "", "skipped"]]
    start, lines = cpu_seconds(), []
    try:
        for row in check.run(workshop):
            lines.append(["", "", *cells_of(row)])
    except subprocess.CalledProcessError as failure:
        lines.append(["", "", f"{Path(failure.cmd[0]).name} failed", "", "", "", "", MISS])
    usage = workshop.usage
    seconds = cpu_seconds() - start + sum(usage.earlier_seconds.values())
    cost = f"{seconds:.0f} s" if seconds < 90 else f"{seconds / 60:.0f} min"
    lines[0][:2] = (f"`{check.name}`{' †' if check.needs_data else ''}",
                    "; ".join(filter(None, [listed(usage.spacings), listed(usage.steps), cost])))
    return lines


def show(cells: list[str]) -> None:
    print(f"| {' | '.join(cells)} |".replace("|  ", "| "), flush=True)


def main() -> int:
    commands, folder = (Path(word).resolve() for word in sys.argv[1:3])
    chosen = sys.argv[3:]
    checks = all_checks()
    names = ["quick"] + [check.name for check in checks]
    if not set(chosen) <= set(names):
        print(f"ONLY takes some of: {' '.join(names)}", file=sys.stderr)
        return 2
    folder.mkdir(parents=True, exist_ok=True)
    show(COLUMNS)
    print("|---" * len(COLUMNS) + "|")
    missed = False
    for check in checks:
        if not chosen or check.name in chosen or (check.quick and "quick" in chosen):
            for line in lines_of(check, Workshop(commands, folder)):
                show(line)
                missed |= line[-1] == MISS
    return int(missed)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("Stopped. The same command goes on from here.")
