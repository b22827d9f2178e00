"""The examples, run as a user runs them."""

import re
import runpy
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from phasefmu import describe, simulate

pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def example(fmu, tmp_path, monkeypatch):
    """example(name, *models) runs the script on those models' FMUs, and returns its globals."""

    def run(name, *models):
        (tmp_path / "native").mkdir()
        for model in models:
            shutil.copy(fmu(model), tmp_path / "native")
        monkeypatch.setenv("MPLBACKEND", "agg")
        monkeypatch.setattr(sys, "argv", [name, str(tmp_path), "--plot", str(tmp_path / "plot.png")])
        script = runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
        return script

    return run


def test_the_chiller_keeps_its_charge_and_superheat_through_a_load_step_and_a_stop(example):
    script = example("chiller.py", "PlateCondenser", "ShellTubeEvaporator")
    result = script["result"]
    first, loaded, stopped, restarted = (
        {name: np.interp(script[moment] - 1, result["time"], column) for name, column in result.items()}
        for moment in ("LOAD_STEP", "STOP", "RESTART", "END")
    )
    assert np.ptp(result["charge"]) < 1e-4 * result["charge"][0]
    assert np.ptp(result["charge_condenser"]) > 0.05 * result["charge"][0]
    for running in (first, loaded, restarted):
        assert running["superheat"] == pytest.approx(6, abs=0.2)
        assert running["rejected"] == pytest.approx(running["cooling"] + running["power"], rel=0.01)
    assert loaded["cooling"] > 1.1 * first["cooling"]
    assert stopped["cooling"] < 0.01 * loaded["cooling"]
    assert restarted["cooling"] == pytest.approx(loaded["cooling"], rel=0.005)


def test_the_refrigerator_is_held_near_its_band_by_switching(example):
    script = example("refrigerator.py", "ControllableHeatPipe")
    result = script["result"]
    held = result["T"][result["time"] > 1200]
    assert script["T_SHUT"] - 0.5 < held.min() < script["T_SHUT"]
    assert script["T_OPEN"] < held.max() < script["T_OPEN"] + 0.5
    assert 6 <= np.count_nonzero(np.diff(result["opening"])) <= 20


def test_the_solar_day_needs_no_phasefmu_and_a_cloud_ends_the_superheat(fmu, example, monkeypatch):
    fmu("TubeEvaporator")
    monkeypatch.setitem(sys.modules, "phasefmu", None)
    result = example("solar_day.py", "TubeEvaporator")["result"]
    hours = result["time"] / 3600
    assert hours[-1] == pytest.approx(20)
    assert np.interp([6.5, 19.9], hours, result["fraction_liquid"]) == pytest.approx(1, abs=0.01)
    noon, cloud = np.interp([12, 12.6], hours, result["fraction_vapour"])
    assert noon > 0.1
    assert cloud < 0.01


def test_the_booster_holds_both_pressures_from_a_warm_day_to_a_cool_evening(fmu):
    script = runpy.run_path(str(EXAMPLES / "booster.py"))
    result = simulate(fmu(script["Booster"]), input=script["EVENING"])
    first, last = ({name: column[row] for name, column in result.items()} for row in (0, -1))
    for state, p_high in ((first, 90e5), (last, 70e5)):
        assert [state["gas_cooler_p"], state["flash_tank_p"]] == pytest.approx([p_high, 38e5], rel=1e-3)
        assert state["freezers_p"] < 0.5 * state["cabinets_p"]
        cooling, power = state["cabinets_Q_flow"] + state["freezers_Q_flow"], state["medium_power"] + state["low_power"]
        assert -state["gas_cooler_Q_flow"] == pytest.approx(cooling + power, rel=2e-3)
        assert state["cop_cooling"] == pytest.approx(cooling / power, rel=1e-3)
    assert first["gas_cooler_fraction_two_phase"] == 0 < last["gas_cooler_fraction_two_phase"]


def test_the_twenty_designs_and_their_totals_are_the_houses():
    script = runpy.run_path(str(EXAMPLES / "house_designs.py"))
    variables = describe(script["HOUSE"]).variables
    assert len({tuple(design.values()) for design in script["DESIGNS"]}) == 20
    assert all(variables[name].allows(value) for design in script["DESIGNS"] for name, value in design.items())
    assert {variables[name].causality for name in script["TOTALS"]} == {"output"}


def test_the_fmpy_script_in_the_docs_gives_the_temperatures_that_they_state(fmu):
    page = (EXAMPLES.parent / "docs" / "importing.md").read_text(encoding="utf-8")
    script, scope = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {}
    exec(script.replace("fmus/native/TubeEvaporator.fmu", fmu("TubeEvaporator").as_posix()), scope)
    stated = [float(T) for T in re.search(r"gives (\d+) K and (\d+) K", page).groups()]
    assert scope["result"]["T_out"][[0, -1]] == pytest.approx(stated, abs=1)


def test_the_tutorial_is_the_example_and_under_thirty_lines():
    """The docs' test runs it."""
    source = (EXAMPLES / "water_heat_pump.py").read_text(encoding="utf-8")
    assert len(source.splitlines()) < 30
    assert source.partition("\n\n")[2] in (EXAMPLES.parent / "docs" / "circuits.md").read_text(encoding="utf-8")
