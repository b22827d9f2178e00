"""Boiling between chevron plates."""

import math

import casadi as ca

from ...modelling.smoothing import Expr, blend, either, smooth_max, smooth_step
from ..fluids import Phase
from .two_phase import DT_FLOOR, GRAVITY, MASS_FLUX_FLOOR, QUALITY_FLOOR

BOND_JOINT = (3.6, 4.4)
_STEEPEST_ANGLE = math.radians(70)


def amalfi(G: Expr, x: Expr, dT: Expr, d_h: Expr, angle: Expr, sigma: Expr, liquid: Phase, vapour: Phase) -> Expr:
    """Alpha on a wall that is dT above saturation (Amalfi, Vakili-Farahani and Thome 2016), per developed area.

    Below Bd 4, Nu = 982 b^1.101 We^0.315 Bo^0.320 r^-0.224. Above, Nu = 18.495 b^0.248 Re_v^0.135 Re_lo^0.351 Bd^0.235
    Bo^0.198 r^-0.223. Here b is the chevron angle over 70 degrees, r = rho_l / rho_v, and We is the homogeneous flow's.
    The boiling number Bo = alpha dT / (G h_fg) has alpha in it, for which each law is solved.
    """
    floors = ((ca.fabs(G), MASS_FLUX_FLOOR), (x, QUALITY_FLOOR), (ca.fabs(dT), DT_FLOOR))
    G, x, dT = (smooth_max(value, floor, floor) for value, floor in floors)
    b, r, Bo_per_alpha = angle / _STEEPEST_ANGLE, liquid.rho / vapour.rho, dT / (G * (vapour.h - liquid.h))
    Bd = GRAVITY * (liquid.rho - vapour.rho) * d_h**2 / sigma
    We = G**2 * d_h * blend(x, liquid.v, vapour.v) / sigma
    Re_v, Re_lo = G * x * d_h / vapour.mu, G * d_h / liquid.mu

    def solved(factor: Expr, exponent: float) -> Expr:
        return (factor * liquid.k / d_h * Bo_per_alpha) ** (1 / (1 - exponent)) / Bo_per_alpha

    confined = solved(982 * b**1.101 * We**0.315 * r**-0.224, 0.320)
    wide = solved(18.495 * b**0.248 * Re_v**0.135 * Re_lo**0.351 * Bd**0.235 * r**-0.223, 0.198)
    return either(smooth_step(Bd, *BOND_JOINT), confined, wide)
