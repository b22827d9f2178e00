"""modelDescription.xml of FMI 2.0, for either flavour, and the parts of it that FMI 3.0 has too."""

import hashlib
import inspect
import math
import uuid
import xml.etree.ElementTree as ET
from collections.abc import Sequence

from ..modelling.assembly import Assembly
from ..modelling.interface import DEFAULT_TOLERANCE, Entries, Role, ScalarVariable, scalar_variables
from ..modelling.system import HybridSystem
from ..version import __version__
from . import units
from .annotations import TOOL, notes
from .dependencies import Dependencies, dependencies
from .grids import exchanger_grids

_TOLERANCE_OF_MACHINES = 1e-4
"""On cells. They conserve their mass at any tolerance, and this one's errors are far below those of their grid."""
LOG_CATEGORIES = {
    "logStatusError": "Errors; always logged",
    "logStatusWarning": "Warnings; always logged, each once",
    "logStatusDiscard": "Trial states of model exchange that have no finite derivatives; always logged",
    "logEvents": "Events",
}


def guid(system: HybridSystem, entries: Entries) -> str:
    """A digest of the variables, equations and catalogue entries. Both flavours have the same one."""
    content = repr((__version__, system.model.__name__, scalar_variables(system), system.digest, dict(entries)))
    return f"{{{uuid.UUID(bytes=hashlib.sha256(content.encode()).digest()[:16])}}}"


def model_description(system: HybridSystem, entries: Entries, flavour: str, sources: Sequence[str] = ()) -> bytes:
    """`sources` are the C files under sources/ that an importer would compile."""
    model, table = system.model, scalar_variables(system)
    root = ET.Element(
        "fmiModelDescription",
        {"fmiVersion": "2.0", "modelName": model.__name__, "guid": guid(system, entries)},
        **heading(system, flavour),
        numberOfEventIndicators=str(indicator_count(system) if flavour == "native" else 0),
    )
    _add_interfaces(root, model.__name__, flavour, sources)
    add_definitions(root, system, table, flavour)
    ET.SubElement(ET.SubElement(root, "VendorAnnotations"), "Tool", name=TOOL).append(notes(model, flavour))
    _add_variables(root, table, has_exchange=flavour == "native")
    _add_structure(root, system, table)
    return as_file(root)


def as_file(root: ET.Element) -> bytes:
    ET.indent(root)
    return bytes(ET.tostring(root, encoding="UTF-8", xml_declaration=True)) + b"\n"


def heading(system: HybridSystem, flavour: str) -> dict[str, str]:
    return {
        "description": " ".join((inspect.getdoc(system.model) or "").split("\n\n")[0].split()),
        "version": __version__,
        "generationTool": f"phasefmu {__version__} ({flavour} flavour)",
        "variableNamingConvention": "flat",
    }


def add_definitions(root: ET.Element, system: HybridSystem, table: Sequence[ScalarVariable], flavour: str) -> None:
    """The units, the log's categories and the default experiment."""
    _add_units(root, table)
    categories = ET.SubElement(root, "LogCategories")
    for name, description in LOG_CATEGORIES.items():
        ET.SubElement(categories, "Category", name=name, description=description)
    experiment = {
        "startTime": 0.0,
        "stopTime": system.model.stop_time,
        "tolerance": default_tolerance(system, flavour),
        "stepSize": system.model.stop_time / 500,
    }
    ET.SubElement(root, "DefaultExperiment", {key: repr(float(value)) for key, value in experiment.items()})


def default_tolerance(system: HybridSystem, flavour: str) -> float:
    if flavour == "python":
        return DEFAULT_TOLERANCE
    methods = {grid.method for grid in exchanger_grids(system.model).values()}
    if issubclass(system.model, Assembly) and methods == {"cells"}:
        return _TOLERANCE_OF_MACHINES
    return DEFAULT_TOLERANCE * system.model._tolerance_factor


