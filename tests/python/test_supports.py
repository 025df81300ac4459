"""Supports on springs and along directions, against a rigid mass on a spring."""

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


def test_a_very_stiff_spring_shortens_the_step_and_stays_stable():
    summary, history = run3(1e-4, plate(support("stiffness=1e14"), "velocity=[0, 0, 1]"))
    omega = np.sqrt(1e14 / MASS)
    assert np.diff(history["time"]).max() < 2 / omega
    assert np.abs(history["a.displacement_z"]).max() < 3 / omega
    assert summary["solid_steps"] > 1e-4 * omega / 2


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
    column = rod(
        "a",
        [0, 0, 0],
        [2, 0, 0],
        0.1,
        "section={type='rectangle', width=0.05, height=0.05}",
        f"constraint=[{{shape={at_x(0)}, {clamp}}}]",
        support("stiffness=1", shape=at_x(2)),
        f"load=[{{shape={at_x(2)}, force=[{-load}, 0, 0], ramp=0.02}}]",
        "limits={deflection=0.1}",
    )
    summary, _ = run3(0.05, column)
    assert summary["bodies"]["a"]["checks"]["stability"]["utilisation"] >= 1.9


def test_a_support_that_finds_no_node_is_refused_at_its_line():
    case = write_case(1e-3, plate(support(shape=box([5, 5, 5], [6, 6, 6]))), dimension=3)
    message = shardwave("run", case, "-o", "out", status=2).stderr
    assert "case.toml:5" in message
    assert "support" in message
    assert not Path("out/history.csv").exists()
