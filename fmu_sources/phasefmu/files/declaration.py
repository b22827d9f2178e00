"""What a user's file is held against: the names and units of a model's or an FMU's variables."""

import math
import numbers
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..modelling import variables as kinds
from ..modelling.model import Model
from ..modelling.streams import SecondaryStream, streams_among
from .names import match_name, suggestion
from .quantities import PlantQuantity
from .units import to_si
from .values import Value, tidied

_QUANTITY = re.compile(r"([+-]?(?:\d[\d.,]*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)


@dataclass(frozen=True)
class Declared:
    name: str
    causality: str
    type: str = "Real"
    unit: str = ""
    difference: bool = False
    min: float = -math.inf
    max: float = math.inf
    start: Value | None = None

    def convert(self, value: object) -> Any:
        """A value of this variable's type in SI, or a `PlantQuantity`. Text may carry a unit."""
        if self.type == "String":
            if not isinstance(value, str):
                raise ValueError(f"{self.name} is {value!r}, but must be a name")
            return value.strip()
        try:
            number = self._number(value)
        except (ValueError, OverflowError) as error:
            raise ValueError(f"{self.name} is {value!r}, but {error}") from None
        return number if self.type == "Real" else int(number)

    def _number(self, value: object) -> Any:
        if self.type != "Real" and str(value).lower() in ("true", "false"):
            return str(value).lower() == "true"
        if isinstance(value, str):
            number = self._quantity(value)
        elif isinstance(value, numbers.Real) and not isinstance(value, bool):
            number = float(value)
        else:
            raise ValueError("must be a number")
        if not math.isfinite(number.amount if isinstance(number, PlantQuantity) else number):
            raise ValueError("must be finite")
        if self.type != "Real" and not number.is_integer():
            raise ValueError("must be a whole number")
        return number

    def _quantity(self, text: str) -> Any:
        match = _QUANTITY.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
        if match is None:
            raise ValueError("must be a number, with or without a unit")
        digits, unit = match.groups()
        if "," in digits or digits.count(".") > 1 or (re.match(r"['\d]", unit) and not unit.startswith("1/")):
            raise ValueError("a number takes a decimal point, and no separator of thousands")
        if not unit:
            return float(digits)
        value = to_si(float(digits), unit, self.unit, difference=self.difference)
        # Rounded, so that 36 degC is 309.15 and not its neighbour.
        return value if isinstance(value, PlantQuantity) else tidied(value)


@dataclass(frozen=True)
class Declaration:
    model: str
    variables: dict[str, Declared]

    def names(self, *causalities: str) -> list[str]:
        return [name for name, variable in self.variables.items() if variable.causality in causalities]

    @cached_property
    def defaults(self) -> dict[str, Any]:
        return {name: variable.start for name, variable in self.variables.items() if variable.start is not None}

    @cached_property
    def streams(self) -> list[SecondaryStream]:
        return streams_among(self.names("input"), self.names("output"), self.variables)

    def find(self, name: str, *causalities: str) -> Declared:
        """The variable of that name in any letter case. An input's start is found as the input itself."""
        names = self.names(*causalities)
        starts = {f"{name}_start": name for name in self.names("input")} if "parameter" in causalities else {}
        found = match_name(name, [*names, *starts])
        if found is None:
            kinds = " or ".join(kind for kind in causalities if kind in ("parameter", "input", "output"))
            problem = f"{name!r} is no {kinds} of {self.model}"
            if other := match_name(name, self.variables):
                raise ValueError(f"{problem}: its causality is {self.variables[other].causality}")
            raise ValueError(problem + suggestion(name, [known for known in names if known not in starts]))
        return self.variables[starts.get(found, found)]


def declaration_of(model: type[Model]) -> Declaration:
    return Declaration(model.__name__, {variable.name: variable for variable in _declared(model)})


def _declared(model: type[Model]) -> Iterable[Declared]:
    for v in model.variables():
        if isinstance(v, kinds.Settable):
            causality = "input" if isinstance(v, kinds.Input) else "parameter"
            yield Declared(v.name, causality, "Real", v.unit, v.difference, max(v.min, v.above), v.max, v.start)
        elif isinstance(v, kinds.Result):
            causality = "calculatedParameter" if isinstance(v, kinds.Calculated) else "output"
            kind = "Integer" if isinstance(v, kinds.IntegerOutput) else "Real"
            yield Declared(v.name, causality, kind, v.unit, v.difference, v.min, v.max)
        elif isinstance(v, kinds.Switch | kinds.Choice):
            yield Declared(v.name, "parameter", "Integer" if isinstance(v, kinds.Switch) else "String", start=v.start)
