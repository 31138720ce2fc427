"""What a validation is: check_TOPIC.py has `CHECKS`, a list of Check."""
import json
import os
import subprocess
from configparser import ConfigParser
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator, Optional

ROOT = Path(__file__).resolve().parents[1]
# Other people's files, which the project does not ship.
DATA = Path(os.environ.get("IBFSI_DATA", ROOT.parent / "shared" / "data"))
YES = "yes"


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


def holds(statement: str, truth: bool) -> Row:
    return Row(statement, YES, float(truth), (1, 1))


def reported(quantity: str, published: str, ours: float) -> Row:
    return Row(quantity, published, ours, None)


def cpu_seconds() -> float:
    """Of this process and of those that it has waited for."""
    return sum(os.times()[:4])


def write_whole(path: Path, text: str) -> None:
    """A stop leaves the old file or the new one."""
    draft = path.with_name(f"{path.name}.part")
    draft.write_text(text)
    draft.replace(path)


def case_file(case: str) -> Path:
    return ROOT / "cases" / f"{case}.ini"


def set_options(settings: Iterable[str]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


@dataclass
class Usage:
    """What a check has used, in work that was kept from before too."""
    spacings: set[float] = field(default_factory=set)
    steps: set[float] = field(default_factory=set)
    earlier_seconds: dict[str, float] = field(default_factory=dict)  # by job


@dataclass
class Workshop:
    """The commands, and a folder that is kept, so that a stopped validation goes on."""
    commands: Path
    folder: Path
    usage: Usage = field(default_factory=Usage)

    def call(self, name: str, *arguments: object) -> Any:
        """Runs ibfsi-NAME in the folder and returns its JSON."""
        line = [str(self.commands / f"ibfsi-{name}"), *map(str, arguments), "--json", "--quiet"]
        done = subprocess.run(line, cwd=self.folder, stdout=subprocess.PIPE, text=True, check=True)
        return json.loads(done.stdout)

    @contextmanager
    def job(self, name: str, case: str, settings: Iterable[str], timed: bool) -> Iterator[None]:
        """Notes the grid of a piece of work that is kept, and adds up its cost over restarts."""
        sheet = ConfigParser(inline_comment_prefixes=";")
        sheet.read(case_file(case))
        keys = {f"{part}.{key}": value for part in sheet for key, value in sheet[part].items()}
        keys.update(setting.partition("=")[::2] for setting in settings)
        self.usage.spacings.add(float(keys["grid.spacing"]))
        if timed and "time.step" in keys:
            self.usage.steps.add(float(keys["time.step"]))
        record = self.folder / f"{name}.seconds"
        earlier, start = float(record.read_text()) if record.exists() else 0, cpu_seconds()
        self.usage.earlier_seconds.setdefault(name, earlier)
        try:
            yield
        finally:
            write_whole(record, str(earlier + cpu_seconds() - start))

    def simulate(self, case: str, name: str, *settings: str,
                 start: Optional[Path] = None) -> Path:
        """Runs or finishes cases/CASE.ini, with KEY=VALUE settings, as NAME.h5."""
        archive = self.folder / f"{name}.h5"
        origin = ["--start-from", start] if start and not archive.exists() else ["--resume"]
        with self.job(name, case, settings, True):
            self.call("run", case_file(case), "-o", archive, *set_options(settings), *origin)
        return archive

    def sweep(self, case: str, name: str, vary: str, *settings: str) -> Path:
        """Runs or finishes a sweep, in the folder NAME."""
        with self.job(name, case, settings, True):
            self.call("sweep", case_file(case), "--vary", vary, "-o", name, *set_options(settings))
        return self.folder / name

    def stability(self, case: str, name: str, settings: list[str], *options: object) -> Any:
        """Makes NAME.stability.h5, unless its answer has been kept."""
        kept = self.folder / f"{name}.json"
        with self.job(name, case, settings, False):
            if not kept.exists():
                write_whole(kept, json.dumps(self.call(
                    "stability", case_file(case), *set_options(settings), *options,
                    "-o", f"{name}.stability.h5", "--force")))
        return json.loads(kept.read_text())


@dataclass
class Check:
    name: str
    run: Callable[[Workshop], Iterator[Row]]
    quick: bool = False  # part of the tier that takes about ten minutes in all
    needs_data: bool = False
