"""The controllable separate heat pipe."""

from dataclasses import replace

import casadi as ca

from ..modelling.equations import Equations
from ..modelling.model import Model
from ..modelling.smoothing import Expr, clip, smooth_step
from ..modelling.variables import Calculated, Choice, Input, Output, Parameter, Switch
from ..physics.cells.neighbours import energy_weight
from ..physics.correlations.two_phase import GRAVITY
from ..physics.fluids import SECONDARY_FLUIDS, WORKING_FLUIDS
from ..physics.heat_pipe.coil import Coil
from ..physics.heat_pipe.holdup import CondenserHoldup, EvaporatorHoldup
from ..physics.heat_pipe.jacket import Jacket
from ..physics.heat_pipe.line import Line, LineWall
from ..physics.heat_pipe.liquid_line import Bubbles, with_drained_end
from ..physics.heat_pipe.pressures import Pressures
from ..physics.heat_pipe.side import Feed, Side
from ..physics.heat_pipe.tube import Tube
from ..physics.limits import require_above, require_forward, require_liquid, within

_CELLS = {"hot": 14, "cold": 3}
"""The hot stream has more, because its delay shapes Q_flow."""
_VALVE_NOISE = 0.01
_SHUT, _AJAR = 1e-4, 0.05
_GEYSER_HEAD = 0.25
"""The vapour line's static head over the pressure, above which one pressure no longer describes a side."""


