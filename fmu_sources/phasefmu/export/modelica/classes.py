"""What the template of a class needs to know of a model."""

import inspect
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...modelling.assembly import Assembly
from ...modelling.interface import RESERVED_NAMES, Entries, Role, ScalarVariable, scalar_variables
from ...modelling.model import Model
from ...modelling.streams import SecondaryStream, has_open_ends, secondary_streams
from ...modelling.system import HybridSystem
from ..dependencies import Dependencies
from ..description import indicator_count
from ..modelica_text import quoted
from .icon import Icon

_BUILT_INS = {"Real", "Integer", "Boolean", "String", "StateSelect", "FillPattern", "TextAlignment"}
_BUILT_INS |= {"pre", "reinit", "fill", "noEvent", "inStream", "getInstanceName"}
_GROUPS = {
    "Heat transfer": r"(\w+_)?(alpha|factor)_\w+|\w*emissivity",
    "Fluids": r"\w*(fluid|_concentration)",
    "Materials": r"(\w+_)?(rho|cp|k)_\w+",
    "Geometry": r"(\w+_)?n_\w+",
    "Start": r"\w+_start",
}


@dataclass(frozen=True)
class Ports:
    """The two ends of a secondary stream, or without one those of the working fluid."""

    stream: SecondaryStream | None

    @property
    def suffix(self) -> str:
        return f"_{self.stream.label}" if self.stream else ""

    @property
    def medium(self) -> str:
        return "Medium" + "".join(word[:1].upper() + word[1:] for word in self.suffix.split("_"))

    @property
    def default_medium(self) -> str:
        if self.stream is None:
            return "Water.StandardWater"
        return "Air.DryAirNasa" if self.stream.humidity else "Water.ConstantPropertyLiquidWater"

    @property
    def description(self) -> str:
        return f"Medium between port_a{self.suffix} and port_b{self.suffix}"

    @property
    def inputs(self) -> tuple[str, ...]:
        """Those that the ports give."""
        return (self.stream.m_flow, self.stream.T_in) if self.stream else ("m_flow_in", "h_in", "p_sink", "h_backflow")


def ports_of(model: type[Model]) -> list[Ports]:
    """Beside a secondary stream the working fluid keeps its signals, as few libraries have a medium for it."""
    return [Ports(stream) for stream in secondary_streams(model)] or [Ports(None)] * has_open_ends(model)


@dataclass(frozen=True)
class OutputGroup:
    """Real outputs that depend on the same inputs."""

    inputs: Sequence[ScalarVariable]
    outputs: Sequence[ScalarVariable]


