"""A model of one's own: `phasefmu build compressor.py` exports it."""

import casadi as ca

from phasefmu import WORKING_FLUIDS, Choice, Equations, Input, Model, Output, Parameter


class Compressor(Model):
    """A piston compressor with a clearance volume, which stores no refrigerant and loses no heat."""

    fluid = Choice("R134a", "Refrigerant", WORKING_FLUIDS)
    displacement = Parameter(8.5e-5, "m3", "Volume swept in one turn", above=0)
    clearance = Parameter(0.04, "1", "Clearance over swept volume", min=0, max=0.5)
    exponent = Parameter(1.07, "1", "Isentropic exponent of the vapour", above=1)
    efficiency = Parameter(0.7, "1", "Isentropic efficiency", above=0, max=1)
    time_constant = Parameter(4, "s", "Time in which the motor follows its setpoint", above=0)

    speed_set = Input(48, "1/s", "Setpoint of the speed", min=0)
    p_suction = Input(2.9e5, "Pa", "Suction pressure", above=0)
    h_suction = Input(4.04e5, "J/kg", "Suction enthalpy")
    p_discharge = Input(1.3e6, "Pa", "Discharge pressure", above=0)

    m_flow = Output("kg/s", "Mass flow", nominal=0.1)
    h_discharge = Output("J/kg", "Discharge enthalpy", nominal=4e5)
    power = Output("W", "Shaft power", nominal=1e3)

    def equations(self, eq: Equations) -> None:
        speed = eq.state("speed", "Speed of the shaft", scale=50, guess=self.speed_set)
        speed.rate = (self.speed_set - speed.value) / self.time_constant

        suction = self.fluid.at(self.p_suction)
        quality = ca.fmin((self.h_suction - suction.bubble.h) / suction.latent_heat, 1)
        eq.require(quality - 0.5, "the suction quality is {}, and the compressor cannot take so much liquid", quality)
        v = quality * suction.vapour(ca.fmax(self.h_suction, suction.dew.h)).v

        ratio, n = ca.fmax(self.p_discharge / self.p_suction, 1), self.exponent
        filling = ca.fmax(1 - self.clearance * (ratio ** (1 / n) - 1), 0)
        work = n / (n - 1) * self.p_suction * v * (ratio ** (1 - 1 / n) - 1) / self.efficiency
        self.m_flow = filling * self.displacement * speed.value / v
        self.h_discharge = self.h_suction + work
        self.power = self.m_flow * work
