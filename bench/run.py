"""Runs the benchmarks and prints one table. Usage: run.py BUILD [NAME...]"""
import importlib
import sys
import tempfile
from pathlib import Path

from harness import Bench, Row


def describe(row: Row) -> str:
    targets: list[tuple[str, bool]] = []
    if row.at_most is not None:
        targets.append((f"at most {row.at_most:g}", row.value <= row.at_most))
    if row.at_least is not None:
        targets.append((f"at least {row.at_least:g}", row.value >= row.at_least))
    if row.megabytes is not None and row.megabytes_at_most is not None:
        targets.append((f"{row.megabytes_at_most:g} MB", row.megabytes <= row.megabytes_at_most))
    memory = "" if row.megabytes is None else f"{row.megabytes:.0f} MB"
    verdict = "" if not targets else "met" if all(met for _, met in targets) else "**missed**"
    target = ", ".join(text for text, _ in targets)
    value = f"{row.value:.3g}" if row.value < 1000 else f"{row.value:,.0f}"
    cells = [row.work, f"{value} {row.unit}".strip(), memory, row.phases, target, verdict]
    return f"| {' | '.join(cells)} |".replace("|  ", "| ")


def main() -> int:
    build, chosen = Path(sys.argv[1]).resolve(), sys.argv[2:]
    names = sorted(path.stem[len("bench_"):] for path in Path(__file__).parent.glob("bench_*.py"))
    if not set(chosen) <= set(names):
        print(f"ONLY takes some of: {' '.join(names)}", file=sys.stderr)
        return 2
    print("| Work | Measured | Peak memory | Advection : Poisson : coupling, % | Target | |")
    print("|---" * 6 + "|")
    for name in chosen or names:
        with tempfile.TemporaryDirectory(dir=build) as folder:
            for row in importlib.import_module(f"bench_{name}").run(Bench(build, Path(folder))):
                print(describe(row), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
