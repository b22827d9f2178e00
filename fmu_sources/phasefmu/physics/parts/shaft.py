"""The shaft of a compressor, a pump or an expander."""

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, smooth_step


def turn_shaft(eq: Equations, speed_set: Expr, speed_nominal: Expr, time_constant: Expr) -> tuple[Expr, Expr]:
    """The speed, which lags its setpoint, and the signal that the machine is switched on."""
    shaft = eq.state("speed", "Speed of the shaft", scale=speed_nominal, guess=speed_set)
    shaft.rate = (speed_set - shaft.value) / time_constant
    return ca.fmax(shaft.value, 0), smooth_step(speed_set / speed_nominal, 0, 0.01)
