"""Flows between walls, with no body, against exact solutions; and the sides that are refused."""
import numpy as np
import pytest
from boxes import box, fields, simulate
from cases import case_text, sets
from support import ibfsi, ibfsi_json, refusal

ALL = ("left", "right", "bottom", "top")
VORTEX = ("walls.initial_u=sin(pi*x)*cos(pi*y)", "walls.initial_v=-cos(pi*x)*sin(pi*y)")
DRIFTING = ("walls.initial_u=1 + sin(pi*x)*cos(pi*y)",
            "walls.initial_v=0.5 - cos(pi*x)*sin(pi*y)")


def orders(errors):
    return np.log2(np.divide(errors[:-1], errors[1:]))


@pytest.mark.parametrize("kind, start, drift", [("periodic", DRIFTING, (1, 0.5)),
                                                ("free-slip", VORTEX, (0, 0))])
def test_taylor_green_converges_at_second_order_in_space(kind, start, drift):
    errors = []
    for cells in (32, 64, 128):
        flow = fields(simulate(box(2, 2, 2 / cells, **dict.fromkeys(ALL, kind)), *start,
                               "time.step=0.001", "time.end=0.2", "flow.viscosity=0.05"))
        exact = {}
        for name, time in (("u", 0.2), ("v", 0.2), ("vorticity", 0.2), ("pressure", 0.1995)):
            x, y = np.pi * (flow["x"] - drift[0] * time), np.pi * (flow["y"] - drift[1] * time)
            decay = np.exp(-0.1 * np.pi ** 2 * time)
            exact[name] = {"u": drift[0] + decay * np.sin(x) * np.cos(y),
                           "v": drift[1] - decay * np.cos(x) * np.sin(y),
                           "vorticity": 2 * np.pi * decay * np.sin(x) * np.sin(y),
                           "pressure": decay ** 2 * (np.cos(2 * x) + np.cos(2 * y)) / 4}[name]
        errors.append([np.abs(flow[name] - values).max() for name, values in exact.items()])
    assert np.all(np.abs(orders(errors) - 2) < 0.2) and max(errors[-1]) < 0.002


@pytest.mark.parametrize("sides, settings", [
    (dict.fromkeys(ALL, "periodic"), DRIFTING),
    ({}, ["walls.top_velocity=sin(pi*x/2)^2 * sin(4*t)^2"]),
    ({"left": "inflow", "right": "outflow"}, ["walls.left_u=y*(2 - y)*sin(3*t)^2"])])
def test_steps_converge_at_second_order_in_time(sides, settings):
    flows = [fields(simulate(box(2, 2, 0.125, **sides), *settings, f"time.step={0.02 / 2 ** k}"))
             for k in range(4)]
    changes = [np.abs(a["u"] - b["u"]).max() for a, b in zip(flows, flows[1:])]
    assert np.all(np.abs(orders(changes) - 2) < 0.2)


@pytest.mark.parametrize("inflow, outflow, key, sign", [
    ("left", "right", "u", 1), ("right", "left", "u", -1),
    ("bottom", "top", "v", 1), ("top", "bottom", "v", -1)])
def test_poiseuille_flow_goes_from_any_inflow_to_its_outflow(inflow, outflow, key, sign):
    along, across = ("x", "y") if key == "u" else ("y", "x")
    size = (2, 1) if key == "u" else (1, 2)
    flow = fields(simulate(box(*size, 1 / 32, **{inflow: "inflow", outflow: "outflow"}),
                           f"walls.{inflow}_{key}={sign}*4*{across}*(1 - {across})",
                           "time.end=3", "time.step=0.01"))
    assert np.abs(flow[key] - sign * 4 * flow[across] * (1 - flow[across])).max() < 2e-3
    to_outflow = 2 - flow[along] if sign > 0 else flow[along]
    assert np.abs(flow["pressure"] - 0.8 * to_outflow)[to_outflow < 1.5].max() < 3e-3


def test_a_pressure_gradient_and_sliding_walls_give_the_exact_profile():
    flow = fields(simulate(box(1, 0.25, 1 / 16, bottom="periodic", top="periodic"),
                           "walls.pressure_gradient=0 -8", "walls.left_velocity=-1",
                           "walls.right_velocity=2", "flow.viscosity=1", "time.end=3",
                           "time.step=0.005"))
    x = flow["x"]
    assert np.abs(flow["v"] - (4 * x * (1 - x) + 3 * x - 1)).max() < 1e-9
    assert np.abs(flow["vorticity"] - (7 - 8 * x)).max() < 1e-9


