"""The plain values that files are read into and written from."""

from typing import Any

Value = float | int | str
Table = dict[str, Any]
"""Columns of equal length by name, `time` first."""
