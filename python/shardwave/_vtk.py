"""Reads the VTK files that Shardwave writes. VTK itself would be a dependency of 100 MB."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from ._errors import InputError
from ._tables import Arrays

_DATA_MARK = b'<AppendedData encoding="raw">\n_'


@contextlib.contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, KeyError, TypeError, ElementTree.ParseError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from error


def read_series(path: Path) -> dict[float, Path]:
    """Returns the file of each time in a series; none if there is no such series."""
    if not path.exists():
        return {}
    with _reading(path):
        entries = (entry.attrib for entry in ElementTree.parse(path).iter("DataSet"))
        return {float(entry["timestep"]): path.parent / entry["file"] for entry in entries}


def read_arrays(path: Path) -> Arrays:
    """The coordinates, and the data of points and cells."""
    with _reading(path):
        data = path.read_bytes()
        mark = data.index(_DATA_MARK)
        root = ElementTree.fromstring(data[:mark] + b"</VTKFile>")
        order = "<" if root.attrib["byte_order"] == "LittleEndian" else ">"
        arrays = {}
        thin = root.find(".//PointData/DataArray[@Name='thickness']") is not None
        for group in ("Coordinates", "Points", "PointData", "CellData", *["Cells"] * thin):
            for entry in root.iterfind(f".//{group}/DataArray"):
                kind = np.dtype(entry.attrib["type"].lower())
                start = mark + len(_DATA_MARK) + int(entry.attrib["offset"])
                count = int(np.frombuffer(data, order + "u8", 1, start)[0]) // kind.itemsize
                values = np.frombuffer(data, order + kind.char, count, start + 8)
                width = int(entry.attrib["NumberOfComponents"])
                shape = (-1, width) if width > 1 else (-1,)
                arrays[entry.attrib["Name"]] = values.astype(kind).reshape(shape)
        if thin:
            del arrays["types"]
            ends = arrays.pop("offsets")
            starts = np.concatenate([[0], ends[:-1]])
            corners = np.minimum(starts[:, None] + np.arange(4), ends[:, None] - 1)
            arrays["elements"] = arrays.pop("connectivity")[corners[ends - starts > 1]]
        return arrays
