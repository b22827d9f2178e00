"""Co-simulating one FMU through a table of inputs."""

from collections.abc import Callable, Mapping, Sequence
from ctypes import c_double, c_int, c_uint
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..files.values import Table, Value
from .instance import Archive, Instance, SimulationError, unknown_name, unpacked

Array = NDArray[np.float64]

_LEAD = 1e-6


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
    names = [name for name in inputs if name != "time"]
    starts = np.array([sample(inputs, name, times[:-1], "right") for name in names]).reshape(-1, len(times) - 1).T
    ends = np.array([sample(inputs, name, times[1:], "left") for name in names]).reshape(-1, len(times) - 1).T
    first = {name: float(sample(inputs, name, times[:1], "left")[0]) for name in names}
    # Until time has moved, a new input would move the steady start instead of being a step.
    lead = _LEAD * (times[1] - times[0]) if names and starts[0].tolist() != list(first.values()) else 0.0

    with unpacked(fmu) as archive:
        for name in names:
            if name not in archive.names("input"):
                raise ValueError(
                    unknown_name(name, archive.names("input"), f"input of {archive.description.modelName}")
                )
        interpolate = bool(names) and archive.description.coSimulation.canInterpolateInputs and not hold
        values = _rows(starts if interpolate else (starts + ends) / 2)
        slopes = _rows((ends - starts) / np.maximum(np.diff(times), 1e-300)[:, None])
        recorder = _Recorder(archive, archive.names("output") if outputs is None else outputs, times)
        references, orders = _references(archive, names), (c_int * len(names))(*[1] * len(names))
        try:
            with Instance(
                archive, {**(parameters or {}), **first}, start_time=times[0] - lead, tolerance=tolerance
            ) as instance:
                slave, component = instance.slave, instance.slave.component
                with instance.explained():
                    recorder.record(slave)
                    if lead:
                        slave.doStep(times[0] - lead, lead)
                    for i, (time, size) in enumerate(zip(times.tolist(), np.diff(times).tolist(), strict=False)):
                        slave.fmi2SetReal(component, references, len(names), values[i])
                        if interpolate:
                            slave.fmi2SetRealInputDerivatives(component, references, len(names), orders, slopes[i])
                        slave.doStep(time, size)
                        recorder.record(slave)
                        if on_step:
                            on_step()
        except SimulationError as error:
            raise SimulationError(str(error), recorder.table()) from None
    return recorder.table()


def _references(archive: Archive, names: Sequence[str]) -> Any:
    return (c_uint * len(names))(*archive.references(names))


def _rows(array: Array) -> Any:
    return (c_double * array.shape[1] * array.shape[0]).from_buffer_copy(array.tobytes())


class _Recorder:
    """Reads outputs straight into arrays: a list for each row would cost more than the native FMU's step."""

    def __init__(self, archive: Archive, names: Sequence[str], times: Array) -> None:
        for name in names:
            if name not in archive.variables or archive.variables[name].type == "String":
                raise ValueError(
                    unknown_name(name, archive.names("output"), f"output of {archive.description.modelName}")
                )
        self._names, self._times, self._count = names, times, 0
        self._groups = []
        for real, getter, kind in ((True, "fmi2GetReal", c_double), (False, "fmi2GetInteger", c_int)):
            group = [name for name in names if (archive.variables[name].type == "Real") == real]
            if group:
                rows = (kind * len(group) * len(times))()
                self._groups.append((group, getter, _references(archive, group), rows))

    def record(self, slave: Any) -> None:
        for group, getter, references, rows in self._groups:
            getattr(slave, getter)(slave.component, references, len(group), rows[self._count])
        self._count += 1

    def table(self) -> Table:
        columns: Table = {}
        for group, _, _, rows in self._groups:
            columns.update(zip(group, np.ctypeslib.as_array(rows)[: self._count].T.copy(), strict=True))
        return {"time": self._times[: self._count], **{name: columns[name] for name in self._names}}
