"""The plain values that files are read into and written from."""

from typing import Any

Value = float | int | str
Table = dict[str, Any]
"""Columns of equal length by name, `time` first."""


def tidied(converted: float) -> float:
    """Without the noise that a change of unit leaves in the last digits."""
    return float(f"{converted:.15g}")
