"""One implicit upwind step of the fluid at a trial pressure, solved a cell at a time from one end to the other."""

from collections.abc import Callable, Iterable
from math import sqrt
from typing import NamedTuple

from validation.resolved.shooting.nodes import LAST_NODE, ZONE_OF_NODE, Nodes


class Cell(NamedTuple):
    """What is known of a cell before the step."""

    volume: float
    p_ratio: float  # its pressure over the outlet's
    mass: float
    energy: float
    node: int
    heat_per_kelvin: list[float]  # from `T_source` over the whole step, for each zone that the cell may end up in
    T_source: float
    h_ahead: float  # of what would come back from the next cell


class Solved(NamedTuple):
    node: float
    h: float
    T: float
    heat: float  # joules
    mass: float
    energy: float
    v: float
    passed: float  # kilograms, on to the next cell


def sweep(nodes: Nodes, p: float, cells: Iterable[Cell], passed: float, h: float) -> list[Solved]:
    """`passed` kilograms of enthalpy `h` enter the first cell. Each passes on what it cannot hold, or draws back."""
    solved = []
    for cell in cells:
        solved.append(last := _solve(nodes, p, cell, passed, h))
        passed, h = last.passed, last.h
    return solved


def _solve(nodes: Nodes, p: float, cell: Cell, entering: float, h_entering: float) -> Solved:
    volume, p_ratio, mass, energy, start, heat_per_kelvin, T_source, h_ahead = cell
    (h0, T0, rho0, rho_u0, v0), (h1, T1, rho1, rho_u1, v1), upper = nodes.around(p * p_ratio)
    lower, returned = 1 - upper, 0.0 if entering > 0 else -entering
    mass, energy = mass + entering, energy + (entering + returned) * h_entering

    def at(node: int) -> tuple[float, float, float, float]:
        """The energy that this state needs beyond what there is; the same without the outflow's; the outflow; h."""
        h = lower * h0[node] + upper * h1[node]
        passed = mass - volume * (lower * rho0[node] + upper * rho1[node])
        held = volume * (lower * rho_u0[node] + upper * rho_u1[node]) + returned * h - energy
        held += heat_per_kelvin[ZONE_OF_NODE[node]] * (lower * T0[node] + upper * T1[node] - T_source)
        return held + passed * (h if passed > 0 else h_ahead), held, passed, h

    node, (miss, held, passed, h), (next_miss, next_held, next_passed, next_h) = _nearest_crossing(at, start)
    more_held, more_passed, more_h = next_held - held, next_passed - passed, next_h - h
    if not miss <= 0 < next_miss:
        share = float(miss <= 0)
    else:
        # Between two nodes, the balance is linear while the cell draws back and quadratic while it passes on.
        share = -(held + passed * h_ahead) / (more_held + more_passed * h_ahead or 1.0)
        if not (0 <= share <= 1 and passed + share * more_passed <= 0):
            slope = more_held + passed * more_h + more_passed * h
            share = _rising_root(more_passed * more_h, slope, held + passed * h)
    rest, after = 1 - share, node + 1
    a, b, c, d = lower * rest, lower * share, upper * rest, upper * share
    T_near, T_far = a * T0[node] + c * T1[node], b * T0[after] + d * T1[after]
    heat = heat_per_kelvin[ZONE_OF_NODE[node]] * (rest * T_source - T_near)
    heat += heat_per_kelvin[ZONE_OF_NODE[after]] * (share * T_source - T_far)
    return Solved(
        node + share,
        h + share * more_h,
        T_near + T_far,
        heat,
        mass - passed - share * more_passed,
        volume * (a * rho_u0[node] + b * rho_u0[after] + c * rho_u1[node] + d * rho_u1[after]),
        a * v0[node] + b * v0[after] + c * v1[node] + d * v1[after],
        passed + share * more_passed,
    )


def _nearest_crossing(
    at: Callable[[int], tuple[float, ...]], start: int
) -> tuple[int, tuple[float, ...], tuple[float, ...]]:
    """The node after which the first value rises through zero, and the values at it and at the next."""
    low = high = min(start, LAST_NODE - 1)
    below = above = at(low)
    stride = 1
    while below[0] > 0 and low > 0:
        high, above, low, stride = low, below, max(low - stride, 0), 3 * stride
        below = at(low)
    while (above[0] <= 0 or high == low) and high < LAST_NODE:
        low, below, high, stride = high, above, min(high + stride, LAST_NODE), 3 * stride
        above = at(high)
    while high - low > 1:
        middle = at(node := (low + high) // 2)
        if middle[0] > 0:
            high, above = node, middle
        else:
            low, below = node, middle
    return low, below, above


def _rising_root(a: float, b: float, c: float) -> float:
    """Where a s^2 + b s + c rises through zero, kept within 0 to 1."""
    divisor = b + sqrt(max(b * b - 4 * a * c, 0.0))
    return min(max(-2 * c / divisor, 0.0), 1.0) if divisor else 0.0
