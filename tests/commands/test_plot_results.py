"""Figures of results, and the page about a run."""
import base64
import io
import re
from html.parser import HTMLParser
from pathlib import Path

import h5py
import numpy as np
import pytest
from picture import draw, words
from PIL import Image
from support import ibfsi, refusal
from synthetic import beam, write_archive

FREQUENCY = 0.25


def wave(case="", count=96):
    """u = 1 + cos(2 x - w t), with a flag bent as y = 0.1 x^2 (1 + sin w t) about a bent mean."""
    time, steps = np.arange(count) / 4, np.arange(1200) / 50
    phase = 2 * np.pi * FREQUENCY * time[:, None, None]
    x, y = np.linspace(-1, 3, 41), np.linspace(-1, 1, 11)
    u = 1 + np.cos(2 * x - phase) + 0 * y[:, None]
    flag = beam((0, 0), (1, 0), 11)
    bend = 0.1 * flag["rest"][:, :1] ** 2 * [0, 1]
    flag["position"] = flag["rest"] + bend * (1 + np.sin(phase))
    flag["velocity"] = bend * 2 * np.pi * FREQUENCY * np.cos(phase)
    history = {"time": steps, "flag/tip_y": 0.1 + 0.1 * np.sin(2 * np.pi * FREQUENCY * steps)}
    return write_archive("wave.h5", time, {"level0": {"x": x, "y": y, "u": u, "v": 0 * u}},
                         {"flag": flag}, history, case=case)


def test_a_complex_mode_has_both_parts_and_its_flag_in_phase():
    ibfsi("dmd", wave(), "--rank", 3)
    real, imaginary = draw("modes", "wave.dmd.h5", "--field", "u")
    # The mode is exp(-2 i x) in u and -i x^2 in the flag's y, times a positive number.
    for panel, exact in (real, np.cos), (imaginary, lambda angle: -np.sin(angle)):
        values, x, _ = panel.image()
        assert abs(values / values.max() - exact(2 * x)).max() < 0.02
    assert real.colours == imaginary.colours
    base, shape = imaginary.curves()
    assert np.allclose(base[:, 1], 0.1 * base[:, 0] ** 2)
    assert np.allclose(shape[:, 1], (0.1 - 0.25) * base[:, 0] ** 2)
    assert imaginary.shows("black", 0.9, -0.15 * 0.81) and np.allclose(*real.curves(), atol=1e-6)
    shown = words("modes", "wave.dmd.h5", "--field", "u")
    assert {"u", "Mode 2, real part; f = 0.25"} <= set(shown)
    assert any(text.startswith("imaginary part; growth") for text in shown)


def test_the_mean_mode_does_not_displace_the_flag():
    ibfsi("dmd", wave(), "--rank", 3)
    [shape] = draw("modes", "wave.dmd.h5", "--mode", 1)[0].curves()
    assert np.allclose(shape[:, 1], 0.1 * shape[:, 0] ** 2)
    assert "no mode 3" in refusal("plot", "modes", "wave.dmd.h5", "--mode", 3)


def test_an_array_with_gaps_and_no_grid():
    shape = np.outer(np.ones(12), np.linspace(-1, 1, 20))
    data = np.cos(np.arange(30))[:, None, None] * shape
    data[3, 4, 15] = np.nan
    np.save("piv.npy", data)
    ibfsi("pod", "piv.npy", "--time-axis", "first", "--gaps", "drop", "--rank", 1)
    [panel] = draw("modes", "piv.pod.h5")
    assert panel.shows("gap", 15, 4, reach=0) and not panel.shows("gap", 15.7, 4, reach=0)
    assert panel.shows("white", 9.5, 6, reach=0)
    assert "Mode 1; 100 % of the energy" in words("modes", "piv.pod.h5")


def test_a_plane_of_a_larger_array():
    data = np.random.default_rng(2).normal(size=(3, 2, 2, 6, 8))
    data[1, 0, 1] = np.arange(8) + 10 * np.arange(6)[:, None]
    np.save("cube.npy", data)
    [panel] = draw("field", "cube.npy", "--time-axis", "first", "--time", 1, "--slice", 2)
    values, column, row = panel.image()
    assert np.allclose(values, column + 10 * row)


def test_the_modes_of_a_row_of_numbers_are_curves():
    shape = np.sin(np.linspace(0, 3, 50))
    np.save("line.npy", np.outer(np.cos(np.arange(20)), shape))
    ibfsi("pod", "line.npy", "--time-axis", "first", "--rank", 1)
    [curve] = draw("modes", "line.pod.h5")[0].curves()
    assert np.allclose(abs(curve[:, 1]), shape / np.linalg.norm(shape))


