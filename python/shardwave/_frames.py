"""The fields at one time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import overload

from . import _vtk
from ._tables import Arrays


@dataclass(frozen=True, eq=False)
class Frame:
    """`gas` or `solid` is empty if the case has none. Vectors have `dimension` components."""

    time: float
    gas: Arrays = field(repr=False)
    """The coordinates `x`, `y` (and `z`) of the element corners, and fields indexed [i, j(, k)]."""
    solid: Arrays = field(repr=False)
    """`position` and the fields, with a row for each node. With shells or beams, `elements` has
    a row of four nodes for each, of which the last is repeated."""
    surface: Arrays = field(repr=False, default_factory=dict)
    """The surface of a stored frame: a row for each facet, with its corners in `position`."""


def make_frame(time: float, gas: Arrays, solid: Arrays, dimension: int) -> Frame:
    """Makes a frame from arrays in VTK's layout: flat, x fastest, and always three-dimensional."""
    for arrays in (gas, solid):
        for name in arrays.keys() & {"position", "displacement", "velocity"}:
            arrays[name] = arrays[name][:, :dimension]
    if gas:
        axes = {name: gas.pop(name) for name in "xyz"}
        if dimension == 2:
            del axes["z"]
        shape = [len(axis) for axis in reversed(axes.values())]
        gas = axes | {
            name: values.reshape(*shape, *values.shape[1:]).swapaxes(0, dimension - 1)
            for name, values in gas.items()
        }
    return Frame(time, gas, solid)


class StoredFrames(Sequence[Frame]):
    """The frames that gas.pvd and solid.pvd list."""

    def __init__(self, folder: Path, dimension: int) -> None:
        self._dimension = dimension
        self._series = [_vtk.read_series(folder / name) for name in ("gas.pvd", "solid.pvd")]
        self._surfaces = _vtk.read_series(folder / "surface.pvd")
        # While a run goes on, one series may be a frame ahead.
        self._times = min((list(files) for files in self._series if files), key=len, default=[])

    def __len__(self) -> int:
        return len(self._times)

    @overload
    def __getitem__(self, index: int) -> Frame: ...
    @overload
    def __getitem__(self, index: slice) -> list[Frame]: ...
    def __getitem__(self, index: int | slice) -> Frame | list[Frame]:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        time = self._times[index]
        gas, solid = (_vtk.read_arrays(files[time]) if files else {} for files in self._series)
        frame = make_frame(time, gas, solid, self._dimension)
        if time not in self._surfaces:
            return frame
        surface = _vtk.read_arrays(self._surfaces[time])
        corners = surface["position"].reshape(-1, 2 * self._dimension - 2, 3)
        return replace(frame, surface=surface | {"position": corners[..., : self._dimension]})
