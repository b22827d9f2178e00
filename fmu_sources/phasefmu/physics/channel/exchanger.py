"""What all exchangers have in common: a channel between an inlet and an outlet, and their outputs."""

from typing import ClassVar

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr
from ..correlations import void
from ..fluids import Isobar
from . import conditions, ports
from .channel import Channel, Ends, Transfer
from .contents import Contents
from .inventory import Inventory
from .outside import Budget, Outside
from .passages import Passage
from .transfer import Coefficient, Coefficients
from .variables import ExchangerVariables

_FLOOR_PER_THRESHOLD = 0.25
"""A vanished zone's length over `fraction_vanish`: two such zones together still count as vanished."""


class Exchanger(ExchangerVariables):
    """A heat exchanger around one moving-boundary channel. A subclass gives the passage and its outside."""

    cells: ClassVar[tuple[int, int, int]] = (1, 1, 1)
    """The number of cells in the inlet, the two-phase and the outlet zone."""

    def channel(self, eq: Equations, passage: Passage, wall_volume: Expr) -> Channel:
        """The working fluid's way through `passage`, from this model's inlet to its outlet."""
        inventory = Inventory(eq, self.fluid, passage, wall_volume * self.rho_wall * self.cp_wall, self.cells)
        floor = _FLOOR_PER_THRESHOLD * self.fraction_vanish
        return Channel(eq, inventory, self._ends(inventory), floor, self._void_constant)

    def exchange(self, eq: Equations, channel: Channel, outside: Outside) -> Budget:
        """Join the channel to its outside, and assign the common outputs."""
        coefficients = Coefficients(
            Coefficient(self.alpha_liquid, self.factor_liquid),
            Coefficient(self.alpha_two_phase, self.factor_two_phase),
            Coefficient(self.alpha_vapour, self.factor_vapour),
        )
        transfer = channel.exchange(outside, coefficients, self.dp_factor)
        self._report_outlet(channel.inventory)
        self._report_balances(eq, channel.inventory, transfer)
        self._report_zones(eq, channel)
        conditions.require_sound_input(self, eq)
        conditions.require_fluid_in_range(self, eq, channel.inventory)
        return transfer.outside

    def _ends(self, inventory: Inventory) -> Ends:
        p, v_out, imposed = inventory.outlet.p, inventory.volumes[-1].v_end, self.use_m_flow_out
        by_law = ports.outlet_flow(self.A_outlet, v_out, p, self.p_sink)
        self.m_flow_out = ca.if_else(imposed, self.m_flow_out_set, by_law)

        p_held = ca.if_else(imposed, self.p_start, ca.fmin(self.p_start, self.p_sink))
        flows_settle_p = (1 - imposed) * (self.m_flow_in > 0)
        p_law = ports.outlet_pressure(self.A_outlet, v_out, p, self.p_sink, self.m_flow_in)
        p_guess = ca.if_else(flows_settle_p, self.p_sink, p_held)
        inventory.guess(p_guess, self._inlet_enthalpy(self.fluid.at(p_guess)))
        p_wanted = ca.if_else(flows_settle_p, p_law, p_held)
        return Ends(self.m_flow_in, self._inlet_enthalpy(inventory.inlet), self.m_flow_out, p_wanted / p)

    def _inlet_enthalpy(self, isobar: Isobar) -> Expr:
        return ca.if_else(self.use_T_in, ports.enthalpy_at(isobar, self.T_in), self.h_in)

    def _void_constant(self, isobar: Isobar) -> Expr:
        densities = isobar.bubble.rho, isobar.dew.rho
        slipping = ca.if_else(self.void_model == 1, void.zivi(*densities), void.from_mean(self.void_mean))
        return ca.if_else(self.void_model == 0, void.homogeneous(*densities), slipping)

    def _report_outlet(self, inventory: Inventory) -> None:
        outlet = inventory.outlet
        self.p, self.p_in, self.h_out = outlet.p, inventory.inlet.p, inventory.volumes[-1].h_end.value
        self.T_out = Contents(outlet, self.h_out).T
        self.superheat = ca.fmax(self.T_out - outlet.dew.T, 0)
        self.subcooling = ca.fmax(outlet.bubble.T - self.T_out, 0)

    def _report_balances(self, eq: Equations, inventory: Inventory, transfer: Transfer) -> None:
        self.Q_flow, self.charge = transfer.heat, inventory.charge
        self.energy, scale = inventory.energy + transfer.outside.energy, inventory.energy_scale
        mass_at_start = eq.discrete("mass_at_start")
        # The search for the start may end with contents that do not quite fill the channel.
        eq.at_start({mass_at_start: self.charge, inventory.mass: self.charge})
        self.mass_net = inventory.mass.value - mass_at_start.value
        power = transfer.enthalpy_flow_net + transfer.outside.heat_in
        self.energy_net = eq.integral("net_energy", "Energy gained", power, scale=scale)
        # Errors in the energy add up over the steps, while one in the volume dies away.
        throughput = ca.fabs(transfer.heat) + ca.fabs(self.m_flow_out * self.h_out)
        eq.watch(2 * (self.energy - self.energy_net) / scale, throughput / scale)
        eq.watch(self.charge / inventory.mass.value / 4)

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
