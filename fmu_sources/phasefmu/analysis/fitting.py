"""Fitting parameters to measured outputs."""

import logging
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np

from ..files.atomic import check_targets
from ..files.declaration import Declared
from ..files.names import listed
from ..files.parameters import write_machine
from ..files.tables import Dates, Decimal
from ..files.values import Table
from ..running.archive import Archive, unpacked
from ..running.cosimulation import Array
from ..running.instance import SimulationError
from ..running.progress import progress_bar
from ..running.resolving import Source, is_built_in, suffix
from ..running.schedule import Schedule, check_tolerance
from ..running.setup import FilePath, Input, Settings, Setup
from .estimation import Estimate, estimate, rms
from .plots import check_picture, plot_fit

_RESOLUTION = 1e-5
"""Of an output's size: a smaller misfit is the solver's, and must not outweigh the other outputs."""
_ALIKE, _IDENTICAL = 0.95, 0.9995
_VAGUE, _UNDETERMINED = 0.05, 1.0
_SYSTEMATIC = 0.25
_log = logging.getLogger("phasefmu")


@dataclass(frozen=True)
class Fit:
    values: dict[str, float]
    uncertainties: dict[str, float]
    """One standard deviation, in SI. It covers the noise, not a fault of the model."""
    correlation: Array
    """Between the values, in their order."""
    errors: dict[str, float]
    """The root-mean-square misfit of each measured output."""
    warnings: list[str]
    result: Table
    """The fitted model's outputs at the measured times."""
    units: dict[str, str]

    def __str__(self) -> str:
        lines = [f"{name} = {self.values[name]:.6g} {self._uncertainty(name)}" for name in self.values]
        return "\n".join(
            lines + [f"RMS error of {name}: {self._with_unit(name, e)}" for name, e in self.errors.items()]
        )

    def _uncertainty(self, name: str) -> str:
        return f"+/- {self._with_unit(name, self.uncertainties[name])}"

    def _with_unit(self, name: str, value: float) -> str:
        return f"{float(f'{value:.2g}'):g} {self.units[name]}".removesuffix(" 1").strip()


@dataclass(frozen=True)
class _Unknown:
    """A parameter as the search sees it: 0 at its start, and logarithmic if it cannot be negative."""

    variable: Declared
    start: float
    scale: float

    @property
    def logarithmic(self) -> bool:
        return self.variable.min >= 0 and self.start > 0

    def value(self, x: float) -> float:
        value = self.start * math.exp(min(x, 100)) if self.logarithmic else self.start + self.scale * x
        return float(min(max(value, self.variable.min), self.variable.max))  # rounding must not cross a limit

    def coordinate(self, value: float) -> float:
        if self.logarithmic:
            return math.log(value / self.start) if value > 0 else -math.inf
        return (value - self.start) / self.scale

    def slope(self, x: float) -> float:
        return self.value(x) if self.logarithmic else self.scale


def fit(
    model: Source,
    *,
    input: Input,
    vary: Iterable[str],
    measured: Iterable[str] | None = None,
    set: Settings | None = None,
    output: FilePath | None = None,
    plot: FilePath | None = None,
    tolerance: float | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: Decimal = None,
    dates: Dates = None,
    progress: bool = True,
) -> Fit:
    """Find the values of the parameters in `vary` with which the model best follows the measurements.

    `input` holds the inputs and the measured outputs, and must begin in steady state. `measured` chooses among those
    outputs. The search starts from the values in `set` or the model. `output` is a parameter file to write.
    """
    check_targets([output, plot], keep=[input, None if suffix(model) == ".toml" else model])
    if output and isinstance(model, type) and not is_built_in(model):
        raise ValueError(f"a parameter file cannot name a class: to write {output}, give {model.__name__}'s .py file")
    check_picture(plot)
    check_tolerance(tolerance)
    setup = Setup.of(model, set)
    table = setup.table(input, columns, decimal, dates, outputs=True)
    inputs, data = setup.inputs_of(table), _measurements(setup, table, measured)
    times, names = data["time"], list(data)[1:]
    known = {name: np.isfinite(data[name]) for name in names}

    with unpacked(setup.fmu()) as archive, progress_bar("Fitting", "runs", None, progress) as bar:
        unknowns = _unknowns(setup, archive, vary, inputs)
        if (count := sum(rows.sum() for rows in known.values())) <= len(unknowns):
            raise ValueError(f"{count} measured values are too few to fit {len(unknowns)} parameters")
        schedule = Schedule.at(archive, inputs, times)

        def values_at(x: Iterable[float]) -> dict[str, float]:
            return {unknown.variable.name: unknown.value(at) for unknown, at in zip(unknowns, x, strict=True)}

        @lru_cache(maxsize=len(unknowns) + 2)
        def simulated(*x: float) -> Table:
            bar.update()
            return schedule.run(archive, setup.values | values_at(x), outputs=names, tolerance=tolerance)

        def misfit(x: Array) -> list[Array]:
            try:
                result = simulated(*x)
            except SimulationError:
                return [np.full(rows.sum(), np.nan) for rows in known.values()]
            return [(result[name] - data[name])[rows] for name, rows in known.items()]

        try:
            before = simulated(*np.zeros(len(unknowns)))
        except SimulationError as error:
            raise SimulationError(f"the model fails with the starting values: {error}", error.result) from None
        sizes = [rms(data[name][rows]) or rms(before[name]) or 1.0 for name, rows in known.items()]
        with _quiet():
            found = estimate(
                misfit,
                lower=np.array([unknown.coordinate(unknown.variable.min) for unknown in unknowns]),
                upper=np.array([unknown.coordinate(unknown.variable.max) for unknown in unknowns]),
                spreads=np.array([rms(series) for series in misfit(np.zeros(len(unknowns)))]),
                floors=_RESOLUTION * np.array(sizes),
            )
        values = values_at(found.x)
        result = schedule.run(archive, setup.values | values, tolerance=tolerance)

    deviations = np.sqrt(np.diag(found.covariance))
    correlation = found.covariance / np.outer(deviations, deviations)
    outcome = Fit(
        values,
        {u.variable.name: float(u.slope(x) * s) for u, x, s in zip(unknowns, found.x, deviations, strict=True)},
        correlation,
        {name: rms((result[name] - data[name])[rows]) for name, rows in known.items()},
        list(_warnings(list(values), names, found, deviations, correlation)),
        result,
        {name: setup.declared.variables[name].unit for name in (*values, *names)},
    )
    for warning in outcome.warnings:
        _log.warning("%s", warning)
    if output:
        write_machine(
            output, setup.changed(values).machine(), {n: f"fitted, {outcome._uncertainty(n)}" for n in values}
        )
    if plot:
        plot_fit(
            plot,
            "\n".join([setup.title, *str(outcome).split("\n")[: len(values)]]),
            setup.declared,
            data,
            before,
            result,
        )
    return outcome


