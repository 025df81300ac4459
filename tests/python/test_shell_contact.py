"""The geometry of contact with shells and beams: between nodes, at frames, and beside ties."""

from pathlib import Path

import numpy as np
import pytest
from small_cases import GLASS, STEEL, body, box
from test_results import points_of, read_series
from thin_cases import rod, run3, sheet

FALLING = "velocity=[0, 0, -20]"
WIRE = "section={type='circle', diameter=0.002}"


def first_time(history, happened):
    return history["time"][np.flatnonzero(happened)[0]]


@pytest.mark.parametrize("turn", [0, 0.5])
def test_plates_that_cross_edge_to_edge_hit_between_their_nodes(turn):
    """They have equal masses, and 20 mm to close at 20 m/s."""
    way = np.array([np.sin(turn), np.cos(turn), 0])
    lower = sheet("a", [-0.5, 0, -0.2], [1, 0, 0], [0, 0, 0.2], 0.0476, 0.005)
    origin = (-way / 2 + [0, 0, 0.02]).tolist()
    upper = sheet("b", origin, way.tolist(), [0, 0, 0.2], 0.0476, 0.005, FALLING)
    summary, history = run3(3e-3, lower, upper)
    assert first_time(history, history["a.velocity_z"] < 0) == pytest.approx(1e-3, rel=0.15)
    assert history["a.velocity_z"][-1] < -10 < history["b.velocity_z"][-1]
    assert history["a.velocity_z"] + history["b.velocity_z"] == pytest.approx(-20)
    assert summary["valid"]


def test_a_wire_cannot_cut_an_edge_between_its_nodes():
    plate = sheet("a", [-0.5, 0, -0.2], [1, 0, 0], [0, 0, 0.2], 0.2, 0.001, "fixed=true")
    wire = rod("b", [0, -0.105, 0.02], [0, 0.095, 0.02], 0.2, WIRE, FALLING)
    _, history = run3(2e-3, plate, wire)
    assert history["b.displacement_z"].min() == pytest.approx(-0.019, abs=0.0015)


ROOF = "v 0 -1 0.015\nv 0 1 0.015\nv 0.01 -1 -1\nv 0.01 1 -1\nv -0.01 -1 -1\nv -0.01 1 -1\n"
ROOF += "f 1 3 4 2\nf 1 2 6 5\n"
CATCHERS = {
    "bar": "shape={type='cylinder', from=[0,-1,0], to=[0,1,0], radius=0.015}",
    "slanted bar": "shape={type='cylinder', from=[-0.02,-1,0], to=[0.02,1,0], radius=0.015}",
    "blade": f"shape={box([0.004, -1, -1], [0.006, 1, 0.015])}",
    "ball": "shape={type='sphere', center=[0.005, 0.075, 0.005], radius=0.01}",
    "mesh": "mesh={file='roof.obj', unit='m'}",
}


@pytest.mark.parametrize("catcher", CATCHERS)
@pytest.mark.parametrize("kind", ["shell", "beam"])
def test_an_obstacle_between_nodes_is_hit_at_its_face(kind, catcher):
    """The underside has 10 mm to fall. What the obstacle gives is a reaction."""
    Path("roof.obj").write_text(ROOF)
    if kind == "shell":
        falling = sheet("b", [-0.125, 0, 0.03], [0.25, 0, 0], [0, 0.15, 0], 0.05, 0.01, FALLING)
        mass = 7850 * 0.25 * 0.15 * 0.01
    else:
        bar = "section={type='circle', diameter=0.01}"
        falling = rod("b", [-0.125, 0.075, 0.03], [0.125, 0.075, 0.03], 0.05, bar, FALLING)
        mass = 7850 * 0.25 * np.pi * 0.005**2
    summary, history = run3(2.5e-3, falling, more=f"obstacle=[{{name='o', {CATCHERS[catcher]}}}]")
    assert first_time(history, history["b.reaction_z"] > 0) == pytest.approx(5e-4, rel=0.04)
    assert history["b.velocity_z"].max() > 0
    impulse = history["b.reaction_z"][1:] @ np.diff(history["time"])
    assert impulse == pytest.approx(mass * (history["b.velocity_z"][-1] + 20), rel=1e-6)
    assert summary["valid"]


