"""The moving-boundary channel: three zones in one wall, between an inlet and an outlet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import casadi as ca

from ...modelling.equations import Changes, Equations
from ...modelling.smoothing import Expr, blend
from ..exchangers.coefficients import Coefficients
from ..exchangers.surroundings import Budget
from ..fluids import Isobar
from .balances import CellBalance, enthalpy_gain, face_speeds, mass_gain, pressure_rate
from .boundaries import Zone, face_flows
from .cell import Cell, Exchange, Face
from .cell_profile import CellProfile
from .devices.limiters import past_vanished_cell
from .devices.pressure import overfill_relaxation, recovery_barrier, through_flow
from .direction import Direction
from .end_parcel import end_enthalpy_rate
from .ends import Ends
from .inventory import Inventory
from .outside import Outside
from .settling import Settling
from .slip import swept_holdup, wave_lag
from .transfer import cell_profiles, pressure_drops
from .wall import wall_rates


@dataclass(frozen=True)
class Transfer:
    """What a channel exchanges."""

    heat: Expr
    """From the wall into the fluid."""
    enthalpy_flow_net: Expr
    outside: Budget


class Channel:
    """An inventory in its stream. `floor` is the least share of the length that a zone keeps."""

    def __init__(
        self,
        eq: Equations,
        inventory: Inventory,
        direction: Direction,
        ends: Ends,
        floor: Expr,
        void_constant: Callable[[Isobar], Expr],
    ) -> None:
        self.inventory, self.direction, self._eq, self._ends, self._floor = inventory, direction, eq, ends, floor
        length = inventory.passage.length
        self._sound_time, self._drain_time = 0.2 + length / 400, 10 + length / 5
        self._search = Settling(inventory, self._ends.m_flow_in, ends.p_wanted_over_actual)
        # Its lag keeps the outlet law's corner out of the heat transfer. A long one would heat vapour that has stopped.
        self._outflow = eq.state(
            "outflow", "Outflow, as heat transfer feels it", scale=inventory.mass_scale / self._sound_time
        )
        self._outflow.rate = (self._ends.m_flow_out - self._outflow.value) / (self._sound_time / 10)
        self.cells = self._cells(void_constant)

    def exchange(self, outside: Outside, coefficients: Coefficients, dp_factor: Expr) -> Transfer:
        """State the rates of the fluid, the wall and the outside."""
        inventory = self.inventory
        profiles = cell_profiles(self.cells, inventory.passage, outside, coefficients)
        exchanges = outside.exchanges(profiles)
        flows = self._flows(profiles)
        faces = self._faces(flows)
        balance = partial(self._balances, profiles, exchanges, self._follow_drops(dp_factor))
        faces = self._with_slip(faces, balance(faces))
        balances = balance(faces)
        speeds = self._follow_fluid(balances, flows)

        rates = wall_rates(profiles, exchanges, speeds, inventory.wall_capacity, middle=inventory.zones[1])
        for cell, rate in zip(self.cells, rates, strict=True):
            cell.T_wall.rate = rate
        mirrored = {
            **inventory.mirrored(self._ends.h_supply),
            **outside.mirrored(),
            self._outflow: -self._ends.m_flow_in,
        }
        budget = outside.balance(profiles, speeds)
        vapour_mass = inventory.passage.volume * inventory.outlet.dew.rho
        turned = self._with_same_energy(mirrored, budget)
        self.direction.turn_with(self._ends.m_flow_in, self._ends.m_flow_out, vapour_mass, turned)
        return Transfer(
            heat=sum(profile.heat for profile in profiles),
            enthalpy_flow_net=faces[0].enthalpy_flow() - faces[-1].enthalpy_flow(),
            outside=budget,
        )

    def _with_same_energy(self, mirrored: Changes, outside: Budget) -> Changes:
        """A limited end changes its cell's volume, so the faces jump. The wall keeps the heat that they sweep."""
        before = self.inventory.energy(0) + outside.energy
        after = ca.substitute(before, ca.vertcat(*(state.value for state in mirrored)), ca.vertcat(*mirrored.values()))
        warming = (before - after) / self.inventory.wall_capacity
        return {**mirrored, **{cell.T_wall: mirrored[cell.T_wall] + warming for cell in self.cells}}

    def _cells(self, void_constant: Callable[[Isobar], Expr]) -> list[Cell]:
        inventory, cells = self.inventory, list[Cell]()
        volumes = inventory.volumes
        # What enters the last cell from behind is mixed into it.
        h_ahead = h_beyond = blend(self._ends.enters_behind, volumes[-1].h_end.value, volumes[-1].h.value)
        for i, volume in reversed(list(enumerate(volumes))):
            cell = Cell(
                **vars(volume),
                mass=inventory.masses[i],
                fraction=inventory.fractions[i],
                m_flow=blend(inventory.outflow_share(i), self._ends.m_flow_in, self._outflow.value),
                h_entering=volumes[i - 1].h_end.value if i else self._ends.h_in,
                h_ahead=h_ahead,
                h_beyond=h_beyond,
                void_constant=void_constant(volume.isobar),
            )
            cells.insert(0, cell)
            h_ahead, h_beyond = cell.h.value, past_vanished_cell(cell.h.value, h_beyond, cell.fraction / self._floor)
        return cells

    def _flows(self, profiles: Sequence[CellProfile]) -> list[Expr]:
        zones = [Zone(self.cells[part], sum(p.heat for p in profiles[part])) for part in self.inventory.zones]
        return face_flows(zones, self._ends.m_flow_in, self._ends.m_flow_out, self._floor, self._drain_time)

    def _faces(self, flows: Sequence[Expr]) -> list[Face]:
        upstream = [self._ends.h_in, *(cell.h_end.value for cell in self.cells)]
        downstream = [*(cell.h.value for cell in self.cells), self._ends.h_backflow]
        carried = (ca.if_else(self._eq.settling, self._ends.m_flow_in, flow) for flow in flows)
        return list(map(Face, carried, upstream, downstream))

    def _with_slip(self, faces: Sequence[Face], homogeneous: Sequence[CellBalance]) -> list[Face]:
        """Slip swaps liquid for as much vapour by volume, so the faces move as fast as they would without it."""
        volume, middle, cells, faces = self.inventory.filled, self.inventory.zones[1], self.cells, list(faces)
        speeds = face_speeds(homogeneous, pressure_rate(homogeneous, 0), volume)
        slips = (1 - self._eq.settling) * (ca.fabs(cells[middle.start].slip - 1) > 1e-9)
        m_flow = through_flow(self._ends.m_flow_in, self._outflow.value)
        for i in range(middle.start, middle.stop):
            face, sweep = faces[i + 1], speeds[i + 1] * volume
            holdup = swept_holdup(cells[i], cells[i + 1], sweep, m_flow) if i + 1 < middle.stop else (0, 0)
            terms = (ca.if_else(slips, term, 0) for term in (*holdup, wave_lag(cells[i], sweep, m_flow)))
            faces[i + 1] = Face(face.m_flow, face.h_upstream, face.h_downstream, *terms)
        return faces

    def _follow_drops(self, factor: Expr) -> list[Expr]:
        """State the rates of the pressure drops, and return that of each cell's pressure over the outlet's.

        Each lags by about the time that sound takes, so no input can step the contents.
        """
        lag = self._sound_time + ca.if_else(self._eq.settling, self._search.drop_lag, 0)
        drops = pressure_drops(self.cells, self.inventory.passage, self._ends.m_flow_in, self._ends.m_flow_out)
        rates, downstream = list[Expr](), 0
        for cell, drop in zip(reversed(self.cells), reversed(drops), strict=True):
            wanted = ca.if_else(factor > 0, factor * drop + recovery_barrier(cell.dp.value, cell.end.p), 0)
            cell.dp.rate = (wanted - cell.dp.value) / lag
            rates.insert(0, downstream + cell.dp.rate / 2)
            downstream += cell.dp.rate
        self._eq.optional(factor, [cell.dp for cell in self.cells])
        return rates

    def _balances(
        self,
        profiles: Sequence[CellProfile],
        exchanges: Sequence[Exchange],
        drop_rates: Sequence[Expr],
        faces: Sequence[Face],
    ) -> list[CellBalance]:
        # dp/dt is that of the model's outlet, also when that is at the first cell, so the energy outlasts a turn.
        outlet_rate = self.direction.choose(0, sum(cell.dp.rate for cell in self.cells))
        balances = []
        for profile, outside, ends, drop_rate in zip(profiles, exchanges, pairwise(faces), drop_rates, strict=True):
            cell = profile.cell
            gain = enthalpy_gain(cell, *ends, profile.heat)
            end_rate = end_enthalpy_rate(profile, *ends, outside, gain, self.inventory.wall_capacity)
            h_rate, end_rate = (rate + cell.contents.v * outlet_rate for rate in (gain / cell.mass, end_rate))
            balances.append(CellBalance(cell, mass_gain(*ends), h_rate, end_rate, drop_rate))
        return balances

    def _follow_fluid(self, balances: Sequence[CellBalance], flows: Sequence[Expr]) -> list[Expr]:
        """State the rates of the pressure, the masses and the enthalpies, and return the faces' speeds."""
        inventory, settling, search = self.inventory, self._eq.settling, self._search
        overfill = overfill_relaxation(inventory.filled - inventory.passage.volume, self._sound_time)
        p_rate = ca.if_else(settling, 0, pressure_rate(balances, overfill))
        for balance in balances:
            balance.cell.h.rate, balance.cell.h_end.rate = balance.enthalpy_rates(p_rate)

        sought = search.growths(balances, flows, self._drain_time)
        growths = [ca.if_else(settling, s, b.mass_rate / b.cell.mass) for s, b in zip(sought, balances, strict=True)]
        inventory.log_p.rate = ca.if_else(settling, search.log_p_rate, p_rate / inventory.outlet.p)
        inventory.mass.rate = ca.if_else(
            settling, search.mass_rate(sought), self._ends.m_flow_in - self._ends.m_flow_out
        )
        for ratio, (before, after) in zip(inventory.log_ratios, pairwise(growths), strict=True):
            ratio.rate = before - after
        return [ca.if_else(settling, 0, speed) for speed in face_speeds(balances, p_rate, inventory.filled)]
