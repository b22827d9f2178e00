"""Fitting a series so that its largest error, counted in tolerances, is small."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .series import Shape

Array = NDArray[np.float64]

REWEIGHTINGS = 15


def spread(count: int) -> Array:
    """Points from 0 to 1 that crowd at both ends."""
    return (1 - np.cos(np.linspace(0, np.pi, count))) / 2


def powers(x: Array, count: int) -> Array:
    """The columns 1, x, x^2, ..."""
    return np.vander(x, count, increasing=True)


def products(first: Array, second: Array, shape: Shape) -> Array:
    """A column for each coefficient of a surface, given the columns of its two variables."""
    return np.hstack([first[:, [i]] * second[:, :count] for i, count in enumerate(shape)])


def minimax(*demands: tuple[Array, ArrayLike, ArrayLike]) -> Array:
    """The coefficients that best meet each (columns, values, tolerance), by Lawson's reweighted least squares.

    Values that are NaN are left out.
    """
    rows = np.vstack([_in_tolerances(*demand) for demand in demands])
    rows = rows[np.isfinite(rows).all(axis=1)]
    # On an orthonormal basis the weighted normal equations are well conditioned, and much faster than repeated QR.
    basis, triangle = np.linalg.qr(rows[:, :-1])
    values, weights = rows[:, -1], np.ones(len(rows))
    for _ in range(REWEIGHTINGS):
        weighted = basis.T * weights
        solution = np.linalg.solve(weighted @ basis, weighted @ values)
        weights = weights * (np.abs(basis @ solution - values) + 1e-9)
        # The floor keeps every point in the fit, so that the series cannot wander between the worst ones.
        weights = weights / weights.mean() + 0.01
    return np.asarray(np.linalg.solve(triangle, solution), dtype=float)


def _in_tolerances(columns: Array, values: ArrayLike, tolerance: ArrayLike) -> Array:
    target = np.broadcast_to(values, len(columns))
    return np.asarray(np.column_stack([columns, target]) / np.reshape(tolerance, (-1, 1)), dtype=float)
