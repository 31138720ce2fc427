"""Case files as people write them, and the messages for those that are wrong."""
import configparser
import os
from pathlib import Path

import numpy as np
import pytest
from cases import CYLINDER, FLAG, GRID, save, sets
from support import ROOT, ibfsi, ibfsi_json, refusal


def as_run(*arguments):
    return ibfsi_json("run", *arguments, "--check")["case"]


def values(text):
    parser = configparser.ConfigParser(inline_comment_prefixes=";", interpolation=None)
    parser.read_string(text)
    return parser


def test_the_reference_page_is_current():
    assert ibfsi("run", "--list-keys").stdout in (ROOT / "docs" / "case-file.md").read_text()


def test_the_shipped_cases_are_built_in():
    files = sorted((ROOT / "cases").glob("*.ini"))
    listed = ibfsi_json("run", "--list-cases")["cases"]
    assert sorted(case["name"] for case in listed) == sorted(file.stem for file in files)
    assert all(case["summary"] for case in listed)
    assert ibfsi("run", "--print-case", files[0].stem).stdout == files[0].read_text()
    assert "inverted-flag?" in refusal("run", "--print-case", "inverted_flag")


def test_the_case_as_run_has_defaults_and_planned_values():
    text = as_run(save(FLAG.replace("step = 0.02\n", "")))
    case = values(text)
    assert case["grid"]["delta"] == "roma" and case["flow"]["velocity"] == "1 0"
    assert float(case["body flag"]["axial_stiffness"]) > 0
    steps = 0.1 / float(case["time"]["step"])
    assert steps == pytest.approx(round(steps), abs=1e-9)
    assert as_run(save(text, "again.ini")) == text


SAVED_FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16 and crlf": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "latin-1": lambda text: ("; d\xe9j\xe0 30\xb0\n" + text).encode("latin-1"),
    "tabs": lambda text: text.replace(" = ", "\t=\t").replace("\n", "\n\t").encode(),
    "capitals": lambda text: text.upper().replace("FLAG", "flag").encode(),
    "comments": lambda text: text.replace("0\n", "0# a = 1\n").replace("2\n", "2 ; [b]\n").encode(),
    "fortran": lambda text: text.replace("0.02", "2D-2").replace("= 40", "= 4.d1").encode(),
    "vector commas": lambda text: text.replace("1 0", "1, 0").replace("0 0", "(0,0)").encode(),
    "decimal commas": lambda text: text.replace(".", ",").encode(),
    "pasted": lambda text: text.replace("-", "\u2212").replace(" ", "\u00a0").encode(),
    "quotes and colons": lambda text: text.replace("= beam", ': "beam"').encode(),
    "a long comment": lambda text: text.replace("= 40", "= 40 ;" + "x = 1 " * 900).encode(),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_any_saved_form_gives_the_same_case(form):
    Path("saved.ini").write_bytes(SAVED_FORMS[form](FLAG))
    assert as_run("saved.ini") == as_run(save())


