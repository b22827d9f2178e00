"""The smoothing functions, for a user's own model."""

from .modelling.smoothing import blend, clip, either, smooth_max, smooth_min, smooth_ramp, smooth_root, smooth_step

__all__ = ["blend", "clip", "either", "smooth_max", "smooth_min", "smooth_ramp", "smooth_root", "smooth_step"]
