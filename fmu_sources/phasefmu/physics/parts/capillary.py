"""A capillary tube."""

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, blend, clip
from ...modelling.variables import Output, Parameter
from ..exchangers.contents import Contents
from .ports import OpenPorts
from .throttle import Throttle

_PASSES = 4
_PROBE = 0.5
"""Of the pressure at which flashing begins. The law for the volume is made true there."""


class Capillary(Throttle):
    """An adiabatic tube, in which the flow is homogeneous, flashes, and may choke at the outlet.

    With the mass flux G, the momentum balance is G^2 (f length / (2 bore) + ln(v_end / v_in)) = the integral of dp / v.
    Below the flashing pressure, v = v_in (1 + omega (p_flash / p - 1)), as in Leung's omega method.
    """

    _ports = OpenPorts("valve")

    length = Parameter(3, "m", "Length of the tube", above=0)
    bore = Parameter(8e-4, "m", "Inner diameter of the tube", above=0)

    p_end = Output("Pa", "Pressure in the tube's far end; above that behind it if the flow chokes", min=0, nominal=1e6)

    def equations(self, eq: Equations) -> None:
        (p, h), p_behind = self._upstream, ca.fmin(self.p_in, self.p_out)
        entering = Contents(self.fluid.at(p), h)
        p_saturated = self.fluid.saturation_pressure(entering.T)
        p_flash = ca.if_else(h < entering.isobar.bubble.h, ca.fmin(p_saturated, p), p)
        probe, v = Contents(self.fluid.at(_PROBE * p_flash), h), entering.v
        omega = ca.fmax((probe.v / v - 1) / (1 / _PROBE - 1), 1e-3)

        liquid_drop = p - ca.fmax(p_flash, p_behind)
        G, p_end = 300, p_flash
        for _ in range(_PASSES):
            p_end = ca.fmin(ca.fmax(p_behind, G * ca.sqrt(omega * v * p_flash)), p_flash)
            flashing_drop = p_flash * _flashing_integral(omega, 1 - p_end / p_flash)
            # Each stretch has its own viscosity, and weighs with its share of the length.
            wet_share = flashing_drop / (liquid_drop + flashing_drop + 1e-9 * p)
            x_mean = entering.x + (probe.x - entering.x) * ca.log(p_flash / p_end) / 3
            mu = (
                blend(wet_share, entering.isobar.bubble.mu**0.25, _viscosity(entering, clip(x_mean, 0, 1)) ** 0.25) ** 4
            )
            G = self._mass_flux((liquid_drop + flashing_drop) / v, ca.log1p(omega * (p_flash / p_end - 1)), mu, G)
        self.m_flow = ca.if_else(self.p_in > self.p_out, G, -G) * ca.pi / 4 * self.bore**2
        self.p_end = ca.fmax(p_end, p_behind)
        self._check_range(eq)

    def _mass_flux(self, integral: Expr, acceleration: Expr, mu: Expr, G_before: Expr) -> Expr:
        """By Blasius's friction factor, or that of laminar flow where it is the larger."""
        f = 0.316 * ca.fmax(G_before * self.bore / mu, 100) ** -0.25
        turbulent_squared = (integral + 1e-6) / (f * self.length / (2 * self.bore) + acceleration)
        laminar = integral * self.bore**2 / (32 * mu * self.length)
        return laminar / (1 + (laminar**2 / turbulent_squared) ** 4) ** 0.125


def _viscosity(contents: Contents, x: Expr) -> Expr:
    """McAdams's mean."""
    return 1 / blend(x, 1 / contents.isobar.bubble.mu, 1 / contents.isobar.dew.mu)


def _flashing_integral(omega: Expr, drop: Expr) -> Expr:
    """Of v_in / v over p / p_flash, from 1 - drop to 1. Near omega = 1, as for a gas, the closed form is 0 / 0."""
    y = (omega - 1) * drop
    is_small = ca.fabs(y) < 1e-3
    y_far = ca.if_else(is_small, 1, y)
    return drop - omega * drop * drop * ca.if_else(is_small, 0.5 - y / 3, (y_far - ca.log1p(y_far)) / y_far**2)