@pytest.mark.parametrize("old, new, line, words", [
    ("reynolds", "reynods", 2, ["reynods", "Did you mean reynolds?"]),
    ("= 40", "= 40\nReynolds = 50", 3, ["flow.reynolds", "repeated", "line 2"]),
    ("= 40", "= 40\nviscosity = 1", 2, ["flow.reynolds", "viscosity", "Keep one"]),
    ("= 40", "= 40\nspacing = 1", 3, ["spacing", "[grid]"]),
    ("= 40", "= 40abc", 2, ["flow.reynolds", "40abc"]),
    ("= 40", "= nan", 2, ["flow.reynolds"]),
    ("= 40", "= -40", 2, ["above 0"]),
    ("= 40", "= 4 0", 2, ["flow.reynolds"]),
    ("= 40", "=", 2, ["no value"]),
    ("= 40", " 40", 2, ["key = value"]),
    ("= 40", "= 1,000", 2, ["decimal comma", "thousands"]),
    ("= 40", "= " + "1" * 60000, 2, ["at most 50000"]),
    ("-1 2.2", "-1,0,2,2", 6, ["grid.x", "decimal comma"]),
    ("-1 2.2", "2.2 -1", 6, ["lower first"]),
    ("levels = 2", "levels = 2.5", 8, ["whole number from 1 to 16"]),
    ("levels = 2", "delta = peskin", 8, ["roma, hat, cosine, gaussian or roma-smooth"]),
    ("[grid]", "[gird]", 4, ["Did you mean grid?"]),
    ("[grid]", "[grid] spacing = 1", 4, ["nothing more"]),
    ("[flow]\n", "", 1, ["before any section"]),
    ("end = 0.4\n", "", 10, ["time.end", "missing"]),
    ("every = 0.1", "levels = 3", 15, ["output.levels", "has 2 levels"]),
    ("every = 0.1", "probes = Flag 1 1", 15, ["already names"]),
    ("every = 0.1", "probes = wake 1", 15, ["two numbers"]),
    ("every = 0.1", "probes = wake 99 0", 15, ["output.probes", "outside"]),
    ("body flag", "body", 20, ["[body flag]"]),
    ("body flag", "body a/b", 20, ["cannot be a name"]),
    ("body flag", "body Solver", 20, ["another name"]),
    ("body flag", "body " + "x" * 41, 20, ["at most 40"]),
    ("body flag", "body empty]\n[body flag", 20, ["empty.type", "missing"]),
    ("0.35\n", "0.35\n[body FLAG]\n", 26, ["line 20"]),
    ("0.35\n", "0.35\ndiameter = 1\n", 26, ["flag.diameter", "shape=circle"]),
    ("0.35\n", "0.35\nparent = pole\n", 26, ["flag.parent", "no body 'pole'"]),
    ("0.35\n", "0.35\ncamber = s*(1-\n", 26, ["flag.camber"]),
    ("0.35\n", "0.35\ncamber = 0.1, s\n", 26, ["stray comma"]),
], ids=lambda value: str(value)[:24])
def test_a_mistake_gets_one_message_with_file_line_and_cause(old, new, line, words):
    message = refusal("run", save(FLAG.replace(old, new)))
    assert message.startswith(f"ibfsi-run: error: case.ini:{line}: ") and message.count("\n") == 1
    assert all(word in message for word in words), message
    assert os.listdir() == ["case.ini"]


def test_refusals_of_the_solver_say_where():
    message = refusal("run", save(FLAG.replace("to = 0 0", "to = -5 0")))
    assert "case.ini:2" in message and "flag" in message and "grid" in message
    assert "--set grid.spacing=1e-7: " in refusal("run", save(), "--set", "grid.spacing=1e-7")
    assert "steps" in refusal("run", save(), "--set", "time.end=1e300")


def test_limits_and_files_that_are_no_case():
    bodies = "".join(f"[body b{k}]\n" for k in range(1001))
    assert "at most 1000 bodies" in refusal("run", save(GRID + bodies))
    assert "holds no case" in refusal("run", save("; nothing\n"))
    assert "binary" in refusal("run", save("\0\1\2\3\0\0\0\7"))
    assert "cannot open absent.ini" in refusal("run", "absent.ini")


def test_settings_replace_add_and_remove_keys():
    case = values(as_run(save(), *sets(
        "flow.viscosity=0.125", "FLAG.Mass_Ratio=1", "flag.mass_ratio=2,5", "output.every=default",
        "flag.camber=0,1*min(s,1d-1)", "output.probes=wake 1,5 0, near 1 -1e-1")))
    assert dict(case["flow"]) == {"viscosity": "0.125", "velocity": "1 0", "gravity": "0 0"}
    assert case["body flag"]["mass_ratio"] == "2.5" and case["output"]["every"] == "0.02"
    assert case["body flag"]["camber"] == "0.1*min(s,1e-1)"
    assert case["output"]["probes"] == "wake 1.5 0, near 1 -0.1"


@pytest.mark.parametrize("setting, words", [
    ("flg.mass_ratio=1", "Did you mean flag?"), ("flag.mass_ration=1", "Did you mean mass_ratio?"),
    ("reynolds=1", "section.key"), ("flow.reynolds", "KEY=VALUE"), ("flow.reynolds=", "no value"),
    ("flag.camber=0\n[flow]", "one line"), ("flow.reynolds=x", "needs a number")])
def test_a_bad_setting_is_named(setting, words):
    message = refusal("run", save(), "--set", setting)
    assert f"--set {setting}: " in message and words in message


def test_a_vector_that_may_be_one_number_is_pointed_out():
    report = ibfsi_json("run", save(CYLINDER), "--check", "--set", "flow.gravity=9,81")
    assert any("9 and 81" in note for note in report["notes"])


