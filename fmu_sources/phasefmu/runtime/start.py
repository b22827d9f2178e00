"""The steady start: follow the model's own transient from its guess, then finish with Newton's method."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .damped_steps import LONG_DAMPED_STEP, damped_step
from .evaluator import Evaluator, Vector
from .failure import Failure, OutOfWork
from .trajectory import Trajectory

HASTY_TOLERANCE, CAREFUL_TOLERANCE = 1e-3, 1e-5
SPANS = [4.0**power for power in range(27)]
"""Lengths of pseudo-time, in seconds."""
ENDLESS_SPAN = 2e8
HASTY_STEPS, CAREFUL_STEPS, STEPS_PER_SPAN = 2000, 30000, 3000
FIRST_DAMPED_STEP, SHORTEST_DAMPED_STEP = 0.01, 1e-9
DAMPED_JACOBIANS, EASY_JACOBIANS = 2000, 2
QUIET_CHANGE = 1e-2
"""The change over one span below which polishing is tried."""
STILL_CHANGE = 1e-4
"""The change over an endless span below which no polishing is needed."""
STEADY_CHANGE = 1e-9
POLISHING_STEPS = 20
MOST_SEARCHES = 4


class _Unsettled(OutOfWork):
    def __init__(self, last_span: float) -> None:
        super().__init__()
        self.last_span = last_span


def steady_start(evaluator: Evaluator) -> Vector:
    """[x; discrete] with which a run begins. The model may want more than one search for it."""
    remembered = np.zeros_like(evaluator.discrete)
    for _ in range(MOST_SEARCHES):
        x = _search(evaluator, remembered)
        started = evaluator.started(x)
        remembered = started[len(x) :]
        if not remembered[0]:
            return started
    raise Failure("no steady state was found to start from, within the work allowed")


def _search(evaluator: Evaluator, remembered: Vector) -> Vector:
    """The states at which all rates vanish, with settling on. Leaves their discrete values in `evaluator`."""
    attempts: list[tuple[float, Callable[[Trajectory], None]]] = [
        (HASTY_TOLERANCE, _settle_in_haste),
        (HASTY_TOLERANCE, partial(_relax, growth=1.5)),
        (CAREFUL_TOLERANCE, partial(_settle, steps_left=CAREFUL_STEPS)),
    ]
    conditions = evaluator.outline.conditions
    for number, (tolerance, seek) in enumerate(attempts):
        evaluator.discrete[:] = remembered
        search, cause = Trajectory(evaluator, tolerance), ""
        search.check_conditions(i for i, c in enumerate(conditions) if not c.follows_state)
        try:
            search.move_to(evaluator.guess(search.x))
            search.handle_events()
            seek(search)
        except OutOfWork:
            cause = ", within the work allowed"
        except Failure as failure:
            cause = f": {failure}"
        # A second search that has ended beyond the model's limits has its answer.
        if number > 0 or not cause:
            search.check_conditions(range(len(conditions)))
        if not cause:
            return search.x
    raise Failure(f"no steady state was found to start from{cause}")


def _settle_in_haste(search: Trajectory) -> None:
    try:
        _settle(search, HASTY_STEPS)
    except _Unsettled as unsettled:
        _relax(search, growth=2, last_span=unsettled.last_span)


def _settle(search: Trajectory, steps_left: int) -> None:
    """By the integrator, whose error control makes it the quickest way through a calm transient."""
    for span in SPANS:
        before, allowed = search.x, min(steps_left, STEPS_PER_SPAN)
        try:
            search.advance(span, allowed)
            change = _distance(before, search.x)
            # Where the steady state lies on a corner of the equations, as at zero flow, Newton's method cannot finish.
            if span > ENDLESS_SPAN and change < STILL_CHANGE:
                return
            worth_trying = change < QUIET_CHANGE
        except OutOfWork:
            worth_trying = True  # a transient that never dies down may be circling an unstable steady state
        if worth_trying and (x := _polish(search, step=max(1e6, 100 * span))) is not None:
            search.x = x
            return
        if (steps_left := steps_left - allowed + search.steps_left) <= 0:
            break
    raise _Unsettled(span)


def _relax(search: Trajectory, growth: float, last_span: float = 0) -> None:
    """By damped steps, which grow while they are easy. They also find a state that a run would hunt around.

    A state that has grown for `last_span` seems still over any shorter step.
    """
    step, spent = FIRST_DAMPED_STEP, 0
    while spent < DAMPED_JACOBIANS and step > SHORTEST_DAMPED_STEP:
        x, work = damped_step(search.evaluator, search.x, step)
        spent += work
        if x is None:
            step /= 4
            continue
        change, search.x = _distance(search.x, x), x
        search.advance(0)  # events that follow a step do not follow each other without end
        search.handle_events()
        is_quiet = step >= max(LONG_DAMPED_STEP, last_span) and change < QUIET_CHANGE
        if is_quiet and (x := _polish(search, 100 * step)) is not None:
            search.x = x
            return
        if step >= max(ENDLESS_SPAN, last_span) and change < STILL_CHANGE:
            return
        step = min(SPANS[-1], step * (growth if work <= EASY_JACOBIANS else growth**0.5))
    raise OutOfWork


def _polish(search: Trajectory, step: float) -> Vector | None:
    """Implicit Euler steps so long that they are Newton's, yet harmless where the Jacobian is singular."""
    x, evaluator, allowed = search.x, search.evaluator, 0.1
    for _ in range(POLISHING_STEPS):
        try:
            change = np.linalg.solve(np.eye(len(x)) / step - evaluator.jacobian(x), evaluator.rates(x))
        except np.linalg.LinAlgError:
            break
        size, x = _distance(x, x + change), x + change
        if not size <= allowed or search.is_due(x):
            break
        if size < STEADY_CHANGE:
            return x
        allowed = 0.9 * size
    return None


def _distance(a: Vector, b: Vector) -> float:
    """Absolute for small states, and relative for large ones."""
    return float(np.max(np.abs(a - b) / (1 + np.abs(a)), initial=0.0))
