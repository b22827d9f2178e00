"""A liquid stream in counterflow outside the wall, divided where the cells are."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import casadi as ca

from ...modelling.equations import Equations, State
from ...modelling.smoothing import Expr, blend
from ..fluids import Brine
from .cell import Cell
from .outside import Exchange, Outside, fluid_ntu, in_series
from .passing import Passing
from .profile import end_flux_ratio, end_share, flowing, per_capacity_rate

Conductance = Callable[[Expr], Expr]
"""Between the whole wall and the stream, given the temperature at which to take its properties."""


@dataclass(frozen=True)
class _Counterflow:
    """One cell, as the secondary stream meets it."""

    overall: Expr
    capacity_rate: Expr
    decay: Expr
    T_fluid: Expr
    T_fluid_entering: Expr

    @property
    def gradient(self) -> Expr:
        """The stream's gradient where it leaves, over its distance there from its mean."""
        return end_flux_ratio(-self.decay) / end_share(-self.decay)


class Stream(Outside):
    """Sets `T_out`, `heat_given`, and in `temperatures` all bulk temperatures along the way."""

    T_out: Expr
    heat_given: Expr

    def __init__(self, brine: Brine, m_flow: Expr, T_in: Expr, conductance: Conductance) -> None:
        self._brine, self._m_flow, self._T_in = brine, ca.fmax(m_flow, 0), T_in
        self._conductance_at, self._conductance = conductance, conductance(T_in)
        self.temperatures: list[Expr] = []

    def conductance(self, cell: Cell) -> Expr:
        return self._conductance * cell.fraction

    def decay(self, cell: Cell, overall: Expr) -> Expr:
        ntu_fluid, fluid_flows = fluid_ntu(cell, overall)
        rate = self._m_flow * self._brine.cp(self._T_in)
        return flowing(overall, rate) * ntu_fluid - fluid_flows * overall * per_capacity_rate(overall, rate)

    @abstractmethod
    def _pass(self, cell: Cell, counterflow: _Counterflow, T_entering: Expr) -> tuple[Expr, Expr]:
        """The stream's mean temperature beside a cell, and that with which it leaves."""

    def exchange(self, cells: Sequence[Cell], inner_conductances: Sequence[Expr]) -> list[Exchange]:
        exchanges, T_entering = [], self._T_in
        for cell, inner in zip(reversed(cells), reversed(inner_conductances), strict=True):
            overall = in_series(inner, self.conductance(cell))
            capacity_rate = self._m_flow * self._brine.cp(T_entering)
            decay, fluid_flows = self.decay(cell, overall), fluid_ntu(cell, overall)[1]
            T_fluid = cell.T_mean(decay)
            T_fluid_entering = blend(fluid_flows, T_fluid, cell.contents.T_entering(cell.h_entering))
            counterflow = _Counterflow(overall, capacity_rate, decay, T_fluid, T_fluid_entering)
            T_mean, T_leaving = self._pass(cell, counterflow, T_entering)

            # Each end is driven by the temperature difference at that end, so no outlet can cross the other inlet.
            surplus = overall * (flowing(overall, capacity_rate) * (T_entering - T_mean) - (cell.T_end - T_fluid))
            heat = self.conductance(cell) * (T_mean - cell.T_wall.value)
            exchanges.append(Exchange(heat, self.conductance(cell), decay, surplus, rise=T_mean - T_leaving))
            self.temperatures += [T_mean, T_leaving]
            T_entering = T_leaving
        self.T_out = T_entering
        self.heat_in = self.heat_given = sum(exchange.heat for exchange in exchanges)
        return exchanges[::-1]


class PassingStream(Stream):
    """A stream that stores no heat."""

    def heat_estimate(self, cell: Cell) -> Expr:
        capacity_rate = self._m_flow * self._brine.cp(self._T_in)
        return in_series(self.conductance(cell), capacity_rate) * (self._T_in - cell.T_wall.value)

    def _pass(self, cell: Cell, counterflow: _Counterflow, T_entering: Expr) -> tuple[Expr, Expr]:
        rate, to_wall, T_fluid = counterflow.capacity_rate, self.conductance(cell), counterflow.T_fluid_entering
        approach = counterflow.overall / (counterflow.overall + rate * counterflow.gradient)
        T_mean = (rate * (T_entering - approach * T_fluid) + to_wall * cell.T_wall.value) / (
            rate * (1 - approach) + to_wall
        )
        return T_mean, blend(approach, T_mean, T_fluid)


