"""A model's verification cases under OpenModelica. One program serves them all, reading its inputs from a file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from phasefmu.export.modelica_text import quoted
from phasefmu.files.cases import Case
from phasefmu.files.values import Table, Value
from phasefmu.modelling.variables import Input
from phasefmu.models import MODELS
from phasefmu.running.cosimulation import run
from validation.modelica.omc import Program, importing, loading

_INCLUDE = "annotation (Include={});".format(quoted(f'#include "{Path(__file__).with_name("table.c").as_posix()}"'))
_TABLE = f"""
  class Table
    extends ExternalObject;
    function constructor input String path; output Table table; external "C" table = table_read(path) {_INCLUDE}
    end constructor;
    function destructor input Table table; external "C" table_free(table) {_INCLUDE} end destructor;
  end Table;
  pure function table_row input Table table; input Real t; output Integer row; external "C" {_INCLUDE} end table_row;
  pure function table_next_time input Table table; input Integer row; output Real t; external "C" {_INCLUDE}
  end table_next_time;
  pure function table_value input Table table; input Integer row, column; input Real t; output Real value;
    external "C" {_INCLUDE}
  end table_value;
  Table table = Table("inputs.bin");
  Integer row(start=0, fixed=true);
equation
  when time >= table_next_time(table, pre(row)) and not initial() then
    row = table_row(table, max(time, table_next_time(table, pre(row))));
  end when;
"""


@dataclass(frozen=True)
class CaseRunner:
    model: str
    program: Program

    @classmethod
    def of_package(cls, model: str, package: Path, folder: Path) -> "CaseRunner":
        connected = ", ".join(f"connect_{name}=true" for name in _inputs(model))
        return cls._compiled(model, f"PhaseFMU.Blocks.{model} m({connected})", loading(package), folder)

    @classmethod
    def of_fmu(cls, model: str, fmu: Path, folder: Path) -> "CaseRunner":
        return cls._compiled(model, f"{model}_me_FMU m", importing(fmu), folder)

    @classmethod
    def _compiled(cls, model: str, declaration: str, setup: str, folder: Path) -> "CaseRunner":
        wiring = [f"  m.{name} = table_value(table, row, {i}, time);\n" for i, name in enumerate(_inputs(model), 1)]
        source = f"model Cases\n  {declaration};{_TABLE}{''.join(wiring)}end Cases;"
        outputs = [v.name for v in MODELS[model].variables() if type(v).__name__.endswith("Output")]
        return cls(model, Program.compiled("Cases", source, setup, folder, f"m\\.({'|'.join(outputs)})"))

    def run(self, case: Case) -> Table:
        """The result at even times. Those on a step of the inputs are left out, as a row may hold either side."""
        time = case.reference["time"]
        given = _inputs(self.model)
        starts = {name.removesuffix("_start"): value for name, value in case.parameters.items()}
        given |= {name: value for name, value in starts.items() if name in given}
        columns = {name: np.full(len(time), value) for name, value in given.items()} | case.input_table
        rows = _corners(np.column_stack([time, *(columns[name] for name in given)]))
        self.program.path.with_name("inputs.bin").write_bytes(np.append(rows.shape, rows).tobytes())
        values = {f"m.{name}": value for name, value in case.parameters.items() if name not in given}
        values |= {f"m.{name}_start": columns[name][0] for name in given}
        result = self.program.run(time[-1], output_step(case), values, "-noEventEmit")
        _, kept = np.unique(result["time"], return_index=True)
        steps = [-1, *time[1:][np.diff(time) == 0]]
        kept = kept[np.abs(result["time"][kept, None] - steps).min(axis=1) > 1e-6]
        return {name.removeprefix("m."): column[kept] for name, column in result.items()}


def output_step(case: Case) -> float:
    return float(max(case.step, case.reference["time"][-1] / 1000))


def differences(case: Case, result: Table, fmu: Path) -> dict[str, float]:
    """For each output that the case names, the NRMSE against the native FMU. A constant one counts by its size."""
    times = np.union1d(result["time"], case.reference["time"])
    native = run(fmu, times, case.parameters, case.input_table)
    found = {}
    for name in (*case.limits, *case.reported, *case.relative_limits, *case.absolute_limits):
        expected = np.interp(result["time"], times, native[name])
        span = max(np.ptp(expected), 1e-3 * np.abs(expected).max())
        found[name] = float(np.sqrt(np.mean((result[name] - expected) ** 2)) / span)
    return found


def _inputs(model: str) -> dict[str, Value]:
    return {v.name: v.start for v in MODELS[model].variables() if isinstance(v, Input)}


def _corners(rows: np.ndarray) -> np.ndarray:
    """Each row is an event, so those amid constant inputs are left out."""
    changes = np.count_nonzero(np.diff(rows[:, 1:], axis=0), axis=1) > 0
    return rows[np.concatenate([[True], changes[:-1] | changes[1:], [True]])]
