import numpy as np
import pytest

from phasefmu.simulation.instance import unpacked
from validation.campaign.judging import BALANCE_LIMIT, balance_errors, judge
from validation.campaign.scenarios import MAKERS, scenario_for

RUNS_FOR_EACH_MODEL = 25
# A trickle onto a warmer, dry wall chugs until one nine-hour step is out of work: see docs/robustness.md.
KNOWN_FAULTS = {60}


@pytest.mark.parametrize("offset", range(len(MAKERS)), ids=[maker.__name__ for maker in MAKERS])
def test_a_slice_of_the_campaign_is_sound(fmu, offset):
    scenarios = {seed: scenario_for(seed) for seed in range(offset, RUNS_FOR_EACH_MODEL * len(MAKERS), len(MAKERS))}
    with unpacked(fmu(scenarios[offset].model)) as archive:
        verdicts = {seed: judge(scenario, archive) for seed, scenario in scenarios.items()}
    assert {seed: verdict for seed, verdict in verdicts.items() if verdict.is_fault}.keys() <= KNOWN_FAULTS
    assert sum(verdict.kind == "finished" for verdict in verdicts.values()) > RUNS_FOR_EACH_MODEL / 2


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
