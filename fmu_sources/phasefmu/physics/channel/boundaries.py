"""The flows across the cells' faces, all of which move.

A zone's boundary is steered onto its saturation line by the flow across it: more than enters the zone upstream while
that zone's end has passed saturation, and less while it falls short. Whatever these flows are, mass and energy are
conserved, so switching takes no jump: a zone that vanishes is held at a small floor and passes the stream on.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import casadi as ca

from ...modelling.smoothing import Expr, blend, clip, smooth_max, smooth_min, smooth_step
from .cell import Cell
from .contents import quality

_GAIN_LIQUID_INLET, _GAIN_VAPOUR_INLET, _GAIN_MIDDLE = 20.0, 5.0, 30.0
"""How firmly a boundary is steered. Vapour is so light that a firmer hand makes its boundary ring."""
_QUENCH_SOFTENING = 8.0
"""Liquid on a hot wall boils off faster the further it is let in, so a firmly steered boundary would chug there."""
_SMALLEST_SPAN = 0.1
"""In quality. A flat profile gives the steering little hold, and would ring under a higher gain."""
_LARGEST_FLOW_RATIO = 4.0
_FLOOR_TIME = 1.0
"""Seconds in which a zone returns to its floor when nothing flows."""


@dataclass(frozen=True)
class Zone:
    cells: Sequence[Cell]
    heat: Expr
    supply: Expr
    """The heat into its wall from outside."""

    @property
    def mass(self) -> Expr:
        return sum(cell.mass for cell in self.cells)

    @property
    def fraction(self) -> Expr:
        return sum(cell.fraction for cell in self.cells)

    @property
    def x_end(self) -> Expr:
        return quality(self.cells[-1].end, self.cells[-1].h_end.value)

    def in_spans(self, overshoot: Expr) -> Expr:
        """An overshoot in quality over the last cell's span, so that the steering is equally quick in every zone."""
        last = self.cells[-1]
        span = (last.h_end.value - last.h.value) / last.isobar.latent_heat
        return overshoot / ca.sqrt(span**2 + _SMALLEST_SPAN**2)


def face_flows(zones: Sequence[Zone], m_flow_in: Expr, m_flow_out: Expr, floor: Expr, drain_time: Expr) -> list[Expr]:
    """The mass flow across every face, from the inlet to the outlet."""
    boundaries = [m_flow_in, *_boundary_flows(zones, m_flow_in, m_flow_out, floor, drain_time), m_flow_out]
    throughput = (ca.fabs(m_flow_in) + ca.fabs(m_flow_out)) / 2
    flows = [m_flow_in]
    for zone, (entering, leaving) in zip(zones, pairwise(boundaries), strict=True):
        flows += [*_inner_flows(zone, entering, leaving, throughput, drain_time), leaving]
    return flows


def _boundary_flows(
    zones: Sequence[Zone], m_flow_in: Expr, m_flow_out: Expr, floor: Expr, drain_time: Expr
) -> tuple[Expr, Expr]:
    inlet, middle, _ = zones
    throughput = ca.fabs(m_flow_in) + ca.fabs(m_flow_out)
    scales = [throughput + zone.mass * floor / zone.fraction / _FLOOR_TIME for zone in zones]
    # How fast each zone may lose mass: without limit while it is long, and not at all at the floor.
    slack = [scale * (zone.fraction / floor - 1) for scale, zone in zip(scales, zones, strict=True)]
    width = 0.05 * (throughput + ca.mmin(ca.vertcat(*scales)))

    # The inlet zone holds the phase that enters, and nothing if the inlet is wet.
    x_in = quality(inlet.cells[0].start, inlet.cells[0].h_entering)
    vapour_inlet = smooth_step(x_in, 0.4, 0.6)
    liquid_gain = _GAIN_LIQUID_INLET / (1 + _QUENCH_SOFTENING * _quenching(middle, m_flow_in))
    gain = blend(vapour_inlet, liquid_gain, _GAIN_VAPOUR_INLET)
    passed = gain * inlet.in_spans(blend(vapour_inlet, inlet.x_end, 1 - inlet.x_end))
    wrong_inlet = gain * inlet.in_spans(ca.fmin(x_in, 1 - x_in))
    first = _following(m_flow_in, ca.fmax(passed, wrong_inlet)) + _draining(inlet, passed, drain_time)
    first = smooth_min(first, m_flow_in + slack[0], width)

    passed = _GAIN_MIDDLE * middle.in_spans(ca.fmax(middle.x_end - 1, -middle.x_end))
    # Heat that the entering flow does not take up makes vapour or liquid, which crosses the boundary at once.
    last = middle.cells[-1]
    surplus = middle.heat - first * (last.h_end.value - middle.cells[0].h_entering)
    converted = first + surplus / last.isobar.latent_heat * (2 * clip(middle.x_end, 0, 1) - 1)
    second = _following(converted, passed) + _draining(middle, passed, drain_time)
    second = smooth_min(second, first + slack[1], width)

    second = smooth_max(second, m_flow_out - slack[2], width)
    return smooth_max(first, second - slack[1], width), second


def _quenching(zone: Zone, m_flow_in: Expr) -> Expr:
    """From 0 in a steady state to 1 when the zone boils on the heat stored in its wall alone."""
    negligible = (0.1 * ca.fabs(m_flow_in) + 1e-5 * zone.mass) * zone.cells[0].isobar.latent_heat
    from_store = ca.fmax(zone.heat - ca.fabs(zone.supply), 0)
    return (from_store**2 / (zone.heat**2 + negligible**2)) ** 2


def _following(entering: Expr, passed: Expr) -> Expr:
    """Exactly what enters when the boundary is on saturation, which makes a steady state exact."""
    ratio = _LARGEST_FLOW_RATIO / (1 + (_LARGEST_FLOW_RATIO - 1) * ca.exp(ca.fmin(-passed, 30)))
    return ca.fmax(entering, 0) * ratio


def _draining(zone: Zone, passed: Expr, drain_time: Expr) -> Expr:
    """What moves the boundary when little enters: boiling off, condensing, flashing."""
    by_heat = 2 * ca.fabs(zone.heat) / zone.cells[-1].isobar.latent_heat
    return (by_heat + zone.mass / drain_time) * smooth_step(passed, 0, 4)


def _inner_flows(zone: Zone, entering: Expr, leaving: Expr, throughput: Expr, drain_time: Expr) -> list[Expr]:
    """Within a zone, each cell grows in proportion to its mass, and their lengths even out."""
    flows, mass_before = [], 0
    for before, after in pairwise(zone.cells):
        mass_before += before.mass
        unevenness = (before.fraction - after.fraction) / (before.fraction + after.fraction)
        evening = throughput + before.mass * after.mass / (before.mass + after.mass) / drain_time
        flows.append(blend(mass_before / zone.mass, entering, leaving) + evening * unevenness)
    return flows