def _measurements(setup: Setup, table: Table, measured: Iterable[str] | None) -> Table:
    declared = setup.declared
    present = [name for name in table if name in declared.names("output") and declared.variables[name].type == "Real"]
    names = setup.outputs(measured) or present
    if not names:
        raise ValueError(f"no column of the input is an output of {declared.model}, so there is nothing to fit to")
    # The model reports the state before a step, so of two rows at one time the first counts.
    times, rows = np.unique(table["time"], return_index=True)
    if len(times) < 2:
        raise ValueError("the input needs rows at two times or more")
    for name in names:
        if name not in present or np.isnan(table[name][rows]).all():
            raise ValueError(f"the input has no measured values of {name} that can be fitted")
    return {"time": times} | {name: table[name][rows] for name in names}


def _unknowns(setup: Setup, archive: Archive, vary: Iterable[str], inputs: Table) -> list[_Unknown]:
    unknowns = []
    for variable in dict.fromkeys(setup.declared.find(name, "parameter", "input") for name in listed(vary)):
        name, described = variable.name, archive.variables[variable.name]
        if variable.type != "Real":
            raise ValueError(f"{name} is a switch or a name, which cannot be fitted")
        if name in inputs:
            raise ValueError(f"{name} is a column of the input, so it cannot be fitted")
        start = float(setup.values.get(name, described.start))
        if start == 0 and "0 takes the correlation" in (described.description or ""):
            raise ValueError(f"{name} is 0, which takes the correlation: set a first guess, or vary its factor")
        unknowns.append(_Unknown(variable, start, abs(start) or float(described.nominal or 1)))
    if not unknowns:
        raise ValueError("name at least one parameter to vary")
    return unknowns


def _warnings(
    names: Sequence[str], outputs: Sequence[str], found: Estimate, deviations: Array, correlation: Array
) -> Iterator[str]:
    if not found.converged:
        yield "the search has not converged: start it nearer, or vary fewer parameters"
    paired = set()
    for i, j in combinations(range(len(names)), 2):
        likeness = abs(correlation[i, j])
        if likeness > _IDENTICAL or (likeness > _ALIKE and max(deviations[i], deviations[j]) > _VAGUE):
            paired |= {i, j}
            yield (
                f"the data cannot tell {names[i]} from {names[j]} (correlation {correlation[i, j]:+.3f}): "
                "fix one of them, or add measurements in which they act differently"
            )
    for i, name in enumerate(names):
        if deviations[i] > _UNDETERMINED and i not in paired:
            yield f"the data do not determine {name}: it has little or no effect on the measured outputs"
        elif found.at_limit[i]:
            yield f"{name} is at a limit of its range, so its uncertainty means little"
    if systematic := [name for name, r in zip(outputs, found.persistence, strict=True) if r > _SYSTEMATIC]:
        yield (
            f"the misfit of {', '.join(systematic)} is systematic, not noise: "
            "the values may be biased by more than their uncertainties"
        )


@contextmanager
def _quiet() -> Iterator[None]:
    """The FMU's warnings at trial values would repeat with every run."""

    def refuse(_: logging.LogRecord) -> bool:
        return False

    _log.addFilter(refuse)
    try:
        yield
    finally:
        _log.removeFilter(refuse)
