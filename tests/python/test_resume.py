"""A run that is stopped, killed or starved of disk goes on to the result of an unbroken one."""

import json
import lzma
import random
import re
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from program import (
    assert_same_results,
    command,
    read_files,
    read_summary,
    read_table,
    shardwave,
)
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

HERE = Path(__file__).parent
SHATTER = HERE / "cases/shatter.toml"
EVERY_STEP = ("--set", "output.checkpoint_every=1e-9")
NEWEST, PREVIOUS = "checkpoint.h5", "checkpoint.previous.h5"


def run(folder, *more, **options):
    """Runs the case with a checkpoint at every step."""
    return shardwave("run", SHATTER, "-o", folder, "--threads", 1, *EVERY_STEP, *more, **options)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    shardwave("run", SHATTER, "-o", folder, "--threads", 1, *EVERY_STEP)
    return folder


@pytest.fixture(scope="module")
def calls(tmp_path_factory, faulty):
    """The calls by which an unbroken run changes its folder, such as "sync /history.csv"."""
    folder = tmp_path_factory.mktemp("traced").resolve()
    return run(folder, env=faulty(folder)).stdout.replace(str(folder), "").splitlines()


@pytest.fixture
def killed(faulty):
    """The folder of a run that was killed after 7 steps, with bonds broken and two frames."""
    folder = Path("dépôt de résultats").resolve()
    run(folder, env=faulty(folder / "history.csv", "kill", at=17), status=-signal.SIGKILL)
    assert (folder / PREVIOUS).exists()
    return folder


def assert_frames_open(folder):
    listed = {
        folder / entry.get("file")
        for series in folder.glob("*.pvd")
        for entry in ElementTree.parse(series).iterfind("Collection/DataSet")
    }
    for path in listed | set(folder.glob("frames/*.vt[ru]")):
        reader = vtkXMLGenericDataObjectReader()
        reader.SetFileName(str(path))
        reader.Update()
        assert reader.GetOutput().GetNumberOfPoints() == (13 * 9 if "gas" in path.name else 64)


def resumed_at(process):
    return float(re.search(r"Resuming at t = (\S+) ", process.stderr)[1])


def test_the_case_has_broken_bonds_contact_and_ramps(unbroken):
    history = read_table(unbroken / "history.csv")
    assert 0 < history["broken_bonds"][7] < history["broken_bonds"][-1]
    assert history["slug.velocity_x"][-1] < history["slug.velocity_x"][7] < 120
    assert history["time"][7] < 25e-6
    assert history["external_work"][-1] != history["external_work"][7] != 0


def test_checkpoints_change_no_result(unbroken):
    shardwave("run", SHATTER, "-o", "plain")
    for name in ("history.csv", "fragments.csv", "frames/solid_0002.vtu", "frames/gas_0002.vtr"):
        assert Path("plain", name).read_bytes() == (unbroken / name).read_bytes()
    assert [path.name for path in Path("plain").glob("*.h5")] == [NEWEST]


def test_a_run_that_is_stopped_again_and_again_equals_an_unbroken_one(unbroken, faulty):
    folder = Path("out").resolve()
    times = []
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGINT):
        environment = faulty(folder / "history.csv", int(stop), at=5)
        process = run(folder, "--resume", env=environment, status=128 + stop)
        assert "--resume" in process.stderr
        times.append(read_summary(folder)["time"])
    assert 0 < times[0] < times[1] < times[2]
    assert resumed_at(run(folder, "--resume")) == pytest.approx(times[-1] * 1e6, rel=1e-3)
    assert_same_results(unbroken, folder)


