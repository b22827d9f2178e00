"""What the native FMU does with each FMI call."""

import math
import re

import numpy as np
import pytest

from native_driver import PLANS, Driver

OK, WARNING = 0, 1
LAST_SUCCESSFUL_TIME = 2


@pytest.fixture
def tank(fmu):
    return Driver(fmu("Tank"))


@pytest.fixture
def exchanged(fmu):
    return Driver(fmu("Tank"), exchange=True)


@pytest.mark.parametrize("model", PLANS)
def test_start_values_in_the_description_are_the_binarys(fmu, model):
    instance = Driver(fmu(model))
    for name, variable in instance.variables.items():
        if variable.start is not None:
            expected = variable.start.encode() if variable.type == "String" else float(variable.start)
            assert instance[name] == expected


@pytest.mark.parametrize(("spelling", "capacity"), [("h2o", 4000), ("r 718", 4000), ("O-I-L", 1600)])
def test_a_choice_takes_any_spelling(tank, spelling, capacity):
    assert tank.start(liquid=spelling)["capacity"] == pytest.approx(capacity)


def test_bad_values_are_refused_when_set(tank):
    with tank.refuses("liquid is 'Wa%ster', but must be one of Water, Oil"):
        tank.set(liquid="Wa%ster")
    with tank.refuses("liquid is 'aää"):
        tank.set(liquid="a" + "ä" * 100)
    with tank.refuses("volume is nan, but must be finite"):
        tank.set(volume=math.nan)
    with tank.refuses("T_in is -inf"):
        tank.set(T_in=-math.inf)
    assert tank.start()["T"] == pytest.approx(310)


def test_all_range_errors_are_reported(tank):
    with tank.refuses(
        "volume is 0 m3, but must be above 0 m3 and at most 10 m3",
        "use_heater is 2, but must be at least 0 and at most 1",
        "T_in is 20 K, but must be at least 200 K and at most 500 K",
    ):
        tank.start(volume=0.0, use_heater=2, T_in=20.0)


def test_a_condition_on_parameters_is_checked_before_the_search(tank):
    with tank.refuses("T_max is 200 K, but must be at least 250 K"):
        tank.start(T_max=200.0)
    assert len(tank.log) == 1


def test_a_run_stops_where_a_condition_breaks(tank):
    with tank.start().step(1).refuses("T is 400 K, but must be at most T_max = 400 K"):
        tank.step(1000, Q_flow=80_000.0)
    stopped_at = float(re.search(r"stopped at t = (\S+) s", tank.log[-1][1])[1])
    assert stopped_at == pytest.approx(1 + 10 * math.log(190 / 100), rel=1e-4)
    assert tank.getRealStatus(LAST_SUCCESSFUL_TIME) == 1


def test_an_input_out_of_range_stops_the_run(tank):
    with tank.start().step(1).refuses("m_flow is -0.1 kg/s, but must be at least 0 kg/s"):
        tank.step(1, m_flow=-0.1)


def test_a_warning_is_logged_once(tank):
    tank.start().step(1).step(100, Q_flow=30_000.0).step(100, Q_flow=0.0).step(100, Q_flow=30_000.0)
    assert tank.log == [(WARNING, "T is 350 K: 100 %s %n hot")]


def test_events_are_logged_on_request(fmu):
    bucket = Driver(fmu("Bucket")).start(m_flow=0.5).step(3)
    bucket.setDebugLogging(True, ["logEvents"])
    assert bucket.step(2).log == [(OK, "event at t = 4 s")]


def test_an_input_that_was_set_wins_over_its_start_parameter(fmu):
    assert Driver(fmu("Tank")).start(T_in_start=320.0)["T"] == pytest.approx(330)
    assert Driver(fmu("Tank")).start(T_in=300.0, T_in_start=320.0)["T"] == pytest.approx(310)


