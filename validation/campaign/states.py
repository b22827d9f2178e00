"""States from CoolProp, by which circuits are sized and outlets and stops are judged."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np
from scipy.optimize import brentq, newton

from validation.resolved.blends import is_blend, state_of
from validation.resolved.fluid import fluid_table

_HOTTEST = 1500.0
_SURE = 0.85
"""Of the critical pressure. Above it, a mixture's flash may fail."""

fluid_state = cache(state_of)
"""One for each fluid. The functions below return it, so read a result before the next call."""


def saturated(fluid: str, quality: int, *, p: float | None = None, T: float | None = None) -> Any:
    state = fluid_state(fluid)
    state.unspecify_phase()
    state.update(*((CP.PQ_INPUTS, p, quality) if T is None else (CP.QT_INPUTS, quality, T)))
    return state


def sure_pressure(fluid: str, p: float) -> float:
    """`p`, or the highest at which saturation is sure to be found."""
    return float(min(p, (_SURE if is_blend(fluid) else 0.999) * fluid_state(fluid).p_critical()))


def hottest(fluid: str) -> float:
    """The temperature at which the docs say that the fluid's range ends."""
    state = fluid_state(fluid)
    return float(min(state.Tmax(), 1.65 * state.T_critical()))


def vapour(fluid: str, p: float, T: float) -> Any:
    state = fluid_state(fluid)
    state.specify_phase(CP.iphase_gas)
    state.update(CP.PT_INPUTS, p, T)
    return state


def at_density(fluid: str, rho: float, s: float) -> Any:
    """The vapour that has this density and entropy."""
    state = fluid_state(fluid)
    state.specify_phase(CP.iphase_gas)

    def excess(T: float) -> float:
        state.update(CP.DmassT_INPUTS, rho, T)
        return float(state.smass() - s)

    excess(newton(excess, state.T(), tol=1e-6))
    return state


def vapour_temperature(fluid: str, p: float, of: Callable[[Any], float], value: float) -> float:
    """At which a property has this value, or the dew point if it is wet there."""
    p_dew = sure_pressure(fluid, p)  # beyond it the dew point is extrapolated, a little too high
    T_dew = saturated(fluid, 1, p=p_dew).T() * (p / p_dew) ** 0.2 + 0.01
    if of(vapour(fluid, p, T_dew)) >= value:
        return float(T_dew)
    return float(brentq(lambda T: of(vapour(fluid, p, T)) - value, T_dew, _HOTTEST))


def temperature(fluid: str, p: float, h: float) -> float:
    """CoolProp cannot flash a mixture from these, so a table serves. It is NaN where that ends."""
    if is_blend(fluid):
        try:
            return float(fluid_table(fluid).at(p).mixture(np.array([h]), 1).T[0])
        except ArithmeticError:
            return math.nan
    state = fluid_state(fluid)
    state.unspecify_phase()
    state.update(CP.HmassP_INPUTS, h, p)
    return float(state.T())
