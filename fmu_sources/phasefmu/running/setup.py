"""The model that a user has named, with their values and their table of inputs."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..files.declaration import Declaration
from ..files.gaps import held
from ..files.names import listed
from ..files.parameters import Machine, Values, to_values
from ..files.points import Point, Points, checked_points, read_points
from ..files.quantities import VolumeFlow
from ..files.reading import Reading
from ..files.tables import checked_table, read_measurements, read_table
from ..files.values import Table, Value
from ..modelling.variables import Choice
from .fmu_cache import native_fmu
from .plant_units import atmosphere_in_si, in_si
from .repeating import closed
from .resolving import Resolved, Source, on_grid, resolve
from .schedule import duration, span

FilePath = str | os.PathLike[str]
Settings = Mapping[str, Value]
"""Parameters and constant inputs by name: numbers in SI, or texts such as '36 degC'."""
Input = FilePath | Mapping[str, ArrayLike]
"""A file, or columns in SI."""

_BRIEF_SPAN = 3
_BRIEF_ROWS = 1000


@dataclass(frozen=True)
class Setup:
    """A parameter file's values are set on its model's FMU, so that editing the file needs no new build."""

    model: Resolved
    given: dict[str, Any]
    """Quantities of the plant stay such here, since a later value can change the fluid or a temperature."""
    given_atmosphere: Value | None

    @classmethod
    def of(cls, model: Source, settings: Settings | None, atmosphere: Value | None = None) -> "Setup":
        resolved = resolve(model)
        atmosphere = resolved.machine.atmosphere if atmosphere is None else atmosphere
        return cls(resolved, resolved.machine.values, atmosphere).changed(settings or {})

    @property
    def declared(self) -> Declaration:
        return self.model.declared

    @cached_property
    def atmosphere(self) -> float:
        return atmosphere_in_si(self.given_atmosphere)

    @cached_property
    def values(self) -> Values:
        return in_si(self.given, self.declared, self.atmosphere)

    @property
    def title(self) -> str:
        return self.model.machine.name or self.declared.model

    def changed(self, settings: Settings) -> "Setup":
        return replace(self, given=self.given | to_values(settings.items(), self.declared))

    @property
    def fluids(self) -> list[str]:
        return [value for value in self.given.values() if isinstance(value, str)]

    def fmu(self, more_fluids: Sequence[str] = (), *, brief: bool = False, progress: bool = True) -> Path:
        """For `brief` work it may be one that is sooner built, and slower."""
        # A build takes fluids without their parameters, and would look for a misspelt one in the wrong catalogue.
        for name, value in self.values.items():
            if isinstance(value, str) and (refusal := self.refusal(name, value)):
                raise ValueError(refusal)
        base = self.model.base
        source = base if isinstance(base, Path) else on_grid(base, self.model.machine.grid)
        return native_fmu(source, [*self.fluids, *more_fluids], brief=brief, progress=progress)

    def is_brief(self, inputs: Table, stop: Value | None, step: Value | None) -> bool:
        """Whether a run has few rows, and is not much longer than the model's default experiment."""
        if isinstance(self.model.base, Path):
            return False
        usual = self.model.base.stop_time
        start, end = span(inputs, stop, usual)
        rows = max(len(inputs.get("time", ())), 0 if step is None else (end - start) / duration("step", step))
        return end - start <= _BRIEF_SPAN * usual and rows <= _BRIEF_ROWS

    def refusal(self, choice: str, fluid: str) -> str | None:
        """Why no FMU can be built with that value of a choice. One that is built already answers for itself."""
        if not isinstance(self.model.base, Path):
            for variable in self.model.base.variables():
                if isinstance(variable, Choice) and variable.name == choice:
                    try:
                        variable.catalogue.coefficients(fluid)
                    except ValueError as refusal:
                        return str(refusal)
        return None

    def read(self, given: Input | None, reading: Reading) -> Table:
        """A table of inputs over time, in which quantities of the plant are still such."""
        if given is None:
            return {}
        if isinstance(given, str | os.PathLike):
            table = read_table(given, self.declared, reading, outputs=False)
        else:
            table = checked_table(given, self.declared, reading)
        if not table.keys() & (names := self.declared.names("input")):
            place = f"{given}: " if isinstance(given, str | os.PathLike) else ""
            problem = f"no column of the input is an input of {self.declared.model}"
            raise ValueError(f"{place}{problem}, which has {', '.join(names) or 'none'}")
        return table

    def points(self, given: Input | None, reading: Reading, *, outputs: bool) -> Points:
        if given is None:
            return Points([], [Point("the only one")])
        if isinstance(given, str | os.PathLike):
            return read_points(given, self.declared, reading, outputs=outputs)
        return checked_points(given, self.declared, outputs=outputs)

    def measurements(self, given: Input, reading: Reading) -> Table | Points:
        """Points, if there is no time column."""
        if isinstance(given, str | os.PathLike):
            return read_measurements(given, self.declared, reading)
        if any(str(title).lower() == "time" for title in given):
            return checked_table(given, self.declared, reading)
        return self.points(given, reading, outputs=True)

    def converted(self, table: Table) -> Table:
        """In SI. A constant volume flow becomes a column too, where its temperature is one."""
        values = in_si(self.given | table, self.declared, self.atmosphere)
        varying = [
            name for name, value in self.given.items() if isinstance(value, VolumeFlow) and np.ndim(values[name])
        ]
        return {name: values[name] for name in (*table, *varying)}

    def inputs_of(self, table: Table, hold: bool, repeat: Value | None = None) -> Table:
        """The time and the inputs, in SI. With `repeat`, they span that period."""
        wanted = ("time", *self.declared.names("input"))
        inputs = {name: column for name, column in self.converted(table).items() if name in wanted}
        if repeat is not None:
            inputs = closed(inputs, duration("repeat", repeat))
        return held(inputs) if hold and len(inputs) > 1 else inputs

    def outputs(self, names: Iterable[str] | None) -> list[str]:
        return list(dict.fromkeys(self.declared.find(name, "output").name for name in listed(names)))

    def machine(self, kept: Iterable[str] = ()) -> Machine:
        """In SI, but for the values in `kept`, which stay as they were given."""
        values = self.values | {name: self.given[name] for name in kept}
        return replace(self.model.machine, values=values, atmosphere=self.given_atmosphere)
