import numpy as np
import pytest

from phasefmu.running.cosimulation import run
from validation.campaign import circuits, exchangers
from validation.campaign.circuit_judging import judge_circuit
from validation.campaign.judging import judge
from validation.campaign.scenarios import Dice

HARD_SEEDS = {
    "a swing of the enthalpy goes round the loop during the search": (circuits.chiller, 80),
    "a standstill with heat from the room": (circuits.chiller, 556),
    "an accumulator that has to dry during the search": (circuits.heat_pump, 28),
}


@pytest.mark.parametrize("maker", [circuits.chiller, circuits.heat_pump])
def test_a_slice_of_the_circuits_is_sound(archive, maker):
    scenarios = {seed: maker(Dice(seed)) for seed in range(0, 24, 4)}
    verdicts = {seed: judge_circuit(scenario, archive(scenario.model)) for seed, scenario in scenarios.items()}
    assert {seed: verdict.kind for seed, verdict in verdicts.items() if verdict.is_fault} == {}


@pytest.mark.parametrize(("maker", "seed"), HARD_SEEDS.values(), ids=HARD_SEEDS)
def test_a_hard_circuit_finishes_soundly(archive, maker, seed):
    scenario = maker(Dice(seed))
    assert judge_circuit(scenario, archive(scenario.model)).kind == "finished"


def test_an_evaporator_comes_to_rest_after_a_restart(archive):
    """Wet cells that are left to grow unevenly keep its pressure swinging by a tenth, every other second."""
    scenario = circuits.chiller(Dice(84))
    times = np.union1d(scenario.times[scenario.times < 900], np.linspace(900, 910, 101))
    p = run(archive("Chiller"), times, scenario.parameters, scenario.inputs, hold=True)["evaporator_p"][-100:]
    assert np.ptp(p) < 0.01 * p.mean()


@pytest.mark.parametrize("maker", [exchangers.air_coil, exchangers.plate_evaporator, exchangers.coaxial_exchanger])
def test_a_slice_of_the_further_exchangers_is_sound(archive, maker):
    scenarios = {seed: maker(Dice(seed)) for seed in range(0, 40, 4)}
    verdicts = {seed: judge(scenario, archive(scenario.model)) for seed, scenario in scenarios.items()}
    assert {seed: verdict for seed, verdict in verdicts.items() if verdict.is_fault} == {}


def test_a_refusal_that_nothing_bears_out_is_a_fault(archive):
    scenario = circuits.chiller(Dice(0))
    scenario.parameters["charge_set"] = 1e3
    assert judge_circuit(scenario, archive("Chiller")).is_fault
