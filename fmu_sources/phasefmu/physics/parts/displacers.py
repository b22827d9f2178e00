"""The pump and the expander. Like the compressor, each takes in one volume for each turn."""

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.model import Model
from ...modelling.smoothing import Expr
from ...modelling.variables import Choice, Input, Output, Parameter
from ..exchangers.contents import Contents, quality
from ..fluids import WORKING_FLUIDS
from ..limits import warn_outside_range
from .compression import Pocket
from .ports import Ports
from .shaft import turn_shaft

_LEAST_VOLUME_RATIO = 1.05


class Displacer(Model):
    fluid = Choice("R245fa", "Working fluid", WORKING_FLUIDS)
    speed_nominal = Parameter(50, "1/s", "Speed at which the machine is rated", above=0)
    time_constant = Parameter(4, "s", "Time in which the shaft follows speed_set", above=0)

    speed_set = Input(50, "1/s", "Setpoint of the speed; 0 is off", min=0)

    m_flow = Output("kg/s", "Mass flow", min=0, nominal=0.1)
    power = Output("W", "Power taken; negative where it is given", nominal=1e3)
    h_out = Output("J/kg", "Enthalpy at the outlet", nominal=4e5)
    speed = Output("1/s", "Speed of the shaft", min=0, nominal=50)
    running = Output("1", "0 while switched off, and 1 from a hundredth of speed_nominal", min=0, max=1, nominal=1)

    def _displace(
        self, eq: Equations, inlet: Contents, h_in: Expr, per_turn: Expr, work: Expr, efficiency: Expr
    ) -> None:
        """`work` is the ideal one, on each kilogram. What is lost of it stays in the fluid."""
        self.speed, self.running = turn_shaft(eq, self.speed_set, self.speed_nominal, self.time_constant)
        work = ca.if_else(work > 0, work / efficiency, work * efficiency)
        self.m_flow = self.speed * per_turn / inlet.v
        self.power, self.h_out = self.m_flow * work, h_in + work


class Pump(Displacer):
    """A displacement pump for liquid refrigerant: m_flow = speed displacement rho, and its ideal work is dp / rho.

    Vapour at its inlet lowers rho, and so the flow collapses as in cavitation. Nothing flows backwards.
    """

    _ports = Ports("pump")

    displacement = Parameter(1.5e-6, "m3", "Volume delivered in one turn", above=0)
    efficiency = Parameter(0.5, "1", "Ideal work over the power taken", above=0, max=1)

    p_in = Input(2e5, "Pa", "Pressure at the inlet", above=0)
    h_in = Input(2.35e5, "J/kg", "Enthalpy at the inlet")
    p_out = Input(1e6, "Pa", "Pressure at the outlet", above=0)

    def equations(self, eq: Equations) -> None:
        inlet = Contents(self.fluid.at(self.p_in), self.h_in)
        # Vapour is compressed on its way, and takes far less work than its volume at the inlet would.
        ideal = inlet.isobar.bubble.v * (1 - inlet.x) * (self.p_out - self.p_in)
        liquid = ca.if_else(inlet.x > 0, ideal, inlet.v * (self.p_out - self.p_in))
        vapour = inlet.x * self.p_in * inlet.isobar.dew.v * ca.log(self.p_out / self.p_in)
        self._displace(eq, inlet, self.h_in, self.displacement, liquid + vapour, self.efficiency)
        warn_outside_range(eq, inlet.isobar, {"p_in": self.p_in, "p_out": self.p_out}, self.h_in)
        eq.warn(
            ca.fmax(0.2 - inlet.void, 0.1 - self.speed / self.speed_nominal),
            "it cavitates: vapour takes {} of the volume at its inlet",
            inlet.void,
        )


class Expander(Displacer):
    """A displacement expander, whose generator holds its speed: m_flow = speed displacement rho.

    It gives the isentropic work times efficiency, so its power is negative. With a built-in volume ratio, the gas
    expands isentropically by that ratio, and then takes the outlet's pressure at constant volume.
    """

    _ports = Ports("expander")

    displacement = Parameter(4e-5, "m3", "Volume taken in at the inlet in one turn", above=0)
    efficiency = Parameter(0.7, "1", "Power given over the ideal work", above=0, max=1)
    volume_ratio = Parameter(0, "1", "Built-in ratio of volumes, as of a scroll; 0 suits every pressure", min=0, max=10)

    p_in = Input(1e6, "Pa", "Pressure at the inlet", above=0)
    h_in = Input(4.8e5, "J/kg", "Enthalpy at the inlet")
    p_out = Input(2e5, "Pa", "Pressure at the outlet", above=0)

    T_out = Output("K", "Temperature at the outlet", min=0, nominal=300)

    def equations(self, eq: Equations) -> None:
        inlet, outlet = Contents(self.fluid.at(self.p_in), self.h_in), self.fluid.at(self.p_out)
        isentropic = outlet.enthalpy_at_entropy(inlet.isobar.entropy(self.h_in)) - self.h_in
        opening = Pocket.at_ratio(inlet.isobar, self.h_in, 1 / ca.fmax(self.volume_ratio, _LEAST_VOLUME_RATIO))
        work = ca.if_else(self.volume_ratio > 0, opening.work_to(self.p_out), isentropic)
        self._displace(eq, inlet, self.h_in, self.displacement, work, self.efficiency)
        self.T_out = Contents(outlet, self.h_out).T
        eq.require(
            ca.if_else(self.volume_ratio > 0, self.volume_ratio - _LEAST_VOLUME_RATIO, 1),
            f"volume_ratio = {{}} must be 0 or at least {_LEAST_VOLUME_RATIO}: the outlet's volume over the inlet's",
            self.volume_ratio,
        )
        warn_outside_range(eq, inlet.isobar, {"p_in": self.p_in, "p_out": self.p_out}, self.h_in)
        x = quality(inlet.isobar, self.h_in)
        eq.warn(ca.fmax(x - 0.8, 0.1 - self.speed / self.speed_nominal), "it takes in wet vapour of quality {}", x)
