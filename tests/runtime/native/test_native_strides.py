"""Steps of the native integrator that reach beyond the master's, which must not notice."""

import math

import numpy as np
import pytest

from native_driver import Driver

STEP = 0.01


def warming(fmu):
    """A tank with a time constant of 10 s, some way into a stride."""
    tank = Driver(fmu("Tank")).start().step(STEP, T_in=320.0)
    for _ in range(204):
        tank.step(STEP)
    return tank


def course(tank, steps=200, size=STEP):
    return np.array([tank.step(size)["T"] for _ in range(steps)])


@pytest.mark.parametrize("size", [STEP, 0.7 * STEP, 40 * STEP])
def test_every_point_within_a_stride_is_on_the_solution(fmu, size):
    tank = warming(fmu)
    times = tank.time + size * np.arange(1, 201)
    assert course(tank, size=size) == pytest.approx(330 - 20 * np.exp(-times / 10), abs=1e-3)


def test_an_input_that_changes_within_a_stride_acts_at_once(fmu):
    tank = warming(fmu)
    gap = tank["T"] - 260
    assert tank.step(STEP, T_in=250.0)["T"] == pytest.approx(260 + gap * math.exp(-STEP / 10), abs=1e-5)


def test_a_rollback_within_a_stride_repeats_every_bit(fmu):
    tank = warming(fmu)
    saved, time, first = tank.getFMUstate(), tank.time, course(tank)
    tank.step(1, T_in=250.0).setFMUstate(saved)
    tank.time = time
    np.testing.assert_array_equal(course(tank), first)


def test_a_limit_that_lies_ahead_stops_no_step_before_it(fmu):
    tank = Driver(fmu("Tank")).start(T_max=320.0).step(STEP, T_in=320.0)
    with tank.refuses("stopped at t = 6.931"):
        course(tank, 1000)
    assert tank.time == pytest.approx(6.93)
