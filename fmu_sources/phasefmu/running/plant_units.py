"""Turning quantities of the plant into SI, with the fluids and temperatures that stand beside them."""

from collections import ChainMap
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..files.declaration import Declaration, Declared
from ..files.quantities import GaugePressure, PlantQuantity, SaturationTemperature, VolumeFlow
from ..files.values import Value, tidied

STANDARD_ATMOSPHERE = 101325.0


def atmosphere_in_si(given: Value | None) -> float:
    pressure = STANDARD_ATMOSPHERE if given is None else Declared("atmosphere", "parameter", unit="Pa").convert(given)
    if not (isinstance(pressure, float) and 1e4 <= pressure <= 1e6):
        raise ValueError(
            f"atmosphere is {given!r}, but must be an absolute pressure of 0.1 to 10 bar, such as '0.95 bar'"
        )
    return pressure


def in_si(given: Mapping[str, Any], declared: Declaration, atmosphere: float) -> dict[str, Any]:
    """Each value is a number, a name or a column. For what `given` lacks, the model's defaults count."""
    values = dict(given)
    known = ChainMap(values, declared.defaults)
    # In this order, since a liquid's density needs its pressure.
    for kind in (GaugePressure, SaturationTemperature, VolumeFlow):
        for name, quantity in given.items():
            if isinstance(quantity, kind):
                try:
                    value = _converted(name, quantity, declared, known, atmosphere)
                except ValueError as problem:
                    raise ValueError(f"{name}: {problem}") from None
                values[name] = value if np.ndim(value) else tidied(value)
    return values


def _converted(
    name: str, quantity: PlantQuantity, declared: Declaration, known: Mapping[str, Any], atmosphere: float
) -> Any:
    if isinstance(quantity, GaugePressure):
        return quantity.amount + atmosphere
    from ..physics.fluids import lookups

    if isinstance(quantity, SaturationTemperature):
        return lookups.saturation_pressure(_working_fluid(name, known), quantity.amount, quantity.line)
    stream = next((stream for stream in declared.streams if stream.m_flow == name), None)
    if stream and stream.fluid:
        concentration = known[stream.concentration] if stream.concentration else 0
        return quantity.amount * lookups.brine_density(known[stream.fluid], concentration, known[stream.T_in])
    if stream and stream.humidity:
        p = known.get(stream.humidity.removesuffix("humidity_in") + "p_air", atmosphere)
        return quantity.amount * lookups.dry_air_density(known[stream.T_in], p, known[stream.humidity])
    if name == "m_flow_in" and known.get("use_T_in") and "p_sink" in known:
        p = known["p_start"] if known.get("use_m_flow_out") else known["p_sink"]
        return quantity.amount * lookups.liquid_density(_working_fluid(name, known), p, known["T_in"])
    raise ValueError("it is no flow of liquid or air with an inlet temperature: multiply the volume by the density")


def _working_fluid(name: str, known: Mapping[str, Any]) -> str:
    """That of the part that the variable belongs to, or else the whole model's."""
    words = name.split("_")
    for choice in ("_".join([*words[:count], "fluid"]) for count in reversed(range(len(words)))):
        if isinstance(known.get(choice), str):
            return str(known[choice])
    raise ValueError("the model has no parameter `fluid` to look this up in")
