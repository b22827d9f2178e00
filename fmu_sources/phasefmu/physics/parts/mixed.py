"""One well-mixed cell of refrigerant, of which junctions and pipes are made."""

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr
from ..cells.channel import LIQUID_COMPLIANCE
from ..exchangers.contents import Contents
from ..fluids import Fluid

_PRESSURE_TIME = 0.02


class Mixed:
    """It keeps its mass and its energy. As in an exchanger's cells, its pressure rises while it is overfull."""

    def __init__(self, eq: Equations, name: str, fluid: Fluid, volume: Expr) -> None:
        self.volume, self._fluid = volume, fluid
        self._typical = typical = fluid.at(0.1 * fluid.p_critical)
        scale = 0.1 * volume * typical.bubble.rho
        self.energy_scale = scale * typical.latent_heat
        self._mass = eq.state(f"{name}mass", "Mass of fluid", scale=scale)
        self._energy = eq.state(f"{name}energy", "Internal energy, from saturated vapour", scale=self.energy_scale)
        self._energy.mass = self._mass.mass = self._mass
        self._log_p = eq.state(f"{name}log_p", "Logarithm of the pressure over a tenth of the critical one")
        self._log_p.weight = 10  # the flow through an open valve hangs on a small part of the pressure
        self.states = self._mass, self._energy, self._log_p

        self.p, self.charge = typical.p * ca.exp(ca.fmin(self._log_p.value, 5)), self._mass.value
        self.h = typical.dew.h + (self._energy.value + self.p * volume) / ca.fmax(self.charge, 1e-9 * scale)
        self.contents = Contents(fluid.at(self.p), self.h)
        self.energy = self._energy.value + typical.dew.h * self.charge
        self.gain: Expr = 0
        self.power: Expr = 0

    def guess(self, p: Expr, h: Expr) -> None:
        self._mass.guess = self.volume / Contents(self._fluid.at(p), h).v
        self._energy.guess = self._mass.guess * (h - self._typical.dew.h) - p * self.volume
        self._log_p.guess = ca.log(p / self._typical.p)

    def receive(self, m_flow: Expr, h: Expr) -> None:
        """A flow into it, which has the enthalpy `h` while it is positive."""
        self.gain += m_flow
        self.power += m_flow * ca.if_else(m_flow > 0, h, self.h)

    def balance(self) -> None:
        contents = self.contents
        self._mass.rate, self._energy.rate = self.gain, self.power - self.gain * self._typical.dew.h
        overfill = self.charge * contents.v / self.volume - 1
        pushed_in = self.gain * contents.isobar.bubble.v / self.volume
        self._log_p.rate = (overfill / _PRESSURE_TIME + pushed_in) / (contents.void + LIQUID_COMPLIANCE)
