"""Runs the built commands as a user would."""
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("IBFSI_BUILD", ROOT / "build"))
# Tests run side by side, so each has one thread unless it asks for more.
ENVIRONMENT = {**os.environ, "OMP_NUM_THREADS": "1", "OMP_WAIT_POLICY": "passive",
               "ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99"}


def command_line(name, *arguments):
    return [str(BUILD / "bin" / f"ibfsi-{name}"), *map(str, arguments)]


def ibfsi(name, *arguments, status=0, **options):
    """Runs ibfsi-NAME, checks its exit status and returns the finished process."""
    options.setdefault("env", ENVIRONMENT)
    done = subprocess.run(command_line(name, *arguments), capture_output=True, text=True,
                          errors="replace", timeout=600, **options)
    assert done.returncode == status, f"exit {done.returncode}\n{done.stdout}\n{done.stderr}"
    return done


def ibfsi_json(name, *arguments, **options):
    return json.loads(ibfsi(name, *arguments, "--json", **options).stdout)


def refusal(name, *arguments, **options):
    """The message of a command that must refuse its input."""
    return ibfsi(name, *arguments, status=2, **options).stderr
