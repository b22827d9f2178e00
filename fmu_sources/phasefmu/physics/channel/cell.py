"""One cell of a zone: its states, what it holds, and its balances."""

from dataclasses import dataclass

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, blend, clip, either, smooth_max, smooth_ramp
from ..fluids import Fluid, Isobar
from .contents import Contents, quality, wet_quality
from .passing import Passing
from .profile import bounded, end_flux_ratio, end_share, end_share_by_mass

_LEAST_AGILITY = 0.5
_LEVELLING_WIDTH = 0.02
"""In quality: a smaller peak or dip at a cell's end is levelled only gently."""
_MIXING_TIME = 1e4
_MIXING_CUTOFF = 100
"""A still cell's profile evens out. That fades once the flow exceeds the mixing over this."""


@dataclass(frozen=True)
class Face:
    """What crosses one end of a cell, relative to that end, which moves."""

    m_flow: Expr
    h_upstream: Expr
    h_downstream: Expr

    def enthalpy_flow(self, above: Expr = 0) -> Expr:
        forward, backward = ca.fmax(self.m_flow, 0), ca.fmin(self.m_flow, 0)
        return forward * (self.h_upstream - above) + backward * (self.h_downstream - above)


@dataclass(frozen=True)
class Heat:
    """Heat from the wall into a cell's fluid."""

    total: Expr
    at_end: Expr
    """What `total` would be if the flux at the cell's end held everywhere."""
    decay: Expr
    wall_following: Expr
    """The heat capacity of the wall, as far as its profile follows the fluid's."""


class Cell:
    """A cell of the inlet or the outlet zone, which holds a single phase unless that zone has vanished.

    Its mean enthalpy carries the energy. The enthalpy at its end is that of the parcel there, which is heated
    locally and replaced from upstream; this gives the transport delay.
    """

    # Set by the channel, once all cells are known.
    mass: Expr
    fraction: Expr
    m_flow: Expr
    h_entering: Expr
    h_beyond: Expr
    """The mean of the next cell that has not vanished. A vanished cell only repeats what enters it."""

    def __init__(self, eq: Equations, name: str, fluid: Fluid, end: Isobar, h_scale: Expr) -> None:
        self.name = name
        self.h = eq.state(f"h_{name}", f"Mean enthalpy of cell {name}", scale=h_scale)
        self.h_end = eq.state(f"h_end_{name}", f"Enthalpy at the end of cell {name}", scale=h_scale)
        self.dp = eq.state(f"dp_{name}", f"Pressure drop over cell {name}", scale=0.1 * fluid.p_critical)
        self.T_wall = eq.state(f"T_wall_{name}", f"Mean wall temperature of cell {name}", scale=fluid.T_critical)
        # Pressure recovers in a condenser, and a solver's trial step may overdo that.
        drop = ca.if_else(self.dp.value < 0, ca.fmax(self.dp.value, -0.9 * end.p), self.dp.value)
        self.start, self.isobar, self.end = fluid.at(end.p + drop), fluid.at(end.p + drop / 2), end
        self.contents = self._contents()
        self.T_end = self.contents.T_along(end, self.h_end.value)

    def _contents(self) -> Contents:
        return Contents(self.isobar, self.h.value, half_span=self.h_end.value - self.h.value)

    @property
    def v_end(self) -> Expr:
        """Homogeneous specific volume at the end. Its vapour expands to the pressure there as an ideal gas."""
        leaving = Contents(self.isobar, self.h_end.value)
        return leaving.v * blend(leaving.void, 1, self.isobar.p / self.end.p)

    @property
    def end_beyond_phase(self) -> Expr:
        """The kelvin by which the end of a wet cell is superheated or subcooled, of which `T_end` knows nothing."""
        isobar, x = self.isobar, quality(self.end, self.h_end.value)
        beyond = smooth_ramp(x - 1, 0.05) / isobar.dew.cp - smooth_ramp(-x, 0.05) / isobar.bubble.cp
        return either(self.contents.single_phase_share, beyond * isobar.latent_heat, 0)

    def excess(self, decay: Expr) -> tuple[Expr, Expr]:
        """How far the end's enthalpy lies beyond the mean, and its share of the whole change in steady state."""
        share = end_share(decay)
        return self.h_end.value - self.h.value, share / (share + (1 - share) * (2 / self._skew - 1))

    @property
    def _skew(self) -> Expr:
        """How much farther the end lies from the mean over the mass than from that over the length."""
        return 1 + clip(self.contents.expansion, -1, 1) / 6

    def T_mean(self, decay: Expr) -> Expr:
        """Mean temperature over the length. The contents' is over the mass, which lies towards the denser end."""
        return self.contents.T + self.contents.dT_dh * (self.h_end.value - self.h.value) * (1 - 1 / self._skew)

    def enthalpy_rates(self, entering: Face, leaving: Face, heat: Heat) -> tuple[Expr, Expr]:
        """Rates of the mean and the end enthalpy at constant pressure."""
        h, latent_heat = self.h.value, self.isobar.latent_heat
        gain = entering.enthalpy_flow(h) - leaving.enthalpy_flow(h) + heat.total

        excess, share = self.excess(heat.decay)
        mixing = self.mass / _MIXING_TIME + ca.fabs(heat.total) / latent_heat
        mixing *= mixing**2 / (mixing**2 + (_MIXING_CUTOFF * self.m_flow) ** 2)
        rise = self.h_end.value - excess - self.h_entering
        passing = Passing(
            *(self.m_flow, entering.m_flow, leaving.m_flow),
            supported=rise * share / (1.01 - share),
            excess=excess,
            step_ahead=leaving.h_downstream - self.h_end.value,
        )
        # Vapour at the end of a cell of liquid is renewed as much faster as it is lighter.
        x_end = clip(quality(self.end, self.h_end.value), 0, 1)
        lightness = self.contents.liquid_share * x_end * self.isobar.dew.v / self.isobar.bubble.v
        end_gain = heat.at_end + passing.renewal(end_flux_ratio(heat.decay) / share, lightness) - mixing * excess
        levelling = passing.levelling(self.h_beyond - self.h_end.value, _LEVELLING_WIDTH * latent_heat)
        levelling *= self.contents.single_phase_share
        return gain / self.mass, self._end_rate(passing, heat, gain, end_gain) + levelling / self.mass

    def _end_rate(self, passing: Passing, heat: Heat, gain: Expr, end_gain: Expr) -> Expr:
        steepening = passing.sharpened(end_gain - gain - passing.stretch, 1e-4 * self.isobar.latent_heat)
        inertia = self.mass + heat.wall_following * self.contents.dT_dh
        return (gain + passing.stretch) / self.mass + steepening / inertia


