"""Bodies and fluid together, against exact results and against each other."""
import re

import h5py
import numpy as np
import pytest
from flows import DISC, FLAG, simulate, write_case
from scipy.special import jn_zeros
from support import ibfsi, refusal

STILL = dict(velocity="0 0")
NEARLY_INVISCID = dict(velocity="0 0", reynolds=1e6)
AREA = np.pi / 4


def apart(ours, theirs):
    return np.linalg.norm(ours - theirs) / np.linalg.norm(theirs)


def tight(spacing):
    """With no viscosity to close the gaps, only markers a cell apart hold the fluid back."""
    return dict(spacing=spacing, levels=5, marker_spacing=1, delta="roma-smooth")


def extrapolated(measure):
    """The kernel thickens a body by a share of a cell, so the error is of first order."""
    coarse, fine = measure(0.04), measure(0.02)
    return 2 * fine - coarse


@pytest.mark.parametrize("shape, motion, signal, exact", [
    (DISC, dict(move_x="t^2 / 2"), "cd", AREA),
    (dict(shape="ellipse", axes="1 0.5"), dict(velocity_y="t"), "cl", AREA),
    (dict(shape="ellipse", axes="1 0.5"), dict(velocity_x="t"), "cd", AREA / 4),
    (dict(shape="ellipse", axes="1.6 0.6"), dict(turn_rate="t * 180 / pi"), "cm",
     np.pi / 8 * (0.8**2 - 0.3**2)**2),
])
def test_a_body_that_accelerates_from_rest_feels_its_added_mass(shape, motion, signal, exact):
    def added_mass(spacing):
        run = simulate("a", dict(b=dict(type="moving", **shape, **motion)), flow=NEARLY_INVISCID,
                       grid=tight(spacing / 2), time=dict(step=0.002, end=0.01))
        return -run[f"b/{signal}"][-1] / 2

    assert extrapolated(added_mass) == pytest.approx(exact, rel=0.03)


def test_in_a_viscous_fluid_it_also_feels_stokess_history_force():
    def force(spacing):
        run = simulate("a", dict(b=dict(type="moving", move_x="t^2 / 20", **DISC)), flow=STILL,
                       grid=dict(spacing=spacing, levels=5), time=dict(step=0.01, end=0.5))
        return -run["b/cd"][-5:].mean() / 2 / 0.1

    age = 0.01 * 0.475 / 0.25  # viscosity t / radius^2
    exact = AREA * (1 + 8 * np.sqrt(age / np.pi) + 2 * age)
    assert extrapolated(force) == pytest.approx(exact, rel=0.03)


def test_markers_that_would_leak_draw_a_warning():
    body = dict(b=dict(type="fixed", **DISC))
    assert "leaks" in ibfsi("run", write_case("a", body, flow=dict(reynolds=1e4)), "--check").stderr
    assert "leaks" not in ibfsi("run", write_case("a", body), "--check").stderr
    wide = write_case("a", body, grid=dict(marker_spacing=3))
    assert "leaks" in ibfsi("run", wide, "--check").stderr


def test_a_body_that_leaks_leave_without_mass_is_stopped():
    """The limit is found by dragging the same body, which measures the mass that it feels."""
    leaky = dict(flow=dict(NEARLY_INVISCID, gravity="0 -1"), time=dict(step=0.002, end=0.006),
                 grid=dict(spacing=0.025, marker_spacing=3))
    dragged = simulate("a", dict(b=dict(type="moving", velocity_y="t", **DISC)), **leaky)
    least = dragged["b/cl"][-1] / 2 / AREA
    assert 0.3 < least < 0.9

    def outcome(body, status, *options):
        case = write_case("a", dict(b=dict(body, **DISC)), **leaky)
        return ibfsi("run", case, "--force", *options, status=status).stderr

    def free(density):
        return dict(type="free", density_ratio=density)

    assert "net mass is negative" in outcome(free(least - 0.03), 1)
    assert "net mass is negative" in outcome(free(least - 0.03), 0, "--check")
    assert "may fail" in outcome(free(least + 0.1), 0)
    assert "so light" not in outcome(free(least + 0.3), 0)
    assert "so light" not in outcome(free(0.05), 0, "--set", "grid.marker_spacing=1")
    assert "negative" not in outcome(dict(free(0.05), stiffness="1e8 1e8 0"), 0)
    assert "net mass is negative" in outcome(
        dict(type="hinged", hinge="-3 0", inertia=0.1, stiffness=0), 1)


def test_close_markers_draw_a_warning_with_the_subdomain_coupling():
    for spacing in 1, 2:
        case = write_case("a", dict(flag=FLAG), grid=dict(marker_spacing=spacing),
                          solver=dict(coupling="subdomain"))
        assert ("may blow up" in ibfsi("run", case, "--check").stderr) == (spacing == 1)


