"""A pure fluid's table around and above its critical pressure."""

from functools import cache

import CoolProp.CoolProp as CP
import numpy as np

from validation.resolved.fluid import COLUMNS, LIQUID, VAPOUR, Array, FluidTable, Isobars, Phase, Values, resampled

_ROW_SPACING = 0.004  # in the signed root of p / p_crit - 1, in which the dome's width is nearly straight
_LOWEST, _HIGHEST = -0.8, 1.2
_SAMPLES = 60
_GAP = 10.0  # J/kg between "liquid" and "vapour" above the critical pressure, so that a quality stays defined


class CriticalTable(FluidTable):
    """Above the critical pressure, its two phases meet at the critical enthalpy. It is straight between its isobars."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        rows = round((_HIGHEST - _LOWEST) / _ROW_SPACING)
        self._table, self._filled = np.zeros((rows, 2, len(Phase._fields), COLUMNS)), np.zeros(rows, dtype=bool)
        # Half a row off, since CoolProp has no phases at the critical pressure itself.
        roots = _LOWEST + (np.arange(rows) + 0.5) * _ROW_SPACING
        self._pressures = self.p_crit * (1 + roots * np.abs(roots))
        self._state.update(CP.DmassT_INPUTS, self._state.rhomass_critical(), self._state.T_critical())
        self._h_crit = self._state.hmass()

    def at(self, p: Values) -> Isobars:
        if not np.all((p > self._pressures[2]) & (p < self._pressures[-3])):
            raise ArithmeticError(f"Pressures from {np.min(p):.6g} to {np.max(p):.6g} Pa leave the {self.name} table")
        position = np.interp(p, self._pressures, np.arange(len(self._pressures)))
        row = np.floor(position).astype(int)
        for missing in range(row.min(), row.max() + 2):
            if not self._filled[missing]:
                self._fill(missing)
        s = position - row
        return Isobars(p, self._table, row - 1, np.array([0 * s, 1 - s, s, 0 * s]), least_scale=self._h_crit / 3)

    def _fill(self, row: int) -> None:
        state, p = self._state, self._pressures[row]
        for phase, T_end in zip((LIQUID, VAPOUR), (self._T_ends[0] + 10, self._T_ends[1]), strict=True):
            state.update(CP.PT_INPUTS, p, T_end)
            h_end = state.hmass()
            if p < self.p_crit:
                state.update(CP.PQ_INPUTS, p, phase)
                h_start = state.hmass()
            else:
                state.update(CP.HmassP_INPUTS, h_start := self._h_crit + (phase - 0.5) * _GAP, p)
            # At the critical point, CoolProp's flash misses the enthalpy by more than that gap.
            samples, shares = [[h_start, *self._read()[1:]]], np.linspace(0, 1, _SAMPLES) ** 1.5
            for share in shares[1:]:
                state.update(CP.HmassP_INPUTS, h_start + share * (h_end - h_start), p)
                samples.append(self._read())
            self._table[row, phase] = _with_peaks(shares, np.array(samples))
        self._filled[row] = True


@cache
def critical_table(name: str) -> CriticalTable:
    return CriticalTable(name)


def _with_peaks(shares: Array, samples: Array) -> Array:
    """The heat capacity and the conductivity have a peak there, on which a spline would ring."""
    columns = np.linspace(0, 1, COLUMNS)
    table = np.array([resampled(shares, values) for values in samples.T])
    for peaked in map(Phase._fields.index, ("cp", "k")):
        known = np.isfinite(samples[:, peaked])
        table[peaked] = 1 / np.interp(columns, shares[known], 1 / samples[known, peaked])
    return table
