"""Units as engineers write them, converted to the SI unit that a variable is declared in."""

import re
import unicodedata
from functools import cache
from typing import Any

_TEMPERATURES = {"c": "degC", "f": "degF", "k": "K", "celsius": "degC", "fahrenheit": "degF", "kelvin": "K"}
_SPELLINGS = {"hr": "h", "hrs": "h", "mins": "min", "secs": "s", "bara": "bar", "psia": "psi", "lbm": "lb"}
# In these, letter case carries no meaning; in mW and MW, or mPa and MPa, it does.
_ANY_CASE = {
    unit.lower(): unit
    for unit in ("s", "min", "h", "kg", "bar", "psi", "Pa", "kPa", "hPa", "W", "kW", "J", "kJ", "K", "degC", "degF")
}


def to_si(values: Any, given: str, unit: str, *, difference: bool = False) -> Any:
    """`values`, a number or an array in the unit `given`, in `unit`. A `difference` of temperatures has no offset."""
    if given.strip() == unit:
        return values
    if re.search(r"(bar|psi|Pa) ?\(?g\)?$", given.strip(), re.IGNORECASE):
        raise ValueError(f"{given!r} is a gauge pressure: add the atmosphere's pressure, and give it as absolute")
    registry = _registry()
    source, target = _parse(given), _parse(unit)
    if source.dimensionality != target.dimensionality:
        by_volume = (source / target).dimensionality == _parse("m3/kg").dimensionality
        advice = ": multiply the volume by the density" if by_volume else ""
        raise ValueError(f"{given!r} cannot be converted to {unit or '1'}{advice}")
    quantity = registry.Quantity(values, source)
    return (quantity - registry.Quantity(0.0, source) if difference else quantity).m_as(target)


def _parse(unit: str) -> Any:
    try:
        return _registry().parse_units(_for_pint(unit))
    except Exception:  # pint lets its tokenizer's and evaluator's errors through
        raise ValueError(f"{unit!r} is no known unit") from None


def _for_pint(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°")).strip()
    text = text.replace("\N{MINUS SIGN}", "-")
    if text in ("", "-", "1"):
        return "dimensionless"
    if text == "°":
        return "deg"
    bare = re.sub(r"^(°|deg(rees?)?)[ ._]*", "", text.lower())
    if bare in _TEMPERATURES:
        return _TEMPERATURES[bare]
    if len(text) > 40 or re.search(r"\d\W*(\^|\*\*)", text):  # pint would evaluate a tower of powers
        raise ValueError(unit)
    text = re.sub(r"(?<=[A-Za-z])(-?\d)(?![\dO])", r"^\1 ", text)
    text = re.sub(r"[A-Za-z]+", lambda word: _word(word[0]), re.sub(r"[.·⋅]", " ", text))
    # In W/m2K and kJ/kg K, engineers mean all that follows the stroke to divide.
    numerator, *denominators = re.sub(r"\bkg(?=K\b)", "kg ", text).split("/")
    return "/".join([numerator, *(f"({part.strip()})" for part in denominators)])


def _word(word: str) -> str:
    return _SPELLINGS.get(word.lower()) or _ANY_CASE.get(word.lower(), word)


@cache
def _registry() -> Any:
    import pint  # takes half a second, which files in SI need not pay

    return pint.UnitRegistry()
