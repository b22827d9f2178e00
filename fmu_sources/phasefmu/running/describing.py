"""A model's variables, for reading."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..modelling.interface import Role, ScalarVariable, scalar_variables
from ..modelling.system import trace
from .resolving import Source, model_class
from .tracebacks import located

_GROUPS = {
    "Parameters": (Role.CHOICE, Role.PARAMETER),
    "Inputs (each has a parameter <input>_start, its value until it is set)": (Role.INPUT,),
    "Outputs": (Role.OUTPUT,),
    "Calculated parameters": (Role.CALCULATED,),
}


@dataclass(frozen=True, repr=False)
class Description:
    """What `describe` found. Print it for tables."""

    name: str
    text: str
    variables: Mapping[str, ScalarVariable]
    """By name. Each has `causality`, `type`, `unit`, `start`, `min`, `max`, `allowed` and `description`."""
    fluids: Mapping[str, Sequence[str]]
    """For each String parameter, the values that every FMU carries."""

    def __repr__(self) -> str:
        blocks = [self.name, self.text]
        for title, roles in _GROUPS.items():
            if group := [variable for variable in self.variables.values() if variable.role in roles]:
                blocks.append(f"{title}\n{_table(group)}")
        blocks += [f"Built-in values of {choice}\n  {', '.join(names)}" for choice, names in self.fluids.items()]
        return "\n\n".join(filter(None, blocks))


def describe(model: Source) -> Description:
    """The variables of a built-in model, a .py file, a .toml file of parameters, or a class. Nothing is built."""
    model = model_class(model)
    with located(model):
        system = trace(model)
    variables = {v.name: v for v in scalar_variables(system) if v.causality != "local"}
    fluids = {choice.name: tuple(choice.catalogue.built_in) for choice in system.choices}
    return Description(model.__name__, inspect.getdoc(model) or "", variables, fluids)


def _table(variables: Sequence[ScalarVariable]) -> str:
    columns = [["name", *(v.name for v in variables)], ["unit", *(_unit(v) for v in variables)]]
    if variables[0].start is not None:
        columns.append(["default", *(v.start if isinstance(v.start, str) else f"{v.start:.7g}" for v in variables)])
        columns.append(["allowed", *(_limits(v) for v in variables)])
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    return "\n".join(
        "  ".join(["", *row]) for row in zip(*padded, ["meaning", *(v.description for v in variables)], strict=True)
    )


def _unit(variable: ScalarVariable) -> str:
    return variable.unit if variable.type == "Real" else variable.type


def _limits(variable: ScalarVariable) -> str:
    limits = ((">", variable.above), (">=", variable.min), ("<=", variable.max))
    return ", ".join(f"{sign} {limit:g}" for sign, limit in limits if abs(limit) != float("inf"))
