"""The Python flavour under FMPy, on models with known solutions."""

import ctypes
import gc
import math
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.fmi2 import FMU2Slave, fmi2CallbackFunctions, fmi2CallbackLoggerTYPE
from fmpy.validation import validate_fmu

from phasefmu.modelling.model import Model
from phasefmu.modelling.variables import Input, Output
from phasefmu.modelling.variables import value_reference as vr
from phasefmu.runtime import trajectory
from phasefmu.runtime.evaluator import Evaluator
from phasefmu.runtime.failure import OutOfWork
from toy_models import VanDerPol

OK, WARNING, ERROR = 0, 1, 3


class Gain(Model):
    """No states at all."""

    u = Input(1.0, "1", "Input")
    y = Output("1", "Twice the input")

    def equations(self, eq):
        self.y = 2 * self.u


class Spiral(Model):
    """A limit cycle close around an unstable steady state at (1, 0)."""

    y = Output("1", "First coordinate")

    def equations(self, eq):
        a, b = eq.state("a", "First", guess=1.02), eq.state("b", "Second")
        x, y = a.value - 1, b.value
        growth = 0.1 * (1 - (x**2 + y**2) / 0.02**2)
        a.rate, b.rate, self.y = growth * x - y, growth * y + x, a.value


class Slave:
    """An FMU2Slave that keeps its log, and takes variables by name."""

    def __init__(self, folder):
        description = fmpy.read_model_description(folder, validate=False)
        self.fmu = FMU2Slave(guid=description.guid, modelIdentifier=description.modelName, unzipDirectory=folder)
        self.types = {v.name: v.type for v in description.modelVariables}
        self.log, self.time = [], 0.0
        self.own_callbacks = fmi2CallbackFunctions()
        self.own_callbacks.logger = fmi2CallbackLoggerTYPE(lambda *a: self.log.append((a[2], a[4].decode())))
        self.instantiate(callbacks=self.own_callbacks)

    def __getattr__(self, name):
        return getattr(self.fmu, name)

    def __getitem__(self, name):
        return getattr(self, "get" + self.types[name])([vr(name)])[0]

    def set(self, **values):
        for name, value in values.items():
            getattr(self, "set" + self.types[name])([vr(name)], [value])
        return self

    def start(self, tolerance=None, **values):
        self.setupExperiment(tolerance=tolerance)
        self.set(**values).enterInitializationMode()
        self.exitInitializationMode()
        return self

    def step(self, size, **values):
        self.set(**values).doStep(self.time, size)
        self.time += size
        return self

    def errors(self, call):
        """The messages with which `call` is refused."""
        self.log.clear()
        with pytest.raises(FMICallException) as refusal:
            call()
        assert refusal.value.status == ERROR
        assert {status for status, _ in self.log} <= {WARNING, ERROR}
        return [message for status, message in self.log if status == ERROR]


@pytest.fixture
def new(fmu, tmp_path):
    slaves = []

    def instantiate(model):
        slaves.append(Slave(fmpy.extract(str(fmu(model, "python")), str(tmp_path / str(len(slaves))))))
        return slaves[-1]

    yield instantiate
    for slave in slaves:
        slave.freeInstance()


def test_it_validates_and_runs_many_times_in_one_process(fmu):
    path, search_path = str(fmu("Tank", "python")), list(sys.path)
    assert validate_fmu(path) == []
    for _ in range(20):
        result = fmpy.simulate_fmu(path, output_interval=50, validate=False)
        assert (result["T"][-1], result["heat"][-1]) == pytest.approx((310, 4e5))
    assert sys.path == search_path


@pytest.mark.parametrize(("tolerance", "error"), [(None, 2e-3), (1e-10, 1e-6), (1e-300, 1e-6)])
def test_a_step_response_is_exact_to_the_tolerance(new, tolerance, error):
    tank = new("Tank").start(tolerance).step(1).set(Q_flow=8000)
    for t in range(1, 30):
        assert tank.step(1)["T"] == pytest.approx(320 - 10 * math.exp(-t / 10), abs=error)


