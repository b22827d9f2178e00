"""Pictures of a run and of a fit, in the units that engineers read."""

import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..files.atomic import replacing
from ..files.declaration import Declaration, Declared
from ..files.readable import shortened
from ..files.values import Table
from ..running.cosimulation import Array
from .thinning import Thinned

_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_ZONES = {"fraction_liquid": "#2b6cb0", "fraction_two_phase": "#8fd0c4", "fraction_vapour": "#f6c177"}
_SHOWN_BY_ZONES = (*_ZONES, "mode", "void_fraction", "h_out")
BOOKKEEPING = ("energy", "energy_net", "mass_net")
_QUANTITIES = {"K": "Temperature", "Pa": "Pressure", "W": "Heat flow", "kg/s": "Mass flow", "kg": "Mass", "J": "Energy"}
_MAX_PANELS, _MAX_ZONE_ROWS, _MAX_CAPTIONS = 12, 4000, 45
_TIME_UNITS = (("d", 86400.0, 10 * 86400), ("h", 3600.0, 4 * 3600), ("min", 60.0, 1200))
"""Each with its seconds, and the span above which it is taken."""
_CLEAR_KELVIN, _CLEAR_SHARE = 0.5, 0.05


def check_picture(path: str | os.PathLike[str] | None) -> None:
    if path and Path(path).suffix.lower() not in _FORMATS:
        raise ValueError(f"the plot {path} must end in one of {', '.join(_FORMATS)}")


def plot_run(path: str | os.PathLike[str], title: str, model: Declaration, run: Thinned, inputs: Table) -> None:
    """An exchanger's zones, and a panel for each quantity. Inputs are dashed."""
    result = run.peaks()
    has_zones = all(name in result for name in (*_ZONES, "superheat", "subcooling", "Q_flow"))
    hidden = ["time", *(BOOKKEEPING if "energy_net" in result else ()), *(_SHOWN_BY_ZONES if has_zones else ())]
    own = int(has_zones)
    panels: dict[tuple[str, bool, str], list[Declared]] = {}
    for variable in (model.variables[name] for name in (*result, *inputs) if name not in hidden):
        panels.setdefault((variable.unit, variable.difference, variable.type), []).append(variable)
    groups = list(panels.values())[: _MAX_PANELS - own]
    count = max(len(groups) + own, 1)
    width = 1 if count <= 3 else 2
    label, seconds = time_axis(result["time"])
    with figure(path, title, width, count, label, result["time"] / seconds) as axes:
        if has_zones:
            _draw_zones(axes[0], run.samples(), seconds)
        for panel, variables in zip(axes[own:], groups, strict=False):
            tables = [result if variable.name in result else inputs for variable in variables]
            shown = Shown(variables, [table[v.name] for v, table in zip(variables, tables, strict=True)])
            for variable, table in zip(variables, tables, strict=True):
                style = {"linestyle": "--" if table is inputs else "-", "label": variable.name}
                steps = "default" if variable.type == "Real" else "steps-post"
                panel.plot(table["time"] / seconds, shown(table[variable.name]), drawstyle=steps, **style)
            finish(panel, shown.label)


def plot_fit(
    path: str | os.PathLike[str],
    title: str,
    model: Declaration,
    data: Table,
    before: Table,
    after: Table,
    captions: Sequence[str] = (),
) -> None:
    """For each measured output: the measurements with the model before and after, and what remains between them."""
    is_log = "time" in after
    label, seconds = time_axis(after["time"]) if is_log else ("Point", 1)
    time = after["time"] / seconds if is_log else np.arange(1.0, len(next(iter(data.values()))) + 1)
    dots = {"marker": ".", "markersize": 3 if is_log else 14, "linestyle": "", "rasterized": is_log}
    with figure(path, title, 2, 2 * len(data), label, time if is_log else None) as axes:
        if 0 < len(captions) <= _MAX_CAPTIONS:
            axes[0].set_xticks(time, [shortened(text) for text in captions])
            axes[0].figure.set_figheight(axes[0].figure.get_figheight() + 0.8)
            for panel in axes[-2:]:
                panel.set_xlabel("")
                panel.tick_params(axis="x", labelrotation=90, labelsize="small")
        elif not is_log:
            axes[0].locator_params(axis="x", integer=True, min_n_ticks=1)
        for name, panel, misfit in zip(data, axes[::2], axes[1::2], strict=True):
            shown = Shown([model.variables[name]], [after[name]])
            panel.plot(time, shown(data[name]), color="0.55", label="measured", **dots)
            panel.plot(time, shown(before[name]), "--" if is_log else "x", color="C1", label="before")
            panel.plot(time, shown(after[name]), "-" if is_log else "+", color="C0", label="fitted")
            finish(panel, f"{name}{shown.brackets}")
            misfit.plot(time, shown(after[name]) - shown(data[name]), label="fitted less measured", **dots)
            misfit.axhline(0, color="black", linewidth=0.8)
            if not is_log:  # or an exact fit's rounding would fill the panel
                least = 0.05 * np.ptp(panel.get_ylim())
                misfit.set_ylim(min(misfit.get_ylim()[0], -least), max(misfit.get_ylim()[1], least))
            finish(misfit, f"Misfit{shown.brackets.replace('°C', 'K')}")


