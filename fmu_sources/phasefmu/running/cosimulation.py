"""Co-simulating one FMU through a table of inputs."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from os import PathLike
from time import monotonic

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..files.values import Table, Value
from .direct_calls import DirectCalls, Fmi2Calls, Fmi3Calls
from .instance import Archive, Instance, SimulationError, unknown_name, unpacked

Array = NDArray[np.float64]

_LEAD = 1e-6
_SECONDS_HELD = 2.0
"""On the clock: rows are handed on after this long, so that a slow run's file grows too."""


@dataclass(frozen=True)
class Stretch:
    """A part of a run. It begins at the time at which the one before has ended."""

    times: Array
    inputs: Table
    """At least the rows that span these times."""
    reported: NDArray[np.bool_]
    """For each time, whether it gives a row."""


def sample(inputs: Table, name: str, times: Array, side: str = "right") -> Array:
    """An input between its rows. At a repeated time, `side` chooses the value before or after the step."""
    known, values = np.asarray(inputs["time"], float), np.asarray(inputs[name], float)
    after = np.searchsorted(known, times, "right" if side == "right" else "left")
    before, after = np.clip(after - 1, 0, len(known) - 1), np.clip(after, 0, len(known) - 1)
    span = known[after] - known[before]
    share = np.divide(times - known[before], span, out=np.zeros(len(times)), where=span > 0)
    return values[before] + share * (values[after] - values[before])


def even_times(start: float, stop: float, step: float) -> Array:
    return np.linspace(start, stop, max(int(np.ceil((stop - start) / step - 1e-9)), 1) + 1)


def run(
    fmu: str | PathLike[str] | Archive,
    times: ArrayLike,
    parameters: Mapping[str, Value] | None = None,
    inputs: Table | None = None,
    *,
    outputs: Sequence[str] | None = None,
    tolerance: float | None = None,
    hold: bool = False,
    on_step: Callable[[], object] | None = None,
) -> Table:
    """Step from each of `times` to the next, and return the outputs at all of them.

    Over a step, the inputs follow the line between its ends. With `hold`, or if the FMU cannot interpolate, they
    stay at the middle of that line.
    """
    times, inputs = np.asarray(times, float), inputs or {}
    whole, blocks = Stretch(times, inputs, np.ones(len(times), bool)), list[Table]()
    with unpacked(fmu) as archive:
        try:
            stream(
                archive,
                [whole],
                parameters or {},
                blocks.append,
                ramps=has_ramps(inputs, times),
                outputs=outputs,
                tolerance=tolerance,
                hold=hold,
                on_step=on_step,
            )
        except SimulationError as error:
            raise SimulationError(str(error), joined(blocks)) from None
    return joined(blocks)


def stream(
    archive: Archive,
    stretches: Iterable[Stretch],
    parameters: Mapping[str, Value],
    receive: Callable[[Table], object],
    *,
    ramps: bool,
    origin: float = 0.0,
    outputs: Sequence[str] | None = None,
    tolerance: float | None = None,
    hold: bool = False,
    on_step: Callable[[], object] | None = None,
) -> None:
    """`run`, a stretch at a time. `receive` gets the rows in blocks, of which some may be empty, also after a failure.

    `ramps` says whether any input changes during a step. The FMU's own time counts from `origin`.
    """
    stretches = iter(stretches)
    opening = next(stretches)
    names = [name for name in opening.inputs if name != "time"]
    for name in names:
        if name not in archive.names("input"):
            raise ValueError(unknown_name(name, archive.names("input"), f"input of {archive.description.modelName}"))
    start, second = opening.times[:1], opening.times[1]
    first = {name: float(sample(opening.inputs, name, start, "left")[0]) for name in names}
    # Until time has moved, a new input would move the steady start instead of being a step.
    jumps = any(sample(opening.inputs, name, start)[0] != value for name, value in first.items())
    lead = _LEAD * (second - start[0]) if jumps else 0.0
    time = start[0] - origin - lead
    interpolate = ramps and archive.follows_ramps and not hold
    recorder = _Recorder(archive, archive.names("output") if outputs is None else outputs)
    try:
        with (
            _Ramped(archive, {**parameters, **first}, time, tolerance, names if interpolate else []) as instance,
            instance.interruptible(),
        ):
            calls: DirectCalls = (Fmi3Calls if archive.is_fmi3 else Fmi2Calls)(instance.slave)
            stepper = _Stepper(calls, archive.references(names), names, interpolate, origin)
            recorder.reader(calls, start, opening.reported[:1])()
            if lead:
                calls.step(time, lead)
            for stretch in chain([opening], stretches):
                receive(recorder.taken())
                record = recorder.reader(calls, stretch.times[1:], stretch.reported[1:])
                due = monotonic() + _SECONDS_HELD
                for _ in stepper.through(stretch):
                    record()
                    if on_step:
                        on_step()
                    if monotonic() > due:
                        receive(recorder.taken())
                        due = monotonic() + _SECONDS_HELD
    finally:
        receive(recorder.taken())


