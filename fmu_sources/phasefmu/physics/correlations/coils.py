"""Nusselt numbers in helical coils. `curvature` is the passage's hydraulic diameter over the coil's diameter."""

import casadi as ca

from ...modelling.smoothing import Expr, smooth_max

ANNULUS_NUSSELT = 5.74
"""Developed laminar flow in a straight annulus, heated from an inner tube of half its diameter."""


def garimella(Re: Expr, Pr: Expr, curvature: Expr) -> Expr:
    """In a coiled annulus (Garimella, Richards and Christensen 1988). It falls no lower than a straight one's.

    Nu = 0.027 De^0.94 Pr^0.69 curvature^0.01, De = Re sqrt(curvature). This form was not checked against the paper.

    >>> round(garimella(1600, 10, 1 / 16), 2)
    35.91
    """
    dean = ca.fmax(ca.fabs(Re) * ca.sqrt(curvature), 1e-3)
    return smooth_max(0.027 * dean**0.94 * Pr**0.69 * curvature**0.01, ANNULUS_NUSSELT, 1)