@pytest.mark.parametrize("density", [0.1, 0.99, 1.01, 3, 100])
def test_a_free_body_starts_to_fall_as_potential_flow_says(density):
    def acceleration(spacing):
        run = simulate("a", dict(b=dict(type="free", density_ratio=density, **DISC)),
                       flow=dict(NEARLY_INVISCID, gravity="0 -1"),
                       grid=tight(spacing / 2), time=dict(step=0.002, end=0.01))
        return run["b/v"][-1] / 0.01

    assert extrapolated(acceleration) == pytest.approx((1 - density) / (1 + density), rel=0.02)


@pytest.mark.parametrize("density", [0.1, 0.99, 1, 1.01, 100])
def test_a_tumbling_body_obeys_newton_and_euler_at_any_density(density):
    run = simulate("a", dict(b=dict(type="free", shape="ellipse", axes="1 0.5", angle=30,
                                    density_ratio=density)),
                   flow=dict(gravity="0 -0.2"), grid=dict(follow="b", levels=3), time=dict(end=2))
    mass, late = density * AREA / 2, slice(50, None)
    weight = 0.2 * (mass - AREA / 2)
    assert np.allclose(mass * np.diff(run["b/v"]) / 0.01, run["b/cl"][1:] / 2 - weight, atol=1e-4)
    spin = mass * 1.25 / 16 * np.radians(run["b/turn_rate"])
    impulse = np.cumsum(run["b/cm"]) / 2 * 0.01  # the inner fluid's share comes a step late
    assert np.abs(spin - impulse)[late].max() < 1e-3 * (1 + np.abs(spin).max())
    assert np.abs(np.diff(run["b/cl"][late], 4)).max() / 16 < 1e-3
    assert run["solver/iterations"][late].max() <= 3


def test_a_moving_body_feels_the_force_of_a_fixed_one_in_a_stream():
    grid, time = dict(x="-2.4 1.6"), dict(end=1)
    fixed = simulate("a", dict(b=dict(type="fixed", **DISC)), grid=grid, time=time)["b/cd"]
    towed = dict(b=dict(type="moving", move_x="-t", **DISC))
    followed = simulate("a", towed, flow=STILL, grid=dict(grid, follow="b"), time=time)["b/cd"]
    crossing = simulate("a", towed, flow=STILL, grid=grid, time=time)["b/cd"]
    assert apart(followed[1:], fixed[1:]) < 1e-4
    assert crossing[20:].mean() == pytest.approx(fixed[20:].mean(), rel=0.02)


def test_the_moment_on_a_spun_up_disc_is_that_of_the_outer_fluid_alone():
    inner = 0.2 * np.exp(-jn_zeros(1, 20)**2 / 10).sum()

    def moment(spacing):
        run = simulate("a", dict(b=dict(type="moving", shape="circle", diameter=2,
                                        turn="t * 180 / pi")), flow=dict(STILL, reynolds=10),
                       grid=dict(spacing=2 * spacing, x="-2 2", y="-2 2", levels=3),
                       time=dict(step=0.01, end=1))
        return -run["b/cm"][-5:].mean() / 2

    assert extrapolated(moment) == pytest.approx(2 * np.pi * (0.38645 - inner), rel=0.03)


def test_a_heavy_body_on_a_spring_is_a_damped_oscillator_with_its_locks_held():
    mass = 1e5 * AREA
    run = simulate("a", dict(b=dict(type="free", density_ratio=1e5, lock="x turn", **DISC,
                                    stiffness=f"0 {25 * mass} 0", damping=f"0 {6 * mass} 0")),
                   flow=dict(gravity="1 -2"), time=dict(step=0.005, end=1), grid=dict(levels=2))
    t = run["time"]
    exact = -2 / 25 * (1 - np.exp(-3 * t) * (np.cos(4 * t) + 0.75 * np.sin(4 * t)))
    assert apart(run["b/y"], exact) < 5e-4
    assert np.ptp(run["b/x"]) == 0 and np.ptp(run["b/angle"]) == 0


def test_a_heavy_flap_on_a_heaving_parent_feels_its_acceleration():
    plate = dict(shape="plate", to="0 0")
    run = simulate("a", dict(
        wing=dict(type="moving", move_y="0.001 * (1 - cos(3 * t))", **plate, **{"from": "-0.8 0"}),
        flap=dict(type="hinged", parent="wing", hinge="0 0", mass=3e4, inertia=0.64e4,
                  stiffness=25 * 0.64e4, **plate, **{"from": "0.8 0"})),
        flow=STILL, time=dict(step=0.005, end=1), grid=dict(levels=2))
    t, drive = run["time"], -3e4 * 0.4 * 0.009 / 0.64e4
    assert apart(np.radians(run["flap/deflection"]),
                 drive / 16 * (np.cos(3 * t) - np.cos(5 * t))) < 2e-3


