"""Judging a run of any machine. A stop counts as a limit only if CoolProp bears out the state at which it came."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from phasefmu import Instance, SimulationError
from validation.campaign.circuit_judging import CHARGE_LIMIT, DRIFT_LIMIT
from validation.campaign.judging import BALANCE_LIMIT, Verdict
from validation.campaign.scenarios import Scenario, fluid_named
from validation.campaign.states import at_density, fluid_state, saturated, sure_pressure, vapour, vapour_temperature

_T_WATER_MAX, _T_BRINE_MAX, _T_FREEZING = 420.0, 373.15, 273.16
_EFFICIENCIES = ("compressor_efficiency", "low_efficiency", "high_efficiency", "expander_efficiency")

Row = Mapping[str, Any]


def judge_machine(scenario: Scenario, fmu: Any, limits: Callable[[Row, str], Iterator[str]] | None = None) -> Verdict:
    given = [{name: value for name, value in row.items() if name != "time"} for row in scenario.rows]
    try:
        machine = Instance(fmu, scenario.parameters | given[0])
    except SimulationError as error:
        return Verdict("no start", True, str(error))
    with machine:
        declared = machine.archive.variables
        names = [name for name in declared if declared[name].causality in ("output", "calculatedParameter")]
        names += [name for name in (*_EFFICIENCIES, "expander_volume_ratio") if name in declared]
        defaults = {name: variable.start for name, variable in declared.items() if variable.type == "String"}
        rows = [dict(zip(names, machine.get(names), strict=True))]
        for step, values in zip(np.diff(scenario.times), given, strict=True):
            try:
                machine.set(values)
                machine.step(step)
            except SimulationError as error:
                state = defaults | scenario.parameters | values | dict(zip(names, machine.get(names), strict=True))
                limit = next((limits or _limits_reached)(state, str(error)), None)
                return Verdict(limit or "stopped without cause", not limit, str(error))
            rows.append(dict(zip(names, machine.get(names), strict=True)))
    result = {name: np.array([row[name] for row in rows]) for name in names}
    if not all(np.isfinite(column).all() for column in result.values()):
        return Verdict("not finite", True)
    kind, size = max(_errors(result, scenario.times).items(), key=lambda pair: pair[1])
    return Verdict(kind, True, f"{size:.3g} times the limit") if size > 1 else Verdict("finished", False)


def _errors(result: Row, times: Any) -> dict[str, float]:
    """Each over its limit."""
    charges = [column for name, column in result.items() if name == "charge" or name.endswith("_loop_charge")]
    pressures = [column[:2] for name, column in result.items() if name.endswith("_p")]
    heat = sum(np.trapezoid(np.abs(column), times) for name, column in result.items() if name.endswith("_Q_flow"))
    energy = result["energy"] - result["energy"][0] - result["energy_net"]
    return {
        "charge balance": max(np.ptp(charge) / charge[0] for charge in charges) / CHARGE_LIMIT,
        "energy balance": np.abs(energy).max() / (np.abs(result["energy"]).max() + heat) / BALANCE_LIMIT,
        "start is not steady": max(np.ptp(p) / p[0] for p in pressures) / DRIFT_LIMIT,
    }


def _limits_reached(state: Row, message: str) -> Iterator[str]:
    for part, text in re.findall(r"(\w+): ([^\n]*)", message):
        is_high = part in ("condenser", "high") or "cold" in text
        fluid = state.get("fluid") or state["high_loop_fluid" if is_high else "low_loop_fluid"]
        if any(words in text for words in ("has been heated to", "h_in =", "temperature")):
            T_stream = _T_WATER_MAX if state.get(f"{part}_secondary_fluid") == "Water" else _T_BRINE_MAX
            T_fluid = float(fluid_named(fluid).T_max)
            if _hottest_delivery(state, fluid) > (T_stream if "heated" in text else T_fluid) - 1:
                yield "discharge too hot"
        if "freezes" in text and saturated(fluid, 0, p=state[f"{part}_p"]).T() < _T_FREEZING:
            yield "water freezes beside boiling refrigerant"
        for passage in (part, f"{part}_hot", f"{part}_cold"):
            if "pressure" in text and f"{passage}_volume" in state:
                liquid = saturated(fluid, 0, p=sure_pressure(fluid, 0.9 * fluid_state(fluid).p_critical()))
                is_high_pressure = state[f"{passage}_p"] > liquid.p()
                if is_high_pressure and state[f"{passage}_charge"] / state[f"{passage}_volume"] > liquid.rhomass():
                    yield "full of liquid"


def _hottest_delivery(state: Row, fluid: str) -> float:
    """Of the warmest vapour on the low side, if that is compressed to the high side's pressure.

    An expander that is driven against a higher pressure is a compressor too.
    """
    passages = [name.removesuffix("_T_dew") for name in state if name.endswith("_T_dew")]
    if "fluid" not in state:  # a cascade's loop
        own = ("condenser", "middle_cold") if fluid == state["high_loop_fluid"] else ("store", "middle_hot")
        passages = [passage for passage in passages if passage in own]
    low, high = (extreme(passages, key=lambda passage: state[f"{passage}_p"]) for extreme in (min, max))
    p_low, p_high = state[f"{low}_p"], state[f"{high}_p"]
    T_suction = max(state.get(f"{each}_T_out", 0) for each in passages if state[f"{each}_p"] < 1.05 * p_low)
    efficiency = min((state[name] for name in _EFFICIENCIES if name in state), default=1)

    def compressed(p: float, T: float) -> float:
        suction = vapour(fluid, p, T)
        h, s = suction.hmass(), suction.smass()
        if ratio := state.get("expander_volume_ratio"):
            # It expands by its built-in ratio even so, and is then filled up at constant volume.
            opening = at_density(fluid, suction.rhomass() / ratio, s)
            h_ideal = opening.hmass() + (p_high - opening.p()) / opening.rhomass()
        else:
            h_ideal = vapour(fluid, p_high, vapour_temperature(fluid, p_high, lambda at: at.smass(), s)).hmass()
        return float(h + (h_ideal - h) / efficiency)

    h_out = compressed(p_low, max(T_suction, state[f"{low}_T_dew"] + 0.01))
    if injected := state.get("compressor_m_flow_injection"):
        # The port throttles the vapour to the pockets' pressure, taken as halfway to the suction's.
        T_port = max(state["economiser_cold_T_out"], state["economiser_cold_T_dew"] + 0.01)
        from_port = compressed((p_low * state["economiser_cold_p"]) ** 0.5, T_port)
        h_out += injected / (injected + state["compressor_m_flow"]) * (from_port - h_out)
    return vapour_temperature(fluid, p_high, lambda at: at.hmass(), h_out)
