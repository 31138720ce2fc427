"""One text file for each snapshot."""
from pathlib import Path

import numpy as np
import pytest

from foreign import TIME, U, V, X, Y, assert_modes, assert_pod, pod, save_frames, trapezoid
from support import ibfsi_json, refusal

ONES = np.ones(U.shape)
BAD = np.random.default_rng(4).random(U.shape) < 0.03
INSIGHT = ('TITLE="C:\\run, ZONE 2.vec" VARIABLES="X mm", "Y mm", "U m/s", "V m/s", "CHC", '
           'DATASETAUXDATA Application="PIV" ZONE I=7, J=6, F=POINT\n')
TECPLOT = ('TITLE = "flow"\nVARIABLES = "X"\n"Y"\n"U"\n"V"\n'
           'ZONE T="a"\n I=7, J=6, K=1\n SOLUTIONTIME={t}\n')
DAVIS = '#DaVis 8.1.6 2D-vector 32 7 6 "position" "mm" "position" "mm" "velocity" "m/s"\n'
FORMS = {
    "csv": dict(header="x,y,u,v\n", line="{},{},{},{}"),
    "bare": dict(header="", line="{} {} {} {}"),
    "paraview": dict(header='"U:0","U:1","Points:0","Points:1","Points:2"\n',
                     line="{2},{3},{0},{1},0"),
    "tecplot": dict(header=TECPLOT, line=" {:.9E} {:.9E} {:.9E} {:.9E}"),
    "insight": dict(header=INSIGHT, line="{}, {}, {}, {}, 1"),
    "davis 8": dict(header=DAVIS, line="{}\t{}\t{}\t{}", comma=True),
    "davis 10": dict(header='#DaVis 10.x 2C vector field 4 7 6 '
                     '"x [mm]";"y [mm]";"Vx [m/s]";"Vy [m/s]"\n', line="{};{};{};{}"),
    "openpiv": dict(header="# x\ty\tu\tv\tflags\tmask\n", line="{}\t{}\t{}\t{}\t0\t0"),
}


def save(form="csv", pattern="run/f{}.txt", **changes):
    options = {**FORMS[form], **changes}
    return save_frames(pattern, options.pop("header"), options.pop("line"), U, V, **options)


def shuffled(k):
    return np.random.default_rng(k).permutation(U[0].size)


def assert_in_order(*arguments):
    """POD is blind to the order of snapshots, but a window is not."""
    assert_modes(pod(*arguments, "--dt", 1, "--time-column", "none", "--to", 5), U[:6], V[:6])


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_modes(form):
    assert_in_order(*save(form, order=shuffled))


@pytest.mark.parametrize("numbers", [
    ["5e-05", "0.1", "0.15", "0.2", "0.25", "0.3", "1", "1.05", "2", "9.5", "10", "11"],
    [f"0.{k}" for k in range(5, 17)], [f"{k / 20:.2f}" for k in range(12)]])
def test_files_sort_by_their_numbers(numbers):
    save(numbers=numbers)
    assert_in_order("run")


def test_times_come_from_headers_columns_or_names():
    assert "time 2 to 4.75, step 0.25" in pod(*save("tecplot"))["read"]
    result = pod(*save(header="x,y,u,v,Time\n", line="{},{},{},{},{t}"))
    assert_modes(result, U, V)
    assert "step 0.25" in result["read"]
    assert "per sample" in pod(*save())["read"]
    assert "time 1 to 12" in pod(*save(), "--time-column", "filename")["read"]
    Path("run/f5.txt").unlink()
    assert any("jump from f4.txt to f6.txt" in note for note in pod("run", "--dt", 1)["notes"])


@pytest.mark.parametrize("header, line, flags, options", [
    (INSIGHT, "{}, {}, {}, {}, {:g}", np.where(BAD, -3, 1), ()),
    (FORMS["openpiv"]["header"], "{}\t{}\t{}\t{}\t{:e}\t0", BAD, ()),
    (DAVIS, "{}\t{}\t{}\t{}", BAD, ()),
    ("x,y,u,v,good\n", "{},{},{},{},{}", ~BAD, ("--valid-column", "good")),
    ("", "{} {} {} {} {}", BAD, ("--invalid-column", 5))])
def test_flags_that_move(header, line, flags, options):
    files = save_frames("f{}.vec", header, line, U * ~BAD, V * ~BAD, flags)
    assert f"{BAD.any(0).sum()} of 42 points are missing" in refusal("pod", *files, *options)
    assert_pod(pod(*files, *options, "--gaps", "drop"), U, V, keep=~BAD.any(0))


