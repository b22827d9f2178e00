"""Vessels in which liquid and vapour separate: the receiver and the accumulator."""

from abc import abstractmethod

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, blend, clip, smooth_step
from ...modelling.variables import Input, Output, Parameter
from ..cells.neighbours import energy_weight
from ..exchangers.contents import Contents
from ..fluids import Isobar
from .ports import VOLUME_INLET, VOLUME_OUTLET, End, NamedPorts, Ports
from .tank import Tank

_PIPE_MOUTH = 0.05
"""Share of the height over which the level uncovers an outlet."""
_OVERFILL_TIME = 0.1
"""Seconds in which the pressure takes up the solver's error in the contents' volume."""
_QUICK_TIME, _CREEP_TIME, _NEARLY_DRY = 100.0, 1e7, 0.8
_STEEPEST_IMBALANCE = 0.03
"""In quality. A wet inlet early in the search would otherwise fill an accumulator that superheat takes long to dry."""
_SHUT = {"m_flow_vapour": 0, "h_vapour_backflow": 0}
_VAPOUR = End("vapour", "p", "m_flow_vapour", "h_vapour_backflow", "h_backflow_out", is_inlet=False, idle=_SHUT)


class Vessel(Tank):
    """An insulated vessel whose liquid and vapour are in equilibrium. Its inlet is at the top."""

    _ports: Ports = Ports("vessel")

    volume = Parameter(2e-3, "m3", "Inner volume", above=0)

    level = Output("1", "Share of the volume that holds liquid", min=0, max=1, nominal=1)

    @abstractmethod
    def outlet_enthalpy(self, isobar: Isobar, h: Expr) -> Expr: ...

    @property
    def _top_outlets(self) -> list[tuple[Expr, Expr]]:
        """The flow out of each, and the enthalpy of what comes back."""
        return []

    def equations(self, eq: Equations) -> None:
        typical = self.fluid.at(0.1 * self.fluid.p_critical)
        mass_scale = 0.1 * self.volume * typical.bubble.rho
        v_guess = Contents(self.fluid.at(self.p_start), self.h_in).v
        mass = eq.state("mass", "Mass of fluid", scale=mass_scale, guess=self.volume / v_guess)
        h = eq.state("h", "Mean enthalpy", scale=typical.latent_heat, guess=self.h_in)
        log_p = eq.state(
            "log_p", "Logarithm of the pressure over a typical one", guess=ca.log(self.p_start / typical.p)
        )

        self.p = typical.p * ca.exp(ca.fmin(log_p.value, 5))
        isobar, M = self.fluid.at(self.p), ca.fmax(mass.value, 1e-9 * mass_scale)
        contents = Contents(isobar, h.value)
        self.T, self.level, self.charge = contents.T, 1 - contents.void, mass.value
        self.h_out, self.h_backflow_out = self.outlet_enthalpy(isobar, h.value), self.from_top(isobar, h.value)

        gain = self.m_flow_in - self.m_flow_out_set
        power = _carried(self.m_flow_in, self.h_in, self.h_backflow_out)
        power -= _carried(self.m_flow_out_set, self.h_out, self.h_backflow)
        for m_flow, h_backflow in self._top_outlets:
            gain, power = gain - m_flow, power - _carried(m_flow, self.h_backflow_out, h_backflow)
        heating = (power - gain * h.value) / M
        # M v stays the vessel's volume, with dh/dt = heating + v dp/dt.
        v, v_by_h, v_by_log_p = contents.v, ca.gradient(contents.v, h.value), ca.gradient(contents.v, log_p.value)
        swelling = (gain * v + (M * v - self.volume) / _OVERFILL_TIME) / M + v_by_h * heating
        log_p_rate = -swelling / (v_by_log_p + v_by_h * v * self.p)

        mass.rate = ca.if_else(eq.settling, (self.volume / v - mass.value) / _QUICK_TIME, gain)
        h.rate = ca.if_else(eq.settling, self._creep(contents), heating + v * self.p * log_p_rate)
        log_p.rate = ca.if_else(eq.settling, ca.log(self.p_start / self.p) / _QUICK_TIME, log_p_rate)

        self.energy, scale = M * (h.value - self.p * v), 10 * mass_scale * typical.latent_heat
        self.energy_net = eq.integral("net_energy", "Energy gained", power, scale=scale)
        weight = energy_weight(eq)
        eq.watch(weight * (self.energy - self.energy_net) / scale, ca.fabs(self.m_flow_in * self.h_in) / scale)
        eq.watch((M * v / self.volume - 1) / 4, heals=True)
        self._check_range(eq, ", at level = {}", self.level)

    def from_top(self, isobar: Isobar, h: Expr) -> Expr:
        return blend(_mixing(isobar, smooth_step(self.level, 1 - 2 * _PIPE_MOUTH, 1)), ca.fmax(h, isobar.dew.h), h)

    def from_bottom(self, isobar: Isobar, h: Expr) -> Expr:
        return blend(_mixing(isobar, smooth_step(self.level, _PIPE_MOUTH, 0)), ca.fmin(h, isobar.bubble.h), h)

    def _creep(self, contents: Contents) -> Expr:
        """The rate of h while the start is sought. One phase soon takes the inlet's state, while a level creeps."""
        isobar = contents.isobar
        imbalance = clip((self.h_in - self.h_out) / isobar.latent_heat, -_STEEPEST_IMBALANCE, _STEEPEST_IMBALANCE)
        quality_per_level = contents.v**2 / (isobar.bubble.v * isobar.dew.v)
        wet_pace = quality_per_level / _CREEP_TIME + contents.liquid_share**2 / _QUICK_TIME
        # A pace that rose steeply towards the dew line would look to the solver's long steps like a steady state.
        pace = wet_pace * (1 / (wet_pace * _QUICK_TIME)) ** smooth_step(contents.x, _NEARLY_DRY, 1)
        return isobar.latent_heat * imbalance * pace


class Receiver(Vessel):
    """A vessel that lets out liquid, and holds the charge that is not needed. It can run full and empty.

    With its port `vapour` joined, it is a flash tank.
    """

    _ports = NamedPorts("receiver", own=(VOLUME_INLET, VOLUME_OUTLET, _VAPOUR))

    level_start = Parameter(0.3, "1", "Level at the start, if charge_set and subcooling_start are 0", min=0.1, max=0.9)

    m_flow_vapour = Input(0, "kg/s", "Mass flow out of the top")
    h_vapour_backflow = Input(4e5, "J/kg", "Enthalpy of what enters at the vapour's port")

    @property
    def _top_outlets(self) -> list[tuple[Expr, Expr]]:
        return [(self.m_flow_vapour, self.h_vapour_backflow)]

    def outlet_enthalpy(self, isobar: Isobar, h: Expr) -> Expr:
        return self.from_bottom(isobar, h)


class Accumulator(Vessel):
    """A vessel that lets out vapour, and keeps liquid from the compressor until it is nine tenths full."""

    def outlet_enthalpy(self, isobar: Isobar, h: Expr) -> Expr:
        return self.from_top(isobar, h)


def _mixing(isobar: Isobar, by_level: Expr) -> Expr:
    """How far an outlet draws the mean contents. Above the critical pressure there is nothing to separate."""
    return blend(isobar.one_phase, by_level, 1)


def _carried(m_flow: Expr, h_forward: Expr, h_backward: Expr) -> Expr:
    return ca.fmax(m_flow, 0) * h_forward + ca.fmin(m_flow, 0) * h_backward
