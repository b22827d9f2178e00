"""The times at which a run stops: to report a row, or to follow its inputs."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from ..files.declaration import Declared
from ..files.values import Table, Value
from .archive import Archive
from .cosimulation import Array, Stretch, has_ramps, joined, sample, stream
from .instance import SimulationError
from .repeating import rows_from

MAX_ROWS = 5_000_000
MAX_REPEATED_ROWS = 100_000_000
"""Of inputs that repeat, and of their run's result where that is not held in memory."""
_STRETCH = 2048
"""The rows of the result, and those of the inputs, that are laid out at once."""
_DEFAULT_ROWS = 500
_HELD_SHARE = 0.01
"""An FMU that holds its inputs sees them change by this share of their range in one step..."""
_HELD_STEPS = 20
"""...unless that takes more steps than this between two rows, as noise would."""
_LATE_START = 1e8
"""Seconds since 1970 leave too few digits for a solver's short steps."""


@dataclass(frozen=True)
class Schedule:
    """It is laid out a stretch at a time, so its memory does not grow with the run's length."""

    inputs: Table
    start: float
    stop: float
    step: float | None = None
    """Between rows. Without one, they are at the input's rows and often enough between them."""
    repeats: bool = False
    """The inputs are then one whole period."""
    rows: Array | None = None
    """The times to report, if they are given one by one."""

    @classmethod
    def at(cls, inputs: Table, rows: Array) -> "Schedule":
        return cls(inputs, rows[0], rows[-1], rows=rows)

    @classmethod
    def until(
        cls,
        archive: Archive,
        inputs: Table,
        stop: Value | None,
        step: Value | None,
        *,
        repeats: bool,
        kept: bool = True,
    ) -> "Schedule":
        """`kept` says that the rows will be held in memory."""
        experiment = archive.description.defaultExperiment
        start, stop = span(inputs, stop, float(getattr(experiment, "stopTime", None) or 1.0))
        step = None if step is None else duration("step", step)
        most = MAX_REPEATED_ROWS if repeats and not kept else MAX_ROWS
        if step and (stop - start) / step > most:
            raise ValueError(f"a step of {step:g} s until {stop:g} s gives more than the limit of {most:,} rows")
        if repeats:
            period, most = inputs["time"][-1] - start, MAX_REPEATED_ROWS if step else most
            if (stop - start) / period * (len(inputs["time"]) - 1) > most:
                raise ValueError(
                    f"a repeat of {period:g} s until {stop:g} s gives more than the limit of {most:,} rows"
                )
        return cls(inputs, start, stop, step, repeats)

    def run(self, archive: Archive, values: Mapping[str, Value], **options: Any) -> Table:
        """The reported rows. `options` are those of `cosimulation.run`."""
        blocks: list[Table] = []
        try:
            self.stream(archive, values, blocks.append, **options)
        except SimulationError as error:
            raise SimulationError(str(error), joined(blocks)) from None
        return joined(blocks)

    def stream(
        self, archive: Archive, values: Mapping[str, Value], receive: Callable[[Table], object], **options: Any
    ) -> None:
        """Hand the reported rows on as they are computed."""
        origin = self.start if abs(self.start) > _LATE_START else 0.0
        ramps = has_ramps(self.inputs, np.unique(self.inputs.get("time", [])))
        stream(archive, self.stretches(archive), values, receive, ramps=ramps, origin=origin, **options)

    def stretches(self, archive: Archive) -> Iterator[Stretch]:
        """Each has the times to report, and all that the inputs need."""
        holds = archive.description.coSimulation is not None and not archive.follows_ramps
        ranges = {name: np.ptp(column) for name, column in self.inputs.items() if holds and name != "time"}
        for begin, end, rows, inputs in self._windows():
            known = inputs["time"]
            steps = np.union1d(np.append(rows, [begin, end]), known[(known > begin) & (known < end)])
            if ranges:
                steps = _divided(steps, _held_counts(inputs, ranges, steps))
            yield Stretch(steps, inputs, np.isin(steps, rows))

    def inputs_until(self, stop: float) -> Iterator[Table]:
        """In blocks, with their repeats."""
        for first in count(0, _STRETCH):
            block = rows_from(self.inputs, first, _STRETCH, self.repeats)
            if len(times := block.get("time", ())):
                yield {name: column[: np.searchsorted(times, stop) + 1] for name, column in block.items()}
            if len(times) < _STRETCH or times[-1] >= stop:
                return

    def _windows(self) -> Iterator[tuple[float, float, Array, Table]]:
        """A first and a last time, the times to report from the one to the other, and the inputs that span them."""
        table = self.inputs or {"time": np.array([self.start])}
        if self.rows is not None:
            yield self.start, self.stop, self.rows, table
            return
        begin, first_input, first_row = self.start, 0, 0
        while begin < self.stop:
            inputs, end = self._inputs_after(table, first_input, begin)
            known = inputs["time"]
            if self.step is None:
                rows = np.union1d(known[(known > begin) & (known < end)], [begin, end])
                rows = _divided(rows, np.ceil(np.diff(rows) / (self.stop - self.start) * _DEFAULT_ROWS - 1e-6))
            else:
                rows = self._every(self.step, first_row, known)
                end = min(end, rows[-1])
                rows = rows[rows <= end]
                first_row += len(rows)
            if end > begin:
                yield begin, end, rows, inputs
            begin, first_input = end, first_input + max(int(np.searchsorted(known, end)) - 1, 0)

    def _inputs_after(self, table: Table, first: int, begin: float) -> tuple[Table, float]:
        """Some rows from the `first`, and the time after `begin` until which they serve."""
        size = _STRETCH
        while len((inputs := rows_from(table, first, size, self.repeats))["time"]) == size:
            if inputs["time"][-1] > begin:
                return inputs, min(inputs["time"][-1], self.stop)
            size *= 2
        return inputs, self.stop

    def _every(self, step: float, first: int, known: Array) -> Array:
        total = max(math.ceil((self.stop - self.start) / step - 1e-6), 1)
        rows = self.start + step * np.arange(first, min(first + _STRETCH, total))
        # 3 * 0.1 must be the input's 0.3, or the row would fall on the other side of a step there.
        near = known[np.minimum(np.searchsorted(known, rows - 1e-6 * step), len(known) - 1)]
        rows = np.where(np.abs(near - rows) <= 1e-6 * step, near, rows)
        return np.append(rows, self.stop) if first + _STRETCH >= total else rows


