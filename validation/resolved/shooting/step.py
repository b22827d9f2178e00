"""One time step: the outlet pressure is the root at which a sweep of the cells meets the flow at its far end."""

from dataclasses import dataclass
from math import exp, isfinite, log, sqrt

import numpy as np
from scipy.optimize import brentq

from validation.resolved.channel import ZONES, Channel, Conductances, State
from validation.resolved.ducts import friction_gradient
from validation.resolved.fluid import LIQUID, VAPOUR, Array, Isobars
from validation.resolved.shooting.nodes import ZONE_OF_NODE, Nodes
from validation.resolved.shooting.surroundings import Surroundings
from validation.resolved.shooting.sweep import Cell, Solved, sweep

_PRESSURE_TOLERANCE = 1e-4


@dataclass(kw_only=True)
class Contents(State):
    """A state, with what its cells hold."""

    node: Array
    T: Array
    v: Array
    mass: Array
    energy: Array


class Stepper:
    """`shares` are the cells' shares of the length."""

    def __init__(self, channel: Channel, shares: Array, passes_critical: bool = False) -> None:
        self.channel, self.plant, self.shares = channel, channel.plant, shares
        self.nodes = Nodes(channel, passes_critical)
        self.volumes = shares * channel.exchanger.cross_section * channel.exchanger.length

    def uniform(self, p: float, h: float) -> Contents:
        """One state all along, and a wall of its temperature."""
        node, _, T, rho, rho_u, v = (np.full_like(self.shares, value) for value in self.nodes.state(p, h))
        held = {"node": node, "T": T, "v": v, "mass": rho * self.volumes, "energy": rho_u * self.volumes}
        return Contents(h + 0 * T, self.plant["m_flow_in"] + 0 * T, T, T, T[0], p, np.zeros(len(T) + 1), 0 * T, **held)

    def step(self, state: Contents, step: float, hold_pressure: bool = False) -> Contents:
        """If no pressure within the table meets the outlet's condition, the result has the one at that end."""
        assert state.drop is not None
        # A sweep is implicit only for flow in its own direction.
        way = -1 if self.shares @ state.m_flow < 0 else 1
        p_cells = np.clip(state.p_cells, self.nodes.p_lowest, self.nodes.p_two_phase)
        isobars = self.channel.fluid.at(p_cells if state.drop.any() else p_cells[0])
        by_zone, conductances = self._conductances(state, isobars)
        outside = Surroundings(self.channel, self.shares, state, state.T, conductances, step)
        ratios = self._pressure_ratios(state, isobars) if self.plant["dp_factor"] else np.ones_like(state.drop)
        h_ends = self.plant["h_in"], self.plant.get("h_backflow", state.h[-1])
        h_ahead = np.append(state.h[1:], h_ends[1]) if way > 0 else np.append(h_ends[0], state.h[:-1])
        heating = step * outside.wall.behind(by_zone).conductance.T, outside.wall.T
        columns = self.volumes, ratios[1:], state.mass, state.energy, state.node.astype(int), *heating, h_ahead
        cells = [Cell(*values) for values in zip(*(column[::way].tolist() for column in columns), strict=True)]

        p, solved = self._shoot(state, cells, h_ends[way < 0], way, step, hold_pressure)
        node, h, T, heat, mass, energy, v, _ = solved[::way].T
        m_flow = self.plant["m_flow_in"] - np.cumsum(mass - state.mass) / step
        held = {"node": node, "T": T, "v": v, "mass": mass, "energy": energy}
        return Contents(h, m_flow, *outside.after(heat / step), p, p * (ratios - 1), heat / step, **held)

    def _shoot(
        self, state: Contents, cells: list[Cell], h_entering: float, way: int, step: float, hold: bool
    ) -> tuple[float, Array]:
        """The pressure, and a row for each solved cell. `way` is -1 for a sweep from the outlet."""
        m_flow_in, v_out, v_back = self.plant["m_flow_in"], float(state.v[-1]), None
        if "h_backflow" in self.plant:
            v_back = self.nodes.state(self.plant["p_sink"], self.plant["h_backflow"])[-1]
        trials: dict[float, tuple[float, list[Solved]]] = {}

        def surplus(log_p: float) -> float:
            """The mass that the cells pass on beyond what may leave. It falls as the pressure rises."""
            if log_p not in trials:
                p = exp(log_p)
                m_flow = m_flow_in if way > 0 or hold else self._outflow(p, v_out, v_back)
                solved = sweep(self.nodes, p, cells, way * m_flow * step, h_entering)
                leaving = self._outflow(p, solved[-1].v, v_back) if way > 0 else -m_flow_in
                if not isfinite(excess := solved[-1].passed - leaving * step):
                    raise ArithmeticError(f"The fluid's table has a gap near {p:.6g} Pa")
                trials[log_p] = excess, solved
            return trials[log_p][0]

        near = far = log(state.p)
        stride = 0.003 if surplus(near) > 0 else -0.003
        ends = log(self.nodes.p_lowest), log(self.nodes.p_highest)
        while not hold and surplus(far) * stride > 0 and far != ends[stride > 0]:
            near, far, stride = far, min(max(far + stride, ends[0]), ends[1]), 5 * stride
        if hold or surplus(far) * stride >= 0:
            return exp(far), np.array(trials[far][1])
        root = brentq(surplus, near, far, xtol=_PRESSURE_TOLERANCE)
        # Where vapour collapses the surplus jumps. A blend of the trials on both sides still balances.
        other = min((at for at in trials if (surplus(at) > 0) != (surplus(root) > 0)), key=lambda at: abs(at - root))
        share = surplus(root) / (surplus(root) - surplus(other))
        solved = (1 - share) * np.array(trials[root][1]) + share * np.array(trials[other][1])
        return exp(root + share * (other - root)), solved

    def _outflow(self, p: float, v: float, v_back: float | None) -> float:
        plant = self.plant
        if plant["use_m_flow_out"]:
            return float(plant["m_flow_out_set"])
        if (head := p - plant["p_sink"]) > 0:
            return float(plant["A_outlet"] * sqrt(2 * head / v))
        return float(-plant["A_outlet"] * sqrt(-2 * head / v_back)) if v_back else 0.0

    def _conductances(self, state: Contents, isobars: Isobars) -> tuple[Array, Conductances]:
        """From the wall to the fluid in each zone, and all of them as the cells now are."""
        channel, areas, cells = self.channel, self.shares * self.channel.exchanger.area, len(self.shares)
        x, alphas = np.clip(isobars.quality(state.h), 0, 1), np.empty((len(ZONES), cells))
        for row, zone in enumerate(ZONES):
            alphas[row] = channel.zone_alpha(zone, state, isobars, x, state.heat / areas, state.T)
        present = np.choose(np.take(ZONE_OF_NODE, state.node.round().astype(int)), alphas)
        of_equal_cells = vars(channel.conductances_with(present, state, state.T)).values()
        return alphas * areas, Conductances(*(values * cells * self.shares for values in of_equal_cells))

    def _pressure_ratios(self, state: Contents, isobars: Isobars) -> Array:
        """Each face's pressure over the outlet's, moved halfway to what the inflow would lose in passing through."""
        assert state.drop is not None
        exchanger, h = self.channel.exchanger, state.h
        m_flow = self.plant["m_flow_in"]
        if not self.plant["use_m_flow_out"]:
            # Friction ahead of a flow that has not arrived would suck the outlet empty.
            m_flow = np.clip(state.m_flow, min(m_flow, 0), max(m_flow, 0))
        G = m_flow / exchanger.cross_section
        phases = isobars.phase(LIQUID, h), isobars.phase(VAPOUR, h)
        gradient = friction_gradient(exchanger.duct, abs(G) + 1e-6, np.clip(isobars.quality(h), 0, 1), *phases)
        losses = np.sign(G) * gradient * exchanger.length * self.shares + G * G * np.diff(state.v, prepend=state.v[0])
        # A loss goes with the volume, so its product with the pressure changes far less than it does itself.
        ratios = 1 + state.drop / state.p
        gains = 2 * self.plant["dp_factor"] * losses * ratios[1:] / state.p
        squares = 1 + np.append(np.cumsum(gains[::-1])[::-1], 0)
        # A choked flow has no steady drop. The ratio then runs on by bounded steps, until a pressure leaves the range.
        wanted = np.sqrt(np.clip(squares, (ratios / 1.5) ** 2, (1.5 * ratios) ** 2))
        return np.asarray(np.sqrt(ratios * wanted))
