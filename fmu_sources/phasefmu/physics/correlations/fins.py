"""The air side of staggered tubes in plain fins. Re is that of the narrowest gap and the tube's diameter."""

import casadi as ca

from ...modelling.smoothing import Expr, smooth_max

_LEAST_REYNOLDS = 10.0


def gray_webb(Re: Expr, rows: Expr, pitch_ratio: Expr, spacing_ratio: Expr) -> Expr:
    """Nu / Pr^(1/3) = j Re (Gray and Webb 1986), for Re from 500 to 24,700. It levels off at Re 10.

    j = 0.14 Re^-0.328 pitch_ratio^-0.502 spacing_ratio^0.0312, with the tubes' pitch over the rows', and the gap
    between fins over the diameter. Below four rows, times 0.991 (2.24 Re^-0.092 (rows / 4)^-0.031)^(0.607 (4 - rows)).

    >>> round(gray_webb(2000, 4, 1.155, 0.2), 2)
    20.47
    """
    Re = smooth_max(ca.fabs(Re), _LEAST_REYNOLDS, _LEAST_REYNOLDS)
    shallow = 0.991 * (2.24 * Re**-0.092 * (rows / 4) ** -0.031) ** (0.607 * (4 - rows))
    return 0.14 * Re**0.672 * pitch_ratio**-0.502 * spacing_ratio**0.0312 * ca.if_else(rows < 4, shallow, 1)


def gray_webb_friction(Re: Expr, pitch_over_diameter: Expr) -> Expr:
    """Fanning's f times Re, of the fins alone: f = 0.508 Re^-0.521 (pitch / diameter)^1.318."""
    return 0.508 * smooth_max(ca.fabs(Re), _LEAST_REYNOLDS, _LEAST_REYNOLDS) ** 0.479 * pitch_over_diameter**1.318


def schmidt_radius(tube_pitch: Expr, row_pitch: Expr) -> Expr:
    """Of the circular fin that stands in for a tube's hexagon (Schmidt 1949): 1.27 M sqrt(L / M - 0.3)."""
    across, diagonal = tube_pitch / 2, ca.sqrt((tube_pitch / 2) ** 2 + row_pitch**2) / 2
    return 1.27 * across * ca.sqrt(diagonal / across - 0.3)


def schmidt(alpha: Expr, k: Expr, thickness: Expr, r_tube: Expr, r_fin: Expr) -> Expr:
    """The efficiency of a circular fin (Schmidt 1949): tanh(m r phi) / (m r phi), with m = sqrt(2 alpha / (k t)).

    phi = (R / r - 1) (1 + 0.35 ln(R / r)). It is within 3 % of the exact one down to an efficiency of 0.5.
    """
    reach = ca.sqrt(2 * alpha / (k * thickness)) * (r_fin - r_tube) * (1 + 0.35 * ca.log(r_fin / r_tube))
    return ca.tanh(reach) / reach
