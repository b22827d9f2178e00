"""The model's curves, with the paper's measurements as points."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.constants import zero_Celsius

from .figures import PAUSES
from .paper import MODES, TABLE_3, TABLE_4
from .rig import Rig

FILLS = np.linspace(0.2, 0.6, 81)
TIME, SHARE = "Time since the switch (s)", "Heat over that of the running loop"


def plot_comparison(rig: Rig, path: Path) -> None:
    figure = Figure(figsize=(13, 7.5), layout="constrained")
    (heat, temperature, modes), (stops, starts, restarts) = figure.subplots(2, 3)
    _over_fill(rig, heat, temperature)
    _modes(rig, modes)
    _fills(rig, stops, starts)
    _restarts(rig, restarts)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    figure.suptitle("Lines: ControllableHeatPipe. Points and grey bands: measured by Cao et al.")
    figure.savefig(path, dpi=75)


def _over_fill(rig: Rig, heat: Axes, temperature: Axes) -> None:
    for i, row in enumerate(TABLE_3):
        points = [rig.steady(fill_ratio=fill, T_cold_in=row.T_cold_in) for fill in FILLS]
        for axes, name, offset in ((heat, "Q_flow", 0), (temperature, "T_working", zero_Celsius)):
            label = f"sink {row.T_cold_in - zero_Celsius:.0f} °C"
            axes.plot(100 * FILLS, [point[name] - offset for point in points], f"C{i}", label=label)
            axes.plot(100 * row.fill_ratio, getattr(row, name) - offset, f"C{i}o")
    heat.set(title="Heat over fill", xlabel="Fill (%)", ylabel="Heat (W)")
    temperature.set(title="Working temperature", xlabel="Fill (%)", ylabel="Temperature (°C)")


def _modes(rig: Rig, axes: Axes) -> None:
    for mode in MODES:
        stop = rig.stop(mode)
        axes.plot(stop.table["time"], stop.share, label=f"mode {mode}")
    axes.set(title="Stop at the best fill", xlabel=TIME, ylabel=SHARE, xlim=(0, 200))


def _fills(rig: Rig, stops: Axes, starts: Axes) -> None:
    for i, (fill, times) in enumerate(TABLE_4.items()):
        for axes, response in ((stops, rig.stop("A", fill_ratio=fill)), (starts, rig.restart("A", fill_ratio=fill))):
            axes.plot(response.table["time"], response.share, f"C{i}", label=f"fill {fill:.0%}")
        stops.plot([*times.values()], [*times], f"C{i}o")
    starts.axvspan(10, 15, color="0.85")
    stops.set(title="Stop in mode A", xlabel=TIME, ylabel=SHARE, xlim=(0, 200))
    starts.set(title="Start in mode A", xlabel=TIME, ylabel=SHARE, xlim=(0, 200))


def _restarts(rig: Rig, axes: Axes) -> None:
    for pause in PAUSES:
        restart = rig.restart("A", pause)
        axes.plot(restart.table["time"], restart.share, label=f"after {pause} s")
    axes.axvspan(10, 15, color="0.85")
    axes.set(title="Restart in mode A", xlabel=TIME, ylabel=SHARE, xlim=(0, 80))