def frame_at(kind, level):
    """Something rigid whose face is at x = `level`: the bodies and the other keys that make it."""
    low, high = [level, -0.2, -0.15], [level + 0.1, 0.8, 0.15]
    if kind == "obstacle":
        return [], f"obstacle=[{{name='o', shape={box(low, high)}}}]"
    if kind == "ledge":
        return [], f"obstacle=[{{name='o', shape={box([level, -0.2, 0.05], high)}}}]"
    if kind == "wall":
        return [], f"rigid_wall=[{{point=[{level}, 0, 0], normal=[-1, 0, 0]}}]"
    if kind == "solid":
        return [body("f", low, high, 0.05, "fixed=true")], ""
    origin = [level + 0.01, -0.2, -0.15]
    return [sheet("f", origin, [0, 1, 0], [0, 0, 0.3], 0.1, 0.02, "fixed=true")], ""


@pytest.mark.parametrize("gap", [0.02, 0.06, 0.15])
@pytest.mark.parametrize("kind", ["obstacle", "ledge", "wall", "solid", "shell"])
def test_a_thick_slab_closes_the_gap_to_its_frame_and_no_more(kind, gap):
    """It is 200 mm thick, and slides in its own plane. It may stop a tenth of its half thickness
    short, and a solid's round nodes let it in by a third of their spacing."""
    slab = sheet("a", [-0.6, 0, 0], [0.6, 0, 0], [0, 0.6, 0], 0.075, 0.2, "velocity=[20, 0, 0]")
    others, more = frame_at(kind, gap)
    _, history = run3(gap / 20 + 2e-3, slab, *others, more=more)
    closed = history["a.displacement_x"][np.flatnonzero(history["a.velocity_x"] < 10)[0]]
    assert gap - min(0.011, gap / 5) < closed < gap + (0.018 if kind == "solid" else 0.003)


def test_a_slot_that_grips_a_sheet_neither_feeds_nor_draws_it():
    """The slot is as wide as the sheet is thick, and halfway along it. It is fixed and smooth, so
    it does no work once the sheet has landed on it, and the two halves move alike."""
    ends = [box([-1, -1, z - 0.001], [1, 1, z + 0.001]) for z in (0, 2)]
    held = ", ".join(f"{{shape={end}, velocity={{x=0, y=0, z=0}}}}" for end in ends)
    load = "load=[{pressure={peak=3e5, duration=2e-3}}]"
    strip = sheet("a", [0, 0, 0], [0, 0, 2], [0, 0.1, 0], 0.05, 0.006, load, f"constraint=[{held}]")
    rail, slot = box([-0.1, -1, 0.97], [0.1, 1, 1.03]), box([-0.003, -2, 0], [0.003, 2, 2])
    more = f"""obstacle=[{{name='o', shape={rail}, subtract=[{slot}]}}]
tracker=[{{name='low', at=[0, 0.05, 0.5]}}, {{name='high', at=[0, 0.05, 1.5]}}]"""
    _, history = run3(0.03, strip, more=more, material=STEEL)
    work = history["external_work"][history["time"] > 0.008]
    assert np.ptp(work) < 0.005 * work[0]
    low, high = history["low.displacement_x"], history["high.displacement_x"]
    assert abs(low - high).max() < 0.01 * abs(low).max()


def test_bodies_that_are_tied_along_an_edge_still_touch_elsewhere():
    """A skin 7 mm before a plate that is 2.5 times as thick is pushed onto it, and so the two
    deflect alike."""
    load = "load=[{pressure={peak=2e5, duration=2e-3}}]"
    skin = sheet("a", [0, 0, 0], [0, 0, 1], [0, 1, 0], 0.1, 0.004, "edges='simple'", load)
    back = sheet("b", [0.007, 0, 0], [0, 0, 1], [0, 1, 0], 0.1, 0.01, "edges='simple'")
    more = f"tie=[{{bodies=['a', 'b'], shape={box([-1, -1, -0.01], [1, 2, 0.01])}}}]"
    _, history = run3(8e-3, skin, back, more=more, material=STEEL)
    front, behind = history["a.displacement_x"], history["b.displacement_x"]
    assert behind.max() > 0.003
    assert (front - behind).max() < 0.001


def test_no_corner_of_a_shard_passes_through_a_wall():
    """A tear frees nodes that moved with others until then."""
    pulse = "load=[{pressure={peak=1e6, duration=1e-3}}]"
    pane = sheet("pane", [0, 0, 0], [0.4, 0, 0], [0, 0.4, 0], 0.02, 0.004, "edges='clamped'", pulse)
    wall = "rigid_wall=[{point=[0, 0, -0.05], normal=[0, 0, 1]}]"
    _, history = run3(3e-3, pane, material=GLASS, more=wall, frames=1)
    assert history["broken_bonds"][-1] > 0
    lowest = points_of(read_series(Path("out/solid.pvd"))[1][-1])[:, 2].min()
    assert -0.05 <= lowest < -0.045
