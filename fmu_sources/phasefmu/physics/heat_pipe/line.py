"""A connecting line: the flow through it and its valve, and the heat in its wall."""

from dataclasses import dataclass

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, blend, smooth_max
from ..correlations.single_phase import LAMINAR_NUSSELT
from .side import Side
from .tube import Tube

_LINEAR_DROP = 100.0
"""Pressure drop in Pa below which a valve's flow turns linear, so that its slope is finite at rest."""
_REVERSAL_WIDTH = 4.0
"""Pressure drop in Pa within which a trickle goes both ways, so that the slope does not jump at rest."""

Source = tuple[Side, Expr, Expr]
"""The side that a flow leaves, the liquid's share of its volume, and that liquid's enthalpy."""


@dataclass(frozen=True)
class Flow:
    """Mass flows of each phase, and the enthalpy flow of both."""

    vapour: Expr
    liquid: Expr
    enthalpy: Expr

    @property
    def mass(self) -> Expr:
        return self.vapour + self.liquid


@dataclass(frozen=True)
class Line:
    """`A_valve` is the open valve's area in m_flow = A sqrt(2 rho dp)."""

    tube: Tube
    A_valve: Expr
    opening: Expr
    friction_factor: Expr

    def flow(self, dp: Expr, forward: Source, backward: Source) -> Flow:
        """The flow that `dp` drives."""
        push = smooth_max(dp, 0, _REVERSAL_WIDTH)
        ahead, back = self._drawn(push, *forward), self._drawn(dp - push, *backward)
        return Flow(*(a + b for a, b in zip(ahead, back, strict=True)))

    def _drawn(self, dp: Expr, side: Side, liquid_share: Expr, h_liquid: Expr) -> tuple[Expr, Expr, Expr]:
        tube, liquid, vapour = self.tube, side.liquid, side.vapour
        rho = blend(liquid_share, vapour.rho, liquid.rho)
        # dp^2 = (linear w)^2 + (quadratic w^2)^2. As w is the volume flow over the opening, a shut valve is regular.
        laminar = 32 * blend(liquid_share, vapour.mu, liquid.mu) * tube.length / (tube.d_inner**2 * tube.cross_section)
        turbulent = self.friction_factor * tube.length / (tube.d_inner * tube.cross_section**2)
        linear = laminar * self.opening + ca.sqrt(_LINEAR_DROP * rho / 2) / self.A_valve
        quadratic = rho / 2 * (turbulent * self.opening**2 + 1 / self.A_valve**2)
        volume_flow = self.opening * dp * ca.sqrt(2 / (linear**2 + ca.sqrt(linear**4 + (2 * quadratic * dp) ** 2)))
        m_vapour, m_liquid = volume_flow * (1 - liquid_share) * vapour.rho, volume_flow * liquid_share * liquid.rho
        return m_vapour, m_liquid, m_vapour * side.h_vapour + m_liquid * h_liquid


class LineWall:
    """An insulated line's metal, which follows the fluid quickly only where liquid touches it.

    `liquid` is the holdup in the line, and its temperature.
    """

    def __init__(
        self, eq: Equations, name: str, tube: Tube, rho_cp: Expr, side: Side, liquid: tuple[Expr, Expr], T_guess: Expr
    ) -> None:
        T = eq.state(f"T_{name}_line", f"Temperature of the {name} line's wall", scale=300, guess=T_guess)
        holdup, T_liquid = liquid
        shape = LAMINAR_NUSSELT * tube.area_inner / tube.d_inner
        self.heat_to_liquid = shape * holdup * side.liquid.k * (T.value - T_liquid)
        self.heat_given = self.heat_to_liquid + shape * (1 - holdup) * side.vapour.k * (T.value - side.T)
        self.energy = rho_cp * tube.wall_volume * T.value
        T.rate = -self.heat_given / (rho_cp * tube.wall_volume)