class TwoPhaseCell(Cell):
    """A cell of the middle zone. Its mean enthalpy fixes its mean void, which so varies in time."""

    void_constant: Expr
    """c in void = x / (x + c (1 - x))."""
    flux_trend: Expr
    """Logarithm of the overall heat transfer coefficient at the end over that at the start."""

    def _contents(self) -> Contents:
        return Contents(self.isobar, self.h.value)

    @property
    def x_start(self) -> Expr:
        return quality(self.start, self.h_entering)

    @property
    def x_end(self) -> Expr:
        return quality(self.end, self.h_end.value)

    def x_at(self, progress: Expr) -> Expr:
        return blend(progress, clip(self.x_start, 0, 1), clip(self.x_end, 0, 1))

    @property
    def _slip(self) -> Expr:
        return self.void_constant * self.isobar.dew.v / self.isobar.bubble.v

    def _x_over_void(self, x: Expr) -> Expr:
        """It is linear in x, as the volume is without slip, and is kept positive in liquid."""
        c = self.void_constant
        return smooth_max(c + (1 - c) * x, c / 4, c / 2)

    def excess(self, decay: Expr) -> tuple[Expr, Expr]:
        wet = 1 - self.contents.single_phase_share
        expansion = wet * ca.log(self._x_over_void(self.x_end) / self._x_over_void(self.x_start))
        share = end_share_by_mass(decay - wet * self.flux_trend, expansion)
        h_flowing = self.h.value + self.isobar.latent_heat * (self._x_flowing - self.contents.x)
        shift = share * self._saturation_shift(self.start, self.h_entering)
        shift += (1 - share) * self._saturation_shift(self.end, self.h_end.value)
        return self.h_end.value - h_flowing - wet * shift, share

    @property
    def _x_flowing(self) -> Expr:
        """The quality that flows at the mean void. With slip it exceeds the quality of what is held."""
        return self._slip * self.contents.x / (1 + (self._slip - 1) * self.contents.x)

    def T_mean(self, decay: Expr) -> Expr:
        excess, share = self.excess(decay)
        x_mean = quality(self.isobar, self.h_end.value - excess * end_share(bounded(decay)) / share)
        return either(self.contents.single_phase_share, self.isobar.T_two_phase(clip(x_mean, 0, 1)), self.contents.T)

    def _saturation_shift(self, there: Isobar, h: Expr) -> Expr:
        """The part of an enthalpy at another pressure that is no change of quality."""
        return blend(wet_quality(there, h), there.bubble.h - self.isobar.bubble.h, there.dew.h - self.isobar.dew.h)

    def _end_rate(self, passing: Passing, heat: Heat, gain: Expr, end_gain: Expr) -> Expr:
        # The parcel at the end answers heat faster than the mean: by the ratio of their densities, times the change
        # of flowing with held quality there.
        x, slip = clip(self.x_end, 0, 1), self._slip
        held_per_flowing = slip - (slip - 1) * x
        v_held = blend(x / held_per_flowing, self.isobar.bubble.v, self.isobar.dew.v)
        agility = ca.sqrt((v_held / self.contents.v * held_per_flowing**2 / slip) ** 2 + _LEAST_AGILITY**2)
        return blend(self.contents.single_phase_share, agility, 1) * end_gain / self.mass
