"""Hands a case, given as a path or a dict with overrides, to the compiled core."""

import contextlib
import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._errors import InputError
from ._points import PointFiles, Points

Case: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]
"""The path of a case file, or its tables as a dict."""

Overrides: TypeAlias = Mapping[str, Any]
"""Values by dotted key, such as {"body.0.spacing": "1 mm"}."""

_EXAMPLES = Path(__file__).parent / "examples"
_DICT_NAME = "<dict>"
_DEEPEST = 32


def examples() -> list[str]:
    """The names of the built-in examples."""
    return sorted(path.stem for path in _EXAMPLES.glob("*.toml"))


def example(name: str) -> dict[str, Any]:
    """A built-in example, as a new dict to edit and run."""
    if name not in examples():
        raise InputError(f'no example is named "{name}". There are: {", ".join(examples())}')
    return tomllib.loads((_EXAMPLES / f"{name}.toml").read_text("utf-8"))


def _toml_text(text: str, key: str) -> str:
    if re.search("[\ud800-\udfff]", text):
        raise InputError(f"{key}: {text!a} is not valid Unicode")
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _toml_pairs(table: Mapping[Any, Any], path: list[str], files: PointFiles) -> list[str]:
    return [
        f"{_toml_text(str(name), 'a key')} = {_toml_value(value, [*path, str(name)], files)}"
        for name, value in table.items()
        if value is not None
    ]


def _toml_value(value: object, path: list[str], files: PointFiles) -> str:
    """Writes a value as TOML on one line, as --set takes it. No TOML library writes that form."""
    key = ".".join(path)
    if len(path) > _DEEPEST:
        raise InputError(f"{path[0]}: nested more deeply than the limit of {_DEEPEST} levels")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    match value:
        case bool():
            return str(value).lower()
        case int() | float():
            return str(value)
        case str() | os.PathLike():
            return _toml_text(os.fsdecode(value), key)
        case Points():
            return _toml_value(files.mesh_table(value), path, files)
        case Mapping():
            return "{" + ", ".join(_toml_pairs(value, path, files)) + "}"
        case list() | tuple():
            items = (_toml_value(item, [*path, str(k)], files) for k, item in enumerate(value))
            return "[" + ", ".join(items) + "]"
    raise InputError(f"{key}: a case cannot hold a value of the type {type(value).__name__}")


def settings_of(lists: Mapping[str, Sequence[Any]], folder: Path) -> list[str]:
    """Returns a setting of the form KEY=A,B,C for each key."""
    files = PointFiles(folder)
    for key, values in lists.items():
        if isinstance(values, str):
            raise InputError(f"{key}: expected a list of values")
    return [
        f"{key}=" + ",".join(_toml_value(value, [key], files) for value in values)
        for key, values in lists.items()
    ]


@contextlib.contextmanager
def open_case(case: Case, overrides: Overrides | None, folder: Path) -> Iterator[_core.CaseFile]:
    """Bodies from arrays are written into `folder`, and removed again after an InputError."""
    if not isinstance(overrides, Mapping | None):
        raise TypeError('overrides must be a dict, such as {"time.end": "1 ms"}')
    files = PointFiles(folder)
    try:
        settings = [
            f"{key}={_toml_value(value, [key], files)}" for key, value in (overrides or {}).items()
        ]
        if isinstance(case, Mapping):
            text = "\n".join(_toml_pairs(case, [], files))
            yield _core.read_case(Path(_DICT_NAME), text, settings)
        else:
            yield _core.read_case(Path(case), None, settings)
    except InputError as error:
        files.take_back()
        # A dict has no lines; the key says where.
        raise InputError(re.sub(rf"{_DICT_NAME}(:\d+)?: ", "", str(error))) from None


def thread_count(threads: int | None) -> int:
    """Returns the number of threads as the core takes it, with 0 for the default."""
    if threads is not None and threads < 1:
        raise InputError(f"threads: {threads} is not positive")
    return threads or 0
