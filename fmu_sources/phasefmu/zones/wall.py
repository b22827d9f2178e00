"""The wall, which stands still while the cells' faces sweep along it."""

from collections.abc import Sequence
from itertools import pairwise

import casadi as ca

from ..smoothing import Expr, blend, clip, smooth_step
from .cell import Cell


def follow_wall(
    cells: Sequence[Cell],
    capacity: Expr,
    gains: Sequence[Expr],
    conductances: Sequence[Expr],
    rises: Sequence[Expr],
    speeds: Sequence[Expr],
) -> None:
    """Set the rates of the wall temperatures. `rises` tell how much warmer each wall is at its end than on average."""
    warming = [gain / capacity for gain in gains]
    rises = _without_new_extremes(
        rises, [after.T_wall.value - before.T_wall.value for before, after in pairwise(cells)]
    )
    for i, (before, after) in enumerate(pairwise(cells)):
        # Wall changes cell at its temperature on that spot. At its cell's mean, it would quench a new zone.
        # At a creep, which heat transfer easily keeps up with, both sides count. So the rates have no corner at rest.
        speed, creep = speeds[i + 1], 0.5 / capacity / (1 / conductances[i] + 1 / conductances[i + 1])
        backwards, forwards = before.T_wall.value + rises[i], after.T_wall.value - rises[i + 1]
        T_swept = blend(smooth_step(speed, -creep, creep), backwards, forwards)
        warming[i] += speed * (T_swept - before.T_wall.value)
        warming[i + 1] -= speed * (T_swept - after.T_wall.value)
    for cell, rate in zip(cells, warming, strict=True):
        cell.T_wall.rate = rate / cell.fraction


def _without_new_extremes(rises: Sequence[Expr], steps: Sequence[Expr]) -> list[Expr]:
    """Each rise, held within the steps to its neighbours. Otherwise a short cell that sweeps fast heats itself."""
    held = list(rises)
    for i, step in enumerate(steps):
        for j in (i, i + 1):
            held[j] = clip(held[j], ca.fmin(step, 0), ca.fmax(step, 0))
    return held
