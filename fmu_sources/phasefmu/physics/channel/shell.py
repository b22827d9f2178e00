"""A secondary stream that fills a shell. Both store heat."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...modelling.equations import Equations, State
from ...modelling.smoothing import Expr
from ..fluids import Brine
from .advection import Advection
from .cell import Cell, Face
from .cell_profile import CellProfile
from .outside import Budget
from .secondary import Approach, Conductance, Leg, Stream, bulk_temperatures


@dataclass(frozen=True)
class Shell:
    """The vessel around a stream: one temperature, between the stream and the room."""

    stream_mass: Expr
    capacity: Expr
    inner_conductance: Expr
    outer_conductance: Expr
    T_ambient: Expr


class ShellStream(Stream):
    def __init__(
        self,
        eq: Equations,
        cells: Sequence[Cell],
        shell: Shell,
        *,
        brine: Brine,
        m_flow: Expr,
        T_in: Expr,
        conductance: Conductance,
    ) -> None:
        def states(prefix: str, text: str) -> dict[str, State]:
            return {
                c.name: eq.state(f"{prefix}_{c.name}", f"{text} cell {c.name}", scale=300, guess=T_in) for c in cells
            }

        self._shell = shell
        self._T_shell = eq.state("T_shell", "Temperature of the shell", scale=300, guess=T_in)
        self._T_mean = states("T_secondary", "Mean secondary temperature beside")
        self._T_leaving = states("T_secondary_end", "Secondary temperature that leaves")
        T_bulk = sum(cell.fraction * self._T_mean[cell.name].value for cell in cells)
        super().__init__(brine, m_flow, T_in, conductance(T_bulk))

    def heat_estimate(self, cell: Cell) -> Expr:
        return self.conductance(cell) * (self._T_mean[cell.name].value - cell.T_wall.value)

    def balance(self, profiles: Sequence[CellProfile], speeds: Sequence[Expr]) -> Budget:
        brine, shell, legs = self._brine, self._shell, self._legs(profiles)
        T_out = legs[-1].T_leaving
        T_upstream, T_downstream = (
            [self._T_in, *(leg.T_leaving for leg in legs)],
            [*(leg.T_mean for leg in legs), T_out],
        )
        # Flows relative to the faces, in the stream's own direction. A fast boundary can outrun the stream.
        flows = [self._m_flow + shell.stream_mass * speed for speed in reversed(speeds)]
        faces = list(map(Face, flows, map(brine.h, T_upstream), map(brine.h, T_downstream)))
        for i, leg in enumerate(legs):
            name = leg.approach.profile.cell.name
            rates = self._leg_rates(leg, faces[i], faces[i + 1], T_downstream[i + 1])
            self._T_mean[name].rate, self._T_leaving[name].rate = rates

        cells = [profile.cell for profile in profiles]
        from_room = shell.outer_conductance * (shell.T_ambient - self._T_shell.value)
        self._T_shell.rate = (from_room - sum(map(self._from_shell, cells))) / shell.capacity
        held = shell.stream_mass * sum(cell.fraction * brine.h(self._T_mean[cell.name].value) for cell in cells)
        given = faces[0].enthalpy_flow() - faces[-1].enthalpy_flow()
        energy = held + shell.capacity * self._T_shell.value
        return Budget(given + from_room, energy, given, T_out, bulk_temperatures(legs))

    def _leg(self, approach: Approach) -> Leg:
        name = approach.profile.cell.name
        return Leg(approach, self._T_mean[name].value, self._T_leaving[name].value)

    def _from_shell(self, cell: Cell) -> Expr:
        return self._shell.inner_conductance * cell.fraction * (self._T_shell.value - self._T_mean[cell.name].value)

    def _leg_rates(self, leg: Leg, entering: Face, leaving: Face, T_ahead: Expr) -> tuple[Expr, Expr]:
        """M cp dT/dt = m_enter (h_enter - h) - m_leave (h_leave - h) + Q, and the rate of the parcel at the end."""
        approach, profile, cell = leg.approach, leg.approach.profile, leg.approach.profile.cell
        mass, h, cp = self._shell.stream_mass * cell.fraction, self._brine.h(leg.T_mean), self._brine.cp(leg.T_mean)
        heat = self._from_shell(cell) - self.heat_estimate(cell)
        mean_gain = (entering.enthalpy_flow(above=h) - leaving.enthalpy_flow(above=h) + heat) / cp

        advection = Advection(
            *(self._m_flow, entering.m_flow, leaving.m_flow),
            supported=leg.T_mean - approach.T_entering,
            excess=leg.T_leaving - leg.T_mean,
            step_ahead=T_ahead - leg.T_leaving,
        )
        surplus = profile.overall * (approach.T_fluid_facing - profile.T_mean - advection.excess)
        end_gain = (heat + surplus) / cp + advection.renewal(approach.gradient)
        with_mean = mean_gain + advection.span_change
        return mean_gain / mass, (with_mean + advection.steepening(end_gain - with_mean, 1e-3)) / mass
