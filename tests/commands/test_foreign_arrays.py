"""Files of arrays: the same data must give the same modes in every format and layout."""
import zipfile
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest

from foreign import (DT, TIME, U, V, X, Y, assert_modes, assert_pod, pod, save_hdf5, save_mat5,
                     save_mat73, trapezoid)
from support import ibfsi, ibfsi_json, refusal


def save_npy(path, u):
    with open(path, "wb") as file:
        np.save(file, u)


def save_npz(path, save=np.savez, **variables):
    with open(path, "wb") as file:
        save(file, **variables)


NAMED = {
    "npz": save_npz,
    "deflated npz": lambda path, **named: save_npz(path, np.savez_compressed, **named),
    "mat5": save_mat5,
    "deflated mat5": lambda path, **named: save_mat5(path, True, **named),
    "mat73": save_mat73,
    "hdf5": save_hdf5,
    "tiled hdf5": lambda path, **named: save_hdf5(path, dict(chunks=(5, 4, 3)), **named),
}
BOTH = ("--variable", "u", "--variable", "v")


def time_last(field):
    return np.ascontiguousarray(np.moveaxis(field, 0, -1))


@pytest.mark.parametrize("axis", ["first", "last"])
@pytest.mark.parametrize("kind, order", [("<f8", "C"), (">f8", "F"), ("<f4", "F"), (">f4", "C"),
                                         ("<f2", "C"), (">i2", "F"), ("<u8", "C"), ("<i4", "F")])
def test_npy_in_every_order_and_type(axis, kind, order):
    data = 64 * U - (0 if "u" in kind else 400)
    save_npy("data", np.asarray(data if axis == "first" else time_last(data), kind, order=order))
    assert_modes(pod("data", "--time-axis", axis), data)


@pytest.mark.parametrize("arrange", [np.asarray, time_last])
@pytest.mark.parametrize("form", NAMED)
def test_times_and_grid_are_found_by_content(form, arrange):
    NAMED[form]("data", u=arrange(U), v=arrange(V), t=TIME, x=X, y=Y)
    result = pod("data", *BOTH)
    assert_modes(result, U, V)
    assert "time 2 to 4.75, step 0.25" in result["read"] and "7 in x by 6 in y" in result["read"]


@pytest.mark.parametrize("form", NAMED)
def test_complex_values(form):
    NAMED[form]("data", q=time_last(U + 1j * V), v=time_last(V))
    assert_modes(pod("data", "--variable", "q", "--variable", "v", "--time-axis", "last"),
                 U + 1j * V, V)


@pytest.mark.parametrize("form", ["npz", "mat5"])
def test_axes_are_turned_to_y_then_x_rising(form):
    x, y = np.meshgrid(X, Y[::-1], indexing="ij")
    NAMED[form]("data", u=U[:, ::-1].T, X=x, Y=y, time=TIME)
    assert_modes(pod("data"), U)


@pytest.mark.parametrize("axis", [1, 3])
def test_components_become_fields(axis):
    save_npy("data", np.stack([U, V], axis))
    assert_modes(pod("data", "--time-axis", "first"), U, V)


@pytest.mark.parametrize("compress", [False, True])
def test_fields_of_a_struct(compress):
    save_mat5("data", compress, note="a title", piv={"t": TIME, "raw": {"u": time_last(U)}})
    assert_modes(pod("data"), U)
    assert_modes(pod("data", "--variable", "piv.raw.u"), U)


@pytest.mark.slow
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("axis", ["first", "last"])
def test_arrays_larger_than_the_memory_limit(order, axis):
    random = np.random.default_rng(1)
    data = np.einsum("tk,kyx->tyx", random.normal(size=(150, 4)), random.normal(size=(4, 90, 130)))
    save_npy("data", np.asarray(data if axis == "first" else time_last(data), order=order))
    assert_modes(pod("data", "--time-axis", axis, "--memory", "8M"), data)


def test_compressed_chunks_across_many_tiles():
    data = np.random.default_rng(2).integers(-99, 99, (7, 3, 230, 250)).astype("i1")
    save_hdf5("data", dict(chunks=(7, 2, 90, 110), compression="gzip", compression_opts=1), u=data)
    assert_modes(pod("data", "--time-axis", "first"), *np.moveaxis(data, 1, 0).astype(float))


def save_netcdf(path, u, dimensions=("T0", "y", "x"), kind="f8", fill=None, **attributes):
    with netCDF4.Dataset(path, "w") as file:
        for name, values in (("T0", TIME), ("y", Y), ("x", X)):
            file.createDimension(name, None if name == "T0" else len(values))
            file.createVariable(name, "f4", (name,))[:] = values
        file["T0"].units = "seconds since 2020-01-01"
        file.createDimension("ends", 2)
        file.createVariable("T0_bnds", "f8", ("T0", "ends"))[:] = np.zeros((len(TIME), 2))
        variable = file.createVariable("u", kind, dimensions, fill_value=fill)
        variable.setncatts(attributes)
        variable[:] = u


