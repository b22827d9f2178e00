"""The wall, which stands still while the zones' boundaries sweep along it."""

from collections.abc import Sequence

from ..smoothing import Expr, blend, smooth_step
from .zone import Zone

_CREEP_RATE = 1e-3


def follow_wall(
    zones: Sequence[Zone], capacity: Expr, gains: Sequence[Expr], rises: Sequence[Expr], speeds: Sequence[Expr]
) -> None:
    """Set the rates of the wall temperatures. `rises` tell how much warmer each wall is at its end than on average."""
    warming = [gain / capacity for gain in gains]
    for index, speed in enumerate(speeds[1:-1]):
        before, after = zones[index], zones[index + 1]
        # Wall changes zone at its temperature on that spot. At its zone's mean, it would quench a new zone.
        creep = _CREEP_RATE * before.fraction * after.fraction
        T_swept = blend(
            smooth_step(speed, -creep, creep), before.T_wall.value + rises[index], after.T_wall.value - rises[index + 1]
        )
        warming[index] += speed * (T_swept - before.T_wall.value)
        warming[index + 1] -= speed * (T_swept - after.T_wall.value)
    for zone, rate in zip(zones, warming, strict=True):
        zone.T_wall.rate = rate / zone.fraction
