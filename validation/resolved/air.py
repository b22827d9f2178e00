"""Humid air across a fin-and-tube coil, followed through its depth in slices. Its properties are CoolProp's."""

from dataclasses import dataclass
from functools import cache
from math import pi, sqrt

import ht
import numpy as np
from CoolProp.CoolProp import HAPropsSI, PropsSI
from scipy.interpolate import CubicSpline

from validation.resolved.fluid import Array
from validation.resolved.plants import Plant

_SLICES = 12
_T_TRIPLE = 273.16


@cache
def _saturation(p: float) -> CubicSpline:
    """The logarithm of the vapour pressure of liquid water in air, continued below 0 degC, where CoolProp has ice."""
    T = np.linspace(_T_TRIPLE + 0.01, 345, 13)
    logs = np.log([HAPropsSI("P_w", "T", each, "P", p, "R", 1) for each in T])
    cold = np.linspace(220, 265, 6)
    return CubicSpline(np.r_[cold, T], np.r_[np.polyval(np.polyfit(1 / T[:5], logs[:5], 2), 1 / cold), logs])


def _humidity_ratio(vapour: Array, p: float) -> Array:
    return 0.621945 * vapour / (p - vapour)


@dataclass(frozen=True)
class Passed:
    """For each cell, as if the whole coil were like it."""

    heat: Array
    T_out: Array
    condensate: Array


@dataclass(frozen=True)
class Fins:
    area: float
    fin_area: float
    free_area: float

    @classmethod
    def of(cls, plant: Plant) -> "Fins":
        d, tubes, length = plant["d_outer"], plant["n_rows"] * plant["n_tubes"], plant["tube_length"]
        count, height = length / plant["fin_pitch"], plant["n_tubes"] * plant["tube_pitch"]
        fin_area = 2 * count * (height * plant["n_rows"] * plant["row_pitch"] - tubes * pi / 4 * d**2)
        bare = length - count * plant["fin_thickness"]
        gap = min(plant["tube_pitch"] - d, 2 * (np.hypot(plant["tube_pitch"] / 2, plant["row_pitch"]) - d))
        return cls(fin_area + tubes * pi * d * bare, fin_area, plant["n_tubes"] * gap * bare)

    def film(self, plant: Plant, w: float) -> tuple[float, float]:
        """Gray and Webb's alpha, and the surface's efficiency: exact for the circular fin of Schmidt's radius."""
        d, rows, across, along = plant["d_outer"], plant["n_rows"], plant["tube_pitch"], plant["row_pitch"]
        mu, k, cp = (HAPropsSI(name, "T", plant["T_secondary_in"], "P", plant["p_air"], "W", w) for name in "MKC")
        G, cp = plant["m_flow_secondary"] * (1 + w) / self.free_area, cp / (1 + w)
        Re, spacing = G * d / mu, plant["fin_pitch"] - plant["fin_thickness"]
        j = 0.14 * Re**-0.328 * (across / along) ** -0.502 * (spacing / d) ** 0.0312
        if rows < 4:
            j *= 0.991 * (2.24 * Re**-0.092 * (rows / 4) ** -0.031) ** (0.607 * (4 - rows))
        alpha = plant["alpha_secondary"] or plant["factor_secondary"] * j * G * cp * (mu * cp / k) ** (-2 / 3)
        d_fin = 1.27 * across * sqrt(np.hypot(across / 2, along) / across - 0.3)
        fin = ht.fin_efficiency_Kern_Kraus(d, d_fin, plant["fin_thickness"], plant["k_fin"], alpha)
        return alpha, 1 - self.fin_area / self.area * (1 - fin)

    def passed(self, plant: Plant, T_fluid: Array, inner: Array) -> Passed:
        """In steady state, over fluid at `T_fluid` behind the whole coil's inner conductance."""
        T_in, p, m_flow = plant["T_secondary_in"], plant["p_air"], plant["m_flow_secondary"]
        log_saturation = _saturation(p)
        w_in = float(_humidity_ratio(plant["humidity_in"] * np.exp(log_saturation(T_in)), p))
        (alpha, efficiency), cp = self.film(plant, w_in), HAPropsSI("C", "T", T_in, "P", p, "W", w_in)
        latent = PropsSI("H", "T", 278, "Q", 1, "Water") - PropsSI("H", "T", 278, "Q", 0, "Water")
        behind_surface = _SLICES * ((1 / efficiency - 1) / (alpha * self.area) + 1 / inner)
        approach = -np.expm1(-alpha * self.area / (_SLICES * m_flow * cp))

        T, w, heat = T_in + 0 * T_fluid, w_in + 0 * T_fluid, 0 * T_fluid
        for _ in range(_SLICES):
            share = behind_surface * m_flow * approach
            surface = (T_fluid + share * cp * T) / (1 + share * cp)
            for _ in range(3):
                saturated = _humidity_ratio(np.exp(log_saturation(np.minimum(surface, 345))), p)
                drying = np.maximum(w - saturated, 0)
                miss = surface - T_fluid - share * (cp * (T - surface) + latent * drying)
                slope = (drying > 0) * saturated * log_saturation(surface, 1)
                surface = surface - miss / (1 + share * (cp + latent * slope))
            heat += (surface - T_fluid) / behind_surface
            T, w = T - approach * (T - surface), w - approach * drying
        return Passed(heat, T, m_flow * (w_in - w))
