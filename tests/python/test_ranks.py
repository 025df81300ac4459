"""Every feature gives the serial result on several ranks, and goes on from a checkpoint."""

import re
import signal
from pathlib import Path

import numpy as np
import pytest
from program import PLANE, ROOT, SPACE, read_summary, read_table, shardwave
from test_results import fields_of, points_of, read_series

SHATTER = PLANE.with_name("shatter.toml")
CHARGE = PLANE.with_name("charge.toml")
EXAMPLES = ROOT / "examples"
ROUNDING = 1e-10

TILE = "{type='box', min=[0.14, 0, 0], max=[0.18, 0.1, 0.1]}"
STEEL_TILE = f"body=[{{name='tile', material='steel', spacing=0.01, shape={TILE}}}]"
VOLUMES = "gas.scheme='finite_volume'"
PULSE = "body.0.load.1={pressure={peak=2e6, duration=2e-5, decay=1}, facing=[1, 0]}"
BANDS = "{model='fracture_energy', strength=2e7, energy=2000, weibull_modulus=8}"

# Each is a case and its overrides.
SCENES = {
    "penalty": (PLANE,),
    "space": (SPACE, "gas.boundary={y_min='wall', z_max='no_slip', others='open'}"),
    "strong": (PLANE, "coupling.method='strong'", "gas.boundary='open'"),
    "projected": (SPACE, "coupling.method='projected'", "solid.integrator='generalized_alpha'"),
    "explicit": (PLANE, "coupling={implicit=false, beta=1e-3}", "time.end=15e-6"),
    "periodic": (SPACE, "gas.boundary={y_min='periodic', y_max='periodic', others='open'}"),
    "vacuum": (PLANE, "gas.pressure=1", "gas.region.0.pressure=1e8", "time.end=30e-6"),
    "charge": (CHARGE, STEEL_TILE, "gas.scheme='spline'"),
    "shatter": (SHATTER,),
    "current": (SHATTER, "solid.families='current'", "body.1.velocity=[400, 0]"),
    "bands": (SHATTER, f"material.brittle.failure={BANDS}", "solid.friction=0.3"),
    "mirrors": (EXAMPLES / "taylor_bar.toml", "body.0.spacing=0.0012", "time.end=4e-6"),
    "mesh": (EXAMPLES / "mesh_arch.toml", "gas.spacing=0.1", "time.end=3e-4"),
    "faces": (SPACE, VOLUMES, "gas.levels=1", "body.0.velocity=[200, 100, 50]"),
    "faces by a charge": (CHARGE, STEEL_TILE.replace("0.14, 0, 0", "0.14, 0.02, 0.03")),
    "torn faces": (SHATTER, VOLUMES, "gas.elements=[36, 24]", "body.1.velocity=[400, 0]"),
    "pressures": (SHATTER, VOLUMES, PULSE, "gravity=[0, -1e4]", "gas.end=1e-5"),
    "thin": (PLANE.with_name("thin.toml"),),
    "frame": (PLANE.with_name("frame.toml"),),
    "concrete": (EXAMPLES / "wall_estimate.toml", "time.end=0.012"),
    "curves": (PLANE.with_name("curves.toml"),),
}


def run(scene, folder, *more, **options):
    case, *overrides = SCENES.get(scene, scene)
    settings = [word for text in (*overrides, "output.frames=1") for word in ("--set", text)]
    threads = () if "--threads" in more else ("--threads", 1)
    return shardwave("run", case, "-o", folder, *threads, *settings, *more, **options)


