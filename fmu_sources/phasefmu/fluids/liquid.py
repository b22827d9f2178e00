"""Liquid, as series in scaled enthalpy z and reduced pressure r.

A liquid hardly feels pressure, so few powers of r do. The series know nothing of the bubble line and run on into the
dome. That keeps the compressibility right there, which an extension from the bubble line would swamp.
"""

from collections.abc import Mapping
from functools import cached_property

import casadi as ca

from ..smoothing import Expr, clip
from .phase import COLDEST, REACH, Phase
from .series import collapse, confine, horner, horner_with_slope, positive_part

NEWTON_STEPS = 3


class LiquidBranch:
    """The liquid part of an isobar."""

    def __init__(self, fit: Mapping[str, Expr], r: Expr, T_bubble: Expr, h_bubble: Expr, compression: Expr) -> None:
        self.fit, self.r, self.T_bubble, self.compression = fit, r, T_bubble, compression
        self.saturated = SaturatedLiquid(self, h_bubble)
        self._curves: dict[str, list[Expr]] = {}

    def curve(self, name: str) -> list[Expr]:
        if name not in self._curves:
            self._curves[name] = collapse(self.fit[name], self.r)
        return self._curves[name]

    def temperature(self, z: Expr) -> tuple[Expr, Expr]:
        """T and dT/dz, between z = -1 and the bubble line."""
        rise, slope = self._rise(z)
        return self.T_bubble + (rise - self._rise_to_bubble), slope

    def enthalpy(self, T: Expr) -> Expr:
        z_bubble, T_bubble = self.saturated.z, self.T_bubble
        slope_bubble, (T_cold, slope_cold) = self.temperature(z_bubble)[1], self.temperature(-1)
        T = ca.fmax(T, COLDEST)
        inside = clip(T, T_cold, T_bubble)
        # The guess is the hyperbola through both ends that has the right slope at saturation.
        share = (T_bubble - inside) / (T_bubble - T_cold)
        flatness = ca.sqrt(slope_bubble * (z_bubble + 1) / (T_bubble - T_cold))
        z = z_bubble - (z_bubble + 1) * share / (flatness + (1 - flatness) * share)
        for _ in range(NEWTON_STEPS):
            reached, slope = self.temperature(z)
            z = z + (inside - reached) / slope
        above = positive_part(T - inside)
        beyond = above / slope_bubble + (T - inside - above) * T_cold / (T * slope_cold)
        return self.saturated.h + (z - z_bubble + beyond) * self.fit["h_half_span"]

    def _rise(self, z: Expr) -> tuple[Expr, Expr]:
        return horner_with_slope([0, *self.curve("liquid_T")], z)

    @cached_property
    def _rise_to_bubble(self) -> Expr:
        return self._rise(self.saturated.z)[0]


class LiquidPhase(Phase):
    def __init__(self, branch: LiquidBranch, h: Expr) -> None:
        self._branch, self.h = branch, h

    @cached_property
    def z(self) -> Expr:
        fit = self._branch.fit
        return (self.h - fit["h_middle"]) * (1 / fit["h_half_span"])

    @cached_property
    def T(self) -> Expr:
        T, slope, excess, damping = self._tangent
        return (T + slope * positive_part(excess)) / damping

    @cached_property
    def cp(self) -> Expr:
        _, slope, _, damping = self._tangent
        return self._branch.fit["h_half_span"] * damping * damping / slope

    @cached_property
    def rho(self) -> Expr:
        return horner(self._branch.curve("liquid_rho"), self._z_series) * self._branch.compression

    @cached_property
    def v(self) -> Expr:
        return 1 / self.rho

    @cached_property
    def mu(self) -> Expr:
        return ca.exp(horner(self._branch.curve("liquid_log_mu"), self._z_series))

    @cached_property
    def k(self) -> Expr:
        return ca.exp(horner(self._branch.curve("liquid_log_k"), self._z_series))

    @cached_property
    def _z_series(self) -> Expr:
        return confine(self.z, -1, 1, REACH)

    @cached_property
    def _tangent(self) -> tuple[Expr, Expr, Expr, Expr]:
        """Past either end T follows its tangent there, damped on the cold side so that it stays positive."""
        inside = clip(self.z, -1, self._branch.saturated.z)
        T, slope = self._branch.temperature(inside)
        excess = self.z - inside
        return T, slope, excess, 1 - slope * (excess - positive_part(excess)) / T


class SaturatedLiquid(LiquidPhase):
    """The same values as a `LiquidPhase` on the bubble line, without the cost of its guards."""

    @cached_property
    def T(self) -> Expr:
        return self._branch.T_bubble

    @cached_property
    def cp(self) -> Expr:
        return self._branch.fit["h_half_span"] / self._branch.temperature(self.z)[1]

    @cached_property
    def _z_series(self) -> Expr:
        return self.z
