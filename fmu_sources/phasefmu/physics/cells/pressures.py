"""The pressure along the channel, and the saturation that goes with it.

Both are straight from the inlet to the middle, and from there to the outlet. So the fluid's series are summed at three
places only.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, blend, clip
from ..fluids import Fluid, Isobar


@dataclass(frozen=True)
class Saturation:
    """At one place."""

    p: Expr
    T_bubble: Expr
    glide: Expr
    h_bubble: Expr
    latent_heat: Expr
    v_liquid: Expr
    v_vapour: Expr
    slip: Expr
    """The vapour's speed over the liquid's."""
    near: Isobar
    """At the nearer end, for the single phases."""


class Pressures:
    def __init__(self, eq: Equations, fluid: Fluid, void_constant: Callable[[Isobar], Expr]) -> None:
        self._typical = 0.1 * fluid.p_critical
        self.log_p = eq.state("log_p", "Logarithm of the outlet pressure over a tenth of the critical one")
        self.log_p.weight = 5  # a wide outlet's flow hangs on a small part of the pressure
        self._rises = [
            eq.state(f"log_p_{place}", f"Logarithm of the pressure at the {place} over the outlet's")
            for place in ("inlet", "middle")
        ]
        p = self._typical * ca.exp(ca.fmin(self.log_p.value, 5))
        self.inlet, self.middle = (fluid.at(p * ca.exp(rise.value)) for rise in self._rises)
        self.outlet = fluid.at(p)
        self._values = [_saturated(at, void_constant(at)) for at in (self.inlet, self.middle, self.outlet)]

    def guess(self, p: Expr) -> None:
        self.log_p.guess = ca.log(p / self._typical)

    def at(self, z: float) -> Saturation:
        """At a share of the length."""
        inlet, middle, outlet = self._values
        end, near = (inlet, self.inlet) if z < 0.5 else (outlet, self.outlet)
        return _saturation([blend(abs(2 * z - 1), *pair) for pair in zip(middle, end, strict=True)], near)

    def follow(self, drops: Sequence[Expr], places: Sequence[float], factor: Expr, lag: Expr) -> None:
        """Lead the pressures to the whole drop, and to the mean pressure, that `factor` times those drops give."""
        sums = sum(drops), sum(drop * z for drop, z in zip(drops, places, strict=True))
        whole, mean = (ca.if_else(factor > 0, factor * value, 0) for value in sums)
        to_middle = clip(2 * mean - whole / 2, ca.fmin(whole, 0), ca.fmax(whole, 0))
        for rise, drop, isobar in zip(self._rises, (whole, to_middle), (self.inlet, self.middle), strict=True):
            # Just past the fluid's range, so that a backflow which the channel would choke ends there.
            wanted = ca.fmax(self.outlet.p + drop, ca.fmin(0.99 * isobar.fluid.p_min, self.outlet.p))
            rise.rate = (wanted / isobar.p - 1) / lag


def saturation_on(isobar: Isobar, void_constant: Expr) -> Saturation:
    return _saturation(_saturated(isobar, void_constant), isobar)


def _saturated(isobar: Isobar, void_constant: Expr) -> list[Expr]:
    """The vapour's density is nearly straight in the pressure, and its volume is not."""
    liquid, vapour = isobar.bubble, isobar.dew
    slip = void_constant * vapour.v / liquid.v
    return [isobar.p, liquid.T, isobar.glide, liquid.h, isobar.latent_heat, liquid.v, vapour.rho, slip]


def _saturation(values: Sequence[Expr], near: Isobar) -> Saturation:
    p, T_bubble, glide, h_bubble, latent_heat, v_liquid, rho_vapour, slip = values
    return Saturation(p, T_bubble, glide, h_bubble, latent_heat, v_liquid, 1 / rho_vapour, slip, near)
