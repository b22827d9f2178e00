"""Implicit Euler steps, as long as Newton's method can solve.

They follow a transient only roughly, but damp any swing that is quicker than a step, and cannot chatter at a corner.
"""

import math
import warnings
from collections.abc import Callable

import numpy as np
from scipy.linalg import LinAlgWarning, lu_factor, lu_solve

from .evaluator import Evaluator, Vector

SOLVED_CHANGE, SMALL_STATE, SERVING_CONTRACTION = 0.02, 0.05, 0.3
SHRUNK_SHARE, NEGLIGIBLE_CHANGE = 0.3, 1e-5
"""What is left must also have shrunk. Else a small change that leads nowhere would pass for a solution at each step."""
LONG_DAMPED_STEP = 1e4
"""Longer ones are all but Newton's. Rounding then gives the sign of a mode that neither grows nor decays."""
JACOBIANS_PER_STEP, ITERATIONS_PER_JACOBIAN = 5, 6


def damped_step(evaluator: Evaluator, origin: Vector, step: float) -> tuple[Vector | None, int]:
    """The states after the step, or None if it has failed; and the number of Jacobians that it took."""
    x, solved = origin, 0.0
    for work in range(1, JACOBIANS_PER_STEP + 1):
        with warnings.catch_warnings(action="ignore", category=LinAlgWarning):
            factors = lu_factor(np.eye(len(x)) - step * np.nan_to_num(evaluator.jacobian(x)), check_finite=False)
        if step < LONG_DAMPED_STEP and _outruns_a_growth(*factors):
            break

        def change_at(x: Vector, factors: tuple[Vector, Vector] = factors) -> tuple[Vector, float]:
            change = lu_solve(factors, origin - x + step * evaluator.rates(x), check_finite=False)
            size = float(np.max(np.abs(change) / (SMALL_STATE + np.abs(origin)), initial=0.0))
            return change, size if math.isfinite(size) else math.inf

        with np.errstate(all="ignore"):
            change, size = change_at(x)
            solved = solved or min(max(SHRUNK_SHARE * size, NEGLIGIBLE_CHANGE), SOLVED_CHANGE)
            x, left = _iterate(x, change, size, change_at, solved)
        if left < solved:
            return x, work
        if left == math.inf:
            break
    return None, work


def _outruns_a_growth(lu: Vector, pivots: Vector) -> bool:
    """Whether the determinant is negative. The step would then run against a mode that grows within it."""
    swaps = np.count_nonzero(pivots != np.arange(len(pivots)))
    return bool((swaps + np.count_nonzero(np.diag(lu) < 0)) % 2)


def _iterate(
    x: Vector, change: Vector, size: float, change_at: Callable[[Vector], tuple[Vector, float]], solved: float
) -> tuple[Vector, float]:
    """For as long as one Jacobian serves. Returns the states, and the size of the change that is left."""
    for _ in range(ITERATIONS_PER_JACOBIAN if size < math.inf else 0):
        start, move, before = x, change / max(size, 1), size
        change, size = change_at(x := start + move)
        if size >= max(before, solved):
            change, size = change_at(x := start + move / 2)
        if size < solved:
            return x + change, size
        if size > SERVING_CONTRACTION * before:
            break
    return x, size
