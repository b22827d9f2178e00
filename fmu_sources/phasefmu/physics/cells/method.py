"""An exchanger on the fixed grid."""

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, blend
from ..exchangers.boundary import Boundary
from ..exchangers.contents import Contents
from ..exchangers.problem import Problem, Solution
from ..limits import within
from .channel import Channel
from .grid import Grid
from .outside import outside_of
from .transfer import Wall


def on_cells(eq: Equations, problem: Problem) -> Solution:
    model, grid, boundary = problem.model, Grid(eq.resolution), Boundary(problem.model)
    channel, area = Channel(eq, grid, model.fluid, problem.passage, problem.void_constant), problem.passage.area
    inlet, outlet = channel.pressures.inlet, channel.pressures.outlet
    p_guess, h_guess = boundary.guess()
    T_guess = channel.guess(model.fluid.at(p_guess), h_guess)
    walls = [
        eq.state(f"T_wall_{i}", f"Wall temperature of cell {i}", scale=model.fluid.T_critical, guess=T_guess)
        for i in range(1, len(grid) + 1)
    ]
    T_walls = [wall.value for wall in walls]
    outside = outside_of(eq, problem.surroundings, grid, T_walls)

    h_first, h_last = channel.fillings[0].h, channel.fillings[-1].h
    v_out = Contents(outlet, h_last).v
    m_flow_out = boundary.outflow(outlet.p, v_out)
    flows = [ca.if_else(eq.settling, boundary.steady_flow, flow) for flow in channel.flows(model.m_flow_in, m_flow_out)]

    h_backflow = ca.if_else(model.allow_backflow, model.h_backflow, h_last)
    carried = channel.carried(flows, boundary.inlet_enthalpy(inlet), h_backflow)

    sides = zip(outside.T_walls, outside.conductances, outside.estimates, strict=True)
    fluxes = channel.fluxes(
        [Wall(T, outer / area, gain / area) for T, outer, gain in sides], flows, carried, problem.coefficients
    )
    gains, budget = outside.exchange([flux.alpha * area for flux in fluxes])
    # A wall that stores heat can make the onset of boiling swing to and fro, so the search takes a light one.
    capacity = problem.wall_capacity * ca.if_else(eq.settling, 1e-3, 1)
    for wall, gain, flux in zip(walls, gains, fluxes, strict=True):
        wall.rate = (gain - flux.heat * area) / capacity
    heats = [flux.heat * (share * area) for flux, share in zip(fluxes, grid.shares, strict=True)]

    # The start is sought with one flow through all cells, and a pressure that moves too slowly to stir them.
    search_time = _search_time(channel.mass_scale, problem.wall_capacity, boundary.steady_flow)
    wanted = boundary.p_wanted(outlet.p, v_out, channel.charge) / outlet.p
    lowest = ca.log(0.99 * model.fluid.p_min / outlet.p)
    seeking = ca.fmax(ca.tanh(wanted - 1), lowest) / search_time
    channel.pressures.log_p.rate = ca.if_else(eq.settling, seeking, channel.log_p_rate(flows[0] - flows[-1]))
    # What surges back by the outlet law, beyond what leaves at the inlet, fills the nearest cells and goes no further.
    passing = ca.if_else(model.use_m_flow_out, flows[-1], ca.fmax(flows[-1], ca.fmin(flows[0], 0)))
    channel.follow_drop(
        [*flows[:-1], passing], model.dp_factor, ca.if_else(eq.settling, search_time / 10, channel.sound_time)
    )
    net = channel.balance(flows, carried, heats)

    fractions, void = _phases(grid, channel)
    return Solution(
        p_in=inlet.p,
        p=outlet.p,
        m_flow_out=m_flow_out,
        h_leaving_inlet=h_first,
        h_leaving_outlet=h_last,
        heat=sum(heats),
        enthalpy_flow_net=net,
        charge=channel.charge,
        mass=channel.charge,
        energy=channel.energy + problem.wall_capacity * grid.mean(T_walls),
        energy_scale=channel.mass_scale * channel.typical.latent_heat + 100 * problem.wall_capacity,
        fractions=fractions,
        void=void,
        temperatures=[filling.T for filling in channel.fillings],
        enthalpy_margin=within(h_last, outlet.h_min, outlet.h_max),
        outside=budget,
    )


def _search_time(mass: Expr, wall_capacity: Expr, m_flow: Expr) -> Expr:
    """Far longer than the channel takes to warm."""
    inertia = 10 * mass + wall_capacity / 1e3
    return 10 * (100 + inertia / (ca.fabs(m_flow) + inertia / 1e4))


def _phases(grid: Grid, channel: Channel) -> tuple[dict[str, Expr], Expr]:
    """Their shares of the length, and the void of the two-phase flow."""
    fillings = channel.fillings
    wet = [f.wet_share * (1 - f.one_phase) for f in fillings]
    dry = [blend(f.one_phase, f.by_side(0, 1 - f.wet_share), f.void) for f in fillings]
    liquid = [blend(f.one_phase, f.by_side(1 - f.wet_share, 0), 1 - f.void) for f in fillings]
    fractions = {"liquid": grid.mean(liquid), "two_phase": grid.mean(wet), "vapour": grid.mean(dry)}
    # With no two-phase flow left, the void is that of the phase that took its place.
    in_wet_parts = grid.mean([f.void for f in fillings]) - fractions["vapour"]
    return fractions, (in_wet_parts + 1e-9 * fillings[len(grid) // 2].void) / (fractions["two_phase"] + 1e-9)
