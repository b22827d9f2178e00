"""Running one scenario, and deciding whether the model did its job."""

import re
from dataclasses import dataclass

import numpy as np

from phasefmu.files.values import Table
from phasefmu.running.cosimulation import Array, run
from phasefmu.running.instance import Archive, SimulationError
from validation.campaign.confirming import confirmed_limit, limits_named
from validation.campaign.scenarios import Scenario
from validation.campaign.second_law import overshoot

BALANCE_LIMIT = 1e-5
CROSSING_LIMIT = 0.01
"""Kelvin: about the error of the fluid fits."""

SECOND_LAW_LIMIT = 0.5
"""Kelvin, in transients."""
_FINER = 20


@dataclass(frozen=True)
class Verdict:
    kind: str
    """'finished', a confirmed stop, or a fault."""
    is_fault: bool
    detail: str = ""

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.kind, " ".join(self.detail.split()))))


def judge(scenario: Scenario, fmu: Archive) -> Verdict:
    result, message = _run(scenario, fmu, scenario.times)
    if len(result["time"]) and (fault := _fault_in(scenario, result)):
        return Verdict(fault[0], True, fault[1])
    if len(result["time"]) and (beyond := _second_law_breach(scenario, fmu, result)):
        return Verdict("second law", True, f"{beyond:.3g} K")
    if not message:
        return Verdict("finished", False)
    if not (limits := limits_named(message, scenario.parameters["fluid"])):
        return Verdict("no start" if not len(result["time"]) else "stopped without cause", True, message)
    stop_time = re.search(r"stopped at t = (\S+) s", message)
    if limit := confirmed_limit(scenario, limits, float(stop_time[1]) if stop_time else None, result):
        return Verdict(f"confirmed: {limit.kind}", False, message)
    return Verdict(f"unconfirmed: {limits[0].kind}", True, message)


def _run(scenario: Scenario, fmu: Archive, times: Array) -> tuple[Table, str]:
    try:
        return run(fmu, times, scenario.parameters, scenario.inputs, hold=True), ""
    except SimulationError as error:
        return error.result, str(error)


def _second_law_breach(scenario: Scenario, fmu: Archive, result: Table) -> float:
    """A breach counts if it remains with finer rows, which show any swing of the pressure between the coarse ones."""
    if overshoot(scenario, result) <= SECOND_LAW_LIMIT:
        return 0.0
    rows = np.arange(len(scenario.times))
    beyond = overshoot(
        scenario, _run(scenario, fmu, np.interp(np.arange(rows[-1] * _FINER + 1) / _FINER, rows, scenario.times))[0]
    )
    return beyond if beyond > SECOND_LAW_LIMIT else 0.0


def _fault_in(scenario: Scenario, result: Table) -> tuple[str, str] | None:
    if not all(np.isfinite(column).all() for column in result.values()):
        return "not finite", ""
    for name, error in balance_errors(result).items():
        if error > BALANCE_LIMIT:
            return f"{name} balance", f"{error:.1e}"
    if (crossing := _crossing(scenario, result)) > CROSSING_LIMIT:
        return "temperatures cross", f"{crossing:.3g} K"
    return None


def balance_errors(result: Table) -> dict[str, float]:
    """Each balance's largest error, over what is held plus what has passed through."""
    m_flow = np.abs(result.get("m_flow_out", 0 * result["time"]))
    flows = {"charge": m_flow, "energy": m_flow * np.abs(result.get("h_out", 0)) + np.abs(result["Q_flow"])}
    errors = {}
    for name, net in (("charge", result.get("mass_net", 0)), ("energy", result["energy_net"])):
        size = np.abs(result[name]).max() + np.trapezoid(flows[name], result["time"])
        errors[name] = float(np.abs(result[name] - result[name][0] - net).max() / size)
    return errors


def _crossing(scenario: Scenario, result: Table) -> float:
    """By how much an outlet lies beyond the other stream's inlet, at the steady start."""
    inputs, first = ({name: column[0] for name, column in table.items()} for table in (scenario.inputs, result))
    if "T_hot_in" in inputs:
        low, high = sorted((inputs["T_hot_in"], inputs["T_cold_in"]))
        outlets = [first[f"T_{side}_out"] for side in ("hot", "cold") if inputs[f"m_flow_{side}"] > 0]
        return max((max(low - T, T - high) for T in outlets), default=0.0)
    # A closed outlet that differs from the inflow is not steady, and without flow there is no outlet. Beyond that,
    # a pressure drop cools the fluid and the room warms a shell, both past the other inlet and rightly so.
    steady = inputs.get("m_flow_out_set", inputs["m_flow_in"]) == inputs["m_flow_in"]
    if "T_secondary_in" not in inputs or not steady or min(inputs["m_flow_in"], inputs["m_flow_secondary"]) <= 0:
        return 0.0
    if scenario.parameters["dp_factor"] or scenario.parameters.get("k_insulation", 0):
        return 0.0
    return float(np.sign(first["Q_flow"]) * (first["T_out"] - inputs["T_secondary_in"]))
