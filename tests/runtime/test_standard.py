"""Points of the FMI standard that no importer here would notice."""

import math
import zipfile

import numpy as np
import pytest
from fmpy.fmi1 import FMICallException

from native_driver import Driver

DISCARD = 2
each_flavour = pytest.mark.parametrize("flavour", ["native", "python"])


def started_at(path, time):
    tank = Driver(path)
    tank.setupExperiment(startTime=time)
    tank.enterInitializationMode()
    tank.exitInitializationMode()
    return tank


@each_flavour
@pytest.mark.parametrize(("time", "step", "next_time"), [(1e5, 1, 1e5), (1.7e9, 60, 1.7e9), (1.7e9, 60, 1.7e9 + 14400)])
def test_a_repeated_step_or_a_gap_is_refused_however_late(fmu, flavour, time, step, next_time):
    tank = started_at(fmu("Tank", flavour), time)
    tank.doStep(time, step)
    with tank.refuses(f"the communication point is {next_time:.0f} s, but the last step ended at {time + step:.0f} s"):
        tank.doStep(next_time, step)


@each_flavour
def test_a_master_in_single_precision_runs_on_late(fmu, flavour):
    tank = started_at(fmu("Tank", flavour), 1e5)
    for i in range(20):
        tank.doStep(float(np.float32(1e5 + 0.1 * i)), 0.1)
    assert tank["heat"] == pytest.approx(8000)


def test_whatever_is_not_finite_in_a_trial_is_discarded_and_the_run_goes_on(fmu):
    trouble = Driver(fmu("Trouble"), exchange=True).start(kind=2)
    trouble.enterContinuousTimeMode()
    trouble.setTime(1.0)
    trouble.write_states([-1.0])
    for call in (
        lambda: trouble["y"],
        lambda: trouble.getDirectionalDerivative(trouble.references("y"), trouble.references("x_y"), [1.0]),
        lambda: trouble.write_states([math.nan]),
        lambda: trouble.set(push=math.inf),
    ):
        trouble.log.clear()
        try:
            call()
        except FMICallException as answer:
            assert answer.status == DISCARD
        assert [status for status, _ in trouble.log] == [DISCARD]
    trouble.write_states([4.0])
    assert (trouble["y"], trouble["push"]) == (2, 0)


def initialising(path, **values):
    instance = Driver(path).set(**values)
    instance.enterInitializationMode()
    return instance


def test_in_initialisation_mode_derivatives_are_those_of_the_start(fmu):
    tank = initialising(fmu("Tank"), volume=10.0)  # at the end of its range
    unknowns = tank.references("T", "x_T", "capacity")
    knowns = tank.references("T_in", "Q_flow_start", "m_flow", "volume")
    columns = [tank.getDirectionalDerivative(unknowns, knowns, seed) for seed in np.eye(4)]
    expected = [[1, 1 / 300, 0], [1 / 400, 1 / 400 / 300, 0], [-100, -1 / 3, 0], [0, 0, 4e6]]
    assert np.array(columns) == pytest.approx(np.array(expected), rel=1e-5, abs=1e-7)
    assert (tank["T"], tank["volume"], tank.log) == (pytest.approx(310), 10, [])
    assert tank.getDirectionalDerivative(tank.references("der_x_T"), tank.references("x_T"), [1]) == pytest.approx(
        [-1e-5]
    )


def test_a_condensers_gain_at_the_start_is_that_of_setting_and_getting(fmu):
    condenser, names = initialising(fmu("PlateCondenser")), ("T_secondary_out", "h_out")
    found = condenser.getDirectionalDerivative(
        condenser.references(*names), condenser.references("T_secondary_in"), [1]
    )
    below, above = ([condenser.set(T_secondary_in=T)[name] for name in names] for T in (309.1, 309.2))
    assert found == pytest.approx(np.subtract(above, below) / 0.1, rel=0.01)


@each_flavour
def test_a_wrong_input_derivative_is_refused(fmu, flavour):
    for name, order, value, message in (
        ("T_in", 0, 1.0, "the order is 0, but must be at least 1"),
        ("T", 1, 1.0, "T is not an input"),
        ("T_in", 1, np.inf, "the derivative of T_in"),
    ):
        tank = Driver(fmu("Tank", flavour)).start()
        with tank.refuses(message):
            tank.setRealInputDerivatives(tank.references(name), [order], [value])


@each_flavour
def test_a_slope_holds_for_one_step_and_ends_at_the_limit(fmu, flavour):
    tank = Driver(fmu("Tank", flavour)).start(Q_flow=0.0)
    tank.setRealInputDerivatives(tank.references("T_in", "m_flow"), [1, 1], [1.0, -1.0])
    tank.step(2).step(2)
    assert (tank["T_in"], tank["m_flow"]) == (pytest.approx(302), 0)


@each_flavour
@pytest.mark.parametrize("steps", [1, 40])
def test_a_ramp_is_followed_exactly_and_again_after_a_rollback(fmu, flavour, steps):
    tank = Driver(fmu("Tank", flavour)).start()

    def ramp():
        for _ in range(steps):
            tank.setRealInputDerivatives(tank.references("T_in"), [1], [2.0])
            tank.step(5 / steps)
        return tank["T"]

    ramp()
    halfway, time = tank.getFMUstate(), tank.time
    assert (first := ramp()) == pytest.approx(310 + 20 * np.exp(-1), abs=2e-3)
    tank.setFMUstate(halfway)
    tank.time = time
    assert ramp() == first


@each_flavour
def test_an_unknown_log_category_is_refused_and_a_standard_one_is_not(fmu, flavour):
    bucket = Driver(fmu("Bucket", flavour)).start(m_flow=0.5)
    with bucket.refuses("'logEvent' is no log category"):
        bucket.setDebugLogging(True, ["logEvent"])
    bucket.log.clear()
    bucket.setDebugLogging(True, ["logAll"])
    assert bucket.step(3).log == [(0, "event at t = 2 s")]


@each_flavour
def test_a_run_may_pass_its_stop_time(fmu, flavour):
    """A departure from the standard, which the docs list."""
    tank = Driver(fmu("Tank", flavour))
    tank.setupExperiment(startTime=0, stopTime=10)
    tank.enterInitializationMode()
    tank.exitInitializationMode()
    assert tank.step(100)["heat"] == pytest.approx(4e5)


@each_flavour
def test_an_archive_has_what_its_kind_should(fmu, flavour):
    with zipfile.ZipFile(fmu("Tank", flavour)) as archive:
        description = archive.read("modelDescription.xml").decode()
        assert ("reinit=" in description, "needsExecutionTool" in description) == (flavour == "native", False)
        assert b"MIT" in archive.read("documentation/licenses/license.txt")
        assert ("documentation/externalDependencies.txt" in archive.namelist()) == (flavour == "python")
