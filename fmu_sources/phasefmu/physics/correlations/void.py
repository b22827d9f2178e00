"""Void fraction. Every model has the form x / (x + c (1 - x)), and is given by its c: slip times rho_v / rho_l."""

import casadi as ca

from ...modelling.smoothing import Expr


def homogeneous(rho_liquid: Expr, rho_vapour: Expr) -> Expr:
    """Both phases move at one speed."""
    return rho_vapour / rho_liquid


def zivi(rho_liquid: Expr, rho_vapour: Expr) -> Expr:
    """The slip is (rho_l / rho_v)^(1/3), which carries the least kinetic energy (Zivi 1964)."""
    return (rho_vapour / rho_liquid) ** (2 / 3)


def from_mean(mean_void: Expr) -> Expr:
    """The c at which the void fraction, averaged over x from 0 to 1, is `mean_void`.

    With L = -ln c, the odds mean / (1 - mean) are (e^L - 1 - L) / (e^-L - 1 + L). Their logarithm is odd in L and
    nearly proportional to it, so each pass of the loop gains more than a digit on the ratio of the two.

    >>> round(from_mean(0.86), 4)
    0.07
    """
    log_odds = ca.log(mean_void / (1 - mean_void))
    size = ca.fmax(ca.fabs(log_odds), 1e-3)
    L = 1.5 * size
    for _ in range(10):
        L *= size / ca.log((ca.expm1(L) - L) / (ca.expm1(-L) + L))
    return ca.exp(-L / size * log_odds)
