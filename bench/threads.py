"""Many shells on threads and on ranks, and threads on cores that other programs keep busy."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from bench.timing import Rows, at_least, at_most, bench_case, best_in_turn, time_job
from validation.runs import Job, example


def cladding() -> Rows:
    job = bench_case("clad_wall")
    one, threads, ranks = best_in_turn(
        lambda: time_job(job).seconds(),
        lambda: time_job(job, threads=2).seconds(),
        lambda: time_job(job, ranks=2).seconds(),
    )
    return [
        at_least(
            f"Two {kind} against one, 100,000 shells with ties and contact",
            one / two,
            target,
            f"{one:.1f} and {two:.1f} s",
        )
        for kind, two, target in (("threads", threads, 1.8), ("ranks", ranks, 1.7))
    ]


@contextmanager
def busy_cores() -> Iterator[None]:
    """Keeps a program spinning for each core."""
    spin = [sys.executable, "-c", "while True: pass"]
    programs = [subprocess.Popen(spin) for _ in os.sched_getaffinity(0)]
    try:
        yield
    finally:
        for program in programs:
            program.kill()
            program.wait()


def busy_row(name: str, job: Job) -> list[str]:
    one, two = best_in_turn(
        lambda: time_job(job).seconds(), lambda: time_job(job, threads=2).seconds()
    )
    title = f"Time on two threads against one with all cores busy, `{name}`"
    return at_most(title, two / one, 1.3, f"{two:.1f} and {one:.1f} s")


def busy() -> Rows:
    with busy_cores():
        return [
            busy_row(name, example(name))
            for name in ("brittle", "door_estimate", "wall_estimate", "concrete_wall")
        ]