def test_the_start_is_redone_until_time_moves(tank):
    tank.enterInitializationMode()
    assert tank["T"] == pytest.approx(310)
    assert tank.set(T_in=280.0)["T"] == pytest.approx(290)
    tank.exitInitializationMode()
    assert tank.step(0).set(liquid="Oil")["T"] == pytest.approx(300)
    assert tank.step(1).set(T_in=300.0, liquid="oil", volume=0.001)["T"] == pytest.approx(300)
    with tank.refuses("volume is a parameter"):
        tank.set(volume=0.002)


def test_communication_points_may_drift_but_not_leap(tank):
    tank.start().step(0.1)
    tank.doStep(float(np.float32(0.1)), 0.1)
    with tank.refuses("the communication point is 0 s"):
        tank.doStep(0.0, 0.1)


def test_a_saved_state_recovers_from_an_error(tank):
    state = tank.start().step(1).getFMUstate()
    with tank.refuses():
        tank.step(1000, Q_flow=80_000.0)
    tank.setFMUstate(state)
    assert tank.step(1000)["T"] == pytest.approx(310)


def test_damaged_and_foreign_states_are_refused(fmu, tank, exchanged):
    def saved(instance):
        return instance.serializeFMUstate(instance.start().getFMUstate())

    own = saved(tank)
    for place in (0, len(own) // 2, len(own) - 1):
        damaged = bytearray(own)
        damaged[place] ^= 1
        with tank.refuses("fmi2DeSerializeFMUstate"):
            tank.deSerializeFMUstate(bytes(damaged))
    for other in (own[:-1], own + b"\0", saved(Driver(fmu("Bucket"))), saved(exchanged)):
        with tank.refuses("fmi2DeSerializeFMUstate"):
            tank.deSerializeFMUstate(other)
    with tank.refuses("another model"):
        tank.setFMUstate(Driver(fmu("Bucket")).getFMUstate())


def test_directional_derivatives_are_exact(tank):
    tank.start()
    unknowns, knowns = tank.references("der_x_T", "rise"), tank.references("x_T", "T_in", "m_flow")
    columns = [tank.getDirectionalDerivative(unknowns, knowns, seed) for seed in np.eye(3)]
    assert np.transpose(columns) == pytest.approx(np.array([[-0.1, 0.1 / 300, -10 / 300], [300, -1, 0]]), rel=1e-9)


def test_model_exchange_judges_no_trial_state(exchanged):
    exchanged.start().setTime(1.0)
    exchanged.set(m_flow=-1.0).write_states([2.0, 0.0])
    assert exchanged["T"] == 600
    assert list(exchanged.vector(exchanged.getEventIndicators, 4) < 0) == [False, True, True, True]
    assert exchanged.completedIntegratorStep() == (True, False)
    assert exchanged.log == []
    exchanged.set(m_flow=0.0).enterEventMode()
    with exchanged.refuses("T is 600 K, but must be at most T_max"):
        exchanged.newDiscreteStates()


def test_an_input_out_of_range_is_an_error_at_its_event(exchanged):
    exchanged.start().setTime(1.0)
    with exchanged.set(m_flow=-1.0).refuses("m_flow is -1 kg/s"):
        exchanged.newDiscreteStates()


def test_stale_states_written_back_do_not_undo_a_new_start(exchanged):
    stale = exchanged.start().vector(exchanged.getContinuousStates)
    exchanged.set(liquid="Oil").write_states(stale)
    assert exchanged["T"] == pytest.approx(320)
    states_changed = exchanged.newDiscreteStates()[3]
    assert states_changed
    assert exchanged.vector(exchanged.getContinuousStates)[0] * 300 == pytest.approx(320)


def test_an_input_leaves_the_start_alone_once_the_importer_holds_the_states(fmu):
    room = Driver(fmu("Thermostat"), exchange=True).start()
    x = room.vector(room.getContinuousStates)
    room.set(T_outside=260.0).write_states(x)
    assert (room["T"], room["heating"]) == (pytest.approx(300), 0)
