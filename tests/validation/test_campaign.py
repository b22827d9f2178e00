import numpy as np
import pytest

from phasefmu.running.cosimulation import run
from phasefmu.running.instance import SimulationError, unpacked
from validation.campaign.confirming import Limit, confirmed_limit
from validation.campaign.judging import BALANCE_LIMIT, Verdict, balance_errors, judge
from validation.campaign.scenarios import FIRST_BACKFLOW_SEED, MAKERS, scenario_for
from validation.campaign.second_law import overshoot

RUNS_FOR_EACH_MODEL = 25
# One scenario for each way in which a model has been seen to go wrong.
HARD_SEEDS = {
    "a warm front enters a cold tube": 744,
    "a liquid-filled tube cools at its bubble point for days": 2968,
    "a start with vapour on the dew line and a pressure drop": 1200,
    "a start at rest a hair below saturation": 674,
    "a start at rest with both streams still": 3301,
    "a start whose inlet zone has all but vanished": 15604,
    "a dry heat pipe whose condenser is the warmer end": 179,
    "a trickle of liquid quenches a hot, dry wall": 60,
    "a quench front crosses a long tube for hours": 176,
    "a step is shortened to a change of mode": 9306,
    "liquid fills a tube whose pressure rests at the outlet law's corner": 30108,
    "a surge with slip drains a two-phase cell": 48,
    "a single chug compresses the vapour": 6272,
    "a thin front sweeps wall into a short cell": 40278,
    "a tube is shut in near 0.02 bar": 3740,
    "a warm front has only vanished cells ahead of it": 12260,
    "vapour drives a slug of liquid through the outlet zone's friction": 92,
    "a trickle in parallel flow": 50338,
    "a turn leaves a gap in the volume, which has to heal": 50785,
    "a turn moves the faces along a hot wall": 51408,
    "a thin wet zone swings between long and short": 51656,
    "a choked backflow recovers more pressure than there is": 60290,
    "a trickle near rest turns the cells to and fro": 60256,
    "a wet cell rings beside a trickle in parallel flow": 70258,
    "vapour stops beside a wall that is too hot for it": 60284,
}


@pytest.mark.parametrize("offset", range(len(MAKERS)), ids=[maker.__name__ for maker in MAKERS])
def test_a_slice_of_the_campaign_is_sound(fmu, offset):
    scenarios = {seed: scenario_for(seed) for seed in range(offset, RUNS_FOR_EACH_MODEL * len(MAKERS), len(MAKERS))}
    with unpacked(fmu(scenarios[offset].model)) as archive:
        verdicts = {seed: judge(scenario, archive) for seed, scenario in scenarios.items()}
    assert {seed: verdict.kind for seed, verdict in verdicts.items() if verdict.is_fault} == {}
    assert sum(verdict.kind == "finished" for verdict in verdicts.values()) > RUNS_FOR_EACH_MODEL / 2


@pytest.mark.parametrize("seed", HARD_SEEDS.values(), ids=HARD_SEEDS)
def test_a_hard_scenario_finishes_soundly(fmu, seed):
    scenario = scenario_for(seed)
    with unpacked(fmu(scenario.model)) as archive:
        assert judge(scenario, archive) == Verdict("finished", is_fault=False)


def test_a_stop_without_a_physical_cause_is_a_fault(fmu):
    scenario = scenario_for(0)
    scenario.parameters["d_outer"] = scenario.parameters["d_inner"] / 2
    with unpacked(fmu(scenario.model)) as archive:
        assert judge(scenario, archive).is_fault


def test_a_leak_breaks_the_balance():
    time = np.arange(5.0)
    result = {"time": time, "charge": 1 - 1e-4 * time, "energy": 1 + time, "energy_net": time, "Q_flow": 1 + 0 * time}
    errors = balance_errors(result)
    assert errors["charge"] > BALANCE_LIMIT > errors["energy"]


@pytest.mark.parametrize("offset", range(len(MAKERS)), ids=[maker.__name__ for maker in MAKERS])
def test_a_scenario_with_backflow_is_sound(archive, offset):
    scenario = scenario_for(FIRST_BACKFLOW_SEED + offset)
    assert any(column.min() < -scenario.parameters.get("m_flow_noise", 5e-4) for column in scenario.inputs.values())
    assert not judge(scenario, archive(scenario.model)).is_fault


def test_a_stop_is_confirmed_only_if_the_resolved_solver_gets_there(archive):
    overheating, mild = scenario_for(8), scenario_for(12)
    assert judge(overheating, archive("TubeEvaporator")).kind == "confirmed: fluid too hot"
    assert confirmed_limit(mild, [Limit("fluid too hot", "T", 1, 1000)], None, {}) is None


def test_a_surge_in_a_channel_full_of_liquid_is_confirmed_on_a_finer_grid(archive):
    assert judge(scenario_for(13), archive("PlateCondenser")).kind == "confirmed: pressure too high"


def test_a_reversed_start_that_would_choke_names_a_pressure_at_the_end_of_the_range(archive):
    scenario = scenario_for(50672)
    with pytest.raises(SimulationError, match=r"^the pressure p = 18966\.\d+ Pa has fallen out of .* of 19158"):
        run(archive(scenario.model), scenario.times, scenario.parameters, scenario.inputs)


def test_an_outlet_beyond_all_that_has_entered_breaks_the_second_law():
    scenario = scenario_for(3)
    coldest = min(scenario.inputs["T_cold_in"].min(), scenario.inputs["T_hot_in"].min())
    inlet = np.interp(scenario.times, scenario.inputs["time"][1::2], scenario.inputs["T_hot_in"][1::2])
    sound = {"time": scenario.times, "T_hot_out": inlet, "T_cold_out": inlet}
    assert overshoot(scenario, sound) == 0
    assert overshoot(scenario, sound | {"T_hot_out": 0 * inlet + coldest - 1}) >= 1
