"""A valve that holds the pressure before it."""

from typing import ClassVar

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import smooth_max
from ...modelling.variables import Defaults, Input, Parameter
from ..limits import about_critical
from .controlled_valve import ControlledValve, limited_log

_STEEPEST_FALL = 0.3
"""Of the opening's logarithm, in one integral time."""


class PressureValve(ControlledValve):
    """An isenthalpic valve that holds the pressure before it at p_set: m_flow = opening A_open sqrt(2 rho dp).

    It is the high-pressure valve of a CO2 machine, or the gas bypass of a flash tank. A PI controller sets the
    logarithm of the opening. While the compressor is off, the valve goes to opening_off and the controller is held.
    """

    A_open = Parameter(5e-7, "m2", "Flow area of the open valve, with its discharge coefficient", above=0)
    opening_min = Parameter(0.02, "1", "Least opening that the controller gives", above=0, max=0.5)
    gain = Parameter(6, "1", "Relative change of the opening for a relative excess of the pressure", above=0)
    integral_time = Parameter(30, "s", "Integral time of the controller", above=0)

    p_set = Input(100e5, "Pa", "Setpoint of the pressure before the valve", above=0)

    defaults: ClassVar[Defaults] = {"fluid": "CarbonDioxide", "p_in": 100e5, "h_in": 2.4e5, "p_out": 35e5}

    def equations(self, eq: Equations) -> None:
        integral = eq.state("integral", "Integral part of the opening's logarithm", guess=ca.log(self.opening_start))
        integral.is_settled_by_circuit = True
        wanted = integral.value + self.gain * ca.log(self.p_in / self.p_set)
        limited = limited_log(wanted, ca.log(self.opening_min))
        # Following the limited demand, the integral cannot wind up. It falls only slowly, or the pressure would
        # overshoot once it has built up after a start.
        pull = smooth_max(limited - integral.value, -_STEEPEST_FALL, _STEEPEST_FALL / 2)
        integral.rate = self.running * (1 - eq.settling) * pull / self.integral_time

        self._follow(eq, ca.exp(limited))
        self.m_flow = self.opening * self.A_open * self._flux

        self._check_range(eq)
        fluid = self.fluid
        eq.require(
            ca.fmin(self.p_set / fluid.p_min - 1, 1 - self.p_set / fluid.p_highest),
            f"p_set = {{}} Pa is outside the fluid's range of {{}} to {{}} Pa. {about_critical(fluid)}",
            *(self.p_set, fluid.p_min, fluid.p_highest, fluid.p_critical),
        )
