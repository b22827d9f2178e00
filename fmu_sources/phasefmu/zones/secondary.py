"""A liquid stream in counterflow outside the wall, divided where the zones are."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import casadi as ca

from ..fluids import Brine
from ..modelling.equations import Equations
from ..smoothing import Expr, blend
from .outside import ZONE_NAMES, Exchange, Outside, fluid_ntu, in_series
from .profile import end_flux_ratio, end_share, flowing, transfer_units
from .zone import Zone


@dataclass(frozen=True)
class _Counterflow:
    """One zone, as the secondary stream meets it."""

    overall: Expr
    capacity_rate: Expr
    ntu: Expr
    decay: Expr
    T_fluid: Expr
    T_fluid_entering: Expr

    @property
    def renewal(self) -> Expr:
        """The stream's gradient where it leaves, over its distance there from its mean."""
        return end_flux_ratio(-self.decay) / end_share(-self.decay)


class Stream(Outside):
    """Sets `T_out`, `heat_given`, and in `temperatures` all bulk temperatures along the way."""

    T_out: Expr
    heat_given: Expr

    def __init__(self, brine: Brine, m_flow: Expr, T_in: Expr, conductance: Expr) -> None:
        self._brine, self._m_flow, self._T_in, self._conductance = brine, ca.fmax(m_flow, 0), T_in, conductance
        self.temperatures: list[Expr] = []

    def conductance(self, zone: Zone) -> Expr:
        return self._conductance * zone.fraction

    @abstractmethod
    def _pass(self, zone: Zone, counterflow: _Counterflow, T_entering: Expr) -> tuple[Expr, Expr]:
        """The stream's mean temperature beside a zone, and that with which it leaves."""

    def exchange(self, zones: Sequence[Zone], inner_conductances: Sequence[Expr]) -> list[Exchange]:
        exchanges, T_entering = [], self._T_in
        for zone, inner in zip(reversed(zones), reversed(inner_conductances), strict=True):
            overall = in_series(inner, self.conductance(zone))
            capacity_rate = self._m_flow * self._brine.cp(T_entering)
            ntu, ntu_fluid = transfer_units(overall, capacity_rate), fluid_ntu(zone, overall)
            decay = ntu_fluid - ntu
            T_fluid = zone.T_mean(decay)
            T_fluid_entering = blend(flowing(ntu_fluid), T_fluid, zone.contents.T_entering(zone.h_entering))
            counterflow = _Counterflow(overall, capacity_rate, ntu, decay, T_fluid, T_fluid_entering)
            T_mean, T_leaving = self._pass(zone, counterflow, T_entering)

            # Each end is driven by the temperature difference at that end, so no outlet can cross the other inlet.
            surplus = overall * (flowing(ntu) * (T_entering - T_mean) - (zone.T_end - T_fluid))
            heat = self.conductance(zone) * (T_mean - zone.T_wall.value)
            exchanges.append(Exchange(heat, decay, surplus, rise=T_mean - T_leaving))
            self.temperatures += [T_mean, T_leaving]
            T_entering = T_leaving
        self.T_out = T_entering
        self.heat_in = self.heat_given = sum(exchange.heat for exchange in exchanges)
        return exchanges[::-1]


class PassingStream(Stream):
    """A stream that stores no heat."""

    def heat_estimate(self, zone: Zone) -> Expr:
        capacity_rate = self._m_flow * self._brine.cp(self._T_in)
        return in_series(self.conductance(zone), capacity_rate) * (self._T_in - zone.T_wall.value)

    def _pass(self, zone: Zone, counterflow: _Counterflow, T_entering: Expr) -> tuple[Expr, Expr]:
        rate, to_wall, T_fluid = counterflow.capacity_rate, self.conductance(zone), counterflow.T_fluid_entering
        approach = counterflow.ntu / (counterflow.ntu + counterflow.renewal)
        T_mean = (rate * (T_entering - approach * T_fluid) + to_wall * zone.T_wall.value) / (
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
        self, eq: Equations, brine: Brine, m_flow: Expr, T_in: Expr, conductance: Expr, mass: Expr, shell: Shell
    ) -> None:
        super().__init__(brine, m_flow, T_in, conductance)
        self._mass, self._shell = mass, shell
        self._T_shell = eq.state("T_shell", "Temperature of the shell", scale=300, guess=T_in)
        self._T_mean, self._T_leaving = (
            {
                name: eq.state(f"T_secondary_{kind}_{name}", f"{text} the {name} zone", scale=300, guess=T_in)
                for name in ZONE_NAMES
            }
            for kind, text in (("mean", "Secondary temperature beside"), ("end", "Secondary temperature leaving"))
        )
        self._passed: list[tuple[Zone, _Counterflow]] = []

    def heat_estimate(self, zone: Zone) -> Expr:
        return self.conductance(zone) * (self._T_mean[zone.name].value - zone.T_wall.value)

    def _pass(self, zone: Zone, counterflow: _Counterflow, T_entering: Expr) -> tuple[Expr, Expr]:
        self._passed.append((zone, counterflow))
        return self._T_mean[zone.name].value, self._T_leaving[zone.name].value

    def follow(self, boundary_speeds: Sequence[Expr]) -> None:
        brine, shell, T_shell = self._brine, self._shell, self._T_shell.value
        # Flows relative to the faces, in the stream's own direction. A fast boundary can outrun the stream.
        flows = [self._m_flow + self._mass * speed for speed in reversed(boundary_speeds)]
        h_means = [brine.h(self._T_mean[zone.name].value) for zone, _ in self._passed]
        h_faces = [brine.h(self._T_in), *(brine.h(self._T_leaving[zone.name].value) for zone, _ in self._passed)]
        carried = [
            ca.fmax(flow, 0) * h_face + ca.fmin(flow, 0) * h_behind
            for flow, h_face, h_behind in zip(flows, h_faces, [*h_means, 0], strict=True)
        ]

        from_room = shell.outer_conductance * (shell.T_ambient - T_shell)
        shell_gain, self.energy = from_room, shell.capacity * T_shell
        for i, (zone, counterflow) in enumerate(self._passed):
            mean, leaving, mass = self._T_mean[zone.name], self._T_leaving[zone.name], self._mass * zone.fraction
            from_shell = shell.inner_conductance * zone.fraction * (T_shell - mean.value)
            gain, cp = from_shell - self.heat_estimate(zone), brine.cp(mean.value)
            mean.rate = (carried[i] - carried[i + 1] - (flows[i] - flows[i + 1]) * h_means[i] + gain) / (mass * cp)
            excess = leaving.value - mean.value
            surplus = counterflow.overall * (counterflow.T_fluid_entering - counterflow.T_fluid - excess)
            leaving.rate = (gain + surplus - ca.fmax(flows[i + 1], 0) * cp * counterflow.renewal * excess) / (mass * cp)
            shell_gain -= from_shell
            self.energy += mass * h_means[i]
        self._T_shell.rate = shell_gain / shell.capacity
        self.heat_given = carried[0] - carried[-1]
        self.heat_in = self.heat_given + from_room
