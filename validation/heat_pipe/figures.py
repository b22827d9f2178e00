"""Each figure of the paper beside the model's, and the target that the model is held to."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from scipy.constants import zero_Celsius

from validation.comparison import Comparison

from .calibrate import STOP_FILLS
from .paper import END_COLUMNS, MODES, NORMAL, TABLE_3, TABLE_4
from .rig import Rig

PAUSES = (20, 40, 60, 80, 100, 120, 160, 200)
HEAT_SHARE, T_DIFFERENCE, STOP_SHARE = 0.03, 1.0, 0.35
START_TIMES = (5.0, 20.0)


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
        steady, fitted = rig.steady(T_cold_in=row.T_cold_in, fill_ratio=row.fill_ratio), row in END_COLUMNS
        sink, t = f"sink {row.T_cold_in - zero_Celsius:.0f} degC", row.T_working - zero_Celsius
        yield Figure(f"Heat, {sink} (W)", f"{row.Q_flow}", steady["Q_flow"], _around(row.Q_flow, HEAT_SHARE), fitted)
        yield Figure(
            f"Working temperature, {sink} (degC)",
            *(f"{t:.2f}", steady["T_working"] - zero_Celsius, (t - T_DIFFERENCE, t + T_DIFFERENCE), fitted),
        )
        best = 100 * rig.best_fill(T_cold_in=row.T_cold_in)
        yield Figure(
            f"Best fill, {sink} (%)",
            f"{100 * row.fill_ratio:.1f}",
            best,
            (34, 44) if row is NORMAL else None,
            row is NORMAL,
        )


def stops(rig: Rig) -> Iterator[Figure]:
    for fill, times in TABLE_4.items():
        stop = rig.stop("A", fill_ratio=fill)
        for share, time in times.items():
            target = _around(time, STOP_SHARE) if share == 0.05 else None
            name = f"Mode A, fill {fill:.0%}: fall to {share:.0%} (s)"
            yield Figure(name, f"{time}", stop.time_to_fall(share), target, calibrated=fill in STOP_FILLS)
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


def parities(rig: Rig) -> Iterator[Comparison]:
    for is_fitted in (True, False):
        rows = [row for row in TABLE_3 if (row in END_COLUMNS) == is_fitted]
        points = [rig.steady(T_cold_in=row.T_cold_in, fill_ratio=row.fill_ratio) for row in rows]
        group = "end columns" if is_fitted else "columns between"
        heats = [row.Q_flow for row in rows], [point["Q_flow"] for point in points]
        yield Comparison("Heat pipe's heat (W)", group, is_fitted, True, *heats)
        celsius = [row.T_working - zero_Celsius for row in rows], [p["T_working"] - zero_Celsius for p in points]
        yield Comparison("Heat pipe's working temperature (°C)", group, is_fitted, False, *celsius)
    for fill, times in TABLE_4.items():
        stop = rig.stop("A", fill_ratio=fill)
        falls = list(times.values()), [stop.time_to_fall(share) for share in times]
        yield Comparison("Heat pipe's fall to 10 and 5 % (s)", f"fill {fill:.0%}", fill in STOP_FILLS, True, *falls)


def _around(value: float, share: float) -> tuple[float, float]:
    return value * (1 - share), value * (1 + share)
