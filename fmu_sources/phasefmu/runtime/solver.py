"""SciPy's integrators behind one small face, with a state that can be saved."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.integrate import LSODA, OdeSolver, Radau

from .evaluator import Evaluator, Vector

# LSODA also reports a failure through its status, and Radau then takes over.
warnings.filterwarnings("ignore", "lsoda: ", UserWarning)


@dataclass
class Course:
    """All that a solver's state follows from. SciPy has no way to save that state, so it is made again from this."""

    origin: list[float]
    first_step: float
    robust: bool
    """Radau, which costs more for each step but copes with more. Otherwise LSODA, whose steps are compiled."""
    steps: int = 0


class Solver:
    """One solution with inputs and discrete values held. Its clock starts at 0, to resolve the fastest transients."""

    def __init__(self, evaluator: Evaluator, tolerance: float, course: Course) -> None:
        rates, jacobian = evaluator.rates, evaluator.jacobian
        self.course = course
        self._scipy: OdeSolver = (Radau if course.robust else LSODA)(
            lambda _, x: rates(x),
            0.0,
            np.array(course.origin),
            np.inf,
            jac=lambda _, x: jacobian(x),
            rtol=tolerance,
            atol=tolerance,
            first_step=course.first_step,
        )
        self.reached = 0.0
        repeated, course.steps = course.steps, 0
        for _ in range(repeated):
            self.step()

    def step(self) -> bool:
        """Whether a step could be taken."""
        try:
            self._scipy.step()
        except ValueError:  # Radau's linear algebra refuses NaN
            return False
        if self._scipy.t <= self.reached or not np.isfinite(self._scipy.y).all():
            return False
        self.course.steps += 1
        self.reached, self._interpolant = self._scipy.t, None
        return True

    def at(self, time: float) -> Vector:
        """The states at a time within the last step."""
        if time == self.reached:
            return self._scipy.y
        if self._interpolant is None:
            self._interpolant = self._scipy.dense_output()
        return self._interpolant(time)
