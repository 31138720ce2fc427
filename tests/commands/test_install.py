"""The man pages and the completion that `make` leaves for installing."""
import re
import subprocess

import pytest
from support import BUILD, ibfsi
from test_usage import COMMANDS


def offers(name, *words):
    """What bash would offer for the last of these words."""
    script = 'source "$1"; COMP_CWORD=$(($# - 2)); "$2" "" "${@: -1}" "${@: -2:1}"; ' \
             'echo "${COMPREPLY[@]}"'
    page = BUILD / "share" / "bash-completion" / "completions" / f"ibfsi-{name}"
    return subprocess.run(["bash", "-c", script, "", page, f"_ibfsi_{name}", *words], text=True,
                          capture_output=True, check=True).stdout.split()


@pytest.mark.parametrize("name", COMMANDS)
def test_the_man_page_and_the_completion_have_every_option_of_the_help(name):
    lines = ibfsi(name, "--help").stdout.splitlines()
    options = [line.split()[0] for line in lines if re.match(r"  --?\w", line)]
    assert offers(name, "-") == options
    page = subprocess.run(["groff", "-ww", "-k", "-man", "-Tutf8", "-P-cbou", "-rLL=200n",
                           BUILD / "share" / "man" / "man1" / f"ibfsi-{name}.1"],
                          capture_output=True, check=True)
    assert not page.stderr
    text = " ".join(page.stdout.decode().split())
    assert lines[-1].strip() in text
    assert not [option for option in options if f" {option} " not in text]


def test_completion_offers_choices_and_leaves_files_to_bash():
    assert offers("dmd", "a.h5", "--method", "") == ["exact", "tls", "optimized"]
    assert offers("dmd", "a.h5", "--re") == ["--reconstruct", "--region"]
    assert offers("dmd", "a.h5", "-o", "") == offers("dmd", "fl") == []
    kinds = re.findall(r"^- (\w+):", ibfsi("plot", "--help").stdout, re.M)
    assert offers("plot", "") == kinds and offers("plot", "field", "") == []
