"""CoolProp's states, for its mixtures too. For those it lacks a critical point, transport and a flash that is sure."""

import math
from functools import cache
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np
from scipy.optimize import newton

_T_MIN, _P_MIN = 180.0, 3e3
_SURE_FLASH, _FLASH_STEP = 0.3, 0.01
"""Of the critical pressure. Above the first, saturation is followed upwards in steps of the second."""
_LONGEST_STRIDE = 3.0
"""In K, for one such step."""


def state_of(fluid: str) -> Any:
    return Blend(fluid) if is_blend(fluid) else CP.AbstractState("HEOS", fluid)


@cache
def is_blend(fluid: str) -> bool:
    """Not one of those, such as R410A, for which CoolProp has an equation of their own."""
    mixtures = CP.get_global_param_string("predefined_mixtures").split(",")
    return f"{fluid}.mix" in mixtures and fluid not in CP.FluidsList()


class Blend:
    """Stands in for an AbstractState. What CoolProp lacks is a mean over the components, and so is only rough."""

    def __init__(self, name: str) -> None:
        self._state = CP.AbstractState("HEOS", f"{name}.mix")
        self._shares = np.array(self._state.get_mole_fractions())
        self._components = [CP.AbstractState("HEOS", component) for component in self._state.fluid_names()]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._state, name)

    def p_critical(self) -> float:
        return float(self._shares @ [component.p_critical() for component in self._components])

    def T_critical(self) -> float:
        return float(self._shares @ [component.T_critical() for component in self._components])

    def Tmin(self) -> float:
        return _T_MIN

    def trivial_keyed_output(self, key: int) -> float:
        return _P_MIN if key == CP.iP_triple else float(self._state.trivial_keyed_output(key))

    def update(self, inputs: int, first: float, second: float) -> None:
        if inputs == CP.PQ_INPUTS:
            self._saturate(first, second)
        elif inputs == CP.QT_INPUTS:
            # The logarithm of the pressure is nearly straight in 1 / T.
            start = math.log(_SURE_FLASH * self.p_critical())
            log_p = newton(lambda log: second / self._saturate(math.exp(log), first) - 1, start, x1=start - 0.1)
            self._saturate(math.exp(log_p), first)
        elif inputs == CP.PT_INPUTS:
            self._heat(first, second)
        else:
            self._state.update(inputs, first, second)

    def viscosity(self) -> float:
        return self._mean("viscosity")

    def conductivity(self) -> float:
        return self._mean("conductivity")

    def surface_tension(self) -> float:
        return self._mean("surface_tension")

    def _heat(self, p: float, T: float) -> None:
        """Near the critical point CoolProp's guess of the density fails, and that of the last state serves."""
        guess = CP.PyGuessesStructure()
        guess.rhomolar = self._state.rhomolar()
        try:
            self._state.update(CP.PT_INPUTS, p, T)
        except ValueError:
            self._state.update_with_guesses(CP.PT_INPUTS, p, T, guess)

    def _saturate(self, p: float, quality: float) -> float:
        state, p_critical = self._state, self.p_critical()
        state.update(CP.PQ_INPUTS, reached := min(p, _SURE_FLASH * p_critical), quality)
        while reached < p:
            guess = CP.PyGuessesStructure()
            guess.T, guess.x, guess.y = state.T(), state.mole_fractions_liquid(), state.mole_fractions_vapor()
            guess.rhomolar_liq = state.saturated_liquid_keyed_output(CP.iDmolar)
            guess.rhomolar_vap = state.saturated_vapor_keyed_output(CP.iDmolar)
            guess.p = reached = min(p, reached + _FLASH_STEP * p_critical)
            state.update_with_guesses(CP.PQ_INPUTS, reached, quality, guess)
            if abs(state.T() - guess.T) > _LONGEST_STRIDE:
                raise ValueError(f"the flash has left the saturation line at {reached} Pa")
        return float(state.T())

    def _mean(self, output: str) -> float:
        """The geometric one, over the components saturated in this phase at the same reduced temperature."""
        is_vapour = self._state.rhomolar() < self._state.rhomolar_reducing()
        reduced, logs = min(self._state.T() / self.T_critical(), 0.95), []
        for component in self._components:
            component.update(CP.QT_INPUTS, is_vapour, max(reduced * component.T_critical(), component.Tmin() + 1))
            logs.append(math.log(getattr(component, output)()))
        return math.exp(self._shares @ logs)
