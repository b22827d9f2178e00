"""Judging a circuit's run. A stop counts as a limit only if CoolProp or the scenario's own numbers bear it out."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from phasefmu import Instance, SimulationError
from validation.campaign.judging import BALANCE_LIMIT, Verdict
from validation.campaign.scenarios import Scenario
from validation.campaign.states import fluid_state, hottest, saturated, sure_pressure, vapour, vapour_temperature

CHARGE_LIMIT, DRIFT_LIMIT = 1e-8, 1e-4
_T_WATER_MAX, _T_FREEZING = 420.0, 273.16
_STEADY_ROWS = 2

Row = Mapping[str, Any]


def judge_circuit(scenario: Scenario, fmu: Any) -> Verdict:
    given = [{name: value for name, value in row.items() if name != "time"} for row in scenario.rows]
    try:
        circuit = Instance(fmu, scenario.parameters | given[0])
    except SimulationError as error:
        limit = _limit_at_start(scenario.parameters | given[0], str(error))
        return Verdict(limit or "no start", not limit, str(error))
    with circuit:
        names, message = [*circuit.archive.names("output"), "condenser_volume"], ""
        rows = [dict(zip(names, circuit.get(names), strict=True))]
        for step, values in zip(np.diff(scenario.times), given, strict=True):
            try:
                circuit.set(values)
                circuit.step(step)
            except SimulationError as error:
                message = str(error)
            rows.append(dict(zip(names, circuit.get(names), strict=True)))
            if message:
                # A source whose pump has stopped stays as cold as it was.
                T_source = min(row["evaporator_T_secondary_in"] for row in given[: len(rows) - 1])
                limit = _limit_reached({**scenario.parameters, **values, **rows[-1]}, T_source, message)
                return Verdict(limit or "stopped without cause", not limit, message)
    fault = _fault_in({name: np.array([row[name] for row in rows]) for name in names}, scenario)
    return Verdict(*fault) if fault else Verdict("finished", False)


def _fault_in(result: Row, scenario: Scenario) -> tuple[str, bool, str] | None:
    if not all(np.isfinite(column).all() for column in result.values()):
        return "not finite", True, ""
    charge, wanted = result["charge"], scenario.parameters["charge_set"]
    in_parts = sum(column for name, column in result.items() if name.endswith("_charge"))
    heat = np.trapezoid(np.abs(result["condenser_Q_flow"]) + np.abs(result["evaporator_Q_flow"]), scenario.times)
    energy = result["energy"] - result["energy"][0] - result["energy_net"]
    errors = {
        "charge balance": np.ptp(charge) / charge[0] / CHARGE_LIMIT,
        "charge in the parts": np.abs(in_parts / charge - 1).max() / DRIFT_LIMIT,
        "charge is not charge_set": abs(charge[0] / wanted - 1) / DRIFT_LIMIT if wanted else 0,
        "energy balance": np.abs(energy).max() / (np.abs(result["energy"]).max() + heat) / BALANCE_LIMIT,
        "start is not steady": np.ptp(result["condenser_p"][:_STEADY_ROWS]) / result["condenser_p"][0] / DRIFT_LIMIT,
    }
    return next(((kind, True, f"{error:.3g} times the limit") for kind, error in errors.items() if error > 1), None)


def _T_discharge(row: Row, p_in: float, T_in: float, p_out: float) -> float:
    fluid = row["fluid"]
    suction = vapour(fluid, p_in, T_in)
    h, s = suction.hmass(), suction.smass()
    h_ideal = vapour(fluid, p_out, vapour_temperature(fluid, p_out, lambda state: state.smass(), s)).hmass()
    h_out = h + (h_ideal - h) / row["compressor_efficiency"]
    return vapour_temperature(fluid, p_out, lambda state: state.hmass(), h_out)


def _limit_at_start(row: Row, message: str) -> str | None:
    """Even exchangers of endless size would leave the discharge this hot."""
    fluid, T_source = row["fluid"], row["evaporator_T_secondary_in"]
    if "temperature" in message or "h_in" in message:
        p_in = saturated(fluid, 1, T=T_source - row["valve_superheat_set"]).p()
        p_out = saturated(fluid, 0, T=row["condenser_T_secondary_in"]).p()
        if p_out > p_in and _T_discharge(row, p_in, T_source, p_out) > fluid_state(fluid).Tmax():
            return "discharge beyond the fluid's range"
    return None


def _limit_reached(row: Row, T_source: float, message: str) -> str | None:
    """From the state at the stop."""
    fluid, p_high = row["fluid"], row["condenser_p_in"]
    if "has been heated to" in message or "condenser: h_in" in message:
        T_suction = max(row["evaporator_T_out"], row["evaporator_T_dew"] + 0.01)
        T_limit = _T_WATER_MAX if "heated" in message else hottest(fluid)
        if _T_discharge(row, row["evaporator_p"], T_suction, p_high) > T_limit - 1:
            return (
                "discharge hotter than the water's range"
                if "heated" in message
                else "discharge beyond the fluid's range"
            )
    if "condenser: the pressure" in message and "risen" in message:
        p_liquid = sure_pressure(fluid, 0.999 * p_high)
        if row["condenser_charge"] / row["condenser_volume"] > saturated(fluid, 0, p=p_liquid).rhomass():
            return "condenser full of liquid"
        if row["condenser_m_flow_secondary"] == 0 and row["compressor_m_flow"] > 0:
            return "compressor runs down against a stopped pump"
    if "condenser: the stream" in message and "freezes" in message:
        is_drawn_off = row["valve_opening_off"] > 0 and T_source < _T_FREEZING
        if is_drawn_off and saturated(fluid, 0, p=row["condenser_p"]).T() < _T_FREEZING:
            return "water freezes as the charge boils off to the cold side"
    return None
