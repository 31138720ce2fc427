"""Runs each cmocka test of tests/unit as one test here, so that there is one count."""
import re
import subprocess

import pytest
from support import BUILD, ENVIRONMENT, ROOT


def unit_tests():
    for source in sorted((ROOT / "tests" / "unit").glob("test_*.c")):
        for name in re.findall(r"cmocka_unit_test\w*\(\s*(\w+)", source.read_text()):
            marks = [pytest.mark.slow] if name.startswith("slow_") else []
            yield pytest.param(source.stem, name, marks=marks)


@pytest.mark.parametrize("program, name", unit_tests())
def test_unit(program, name):
    done = subprocess.run([BUILD / "tests" / program, name], capture_output=True, text=True,
                          errors="replace", env=ENVIRONMENT, timeout=600)
    output = done.stdout + done.stderr
    assert done.returncode == 0, output
    assert "[  PASSED  ] 1 test(s)" in output