class ControllableHeatPipe(Model):
    """A closed loop that gravity drives and two valves switch: evaporator below, condenser above.

    Both are coiled tubes inside a shell, with a liquid stream between. One valve is at the top of the vapour line and
    one near the foot of the liquid line. The defaults follow Cao, Li, Zhao, Jiao, Li, Hu and Pei, Performance
    Evaluation of Controllable Separate Heat Pipes; the descriptions mark what is assumed or calibrated.
    """

    stop_time = 300.0

    fluid = Choice("R134a", "Working fluid, by its CoolProp name or an alias", WORKING_FLUIDS)
    fill_ratio = Parameter(0.389, "1", "Share of the volume that the charge takes as liquid at T_fill", above=0, max=1)
    T_fill = Parameter(268.15, "K", "Temperature at which fill_ratio holds (assumed)", above=0)
    hot_fluid = Choice("Water", "The hot stream: Water, or a CoolProp brine such as MEG", SECONDARY_FLUIDS)
    hot_concentration = Parameter(0.3, "1", "Concentration of the hot stream, if it is a brine", min=0, max=1)
    cold_fluid = Choice("MEG", "The cold stream: Water, or a CoolProp brine such as MEG", SECONDARY_FLUIDS)
    cold_concentration = Parameter(0.5, "1", "Concentration of the cold stream, if a brine (assumed)", min=0, max=1)

    length_evaporator = Parameter(1.34, "m", "Length of the evaporator's tube", above=0)
    length_condenser = Parameter(1.34, "m", "Length of the condenser's tube", above=0)
    length_vapour_line = Parameter(1.3, "m", "Length of the vapour line", above=0)
    length_liquid_line = Parameter(1.5, "m", "Length of the liquid line", above=0)
    share_below_valve = Parameter(0.25, "1", "Share of the liquid line below its valve (assumed)", min=0, max=0.5)
    d_inner = Parameter(0.010, "m", "Inner diameter of the evaporator's and the condenser's tube", above=0)
    d_outer = Parameter(0.012, "m", "Outer diameter of those tubes", above=0)
    d_line_inner = Parameter(0.010, "m", "Inner diameter of both lines", above=0)
    d_line_outer = Parameter(0.012, "m", "Outer diameter of both lines", above=0)
    d_shell_inner = Parameter(0.023, "m", "Inner diameter of both shells", above=0)
    d_shell_outer = Parameter(0.025, "m", "Outer diameter of both shells", above=0)
    d_coil = Parameter(0.16, "m", "Mean diameter of both coils", above=0)
    height = Parameter(1.0, "m", "Height of the condenser above the evaporator (assumed)", above=0)
    height_coil = Parameter(0.1, "m", "Height of each coil from end to end (assumed)", above=0)
    rho_wall = Parameter(8930, "kg/m3", "Density of the tubes and shells", above=0)
    cp_wall = Parameter(380, "J/(kg.K)", "Specific heat capacity of the tubes and shells", above=0)

    A_valve_vapour = Parameter(3.482e-6, "m2", "Open vapour valve: m_flow = A sqrt(2 rho dp) (calibrated)", above=0)
    A_valve_liquid = Parameter(3.482e-6, "m2", "Open liquid valve (taken as equal to the vapour valve)", above=0)
    friction_factor = Parameter(0.03, "1", "Darcy's factor of turbulent flow in the lines (assumed)", min=0)
    v_drain = Parameter(0.3, "m/s", "Speed at which liquid runs down the condenser (assumed)", above=0)
    holdup_retained = Parameter(
        0.4729, "1", "Share of the evaporator that fast vapour leaves full of liquid (calibrated)", min=0, max=0.8
    )
    holdup_undrained = Parameter(
        0.3853, "1", "Share of the evaporator that holds liquid when vapour blows back (calibrated)", min=0, max=0.8
    )
    factor_bubbles = Parameter(
        0.2957, "1", "Void of vapour that blows back, over that of slug flow (calibrated)", min=0, max=1
    )
    factor_hot = Parameter(2.586, "1", "Multiplier on the hot stream's heat transfer (calibrated)", above=0)
    factor_cold = Parameter(2.586, "1", "Multiplier on the cold stream's heat transfer (as the hot)", above=0)
    factor_boiling = Parameter(1.7, "1", "Multiplier on nucleate boiling (assumed, for copper)", above=0)
    factor_condensing = Parameter(1, "1", "Multiplier on film condensation", above=0)
    allow_backflow = Switch(0, "1: both streams may flow either way; 0: a backflow is an error")
    m_flow_noise = Parameter(5e-4, "kg/s", "Largest reverse flow that is taken for noise around zero", above=0)

    volume = Calculated("m3", "Volume of the loop")

    valve_vapour = Input(1, "1", "Vapour valve, from 0 shut to 1 open", min=-_VALVE_NOISE, max=1 + _VALVE_NOISE)
    valve_liquid = Input(1, "1", "Liquid valve, from 0 shut to 1 open", min=-_VALVE_NOISE, max=1 + _VALVE_NOISE)
    T_hot_in = Input(278.15, "K", "Temperature of the hot stream at the evaporator's inlet")
    m_flow_hot = Input(0.02778, "kg/s", "Mass flow of the hot stream; the default is 100 L/h")
    T_cold_in = Input(248.15, "K", "Temperature of the cold stream at the condenser's inlet")
    m_flow_cold = Input(0.02408, "kg/s", "Mass flow of the cold stream; the default is 80 L/h")

    Q_flow = Output("W", "Heat that the hot stream gives up between its inlet and outlet", nominal=100)
    Q_flow_cold = Output("W", "Heat that the cold stream takes up between its inlet and outlet", nominal=100)
    T_working = Output("K", "Saturation temperature in the evaporator; mid-glide for a blend", min=0, nominal=300)
    p_evaporator = Output("Pa", "Pressure in the evaporator", min=0, nominal=1e5)
    p_condenser = Output("Pa", "Pressure in the condenser", min=0, nominal=1e5)
    m_flow = Output("kg/s", "Mass flow through the liquid valve into the evaporator", nominal=1e-3)
    T_hot_out = Output("K", "Temperature of the hot stream at its outlet", min=0, nominal=300)
    T_cold_out = Output("K", "Temperature of the cold stream at its outlet", min=0, nominal=300)
    fraction_wetted = Output("1", "Share of the evaporator's surface that is wet", nominal=1)
    fraction_flooded = Output("1", "Share of the condenser that holds liquid", nominal=1)
    level_liquid_line = Output("1", "Share of the liquid line that holds liquid", nominal=1)
    charge = Output("kg", "Mass of working fluid", min=0, nominal=0.1)
    energy = Output("J", "Internal energy of all that stores heat", nominal=1e5)
    energy_net = Output("J", "Integral of Q_flow less Q_flow_cold", nominal=1e5)

    def equations(self, eq: Equations) -> None:
        self.fluid = self.fluid.subcritical
        self._check_parameters(eq)
        evaporator_tube = Tube(self.d_inner, self.d_outer, self.length_evaporator, self.height_coil)
        condenser_tube = Tube(self.d_inner, self.d_outer, self.length_condenser, self.height_coil)
        riser = Tube(self.d_line_inner, self.d_line_outer, self.length_vapour_line, self.height)
        downcomer = Tube(self.d_line_inner, self.d_line_outer, self.length_liquid_line, self.height)
        self.volume = evaporator_tube.volume + riser.volume + condenser_tube.volume + downcomer.volume

        # The valves part the charge in two.
        filled = self.fluid.at(self.fluid.saturation_pressure(self.T_fill))
        density, head = self.fill_ratio * filled.bubble.rho, GRAVITY * filled.bubble.rho * self.height
        T_guess = (2 * self.T_hot_in + self.T_cold_in) / 3
        p = Pressures(eq, self.fluid, density, T_guess, ratio_scale=head / (head + filled.p))
        lower = Side(eq, "evaporator", self.fluid, p.evaporator, density, foot=evaporator_tube, top=riser)
        upper = Side(eq, "condenser", self.fluid, p.condenser, density, foot=downcomer, top=condenser_tube)
        hot, cold = self._jacket(eq, "hot", evaporator_tube), self._jacket(eq, "cold", condenser_tube)
        evaporator = Coil(evaporator_tube, hot, lower, self.factor_boiling, self.factor_condensing)
        condenser = Coil(condenser_tube, cold, upper, self.factor_boiling, self.factor_condensing)

        # Up the vapour line, against the liquid that stands in it.
        vapour_opening, liquid_opening = self._openings(eq)
        below = EvaporatorHoldup(
            lower, evaporator_tube, riser, evaporator.vapour_speed_if_wet, self.holdup_retained, self.holdup_undrained
        )
        up = Line(riser, self.A_valve_vapour, vapour_opening, self.friction_factor).flow(
            p.difference - below.head_in_line,
            forward=(lower, below.carried_over, lower.h_pool),
            backward=(upper, CondenserHoldup.spilled(upper, condenser_tube, downcomer), upper.h_pool),
        )

        # Down the liquid line, by the weight of its column.
        bubbles = Bubbles(eq, downcomer)
        above = CondenserHoldup(upper, condenser_tube, downcomer, up, self.v_drain, self.factor_bubbles * bubbles.void)
        down = Line(downcomer, self.A_valve_liquid, liquid_opening, self.friction_factor).flow(
            above.head - below.head_in_coil - p.difference,
            forward=(upper, above.fed, upper.h_column),
            backward=(lower, below.pushed_back, lower.h_pool),
        )
        bubbles.follow(down, upper)
        end = replace(downcomer, length=self.share_below_valve * downcomer.length)
        down = with_drained_end(eq, down, upper, end, liquid_opening, above.fed, self.v_drain)

        flows = {"m_flow_vapour": up.vapour, "m_flow_liquid": down.liquid}
        heat_below = evaporator.exchange(
            wetted=below.wetted,
            flooded=below.coil,
            m_flow_landing=down.liquid,
            head=below.head_in_line,
            is_wet_from_below=True,
            **flows,
        )
        heat_above = condenser.exchange(wetted=above.coil, flooded=above.coil, **flows)
        rho_cp = self.rho_wall * self.cp_wall
        riser_wall = LineWall(eq, "vapour", riser, rho_cp, lower, (below.line, lower.T), T_guess)
        downcomer_wall = LineWall(eq, "liquid", downcomer, rho_cp, upper, (above.line, upper.T_column), T_guess)

        # Any charge has a steady state, and so has any subcooling of a column at rest: the start fixes both.
        self.charge = lower.mass + upper.mass
        top_up = eq.settling * (density * self.volume - self.charge)
        mass_rising, energy_rising = up.mass - down.mass, up.enthalpy - down.enthalpy
        h_pushed_back = ca.fmin(lower.h_pool, upper.h_column)  # warmer liquid rises through the column
        p.grow(
            evaporator=lower.balance(
                -mass_rising,
                heat_below + riser_wall.heat_given - energy_rising,
                Feed(down.liquid, upper.h_column, mixing=evaporator.warming_rate),
            ),
            condenser=upper.balance(
                mass_rising + top_up,
                heat_above + downcomer_wall.heat_given + energy_rising,
                Feed(-down.liquid, h_pushed_back, heat=downcomer_wall.heat_to_liquid, mixing=eq.settling),
            ),
        )

        self._check_state(eq, lower, upper, below)
        self.Q_flow, self.Q_flow_cold = hot.heat_given, -cold.heat_given
        self.T_hot_out, self.T_cold_out = hot.T_out, cold.T_out
        self.T_working, self.p_evaporator, self.p_condenser = lower.T_saturation, lower.p, upper.p
        self.m_flow = down.mass
        self.fraction_wetted, self.fraction_flooded, self.level_liquid_line = below.wetted, above.coil, above.line
        self.energy = sum(part.energy for part in (lower, upper, hot, cold, riser_wall, downcomer_wall))
        self.energy_net = eq.integral("energy_net", "Net heat taken in", self.Q_flow - self.Q_flow_cold, scale=1e6)
        eq.watch(energy_weight(eq) * (self.energy - self.energy_net) / 1e5, self.Q_flow / 1e5)

    def _openings(self, eq: Equations) -> tuple[Expr, Expr]:
        """With both valves shut any split of the charge is steady: start as if the vapour valve had shut last."""
        vapour, liquid = clip(self.valve_vapour, 0, 1), clip(self.valve_liquid, 0, 1)
        return ca.fmax(vapour, eq.settling * _AJAR * smooth_step(vapour + liquid, _SHUT, 0)), liquid

    def _jacket(self, eq: Equations, name: str, tube: Tube) -> Jacket:
        names = (f"{name}_fluid", f"{name}_concentration", f"m_flow_{name}", f"T_{name}_in", f"factor_{name}")
        fluid, concentration, m_flow, T_in, factor = (getattr(self, variable) for variable in names)
        jacket = Jacket(
            *(eq, name, fluid.at(concentration), m_flow, T_in),
            allow_backflow=self.allow_backflow,
            tube=tube,
            shell=Tube(self.d_shell_inner, self.d_shell_outer, tube.length, tube.rise),
            d_coil=self.d_coil,
            rho_cp_wall=self.rho_wall * self.cp_wall,
            factor=factor,
            cells=_CELLS[name],
        )
        require_liquid(
            *(eq, fluid, jacket.temperatures),
            concentration=(names[1], concentration),
            inlet=(names[3], T_in),
            m_flow=(names[2], m_flow),
        )
        require_forward(eq, (names[2], m_flow), self.m_flow_noise, unless=self.allow_backflow)
        return jacket

    def _check_parameters(self, eq: Equations) -> None:
        for larger, smaller in (
            ("d_outer", "d_inner"),
            ("d_shell_inner", "d_outer"),
            ("d_shell_outer", "d_shell_inner"),
            ("d_coil", "d_shell_outer"),
            ("d_line_outer", "d_line_inner"),
            ("length_vapour_line", "height"),
            ("length_liquid_line", "height"),
            ("height", "height_coil"),
        ):
            require_above(eq, (larger, getattr(self, larger)), (smaller, getattr(self, smaller)))
        fluid = self.fluid
        coldest, warmest = fluid.at(fluid.p_min).bubble.T, fluid.at(fluid.p_max).bubble.T
        eq.require(
            within(self.T_fill, coldest, warmest),
            "T_fill = {} K is outside this fluid's saturation range of {} to {} K; "
            "temperatures are in kelvin, not Celsius",
            *(self.T_fill, coldest, warmest),
        )
        eq.require(
            fluid.has_transport - 0.5,
            "CoolProp has no viscosity or conductivity of this fluid, and the loop needs both",
        )

    def _check_state(self, eq: Equations, lower: Side, upper: Side, below: EvaporatorHoldup) -> None:
        eq.require(
            ca.fmax(lower.room_left, upper.room_left),
            "liquid has filled the whole loop and has no room to expand: fill_ratio = {} is too high for {} K",
            *(self.fill_ratio, lower.T),
        )
        eq.warn(
            1 - below.head_in_line / upper.p / _GEYSER_HEAD,
            "the liquid in the vapour line weighs {} Pa at a pressure of only {} Pa: such a loop tends to geyser, "
            "and the results are rough",
            *(below.head_in_line, upper.p),
        )
