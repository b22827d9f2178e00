"""The wall and what lies outside it, reduced for each step to one temperature behind one conductance for each cell."""

from dataclasses import dataclass

import numpy as np

from validation.resolved.channel import Channel, Conductances, State
from validation.resolved.fluid import Array


@dataclass(frozen=True)
class Source:
    """Gives the heat flow `conductance` (`T` - T_other)."""

    conductance: Array
    T: Array

    def __add__(self, other: "Source") -> "Source":
        total = self.conductance + other.conductance
        return Source(total, (self.conductance * self.T + other.conductance * other.T) / total)

    def behind(self, conductance: Array) -> "Source":
        return Source(self.conductance * conductance / (self.conductance + conductance), self.T)


class Surroundings:
    """For one implicit step from `state`. `shares` are the cells' shares of the length."""

    def __init__(
        self, channel: Channel, shares: Array, state: State, T_fluid: Array, conductances: Conductances, step: float
    ) -> None:
        self._plant, self._exchanger, self._state, self._step = channel.plant, channel.exchanger, state, step
        self._shares, self._UA = shares, conductances
        stored = Source(shares * self._exchanger.wall_heat_capacity / step, state.T_wall)
        if self._exchanger.stream:
            self._secondary = self._stream_against(stored + Source(conductances.fluid_wall, T_fluid))
            outside = self._secondary.behind(conductances.secondary_wall)
        elif self._exchanger.fins:
            outside = Source(conductances.secondary_wall, self._plant["T_secondary_in"])
        else:
            outside = self._sun_and_sky()
        self.wall = stored + outside

    def after(self, heat: Array) -> tuple[Array, Array, float]:
        """The temperatures of the wall, the secondary stream and the shell, if the fluid takes this heat flow."""
        T_wall, stream, T_shell = (
            self.wall.T - heat / self.wall.conductance,
            self._exchanger.stream,
            self._state.T_shell,
        )
        if not stream:
            return T_wall, self._state.T_secondary, T_shell
        T_secondary = (self._secondary + Source(self._UA.secondary_wall, T_wall)).T
        if shell := stream.shell:
            stored, inside, outside = (
                shell.heat_capacity / self._step,
                self._UA.secondary_shell,
                shell.insulation_conductance,
            )
            drive = stored * T_shell + inside @ T_secondary + outside * self._plant["T_ambient"]
            T_shell = float(drive / (stored + inside.sum() + outside))
        return T_wall, T_secondary, T_shell

    def _sun_and_sky(self) -> Source:
        """Radiation is linearised at the wall's last temperature."""
        T, radiation = self._state.T_wall, self._exchanger.radiation
        slope = 4 * radiation * T**3 + 1e-9
        received = self._plant["Q_flow_absorbed"] - radiation * (T**4 - self._plant["T_ambient"] ** 4)
        return Source(self._shares * slope, T + received / slope)

    def _stream_against(self, wall: Source) -> Source:
        """What holds each secondary cell's temperature, but for the wall. Its inflow is found over `wall`."""
        stream, state, m_flow = self._exchanger.stream, self._state, self._plant["m_flow_secondary"]
        assert stream
        cp = stream.liquid.at(state.T_secondary).cp
        own = Source(self._shares * stream.mass * cp / self._step + 1e-12, state.T_secondary)
        own += Source(self._UA.secondary_shell, np.array(state.T_shell))
        local, carried = own + wall.behind(self._UA.secondary_wall), abs(m_flow) * cp
        approach = (local.conductance / (local.conductance + carried)).tolist()
        T, T_entering = self._plant["T_secondary_in"], np.empty_like(cp)
        for cell in range(len(cp))[:: -1 if m_flow > 0 else 1]:
            T_entering[cell] = T
            T += approach[cell] * (local.T[cell] - T)
        return own + Source(carried, T_entering)
