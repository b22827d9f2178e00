"""The picture of a circuit's run: its cycles, and the signals that its engineer looks for."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..files.declaration import Declaration, Declared
from ..files.values import Table
from .cycles import cycle_at
from .fluid_chart import draw_fluid
from .plots import Shown, figure, finish, time_axis
from .thinning import Thinned

_MOMENTS, _MOST_PANELS = 40, 12
_UNLIKE = 30
"""Of two quantities' sizes: beyond this ratio, the smaller gets its own axis."""
_PANELS = {
    "Saturation and streams": r".*T_dew|.*T_secondary_(in|out)|(.*_)?T_(water_\w+|air)",
    "Heat and power": r"(.*_)?(capacity|power|Q_flow_secondary)",
    "COP": r"(.*_)?cop_\w+",
    "Frost": r"(.*_)?frost_mass",
    "Discharge": r".*T_discharge",
    "Temperature": r"(.*_)?T(_\w+)?",
    "Superheat, subcooling": r".*_(superheat|subcooling)",
    "Speed": r".*_speed",
    "Opening, level": r".*_(opening|level)",
    "Mass flow": r".*_m_flow(_injection)?",
}
_BANDS = {2: ("cooling", "#bee3f8"), 3: ("defrosting", "#fbd38d"), 4: ("tripped", "#feb2b2"), 0: ("off", "0.9")}

Loop = Mapping[str, Any]


def plot_circuit(
    path: str | os.PathLike[str],
    title: str,
    model: Declaration,
    run: Thinned,
    inputs: Table,
    loops: Sequence[tuple[Loop, str]],
) -> None:
    """`loops` are those of the layout, each with its fluid. Inputs are dashed."""
    result, samples = run.peaks(), run.samples()
    label, seconds = time_axis(result["time"])
    columns = {name: column for table in (inputs, result) for name, column in table.items() if name != "time"}
    groups = list(_groups(model, columns, inputs, [loop for loop, _ in loops]))[: _MOST_PANELS - len(loops) - 1]
    with figure(path, title, 2, len(loops) + len(groups) + 1, label, result["time"] / seconds) as axes:
        for place, (loop, fluid) in zip(axes, loops, strict=False):
            # The diagram has no time axis to share.
            diagram = place.figure.add_subplot(place.get_subplotspec())
            place.set_visible(False)
            _draw_cycle(diagram, loop, samples, fluid)
        for panel, (quantity, variables) in zip(axes[len(loops) :], groups, strict=False):
            shown = Shown(variables, [columns[variable.name] for variable in variables])
            for name in (variable.name for variable in variables):
                table, style = (result, "-") if name in result else (inputs, "--")
                panel.plot(table["time"] / seconds, shown(table[name]), style, label=name, linewidth=1.2)
            if quantity == "COP":  # stored heat makes it leap at each switching
                usual = max(
                    np.percentile(samples.get(variable.name, columns[variable.name]), 95) for variable in variables
                )
                panel.set_ylim(top=min(panel.get_ylim()[1], 2 * usual or 1))
            finish(panel, quantity + shown.brackets if quantity else shown.label)
        _draw_charges(axes[-1], [loop for loop, _ in loops], samples, seconds)
        _draw_states(axes[len(loops) : -1], samples, result, seconds)


def _groups(
    model: Declaration, columns: Table, inputs: Table, loops: Sequence[Loop]
) -> Iterator[tuple[str, list[Declared]]]:
    """The variables of each panel."""
    in_loops = tuple(filter(None, (passage["variables"] for loop in loops for passage in loop["passages"])))
    has_totals = any(name.endswith("capacity") for name in columns)
    left = [name for name in columns if name in inputs or _tells_something(name, columns, has_totals)]
    for quantity, pattern in _PANELS.items():
        names = [name for name in left if re.fullmatch(pattern, name.removesuffix("_set"))]
        if quantity == "Temperature":
            names = [name for name in names if name in inputs or not name.startswith(in_loops)]
        left = [name for name in left if name not in names]
        variables = [model.variables[name] for name in _distinct(names, columns)]
        yield from ((quantity, alike) for alike in _alike(variables, columns))
    yield from (("", alike) for alike in _alike([model.variables[name] for name in left if name in inputs], columns))


