"""Supports on springs and along directions, against a rigid mass on a spring."""

import json
from pathlib import Path

import numpy as np
import pytest
from program import has_mpi, shardwave
from small_cases import body, box, run, write_case
from thin_cases import at_x, rod, run3, sheet

EVERYWHERE = box([-9, -9, -9], [9, 9, 9])
MASS = 7850 * 0.2 * 0.2 * 0.01
STIFFNESS = 1e6
OMEGA = np.sqrt(STIFFNESS / MASS)


def support(*keys, shape=EVERYWHERE):
    return "support=[{" + ", ".join([f"name='pad', shape={shape}", *keys]) + "}]"


def plate(*more):
    return sheet("a", [0, 0, 0], [0.2, 0, 0], [0, 0.2, 0], 0.05, 0.01, *more)


def beam_along_x(*more):
    return rod("a", [0, 0, 0], [2, 0, 0], 0.1, *more)


def buckling_utilisation(load, *keys):
    thrust = f"load=[{{shape={at_x(2)}, force=[{-load}, 0, 0], ramp=0.02}}]"
    summary, _ = run3(0.05, beam_along_x(*keys, thrust, "limits={deflection=0.1}"))
    return summary["bodies"]["a"]["checks"]["stability"]["utilisation"]


@pytest.mark.parametrize("ranks", [None, 2] if has_mpi() else [None])
@pytest.mark.parametrize("kind", ["shell", "solid"])
def test_a_body_on_springs_vibrates_as_a_mass_on_a_spring(kind, ranks):
    keys = (support(f"stiffness={STIFFNESS}"), "velocity=[0, 0, 1]")
    block = body("a", [0, 0, 0], [0.1, 0.1, 0.04], 0.01, *keys)
    period = 2 * np.pi / OMEGA
    summary, history = run3(period, plate(*keys) if kind == "shell" else block, ranks=ranks)
    exact = np.sin(OMEGA * history["time"]) / OMEGA
    assert history["a.displacement_z"] == pytest.approx(exact, abs=1e-4 / OMEGA)
    for name in ("pad", "a"):
        reaction = history[f"{name}.reaction_z"]
        assert reaction == pytest.approx(-STIFFNESS * exact, abs=1e-3 * STIFFNESS / OMEGA)
    assert np.abs(history["energy_error"]).max() < 1e-4
    assert summary["valid"]


@pytest.mark.parametrize("stiffness", [f"stiffness={STIFFNESS}", "stiffness=1e15", None])
def test_a_support_with_a_direction_leaves_the_rest_free(stiffness):
    keys = ["direction=[1, 0, 1]", *([stiffness] if stiffness else [])]
    _, history = run3(1e-3, plate(support(*keys), "velocity=[1, 0, -1]"))
    assert history["a.displacement_x"][-1] == pytest.approx(1e-3)
    assert history["a.displacement_z"][-1] == pytest.approx(-1e-3)


def test_a_spring_stiffer_than_the_elements_takes_their_stiffness_and_says_so():
    free, _ = run3(1e-4, plate("velocity=[0, 0, 1]"))
    summary, history = run3(1e-4, plate(support("stiffness=1e30"), "velocity=[0, 0, 1]"))
    assert summary["solid_steps"] < 1.3 * free["solid_steps"] + 1
    assert np.abs(history["a.displacement_z"]).max() < 2e-4 / free["solid_steps"]
    assert any("support.0 of 'a' is stiffer" in warning for warning in summary["warnings"])


def test_a_body_settles_on_its_springs_under_gravity():
    _, history = run3(1e-3, plate(support(f"stiffness={STIFFNESS}")), more="gravity=[0, 0, -9.81]")
    assert history["a.displacement_z"] == pytest.approx(-MASS * 9.81 / STIFFNESS, rel=0.01)


def test_springs_work_in_two_dimensions():
    block = body("a", [0, 0], [0.02, 0.02], 0.005, "velocity=[1, 0]")
    block = block[:-1] + ", " + support(f"stiffness={STIFFNESS}", shape=box([-1, -1], [1, 1])) + "}"
    _, history = run(np.pi / 2 / OMEGA, block)
    assert history["a.displacement_x"][-1] == pytest.approx(1 / OMEGA, rel=1e-4)


