"""Friction. The single-phase laws give Darcy's f times Re, which stays finite at rest.

The pressure gradient is then (f Re) mu G / (2 rho d^2), with the sign of the mass flux G.
"""

import casadi as ca

from ...modelling.smoothing import Expr, blend, smooth_step

MARTIN_JOINT = (1800, 2200)
QUALITY_WIDTH = 0.01


def churchill(Re: Expr, relative_roughness: Expr) -> Expr:
    """f Re in a round tube, laminar to fully rough (Churchill 1977).

    f = 8 ((8 / Re)^12 + (A + B)^-1.5)^(1/12), A = (2.457 ln((7 / Re)^0.9 + 0.27 roughness / d))^16, B = (37530 / Re)^16

    >>> round(churchill(1e5, 1e-4), 1)
    1846.3
    """
    Re = ca.fmax(ca.fabs(Re), 100)  # below, the result is 64 to the last digit
    A_plus_B = (2.457 * ca.log((7 / Re) ** 0.9 + 0.27 * relative_roughness)) ** 16 + (37530 / Re) ** 16
    return 64 * (1 + (Re / 8) ** 12 / (A_plus_B * ca.sqrt(A_plus_B))) ** (1 / 12)


def martin(Re: Expr, chevron_angle: Expr) -> Expr:
    """f Re between chevron plates (Martin 1996, in the form of the VDI Heat Atlas), for Re from 200 to 10,000.

    1 / sqrt(f) = cos / sqrt(0.18 tan + 0.36 sin + f0 / cos) + (1 - cos) / sqrt(3.8 f1)

    The angle is in rad from the direction of flow, up to 80 degrees. f0 and f1 jump at Re 2000, and are blended.

    >>> round(martin(1000, 1.0), 1)
    1745.9
    """
    Re = ca.fabs(Re)
    weight, Re_turbulent = smooth_step(Re, *MARTIN_JOINT), ca.fmax(Re, MARTIN_JOINT[0])
    along = blend(weight, 64, Re / (1.8 * ca.log10(Re_turbulent) - 1.5) ** 2)
    across = blend(weight, 597 + 3.85 * Re, 39 * Re_turbulent**0.711)
    cos, turning = ca.cos(chevron_angle), 0.18 * ca.tan(chevron_angle) + 0.36 * ca.sin(chevron_angle)
    return 1 / (cos / ca.sqrt(turning * Re + along / cos) + (1 - cos) / ca.sqrt(3.8 * across)) ** 2


def gaddis_gnielinski(Re: Expr, pitch_ratio: Expr) -> Expr:
    """The drag coefficient of one row times Re, across many rows on an equilateral pitch (Gaddis and Gnielinski 1985).

    drag = laminar / Re + turbulent (1 - exp(-(Re + 200) / 1000)) / Re^(1/4), for Re from 1 to 3e5. A row loses
    drag G^2 / (2 rho), with G and Re those of the narrowest gap. `pitch_ratio` is the pitch over the tubes' diameter.

    >>> round(gaddis_gnielinski(1000, 1.25), 1)
    967.6
    """
    Re, a, shape = ca.fabs(Re), pitch_ratio, 3**0.5 / 2
    laminar = 280 * ca.pi * ((ca.sqrt(shape * a) - 0.6) ** 2 + 0.75) / ((4 * shape * a**2 - ca.pi) * a**1.6)
    turbulent = 2.5 + 1.2 / (a - 0.85) ** 1.08 + 0.4 * (shape - 1) ** 3 - 0.01 * (1 / shape - 1) ** 3
    return laminar + turbulent * (1 - ca.exp(-(Re + 200) / 1000)) * ca.fmax(Re, 1e-6) ** 0.75


def mueller_steinhagen_heck(x: Expr, liquid_gradient: Expr, vapour_gradient: Expr) -> Expr:
    """The two-phase pressure gradient at quality x (Mueller-Steinhagen and Heck 1986).

    (A + 2 (B - A) x) (1 - x)^(1/3) + B x^3, where A and B are the gradients of the whole flow as liquid and as vapour.

    >>> round(mueller_steinhagen_heck(0.5, 100, 2000), 1)
    1837.4
    """
    # Close to x = 1 a parabola stands in for the cube root, whose slope is infinite there.
    wetness = 1 - x
    rounding = 5 / 3 - 2 / 3 * ca.fmin(ca.fabs(wetness) / QUALITY_WIDTH, 1)
    root = wetness * ca.fmax(ca.fabs(wetness), QUALITY_WIDTH) ** (-2 / 3) * rounding
    return (liquid_gradient + 2 * (vapour_gradient - liquid_gradient) * x) * root + vapour_gradient * x**3
