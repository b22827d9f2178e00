"""The smoothing functions, for a user's own model."""

from .modelling.smoothing import clip, smooth_max, smooth_min, smooth_ramp, smooth_root, smooth_step

__all__ = ["clip", "smooth_max", "smooth_min", "smooth_ramp", "smooth_root", "smooth_step"]
