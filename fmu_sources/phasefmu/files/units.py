"""Units as engineers write them, converted to the SI unit that a variable is declared in."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from .quantities import GaugePressure, SaturationTemperature, VolumeFlow

_TEMPERATURES = {"c": "degC", "f": "degF", "k": "K", "celsius": "degC", "fahrenheit": "degF", "kelvin": "K"}
_SPELLINGS = {"hr": "h", "hrs": "h", "mins": "min", "secs": "s", "bara": "bar", "psia": "psi", "lbm": "lb"}
_SPELLINGS |= {"gpm": "(gallon/min)", "gph": "(gallon/h)", "cfm": "(cubic_foot/min)", "cfh": "(cubic_foot/h)"}
_SPELLINGS |= {"lpm": "(L/min)", "lph": "(L/h)", "lps": "(L/s)", "cmh": "(m**3/h)", "ltr": "L", "gal": "gallon"}
_SPELLINGS |= {"btu": "Btu", "kbtu": "kBtu", "btuh": "(Btu/h)", "mbh": "(kBtu/h)"}
_PRESSURE = r"(.*?(?:bar|psi|Pa))[ _]?"
_GAUGE = re.compile(_PRESSURE + r"[(\[]?(?:g|gauge|gage|ü)[)\]]?", re.IGNORECASE)
_ABSOLUTE = re.compile(_PRESSURE + r"[(\[]?(?:a|abs\.?|absolute)[)\]]?", re.IGNORECASE)
_SATURATION = re.compile(r"(.+?)[ ,_]*\(?(dew|bubble|sat\.?|saturated|saturation)(?:[ -]?point)?\)?", re.IGNORECASE)
_TONS = re.compile(r"TR|RT|tons?(?: ?R| (?:of )?refrigeration)?", re.IGNORECASE)
# In these, letter case carries no meaning; in mW and MW, or mPa and MPa, it does.
_ANY_CASE = {
    unit.lower(): unit
    for unit in ("s", "min", "h", "kg", "bar", "psi", "Pa", "kPa", "hPa", "W", "kW", "J", "kJ", "K", "degC", "degF")
}


def to_si(values: Any, given: str, unit: str, *, difference: bool = False) -> Any:
    """`values`, a number or an array in the unit `given`, in `unit`. A `difference` of temperatures has no offset.

    Where the unit alone does not tell the value, the result is a `PlantQuantity`.
    """
    given = given.strip()
    if given == unit:
        return values
    if unit == "Pa" and (match := _SATURATION.fullmatch(given)) and not difference:
        line = next(line for line in ("dew", "bubble", "saturated") if line.startswith(match[2][:3].lower()))
        return SaturationTemperature(_converted(values, match[1], "K"), line)
    if unit == "Pa" and (match := _GAUGE.fullmatch(given)):
        above = _converted(values, match[1], unit)
        return above if difference else GaugePressure(above)
    if unit == "Pa" and (match := _ABSOLUTE.fullmatch(given)):
        given = match[1]
    if unit == "W" and _TONS.fullmatch(given):
        given = "refrigeration_ton"
    if unit == "kg/s" and _parse(given).dimensionality == _parse("m3/s").dimensionality:
        return VolumeFlow(_converted(values, given, "m3/s"))
    return _converted(values, given, unit, difference)


def _converted(values: Any, given: str, unit: str, difference: bool = False) -> Any:
    registry = _registry()
    source, target = _parse(given), _parse(unit)
    if source.dimensionality != target.dimensionality:
        is_temperature = unit == "Pa" and source.dimensionality == _parse("K").dimensionality
        advice = f": for a saturation temperature, write '{given} dew' or '{given} bubble'" * is_temperature
        raise ValueError(f"{given!r} cannot be converted to {unit or '1'}{advice}")
    quantity = registry.Quantity(values, source)
    return (quantity - registry.Quantity(0.0, source) if difference else quantity).m_as(target)


@lru_cache(maxsize=256)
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
