"""The paper's experiments, carried out on a built FMU."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.optimize import minimize_scalar

from phasefmu.export.build import build
from phasefmu.files.values import Table, Value
from phasefmu.models.controllable_heat_pipe import ControllableHeatPipe
from phasefmu.running.cosimulation import Array, even_times, run
from phasefmu.running.instance import Archive, Instance, unpacked

from .paper import MODES

STEP = 0.5
FULL_STOP = 600.0
"""Seconds after which the loop counts as completely stopped."""


@dataclass(frozen=True)
class Response:
    """What follows a switch of the valves at time 0."""

    table: Table
    Q_flow_steady: float

    @property
    def share(self) -> Array:
        """The heat over that of the running loop."""
        return np.asarray(self.table["Q_flow"] / self.Q_flow_steady)

    @property
    def overshoot(self) -> float:
        return float(self.share.max() - 1)

    def time_to_fall(self, share: float) -> float:
        return self._time_of_last(self.share - share)

    def time_to_rise(self, share: float) -> float:
        return self._time_of_last(share - self.share)

    def _time_of_last(self, shortfall: Array) -> float:
        """The time from which `shortfall` stays negative."""
        short = np.flatnonzero(shortfall > 0)
        if len(short) == 0:
            return 0.0
        if short[-1] == len(shortfall) - 1:
            return math.inf
        around = [short[-1] + 1, short[-1]]
        return float(np.interp(0, shortfall[around], self.table["time"][around]))


@dataclass(frozen=True)
class Rig:
    """`values` replace the FMU's defaults in every experiment."""

    fmu: Archive
    values: Mapping[str, Value] = field(default_factory=dict)

    def steady(self, **values: Value) -> dict[str, float]:
        names = self.fmu.names("output")
        with Instance(self.fmu, {**self.values, **values}) as instance:
            return dict(zip(names, instance.get(names), strict=True))

    def best_fill(self, **values: Value) -> float:
        def loss(fill: float) -> float:
            return -self.steady(fill_ratio=fill, **values)["Q_flow"]

        return float(minimize_scalar(loss, bounds=(0.2, 0.6), options={"xatol": 1e-7}).x)

    def stop(self, mode: str, **values: Value) -> Response:
        return self._switch(mode, [0, 0], [1, 0], FULL_STOP, values)

    def restart(self, mode: str, pause: float = FULL_STOP, **values: Value) -> Response:
        return self._switch(mode, [-pause, -pause, 0, 0], [1, 0, 0, 1], 200, values)

    def _switch(
        self, mode: str, times: list[float], openings: list[float], end: float, values: Mapping[str, Value]
    ) -> Response:
        inputs = {"time": times, **dict.fromkeys(MODES[mode], openings)}
        table = run(self.fmu, even_times(times[0] - STEP, end, STEP), {**self.values, **values}, inputs)
        after = table["time"] > -STEP / 2
        return Response({name: column[after] for name, column in table.items()}, table["Q_flow"][0])


@contextmanager
def opened(fmu: Path | None) -> Iterator[Rig]:
    """The rig on an FMU; with none, on a native one that is built for the purpose."""
    with TemporaryDirectory() as folder:
        path = fmu or build(ControllableHeatPipe, Path(folder), flavours=["native"])[0]
        with unpacked(path) as archive:
            yield Rig(archive)
