"""The flows across the two moving boundaries.

A boundary is steered onto its saturation line by the flow across it: more than enters the zone upstream while
that zone's end has passed saturation, and less while it falls short. Whatever these flows are, mass and energy are
conserved, so switching takes no jump: a zone that vanishes is held at a small floor and passes the stream on.
"""

from collections.abc import Sequence

import casadi as ca

from ..smoothing import Expr, blend, smooth_max, smooth_min, smooth_step
from .contents import quality
from .zone import Zone

_GAIN = 20.0
_LARGEST_FLOW_RATIO = 4.0
_FLOOR_TIME = 1.0


def boundary_flows(
    zones: Sequence[Zone], heats: Sequence[Expr], m_flow_in: Expr, m_flow_out: Expr, floor: Expr, drain_time: Expr
) -> tuple[Expr, Expr]:
    """Mass flows from the inlet zone to the two-phase zone, and from there to the outlet zone."""
    inlet, middle, _ = zones
    throughput = ca.fabs(m_flow_in) + ca.fabs(m_flow_out)
    scales = [throughput + zone.mass * floor / zone.fraction / _FLOOR_TIME for zone in zones]
    # How fast each zone may lose mass: without limit while it is long, and not at all at the floor.
    slack = [scale * (zone.fraction / floor - 1) for scale, zone in zip(scales, zones, strict=True)]
    width = 0.05 * (throughput + ca.mmin(ca.vertcat(*scales)))

    # The inlet zone holds the phase that enters, and nothing if the inlet is wet.
    x_in, x_first = quality(inlet.start, inlet.h_entering), quality(inlet.end, inlet.h_end.value)
    vapour_inlet = smooth_step(x_in, 0.4, 0.6)
    passed = _in_spans(inlet, blend(vapour_inlet, x_first, 1 - x_first))
    wrong_inlet = _in_spans(inlet, ca.fmin(x_in, 1 - x_in))
    first = _following(m_flow_in, ca.fmax(passed, wrong_inlet)) + _draining(inlet, heats[0], passed, drain_time)
    first = smooth_min(first, m_flow_in + slack[0], width)

    x_second = quality(middle.end, middle.h_end.value)
    passed = _in_spans(middle, ca.fmax(x_second - 1, -x_second))
    second = _following(first, passed) + _draining(middle, heats[1], passed, drain_time)
    second = smooth_min(second, first + slack[1], width)

    second = smooth_max(second, m_flow_out - slack[2], width)
    return smooth_max(first, second - slack[1], width), second


def _in_spans(zone: Zone, overshoot: Expr) -> Expr:
    """An overshoot in quality over the zone's own span, so that the steering is equally quick in every zone."""
    span = (zone.h_end.value - zone.h.value) / zone.isobar.latent_heat
    return _GAIN * overshoot / ca.sqrt(span**2 + 0.01**2)


def _following(entering: Expr, passed: Expr) -> Expr:
    """Exactly what enters when the boundary is on saturation, which makes a steady state exact."""
    ratio = _LARGEST_FLOW_RATIO / (1 + (_LARGEST_FLOW_RATIO - 1) * ca.exp(ca.fmin(-passed, 30)))
    return ca.fmax(entering, 0) * ratio


def _draining(zone: Zone, heat: Expr, passed: Expr, drain_time: Expr) -> Expr:
    """What moves the boundary when little enters: boiling off, condensing, flashing."""
    return (2 * ca.fabs(heat) / zone.isobar.latent_heat + zone.mass / drain_time) * smooth_step(passed, 0, 4)
