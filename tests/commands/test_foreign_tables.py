"""Tables as other programs write them. tests/unit/test_tables.c mixes the dialects."""
from pathlib import Path

import numpy as np
import pytest

from foreign import TIME, U, assert_modes, assert_pod, pod
from support import ibfsi_json, refusal

COUNT, DT, FREQUENCY = 300, 0.02, 2.5


def rows(line, first=0, last=COUNT, dt=DT):
    """`line` may use the row k, the time t, its parts m and s, and the wave y, of amplitude 1.5."""
    return "".join(line.format(k=k, t=k * dt, m=int(k * dt // 60), s=k * dt % 60,
                               y=0.25 + 1.5 * np.cos(2 * np.pi * FREQUENCY * k * dt)) + "\n"
                   for k in range(first, last))


def spectrum(text, *options, encoding="utf-8"):
    Path("table").write_bytes(text.encode(encoding))
    result = ibfsi_json("spectrum", "table", *options)
    return {**result, "read": next(note for note in result["notes"] if note.startswith("read "))}


def refused(text, *options, command="spectrum"):
    Path("table").write_text(text)
    return refusal(command, "table", *options)


def assert_wave(result, samples=COUNT, frequency=FREQUENCY):
    assert f"{samples} samples" in result["read"]
    assert (result["mean"], result["amplitude"], result["frequency"]) == pytest.approx(
        (0.25, 1.5, frequency), rel=2e-3)


OLD_TEKTRONIX = ["Record Length,3.000000e+02", "Sample Interval,2.000000e-02", "Source,CH1",
                 "Vertical Units,V"] + [","] * COUNT
TABLES = {
    "openfoam coefficients": (
        "Cl", "# Force coefficients\n# dragDir : (1 0 0)\n#\n# Time   \tCd  \tCl  \tCl(f)\n"
        + rows("{t:<9g}\t1.0e+00\t{y:.8e}\t2.0e+00")),
    "openfoam old forces": (
        "forces_viscous_y", "# Time\tforces(pressure viscous)\tmoment(pressure viscous)\n"
        + rows("{t:g}\t((1 2 3) (4 {y} 6)) ((1 2 3) (4 5 6))")),
    "openfoam new forces": (
        "total_y", "# Time \t(total_x total_y total_z)\t(viscous_x viscous_y viscous_z)\n"
        + rows("{t:g} \t(1 {y} 0)\t(1 2 3)")),
    "openfoam probes": (
        "3", "# Probe 0 (1 0 0)\n#  Probe  0\n#  Time\n" + rows("  {t:g}   (1 {y} 0)")),
    "fluent report": (
        "cl-1", '"cl-rfile"\n"Time Step" "cl-1 etc.."\n("Time Step" "cl-1" "flow-time")\n'
        + rows("{k} {y} {t:g}")),
    "tektronix": ("5", "".join(f"{note},,{row}" for note, row in
                               zip(OLD_TEKTRONIX, rows("{t:.12f},  {y:.5f},").splitlines(True)))),
    "scope settings": (
        "CH1", "Model,DPO2024\nCH1 offset,0.5\nRecord Length,300\n,\nTIME,CH1\n"
        + rows("{t:e},{y:.4f}")),
    "keysight": ("2", "x-axis,1,2\nsecond,Volt,Volt\n" + rows("{t:+.4E},{y:+.5E},+0.0E+00")),
    "rigol": (
        "CH1", "X,CH1,Start,Increment,\nSequence,Volt,-3.0e+00,2.0e-02\n" + rows("{k},{y:.4e},")),
    "spreadsheet": (
        "Kraft", "Messung 3;;;\n;;;\nKraft (N);Zeit (s);;\n"
        + rows("{y:.6f};{t:.2f};;").replace(".", ",")
        .replace(";;\n", ";;Prüfer: 1,5 mm\n", 1) + ";;;\nMittel;2,99;;\n"),
    "empty first row": ("y", ",,,\nt,y,,\n" + rows("{t:g},{y},,,")),
    "pandas": ("3", ",0,1\n" + rows("{k},{t},{y}")),
    "bracketed": ("lift force", "% [time] [lift force]\n" + rows("{t:g} {y}")),
    "units": ("lift", "time [s] lift [N]\n" + rows("{t:g} {y}")),
    "fortran": ("2", rows("{t:14.6E} {y:14.6E} 0.100000-101").replace("E", "D")),
    "counter then time": ("3", rows("{k} {t:g} {y}")),
    "iso clock": ("y", "y,when\n" + rows("{y},2024-02-29T23:59:{s:06.3f}Z")),
    "spreadsheet clock": ("y", "Time,y\n" + rows("{m:02}:{s:05.2f},{y}")),
    "worded clock": (
        "y", "Time;y\n" + rows("05-Mar-2024 1:00:{s:05.2f} PM;{y}")),
    "date and clock": ("y", "date time y\n" + rows("05/03/2024 10:00:{s:05.2f} {y}")),
}


@pytest.mark.parametrize("name", TABLES)
def test_tables_of_other_programs(name):
    signal, text = TABLES[name]
    assert_wave(spectrum(text, "--signal", signal))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
def test_encodings(encoding):
    text = ("t;Höhe µm\n" + rows("{t:g};{y}")).replace("\n", "\r\n")
    assert_wave(spectrum(text, "--signal", "Höhe", encoding=encoding))


def test_one_column_needs_no_signal():
    result = spectrum(rows("{y}"))
    assert result["per_sample"] and "per sample" in result["read"]
    assert_wave(result, frequency=FREQUENCY * DT)
    assert_wave(spectrum(rows("{y:.5f}").replace(".", ","), "--dt", DT))


@pytest.mark.parametrize("kept", [3, 14, 19, 24, 25])
def test_half_written_last_line(kept):
    result = spectrum(rows("{t:e} {y:+e}") + "6.000000e+00 +1.750000e-05"[:kept])
    assert_wave(result)
    assert "half-written" in result["read"] or "left out" in result["read"]


def test_whole_last_line_needs_no_line_end():
    assert_wave(spectrum(rows("{t:e} {y:+e}").rstrip()))


@pytest.mark.parametrize("cut", ["", "4.6", "4.6\n"])
def test_the_later_run_wins_after_a_restart(cut):
    first = "# Time Cl\n" + rows("{t:g} {y}", 0, 200) + rows("{t:g} 99", 200, 230) + cut
    result = spectrum(first + "# Time Cl\n" + rows("{t:g} {y}", 200))
    assert_wave(result)
    assert "dropped 30 rows" in result["read"]


def test_rounded_times_become_even():
    assert "step 0.0333" in spectrum(rows("{t:.3f} {y}", dt=1 / 30))["read"]
    one_lost = "t y\n" + rows("{t:.3f} {y}", 0, 99) + rows("{t:.3f} {y}", 100)
    assert "uneven" in spectrum(one_lost)["read"]


def test_coarse_times_need_dt():
    text = "time,y\n" + rows("{t:.1f},{y}")
    assert "--dt" in refused(text)
    assert_wave(spectrum(text, "--dt", DT))


def test_gaps_in_a_signal():
    text = "t,y\n" + rows("{t:g},{y}", 0, 105) + "2.1,\n,\n" + rows("{t:g},{y}", 106)
    assert "1 of 300 values of y" in refused(text)
    assert_wave(spectrum(text, "--gaps", "fill"))
    assert_wave(spectrum(text, "--gaps", "drop"), samples=COUNT - 1)


@pytest.mark.parametrize("text, cause", [
    ("t,a,b\n" + rows("{t},{y},1"), "1 t, 2 a, 3 b"),
    ("t,y\nabout 0,1\n" + rows("{t},{y}", 1), "table:2: 'about 0'"),
    ("t,y\n" + rows("{t},{y}", 0, 9) + "0.18,1,234.5\n" + rows("{t},{y}", 10), "table:11 has more"),
    (rows("{t} {y}", 0, 9) + "0.18\n" + rows("{t} {y}", 10), "table:10 has fewer"),
    ("t;y\n" + rows("{k};1,5") + "300;1.234\n", "thousands"),
    ("t,y\n" + rows("{t:.2f},{y:.2f}").replace(".", ","), "semicolons"),
    (rows("1,{k}"), "decimal comma"),
    ("time,flow-time,y\n" + rows("{k},{t},{y}"), "--time-column"),
    ("time,y\n" + rows("day {k},{y}"), "cannot be read as a time"),
    ("t,y\n" + rows("{t},{y}") + "t,z\n" + rows("{t},{y}"), "another table"),
    ("words\n" * 10001 + "1\n", "limit"), ("t,y\n", "no rows"), ("", "empty")],
    ids=lambda value: value[:24] if "\n" not in value else "")
def test_refusals_name_the_cause(text, cause):
    assert cause in refused(text)


def test_time_is_not_taken_for_a_signal():
    assert "seems to be time" in refused(TABLES["keysight"][1], "--signal", 1)


def test_line_length_has_a_limit():
    assert "limit for a line" in refused("1 " * (9 << 20))


def test_rows_are_snapshots():
    data = U[:, 0]
    np.savetxt("table", np.column_stack([np.arange(12), data[:, :3], TIME, data[:, 3:]]),
               delimiter=",", header="step,a,b,c,time,d,e,f,g", comments="")
    assert_modes(pod("table"), data)
    chosen = pod("table", "--variable", "g", "--variable", 2, "--variable", "c")
    assert_modes(chosen, data[:, [6, 0, 2]])
    np.savetxt("table", np.column_stack([TIME, data]))
    assert_modes(pod("table"), data)
    np.savetxt("table", np.vstack([TIME, data.T]))
    assert_modes(pod("table", "--time-axis", "last"), data)
    np.savetxt("table", np.column_stack([TIME ** 2, data]))
    assert "--time-column none" in refusal("pod", "table")
    assert_modes(pod("table", "--time-column", 1), data)
    assert_pod(pod("table", "--time-column", "none"), TIME ** 2, data)


def test_one_line_of_numbers_is_a_signal():
    np.savetxt("line.csv", [np.sin(2 * np.pi * np.arange(400) / 25)], delimiter=",")
    report = ibfsi_json("spectrum", "line.csv", "--signal", 1, "--dt", 0.5)
    assert report["frequency"] == pytest.approx(0.08, rel=1e-6)


@pytest.mark.parametrize("line, options, frequency", [
    ("{k} {y}", [], FREQUENCY * DT), ("{k} {y}", ["--dt", DT], FREQUENCY),
    ("{t:g} {y}", ["--dt", DT], FREQUENCY)])
def test_a_missing_row_is_never_closed_up(line, options, frequency):
    Path("table").write_text(rows(line, first=7, last=100) + rows(line, first=103))
    report = ibfsi_json("dmd", "table", "--delays", 2, *options)
    assert report["modes"][0]["frequency"] == pytest.approx(frequency, rel=1e-9)
    assert any("3 frames are missing" in note for note in report["notes"])


def test_a_window_is_in_the_values_of_a_counter():
    report = spectrum(rows("{k} {y}", first=100), "--from", 150, "--to", 280)
    assert (report["from"], report["to"], report["samples"]) == (150, 280, 131)