def test_sigkill_at_fifty_seeded_moments_loses_nothing(unbroken, calls, faulty):
    # Each kind of call on each kind of file gets its turn. The last summary's two calls are left
    # out, as the count can differ by those of a summary that a slow run writes on the way.
    kinds = {}
    for at, call in enumerate(calls[:-2], 1):
        kinds.setdefault(re.sub(r"\d", "", call), []).append(at)
    chance = random.Random(7)
    moments = {chance.choice(turns) for turns in kinds.values()}
    while len(moments) < 50:
        moments.add(chance.randint(1, len(calls) - 2))

    def kill_and_resume(at):
        folder = Path(f"killed at {at}").resolve()
        run(folder, env=faulty(folder, "kill", at), status=-signal.SIGKILL)
        torn = (folder / f"{NEWEST}.part").exists()
        shutil.copytree(folder, f"{folder} before")
        return folder, torn, run(folder, "--resume", env=faulty(folder)).stderr

    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(kill_and_resume, sorted(moments)))
    for folder, _, _ in outcomes:
        assert_frames_open(Path(f"{folder} before"))
        assert_same_results(unbroken, folder)
    assert sum(torn for _, torn, _ in outcomes) >= 10
    assert any("no checkpoint yet" in messages for _, _, messages in outcomes)
    assert not any("damaged" in messages or "cut off" in messages for _, _, messages in outcomes)


def test_all_that_a_checkpoint_rests_on_is_synced_before_it_takes_its_name(calls):
    unsynced, commits = set(), 0
    for call in calls:
        action, _, path = call.partition(" ")
        name = path.removesuffix(".part")
        if action == "write" and re.search("csv|frames|h5", name):
            unsynced.add(name)
        elif action == "sync":
            unsynced.discard(name)
        elif action == "rename" and name == f"/{NEWEST}":
            assert not unsynced
            commits += 1
    assert commits > 10


@pytest.mark.parametrize("name", [NEWEST, "history.csv", "frames/solid_0002.vtu"])
def test_a_full_disk_leaves_the_last_checkpoint_whole(unbroken, killed, faulty, name):
    before = (killed / NEWEST).read_bytes()
    process = run(killed, "--resume", env=faulty(killed / name, "full", at=1), status=4)
    assert f"error: cannot write {killed / name}: No space left on device\n" in process.stderr
    assert not list(killed.rglob("*.part"))
    assert name != NEWEST or (killed / NEWEST).read_bytes() == before
    assert not re.search("warning.*(checkpoint|kept)", run(killed, "--resume").stderr)
    assert_same_results(unbroken, killed)


