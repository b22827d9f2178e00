"""The native integrator and start, on models whose solutions are known."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from native_driver import Driver
from phasefmu import Model, Output
from phasefmu.smoothing import clip


class Ledge(Model):
    """Its rate goes from 0.9 to 1.1 within a hair of its start, so the Jacobian there has a fast growth."""

    y = Output("1", "Position")

    def equations(self, eq):
        y = eq.state("y", "Position")
        y.rate = (1 - eq.settling) * (1 + clip(1e9 * y.value, -0.1, 0.1))
        self.y = y.value


def van_der_pol(mu, stop):
    def rates(_, y):
        return [y[1], mu * (1 - y[0] ** 2) * y[1] - y[0]]

    return solve_ivp(rates, (0, stop), [2, 0], "LSODA", rtol=1e-12, atol=1e-12).y[0, -1]


def test_fixed_steps_have_order_three(fmu):
    exact = van_der_pol(1, 2)
    errors = [Driver(fmu("VanDerPol")).start(mu=1.0, fixed_step=h).step(2)["y"] - exact for h in (0.02, 0.01, 0.005)]
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx([3, 3], abs=0.15)


def test_order_three_holds_with_sloping_inputs(fmu):
    errors = []
    for h in (0.5, 0.25, 0.125):
        tank = Driver(fmu("Tank")).start(fixed_step=h)
        tank.setRealInputDerivatives(tank.references("T_in"), [1], [2.0])
        errors.append(tank.step(10)["T"] - (310 + 20 * math.exp(-1)))
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx([3, 3], abs=0.15)


def test_one_fixed_step_damps_a_stiff_state_fully(fmu):
    tank = Driver(fmu("Tank")).start(volume=1e-12, fixed_step=1.0).step(1, T_in=301.0)
    assert tank["T"] == pytest.approx(311, abs=1e-5)


@pytest.mark.parametrize("stop", [40, 1e5])
def test_robertson(fmu, stop):
    def rates(_, y):
        back, on = 1e4 * y[1] * y[2] - 0.04 * y[0], 3e7 * y[1] ** 2
        return [back, -back - on, on]

    exact = solve_ivp(rates, (0, stop), [1, 0, 0], "LSODA", rtol=1e-11, atol=1e-16).y[:, -1]
    found = Driver(fmu("Robertson")).start().step(stop)
    assert [found["a"], found["b"] * 1e5, found["c"]] == pytest.approx(exact * [1, 1e5, 1], abs=2e-5)
    assert found["a"] + found["b"] + found["c"] == pytest.approx(1, abs=1e-6)


def test_the_jacobian_of_a_passing_growth_serves_only_one_step(fmu):
    assert Driver(fmu(Ledge)).start().step(1)["y"] == pytest.approx(1.1, abs=2e-3)


def test_stiff_van_der_pol_follows_the_tolerance(fmu):
    exact = van_der_pol(1000, 2000)
    for tolerance in (1e-4, 1e-6, 1e-8):
        assert Driver(fmu("VanDerPol")).start(tolerance).step(2000)["y"] == pytest.approx(exact, abs=100 * tolerance)


@pytest.mark.parametrize("fixed_step", [0.0, 0.3])
def test_events_are_located(fmu, fixed_step):
    to_first = 10 * math.log(20 / 12)
    heating, cooling = 10 * math.log(18 / 16), 10 * math.log(14 / 12)
    room = Driver(fmu("Thermostat")).start(1e-8, fixed_step=fixed_step).step(1)
    room.step(to_first + 5 * (heating + cooling) + 0.5, T_outside=280.0)
    assert (room["switches"], room["heating"]) == (11, 1)
    assert room["T"] == pytest.approx(310 - 18 * math.exp(-0.05), abs=1e-3)


def test_a_state_jumps_many_times_in_one_step(fmu):
    bucket = Driver(fmu("Bucket")).start().step(1001)
    assert (bucket["tips"], bucket["mass"]) == (300, pytest.approx(0.3, abs=1e-9))


@pytest.mark.parametrize("volume", [1e-9, 1e-3, 10.0])
def test_the_start_is_steady_at_any_time_constant(fmu, volume):
    tank = Driver(fmu("Tank")).start(volume=volume, liquid="Oil", m_flow=0.05)
    assert (tank["T"], tank["heat"]) == (pytest.approx(340, abs=1e-6), 0)


def test_the_start_passes_through_events(fmu):
    room = Driver(fmu("Thermostat")).start(T_outside=260.0)
    assert (room["T"], room["heating"], room["switches"]) == (pytest.approx(290), 1, 0)


def test_a_start_that_cannot_be_found_is_an_error(fmu):
    for model, values in (("Thermostat", {"T_outside": 280.0}), ("Trouble", {"kind": 4, "push": 1.0})):
        instance = Driver(fmu(model))
        with instance.refuses("no steady state was found"):
            instance.start(**values)


def test_a_broken_condition_explains_a_failed_start(fmu):
    tank = Driver(fmu("Tank"))
    with tank.refuses("but must be at most T_max = 400 K"):
        tank.start(m_flow=0.0)


@pytest.mark.parametrize(
    ("kind", "phrase"), [(0, "stopped at t = "), (1, "not finite"), (3, "the solver has used up the work allowed")]
)
@pytest.mark.parametrize("fixed_step", [0.0, 0.1])
def test_trouble_ends_in_an_error_and_never_in_nan(fmu, kind, phrase, fixed_step):
    trouble = Driver(fmu("Trouble")).start(kind=kind, fixed_step=fixed_step).step(1)
    with trouble.refuses(phrase):
        trouble.step(10, push=1.0)
    assert math.isfinite(trouble["y"])
    with trouble.refuses("after an error"):
        trouble.step(1)


def test_an_output_that_is_not_finite_is_an_error(fmu):
    trouble = Driver(fmu("Trouble")).start(kind=2).step(1).step(10, push=1.0)
    with trouble.refuses("no finite value for y"):
        trouble["y"]


def test_a_fixed_step_too_short_to_finish_is_refused(fmu):
    tank = Driver(fmu("Tank")).start(fixed_step=1e-12)
    with tank.refuses("fixed_step is 1e-12 s, but must be at least"):
        tank.step(1)