def test_a_wall_that_oscillates_makes_stokes_layer():
    flow = fields(simulate(box(0.125, 2, 1 / 64, left="periodic", right="periodic"),
                           "walls.bottom_velocity=cos(5*t)", "walls.initial_u=exp(-5*y)*cos(5*y)",
                           "time.step=0.005"))
    assert np.abs(flow["u"] - np.exp(-5 * flow["y"]) * np.cos(2 - 5 * flow["y"])).max() < 2e-3


@pytest.mark.parametrize("swirl", [0.3, 2])
def test_a_vortex_leaves_by_the_outflow_even_if_it_turns_the_flow_back(swirl):
    bump = f"{swirl}*12*exp(-30*((x - 1)^2 + (y - 0.5)^2))"
    sides = {"left": "inflow", "right": "outflow", "bottom": "periodic", "top": "periodic"}
    flow = fields(simulate(box(2, 1, 1 / 32, **sides), f"walls.initial_u=1 - (y - 0.5)*{bump}",
                           f"walls.initial_v=(x - 1)*{bump}", "flow.viscosity=0.003",
                           "time.step=0.004", "time.end=2.6"))
    assert np.hypot(flow["u"] - 1, flow["v"]).max() < 0.02 * swirl


def test_the_box_is_kept_and_the_spacing_gives_way():
    plan = ibfsi_json("run", box(0.4, 2.8, 0.027), "--check", *sets("time.step=auto"))
    assert (plan["grid"]["x"], plan["grid"]["y"]) == ([0, 0.4], [0, 2.8])
    assert (plan["grid"]["nx"], plan["grid"]["ny"], plan["grid"]["levels"]) == (15, 105, 1)
    assert any("grid.spacing becomes 0.02666" in note for note in plan["notes"])


@pytest.mark.parametrize("stream, noted", [("1 0", True), ("0 0", False)])
def test_a_stream_across_an_inflow_draws_a_note(stream, noted):
    settings = sets("walls.left=periodic", "walls.right=periodic", "walls.bottom=inflow",
                    "walls.bottom_v=1", "walls.top=outflow", f"flow.velocity={stream}")
    assert ("crosses" in ibfsi("run", box(1, 1, 0.125), *settings, "--check").stderr) == noted


def test_a_closed_box_has_no_stream():
    archive = simulate(box(1, 1, 0.125))
    assert "velocity = 0 0" in case_text(archive) and not fields(archive)["u"].any()


@pytest.mark.parametrize("settings, words", [
    (["walls.left=inflow"], ["walls.left", "no way out"]),
    (["walls.bottom=inflow", "walls.top=outflow"], ["walls.bottom", "lets nothing in"]),
    (["walls.top=periodic"], ["walls.top", "walls.bottom", "both periodic"]),
    (["walls.right=inflow", "walls.left=outflow"], ["walls.right", "leaves the box"]),
    (["walls.top=free-slip", "walls.top_velocity=1"], ["walls.top_velocity", "top=no-slip"]),
    (["walls.left_u=1"], ["walls.left_u", "left=inflow"]),
    (["walls.top_velocity=1/x"], ["walls.top_velocity", "not finite"]),
    (["walls.initial_v=t"], ["walls.initial_v", "cannot read"]),
    (["walls.pressure_gradient=-1 0"], ["walls.pressure_gradient", "periodic"]),
    (["walls.top=wall"], ["walls.top", "no-slip"]),
    (["grid.levels=3"], ["grid.levels", "one level"]),
    (["grid.y=0 1.1", "grid.spacing=0.125"], ["grid.spacing", "Use 0.1."]),
    (["grid.spacing=0.5"], ["grid.spacing", "2 x 2 cells"]),
    (["grid.spacing=1e-9"], ["grid.spacing", "at most"]),
    (["solver.coupling=subdomain"], ["solver.coupling", "lattice"])])
def test_what_cannot_hold_is_refused_by_name(settings, words):
    message = refusal("run", box(1, 1, 0.125), *sets(*settings))
    assert all(word in message for word in words), message


def test_a_step_that_is_too_long_is_stopped():
    message = ibfsi("run", box(1, 1, 1 / 32), *sets("walls.top_velocity=9", "time.end=9",
                                                    "flow.viscosity=0.01"), status=1).stderr
    assert "blew up" in message and "time.step" in message
