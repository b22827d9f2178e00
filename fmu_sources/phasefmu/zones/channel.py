"""The moving-boundary channel: three zones in one wall, between an inlet and an outlet."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import casadi as ca

from ..fluids import Fluid
from ..modelling.equations import Equations
from ..smoothing import Expr, blend, either
from .boundaries import boundary_flows
from .contents import Contents
from .outside import ZONE_NAMES, Outside, fluid_ntu
from .passages import Passage
from .profile import GAUSS_RULE
from .wall import follow_wall
from .zone import Face, Heat, TwoPhaseZone, Zone

_VOLUME_TIME = 10.0
"""Time in which the pressure takes up what the solver's error leaves between the contents' volume and the channel's."""


@dataclass(frozen=True)
class Coefficient:
    """A heat transfer coefficient: `fixed` if that is positive, else `factor` times the correlation."""

    fixed: Expr
    factor: Expr

    def __call__(self, correlation: Expr) -> Expr:
        return ca.if_else(self.fixed > 0, self.fixed, self.factor * correlation)


@dataclass(frozen=True)
class Coefficients:
    liquid: Coefficient
    two_phase: Coefficient
    vapour: Coefficient


class Channel:
    """Construction creates the states, on which the inlet and outlet conditions depend; `connect` gives their rates.

    The inlet zone holds the single phase that enters, the middle zone the two-phase flow, and the outlet zone the
    single phase that follows. So an evaporator and a condenser are the same channel, and one can become the other.
    """

    def __init__(self, eq: Equations, fluid: Fluid, passage: Passage, wall_capacity: Expr, floor: Expr) -> None:
        self._eq, self._fluid, self.passage, self._wall_capacity, self._floor = eq, fluid, passage, wall_capacity, floor
        typical = fluid.at(0.1 * fluid.p_critical)
        self.mass_scale = 0.1 * passage.volume * typical.bubble.rho
        self.energy_scale = self.mass_scale * typical.latent_heat + 100 * wall_capacity

        self._log_p = eq.state("log_p", "Logarithm of the outlet pressure over a tenth of the critical one")
        self.p = typical.p * ca.exp(ca.fmin(self._log_p.value, 5))
        self.outlet = fluid.at(self.p)
        last = Zone(eq, ZONE_NAMES[2], fluid, self.outlet, typical.latent_heat)
        self.middle = TwoPhaseZone(eq, ZONE_NAMES[1], fluid, last.start, typical.latent_heat)
        first = Zone(eq, ZONE_NAMES[0], fluid, self.middle.start, typical.latent_heat)
        self.zones = (first, self.middle, last)
        self.inlet, self.h_out = first.start, last.h_end.value

        # The total is a state of its own, so every solver conserves it exactly; the logarithms keep each part positive.
        self.mass = eq.state("mass", "Mass of fluid", scale=self.mass_scale)
        self._log_ratios = [
            eq.state(f"log_mass_{zone.name}", f"Logarithm of the {zone.name} zone's mass over the middle zone's")
            for zone in (first, last)
        ]
        weights = [ca.exp(ca.fmin(self._log_ratios[0].value, 50)), 1, ca.exp(ca.fmin(self._log_ratios[1].value, 50))]
        for zone, weight in zip(self.zones, weights, strict=True):
            zone.mass = ca.fmax(self.mass.value, 1e-9 * self.mass_scale) * weight / sum(weights)
        self._volume = sum(zone.mass * zone.contents.v for zone in self.zones)
        for zone in self.zones:
            zone.fraction = zone.mass * zone.contents.v / self._volume

    @property
    def charge(self) -> Expr:
        return self.passage.volume * sum(zone.fraction / zone.contents.v for zone in self.zones)

    @property
    def energy(self) -> Expr:
        fluid = sum(zone.mass * zone.h.value for zone in self.zones) - self.p * self._volume
        return fluid + self._wall_capacity * sum(zone.fraction * zone.T_wall.value for zone in self.zones)

    def guess(self, p: Expr, h: Expr) -> None:
        """Seek the steady state from a channel that is full of one fluid state."""
        contents = Contents(self._fluid.at(p), h)
        self._log_p.guess = ca.log(p / (0.1 * self._fluid.p_critical))
        self.mass.guess = self.passage.volume / contents.v
        self._log_ratios[0].guess = -ca.log(self._floor)
        for zone in self.zones:
            zone.h.guess = zone.h_end.guess = h
            zone.T_wall.guess = contents.T

    def connect(
        self,
        *,
        m_flow_in: Expr,
        h_in: Expr,
        m_flow_out: Expr,
        p_steady: Expr,
        outside: Outside,
        coefficients: Coefficients,
        void_constant: Expr,
        dp_factor: Expr,
    ) -> None:
        """Set all rates. While settling, the stream passes through unchanged and the pressure goes to `p_steady`."""
        settling = self._eq.settling
        m_flow_in = ca.if_else(settling, ca.fmax(m_flow_in, 0), m_flow_in)
        m_flow_out = ca.if_else(settling, m_flow_in, m_flow_out)
        entering = [h_in, *(zone.h_end.value for zone in self.zones)]
        for zone, h, position in zip(self.zones, entering, (0, 0.5, 1), strict=False):
            zone.h_entering, zone.m_flow = h, blend(position, m_flow_in, m_flow_out)
        self.middle.void_constant = void_constant

        inner = self._inner_conductances(outside, coefficients)
        exchanges = outside.exchange(self.zones, inner)
        heats, wall_rises = [], []
        for zone, conductance, exchange in zip(self.zones, inner, exchanges, strict=True):
            T_mean = zone.T_mean(exchange.decay)
            total = conductance * (zone.T_wall.value - T_mean)
            coupling = conductance / (conductance + outside.conductance(zone))
            ntu = fluid_ntu(zone, conductance)
            following = self._wall_capacity * zone.fraction * coupling**2 * ntu / (1 + ntu)
            heats.append(Heat(total, total + exchange.end_surplus, exchange.decay, following))
            wall_rises.append(blend(coupling, exchange.rise, zone.T_end - T_mean))
        self.heat = sum(heat.total for heat in heats)

        drain_time = 10 + self.passage.length / 5
        between = boundary_flows(self.zones, [h.total for h in heats], m_flow_in, m_flow_out, self._floor, drain_time)
        downstream = [*(zone.h.value for zone in self.zones), self.h_out]
        faces = [Face(*f) for f in zip((m_flow_in, *between, m_flow_out), entering, downstream, strict=True)]
        self.enthalpy_flow_net = faces[0].enthalpy_flow() - faces[-1].enthalpy_flow()

        self._follow_pressure_drop(dp_factor)
        speeds = self._balance(faces, heats, p_steady)
        gains = [exchange.heat - heat.total for exchange, heat in zip(exchanges, heats, strict=True)]
        follow_wall(self.zones, self._wall_capacity, gains, wall_rises, speeds)
        outside.follow(speeds)

    def _inner_conductances(self, outside: Outside, coefficients: Coefficients) -> list[Expr]:
        middle, passage = self.middle, self.passage
        G, area = middle.m_flow / passage.cross_section, passage.area * middle.fraction
        superheat, estimate = middle.T_wall.value - middle.contents.T, outside.heat_estimate(middle)
        local = [
            coefficients.two_phase(
                passage.alpha_two_phase(G, middle.x_at(at), middle.isobar, superheat, estimate / area)
            )
            for at, _ in GAUSS_RULE
        ]
        # Each step in quality takes a length in proportion to its resistance, so the mean is harmonic.
        two_phase = 1 / sum(weight / alpha for alpha, (_, weight) in zip(local, GAUSS_RULE, strict=True))
        resistances = [1 / (alpha * area) + 1 / outside.conductance(middle) for alpha in (local[0], local[-1])]
        middle.flux_trend = ca.log(resistances[0] / resistances[1]) / (GAUSS_RULE[-1][0] - GAUSS_RULE[0][0])

        conductances = []
        for zone in self.zones:
            contents = zone.contents
            properties = (contents.single_phase(name) for name in ("mu", "k", "cp"))
            correlation = passage.alpha_single_phase(zone.m_flow / passage.cross_section, *properties)
            single = Coefficient(
                contents.by_side(coefficients.liquid.fixed, coefficients.vapour.fixed),
                contents.by_side(coefficients.liquid.factor, coefficients.vapour.factor),
            )
            alpha = either(contents.single_phase_share, two_phase, single(correlation))
            conductances.append(alpha * passage.area * zone.fraction)
        return conductances

    def _follow_pressure_drop(self, dp_factor: Expr) -> None:
        """Friction and acceleration. Each drop lags by about the time sound takes, so that it never steps."""
        middle, passage = self.middle, self.passage
        G_middle = middle.m_flow / passage.cross_section
        two_phase = sum(
            w * passage.gradient_two_phase(G_middle, middle.x_at(at), middle.isobar) for at, w in GAUSS_RULE
        )
        volumes = [Contents(self.inlet, self.zones[0].h_entering).v, *(zone.v_end for zone in self.zones)]
        for zone, (v_start, v_end) in zip(self.zones, pairwise(volumes), strict=True):
            G, contents = zone.m_flow / passage.cross_section, zone.contents
            single = passage.gradient_single_phase(G, contents.single_phase("mu"), contents.v)
            friction = either(contents.single_phase_share, two_phase, single) * passage.length * zone.fraction
            drop = ca.if_else(dp_factor > 0, dp_factor * (friction + G**2 * (v_end - v_start)), 0)
            zone.dp.rate = (drop - zone.dp.value) / (0.2 + passage.length / 400)

    def _balance(self, faces: Sequence[Face], heats: Sequence[Heat], p_steady: Expr) -> list[Expr]:
        """Mass and energy of each zone; the pressure that keeps them within the channel. Returns the faces' speeds."""
        settling, zones = self._eq.settling, self.zones
        growths, swellings, compliances, enthalpy_rates = [], [], [], []
        drop_rate = 0
        for zone, (entering, leaving), heat in reversed(list(zip(zones, pairwise(faces), heats, strict=True))):
            v, states = zone.contents.v, ca.vertcat(zone.h.value, zone.h_end.value, zone.dp.value)
            dv_dh, dv_dh_end, dv_ddrop = ca.vertsplit(ca.gradient(v, states))
            dv_dp = 2 * dv_ddrop
            h_rate, h_end_rate = zone.enthalpy_rates(entering, leaving, heat)
            growth = entering.m_flow - leaving.m_flow
            v_rate = dv_dh * h_rate + dv_dh_end * h_end_rate + dv_dp * (drop_rate + zone.dp.rate / 2)
            drop_rate += zone.dp.rate
            growths.insert(0, growth)
            swellings.insert(0, growth * v + zone.mass * v_rate)
            compliances.insert(0, -zone.mass * (dv_dp + v * (dv_dh + dv_dh_end)))
            enthalpy_rates.insert(0, (h_rate, h_end_rate))

        overfill = (self._volume - self.passage.volume) / _VOLUME_TIME
        p_rate = ca.if_else(settling, 0, (sum(swellings) + overfill) / sum(compliances))
        self._log_p.rate = ca.if_else(settling, ca.tanh(p_steady / self.p - 1) / _VOLUME_TIME, p_rate / self.p)
        self.mass.rate = ca.if_else(settling, -self.mass.value * overfill / self._volume, sum(growths))
        for ratio, index in zip(self._log_ratios, (0, 2), strict=True):
            ratio.rate = growths[index] / zones[index].mass - growths[1] / zones[1].mass
        for zone, (h_rate, h_end_rate) in zip(zones, enthalpy_rates, strict=True):
            zone.h.rate, zone.h_end.rate = h_rate + zone.contents.v * p_rate, h_end_rate + zone.contents.v * p_rate

        volume_rates = [swelling - c * p_rate for swelling, c in zip(swellings, compliances, strict=True)]
        stretches = [
            (rate - z.fraction * sum(volume_rates)) / self._volume for rate, z in zip(volume_rates, zones, strict=True)
        ]
        return [0, *list(accumulate(stretches))[:-1], 0]
