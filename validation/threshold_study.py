"""How the thresholds at which a zone vanishes and returns affect the condenser's accuracy and stiffness.

The study follows Giovannini and Lorenzini, Switching criteria analysis for a condenser moving boundary model.
Run `python -m validation.threshold_study`.
"""

import argparse
import ctypes
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from fmpy.fmi1 import FMICallException
from fmpy.simulation import instantiate_fmu
from matplotlib.figure import Figure
from scipy.integrate import RK45

from phasefmu.cases.case import find_case
from phasefmu.cases.comparison import case_times, errors_of, nrmse
from phasefmu.export.build import build
from phasefmu.models import MODELS
from phasefmu.simulation.instance import Archive, Table, unpacked
from phasefmu.simulation.run import Array, run

CASE = find_case("PlateCondenser", "pulses")
THRESHOLDS = (1e-1, 3e-2, 1e-2, 5e-3, 2e-3, 1e-3, 1e-4, 1e-5)
OUTPUTS = ("p", "Q_flow", "T_out")
FIXED_STEP = 0.05
_EXPLICIT_STEPS = 100
"""Steps of RK45 from each probe. A whole run would take millions at the smallest thresholds."""
_PROBE_SPACING = 5.0
_SLOWEST_RATE = 1e-6
"""Per second. Smaller eigenvalues are the zeros of the conserved totals."""


@dataclass(frozen=True)
class Row:
    vanish: float
    to_smallest: dict[str, float]
    """NRMSE against the run with the smallest threshold, which is the paper's measure."""
    to_resolved: dict[str, float]
    fixed_step_error: float
    explicit_step: float
    stiffness_ratio: float


def thresholds(vanish: float, returns: float) -> dict[str, Any]:
    return {**CASE.parameters, "fraction_vanish": vanish, "fraction_return": returns}


def pulses(archive: Archive, parameters: dict[str, Any]) -> Table:
    names = [*archive.names("output"), *state_names(archive)]
    return run(archive, case_times(CASE), parameters, CASE.input_table, outputs=names, tolerance=1e-7)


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


def probe(archive: Archive, parameters: dict[str, Any], result: Table) -> tuple[float, float]:
    """The smallest explicit step and the largest stiffness ratio along a run."""
    steps, ratios = [], []
    with exchange(archive, parameters) as model:
        for time in np.arange(_PROBE_SPACING / 2, result["time"][-1], _PROBE_SPACING):
            x = np.array([np.interp(time, result["time"], result[name]) for name in state_names(archive)])
            model.set_inflow(float(np.interp(time, CASE.reference["time"], CASE.reference["m_flow_in"])))
            steps.append(model.explicit_step(x))
            ratios.append(model.stiffness_ratio(x))
    return min(steps), max(ratios)


def study(archive: Archive) -> tuple[list[Row], dict[float, Table]]:
    results = {vanish: pulses(archive, thresholds(vanish, 2 * vanish)) for vanish in THRESHOLDS}
    rows = []
    for vanish, result in results.items():
        parameters = thresholds(vanish, 2 * vanish)
        fixed = pulses(archive, parameters | {"fixed_step": FIXED_STEP})
        rows.append(
            Row(
                vanish,
                {name: nrmse(result[name], results[min(THRESHOLDS)][name]) for name in OUTPUTS},
                {error.output: error.value for error in errors_of(CASE, result)},
                max(float(np.abs(fixed[name] / result[name] - 1).max()) for name in OUTPUTS),
                *probe(archive, parameters, result),
            )
        )
    return rows, results


def print_thresholds(rows: Sequence[Row]) -> None:
    print("| `fraction_vanish` | NRMSE to 1e-5, % | NRMSE to resolved, % | RK45 step, s | Stiffness | Fixed step |")
    for row in rows:
        errors = [", ".join(f"{100 * of[name]:.2f}" for name in OUTPUTS) for of in (row.to_smallest, row.to_resolved)]
        figures = [f"{figure:.1e}" for figure in (row.explicit_step, row.stiffness_ratio, row.fixed_step_error)]
        print("|", " | ".join([f"{row.vanish:g}", *errors, *figures]), "|")


def print_returns(archive: Archive, smallest: Table) -> None:
    """With `fraction_vanish` at its smallest, `fraction_return` can take the whole range."""
    print("\n| `fraction_return` | Largest NRMSE | `mode` switches at, s |")
    for returns in (1e-1, 1e-2, 1e-3, 1e-4, 1e-5):
        result = pulses(archive, thresholds(min(THRESHOLDS), returns))
        change = max(nrmse(result[name], smallest[name]) for name in OUTPUTS)
        switches = result["time"][1:][np.diff(result["mode"]) != 0]
        print(f"| {returns:g} | {change:.0e} | {', '.join(f'{time:.2f}' for time in switches)} |")


def plot_summary(rows: Sequence[Row]) -> Figure:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    accuracy, step, stiffness = figure.subplots(1, 3, sharex=True)
    vanish = [row.vanish for row in rows]
    for colour, name in enumerate(OUTPUTS):
        accuracy.loglog(vanish[:-1], [100 * row.to_smallest[name] for row in rows[:-1]], f"C{colour}o-", label=name)
        accuracy.loglog(vanish, [100 * row.to_resolved[name] for row in rows], f"C{colour}--")
    accuracy.set_title("NRMSE, %: to 1e-5, and to resolved (dashed)", fontsize=10)
    accuracy.legend()
    step.loglog(vanish, [row.explicit_step for row in rows], "ko-")
    step.set_title("Smallest step of RK45, s", fontsize=10)
    stiffness.loglog(vanish, [row.stiffness_ratio for row in rows], "ko-")
    stiffness.set_title("Largest stiffness ratio", fontsize=10)
    for axes in (accuracy, step, stiffness):
        axes.axvspan(1e-3, 5e-3, color="0.9", zorder=0)
        axes.set_xlabel("fraction_vanish")
    return figure


def plot_histories(results: dict[float, Table]) -> Figure:
    figure = Figure(figsize=(8, 8), layout="constrained")
    for axes, name, unit in zip(figure.subplots(3, sharex=True), OUTPUTS, ("Pa", "W", "K"), strict=True):
        for vanish, result in results.items():
            axes.plot(result["time"], result[name], linewidth=1, label=f"{vanish:g}")
        axes.plot(CASE.reference["time"], CASE.reference[name], "k--", label="resolved")
        axes.set_ylabel(f"{name}, {unit}")
    figure.axes[0].legend(title="fraction_vanish", ncols=3, fontsize=8)
    figure.axes[-1].set_xlabel("time, s")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fmu", type=Path, help="a native PlateCondenser.fmu; by default one is built")
    parser.add_argument("--out", type=Path, default=Path("results"), help="folder for the plots")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        fmu = arguments.fmu or build(MODELS[CASE.model], Path(folder), flavours=["native"])[0]
        with unpacked(fmu) as archive:
            rows, results = study(archive)
            print_thresholds(rows)
            print_returns(archive, results[min(THRESHOLDS)])
    arguments.out.mkdir(parents=True, exist_ok=True)
    plot_summary(rows).savefig(arguments.out / "threshold_study.png", dpi=80)
    plot_histories(results).savefig(arguments.out / "threshold_histories.png", dpi=100)


if __name__ == "__main__":
    main()
