"""Whether a run's stop at a physical limit is borne out by the resolved solver, which shares no code with the FMU.

It takes the same machine through the same inputs.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from phasefmu.files.values import Table
from validation.campaign.scenarios import Scenario
from validation.resolved.channel import Channel, State
from validation.resolved.plants import DEFAULTS, Plant
from validation.resolved.steady import settle
from validation.resolved.transient import March

_GRIDS, _SURGE_GRID = (24, 240), 2400
"""Cells. A coarse grid is quick and sturdy, but mixes away the vapour that enters a channel full of liquid."""
_SUBSTEPS = np.diff([0, 0.02, 0.06, 0.15, 0.3, 0.5, 0.75, 1])
_GRACE = 0.25
"""The share of the time since the inputs last changed much by which the solver may reach the limit later."""
_NEARLY = 0.8
"""Of the way from the start to the limit: for a pressure, of its logarithm."""
_NUMBER = r"([\d.e+-]+)"
_STOPS = {
    "pressure too high": ("p", 1, rf"has risen out of the fluid's range of \S+ to {_NUMBER} Pa"),
    "pressure too low": ("p", -1, rf"has fallen out of the fluid's range of {_NUMBER} to"),
    "secondary stream freezes": ("T_secondary", -1, rf"its freezing point is {_NUMBER} K"),
    "secondary stream too hot": ("T_secondary", 1, rf"its properties end at {_NUMBER} K"),
    "fluid too hot": ("T", 1, rf"has left its range of \S+ to {_NUMBER} K"),
    "fluid too cold": ("T", -1, rf"has left its range of {_NUMBER} to"),
}


@dataclass(frozen=True)
class Limit:
    kind: str
    quantity: str
    sign: int
    """1 for an upper limit."""
    value: float

    def extreme(self, march: March) -> float:
        """The solver's value that is nearest to the limit, as a logarithm that rises towards it."""
        channel, state = march.channel, march.state
        T = channel.mixture(channel.fluid.at(state.p_cells), state.h).T
        values = {"p": np.array([state.p, state.p_in]), "T": T, "T_secondary": state.T_secondary}[self.quantity]
        return float(np.max(self.sign * np.log(np.maximum(values, 1e-3))))


def limits_named(message: str) -> list[Limit]:
    limits = []
    for kind, (quantity, sign, pattern) in _STOPS.items():
        if found := re.search(pattern, message):
            limits.append(Limit(kind, quantity, sign, float(found[1])))
    if span := re.search(rf"temperature, {_NUMBER} to {_NUMBER} K along", message):
        # One message serves both ends of the range.
        distance = {limit.kind: abs(float(span[1 + (limit.sign > 0)]) / limit.value - 1) for limit in limits}
        beyond = float(span[2]) > next(limit.value for limit in limits if limit.kind == "fluid too hot")
        is_hot = beyond or distance["fluid too hot"] < distance["fluid too cold"]
        limits = [limit for limit in limits if limit.kind != ("fluid too cold" if is_hot else "fluid too hot")]
    return limits


def confirmed_limit(scenario: Scenario, limits: list[Limit], stop_time: float | None, result: Table) -> Limit | None:
    """The first of `limits` that the solver all but reaches. `stop_time` is None if the FMU found no start."""
    grids = (*_GRIDS, _SURGE_GRID) if [limit.kind for limit in limits] == ["pressure too high"] else _GRIDS
    # The pressure drop makes the solver frail, so it is left out at first.
    for cells, dp_factor in product(grids, sorted({0, scenario.parameters["dp_factor"]})):
        first: dict[Limit, float] = {}
        # A solver that gives up confirms only what it has reached.
        with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
            for march in _states(scenario, stop_time, result, cells, dp_factor):
                for limit in limits:
                    value, end = limit.extreme(march), limit.sign * np.log(limit.value)
                    if value >= end - (1 - _NEARLY) * max(end - first.setdefault(limit, value), 0):
                        return limit
    return None


def _states(scenario: Scenario, stop_time: float | None, result: Table, cells: int, dp_factor: int) -> Iterator[March]:
    known, rows = DEFAULTS[scenario.model], scenario.rows
    known = known | ({"h_backflow": 0} if "h_backflow" in scenario.inputs else {})
    plant = known | {name: value for name, value in (scenario.parameters | rows[0]).items() if name in known}
    plant["dp_factor"] = dp_factor
    if plant["m_flow_in"] == 0 and stop_time is not None:
        march = _standing(Channel(scenario.model, plant), result, cells)
    else:
        march = _started(scenario, dict(plant), cells, at_rest=stop_time is None)
    march.channel.plant.update(plant)
    yield march
    if stop_time is None:
        # No steady state is in range if the limit is reached while the first inputs are held.
        legs = [(rows[0], span) for span in np.geomspace(1, 1e7, 15)]
    else:
        rows = [row for row in rows if row["time"] <= stop_time]
        legs = [(row, end["time"] - row["time"]) for row, end in pairwise([*rows, {"time": stop_time}])]
        legs.append(
            (rows[-1], _GRACE * (stop_time - rows[1 + (len(rows) - 2) // 4 * 4 if len(rows) > 1 else 0]["time"]))
        )
    for row, span in legs:
        inputs = {name: value for name, value in row.items() if name in known}
        try:
            if any(march.channel.plant[name] != value for name, value in inputs.items()):
                march.jump(inputs, 1e-3 * span + 1e-6)
            for share in _SUBSTEPS if span > 0 else ():
                march.advance(inputs, share * span)
                yield march
        except ArithmeticError:
            yield march
            raise


def _standing(channel: Channel, result: Table, cells: int) -> March:
    """Without flow any contents are steady, so those of the FMU's first row are given."""
    h, T = (np.full(cells, result[name][0]) for name in ("h_out", "T_out"))
    drop = np.zeros(cells + 1) if channel.plant["dp_factor"] else None
    return March(channel, State(h, 0 * h, T, T, T_shell=T[0], p=result["p"][0], drop=drop, heat=0 * h))


def _started(scenario: Scenario, plant: Plant, cells: int, at_rest: bool) -> March:
    """The solver needs some flow to start from. With `at_rest`, it starts from a state that is surely in range."""
    trickle = scenario.parameters["m_flow_noise"] / 10
    if not plant["use_m_flow_out"] and (at_rest or plant["m_flow_in"] <= 0):
        plant |= {
            "use_m_flow_out": 1,
            "p_start": plant["p_sink"] if "h_backflow" in plant else min(plant["p_start"], plant["p_sink"]),
        }
    if at_rest and "Q_flow_absorbed" in plant:
        plant["Q_flow_absorbed"] = 0
    plant |= {name: plant[name] or trickle for name in ("m_flow_in", "m_flow_secondary") if name in plant}
    is_reversed = plant["m_flow_in"] < 0
    if is_reversed:
        plant |= {name: -plant[name] for name in ("m_flow_in", "m_flow_secondary") if name in plant}
        plant["h_in"] = plant["h_backflow"]
    state = settle(channel := Channel(scenario.model, plant), cells, tolerance=1e-5)
    if is_reversed:
        mirrored = {name: getattr(state, name)[::-1] for name in ("h", "T_wall", "T_secondary", "heat")}
        state = replace(state, m_flow=-state.m_flow, **mirrored)
        if state.drop is not None:
            state.drop = state.drop[::-1] - state.drop[0]
    return March(channel, state)
