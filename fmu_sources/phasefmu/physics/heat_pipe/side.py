"""The working fluid on one side of the two valves."""

from dataclasses import dataclass

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, smooth_max, smooth_min, smooth_ramp
from ..fluids import Fluid
from .pressures import Pressure
from .tube import Tube

_DRYING_WIDTH = 0.1
"""Share of the vapour's mass over which the last liquid vanishes."""
_COLUMN_WIDTH = 0.02
_FILLING_WIDTH = 5e-3
"""Share of the volume over which the last vapour vanishes."""
_SOFTENING, _LEAST_CONTRACTION = 1.2, 1e-7
"""Subcooled liquid shrinks a little more than it should. That makes it compressible, which spares the solver."""
_FLASH_TIME = 1.0
"""Seconds in which a column that is warmer than the liquid above it boils or mixes."""
_FLASH_WIDTH = 200.0
_SURFACE_WIDTH = 0.02


@dataclass(frozen=True)
class Feed:
    """What reaches a side's column other than from its pool.

    `m_flow` enters at its foot with the enthalpy `h`, or leaves there if it is negative. `mixing` is the share of
    the column that trades places with the pool each second.
    """

    m_flow: Expr
    h: Expr
    heat: Expr = 0.0
    mixing: Expr = 0.0


class Side:
    """Two tubes, one on top of the other, at one pressure.

    The liquid in the lower tube is the column. Away from the vapour, it stays cold when the pressure rises. Any
    other liquid is the pool, which is in equilibrium with the vapour. Vapour alone is superheated, as an ideal gas
    would be, and liquid alone is subcooled.
    """

    def __init__(
        self, eq: Equations, name: str, fluid: Fluid, pressure: Pressure, density: Expr, *, foot: Tube, top: Tube
    ) -> None:
        volume = foot.volume + top.volume
        self._mass = eq.state(f"m_{name}", f"Mass on the {name}'s side", scale=0.1 * density * volume)
        self._mass.guess = density * volume
        self._u = eq.state(f"u_{name}", f"Specific energy of the liquid column on the {name}'s side", scale=5e5)
        guessed = fluid.at(pressure.guess).bubble
        self._u.guess = guessed.h - pressure.guess * guessed.v
        self._log_p, self._foot = pressure.logarithm, foot
        self.mass, self.p = self._mass.value, pressure.value
        self.isobar = isobar = fluid.at(self.p)
        self.liquid, self.vapour = liquid, vapour = isobar.bubble, isobar.dew
        self.h_column = self._u.value + self.p * liquid.v

        colder = fluid.at(0.99 * self.p).bubble
        contraction = _SOFTENING * (colder.rho / liquid.rho - 1) / (liquid.h - colder.h) + _LEAST_CONTRACTION
        room_per_enthalpy = contraction * liquid.rho / (liquid.rho - vapour.rho)

        beyond_vapour = self.mass - volume * vapour.rho
        wet = smooth_max(beyond_vapour, 0, _DRYING_WIDTH * volume * vapour.rho)
        vapour_lacking, room_needed = wet - beyond_vapour, wet / (liquid.rho - vapour.rho)
        superheat = vapour.T * vapour_lacking / ca.fmax(self.mass, 0.1 * volume * vapour.rho)

        column = smooth_min(room_needed, foot.volume, _COLUMN_WIDTH * foot.volume)
        self._column_mass = liquid.rho * column
        room_needed -= column * room_per_enthalpy * (liquid.h - self.h_column)
        room_lacking = smooth_max(room_needed - volume, 0, _FILLING_WIDTH * volume)
        below_saturation = room_lacking / (top.volume * room_per_enthalpy)
        self.room_left = 1 - room_needed / volume
        self.liquid_volume = room_needed - room_lacking

        self.T_saturation = isobar.T_two_phase(0.5)
        self.T = self.T_saturation + superheat - below_saturation / liquid.cp
        self.h_vapour, self.h_pool = vapour.h + vapour.cp * superheat, liquid.h - below_saturation
        self.T_column = self.T + (self.h_column - self.h_pool) / liquid.cp
        vapour_mass = (volume - self.liquid_volume) * vapour.rho - vapour_lacking
        pool_mass = self.mass - vapour_mass - self._column_mass
        enthalpy = vapour_mass * self.h_vapour + pool_mass * self.h_pool + self._column_mass * self.h_column
        self.energy = enthalpy - self.p * volume

    def above_surface(self, head: Expr) -> Expr:
        """How much warmer the side is than its liquid's surface, whose pressure is lower by `head`."""
        share = ca.fmin(head / self.p, 1)
        per_log_p = self.T_saturation * self.p * (self.vapour.v - self.liquid.v) / self.isobar.latent_heat
        subcooling = ca.fmax(self.T_saturation - self.T, 0)
        return smooth_ramp(per_log_p * share / (1 - share / 2) - subcooling, _SURFACE_WIDTH)

    def balance(self, mass_gain: Expr, energy_gain: Expr, feed: Feed) -> Expr:
        """Set the rates of the mass and the column, and return that of the pressure's logarithm.

        The gains are those of the whole side, `feed` included.
        """
        mass, u = self._mass, self._u
        excess = self.h_column - self.h_pool
        from_pool = ca.fmax(ca.gradient(self._column_mass, mass.value) * mass_gain - feed.m_flow, 0)
        mass_if_empty = 1e-4 * self.liquid.rho * self._foot.volume
        warming = feed.heat + ca.fmax(feed.m_flow, 0) * (feed.h - self.h_column) - from_pool * excess
        flashing = smooth_ramp(excess, _FLASH_WIDTH) / _FLASH_TIME
        mass.rate = mass_gain
        u.rate = warming / (self._column_mass + mass_if_empty) - feed.mixing * excess - flashing

        by_mass, by_u, by_log_p = (ca.gradient(self.energy, x) for x in (mass.value, u.value, self._log_p))
        return (energy_gain - by_mass * mass.rate - by_u * u.rate) / by_log_p