@pytest.mark.parametrize("header", ["", "x y u v flag\n"])
def test_flags_of_unknown_sense_are_not_guessed(header):
    files = save_frames("f{}.txt", header, "{} {} {} {} {}", U, V, BAD)
    assert "--invalid-column 5" in refusal("pod", *files)
    assert_pod(pod(*files, "--valid-column", "none"), U, V)


def test_points_that_files_leave_out():
    absent = BAD.copy()
    absent[:, 2, 3] = True
    files = save(order=lambda k: np.flatnonzero(~absent[k]))
    assert "--gaps" in refusal("pod", *files)
    assert_pod(pod(*files, "--gaps", "drop"), U, V, keep=~absent.any(0))
    files = save(order=lambda k: np.flatnonzero(~absent.all(0)))
    assert_pod(pod(*files), U, V, keep=~absent.all(0))


def test_weights_and_chosen_columns():
    files = save_frames("f{}.csv", "x,y,u,v,area\n", "{},{},{},{},{}", U, V, V[:1] * ONES,
                        order=shuffled)
    assert_pod(pod(*files, "--weights", "area"), U, V, weights=V[0])
    assert_pod(pod(*files, "--variable", 4, "--weights", "coordinates"), V,
               weights=np.outer(trapezoid(Y), trapezoid(X)))
    assert "3 u, 4 v" in refusal("pod", *files, "--variable", "w")


def test_scattered_points_are_matched_by_place():
    places = np.random.default_rng(5).random((2, 1, *U[0].shape)) * ONES
    files = save_frames("f{}.csv", "x,y,p\n", "{2},{3},{4}", *places, U, order=shuffled)
    assert_pod(pod(*files), U)
    files = save_frames("f{}.csv", "x,y,p\n", "{2},{3},{4}", places[0], V, U)
    assert "--variable" in refusal("pod", *files)
    assert_pod(pod(*files, "--variable", "p"), U)


def test_a_matrix_in_each_file():
    for k, field in enumerate(U):
        np.savetxt(f"u{k}.csv", field, delimiter=",")
    assert_modes(pod(*Path().glob("u*.csv")), U)


@pytest.mark.parametrize("form, spoil, cause", [
    ("tecplot", lambda text: text[:text.rindex("\n", 0, -1) + 1], "promises 42"),
    ("tecplot", lambda text: text + text[text.index("ZONE"):], "another table or zone"),
    ("tecplot", lambda text: text.replace("K=1", "DATAPACKING=BLOCK"), "point format"),
    ("csv", lambda text: text.replace("u,v", "u,p"), "has the columns"),
    ("csv", lambda text: text.replace("\n0.5,", "\n0.7,"), "not on the grid"),
    ("csv", lambda text: text.replace("\n0.5,-1.0,", "\n0.5,-1.0,about "), "f7.txt:3: 'about"),
    ("csv", lambda text: "", "is empty")])
def test_one_bad_file_is_named(form, spoil, cause):
    files = save(form)
    Path("run/f7.txt").write_text(spoil(Path("run/f7.txt").read_text()))
    message = refusal("pod", *files)
    assert cause in message and "f7.txt" in message


def test_columns_are_matched_by_name():
    seventh = save(header="V,note,u,Y,X,\n", line="{3},fine,{2},{1},{0},")[0].with_name("f7.txt")
    text = seventh.read_text()
    save()
    seventh.write_text(text)
    assert_modes(pod("run"), U, V)


def test_files_that_do_not_belong_together():
    files = save()
    assert "same number" in refusal("pod", *files, files[0])
    Path("run/notes.md").write_text("notes")
    assert "several kinds" in refusal("pod", "run")
    for name in ("a1.dat", "a2.dat"):
        np.savetxt(name, np.column_stack([TIME, U[:, 0, 0]]), header="Time Cl")
    assert "cat" in refusal("pod", "a1.dat", "a2.dat")


def test_info_lists_columns_and_grid():
    listing = ibfsi_json("info", save("insight")[0])
    assert listing["grid"] == {"nx": 7, "ny": 6} and listing["rows"] == 42
    assert [(column["name"], column["role"]) for column in listing["columns"]] == [
        ("X mm", "coordinate"), ("Y mm", "coordinate"), ("U m/s", None), ("V m/s", None),
        ("CHC", "flags")]
    assert listing["columns"][2]["max"] == U[0].max()
