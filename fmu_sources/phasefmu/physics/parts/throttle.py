"""What all valves have in common, and the plain one."""

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.model import Model
from ...modelling.smoothing import Expr, smooth_ramp, smooth_root
from ...modelling.variables import Choice, Input, Output, Parameter, Switch
from ..exchangers.contents import Contents
from ..fluids import WORKING_FLUIDS, Fluid
from ..limits import warn_outside_range
from .ports import Ports

_LAMINAR_HEAD = 5.0
"""In J/kg: below this dp / rho the root is rounded off. Its slope at rest is then the same for both ways' densities."""
_SEATING = 1e-4
"""Of the pressure: the drop over which a check valve leaves its seat."""

State = tuple[Expr, Expr]
"""A pressure and an enthalpy."""


def upstream(before: State, after: State) -> State:
    p, h = (ca.if_else(before[0] > after[0], *pair) for pair in zip(before, after, strict=True))
    return p, h


def orifice_flux(dp: Expr, v: Expr, laminar_head: float = _LAMINAR_HEAD) -> Expr:
    """sqrt(2 dp / v), with the sign of `dp`."""
    return 2**0.5 * smooth_root(dp * v, laminar_head) / v


def volume_at(fluid: Fluid, state: State) -> Expr:
    return Contents(fluid.at(state[0]), state[1]).v


class Throttle(Model):
    """It keeps the enthalpy, and passes flow either way."""

    _ports = Ports("valve")

    fluid = Choice("R134a", "Refrigerant", WORKING_FLUIDS)

    p_in = Input(1.3e6, "Pa", "Pressure before the valve", above=0)
    h_in = Input(2.61e5, "J/kg", "Enthalpy before the valve")
    p_out = Input(2.9e5, "Pa", "Pressure after the valve", above=0)
    h_backflow = Input(4e5, "J/kg", "Enthalpy of what flows backwards")

    m_flow = Output("kg/s", "Mass flow", nominal=0.1)

    @property
    def _upstream(self) -> State:
        return upstream((self.p_in, self.h_in), (self.p_out, self.h_backflow))

    @property
    def _flux(self) -> Expr:
        """Through an orifice."""
        return orifice_flux(self.p_in - self.p_out, volume_at(self.fluid, self._upstream))

    def _check_range(self, eq: Equations) -> None:
        warn_outside_range(eq, self.fluid.at(self.p_in), {"p_in": self.p_in, "p_out": self.p_out}, self.h_in)


class Valve(Throttle):
    """An orifice whose opening is an input, such as a solenoid: m_flow = opening A_open sqrt(2 rho dp)."""

    A_open = Parameter(2e-5, "m2", "Flow area of the open valve, with its discharge coefficient", above=0)
    check_valve = Switch(0, "1: nothing flows backwards; 0: it passes flow either way")

    opening = Input(1, "1", "Opening, from 0 to 1", min=0, max=1)

    def equations(self, eq: Equations) -> None:
        forward = smooth_ramp(self.p_in - self.p_out, _SEATING * self.p_in)
        one_way = orifice_flux(forward, volume_at(self.fluid, self._upstream))
        self.m_flow = self.opening * self.A_open * ca.if_else(self.check_valve, one_way, self._flux)
        self._check_range(eq)
