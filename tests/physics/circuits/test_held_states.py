"""A user's part may hold a state by `eq.settling`, in a circuit as on its own."""

import casadi as ca
import pytest

import phasefmu
from phasefmu import (
    WORKING_FLUIDS,
    Choice,
    Circuit,
    Compressor,
    ExpansionValve,
    Input,
    Model,
    Output,
    Parameter,
    PlateCondenser,
    PlateEvaporator,
)


class WearingValve(ExpansionValve):
    passed = Output("kg", "Mass that has passed")

    def equations(self, eq):
        counter = eq.state("passed", "Mass that has passed")
        self.passed = counter.value
        self.A_open = self.A_open * (1 + 1e-6 * counter.value)
        super().equations(eq)
        counter.rate = ca.if_else(eq.settling, 0, self.m_flow)


class Muffler(Model):
    """Vapour of a fixed heat capacity ratio. It holds its pressure too, which the circuit must still settle."""

    fluid = Choice("R134a", "Refrigerant", WORKING_FLUIDS)
    volume = Parameter(1e-3, "m3", "Volume")
    p_start = Parameter(3e5, "Pa", "Pressure at the start")
    m_flow_in = Input(0.03, "kg/s", "Inflow")
    h_in = Input(4.05e5, "J/kg", "Enthalpy of the inflow")
    m_flow_out_set = Input(0.03, "kg/s", "Outflow")
    p = Output("Pa", "Pressure")
    h_out = Output("J/kg", "Enthalpy of the outflow")
    charge = Output("kg", "Mass")
    hours = Output("s", "Time in service")

    def equations(self, eq):
        per_pascal = self.volume / 2.1e4
        p = eq.state("p", "Pressure", scale=1e5, guess=self.p_start)
        h = eq.state("h", "Enthalpy", scale=1e5, guess=self.h_in)
        hours = eq.state("hours", "Time in service")
        p.rate = ca.if_else(eq.settling, 0, (self.m_flow_in - self.m_flow_out_set) / per_pascal)
        h.rate = self.h_in - h.value
        hours.rate = 1 - eq.settling
        self.p, self.h_out, self.charge, self.hours = p.value, h.value, per_pascal * p.value, hours.value


class Counting(Circuit):
    method, resolution = "cells", 0.5

    compressor = Compressor()
    condenser = PlateCondenser()
    valve = WearingValve()
    evaporator = PlateEvaporator()
    muffler = Muffler()

    def connections(self):
        self.loop(self.compressor, self.condenser, self.valve, self.evaporator, self.muffler)


@pytest.mark.slow
def test_counters_start_at_0_in_a_steady_circuit(fmu):
    result = phasefmu.simulate(fmu(Counting), stop=10)
    assert result["muffler_hours"] == pytest.approx(result["time"], abs=1e-6)
    assert result["valve_passed"] == pytest.approx(result["time"] * result["valve_m_flow"][0], rel=1e-4, abs=1e-9)
    assert result["compressor_m_flow"] == pytest.approx(result["valve_m_flow"][0], rel=1e-4)
    assert result["evaporator_superheat"] == pytest.approx(6, abs=0.01)
