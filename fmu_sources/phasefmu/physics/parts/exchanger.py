"""What all exchangers have in common: a passage between an inlet and an outlet, on either method."""

from abc import abstractmethod
from typing import ClassVar

import casadi as ca

from ...modelling.equations import Equations, Event
from ...modelling.smoothing import Expr
from ..cells.method import on_cells
from ..exchangers import conditions
from ..exchangers.coefficients import Coefficient, Coefficients
from ..exchangers.contents import Contents
from ..exchangers.own_correlations import Correlation, Replaced, WetFlow, built_in
from ..exchangers.passages import Passage
from ..exchangers.problem import Problem, Solution, Surroundings
from ..exchangers.surroundings import Budget
from ..exchangers.variables import ExchangerVariables
from ..zones.method import on_zones
from .ports import Ports

_AT_REST = 1e-9
"""The Reynolds number that stands in for 0."""


class Exchanger(ExchangerVariables):
    """A heat exchanger. A subclass gives the passage and what lies outside it, and may replace its correlations."""

    cells_in_zones: ClassVar[tuple[int, int, int]] = (2, 4, 2)
    """Of the inlet, the two-phase and the outlet zone. The first and the last must be equal."""

    _has_grid = True
    _ports = Ports("exchanger")

    @built_in
    def nusselt(self, passage: Passage, Re: Expr, Pr: Expr) -> Expr:
        """Of liquid or vapour."""
        return passage.nusselt(Re, Pr)

    @built_in
    def friction_factor(self, passage: Passage, Re: Expr) -> Expr:
        """Darcy's, of liquid or vapour. Two-phase friction follows from those two."""
        return passage.friction_times_reynolds(Re) / Re

    @built_in
    def two_phase_alpha(self, passage: Passage, flow: WetFlow) -> Expr:
        """In boiling and in condensation."""
        return passage.alpha_two_phase(flow.G, flow.x, flow.isobar, flow.wall_superheat, flow.heat_flux)

    @property
    def _inner_resistance(self) -> Expr:
        """Between the wall and the working fluid, in m2 K/W."""
        return self.R_wall + self.R_fouling

    def _exchange(
        self,
        eq: Equations,
        passage: Passage,
        wall_volume: Expr,
        surroundings: Surroundings,
        supply: conditions.Supply | None = None,
    ) -> Budget:
        """State the equations of the working fluid, the wall and its outside, and assign the common outputs."""
        if eq.method != "cells":
            self.fluid = self.fluid.subcritical
        coefficients = Coefficients(
            Coefficient(self.alpha_liquid, self.factor_liquid),
            Coefficient(self.alpha_two_phase, self.factor_two_phase),
            Coefficient(self.alpha_vapour, self.factor_vapour),
            self._inner_resistance,
        )
        replaced = Replaced.of(eq, self, passage)
        capacity = wall_volume * self.rho_wall * self.cp_wall
        problem = Problem(self, replaced, capacity, coefficients, surroundings)
        solution = on_cells(eq, problem) if eq.method == "cells" else on_zones(eq, problem, self.cells_in_zones)

        self.volume = passage.volume
        self._report_ports(solution)
        self._report_balances(eq, solution)
        self._report_phases(eq, solution)
        replaced.single_phase.check(is_used=ca.fmin(self.alpha_liquid, self.alpha_vapour) == 0)
        replaced.two_phase.check(is_used=self.alpha_two_phase == 0)
        replaced.friction.check(is_used=self.dp_factor > 0)
        conditions.require_sound_input(self, eq)
        conditions.require_fluid_in_range(self, eq, solution, supply)
        conditions.warn_of_chugging(self, eq)
        return solution.outside

    def _report_ports(self, solution: Solution) -> None:
        self.p, self.p_in, self.m_flow_out = solution.p, solution.p_in, solution.m_flow_out
        self.h_out, self.h_backflow_out = solution.h_leaving_outlet, solution.h_leaving_inlet
        outlet = self.fluid.at(self.p)
        self.T_bubble, self.T_dew = outlet.bubble.T, outlet.dew.T
        self.T_out = Contents(outlet, self.h_out).T
        self.superheat = ca.fmax(self.T_out - outlet.dew.T, 0)
        self.subcooling = ca.fmax(outlet.bubble.T - self.T_out, 0)

    def _report_balances(self, eq: Equations, solution: Solution) -> None:
        self.Q_flow, self.charge = solution.heat, solution.charge
        self.energy, scale = solution.energy + solution.outside.energy, solution.energy_scale
        mass_at_start = eq.discrete("mass_at_start")
        eq.at_start({mass_at_start: self.charge})
        self.mass_net = solution.mass - mass_at_start.value
        power = solution.enthalpy_flow_net + solution.outside.heat_in
        self.energy_net = eq.integral("net_energy", "Energy gained", power, scale=scale)
        throughput = ca.fabs(solution.heat) + ca.fabs(self.m_flow_out * self.h_out)
        eq.watch(2 * (self.energy - self.energy_net) / scale, throughput / scale)

    def _report_phases(self, eq: Equations, solution: Solution) -> None:
        self.void_fraction, self.mode = solution.void, 0
        returned = ca.fmax(self.fraction_return, 1.01 * self.fraction_vanish)
        for bit, (phase, fraction) in enumerate(solution.fractions.items()):
            setattr(self, f"fraction_{phase}", fraction)
            present = eq.discrete(f"has_{phase}")
            margin = ca.if_else(present.value, fraction - self.fraction_vanish, returned - fraction)
            # Zones change their course where one vanishes, and cells pass that point smoothly.
            eq.events.append(
                Event(ca.if_else(eq.searching, 1, margin), {present: 1 - present.value}, eq.method == "cells")
            )
            eq.at_start({present: fraction > self.fraction_vanish})
            self.mode += 2**bit * present.value


