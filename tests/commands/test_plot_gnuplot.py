"""How figures reach their files: formats, users' text, and a gnuplot that is missing or fails."""
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from picture import words
from support import ENVIRONMENT, ibfsi, refusal
from synthetic import write_archive


@pytest.fixture
def archive():
    return write_archive("run.h5", history={"time": [0, 1, 2], "a/b": [1, 3, 2]})


def with_gnuplot(script):
    """An environment in which gnuplot is this shell script, or is missing."""
    os.mkdir("tools")
    os.mkdir("scratch")
    if script:
        Path("tools/gnuplot").write_text(f"#!/bin/sh\n{script}\n")
        os.chmod("tools/gnuplot", 0o755)
    return {**ENVIRONMENT, "PATH": "tools", "TMPDIR": "scratch"}


@pytest.mark.parametrize("name, start", [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"),
                                         ("a.pdf", b"%PDF")])
def test_the_extension_picks_the_format(archive, name, start):
    os.mkdir("scratch")
    ibfsi("plot", "history", archive, "-o", name, env={**ENVIRONMENT, "TMPDIR": "scratch"})
    assert Path(name).read_bytes().startswith(start)
    assert sorted(os.listdir()) == [name, "run.h5", "scratch"] and not os.listdir("scratch")


def test_the_width_is_in_inches(archive):
    ibfsi("plot", "history", archive, "-o", "a.svg", "--width", 3.25)
    assert re.search(r'width="(\d+)"', Path("a.svg").read_text())[1] == "312"


@pytest.mark.parametrize("text", [
    "`touch {made}`", '"; system "touch {made}', "'\nsystem 'touch {made}'\n#",
    r"a_b^2 {{/Symbol w}} \n \101 \U+221E @x ~a $1 %s", '"1 #2 $3', "<b>&amp; &#x41; ]]>", "Mρ ±½"])
def test_users_text_stays_text(archive, text, tmp_path):
    text = text.format(made=tmp_path / "made")
    shown = words("history", archive, "--title", text, "--label", text, "--width", 20)
    assert shown.count(text.replace("\n", " ")) == 2 and not Path("made").exists()


@pytest.mark.slow
def test_random_bytes_make_a_sound_figure(archive):
    random = np.random.default_rng(5)
    texts = [random.integers(1, 256, 30, dtype=np.uint8).tobytes() for _ in range(40)]
    labels = [f"--label={os.fsdecode(text)}" for text in [*texts, b"caf\xe9"]]
    assert "café" in words("history", *[archive] * len(labels), *labels)


@pytest.mark.parametrize("name", ["|touch made.png", "<touch made.png", "`touch made`\n'\".png"])
def test_file_names_stay_names(archive, name):
    ibfsi("plot", "history", archive, "-o", name)
    assert set(os.listdir()) == {name, "run.h5"}


def test_the_script_left_behind_redraws_the_figure_after_a_move(archive):
    ibfsi("plot", "history", archive, "-o", "a.png", "--script", "kept")
    os.rename("kept", "moved")
    done = subprocess.run(["gnuplot", "-d", "figure.gp"], cwd="moved", capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert Path("moved/figure.png").read_bytes() == Path("a.png").read_bytes()
    assert "--force" in refusal("plot", "history", archive, "--script", "moved")


@pytest.mark.parametrize("script, cause", [
    (None, "gnuplot-nox"), ("echo half >figure.png; echo 'no cairo' >&2; exit 1", "no cairo"),
    ("echo half of a figure >figure.png", "unfinished"), ("kill -TERM $$", "stopped")])
def test_a_missing_or_failing_gnuplot_leaves_the_old_figure(archive, script, cause):
    Path("a.png").write_text("old")
    done = ibfsi("plot", "history", archive, "-o", "a.png", status=1, env=with_gnuplot(script))
    assert cause in done.stderr and Path("a.png").read_text() == "old"
    assert sorted(os.listdir()) == ["a.png", "run.h5", "scratch", "tools"]
    assert not os.listdir("scratch")


def test_bad_outputs_are_refused(archive):
    assert ".png, .svg or .pdf" in refusal("plot", "history", archive, "-o", "a.jpg")
    assert "no folder absent" in refusal("plot", "history", archive, "-o", "absent/a.png")
    assert ".html" in refusal("plot", "report", archive, "-o", "a.png")
    os.rename(archive, "run.png")
    assert "is an input" in refusal("plot", "history", "run.png", "-o", "./run.png")
