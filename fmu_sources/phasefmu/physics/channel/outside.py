"""What the channel needs of whatever lies outside its wall."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import casadi as ca

from ...modelling.smoothing import Expr
from .cell import Cell
from .profile import flowing, per_capacity_rate

_KELVIN_PER_PHASE_CHANGE = 10
STEFAN_BOLTZMANN = 5.670374419e-8


@dataclass(frozen=True)
class Exchange:
    """The outside of one cell's wall."""

    heat: Expr
    """Into the wall."""
    conductance: Expr
    decay: Expr
    end_surplus: Expr
    """The heat that the cell would gain in addition if the flux at its end held everywhere."""
    rise: Expr = 0
    """How much warmer the outside is at the cell's end than on average."""


class Outside(ABC):
    """Sets `heat_in`, all that enters the exchanger from outside, and `energy`, all that it stores."""

    heat_in: Expr
    energy: Expr = 0

    def divide(self, cells: Sequence[Cell]) -> None:  # noqa: B027
        """Create any states that go with the cells."""

    @abstractmethod
    def conductance(self, cell: Cell) -> Expr:
        """How much less heat a cell's wall gains for each kelvin that it is warmer."""

    @abstractmethod
    def heat_estimate(self, cell: Cell) -> Expr:
        """The heat into a cell's wall, as far as it is known without the inner coefficient that depends on it."""

    @abstractmethod
    def exchange(self, cells: Sequence[Cell], inner_conductances: Sequence[Expr]) -> list[Exchange]: ...

    def decay(self, cell: Cell, overall: Expr) -> Expr:
        """See `profile`."""
        return fluid_ntu(cell, overall)[0]

    def follow(self, boundary_speeds: Sequence[Expr]) -> None:  # noqa: B027
        """Set the rates of any states, given each face's speed in lengths per second."""


def in_series(a: Expr, b: Expr) -> Expr:
    return a * b / (a + b)


def fluid_ntu(cell: Cell, conductance: Expr) -> tuple[Expr, Expr]:
    """UA / C of the working fluid, and whether it flows."""
    dT_dh, m_flow = cell.contents.dT_dh, ca.fmax(cell.m_flow, 0)
    # A boiling fluid has no capacity rate to tell that it is still, so some kelvin over its latent heat stand in.
    scale = conductance * (dT_dh + _KELVIN_PER_PHASE_CHANGE / cell.isobar.latent_heat)
    return conductance * dT_dh * per_capacity_rate(scale, m_flow), flowing(scale, m_flow)


class Radiated(Outside):
    """A surface that absorbs a given heat evenly and radiates to its surroundings."""

    def __init__(self, absorbed: Expr, emitting_area: Expr, T_ambient: Expr) -> None:
        self._absorbed, self._T_ambient = absorbed, T_ambient
        self._radiance = STEFAN_BOLTZMANN * emitting_area

    def _net(self, cell: Cell, T_wall: Expr) -> Expr:
        return cell.fraction * (self._absorbed - self._radiance * (T_wall * ca.fabs(T_wall) ** 3 - self._T_ambient**4))

    def conductance(self, cell: Cell) -> Expr:
        return cell.fraction * (4 * self._radiance * ca.fabs(cell.T_wall.value) ** 3 + 1e-12)

    def heat_estimate(self, cell: Cell) -> Expr:
        return self._net(cell, cell.T_wall.value)

    def exchange(self, cells: Sequence[Cell], inner_conductances: Sequence[Expr]) -> list[Exchange]:
        exchanges = []
        for cell, inner in zip(cells, inner_conductances, strict=True):
            T_wall, outer = cell.T_wall.value, self.conductance(cell)
            overall = in_series(inner, outer)
            decay = self.decay(cell, overall)
            rise = cell.T_end - cell.T_mean(decay)
            offset = rise * inner / (inner + outer) / 3**0.5
            heat = (self._net(cell, T_wall - offset) + self._net(cell, T_wall + offset)) / 2
            exchanges.append(Exchange(heat, outer, decay, end_surplus=-overall * rise))
        self.heat_in = sum(exchange.heat for exchange in exchanges)
        return exchanges