def has_ramps(inputs: Table, times: Array) -> bool:
    names = inputs.keys() - {"time"}
    return any((sample(inputs, name, times[:-1]) != sample(inputs, name, times[1:], "left")).any() for name in names)


def joined(blocks: Sequence[Table]) -> Table:
    return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]} if blocks else {}


class _Ramped(Instance):
    def __init__(
        self, archive: Archive, values: Mapping[str, Value], time: float, tolerance: float | None, inputs: Sequence[str]
    ) -> None:
        """FMI 3.0 must be told beforehand which `inputs` will change during steps."""
        self._ramped = inputs
        super().__init__(archive, values, start_time=time, tolerance=tolerance)


class _Stepper:
    def __init__(
        self, calls: DirectCalls, references: Sequence[int], names: Sequence[str], interpolate: bool, origin: float
    ) -> None:
        self._calls, self._references, self._names = calls, references, names
        self._interpolate, self._origin, self._was_sloped = interpolate, origin, False

    def through(self, stretch: Stretch) -> Iterator[None]:
        """Take one step for each item. Inputs that stay as they are take no call."""
        times, calls = stretch.times, self._calls
        lines = [_lines(stretch.inputs, name, times) for name in self._names]
        starts, ends, slopes = np.reshape(lines, (-1, 3, len(times) - 1)).transpose(1, 2, 0)
        values, slopes = (starts, slopes) if self._interpolate else ((starts + ends) / 2, np.zeros_like(slopes))
        set_values = calls.value_setter(self._references, values)
        set_slopes = calls.ramp_setter(self._references, slopes, ends)
        is_sloped = np.count_nonzero(slopes, axis=1) > 0
        was_sloped, self._was_sloped = np.append(self._was_sloped, is_sloped[:-1]), is_sloped[-1]
        is_new = np.append(True, (values[1:] != values[:-1]).any(axis=1)) | was_sloped
        columns = (times[:-1] - self._origin, np.diff(times), is_new, is_sloped | was_sloped)
        for row, (time, size, has_values, has_slopes) in enumerate(zip(*(c.tolist() for c in columns), strict=True)):
            if has_values:
                set_values(row)
            if has_slopes:
                set_slopes(row)
            calls.step(time, size)
            yield


def _lines(inputs: Table, name: str, times: Array) -> tuple[Array, Array, Array]:
    """An input at the start and the end of each step, and its slope.

    All steps between two rows get the very same slope, so that a solver can tell that nothing has changed.
    """
    known, values = np.asarray(inputs["time"], float), np.asarray(inputs[name], float)
    starts, ends = sample(inputs, name, times[:-1], "right"), sample(inputs, name, times[1:], "left")
    slopes = (ends - starts) / np.maximum(np.diff(times), 1e-300)
    after = np.searchsorted(known, times[:-1], "right")
    is_between = (after == np.searchsorted(known, times[1:], "left")) & (after > 0) & (after < len(known))
    after = after[is_between]
    slopes[is_between] = (values[after] - values[after - 1]) / (known[after] - known[after - 1])
    return starts, ends, slopes


class _Recorder:
    """Reads outputs straight into arrays: a list for each row would cost more than the native FMU's step."""

    def __init__(self, archive: Archive, names: Sequence[str]) -> None:
        for name in names:
            if name not in archive.variables or archive.types[name] == "String":
                raise ValueError(
                    unknown_name(name, archive.names("output"), f"output of {archive.description.modelName}")
                )
        self._names, self._groups = names, []
        for is_real, kind in ((True, np.float64), (False, np.intc)):
            if group := [name for name in names if (archive.types[name] == "Real") == is_real]:
                self._groups.append((group, archive.references(group), kind))
        self._begin(np.empty(0), np.empty(0, bool))

    def _begin(self, times: Array, reported: NDArray[np.bool_]) -> None:
        self._times, self._reported, self._taken, self._count = times, reported, 0, 0
        self._rows = [np.zeros((len(times), len(group)), kind) for group, _, kind in self._groups]

    def reader(self, calls: DirectCalls, times: Array, reported: NDArray[np.bool_]) -> Callable[[], None]:
        """A function that reads the row of the next of `times`. Rows that have not been taken are dropped."""
        self._begin(times, reported)
        getters = [calls.getter(group[1], rows) for group, rows in zip(self._groups, self._rows, strict=True)]

        def record() -> None:
            for get in getters:
                get(self._count)
            self._count += 1

        return record

    def taken(self) -> Table:
        """The reported rows that were read since the last call."""
        new = self._taken + np.flatnonzero(self._reported[self._taken : self._count])
        self._taken = self._count
        columns: Table = {}
        for (group, _, _), rows in zip(self._groups, self._rows, strict=True):
            columns.update(zip(group, rows[new].T, strict=True))
        return {"time": self._times[new], **{name: columns[name] for name in self._names}}
