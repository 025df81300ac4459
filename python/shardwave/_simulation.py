"""A case that is stepped by hand."""

import math
import tempfile
import threading
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from . import _core
from ._case import Case, Overrides, open_case, thread_count
from ._errors import InputError
from ._frames import Frame, make_frame
from ._tables import Arrays, columns_of


class Simulation:
    """A case set up at time 0. It takes the same steps as `run`, and writes no results."""

    case: dict[str, Any]
    """The case in SI, with the defaults filled in."""
    size: dict[str, Any]
    """The size of the case, as `shardwave check` prints it."""

    def __init__(
        self, case: Case, overrides: Overrides | None = None, *, threads: int | None = None
    ) -> None:
        with (
            tempfile.TemporaryDirectory(prefix="shardwave-") as scratch,
            open_case(case, overrides, Path(scratch)) as read,
        ):
            self._stepper = _core.Stepper(read, thread_count(threads))
        self.case = tomllib.loads(read.resolved())
        self.size = self._stepper.size()
        self._dimension: int = self.case["dimension"]
        self._lock = threading.RLock()

    @property
    def time(self) -> float:
        with self._lock:
            return self._stepper.time()

    @property
    def finished(self) -> bool:
        with self._lock:
            return self._stepper.finished()

    @property
    def measurements(self) -> dict[str, float]:
        """The present row of history.csv."""
        with self._lock:
            return self._stepper.rows()["history"]

    @property
    def gauges(self) -> dict[str, float]:
        """The present row of gauges.csv."""
        with self._lock:
            return self._stepper.rows()["gauges"]

    @property
    def panels(self) -> dict[str, float]:
        """The present row of panels.csv."""
        with self._lock:
            return self._stepper.rows()["panels"]

    @property
    def warnings(self) -> list[str]:
        with self._lock:
            return self._stepper.warnings()

    def step(self, count: int = 1) -> None:
        """Takes `count` steps, or as many as are left."""
        if count < 0:
            raise InputError(f"cannot take {count} steps")
        for _ in range(count):
            if not self._step_if_before(math.inf):
                break

    def advance(self, time: float = math.inf) -> None:
        """Steps until `time` is reached or passed, or until the end."""
        while self._step_if_before(time):
            pass

    def frame(self) -> Frame:
        """A copy of the present fields."""
        with self._lock:
            return make_frame(self.time, *self._stepper.frame(), self._dimension)

    def fragments(self) -> Arrays:
        """The columns of fragments.csv, as they would be now."""
        with self._lock:
            return columns_of(self._stepper.fragments())

    def sample_gas(self, at: Iterable[float]) -> dict[str, float]:
        """What a gauge at this point would read now."""
        with self._lock:
            return self._stepper.sample_gas([float(coordinate) for coordinate in at])

    def _step_if_before(self, time: float) -> bool:
        with self._lock:
            due = self.time < time and not self.finished
            if due:
                self._stepper.step()
            return due