MIX = dict(post=dict(type="fixed", shape="circle", center="-0.6 0.5", diameter=0.4),
           flag=dict(FLAG, parent="post", bending_stiffness=0.01,
                     **{"from": "-0.4 0.5", "to": "0.4 0.6"}),
           foil=dict(type="moving", shape="naca", digits="2412", leading_edge="-0.8 -0.3",
                     move_y="0.1 * (1 - cos(3 * t))"),
           flap=dict(type="hinged", parent="foil", shape="plate", hinge="0.2 -0.3", inertia=0.01,
                     stiffness=0.1, **{"from": "0.2 -0.3", "to": "0.6 -0.4"}),
           ball=dict(type="free", shape="circle", center="-0.6 -0.75", diameter=0.3,
                     density_ratio=1.5))
MIXED_SIGNALS = ("post/cd", "flag/tip_v", "foil/cl", "flap/deflection", "ball/u")


@pytest.mark.slow
def test_the_couplings_agree_on_every_kind_of_body_at_once():
    runs = {coupling: simulate("a", MIX, solver=dict(coupling=coupling), grid=dict(levels=3))
            for coupling in ("lattice", "reference")}
    for signal in MIXED_SIGNALS:
        assert apart(runs["lattice"][signal], runs["reference"][signal]) < 1e-4, signal
    assert runs["lattice"]["solver/slip"].max() < 1.01e-5


def test_one_level_costs_iterations_and_not_accuracy():
    runs = [simulate("a", dict(b=dict(type="fixed", **DISC)), grid=dict(levels=1),
                     solver=dict(coupling=coupling)) for coupling in ("lattice", "reference")]
    assert runs[0]["solver/slip"].max() <= 1e-5
    assert apart(runs[0]["b/cd"], runs[1]["b/cd"]) < 1e-4


def test_the_subdomain_coupling_slips_only_by_what_it_drops():
    def slip(drop):
        return simulate("a", MIX, grid=dict(levels=6), time=dict(end=0.05),
                        solver=dict(coupling="subdomain", drop_tolerance=drop))["solver/slip"][-1]

    assert slip(1e-4) < 1e-3 < slip(0.007)


def test_the_subdomain_coupling_with_nothing_dropped_is_exact_for_still_bodies():
    body = dict(b=dict(type="fixed", **DISC))
    exact = simulate("a", body, grid=dict(levels=6))
    whole = simulate("a", body, grid=dict(levels=6),
                     solver=dict(coupling="subdomain", drop_tolerance=1e-4))
    assert apart(whole["b/cd"], exact["b/cd"]) < 1e-3


@pytest.mark.parametrize("kernel", ["roma", "hat", "cosine", "gaussian", "roma-smooth"])
def test_a_mirrored_flag_does_the_mirror_image_with_every_kernel(kernel):
    up, down = (simulate("a", dict(flag=FLAG), perturbation=dict(strength=strength),
                         grid=dict(delta=kernel, x="-0.8 1.8", levels=2))
                for strength in (0.5, -0.5))
    assert up["flag/tip_y"][-1] > 0.002
    assert apart(-down["flag/tip_y"], up["flag/tip_y"]) < 1e-8


@pytest.mark.parametrize("many", [2, 3, 4])
def test_threads_change_no_bit(many):
    """A run switches between one thread and all of them as the machine's load changes."""
    one, two = (simulate("a", dict(flag=FLAG), "--threads", threads, time=dict(step=2e-3, end=0.04),
                         grid=dict(spacing=0.0125, levels=2), perturbation=dict(strength=1))
                for threads in (1, many))
    assert all(np.array_equal(two[signal], one[signal]) for signal in one)


@pytest.mark.slow
@pytest.mark.parametrize("mass", [1e-4, 1.5, 100])
def test_flags_of_any_mass_take_few_iterations_and_leave_no_sawtooth(mass):
    flag = dict(FLAG, mass_ratio=mass, bending_stiffness=0.0015, support="pinned",
                **{"from": "0 0", "to": "0.951057 0.309017"})
    run = simulate("a", dict(flag=flag), flow=dict(reynolds=200, gravity="0.5102 0"),
                   grid=dict(spacing=0.04, x="-0.3 1.6", y="-0.6 0.6", levels=3),
                   time=dict(step=0.004, end=6))
    assert run["solver/iterations"][100:].max() <= 3
    assert run["solver/slip"].max() < 1e-4
    assert run["flag/stretch"][20:].max() < 1e-3
    if mass < 1:
        assert np.abs(np.diff(run["flag/cl"][-200:], 2)).max() / 4 < 1e-5


