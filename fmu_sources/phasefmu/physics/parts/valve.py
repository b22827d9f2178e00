"""An expansion valve with its controller."""

from math import exp

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr
from ...modelling.variables import Input, Parameter, Switch
from .controlled_valve import ControlledValve, limited_log

_LOG_LEAST_OPENING = -6.0
NEARLY_SHUT = 1.05 * exp(_LOG_LEAST_OPENING)
"""An opening below this is the least that the controller gives."""
_OPENING_SET, _LEAST_FEEDFORWARD = 0.5, 0.1


class ExpansionValve(ControlledValve):
    """An isenthalpic valve that passes flow either way: m_flow = opening A_open sqrt(2 rho dp).

    A PI controller of the superheat sets the logarithm of the opening, so that one tuning serves from part load to
    full load. Or the opening is an input. While the compressor is off, the valve goes to opening_off and the
    controller is held.
    """

    A_open = Parameter(2.1e-6, "m2", "Flow area of the open valve, with its discharge coefficient", above=0)
    gain = Parameter(0.02, "1/K", "Relative change of the opening for each kelvin of superheat too much", above=0)
    integral_time = Parameter(40, "s", "Integral time of the controller", above=0)
    sensor_time = Parameter(0, "s", "Time in which the sensor follows the superheat; 0 is at once", min=0)
    use_opening_set = Switch(0, "1: the opening is opening_set; 0: the controller holds superheat_set")

    superheat_set = Input(6, "K", "Setpoint of the superheat", above=0, difference=True)
    opening_set = Input(_OPENING_SET, "1", "Opening, if use_opening_set is 1", min=0, max=1)
    superheat = Input(6, "K", "Superheat that the controller measures", difference=True)
    feedforward = Input(1, "1", "Factor on the controller's opening, such as the compressor's relative speed", min=0)
    m_flow_steady = Input(0, "kg/s", "Flow that the controller starts with; 0 takes opening_start", min=0)

    def equations(self, eq: Equations) -> None:
        m_flow_open = self.A_open * self._flux
        demand = ca.if_else(self.use_opening_set, self.opening_set, self._controlled(eq, m_flow_open))
        self._follow(eq, demand)
        self.m_flow = self.opening * m_flow_open

        self._check_range(eq)
        eq.warn(
            0.5 - (1 - self.use_opening_set) * (self.opening_set != _OPENING_SET),
            "opening_set = {} has no effect unless use_opening_set is 1",
            self.opening_set,
        )

    def _controlled(self, eq: Equations, m_flow_open: Expr) -> Expr:
        integral = eq.state("integral", "Integral part of the opening's logarithm", guess=ca.log(self.opening_start))
        # The start is sought with the opening that the flow needs in the integral's place.
        needed = ca.log(self.m_flow_steady / ca.fmax(m_flow_open, 0.1 * self.m_flow_steady))
        is_led = eq.settling * (self.m_flow_steady > 0)
        ahead = ca.log(ca.fmax(self.feedforward, _LEAST_FEEDFORWARD))
        wanted = ca.if_else(is_led, needed, integral.value + ahead) + self.gain * (
            self._measured(eq) - self.superheat_set
        )
        limited = limited_log(wanted, _LOG_LEAST_OPENING)
        # Following the limited demand, the integral cannot wind up.
        acts = (1 - self.use_opening_set) * self.running * (1 - eq.settling + is_led)
        integral.rate = acts * (limited - ahead - integral.value) / self.integral_time
        return ca.exp(limited)

    def _measured(self, eq: Equations) -> Expr:
        lags = self.sensor_time > 0
        sensor = eq.state("sensor", "Superheat that the sensor shows", scale=100, guess=lags * self.superheat)
        sensor.rate = ca.if_else(lags, (self.superheat - sensor.value) / ca.fmax(self.sensor_time, 1e-9), 0)
        return ca.if_else(lags, sensor.value, self.superheat)
