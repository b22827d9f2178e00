"""Following a hybrid system through time with SciPy, from event to event."""

from collections.abc import Callable, Iterable
from dataclasses import asdict
from itertools import accumulate
from typing import Any

import numpy as np

from ..modelling.interface import fill
from .evaluator import Evaluator, Vector
from .failure import Failure
from .solver import Course, Solver

MAX_STEPS = 200_000
"""The most solver steps in one call of `advance`."""

MAX_EVENTS_AT_ONCE = 100
INSTANT = 1e-7
"""Events that are closer than this, in seconds, count as happening at once."""

_BISECTIONS = 40
ROBUST = False
_FIRST_STEP = 1e-2
_LONGEST_COURSE = 1000
"""The steps after which a solver is replaced. This bounds the work of restoring one, and frees LSODA if it is stuck."""


class Trajectory:
    """The state of a system, and the solver that carries it forward while the inputs are held.

    The solver runs ahead of the state and is interpolated, so a short advance seldom takes a step.
    """

    def __init__(self, evaluator: Evaluator, tolerance: float, warn: Callable[[str], None] | None) -> None:
        """Without `warn`, conditions are not watched."""
        self.evaluator, self.tolerance, self._warn = evaluator, tolerance, warn
        self.x = np.zeros(evaluator.system.x.numel())
        self.steps, self.elapsed = 0, 0.0
        self._event_count = evaluator.system.indicators.numel()
        self.watched = np.array([True] * self._event_count + [bool(warn)] * len(evaluator.system.conditions), bool)
        self._events_at_once = 0
        self.restart()

    def restart(self) -> None:
        """Drop the solver, as is needed after any change to the states, discrete values or inputs."""
        self._solver: Solver | None = None
        self._course: Course | None = None
        self._clock = 0.0

    def move_to(self, state: Vector) -> None:
        """Take [x; discrete]."""
        if not np.isfinite(state).all():
            raise Failure("the equations gave a state that is not finite")
        self.x, self.evaluator.discrete[:] = np.split(state, [len(self.x)])
        self.restart()

    def handle_events(self) -> None:
        """Take every jump that is due, then check the conditions."""
        while ((guards := self.evaluator.guards(self.x))[: self._event_count] < 0).any():
            self._events_at_once += 1
            if self._events_at_once > MAX_EVENTS_AT_ONCE:
                raise Failure(f"the model chatters: more than {MAX_EVENTS_AT_ONCE} events at one instant")
            self.move_to(self.evaluator.jump(self.x))
        if self._warn and (guards[self.watched] < 0).any():
            self.check_conditions(range(len(self.evaluator.system.conditions)))

    def check_conditions(self, indices: Iterable[int]) -> None:
        conditions = self.evaluator.system.conditions
        margins = self.evaluator.guards(self.x)[self._event_count :]
        values = self.evaluator.condition_values(self.x)
        offsets = [0, *accumulate(len(condition.values) for condition in conditions)]
        errors = []
        for i in indices:
            if margins[i] < 0:
                message = fill(conditions[i].message, values[offsets[i] : offsets[i + 1]])
                if conditions[i].fatal:
                    errors.append(message)
                elif self._warn and self.watched[self._event_count + i]:
                    self.watched[self._event_count + i] = False
                    self._warn(message)
        if errors:
            raise Failure(*errors)

    def advance(self, duration: float, max_steps: int = MAX_STEPS) -> None:
        last_step, remaining = self.steps + max_steps, duration
        with np.errstate(all="ignore"):
            while remaining > 0:
                if self.steps >= last_step:
                    raise Failure(f"the solver took {max_steps} steps without reaching the end of the step")
                solver = self._solver_ahead(remaining)
                target = self._clock + remaining
                end = min(solver.reached, target)
                x = solver.at(end)
                if due := self._is_due(x):
                    end, x = self._locate(solver, self._clock, end, x)
                self.elapsed += end - self._clock
                self.x, self._clock, remaining = x, end, target - end
                if end > INSTANT:
                    self._events_at_once = 0
                if due:
                    self.steps += _BISECTIONS // 4
                    self.handle_events()

    def save(self) -> dict[str, Any]:
        return {
            "state": [*self.x.tolist(), *self.evaluator.discrete.tolist()],
            "course": self._course and asdict(self._course),
            "clock": self._clock,
            "events_at_once": self._events_at_once,
            "watched": self.watched.tolist(),
        }

    def restore(self, saved: dict[str, Any]) -> None:
        self.move_to(np.array(saved["state"]))
        self._course = saved["course"] and Course(**saved["course"])
        self._clock, self._events_at_once = saved["clock"], saved["events_at_once"]
        self.watched[:] = saved["watched"]

    def _solver_ahead(self, horizon: float) -> Solver:
        """A solver whose last step spans the present."""
        first_step = min(horizon, _FIRST_STEP)
        solver = self._solver or self._follow(self._course or Course(self.x.tolist(), first_step, robust=ROBUST))
        while solver.reached <= self._clock:
            self.steps += 1
            if solver.course.steps < _LONGEST_COURSE:
                if solver.step():
                    continue
                if solver.course.robust:
                    raise Failure("the solver cannot go on: the equations have no finite solution from here")
            self._clock = 0.0
            solver = self._follow(Course(self.x.tolist(), first_step, robust=not solver.course.robust))
        return solver

    def _follow(self, course: Course) -> Solver:
        self._course, self._solver = course, Solver(self.evaluator, self.tolerance, course)
        return self._solver

    def _is_due(self, x: Vector) -> bool:
        return bool(((self.evaluator.guards(x) < 0) & self.watched).any())

    def _locate(self, solver: Solver, before: float, after: float, x: Vector) -> tuple[float, Vector]:
        """The first point at which something is due. Bisection, because an indicator may jump."""
        for _ in range(_BISECTIONS):
            middle = (before + after) / 2
            if self._is_due(trial := solver.at(middle)):
                after, x = middle, trial
            else:
                before = middle
        return after, x