def stop_early(scene, folder, faulty, steps, ranks=None):
    """Goes on from what the folder holds, and stops after about that many more steps."""
    folder = Path(folder).resolve()
    fault = faulty(folder / "history.csv", int(signal.SIGTERM), at=steps, rank=0 if ranks else "")
    every_step = ("--set", "output.checkpoint_every=1e-9")
    run(scene, folder, "--resume", *every_step, env=fault, status=128 + signal.SIGTERM, ranks=ranks)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """The folder of an unbroken run of a scene."""
    folders = {}

    def folder(scene, ranks=None):
        if (scene, ranks) not in folders:
            folders[scene, ranks] = tmp_path_factory.mktemp("ranks")
            run(scene, folders[scene, ranks], ranks=ranks)
        return folders[scene, ranks]

    return folder


def largest_gap(first, second, rows=None):
    """Each column is measured against the largest of its kind, such as all velocities."""
    assert first.keys() == second.keys()
    scales = {}
    kinds = {name: re.sub(r".*\.|_[xyz]$", "", name) for name in first}
    for name in first:
        scales[kinds[name]] = max(scales.get(kinds[name], 0), np.abs(first[name]).max())
    # These are small differences of large energies.
    scales["energy_error"] = 1
    gaps = {
        name: np.abs(first[name][:rows] - second[name][:rows]).max() / scales[kinds[name]]
        for name in first
        if scales[kinds[name]] > 0
    }
    return max((gap, name) for name, gap in gaps.items())


def assert_agree(serial, other):
    """To rounding until a bond breaks, and within 2% in kinetic energy afterwards."""
    histories = [read_table(folder / "history.csv") for folder in (serial, other)]
    broken = np.flatnonzero(histories[0]["broken_bonds"])
    rows = broken[0] if broken.size else None
    assert largest_gap(*histories, rows)[0] < ROUNDING
    if (serial / "gauges.csv").exists():
        gauges = [read_table(folder / "gauges.csv") for folder in (serial, other)]
        assert largest_gap(*gauges, rows)[0] < ROUNDING
    energies = [history["solid_kinetic_energy"][-1] for history in histories]
    assert energies[1] == pytest.approx(energies[0], rel=0.02)
    summaries = [read_summary(folder) for folder in (serial, other)]
    keys = ["elements", "nodes", "bonds", "warnings"] + ([] if rows else ["fallbacks"])
    assert [summaries[0][key] for key in keys] == [summaries[1][key] for key in keys]


@pytest.mark.parametrize("scene", SCENES)
def test_three_ranks_agree_with_one(finished, scene):
    assert_agree(finished(scene), finished(scene, 3))
    for series in finished(scene).glob("*.pvd"):
        serial, divided = (read_series(finished(scene, n) / series.name)[1] for n in (None, 3))
        assert points_of(divided[-1]) == pytest.approx(points_of(serial[-1]), abs=1e-8)
        for name, values in fields_of(serial[-1]).items():
            limit = 1e-5 * np.abs(values).max()
            assert np.abs(fields_of(divided[-1])[name] - values).max() <= limit, name


@pytest.mark.parametrize("ranks", [1, 2, 4])
@pytest.mark.parametrize("scene", ["space", "charge", "shatter"])
def test_other_numbers_of_ranks_agree_too(finished, scene, ranks):
    assert_agree(finished(scene), finished(scene, ranks))
    assert read_summary(finished(scene, ranks))["ranks"] == ranks


def test_the_scenes_reach_what_they_are_for(finished):
    assert read_summary(finished("vacuum"))["fallbacks"]["limited_faces"] > 0
    assert read_table(finished("charge") / "history.csv")["solid_kinetic_energy"][-1] > 0
    for scene in ("shatter", "current", "bands", "thin"):
        assert read_table(finished(scene) / "history.csv")["broken_bonds"][-1] > 0


def test_a_divided_wall_has_the_same_checks(finished):
    """Cracks let rounding grow, so a whole run agrees only to the digits that are reported."""
    scene = (EXAMPLES / "wall_estimate.toml", "time.end=0.03")
    serial, divided = (read_summary(finished(scene, n))["bodies"] for n in (None, 3))
    for name, body in serial.items():
        assert "diagonal_shear" in body["checks"]
        for check, figures in body["checks"].items():
            demand = divided[name]["checks"][check]["demand"]
            assert demand == pytest.approx(figures["demand"], rel=1e-3)


