"""Vapour, as its departure from the dew line: series in z = s / (s + h_bend) and u, where s = h - h_dew.

T and p v are each their saturated value plus s times a series. They are almost straight in s, and z spends the
series' resolution near the dew line, where they are not.
"""

from collections.abc import Mapping
from functools import cached_property

import casadi as ca

from ..smoothing import Expr
from .phase import COLDEST, REACH, Phase
from .series import collapse, confine, horner, horner_with_slope, positive_part

NEWTON_STEPS = 3


class VapourBranch:
    """The vapour part of an isobar."""

    def __init__(self, fit: Mapping[str, Expr], u: Expr, T_dew: Expr, h_dew: Expr, p: Expr) -> None:
        self.fit, self.u, self.T_dew, self.p = fit, u, T_dew, p
        self.saturated = SaturatedVapour(self, h_dew)
        self._curves: dict[str, list[Expr]] = {}

    def curve(self, name: str) -> list[Expr]:
        if name not in self._curves:
            self._curves[name] = collapse(self.fit[name], self.u)
        return self._curves[name]

    @cached_property
    def pv_dew(self) -> Expr:
        return horner(self.fit["pv_dew"], self.u)

    def variable(self, s: Expr) -> tuple[Expr, Expr]:
        """z and s dz/ds, for s >= 0. Past the hottest vapour that was fitted, z levels off."""
        z = s / (s + self.fit["h_bend"])
        excess = positive_part(z - self.fit["z_max"])
        damping = REACH / (REACH + excess)
        return z - excess * (1 - damping), z * (1 - z) * damping * damping

    def superheat(self, s: Expr) -> tuple[Expr, Expr]:
        """T - T_dew and dT/dh, for s >= 0."""
        z, stretch = self.variable(s)
        secant, change = horner_with_slope(self.curve("vapour_T"), z)
        return s * secant, secant + change * stretch

    def enthalpy(self, T: Expr) -> Expr:
        T = ca.fmax(T, COLDEST)
        curve, above = self.curve("vapour_T"), positive_part(T - self.T_dew)
        s = above / horner(curve, 0.5 * self.fit["z_max"])
        for _ in range(NEWTON_STEPS):
            reached, slope = self.superheat(s)
            s = ca.fabs(s + (above - reached) / slope)
        return self.saturated.h + s + (T - self.T_dew - above) * self.T_dew / (T * curve[0])


class VapourPhase(Phase):
    """Inside the dome, 1 / T and the density are straight in h, which keeps them and the compressibility positive."""

    def __init__(self, branch: VapourBranch, h: Expr) -> None:
        self._branch, self.h = branch, h

    @cached_property
    def T(self) -> Expr:
        return (self._branch.T_dew + self._superheat[0]) / self._T_damping

    @cached_property
    def cp(self) -> Expr:
        return self._T_damping * self._T_damping / self._superheat[1]

    @cached_property
    def v(self) -> Expr:
        branch, (above, below) = self._branch, self._departure
        curve = branch.curve("vapour_pv")
        pv = branch.pv_dew + above * horner(curve, branch.variable(above)[0])
        return pv / (branch.p * (1 - below * (curve[0] / branch.pv_dew)))

    @cached_property
    def rho(self) -> Expr:
        return 1 / self.v

    @cached_property
    def mu(self) -> Expr:
        return self._transport("vapour_mu")

    @cached_property
    def k(self) -> Expr:
        return self._transport("vapour_k")

    def _transport(self, name: str) -> Expr:
        branch, (above, below) = self._branch, self._departure
        z = branch.variable(above)[0] + confine(below * (1 / branch.fit["h_bend"]), 0, 0, REACH)
        return horner(branch.curve(name), z)

    @cached_property
    def _departure(self) -> tuple[Expr, Expr]:
        """h - h_dew, split into its part above the dew line and its part below."""
        s = self.h - self._branch.saturated.h
        above = positive_part(s)
        return above, s - above

    @cached_property
    def _superheat(self) -> tuple[Expr, Expr]:
        return self._branch.superheat(self._departure[0])

    @cached_property
    def _T_damping(self) -> Expr:
        return 1 - self._departure[1] * (self._branch.curve("vapour_T")[0] / self._branch.T_dew)


class SaturatedVapour(VapourPhase):
    """The same values as a `VapourPhase` on the dew line, from the first row of each series alone."""

    @cached_property
    def T(self) -> Expr:
        return self._branch.T_dew

    @cached_property
    def cp(self) -> Expr:
        return 1 / self._branch.curve("vapour_T")[0]

    @cached_property
    def v(self) -> Expr:
        return self._branch.pv_dew / self._branch.p

    def _transport(self, name: str) -> Expr:
        return self._branch.curve(name)[0]
