"""Fits the coefficients of a working fluid to CoolProp."""

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from .regression import Array, minimax, powers, products, spread
from .sampling import Sampler, States
from .working import HIGH_EDGE, LAYOUT, SURFACE_TENSION_EXPONENT, pressure_terms

ISOBARS, POINTS_PER_ISOBAR = 36, 22
T_TOLERANCE, RHO_TOLERANCE, TRANSPORT_TOLERANCE, SOUND_TOLERANCE = 0.05, 5e-4, 0.01, 0.1
CP_TOLERANCE = 0.05
HIGH_END_WEIGHT = 0.5
BEND = 0.5


def fit_working_fluid(name: str) -> list[float]:
    return LAYOUT.pack(Fit(Sampler(name)).parts)


class Fit:
    """Each series is fitted on top of those before it, so that it makes up for their errors."""

    def __init__(self, source: Sampler) -> None:
        self.source = source
        limits = ("p_min", "p_max", "p_critical", "T_min", "T_max", "T_critical")
        self.parts: dict[str, ArrayLike] = {name: getattr(source, name) for name in limits}
        pressures = self._choose_pressures()
        self.bubble, self.dew = source.saturated(pressures, 0), source.saturated(pressures, 1)
        self._fit_saturation()
        self._fit_limits()
        self._fit_liquid()
        self._fit_vapour()

    def _choose_pressures(self) -> Array:
        """Scale u to the range, and put the isobars at Chebyshev points in it."""
        source = self.source
        fine = np.geomspace(source.p_min, HIGH_EDGE * source.p_max, 4000)
        low, high = self._terms(fine)
        raw = low - HIGH_END_WEIGHT * high
        scale = 2 / (raw[-1] - raw[0])
        self._u_factors = (-1 - scale * raw[0], scale, -scale * HIGH_END_WEIGHT)
        self.parts |= dict(zip(("u_offset", "u_low", "u_high"), self._u_factors, strict=True))
        return np.interp(2 * spread(ISOBARS) - 1, self._u(fine), fine)

    def _fit_saturation(self) -> None:
        bubble, dew, source = self.bubble, self.dew, self.source
        u, slack = self._u(bubble.p), self._slack(bubble.p)
        self._fit_curve("T_bubble", u, bubble.T, slack)
        self._fit_curve("glide", u, dew.T - bubble.T, slack)
        h_bubble = self._fit_curve("h_bubble", u, bubble.h, slack * _enthalpy_tolerance(bubble))
        self._fit_curve("latent_heat", u, dew.h - h_bubble, slack * _enthalpy_tolerance(dew))
        self._fit_curve("pv_dew", u, dew.p / dew.rho, slack * dew.p / dew.rho)
        self._fit_curve("log_p_bubble", source.T_critical / bubble.T - 1, np.log(bubble.p / source.p_critical), 1)
        factor = source.surface_tension(bubble.p) / (1 - bubble.T / source.T_critical) ** SURFACE_TENSION_EXPONENT
        if np.isfinite(factor).mean() < 0.5:
            factor = np.full_like(u, _estimated_surface_tension_factor(source))
        self._fit_curve("surface_tension", u, factor, factor * slack)

    def _fit_limits(self) -> None:
        """The limits lie just outside the temperature range, so that all of it is valid."""
        r = self.bubble.p / self.source.p_critical
        for name, saturated, T, quality in (
            ("h_min", self.bubble, self.source.T_min - 0.2, 0),
            ("h_max", self.dew, self.source.T_max + 0.2, 1),
        ):
            h, outward = self.source.enthalpy_at(saturated, T, quality), 2 * quality - 1
            shortfall = outward * (h - self._fit_curve(name, r, h, 1))
            np.asarray(self.parts[name])[0] += outward * shortfall.max()
        self.h_min, self.h_max = self._curve("h_min", r), self._curve("h_max", r)

    def _fit_liquid(self) -> None:
        bubble = self.bubble
        h_low, h_high = self.h_min.min(), self._curve("h_bubble", np.array(1.001))
        middle, half_span = (h_high + h_low) / 2, (h_high - h_low) / 2
        self.parts |= {"h_middle": middle, "h_half_span": half_span}
        self.liquid = states = self.source.along_isobars(
            bubble, bubble.h[:, None] + np.outer(self.h_min - bubble.h, spread(POINTS_PER_ISOBAR))
        )
        u, r, slack = self._u(states.p), states.p / self.source.p_critical, self._slack(states.p)
        z, z_bubble = (states.h - middle) / half_span, (self._curve("h_bubble", u) - middle) / half_span
        Z, R = powers(z, 16), powers(r, 8)

        shape = LAYOUT.surfaces["liquid_T"]
        rise = products((Z - powers(z_bubble, 16))[:, 1:], R, shape)
        slope = products(_slopes(Z)[:, 1:], R, shape) / half_span
        self.parts["liquid_T"] = minimax(
            (rise, states.T - self._curve("T_bubble", u), T_TOLERANCE * slack),
            (slope, 1 / states.cp, CP_TOLERANCE * slack / states.cp),
        )

        shape = LAYOUT.surfaces["liquid_rho"]
        along_isentrope = products(Z, _slopes(R), shape) / self.source.p_critical
        along_isentrope += products(_slopes(Z), R, shape) / (half_span * states.rho[:, None])
        self.parts["liquid_rho"] = minimax(
            (products(Z, R, shape), states.rho, RHO_TOLERANCE * slack * states.rho),
            (along_isentrope, states.sound_speed**-2, 2 * SOUND_TOLERANCE * slack * states.sound_speed**-2),
        )

        self.parts["has_transport"] = self.has_transport = all(
            np.isfinite(values).mean() > 0.5 for values in (states.mu, states.k, self.dew.mu, self.dew.k)
        )
        for name, values, stand_in in (("liquid_log_mu", states.mu, 2e-4), ("liquid_log_k", states.k, 0.1)):
            target = np.log(values if self.has_transport else stand_in)
            self.parts[name] = minimax((products(Z, R, LAYOUT.surfaces[name]), target, slack))

    def _fit_vapour(self) -> None:
        dew = self.dew
        widest = (self.h_max - dew.h).max()
        bend = BEND * widest
        z_max = widest / (widest + bend)
        self.parts |= {"h_bend": bend, "z_max": z_max}
        nodes = z_max * spread(POINTS_PER_ISOBAR)
        self.vapour = states = self.source.along_isobars(dew, dew.h[:, None] + bend * nodes / (1 - nodes))
        u = self._u(states.p)
        # Every isobar is fitted as far as the longest goes, but only loosely past its own limit.
        slack = self._slack(states.p) * np.where(states.T > self.source.T_max + 15, 5, 1)
        s = states.h - self._curve("h_bubble", u) - self._curve("latent_heat", u)
        z = s / (s + bend)
        Z, U = powers(z, 16), powers(u, 16)
        departure, slope = s[:, None] * Z, Z + (z * (1 - z))[:, None] * _slopes(Z)

        shape = LAYOUT.surfaces["vapour_T"]
        superheat = states.T - self._curve("T_bubble", u) - self._curve("glide", u)
        self.parts["vapour_T"] = minimax(
            (products(departure, U, shape), superheat, T_TOLERANCE * slack),
            (products(slope, U, shape), 1 / states.cp, CP_TOLERANCE * slack / states.cp),
        )

        shape = LAYOUT.surfaces["vapour_pv"]
        pv, pv_slope = states.p / states.rho, -states.p * states.drho_dh / states.rho**2
        self.parts["vapour_pv"] = minimax(
            (products(departure, U, shape), pv - self._curve("pv_dew", u), RHO_TOLERANCE * slack * pv),
            (products(slope, U, shape), pv_slope, CP_TOLERANCE * slack * pv_slope),
        )

        for name, values, stand_in in (("vapour_mu", states.mu, 1e-5), ("vapour_k", states.k, 0.02)):
            target = values if self.has_transport else stand_in
            self.parts[name] = minimax((products(Z, U, LAYOUT.surfaces[name]), target, slack * target))

    def _fit_curve(self, name: str, x: Array, values: Array, tolerance: ArrayLike) -> Array:
        self.parts[name] = minimax((powers(x, LAYOUT.curves[name]), values, tolerance))
        return self._curve(name, x)

    def _curve(self, name: str, x: Array) -> Array:
        return np.asarray(polyval(x, np.asarray(self.parts[name], dtype=float)))

    def _terms(self, p: Array) -> list[Array]:
        return [np.ravel(np.array(term)) for term in pressure_terms(p / self.source.p_critical)]

    def _u(self, p: Array) -> Array:
        (offset, low_factor, high_factor), (low, high) = self._u_factors, self._terms(p)
        return np.asarray(offset + low_factor * low + high_factor * high)

    def _slack(self, p: Array) -> Array:
        """The tolerances widen above 0.9 of the critical pressure."""
        return np.interp(p / self.source.p_critical, [0.91, 0.955], [1, 4])


def _slopes(columns: Array) -> Array:
    """The derivatives of the columns 1, x, x^2, ..."""
    return np.roll(columns, 1, axis=1) * np.arange(columns.shape[1])


def _enthalpy_tolerance(states: States) -> Array:
    """The error in enthalpy that uses up the tolerance of temperature or of density."""
    return np.minimum(T_TOLERANCE * states.cp, RHO_TOLERANCE * states.rho / np.abs(states.drho_dh))


def _estimated_surface_tension_factor(source: Sampler) -> float:
    """Pitzer's corresponding-states estimate, for a fluid that has no surface tension in CoolProp."""
    w = np.nan_to_num(source.acentric_factor)
    shape = (1.86 + 1.18 * w) / 19.05 * ((3.75 + 0.91 * w) / (0.291 - 0.08 * w)) ** (2 / 3)
    return float(1e-3 * (source.p_critical / 1e5) ** (2 / 3) * source.T_critical ** (1 / 3) * shape)
