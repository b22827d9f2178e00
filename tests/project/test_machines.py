"""The machines in examples/machines/, each on the build that a user gets from running its file."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import phasefmu
from phasefmu import Instance
from phasefmu.running.instance import unpacked
from phasefmu.running.setup import Setup
from validation.campaign.files import FOLDER, read_scenario
from validation.campaign.machine_judging import judge_machine
from validation.campaign.scenarios import Dice
from validation.machines import steady
from validation.machines.scenarios import MAKERS

pytestmark = pytest.mark.slow

FILES = sorted((Path(__file__).parents[2] / "examples" / "machines").glob("*.py"))


def heat_and_work(result):
    """All that enters from outside, in W. The cold store's heat pipe and cabinet are outside its first law."""
    names = [name for name in result if name.endswith(("_Q_flow_secondary", "_power"))]
    lost = [name for name in result if name.endswith("_Q_flow_ambient")]
    return [result[name] for name in names] + [-result[name] for name in lost]


def assert_steady(archive, values):
    with Instance(archive, values) as machine:
        names = [name for name in archive.names("output") if name.endswith(("_p", "_charge"))]
        at_first = machine.get(names)
        machine.step(600)
        assert machine.get(names) == pytest.approx(at_first, rel=1e-4, abs=1e-6)
        return machine["charge"]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_machine_starts_steady_and_keeps_its_balances_through_a_stop(path, tmp_path):
    assert len(path.read_text(encoding="utf-8").splitlines()) < 50
    name, script = path.stem.title().replace("_", ""), runpy.run_path(str(path))
    fmu, inputs = Setup.of(path, None).fmu(brief=True, progress=False), script["INPUT"]
    result = phasefmu.simulate(fmu, input=inputs, step=inputs["time"][-1] / 6000, plot=tmp_path / "run.svg")
    assert (tmp_path / "run.svg").read_text(encoding="utf-8").count("saturated") == 1 + (name == "Cascade")

    for charge in (column for key, column in result.items() if key == "charge" or key.endswith("_loop_charge")):
        assert np.ptp(charge) < 1e-8 * charge[0]
    flows = heat_and_work(result)
    stored = result["energy"] - result.get("heat_pipe_energy", 0)
    passed = np.trapezoid(np.abs(flows).max(axis=0), result["time"])
    error = (np.trapezoid(sum(flows), result["time"]) - (stored[-1] - stored[0])) / passed
    print(f"first law: {sum(flows)[0] / np.abs(flows)[:, 0].max():.1e} at the start, {error:.1e} over the run")
    assert abs(sum(flows)[0]) < 1e-3 * np.abs(flows)[:, 0].max()
    assert abs(error) < 1e-3
    powers = [column for key, column in result.items() if key.endswith("_power")]
    assert np.abs(powers).min(axis=1) == pytest.approx(0, abs=1e-3)
    assert np.abs(powers)[:, -1].min() > 10

    with unpacked(fmu) as archive:
        running = assert_steady(archive, {})
        assert assert_steady(archive, {key: 0 for key in inputs if key.endswith("speed_set")}) == pytest.approx(running)
        assert not judge_machine(MAKERS[path.stem](Dice(0)), archive).is_fault
        for mended in FOLDER.glob(f"examples/{path.stem}_*.toml"):
            assert not judge_machine(read_scenario(mended), archive).is_fault, mended.name
        for point in steady.POINTS.get(name, [])[:1]:
            errors = steady.errors(name, archive, point)
            assert {key: e for key, e in errors.items() if abs(e) > (0.3 if "_T_" in key else 0.01)} == {}
