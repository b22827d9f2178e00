"""Evaluating a hybrid system on numbers, as fast as CasADi can without a compiler."""

import threading
from collections.abc import Sequence
from functools import lru_cache

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from ..modelling.model import Model
from ..modelling.smoothing import Expr
from ..modelling.system import HybridSystem, trace

Vector = NDArray[np.float64]

# CasADi's expressions share nodes between graphs, so only one thread at a time may work on them.
_symbolic_work = threading.RLock()
_cached_trace = lru_cache(maxsize=None)(trace)


def traced(model: type[Model]) -> HybridSystem:
    """The model's system, traced once in a process."""
    with _symbolic_work:
        return _cached_trace(model)


class Evaluator:
    """One instance's functions of the states. They read `discrete` and `u`, which are changed in place."""

    def __init__(self, model: type[Model], parameters: Sequence[float], data: Sequence[float]) -> None:
        self.system = system = traced(model)
        self.discrete = np.zeros(system.discrete.numel())
        self.u = np.zeros(system.u.numel())
        with _symbolic_work:
            functions, self.margins_follow_state = _specialise(model, tuple(parameters), tuple(data))
            bound = {name: _Bound(function, self.discrete, self.u) for name, function in functions.items()}
        self.rates_and_guards, self.guards, self.outputs = bound["rates_and_guards"], bound["guards"], bound["outputs"]
        self.guess, self.started, self.jump = bound["guess"], bound["started"], bound["jump"]
        self.calculated, self.condition_values = bound["calculated"], bound["condition_values"]
        self._jacobian = bound["jacobian"]

    def rates(self, x: Vector) -> Vector:
        return self.rates_and_guards(x)[: len(x)]

    def jacobian(self, x: Vector) -> Vector:
        matrix = self._jacobian(x).reshape(len(x), len(x))
        # A root or power at zero has no finite slope, and the solvers need only an approximation.
        matrix[~np.isfinite(matrix)] = 0.0
        return matrix


class _Bound:
    """A function on fixed buffers: an ordinary call spends longer converting its arguments than computing."""

    def __init__(self, function: ca.Function, discrete: Vector, u: Vector) -> None:
        self._function = function
        self._x, self._result = np.zeros(function.nnz_in(0)), np.zeros(function.nnz_out(0))
        self._buffer, self._evaluate = function.buffer()
        for i, argument in enumerate((self._x, discrete, u)):
            self._buffer.set_arg(i, argument.data)
        self._buffer.set_res(0, self._result.data)

    def __call__(self, x: Vector) -> Vector:
        self._x[:] = x
        self._evaluate()
        return self._result.copy()


@lru_cache(maxsize=8)
def _specialise(
    model: type[Model], parameters: tuple[float, ...], data: tuple[float, ...]
) -> tuple[dict[str, ca.Function], list[bool]]:
    """With numbers in place of the parameters, constants fold and the branches that they switch off vanish."""
    s = traced(model)
    general = {
        "rates_and_guards": ca.vertcat(s.rates, s.indicators, s.margins),
        "guards": ca.vertcat(s.indicators, s.margins),
        "outputs": s.output_values,
        "guess": s.guess,
        "started": s.started,
        "jump": s.jump,
        "calculated": s.calculated_values,
        "condition_values": s.condition_values,
    }
    folded = ca.substitute(list(general.values()), [s.p, s.data], [_constants(parameters), _constants(data)])
    if s.option_parameter is not None and parameters[s.option_parameter] == 0:
        folded = s.without_option(folded)
    special = dict(zip(general, folded, strict=True))
    special["jacobian"] = ca.jacobian(special["rates_and_guards"][: s.x.numel(), :], s.x).T
    functions = {name: ca.Function(f"f_{name}", [s.x, s.discrete, s.u], [ca.densify(e)]) for name, e in special.items()}
    state = ca.vertcat(s.x, s.discrete)
    return functions, list(ca.which_depends(s.margins, state, 1, True)) if s.conditions else []


def _constants(values: Sequence[float]) -> Expr:
    return ca.SX(ca.DM(np.array(values, dtype=float).reshape(-1, 1)))
