"""The FMI calls of a co-simulation's loop, on rows of arrays. FMPy's wrappers take longer than a native step."""

from collections.abc import Callable, Sequence
from ctypes import CFUNCTYPE, c_bool, c_double, c_int, c_size_t, c_void_p, cast, pointer
from functools import partial
from typing import Any

import numpy as np
from fmpy.fmi1 import FMICallException
from numpy.typing import NDArray

_FMI_WARNING = 1

RowCall = Callable[[int], None]


class _Calls:
    """On an instance that FMPy has loaded. A failure is raised as FMPy would."""

    def __init__(self, slave: Any) -> None:
        self._slave, self._component = slave, slave.component

    def _function(self, name: str, *arguments: Any) -> Any:
        return cast(getattr(self._slave.dll, name), CFUNCTYPE(c_int, c_void_p, *arguments))

    def _on_rows(
        self, name: str, references: Sequence[int], rows: NDArray[Any], *others: NDArray[Any], counts: bool = False
    ) -> RowCall:
        """With `counts`, the number of values is the last argument."""
        function = self._function(name, c_void_p, c_size_t, *[c_void_p] * len(others), c_void_p, *[c_size_t] * counts)
        # NumPy's data_as would leave a reference cycle behind for each stretch of a long run.
        arrays = (rows, np.array(references, np.uintc), *others)
        first, listed, *pointers = (array.ctypes.data for array in arrays)
        leading, stride = (
            (self._component, c_void_p(listed), c_size_t(len(references)), *map(c_void_p, pointers)),
            rows.strides[0],
        )
        trailing = [c_size_t(len(references))] * counts

        def call(row: int, _kept_alive: object = arrays) -> None:
            if (status := function(*leading, first + row * stride, *trailing)) > _FMI_WARNING:
                raise FMICallException(function=name, status=status)

        return call


class Fmi2Calls(_Calls):
    def __init__(self, slave: Any) -> None:
        super().__init__(slave)
        self._do_step = self._function("fmi2DoStep", c_double, c_double, c_int)

    def step(self, time: float, size: float) -> None:
        if (status := self._do_step(self._component, time, size, True)) > _FMI_WARNING:
            raise FMICallException(function="fmi2DoStep", status=status)

    def value_setter(self, references: Sequence[int], rows: NDArray[np.float64]) -> RowCall:
        return self._on_rows("fmi2SetReal", references, np.ascontiguousarray(rows))

    def ramp_setter(self, references: Sequence[int], slopes: NDArray[np.float64], ends: NDArray[np.float64]) -> RowCall:
        """For the next step. One version of the standard takes the inputs' slopes, and the other their ends."""
        orders = np.ones(len(references), np.intc)
        return self._on_rows("fmi2SetRealInputDerivatives", references, np.ascontiguousarray(slopes), orders)

    def getter(self, references: Sequence[int], rows: NDArray[Any]) -> RowCall:
        """`rows` must be contiguous, and of C's doubles or ints."""
        return self._on_rows("fmi2GetReal" if rows.dtype == np.float64 else "fmi2GetInteger", references, rows)


class Fmi3Calls(_Calls):
    def __init__(self, slave: Any) -> None:
        super().__init__(slave)
        self._do_step = self._function("fmi3DoStep", c_double, c_double, c_bool, *[c_void_p] * 4)
        self._update, self._answers = slave.update, [pointer(c_double()) for _ in range(4)]

    def step(self, time: float, size: float) -> None:
        status = self._do_step(self._component, time, size, True, *self._answers)
        self._update.set_ends = None
        if status > _FMI_WARNING:
            raise FMICallException(function="fmi3DoStep", status=status)

    def value_setter(self, references: Sequence[int], rows: NDArray[np.float64]) -> RowCall:
        return self._on_rows("fmi3SetFloat64", references, np.ascontiguousarray(rows), counts=True)

    def ramp_setter(self, references: Sequence[int], slopes: NDArray[np.float64], ends: NDArray[np.float64]) -> RowCall:
        set_ends = self.value_setter(references, ends)

        def prepare(row: int) -> None:
            self._update.set_ends = partial(set_ends, row)

        return prepare

    def getter(self, references: Sequence[int], rows: NDArray[Any]) -> RowCall:
        name = "fmi3GetFloat64" if rows.dtype == np.float64 else "fmi3GetInt32"
        return self._on_rows(name, references, rows, counts=True)


DirectCalls = Fmi2Calls | Fmi3Calls
