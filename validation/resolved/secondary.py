"""A dense table of the secondary liquid against temperature."""

from functools import cache

import numpy as np
from CoolProp.CoolProp import PropsSI

from validation.resolved.fluid import Phase, Values

_PRESSURE = 5e5  # keeps water liquid over the whole table
_POINTS = 400


class SecondaryTable:
    """Water, or one of CoolProp's brines."""

    def __init__(self, name: str, concentration: float) -> None:
        if name == "Water":
            self.T_min, self.T_max = 273.16, 420.0
        else:
            name = f"INCOMP::{name}[{concentration}]"
            self.T_min, self.T_max = PropsSI("T_freeze", name) + 1e-6, PropsSI("Tmax", name) - 1e-6
        T = np.linspace(self.T_min, self.T_max, _POINTS)
        h, rho, cp, mu, k = np.transpose(PropsSI(["H", "D", "C", "V", "L"], "T", T, "P", _PRESSURE, name))
        self._table = np.array([h, T, 1 / rho, cp, mu, k])

    def at(self, T: Values) -> Phase:
        """Beyond the table, where only a solver's trials go, the properties are held and enthalpy runs on."""
        inside = np.clip(T, self.T_min, self.T_max)
        position = (inside - self.T_min) / (self.T_max - self.T_min) * (_POINTS - 1)
        column = np.minimum(position, _POINTS - 2).astype(int)
        near, far = self._table.take(column, axis=1), self._table.take(column + 1, axis=1)
        state = Phase(*(near + (position - column) * (far - near)))
        return state._replace(h=state.h + state.cp * (T - inside))


@cache
def secondary_table(name: str, concentration: float) -> SecondaryTable:
    return SecondaryTable(name, concentration)
