"""A fluid's isobars as chains of nodes, between which all is linear. They are read without NumPy's cost for a call."""

from functools import cache
from math import exp, log
from typing import NamedTuple

import numpy as np

from validation.resolved.blends import is_blend
from validation.resolved.channel import Channel
from validation.resolved.critical import critical_table
from validation.resolved.fluid import Array, fluid_table

_SPACING = 0.01  # in log(p); any wider, and the error between two isobars outweighs a liquid's compressibility
_SURE, _NEAR_CRITICAL, _HIGHEST = 0.8, 0.95, 2.3  # of the critical pressure
_LIQUID = np.linspace(1, 0, 600)  # shares of the way from saturation to the table's end
_WET = np.union1d(np.geomspace(1e-7, 1, 150), np.linspace(0.02, 1, 50))  # the void rises within a small quality
_VAPOUR = np.linspace(1e-6, 1, 100)
ZONE_OF_NODE = [0] * (1 + len(_LIQUID)) + [1] * len(_WET) + [2] * (len(_VAPOUR) + 1)
LAST_NODE = len(ZONE_OF_NODE) - 1


class Isobar(NamedTuple):
    h: "memoryview[float]"
    T: "memoryview[float]"
    rho: "memoryview[float]"
    rho_u: "memoryview[float]"
    v: "memoryview[float]"


@cache
def _highest_two_phase(name: str) -> float:
    """A mixture's flash may fail sooner than a pure fluid's table ends."""
    table = fluid_table(name)
    for reduced in np.arange(_SURE, _NEAR_CRITICAL + 0.01, 0.002) if is_blend(name) else []:
        try:
            table.at(reduced * table.p_crit)
        except ArithmeticError:
            return float((reduced - 0.002) * table.p_crit * exp(-_SPACING))
    return _NEAR_CRITICAL * table.p_crit


class Nodes:
    """A node's number means the same quality, or share of a phase's range, at every pressure."""

    def __init__(self, channel: Channel, passes_critical: bool = False) -> None:
        self._channel, fluid = channel, channel.fluid
        # The table needs isobars on both sides of a pressure.
        self.p_lowest = max(1.11 * fluid.p_triple, 2e-6 * fluid.p_crit)
        self.p_two_phase = _highest_two_phase(fluid.name)
        """Above this, the correlations keep the properties that they have there."""
        self.p_highest = _HIGHEST * fluid.p_crit if passes_critical else self.p_two_phase
        self._isobar = cache(self._make_isobar)

    def around(self, p: float) -> tuple[Isobar, Isobar, float]:
        """The isobars below and above `p`, and its share of the way between them."""
        if not self.p_lowest <= p <= self.p_highest:
            p = min(max(p, self.p_lowest), self.p_highest)
        position = log(p / self.p_lowest) / _SPACING
        row = int(position)
        return self._isobar(row), self._isobar(row + 1), position - row

    def state(self, p: float, h: float) -> tuple[float, ...]:
        """The node's number, and then what an `Isobar` holds."""
        low, high, share = self.around(p)
        isobar: Array = (1 - share) * np.array(low) + share * np.array(high)
        return tuple(float(np.interp(h, isobar[0], values)) for values in (np.arange(LAST_NODE + 1), *isobar))

    def _make_isobar(self, row: int) -> Isobar:
        p = self.p_lowest * exp(row * _SPACING)
        table = self._channel.fluid
        is_beyond = p > self.p_two_phase and self.p_highest > table.p_crit
        at = (critical_table(table.name) if is_beyond else table).at(p)
        cold, hot = at.h_ends[0] - at.liquid.h, at.h_ends[1] - at.vapour.h
        # A node far beyond each end of the table gives any trial a root.
        h = np.concatenate(
            (
                at.liquid.h + np.append(cold - at.h_fg, _LIQUID * cold),
                at.liquid.h + _WET * at.h_fg,
                at.vapour.h + np.append(_VAPOUR, 10) * hot,
            )
        )
        fluid = self._channel.mixture(at, h)
        fluid.rho[0], fluid.v[0], fluid.rho_u[0] = fluid.rho[1], fluid.v[1], fluid.rho[1] * h[0] - p
        return Isobar._make(values.data for values in (h, fluid.T, fluid.rho, fluid.rho_u, fluid.v))