def indicator_count(system: HybridSystem) -> int:
    """Under model exchange: one for each event and condition, and one for the ranges of the inputs."""
    return system.indicators.numel() + len(system.conditions) + 1


def _add_interfaces(root: ET.Element, name: str, flavour: str, sources: Sequence[str]) -> None:
    # The Python flavour does not set needsExecutionTool: its loader starts Python itself, and PyFMI refuses the flag.
    common = {
        "modelIdentifier": name,
        "canNotUseMemoryManagementFunctions": "true",
        "canGetAndSetFMUstate": "true",
        "canSerializeFMUstate": "true",
    }
    if flavour == "native":
        common["providesDirectionalDerivative"] = "true"
        ET.SubElement(root, "ModelExchange", common)
    ET.SubElement(
        root, "CoSimulation", common, canInterpolateInputs="true", canHandleVariableCommunicationStepSize="true"
    )
    for interface in root if sources else ():
        files = ET.SubElement(interface, "SourceFiles")
        for source in sources:
            ET.SubElement(files, "File", name=source)


def _add_units(root: ET.Element, table: Sequence[ScalarVariable]) -> None:
    definitions = ET.SubElement(root, "UnitDefinitions")
    for name in sorted({units.spelling(v.unit) for v in table if v.type == "Real"}):
        unit = ET.SubElement(definitions, "Unit", name=name)
        ET.SubElement(unit, "BaseUnit", {key: repr(value) for key, value in units.base_unit(name).items()})
        if name in units.DISPLAY_UNITS:
            ET.SubElement(unit, "DisplayUnit", units.DISPLAY_UNITS[name])


def _add_variables(root: ET.Element, table: Sequence[ScalarVariable], has_exchange: bool) -> None:
    variables = ET.SubElement(root, "ModelVariables")
    state_numbers = [number for number, v in enumerate(table, 1) if v.role is Role.STATE]
    for v in table:
        element = ET.SubElement(
            variables,
            "ScalarVariable",
            name=v.name,
            valueReference=str(v.value_reference),
            description=v.description,
            causality=v.causality,
            variability=v.variability,
        )
        if v.role is not Role.INPUT:
            element.set("initial", "calculated" if v.start is None else "exact")
        typed = ET.SubElement(element, v.type, type_attributes(v))
        if v.role is Role.STATE and has_exchange:
            typed.set("reinit", "true")
        if v.role is Role.RATE:
            typed.set("derivative", str(state_numbers[v.index]))


def type_attributes(v: ScalarVariable) -> dict[str, str]:
    if v.type == "String":
        return {"start": str(v.start)}
    number = float if v.type == "Real" else int
    numbers = {"start": v.start, "min": max(v.min, v.above), "max": v.max, "nominal": v.nominal}
    attributes = {key: repr(number(x)) for key, x in numbers.items() if x is not None and math.isfinite(float(x))}
    if v.type == "Real":
        attributes["unit"] = units.spelling(v.unit)
    if v.difference:
        attributes["relativeQuantity"] = "true"
    return attributes


def _add_structure(root: ET.Element, system: HybridSystem, table: Sequence[ScalarVariable]) -> None:
    numbers = {(v.role, v.index): number for number, v in enumerate(table, 1)}
    running, initial = dependencies(system)
    lists: dict[str, Dependencies] = {
        "Outputs": {place: knowns for place, knowns in running.items() if place[0] is Role.OUTPUT},
        "Derivatives": {place: knowns for place, knowns in running.items() if place[0] is Role.RATE},
        "InitialUnknowns": initial,
    }
    structure = ET.SubElement(root, "ModelStructure")
    for tag, unknowns in lists.items():
        if unknowns:
            element = ET.SubElement(structure, tag)
            for place, knowns in unknowns.items():
                listed = " ".join(map(str, sorted(numbers[known] for known in knowns)))
                ET.SubElement(element, "Unknown", index=str(numbers[place]), dependencies=listed)
