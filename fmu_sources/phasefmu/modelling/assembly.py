"""Several models as one: parts with prefixed variables, whose inputs may be wired to each other's outputs."""

import copy
import re
from abc import abstractmethod
from collections.abc import Sequence
from functools import cache
from typing import Any

import casadi as ca

from .equations import Equations, Wire
from .model import Model, grid_of, require_variable, with_symbols
from .smoothing import Expr
from .variables import Choice, Input, Result, Settable, Variable
from .wiring import column

_PACKAGE = __name__.removesuffix("modelling.assembly")


class Part:
    """A model inside an assembly, while that is being wired."""

    def __init__(self, name: str, template: Model, eq: Equations) -> None:
        self.name, self.model, self._eq = name, type(template), eq
        self.variables = {v.name: v for v in self.model.variables() if v.name != "fixed_step"}
        self.starts = dict(vars(template).get("_part_starts", {}))
        self._followed: Sequence[str] | None = None
        self.pace: Expr = 1
        """A factor on all its rates, for the search for the start."""
        self.margin = eq.wire(f"{name}.margin", start=1)
        """The least margin of its fatal conditions."""
        self.unreported: set[str] = set()
        """Outputs that serve the wiring alone."""
        self._wired: dict[str, Any] = {}
        self._symbols: dict[str, Wire] = {}
        self._overrides: dict[str, Wire] = {}

    def has(self, *names: str, kind: type[Variable] = Variable) -> bool:
        return all(isinstance(self.variables.get(name), kind) for name in names)

    def start(self, name: str) -> Any:
        return self.starts.get(name, getattr(self.variables[name], "start", None))

    def __getitem__(self, name: str) -> Expr:
        """An output, or what a parameter or an input is given."""
        require_variable(self.name, name, self.variables)
        if isinstance(self.variables[name], Choice):
            raise ValueError(f"{self.name}.{name} is a name, and cannot be part of an expression")
        if name not in self._symbols:
            self._symbols[name] = self._eq.wire(f"{self.name}.{name}", start=self.start(name) or 0)
        return self._symbols[name].symbol

    def wire(self, name: str, value: Any, *, estimate: Expr = None) -> None:
        """Give a parameter or an input its value, so that the assembly does not offer it. See `Wire.estimate`."""
        require_variable(self.name, name, self.variables)
        if isinstance(self.variables[name], Result):
            raise ValueError(f"{self.name}.{name} is an output, and cannot be assigned: turn the assignment round")
        if name in self._wired:
            raise ValueError(f"{self.name}.{name} is wired twice")
        if name in self.starts:
            raise ValueError(f"{self.name}.{name} is wired, so {self.model.__name__}({name}=...) would have no effect")
        self._wired[name] = value
        if estimate is not None:
            self.override(name, self[name], estimate=estimate)

    def is_wired(self, name: str) -> bool:
        return name in self._wired

    def follows_a_part(self, name: str) -> bool:
        """Whether it is wired to some part's variable."""
        wires = column([wire.symbol for wire in self._eq.wires])
        return name in self._wired and bool(ca.depends_on(ca.SX(self._wired[name]), wires))

    def override(self, name: str, value: Expr, *, estimate: Expr = None) -> None:
        """Let the part see `value` in place of what the variable is given, on which `value` may depend."""
        wire = self._overrides[name] = self._eq.wire(f"{self.name}.{name}", start=self.start(name))
        wire.value, wire.estimate = value, estimate

    def follow_transient(self, outputs: Sequence[str]) -> None:
        """Let the part see `Equations.settling` as 0, so that the search for the start can move these outputs."""
        self._followed = [*(self._followed or []), *outputs]

    def offered(self) -> list[Variable]:
        variables = []
        for name, declared in self.variables.items():
            if name not in self._wired and name not in self.unreported:
                variables.append(variable := copy.copy(declared))
                variable.name = f"{self.name}_{name}"
                vars(variable)["description"] = f"{self._title}: {self._renamed(vars(variable)['description'])}"
                if name in self.starts:
                    vars(variable)["start"] = self.starts[name]
        return variables

    def add_equations(self, assembly: Model) -> None:
        """State the part's equations on the assembly's, and assign its results there."""
        settable = [name for name, variable in self.variables.items() if not isinstance(variable, Result)]
        given = {n: self._wired[n] if n in self._wired else getattr(assembly, f"{self.name}_{n}") for n in settable}
        seen = {name: self._seen(name, value) for name, value in given.items()} | {"fixed_step": assembly.fixed_step}
        instance, own = self._stated(seen, self._eq.settling if self._followed is None else ca.SX(0))

        results = [name for name in self.variables if name not in given]
        if missing := [name for name in results if name not in vars(instance)]:
            raise ValueError(f"the equations of {self.model.__name__} do not assign {', '.join(missing)}")
        vars(assembly).update({f"{self.name}_{name}": getattr(instance, name) for name in results})
        for name, wire in self._symbols.items():
            wire.value = given[name] if name in given else getattr(instance, name)
        held = self._still_held(seen)
        for state in own.states:
            pace = 1 - self._eq.searching if state.name in held else self.pace
            state.rate = state.rate if state.rate is None else pace * state.rate
        self.margin.value = ca.mmin(ca.vertcat(1, *(c.margin for c in own.conditions if c.fatal)))
        self._eq.absorb(own, self.name, lambda message: f"{self.name}: {self._renamed(message)}")

    def _stated(self, values: dict[str, Any], settling: Expr) -> tuple[Model, Equations]:
        instance, own = self.model(), Equations(settling, self._eq.searching, grid_of(self.model, self._eq.grid))
        vars(instance).update(values)
        instance.equations(own)
        return instance, own

    def _still_held(self, values: dict[str, Any]) -> set[str]:
        """The states that a user's part holds by `settling`, such as a counter, and that need not move."""
        if self._followed is None or self.model.equations.__module__.startswith(_PACKAGE):
            return set()
        settling = ca.SX.sym("settling")
        instance, own = self._stated(values, settling)
        outputs = column([getattr(instance, name) for name in self._followed])
        return {
            state.name
            for state in own.states
            if state.rate is not None and not state.is_settled_by_circuit and not ca.depends_on(outputs, state.value)
            if ca.substitute(ca.SX(state.rate), settling, ca.SX(1)).is_zero()
        }

    def _seen(self, name: str, given: Any) -> Any:
        if name in self._overrides:
            return self._overrides[name].symbol
        if name not in self._wired or isinstance(self.variables[name], Choice):
            return given
        # With a number in a switch's place, the branch that it turns off is never built.
        return self[name] if isinstance(given, ca.SX) else ca.SX(given)

    @property
    def _title(self) -> str:
        return self.name[0].upper() + self.name[1:].replace("_", " ")

    def _renamed(self, text: str) -> str:
        """With the variables under their flat names. A lone word counts as a name only before an equals sign."""

        def flat(word: re.Match[str]) -> str:
            is_offered = word[0] in self.variables and word[0] not in self._wired
            return f"{self.name}_{word[0]}" if is_offered else word[0]

        return re.sub(r"\b(\w+_\w+|\w+(?= = ))\b", flat, text)

    def check_parameters(self) -> None:
        """A parameter is fixed for a run, so `connections` may tie it to other parameters only."""
        for name in self._wired:
            variable = self.variables[name]
            if isinstance(variable, Settable) and not isinstance(variable, Input) and name not in self._overrides:
                self[name]
                self._symbols[name].is_fixed = True


