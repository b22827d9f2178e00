"""The model that a user has named, with their values and their table of inputs."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from numpy.typing import ArrayLike

from ..files.declaration import Declaration
from ..files.names import listed
from ..files.parameters import Machine, Values, to_values
from ..files.tables import Dates, Decimal, checked_table, read_table
from ..files.values import Table, Value
from ..modelling.variables import Choice
from . import resolving
from .fmu_cache import native_fmu
from .resolving import Source

FilePath = str | os.PathLike[str]
Settings = Mapping[str, Value]
"""Parameters and constant inputs by name: numbers in SI, or texts such as '36 degC'."""
Input = FilePath | Mapping[str, ArrayLike]
"""A CSV file, or columns in SI with one named `time`."""


@dataclass(frozen=True)
class Setup:
    """A parameter file's values are set on its model's FMU, so that editing the file needs no new build."""

    base: Source
    name: str | None
    declared: Declaration
    values: Values

    @classmethod
    def of(cls, model: Source, settings: Settings | None) -> "Setup":
        if resolving.suffix(model) == ".toml":
            machine = resolving.machine_in(str(model))
            setup = cls(machine.model, machine.name, resolving.declaration(machine.model), machine.values)
        else:
            setup = cls(model, None, resolving.declaration(model), {})
        return setup.changed(settings or {})

    @property
    def title(self) -> str:
        return self.name or self.declared.model

    def changed(self, settings: Settings) -> "Setup":
        return replace(self, values=self.values | to_values(settings.items(), self.declared))

    @property
    def fluids(self) -> list[str]:
        return [value for value in self.values.values() if isinstance(value, str)]

    def fmu(self) -> Path:
        if self.fluids and resolving.suffix(self.base) != ".fmu":
            # A build takes fluids without their parameters, and would look for a misspelt one in the wrong catalogue.
            for variable in resolving.model_class(self.base).variables():
                if isinstance(variable, Choice) and variable.name in self.values:
                    variable.catalogue.spellings(str(self.values[variable.name]))
        return native_fmu(self.base, self.fluids)

    def table(
        self, given: Input, columns: Mapping[str, str] | None, decimal: Decimal, dates: Dates, *, outputs: bool
    ) -> Table:
        if isinstance(given, str | os.PathLike):
            return read_table(given, self.declared, columns=columns, decimal=decimal, dates=dates, outputs=outputs)
        return checked_table(given, self.declared)

    def input_table(
        self, given: Input | None, columns: Mapping[str, str] | None, decimal: Decimal, dates: Dates
    ) -> Table:
        if given is None:
            return {}
        inputs = self.inputs_of(self.table(given, columns, decimal, dates, outputs=False))
        if len(inputs) == 1:
            names = ", ".join(self.declared.names("input")) or "none"
            raise ValueError(f"no column of the input is an input of {self.declared.model}, which has {names}")
        return inputs

    def inputs_of(self, table: Table) -> Table:
        return {name: column for name, column in table.items() if name in ("time", *self.declared.names("input"))}

    def outputs(self, names: Iterable[str] | None) -> list[str]:
        return list(dict.fromkeys(self.declared.find(name, "output").name for name in listed(names)))

    def machine(self) -> Machine:
        return Machine(str(self.base) if resolving.suffix(self.base) else self.declared.model, self.name, self.values)
