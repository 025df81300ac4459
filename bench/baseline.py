"""Shardwave beside the commit that had the paper's kernels alone, with default settings."""

import subprocess
from pathlib import Path

from bench.own import FINE_RING
from bench.timing import FOLDER, Rows, at_least, at_most, bench_case, best_in_turn, time_job
from validation.runs import PROGRAM, ROOT, Job, Run, example

COMMIT = "f796b6f"
ELASTIC = {"model": "elastic", "density": 7850, "youngs_modulus": 2e11, "poissons_ratio": 0.3}


def build_baseline(commit: str = COMMIT) -> Path:
    source = ROOT / "build" / commit
    program = source / "build/release/shardwave"
    if not program.exists():
        source.mkdir(parents=True, exist_ok=True)
        files = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "x"], input=files, cwd=source, check=True)
        for words in (["--preset", "release"], ["--build", program.parent, "-t", "shardwave"]):
            subprocess.run(["cmake", *words], cwd=source, check=True, stdout=2)
    return program


def compare(name: str, job: Job, target: float, column: str | None = None) -> Rows:
    peaks: dict[Path, float] = {}

    def seconds(program: Path) -> float:
        timing = time_job(job, program=program)
        if column:
            peaks[program] = Run(FOLDER / "last").series[column].max()
        return timing.seconds()

    earlier = build_baseline()
    ours, theirs = best_in_turn(lambda: seconds(PROGRAM), lambda: seconds(earlier))
    detail = f"{ours:.2f} and {theirs:.1f} s"
    rows = [at_least(f"Against {COMMIT}, {name}", theirs / ours, target, detail)]
    if column:
        apart = abs(peaks[PROGRAM] / peaks[earlier] - 1)
        rows.append(at_most("Their difference in peak deflection", apart, 0.03, ""))
    return rows


def baseline() -> Rows:
    plastic = bench_case("struck_plate")
    elastic = plastic.with_settings({"material.steel": ELASTIC, "body.0.velocity": [0, 0, 5]})
    return [
        *compare("a plastic plate", plastic, 4, "middle.displacement_z"),
        *compare("an elastic plate", elastic, 8, "middle.displacement_z"),
        *compare("the fine ring", FINE_RING, 2.5),
    ]


def all_bonds_row(name: str, job: Job) -> list[str]:
    earlier = build_baseline()
    ours, theirs = best_in_turn(
        lambda: time_job(job.with_settings({"solid.bonds": "all"})).per_bond(),
        lambda: time_job(job, program=earlier).per_bond(),
    )
    title = f"Time for a bond and step against {COMMIT}, with all bonds, {name}"
    return at_most(title, ours / theirs, 1, f"{ours:.2f} and {theirs:.2f} ns")


def all_bonds() -> Rows:
    jobs = {f"`{name}`": example(name) for name in ("brittle", "ductile", "chamber")}
    jobs["a 3D plastic plate"] = bench_case("plate")
    return [all_bonds_row(name, job) for name, job in jobs.items()]