def _tells_something(name: str, columns: Table, has_totals: bool) -> bool:
    """Not if it is 0 throughout, or if a whole unit's own outputs stand for it."""
    is_detail = has_totals and re.search(r"Q_flow_secondary|controller_|fan_|compressor_power", name)
    is_of_pipe = name.endswith("_T_dew") and f"{name[:-5]}subcooling" not in columns
    return bool(np.abs(columns[name]).max() > 1e-6 and not is_detail and not is_of_pipe)


def _distinct(names: Sequence[str], columns: Table) -> list[str]:
    return [n for i, n in enumerate(names) if not any(np.array_equal(columns[n], columns[m]) for m in names[:i])]


def _alike(variables: Sequence[Declared], columns: Table) -> Iterator[list[Declared]]:
    """In groups of one unit, and of much the same size."""
    sizes = {variable.name: float(np.abs(columns[variable.name]).max()) for variable in variables}
    groups: list[list[Declared]] = []
    for variable in sorted(variables, key=lambda variable: -sizes[variable.name]):
        fitting = (
            group
            for group in groups
            if (group[0].unit, group[0].difference) == (variable.unit, variable.difference)
            and (variable.unit == "K" or _UNLIKE * sizes[variable.name] >= sizes[group[0].name])
        )
        if group := next(fitting, None):
            group.append(variable)
        else:
            groups.append([variable])
    return (sorted(group, key=variables.index) for group in groups)


def _draw_cycle(panel: Any, loop: Loop, result: Table, fluid: str) -> None:
    """At the start and the end, and faintly at moments between that are spread evenly over its changes."""
    log_p = np.log([result[f"{passage['variables']}p"] for passage in loop["passages"] if passage["is_volume"]])
    travelled = np.cumsum(np.abs(np.diff(log_p, prepend=log_p[:, :1])).sum(axis=0))
    rows = np.unique(np.searchsorted(travelled, np.linspace(0, travelled[-1], _MOMENTS))).clip(0, len(travelled) - 1)
    lines = [np.reshape(cycle_at(loop["passages"], result, row), (-1, 2)) for row in (*rows, 0, -1)]
    for line in lines[:-2]:
        panel.plot(*(line / [1e3, 1e5]).T, color="0.8", linewidth=0.6)
    panel.plot(*(lines[-2] / [1e3, 1e5]).T, "o--", color="C1", markersize=3, label="at the start")
    panel.plot(*(lines[-1] / [1e3, 1e5]).T, "o-", color="C0", markersize=3, label="at the end")
    points = np.concatenate(lines)
    h, p = points[np.isfinite(points).all(axis=1)].T
    if len(p):
        draw_fluid(panel, fluid, p, h)
    panel.set(yscale="log", xlabel="Enthalpy [kJ/kg]")
    panel.yaxis.set_major_formatter("{x:g}")
    panel.yaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:e}"[0] in "235" else "")
    finish(panel, "Pressure [bar]")


def _draw_charges(panel: Any, loops: Sequence[Loop], result: Table, seconds: float) -> None:
    volumes = [passage for loop in loops for passage in loop["passages"] if passage["is_volume"]]
    charges = [result[f"{volume['variables']}charge"] for volume in volumes]
    panel.stackplot(result["time"] / seconds, charges, labels=[volume["name"] for volume in volumes], alpha=0.8)
    finish(panel, "Charge [kg]")


def _draw_states(panels: Sequence[Any], result: Table, peaks: Table, seconds: float) -> None:
    """A heat pump's, as bands behind the curves. It heats where there is none."""
    units = [name.removesuffix("defrosts") for name in result if name.endswith("defrosts")]
    if not (panels and units and f"{units[0]}state" in result):
        return
    bands = []
    for number, (label, colour) in _BANDS.items():
        table = peaks if label == "tripped" else result  # the highest state, so that no trip is thinned away
        time, state = table["time"] / seconds, table[f"{units[0]}state"]
        if (state == number).any():
            style = {"color": colour, "step": "post", "linewidth": 0, "zorder": 0, "label": label}
            lasts = (state == number) | np.append(False, state[:-1] == number)
            drawn = [p.fill_between(time, 0, 1, lasts, transform=p.get_xaxis_transform(), **style) for p in panels]
            bands.append(drawn[0])
    if bands:
        panels[0].figure.legend(handles=bands, loc="outside lower center", ncols=len(bands), frameon=False)
