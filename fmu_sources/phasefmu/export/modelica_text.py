"""Values as Modelica source. A model's text is data here, and never code."""

import math
from collections.abc import Iterable, Mapping

from ..modelling.interface import ScalarVariable
from . import units


def quoted(text: str) -> str:
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    return '"' + printable.replace("\\", "\\\\").replace('"', '\\"') + '"'


def literal(value: float | str) -> str:
    return quoted(value) if isinstance(value, str) else repr(value).removesuffix(".0")


def vector(items: Iterable[object], filler: str = "0.0") -> str:
    """Modelica has no literal for an empty array: one is made from a `filler` of the right type."""
    joined = ", ".join(map(str, items))
    return f"{{{joined}}}" if joined else f"fill({filler}, 0)"


def points(*pairs: tuple[float, float]) -> str:
    return "{" + ",".join(f"{{{x:g},{y:g}}}" for x, y in pairs) + "}"


def attributes(v: ScalarVariable) -> str:
    """The unit, and for a parameter its limits. The library itself checks an input's range."""
    found = {}
    if v.type == "Real":
        units.base_unit(v.unit)  # refuses what is no unit
        found["unit"] = quoted(unit := units.spelling(v.unit))
        shown = unit if v.difference else {"K": "degC", "Pa": "bar", "rad": "deg"}.get(unit)
        found |= {"displayUnit": quoted(shown)} if shown else {}
    if v.causality == "parameter":
        limits = {"min": max(v.min, v.above), "max": v.max}
        found |= {key: literal(limit) for key, limit in limits.items() if math.isfinite(limit)}
    elif v.causality == "output" and v.nominal:
        found["nominal"] = literal(v.nominal)
    return "(" + ", ".join(f"{key}={value}" for key, value in found.items()) + ")" if found else ""


def merged(first: Mapping[str, int], second: Mapping[str, int]) -> dict[str, int]:
    return {**first, **second}


FILTERS = {function.__name__: function for function in (quoted, literal, vector, attributes, merged)}