def flip(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


DAMAGES = {
    "cut": (lambda data: data[:-1], "is cut off"),
    "emptied": (lambda data: b"", "is cut off"),
    "longer": (lambda data: data + b"\0", "is damaged"),
    "header": (lambda data: flip(data, 300), "header was altered"),
    "metadata": (lambda data: flip(data, 530), "checksum does not match"),
    "numbers": (lambda data: flip(data, len(data) * 3 // 4), "checksum does not match"),
    "foreign": (lambda data: data[512:], "is not a Shardwave checkpoint"),
}


@pytest.mark.parametrize("kind", DAMAGES)
def test_a_damaged_checkpoint_gives_way_to_the_one_before(unbroken, killed, kind):
    damage, message = DAMAGES[kind]
    damaged = damage((killed / NEWEST).read_bytes())
    (killed / NEWEST).write_bytes(damaged)
    assert re.search(f"warning: .*{message}.*{PREVIOUS}", run(killed, "--resume").stderr)
    assert (killed / "checkpoint.damaged.h5").read_bytes() == damaged
    assert_same_results(unbroken, killed)


def assert_refused(folder, message, *more):
    before = read_files(folder)
    before.pop("run.lock", None)
    assert re.search(f"^error: .*{message}", run(folder, "--resume", *more, status=2).stderr)
    assert read_files(folder) == before


def test_with_no_whole_checkpoint_only_force_starts_over(unbroken, killed):
    for name in (NEWEST, PREVIOUS):
        (killed / name).write_bytes(flip((killed / name).read_bytes(), 1000))
    assert_refused(killed, f"{NEWEST} is damaged.*{PREVIOUS} is damaged")
    assert "starts at time 0" in run(killed, "--resume", "--force").stderr
    assert_same_results(unbroken, killed)
    for name in (NEWEST, PREVIOUS):
        (killed / name).unlink()
    assert_refused(killed, f"holds results, but no {NEWEST}")


def test_a_later_format_is_refused(killed):
    (killed / NEWEST).write_bytes((killed / NEWEST).read_bytes().replace(b"format 2", b"format 9"))
    assert_refused(killed, "has format 9")


def test_other_physics_is_refused_by_its_key(killed):
    for key, value in {
        "gas.pressure": "2e5",
        "body.1.velocity": "[151, 0]",
        "body.0.load.0.ramp": "1e-6",
        "material.brittle.failure.critical": "1e9",
        "coupling.method": "strong",
        "solid.contact": "false",
        "time.step": "1e-7",
        "tracker": "[]",
        "output.frames": "0",
        "time.end": "1e-6",
    }.items():
        assert_refused(killed, rf": {key}(\.0)?: it is", "--set", f"{key}={value}")
    for name in (NEWEST, PREVIOUS):
        (killed / name).unlink()
    assert_refused(
        killed, "gas.pressure: it is 200000, but was 100000", "--set", "gas.pressure=2e5"
    )


def test_a_key_that_an_earlier_version_lacked_is_taken_at_its_default(unbroken):
    earlier, count = re.subn(r"\nprandtl = .*", "", (unbroken / "case.toml").read_text())
    assert count == 1
    Path("out").mkdir()
    Path("out/case.toml").write_text(earlier)
    assert_refused(Path("out"), "gas.prandtl: it is 0.7, but was 0.72", "--set", "gas.prandtl=0.7")
    run("out", "--resume")


def test_a_mesh_may_move_but_not_change():
    def go_on(name, volume, **options):
        points = (
            f"{x / 500} {y / 500} 0 1 {volume}\n" for x in range(12, 16) for y in range(8, 12)
        )
        Path(name).write_text("".join(points))
        mesh = f"{{ file = {json.dumps(str(Path(name).resolve()))}, unit = 'm' }}"
        body = f"body.1={{ name = 'slug', material = 'soft', mesh = {mesh} }}"
        return run("out", "--resume", "--set", body, **options)

    go_on("here.txt", 4e-6)
    assert resumed_at(go_on("moved.txt", 4e-6)) == 30
    assert "body.1.mesh.file: the mesh" in go_on("here.txt", 4.1e-6, status=2).stderr


def test_a_longer_end_time_extends_a_finished_run():
    # With a step that divides both end times exactly, the longer run takes the very same steps.
    def until(steps, frames, *more):
        step = 2.0**-22
        settings = f"time.step={step}", f"time.end={steps * step}", f"output.frames={frames}"
        shardwave("run", SHATTER, *more, *(f"--set={setting}" for setting in settings))

    until(96, 3, "-o", "long")
    until(64, 2, "-o", "extended", "--set", "title=Short", "--set", "line.0.name=other")
    until(96, 3, "-o", "extended", "--resume")
    assert_same_results(Path("long"), Path("extended"))


def test_resuming_a_finished_run_changes_nothing(unbroken):
    shutil.copytree(unbroken, "out")
    assert resumed_at(run("out", "--resume")) == 30
    assert_same_results(unbroken, Path("out"))
    spent = [read_summary(folder)["wall_seconds"]["gas"] for folder in (unbroken, Path("out"))]
    assert 0 < spent[0] <= spent[1]


def test_tables_that_were_edited_and_frames_that_were_deleted_start_again(unbroken, killed):
    edited = (killed / "history.csv").read_bytes().replace(b",", b";")
    (killed / "history.csv").write_bytes(edited)
    (killed / "frames/gas_0000.vtr").unlink()
    messages = run(killed, "--resume").stderr
    assert re.search("history.csv is missing or was changed.*kept-1", messages)
    assert re.search("gas_0000.vtr is missing or was changed.*kept-2", messages)
    assert (killed / "kept-1/history.csv").read_bytes() == edited
    assert (killed / "kept-2/frames/solid_0000.vtu").exists()
    header, *rows = (unbroken / "history.csv").read_text().splitlines()
    assert (killed / "history.csv").read_text().splitlines() == [header, *rows[7:]]
    assert_frames_open(killed)


def test_sigusr1_takes_a_checkpoint_and_a_second_run_is_kept_out():
    arguments = ("run", SHATTER, "-o", "out", "--threads", 1, "--set", "time.end=1000 s")
    arguments += ("--set", "body.1.velocity=[0, 0]", "--set", "body.0.load=[]")
    with subprocess.Popen(command(*arguments), stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "elements" in process.stderr.readline()
            assert not Path("out", NEWEST).exists()
            process.send_signal(signal.SIGUSR1)
            assert any("SIGUSR1: wrote a checkpoint" in line for line in process.stderr)
            assert Path("out", NEWEST).exists()
            for flag in ("--resume", "--force"):
                assert "another run is using it" in shardwave(*arguments, flag, status=4).stderr
            assert process.poll() is None
        finally:
            process.kill()


def test_a_signal_to_one_rank_stops_all_and_they_resume_bit_for_bit(faulty):
    folder = Path("out").resolve()
    run("unbroken", ranks=3)
    stop = faulty(folder / NEWEST, int(signal.SIGTERM), at=20, rank=2)
    assert run(folder, ranks=3, env=stop, status=143).stderr.count("stopped by SIGTERM") == 1
    assert 0 < read_summary(folder)["time"] < 30e-6

    before = (folder / NEWEST).read_bytes()
    full = faulty(folder / NEWEST, "full", at=1, rank=1)
    messages = run(folder, "--resume", ranks=3, env=full, status=4).stderr
    assert re.findall("error: .*", messages) == [
        f"error: cannot write {folder / NEWEST}: No space left on device"
    ]
    assert (folder / NEWEST).read_bytes() == before

    kill = faulty(folder / "frames/solid_0002", "kill", at=3, rank=1)
    run(folder, "--resume", ranks=3, env=kill, status=128 + signal.SIGKILL)
    assert_frames_open(folder)

    assert run(folder, "--resume", ranks=3).stderr.count("Resuming") == 1
    assert_same_results(Path("unbroken"), folder)
    summary = read_summary(folder)
    assert summary["ranks"] == len(summary["peak_memory_bytes"]) == 3
    assert min(*summary["peak_memory_bytes"], summary["traffic"]["collectives"]) > 0


def test_the_kept_checkpoint_of_this_format_resumes():
    """scripts/keep-checkpoint wrote it."""
    kept = HERE / "kept/format_2"
    longer = ("run", kept.with_suffix(".toml"), "--set", "time.end=30 us", "--threads", 1)
    Path("out").mkdir()
    shutil.copy(kept.with_suffix(".h5"), Path("out", NEWEST))
    assert resumed_at(shardwave(*longer, "-o", "out", "--resume")) == 15.26
    shardwave(*longer, "-o", "anew")
    resumed, anew = (read_table(Path(folder, "history.csv")) for folder in ("out", "anew"))
    assert resumed["time"].tolist() == anew["time"][64:].tolist()
    assert 0 < resumed["broken_bonds"][0] < resumed["broken_bonds"][-1]
    # Another instruction set or compiler may have written it, so the bits may differ.
    for name in resumed.keys() - {"energy_error"}:
        limit = 1e-6 * abs(anew[name]).max()
        # It holds no reactions of its last step.
        first = int("reaction" in name)
        assert resumed[name][first:] == pytest.approx(anew[name][64 + first :], abs=limit), name


def test_a_saved_run_whose_edges_held_an_opening_goes_on_with_it_held():
    kept = HERE / "kept/format_2_opening"
    Path("out").mkdir()
    Path("out", NEWEST).write_bytes(lzma.decompress(kept.with_suffix(".h5.xz").read_bytes()))
    for end in ("2 ms", "5 ms"):
        shardwave(
            "run", kept.with_suffix(".toml"), "-o", "out", "--resume", "--set", f"time.end={end}"
        )
    # What version 0.1.0 gives on resuming.
    peak = read_summary(Path("out"))["bodies"]["door"]["peak_deflection"]
    assert peak == pytest.approx(1.7777e-3, rel=5e-3)


@pytest.mark.parametrize("name", ["format_1", "format_1_mixed_laws"])
def test_a_breaking_solid_of_format_1_is_migrated(name):
    """The JSON has the first and last rows that version 0.1.0 wrote on resuming, and the norms of
    its first frame. Its stress and its penalty differ from today's, so only the start is exact."""
    kept = HERE / "kept" / name
    then = json.loads(kept.with_suffix(".json").read_text())
    Path("out").mkdir()
    if kept.with_suffix(".h5").exists():
        shutil.copy(kept.with_suffix(".h5"), Path("out", NEWEST))
    else:
        Path("out", NEWEST).write_bytes(lzma.decompress(kept.with_suffix(".h5.xz").read_bytes()))
    end = f"time.end={then['last']['time']}"
    shardwave("run", kept.with_suffix(".toml"), "-o", "out", "--resume", "--set", end)
    now = read_table(Path("out/history.csv"))
    for column in then["first"].keys() - {"energy_error", "mass_loss"}:
        assert now[column][0] == pytest.approx(then["first"][column], rel=1e-9, abs=1e-12), column
    frame = meshio.read("out/frames/solid_0000.vtu").point_data
    for field, norm in then["frame"].items():
        assert np.linalg.norm(frame[field]) == pytest.approx(norm, rel=1e-5), field
    for column in ("solid_kinetic_energy", "solid_internal_energy", "gas_energy", "broken_bonds"):
        assert now[column][-1] == pytest.approx(then["last"][column], rel=0.1), column


@pytest.mark.parametrize(
    ("version", "name"), [(1, "radial"), (1, "dense_products"), (2, "finite_volumes")]
)
def test_the_blast_of_a_charge_that_an_earlier_release_saved_goes_on(version, name):
    """Version 0.1.0 wrote these, and was stopped on the way. Those of format 1 had two ranks."""
    kept = HERE / f"kept/format_{version}_{name}"
    Path("out").mkdir()
    Path("out", NEWEST).write_bytes(lzma.decompress(kept.with_suffix(".h5.xz").read_bytes()))
    assert f"format {version}".encode() in Path("out", NEWEST).read_bytes()[:40]
    shardwave("run", kept.with_suffix(".toml"), "-o", "out", "--resume")
    assert b"format 2" in Path("out", NEWEST).read_bytes()[:40]
    shardwave("run", kept.with_suffix(".toml"), "-o", "anew")
    resumed, anew = (read_table(Path(folder, "history.csv")) for folder in ("out", "anew"))
    rows = len(resumed["time"])
    assert 2 < rows < len(anew["time"]) - 2
    for column in resumed.keys() - {"energy_error"}:
        limit = 1e-6 * abs(anew[column]).max()
        assert resumed[column] == pytest.approx(anew[column][-rows:], abs=limit), column
    summaries = [read_summary(Path(folder)) for folder in ("out", "anew")]
    for key in ("gas_steps", "solid_steps", "fallbacks"):
        assert summaries[0][key] == summaries[1][key]
    for gauge, values in summaries[1]["gauges"].items():
        assert summaries[0]["gauges"][gauge] == pytest.approx(values, rel=1e-6)
