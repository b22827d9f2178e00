"""The search for the steady state in which a run starts."""

import numpy as np

from .evaluator import Evaluator, Vector
from .failure import Failure
from .trajectory import Trajectory

SETTLING_TOLERANCE = 1e-4
MAX_STEPS = 20_000
SPANS = [10.0**power for power in range(10)]
"""The lengths of pseudo-time, in seconds, after each of which the state is tried."""

NEAR = 1e-2
"""How far Newton's method may move a state. From further off it could find a root that the system never reaches."""

LONG_STEP = 1e7
CONVERGED = 1e-10


def steady_state(evaluator: Evaluator) -> Vector:
    """The states at which all rates vanish, with settling on. Leaves their discrete values in `evaluator`."""
    search = Trajectory(evaluator, SETTLING_TOLERANCE, warn=None)
    try:
        search.move_to(evaluator.guess(search.x))
        search.handle_events()
        for span in SPANS:
            search.advance(span, MAX_STEPS - search.steps)
            if (x := _polish(evaluator, search.x)) is not None:
                search.move_to(np.concatenate([x, evaluator.discrete]))
                search.handle_events()
                if np.array_equal(search.x, x) and _polish(evaluator, x) is not None:
                    return x
    except Failure:
        pass
    # A condition that the search has broken says more than that it failed.
    search.check_conditions(range(len(evaluator.system.conditions)))
    raise Failure("no steady state was found for these parameters and inputs")


def _polish(evaluator: Evaluator, start: Vector) -> Vector | None:
    """Implicit Euler steps so long that they are Newton's, yet defined where the Jacobian is singular."""
    x = start
    for _ in range(20):
        try:
            change = np.linalg.solve(np.eye(len(x)) / LONG_STEP - evaluator.jacobian(x), evaluator.rates(x))
        except np.linalg.LinAlgError:
            return None
        x = x + change
        if not (np.abs(x - start) <= NEAR * (1 + np.abs(start))).all():
            return None
        if (np.abs(change) <= CONVERGED * (1 + np.abs(x))).all():
            return x
    return None
