"""Running a case on an FMU, and measuring the result against the reference."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from os import PathLike

import numpy as np

from ..files.cases import Case
from ..files.values import Table, Value
from ..running.archive import Archive
from ..running.cosimulation import Array, even_times, run
from ..running.instance import SimulationError


@dataclass(frozen=True)
class Error:
    output: str
    measure: str
    """NRMSE, relative or absolute."""
    value: float
    limit: float | None

    @property
    def passed(self) -> bool:
        return bool(np.isfinite(self.value)) and (self.limit is None or self.value <= self.limit)

    def __str__(self) -> str:
        form = ".3g" if self.measure == "absolute" else ".2%"
        limit = "reported" if self.limit is None else f"limit {self.limit:{form}}"
        return f"{self.output} {self.measure} {self.value:{form}} ({limit})"


@dataclass(frozen=True)
class Outcome:
    case: Case
    flavour: str
    result: Table
    errors: list[Error]
    seconds: float
    failure: str = ""
    """The FMU's message, if it did not finish."""

    @property
    def passed(self) -> bool:
        return not self.failure and all(error.passed for error in self.errors)


def nrmse(values: Array, reference: Array) -> float:
    """The root-mean-square error over the reference's range."""
    return float(np.sqrt(np.mean((values - reference) ** 2)) / np.ptp(reference))


def case_times(case: Case) -> Array:
    """The reference's times, with any longer gap cut into the case's steps."""
    rows = np.unique(case.reference["time"])
    pieces = [even_times(start, stop, case.step)[1:] for start, stop in pairwise(rows)]
    return np.concatenate([rows[:1], *pieces])


def compare(
    case: Case, fmu: str | PathLike[str] | Archive, flavour: str, changes: Mapping[str, Value] | None = None
) -> Outcome:
    began = time.perf_counter()
    try:
        result = run(fmu, case_times(case), {**case.parameters, **(changes or {})}, case.input_table)
    except SimulationError as error:
        return Outcome(case, flavour, error.result, [], time.perf_counter() - began, failure=str(error))
    return Outcome(case, flavour, result, list(errors_of(case, result)), time.perf_counter() - began)


def errors_of(case: Case, result: Table) -> Iterator[Error]:
    # A result is read before the inputs step, so of two rows at one time the first is compared.
    times, rows = np.unique(case.reference["time"], return_index=True)

    def both(name: str) -> tuple[Array, Array]:
        return np.interp(times, result["time"], result[name]), case.reference[name][rows]

    for name, limit in {**dict.fromkeys(case.reported), **case.limits}.items():
        yield Error(name, "NRMSE", nrmse(*both(name)), limit)
    for name, limit in case.relative_limits.items():
        yield Error(name, "relative", float(np.max(np.abs(np.divide(*both(name)) - 1))), limit)
    for name, limit in case.absolute_limits.items():
        yield Error(name, "absolute", float(np.max(np.abs(np.subtract(*both(name))))), limit)
