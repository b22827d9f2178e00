"""Whether a run's stop at a physical limit is borne out by the shooting solver, which shares no code with the FMU.

It takes the same machine through the same inputs.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from phasefmu.files.values import Table
from validation.campaign.scenarios import Scenario
from validation.campaign.states import hottest, temperature
from validation.resolved.channel import Channel
from validation.resolved.plants import DEFAULTS
from validation.resolved.shooting.march import ShootingMarch
from validation.resolved.shooting.step import Contents

_FINENESSES = 1, 4
"""The coarse grid is quick, but blunts a surge of pressure, and may be a tenth off in the charge."""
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

    def extreme(self, state: Contents) -> float:
        """The solver's value that is nearest to the limit, as a logarithm that rises towards it."""
        values = {"p": np.array([state.p, state.p_in]), "T": state.T, "T_secondary": state.T_secondary}[self.quantity]
        return float(np.max(self.sign * np.log(np.maximum(values, 1e-3))))


def limits_named(message: str, fluid: str) -> list[Limit]:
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
    if inlet := re.search(rf"h_in = {_NUMBER} J/kg is outside .* at p_in = {_NUMBER} Pa", message):
        # At a given enthalpy, vapour is the hotter the higher its pressure.
        h, p = map(float, inlet.groups())
        if abs(temperature(fluid, p, h) - hottest(fluid)) < 1:
            limits.append(Limit("inlet too hot for the pressure", "p", 1, p))
    return limits


def confirmed_limit(scenario: Scenario, limits: list[Limit], stop_time: float | None, result: Table) -> Limit | None:
    """The first of `limits` that the solver all but reaches. `stop_time` is None if the FMU found no start."""
    p_highest = max([*result.get("p", []), *(limit.value for limit in limits if limit.quantity == "p")], default=0)
    for fineness in _FINENESSES:
        first: dict[Limit, float] = {}
        # Where CoolProp has no properties, the solver confirms only what it has reached.
        with suppress(ArithmeticError, ValueError):
            for state in _states(scenario, stop_time, result, fineness, p_highest):
                for limit in limits:
                    value, end = limit.extreme(state), limit.sign * np.log(limit.value)
                    if value >= end - (1 - _NEARLY) * max(end - first.setdefault(limit, value), 0):
                        return limit
    return None


def _states(
    scenario: Scenario, stop_time: float | None, result: Table, fineness: int, p_highest: float
) -> Iterator[Contents]:
    """`p_highest` is the highest pressure that the FMU is known to have had."""
    known, rows = DEFAULTS[scenario.model], scenario.rows
    known = known | ({"h_backflow": 0} if "h_backflow" in scenario.inputs else {})
    plant = known | {name: value for name, value in (scenario.parameters | rows[0]).items() if name in known}
    is_closed = bool(plant["use_m_flow_out"])
    p, h = plant["p_start" if is_closed else "p_sink"], plant["h_backflow" if plant["m_flow_in"] < 0 else "h_in"]
    if is_standing := plant["m_flow_in"] == 0 and stop_time is not None:
        # Without flow any contents are steady, so those of the FMU's first row are given.
        p, h = result["p"][0], result["h_out"][0]
    channel = Channel(scenario.model, plant)
    march = ShootingMarch(channel, p, h, fineness, passes_critical=p_highest > channel.fluid.p_crit)
    if stop_time is None:
        # The way to the limit begins without sun or friction, at a pressure that is surely in range.
        yield march.settled({"Q_flow_absorbed": 0, "dp_factor": 0}, hold_pressure=True)
    yield march.state if is_standing else march.settled({}, hold_pressure=is_closed)
    if stop_time is None:
        return
    rows = [row for row in rows if row["time"] <= stop_time]
    legs = [(row, end["time"] - row["time"]) for row, end in pairwise([*rows, {"time": stop_time}])]
    legs.append((rows[-1], _GRACE * (stop_time - rows[1 + (len(rows) - 2) // 4 * 4 if len(rows) > 1 else 0]["time"])))
    for row, span in legs:
        yield from march.hold({name: value for name, value in row.items() if name in known}, span)
