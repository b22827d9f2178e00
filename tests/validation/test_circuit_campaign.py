import pytest

from validation.campaign import circuits, exchangers
from validation.campaign.circuit_judging import judge_circuit
from validation.campaign.judging import judge
from validation.campaign.scenarios import Dice


@pytest.mark.parametrize(("maker", "known_faults"), [(circuits.chiller, {20: "no start"}), (circuits.heat_pump, {})])
def test_a_slice_of_the_circuits_has_only_the_known_faults(archive, maker, known_faults):
    scenarios = {seed: maker(Dice(seed)) for seed in range(0, 24, 4)}
    verdicts = {seed: judge_circuit(scenario, archive(scenario.model)) for seed, scenario in scenarios.items()}
    assert {seed: verdict.kind for seed, verdict in verdicts.items() if verdict.is_fault} == known_faults


@pytest.mark.parametrize("maker", [exchangers.air_coil, exchangers.plate_evaporator, exchangers.coaxial_exchanger])
def test_a_slice_of_the_further_exchangers_is_sound(archive, maker):
    scenarios = {seed: maker(Dice(seed)) for seed in range(0, 40, 4)}
    verdicts = {seed: judge(scenario, archive(scenario.model)) for seed, scenario in scenarios.items()}
    assert {seed: verdict for seed, verdict in verdicts.items() if verdict.is_fault} == {}


def test_a_refusal_that_nothing_bears_out_is_a_fault(archive):
    scenario = circuits.chiller(Dice(0))
    scenario.parameters["charge_set"] = 1e3
    assert judge_circuit(scenario, archive("Chiller")).is_fault
