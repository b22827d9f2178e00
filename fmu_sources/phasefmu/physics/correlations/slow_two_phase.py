"""Two-phase flow so slow that gravity rules it. Coefficients are in W/(m2 K), at a heat flux q above 0."""

import casadi as ca

from ...modelling.smoothing import Expr
from ..fluids import Phase
from .two_phase import GRAVITY

DISTRIBUTION = 1.2
"""The speed of a long bubble over that of the mixture around it, drift aside."""
DRIFT_VERTICAL, DRIFT_HORIZONTAL = 0.35, 0.54
"""Its drift over sqrt(g d): Nicklin 1962 and Bendiksen 1984."""


def cooper(q: Expr, reduced_pressure: Expr, molar_mass: Expr) -> Expr:
    """Nucleate boiling on a surface with a roughness of 1 um (Cooper 1984). The molar mass is in kg/mol.

    alpha = 55 p_r^0.12 (-log10 p_r)^-0.55 (1000 M)^-0.5 q^0.67

    >>> round(cooper(1e4, 0.1, 0.1), 1)
    1996.9
    """
    return 55 * reduced_pressure**0.12 * (-ca.log10(reduced_pressure)) ** -0.55 / ca.sqrt(1000 * molar_mass) * q**0.67


def chato(q: Expr, d: Expr, liquid: Phase, vapour: Phase) -> Expr:
    """A condensate film that runs down the inside of a nearly level tube of diameter d (Chato 1962).

    alpha = 0.555 (g rho_l (rho_l - rho_v) k^3 h_fg / (mu d dT))^(1/4), solved here for dT = q / alpha.
    It holds while the vapour's Re is below 35,000. The film's subcooling, 3/8 cp dT, is not added to h_fg.
    """
    buoyancy = GRAVITY * liquid.rho * (liquid.rho - vapour.rho)
    return liquid.k * (0.555**4 * buoyancy * (vapour.h - liquid.h) / (liquid.mu * d * q)) ** (1 / 3)


def slug_void(j: Expr, d: Expr, drift: float, distribution: Expr = DISTRIBUTION) -> Expr:
    """The void of standing liquid through which vapour rises at the superficial speed j.

    void = j / (distribution j + drift sqrt(g d))

    >>> round(slug_void(1, 0.01, DRIFT_VERTICAL), 3)
    0.764
    """
    return j / (distribution * j + drift * ca.sqrt(GRAVITY * d))