@dataclass(frozen=True)
class Shell:
    """The vessel around a stream: one temperature, between the stream and the room."""

    capacity: Expr
    inner_conductance: Expr
    outer_conductance: Expr
    T_ambient: Expr


class ShellStream(Stream):
    """A stream that fills a shell. Both store heat."""

    def __init__(
        self, eq: Equations, brine: Brine, m_flow: Expr, T_in: Expr, conductance: Conductance, mass: Expr, shell: Shell
    ) -> None:
        super().__init__(brine, m_flow, T_in, conductance)
        self._eq, self._mass, self._shell = eq, mass, shell
        self._T_shell = eq.state("T_shell", "Temperature of the shell", scale=300, guess=T_in)
        self._passed: list[tuple[Cell, _Counterflow]] = []

    def divide(self, cells: Sequence[Cell]) -> None:
        def states(prefix: str, text: str) -> dict[str, State]:
            names = [cell.name for cell in cells]
            return {n: self._eq.state(f"{prefix}_{n}", f"{text} cell {n}", scale=300, guess=self._T_in) for n in names}

        self._T_mean = states("T_secondary", "Mean secondary temperature beside")
        self._T_leaving = states("T_secondary_end", "Secondary temperature that leaves")
        self._conductance = self._conductance_at(sum(cell.fraction * self._T_mean[cell.name].value for cell in cells))

    def heat_estimate(self, cell: Cell) -> Expr:
        return self.conductance(cell) * (self._T_mean[cell.name].value - cell.T_wall.value)

    def _pass(self, cell: Cell, counterflow: _Counterflow, T_entering: Expr) -> tuple[Expr, Expr]:
        self._passed.append((cell, counterflow))
        return self._T_mean[cell.name].value, self._T_leaving[cell.name].value

    def follow(self, boundary_speeds: Sequence[Expr]) -> None:
        brine, shell, T_shell = self._brine, self._shell, self._T_shell.value
        # Flows relative to the faces, in the stream's own direction. A fast boundary can outrun the stream.
        flows = [self._m_flow + self._mass * speed for speed in reversed(boundary_speeds)]
        T_means = [*(self._T_mean[cell.name].value for cell, _ in self._passed), self.T_out]
        T_faces = [self._T_in, *(self._T_leaving[cell.name].value for cell, _ in self._passed)]
        h_means, h_faces = [brine.h(T) for T in T_means], [brine.h(T) for T in T_faces]
        carried = [
            ca.fmax(flow, 0) * h_face + ca.fmin(flow, 0) * h_behind
            for flow, h_face, h_behind in zip(flows, h_faces, h_means, strict=True)
        ]

        from_room = shell.outer_conductance * (shell.T_ambient - T_shell)
        shell_gain, self.energy = from_room, shell.capacity * T_shell
        for i, (cell, counterflow) in enumerate(self._passed):
            mean, leaving, mass = self._T_mean[cell.name], self._T_leaving[cell.name], self._mass * cell.fraction
            from_shell = shell.inner_conductance * cell.fraction * (T_shell - mean.value)
            gain, cp = from_shell - self.heat_estimate(cell), brine.cp(mean.value)
            mean.rate = (carried[i] - carried[i + 1] - (flows[i] - flows[i + 1]) * h_means[i] + gain) / (mass * cp)
            excess = leaving.value - mean.value
            surplus = counterflow.overall * (counterflow.T_fluid_entering - counterflow.T_fluid - excess)
            passing = Passing(
                *(self._m_flow, flows[i], flows[i + 1]),
                supported=mean.value - T_faces[i],
                excess=excess,
                step_ahead=T_means[i + 1] - leaving.value,
            )
            mismatch = (
                (gain + surplus) / cp + passing.renewal(counterflow.gradient) - mass * mean.rate - passing.stretch
            )
            leaving.rate = mean.rate + (passing.stretch + passing.sharpened(mismatch, 1e-3)) / mass
            shell_gain -= from_shell
            self.energy += mass * h_means[i]
        self._T_shell.rate = shell_gain / shell.capacity
        self.heat_given = carried[0] - carried[-1]
        self.heat_in = self.heat_given + from_room