def test_netcdf_axes_by_name():
    save_netcdf("data", U.T, ("x", "y", "T0"))
    result = pod("data")
    assert_modes(result, U)
    assert "seconds since" in result["read"] and "step 0.25" in result["read"]
    save_netcdf("data", U.swapaxes(0, 1), ("y", "T0", "x"))
    assert "time is axis 2" in refusal("pod", "data")


@pytest.mark.parametrize("storage", [dict(kind="i2", fill=-999, scale_factor=1 / 64, add_offset=3),
                                     dict(kind="f4", missing_value=np.float32(-0.1)),
                                     dict(kind="f4"), dict(kind="f8", fill=np.nan)])
def test_netcdf_packing_and_fill_values(storage):
    hole = np.zeros(U.shape, bool)
    hole[3, 2, 2] = hole[:, 0, 0] = True
    save_netcdf("data", np.ma.masked_array(U, hole), **storage)
    assert "2 of 42 points are missing in some snapshot, 1 of them in all" in refusal("pod", "data")
    result = pod("data", "--gaps", "drop")
    assert_pod(result, U, keep=~hole.any(0))
    assert "2 of 42 points dropped" in result["read"]
    assert (np.isnan(result["modes"][0][0]) == hole.any(0)).all()


def test_gaps_are_filled_along_uneven_times():
    time, gappy, truth = TIME ** 2, U + 1j * V, U + 1j * V
    gappy[[0, 4, 5, 11], 1, 2] = gappy[:, 3, 3] = np.nan
    good = np.isfinite(gappy[:, 1, 2])
    truth[:, 1, 2], truth[:, 3, 3] = np.interp(time, time[good], gappy[good, 1, 2]), 0
    save_npz("data", u=gappy, t=time)
    result = pod("data", "--gaps", "fill")
    assert_pod(result, truth)
    assert "1 of 42 points dropped" in result["read"] and "4 values filled" in result["read"]


def test_gaps_outside_the_window_do_not_count():
    gappy = U.copy()
    gappy[0] = np.nan
    save_npz("data", u=gappy, t=TIME)
    assert_pod(pod("data", "--from", TIME[1]), U[1:])
    assert_pod(pod("data", "--from", TIME[1], "--gaps", "drop"), U[1:])
    assert "every point is missing" in refusal("pod", "data", "--gaps", "drop")


@pytest.mark.parametrize("form", ["npz", "mat5", "hdf5"])
def test_weights_and_flags_follow_the_data(form):
    area, ok = V[0], U > 0.3
    NAMED[form]("data", u=U.T[:, ::-1], area=area.T[:, ::-1], ok=ok.T[:, ::-1], x=X, y=Y[::-1])
    options = ("data", "--valid-column", "ok", "--gaps", "drop", "--weights")
    assert_pod(pod(*options, "area"), U, weights=area, keep=ok.all(0))
    assert_pod(pod(*options, "coordinates"), U, weights=np.outer(trapezoid(Y), trapezoid(X)),
               keep=ok.all(0))


def test_weights_from_three_coordinates():
    z, cube = np.array([9, 7, 6, 2, 0.0]), np.random.default_rng(3).normal(size=(12, 5, 6, 7))
    save_npz("data", u=cube, x=X, y=Y, z=z, bad=-V[0], odd=np.ones(9))
    volume = np.einsum("k,j,i->kji", trapezoid(z), trapezoid(Y), trapezoid(X))
    options = ("data", "--variable", "u", "--weights")
    assert_pod(pod(*options, "coordinates"), cube, weights=volume)
    assert "not negative" in refusal("pod", *options, "bad")
    assert "do not fit" in refusal("pod", *options, "odd")


def test_unclear_choices_are_listed():
    save_npz("data", u=U, p=V)
    message = refusal("pod", "data")
    assert "u (12 x 6 x 7), p (12 x 6 x 7)" in message and "--variable" in message
    message = refusal("pod", "data", "--variable", "u")
    assert "--time-axis first (12 snapshots) or --time-axis last (7" in message
    assert "u (12 x 6 x 7)" in refusal("pod", "data", "--variable", "w")
    save_npz("data", u=U[:7], t=TIME[:7])
    assert "--time-axis" in refusal("pod", "data")
    save_npz("data", u=U, t=TIME)
    assert "has 12 times" in refusal("pod", "data", "--time-column", "t", "--time-axis", "last")


