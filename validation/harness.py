"""What a validation is: check_TOPIC.py has `CHECKS`, a list of Check."""
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator, Optional

ROOT = Path(__file__).resolve().parents[1]
# Other people's files, which the project does not ship.
DATA = Path(os.environ.get("IBFSI_DATA", ROOT.parent / "shared" / "data"))


@dataclass
class Row:
    quantity: str
    published: str
    ours: float
    accepted: Optional[tuple[float, float]]  # None for a value that is only reported
    difference: str = ""


def within(quantity: str, published: float, ours: float, share: float) -> Row:
    margin = abs(published) * share
    return Row(quantity, f"{published:g}", ours, (published - margin, published + margin),
               f"{100 * (ours / published - 1):+.2g} %")


def near(quantity: str, published: float, ours: float, margin: float) -> Row:
    return Row(quantity, f"{published:g}", ours, (published - margin, published + margin),
               f"{ours - published:+.2g}")


def in_range(quantity: str, low: float, high: float, ours: float, share: float = 0) -> Row:
    nearest = min(max(ours, low), high)
    return Row(quantity, f"{low:g} to {high:g}", ours, (low * (1 - share), high * (1 + share)),
               f"{100 * (ours / nearest - 1):+.2g} %")


def at_most(quantity: str, limit: float, ours: float) -> Row:
    return Row(quantity, f"at most {limit:g}", ours, (-float("inf"), limit))


def reported(quantity: str, published: str, ours: float) -> Row:
    return Row(quantity, published, ours, None)


@dataclass
class Workshop:
    """The commands, and a folder that is kept, so that a stopped validation goes on."""
    commands: Path
    folder: Path

    def call(self, name: str, *arguments: object) -> Any:
        """Runs ibfsi-NAME in the folder and returns its JSON."""
        line = [str(self.commands / f"ibfsi-{name}"), *map(str, arguments), "--json", "--quiet"]
        done = subprocess.run(line, cwd=self.folder, stdout=subprocess.PIPE, text=True, check=True)
        return json.loads(done.stdout)

    def simulate(self, case: str, name: str, *settings: str,
                 start: Optional[Path] = None) -> Path:
        """Runs or finishes cases/CASE.ini, with KEY=VALUE settings, as NAME.h5."""
        archive = self.folder / f"{name}.h5"
        options = [word for setting in settings for word in ("--set", setting)]
        origin = ["--start-from", start] if start and not archive.exists() else ["--resume"]
        self.call("run", ROOT / "cases" / f"{case}.ini", "-o", archive, *options, *origin)
        return archive


@dataclass
class Check:
    name: str
    run: Callable[[Workshop], Iterator[Row]]
    quick: bool = False  # part of the tier that takes about ten minutes in all
    needs_data: bool = False