def test_a_soft_spring_is_no_brace_against_buckling():
    """Half of Euler's load for a pinned column is twice that of one whose top can sway."""
    load = 0.5 * np.pi**2 * 2e11 * 0.05**4 / 12 / 2**2
    clamp = "velocity={x=0, y=0, z=0}, angular_velocity={x=0, y=0, z=0}"
    found = buckling_utilisation(
        load,
        "section={type='rectangle', width=0.05, height=0.05}",
        f"constraint=[{{shape={at_x(0)}, {clamp}}}]",
        support("stiffness=1", shape=at_x(2)),
    )
    assert found >= 1.9


def test_a_support_that_finds_no_node_is_refused_at_its_line():
    case = write_case(1e-3, plate(support(shape=box([5, 5, 5], [6, 6, 6]))), dimension=3)
    message = shardwave("run", case, "-o", "out", status=2).stderr
    assert "case.toml:5" in message
    assert "support" in message
    assert not Path("out/history.csv").exists()


def test_an_inclined_roller_has_the_reaction_of_statics():
    beam = beam_along_x(
        "section={type='rectangle', width=0.1, height=0.1}",
        f"constraint=[{{shape={at_x(0)}, velocity={{x=0, y=0, z=0}}}}]",
        support("direction=[1, 0, 1]", shape=at_x(2)),
    )
    _, history = run3(1e-3, beam, more="gravity=[0, 0, -10]")
    for axis in "xz":
        assert history[f"pad.reaction_{axis}"] == pytest.approx(7850 * 0.02 * 10 / 2, rel=0.01)


@pytest.mark.parametrize("stiffness", [1e6, 1e11, 1e12, 1e30])
@pytest.mark.parametrize("kind", ["shell", "solid"])
def test_springs_of_any_stiffness_carry_the_weight(kind, stiffness):
    keys = support(f"stiffness={stiffness}")
    block = body("a", [0, 0, 0], [0.1, 0.1, 0.04], 0.01, keys)
    summary, history = run3(
        1e-4, plate(keys) if kind == "shell" else block, more="gravity=[0, 0, -10]"
    )
    for name in ("pad", "a"):
        assert history[f"{name}.reaction_z"] == pytest.approx(10 * MASS, rel=0.01)
    assert summary["valid"]


@pytest.mark.parametrize(
    ("direction", "length"),
    [([0, 1, 0], 1), ([0, 0, 1], 2), ([0.05, 0, 1], 2), ([0, 0.05, 1], 2), ([0, 1, 1], 2)],
)
def test_a_support_braces_a_column_only_along_its_direction(direction, length):
    load = 0.5 * np.pi**2 * 2e11 * 0.08 * 0.02**3 / 12 / 2**2
    ends = [f"{{shape={at_x(0)}, velocity={{x=0, y=0, z=0}}}}"]
    ends.append(f"{{shape={at_x(2)}, velocity={{y=0, z=0}}}}")
    found = buckling_utilisation(
        load,
        "section={type='rectangle', width=0.02, height=0.08, up=[0, 0, 1]}",
        f"constraint=[{', '.join(ends)}]",
        support(f"direction={direction}", shape=at_x(1)),
    )
    assert found == pytest.approx(0.5 * (length / 2) ** 2, rel=0.03)


WALL = """
dimension = 3
output.frames = 0
material.concrete = {{ model = "concrete", compressive_strength = "38 MPa" }}
material.steel.library = "rebar_b500"
[[body]]
name = "wall"
material = "concrete"
shape = {{ type = "rectangle", origin = [0, 0, 0], u = [3, 0, 0], v = [0, 0.6, 0] }}
thickness = 0.2
spacing = 0.15
limits = {{ support_rotation = "6 deg" }}
load = [{{ pressure = {{ peak = "850 kPa", duration = "3.6 ms" }} }}]
rebar = [{bars}]
support = [{supports}]
"""
BARS = ", ".join(
    f"{{material='steel', diameter=0.025, from=[0, 0.075, {z}], to=[3, 0.075, {z}], count=4, "
    "step=[0, 0.15, 0]}"
    for z in (-0.068, 0.068)
)


def check_wall(ends=("", ""), extra=None):
    supports = [
        f"{{shape={at_x(x)}, direction=[0, 0, 1]{keys}}}"
        for x, keys in zip((0, 3), ends, strict=True)
    ]
    text = WALL.format(bars=BARS, supports=", ".join(supports + ([extra] if extra else [])))
    Path("wall.toml").write_text(text, "utf-8")
    shardwave("run", "wall.toml", "-o", "out", "--force")
    return json.loads(Path("out/summary.json").read_text("utf-8"))["bodies"]["wall"]


