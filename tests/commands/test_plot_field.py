"""Fields, animations and time-lapses, judged by their pixels."""
from pathlib import Path

import numpy as np
import pytest
from picture import Panel, draw, panel_scripts, pixels_of, words
from PIL import Image
from support import ibfsi, ibfsi_json, refusal
from synthetic import beam, circle, write_archive


def grid(half_width, points=41, **fields):
    """A square about the origin; each field is a function of x and y that gives [n, ny, nx]."""
    nodes = np.linspace(-half_width, half_width, points)
    x, y = np.meshgrid(nodes, nodes)
    return {"x": nodes, "y": nodes,
            **{name: np.asarray(field(x, y)) for name, field in fields.items()}}


def blob(x, y, at):
    return np.exp(-((x - at[0]) ** 2 + (y - at[1]) ** 2) / 0.1)


def swinging_flag(path="flag.h5", count=9, step=0.5):
    """A flag whose tip is at (1, 0.5 sin(pi t / 2)), and a vortex at (t / 2 - 1, 1.2)."""
    time = step * np.arange(count)
    flag = beam((0, 0), (1, 0), 11)
    flag["position"] = np.array([flag["rest"]] * count)
    flag["position"][..., 1] = 0.5 * np.outer(np.sin(np.pi * time / 2), flag["rest"][:, 0])
    level = grid(2, vorticity=lambda x, y: [
        5 * blob(x, y, (t / 2 - 1, 1.2)) - 5 * blob(x, y, (1, -1.2)) for t in time])
    return write_archive(path, time, {"level0": level},
                         {"flag": flag, "post": circle((-1, -1), 0.8, 40)})


def test_vortices_and_bodies_are_where_they_lie():
    [panel] = draw("field", swinging_flag(), "--time", 1)
    assert panel.shows("red", -0.5, 1.2) and panel.shows("blue", 1, -1.2)
    assert panel.shows("white", -1.5, 0.2, reach=0)
    assert panel.shows("black", 0.8, 0.4) and not panel.shows("black", 0.8, 0)
    assert panel.shows("black", -1, -1), "a closed body is filled"
    assert panel.colours[0] == -panel.colours[1]


def test_a_circle_is_round_in_any_window():
    [panel] = draw("field", swinging_flag(), "--x-range", "-2,2", "--y-range", "-1.6,-0.4")
    row, column = panel.place(-1, -1)
    dark = panel.pixels.max(axis=2) < 60
    radius = panel.place(-0.6, -1)[1] - column
    across = dark[row, column - radius - 20:column + radius + 20].sum()
    upright = dark[row - radius - 20:row + radius + 20, column].sum()
    assert abs(across - upright) <= 2 and abs(across - 2 * radius) <= 3


def test_labels_and_the_last_snapshot_by_default():
    assert {"x", "y", "vorticity", "t = 4"} <= set(words("field", swinging_flag()))


def test_the_finest_level_wins_and_the_window_takes_in_the_wake():
    levels = {f"level{k}": grid(2**k, vorticity=lambda x, y: [k + 1 + 50 * blob(x, y, (-3.4, 0))])
              for k in range(4)}
    [panel] = draw("field", write_archive("nested.h5", [0], levels))
    assert panel.x == (-4, 1.5) and panel.y == (-2, 2)
    values, x, y = panel.image()
    ring = np.maximum(abs(x), abs(y))
    assert np.allclose(values[ring < 1], 1) and np.allclose(values[(ring > 1) & (ring < 2)], 2)


def test_one_wild_value_does_not_set_the_colours():
    level = grid(2, 201, vorticity=lambda x, y: [np.sin(3 * x) * np.cos(2 * y)])
    level["vorticity"][0, 70, 90] = 1e6
    write_archive("spike.h5", [0], {"level0": level})
    assert draw("field", "spike.h5")[0].colours == (-1, 1)
    assert "≥1" in words("field", "spike.h5")


def test_white_stays_at_zero_on_a_lopsided_bar():
    [panel] = draw("field", swinging_flag(), "--range", "-1,4")
    assert panel.colours == (-1, 4) and panel.shows("white", -1.5, 0.2, reach=0)


@pytest.mark.parametrize("name, exact", [
    ("u", lambda x, y: 1 - 2 * y), ("vorticity", lambda x, y: 5 + 0 * x),
    ("speed", lambda x, y: np.hypot(1 - 2 * y, 3 * x + 9))])
