"""What keeps the liquid line from being a plain column: bubbles that blow back, and its end below the valve."""

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, clip, smooth_step
from ..correlations.slow_two_phase import DISTRIBUTION, DRIFT_VERTICAL
from ..correlations.two_phase import GRAVITY
from .line import Flow
from .side import Side
from .tube import Tube

_SHUT = 0.05
"""The opening below which the valve no longer keeps the end of the line full."""
_LARGEST_VOID = 0.9


class Bubbles:
    """Vapour that blows back takes room in the line while it rises. In steady flow, its void is that of slug flow."""

    def __init__(self, eq: Equations, line: Tube) -> None:
        self._line, self._state = line, eq.state("void_liquid_line", "Share of the liquid line that bubbles take")
        self.void = clip(self._state.value, 0, _LARGEST_VOID)

    def follow(self, down: Flow, side: Side) -> None:
        line = self._line
        speed = ca.fmax(-down.vapour, 0) / (side.vapour.rho * line.cross_section)
        rising = DISTRIBUTION * speed + DRIFT_VERTICAL * ca.sqrt(GRAVITY * line.d_inner)
        self._state.rate = (speed - self._state.value * rising) / line.length


def with_drained_end(eq: Equations, down: Flow, side: Side, end: Tube, opening: Expr, fed: Expr, speed: Expr) -> Flow:
    """The flow into the evaporator, with the liquid below the valve, which runs on after that has shut."""
    drained = eq.state("drained", "Share of the line below the liquid valve that has drained")
    shut, time = smooth_step(opening, _SHUT, 0), end.length / speed + 0.1
    draining = fed * ca.fmax(shut - drained.value, 0) / time
    # The start has no history, so what is shut has drained.
    drained.rate = ca.if_else(eq.settling, shut - drained.value, draining + ca.fmin(shut - drained.value, 0) / time)
    m_flow = (1 - eq.settling) * draining * end.volume * side.liquid.rho
    return Flow(down.vapour, down.liquid + m_flow, down.enthalpy + m_flow * side.h_column)
