"""Entropy along an isobar. There ds = dh / T, so it needs one fitted curve: its value on the dew line."""

from collections.abc import Callable
from dataclasses import dataclass

import casadi as ca

from ...modelling.smoothing import Expr, clip
from ..quadrature import GAUSS_RULE
from .phase import Phase

_NEWTON_STEPS = 2


@dataclass(frozen=True)
class SinglePhaseEntropy:
    """Of liquid or vapour, counted from its saturation line."""

    saturated: Phase
    phase: Callable[[Expr], Phase]

    def at(self, h: Expr) -> Expr:
        span = h - self.saturated.h
        return span * sum(weight / self.phase(self.saturated.h + place * span).T for place, weight in GAUSS_RULE)

    def enthalpy(self, s: Expr) -> Expr:
        """The guess is exact for a constant heat capacity."""
        cp, T = self.saturated.cp, self.saturated.T
        h = self.saturated.h + cp * T * (ca.exp(clip(s / cp, -2, 2)) - 1)
        for _ in range(_NEWTON_STEPS):
            h = h + self.phase(h).T * (s - self.at(h))
        return h


@dataclass(frozen=True)
class WetEntropy:
    """Inside the dome, counted from the dew line. It is linear in quality, as in CoolProp's blends too."""

    bubble: Phase
    dew: Phase

    def at(self, h: Expr) -> Expr:
        return (h - self.dew.h) / self._T_mean

    def enthalpy(self, s: Expr) -> Expr:
        return self.dew.h + s * self._T_mean

    @property
    def _T_mean(self) -> Expr:
        return (self.bubble.T + self.dew.T) / 2