def test_stored_and_derived_fields_have_the_right_values(name, exact):
    level = grid(1, u=lambda x, y: [1 - 2 * y], v=lambda x, y: [3 * x + 9])
    [panel] = draw("field", write_archive("a.h5", [0], {"level0": level}), "--field", name)
    values, x, y = panel.image()
    assert abs(values - exact(x, y)).max() < 3e-4  # h^2 (|f_xx| + |f_yy|) / 8, for the speed


def test_the_offset_moves_the_grid_but_not_the_bodies():
    level = grid(2, vorticity=lambda x, y: [blob(x, y, (1, 1))])
    ball = circle((0, 0), 0.5, 20, type="free")
    ball["position"] = [ball["rest"] + (10, -20)]
    write_archive("fall.h5", [0], {"level0": level}, {"ball": ball}, plain={"offset": [[10, -20]]})
    [panel] = draw("field", "fall.h5")
    assert panel.x == (8, 12) and panel.y == (-22, -18)
    assert panel.shows("red", 11, -19) and panel.shows("black", 10, -20)


def test_several_times_share_one_colour_bar():
    early, late = draw("field", swinging_flag(), "--time", 0, "--time", 3)
    assert early.colours == late.colours
    assert early.shows("red", -1, 1.2) and late.shows("red", 0.5, 1.2)


@pytest.mark.parametrize("arguments, cause", [
    (["--time", 9], "run from 0 to 4"), (["--field", "pressure"], "stored ones are vorticity"),
    (["--x-range", "2,1"], "lower end first"), (["--range", "big"], "two numbers"),
    (["--signal", "cd"], "means nothing for the kind field"), (["--slice", 2], "one plane"),
    (["--x-range", "0,1e9"], "too narrow"), (["--width", 1000], "inches")])
def test_bad_requests_are_refused(arguments, cause):
    assert cause in refusal("plot", "field", swinging_flag(), *arguments, "-o", "a.png")
    assert not Path("a.png").exists()


def test_a_gif_follows_the_vortex_and_the_flag():
    ibfsi("plot", "animation", swinging_flag(), "--every", 2, "--from", 1, "--frame-rate", 10,
          "--script", "script")
    with Image.open("flag.gif") as film:
        assert film.n_frames == 4 and film.info["duration"] == 100
        for frame, script in enumerate(panel_scripts("script")):
            film.seek(frame)
            panel, time = Panel(pixels_of(film), script, "script"), frame + 1
            assert panel.shows("red", time / 2 - 1, 1.2)
            assert panel.shows("white", time / 2 - 1.9, 1.2), "the last frame has been wiped"
            assert panel.shows("black", 0.9, 0.45 * np.sin(np.pi * time / 2))


def test_numbered_frames_have_one_even_size():
    made = ibfsi_json("plot", "animation", swinging_flag(), "--to", 1, "--width", 3, "-o", "f.png")
    assert made["files"] == ["f-0001.png", "f-0002.png", "f-0003.png"]
    first, _, last = frames = [pixels_of(Image.open(name)) for name in made["files"]]
    assert len({frame.shape for frame in frames}) == 1 and (first != last).any()
    assert first.shape[0] % 2 == 0 and first.shape[1] % 2 == 0


def test_a_timelapse_shows_the_last_swing():
    [panel] = draw("timelapse", swinging_flag(count=103, step=0.25))
    *shapes, post = panel.curves()
    assert len(shapes) == 16 and len(post) == 41 and panel.shows("black", -1, -1)
    times = np.linspace(*panel.colours, 16)
    assert np.allclose([shape[-1, 1] for shape in shapes], 0.5 * np.sin(np.pi * times / 2))
    assert np.ptp(panel.at(0.9, 0.45) - panel.at(0.9, -0.45)) > 50, "colour tells the time"


def test_a_timelapse_needs_a_body_that_moves():
    write_archive("still.h5", [0, 1], {"level0": grid(1, u=lambda x, y: [x, y])},
                  {"post": circle((0, 0), 1, 12)})
    assert "body that moves" in refusal("plot", "timelapse", "still.h5")


def test_a_window_gives_its_last_snapshot():
    [panel] = draw("field", swinging_flag(), "--from", 0.2, "--to", 1.2)
    assert panel.shows("red", -0.5, 1.2) and panel.shows("black", 0.8, 0.4)
    assert "leave out --from" in refusal("plot", "field", "flag.h5", "--time", 1, "--to", 2)