def test_a_support_that_hardly_holds_a_wall_hides_none_of_its_shear():
    plain = check_wall()
    shear = plain["checks"]["diagonal_shear"]["utilisation"]
    assert shear > 1
    in_plane = check_wall(extra=f"{{shape={EVERYWHERE}, direction=[0, 1, 0.05]}}")
    assert in_plane["checks"]["diagonal_shear"]["utilisation"] == pytest.approx(shear, rel=0.1)
    for shape in (EVERYWHERE, at_x(1.5), box([-1, -1, -1], [0.8, 1, 1])):
        for keys in ("stiffness=1", "stiffness=2e5"):
            found = check_wall(extra=f"{{shape={shape}, {keys}}}")
            assert found["within_limits"] is None
            assert found["support_rotation"] is None


@pytest.mark.parametrize("ends", [("", ", stiffness=1e10"), (", stiffness=1e8",) * 2])
def test_springs_that_carry_a_wall_are_its_supports(ends):
    rigid = check_wall()["checks"]["diagonal_shear"]["utilisation"]
    found = check_wall(ends)
    assert found["within_limits"] is False
    assert found["checks"]["diagonal_shear"]["utilisation"] == pytest.approx(rigid, rel=0.2)
    assert "linear springs" in Path("out/report.html").read_text("utf-8")


def test_a_patch_of_springs_does_not_pass_a_concrete_shell():
    found = check_wall(extra=f"{{shape={box([-1, -1, -1], [0.31, 1, 1])}, stiffness=1e11}}")
    assert found["within_limits"] is None


@pytest.mark.parametrize("ranks", [None, 2] if has_mpi() else [None])
@pytest.mark.parametrize("middle", ["direction=[0, 1, 0]", "direction=[0, 0, 1], stiffness=1e3"])
def test_a_girt_that_nothing_holds_up_does_not_halve_a_span(middle, ranks):
    def girt(name, x, keys):
        held = f"support=[{{shape={EVERYWHERE}, {keys}}}]"
        section = "section={type='rectangle', width=0.05, height=0.05}"
        return rod(name, [x, 0, -0.05], [x, 0.6, -0.05], 0.15, section, held)

    pulse = "load=[{pressure={peak=1e5, duration=0.005}}]"
    panel = sheet(
        "p", [0, 0, 0], [3, 0, 0], [0, 0.6, 0], 0.15, 0.05, pulse, "limits={support_rotation=0.5}"
    )
    girts = [
        girt("a", 0, "direction=[0, 0, 1]"),
        girt("b", 3, "direction=[0, 0, 1]"),
        girt("c", 1.5, middle),
    ]
    ties = "tie=[{bodies=['p', 'a']}, {bodies=['p', 'b']}, {bodies=['p', 'c']}]"
    summary, _ = run3(0.06, panel, *girts, more=ties, ranks=ranks)
    found = summary["bodies"]["p"]
    if "stiffness" in middle:
        assert found["support_rotation"] is None
        assert found["within_limits"] is None
    else:
        assert found["support_rotation"] == pytest.approx(found["peak_deflection"] / 1.5, rel=0.05)


@pytest.mark.parametrize(("stiffness", "hazard"), [(1e7, "1"), (1e2, None)])
def test_glass_that_travels_far_on_its_springs_has_no_rating(stiffness, hazard):
    Path("pane.toml").write_text(
        f"""dimension = 3
output.frames = 0
time.end = 2.0
material.glass.library = "annealed_glass"
[[body]]
name = "pane"
material = "glass"
shape = {{ type = "rectangle", origin = [0, 0, 0], u = [1, 0, 0], v = [0, 1, 0] }}
thickness = 0.01
spacing = 0.25
load = [{{ pressure = {{ peak = "4 kPa", duration = "10 ms" }} }}]
support = [
  {{ shape = {at_x(0)}, stiffness = {stiffness} }},
  {{ shape = {at_x(1)}, stiffness = {stiffness} }},
]
""",
        "utf-8",
    )
    shardwave("run", "pane.toml", "-o", "out")
    summary = json.loads(Path("out/summary.json").read_text("utf-8"))
    assert summary["bodies"]["pane"]["glazing_hazard"] == hazard
