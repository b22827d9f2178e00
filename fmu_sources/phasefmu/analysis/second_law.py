"""Whether any machine at all could meet a rating."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..files.declaration import Declaration
from ..modelling.streams import SecondaryStream
from ..physics.fluids import lookups

_CROSSING = 0.2
"""Kelvin by which temperatures may seem to cross, for a rating's rounding."""
_SIGNS = "Q_flow is the heat into the working fluid, and Q_flow_secondary what the secondary gives up"


def violation(model: Declaration, known: Mapping[str, Any], measured: Mapping[str, float]) -> str | None:
    """`known` has the parameters, the inputs and the model's own outputs, which give the pressures."""
    streams = model.streams
    if len(streams) == 1 and {"fluid", "m_flow_in", "h_in", "p", "p_in"} <= set(known):
        return _of_exchanger(streams[0], {**known, **measured}, measured)
    return _of_cycle(streams, known, measured) if len(streams) == 2 else None


def _of_exchanger(stream: SecondaryStream, known: Mapping[str, Any], measured: Mapping[str, float]) -> str | None:
    """Heat flows from warm to cold all along a counterflow, which is the best arrangement."""
    fluid, m_flow, capacity = known["fluid"], known["m_flow_in"], _capacity(stream, known)
    if m_flow <= 0 or capacity <= 0:
        return None
    h_in = lookups.enthalpy(fluid, known["p_in"], known["T_in"]) if known.get("use_T_in") else known["h_in"]
    heats = {
        "Q_flow": measured.get("Q_flow"),
        stream.heat: _heat_given(stream, known, measured),
        "h_out": m_flow * (measured["h_out"] - h_in) if "h_out" in measured else None,
    }
    share = np.linspace(0, 1, 201)
    T_in, T_other = float(lookups.temperature(fluid, known["p_in"], h_in)), known[stream.T_in]
    if "T_out" in measured and (beyond := (measured["T_out"] - T_other) * np.sign(T_other - T_in)) > _CROSSING:
        return f"T_out lies {beyond:.2g} K beyond {stream.T_in}"
    for heat in filter(None, heats.values()):
        # Where the pressure falls along the way, take the end that helps.
        T = lookups.temperature(fluid, known["p" if heat > 0 else "p_in"], h_in + share * heat / m_flow)
        uphill = np.sign(heat) * (T - (T_other - (1 - share) * heat / capacity))
        if uphill.min() > _CROSSING:
            return f"a heat of {heat:+.5g} W would flow from the colder stream to the warmer; {_SIGNS}"
        if uphill.max() > _CROSSING:
            return f"for a heat of {abs(heat):.5g} W, the streams' temperatures would cross by {uphill.max():.2g} K"
    return None


def _of_cycle(streams: list[SecondaryStream], known: Mapping[str, Any], measured: Mapping[str, float]) -> str | None:
    """Between two streams, with or without a compressor, entropy cannot vanish."""
    sink, source = sorted(streams, key=lambda stream: _heat_given(stream, known, known) or 0)
    heats = _balanced(_heat_given(source, known, measured), _heat_given(sink, known, measured), known, measured)
    if heats and sum(q / _mean_temperature(s, known, q) for s, q in zip((source, sink), heats, strict=True)) > 0:
        return (
            f"with {source.T_in} = {known[source.T_in]:.5g} K and {sink.T_in} = {known[sink.T_in]:.5g} K, "
            "not even a Carnot cycle moves that heat with so little work"
        )
    return None


def _balanced(
    source: float | None, sink: float | None, known: Mapping[str, Any], measured: Mapping[str, float]
) -> tuple[float, float] | None:
    """The heats that the two streams give up, completed by the first law. None if the rating leaves them open."""
    power = measured.get("compressor_power", None if "compressor_power" in known else 0.0)
    cop = measured.get("cop_cooling", measured.get("cop_heating", 1) - 1)
    if source is not None and sink is not None:
        return source, sink
    if power is not None and source is not None:
        return source, -source - power
    if power is not None and sink is not None:
        return -sink - power, sink
    if cop <= 0:
        return None
    # With no heat known, a tiny one leaves the streams at their inlet temperatures.
    source = source or (-sink * cop / (cop + 1) if sink else 1e-6)
    return source, -source * (cop + 1) / cop


def _heat_given(stream: SecondaryStream, known: Mapping[str, Any], measured: Mapping[str, float]) -> float | None:
    if stream.heat in measured:
        return -measured[stream.heat] if stream.takes_up_heat else measured[stream.heat]
    T_out = measured.get(stream.T_in.removesuffix("_in") + "_out")
    return None if T_out is None or not stream.fluid else _capacity(stream, known) * (known[stream.T_in] - T_out)


def _capacity(stream: SecondaryStream, known: Mapping[str, Any]) -> float:
    """In W/K. Air counts as endless, since its water may condense."""
    if not stream.fluid:
        return math.inf
    concentration = known[stream.concentration] if stream.concentration else 0
    cp = lookups.brine_heat_capacity(known[stream.fluid], concentration, known[stream.T_in])
    return float(abs(known[stream.m_flow]) * cp)


def _mean_temperature(stream: SecondaryStream, known: Mapping[str, Any], heat_given: float) -> float:
    change = -heat_given / (_capacity(stream, known) or math.inf)
    return float(max(known[stream.T_in] + change / 2 + math.copysign(_CROSSING, heat_given), 1))
