"""What a model is fitted to, and the simpler kind of it: a log over time."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ..files.parameters import Values
from ..files.values import Table
from ..running.cosimulation import Array
from ..running.instance import SimulationError
from ..running.schedule import Schedule
from ..running.setup import Setup
from ..running.sharing import SharedFmu, Team
from .charges import open_charges
from .estimation import rms

_RESOLUTION = 1e-5
"""Of an output's size: a smaller misfit is the solver's, and must not outweigh the other outputs."""

Trial = Mapping[str, float]
"""Values of the parameters that are varied."""


class Evidence(Protocol):
    is_log: bool
    measured: Table
    """NaN stands for a gap."""
    targets: Table
    """Outputs that each row meets by itself, unless they are out of reach."""
    columns: Sequence[str]
    """The parameters and inputs that it gives."""
    fluids: Sequence[str]
    captions: Sequence[str]
    settled: Values
    """What a parameter file should take over from it."""

    def prepare(self, team: Team, varied: Sequence[str]) -> dict[str, float]:
        """Refuse what no model could follow. The result has first guesses that only a run can give."""

    def run(self, team: Team, trials: Sequence[Trial]) -> list[Table | SimulationError]:
        """For each trial, the measured outputs and the targets at its rows. One trial alone leads the search on."""

    def result(self, team: Team, trial: Trial) -> tuple[Table, list[str]]:
        """All outputs, as a user of the FMU gets them, and warnings."""

    def charges(self, result: Table) -> dict[str, float]:
        """Those that it has chosen for all rows."""

    def least_noise(self, name: str, modelled: Array) -> float: ...


@dataclass(frozen=True)
class _Run:
    inputs: Table
    times: Array
    values: Values
    outputs: Sequence[str] | None
    tolerance: float | None


def _simulated(fmu: SharedFmu, run: _Run) -> Table | SimulationError:
    schedule = Schedule.at(run.inputs, run.times)
    try:
        return schedule.run(fmu.archive, run.values, outputs=run.outputs, tolerance=run.tolerance, on_step=fmu.check)
    except SimulationError as error:
        return error


class Log:
    is_log = True

    def __init__(self, setup: Setup, table: Table, measured: Iterable[str] | None, hold: bool, tolerance: float | None):
        self._setup, self._tolerance = setup, tolerance
        self._inputs = setup.inputs_of(table, hold)
        # The model reports the state before a step, so of two rows at one time the first counts.
        self.times, rows = np.unique(table["time"], return_index=True)
        self.measured = chosen_outputs(
            setup, {name: column[rows] for name, column in setup.converted(table).items()}, measured
        )
        if len(self.times) < 2:
            raise ValueError("the input needs rows at two times or more; for steady points, leave out the time")
        self.targets: Table = {}
        self.columns: Sequence[str] = list(self._inputs)
        self.fluids: Sequence[str] = ()
        self.captions: Sequence[str] = ()
        self.settled: Values = {}

    def prepare(self, team: Team, varied: Sequence[str]) -> dict[str, float]:
        """Nothing is refused: for a while, stored heat can do anything."""
        charges = open_charges(self._setup.declared, self._setup.values)
        if not (wanted := {name: output for name, output in charges.items() if name in varied}):
            return {}
        start = _simulated(team.fmu, replace(self._run({}, list(wanted.values())), times=self.times[:2]))
        if isinstance(start, SimulationError):
            raise start
        return {name: float(start[output][0]) for name, output in wanted.items()}

    def run(self, team: Team, trials: Sequence[Trial]) -> list[Table | SimulationError]:
        runs = [self._run(trial, list(self.measured)) for trial in trials]
        return list(team.each(_simulated, runs)) if len(runs) > 1 else [_simulated(team.fmu, run) for run in runs]

    def result(self, team: Team, trial: Trial) -> tuple[Table, list[str]]:
        if isinstance(result := _simulated(team.fmu, self._run(trial, None)), SimulationError):
            raise result
        return result, []

    def charges(self, result: Table) -> dict[str, float]:
        return {}

    def least_noise(self, name: str, modelled: Array) -> float:
        return _RESOLUTION * size_of(self.measured[name], modelled)

    def _run(self, trial: Trial, outputs: Sequence[str] | None) -> _Run:
        return _Run(self._inputs, self.times, {**self._setup.values, **trial}, outputs, self._tolerance)


def size_of(measured: Array, modelled: Array) -> float:
    return rms(measured[np.isfinite(measured)]) or rms(modelled) or 1.0


def chosen_outputs(setup: Setup, table: Table, measured: Iterable[str] | None) -> Table:
    declared = setup.declared
    present = [name for name in table if name in declared.names("output") and declared.variables[name].type == "Real"]
    names = setup.outputs(measured) or present
    if not names:
        raise ValueError(f"no column of the input is an output of {declared.model}, so there is nothing to fit to")
    for name in names:
        if name not in present or np.isnan(table[name]).all():
            raise ValueError(f"the input has no measured values of {name} that can be fitted")
    return {name: table[name] for name in names}
