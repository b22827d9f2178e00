"""Single-phase flow between two tubes, with heat at the inner one. `ratio` is inner over outer diameter."""

import casadi as ca

from ...modelling.smoothing import Expr, smooth_step
from .single_phase import TRANSITION, gnielinski


def nusselt(Re: Expr, Pr: Expr, ratio: Expr) -> Expr:
    """On the hydraulic diameter: 3.66 + 1.2 ratio^-0.8 in developed laminar flow, and else Gnielinski's for a tube.

    >>> round(nusselt(1000, 5, 0.5), 2)
    5.75
    """
    return gnielinski(Re, Pr) + 1.2 * ratio**-0.8 * (1 - smooth_step(ca.fabs(Re), *TRANSITION))


def laminar_diameter(ratio: Expr) -> Expr:
    """Over the hydraulic one: the diameter whose Re gives a tube's friction factor. It is exact in laminar flow."""
    return (1 + ratio**2 + (1 - ratio**2) / ca.log(ratio)) / (1 - ratio) ** 2