class Shown:
    """The unit in which one panel shows its variables."""

    def __init__(self, variables: Sequence[Declared], columns: Sequence[Array]) -> None:
        first, size = variables[0], max(float(np.max(np.abs(column))) for column in columns)
        unit, self._factor, self._offset = first.unit, 1.0, 0.0
        if unit == "K" and not first.difference:
            unit, self._offset = "°C", 273.15
        elif unit == "Pa" and size >= 1e4:
            unit, self._factor = "bar", 1e5
        elif unit in ("W", "J", "J/kg") and size >= 2e3:
            prefix, self._factor = next(pair for pair in (("G", 1e9), ("M", 1e6), ("k", 1e3)) if size >= 2 * pair[1])
            unit = prefix + unit
        self.brackets = "" if unit in ("", "1") else f" [{unit}]"
        quantity = "Difference" if first.difference else _QUANTITIES.get(first.unit, "")
        self.label = f"{quantity}{self.brackets}".strip() or "[-]"

    def __call__(self, values: Array) -> Array:
        return (values - self._offset) / self._factor


def vapour_first(result: Table) -> NDArray[np.bool_]:
    """The rows in which the zones run from vapour at the inlet to liquid at the outlet."""
    liquid, vapour = result["fraction_liquid"], result["fraction_vapour"]
    # The heat flow can change its sign for a while without turning the zones round, so it decides last.
    signs = [
        (result["subcooling"] > _CLEAR_KELVIN, True),
        (result["superheat"] > _CLEAR_KELVIN, False),
        (np.maximum(liquid, vapour) > _CLEAR_SHARE, vapour > liquid),
    ]
    return np.select([known for known, _ in signs], [order for _, order in signs], result["Q_flow"] < 0)


def _draw_zones(panel: Any, result: Table, seconds: float) -> None:
    rows = np.unique(np.linspace(0, len(result["time"]) - 1, _MAX_ZONE_ROWS).astype(int))
    time, cooled = result["time"][rows] / seconds, vapour_first(result)[rows]
    for name, colour in _ZONES.items():
        style = {"color": colour, "linewidth": 0}
        label = name.removeprefix("fraction_").replace("_", "-")
        if name == "fraction_two_phase":
            panel.fill_between(time, 0, 1, zorder=0, label=label, **style)
        else:
            share, at_inlet = result[name][rows], cooled == (name == "fraction_vapour")
            panel.fill_between(time, 0, share * at_inlet, label=label, **style)
            panel.fill_between(time, 1 - share * ~at_inlet, 1, **style)
    panel.set_ylim(0, 1)
    panel.set_yticks([0, 0.25, 0.5, 0.75, 1], ["inlet", "0.25", "0.5", "0.75", "outlet"])
    finish(panel, "Along the length")


def finish(panel: Any, label: str, legend: bool = True) -> None:
    low, high = panel.get_ylim()
    if high - low < (least := 1e-3 * max(abs(low), abs(high))):  # or rounding errors would fill the panel
        panel.set_ylim(low - least, high + least)
    panel.set_ylabel(label)
    panel.grid(alpha=0.3)
    if not legend:
        return
    panel.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=2 if sum(map(len, panel.get_legend_handles_labels()[1])) > 55 else 4,
        frameon=False,
        borderaxespad=0,
        fontsize="small",
        columnspacing=1,
    )


def time_axis(time: Array) -> tuple[str, float]:
    """Its label, and the seconds in its unit."""
    span = time[-1] - time[0]
    unit, seconds = next(((unit, seconds) for unit, seconds, least in _TIME_UNITS if span > least), ("s", 1.0))
    return f"Time [{unit}]", seconds


@contextmanager
def figure(
    path: str | os.PathLike[str], title: str, columns: int, count: int, label: str, across: Array | None = None
) -> Iterator[list[Any]]:
    """`count` panels that share an axis, which ends where `across` does. Saves the picture at the end."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    rows = max(math.ceil(count / columns), 1)
    with rc_context({"text.parse_math": False, "text.usetex": False, "axes.formatter.useoffset": False}):
        picture = Figure((4 + 4 * columns, 0.9 + 0.25 * title.count("\n") + 2.3 * rows), dpi=110, layout="constrained")
        picture.suptitle(title)
        axes = list(picture.subplots(rows, columns, sharex=True, squeeze=False).flat)
        for spare in axes[max(count, 1) :]:
            spare.remove()
        axes = axes[: max(count, 1)]
        if across is not None and across[-1] > across[0]:
            axes[0].set_xlim(across[0], across[-1])
        for panel in axes[-columns:]:
            panel.set_xlabel(label)
            panel.tick_params(labelbottom=True)
        yield axes
        with replacing(path) as partial:
            picture.savefig(partial, format=Path(path).suffix[1:].lower())
