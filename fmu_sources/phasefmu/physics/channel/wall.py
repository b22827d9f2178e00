"""The wall, which stands still while the cells' faces sweep along it."""

from collections.abc import Sequence
from itertools import pairwise

import casadi as ca

from ...modelling.smoothing import Expr, blend, clip, smooth_step
from .cell import Cell

_THIN_ZONE = 0.05
"""A middle zone that is shorter than this share of the outlet zone is a front, such as that of a quench."""


def follow_wall(
    cells: Sequence[Cell],
    middle: slice,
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
    thinness = 1 / (1 + (sum(cell.fraction for cell in cells[middle]) / (_THIN_ZONE * cells[-1].fraction)) ** 4)
    for i, (before, after) in enumerate(pairwise(cells)):
        step = after.T_wall.value - before.T_wall.value
        speed, creep = speeds[i + 1], 0.5 / capacity / (1 / conductances[i] + 1 / conductances[i + 1])
        sides = rises[i], step - rises[i + 1]
        taken = _swept(speed, creep, *sides)
        if middle.start <= i < middle.stop:
            front = speeds[middle.start]
            taken = blend(thinness, taken, _swept(front, creep, *sides) + _rewetted(speed - front, creep, before))
        warming[i] += taken
        warming[i + 1] -= taken - speed * step
    for cell, rate in zip(cells, warming, strict=True):
        cell.T_wall.rate = rate / cell.fraction


def _swept(speed: Expr, creep: Expr, behind: Expr, ahead: Expr) -> Expr:
    """The warmth that a face brings the cell behind it, from wall that is so much warmer than that cell's mean.

    Wall changes cell at its temperature on that spot. At its cell's mean, it would quench a new zone.
    At a creep, which heat transfer easily keeps up with, both sides count. So the rates have no corner at rest.
    """
    return speed * blend(smooth_step(speed, -creep, creep), behind, ahead)


def _rewetted(swelling: Expr, creep: Expr, cell: Cell) -> Expr:
    """Likewise for a front that swells and shrinks, over wall that it has cooled before.

    Were each swell to meet hot wall, the heat would drive a larger swell, and the front would chug for hours.
    """
    return swelling * smooth_step(swelling, 0, creep) * ca.fmin(cell.isobar.dew.T - cell.T_wall.value, 0)


def _without_new_extremes(rises: Sequence[Expr], steps: Sequence[Expr]) -> list[Expr]:
    """Each rise, held within the steps to its neighbours. Otherwise a short cell that sweeps fast heats itself."""
    held = list(rises)
    for i, step in enumerate(steps):
        for j in (i, i + 1):
            held[j] = clip(held[j], ca.fmin(step, 0), ca.fmax(step, 0))
    return held
