"""Driving a native FMU by the names of its variables, with its log at hand."""

import ctypes
import functools
import tempfile
from contextlib import contextmanager

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.fmi2 import FMU2Model, FMU2Slave, fmi2CallbackFunctions, fmi2CallbackLoggerTYPE

from phasefmu.files.cases import main_case
from phasefmu.models import MODELS
from validation.hosts import Plan


@functools.cache
def _unpack(path):
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    fmpy.extract(path, folder.name)
    return folder, fmpy.read_model_description(folder.name)


class Driver:
    """An instance. What it lacks is looked up on FMPy's."""

    def __init__(self, path, *, exchange=False):
        folder, self.description = _unpack(path)
        self.folder, self.log, self.time = folder.name, [], 0.0
        self.variables = {v.name: v for v in self.description.modelVariables}
        self.fmi = (FMU2Model if exchange else FMU2Slave)(
            guid=self.description.guid, modelIdentifier=self.description.modelName, unzipDirectory=self.folder
        )
        log = self.log
        logger = fmi2CallbackLoggerTYPE(lambda _, __, status, ___, text: log.append((status, text.decode() % ())))
        self.fmi.instantiate(callbacks=fmi2CallbackFunctions(logger=logger))

    def __getattr__(self, name):
        return getattr(self.fmi, name)

    def references(self, *names):
        return [self.variables[name].valueReference for name in names]

    def __getitem__(self, name):
        return getattr(self.fmi, f"get{self.variables[name].type}")(self.references(name))[0]

    def set(self, **values):
        for name, value in values.items():
            getattr(self.fmi, f"set{self.variables[name].type}")(self.references(name), [value])
        return self

    def start(self, tolerance=None, **values):
        self.set(**values).setupExperiment(tolerance=tolerance, startTime=0.0)
        self.enterInitializationMode()
        self.exitInitializationMode()
        self.time = 0.0
        return self

    def step(self, size, **inputs):
        self.set(**inputs).doStep(self.time, size)
        self.time += size
        return self

    def follow(self, plan, rows):
        """The plan's outputs at each of its `rows`, stepping to each from the row before."""
        found = []
        for row in rows:
            inputs = {name: values[max(row - 1, 0)] for name, values in plan.inputs.items()}
            if row == 0:
                self.start(plan.tolerance or None, **plan.parameters, **inputs)
            else:
                self.time = plan.times[row - 1]
                self.step(plan.times[row] - self.time, **inputs)
            found.append(self.getReal(self.references(*plan.outputs)))
        return np.array(found)

    def vector(self, function, count=None):
        values = (ctypes.c_double * (self.description.numberOfContinuousStates if count is None else count))()
        function(values, len(values))
        return np.array(values)

    def write_states(self, x):
        self.setContinuousStates((ctypes.c_double * len(x))(*x), len(x))

    @contextmanager
    def refuses(self, *phrases):
        """The call inside must return fmi2Error, and log each of the phrases."""
        self.log.clear()
        with pytest.raises(FMICallException) as caught:
            yield
        assert caught.value.status == 3
        errors = "\n".join(text for status, text in self.log if status == 3)
        for phrase in phrases:
            assert phrase in errors


def play(path, plan):
    return Driver(path).follow(plan, range(len(plan.times)))


def _pulse(stop_time, outputs, parameters, **inputs):
    """Forty steps, with each input at its second value from the fourth to the twentieth."""
    rows = np.arange(41)
    held = {name: np.where((rows >= 4) & (rows < 20), during, rest) for name, (rest, during) in inputs.items()}
    return Plan(rows * stop_time / 40, outputs, held, parameters)


def _from_main_case(model):
    """Each input goes from its first value to the one furthest from that. None while there is no main case."""
    if case := main_case(model):
        time, *columns = case.input_table.values()
        ends = {name: (u[0], u[np.abs(u - u[0]).argmax()]) for name, u in zip(case.inputs, columns, strict=True)}
        outputs = [*case.limits, *case.relative_limits] or list(case.absolute_limits)
        return _pulse(min(time[-1], MODELS[model].stop_time), outputs, dict(case.parameters), **ends)


_EXCHANGER = ["p", "m_flow_out", "h_out", "Q_flow", "charge"]
_CHOSEN_PLANS = {
    "Tank": _pulse(80, ["T", "heat"], {"liquid": "oil", "volume": 0.002}, Q_flow=(3000, 6000)),
    "Thermostat": _pulse(40, ["T"], {"T_high": 296.0}, T_outside=(299, 280)),
    "Valve": _pulse(40, ["open_area"], {"area": 3.0}, opening=(0.2, 1)),
    "TubeEvaporator": _pulse(8000, _EXCHANGER, {"length": 480.0}, Q_flow_absorbed=(1.4e6, 1.0e6)),
    "PlateCondenser": _pulse(40, _EXCHANGER, {"p_start": 1.32e6}, m_flow_in=(0.05, 0.047)),
    "ShellTubeEvaporator": _pulse(400, _EXCHANGER, {"fluid": "R22"}, m_flow_secondary=(0.6, 0.2)),
    "ControllableHeatPipe": _pulse(400, ["Q_flow", "T_working"], {"fill_ratio": 0.4}, valve_vapour=(1, 0)),
}
PLANS = {name: _from_main_case(name) for name in MODELS} | _CHOSEN_PLANS
"""For each model, a short run: one chosen to start away from its defaults, or else one made from its main case."""


def assert_close(found, expected, share):
    """Within `share` of each column's largest value."""
    errors = np.abs(np.asarray(found) - expected).max(axis=0) / np.abs(expected).max(axis=0)
    assert (errors <= share).all(), errors
