"""The campaign's generator and judges, and the scenarios in which it has found a fault. No test knows a seed."""

import shutil
from argparse import Namespace

import numpy as np
import pytest

from on_cells import on_cells
from phasefmu import WORKING_FLUIDS, Circuit
from phasefmu.models import MODELS
from phasefmu.running.cosimulation import run
from phasefmu.running.instance import SimulationError
from validation.campaign.confirming import Limit, confirmed_limit
from validation.campaign.files import FOLDER, read_scenario, stored, write_scenario
from validation.campaign.judging import BALANCE_LIMIT, Verdict, balance_errors, judge
from validation.campaign.makers import scenario_for
from validation.campaign.running import Run, read_log, sound_share
from validation.campaign.second_law import overshoot
from validation.campaign.verdicts import verdict_on

pytestmark = pytest.mark.slow

NEVER = {"not finite", "second law", "temperatures cross"}


def verdict_on_stored(archive, name):
    scenario = stored(name)
    return verdict_on(scenario, archive(on_cells(scenario.model) if name.startswith("cells_") else scenario.model))


@pytest.mark.parametrize("model", MODELS)
def test_a_slice_of_the_campaign_is_sound(archive, model):
    """About one scenario in a hundred meets a known fault, so any slice may hold one."""
    seeds = range(6 if issubclass(MODELS[model], Circuit) else 16)
    verdicts = [verdict_on(scenario_for(model, seed), archive(model)) for seed in seeds]
    faults = {seed: str(verdict) for seed, verdict in zip(seeds, verdicts, strict=True) if verdict.is_fault}
    assert len(faults) <= 1, faults
    assert not NEVER & {verdict.kind for verdict in verdicts}, faults
    assert sum(verdict.kind == "finished" for verdict in verdicts) > len(seeds) / 3


def test_the_generator_draws_every_fluid_and_backflow():
    scenarios = [scenario_for("TubeEvaporator", seed) for seed in range(300)]
    assert {scenario.parameters["fluid"] for scenario in scenarios} == set(WORKING_FLUIDS.built_in)
    assert any(s.inputs["m_flow_in"].min() < -s.parameters["m_flow_noise"] for s in scenarios)


@pytest.mark.parametrize("model", MODELS)
def test_a_scenario_comes_back_from_its_file_to_the_last_digit(model, tmp_path):
    drawn = scenario_for(model, 3)
    write_scenario(tmp_path / "kept.toml", drawn, 'A "quoted" fault')
    read = read_scenario(tmp_path / "kept.toml")
    assert (read.model, read.parameters, read.rows) == (drawn.model, drawn.parameters, drawn.rows)
    assert list(read.times) == list(drawn.times)


@pytest.mark.parametrize("name", sorted(path.stem for path in (FOLDER / "mended").glob("*.toml")))
def test_a_fault_that_was_mended_stays_so(archive, name):
    assert verdict_on_stored(archive, name) == Verdict("finished", is_fault=False)


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("cells_pumped_empty", "pressure too low"),
        ("cells_past_critical", "pressure too high"),
        ("cells_compressed_inlet", "inlet too hot for the pressure"),
        ("full_of_mixture", "pressure too high"),
        ("near_critical_mixture", "pressure too high"),
        ("no_surface_tension", "secondary stream freezes"),
    ],
)
def test_a_stop_names_the_limit_that_the_shooting_solver_meets(archive, name, limit):
    assert verdict_on_stored(archive, name).kind == f"confirmed: {limit}"


def test_an_evaporator_comes_to_rest_after_a_restart(archive):
    """Wet cells that are left to grow unevenly keep its pressure swinging by a tenth, every other second."""
    scenario = stored("chiller_restart")
    times = np.union1d(scenario.times[scenario.times < 900], np.linspace(900, 910, 101))
    p = run(archive("Chiller"), times, scenario.parameters, scenario.inputs, hold=True)["evaporator_p"][-100:]
    assert np.ptp(p) < 0.01 * p.mean()


@pytest.mark.parametrize(
    ("name", "values"), [("mild_tube", {"d_outer": 1e-3}), ("chiller_restart", {"charge_set": 1e3})]
)
def test_a_refusal_without_a_physical_cause_is_a_fault(archive, name, values):
    scenario = stored(name)
    scenario.parameters.update(values)
    assert verdict_on(scenario, archive(scenario.model)).is_fault


def test_a_campaign_goes_on_from_its_log(fmu, tmp_path, capsys):
    (tmp_path / "native").mkdir()
    shutil.copy(fmu("CoaxialExchanger"), tmp_path / "native" / "CoaxialExchanger.fmu")
    log, earlier = tmp_path / "log", Run("CoaxialExchanger", 0, 1.0, Verdict("no start", True, "two\nlines"))
    log.write_text(earlier.as_line())
    options = Namespace(fmus=tmp_path, log=log, keep=None, jobs=1, first_seed=0, runs=2)
    assert sound_share(["CoaxialExchanger"], scenario_for, options) == 0.5
    assert [run.seed for run in read_log(log)] == [0, 1]
    assert "1 faults" in capsys.readouterr().out


def test_a_leak_breaks_the_balance():
    time = np.arange(5.0)
    result = {"time": time, "charge": 1 - 1e-4 * time, "energy": 1 + time, "energy_net": time, "Q_flow": 1 + 0 * time}
    errors = balance_errors(result)
    assert errors["charge"] > BALANCE_LIMIT > errors["energy"]


def test_a_stop_is_confirmed_only_if_the_resolved_solver_gets_there(archive):
    overheating, mild = stored("overheating_tube"), stored("mild_tube")
    assert judge(overheating, archive("TubeEvaporator")).kind == "confirmed: fluid too hot"
    assert confirmed_limit(mild, [Limit("fluid too hot", "T", 1, 1000)], None, {}) is None


def test_a_surge_in_a_channel_full_of_liquid_is_confirmed_on_a_finer_grid(archive):
    assert judge(stored("surge_in_full_condenser"), archive("PlateCondenser")).kind == "confirmed: pressure too high"


def test_a_reversed_start_that_would_choke_names_a_pressure_at_the_end_of_the_range(archive):
    scenario = stored("choked_reversed_start")
    with pytest.raises(SimulationError, match=r"^the pressure p = 18966\.\d+ Pa has fallen out of .* of 19158"):
        run(archive(scenario.model), scenario.times, scenario.parameters, scenario.inputs)


def test_an_outlet_beyond_all_that_has_entered_breaks_the_second_law():
    scenario = stored("dry_heat_pipe")
    coldest = min(scenario.inputs["T_cold_in"].min(), scenario.inputs["T_hot_in"].min())
    inlet = np.interp(scenario.times, scenario.inputs["time"][1::2], scenario.inputs["T_hot_in"][1::2])
    sound = {"time": scenario.times, "T_hot_out": inlet, "T_cold_out": inlet}
    assert overshoot(scenario, sound) == 0
    assert overshoot(scenario, sound | {"T_hot_out": 0 * inlet + coldest - 1}) >= 1
