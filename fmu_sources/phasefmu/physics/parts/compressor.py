"""A displacement compressor, by its efficiencies or by its maker's polynomials."""

from dataclasses import dataclass, replace

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, smooth_min, smooth_ramp, smooth_step
from ...modelling.variables import Choice, Input, Output, Parameter
from ..exchangers.contents import Contents, quality
from ..fluids import WORKING_FLUIDS, Isobar
from ..limits import warn_outside_range
from .compression import Compression, Injection, Pocket, nozzle_flux
from .polynomials import Duty, Polynomials
from .ports import MACHINE_OUTLET, End, NamedPorts, Ports
from .shaft import turn_shaft

_WET_WARNING = 0.95
_LARGEST_LEAK = 0.5
"""Of the swept flow. Near a standstill the discharge's check valve closes, and less pressure is left to leak."""
_TURNING = 0.1
"""Of the nominal speed. Below it, the constant loss fades."""
_SHUT = {"A_injection": 0, "volume_ratio_injection": 1, "p_injection": 1e5, "h_injection": 0}
_OPEN = {"A_injection": 1e-5}
_INJECTION = End(
    "injection", "p_injection", "m_flow_injection", "h_injection", "", is_inlet=True, idle=_SHUT, joined=_OPEN
)


@dataclass(frozen=True)
class _Delivery:
    """For each kilogram that is swept: the masses drawn in and injected, and the work that they are given."""

    drawn: Expr
    injected: Expr
    work: Expr


