"""Steady states, found on a coarse grid and then on finer ones."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq

from validation.resolved.balances import NewtonStep, TimeRule
from validation.resolved.channel import Channel, State
from validation.resolved.fluid import Array
from validation.resolved.outputs import outputs_of
from validation.resolved.plants import DEFAULTS, changed

_COARSEST = 60
_REFINEMENT = 8
_ITERATIONS = 400
_PATIENCE = 12  # iterations without progress before the coefficients are damped


def steady_state(model: str, changes: Mapping[str, Any] | None = None, cells: int = 4000) -> dict[str, float]:
    """The outputs of `model` in steady state, with `changes` to its default parameters and inputs.

    With `use_m_flow_out` 1 the outlet pressure is `p_start`; with 0 it follows from the outlet law.
    """
    channel = Channel(model, changed(DEFAULTS[model], changes or {}))
    return outputs_of(channel, settle(channel, cells, tolerance=1e-7))


def settle(channel: Channel, cells: int, tolerance: float) -> State:
    plant = channel.plant
    if plant["m_flow_in"] <= 0 or plant.get("m_flow_secondary", 1) == 0:
        raise ValueError("A steady state needs m_flow_in above zero, and a secondary flow")
    given = bool(plant["use_m_flow_out"])
    state = _coarse(channel, plant["p_start"] if given else _coarse_outlet_pressure(channel))
    while _REFINEMENT * len(state.h) < cells:
        state = _converge(channel, _regridded(state, _REFINEMENT * len(state.h)), 1e-4, hold_pressure=given)
    return _converge(channel, _regridded(state, cells), tolerance, hold_pressure=given)


def _coarse(channel: Channel, p: float) -> State:
    plant, ones, isobar = channel.plant, np.ones(_COARSEST), channel.fluid.at(p)
    state = State(h=ones, m_flow=plant["m_flow_in"] * ones, T_wall=ones, T_secondary=ones, T_shell=0.0, p=p)
    state.h = channel.inlet(state, isobar)[1] * ones
    T_fluid = channel.mixture(isobar, state.h).T
    state.T_shell = plant.get("T_secondary_in", T_fluid[0])
    state.T_secondary = state.T_shell * ones
    state.T_wall = (T_fluid + state.T_secondary) / 2
    return _converge(channel, state, 1e-4, hold_pressure=True)


def _coarse_outlet_pressure(channel: Channel) -> float:
    """By bracketing, since a condenser's outflow changes abruptly with pressure where its outlet turns liquid."""
    plant = channel.plant

    def excess(p: float) -> float:
        v = channel.mixture(channel.fluid.at(p), _coarse(channel, p).h).v[-1]
        return float(p - plant["p_sink"] - v / 2 * (plant["m_flow_in"] / plant["A_outlet"]) ** 2)

    low = plant["p_sink"]
    while excess(high := 1.2 * low) < 0:
        low = high
    return float(brentq(excess, low, high, rtol=1e-4))


def _converge(channel: Channel, state: State, tolerance: float, hold_pressure: bool) -> State:
    conductances, renewal, changes = None, 1.0, []
    for _ in range(_ITERATIONS):
        state, _, conductances, change = NewtonStep(channel, state, TimeRule(), conductances, renewal).take(
            hold_pressure
        )
        if channel.plant["dp_factor"] and change < 0.1:
            p_in, state.drop = state.p_in, channel.steady_drop(state)
            change = max(change, abs(state.p_in / p_in - 1))
        if change < tolerance * renewal:
            return state
        # At a pinch, a phase boundary and the coefficients around it can chase each other in a cycle.
        changes.append(change)
        if len(changes) > _PATIENCE and change > 0.9 * changes[-1 - _PATIENCE]:
            renewal, changes = renewal / 2, []
    raise ArithmeticError(f"No steady state on {len(state.h)} cells at {state.p:.6g} Pa")


def _regridded(state: State, cells: int) -> State:
    old, new = np.linspace(0, 1, len(state.h) + 1), np.linspace(0, 1, cells + 1)

    def moved(values: Array) -> Array:
        return np.interp(new[1:], old[1:], values)

    return replace(
        state,
        h=moved(state.h),
        m_flow=moved(state.m_flow),
        T_wall=moved(state.T_wall),
        T_secondary=moved(state.T_secondary),
        heat=moved(state.heat) * len(state.h) / cells,
        drop=None if state.drop is None else np.interp(new, old, state.drop),
    )
