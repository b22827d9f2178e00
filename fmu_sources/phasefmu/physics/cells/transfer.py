"""A cell's heat transfer and friction, from the passage's local laws."""

from dataclasses import dataclass

import casadi as ca

from ...modelling.smoothing import Expr, blend, either, smooth_step
from ..correlations.supercritical import DenseFlow
from ..exchangers.coefficients import Coefficient, Coefficients, resisted
from ..exchangers.effectiveness import end_share, in_series
from ..exchangers.passages import Passage
from ..fluids import Isobar
from .filling import Filling

_LEAST_FALL = 0.1
"""In kelvin, from the bulk to the wall. Below it, the mean heat capacity between them is the bulk's."""


@dataclass(frozen=True)
class Wall:
    """Beside one cell. All is for each square metre of the inner surface."""

    T: Expr
    outer: Expr
    """How much less heat it gains from outside for each kelvin that it is warmer."""
    gain: Expr
    """An estimate of that heat."""


@dataclass(frozen=True)
class Flux:
    """For each square metre of the inner surface."""

    heat: Expr
    """From the wall into the fluid."""
    alpha: Expr
    """The one coefficient that would stand for both parts'."""


@dataclass(frozen=True)
class Inflow:
    """Into one cell, from upstream."""

    G: Expr
    h: Expr
    per_surface: Expr
    """Its mass flow for each square metre of the cell's inner surface."""
    is_at_end: bool
    """Whether the cell is the first or the last."""


def heat_flux(
    filling: Filling, wall: Wall, inflow: Inflow, passage: Passage, isobar: Isobar, coefficients: Coefficients
) -> Flux:
    """Each part has its own wall temperature, as in a steady state, and their mean is the wall's."""
    f, G = filling, inflow.G
    liquid, vapour = coefficients.liquid, coefficients.vapour
    dense = passage.alpha_supercritical(_dense_flow(f, G, wall.T))
    in_band = blend(f.x_wet, liquid(dense), vapour(dense))
    single = resisted(single_phase_alpha(f, G, passage, coefficients, dense), coefficients.resistance)
    t, T_single = _with_entering_vapour(f, wall, inflow, single)
    if inflow.is_at_end:
        T_single += _lead_over_outflow(f, inflow, single, wall.outer)
    single, single_weight = (ca.if_else(t < 1, value, 0) for value in (single, (1 - t) / (single + wall.outer)))
    # How far the single phase's temperature is from the wet part's, to which all others are referred.
    lead = ca.if_else(t < 1, T_single - f.T_wet, 0)

    # Boiling depends on the flux that it carries. The second pass takes that from the first.
    superheat, flux = wall.T - f.T_wet, wall.gain
    for _ in range(2):
        correlation = passage.alpha_two_phase(G, f.x_wet, isobar, superheat, flux)
        correlation = either(f.one_phase, coefficients.two_phase(correlation), in_band)
        wet = ca.if_else(t > 0, resisted(correlation, coefficients.resistance), 0)
        wet_weight = ca.if_else(t > 0, t / (wet + wall.outer), 0)
        drive = (wall.T - f.T_wet - single_weight * single * lead) / (wet_weight + single_weight)
        superheat = drive / (wet + wall.outer)
        flux = wet * superheat
    heat = wet_weight * wet * drive + single_weight * single * (drive - wall.outer * lead)
    return Flux(heat, (wet_weight * wet + single_weight * single) / (wet_weight + single_weight))


def single_phase_alpha(
    filling: Filling, G: Expr, passage: Passage, coefficients: Coefficients, dense: Expr | None = None
) -> Expr:
    """Of that part. `dense`, if given, replaces the correlation above the critical pressure."""
    f, liquid, vapour = filling, coefficients.liquid, coefficients.vapour
    coefficient = Coefficient(f.by_side(liquid.fixed, vapour.fixed), f.by_side(liquid.factor, vapour.factor))
    correlation = passage.alpha_single_phase(G, *map(f.single_phase, ("mu", "k", "cp")))
    return coefficient(correlation if dense is None else either(f.one_phase, correlation, dense))