def test_steps_of_nothing_a_millisecond_and_a_day(new):
    fine, coarse = (new("Tank").start().step(1).set(Q_flow=8000) for _ in range(2))
    assert fine.step(0)["T"] == pytest.approx(310, abs=1e-9)
    for _ in range(2000):
        fine.step(1e-3)
    assert fine["T"] == pytest.approx(coarse.step(2)["T"], abs=1e-3)
    assert coarse.step(86400)["T"] == pytest.approx(320, abs=1e-4)


def test_stiff_problems_reach_their_known_values(new):
    robertson = new("Robertson").start(1e-8).step(40)
    assert [robertson[name] for name in "abc"] == pytest.approx([0.7158271, 9.185535e-6, 0.2841637], rel=1e-5)
    assert new("VanDerPol").start(1e-8).step(2000)["y"] == pytest.approx(1.706168, rel=1e-4)


@pytest.mark.filterwarnings("ignore:lsoda")
def test_radau_takes_over_where_lsoda_cannot_begin(new):
    tank = new("Tank").start(volume=1e-16).step(1)
    assert tank.step(1, Q_flow=8000)["T"] == pytest.approx(320)


def test_instances_on_threads_equal_their_runs_alone(new):
    def finish(oscillator):
        return oscillator.step(200)["y"]

    alone, together = ([new("VanDerPol").start(mu=mu) for mu in (20, 30, 40)] for _ in range(2))
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(finish, together)) == list(map(finish, alone))


def test_no_arrays_pile_up_while_inputs_change(new):
    def memory_after(steps):
        for i in range(steps):
            tank.step(1e-3, Q_flow=i)
        gc.collect()
        arrays = tracemalloc.take_snapshot().filter_traces([tracemalloc.DomainFilter(True, np.lib.tracemalloc_domain)])
        return sum(trace.size for trace in arrays.traces)

    tank = new("Tank").start()
    tracemalloc.start()
    try:
        before = memory_after(100)
        assert memory_after(500) - before < 1000
    finally:
        tracemalloc.stop()


def test_events_are_located(new):
    bucket = new("Bucket").start().step(35)
    assert (bucket["tips"], bucket["mass"]) == (10, pytest.approx(0.5, abs=1e-8))
    room = new("Thermostat").start(1e-9).step(1).set(T_outside=280)
    assert room.step(10 * math.log(20 / 12) - 1e-4)["heating"] == 0
    assert room.step(2e-4)["heating"] == 1


def test_events_are_logged_on_request(new):
    bucket = new("Bucket").start().step(4)
    bucket.setDebugLogging(True, ["logEvents"])
    assert bucket.step(4).log == [(OK, "event at t = 6.666667 s")]


def test_a_model_without_states_runs(new):
    assert new(Gain).start().step(1).step(1, u=4)["y"] == 8


def test_an_unstable_steady_state_is_found(new):
    assert new(Spiral).start()["y"] == pytest.approx(1, abs=1e-9)


def test_the_start_follows_what_is_set_until_time_moves(new):
    tank = new("Tank").set(T_in_start=320)
    tank.enterInitializationMode()
    assert (tank["T_in"], tank["T"]) == (320, pytest.approx(330))
    assert tank.set(T_in=280).set(T_in_start=290)["T"] == pytest.approx(290)
    tank.exitInitializationMode()
    assert tank.step(0).set(liquid="OIL")["T"] == pytest.approx(300)
    assert tank["capacity"] == pytest.approx(1600)
    assert tank.set(use_heater=0).step(1).set(T_in=300, volume=0.001, liquid="oil")["T"] == pytest.approx(280)
    assert tank.errors(lambda: tank.set(volume=1)) == ["volume is a parameter, and cannot change once time has moved"]


def test_an_entry_that_is_not_carried_comes_from_the_catalogue(new):
    assert new("Tank").set(liquid="Hg")["capacity"] == pytest.approx(1890)


def test_bad_values_are_refused_when_set(new):
    tank = new("Tank")
    assert tank.errors(lambda: tank.set(volume=math.nan)) == ["volume is nan, but must be finite"]
    assert tank.errors(lambda: tank.set(T_in=-math.inf)) == ["T_in is -inf, but must be finite"]
    assert tank.errors(lambda: tank.set(T=1)) == ["T is computed by the model, and cannot be set"]
    assert "liquid is 'Tée', but must be one of Water, Oil" in tank.errors(lambda: tank.set(liquid="Tée"))[0]
    for getter in (tank.getReal, tank.getInteger, tank.getBoolean, tank.getString):
        assert "value reference 4294967295" in tank.errors(lambda get=getter: get([2**32 - 1]))[0]
    assert tank.errors(lambda: tank.getInteger([vr("T")]))
    assert tank.start()["T"] == pytest.approx(310)


