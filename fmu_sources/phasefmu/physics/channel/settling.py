"""How a channel moves while its steady start is sought.

The stream passes through unchanged, and lengths and pressures creep into place. They are so slow that the temperatures
keep up with them. That leaves nothing to oscillate, even where the real steady state is unstable.
"""

from collections.abc import Sequence
from itertools import pairwise

import casadi as ca

from ...modelling.equations import State
from ...modelling.smoothing import Expr
from .cell import Cell

_SLOWNESS = 100.0
"""How many times slower than the temperatures the lengths and the pressure move."""
_DROP_SLOWNESS = 10.0
"""Likewise the pressure drops. A quick one rings at the dew line, where condensate and friction raise each other."""
_SHORT_CELL = 0.02
"""A shorter cell changes no faster for its size than one of this fraction, or its wall could not keep up."""


class Settling:
    """Replaces rates while `is_on`. `inertia` is the mass of fluid that would be as slow to warm as the channel."""

    def __init__(self, is_on: Expr, m_flow: Expr, inertia: Expr) -> None:
        self._is_on = is_on
        thermal_time = 100 + inertia / (m_flow + inertia / 1e5)
        self._time = _SLOWNESS * thermal_time
        self.drop_lag = ca.if_else(is_on, _DROP_SLOWNESS * thermal_time, 0)

    def steer_pressure(self, log_p: State, wanted_over_actual: Expr) -> Expr:
        """Returns the rate of `log_p` during the search."""
        rate = ca.tanh(wanted_over_actual - 1) / self._time
        self._replace(log_p, rate)
        return rate

    def steer_masses(
        self,
        mass: State,
        log_ratios: Sequence[State],
        cells: Sequence[Cell],
        flows: Sequence[Expr],
        swellings: Sequence[Expr],
        spare_room: Expr,
        drain_time: Expr,
    ) -> None:
        """A cell's length follows the flows across its faces alone, so its mass makes up for its fluid's swelling."""
        usual_flow = flows[0] + mass.value / drain_time / 100
        growths = [
            (entering - leaving) / (usual_flow * self._time * (cell.fraction + _SHORT_CELL)) - swelling
            for cell, (entering, leaving), swelling in zip(cells, pairwise(flows), swellings, strict=True)
        ]
        refill = mass.value * spare_room / self._time
        self._replace(mass, refill + sum(cell.mass * growth for cell, growth in zip(cells, growths, strict=True)))
        for ratio, (before, after) in zip(log_ratios, pairwise(growths), strict=True):
            self._replace(ratio, before - after)

    def _replace(self, state: State, rate: Expr) -> None:
        state.rate = ca.if_else(self._is_on, rate, state.rate)