class Compressor(Polynomials):
    """A displacement compressor behind a motor lag. It holds no refrigerant, and lets none flow backwards.

    Its volumetric efficiency is 1 - clearance (v_suction / v_isentropic - 1), and it takes the isentropic work over
    efficiency. Or flow and power are a maker's ten-coefficient polynomials in the dew temperatures S of the suction
    and D of the discharge, corrected for the superheat and in proportion to the speed.

    A built-in volume ratio, a leak, friction, the motor's and the inverter's losses, a shell that stores heat and a
    port for injected vapour are all off by default.
    """

    _ports = Ports("compressor")
    _injection = NamedPorts("compressor", own=(_INJECTION, replace(MACHINE_OUTLET, m_flow=_INJECTION.m_flow)))

    fluid = Choice("R134a", "Refrigerant", WORKING_FLUIDS)
    displacement = Parameter(8.5e-5, "m3", "Volume swept in one turn", above=0)
    clearance = Parameter(0.04, "1", "Clearance over swept volume", min=0, max=0.5)
    efficiency = Parameter(0.7, "1", "Ideal work over the work that the gas is given", above=0, max=1)
    heat_loss = Parameter(0, "1", "Share of the motor's power that is lost to the room at once", min=0, max=0.9)
    speed_nominal = Parameter(48, "1/s", "Speed at which the machine is rated", above=0)
    time_constant = Parameter(4, "s", "Time in which the motor follows speed_set", above=0)

    volume_ratio = Parameter(0, "1", "Built-in ratio of volumes, as of a scroll; 0 suits every pressure", min=0, max=10)
    A_leak = Parameter(0, "m2", "Area of a nozzle that stands for all leaks from discharge to suction", min=0)
    friction_torque = Parameter(0, "N.m", "Torque of the bearings' friction", min=0)
    constant_loss = Parameter(0, "W", "Loss that is the same at every load, while the shaft turns", min=0)
    efficiency_motor = Parameter(1, "1", "Shaft's power over the motor's", above=0, max=1)
    efficiency_inverter = Parameter(
        1, "1", "Motor's power over the power taken; the rest warms the room", above=0, max=1
    )

    C_shell = Parameter(0, "J/K", "Heat capacity of the shell and all metal in it; 0 leaves the shell out", min=0)
    UA_gas = Parameter(
        100, "W/K", "Conductance between the shell and the discharge gas, if C_shell is above 0", above=0
    )
    UA_ambient = Parameter(3, "W/K", "Conductance between the shell and the room, if C_shell is above 0", min=0)

    A_injection = Parameter(0, "m2", "Effective area of the port for injected vapour; 0 is no port", min=0)
    volume_ratio_injection = Parameter(1.2, "1", "Ratio of volumes at which a pocket passes that port", min=1, max=10)

    speed_set = Input(48, "1/s", "Setpoint of the speed; 0 is off", min=0)
    p_in = Input(2.9e5, "Pa", "Suction pressure", above=0)
    h_in = Input(4.04e5, "J/kg", "Suction enthalpy")
    p_out = Input(1.3e6, "Pa", "Discharge pressure", above=0)
    p_injection = Input(6e5, "Pa", "Pressure before the injection port", above=0)
    h_injection = Input(4.15e5, "J/kg", "Enthalpy before the injection port")
    T_ambient = Input(293.15, "K", "Temperature of the room, if C_shell is above 0", min=150)

    m_flow = Output("kg/s", "Mass flow at the suction", min=0, nominal=0.1)
    m_flow_injection = Output("kg/s", "Mass flow into the injection port", min=0, nominal=0.1)
    power = Output("W", "Power taken", nominal=1e3)
    h_out = Output("J/kg", "Discharge enthalpy", nominal=4e5)
    T_discharge = Output("K", "Discharge temperature", min=0, nominal=300)
    speed = Output("1/s", "Speed of the shaft", min=0, nominal=50)
    running = Output("1", "0 while switched off, and 1 from a hundredth of speed_nominal", min=0, max=1, nominal=1)
    T_shell = Output("K", "Temperature of the shell; that of the discharge if C_shell is 0", min=0, nominal=300)
    Q_flow_ambient = Output("W", "Heat given off to the room, the inverter's included", nominal=1e2)
    energy = Output("J", "Heat in the shell, counted from 0 degC", nominal=1e6)
    energy_net = Output("J", "Energy that has entered less energy that has left, the power included", nominal=1e6)

    def equations(self, eq: Equations) -> None:
        self.speed, self.running = turn_shaft(eq, self.speed_set, self.speed_nominal, self.time_constant)

        # Its valves open as soon as the suction side is the higher one, so it never works as an expander.
        suction = self.fluid.at(self.p_in)
        discharge = self.fluid.at(self.p_in + smooth_ramp(self.p_out - self.p_in, 0.02 * self.p_in))
        ideal = Compression.between(suction, self.h_in, discharge)
        filling = smooth_ramp(1 - self.clearance * (ideal.v_suction / ideal.v_end - 1), 0.02)
        duty = Duty(self.speed_nominal, self.p_out, self._is_driven)
        rated_per_turn, rated_efficiency = self._by_polynomials(eq, suction, discharge, ideal, duty)
        per_turn = ca.if_else(self.polynomial, rated_per_turn, filling * self.displacement / ideal.v_suction)
        efficiency = ca.if_else(self.polynomial, rated_efficiency, self.efficiency)
        delivery, swept = self._delivery(suction, discharge, ideal, per_turn), per_turn * self.speed

        self.m_flow, self.m_flow_injection = delivery.drawn * swept, delivery.injected * swept
        work = delivery.work / efficiency
        motor_power = self._motor_power(work * swept)
        self.power = motor_power / self.efficiency_inverter
        kept = 1 - self.heat_loss
        gain = kept * work + delivery.injected * (self.h_injection - self.h_in)
        h_compressed = self.h_in + gain / (delivery.drawn + delivery.injected)
        shed = self._pass_shell(eq, h_compressed, losses=kept * (motor_power - work * swept))
        self.Q_flow_ambient = self.power - kept * motor_power + shed

        self._check_parameters(eq)
        self._check_suction(eq, suction)
        eq.warn(
            ca.if_else(self.polynomial, 1, ca.if_else(self._is_driven, filling > 0, 1) - 0.5),
            "it delivers nothing: with clearance = {}, the gas left at p_out = {} Pa fills it again at p_in = {} Pa",
            *(self.clearance, self.p_out, self.p_in),
        )

    def _delivery(self, suction: Isobar, discharge: Isobar, ideal: Compression, per_turn: Expr) -> _Delivery:
        has_ratio, has_port = self._unless_rated(self.volume_ratio) > 0, self.A_injection > 0
        opening = Pocket.at_ratio(suction, self.h_in, ca.fmax(self.volume_ratio, 1))
        work = ca.if_else(has_ratio, opening.work_to(discharge.p), ideal.work)

        leak = self.A_leak * nozzle_flux(discharge.p, ideal.v_end, suction.p)
        slowest = ca.fmax(per_turn * ca.fmax(self.speed, 0.01 * self.speed_nominal), 1e-12)
        leaked = ca.if_else(self._unless_rated(self.A_leak) > 0, smooth_min(leak / slowest, _LARGEST_LEAK, 0.2), 0)

        injection = Injection.into(
            Pocket.at_ratio(suction, self.h_in, self.volume_ratio_injection),
            self.p_injection,
            Contents(self.fluid.at(self.p_injection), self.h_injection).v,
            per_turn * self.speed / ca.fmax(self.A_injection, 1e-15),
        )
        by_ratio = injection.work_by_ratio(self.volume_ratio / self.volume_ratio_injection)
        work += ca.if_else(has_port, ca.if_else(has_ratio, by_ratio, injection.work_to(discharge.p)), 0)
        return _Delivery(1 - leaked, ca.if_else(has_port, injection.share, 0), work)

    def _motor_power(self, gas_power: Expr) -> Expr:
        friction = 2 * ca.pi * self.friction_torque * self.speed
        constant = self.constant_loss * smooth_step(self.speed / self.speed_nominal, 0, _TURNING)
        return ca.if_else(self.polynomial, gas_power, (gas_power + friction + constant) / self.efficiency_motor)

    def _unless_rated(self, parameter: Expr) -> Expr:
        """A maker's polynomials include what the parameter stands for."""
        return ca.if_else(self.polynomial, 0, parameter)

    def _pass_shell(self, eq: Equations, h: Expr, losses: Expr) -> Expr:
        """The losses heat the shell, and the shell the gas that leaves the pockets at `h`. Returns the room's heat."""
        shell = eq.state("T_shell", "Temperature of the shell", scale=300, guess=self.T_ambient)
        has_shell, m_flow = self.C_shell > 0, self.m_flow + self.m_flow_injection
        discharge, typical = self.fluid.at(self.p_out), self.fluid.at(0.1 * self.fluid.p_critical)

        # The gas's own heat capacity has no bound near the critical point.
        cp = ca.fmin(discharge.vapour(ca.fmax(h, discharge.dew.h)).cp, 2 * typical.dew.cp)
        from_shell = cp * (shell.value - Contents(discharge, h).T) / (1 + m_flow * cp / self.UA_gas)
        # With no shell to store the losses, a trickle of gas takes up what it can, and the room the rest.
        at_once = smooth_min(losses / ca.fmax(m_flow, 1e-12), typical.latent_heat, 0.2 * typical.latent_heat)
        warming = ca.if_else(has_shell, from_shell, at_once)
        self.h_out = h + warming
        self.T_discharge = Contents(discharge, self.h_out).T

        left = losses - m_flow * warming
        shed = ca.if_else(has_shell, self.UA_ambient * (shell.value - self.T_ambient), left)
        stored = ca.if_else(has_shell, left - shed, 0)
        shell.rate = stored / ca.fmax(self.C_shell, 1e-9)
        self.T_shell = ca.if_else(has_shell, shell.value, self.T_discharge)
        self.energy = self.C_shell * (shell.value - 273.15)
        self.energy_net = eq.integral("net_energy", "Energy gained", stored, scale=300 * ca.fmax(self.C_shell, 1))
        return shed

    def _check_parameters(self, eq: Equations) -> None:
        has_ratio = self.volume_ratio > 0
        eq.require(
            ca.if_else(has_ratio, self.volume_ratio - 1, 1),
            "volume_ratio = {} must be 0 or at least 1: it is the volume at the suction over that at the discharge",
            self.volume_ratio,
        )
        eq.require(
            ca.if_else(has_ratio * (self.A_injection > 0), self.volume_ratio - self.volume_ratio_injection, 1),
            "volume_ratio_injection = {} must not be above volume_ratio = {}",
            *(self.volume_ratio_injection, self.volume_ratio),
        )
        own_losses = self.volume_ratio + self.A_leak + self.friction_torque + self.constant_loss
        eq.warn(
            ca.if_else(self.polynomial, 0.5 - ca.logic_or(own_losses > 0, self.efficiency_motor < 1), 1),
            "volume_ratio, A_leak, friction_torque, constant_loss and efficiency_motor have no effect with "
            "polynomial = {}, as the maker's data include them",
            self.polynomial,
        )

    @property
    def _is_driven(self) -> Expr:
        return (self.speed_set > 0) * (self.speed > self.speed_set / 2)

    def _check_suction(self, eq: Equations, suction: Isobar) -> None:
        warn_outside_range(eq, suction, {"p_in": self.p_in, "p_out": self.p_out}, self.h_in)
        x = quality(suction, self.h_in)
        eq.warn(
            ca.fmax(x - _WET_WARNING, 0.5 - self.speed / self.speed_nominal / 0.2),
            "it draws wet vapour of quality {}, which would harm a real compressor",
            x,
        )
