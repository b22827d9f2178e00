"""Fits the coefficients of a secondary fluid to CoolProp."""

import CoolProp.CoolProp as cp
import numpy as np
from numpy.typing import ArrayLike

from .regression import Demand, minimax, powers, spread, tensor, worst_error
from .secondary import LAYOUT, scaled

WATER_RANGE, WATER_PRESSURE = (273.15, 420.0), 5e5
LIQUID_PRESSURE, DATA_PRESSURE = 1e8, 101325.0
"""The first is above any vapour pressure. CoolProp's data on incompressible fluids hold at the second."""
WORST_ERROR = {"cp": 0.01, "rho": 0.01, "log_mu": 0.05, "k": 0.02}
_PROPERTIES = ("heat capacity", "density", "viscosity", "conductivity")
_MISTAKEN = {"HFE": "CoolProp's conductivity of it is over ten times that of HFE2, the same liquid: take HFE2"}


def list_spellings() -> list[list[str]]:
    """Water is the reference equation of state, not the incompressible fit to it. The examples are made up."""
    others = sorted(
        name for name in {*_names("solution"), *_names("pure")} - {"Water"} if not name.startswith("Example")
    )
    return [["Water", *cp.get_aliases("Water")], *([name] for name in others)]


def fit_secondary_fluid(name: str) -> list[float]:
    if name in _MISTAKEN:
        raise ValueError(_MISTAKEN[name])
    liquid = _Liquid(name)
    strengths = 2 * spread(24) - 1 if liquid.is_solution else np.zeros(1)
    concentrations = np.interp(strengths, (-1, 1), liquid.concentrations)
    T_freeze = np.array([liquid.freezing_point(concentration) for concentration in concentrations])
    T_min, T_max = max(liquid.T_min, T_freeze.min()), liquid.T_max
    strength, T, *properties = np.transpose(
        [
            (strength, T, *liquid.properties(concentration, T))
            for strength, concentration, coldest in zip(strengths, concentrations, T_freeze, strict=True)
            for T in np.interp(spread(24), (0, 1), (max(coldest, T_min) + 1e-6, T_max))
        ]
    )
    for quantity, values in zip(_PROPERTIES, properties, strict=True):
        if (unsound := ~(np.isfinite(values) & (values > 0))).all():
            raise ValueError(f"CoolProp lacks its {quantity}")
        if unsound.any():
            i = unsound.argmax()
            concentration = np.interp(strength[i], (-1, 1), liquid.concentrations)
            share = f" and the concentration {concentration:.2g}" * liquid.is_solution
            other = f"; {name}2 has other data for it" * (f"{name}2" in _names("solution") + _names("pure"))
            raise ValueError(f"CoolProp gives it a {quantity} of {values[i]:.3g} at {T[i]:.0f} K{share}{other}")

    parts: dict[str, ArrayLike] = dict(zip(LAYOUT.numbers, (*liquid.concentrations, T_min, T_max), strict=True))
    length = LAYOUT.curves["T_freeze"]
    parts["T_freeze"] = minimax([Demand(powers(strengths, length)[:, None], T_freeze, 1)], (length,))
    for (quantity, shape), values in zip(LAYOUT.surfaces.items(), properties, strict=True):
        terms = tensor(powers(scaled(T, T_min, T_max), len(shape)), powers(strength, max(shape)))
        demands = [Demand(terms, np.log(values), 1) if quantity == "log_mu" else Demand(terms, values, values)]
        parts[quantity] = coefficients = minimax(demands, shape)
        if (error := worst_error(demands, shape, coefficients)) > WORST_ERROR[quantity]:
            raise ValueError(f"its {quantity} is off by {error:.1%}, and {WORST_ERROR[quantity]:.0%} is allowed")
    return LAYOUT.pack(parts)


class _Liquid:
    def __init__(self, name: str) -> None:
        self.is_solution = name in _names("solution")
        self._state = state = cp.AbstractState("HEOS" if name == "Water" else "INCOMP", name)
        self.T_min, self.T_max, self._p = state.Tmin(), state.Tmax(), LIQUID_PRESSURE
        self.concentrations = (0.0, 1.0)
        if self.is_solution:
            self.concentrations = (state.keyed_output(cp.ifraction_min), state.keyed_output(cp.ifraction_max))
        elif name == "Water":
            (self.T_min, self.T_max), self._p = WATER_RANGE, WATER_PRESSURE
            state.specify_phase(cp.iphase_liquid)

    def freezing_point(self, concentration: float) -> float:
        """The end of the data stands in for a freezing point that CoolProp lacks."""
        self._mix(concentration)
        try:
            T_freeze = self._state.keyed_output(cp.iT_freeze)
        except ValueError:
            return float(self.T_min)
        return float(T_freeze if 1 < T_freeze < self.T_max else self.T_min)

    def properties(self, concentration: float, T: float) -> tuple[float, ...]:
        self._mix(concentration)
        state = self._state
        state.update(cp.PT_INPUTS, self._p, T)
        heat_capacity, others = state.cpmass(), (state.rhomass(), state.viscosity(), state.conductivity())
        if self._p == LIQUID_PRESSURE:
            # From CoolProp 8.2 on, it is straight in the pressure. At the data's own, a hot liquid would boil.
            state.update(cp.PT_INPUTS, 2 * LIQUID_PRESSURE - DATA_PRESSURE, T)
            heat_capacity += heat_capacity - state.cpmass()
        return heat_capacity, *others

    def _mix(self, concentration: float) -> None:
        if self.is_solution:
            by_volume = self._state.using_volu_fractions()
            (self._state.set_volu_fractions if by_volume else self._state.set_mass_fractions)([concentration])


def _names(kind: str) -> list[str]:
    return str(cp.get_global_param_string(f"incompressible_list_{kind}")).split(",")
