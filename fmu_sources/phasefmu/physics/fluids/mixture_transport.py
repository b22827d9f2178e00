"""A mixture's viscosity, conductivity and surface tension, from those of its components.

CoolProp's own are missing or far off. This is Teja and Rice's rule of corresponding states: each property, made
dimensionless with the critical point, is a mean by moles over the components in the same reduced state.
"""

import math
from functools import partial

import CoolProp.CoolProp as cp
import numpy as np

from .regression import Array
from .sampling import or_nan

_LEAST_STIFFNESS = 0.75
"""Of the mixture's. A softer component is nearer its critical point, where its conductivity has a peak of its own."""


class MixingRule:
    """Transport is reduced as the mixture's equation of state is, and surface tension by its true critical point."""

    def __init__(self, mixture: cp.AbstractState, T_critical: float, rho_critical: float) -> None:
        self._mixture, self._shares, self._T_critical = mixture, np.array(mixture.get_mole_fractions()), T_critical
        self._pure = [cp.AbstractState("HEOS", name) for name in mixture.fluid_names()]
        theirs = np.array([_scales(s.T_reducing(), s.rhomolar_reducing(), s.molar_mass()) for s in self._pure])
        own = _scales(mixture.T_reducing(), mixture.rhomolar_reducing(), mixture.molar_mass())
        own[2] = _scales(T_critical, rho_critical, mixture.molar_mass())[2]
        self._factors = own / theirs

    def transport(self) -> tuple[float, float]:
        """Viscosity and conductivity in the mixture's present state, each NaN where a component has none."""
        mixture, values = self._mixture, []
        for state in self._pure:
            state.specify_phase(cp.iphase_gas)  # a component may be just inside its own dome
            density, T = mixture.delta() * state.rhomolar_reducing(), state.T_reducing() / mixture.tau()
            state.update(cp.DmolarT_INPUTS, density, T)
            is_alike = _stiffness(state) > _LEAST_STIFFNESS * min(_stiffness(mixture), 1)
            values.append((or_nan(state.viscosity), or_nan(state.conductivity) if is_alike else math.nan))
        mu, k = np.multiply(values, self._factors[:, :2]).T
        return math.exp(self._shares @ np.log(mu)), float(self._shares @ k)

    def surface_tension(self, T: float) -> float:
        """NaN where a component has none."""

        def of(state: cp.AbstractState) -> float:
            state.unspecify_phase()
            state.update(cp.QT_INPUTS, 0, T / self._T_critical * state.T_critical())
            return float(state.surface_tension())

        values = [or_nan(partial(of, state)) for state in self._pure]
        return float(self._shares @ (values * self._factors[:, 2]))


def _stiffness(state: cp.AbstractState) -> float:
    """1 in an ideal gas, and 0 at the critical point."""
    return float(state.first_partial_deriv(cp.iP, cp.iDmolar, cp.iT) / (state.gas_constant() * state.T()))


def _scales(T: float, rho_molar: float, molar_mass: float) -> Array:
    """Of viscosity, conductivity and surface tension, but for constants."""
    return rho_molar ** (2 / 3) * np.array([math.sqrt(T * molar_mass), math.sqrt(T / molar_mass), T])
