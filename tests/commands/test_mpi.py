"""The commands on several ranks, against the same commands alone."""
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from cases import CYLINDER, FLAG, assert_same_data, data, save, sets, wait_for_steps
from support import BUILD, ENVIRONMENT, ibfsi, ibfsi_json

pytestmark = pytest.mark.skipif(not (BUILD / "mpi" / "bin").is_dir(), reason="there is no MPI")
# Open MPI leaks by itself, and its ranks must yield where they outnumber the cores.
LAUNCH = {"env": {**ENVIRONMENT, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_MCA_btl": "self,vader",
                  "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_pml": "ob1",
                  "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
                  "OMPI_MCA_mpi_yield_when_idle": "1", "OMPI_MCA_odls_base_sigkill_timeout": "0",
                  "ASAN_OPTIONS": "exitcode=99:detect_leaks=0"},
          "text": True, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
EXACT = sets("output.precision=double", "output.fields=u v vorticity pressure", "grid.levels=3",
             "output.probes=near 1.3 0.02, far 4 -2.1")
FALLING = CYLINDER.replace("type = fixed", "type = free\ndensity_ratio = 2").replace(
    "reynolds = 40", "reynolds = 40\ngravity = 0.3 -2").replace("levels", "follow = disc\nlevels")

# Enough markers for the ranks to share the coupling: 221 that are still, and 157 that move.
CROWD = """[flow]
reynolds = 200
[grid]
spacing = 0.01
x = -0.8 2.4
y = -0.8 0.8
levels = 2
[time]
step = 0.001
end = 0.012
[output]
every = 0.006
[body post]
type = fixed
shape = circle
diameter = 1.41
[body vane]
type = hinged
shape = circle
center = 1.6 0.1
diameter = 1
hinge = 1.2 0
inertia = 0.1
stiffness = 1
"""


def line(ranks, name, *arguments):
    return ["mpirun", "--quiet", "--oversubscribe", "--bind-to", "none", "-n", str(ranks),
            str(BUILD / "mpi" / "bin" / f"ibfsi-{name}"), *map(str, arguments)]


def on(ranks, name, *arguments, status=0):
    done = subprocess.run(line(ranks, name, *arguments), timeout=600, **LAUNCH)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def assert_close(ours, theirs, tolerance=1e-9):
    assert ours.keys() == theirs.keys()
    for name, values in theirs.items():
        assert ours[name].shape == values.shape, name
        if "checksum" not in name and values.size:
            np.testing.assert_allclose(ours[name], values, 0, tolerance * max(1, abs(values).max()),
                                       err_msg=name)


def arrays(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: found.update({name: item[()]})
                        if isinstance(item, h5py.Dataset) and item.dtype.kind in "fc" else None)
    return found


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_a_run_and_its_pod_agree_on_any_number_of_ranks(ranks):
    ibfsi("run", save(), *EXACT, "-o", "alone.h5")
    report = json.loads(on(ranks, "run", "case.ini", *EXACT, "--json").stdout)
    assert report["ranks"] == ranks
    assert_close(data("case.h5"), data("alone.h5"))
    ibfsi("info", "case.h5", "--verify")
    ibfsi("pod", "alone.h5", "--rank", 3)
    on(ranks, "pod", "case.h5", "--rank", 3)
    assert_close(arrays("case.pod.h5"), arrays("alone.pod.h5"))


@pytest.mark.slow
@pytest.mark.parametrize("ranks, text, settings, threads", [
    (6, FLAG, ["grid.delta=cosine", "output.compression=3"], 1),  # slabs of four rows
    (6, FLAG, ["flow.reynolds=6"], 1),  # diffusion that reaches across three of them
    (5, FALLING, [], 1),
    (3, FLAG, ["flow.reynolds=0.3", "solver.coupling=reference", "time.end=0.1"], 1),
    (2, CYLINDER, ["solver.coupling=subdomain"], 1),
    (3, CYLINDER, ["grid.spacing=0.004", "grid.x=-0.6 2.2", "grid.y=-0.6 0.6", "time.step=0.0005",
                   "time.end=0.002", "output.every=0.002", "grid.marker_spacing=1.4"], 2),
    (2, CROWD, ["solver.coupling=subdomain"], 1),
    (4, CROWD, ["post.diameter=0.02", "vane.diameter=1.3"], 1),
    (2, CROWD.replace("fixed", "moving\nturn = t"), [], 2)],
    ids=["thin-slabs", "far-diffusion", "following-grid", "viscous-by-transforms", "subdomain",
         "batches", "shared-subdomain", "fewer-still-markers-than-ranks", "none-still"])
def test_every_path_of_the_solver_agrees(ranks, text, settings, threads):
    ibfsi("run", save(text), *EXACT, *sets(*settings), "-o", "alone.h5")
    on(ranks, "run", "case.ini", *EXACT, *sets(*settings), "--threads", threads)
    assert_close(data("case.h5"), data("alone.h5"))
    ibfsi("info", "case.h5", "--verify")


def test_a_run_resumes_on_another_number_of_ranks_and_exactly_on_the_same():
    ibfsi("run", save(), *EXACT, "-o", "alone.h5")
    on(3, "run", "case.ini", *EXACT, *sets("time.end=0.1"))
    on(2, "run", "case.ini", *EXACT, *sets("time.end=0.3"), "--resume")
    ibfsi("run", "case.ini", *EXACT, "--resume")
    assert_close(data("case.h5"), data("alone.h5"))
    on(2, "run", "case.ini", "-o", "whole.h5")
    on(2, "run", "case.ini", "-o", "parts.h5", *sets("time.end=0.14"))
    on(2, "run", "case.ini", "-o", "parts.h5", "--resume")
    assert_same_data("parts.h5", "whole.h5")


def test_a_shared_coupling_agrees_and_resumes():
    half = sets("time.end=0.006")
    ibfsi("run", save(CROWD), *EXACT, "-o", "alone.h5")
    on(3, "run", "case.ini", *EXACT, "-o", "whole.h5")
    assert_close(data("whole.h5"), data("alone.h5"))
    on(3, "run", "case.ini", *EXACT, *half)
    shutil.copyfile("case.h5", "moved.h5")
    on(3, "run", "case.ini", *EXACT, "--resume")
    assert_same_data("case.h5", "whole.h5")
    on(2, "run", "case.ini", *EXACT, "--resume", "-o", "moved.h5")
    assert_close(data("moved.h5"), data("alone.h5"))
    ibfsi("run", "case.ini", *EXACT, *half, "--start-from", "whole.h5", "-o", "next-alone.h5")
    on(2, "run", "case.ini", *EXACT, *half, "--start-from", "whole.h5", "-o", "next.h5")
    assert_close(data("next.h5"), data("next-alone.h5"))


def test_a_shared_coupling_starts_from_a_run_between_walls():
    walls = sets("grid.levels=1", "grid.y=-1 1", "walls.left=inflow", "walls.right=outflow",
                 "walls.top=free-slip", "walls.bottom=free-slip", "time.end=0.002")
    ibfsi("run", save(CROWD), *walls, "-o", "start.h5")
    later = [*EXACT, *sets("solver.coupling=subdomain"), "--start-from", "start.h5"]
    ibfsi("run", "case.ini", *later, "-o", "alone.h5")
    on(2, "run", "case.ini", *later)
    assert_close(data("case.h5"), data("alone.h5"))


def test_a_run_starts_from_another_grid():
    ibfsi("run", save(), "-o", "start.h5", *sets("grid.spacing=0.05", "time.step=0.01"))
    ibfsi("run", "case.ini", *EXACT, "--start-from", "start.h5", "-o", "alone.h5")
    on(3, "run", "case.ini", *EXACT, "--start-from", "start.h5")
    assert_close(data("case.h5"), data("alone.h5"))


@pytest.mark.parametrize("ranks, settings, status, words", [
    (3, ["flag.mass=1"], 2, "flag.mass"),
    (7, [], 2, "6 ranks at most"),
    (2, ["grid.levels=1", "walls.left=inflow", "walls.right=outflow", "walls.top=free-slip",
         "walls.bottom=free-slip"], 2, "runs on one rank")])
def test_a_refusal_is_one_message(ranks, settings, status, words):
    message = on(ranks, "run", save(), *sets(*settings), status=status).stderr
    assert message.count("error:") == 1 and words in message
    assert not Path("case.h5").exists()


def test_a_flow_that_blows_up_is_placed_as_alone_and_leaves_a_sound_archive():
    wild = sets("flow.reynolds=1e5", "time.step=0.09", "time.end=90", "output.every=0.9")
    alone = ibfsi("run", save(CYLINDER + "center = 0 0.33\n"), *wild, "--quiet", status=1).stderr
    assert "blew up" in alone
    assert on(3, "run", "case.ini", *wild, "--quiet", "--force", status=1).stderr == alone
    assert ibfsi_json("info", "case.h5", "--verify")["state"] == "failed"


def ranks_of(launcher):
    """The processes that a launcher has started, by rank."""
    children = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()
    mark = b"OMPI_COMM_WORLD_RANK="
    return {int(Path(f"/proc/{pid}/environ").read_bytes().split(mark)[1].split(b"\0")[0]): int(pid)
            for pid in children}


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_rank_or_a_stop_leaves_an_archive_that_resumes(how):
    long = ["case.ini", *sets("time.end=1e4", "output.every=1"), "--commit-every", 0.01]
    save()
    launcher = subprocess.Popen(line(2, "run", *long), **LAUNCH)
    wait_for_steps(launcher, "case.h5", 20)
    for rank, pid in ranks_of(launcher).items():
        if rank == 1 or how == signal.SIGTERM:
            os.kill(pid, how)
    launcher.communicate(timeout=120)
    assert (launcher.returncode == 0) == (how == signal.SIGTERM)
    found = ibfsi_json("info", "case.h5", "--verify")
    assert found["state"] == "stopped" and found["steps"] > 0
    end = sets(f"time.end={found['time'] + 0.1}", "output.every=1")
    assert ibfsi_json("run", "case.ini", *end, "--resume")["state"] == "complete"


@pytest.mark.slow
@pytest.mark.parametrize("name, options", [
    ("pod", ["--algorithm", "qr", "--rank", 4]),
    ("pod", ["--algorithm", "randomized", "--rank", 4]),
    ("pod", ["--rank", 4, "--memory", "8M", "--threads", 2, "--region", "0,2,-1,0"]),
    ("dmd", ["--rank", 4, "--bootstrap", 0]),
    ("spod", ["--block", 16, "--rank", 1])])
def test_every_modal_pass_agrees(name, options):
    ibfsi("run", save(), *EXACT, *sets("time.end=6"))
    ibfsi(name, "case.h5", *options, "-o", "alone.h5")
    on(3, name, "case.h5", *options, "-o", "split.h5")
    assert_close(arrays("split.h5"), arrays("alone.h5"), 1e-8)
    ibfsi("info", "split.h5", "--verify")


def test_complex_foreign_data_agree_with_numpy():
    random = np.random.default_rng(4)
    values = random.normal(size=(12, 9001)) + 1j * random.normal(size=(12, 9001))
    np.save("values.npy", values)
    on(2, "pod", "values.npy", "--time-axis", "first", "--rank", 5)
    _, truth, modes = np.linalg.svd(values - values.mean(axis=0), full_matrices=False)
    found = arrays("values.pod.h5")
    assert np.allclose(found["singular_values"], truth[:5], rtol=1e-11)
    ours = next(array for name, array in found.items() if array.shape == (5, 9001))
    assert np.allclose(abs(ours @ modes[:5].conj().T), np.eye(5), atol=1e-9)


def test_damage_that_only_another_rank_reads_is_one_message():
    ibfsi("run", save(), *sets("grid.spacing=0.05", "time.step=0.01"))
    with h5py.File("case.h5", "r+") as file:
        file["snapshots/level0/u"][2, -1, -1] += 1
    message = on(2, "pod", "case.h5", status=2).stderr
    assert message.count("error:") == 1 and "on rank 1" in message and "snapshot 2" in message
    assert not Path("case.pod.h5").exists()


@pytest.mark.parametrize("name, arguments, words", [
    ("run", "case.ini --set flag.mass_ratio=1$OMPI_COMM_WORLD_RANK", "not that of rank 0"),
    ("pod", "case.h5", "input is not the one"),
    ("sweep", "case.ini --vary flag.mass_ratio=1,2", "case is not the one")])
def test_ranks_with_different_jobs_are_refused(name, arguments, words):
    for rank in 0, 1:
        case = save(FLAG.replace("reynolds = 40", f"reynolds = 4{rank}"), f"{rank}/case.ini")
        ibfsi("run", case, "-o", f"{rank}/case.h5")
    *launcher, program = line(2, name)
    script = f'cd $OMPI_COMM_WORLD_RANK && exec "$0" {arguments}'
    done = subprocess.run([*launcher, "sh", "-c", script, program], timeout=600, **LAUNCH)
    assert done.returncode == 2 and done.stderr.count("error:") == 1 and words in done.stderr


def test_a_sweep_deals_its_runs_out_and_goes_on_past_a_failure():
    vary = ["--vary", "flag.mass_ratio=0.5,1", "--vary", "perturbation.strength=0.1,1e4,0.2",
            "--continue", "up"]
    alone = ibfsi_json("sweep", save(), *vary, "-o", "alone", status=1)
    split = json.loads(on(3, "sweep", "case.ini", *vary, "-o", "split", "--json", status=1).stdout)
    assert [run["state"] for run in split["runs"]] == ["complete", "complete", "failed"] * 2
    for run in alone["runs"]:
        if run["state"] == "complete":
            assert_same_data(Path("split", run["file"]), Path("alone", run["file"]))


def test_a_sweep_stops_all_ranks_at_its_wall_time():
    report = json.loads(on(2, "sweep", save(), "--vary", "flag.mass_ratio=1,2", "--json",
                           *sets("time.end=1e5", "output.every=100"), "--wall-time", 3).stdout)
    assert [run["state"] for run in report["runs"]] == ["stopped"] * 2


@pytest.mark.skipif((BUILD / "obj" / "linked-mpi").exists(), reason="this build has MPI")
def test_a_plain_build_says_that_it_shares_nothing():
    done = ibfsi("run", save(), env={**ENVIRONMENT, "OMPI_COMM_WORLD_SIZE": "2"})
    assert "make MPI=1" in done.stderr
