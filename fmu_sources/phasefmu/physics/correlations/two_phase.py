"""Coefficients of boiling and condensation, in W/(m2 K). G is the mass flux and x the quality; all units are SI.

The phases are saturated. Where a formula is singular, its argument levels off at a floor, and is exact from
twice that floor.
"""

import casadi as ca

from ...modelling.smoothing import Expr, blend, smooth_max, smooth_min, smooth_step
from ..fluids import Phase

GRAVITY = 9.80665
MASS_FLUX_FLOOR = 1.0
HEAT_FLUX_FLOOR = 10.0
QUALITY_FLOOR = 0.005
DT_FLOOR = 0.01
STRATIFIED_FROUDE, FROUDE_WIDTH = 0.05, 0.005
LONGO_JOINT = (1450, 1750)


def gungor_winterton(G: Expr, x: Expr, q: Expr, d: Expr, liquid: Phase, vapour: Phase) -> Expr:
    """Boiling in a horizontal tube of diameter d, at heat flux q (Gungor and Winterton 1987).

    alpha = alpha_l (1 + 3000 Bo^0.86 + 1.12 (x / (1 - x))^0.75 (rho_l / rho_v)^0.41) E2, with Bo = q / (G h_fg).
    alpha_l is Dittus and Boelter's for the liquid's share of the flow. E2 = Fr^(0.1 - 2 Fr) below Fr 0.05, else 1.
    """
    G, q = _floored(ca.fabs(G), MASS_FLUX_FLOOR), _floored(ca.fabs(q), HEAT_FLUX_FLOOR)
    dryness, wetness = _floored(x, QUALITY_FLOOR), _floored(1 - x, QUALITY_FLOOR)
    nucleate = 3000 * (q / (G * (vapour.h - liquid.h))) ** 0.86
    convective = 1.12 * _three_quarter_power(dryness / wetness) * (liquid.rho / vapour.rho) ** 0.41
    froude = smooth_min((G / liquid.rho) ** 2 / (GRAVITY * d), STRATIFIED_FROUDE, FROUDE_WIDTH)
    return _dittus_boelter(G * wetness, d, liquid) * (1 + nucleate + convective) * froude ** (0.1 - 2 * froude)


def shah(G: Expr, x: Expr, d: Expr, reduced_pressure: Expr, liquid: Phase) -> Expr:
    """Condensation in a tube of diameter d (Shah 1979), for G from 11 to 211 and reduced pressures up to 0.44.

    alpha = alpha_l (1 + 3.8 (x / (1 - x))^0.76 / p_r^0.38), with alpha_l for the liquid's share of the flow.
    """
    G = _floored(ca.fabs(G), MASS_FLUX_FLOOR)
    dryness, wetness = _floored(x, QUALITY_FLOOR), _floored(1 - x, QUALITY_FLOOR)
    shear = 3.8 * ((dryness / wetness) ** 2 / ca.fmax(reduced_pressure, 1e-6)) ** 0.38
    return _dittus_boelter(G * wetness, d, liquid) * (1 + shear)


def longo(G: Expr, x: Expr, dT: Expr, d_h: Expr, length: Expr, liquid: Phase, vapour: Phase) -> Expr:
    """Condensation between plates of the given length, dT below saturation (Longo 2015).

    Below Re_eq 1600, alpha = 0.943 (k^3 rho^2 g h_fg / (mu dT length))^(1/4); above, Nu = 1.875 Re_eq^0.445 Pr^(1/3).
    Re_eq = G (1 - x + x sqrt(rho_l / rho_v)) d_h / mu. Alpha is per developed area, not projected.
    """
    Re = ca.fabs(G) * (1 - x + x * ca.sqrt(liquid.rho / vapour.rho)) * d_h / liquid.mu
    drainage = liquid.k**3 * liquid.rho**2 * GRAVITY * (vapour.h - liquid.h) / (liquid.mu * length)
    film = 0.943 * ca.sqrt(ca.sqrt(drainage / _floored(ca.fabs(dT), DT_FLOOR)))
    forced = 1.875 * liquid.k / d_h * ca.fmax(Re, LONGO_JOINT[0]) ** 0.445 * liquid.prandtl ** (1 / 3)
    return blend(smooth_step(Re, *LONGO_JOINT), film, forced)


def _dittus_boelter(G: Expr, d: Expr, liquid: Phase) -> Expr:
    """0.023 Re^0.8 Pr^0.4 k / d, with one power."""
    return 0.023 * ((G * d / liquid.mu) ** 2 * liquid.prandtl) ** 0.4 * liquid.k / d


def _three_quarter_power(x: Expr) -> Expr:
    return ca.sqrt(x * ca.sqrt(x))


def _floored(x: Expr, floor: float) -> Expr:
    return smooth_max(x, floor, floor)
