"""What the other parts of a machine on cells must heed."""

from ...modelling.equations import Equations


def energy_weight(eq: Equations) -> float:
    """Of an error in a part's energy. Such a machine runs at a wide tolerance, at which the cells still conserve it."""
    return 40 if eq.method == "cells" else 1
