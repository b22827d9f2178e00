"""Nusselt numbers of single-phase flow. Each is positive at rest, and takes Re of either sign."""

import math
from itertools import pairwise

import casadi as ca

from ...modelling.smoothing import Expr, blend, smooth_max, smooth_step
from . import friction

LAMINAR_NUSSELT = 3.66
TRANSITION = (2300, 4000)

_EQUILATERAL = (2 / math.sqrt(3)) ** 0.2
_BUNDLE_LAWS = ((1.04, 0.4), (0.71, 0.5), (0.35 * _EQUILATERAL, 0.6), (0.031 * _EQUILATERAL, 0.8))
BUNDLE_JOINTS = ((400, 600), (900, 1100), (1.8e5, 2.2e5))


def gnielinski(Re: Expr, Pr: Expr) -> Expr:
    """In a smooth tube: 3.66 up to Re 2300, and Gnielinski 1976 from Re 4000 to 5e6, for Pr from 0.5 to 2000.

    Nu = (f / 8) (Re - 1000) Pr / (1 + 12.7 sqrt(f / 8) (Pr^(2/3) - 1)), f = (0.79 ln Re - 1.64)^-2

    >>> round(gnielinski(1e4, 5), 2)
    69.91
    """
    Re = ca.fmax(ca.fabs(Re), TRANSITION[0])
    inverse_root = math.sqrt(8) * (0.79 * ca.log(Re) - 1.64)
    turbulent = (Re - 1000) * Pr / (inverse_root * (inverse_root + 12.7 * (Pr ** (2 / 3) - 1)))
    return blend(smooth_step(Re, *TRANSITION), LAMINAR_NUSSELT, turbulent)


def martin(Re: Expr, Pr: Expr, chevron_angle: Expr) -> Expr:
    """Between chevron plates (Martin 1996), for Re from 200 to 10,000. It falls no lower than 1.

    Nu = 0.122 Pr^(1/3) (f Re^2 sin(2 angle))^0.374, with the angle in rad from the direction of flow.

    >>> round(martin(1000, 5, math.radians(60)), 3)
    45.352
    """
    shear = friction.martin(Re, chevron_angle) * ca.fabs(Re) * ca.sin(2 * chevron_angle)
    return smooth_max(0.122 * Pr ** (1 / 3) * ca.fmax(shear, 1e-6) ** 0.374, 1, 0.5)


def zukauskas(Re: Expr, Pr: Expr) -> Expr:
    """Across 20 or more rows of staggered tubes on an equilateral pitch (Zukauskas, in Bejan's fit).

    Nu = c Re^m Pr^0.36, in four ranges of Re from 1 to 2e6. Re is that of the narrowest gap, and counts as 0.5 at rest.

    >>> round(zukauskas(200, 50), 3)
    35.406
    """
    Re = smooth_max(ca.fabs(Re), 0.5, 0.5)
    log_Re = ca.log(Re)
    # Blending the logarithms takes one exponential in place of a power for each range.
    log_Nu = math.log(_BUNDLE_LAWS[0][0]) + _BUNDLE_LAWS[0][1] * log_Re + 0.36 * ca.log(Pr)
    for joint, ((c, m), (c_next, m_next)) in zip(BUNDLE_JOINTS, pairwise(_BUNDLE_LAWS), strict=True):
        log_Nu += smooth_step(Re, *joint) * (math.log(c_next / c) + (m_next - m) * log_Re)
    return ca.exp(log_Nu)
