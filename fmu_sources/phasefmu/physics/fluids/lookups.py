"""A few properties as plain numbers or arrays, by a fluid's name, for units of the plant and checks of a rating."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike

from .. import humid_air
from .catalogues import SECONDARY_FLUIDS, WORKING_FLUIDS
from .working import Isobar

_NO_GLIDE = 0.2
"""Kelvin, below which it matters little which saturation line is meant."""


def saturation_pressure(fluid: str, T: ArrayLike, line: str) -> Any:
    """`line` is dew, bubble, or saturated for either."""
    log_p, bubble, dew = _saturation_lines(fluid)
    known, T = dew if line == "dew" else bubble, np.asarray(T, float)
    if (outside := (known[0] > T) | (known[-1] < T)).any():
        raise ValueError(
            f"{fluid} is saturated from {known[0]:.5g} to {known[-1]:.5g} K, and not at {T[outside][0]:.5g} K"
        )
    if line == "saturated" and (glide := np.nanmax(np.interp(T, bubble, dew - bubble))) > _NO_GLIDE:
        raise ValueError(f"{fluid} has a glide of {glide:.2g} K, so say which point is meant: dew or bubble")
    return np.exp(np.interp(-1 / T, -1 / known, log_p))


def liquid_density(fluid: str, p: ArrayLike, T: ArrayLike) -> Any:
    """Of a working fluid."""
    density, T_boiling = _on_isobar(fluid, _liquid)(p, T)
    if (T_boiling <= T).any():
        raise ValueError(f"{fluid} is no liquid at the inlet's temperature and pressure")
    return density


def enthalpy(fluid: str, p: ArrayLike, T: ArrayLike) -> Any:
    return _on_isobar(fluid, _enthalpy)(p, T)[0]


def temperature(fluid: str, p: ArrayLike, h: ArrayLike) -> Any:
    return _on_isobar(fluid, _temperature)(p, h)[0]


def brine_density(fluid: str, concentration: ArrayLike, T: ArrayLike) -> Any:
    return _evaluated(_brine(fluid), concentration, T)[0]


def brine_heat_capacity(fluid: str, concentration: ArrayLike, T: ArrayLike) -> Any:
    return _evaluated(_brine(fluid), concentration, T)[1]


def dry_air_density(T: ArrayLike, p: ArrayLike, humidity: ArrayLike) -> Any:
    """The dry air in a cubic metre of air of that relative humidity."""
    T, p, humidity = np.broadcast_arrays(T, p, humidity)
    shape = T.shape
    T, p, humidity = (ca.DM(np.ravel(values).astype(float)) for values in (T, p, humidity))
    return 1 / np.array(humid_air.volume(T, p, humid_air.humidity_ratio(T, p, humidity))).reshape(shape)


def _liquid(isobar: Isobar, T: Any) -> list[Any]:
    return [isobar.liquid(isobar.liquid_enthalpy(T)).rho, isobar.bubble.T]


def _enthalpy(isobar: Isobar, T: Any) -> list[Any]:
    wet = isobar.bubble.h + (T - isobar.bubble.T) / (isobar.glide + 1e-9) * isobar.latent_heat
    dry = ca.if_else(isobar.dew.T < T, isobar.vapour_enthalpy(T), wet)
    return [ca.if_else(isobar.bubble.T > T, isobar.liquid_enthalpy(T), dry)]


def _temperature(isobar: Isobar, h: Any) -> list[Any]:
    quality = (h - isobar.bubble.h) / isobar.latent_heat
    dry = ca.if_else(quality > 1, isobar.vapour(h).T, isobar.T_two_phase(quality))
    return [ca.if_else(quality < 0, isobar.liquid(h).T, dry)]


@cache
def _saturation_lines(fluid: str) -> tuple[Any, Any, Any]:
    limits = WORKING_FLUIDS.symbolic(list(WORKING_FLUIDS.coefficients(fluid)))
    p = np.geomspace(limits.p_min, limits.p_max, 4000)
    bubble, dew = _on_isobar(fluid, lambda isobar, _: [isobar.bubble.T, isobar.dew.T])(p, 0)
    return np.log(p), bubble, dew


@cache
def _on_isobar(fluid: str, results: Callable[[Isobar, Any], list[Any]]) -> Callable[[ArrayLike, ArrayLike], Any]:
    p, other = ca.SX.sym("p"), ca.SX.sym("other")
    isobar = WORKING_FLUIDS.symbolic(list(WORKING_FLUIDS.coefficients(fluid))).at(p)
    return partial(_evaluated, ca.Function("lookup", [p, other], [ca.vertcat(*results(isobar, other))]))


@cache
def _brine(fluid: str) -> Any:
    concentration, T = ca.SX.sym("concentration"), ca.SX.sym("T")
    brine = SECONDARY_FLUIDS.symbolic(list(SECONDARY_FLUIDS.coefficients(fluid))).at(concentration)
    return ca.Function("lookup", [concentration, T], [ca.vertcat(brine.rho(T), brine.cp(T))])


def _evaluated(function: Any, first: ArrayLike, second: ArrayLike) -> Any:
    """One row for each result, in the shape of the arguments."""
    first, second = np.broadcast_arrays(np.asarray(first, float), np.asarray(second, float))
    return np.array(function(first.reshape(1, -1), second.reshape(1, -1))).reshape(-1, *first.shape)
