"""The verdict on a scenario of any model."""

from phasefmu import Circuit
from phasefmu.models import MODELS
from phasefmu.running.instance import Archive
from validation.campaign.circuit_judging import judge_circuit
from validation.campaign.judging import Verdict, judge
from validation.campaign.machine_judging import judge_machine
from validation.campaign.scenarios import Scenario
from validation.campaign.transcritical import co2_limits
from validation.campaign.units import judge_unit


def verdict_on(scenario: Scenario, fmu: Archive) -> Verdict:
    if scenario.model == "AirWaterHeatPump":
        return judge_unit(scenario, fmu)
    if scenario.model == "CO2HeatPump":
        return judge_machine(scenario, fmu, co2_limits)
    if scenario.model not in MODELS:  # an example
        return judge_machine(scenario, fmu)
    return (judge_circuit if issubclass(MODELS[scenario.model], Circuit) else judge)(scenario, fmu)
