"""The properties of a liquid that does not change phase, such as water or a glycol brine."""

import casadi as ca

from ...modelling.smoothing import Expr, clip
from .series import Collapsed, Layout, confine, horner

# The concentration is a parameter, so its many powers cost nothing during a run.
LAYOUT = Layout(
    numbers=("concentration_min", "concentration_max", "T_min", "T_max"),
    curves={"T_freeze": 10},
    surfaces={"cp": (6,) * 5, "rho": (6,) * 4, "log_mu": (6,) * 6, "k": (6,) * 4},
)
T_REFERENCE = 293.15
"""Where the enthalpy is 0."""
REACH = 0.02


def scaled(x: Expr, low: Expr, high: Expr) -> Expr:
    """-1 at `low` and 1 at `high`."""
    return (x - (low + high) / 2) * (2 / (high - low))


class SecondaryFluid:
    """A family of brines. A pure liquid ignores the concentration, and allows any from 0 to 1."""

    def __init__(self, coefficients: Expr) -> None:
        self.fit = LAYOUT.unpack(coefficients)
        self.concentration_min, self.concentration_max = self.fit["concentration_min"], self.fit["concentration_max"]

    def at(self, concentration: Expr) -> "Brine":
        return Brine(self, concentration)


class Brine:
    """A liquid of one concentration. Outside `T_min` to `T_max` its properties level off.

    `T_min` is `T_freeze`, except for a strong brine whose data end before it freezes.
    """

    def __init__(self, fluid: SecondaryFluid, concentration: Expr) -> None:
        fit = fluid.fit
        strength = clip(scaled(concentration, fluid.concentration_min, fluid.concentration_max), -1, 1)
        self.T_freeze, self.T_max = horner(fit["T_freeze"], strength), fit["T_max"]
        self.T_min = ca.fmax(self.T_freeze, fit["T_min"])
        self._span = fit["T_min"], fit["T_max"]
        self._curves = Collapsed(fit, strength)

    def h(self, T: Expr) -> Expr:
        return self._cp_integral(T) - self._cp_integral(T_REFERENCE)

    def cp(self, T: Expr) -> Expr:
        return horner(self._curves["cp"], self._scaled(clip(T, self.T_min, self.T_max)))

    def rho(self, T: Expr) -> Expr:
        return self._series("rho", T)

    def mu(self, T: Expr) -> Expr:
        return ca.exp(self._series("log_mu", T))

    def k(self, T: Expr) -> Expr:
        return self._series("k", T)

    def _cp_integral(self, T: Expr) -> Expr:
        inside, half_span = clip(T, self.T_min, self.T_max), (self._span[1] - self._span[0]) / 2
        t = self._scaled(inside)
        integral = [coefficient * half_span / (i + 1) for i, coefficient in enumerate(self._curves["cp"])]
        return t * horner(integral, t) + self.cp(T) * (T - inside)

    def _series(self, name: str, T: Expr) -> Expr:
        return horner(self._curves[name], confine(self._scaled(T), self._scaled(self.T_min), 1, REACH))

    def _scaled(self, T: Expr) -> Expr:
        return scaled(T, *self._span)
