"""Folders that earlier releases wrote still open, and are never changed by being read.

kept/results_format_N.tar.xz holds cases and their results, from the release whose checkpoints have
format N. Their pages and all but their last pictures are left out. The expected values are those
that the release itself reported.
"""

import csv
import json
import re
import tarfile
import zlib
from pathlib import Path

import numpy as np
import pytest
from program import read_files, read_summary, read_table, shardwave

BARS = Path("bars")
DOOR = Path("door")


@pytest.fixture(autouse=True)
def _unpack(tmp_path):
    for archive in Path(__file__).parent.glob("kept/results_format_*.tar.xz"):
        with tarfile.open(archive) as folders:
            for member in filter(tarfile.TarInfo.isfile, folders):
                (tmp_path / member.name).parent.mkdir(parents=True, exist_ok=True)
                (tmp_path / member.name).write_bytes(folders.extractfile(member).read())


def page_of(*folders):
    before = [read_files(folder) for folder in folders]
    shardwave("report", *folders, "-o", "page.html")
    assert [read_files(folder) for folder in folders] == before
    return Path("page.html").read_text("utf-8")


def test_the_report_gives_the_states_that_the_first_release_gave():
    page = page_of(BARS)
    states = dict(re.findall(r"<td>(resting|stretched|torn)</td><td>([A-Z][a-z]+)<", page))
    assert states == {"resting": "Intact", "stretched": "Yielded", "torn": "Breached"}
    for part in ("<h2>Animation", "<h3>Overpressure at the gauges", "<h3>Fragment speeds"):
        assert part in page


def test_an_earlier_pass_is_shown_with_a_warning():
    page = page_of(DOOR)
    assert "door reaches 23 % of its limit in deflection or rotation" in page
    assert "Run the case anew before you rely on a pass" in page


@pytest.mark.parametrize(("within", "headline"), [(False, "Exceeds limits"), (None, "Not decided")])
def test_an_earlier_failure_or_doubt_stays_one(within, headline):
    summary = read_summary(DOOR)
    summary["bodies"]["door"]["within_limits"] = within
    (DOOR / "summary.json").write_text(json.dumps(summary))
    assert f">{headline}<" in page_of(DOOR)


def test_folders_of_all_releases_are_compared():
    shardwave("run", "door.toml", "-o", "now")
    page = page_of(BARS, DOOR, Path("now"))
    assert page.count(">Breached<") >= 1
    assert page.count(">Within limits<") >= 1
    assert all(f"<b>{name}</b>" in page for name in ("bars", "door", "now"))


def test_loads_are_exported():
    shardwave("export", DOOR, "-o", "loads")
    pressures = read_table(Path("loads/facet_pressures.csv"))
    assert pressures["overpressure"].max() == pytest.approx(622_027, rel=1e-5)


def test_python_gives_the_summary_in_the_present_form():
    package = pytest.importorskip("shardwave", reason="this build has no Python package")
    bars, door = package.load(BARS), package.load(DOOR)
    states = [body["state"] for body in bars.summary["bodies"].values()]
    assert states == ["elastic", "yielded", "broken"]
    assert (bars.summary["valid"], bars.summary["verdict"]) == (True, None)
    assert (door.summary["verdict"], door.summary["verdict_is_partial"]) == ("pass", True)
    check = door.summary["bodies"]["door"]["checks"]["deflection_or_rotation"]
    assert check["utilisation"] == read_summary(DOOR)["bodies"]["door"]["utilisation"]
    for result in (bars, door):
        assert result.summary["time"] == result.history["time"][-1] == result.frames[2].time


@pytest.mark.parametrize(("folder", "end"), [(BARS, 24e-6), (DOOR, 9e-3)], ids=["first", "second"])
def test_a_run_goes_on_in_its_folder(folder, end):
    before = read_table(folder / "history.csv")
    shardwave("run", f"{folder}.toml", "-o", folder, "--resume", "--set", f"time.end={end}")
    after = read_table(folder / "history.csv")
    assert after.keys() == before.keys()
    kept = len(before["time"]) - 1
    assert all(np.array_equal(after[name][:kept], before[name][:kept]) for name in before)
    assert after["time"][-1] == pytest.approx(end)
    assert "verdict" in read_summary(folder)


def resume_study(name):
    """Adds a value to the study. Returns what the name of its first run has gained."""
    (run,) = Path(f"{name}_study/runs").iterdir()
    before = read_files(run)
    vary = ("--vary", "body.0.thickness=20 mm,30 mm")
    sets = ("--set", "output.frames=0", "--set", "time.end=2 ms")
    shardwave("study", f"{name}.toml", "-o", f"{name}_study", "--resume", *vary, *sets)
    assert read_files(run) == before
    rows = list(csv.DictReader(Path(f"{name}_study/study.csv").read_text("utf-8").splitlines()))
    assert [row["status"] for row in rows] == ["completed", "completed"]
    return rows[0]["folder"].removeprefix(f"runs/{run.name}")


def test_a_study_keeps_its_runs():
    assert resume_study("plain") == ""


def test_a_study_keeps_a_run_whose_case_lacks_a_later_default():
    (run,) = Path("plain_study/runs").iterdir()
    case, count = re.subn(r"\nformat = 1\n", "\n", (run / "case.toml").read_text("utf-8"))
    assert count == 1
    (run / "case.toml").write_text(case, "utf-8")
    summary = read_summary(run) | {"case_checksum": zlib.crc32(case.encode())}
    (run / "summary.json").write_text(json.dumps(summary))
    assert resume_study("plain") == ""


def test_a_study_runs_anew_beside_a_run_with_a_partial_verdict():
    assert resume_study("door") == "-checked"
