"""The working fluid in a row of cells. Each keeps its mass and its internal energy.

The pressure and the flows between the cells are led by the overfills: by how much each cell's contents are larger
than the cell. Whatever those flows are, mass and energy are conserved.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import pi

import casadi as ca

from ...modelling.equations import Equations, State
from ...modelling.smoothing import Expr, blend, clip
from ..exchangers.coefficients import Coefficients
from ..exchangers.passages import Passage
from ..fluids import Fluid, Isobar
from .faces import leaving_enthalpies
from .filling import Filling, flowing_quality, held_quality
from .grid import Grid
from .pressures import Pressures, saturation_on
from .transfer import Flux, Inflow, Wall, flowing_volume, friction, heat_flux

EVENING_TIME, PRESSURE_TIME = 4.0, 0.1
"""In times that sound takes through the channel."""
FLOW_GAIN = 50.0
"""Two neighbours whose overfills differ by the inverse of this would stop the flow between them."""
LIQUID_COMPLIANCE = 0.02
"""How much liquid yields to a pressure, beside vapour."""
_FLOW_LAG = 1e-7
"""In seconds: too short to matter. It only makes states of the evening flows, so that a solver solves for them. Worked
out from a trial step's overfills, they would be far too large, and would carry heat the wrong way."""
_FLOW_SCALE = 1e3
"""In the channel's masses for each second. It keeps those flows out of the error control, which watches the masses."""
_ERROR_WEIGHT = 0.5
"""A cell's error only moves fluid to its neighbour, and the flows soon even it out. Calibrated for speed."""
_HELD_MASS = 3
"""Of its scale, for each cell while the start is sought."""


