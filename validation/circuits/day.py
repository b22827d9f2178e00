"""A day of on/off cycles for a circuit, with a night in which the condenser is the colder side."""

from dataclasses import dataclass
from typing import Any

import numpy as np

HOUR = 3600.0
RUN, PAUSE, CYCLES = 0.75 * HOUR, 0.25 * HOUR, 8
"""The machine cycles so often before the night, and as often after it."""
NIGHT = (8 * HOUR, 16 * HOUR)
NIGHT_CHILL = 15.0


@dataclass(frozen=True)
class Day:
    speed: float
    T_source: float
    T_sink: float

    @property
    def stops(self) -> list[float]:
        """The end of each run."""
        return [start + cycle * (RUN + PAUSE) + RUN for start in (0, NIGHT[1]) for cycle in range(CYCLES)]

    @property
    def inputs(self) -> dict[str, Any]:
        """In steps. At night the source is mild, so that water which is 15 K colder does not freeze."""
        T_night = max(self.T_source, 293.15)
        running, paused = (self.speed, self.T_source, self.T_sink), (0, self.T_source, self.T_sink)
        changes = [change for stop in self.stops for change in ((stop - RUN, running), (stop, paused))]
        changes = sorted([*changes, (NIGHT[0], (0, T_night, T_night - NIGHT_CHILL))])
        ends = [*(time for time, _ in changes[1:]), 24 * HOUR]
        rows = [(time, *values) for (start, values), end in zip(changes, ends, strict=True) for time in (start, end)]
        names = ("time", "compressor_speed_set", "evaporator_T_secondary_in", "condenser_T_secondary_in")
        return dict(zip(names, np.transpose(rows), strict=True))


DAYS = {"Chiller": Day(48, 283.15, 309.15), "HeatPump": Day(50, 280.15, 303.15)}