# ---- Shape files and motion tables ----

X = np.array([0, 0.05, 0.25, 0.5, 0.75, 1])
UPPER = np.c_[X, [0, 0.1, 0.2, 0.15, 0.08, 0]]
LOWER = UPPER * [1, -0.5] + 0.0
OUTLINE = np.r_[UPPER[::-1], LOWER[1:]]
WING = GRID + "[body wing]\ntype = fixed\nshape = file\npath = my wing#2.dat ; beside the case\n"


def rows(points, form="{:g} {:g}"):
    return "".join(form.format(*point) + "\n" for point in points)


def table(text):
    return np.loadtxt(text.splitlines(), ndmin=2)


@pytest.mark.parametrize("text", [
    "Selig 12\n" + rows(OUTLINE),
    "Lednicer\n 6.  6.\n\n" + rows(UPPER) + "\n" + rows(LOWER),
    rows(UPPER) + rows(LOWER),
    "11\n" + rows(OUTLINE, "{:e}\t{:e}"),
    "y,x,z\n" + rows(OUTLINE, "{1:g},{0:g},0"),
    "x;y\n" + rows(OUTLINE, "{:.3f};{:.3f}").replace(".", ","),
    "Old\nreport\n1.0  ......\n" + rows(OUTLINE[:5], "{:g} ({:g})") + "0.0 ......\n"
    + rows(OUTLINE[4:], "{:g} {:g} # note") + "\nfrom a book\n",
], ids=["selig", "lednicer", "two sides", "counted", "csv", "decimal commas", "old table"])
def test_every_form_of_a_shape_file_gives_the_outline(text):
    save(text, "cases/my wing#2.dat")
    written = as_run(save(WING, "cases/wing.ini"))
    wing = values(written)["body wing"]
    assert np.array_equal(table(wing["points"]), OUTLINE[:-1]) and wing["closed"] == "yes"
    assert as_run(save(written)) == written


def test_a_camber_line_is_open_and_a_blunt_tail_closed():
    for points, closed in (UPPER, "no"), (OUTLINE[1:-1], "yes"):
        save(rows(points), "my wing#2.dat")
        assert values(as_run(save(WING)))["body wing"]["closed"] == closed


@pytest.mark.parametrize("text, words", [
    (rows(UPPER) + "0.5 O.1\n" + rows(LOWER), "line 7"),
    (rows(UPPER) + "0.5\n" + rows(LOWER), "line 7"),
    ("81\n" + rows(OUTLINE), "announces 81"),
    ("Lednicer\n6. 7.\n" + rows(UPPER) + rows(LOWER), "announces 13"),
    (rows(OUTLINE, "{0:g} {1:g} {0:g}"), "3 numbers"),
    ("x,y\n#DIV/0!,0\n" + rows(OUTLINE, "{:g},{:g}"), "line 2"),
    (rows(OUTLINE) + "NaN 0\n", "line 12"),
    ("title\n", "two or more lines")], ids=lambda value: value[-12:])
def test_a_bad_shape_file_is_refused_at_its_line(text, words):
    save(text, "my wing#2.dat")
    message = refusal("run", save(WING))
    assert "case.ini:19: wing.path: my wing#2.dat" in message and words in message


MOVING = CYLINDER.replace("fixed", "moving") + "motion_table = motion.csv\n"


def test_the_heading_of_a_motion_table_names_its_columns():
    save("A rig\nturn (deg),Time [s],Y\n0,0,0\n3,0.25,0.01\n7,0.5,0.04\n", "motion.csv")
    written = as_run(save(MOVING))
    heading, numbers = values(written)["body disc"]["motion"].split("\n", 1)
    assert heading == "t y turn"
    assert table(numbers).tolist() == [[0, 0, 0], [0.25, 0.01, 3], [0.5, 0.04, 7]]
    assert as_run(save(written)) == written


@pytest.mark.parametrize("text, words", [
    ("0 0\n1 0.1\n", "names on the line above"), ("t z\n0 0\n1 0.1\n", "names on the line above"),
    ("t y\n0 0\n0 0.1\n", "line 3"), ("t turn(rad)\n0 0\n1 1\n", "degrees"),
    ("t x\n0 0\n1 0.1\n", "also given as an expression")])
def test_an_unclear_motion_table_is_refused(text, words):
    save(text, "motion.csv")
    assert words in refusal("run", save(MOVING + "move_x = 0\n"))
