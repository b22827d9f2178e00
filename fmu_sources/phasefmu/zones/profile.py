"""The shape of a cell's steady profile, which makes one cell exact in counterflow at any NTU.

Along a cell the temperature difference between the streams falls by exp(-decay), where
decay = UA / C_fluid - UA / C_secondary.
"""

import casadi as ca

from ..smoothing import Expr, clip, smooth_ramp

GAUSS_RULE = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))
"""Positions and weights for a mean over 0 to 1."""

_STILL_NTU = 300
_SERIES_RANGE = 0.05


def flowing(conductance: Expr, capacity_rate: Expr) -> Expr:
    """1 for a stream that flows, and 0 for one that stands still, whose inlet temperature then means nothing."""
    return capacity_rate * per_capacity_rate(conductance, capacity_rate)


def per_capacity_rate(conductance: Expr, capacity_rate: Expr) -> Expr:
    """1 / C while a stream flows, and 0 when it stands still and so shapes no profile."""
    return capacity_rate / (capacity_rate**2 + (conductance / _STILL_NTU) ** 2 + 1e-60)


def end_flux_ratio(decay: Expr) -> Expr:
    """The heat flux at the cell's end, over its mean: decay / (exp(decay) - 1)."""
    return 1 - decay * end_share(decay)


def end_share(decay: Expr) -> Expr:
    """The share of the cell's enthalpy change that lies between its mean over the length and its end."""
    small = ca.fabs(decay) < _SERIES_RANGE
    away = ca.if_else(small, 1, decay)
    series = 0.5 - decay / 12 + decay**3 / 720
    return ca.if_else(small, series, 1 / away - 1 / (ca.exp(clip(away, -40, 40)) - 1))


def local_profile(decay: Expr, position: float) -> tuple[Expr, Expr]:
    """At a share of the length: the share of the enthalpy change made so far, and the heat flux over its mean."""
    decay = clip(decay, -25, 25)
    whole = _mean_exponential(-decay)
    return position * _mean_exponential(-decay * position) / whole, ca.exp(-decay * position) / whole


def end_share_by_mass(decay: Expr, expansion: Expr) -> Expr:
    """`end_share` for the mean over the mass, where the specific volume is linear in enthalpy.

    `expansion` is the logarithm of the specific volume at the end over that at the start.
    """
    decay = clip(decay, -25, 25)
    # The singularity at no expansion is removable, so it is enough to step aside.
    expansion = ca.if_else(ca.fabs(expansion) < 1e-5, 1e-5, expansion)
    mean_over_start = _mean_exponential(decay + expansion) / _mean_exponential(decay)
    return 1 - (mean_over_start - 1) / ca.expm1(expansion)


def _mean_exponential(exponent: Expr) -> Expr:
    away = ca.if_else(ca.fabs(exponent) < 1e-6, 1, exponent)
    return ca.if_else(ca.fabs(exponent) < 1e-6, 1 + exponent / 2, ca.expm1(away) / away)


def sharpened(mismatch: Expr, flow: Expr, excess: Expr, smallest_excess: Expr) -> Expr:
    """What steepens a cell's profile, given the `mismatch` between its end's gain and its mean's.

    Three times the mismatch gives the transport delay to third order, as in the discontinuous Galerkin method. The
    added part is held to the size of the slope, so that the end never answers a step at the inlet the wrong way.
    """
    limit_squared = flow**2 * (excess**2 + smallest_excess**2)
    return mismatch * (1 + 2 * ca.sqrt((limit_squared + 1e-60) / (mismatch**2 + limit_squared + 1e-40)))


def stretch(excess: Expr, rise_so_far: Expr, growth: Expr) -> Expr:
    """How a cell's span changes with its mass. A slope is only carried on as far as the cell's start bears it out."""
    borne_out = clip(excess, ca.fmin(2 * rise_so_far, 0), ca.fmax(2 * rise_so_far, 0))
    return excess * ca.fmin(growth, 0) + borne_out * ca.fmax(growth, 0)


def replacement(entering: Expr, leaving: Expr, gradient: Expr, excess: Expr, step_ahead: Expr) -> Expr:
    """What the flow adds to the parcel at a cell's end, whose profile there has `gradient` times `excess`.

    A cell that is drained loses its span with its mass, however flat its end. A reverse flow brings what is ahead.
    """
    forward = ca.fmax(leaving, 0)
    drained = smooth_ramp(forward - ca.fmax(entering, 0), ca.fmax(entering, 1e-30))
    return -(forward * gradient + drained * ca.fmax(2 - gradient, 0)) * excess - 2 * ca.fmin(leaving, 0) * step_ahead