def test_all_ranges_are_reported_at_initialisation(new):
    tank = new("Tank")
    assert tank.errors(lambda: tank.start(volume=0, use_heater=2, T_in=25)) == [
        "volume is 0 m3, but must be above 0 m3 and at most 10 m3",
        "use_heater is 2, but must be at least 0 and at most 1",
        "T_in is 25 K, but must be at least 200 K and at most 500 K",
    ]


@pytest.mark.parametrize(
    ("model", "values", "words"),
    [
        ("Tank", {"T_max": 200}, "T_max is 200 K, but must be at least 250 K"),
        ("Tank", {"T_max": 305}, "T is 310 K, but must be at most T_max = 305 K"),
        ("Tank", {"m_flow": 0}, "K, but must be at most T_max = 400 K"),
        ("Thermostat", {"T_low": 310, "T_high": 290}, "no steady state was found to start from: events follow"),
        ("Trouble", {"kind": 4, "push": 1}, "no steady state was found to start from, within the work allowed"),
    ],
)
def test_a_start_that_fails_says_why(new, model, values, words):
    slave = new(model)
    [message] = slave.errors(lambda: slave.start(**values))
    assert words in message


def test_a_condition_stops_the_run_where_it_breaks_and_reset_recovers(new):
    tank = new("Tank").start(1e-9, volume=0.002).step(1)
    assert tank.errors(lambda: tank.step(100, Q_flow=76000)) == [
        "T is 400 K, but must be at most T_max = 400 K",
        f"stopped at t = {1 + 20 * math.log(2):.7g} s: a condition of the model does not hold",
    ]
    assert "not allowed after an error" in tank.errors(lambda: tank.step(1))[0]
    tank.reset()
    assert (tank["volume"], tank.start()["T"]) == (0.001, pytest.approx(310))


def test_an_input_out_of_range_stops_the_run(new):
    tank = new("Tank").start().step(1)
    assert tank.errors(lambda: tank.step(1, m_flow=-1)) == ["m_flow is -1 kg/s, but must be at least 0 kg/s"]


def test_a_warning_is_logged_once(new):
    tank = new("Tank").start(Q_flow=24000).step(100, Q_flow=28000).step(100, Q_flow=0).step(100, Q_flow=24000)
    assert tank.log == [(WARNING, "T is 360 K: 100 %%s %%n hot")]


@pytest.mark.parametrize(
    ("kind", "words"),
    [(0, "step has shrunk to nothing"), (1, "stopped at t = 1.6137"), (2, "no finite value for y"), (3, "without end")],
)
def test_equations_that_go_wrong_give_an_error(new, kind, words):
    slave = new("Trouble").start(kind=kind).step(1)
    [message] = slave.errors(lambda: slave.step(10, push=1)["y"])
    assert words in message


def test_the_work_of_a_step_is_bounded():
    evaluator = Evaluator(VanDerPol, [1.0, 0.0], [])
    path = trajectory.Trajectory(evaluator, 1e-6)
    path.move_to(np.array([2.0, 0.0, 0.0]))
    with pytest.raises(OutOfWork):
        path.advance(1e9, most_steps=1500)
    assert 10 < path.elapsed < 1000


def test_calls_out_of_order_and_bad_steps_are_refused(new):
    tank = new("Tank")
    assert tank.errors(lambda: tank.step(1)) == ["fmi2DoStep is not allowed before fmi2EnterInitializationMode"]
    tank.start()
    assert tank.errors(lambda: tank.doStep(0, -1)) == ["the step is -1 s, but must be at least 0 s"]
    assert tank.errors(lambda: tank.doStep(0, math.nan)) == ["the step is nan, but must be finite"]
    assert "the last step ended at 0 s" in tank.errors(lambda: tank.doStep(5, 1))[0]
    tank.doStep(1e-9, 1)
    tank.terminate()
    assert tank.errors(lambda: tank.set(T_in=310)) == ["fmi2SetReal is not allowed after fmi2Terminate"]


