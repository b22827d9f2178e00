"""Dense tables of a working fluid, filled from CoolProp one isobar at a time as pressures are visited."""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import CoolProp.CoolProp as CP
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from validation.resolved.blends import state_of

Array = NDArray[np.float64]
Values = Any  # a float, or an array with one value for each cell

LIQUID, VAPOUR = 0, 1
_ROW_SPACING = 0.05  # in log(p / (p_crit - p)), which crowds the isobars towards the critical point
_ROWS = 400
_FIRST_ROW = -16.0
COLUMNS = 600  # even in enthalpy, from saturation to the far end of the phase
_SAMPLES = 48  # CoolProp calls for each phase of an isobar


class Phase(NamedTuple):
    """A single-phase state."""

    h: Values
    T: Values
    v: Values
    cp: Values
    mu: Values
    k: Values

    @property
    def Pr(self) -> Values:
        return self.cp * self.mu / self.k


class FluidTable:
    """Each phase against pressure and the distance from saturation, so that no interpolation crosses the dome."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._state = state_of(name)
        self.p_crit: float = self._state.p_critical()
        self.p_triple: float = self._state.trivial_keyed_output(CP.iP_triple)
        self._T_ends = self._state.Tmin(), min(self._state.Tmax(), 1.8 * self._state.T_critical())
        self._table = np.zeros((_ROWS, 2, len(Phase._fields), COLUMNS))
        self._filled = np.zeros(_ROWS, dtype=bool)

    def at(self, p: Values) -> "Isobars":
        """The fluid at one pressure, or at one for each cell. Cubic in pressure, to keep liquid compressible."""
        if not np.all((p > 1e-6 * self.p_crit) & (p < 0.97 * self.p_crit)):
            raise ArithmeticError(f"Pressures from {np.min(p):.6g} to {np.max(p):.6g} Pa leave the {self.name} table")
        position = (np.log(p / (self.p_crit - p)) - _FIRST_ROW) / _ROW_SPACING
        row = np.floor(position).astype(int)
        for missing in range(row.min() - 1, row.max() + 3):
            if not self._filled[missing]:
                try:
                    self._fill(missing)
                except ValueError as error:
                    raise ArithmeticError(f"CoolProp has no {self.name} near {np.min(p):.6g} Pa") from error
        s = position - row
        weights = np.array([-s * (s - 1) * (s - 2), 3 * (s * s - 1) * (s - 2), -3 * s * (s + 1) * (s - 2), s**3 - s])
        return Isobars(p, self._table, row - 1, weights / 6)

    def surface_tension(self, p: float) -> float:
        self._state.unspecify_phase()
        self._state.update(CP.PQ_INPUTS, p, LIQUID)
        try:
            return float(self._state.surface_tension())
        except ValueError:  # CoolProp has none for R1233zd(E)
            return _brock_and_bird(self._state)

    def _fill(self, row: int) -> None:
        p = self.p_crit / (1 + np.exp(-_FIRST_ROW - row * _ROW_SPACING))
        for phase, imposed in ((LIQUID, CP.iphase_liquid), (VAPOUR, CP.iphase_gas)):
            self._state.unspecify_phase()
            self._state.update(CP.PQ_INPUTS, p, phase)
            T_sat = self._state.T()
            samples = [self._read()]
            self._state.specify_phase(imposed)
            for share in np.linspace(0, 1, _SAMPLES)[1:] ** 2:
                self._state.update(CP.PT_INPUTS, p, T_sat + share * (self._T_ends[phase] - T_sat))
                samples.append(self._read())
            columns = np.array(samples).T
            distance = (columns[0] - columns[0, 0]) / (columns[0, -1] - columns[0, 0])
            self._table[row, phase] = [resampled(distance, column) for column in columns]
        self._filled[row] = True

    def _read(self) -> list[float]:
        state = self._state
        values = [state.hmass(), state.T(), 1 / state.rhomass(), state.cpmass()]
        for transport in (state.viscosity, state.conductivity):
            try:
                values.append(transport())
            except ValueError:  # CoolProp has gaps here, as in the vapour of R22
                values.append(np.nan)
        return values


def _brock_and_bird(state: Any) -> float:
    """The surface tension by corresponding states, in N/m."""
    T, T_crit, bar = state.T(), state.T_critical(), state.p_critical() / 1e5
    state.update(CP.PQ_INPUTS, 101325, LIQUID)
    boiling = state.T() / T_crit
    shape = 0.1196 * (1 + boiling * np.log(bar / 1.01325) / (1 - boiling)) - 0.279
    return float(1e-3 * shape * bar ** (2 / 3) * T_crit ** (1 / 3) * (1 - T / T_crit) ** (11 / 9))


def resampled(distance: Array, values: Array) -> Array:
    columns, known = np.linspace(0, 1, COLUMNS), np.isfinite(values)
    if known.all():
        return np.asarray(CubicSpline(distance, values)(columns))
    return np.interp(columns, distance[known], values[known]) if known.any() else np.full(COLUMNS, np.nan)


@cache
def fluid_table(name: str) -> FluidTable:
    return FluidTable(name)


@dataclass
class Mixture:
    """Fluid of flowing enthalpy h in any phase. The slopes are with respect to h."""

    x: Array  # flowing quality; below 0 in liquid and above 1 in vapour
    T: Array
    v: Array  # homogeneous
    rho: Array  # of what a cell holds, which slip makes denser than what flows
    rho_u: Array
    T_slope: Array
    v_slope: Array
    rho_slope: Array
    rho_u_slope: Array


class Isobars:
    """Look-ups at given pressures."""

    def __init__(self, p: Values, table: Array, first_row: Values, weights: Array, least_scale: float = 0) -> None:
        self.p, self._table, self._first_row, self._weights = p, table, first_row, weights
        self._uniform = np.ndim(p) == 0
        if self._uniform:
            rows = table[first_row : first_row + 4]
            self._isobar = (weights @ rows.reshape(4, -1)).reshape(rows.shape[1:])
        self.liquid, self.vapour = (Phase(*self._column(phase, 0)) for phase in (LIQUID, VAPOUR))
        self.h_ends = [self._column(phase, COLUMNS - 1, 1)[0] for phase in (LIQUID, VAPOUR)]
        self.h_fg = self.vapour.h - self.liquid.h
        self.h_scale = np.maximum(self.h_fg, least_scale)

    def quality(self, h: Values) -> Values:
        return (h - self.liquid.h) / self.h_fg

    def phase(self, phase: int, h: Array) -> Phase:
        """Liquid or vapour at enthalpy h, held at the ends of that phase's range."""
        near, far, share, _ = self._bracket(phase, h, len(Phase._fields))
        return Phase(*(near + np.minimum(share, 1) * (far - near)))

    def mixture(self, h: Array, c: Values) -> Mixture:
        """The state at enthalpy h, with the void fraction x / (x + c (1 - x))."""
        liquid, vapour, x = self.liquid, self.vapour, self.quality(h)
        boiled = np.clip(x, 0, 1)
        glide, expansion = vapour.T - liquid.T, vapour.v - liquid.v
        T_v = np.array([liquid.T + boiled * glide, liquid.v + boiled * expansion])
        slopes = np.empty_like(T_v)
        slopes[0], slopes[1] = glide / self.h_fg, expansion / self.h_fg
        for phase, inside in ((LIQUID, x < 0), (VAPOUR, x > 1)):
            if inside.any():
                near, far, share, width = self._bracket(phase, h, 3)
                rise = far[1:] - near[1:]
                np.copyto(T_v, near[1:] + share * rise, where=inside)
                np.copyto(slopes, rise / width, where=inside)
        (T, v), (T_slope, v_slope) = T_v, slopes

        wet, spread = boiled == x, boiled + c * (1 - boiled)
        void, void_slope = boiled / spread, c / (spread * spread * self.h_fg)
        rho_gap, rho_h_gap = 1 / vapour.v - 1 / liquid.v, vapour.h / vapour.v - liquid.h / liquid.v
        rho = np.where(wet, 1 / liquid.v + void * rho_gap, 1 / v)
        rho_slope = np.where(wet, void_slope * rho_gap, -v_slope * rho * rho)
        rho_u = np.where(wet, liquid.h / liquid.v + void * rho_h_gap, rho * h) - self.p
        rho_u_slope = np.where(wet, void_slope * rho_h_gap, rho + h * rho_slope)
        return Mixture(x, T, v, rho, rho_u, T_slope, v_slope, rho_slope, rho_u_slope)

    def enthalpy(self, T: float) -> float:
        """At one pressure only. Inside a blend's glide, the temperature fixes the quality."""
        h, temperatures = self._whole_isobar[:2]
        if not temperatures[0] <= T <= temperatures[-1]:
            raise ValueError(f"{T} K is outside the table, {temperatures[0]:.2f} to {temperatures[-1]:.2f} K")
        return float(np.interp(T, temperatures, h))

    def at_temperature(self, T: Array) -> Phase:
        """At one pressure only, which must be above the critical one."""
        return Phase(*(np.interp(T, self._whole_isobar[1], column) for column in self._whole_isobar))

    @property
    def _whole_isobar(self) -> Array:
        return np.hstack([self._isobar[LIQUID, :, ::-1], self._isobar[VAPOUR]])

    def _bracket(self, phase: int, h: Array, count: int) -> tuple[Array, Array, Array, Values]:
        """The first `count` properties in the columns around h, the share between them, and their enthalpy gap."""
        h_sat = (self.liquid, self.vapour)[phase].h
        width = (self.h_ends[phase] - h_sat) / (COLUMNS - 1)
        position = np.maximum((h - h_sat) / width, 0)
        column = np.minimum(position, COLUMNS - 2).astype(int)
        return self._column(phase, column, count), self._column(phase, column + 1, count), position - column, width

    def _column(self, phase: int, column: Values, count: int | None = None) -> Array:
        if self._uniform:
            return np.asarray(self._isobar[phase, :count].take(column, axis=1))
        rows = self._first_row + np.arange(4)[:, None]
        return np.asarray(np.einsum("rc,rcp->pc", self._weights, self._table[rows, phase, :count, column]))
