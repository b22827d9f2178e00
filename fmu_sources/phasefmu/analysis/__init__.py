"""Working with a model: running it, fitting it, linearizing it and sweeping its parameters."""

from .fitting import Fit, fit
from .linear import LinearModel, linearize
from .simulating import simulate
from .sweeping import Run, sweep

__all__ = ["Fit", "LinearModel", "Run", "fit", "linearize", "simulate", "sweep"]
