"""What all three exchangers have in common: their variables, and a channel between an inlet and an outlet."""

from typing import ClassVar

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.model import Model
from ...modelling.smoothing import Expr
from ...modelling.variables import Choice, Input, IntegerOutput, Output, Parameter, Switch
from ..correlations import void
from ..fluids import WORKING_FLUIDS, Isobar
from . import conditions, ports
from .cell import TwoPhaseCell
from .channel import Channel
from .contents import Contents
from .outside import Outside
from .passages import Passage
from .transfer import Coefficient, Coefficients

ALPHA = "W/(m2.K)"
_FLOOR_PER_THRESHOLD = 0.25
"""A vanished zone's length over `fraction_vanish`: two such zones together still count as vanished."""


class Exchanger(Model):
    """A heat exchanger around one moving-boundary channel. A subclass gives the passage and its outside."""

    cells: ClassVar[tuple[int, int, int]] = (1, 1, 1)
    """The number of cells in the inlet, the two-phase and the outlet zone."""

    fluid = Choice("Water", "Working fluid, by its CoolProp name or an alias", WORKING_FLUIDS)
    use_T_in = Switch(1, "1: the inlet state comes from T_in; 0: from h_in")
    use_m_flow_out = Switch(0, "1: the outflow is m_flow_out_set; 0: it follows the outlet law")
    A_outlet = Parameter(
        3.58e-5, "m2", "Area in the outlet law m_flow_out = A_outlet sqrt(2 rho (p - p_sink))", above=0
    )
    p_start = Parameter(6e6, "Pa", "Pressure at the start, where the flows do not settle it", above=0)
    dp_factor = Parameter(1, "1", "Multiplier on the pressure drop along the channel; 0 gives one pressure", min=0)
    alpha_liquid = Parameter(0, ALPHA, "Heat transfer coefficient of liquid; 0 takes the correlation", min=0)
    alpha_two_phase = Parameter(0, ALPHA, "Heat transfer coefficient of two-phase flow; 0 takes the correlation", min=0)
    alpha_vapour = Parameter(0, ALPHA, "Heat transfer coefficient of vapour; 0 takes the correlation", min=0)
    factor_liquid = Parameter(1, "1", "Multiplier on the liquid's heat transfer correlation", above=0)
    factor_two_phase = Parameter(1, "1", "Multiplier on the two-phase heat transfer correlation", above=0)
    factor_vapour = Parameter(1, "1", "Multiplier on the vapour's heat transfer correlation", above=0)
    void_model = Switch(0, "0: homogeneous; 1: Zivi; 2: void_mean", max=2)
    void_mean = Parameter(0.86, "1", "Mean void of a complete phase change, if void_model is 2", min=0.5, max=0.999)
    fraction_vanish = Parameter(2e-3, "1", "Share of the length below which a zone has vanished", min=1e-5, max=0.2)
    fraction_return = Parameter(4e-3, "1", "Share of the length above which a zone has returned", min=1e-5, max=0.3)
    rho_wall = Parameter(7780, "kg/m3", "Density of the wall", above=0)
    cp_wall = Parameter(500, "J/(kg.K)", "Specific heat capacity of the wall", above=0)
    m_flow_noise = Parameter(5e-3, "kg/s", "Largest reverse flow that is taken for noise around zero", above=0)

    m_flow_in = Input(0.5, "kg/s", "Mass flow at the inlet")
    h_in = Input(3.27e5, "J/kg", "Enthalpy at the inlet, if use_T_in is 0")
    T_in = Input(350, "K", "Temperature at the inlet, if use_T_in is 1")
    p_sink = Input(5.9e6, "Pa", "Pressure behind the outlet, if use_m_flow_out is 0", above=0)
    m_flow_out_set = Input(0.5, "kg/s", "Mass flow at the outlet, if use_m_flow_out is 1")

    p = Output("Pa", "Pressure at the channel's outlet, before the outlet law", min=0, nominal=1e6)
    p_in = Output("Pa", "Pressure at the inlet", min=0, nominal=1e6)
    m_flow_out = Output("kg/s", "Mass flow at the outlet", nominal=0.1)
    h_out = Output("J/kg", "Enthalpy at the outlet", nominal=1e6)
    T_out = Output("K", "Temperature at the outlet", min=0, nominal=300)
    superheat = Output("K", "Outlet temperature above the dew point", min=0, nominal=10, difference=True)
    subcooling = Output("K", "Outlet temperature below the bubble point", min=0, nominal=10, difference=True)
    Q_flow = Output("W", "Heat from the wall into the working fluid", nominal=1e4)
    charge = Output("kg", "Mass of working fluid, from the zones' densities", min=0, nominal=1)
    energy = Output("J", "Internal energy of all that stores heat", nominal=1e6)
    mass_net = Output("kg", "Mass that has entered less mass that has left", nominal=1)
    energy_net = Output("J", "Energy that has entered less energy that has left, losses included", nominal=1e6)
    fraction_liquid = Output("1", "Share of the length that holds liquid", min=0, nominal=1)
    fraction_two_phase = Output("1", "Share of the length that holds two-phase flow", min=0, nominal=1)
    fraction_vapour = Output("1", "Share of the length that holds vapour", min=0, nominal=1)
    void_fraction = Output("1", "Mean void of the two-phase zone", min=0, nominal=1)
    mode = IntegerOutput("1", "Sum of the zones present: liquid 1, two-phase 2, vapour 4", min=0, max=7)

    def flow_through(self, eq: Equations, passage: Passage, wall_volume: Expr, outside: Outside) -> None:
        """State the channel's equations and assign the common outputs."""
        wall_capacity = wall_volume * self.rho_wall * self.cp_wall
        channel = Channel(
            eq, self.fluid, passage, wall_capacity, _FLOOR_PER_THRESHOLD * self.fraction_vanish, self.cells
        )
        for cell in channel.cells:
            if isinstance(cell, TwoPhaseCell):
                cell.void_constant = self._void_constant(cell.isobar)
        v_out, imposed = channel.cells[-1].v_end, self.use_m_flow_out
        self.m_flow_out = ca.if_else(
            imposed, self.m_flow_out_set, ports.outlet_flow(self.A_outlet, v_out, channel.p, self.p_sink)
        )

        p_held = ca.if_else(imposed, self.p_start, ca.fmin(self.p_start, self.p_sink))
        flows_settle_p = (1 - imposed) * (self.m_flow_in > 0)
        p_law = ports.outlet_pressure(self.A_outlet, v_out, channel.p, self.p_sink, self.m_flow_in)
        p_guess = ca.if_else(flows_settle_p, self.p_sink, p_held)
        channel.guess(p_guess, self._inlet_enthalpy(self.fluid.at(p_guess)))
        channel.connect(
            m_flow_in=self.m_flow_in,
            h_in=self._inlet_enthalpy(channel.inlet),
            m_flow_out=self.m_flow_out,
            p_steady=ca.if_else(flows_settle_p, p_law, p_held),
            outside=outside,
            coefficients=Coefficients(
                Coefficient(self.alpha_liquid, self.factor_liquid),
                Coefficient(self.alpha_two_phase, self.factor_two_phase),
                Coefficient(self.alpha_vapour, self.factor_vapour),
            ),
            dp_factor=self.dp_factor,
        )
        self._report_outlet(channel)
        self._report_balances(eq, channel, outside)
        self._report_zones(eq, channel)
        conditions.require_sound_input(self, eq)
        conditions.require_fluid_in_range(self, eq, channel)

    def _inlet_enthalpy(self, isobar: Isobar) -> Expr:
        return ca.if_else(self.use_T_in, ports.enthalpy_at(isobar, self.T_in), self.h_in)

    def _void_constant(self, isobar: Isobar) -> Expr:
        densities = isobar.bubble.rho, isobar.dew.rho
        slipping = ca.if_else(self.void_model == 1, void.zivi(*densities), void.from_mean(self.void_mean))
        return ca.if_else(self.void_model == 0, void.homogeneous(*densities), slipping)

    def _report_outlet(self, channel: Channel) -> None:
        self.p, self.p_in, self.h_out, self.Q_flow = channel.p, channel.inlet.p, channel.h_out, channel.heat
        self.T_out = Contents(channel.outlet, channel.h_out).T
        self.superheat = ca.fmax(self.T_out - channel.outlet.dew.T, 0)
        self.subcooling = ca.fmax(channel.outlet.bubble.T - self.T_out, 0)

    def _report_balances(self, eq: Equations, channel: Channel, outside: Outside) -> None:
        self.charge, self.energy = channel.charge, channel.energy + outside.energy
        mass_at_start = eq.discrete("mass_at_start")
        # The search for the start may end with contents that do not quite fill the channel.
        eq.at_start({mass_at_start: channel.charge, channel.mass: channel.charge})
        self.mass_net = channel.mass.value - mass_at_start.value
        power = channel.enthalpy_flow_net + outside.heat_in
        self.energy_net = eq.integral("net_energy", "Energy gained", power, scale=channel.energy_scale)
        # Errors in the energy add up over the steps, while one in the volume dies away.
        passing = ca.fabs(channel.heat) + ca.fabs(self.m_flow_out * channel.h_out)
        eq.watch(2 * (self.energy - self.energy_net) / channel.energy_scale, passing / channel.energy_scale)
        eq.watch(self.charge / channel.mass.value / 4)

    def _report_zones(self, eq: Equations, channel: Channel) -> None:
        cells = channel.cells
        wet = [cell.fraction * (1 - cell.contents.liquid_share - cell.contents.vapour_share) for cell in cells]
        self.fraction_liquid = sum(cell.fraction * cell.contents.liquid_share for cell in cells)
        self.fraction_vapour = sum(cell.fraction * cell.contents.vapour_share for cell in cells)
        self.fraction_two_phase = sum(wet)
        # With no two-phase flow left, the void is that of the phase that took its place.
        wet[self.cells[0]] += 1e-9
        self.void_fraction = sum(w * cell.contents.void for w, cell in zip(wet, cells, strict=True)) / sum(wet)

        self.mode = 0
        fractions = {
            "liquid": self.fraction_liquid,
            "two_phase": self.fraction_two_phase,
            "vapour": self.fraction_vapour,
        }
        returned = ca.fmax(self.fraction_return, 1.01 * self.fraction_vanish)
        for bit, (phase, fraction) in enumerate(fractions.items()):
            present = eq.discrete(f"has_{phase}")
            margin = ca.if_else(present.value, fraction - self.fraction_vanish, returned - fraction)
            eq.when(ca.if_else(eq.settling, 1, margin), {present: 1 - present.value})
            eq.at_start({present: fraction > self.fraction_vanish})
            self.mode += 2**bit * present.value
