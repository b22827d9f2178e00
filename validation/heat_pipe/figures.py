"""Each figure of the paper beside the model's, and the target that the model is held to."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from scipy.constants import zero_Celsius

from .calibrate import STOP_FILL
from .paper import MODES, NORMAL, TABLE_3, TABLE_4
from .rig import Rig

PAUSES = (20, 40, 60, 80, 100, 120, 160, 200)
HEAT_SHARE, T_DIFFERENCE, STOP_SHARE = 0.05, 1.7, 0.35
START_TIMES = (5.0, 25.0)


@dataclass(frozen=True)
class Figure:
    name: str
    measured: str
    model: float
    target: tuple[float, float] | None = None
    calibrated: bool = False

    @property
    def verdict(self) -> str:
        if self.target is None:
            return "reported"
        return "met" if self.target[0] <= self.model <= self.target[1] else "MISSED"

    def __str__(self) -> str:
        target = "" if self.target is None else f"{self.target[0]:.4g} to {self.target[1]:.4g}"
        kind = "calibrated" if self.calibrated else "predicted"
        return f"| {self.name} | {self.measured} | {self.model:.4g} | {target} | {kind} | {self.verdict} |"


def table_3(rig: Rig) -> Iterator[Figure]:
    for row in TABLE_3:
        steady, fitted = rig.steady(T_cold_in=row.T_cold_in, fill_ratio=row.fill_ratio), row is NORMAL
        sink, t = f"sink {row.T_cold_in - zero_Celsius:.0f} degC", row.T_working - zero_Celsius
        yield Figure(f"Heat, {sink} (W)", f"{row.Q_flow}", steady["Q_flow"], _around(row.Q_flow, HEAT_SHARE), fitted)
        yield Figure(
            f"Working temperature, {sink} (degC)",
            *(f"{t:.2f}", steady["T_working"] - zero_Celsius, (t - T_DIFFERENCE, t + T_DIFFERENCE), fitted),
        )
        best = 100 * rig.best_fill(T_cold_in=row.T_cold_in)
        yield Figure(
            f"Best fill, {sink} (%)", f"{100 * row.fill_ratio:.1f}", best, (34, 44) if fitted else None, fitted
        )


def stops(rig: Rig) -> Iterator[Figure]:
    for fill, times in TABLE_4.items():
        stop = rig.stop("A", fill_ratio=fill)
        for share, time in times.items():
            target = _around(time, STOP_SHARE) if share == 0.05 else None
            name = f"Mode A, fill {fill:.0%}: fall to {share:.0%} (s)"
            yield Figure(name, f"{time}", stop.time_to_fall(share), target, calibrated=fill == STOP_FILL)
    a, b, c = (rig.stop(mode).time_to_fall(0.05) for mode in MODES)
    yield Figure("Mode A, best fill: fall to 5% (s)", "under 120", a, (0, 120))
    yield Figure("Mode B, best fill: fall to 5% (s)", "clearly slower", b, (max(a, c), math.inf))
    yield Figure("Mode C, best fill: fall to 5% (s)", "under 120", c, (0, 120))


def starts(rig: Rig) -> Iterator[Figure]:
    for mode in MODES:
        yield Figure(f"Mode {mode}: start to 90% (s)", "10 to 15", rig.restart(mode).time_to_rise(0.9), START_TIMES)
    for fill in TABLE_4:
        start = rig.restart("A", fill_ratio=fill)
        yield Figure(f"Fill {fill:.0%}: start to 90% (s)", "about 15", start.time_to_rise(0.9), START_TIMES)
        yield Figure(f"Fill {fill:.0%}: overshoot (%)", "seen" if fill == 0.4 else "not noted", 100 * start.overshoot)
    for pause in PAUSES:
        time = rig.restart("A", pause).time_to_rise(0.9)
        yield Figure(f"Restart after {pause} s: to 90% (s)", "10 to 15", time, START_TIMES)


def _around(value: float, share: float) -> tuple[float, float]:
    return value * (1 - share), value * (1 + share)