def _dense_flow(filling: Filling, G: Expr, T_wall: Expr) -> DenseFlow:
    """The whole cell as one fluid, on the isobar that its single phase is taken from."""
    f, near = filling, filling.saturation.near

    def of_bulk(name: str) -> Expr:
        in_band = blend(f.x_wet, getattr(near.bubble, name), getattr(near.dew, name))
        return in_band + f.in_single_phase((1 - f.wet_share) * (f.single_phase(name) - in_band))

    h, T = f.h + near.bubble.h - f.saturation.h_bubble, f.T + near.bubble.T - f.saturation.T_bubble
    wall, film = (near.rough_state_at(T + share * (T_wall - f.T)) for share in (1, 0.5))
    cp, fall = of_bulk("cp"), T - wall.T
    cp_mean = (ca.fabs((h - wall.h) * fall) + cp * _LEAST_FALL**2) / (fall * fall + _LEAST_FALL**2)
    film_properties = {"mu_film": film.transport("mu"), "k_film": film.transport("k")}
    return DenseFlow(
        G=G, mu=of_bulk("mu"), k=of_bulk("k"), cp=cp, cp_mean=cp_mean, matters=f.one_phase > 0, **film_properties
    )


def _lead_over_outflow(filling: Filling, inflow: Inflow, inner: Expr, outer: Expr) -> Expr:
    """An end cell holds what leaves it. Its single phase is so much warmer than that on average."""
    f, s, cp = filling, filling.saturation, filling.single_phase("cp")
    entering = f.by_side(ca.fmin(inflow.h, s.h_bubble), ca.fmax(inflow.h, s.h_bubble + s.latent_heat))
    rate, overall = inflow.per_surface * cp, in_series(inner, outer)
    # The profile is a steady one. A wall that is not yet steady must take no more for it than the inflow brings.
    share = ca.fmin(end_share(overall / (rate + 1e-9 * overall)), rate / inner)
    return f.in_single_phase((1 - f.wet_share) * share * (entering - f.h) / cp)


def _with_entering_vapour(filling: Filling, wall: Wall, inflow: Inflow, alpha: Expr) -> tuple[Expr, Expr]:
    """The wet share and the single phase's temperature, for the heat transfer.

    Over a cold wall, vapour that enters takes the length that it needs to reach its dew point, and the rest condenses.
    Were that taken from the cell's own contents, it could stay wet or dry by itself, and have two steady states.
    """
    f, s = filling, filling.saturation
    T_dew, excess = s.T_bubble + s.glide, inflow.h - s.h_bubble - s.latent_heat
    T_vapour = ca.fmax(f.T_single, T_dew + excess / (2 * s.near.dew.cp))
    coupling = alpha / (alpha + wall.outer)
    cooling = coupling * (wall.outer * (T_vapour - wall.T) - ca.fmin(wall.gain, 0))
    dry = ca.if_else(excess > 0, ca.fmin(inflow.per_surface * excess / ca.fmax(cooling, 1e-6), 1), 0)
    # This fades where the rest of the wall is too warm, and in a cell of mostly liquid.
    below_dew = T_dew - wall.T + ca.if_else(excess > 0, dry * coupling * (T_vapour - T_dew), 0)
    weight = smooth_step(below_dew, 0, 0.1) * smooth_step(f.x_wet, 0.5, 0.6) * (1 - f.one_phase)
    return blend(weight, f.wet_share, 1 - dry), blend(weight * smooth_step(dry, 1, 0.9), f.T_single, T_vapour)


def friction(filling: Filling, G: Expr, passage: Passage, isobar: Isobar) -> Expr:
    """The pressure drop for each metre."""
    f, s, t = filling, filling.saturation, filling.wet_share
    expansion = blend(f.x_wet, s.v_liquid, s.v_vapour) / blend(f.x_wet, isobar.bubble.v, isobar.dew.v)
    wet = passage.gradient_two_phase(G, f.x_wet, isobar) * expansion
    single = passage.gradient_single_phase(G, f.single_phase("mu"), f.v_single)
    return f.in_wet_part(t * wet) + f.in_single_phase((1 - t) * single)


def flowing_volume(filling: Filling) -> Expr:
    """That of a homogeneous flow, which sets its momentum."""
    f, s = filling, filling.saturation
    wet = blend(f.x_wet, s.v_liquid, s.v_vapour)
    return wet + f.in_single_phase((1 - f.wet_share) * (f.v_single - wet))
