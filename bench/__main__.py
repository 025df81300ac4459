"""Runs benchmarks and prints their ratios. Leave the machine otherwise idle."""

import argparse
from collections.abc import Callable

from bench import (
    baseline,
    concrete,
    finite_volumes,
    limits,
    own,
    peers,
    ranks,
    scaling,
    shells,
    threads,
)
from bench.timing import FOLDER, Rows
from validation.tables import print_table

BENCHMARKS: dict[str, Callable[[], Rows]] = {
    "baseline": baseline.baseline,
    "bonds": baseline.all_bonds,
    "solid": peers.solid,
    "shells": shells.shells,
    "concrete": concrete.concrete,
    "gas": peers.gas,
    "volumes": finite_volumes.speed,
    "growth": finite_volumes.growth,
    "refinement": finite_volumes.refinement,
    "street": finite_volumes.street,
    "accuracy": peers.accuracy,
    "vectors": own.vectors,
    "coupled": own.coupled,
    "surfaces": own.surfaces,
    "fracture": own.fracture,
    "still": own.still,
    "scaling": scaling.scaling,
    "million": scaling.million,
    "cladding": threads.cladding,
    "busy": threads.busy,
    "ranks": ranks.ranks,
    "limits": limits.limits,
    "contact": limits.contact,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="BENCHMARK", help=f"{', '.join(BENCHMARKS)} (all)"
    )
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := [name for name in names if name not in BENCHMARKS]:
        parser.error(
            f"there is no benchmark called {unknown[0]}; there are {', '.join(BENCHMARKS)}"
        )
    FOLDER.mkdir(parents=True, exist_ok=True)
    rows = (row for name in names for row in BENCHMARKS[name]())
    print_table("Benchmarks", ["Measure", "Value", "Target", "", "From"], rows)


main()
