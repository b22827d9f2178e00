"""The wall, which stands still while the cells' boundaries sweep along it."""

from collections.abc import Sequence

from ..smoothing import Expr, blend, smooth_step
from .cell import Cell

_CREEP_RATE = 1e-3


def follow_wall(
    cells: Sequence[Cell], capacity: Expr, gains: Sequence[Expr], rises: Sequence[Expr], speeds: Sequence[Expr]
) -> None:
    """Set the rates of the wall temperatures. `rises` tell how much warmer each wall is at its end than on average."""
    warming = [gain / capacity for gain in gains]
    for index, speed in enumerate(speeds[1:-1]):
        before, after = cells[index], cells[index + 1]
        # Wall changes cell at its temperature on that spot. At its cell's mean, it would quench a new cell.
        creep = _CREEP_RATE * before.fraction * after.fraction
        T_swept = blend(
            smooth_step(speed, -creep, creep), before.T_wall.value + rises[index], after.T_wall.value - rises[index + 1]
        )
        warming[index] += speed * (T_swept - before.T_wall.value)
        warming[index + 1] -= speed * (T_swept - after.T_wall.value)
    for cell, rate in zip(cells, warming, strict=True):
        cell.T_wall.rate = rate / cell.fraction
