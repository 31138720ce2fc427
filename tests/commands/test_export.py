"""ibfsi-export. validation/check_paraview.py tries the XDMF with ParaView's own reader."""
import csv
import shutil
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from support import ibfsi, ibfsi_json, refusal
from synthetic import beam, circle, write_archive

ODD = 'a<b & "c"'
TIME = 0.1 * np.arange(6)
RANDOM = np.random.default_rng(2)
GRIDS = {"level0": {"x": np.linspace(1, 2, 5), "y": np.linspace(-1, 0, 3),
                    "u": RANDOM.normal(size=(6, 3, 5)), "v": RANDOM.normal(size=(6, 3, 5))},
         "level1": {"x": np.array([0., 1, 3]), "y": np.array([-2., 2]),
                    "u": RANDOM.normal(size=(6, 2, 3)), "v": RANDOM.normal(size=(6, 2, 3))}}
BODIES = {"flag": beam((0, 0), (1, 0), 4, position=RANDOM.normal(size=(6, 4, 2)),
                       velocity=RANDOM.normal(size=(6, 4, 2))),
          ODD: circle((0, 0), 1, 5, position=RANDOM.normal(size=(6, 5, 2)))}
HISTORY = {"time": TIME, "flag/cl": RANDOM.normal(size=6), '=a,"b"': 1e-300 * RANDOM.normal(size=6)}


def sample(path="a.h5", **more):
    return write_archive(path, TIME, GRIDS, BODIES, HISTORY, **more)


def values(item, folder):
    """What a DataItem stands for."""
    if item.get("ItemType") == "HyperSlab":
        start, _, count = values(item[0], folder).astype(int)
        found = values(item[1], folder)[tuple(map(slice, start, start + count))]
    elif item.get("Format") == "HDF":
        name, path = item.text.split(":")
        with h5py.File(folder / name) as file:
            found = file[path][()]
    else:
        found = np.array(item.text.split(), float)
    return found.reshape([int(size) for size in item.get("Dimensions").split()])


def read_xdmf(path):
    """{block: {time: {"geometry": [arrays], "topology": [arrays], attribute: array}}}"""
    folder, blocks = Path(path).parent, {}
    for grid in ElementTree.parse(path).iterfind("Domain/Grid/Grid"):
        found = {tag.lower(): [values(item, folder) for item in grid.find(tag)]
                 for tag in ("Geometry", "Topology")}
        found.update({one.get("Name"): values(one[0], folder) for one in grid.iter("Attribute")})
        blocks.setdefault(grid.get("Name"), {})[float(grid.find("Time").get("Value"))] = found
    return blocks


def read_csv(path):
    with open(path, newline="") as file:
        names, *rows = csv.reader(file)
    return dict(zip(names, np.array(rows, float).T.tolist()))


def test_xdmf_has_everything_and_survives_a_move():
    Path("old/data & more").mkdir(parents=True)
    Path("old/views").mkdir()
    offset = RANDOM.normal(size=(6, 2))
    sample("old/data & more/a.h5", plain={"offset": offset})
    ibfsi("export", "old/data & more/a.h5", "-o", "old/views/a.xmf", "--from", 0.1, "--to", 0.3)
    shutil.move("old", "new")
    blocks = read_xdmf("new/views/a.xmf")
    assert list(blocks) == [*GRIDS, *BODIES]
    assert all(list(block) == TIME[1:4].tolist() for block in blocks.values())
    fine, coarse, flag, disc = (block[TIME[2]] for block in blocks.values())
    assert np.array_equal(fine["v"][0], GRIDS["level0"]["v"][2])
    assert np.array_equal(fine["geometry"], [[0, offset[2, 1] - 1, offset[2, 0] + 1], [1, .5, .25]])
    assert np.array_equal(coarse["geometry"][0], GRIDS["level1"]["x"] + offset[2, 0])
    assert np.array_equal(flag["geometry"][0], BODIES["flag"]["position"][2])
    assert np.array_equal(flag["velocity"], BODIES["flag"]["velocity"][2])
    assert flag["topology"][0].tolist() == [[0, 1, 2, 3]]
    assert disc["topology"][0].tolist() == [[0, 1, 2, 3, 4, 0]]


def test_complex_modes_are_split_and_put_on_their_body():
    ibfsi("dmd", sample())
    with h5py.File("a.dmd.h5", "a") as file:
        file.pop("base", None)
    for _ in range(2):
        assert ibfsi_json("export", "a.dmd.h5")["data"] == "a.dmd.xmf.h5"
    blocks = read_xdmf("a.dmd.xmf")
    with h5py.File("a.dmd.h5") as file:
        assert list(blocks["level1"]) == file["modes/mode"][:].tolist()
        for k, mode in blocks["level1"].items():
            assert np.array_equal(mode["u_real"][0] + 1j * mode["u_imag"][0],
                                  file["modes/level1/u"][int(k) - 1])
        flag = blocks["flag"][2]
        assert np.array_equal(flag["displacement_imag"], file["modes/bodies/flag/position"][1].imag)
        assert np.array_equal(flag["geometry"][0], BODIES["flag"]["rest"])
        ibfsi("export", "a.dmd.h5", "-o", "modes.csv")
        assert read_csv("modes.csv")["frequency"] == file["frequency"][:].tolist()


def test_the_base_state_is_time_zero():
    ibfsi("pod", sample(), "--rank", 2)
    ibfsi("export", "a.pod.h5")
    blocks = read_xdmf("a.pod.xmf")
    assert list(blocks["level0"]) == [0, 1, 2]
    assert np.allclose(blocks["level0"][0]["u"][0], GRIDS["level0"]["u"].mean(0))
    assert np.allclose(blocks["flag"][1]["geometry"][0], BODIES["flag"]["position"].mean(0))
    with h5py.File("a.pod.h5") as file:
        assert np.array_equal(blocks["level0"][2]["v"][0], file["modes/level0/v"][1])
        ibfsi("export", "a.pod.h5", "--signal", "coefficients")
        assert np.array_equal(list(read_csv("a.pod.csv").values()), file["coefficients"][:].T)


def test_csv_is_exact_and_keeps_names_as_text():
    ibfsi("export", sample(), "-o", "all.CSV")
    assert read_csv("all.CSV") == {"'" * name.startswith("=") + name: column.tolist()
                                   for name, column in HISTORY.items()}
    assert ibfsi_json("export", "a.h5", "--signal", "flag/cl", "--to", 0.3)["rows"] == 4
    assert read_csv("a.csv") == {name: HISTORY[name][:4].tolist() for name in ("time", "flag/cl")}


@pytest.mark.parametrize("arguments, words", [
    (["--signal", "flag/cd"], "Did you mean flag/cl?"),
    (["--signal", "flag/cl", "-o", "a.xmf"], "CSV"),
    (["-o", "a.vtk"], "--format"),
    (["--from", 7], "none between"),
    (["-o", "absent/a.xmf"], "folder"),
    (["--format", "csv", "-o", "a.h5"], "--force")])
def test_a_refusal_writes_nothing(arguments, words):
    before = Path(sample()).read_bytes()
    assert words in refusal("export", "a.h5", *arguments)
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


@pytest.mark.parametrize("name", ["12:30.h5", "a\nb.h5"])
def test_a_path_that_xdmf_cannot_hold_is_refused(name):
    assert "Rename it" in refusal("export", sample(name))