def check_tolerance(tolerance: float | None) -> None:
    if tolerance is not None and not 0 < tolerance < 1:
        raise ValueError(f"tolerance is {tolerance:g}, but must be above 0 and below 1")


def span(inputs: Table, stop: Value | None, default_length: float) -> tuple[float, float]:
    """A run's first and last time."""
    known = inputs.get("time", [0.0])
    start, last = float(np.min(known)), float(np.max(known))
    if stop is None:
        stop = last if last > start else start + default_length
    stop = _seconds("stop", stop)
    if stop <= start:
        raise ValueError(f"stop is {stop:g} s, but must be after the start at {start:g} s")
    return start, stop


def duration(name: str, value: Value) -> float:
    if (seconds := _seconds(name, value)) <= 0:
        raise ValueError(f"{name} is {seconds:g} s, but must be above 0")
    return seconds


def _seconds(name: str, value: Value) -> float:
    return float(Declared(name, "parameter", unit="s").convert(value))


def _held_counts(inputs: Table, ranges: Mapping[str, float], times: Array) -> Array:
    shares = np.zeros(len(times) - 1)
    for name, size in ranges.items():
        if size:
            change = sample(inputs, name, times[1:], "left") - sample(inputs, name, times[:-1], "right")
            shares = np.maximum(shares, np.abs(change) / size)
    return np.minimum(np.ceil(shares / _HELD_SHARE - 1e-6), _HELD_STEPS)


def _divided(times: Array, counts: Array) -> Array:
    """Each interval cut into its count of equal parts."""
    ends = np.concatenate([[0], np.cumsum(np.maximum(counts, 1))])
    return np.unique(np.interp(np.arange(ends[-1] + 1), ends, times))
