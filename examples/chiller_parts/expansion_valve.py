"""A model of one's own: `phasefmu build expansion_valve.py` exports it."""

import casadi as ca

from phasefmu import WORKING_FLUIDS, Choice, Equations, Input, Model, Output, Parameter
from phasefmu.smoothing import clip, smooth_ramp, smooth_root


class ExpansionValve(Model):
    """An electronic expansion valve with a PI controller of the superheat. It shuts while the plant is off."""

    fluid = Choice("R134a", "Refrigerant", WORKING_FLUIDS)
    A_open = Parameter(2.1e-6, "m2", "Open valve: m_flow = A sqrt(2 rho dp)", above=0)
    superheat_set = Parameter(6, "K", "Setpoint of the superheat", above=0, difference=True)
    gain = Parameter(0.015, "1/K", "Opening for each kelvin of superheat too much", min=0)
    integral_time = Parameter(30, "s", "Integral time of the controller", above=0)
    time_constant = Parameter(4, "s", "Time in which the valve follows the controller", above=0)
    opening_start = Parameter(0.5, "1", "Opening at the start", min=0, max=1)

    on = Input(1, "1", "1 while the plant runs; 0 shuts the valve and holds the controller", min=0, max=1)
    superheat = Input(6, "K", "Superheat at the evaporator's outlet", difference=True)
    p_in = Input(1.3e6, "Pa", "Pressure before the valve", above=0)
    h_in = Input(2.61e5, "J/kg", "Enthalpy before the valve, and after it")
    p_out = Input(2.9e5, "Pa", "Pressure after the valve", above=0)

    m_flow = Output("kg/s", "Mass flow", nominal=0.1)
    opening = Output("1", "Opening, from 0 to 1", nominal=1)

    def equations(self, eq: Equations) -> None:
        integral = eq.state("integral", "Integral part of the controller", guess=self.opening_start)
        opening = eq.state("opening", "Opening of the valve", guess=self.opening_start)
        demand = clip(integral.value + self.gain * (self.superheat - self.superheat_set), 0, 1)
        opening.rate = (self.on * demand - opening.value) / self.time_constant
        # Following the clipped demand, the integral cannot wind up. With the loop open it has no steady state,
        # so it is held while the start is sought.
        integral.rate = ca.if_else(eq.settling, 0, self.on * (demand - integral.value) / self.integral_time)

        inlet = self.fluid.at(self.p_in)
        quality = clip((self.h_in - inlet.bubble.h) / inlet.latent_heat, 0, 1)
        v = (1 - quality) * inlet.bubble.v + quality * inlet.dew.v
        root_of_drop = smooth_root(smooth_ramp(self.p_in - self.p_out, 1e3), 1e3)
        self.opening = opening.value
        self.m_flow = self.A_open * opening.value * ca.sqrt(2 / v) * root_of_drop
