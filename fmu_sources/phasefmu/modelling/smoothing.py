"""The smoothing functions that all equations share. Each is exact outside its stated width."""

from typing import Any, TypeAlias

import casadi as ca

Expr: TypeAlias = Any
"""A CasADi expression, or a number."""


def clip(x: Expr, low: Expr, high: Expr) -> Expr:
    return ca.fmin(ca.fmax(x, low), high)


def smooth_step(x: Expr, start: Expr, end: Expr) -> Expr:
    """0 before `start` and 1 after `end`, with a continuous slope. `end` may lie below `start`."""
    t = clip((x - start) / (end - start), 0, 1)
    return t * t * (3 - 2 * t)


def blend(weight: Expr, at_zero: Expr, at_one: Expr) -> Expr:
    return at_zero + weight * (at_one - at_zero)


def smooth_max(a: Expr, b: Expr, width: Expr) -> Expr:
    """The larger of two values, rounded off where they are within `width` of each other."""
    overlap = ca.fmax(width - ca.fabs(a - b), 0)
    return ca.fmax(a, b) + overlap * overlap / (4 * width)


def smooth_min(a: Expr, b: Expr, width: Expr) -> Expr:
    """The smaller of two values, rounded off where they are within `width` of each other."""
    return -smooth_max(-a, -b, width)


def smooth_ramp(x: Expr, width: Expr) -> Expr:
    """max(x, 0) with a continuous slope: still exactly 0 up to x = 0, and exactly x from x = `width`."""
    t = clip(x / width, 0, 1)
    return x * t * (2 - t)


def smooth_root(x: Expr, width: Expr) -> Expr:
    """sign(x) sqrt(|x|), with a finite slope at zero."""
    t = x / width
    inside = ca.sqrt(width) * t * (1.25 - 0.25 * t * t)
    outside = x / ca.sqrt(ca.fmax(ca.fabs(x), width))
    return ca.if_else(ca.fabs(x) < width, inside, outside)


def either(weight: Expr, at_zero: Expr, at_one: Expr) -> Expr:
    """`blend`, for costly expressions: the one with no weight is not evaluated."""
    return ca.if_else(weight < 1, (1 - weight) * at_zero, 0) + ca.if_else(weight > 0, weight * at_one, 0)
