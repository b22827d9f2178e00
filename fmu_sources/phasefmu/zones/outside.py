"""What the channel needs of whatever lies outside its wall."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import casadi as ca

from ..smoothing import Expr
from .profile import transfer_units
from .zone import Zone

ZONE_NAMES = ("inlet", "middle", "outlet")
STEFAN_BOLTZMANN = 5.670374419e-8


@dataclass(frozen=True)
class Exchange:
    """The outside of one zone's wall."""

    heat: Expr
    """Into the wall."""
    decay: Expr
    end_surplus: Expr
    """The heat that the zone would gain in addition if the flux at its end held everywhere."""
    rise: Expr = 0
    """How much warmer the outside is at the zone's end than on average."""


class Outside(ABC):
    """Sets `heat_in`, all that enters the exchanger from outside, and `energy`, all that it stores."""

    heat_in: Expr
    energy: Expr = 0

    @abstractmethod
    def conductance(self, zone: Zone) -> Expr:
        """How much less heat a zone's wall gains for each kelvin that it is warmer."""

    @abstractmethod
    def heat_estimate(self, zone: Zone) -> Expr:
        """The heat into a zone's wall, as far as it is known without the inner coefficient that depends on it."""

    @abstractmethod
    def exchange(self, zones: Sequence[Zone], inner_conductances: Sequence[Expr]) -> list[Exchange]: ...

    def follow(self, boundary_speeds: Sequence[Expr]) -> None:  # noqa: B027
        """Set the rates of any states, given each of the four faces' speed in lengths per second."""


def in_series(a: Expr, b: Expr) -> Expr:
    return a * b / (a + b)


def fluid_ntu(zone: Zone, conductance: Expr) -> Expr:
    return transfer_units(conductance * zone.contents.dT_dh, zone.m_flow)


class Radiated(Outside):
    """A surface that absorbs a given heat evenly and radiates to its surroundings."""

    def __init__(self, absorbed: Expr, emitting_area: Expr, T_ambient: Expr) -> None:
        self._absorbed, self._T_ambient = absorbed, T_ambient
        self._radiance = STEFAN_BOLTZMANN * emitting_area

    def _net(self, zone: Zone, T_wall: Expr) -> Expr:
        return zone.fraction * (self._absorbed - self._radiance * (T_wall * ca.fabs(T_wall) ** 3 - self._T_ambient**4))

    def conductance(self, zone: Zone) -> Expr:
        return zone.fraction * (4 * self._radiance * ca.fabs(zone.T_wall.value) ** 3 + 1e-12)

    def heat_estimate(self, zone: Zone) -> Expr:
        return self._net(zone, zone.T_wall.value)

    def exchange(self, zones: Sequence[Zone], inner_conductances: Sequence[Expr]) -> list[Exchange]:
        exchanges = []
        for zone, inner in zip(zones, inner_conductances, strict=True):
            T_wall, outer = zone.T_wall.value, self.conductance(zone)
            overall = in_series(inner, outer)
            decay = fluid_ntu(zone, overall)
            rise = zone.T_end - zone.T_mean(decay)
            offset = rise * inner / (inner + outer) / 3**0.5
            heat = (self._net(zone, T_wall - offset) + self._net(zone, T_wall + offset)) / 2
            exchanges.append(Exchange(heat, decay, end_surplus=-overall * rise))
        self.heat_in = sum(exchange.heat for exchange in exchanges)
        return exchanges
