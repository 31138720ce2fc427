"""ibfsi-info and ibfsi-recover, and archives in other programs and under faults."""
import contextlib
import re
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from support import ENVIRONMENT, ROOT, command_line, ibfsi, ibfsi_json, refusal
from synthetic import beam, write_archive

# Made by release 0.1.0 from the case that it holds. It must never be made again.
FIXTURE = ROOT / "tests" / "fixtures" / "version1.h5"
EXAMPLES = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "archive.md").read_text(), re.S)


@pytest.fixture
def archive():
    return Path(shutil.copyfile(FIXTURE, "flag.h5"))


@pytest.fixture
def case():
    with h5py.File(FIXTURE) as file:
        Path("flag.ini").write_bytes(file["case"][()])
    return "flag.ini"


def example(word):
    """Runs the example in the docs that has this word, and returns its variables."""
    names = {}
    exec(next(code for code in EXAMPLES if word in code), names)
    return names


def flip(path, offset):
    data = bytearray(Path(path).read_bytes())
    data[offset] ^= 0x10
    Path(path).write_bytes(data)


def offset_of(path, name, row=()):
    with h5py.File(path) as file:
        return Path(path).read_bytes().index(np.asarray(file[name][row]).tobytes())


def one_sentence(message):
    assert message.count("\n") == 1 and "HDF5-DIAG" not in message, message
    return message


def contents(path):
    found = {}
    with h5py.File(path) as file:
        for group in ("snapshots", "bodies", "history"):
            file[group].visititems(lambda _, item: found.update(
                {item.name: item[()].tobytes()} if isinstance(item, h5py.Dataset) else {}))
    return found


@contextlib.contextmanager
def live_run(case):
    """A run that has committed some snapshots, and goes on until it is ended."""
    line = command_line("run", case, "--set", "time.end=1e4", "--commit-every", "0.02", "--quiet")
    with subprocess.Popen(line, env=ENVIRONMENT, stdout=subprocess.DEVNULL) as process:
        try:
            while not Path("flag.h5").exists() or ibfsi_json("info", "flag.h5")["snapshots"] < 2:
                assert process.poll() is None
                time.sleep(0.02)
            yield process
        finally:
            process.kill()


def test_version_1_opens_whole(archive):
    info = ibfsi_json("info", archive, "--verify")
    assert (info["format_version"], info["state"], info["verified"]) == (1, "complete", True)
    assert info["checksums"] and info["can_restart"] and not info["killed"]
    with h5py.File(archive) as file:
        assert file.attrs["format"] == "ibfsi-archive"
        assert info["snapshots"] == len(file["snapshots/time"]) == len(file["bodies/flag/stress"])
        assert info["steps"] == len(file["history/time"]) == len(file["history/flag/tip_y"]) > 0
        assert info["time"] == file["history/time"][-1]
        assert [(grid["ny"], grid["nx"]) for grid in info["grids"]] == [
            file[f"snapshots/level{k}/u"].shape[1:] for k in range(2)]
        assert ibfsi("info", archive, "--case").stdout == file["case"][()].decode()
    assert info["bodies"][0]["type"] == "beam"
    table = ibfsi("info", archive).stdout
    assert all(word in table for word in ["complete", "level1", "[body flag]", *info["signals"]])


def test_version_1_resumes_as_a_run_of_today_goes_on(archive, case):
    ibfsi("run", archive, "--resume", "--set", "time.end=0.6")
    ibfsi("run", case, "--set", "time.end=0.6", "-o", "fresh.h5")
    with h5py.File(archive) as resumed, h5py.File("fresh.h5") as fresh:
        for name in ("history/flag/tip_y", "history/flag/cl"):
            assert np.allclose(resumed[name][()], fresh[name][()], rtol=0, atol=1e-5)


