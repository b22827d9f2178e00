"""The moving-boundary channel: three zones in one wall, between an inlet and an outlet."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, blend, smooth_step
from ..fluids import Fluid
from .boundaries import Zone, face_flows
from .cell import Cell, Face, Heat, TwoPhaseCell
from .contents import Contents
from .outside import Exchange, Outside
from .passages import Passage
from .settling import Settling
from .transfer import Coefficients, inner_conductances, pressure_drops
from .wall import follow_wall

_ZONE_KINDS = {"inlet": Cell, "middle": TwoPhaseCell, "outlet": Cell}
_LOG_SCALE = 10.0
"""The logarithms of the mass ratios run to about this."""
_PRESENT_FLOORS = 10.0
"""A cell that is this many floors long has not vanished at all."""
_LARGEST_DROP = 3.0
"""A cell's pressure drop over the pressure at its end. A real flow chokes before that."""


class Channel:
    """Construction creates the states, on which the inlet and outlet conditions depend; `connect` gives their rates.

    The inlet zone holds the single phase that enters, the middle zone the two-phase flow, and the outlet zone the
    single phase that follows. So an evaporator and a condenser are the same channel, and one can become the other.
    """

    def __init__(
        self, eq: Equations, fluid: Fluid, passage: Passage, wall_capacity: Expr, floor: Expr, cells: Sequence[int]
    ) -> None:
        self._eq, self._fluid, self._passage = eq, fluid, passage
        self._wall_capacity, self._floor = wall_capacity, floor
        self._sound_time = 0.2 + passage.length / 400
        typical = fluid.at(0.1 * fluid.p_critical)
        self._mass_scale = mass_scale = 0.1 * passage.volume * typical.bubble.rho
        self.energy_scale = mass_scale * typical.latent_heat + 100 * wall_capacity

        self._log_p = eq.state("log_p", "Logarithm of the outlet pressure over a tenth of the critical one")
        self.p = typical.p * ca.exp(ca.fmin(self._log_p.value, 5))
        self.outlet = end = fluid.at(self.p)
        self.cells: list[Cell] = []
        for (name, kind), count in reversed(list(zip(_ZONE_KINDS.items(), cells, strict=True))):
            for number in range(count, 0, -1):
                self.cells.insert(0, kind(eq, f"{name}_{number}", fluid, end, typical.latent_heat))
                end = self.cells[0].start
        self._zones = [slice(*bounds) for bounds in pairwise([0, *accumulate(cells)])]
        self.inlet, self.h_out = end, self.cells[-1].h_end.value

        # The total is a state of its own, so every solver conserves it exactly; the logarithms keep each part positive.
        self.mass = eq.state("mass", "Mass of fluid", scale=mass_scale)
        self._log_ratios = [
            eq.state(
                f"log_mass_{before.name}",
                f"Logarithm of the mass of cell {before.name} over the next one's",
                scale=_LOG_SCALE,
            )
            for before in self.cells[:-1]
        ]
        logs = list(accumulate((-ratio.value for ratio in self._log_ratios), initial=0))
        weights = [ca.exp(ca.fmin(log, 100)) for log in logs]
        for cell, weight in zip(self.cells, weights, strict=True):
            cell.mass = ca.fmax(self.mass.value, 1e-9 * mass_scale) * weight / sum(weights)
        self._volume = sum(cell.mass * cell.contents.v for cell in self.cells)
        for cell in self.cells:
            cell.fraction = cell.mass * cell.contents.v / self._volume

    @property
    def charge(self) -> Expr:
        return self._passage.volume * sum(cell.fraction / cell.contents.v for cell in self.cells)

    @property
    def energy(self) -> Expr:
        fluid = sum(cell.mass * cell.h.value for cell in self.cells) - self.p * self._volume
        return fluid + self._wall_capacity * sum(cell.fraction * cell.T_wall.value for cell in self.cells)

    def guess(self, p: Expr, h: Expr) -> None:
        """Seek the steady state from a channel that is full of one fluid state, in cells of equal length."""
        contents = Contents(self._fluid.at(p), h)
        self._log_p.guess = ca.log(p / (0.1 * self._fluid.p_critical))
        self.mass.guess = self._passage.volume / contents.v
        for cell in self.cells:
            cell.h.guess = cell.h_end.guess = h
            cell.T_wall.guess = contents.T

    def connect(
        self,
        *,
        m_flow_in: Expr,
        h_in: Expr,
        m_flow_out: Expr,
        p_steady: Expr,
        outside: Outside,
        coefficients: Coefficients,
        dp_factor: Expr,
    ) -> None:
        """Set all rates. `p_steady` is where the pressure heads while the steady start is sought."""
        cells, length, settling = self.cells, self._passage.length, self._eq.settling
        m_flow_in = ca.if_else(settling, ca.fmax(m_flow_in, 0), m_flow_in)
        m_flow_out = ca.if_else(settling, m_flow_in, m_flow_out)
        upstream = [h_in, *(cell.h_end.value for cell in cells)]
        for cell, h in zip(cells, upstream, strict=False):
            cell.h_entering = h
        cells[-1].h_beyond = self.h_out
        for after, cell in pairwise(reversed(cells)):
            presence = smooth_step(after.fraction, self._floor, _PRESENT_FLOORS * self._floor)
            cell.h_beyond = blend(presence, after.h_beyond, after.h.value)
        # The local laws see a flow that goes from the inflow to the outflow across the middle zone. The outflow and
        # each pressure drop lag by about the time that sound takes, so no input can step a cell's contents.
        outflow = self._eq.state(
            "outflow", "Outflow, as heat transfer and friction feel it", scale=self._mass_scale / length
        )
        outflow.rate = (m_flow_out - outflow.value) / self._sound_time
        first, count = self._zones[1].start, len(cells[self._zones[1]])
        for i, cell in enumerate(cells):
            cell.m_flow = blend(min(max((i - first + 0.5) / count, 0), 1), m_flow_in, outflow.value)

        outside.divide(cells)
        inner = inner_conductances(cells, self._passage, outside, coefficients)
        exchanges = outside.exchange(cells, inner)
        heats, wall_rises = zip(*map(self._heat, cells, inner, exchanges), strict=True)
        self.heat = sum(heat.total for heat in heats)

        zones = [
            Zone(cells[part], sum(heat.total for heat in heats[part]), sum(outer.heat for outer in exchanges[part]))
            for part in self._zones
        ]
        drain_time = 10 + length / 5
        flows = face_flows(zones, m_flow_in, m_flow_out, self._floor, drain_time)
        downstream = [*(cell.h.value for cell in cells), self.h_out]
        faces = list(map(Face, (ca.if_else(settling, m_flow_in, flow) for flow in flows), upstream, downstream))
        self.enthalpy_flow_net = faces[0].enthalpy_flow() - faces[-1].enthalpy_flow()

        search = Settling(settling, flows[0], 10 * self._mass_scale + self._wall_capacity / 1e3)
        self._follow_drops(pressure_drops(cells, self._passage, m_flow_in, outflow.value), dp_factor, search)

        speeds, expansions = self._balance(faces, heats)
        log_p_rate = search.steer_pressure(self._log_p, p_steady / self.p)
        swellings = [by_itself + by_p * self.p * log_p_rate for by_itself, by_p in expansions]
        spare_room = self._passage.volume / self._volume - 1
        search.steer_masses(self.mass, self._log_ratios, cells, flows, swellings, spare_room, drain_time)

        gains = [exchange.heat - heat.total for exchange, heat in zip(exchanges, heats, strict=True)]
        # A slow stream soon takes its wall's temperature, and then draws no more heat from it.
        conductances = [
            exchange.conductance + own / (1 + own * cell.contents.dT_dh / (ca.fabs(cell.m_flow) + 1e-30))
            for cell, own, exchange in zip(cells, inner, exchanges, strict=True)
        ]
        follow_wall(cells, self._zones[1], self._wall_capacity, gains, conductances, wall_rises, speeds)
        outside.follow(speeds)

    def _follow_drops(self, drops: Sequence[Expr], factor: Expr, search: Settling) -> None:
        lag = self._sound_time + search.drop_lag
        for cell, drop in zip(self.cells, drops, strict=True):
            cell.dp.rate = (ca.if_else(factor > 0, factor * drop, 0) - cell.dp.value) / lag
            # When a surge ends, the lagging drop must not pull the pressure behind the cell to nothing.
            beyond = ca.if_else(cell.dp.value > 0, ca.fmax(cell.dp.value - _LARGEST_DROP * cell.end.p, 0), 0)
            cell.dp.rate -= 1e3 * beyond / self._sound_time
        self._eq.optional(factor, [cell.dp for cell in self.cells])

    def _heat(self, cell: Cell, conductance: Expr, exchange: Exchange) -> tuple[Heat, Expr]:
        """The heat into a cell's fluid, and how much warmer its wall is at the end than on average."""
        T_mean = cell.T_mean(exchange.decay)
        total = conductance * (cell.T_wall.value - T_mean)
        coupling, exchanged = conductance / (conductance + exchange.conductance), conductance * cell.contents.dT_dh
        following = (
            self._wall_capacity * cell.fraction * coupling**2 * exchanged / (exchanged + ca.fabs(cell.m_flow) + 1e-30)
        )
        heat = Heat(
            total, total + exchange.end_surplus - conductance * cell.end_beyond_phase, exchange.decay, following
        )
        return heat, blend(coupling, exchange.rise, cell.T_end - T_mean)

    def _balance(self, faces: Sequence[Face], heats: Sequence[Heat]) -> tuple[list[Expr], list[tuple[Expr, Expr]]]:
        """Each cell's mass and energy, and the pressure that keeps all in the channel.

        Returns the faces' speeds, and how fast each cell's fluid expands: by itself, and for each pascal.
        """
        settling, cells = self._eq.settling, self.cells
        growths = [entering.m_flow - leaving.m_flow for entering, leaving in pairwise(faces)]
        expansions, swellings, compliances = [], [], []
        for i, cell in enumerate(cells):
            cell.h.rate, cell.h_end.rate = cell.enthalpy_rates(faces[i], faces[i + 1], heats[i])
            v, states = cell.contents.v, ca.vertcat(cell.h.value, cell.h_end.value, cell.dp.value)
            dv_dh, dv_dh_end, dv_ddrop = ca.vertsplit(ca.gradient(v, states))
            dv_dp = 2 * dv_ddrop
            drop_rate = cell.dp.rate / 2 + sum(later.dp.rate for later in cells[i + 1 :])
            v_rate = dv_dh * cell.h.rate + dv_dh_end * cell.h_end.rate + dv_dp * drop_rate
            expansions.append((v_rate / v, dv_dp / v))
            swellings.append(growths[i] * v + cell.mass * v_rate)
            compliances.append(-cell.mass * (dv_dp + v * (dv_dh + dv_dh_end)))

        # The pressure soon takes up what the solver's error leaves between the contents' volume and the channel's.
        overfill = 3 * (self._volume - self._passage.volume) / self._sound_time
        p_rate = ca.if_else(settling, 0, (sum(swellings) + overfill) / sum(compliances))
        self._log_p.rate, self.mass.rate = p_rate / self.p, faces[0].m_flow - faces[-1].m_flow
        relative_growths = [growth / cell.mass for growth, cell in zip(growths, cells, strict=True)]
        for ratio, (before, after) in zip(self._log_ratios, pairwise(relative_growths), strict=True):
            ratio.rate = before - after
        for cell in cells:
            cell.h.rate += cell.contents.v * p_rate
            cell.h_end.rate += cell.contents.v * p_rate

        volume_rates = [swelling - c * p_rate for swelling, c in zip(swellings, compliances, strict=True)]
        stretches = [rate - cell.fraction * sum(volume_rates) for rate, cell in zip(volume_rates, cells, strict=True)]
        speeds = [ca.if_else(settling, 0, part / self._volume) for part in accumulate(stretches[:-1])]
        return [0, *speeds, 0], expansions
