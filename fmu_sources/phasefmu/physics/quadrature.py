"""The three-point Gauss rule."""

GAUSS_RULE = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))
"""Positions and weights for a mean over 0 to 1."""
