"""Finely resolved solvers for the exchangers. They share no code with phasefmu."""

from validation.resolved.steady import steady_state
from validation.resolved.transient import simulate

__all__ = ["simulate", "steady_state"]