@pytest.mark.parametrize("form", NAMED)
def test_cut_off_files_are_refused(form):
    NAMED[form]("data", u=U)
    whole = Path("data").read_bytes()
    for size in (len(whole) - 9, len(whole) // 2, 135):
        Path("data").write_bytes(whole[:size])
        assert "data" in refusal("pod", "data", "--time-axis", "first")


def npy_header(shape, padding=0):
    text = f"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}".encode()
    text += b" " * padding
    return b"\x93NUMPY\2\0" + len(text).to_bytes(4, "little") + text


def test_headers_that_claim_too_much():
    for header, cause in [(npy_header((10**6, 10**6)), "claims 8000000000000 bytes"),
                          (npy_header((2**40, 2**40)), "limit"), (npy_header((1,) * 9), "8 axes"),
                          (npy_header((2, 2), 70000), "limit")]:
        Path("data").write_bytes(header + bytes(64))
        assert cause in refusal("pod", "data", "--time-axis", "first")
    with zipfile.ZipFile("data", "w") as file:
        file.writestr("u.npy", npy_header((10**6, 10**6)))
    assert "claims" in refusal("pod", "data", "--time-axis", "first")
    for chunks in (None, True):
        with h5py.File("data", "w") as file:
            file.create_dataset("u", (10**6, 10**6), "f8", chunks=chunks)
        assert "claims" in refusal("pod", "data", "--time-axis", "first")
    for rows in (13, 10**8):
        save_mat5("data", u=U[:, 0])
        Path("data").write_bytes(Path("data").read_bytes().replace(
            np.int32([12, 7]).tobytes(), np.int32([rows, 7]).tobytes()))
        assert "claims" in refusal("pod", "data", "--time-axis", "first")


def test_other_formats_name_their_cure():
    netCDF4.Dataset("data", "w", format="NETCDF3_CLASSIC").close()
    assert "nccopy" in refusal("pod", "data")
    save_npy("data", np.array(["a", "b"]))
    assert "text" in refusal("pod", "data")
    Path("data").write_bytes(bytes(range(256)))
    assert "binary" in refusal("pod", "data")


@pytest.mark.parametrize("form", ["npz", "mat5", "mat73"])
def test_signals_in_arrays(form):
    time = DT * np.arange(400)
    wave = np.sin(2 * np.pi * 0.2 * time)
    NAMED[form]("data", t=time, lift=wave, probes=np.stack([wave, 3 * wave]))
    for signal, amplitude in (("lift", 1), ("probes:2", 3), ("2", 3)):
        result = ibfsi_json("spectrum", "data", "--signal", signal)
        assert result["frequency"] == pytest.approx(0.2, rel=1e-3)
        assert result["amplitude"] == pytest.approx(amplitude, rel=1e-3)
    assert "lift" in refusal("spectrum", "data", "--signal", "drag")


def test_records_of_hdf5_are_columns():
    save_hdf5("data", log=np.rec.fromarrays([TIME, *U[:, 0, :4].T], names="time,a,b,c,d"))
    result = pod("data")
    assert_modes(result, U[:, 0, :4])
    assert "step 0.25" in result["read"]


def test_info_lists_variables():
    save_mat73("data", u=time_last(U + 1j), t=TIME)
    listing = ibfsi_json("info", "data")
    assert listing["format"] == "MATLAB v7.3"
    assert listing["variables"] == [
        {"name": "t", "type": "float64", "role": "time", "shape": [1, 12]},
        {"name": "u", "type": "complex float64", "role": None, "shape": [6, 7, 12]}]
    assert "6 x 7 x 12" in ibfsi("info", "data").stdout


def test_a_matrix_may_hold_its_times_in_a_column():
    rows = np.column_stack([U[:, 0], TIME])
    np.save("rows.npy", rows)
    save_mat5("two.mat", A=rows.T, B=V[:, 0])
    for arguments in (["rows.npy", "--time-axis", "first"],
                      ["two.mat", "--variable", "A", "--time-axis", "last"]):
        result = pod(*arguments, "--time-column", len(X) + 1)
        assert_pod(result, U[:, 0])
        assert "time 2 to 4.75, step 0.25" in result["read"]


def test_a_signal_by_its_whole_path_or_by_variable():
    time = np.arange(400) / 10
    save_hdf5("log.h5", **{"run/t": time, "run/y": np.sin(np.pi * time), "run/z": 0 * time})
    for arguments in ["--signal", "/run/y", "--time-column", "/run/t"], ["--variable", "y"]:
        assert ibfsi_json("spectrum", "log.h5", *arguments)["frequency"] == pytest.approx(0.5)
