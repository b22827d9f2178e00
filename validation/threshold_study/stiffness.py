"""How stiff the condenser is along a run, probed through model exchange."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from fmpy.fmi1 import FMICallException
from fmpy.simulation import instantiate_fmu
from scipy.integrate import RK45

from phasefmu.files.values import Table
from phasefmu.running.cosimulation import Array
from phasefmu.running.instance import Archive

_EXPLICIT_STEPS = 100
"""Steps of RK45 from each probe. A whole run would take millions at the smallest thresholds."""
_PROBE_SPACING = 5.0
_SLOWEST_RATE = 1e-6
"""Per second. Smaller eigenvalues are the zeros of the conserved totals."""


def state_names(archive: Archive) -> list[str]:
    return [unknown.variable.derivative.name for unknown in archive.description.derivatives]


class Exchange:
    """The FMU's equations through model exchange."""

    def __init__(self, archive: Archive, fmu: Any) -> None:
        self._archive, self._fmu = archive, fmu
        self._states = archive.references(state_names(archive))
        self._rates = [unknown.variable.valueReference for unknown in archive.description.derivatives]

    def set_inflow(self, m_flow: float) -> None:
        self._fmu.setReal(self._archive.references(["m_flow_in"]), [m_flow])

    def _move_to(self, x: Array) -> None:
        self._fmu.setContinuousStates((ctypes.c_double * len(x))(*x), len(x))

    def rates(self, _: float, x: Array) -> Array:
        found = (ctypes.c_double * len(x))()
        try:
            self._move_to(x)
            self._fmu.getDerivatives(found, len(x))
        except FMICallException:
            # A wild trial state: this makes the solver reject its step.
            return np.full(len(x), 1e30)
        return np.array(found)

    def stiffness_ratio(self, x: Array) -> float:
        self._move_to(x)
        columns = [self._fmu.getDirectionalDerivative(self._rates, [state], [1.0]) for state in self._states]
        moduli = np.abs(np.linalg.eigvals(np.array(columns)))
        return float(moduli.max() / moduli[moduli > _SLOWEST_RATE].min())

    def explicit_step(self, x: Array) -> float:
        """The median step of the paper's solver at its tolerance, over a short stretch from `x`."""
        solver = RK45(self.rates, 0.0, x, _PROBE_SPACING, rtol=1e-3, atol=1e-6, first_step=1e-6)
        steps: list[float] = []
        while solver.status == "running" and len(steps) < _EXPLICIT_STEPS:
            with np.errstate(over="ignore"):  # in the error norm of a rejected step
                solver.step()
            steps.append(solver.step_size)
        return float(np.median(steps))


@contextmanager
def exchange(archive: Archive, parameters: dict[str, Any]) -> Iterator[Exchange]:
    fmu = instantiate_fmu(str(archive.folder), archive.description, "ModelExchange", logger=lambda *_: None)
    try:
        fmu.setupExperiment(startTime=0.0)
        fmu.setReal(archive.references(parameters), list(parameters.values()))
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()
        fmu.newDiscreteStates()
        fmu.enterContinuousTimeMode()
        yield Exchange(archive, fmu)
    finally:
        fmu.freeInstance()


def probe(archive: Archive, parameters: dict[str, Any], inputs: Table, result: Table) -> tuple[float, float]:
    """The smallest explicit step and the largest stiffness ratio along a run."""
    steps, ratios = [], []
    with exchange(archive, parameters) as model:
        for time in np.arange(_PROBE_SPACING / 2, result["time"][-1], _PROBE_SPACING):
            x = np.array([np.interp(time, result["time"], result[name]) for name in state_names(archive)])
            model.set_inflow(float(np.interp(time, inputs["time"], inputs["m_flow_in"])))
            steps.append(model.explicit_step(x))
            ratios.append(model.stiffness_ratio(x))
    return min(steps), max(ratios)
