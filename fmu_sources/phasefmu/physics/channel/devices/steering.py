"""Devices on the flows that steer the zones' boundaries. An `overshoot` is by how much a zone's end has passed
saturation, times the steering's gain."""

import casadi as ca

from ....modelling.smoothing import Expr, blend, clip, smooth_step

_GAIN_VAPOUR_INLET = 5.0
_QUENCH_SOFTENING = 8.0
_SMALLEST_SPAN = 0.1
"""In quality."""
_FLOOR_TIME = 1.0
"""Seconds in which a zone returns to its floor when nothing flows."""


def per_span(overshoot: Expr, span: Expr) -> Expr:
    """An overshoot in quality over the span of the zone's last cell, which counts as no less than a tenth.

    Prevents: a boundary on a flat profile, which gives the steering little hold, rings.
    """
    return overshoot / ca.sqrt(span**2 + _SMALLEST_SPAN**2)


def vapour_inlet_gain(gain: Expr, vapour_inlet: Expr) -> Expr:
    """The gain, lowered where the inlet zone holds vapour.

    Prevents: the boundary of so light a zone rings.
    """
    return blend(vapour_inlet, gain, _GAIN_VAPOUR_INLET)


def quench_gain(gain: Expr, heat: Expr, supply: Expr, negligible_heat: Expr) -> Expr:
    """The gain, up to nine times lower where the `heat` for boiling comes from the wall's store and not its `supply`.

    Prevents: chugging, since liquid on a hot wall boils off faster the further it is let in.
    """
    from_store = ca.fmax(heat - ca.fabs(supply), 0)
    return gain / (1 + _QUENCH_SOFTENING * (from_store**2 / (heat**2 + negligible_heat**2)) ** 2)


def wet_inlet_overshoot(overshoot: Expr, of_inlet: Expr) -> Expr:
    """The inlet zone's overshoot, or that of the fluid that enters it, if that is larger.

    Prevents: wet fluid fills the inlet zone, whose laws are those of a single phase.
    """
    return ca.fmax(overshoot, of_inlet)


def converted_flow(entering: Expr, surplus: Expr, x_end: Expr) -> Expr:
    """The flow into the middle zone, plus the `surplus` that heat beyond its needs boils off or condenses.

    Prevents: that vapour or liquid crosses the boundary only once the zone's end has overshot, and so too late.
    """
    return entering + surplus * (2 * clip(x_end, 0, 1) - 1)


def stagnant_drain(boil_off: Expr, drain_flow: Expr, overshoot: Expr) -> Expr:
    """What moves a boundary when little enters: boiling off, condensing, flashing.

    Prevents: without inflow, a zone keeps fluid that has long left its phase.
    """
    return (2 * ca.fabs(boil_off) + drain_flow) * smooth_step(overshoot, 0, 4)


def floor_flow(throughput: Expr, mass_at_floor: Expr) -> Expr:
    """How fast a zone at twice its floor may lose mass: the throughput, and a little when there is none.

    Prevents: at rest, a zone that the pressure has squeezed below its floor never returns.
    """
    return throughput + mass_at_floor / _FLOOR_TIME


def length_evening(fraction_before: Expr, fraction_after: Expr, m_flow: Expr) -> Expr:
    """A flow across a face within a zone that evens out the lengths on either side.

    Prevents: the cells of a zone drift apart in length, and a steady state depends on its past.
    """
    return m_flow * (fraction_before - fraction_after) / (fraction_before + fraction_after)
