"""Tables as dicts of columns."""

import csv
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Arrays: TypeAlias = dict[str, NDArray[Any]]

_TYPES: dict[str, type] = {"body": str, "id": np.int64, "nodes": np.int64, "broken_bonds": np.int64}


def read_table(path: Path) -> Arrays:
    """Reads a CSV file, without an unfinished last row. A missing file gives an empty dict."""
    if not path.exists():
        return {}
    lines = path.read_text("utf-8").split("\n")[:-1]
    if not lines:
        return {}
    names = next(csv.reader(lines))
    kinds = [_TYPES.get(name, np.float64) for name in names]
    layout = np.dtype([("", object if kind is str else kind) for kind in kinds])
    rows = np.empty(0, layout)
    if len(lines) > 1:
        rows = np.loadtxt(lines[1:], layout, comments=None, delimiter=",", quotechar='"', ndmin=1)
    return {name: rows[f"f{k}"].astype(kinds[k]) for k, name in enumerate(names)}


def columns_of(rows: list[dict[str, Any]]) -> Arrays:
    return {name: np.array([row[name] for row in rows]) for name in (rows[0] if rows else ())}
