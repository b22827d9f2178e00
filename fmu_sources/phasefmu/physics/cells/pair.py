"""Two channels on one wall, in counterflow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, blend
from ..exchangers.coefficients import Coefficients, resisted
from ..exchangers.effectiveness import in_series
from ..exchangers.passages import Passage
from ..fluids import Fluid, Isobar
from .channel import Channel
from .grid import Grid
from .transfer import Wall, single_phase_alpha

_USUAL_TWO_PHASE = 2500.0
"""In W/(m2 K). It only serves to tell the other side how firmly this one holds the wall."""


@dataclass(frozen=True)
class Feed:
    """What one side is given."""

    fluid: Fluid
    passage: Passage
    p_start: Expr
    m_flow_in: Expr
    h_in: Expr
    m_flow_out: Expr
    h_backflow: Expr


class Side:
    """Its states take `name` before their own."""

    def __init__(
        self, eq: Equations, name: str, grid: Grid, feed: Feed, void_constant: Callable[[Isobar], Expr]
    ) -> None:
        first = len(eq.states)
        self.feed, self.channel = feed, Channel(eq, grid, feed.fluid, feed.passage, void_constant)
        for state in eq.states[first:]:
            state.name, state.description = f"{name}_{state.name}", f"{state.description}, {name} side"
        self.T_guess = self.channel.guess(feed.fluid.at(feed.p_start), feed.h_in)
        # Alone, it starts at p_start with its inflow passing through.
        flows = self.channel.flows(feed.m_flow_in, feed.m_flow_out)
        self.flows = [ca.if_else(eq.settling, feed.m_flow_in, flow) for flow in flows]
        self.carried = self.channel.carried(self.flows, feed.h_in, feed.h_backflow)
        self.channel.pressures.log_p.rate = ca.if_else(eq.settling, 0, self.channel.log_p_rate(flows[0] - flows[-1]))
        self.heat: Expr = 0
        self.enthalpy_flow_net: Expr = 0

    def rough_conductances(self, coefficients: Coefficients) -> list[Expr]:
        passage, conductances = self.feed.passage, []
        for f, before, after in zip(self.channel.fillings, self.flows, self.flows[1:], strict=False):
            G = (before + after) / 2 / passage.cross_section
            single = f.in_single_phase(single_phase_alpha(f, G, passage, coefficients))
            alpha = blend(f.wet_share, single, coefficients.two_phase(_USUAL_TWO_PHASE))
            conductances.append(resisted(alpha, coefficients.resistance) * passage.area)
        return conductances


def exchange(
    eq: Equations, grid: Grid, sides: Sequence[Side], coefficients: Coefficients, wall_capacity: Expr, dp_factor: Expr
) -> Expr:
    """State all rates, and return the wall's energy. The wall's cells are in the first side's order."""
    T_guess = sum(side.T_guess for side in sides) / 2
    walls = [
        eq.state(f"T_wall_{i}", f"Wall temperature of cell {i}", scale=300, guess=T_guess)
        for i in range(1, len(grid) + 1)
    ]
    conductances, losses = [side.rough_conductances(coefficients) for side in sides], []
    for i, side in enumerate(sides):
        channel, area, order = side.channel, side.feed.passage.area, -1 if i else 1
        cells = zip(
            *(walls[::order], channel.fillings, conductances[i]),
            *(sides[1 - i].channel.fillings[::-1], conductances[1 - i][::-1]),
            strict=True,
        )
        seen = [
            Wall(wall.value, outer / area, in_series(inner, outer) * (other.T - own.T) / area)
            for wall, own, inner, other, outer in cells
        ]
        taken = [flux.heat * area for flux in channel.fluxes(seen, side.flows, side.carried, coefficients)]
        heats = [heat * share for heat, share in zip(taken, grid.shares, strict=True)]
        side.heat, side.enthalpy_flow_net = sum(heats), channel.balance(side.flows, side.carried, heats)
        channel.follow_drop(side.flows, dp_factor, channel.sound_time)
        losses.append(taken[::order])
    for wall, first, second in zip(walls, *losses, strict=True):
        wall.rate = -(first + second) / wall_capacity
    return wall_capacity * grid.mean([wall.value for wall in walls])
