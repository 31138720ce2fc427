"""Runs the validation and prints one table. Usage: run.py BUILD [NAME... | quick]"""
import importlib
import subprocess
import sys
from pathlib import Path

from harness import DATA, Check, Workshop


def all_checks() -> list[Check]:
    files = sorted(Path(__file__).parent.glob("check_*.py"))
    return [check for path in files for check in importlib.import_module(path.stem).CHECKS]


def count_misses(check: Check, workshop: Workshop) -> int:
    if check.needs_data and not DATA.is_dir():
        print(f"| {check.name} | skipped: set IBFSI_DATA to the folder of outside data | | | | |")
        return 0
    misses = 0
    try:
        for row in check.run(workshop):
            passed = row.accepted is None or row.accepted[0] <= row.ours <= row.accepted[1]
            verdict = "reported" if row.accepted is None else "pass" if passed else "MISS"
            print(f"| {check.name} | {row.quantity} | {row.published} | {row.ours:.4g} "
                  f"| {row.difference} | {verdict} |", flush=True)
            misses += not passed
    except subprocess.CalledProcessError as failure:
        print(f"| {check.name} | {Path(failure.cmd[0]).name} failed | | | | MISS |", flush=True)
        misses += 1
    return misses


def main() -> int:
    build, chosen = Path(sys.argv[1]).resolve(), sys.argv[2:]
    checks = all_checks()
    names = ["quick"] + [check.name for check in checks]
    if not set(chosen) <= set(names):
        print(f"ONLY takes some of: {' '.join(names)}", file=sys.stderr)
        return 2
    workshop = Workshop(build / "bin", build / "validation")
    workshop.folder.mkdir(exist_ok=True)
    print("| Case | Quantity | Published | Ours | Difference | |\n|---|---|---|---|---|---|")
    misses = sum(count_misses(check, workshop) for check in checks
                 if not chosen or check.name in chosen or (check.quick and "quick" in chosen))
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
