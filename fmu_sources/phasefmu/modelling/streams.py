"""The streams that flow through a model, known by the names of its variables."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from .model import Model
from .variables import Input, Output, Variable


@dataclass(frozen=True)
class SecondaryStream:
    """Liquid or air that passes through and changes its temperature. All but `label` are names of variables."""

    label: str
    """Such as secondary or hot; in a circuit, the part's name."""
    m_flow: str
    T_in: str
    heat: str
    takes_up_heat: bool
    """Whether `heat` is what the stream takes up, and not what it gives up."""
    fluid: str | None
    concentration: str | None
    humidity: str | None
    """Of air, whose `m_flow` is that of the dry air."""


_WORKING_INPUTS = {"m_flow_in", "h_in", "p_sink"}
_WORKING_OUTPUTS = {"m_flow_out", "h_out", "p_in"}


def secondary_streams(model: type[Model]) -> list[SecondaryStream]:
    return streams_among(_names(model, Input), _names(model, Output), _names(model, Variable))


def streams_among(inputs: Sequence[str], outputs: Collection[str], known: Collection[str]) -> list[SecondaryStream]:
    """A stream `s` has the inputs m_flow_s and T_s_in, and the output Q_flow_s; one called hot may have Q_flow."""
    streams = []
    for match in filter(None, (re.fullmatch(r"(|\w+?_)m_flow_(\w+)", name) for name in inputs)):
        part, side = match.groups()
        heats = [f"{part}Q_flow_{side}", *[f"{part}Q_flow"] * (side == "hot")]
        heat = next((name for name in heats if name in outputs), None)
        if heat and f"{part}T_{side}_in" in inputs:
            optional = (f"{part}{side}_fluid", f"{part}{side}_concentration", f"{part}humidity_in")
            label = part[:-1] if part and side == "secondary" else part + side
            fluid, concentration, humidity = (name if name in known else None for name in optional)
            streams.append(
                SecondaryStream(
                    label, match[0], f"{part}T_{side}_in", heat, side == "cold", fluid, concentration, humidity
                )
            )
    return streams


def has_open_ends(model: type[Model]) -> bool:
    """Whether the working fluid enters and leaves as that of an exchanger does."""
    return set(_names(model, Input)) >= _WORKING_INPUTS and set(_names(model, Output)) >= _WORKING_OUTPUTS


def _names(model: type[Model], kind: type) -> list[str]:
    return [variable.name for variable in model.variables() if isinstance(variable, kind)]
