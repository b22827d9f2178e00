"""A verification case: `models/cases/<Model>/<name>.toml`, and the reference trajectory in the CSV file beside it."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from .values import Table, Value

DATA = Path(__file__).parents[1] / "models" / "cases"


@dataclass(frozen=True)
class Case:
    path: Path
    description: str
    evidence: str
    """exact, independent, measured or regression."""
    step: float
    """The longest communication step."""
    main: bool = False
    """The one case of a model that its FMUs carry, and that the benchmark times."""
    inputs: Sequence[str] = ()
    parameters: Mapping[str, Value] = field(default_factory=dict)
    limits: Mapping[str, float] = field(default_factory=dict)
    """The largest NRMSE of an output, over the reference's range."""
    relative_limits: Mapping[str, float] = field(default_factory=dict)
    """The largest error of an output in any row, over the reference's value there."""
    absolute_limits: Mapping[str, float] = field(default_factory=dict)
    """The largest error of an output in any row, in its unit."""
    reported: Sequence[str] = ()
    """Outputs whose NRMSE is reported without a limit."""

    @property
    def model(self) -> str:
        return self.path.parent.name

    @property
    def name(self) -> str:
        return self.path.stem

    @cached_property
    def reference(self) -> Table:
        with self.path.with_suffix(".csv").open(encoding="utf-8") as file:
            names = file.readline().strip().split(",")
            return dict(zip(names, np.loadtxt(file, delimiter=",", ndmin=2).T, strict=True))

    @property
    def input_table(self) -> Table:
        return {name: self.reference[name] for name in ("time", *self.inputs)}


def cases_of(model: str) -> list[Case]:
    paths = sorted((DATA / model).glob("*.toml"))
    return [Case(path, **tomllib.loads(path.read_text(encoding="utf-8"))) for path in paths]


def find_case(model: str, name: str) -> Case:
    return next(case for case in cases_of(model) if case.name == name)


def main_case(model: str) -> Case | None:
    return next((case for case in cases_of(model) if case.main), None)
