"""Model exchange through FMI Library, called in the order that OpenModelica's importFMU wrapper uses.

libcosimpy's shared library exports FMI Library, which is the importer inside OpenModelica.
"""

import ctypes as c
from importlib.resources import files

import numpy as np
from fmpy import read_model_description
from scipy.integrate import solve_ivp

_MODEL_EXCHANGE_KIND, _MODEL_EXCHANGE_TYPE, _WARNINGS = 1, 0, 3
_C_TYPES = {"Real": c.c_double, "Integer": c.c_int, "String": c.c_char_p}
_Logger = c.CFUNCTYPE(None, c.c_void_p, c.c_char_p, c.c_int, c.c_char_p)


class _Callbacks(c.Structure):
    _fields_ = (("memory", c.c_void_p * 4), ("logger", _Logger), ("level", c.c_int), ("rest", c.c_char * 4096))


class _EventInfo(c.Structure):
    _fields_ = (("flags", c.c_int * 5), ("next_event_time", c.c_double))


class Wrapper:
    """An imported FMU, set up with `parameters` only after its initialisation."""

    def __init__(self, folder, parameters):
        self.description = read_model_description(folder)
        self.variables = {v.name: v for v in self.description.modelVariables}
        self.log = []
        self._results = self._references([n for n, v in self.variables.items() if v.type == "Real" and v.start is None])
        self._load(folder)
        self.call("instantiate", b"wrapper", _MODEL_EXCHANGE_TYPE, None, 0)
        self.call("setup_experiment", 0, c.c_double(0), c.c_double(0), 0, c.c_double(0))
        self.call("enter_initialization_mode")
        self.call("exit_initialization_mode")
        self.set({n: parameters.get(n, v.start) for n, v in self.variables.items() if v.causality == "parameter"})
        self.time, self.x = 0.0, self.vector("get_continuous_states")

    def _load(self, folder):
        library = self.library = c.CDLL(str(files("libcosimpy") / "libcosimc" / "libcosimc.so"))
        for name in ("jm_get_default_callbacks", "fmi_import_allocate_context", "fmi2_import_parse_xml"):
            getattr(library, name).restype = c.c_void_p
        memory = (c.c_void_p * 4).from_address(library.jm_get_default_callbacks())
        logger = _Logger(lambda _, __, ___, message: self.log.append(message.decode()))
        self._callbacks = _Callbacks(memory, logger, _WARNINGS)
        context = c.c_void_p(library.fmi_import_allocate_context(c.byref(self._callbacks)))
        self.fmu = c.c_void_p(library.fmi2_import_parse_xml(context, bytes(folder), None))
        assert self.fmu, self.log
        self.call("create_dllfmu", _MODEL_EXCHANGE_KIND, None)

    def call(self, name, *arguments):
        assert getattr(self.library, f"fmi2_import_{name}")(self.fmu, *arguments) == 0, (name, self.log)

    def vector(self, name, count=None):
        values = (c.c_double * (self.description.numberOfContinuousStates if count is None else count))()
        self.call(name, values, c.c_size_t(len(values)))
        return np.array(values)

    def set(self, values):
        for name, value in values.items():
            v = self.variables[name]
            typed = _C_TYPES[v.type]({"Real": float, "Integer": int, "String": str.encode}[v.type](value))
            self.call(f"set_{v.type.lower()}", c.byref(c.c_uint(v.valueReference)), c.c_size_t(1), c.byref(typed))

    def get(self, names):
        return np.array(self._read(self._references(names)))

    def _references(self, names):
        return (c.c_uint * len(names))(*(self.variables[name].valueReference for name in names))

    def _read(self, references):
        values = (c.c_double * len(references))()
        self.call("get_real", references, c.c_size_t(len(references)), values)
        return values

    def evaluate(self, time, x, inputs):
        """The derivatives and indicators. Trial steps too are reported as completed."""
        self.call("set_time", c.c_double(time))
        self.set(inputs)
        self.call("set_continuous_states", (c.c_double * len(x))(*x), c.c_size_t(len(x)))
        rates = self.vector("get_derivatives")
        indicators = self.vector("get_event_indicators", self.description.numberOfEventIndicators)
        self._read(self._results)
        self.call("completed_integrator_step", 1, c.byref(c.c_int()), c.byref(c.c_int()))
        return rates, indicators

    def take_event(self, inputs):
        info = _EventInfo(next_event_time=np.nan)
        self.evaluate(self.time, self.x, inputs)
        self.call("enter_event_mode")
        self.call("enter_event_mode")
        self.set(inputs)
        self.call("new_discrete_states", c.byref(info))
        self.call("enter_continuous_time_mode")
        needs_iteration, _, _, states_changed, _ = info.flags
        assert not needs_iteration
        assert np.isfinite(info.next_event_time)
        if states_changed:
            self.x = self.vector("get_continuous_states")

    def advance(self, stop, inputs):
        def first_indicator(time, x):
            # Modelica tools stop a little past the crossing.
            return self.evaluate(time, x, inputs)[1].min() + 1e-9

        first_indicator.terminal = True
        while self.time < stop:
            if first_indicator(self.time, self.x) < 1e-9:
                self.take_event(inputs)
            solution = solve_ivp(
                lambda time, x: self.evaluate(time, x, inputs)[0],
                (self.time, stop),
                self.x,
                "LSODA",
                events=first_indicator,
                rtol=1e-8,
                atol=1e-8,
            )
            assert solution.success, solution.message
            self.time, self.x = solution.t[-1], solution.y[:, -1]
        self.evaluate(self.time, self.x, inputs)


def replay(folder, plan):
    """The plan's outputs, from a start that only the `<input>_start` parameters tell of the inputs."""
    wrapper = Wrapper(folder, plan.parameters | {f"{name}_start": values[0] for name, values in plan.inputs.items()})
    rows = []
    for row, time in enumerate(plan.times):
        wrapper.advance(time, {name: values[max(row - 1, 0)] for name, values in plan.inputs.items()})
        rows.append(wrapper.get(plan.outputs))
    wrapper.call("terminate")
    return np.array(rows), wrapper.log
