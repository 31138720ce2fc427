"""What all commands share, and that the manual matches them."""
import re
import subprocess

import pytest
from support import BUILD, ENVIRONMENT, ROOT, ibfsi, refusal

COMMANDS = sorted(path.stem[len("ibfsi-"):] for path in (ROOT / "cli").glob("ibfsi-*.c"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("name", COMMANDS)
def test_help_ends_with_an_example_and_a_typo_gets_a_suggestion(name):
    lines = ibfsi(name, "--help").stdout.splitlines()
    assert lines[-2] == "Example:" and f"ibfsi-{name} " in lines[-1]
    options = [line.split()[0] for line in lines if re.match(r"  --?\w", line)]
    assert len(options) == len(set(options))
    assert "Did you mean --threads?" in refusal(name, "--thraeds", 2)


@pytest.mark.parametrize("arguments, words", [
    (["--rank"], "needs a value"), (["--rank", "1.5"], "whole number"),
    (["--rank=2", "--rank=3"], "twice"), (["--memory", "lots"], "such as 500M"),
    (["--from", "2", "--to", "1"], "later than"), (["--json=1"], "takes no value"),
    (["--dt", "0,1"], "such as 0.5"),
])
def test_bad_options_name_the_cure(arguments, words):
    assert words in refusal("pod", "a.h5", *arguments)


def test_the_commands_page_is_current():
    page = subprocess.run([ROOT / "scripts" / "commands-page.sh", BUILD / "bin"], env=ENVIRONMENT,
                          capture_output=True, text=True, check=True).stdout
    assert page == (ROOT / "docs" / "commands.md").read_text(), "run `make docs`"


def test_the_manuals_links_lead_to_files():
    links = [(page, target) for page in PAGES
             for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())]
    assert links
    assert not [link for link in links if not (link[0].parent / link[1]).exists()]


def test_shared_headers_of_commands_and_figures_can_be_included_together():
    names = [name for folder in ("cli", "plots") for header in (ROOT / folder).glob("*.h")
             for name in re.findall(r"^} (\w+);", header.read_text(), re.M)]
    assert "Axis" in names and not {name for name in names if names.count(name) > 1}