def test_null_pointers_and_undecodable_text_are_refused(new):
    tank = new("Tank").start()
    c, liquid = tank.component, (ctypes.c_uint * 1)(vr("liquid"))
    calls = [
        lambda: tank.fmi2GetReal(c, None, 1, (ctypes.c_double * 1)()),
        lambda: tank.fmi2SetReal(c, liquid, 1, None),
        lambda: tank.fmi2SetString(c, liquid, 1, (ctypes.c_char_p * 1)(None)),
        lambda: tank.fmi2GetFMUstate(c, None),
        lambda: tank.fmi2SetFMUstate(c, None),
        lambda: tank.fmi2SerializedFMUstateSize(c, None, None),
        lambda: tank.fmi2DeSerializeFMUstate(c, None, 10, None),
    ]
    for call in calls:
        assert "null pointer" in tank.errors(call)[0]
    for text in (b"K\xe4lte", b"\xed\xa0\x80", b"\xf0\x9f"):
        assert "not UTF-8" in tank.errors(lambda t=text: tank.fmi2SetString(c, liquid, 1, (ctypes.c_char_p * 1)(t)))[0]
    assert tank.errors(lambda: tank.fmi2DoStep(None, 0, 1, 0)) == []
    assert tank.step(1)["T"] == pytest.approx(310)


def test_wrong_arguments_give_no_instance(new):
    tank = new("Tank")
    guid, uri = tank.guid.encode(), b"file://" + bytes(tank.unzipDirectory) + b"/resources"
    cases = [
        ((b"a", 1, b"{wrong}", uri), "the GUID is {wrong}"),
        ((b"a", 0, guid, uri), "for co-simulation"),
        ((b"a", 1, guid, b"file:///nowhere"), "resources are not at file:///nowhere"),
        ((b"a", 1, guid, None), "null pointer"),
        ((None, 1, None, uri), "null pointer"),
    ]
    for arguments, words in cases:
        assert not tank.fmi2Instantiate(*arguments, ctypes.byref(tank.own_callbacks), 0, 0)
        assert words in tank.log.pop()[1]
    assert not tank.fmi2Instantiate(b"a", 1, guid, uri, None, 0, 0)


def test_a_saved_state_repeats_its_run_bit_for_bit_also_in_another_instance(new):
    def rest(room):
        room.time = 4.0
        return [(room.step(1.5)["T"], room["switches"]) for _ in range(10)]

    room, unsaved = (new("Thermostat").start(tau=20).step(1).step(3, T_outside=280) for _ in range(2))
    state = room.getFMUstate()
    expected = rest(unsaved)
    assert expected[-1][1] >= 2
    assert rest(room) == expected
    room.setFMUstate(state)
    assert rest(room) == expected
    other = new("Thermostat")
    received = other.deSerializeFMUstate(room.serializeFMUstate(state))
    assert other["tau"] == 10
    other.setFMUstate(received)
    assert rest(other) == expected
    room.freeFMUstate(state)
    assert not state


def test_a_saved_state_recovers_from_an_error(new):
    tank = new("Tank").start().step(1)
    state = tank.getFMUstate()
    assert tank.errors(lambda: tank.step(100, Q_flow=1e6))
    tank.setFMUstate(state)
    assert tank.step(100)["T"] == pytest.approx(310)


def test_damaged_or_foreign_bytes_are_refused(new):
    tank, bucket = new("Tank").start().step(1), new("Bucket").start()
    state = tank.getFMUstate()
    good = tank.serializeFMUstate(state)
    flipped = [good[:i] + bytes([good[i] ^ 1]) + good[i + 1 :] for i in range(0, len(good), 7)]
    for bad in (*flipped, good[:-1], good + b"\0", b"", bucket.serializeFMUstate(bucket.getFMUstate())):
        assert "damaged" in tank.errors(lambda b=bad: tank.deSerializeFMUstate(b))[0]
    short = ctypes.create_string_buffer(10)
    assert "has 10 bytes" in tank.errors(lambda: tank.fmi2SerializeFMUstate(tank.component, state, short, 10))[0]
    assert tank.step(1)["T"] == pytest.approx(310)
