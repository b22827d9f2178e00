"""The FMI calls of a co-simulation's loop, on rows of arrays. FMPy's wrappers take longer than a native step."""

from collections.abc import Callable, Sequence
from ctypes import CFUNCTYPE, c_double, c_int, c_size_t, c_void_p, cast
from typing import Any

import numpy as np
from fmpy.fmi1 import FMICallException
from numpy.typing import NDArray

_FMI_WARNING = 1

RowCall = Callable[[int], None]


class DirectCalls:
    """On an instance that FMPy has loaded. A failure is raised as FMPy would."""

    def __init__(self, slave: Any) -> None:
        self._library, self._component = slave.dll, slave.component
        self._do_step = self._function("fmi2DoStep", c_double, c_double, c_int)

    def step(self, time: float, size: float) -> None:
        if (status := self._do_step(self._component, time, size, True)) > _FMI_WARNING:
            raise FMICallException(function="fmi2DoStep", status=status)

    def value_setter(self, references: Sequence[int], rows: NDArray[np.float64]) -> RowCall:
        return self._on_rows("fmi2SetReal", references, np.ascontiguousarray(rows))

    def slope_setter(self, references: Sequence[int], rows: NDArray[np.float64]) -> RowCall:
        orders = np.ones(len(references), np.intc)
        return self._on_rows("fmi2SetRealInputDerivatives", references, np.ascontiguousarray(rows), orders)

    def getter(self, references: Sequence[int], rows: NDArray[Any]) -> RowCall:
        """`rows` must be contiguous, and of C's doubles or ints."""
        return self._on_rows("fmi2GetReal" if rows.dtype == np.float64 else "fmi2GetInteger", references, rows)

    def _function(self, name: str, *arguments: Any) -> Any:
        return cast(getattr(self._library, name), CFUNCTYPE(c_int, c_void_p, *arguments))

    def _on_rows(self, name: str, references: Sequence[int], rows: NDArray[Any], *others: NDArray[Any]) -> RowCall:
        function = self._function(name, c_void_p, c_size_t, *[c_void_p] * len(others), c_void_p)
        # Each of these pointers keeps its array alive.
        first, listed, *pointers = (a.ctypes.data_as(c_void_p) for a in (rows, np.array(references, np.uintc), *others))
        leading, stride = (self._component, listed, c_size_t(len(references)), *pointers), rows.strides[0]

        def call(row: int) -> None:
            if (status := function(*leading, (first.value or 0) + row * stride)) > _FMI_WARNING:
                raise FMICallException(function=name, status=status)

        return call
