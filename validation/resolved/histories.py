"""The input history of each reference case: the rows of its table, before any output is known."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from validation.resolved.fluid import Array

Table = dict[str, Array]


def _rows(spacing: float, names: str, *corners: tuple[float, ...]) -> Table:
    """Rows at most `spacing` apart through corners (time, value, ...). Two corners at one time make a step."""
    rows = [np.array([corners[0]], dtype=float)]
    for start, end in pairwise(corners):
        count = max(round((end[0] - start[0]) / spacing), 1)
        rows.append(np.linspace(start, end, count + 1)[1:])
    return dict(zip(["time", *names.split()], np.vstack(rows).T, strict=True))


def _steps(spacing: float, name: str, *holds: tuple[float, float]) -> Table:
    """One input, held at each value for its duration: (duration, value)."""
    ends = np.cumsum([duration for duration, _ in holds])
    corners = [
        (end - back, value) for end, (duration, value) in zip(ends, holds, strict=True) for back in (duration, 0)
    ]
    return _rows(spacing, name, *corners)


def clear_day() -> Table:
    time = np.arange(0.0, 43201, 30)
    sunrise, daylight = 1800, 36000
    sine = np.sin(np.pi * np.clip((time - sunrise) / daylight, 0, 1))
    return {"time": time, "Q_flow_absorbed": np.round(1.55e6 * sine)}


def three_zones() -> Table:
    usual, low, high = 1.44e6, 1.32e6, 1.56e6
    times = (0, 20e3, 24e3, 50e3, 54e3, 80e3, 84e3, 110e3, 130e3, 150e3)
    heats = (usual, usual, low, low, usual, usual, low, low, high, high)
    return _rows(100, "Q_flow_absorbed", *zip(times, heats, strict=True))


def inlet_sweep() -> Table:
    liquid, vapour = 0.9e6, 2.9e6
    return _rows(
        20, "h_in", (0, liquid), (1000, liquid), (11000, vapour), (14000, vapour), (24000, liquid), (28000, liquid)
    )


def clouds() -> Table:
    sun = 1.44e6
    return _rows(
        10,
        "Q_flow_absorbed m_flow_in",
        (0, sun, 0.5),
        # A thin cloud for three minutes
        (300, sun, 0.5),
        (330, 0.7 * sun, 0.5),
        (480, 0.7 * sun, 0.5),
        (510, sun, 0.5),
        # A thick one for two
        (2000, sun, 0.5),
        (2030, 0.4 * sun, 0.5),
        (2120, 0.4 * sun, 0.5),
        (2150, sun, 0.5),
        # Steps of the feed by -10, +20 and -11 %
        (4000, sun, 0.5),
        (4000, sun, 0.45),
        (6000, sun, 0.45),
        (6000, sun, 0.54),
        (8000, sun, 0.54),
        (8000, sun, 0.48),
        # Five minutes of haze
        (9500, sun, 0.48),
        (9560, 0.8 * sun, 0.48),
        (9800, 0.8 * sun, 0.48),
        (9860, sun, 0.48),
        (12000, sun, 0.48),
    )


def pulses() -> Table:
    return _steps(0.1, "m_flow_in", (10, 0.05), (20, 0.055), (40, 0.045), (20, 0.055), (20, 0.05))


def water_step() -> Table:
    return _steps(0.1, "T_secondary_in", (5, 309.15), (30, 314.15), (30, 304.15), (30, 309.15))


def compressor_speed() -> Table:
    usual, fast, slow = (0.05, 3.7e5), (0.056, 3.5e5), (0.045, 3.85e5)
    times = (0, 20, 25, 170, 180, 320, 325, 470)
    points = (usual, usual, fast, fast, slow, slow, usual, usual)
    return _rows(0.5, "m_flow_in p_sink", *((time, *point) for time, point in zip(times, points, strict=True)))


def brine_temperature() -> Table:
    return _steps(0.5, "T_secondary_in", (20, 278.15), (200, 282.15), (200, 277.65))


def brine_flow() -> Table:
    return _steps(0.5, "m_flow_secondary", (20, 0.46), (150, 0.7), (200, 0.4))


def flood() -> Table:
    return _rows(0.5, "m_flow_in", (0, 0.05), (20, 0.05), (25, 0.069), (170, 0.069), (175, 0.05), (350, 0.05))


def haze_with_drop() -> Table:
    sun = 1.44e6
    times, heats = (0, 100, 160, 400, 460, 1500, 1520, 3000), (sun, sun, 0.8 * sun, 0.8 * sun, sun, sun, sun, sun)
    return _rows(10, "Q_flow_absorbed m_flow_in", *zip(times, heats, (*[0.5] * 6, 0.46, 0.46), strict=True))


def load_with_drop() -> Table:
    times, flows = (0, 4, 6, 24, 28, 50), (0.05, 0.05, 0.062, 0.062, 0.04, 0.04)
    return _rows(0.2, "m_flow_in m_flow_out_set", *zip(times, flows, flows, strict=True))


def feed_with_drop() -> Table:
    return _feed(1.0, 0.05, 300)


def _feed(spacing: float, usual: float, duration: float) -> Table:
    """The inflow falls by a fifth, rises by a third, and returns."""
    shares, flows = (0, 0.04, 0.06, 0.35, 0.38, 0.68, 0.7, 1), (1, 1, 0.8, 0.8, 1.08, 1.08, 1, 1)
    return _rows(spacing, "m_flow_in", *zip(duration * np.array(shares), usual * np.array(flows), strict=True))


def plate_feed() -> Table:
    return _feed(0.4, 0.05, 100)


def plate_source() -> Table:
    return _steps(0.25, "T_secondary_in", (4, 285.15), (30, 288.15), (30, 284.65))


def coaxial_feed() -> Table:
    return _feed(0.4, 0.012, 100)


def coaxial_condensing() -> Table:
    return _steps(0.25, "T_secondary_in", (4, 303.15), (30, 307.15), (30, 300.15))


def coil_feed() -> Table:
    return _feed(1.0, 0.022, 300)


def humid_spell() -> Table:
    times = (0, 10, 20, 90, 100, 170, 180, 250)
    points = [(0.5, 280.15)] * 2 + [(0.95, 280.15)] * 2 + [(0.7, 282.15)] * 2 + [(0.8, 280.15)] * 2
    return _rows(1.0, "humidity_in T_secondary_in", *((t, *point) for t, point in zip(times, points, strict=True)))


HISTORIES: dict[str, Callable[[], Table]] = {
    history.__name__: history
    for history in (
        *(clear_day, three_zones, inlet_sweep, clouds),
        *(pulses, water_step),
        *(compressor_speed, brine_temperature, brine_flow, flood),
        *(haze_with_drop, load_with_drop, feed_with_drop),
        *(plate_feed, plate_source, coaxial_feed, coaxial_condensing, coil_feed, humid_spell),
    )
}
