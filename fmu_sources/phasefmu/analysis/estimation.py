"""Least squares over several series whose noise is not known, with the uncertainty of the result."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from ..running.cosimulation import Array

Misfit = Callable[[Array], list[Array]]
"""Model less measurement, for each series. NaN where the model has no answer."""

_SEARCH_STEP, _FINAL_STEP = 1e-3, 1e-2
"""Far above the solver's tolerance, whose noise would otherwise pass for information."""
_ROUNDS, _TRIALS = 5, 40
_WEIGHTS_SETTLED = 0.1
_NEGLIGIBLE_GAIN = 0.05
"""In chi-square, where one standard deviation is 1."""
_NO_INFORMATION = 1e-12


@dataclass(frozen=True)
class Estimate:
    x: Array
    covariance: Array
    persistence: list[float]
    """For each series, the correlation of its misfit from one row to the next."""
    at_limit: NDArray[np.bool_]
    converged: bool


def estimate(misfit: Misfit, lower: Array, upper: Array, spreads: Array, floors: Array, in_sequence: bool) -> Estimate:
    """Search from x = 0, where a change of 1 is a large one.

    Each series is weighted by its own remaining misfit, which is the most likely noise. `spreads` are the first
    guesses of that, and `floors` the least that is credible. Rows that are `in_sequence` may share their errors.
    """
    x, noise, converged = np.zeros(len(lower)), np.maximum(spreads, floors), False

    count = sum(map(len, misfit(x)))

    def weighted(x: Array) -> Array:
        return np.concatenate([series / scale for series, scale in zip(misfit(x), noise, strict=True)])

    def jacobian(x: Array) -> Array:
        return _differences(weighted, x, lower, upper, _SEARCH_STEP, central=False)

    for _ in range(_ROUNDS):
        # SciPy sizes its first step and its tolerance by the start, so each round starts from ones.
        shift = x - 1
        found = least_squares(
            lambda z, shift=shift: weighted(z + shift),
            np.ones(len(x)),
            lambda z, shift=shift: jacobian(z + shift),
            (np.minimum(lower - shift, 1), np.maximum(upper - shift, 1)),
            method="dogbox",
            x_scale=1.0,
            ftol=_NEGLIGIBLE_GAIN / count,
            xtol=2e-4,
            max_nfev=_TRIALS,
        )
        x, series = np.clip(found.x + shift, lower, upper), misfit(found.x + shift)
        before, noise = noise, np.maximum([rms(values) for values in series], floors)
        if converged := bool(found.success and np.ptp(np.log(noise / before)) < _WEIGHTS_SETTLED):
            break

    persistence = [
        _persistence(values) if in_sequence and rms(values) > floor else 0.0
        for values, floor in zip(series, floors, strict=True)
    ]
    # Rows whose misfits resemble each other are worth fewer independent ones.
    worth = [np.full(len(v), max((1 - r) / (1 + r), 1 / len(v))) for v, r in zip(series, persistence, strict=True)]
    J = _differences(weighted, x, lower, upper, _FINAL_STEP, central=True) * np.sqrt(np.concatenate(worth))[:, None]
    covariance = _inverse(J.T @ J)
    # The noise is underrated by what the fit has taken up, unless it is the floor.
    if (noise > floors).any():
        covariance *= count / max(count - len(x), 1)
    return Estimate(x, covariance, persistence, np.minimum(x - lower, upper - x) < 1e-6, converged)


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _persistence(values: Array) -> float:
    """0 unless it is three times what chance would give."""
    correlation = float(values[1:] @ values[:-1] / (values @ values))
    return correlation if correlation > min(3 / np.sqrt(len(values)), 0.7) else 0.0


def _differences(
    function: Callable[[Array], Array], x: Array, lower: Array, upper: Array, step: float, *, central: bool
) -> Array:
    """Steps to the other side where one side is past a limit, or the model fails there."""
    here, columns = function(x), []
    for direction in np.eye(len(x)):
        slopes: list[Array] = []
        for change in (step, -step):
            there = x + change * direction
            if (central or not slopes) and np.all((lower <= there) & (there <= upper)):
                slope = (function(there) - here) / change
                slopes += [slope] * bool(np.isfinite(slope).all())
        columns.append(np.mean(slopes, axis=0) if slopes else np.zeros(len(here)))
    return np.column_stack(columns)


def _inverse(information: Array) -> Array:
    """Unlike a pseudo-inverse, this gives a huge variance to what the data say nothing about."""
    sizes, directions = np.linalg.eigh(information)
    return directions / np.maximum(sizes, _NO_INFORMATION * max(sizes[-1], 1.0)) @ directions.T
