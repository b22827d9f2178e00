"""The runs of the study, and what is measured on each."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from phasefmu.files.cases import find_case
from phasefmu.files.values import Table
from phasefmu.running.cosimulation import run
from phasefmu.running.instance import Archive
from phasefmu.verification.comparison import case_times, errors_of, nrmse

from .stiffness import probe, state_names

CASE = find_case("PlateCondenser", "pulses")
THRESHOLDS = (1e-1, 3e-2, 1e-2, 5e-3, 2e-3, 1e-3, 1e-4, 1e-5)
OUTPUTS = ("p", "Q_flow", "T_out")
FIXED_STEP = 0.05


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
                *probe(archive, parameters, CASE.reference, result),
            )
        )
    return rows, results