class Channel:
    def __init__(
        self, eq: Equations, grid: Grid, fluid: Fluid, passage: Passage, void_constant: Callable[[Isobar], Expr]
    ) -> None:
        self._eq, self._grid, self._passage, self._void_constant = eq, grid, passage, void_constant
        self._volumes = [share * passage.volume for share in grid.shares]
        self.sound_time = (0.2 + passage.length / 400) / eq.resolution
        self.pressures = Pressures(eq, fluid, void_constant)

        self.typical = fluid.at(0.1 * fluid.p_critical)
        self.mass_scale = 0.1 * passage.volume * self.typical.bubble.rho
        self._masses, self._energies = [], []
        for i, share in enumerate(grid.shares, 1):
            scale = share * self.mass_scale
            self._masses.append(eq.state(f"mass_{i}", f"Mass in cell {i}", scale=scale))
            scale = scale * self.typical.latent_heat
            self._energies.append(eq.state(f"energy_{i}", f"Internal energy in cell {i}", scale=scale))
        for energy, mass in self._states:
            energy.weight = mass.weight = _ERROR_WEIGHT
            energy.mass = mass.mass = mass
        self._evenings = [
            eq.state(f"evening_{i}", f"Flow that evens out cells {i} and {i + 1}", scale=_FLOW_SCALE * self.mass_scale)
            for i in range(1, len(grid))
        ]
        # Energy is counted from saturated vapour, so that the error of a light cell's mass does not swamp it.
        self._h_zero = self.typical.dew.h

        masses = [ca.fmax(state.value, 1e-9 * state.scale) for state in self._masses]
        self._mass = sum(masses)
        saturations = [self.pressures.at(z) for z in grid.centres]
        cells = zip(self._energies, masses, self._volumes, saturations, strict=True)
        self._enthalpies = [self._h_zero + (energy.value + s.p * volume) / mass for energy, mass, volume, s in cells]
        held = list(map(held_quality, saturations, self._enthalpies))
        steps = grid.steps([flowing_quality(x, s.slip) for x, s in zip(held, saturations, strict=True)])
        self.fillings = [Filling(s, x, *step) for s, x, step in zip(saturations, held, steps, strict=True)]
        self._fitting = [volume / filling.v for volume, filling in zip(self._volumes, self.fillings, strict=True)]
        """The masses that would just fill the cells."""
        self._overfills = [mass / fitting - 1 for mass, fitting in zip(masses, self._fitting, strict=True)]

    @property
    def charge(self) -> Expr:
        return ca.if_else(self._eq.settling, sum(self._fitting), sum(state.value for state in self._masses))

    @property
    def energy(self) -> Expr:
        return sum(energy.value + self._h_zero * mass.value for energy, mass in self._states)

    def log_p_rate(self, gain: Expr) -> Expr:
        """The pressure rises while the contents are larger than the channel.

        It also follows the mass `gain` at once, in proportion. Else a channel full of liquid would ring, and one of
        vapour could be drained before its pressure fell.
        """
        overfill, void = self._grid.mean(self._overfills), self._grid.mean([f.void for f in self.fillings])
        return (overfill / (PRESSURE_TIME * self.sound_time) + gain / self._mass) / (void + LIQUID_COMPLIANCE)

    def guess(self, isobar: Isobar, h: Expr) -> Expr:
        """Fill all cells with one state, and return its temperature."""
        saturation = saturation_on(isobar, self._void_constant(isobar))
        filling = Filling(saturation, held_quality(saturation, h))
        self.pressures.guess(isobar.p)
        for (energy, mass), volume in zip(self._states, self._volumes, strict=True):
            mass.guess = volume / filling.v
            energy.guess = mass.guess * (h - self._h_zero) - isobar.p * volume
        return filling.T

    def flows(self, inflow: Expr, outflow: Expr) -> list[Expr]:
        """Across each face: a straight line between the ends, and what evens out two neighbours' overfills."""
        grid, flows = self._grid, [inflow]
        diffusion = self._passage.volume / (pi**2 * EVENING_TIME * self.sound_time)
        in_flow = FLOW_GAIN * (ca.fabs(inflow) + ca.fabs(outflow)) / 2
        for k, ((before, after), evening) in enumerate(zip(pairwise(self.fillings), self._evenings, strict=True), 1):
            at_rest = diffusion * (2 / (grid.centres[k] - grid.centres[k - 1])) / (before.v + after.v)
            wanted = (at_rest + in_flow) * (self._overfills[k - 1] - self._overfills[k])
            evening.rate = ((1 - self._eq.settling) * wanted - evening.value) * (1 / _FLOW_LAG)
            flows.append(blend(grid.faces[k], inflow, outflow) + evening.value)
        return [*flows, outflow]

    def carried(self, flows: Sequence[Expr], h_in: Expr, h_backflow: Expr) -> list[Expr]:
        """The enthalpy that crosses each face: that of the side which its flow comes from."""
        latent_heat = self.typical.latent_heat
        ends = [h_in, *leaving_enthalpies(self._grid, self.fillings, latent_heat)]
        starts = [*reversed(leaving_enthalpies(self._grid, self.fillings[::-1], latent_heat)), h_backflow]
        return [ca.if_else(flow > 0, end, start) for flow, end, start in zip(flows, ends, starts, strict=True)]

    def fluxes(
        self, walls: Sequence[Wall], flows: Sequence[Expr], carried: Sequence[Expr], coefficients: Coefficients
    ) -> list[Flux]:
        passage, fluxes = self._passage, []
        for i, (filling, wall) in enumerate(zip(self.fillings, walls, strict=True)):
            m_flow, surface = (flows[i] + flows[i + 1]) / 2, self._grid.shares[i] * passage.area
            h = ca.if_else(m_flow > 0, carried[i], carried[i + 1])
            entering = clip(ca.if_else(m_flow > 0, flows[i], -flows[i + 1]), 0, 2 * ca.fabs(m_flow))
            inflow = Inflow(m_flow / passage.cross_section, h, entering / surface, i in (0, len(walls) - 1))
            fluxes.append(heat_flux(filling, wall, inflow, passage, self.pressures.middle, coefficients))
        return fluxes

    def follow_drop(self, flows: Sequence[Expr], factor: Expr, lag: Expr) -> None:
        """By friction, and by the acceleration of the flow that passes right through."""
        passage, grid, total = self._passage, self._grid, flows[0] + flows[-1]
        low, high = ca.fmin(flows[0], flows[-1]), ca.fmax(flows[0], flows[-1])
        local = [clip((a + b) / 2, low, high) / passage.cross_section for a, b in pairwise(flows)]
        cells = zip(self.fillings, local, grid.shares, strict=True)
        drops = [friction(f, G, passage, self.pressures.middle) * (share * passage.length) for f, G, share in cells]
        G = 2 * ca.fmax(flows[0] * flows[-1], 0) * total / (total * total + 1e-30) / passage.cross_section
        drops += [G * G * (after - before) for before, after in pairwise(map(flowing_volume, self.fillings))]
        self.pressures.follow(drops, [*grid.centres, *grid.faces[1:-1]], factor, lag)

    def balance(self, flows: Sequence[Expr], enthalpies: Sequence[Expr], heats: Sequence[Expr]) -> Expr:
        """State the cells' rates, and return the net enthalpy flow."""
        eq, carried = self._eq, [flow * h for flow, h in zip(flows, enthalpies, strict=True)]
        for i, (energy, mass) in enumerate(self._states):
            gain, own = flows[i] - flows[i + 1], self._enthalpies[i] - self._h_zero
            # A steady state does not depend on the masses. They are held while it is sought, and then made to fit.
            added, missing = (
                eq.settling * (_HELD_MASS * mass.scale - mass.value),
                eq.settling * (self._fitting[i] - mass.value),
            )
            mass.rate = gain + added
            energy.rate = carried[i] - carried[i + 1] - gain * self._h_zero + heats[i] + added * own
            eq.at_start({mass: mass.value + missing, energy: energy.value + missing * own})
        return carried[0] - carried[-1]

    @property
    def _states(self) -> list[tuple[State, State]]:
        return list(zip(self._energies, self._masses, strict=True))