class ModelicaClass:
    """A signal block, or with `ports` a component of a fluid circuit."""

    def __init__(self, system: HybridSystem, entries: Entries, reads: Dependencies, ports: Sequence[Ports]) -> None:
        self.name, self.ports, self.package = system.model.__name__, ports, "Fluid" if ports else "Blocks"
        self.paragraphs = (inspect.getdoc(system.model) or "").split("\n\n")
        self.summary = " ".join(self.paragraphs[0].split())
        self.state_count, self.discrete_count = system.x.numel(), system.discrete.numel()
        self.guard_count = indicator_count(system)
        self.carried = {choice: [entry.spellings[0] for entry in found] for choice, found in entries.items()}
        self._table, self._reads = {v.name: v for v in scalar_variables(system)}, reads
        self._parts = list(system.model.parts()) if issubclass(system.model, Assembly) else []
        self.choices, self.inputs = self._with(Role.CHOICE), self._with(Role.INPUT)
        self.outputs, self.calculated = self._with(Role.OUTPUT), self._with(Role.CALCULATED)

        # The ports of the working fluid give its enthalpy and the pressure behind it. T_in only serves the start.
        is_open = Ports(None) in ports
        self.fixed = {"use_m_flow_out": 0} if is_open else {}
        self.fixed_in_run = {"use_T_in": 0} if is_open else {}
        self.idle_inputs = ("T_in", "m_flow_out_set") if is_open else ()
        self.working_fluid = self._table["fluid"] if is_open and has_liquid(system) else None
        taken = {*self.idle_inputs, *(name for port in ports for name in port.inputs)}
        self.signals = [v for v in self.inputs if v.name not in taken]
        offered = self._with(Role.CHOICE, Role.PARAMETER, Role.INPUT_START)
        self.parameters = [v for v in offered if v.name not in self.fixed]

        groups = defaultdict(list)
        for v in self.outputs:
            if v.type == "Real":
                groups[tuple(self.group_of(v.name).inputs)].append(v)
        self.groups = [OutputGroup(inputs, outputs) for inputs, outputs in groups.items()]
        self.icon = Icon([v.name for v in self.signals], [v.name for v in self.outputs], [p.suffix for p in ports])
        self._check_names()

    def _with(self, *roles: Role) -> list[ScalarVariable]:
        return [v for v in self._table.values() if v.role in roles]

    def _check_names(self) -> None:
        if self.name in RESERVED_NAMES | _BUILT_INS:
            raise ValueError(f"{self.name!r} cannot name a Modelica class: rename the model")
        added = [f"connect_{v.name}" for v in self.signals]
        added += [name for p in self.ports for name in (f"port_a{p.suffix}", f"port_b{p.suffix}", p.medium)]
        for name, count in Counter([*self._table, *added, *_BUILT_INS]).items():
            if count > 1:
                raise ValueError(f"the Modelica class of {self.name} needs the name {name!r}: rename that variable")

    def has(self, name: str) -> bool:
        return name in self._table

    def variable(self, name: str) -> ScalarVariable:
        return self._table[name]

    def group_of(self, output: str) -> OutputGroup:
        v = self._table[output]
        return OutputGroup([u for u in self.inputs if (u.role, u.index) in self._reads[v.role, v.index]], [v])

    def values(self, inputs: Iterable[ScalarVariable], replaced: Mapping[str, str] | None = None) -> list[str]:
        return [(replaced or {}).get(v.name, f"_in_{v.name}") for v in inputs]

    def start_of(self, v: ScalarVariable) -> str:
        return f"{v.name}_start"

    @property
    def input_starts(self) -> list[str]:
        return [self.start_of(v) for v in self.inputs]

    def arguments(self, fixed: Mapping[str, int]) -> list[object]:
        return [fixed.get(v.name, v.name) for v in self._with(Role.PARAMETER)]

    def default(self, v: ScalarVariable) -> object:
        """A port must take a flow in either direction."""
        return 1 if self.ports and v.type == "Integer" and v.name.endswith("allow_backflow") else v.start

    def description(self, v: ScalarVariable) -> str:
        if v.role is Role.INPUT_START:
            return f"At the start: {self.inputs[v.index].description}"
        if v.name == "use_T_in" and self.fixed_in_run:
            return "1: the start is steady for T_in_start; 0: for h_in_start"
        return "Has no effect here, as the tool's solver takes the steps" if v.name == "fixed_step" else v.description

    def dialog(self, v: ScalarVariable) -> str:
        """The annotation's content."""
        if v.name == "fixed_step":
            return 'Dialog(tab="Advanced", enable=false)'
        difference = ", absoluteValue=false" * v.difference
        if v.role is Role.INPUT_START:
            return f'Dialog(tab="Inputs", group="Values at the start, and while not connected"){difference}'
        part = next((part for part in self._parts if v.name.startswith(f"{part}_")), None)
        tab = f'tab="{part}", ' if part else ""
        if v.role is Role.CHOICE:
            offered = ", ".join(f"choice={quoted(name)}" for name in self.carried[v.name])
            return f'Dialog({tab}group="Fluids"), choices({offered})'
        other = "Options" if v.type == "Integer" else "Geometry" if v.unit in ("m", "m2", "m3", "rad") else "Other"
        group = next((title for title, pattern in _GROUPS.items() if re.fullmatch(pattern, v.name)), other)
        return f'Dialog({tab}group="{group}"){difference}'


def has_liquid(system: HybridSystem) -> bool:
    """Whether the choice `fluid` can tell a liquid state, by which a medium's enthalpy is matched to the model's."""
    return any(choice.name == "fluid" and hasattr(choice.catalogue, "liquid_near") for choice in system.choices)
