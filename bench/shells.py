"""Shells beside a solid's node and beside CalculiX, and the examples that are made of them."""

import os
import re
import subprocess
import time
from pathlib import Path

import numpy as np

from bench.baseline import build_baseline
from bench.timing import FOLDER, Rows, at_least, at_most, bench_case, best_in_turn, time_job
from validation.runs import PROGRAM, Run, example

# Elements along each side of a quarter of the plate in bench/cases/shell_plate.toml.
COUNT = 12


def calculix_deck() -> str:
    ids = 1 + np.arange((COUNT + 1) ** 2).reshape(COUNT + 1, -1)
    lines = ["*NODE"]
    lines += [
        f"{ids[j, i]}, {0.5 * i / COUNT}, {0.5 * j / COUNT}, 0." for j, i in np.ndindex(ids.shape)
    ]
    lines += ["*ELEMENT, TYPE=S4, ELSET=PLATE"]
    for n, (j, i) in enumerate(np.ndindex(COUNT, COUNT), 1):
        lines.append(f"{n}, {ids[j, i]}, {ids[j, i + 1]}, {ids[j + 1, i + 1]}, {ids[j + 1, i]}")
    rim = {*ids[-1], *ids[:, -1]}
    lines += ["*NSET, NSET=MIDDLE", "1", "*BOUNDARY", *(f"{node}, 1, 6" for node in sorted(rim))]
    for line, freedoms in ((ids[:, 0], (1, 5, 6)), (ids[0], (2, 4, 6))):
        lines += [f"{node}, {k}, {k}" for node in line if node not in rim for k in freedoms]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "2.e11, 0.3", "*DENSITY", "7850."]
    lines += [
        "*PLASTIC",
        "3.e8, 0.",
        "1.3e9, 1.",
        "*SHELL SECTION, ELSET=PLATE, MATERIAL=STEEL",
        "0.01",
    ]
    lines += [
        "*STEP, NLGEOM, INC=1000000",
        # The explicit shells of version 2.20 are slower, and outrun a free plate under this load.
        "*DYNAMIC",
        "2.e-5, 2.e-3, 1.e-9, 2.e-5",
        "*DLOAD",
        "PLATE, P, 3.e6",
    ]
    return "\n".join([*lines, "*NODE PRINT, NSET=MIDDLE", "U", "*END STEP", ""])


def calculix() -> Rows:
    folder = FOLDER / "calculix"
    folder.mkdir(exist_ok=True)
    (folder / "plate.inp").write_text(calculix_deck(), "utf-8")
    job = bench_case("shell_plate").with_settings({"body.0.spacing": 0.5 / COUNT})

    def theirs() -> float:
        start = time.perf_counter()
        one_thread = os.environ | {"OMP_NUM_THREADS": "1"}
        subprocess.run(
            ["ccx", "plate"], cwd=folder, env=one_thread, check=True, capture_output=True
        )
        return time.perf_counter() - start

    own, other = best_in_turn(lambda: time_job(job).seconds(), theirs)
    rows = re.findall(r"^ +1 +\S+ +\S+ +(\S+)$", (folder / "plate.dat").read_text(), re.MULTILINE)
    peaks = [
        1e3 * np.abs(values).max()
        for values in (Run(FOLDER / "last").series["middle.displacement_z"], np.array(rows, float))
    ]
    return [
        at_least("Shells against CalculiX", other / own, 20, f"{own:.2f} and {other:.0f} s"),
        at_most(
            "Their difference in peak deflection",
            abs(peaks[0] / peaks[1] - 1),
            0.05,
            "{:.1f} and {:.1f} mm".format(*peaks),
        ),
    ]


def cost() -> Rows:
    earlier = build_baseline()
    released = build_baseline("d17a99c")

    def per_shell(program: Path = PROGRAM) -> float:
        timing = time_job(bench_case("shell_plate"), program=program)
        return (
            1e9
            * timing.seconds("solid")
            / float(timing.summary["shells"] * timing.summary["solid_steps"])
        )

    solid = bench_case("struck_plate").with_settings({"time.end": 1e-5})
    shell, old_shell, node = best_in_turn(
        per_shell, lambda: per_shell(released), lambda: time_job(solid, program=earlier).per_node()
    )
    return [
        at_most(
            "A plastic shell against one of version 0.1.0",
            shell / old_shell,
            0.8,
            f"{shell:.0f} and {old_shell:.0f} ns a step",
        ),
        at_most(
            "A plastic shell against a node of f796b6f",
            shell / node,
            0.1,
            f"{shell:.0f} and {node:.0f} ns a step",
        ),
    ]


def shells() -> Rows:
    times = {
        name: time_job(example(name), threads=2).seconds()
        for name in ("blast_door", "laminated_window")
    }
    rows = [
        at_most(f"The example `{name}`, s", value, 300, "on two cores")
        for name, value in times.items()
    ]
    return cost() + calculix() + rows
