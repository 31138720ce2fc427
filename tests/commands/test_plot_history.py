"""Histories: what is chosen, where it is drawn, and what is laid over it."""
from pathlib import Path

import numpy as np
from picture import draw, words
from support import ibfsi, refusal
from synthetic import write_archive

TIME = np.linspace(0, 10, 501)


def run(path="run.h5", amplitude=1.0):
    return write_archive(path, history={
        "time": TIME, "flag/cd": 2 + 0.1 * np.cos(2 * TIME), "flag/cl": np.cos(TIME),
        "flag/cm": TIME, "flag/tip_y": amplitude * np.sin(TIME), "solver/slip": 1e-6 + 0 * TIME})


def test_the_usual_signals_are_motion_drag_and_lift():
    shown = [word for word in words("history", run()) if "/" in word or word == "t"]
    assert sorted(shown) == ["flag/cd", "flag/cl", "flag/tip_y", "t"]
    tip, drag, _ = draw("history", "run.h5")
    assert tip.shows("first", 2, np.sin(2)) and not tip.shows("first", 2, -np.sin(2))
    assert drag.shows("first", 4, 2 + 0.1 * np.cos(8))


def test_runs_and_reference_data_are_laid_over_each_other():
    Path("paper.txt").write_text("# 2t other y\n12 0 -0.2\n4 0 0.3\n30 0 0\n")
    arguments = ["history", run("a.h5"), run("b.h5", 0.5), "--signal", "flag/tip_y", "--label",
                 "stiff", "--reference", "paper.txt", "--reference-columns", "1,3",
                 "--reference-scale", "0.5,2"]
    [panel] = draw(*arguments)
    assert panel.shows("first", 8, np.sin(8)) and panel.shows("second", 8, 0.5 * np.sin(8))
    assert panel.curves()[2].tolist() == [[6, -0.4], [2, 0.6], [15, 0]] and panel.x == (0, 10)
    assert not panel.shows("white", 2, 0.6, reach=1)
    assert {"stiff", "b.h5", "paper.txt"} <= set(words(*arguments))


def test_reference_rows_with_gaps_are_left_out_whole():
    Path("paper.csv").write_text("a,b\n3,0.1\n,0.2\n1,0.3\n4,\n2,0.5\n")
    [panel] = draw("history", run(), "--signal", "flag/cl", "--reference", "paper.csv")
    assert panel.curves()[1].tolist() == [[3, 0.1], [1, 0.3], [2, 0.5]]


def test_the_key_stays_out_of_the_frame():
    inputs = [write_archive(f"a long name for run {k}.h5", history={"time": TIME, "a/b": 0 * TIME})
              for k in range(9)]
    [panel] = draw("history", *inputs, "--y-range", "-0.1,1")
    (top, left), (bottom, right) = panel.place(0.1, 0.98), panel.place(9.9, 0.05)
    assert panel.pixels[top:bottom, left:right].min() == 255


def test_a_long_series_is_thinned_but_keeps_its_peaks():
    time = np.arange(400_000) / 1000
    signal = np.sin(time)
    signal[[123_457, 300_001]] = 2.5, -2.25
    [panel] = draw("history", write_archive("long.h5", history={"time": time, "a/b": signal}))
    [drawn] = panel.curves()
    assert len(drawn) < 8100 and (drawn[:, 1].min(), drawn[:, 1].max()) == (-2.25, 2.5)
    assert panel.shows("first", 123.457, 2.4) and panel.shows("first", 300.001, -2.2)


def test_an_impulsive_start_does_not_flatten_the_rest_and_a_note_says_so():
    write_archive("start.h5", history={"time": TIME, "a/cd": np.sin(TIME) + 1452 * (TIME == 0)})
    assert draw("history", "start.h5")[0].y[1] < 1.5
    assert "1.45e+03 at its start" in ibfsi("plot", "history", "start.h5").stderr


def test_a_phase_portrait_in_a_time_window():
    [panel] = draw("history", run(), "--signal", "flag/tip_y", "--against", "flag/cl", "--to", 3)
    assert np.allclose(panel.curves()[0], np.c_[np.cos(TIME), np.sin(TIME)][TIME <= 3])


def test_a_table_on_a_logarithmic_axis():
    np.savetxt("decay.csv", np.c_[TIME, 10**-TIME], delimiter=",", header="t,residual", comments="")
    shown = words("history", "decay.csv", "--signal", "residual", "--log")
    assert "residual" in shown and "10−6" in ["".join(word.split()) for word in shown]


def test_values_that_a_logarithmic_axis_cannot_show_are_counted():
    done = ibfsi("plot", "history", run(), "--signal", "flag/cl", "--log")
    assert f"{(np.cos(TIME) <= 0).sum()} of 501 values" in done.stderr


def test_ticks_tell_close_values_apart():
    write_archive("flat.h5", history={"time": TIME, "a/b": 1.5 + 1e-7 * np.sin(TIME)})
    assert {"1.49999990", "1.50000000", "1.50000010"} <= set(words("history", "flat.h5"))


def test_a_constant_is_drawn():
    [panel] = draw("history", run(), "--signal", "solver/slip")
    assert panel.shows("first", 5, 1e-6)


def test_bad_requests_are_refused():
    assert "flag/tip_y" in refusal("plot", "history", run(), "--signal", "tip")
    assert "run from 0 to 10" in refusal("plot", "history", "run.h5", "--from", 11)
    assert "one signal" in refusal("plot", "history", "run.h5", "--reference", "run.h5")
    assert "2 labels" in refusal("plot", "history", "run.h5", "--label", "a", "--label", "b")
    assert "Did you mean history?" in refusal("plot", "histroy", "run.h5")


def test_variable_names_a_signal_or_its_matrix():
    a, b = np.random.default_rng(2).normal(size=(2, 40, 3))
    np.savez("data.npz", A=a, B=b, y=a[:, 0])
    for arguments, truth in (["B", "--signal", 2], b[:, 1]), (["y"], a[:, 0]):
        [panel] = draw("history", "data.npz", "--variable", *arguments)
        np.testing.assert_allclose(panel.curves()[0][:, 1], truth, rtol=1e-5)


def test_labels_can_be_replaced_and_constant_signals_are_not_chosen():
    write_archive("run.h5", history={"time": TIME, "disc/y": np.sin(TIME), "disc/angle": 0 * TIME})
    shown = words("history", "run.h5", "--x-label", "t U / D")
    assert "t U / D" in shown and "disc/y" in shown and "disc/angle" not in shown
    assert "y / D" in words("history", "run.h5", "--y-label", "y / D")
