"""Units in Modelica's spelling, such as W/(m2.K), resolved into the SI base units that FMI asks for."""

import math
import re
from collections import Counter

_DERIVED = {
    "N": {"kg": 1, "m": 1, "s": -2},
    "Pa": {"kg": 1, "m": -1, "s": -2},
    "J": {"kg": 1, "m": 2, "s": -2},
    "W": {"kg": 1, "m": 2, "s": -3},
    "V": {"kg": 1, "m": 2, "s": -3, "A": -1},
    "Hz": {"s": -1},
}
_EXPONENTS = {base: {base: 1} for base in ("kg", "m", "s", "A", "K", "mol", "cd", "rad")} | _DERIVED

DISPLAY_UNITS = {"K": {"name": "degC", "offset": "-273.15"}, "Pa": {"name": "bar", "factor": "1e-05"}}


def spelling(unit: str) -> str:
    return re.sub(r"[ *]+", ".", unit.strip()).replace("^", "") or "1"


def base_unit(unit: str) -> dict[str, float]:
    """The attributes of FMI's BaseUnit element."""
    if unit == "deg":
        return {"rad": 1, "factor": math.pi / 180}
    exponents: Counter[str] = Counter()
    numerator, _, denominator = spelling(unit).partition("/")
    for sign, product in ((1, numerator), (-1, denominator)):
        for factor in product.strip("()").split("."):
            if factor in ("", "1"):
                continue
            match = re.fullmatch(r"([A-Za-z]+)(-?\d+)?", factor)
            if match is None or match[1] not in _EXPONENTS:
                raise ValueError(f"the unit {unit!r} must be written like W/(m2.K), from {', '.join(_EXPONENTS)}")
            for base, exponent in _EXPONENTS[match[1]].items():
                exponents[base] += sign * exponent * int(match[2] or 1)
    return {base: exponent for base, exponent in exponents.items() if exponent}
