"""Working with a model: runs, steady points, fits, linear models and sweeps."""

from .fitting import Fit, fit
from .linear import LinearModel, linearize
from .simulating import simulate
from .steady_points import steady
from .sweeping import Run, sweep

__all__ = ["Fit", "LinearModel", "Run", "fit", "linearize", "simulate", "steady", "sweep"]
