"""The channel's states, and all that follows from them alone: what it holds, and where."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import casadi as ca

from ...modelling.equations import Changes, Discrete, Equations, State
from ...modelling.smoothing import Expr, blend
from ..exchangers.contents import Contents
from ..exchangers.passages import Passage
from ..fluids import Fluid, Isobar
from .devices.limiters import mirrored_end
from .devices.pressure import limited_recovery

_ZONES = ("inlet", "middle", "outlet")
_LOG_SCALE = 10.0
"""The logarithms of the mass ratios run to about this."""


@dataclass(frozen=True)
class ControlVolume:
    """The states of one cell, and its fluid at the pressures of its start, its middle and its end.

    The mean enthalpy `h` carries the energy. `h_end` is that of the parcel at the downstream face.
    """

    name: str
    in_middle_zone: bool
    h: State
    h_end: State
    dp: State
    T_wall: State
    start: Isobar
    isobar: Isobar
    end: Isobar
    contents: Contents

    @property
    def T_end(self) -> Expr:
        return self.contents.T_along(self.end, self.h_end.value)

    @property
    def v_end(self) -> Expr:
        """Homogeneous specific volume at the end. Its vapour expands to the pressure there as an ideal gas."""
        leaving = Contents(self.isobar, self.h_end.value)
        return leaving.v * blend(leaving.void, 1, self.isobar.p / self.end.p)


class Inventory:
    """Three zones of `counts` cells each, which fill a passage.

    The inlet zone holds the single phase that enters, the middle zone the two-phase flow, and the outlet zone the
    single phase that follows. So an evaporator and a condenser are the same channel, and one can become the other.
    """

    def __init__(
        self, eq: Equations, fluid: Fluid, passage: Passage, wall_capacity: Expr, counts: Sequence[int]
    ) -> None:
        if counts[0] != counts[-1]:
            raise ValueError(f"cells is {counts}, but the outer zones swap in a backflow and need as many cells each")
        self.fluid, self.passage, self.wall_capacity = fluid, passage, wall_capacity
        self.zones = [slice(*bounds) for bounds in pairwise([0, *accumulate(counts)])]
        self._typical = typical = fluid.at(0.1 * fluid.p_critical)
        self.mass_scale = 0.1 * passage.volume * typical.bubble.rho
        self.energy_scale = self.mass_scale * typical.latent_heat + 100 * wall_capacity

        self.log_p = eq.state("log_p", "Logarithm of the outlet pressure over a tenth of the critical one")
        self.log_p.weight = 10  # a wide outlet's flow hangs on a small part of the pressure
        self.outlet = fluid.at(typical.p * ca.exp(ca.fmin(self.log_p.value, 5)))
        self.volumes: list[ControlVolume] = []
        for zone, count in reversed(list(zip(_ZONES, counts, strict=True))):
            for number in range(count, 0, -1):
                end = self.volumes[0].start if self.volumes else self.outlet
                self.volumes.insert(0, self._control_volume(eq, f"{zone}_{number}", zone == "middle", end))
        self.inlet = self.volumes[0].start

        # The total is a state of its own, so every solver conserves it exactly; the logarithms keep each part positive.
        self.mass = eq.state("mass", "Mass of fluid", scale=self.mass_scale)
        self.log_ratios = [
            eq.state(
                f"log_mass_{before.name}",
                f"Logarithm of the mass of cell {before.name} over the next one's",
                scale=_LOG_SCALE,
            )
            for before in self.volumes[:-1]
        ]
        logs = accumulate((-ratio.value for ratio in self.log_ratios), initial=0)
        weights = [ca.exp(ca.fmin(log, 100)) for log in logs]
        self.masses = [ca.fmax(self.mass.value, 1e-9 * self.mass_scale) * weight / sum(weights) for weight in weights]
        sizes = [mass * volume.contents.v for mass, volume in zip(self.masses, self.volumes, strict=True)]
        self.filled = sum(sizes)
        """The volume of the contents, which is the passage's but for the solver's error."""
        self.fractions = [size / self.filled for size in sizes]

    @property
    def charge(self) -> Expr:
        densities = (z / volume.contents.v for z, volume in zip(self.fractions, self.volumes, strict=True))
        return self.passage.volume * sum(densities)

    def outflow_share(self, cell: int) -> Expr:
        """How far the flow at a cell's centre has gone from the inflow to the outflow.

        The middle zone takes up their gap along its length, but a condensing one near its end, where its mass lies.
        """
        middle = self.zones[1]
        if not middle.start <= cell < middle.stop:
            return float(cell >= middle.stop)
        by_mass = (sum(self.masses[middle.start : cell]) + self.masses[cell] / 2) / sum(self.masses[middle])
        return ca.fmin(by_mass, (cell - middle.start + 0.5) / (middle.stop - middle.start))

    def energy(self, p: Expr) -> Expr:
        """Of the fluid and the wall, with p V taken at the one pressure whose rate the balances use.

        V is the passage's. With `filled`, a gap that closes would do work, which the solver would take for its error.
        """
        enthalpy = sum(mass * volume.h.value for mass, volume in zip(self.masses, self.volumes, strict=True))
        T_wall = sum(z * volume.T_wall.value for z, volume in zip(self.fractions, self.volumes, strict=True))
        return enthalpy - p * self.passage.volume + self.wall_capacity * T_wall

    def mirrored(self, h_supply: Expr) -> Changes:
        """The same contents, seen from the other end. `h_supply` is that of the fluid before the first cell."""
        upstream = [h_supply, *(volume.h_end.value for volume in self.volumes[:-1])]
        changes: dict[State | Discrete, Expr] = {self.log_p: ca.log(self.inlet.p / self._typical.p)}
        for ratio, other in zip(self.log_ratios, reversed(self.log_ratios), strict=True):
            changes[ratio] = -other.value
        for volume, opposite, h_before in zip(self.volumes, reversed(self.volumes), upstream, strict=True):
            # A single phase's volume depends on its span, which so stays as large as it can.
            h_start = mirrored_end(volume.h.value, volume.h_end.value, h_before)
            changes[opposite.h_end] = h_before if volume.in_middle_zone else h_start
            changes[opposite.h], changes[opposite.T_wall] = volume.h.value, volume.T_wall.value
            changes[opposite.dp] = volume.end.p - volume.start.p
        return changes

    def guess(self, p: Expr, h: Expr) -> None:
        """Seek the steady state from a channel that is full of one fluid state, in cells of equal length."""
        contents = Contents(self.fluid.at(p), h)
        self.log_p.guess = ca.log(p / self._typical.p)
        self.mass.guess = self.passage.volume / contents.v
        for volume in self.volumes:
            volume.h.guess = volume.h_end.guess = h
            volume.T_wall.guess = contents.T

    def guess_inlet_zone_gone(self, where: Expr, floor: Expr) -> None:
        """As it is at rest with wet contents. Draining there would stir a circuit that starts at a standstill."""
        count = self.zones[0].stop
        share = floor / count * (len(self.volumes) - count) / (1 - floor)
        self.log_ratios[count - 1].guess = ca.if_else(where, ca.log(share), 0)

    def _control_volume(self, eq: Equations, name: str, in_middle_zone: bool, end: Isobar) -> ControlVolume:
        fluid, h_scale = self.fluid, self._typical.latent_heat
        h = eq.state(f"h_{name}", f"Mean enthalpy of cell {name}", scale=h_scale)
        h_end = eq.state(f"h_end_{name}", f"Enthalpy at the end of cell {name}", scale=h_scale)
        dp = eq.state(f"dp_{name}", f"Pressure drop over cell {name}", scale=0.1 * fluid.p_critical)
        T_wall = eq.state(f"T_wall_{name}", f"Mean wall temperature of cell {name}", scale=fluid.T_critical)
        drop = limited_recovery(dp.value, end.p)
        start, isobar = fluid.at(end.p + drop), fluid.at(end.p + drop / 2)
        # In the middle zone the mean enthalpy fixes the mean void, which so varies in time.
        contents = Contents(isobar, h.value, half_span=None if in_middle_zone else h_end.value - h.value)
        return ControlVolume(name, in_middle_zone, h, h_end, dp, T_wall, start, isobar, end, contents)