@pytest.mark.parametrize("command", ["pod", "dmd", "spod"])
def test_a_stored_spectrum_is_the_commands_own_figure(command):
    np.save("noise.npy", np.random.default_rng(1).normal(size=(64, 6)))
    ibfsi(command, "noise.npy", "--time-axis", "first", "--rank", 3, "--plot", "own.png")
    ibfsi("plot", "spectrum", f"noise.{command}.h5", "-o", "stored.png")
    assert Path("own.png").read_bytes() == Path("stored.png").read_bytes()


def test_the_singular_values_of_a_pod():
    data = np.random.default_rng(1).normal(size=(64, 6)) * 3.0 ** np.arange(6)
    np.save("noise.npy", data)
    for command in "pod", "dmd":
        ibfsi(command, "noise.npy", "--time-axis", "first", "--rank", 2)
    [panel] = draw("spectrum", "noise.pod.h5", "--singular-values")
    kept, rest = panel.curves()
    truth = np.linalg.svd(data - data.mean(0), compute_uv=False)
    np.testing.assert_allclose(np.vstack([kept, rest]), np.c_[1:7, truth], rtol=1e-5)
    assert len(kept) == 2
    assert "ibfsi-pod" in refusal("plot", "spectrum", "noise.dmd.h5", "--singular-values")


def test_other_eigenvalues_are_coloured_by_their_stability():
    time = np.arange(40)[:, None] / 4
    exponents = np.array([0.1 + 2j * np.pi * 0.3, -0.2 + 2j * np.pi * 0.7])
    np.save("two.npy", np.exp(time * exponents).view(float))
    ibfsi("dmd", "two.npy", "--time-axis", "first", "--dt", 0.25, "--rank", 4)
    with h5py.File("two.dmd.h5", "r+") as result:
        result.attrs["kind"] = "stability"
    [panel] = draw("spectrum", "two.dmd.h5")
    assert panel.shows("second", 0.3, 0.1) and panel.shows("first", 0.7, -0.2)


def test_the_wrong_kind_of_file_is_named():
    ibfsi("pod", wave())
    assert "ibfsi-spectrum" in refusal("plot", "spectrum", "wave.h5")
    assert "ibfsi-plot modes" in refusal("plot", "field", "wave.pod.h5")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.sources = set(), [], []
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts += [text] if text.strip() else []


@pytest.mark.slow
def test_a_report_stands_alone_and_has_the_right_numbers():
    case = "; <script>alert('&')</script>\n[flow]\nreynolds = 200\n"
    ibfsi("plot", "report", wave(case), "--title", "<b>ρ</b>")
    page = Page("wave.html")
    assert case in page.texts and "<b>ρ</b>" in page.texts and not page.tags & {"script", "b"}
    row = page.texts.index("flag/tip_y")
    assert page.texts[row + 1:row + 5] == ["periodic", "0.1", "0.1", "0.25"]
    assert all(source.startswith("data:") for source in page.sources)
    pictures = [base64.b64decode(source.split(",")[1], validate=True)
                for source in page.sources if "image/png" in source]
    assert len(pictures) == 6
    for picture in pictures:
        Image.open(io.BytesIO(picture)).verify()


def test_a_report_says_what_it_cannot_show():
    ibfsi("plot", "report", write_archive("new.h5", history={"time": [0, 1], "a/cd": [1, 2]}))
    text = Path("new.html").read_text()
    assert "Not shown: the archive holds no snapshots" in text
    assert len(re.findall("<img", text)) == 1
    assert "a/cd" in refusal("plot", "report", "new.h5", "--signal", "a/cl")


def test_a_narrow_figure_has_one_column_and_whole_titles():
    ibfsi("pod", wave(), "--rank", 2, "-o", "narrow.h5")
    titles = [word for word in words("modes", "narrow.h5", "--width", 3.3) if "Mode" in word]
    assert len(titles) == 2 and all(title.endswith("% of the energy") for title in titles)


@pytest.mark.parametrize("scale, shapes", [(1, 2), (1e-4, 1)])
def test_a_body_with_next_to_none_of_a_modes_energy_is_drawn_at_rest(scale, shapes):
    path = wave()
    with h5py.File(path, "r+") as file:
        for values in file["bodies/flag/position"], file["bodies/flag/velocity"]:
            mean = values[()].mean(axis=0)
            values[()] = mean + scale * (values[()] - mean)
    ibfsi("pod", path, "--rank", 1, "-o", "modes.h5")
    assert len(draw("modes", "modes.h5")[0].curves()) == shapes
