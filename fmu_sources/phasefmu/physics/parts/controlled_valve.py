"""What the valves with a controller have in common: the stem, and the limits of its demand."""

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, blend, smooth_max, smooth_min
from ...modelling.variables import Input, Output, Parameter
from .throttle import Throttle

_LOG_ROUNDING = 0.02


def limited_log(wanted: Expr, least: Expr) -> Expr:
    """An opening's logarithm, between `least` and that of the open valve."""
    return smooth_max(smooth_min(wanted, 0, _LOG_ROUNDING), least, _LOG_ROUNDING)


class ControlledValve(Throttle):
    opening_off = Parameter(0, "1", "Opening while the compressor is off", min=0, max=1)
    opening_start = Parameter(0.4, "1", "Opening that the controller sets out from, after a standstill", above=0, max=1)
    time_constant = Parameter(2, "s", "Time in which the valve follows its demand", above=0)

    running = Input(1, "1", "1 while the compressor runs, and 0 while it is off", min=0, max=1)

    opening = Output("1", "Opening, from 0 to 1", nominal=1)

    def _follow(self, eq: Equations, demand: Expr) -> None:
        stem = eq.state("opening", "Opening", guess=blend(self.running, self.opening_off, self.opening_start))
        stem.rate = (blend(self.running, self.opening_off, demand) - stem.value) / self.time_constant
        self.opening = ca.fmax(stem.value, 0)
