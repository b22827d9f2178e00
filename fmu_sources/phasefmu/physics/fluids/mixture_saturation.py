"""A mixture's bubble or dew line, followed from a low pressure to the critical point.

CoolProp's own search fails at scattered pressures, above all high ones. Here each point starts from its neighbours.
"""

import math
from collections.abc import Callable

import CoolProp.CoolProp as cp
import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import root

from .regression import Array

_FIRST_PRESSURE, _LOWEST_PRESSURE = 1e5, 30.0
_COLDEST = 0.4
"""Of the critical temperature: below the range of any fit."""
_LONGEST_STEP, _SHORTEST_STEP = 0.15, 2e-4
"""In the logarithm of the pressure."""
_ALIKE = 0.04
"""The logarithm of the ratio of the densities, at which the line is taken to have ended."""


class SaturationLine:
    """A point is the logarithms of T, the molar densities of the mixture and the new phase, and that one's shares."""

    def __init__(self, components: list[str], shares: list[float], quality: int) -> None:
        self._bulk, self._new = (cp.AbstractState("HEOS", "&".join(components)) for _ in range(2))
        self._bulk.set_mole_fractions(shares)
        first = self._first_point(quality)
        for state in (self._bulk, self._new):
            state.specify_phase(cp.iphase_gas)  # any single phase turns off the search for the dome
        rising = self._follow(first, 1, lambda _, point: abs(point[1] - point[2]) < _ALIKE)
        log_p, top = max(rising.items())
        if abs(top[1] - top[2]) > 0.7:
            raise ValueError(f"CoolProp's two phases cannot be followed above {math.exp(log_p):.4g} Pa")
        self.p_top, self.T_top, self.rho_top = np.exp([log_p, top[0], top[1:3].mean()]).tolist()
        coldest, lowest = math.log(_COLDEST * self.T_top), math.log(_LOWEST_PRESSURE)
        points = dict(sorted((rising | self._follow(first, -1, lambda at, p: at < lowest or p[0] < coldest)).items()))
        self._log_p, self._points = np.array(list(points)), np.array(list(points.values()))
        self._guess = CubicSpline(self._log_p, self._points)

    def at(self, p: float) -> tuple[float, float]:
        """The temperature, and the mixture's molar density."""
        point = self._solve(math.log(p), self._guess(math.log(p)))
        if point is None:
            raise ValueError(f"CoolProp has no two phases at {p:.6g} Pa")
        return math.exp(point[0]), math.exp(point[1])

    def pressure(self, T: float) -> float:
        """Roughly; and below the line's end, the lowest that it has."""
        return math.exp(np.interp(-1 / T, -np.exp(-self._points[:, 0]), self._log_p))

    def _first_point(self, quality: int) -> Array:
        state = self._bulk
        state.update(cp.PQ_INPUTS, _FIRST_PRESSURE, quality)
        densities = state.saturated_liquid_keyed_output(cp.iDmolar), state.saturated_vapor_keyed_output(cp.iDmolar)
        new_shares = state.mole_fractions_liquid() if quality else state.mole_fractions_vapor()
        return np.log([state.T(), densities[quality], densities[1 - quality], *new_shares])

    def _follow(self, first: Array, direction: int, has_ended: Callable[[float, Array], bool]) -> dict[float, Array]:
        log_p, point, slope, step = math.log(_FIRST_PRESSURE), first, np.zeros(len(first)), _LONGEST_STEP / 8
        points = {log_p: point}
        while step > _SHORTEST_STEP and not has_ended(log_p, point):
            change = direction * step
            found = self._solve(log_p + change, point + change * slope)
            # Two equal phases solve the equations too, and past the critical point the two change places.
            if found is None or not 0.7 < (found[1] - found[2]) / (point[1] - point[2]) < 1.4:
                step /= 2
                continue
            log_p, point, slope = log_p + change, found, (found - point) / change
            points[log_p], step = point, min(1.5 * step, _LONGEST_STEP)
        return points

    def _solve(self, log_p: float, guess: Array) -> Array | None:
        try:
            with np.errstate(all="raise"):
                found = root(self._imbalance, guess, args=(math.exp(log_p),), tol=1e-11, options={"factor": 0.01})
        except (ValueError, FloatingPointError):
            return None
        return found.x if np.abs(found.fun).max() < 1e-8 else None

    def _imbalance(self, point: Array, p: float) -> list[float]:
        """Equal pressures and fugacities."""
        T, *densities = np.exp(point[:3])
        shares, errors = np.exp(point[3:]), []
        self._new.set_mole_fractions((shares / shares.sum()).tolist())
        for state, density in zip((self._bulk, self._new), densities, strict=True):
            state.update(cp.DmolarT_INPUTS, density, T)
            errors.append((state.p() - p) / (density * state.gas_constant() * T))
        errors += [math.log(self._new.fugacity(i) / self._bulk.fugacity(i)) for i in range(len(shares))]
        return [*errors, shares.sum() - 1]