@pytest.mark.slow
def test_the_coupled_motion_converges_with_the_time_step():
    tips = [simulate("a", dict(flag=FLAG), perturbation=dict(strength=0.5),
                     grid=dict(x="-0.4 1.6", levels=2), time=dict(step=step, end=0.8))["flag/tip_y"]
            for step in (0.008, 0.004, 0.002)]
    assert np.log2((tips[0][-1] - tips[1][-1]) / (tips[1][-1] - tips[2][-1])) > 0.9


def test_pressure_is_bernoullis_just_after_an_impulsive_start():
    simulate("a", dict(b=dict(type="fixed", **DISC)), flow=dict(reynolds=1e5),
             grid=tight(0.01), time=dict(step=0.001, end=0.01),
             output=dict(fields="pressure"))
    with h5py.File("a.h5") as file:
        level = file["snapshots/level0"]
        z, pressure = level["x"][:] + 1j * level["y"][:][:, None], level["pressure"][-1]
    outside = abs(z) > 0.7
    exact = (1 - abs(1 - 0.25 / z[outside]**2)**2) / 2
    assert apart(pressure[outside], exact) < 0.1


@pytest.mark.parametrize("bodies, sections, words", [
    (dict(b=dict(type="fixed", **DISC)), dict(time=dict(step=0.1, end=20)), "blew up.*time.step"),
    (dict(b=dict(type="moving", move_y="t", **DISC)), dict(time=dict(end=2)), "'b'.*edge.*grid.y"),
    (dict(b=dict(type="moving", turn="t < 0.105 ? 0 : 3", **DISC)), {}, "'b' jumped"),
    (dict(flag=FLAG), dict(solver=dict(max_iterations=1), grid=dict(x="-0.4 1.6")),
     "did not converge.*'flag'.*max_iterations"),
    (dict(a=dict(type="fixed", shape="circle", diameter=0.4, center="0.5 0"),
          b=dict(type="moving", shape="circle", diameter=0.4, move_x="t / 4")),
     dict(time=dict(end=1)), "'a' and 'b' collided"),
])
def test_a_failed_run_says_when_and_where_and_stores_only_numbers(bodies, sections, words):
    message = ibfsi("run", write_case("a", bodies, **sections), status=1).stderr
    assert re.search(rf"at t = [0-9.]+, .*{words}", message), message
    assert re.search(r"\(-?[0-9.e-]+, -?[0-9.e-]+\)", message)
    with h5py.File("a.h5") as file:
        assert np.isfinite(file["snapshots/level0/u"][()]).all()
        assert np.isfinite(file["history/solver/slip"][()]).all()


PLATE = {"shape": "plate", "from": "0 0", "to": "0.8 0.3"}
HINGED = dict(type="hinged", hinge="0 0", inertia=1, **DISC)


@pytest.mark.parametrize("bodies, words", [
    (dict(a=dict(type="fixed", **DISC), b=dict(type="fixed", center="0.3 0", **DISC)),
     "'a' and 'b' overlap"),
    (dict(a=dict(type="fixed", **DISC), b=dict(type="fixed", shape="circle", diameter=0.3)),
     "'a' and 'b' overlap"),
    (dict(a=dict(type="fixed", center="0.7 0", **DISC)), "'a'.*outside.*Widen"),
    (dict(a=dict(HINGED, parent="b"), b=dict(HINGED, parent="a")), "own ancestor"),
    (dict(a=dict(HINGED, mass=10, center_of_mass="0.5 0")), "inertia.*at least 2.5"),
    (dict(a=dict(type="free", density_ratio=2, shape="plate", to="0 0", **{"from": "1 0"})),
     "closed shape"),
    (dict(a=dict(type="moving", move_x="t, 2", **DISC)), "move_x.*comma"),
    (dict(a=dict(type="moving", move_x="sin(x)", **DISC)), "move_x.*cannot read"),
    (dict(a=dict(type="moving", move_x="sqrt(0.1 - t)", **DISC)), "not finite"),
    (dict(a=dict(type="moving", motion="t turn\n 0 0\n 0.02 45\n 0.2 45", **DISC)), "Add rows"),
    (dict(a=dict(type="fixed", **PLATE),
          b=dict(type="hinged", parent="a", hinge="0 0", inertia=1, **PLATE)),
     "lies on or in its parent"),
    (dict(a=dict(FLAG, mass_profile="1 - s")), "mass_profile.*positive"),
    (dict(a=dict(type="fixed", shape="circle", diameter=0.05)), "lower grid.spacing"),
])
def test_impossible_bodies_are_refused_by_name(bodies, words):
    message = refusal("run", write_case("a", bodies))
    assert re.search(rf"a\.ini:\d+.*{words}", message), message
