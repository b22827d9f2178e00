"""The single checks that `verify` makes on an FMU."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from fmpy import read_model_description
from fmpy.validation import validate_fmu

from ..files.cases import Case
from ..files.values import Value
from .comparison import Outcome, compare


@dataclass(frozen=True)
class Check:
    """The validation of an FMU's archive, or one case run on it."""

    model: str
    flavour: str
    name: str
    problems: Sequence[str]
    seconds: float
    outcome: Outcome | None = None
    """Of a case."""

    @property
    def passed(self) -> bool:
        return not self.problems


def check_archive(model: str, flavour: str, fmu: Path) -> Check:
    began = time.perf_counter()
    if not fmu.is_file():
        problems = [f"{fmu} is missing: `phasefmu build` makes it"]
    else:
        try:
            problems = [str(problem) for problem in validate_fmu(str(fmu))]
            if not problems and (name := read_model_description(str(fmu), validate=False).modelName) != model:
                problems = [f"{fmu} holds the model {name}"]
        except Exception as error:  # FMPy raises nothing more specific for a damaged archive
            problems = [f"{fmu} cannot be read: {error}"]
    return Check(model, flavour, "validate", problems, time.perf_counter() - began)


def check_case(case: Case, flavour: str, fmu: Path, changes: Mapping[str, Value]) -> Check:
    outcome = compare(case, fmu, flavour, changes)
    problems = [outcome.failure] if outcome.failure else [str(error) for error in outcome.errors if not error.passed]
    return Check(case.model, flavour, case.name, problems, outcome.seconds, outcome)
