"""A liquid stream in counterflow outside the wall, divided where the cells are."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import casadi as ca

from ...modelling.smoothing import Expr, blend
from ..fluids import Brine
from .cell import Cell, Exchange
from .cell_profile import CellProfile
from .outside import Budget, Outside, fluid_ntu
from .profile import end_flux_ratio, end_share, flowing, in_series, per_capacity_rate

Conductance = Callable[[Expr], Expr]
"""Between the whole wall and the stream, given the temperature at which to take its properties."""


@dataclass(frozen=True)
class Approach:
    """One cell, as the secondary stream meets it."""

    profile: CellProfile
    T_entering: Expr
    capacity_rate: Expr

    @property
    def gradient(self) -> Expr:
        """The stream's gradient where it leaves, over its distance there from its mean."""
        return end_flux_ratio(-self.profile.decay) / end_share(-self.profile.decay)

    @property
    def T_fluid_facing(self) -> Expr:
        """The working fluid's temperature where the stream leaves."""
        profile, cell = self.profile, self.profile.cell
        return blend(fluid_ntu(cell, profile.overall)[1], profile.T_mean, cell.contents.T_entering(cell.h_entering))


@dataclass(frozen=True)
class Leg:
    """The secondary stream beside one cell."""

    approach: Approach
    T_mean: Expr
    T_leaving: Expr

    @property
    def exchange(self) -> Exchange:
        approach, profile = self.approach, self.approach.profile
        # Each end is driven by the temperature difference at that end, so no outlet can cross the other inlet.
        rise = flowing(profile.overall, approach.capacity_rate) * (approach.T_entering - self.T_mean)
        return Exchange(
            heat=profile.outer * (self.T_mean - profile.cell.T_wall.value),
            end_surplus=profile.overall * (rise - (profile.cell.T_end - profile.T_mean)),
            rise=self.T_mean - self.T_leaving,
        )


class Stream(Outside):
    """`conductance` is that between the whole wall and the stream."""

    def __init__(self, brine: Brine, m_flow: Expr, T_in: Expr, conductance: Expr) -> None:
        self._brine, self._m_flow, self._T_in, self._conductance = brine, ca.fmax(m_flow, 0), T_in, conductance

    def conductance(self, cell: Cell) -> Expr:
        return self._conductance * cell.fraction

    def decay(self, cell: Cell, overall: Expr) -> Expr:
        ntu_fluid, fluid_flows = fluid_ntu(cell, overall)
        rate = self._m_flow * self._brine.cp(self._T_in)
        return flowing(overall, rate) * ntu_fluid - fluid_flows * overall * per_capacity_rate(overall, rate)

    def exchanges(self, profiles: Sequence[CellProfile]) -> list[Exchange]:
        return [leg.exchange for leg in reversed(self._legs(profiles))]

    def _legs(self, profiles: Sequence[CellProfile]) -> list[Leg]:
        """In the order in which the stream passes them."""
        legs: list[Leg] = []
        for profile in reversed(profiles):
            T_entering = legs[-1].T_leaving if legs else self._T_in
            legs.append(self._leg(Approach(profile, T_entering, self._m_flow * self._brine.cp(T_entering))))
        return legs

    @abstractmethod
    def _leg(self, approach: Approach) -> Leg: ...


def bulk_temperatures(legs: Sequence[Leg]) -> list[Expr]:
    return [T for leg in legs for T in (leg.T_mean, leg.T_leaving)]


class PassingStream(Stream):
    """A stream that stores no heat."""

    def __init__(self, brine: Brine, m_flow: Expr, T_in: Expr, conductance: Conductance) -> None:
        super().__init__(brine, m_flow, T_in, conductance(T_in))

    def heat_estimate(self, cell: Cell) -> Expr:
        capacity_rate = self._m_flow * self._brine.cp(self._T_in)
        return in_series(self.conductance(cell), capacity_rate) * (self._T_in - cell.T_wall.value)

    def balance(self, profiles: Sequence[CellProfile], speeds: Sequence[Expr]) -> Budget:
        legs = self._legs(profiles)
        heat = sum(leg.exchange.heat for leg in legs)
        return Budget(heat, heat_given=heat, T_out=legs[-1].T_leaving, temperatures=bulk_temperatures(legs))

    def _leg(self, approach: Approach) -> Leg:
        """C (T_entering - T_leaving) = UA_outer (T_mean - T_wall), on the steady profile."""
        profile, rate, T_fluid = approach.profile, approach.capacity_rate, approach.T_fluid_facing
        closing = profile.overall / (profile.overall + rate * approach.gradient)
        drive = rate * (approach.T_entering - closing * T_fluid) + profile.outer * profile.cell.T_wall.value
        T_mean = drive / (rate * (1 - closing) + profile.outer)
        return Leg(approach, T_mean, blend(closing, T_mean, T_fluid))