class StreamExchanger(Exchanger):
    """An exchanger with a secondary stream, whose correlations are `secondary_nusselt` and `secondary_drag`."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls.__doc__ is None and StreamExchanger in cls.__bases__[0].__bases__:
            cls.__doc__ = ""  # or the FMU's page would be its base's advice on subclassing

    def exchange(
        self, eq: Equations, passage: Passage, *, wall_volume: Expr, outer_area: Expr, flow_area: Expr, diameter: Expr
    ) -> None:
        """State all equations, and assign all inherited outputs.

        The stream passes `flow_area` and touches `outer_area`. Its Re and Nu are those of `diameter`.
        """
        if not isinstance(passage, Passage):
            raise ValueError(f"exchange takes Tubes(...) or Plates(...) as its passage, and not {passage!r}")
        sizes = {"wall_volume": wall_volume, "outer_area": outer_area, "flow_area": flow_area, "diameter": diameter}
        for name, size in (passage.dimensions | sizes).items():
            eq.require((ca.SX(size) > 0) - 0.5, f"the geometry's {name} is {{}}, but must be above 0", size)
        self._exchange_with_stream(eq, passage, **sizes)

    @abstractmethod
    def _exchange_with_stream(
        self, eq: Equations, passage: Passage, *, wall_volume: Expr, outer_area: Expr, flow_area: Expr, diameter: Expr
    ) -> None:
        """`exchange`, for the built-in exchangers. They check their own parameters."""

    def _secondary_drop(self, eq: Equations, G: Expr, diameter: Expr, mu: Expr, v: Expr) -> Expr:
        drag = Correlation(eq, self, "secondary_drag")
        # Below its floor the drag goes with 1 / Re, so the drop stays in proportion to the flow.
        Re = drag.reynolds(ca.fmax(ca.fabs(G) * diameter / mu, _AT_REST))
        drop = drag(Re) * Re * mu * G * v / (2 * diameter)
        drag.check()
        return drop
