"""A results folder, read back."""

import json
import os
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from . import _core
from ._errors import InputError, OutputError
from ._frames import Frame, StoredFrames
from ._tables import Arrays, read_table


@dataclass(frozen=True, eq=False)
class Result:
    """Keys and columns are those of the files. A table that the run lacks is an empty dict."""

    folder: Path
    summary: dict[str, Any] = field(repr=False)
    case: dict[str, Any] = field(repr=False)
    """The case as it ran: in SI, with the defaults filled in."""
    history: Arrays = field(repr=False)
    gauges: Arrays = field(repr=False)
    fragments: Arrays = field(repr=False)
    lines: dict[str, Arrays] = field(repr=False)
    frames: Sequence[Frame] = field(repr=False)
    """Each is read from the folder when it is asked for."""
    panels: Arrays = field(repr=False, default_factory=dict)


def load(folder: str | os.PathLike[str]) -> Result:
    """Reads the results of a run, whether it has completed or not.

    The summary of an earlier release is given in the present form.
    """
    root = Path(folder).absolute()
    path = root / "summary.json"
    if not path.is_file():
        raise InputError(f"{folder}: holds no results (there is no summary.json)")
    try:
        summary = json.loads(_core.summary(root))
    except OutputError as error:
        raise InputError(str(error)) from None
    try:
        dimension = summary["dimension"]
        path = root / "case.toml"
        case = tomllib.loads(path.read_text("utf-8"))
        tables = {}
        named = (root / f"{name}.csv" for name in ("history", "gauges", "panels", "fragments"))
        for path in [*named, *sorted(root.glob("line_*.csv"))]:
            if not path.stem.startswith("line_") or unquote(path.stem[5:]) in summary["lines"]:
                tables[unquote(path.stem)] = read_table(path)
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from error
    return Result(
        folder=root,
        summary=summary,
        case=case,
        history=tables.pop("history"),
        gauges=tables.pop("gauges"),
        fragments=tables.pop("fragments"),
        panels=tables.pop("panels"),
        lines={name.removeprefix("line_"): table for name, table in tables.items()},
        frames=StoredFrames(root, dimension),
    )