class PartView:
    """What `connections` sees of a part: its variables as attributes, to read and to assign."""

    __part__: Part

    def __init__(self, part: Part) -> None:
        vars(self)["__part__"] = part

    def __getattr__(self, name: str) -> Expr:
        if name.startswith("__"):
            raise AttributeError(name)
        return self.__part__[name]

    def __setattr__(self, name: str, value: Expr) -> None:
        if not isinstance(value, ca.SX | ca.DM | int | float) or self.__part__.has(name, kind=Choice):
            raise ValueError(f"{self.__part__.name}.{name} cannot be wired to {value!r}: assign a part's variable")
        self.__part__.wire(name, value)


class Assembly(Model):
    """A model whose class attributes include other models, its parts. Their variables are named <part>_<variable>."""

    _has_grid = True

    @abstractmethod
    def connections(self) -> None:
        """Wire the parts, by assigning to their inputs."""

    @classmethod
    def parts(cls) -> dict[str, Model]:
        names = dict.fromkeys(name for base in reversed(cls.__mro__) for name in vars(base))
        members = {name: getattr(cls, name, None) for name in names if not name.startswith("__")}
        for name, member in members.items():
            if isinstance(member, type) and issubclass(member, Model):
                raise ValueError(f"the part {name} of {cls.__name__} lacks its brackets: {member.__name__}()")
        return {name: member for name, member in members.items() if isinstance(member, Model)}

    @classmethod
    def _declared(cls) -> list[Variable]:
        return [copy.copy(variable) for variable in _declaration(cls)[0]]

    def equations(self, eq: Equations) -> None:
        for part in self._connect(eq):
            part.check_parameters()
            part.add_equations(self)

    def _connect(self, eq: Equations) -> list[Part]:
        parts = [Part(name, template, eq) for name, template in self.parts().items()]
        vars(self).update({part.name: self._view(part) for part in parts})
        self.connections()
        return parts

    def _view(self, part: Part) -> PartView:
        return PartView(part)

    def _layout(self) -> dict[str, Any]:
        """How the parts are joined, as plain data, once it is connected."""
        return {}

    def _own_variables(self, declared: list[Variable]) -> list[Variable]:
        """Those of the class's own variables that it offers, once it is connected."""
        return declared


def part_classes(model: type[Model]) -> list[type[Model]]:
    """Of a model's parts, and of theirs."""
    own = [type(part) for part in model.parts().values()] if issubclass(model, Assembly) else []
    return [cls for part in own for cls in (*part_classes(part), part)]


def layout(model: type[Model]) -> dict[str, Any]:
    return _declaration(model)[1] if issubclass(model, Assembly) else {}


@cache
def _declaration(model: type[Assembly]) -> tuple[list[Variable], dict[str, Any]]:
    """Which variables are offered depends on the wiring, so that is done once without the parts' equations."""
    own = super(Assembly, model)._declared()
    instance = with_symbols(model, own)[0]
    parts = instance._connect(Equations())
    variables = [*instance._own_variables(own), *(variable for part in parts for variable in part.offered())]
    names = [variable.name for variable in variables]
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"two variables of {model.__name__} would be named {twice[0]}: rename one, or its part")
    return variables, instance._layout()