def test_the_docs_specify_the_checksums(archive):
    checksum = example("def checksum")["checksum"]
    with h5py.File(archive) as file:
        due = []
        for name in file["snapshots"].attrs["parts"]:
            values = file[name][-1]
            line = max(size for size in [1, *np.cumprod(values.shape[::-1])] if size <= 2048)
            block = line * -(-512 // line)
            due += [checksum(values.ravel()[k:k + block].tobytes())
                    for k in range(0, values.size, block)]
        assert file["integrity/snapshots"][-1].tolist() == due
        record = file["integrity/commit"][0]
        columns = ["snapshots/time", "history/time"]
        columns += [f"history/{name.decode()}" for name in file["history"].attrs["signals"]]
        assert record[:3].tolist() == [1, len(file[columns[0]]), len(file[columns[1]])]
        assert record[5:].tolist() == [checksum(file["case"][()]),
                                       *(checksum(file[name][:].tobytes()) for name in columns),
                                       checksum(record[:-1].tobytes())]


def test_the_examples_in_the_docs_run(archive):
    assert "[body flag]" in example('h5py.File("flag.h5")')["case"]
    assert example("import xarray")["wake"].dims == ("y",)
    example("wave.h5")
    info = ibfsi_json("info", "wave.h5", "--verify")
    assert (info["snapshots"], info["steps"], info["time"]) == (50, 0, 4.9)
    assert info["grids"][0]["fields"] == ["u", "v"] and "no checksums" in info["notes"][0]


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_xarray_has_named_axes(case, engine):
    ibfsi("run", case)
    for group, name, axes in [("snapshots/level1", "u", ("time", "y", "x")),
                              ("bodies/flag", "position", ("time", "point", "component")),
                              ("history/solver", "cfl", ("time",))]:
        with xarray.open_dataset("flag.h5", group=group, engine=engine) as data:
            assert data[name].dims == axes
            assert data.time[-1] == ibfsi_json("info", "flag.h5")["time"]


def test_a_bare_archive_has_the_energy_of_its_case(archive):
    with h5py.File(archive) as full, h5py.File("bare.h5", "w") as bare:
        bare.attrs.update(format="ibfsi-archive", format_version=1)
        names = ["case", "snapshots/time", *full["snapshots"].attrs["parts"]]
        for name in names + [f"snapshots/level{k}/{axis}" for k in range(2) for axis in "xy"]:
            bare[name] = full[name][()]
    assert ibfsi_json("info", "bare.h5")["bodies"] == ibfsi_json("info", archive)["bodies"]
    assert ibfsi_json("pod", "bare.h5")["singular_values"] == pytest.approx(
        ibfsi_json("pod", archive)["singular_values"], rel=1e-10)


def test_a_result_is_described_and_checked(archive):
    rank = ibfsi_json("dmd", archive, "-o", "r.h5")["rank"]
    info = ibfsi_json("info", "r.h5", "--verify")
    assert (info["kind"], info["inputs"], info["complex"]) == ("dmd", ["flag.h5"], True)
    assert 0 < info["modes"] <= rank and "-o r.h5" in info["command"]
    assert "frequency" in ibfsi("info", "r.h5").stdout
    flip("r.h5", offset_of("r.h5", "modes/level1/v", 0) + 900)
    assert "modes/level1/v fails its checksum" in refusal("info", "r.h5", "--verify")


def test_verify_names_the_first_damaged_snapshot(archive):
    for name, row in [("snapshots/level0/u", 3), ("bodies/flag/stress", 2)]:
        flip(archive, offset_of(archive, name, row) + 9)
    message = one_sentence(refusal("info", archive, "--verify"))
    assert "snapshot 2 " in message and "bodies/flag/stress" in message
    assert "checksum" in refusal("pod", archive)
    with h5py.File(archive, "a") as file:
        del file["integrity"]
    assert not ibfsi_json("info", archive, "--verify")["checksums"]


@pytest.mark.parametrize("name", ["history/flag/cl", "snapshots/time", "snapshots/level1/x",
                                  "bodies/flag/rest", "case"])
def test_a_flipped_bit_is_found(archive, name):
    flip(archive, offset_of(archive, name) + 9)
    assert "damaged" in one_sentence(refusal("info", archive, "--verify"))


def test_a_resume_goes_back_past_a_damaged_state(case):
    ibfsi("run", case, "-o", "whole.h5", "--set", "time.end=1")
    ibfsi("run", case)
    with h5py.File("flag.h5") as file:
        values = file["restart/values"]
        place = values.id.get_offset() + int(file["integrity/commit"][0, 4]) * values[0].nbytes
    flip("flag.h5", place + 800)
    assert "restart state" in refusal("info", "flag.h5", "--verify")
    assert "damaged" in ibfsi("run", case, "--resume", "--set", "time.end=1").stderr
    assert contents("flag.h5") == contents("whole.h5")


@pytest.mark.slow
def test_any_flipped_bit_is_found_or_harmless(archive):
    sound, truth = archive.read_bytes(), ibfsi("info", archive, "--verify", "--json").stdout
    heap = sound.index(b"GCOL")
    random = np.random.default_rng(5)
    found = 0
    for place in [0, 11, 30, heap + 9, heap + 24, heap + 34,
                  *random.choice(np.flatnonzero(np.frombuffer(sound, "u1")), 40)]:
        archive.write_bytes(sound)
        flip(archive, place)
        done = subprocess.run(command_line("info", archive, "--verify", "--json"), text=True,
                              capture_output=True, env=ENVIRONMENT, timeout=600)
        found += done.returncode == 2 and bool(one_sentence(done.stderr))
        assert done.returncode == 2 or (done.returncode, done.stdout) == (0, truth), place
    assert found > 25


@pytest.mark.parametrize("size", [9, 100, 30000, -1])
def test_a_cut_off_file_is_named_so(archive, size):
    archive.write_bytes(archive.read_bytes()[:size])
    for command in ("info", "recover", "export"):
        assert "cut off" in one_sentence(refusal(command, archive))
    assert "cut off" in one_sentence(refusal("run", archive, "--resume"))


def test_foreign_and_newer_files_are_refused(archive):
    with h5py.File(archive, "a") as file, h5py.File("other.h5", "w") as other:
        file.attrs["format_version"] = 2
        other["u"] = [1.0]
    Path("words.h5").write_text("not HDF5")
    Path("empty.h5").touch()
    assert "newer release" in one_sentence(refusal("info", archive))
    for name, words in [("other.h5", "another kind"), ("words.h5", "not an HDF5 file"),
                        ("empty.h5", "empty"), ("absent.h5", "No such file"), (".", "ordinary")]:
        assert words in one_sentence(refusal("recover", name))


@pytest.mark.parametrize("change, words", [
    ({"time": [0, 1, 1]}, "does not rise"),
    ({"time": [0, 1, 2, 3]}, "3 of its 4 rows"),
    ({"grids": {"g": {"x": [0, 1], "y": [0, 1, 2], "u": np.ones((3, 2, 3))}}}, "[n, ny, nx]"),
    ({"plain": {"p": [0, np.nan, 0]}}, "snapshot 1 "),
    ({"history": {"time": [0, 1], "a": [0]}}, "history/a"),
    ({"bodies": {"b": beam((0, 0), (1, 0), 3, type="kite")}}, "kite")])
def test_an_unsound_archive_of_another_program_is_refused(change, words):
    write_archive("a.h5", **{"time": [0, 1, 2], "plain": {"p": np.ones(3)}, **change})
    assert words in one_sentence(refusal("info", "a.h5", "--verify"))


def test_a_live_run_is_read_and_keeps_other_writers_out(case):
    with live_run(case) as process:
        seen = [ibfsi_json("info", "flag.h5", "--verify") for _ in range(3)]
        assert all(info["state"] == "running" and not info["killed"] for info in seen)
        assert seen[0]["steps"] <= seen[1]["steps"] <= seen[2]["steps"]
        process.send_signal(signal.SIGSTOP)
        ibfsi("export", "flag.h5", "-o", "live.csv")
        before = Path("flag.h5").read_bytes()
        for line in (["run", case, "--force"], ["run", case, "--resume", "--set", "time.end=1e4"],
                     ["recover", "flag.h5"], ["export", FIXTURE, "--format", "csv", "-o", "flag.h5",
                                              "--force"]):
            assert "being written" in refusal(*line)
        assert Path("flag.h5").read_bytes() == before


def test_recovery_makes_a_killed_archive_open_in_h5py(case):
    with live_run(case):
        pass
    killed = ibfsi_json("info", "flag.h5", "--verify")
    assert killed["state"] == "stopped" and killed["killed"] and "killed" in killed["notes"][0]
    limit = size_limit(Path("flag.h5").stat().st_size)
    assert "ulimit" in ibfsi("recover", "flag.h5", status=1, **limit).stderr
    with pytest.raises(OSError):
        h5py.File("flag.h5")
    assert ibfsi_json("recover", "flag.h5")["recovered"]
    with h5py.File("flag.h5") as file:
        parts = file["snapshots"].attrs["parts"]
        assert {len(file[name]) for name in parts} == {killed["snapshots"]}
        assert len(file["history/flag/cd"]) == killed["steps"]
    before = Path("flag.h5").read_bytes()
    assert not ibfsi_json("recover", "flag.h5")["recovered"]
    assert Path("flag.h5").read_bytes() == before
    after = ibfsi_json("info", "flag.h5", "--verify")
    assert after["state"] == "stopped" and after["can_restart"] and not after["killed"]


def size_limit(size):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


def test_a_size_limit_leaves_a_readable_archive_that_resumes(case):
    longer = [case, "--set", "time.end=12"]
    ibfsi("run", *longer, "-o", "whole.h5")
    limit = size_limit(Path("whole.h5").stat().st_size * 3 // 4)
    assert "ulimit" in ibfsi("run", *longer, status=1, **limit).stderr
    info = ibfsi_json("info", "flag.h5", "--verify")
    assert info["state"] == "failed" and info["snapshots"] > 1
    with h5py.File("flag.h5") as file:
        assert len(file["snapshots/level1/v"]) == info["snapshots"]
    ibfsi("run", *longer, "--resume")
    assert contents("flag.h5") == contents("whole.h5")


def test_a_size_limit_at_the_start_leaves_what_was_there(case, archive):
    for line in (["run", case, "--force"], ["pod", archive], ["export", archive]):
        ibfsi(*line, status=1, **size_limit(2000))
    assert archive.read_bytes() == FIXTURE.read_bytes()
    assert sorted(path.name for path in Path().iterdir()) == ["flag.h5", "flag.ini"]


def assert_every_reader_says(words):
    for line in (["pod", "--to", 1], ["spectrum", "--signal", "flag/cd"],
                 ["stress", "--body", "flag"],
                 ["bifurcation", "flag.h5", "--signal", "flag/cd", "--values", "1,2"]):
        assert words in ibfsi(line[0], "flag.h5", *line[1:]).stderr, line
    for kind in "history", "report":
        done = ibfsi("plot", kind, "flag.h5", "--signal", "flag/cd", "--to", 1)
        assert done.stderr.count(words) == 1


@pytest.mark.slow
def test_analyses_say_that_a_run_is_live_or_was_killed(case):
    with live_run(case) as process:
        while ibfsi_json("info", "flag.h5")["steps"] < 50:
            time.sleep(0.02)
        ibfsi("plot", "history", "flag.h5", "--signal", "flag/tip_v", "--against", "flag/tip_y")
        process.send_signal(signal.SIGSTOP)
        assert_every_reader_says("is being written")
    assert_every_reader_says("was killed")
    ibfsi("recover", "flag.h5")
    assert "killed" not in ibfsi("pod", "flag.h5", "--to", 1).stderr


def test_a_run_that_ends_before_its_snapshots_names_the_key(case):
    ibfsi("run", case, "--set", "output.from=100", "--set", "time.end=0.05")
    assert "output.from" in refusal("pod", "flag.h5")


def test_a_signal_may_be_given_by_its_whole_path(archive):
    ibfsi("export", archive, "--signal", "flag/cd", "-o", "short.csv")
    ibfsi("export", archive, "--signal", "/history/flag/cd", "-o", "whole.csv")
    assert Path("whole.csv").read_text().split()[1:] == Path("short.csv").read_text().split()[1:]