def test_a_large_contact_is_the_same_on_any_threads_and_close_on_ranks():
    """With this many touches, threads sweep blocks of them, and ranks the rows between them."""
    scene = (EXAMPLES.parent / "bench/cases/clad_wall.toml", "time.end=2e-4")
    scene += ("body.0.spacing=0.04", "body.1.spacing=0.04")
    run(scene, "one")
    run(scene, "three", "--threads", 3)
    run(scene, "ranks", ranks=2)
    assert Path("one/history.csv").read_bytes() == Path("three/history.csv").read_bytes()
    serial, divided = (read_table(Path(name, "history.csv")) for name in ("one", "ranks"))
    assert serial["plate.velocity_z"][-1] < -1
    for name in ("plate.velocity_z", "sheet.velocity_z", "solid_kinetic_energy"):
        assert divided[name][-1] == pytest.approx(serial[name][-1], rel=0.005)


def test_fragments_that_span_ranks_are_whole(finished):
    serial, divided = (read_table(finished("shatter", n) / "fragments.csv") for n in (None, 4))
    assert len(serial["nodes"]) > 2
    assert divided["nodes"].tolist() == serial["nodes"].tolist()
    assert divided["kinetic_energy"] == pytest.approx(serial["kinetic_energy"], rel=1e-6)


def test_ranks_may_own_no_solid_and_no_gas(finished):
    """Flat cuts leave a block of 2 by 2 nodes, and a gas 5 elements high, too few parts for 5."""
    scene = (PLANE, "body.0.shape.max=[0.064, 0.024]", "gas.spacing=0.016")
    assert_agree(finished(scene), finished(scene, 5))


@pytest.mark.parametrize("ranks", [None, 3])
@pytest.mark.parametrize("scene", SCENES)
def test_a_resumed_run_equals_an_unbroken_one(finished, faulty, scene, ranks):
    steps = len(read_table(finished(scene, ranks) / "history.csv")["time"])
    stop_early(scene, "out", faulty, 3 * steps // 4, ranks=ranks)
    run(scene, "out", "--resume", ranks=ranks)
    for name in ("history.csv", "fragments.csv", "frames/solid_0001.vtu", "frames/gas_0001.vtr"):
        unbroken = finished(scene, ranks) / name
        assert not unbroken.exists() or Path("out", name).read_bytes() == unbroken.read_bytes()


@pytest.mark.parametrize(
    "scene",
    [
        *("space", "charge", "current", "bands", "mirrors", "mesh", "faces", "pressures"),
        *("thin", "frame", "concrete"),
    ],
)
def test_a_checkpoint_of_three_ranks_resumes_on_two_and_on_one(finished, faulty, scene):
    steps = len(read_table(finished(scene) / "history.csv")["time"])
    stop_early(scene, "out", faulty, steps // 2, ranks=3)
    stop_early(scene, "out", faulty, steps // 4, ranks=2)
    run(scene, "out", "--resume")
    assert_agree(finished(scene), Path("out"))


def test_nodes_are_divided_anew_as_a_body_shatters(finished):
    slug = "body.1.shape={type='box', min=[0.025, 0.024], max=[0.033, 0.032]}"
    scene = (SHATTER, slug, "body.0.load=[]", "body.1.velocity=[400, 0]", "time.end=2e-4")
    assert read_summary(finished(scene, 2))["rebalances"] > 0
    assert_agree(finished(scene), finished(scene, 2))


def test_an_error_on_one_rank_ends_all_with_one_message():
    """Only the rank at the top has a node beyond the wall."""
    wall = "rigid_wall=[{point=[0, 0.058], normal=[0, -1]}]"
    process = run((PLANE, wall), "out", ranks=3, status=2)
    assert process.stderr.count("starts beyond a wall") == 1
