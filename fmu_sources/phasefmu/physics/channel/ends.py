"""An exchanger's inputs and outlet law, as conditions at the first and the last cell."""

from dataclasses import dataclass

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, blend, clip, smooth_step
from ..fluids import Isobar
from . import port_laws
from .contents import Contents
from .direction import Direction
from .inventory import Inventory
from .variables import ExchangerVariables

_CHARGE_GAIN = 0.3
"""How firmly the pressure seeks `charge_start`. A condenser's charge can change ten times as fast as its pressure."""


@dataclass(frozen=True)
class Ends:
    """Flows are counted along the cells."""

    m_flow_in: Expr
    h_in: Expr
    h_supply: Expr
    """Of the fluid before the first cell, whether it enters or not."""
    m_flow_out: Expr
    h_backflow: Expr
    """Of what enters the last cell from behind."""
    enters_behind: Expr
    """1 if anything does, and 0 in forward flow."""
    p_wanted_over_actual: Expr
    """Where the pressure heads while the steady start is sought."""


class Ports:
    """The model's own inlet and outlet, whichever way the cells face."""

    def __init__(self, model: ExchangerVariables, inventory: Inventory, direction: Direction) -> None:
        self._model, self._inventory, self._direction = model, inventory, direction
        first, last = inventory.volumes[0], inventory.volumes[-1]
        self.p_in, self.p = direction.swap(inventory.inlet.p, inventory.outlet.p)
        self.h_leaving_inlet, self.h_leaving_outlet = direction.swap(first.h.value, last.h_end.value)
        self._v_out = direction.choose(last.v_end, Contents(first.isobar, first.h.value).v)
        self._v_back = Contents(model.fluid.at(model.p_sink), model.h_backflow).v

        forward = port_laws.outlet_flow(model.A_outlet, self._v_out, self.p - model.p_sink, model.p_sink)
        backward = port_laws.outlet_flow(model.A_outlet, self._v_back, model.p_sink - self.p, model.p_sink)
        by_law = ca.if_else(model.allow_backflow * (self.p < model.p_sink), -backward, forward)
        self.m_flow_out = ca.if_else(model.use_m_flow_out, model.m_flow_out_set, by_law)

    def ends(self, eq: Equations) -> Ends:
        model, inventory, direction = self._model, self._inventory, self._direction
        # The start is sought with the inflow passing through.
        steady_flow = ca.if_else(direction.starts_reversed, model.m_flow_in, ca.fmax(model.m_flow_in, 0))
        inflow = ca.if_else(eq.settling, steady_flow, model.m_flow_in)
        outflow = ca.if_else(eq.settling, steady_flow, self.m_flow_out)
        m_flow_in, m_flow_out = direction.choose(inflow, -outflow), direction.choose(outflow, -inflow)

        h_inlet = direction.choose(self._inlet_enthalpy(inventory.inlet), self._inlet_enthalpy(inventory.outlet))
        h_supply, h_backflow = direction.swap(h_inlet, model.h_backflow)
        # Fluid that waits at an end where the flow leaves has no say in the profile.
        leaves = model.allow_backflow * smooth_step(m_flow_in, 0, -model.m_flow_noise)
        h_in = blend(leaves, h_supply, inventory.volumes[0].h.value)
        h_backflow = ca.if_else(model.allow_backflow, h_backflow, inventory.volumes[-1].h_end.value)
        enters_behind = model.allow_backflow * smooth_step(m_flow_out, 0, -model.m_flow_noise)
        return Ends(m_flow_in, h_in, h_supply, m_flow_out, h_backflow, enters_behind, self._p_wanted() / self.p)

    def guess(self) -> tuple[Expr, Expr]:
        """The pressure and the enthalpy with which to fill the channel when the search for the start sets out."""
        model = self._model
        p = ca.if_else(self._law_settles_p, model.p_sink, self._p_held)
        return p, ca.if_else(self._direction.starts_reversed, model.h_backflow, self._inlet_enthalpy(model.fluid.at(p)))

    @property
    def _law_settles_p(self) -> Expr:
        """With backflow allowed, it does so without an inflow too."""
        model = self._model
        return (1 - model.use_m_flow_out) * ca.fmax(model.allow_backflow, model.m_flow_in > 0)

    @property
    def _p_held(self) -> Expr:
        model = self._model
        return ca.if_else(model.use_m_flow_out, model.p_start, ca.fmin(model.p_start, model.p_sink))

    def _p_wanted(self) -> Expr:
        model, drop = self._model, self.p - self._model.p_sink
        forward = port_laws.outlet_drop(model.A_outlet, self._v_out, drop, model.p_sink, model.m_flow_in)
        backward = port_laws.outlet_drop(model.A_outlet, self._v_back, -drop, model.p_sink, model.m_flow_in)
        by_law = model.p_sink + ca.if_else(self._direction.starts_reversed, -backward, (model.m_flow_in > 0) * forward)
        by_charge = self.p * (1 + _CHARGE_GAIN * ca.log(model.charge_start / self._inventory.charge))
        # Just past the fluid's range, so that a charge out of reach ends the search there.
        by_charge = clip(by_charge, 0.99 * model.fluid.p_min, 1.002 * model.fluid.p_max)
        held = ca.if_else(model.use_m_flow_out * (model.charge_start > 0), by_charge, self._p_held)
        return ca.if_else(self._law_settles_p, by_law, held)

    def _inlet_enthalpy(self, isobar: Isobar) -> Expr:
        return ca.if_else(self._model.use_T_in, port_laws.enthalpy_at(isobar, self._model.T_in), self._model.h_in)
