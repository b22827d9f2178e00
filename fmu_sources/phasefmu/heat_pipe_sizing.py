"""Steady sizing of a separate heat pipe."""

from .physics.heat_pipe.sizing import (
    PAPER_RIG,
    FillLimits,
    Volumes,
    WorkingPoint,
    critical_fill_ratios,
    fill_ratio,
    stream_conductance,
    working_point,
)

__all__ = [
    "PAPER_RIG",
    "FillLimits",
    "Volumes",
    "WorkingPoint",
    "critical_fill_ratios",
    "fill_ratio",
    "stream_conductance",
    "working_point",
]
