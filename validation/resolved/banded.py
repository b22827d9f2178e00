"""The linear system of one Newton step: cells that touch only their neighbours, and one pressure that touches all."""

import numpy as np
from scipy.linalg.lapack import dgbsv

from validation.resolved.fluid import Array, Values


class BorderedSystem:
    """Each cell has `width` unknowns and as many equations, numbered alike."""

    def __init__(self, cells: int, width: int) -> None:
        self._width = width
        self._bands = np.zeros((cells, width, 3 * width + 1))  # LAPACK's band storage, transposed
        self._sides = np.zeros((2, cells, width))
        self.residual, self.by_pressure = self._sides[0].T, self._sides[1].T

    def set(self, equation: int, unknown: int, slope: Values, neighbour: int = 0) -> None:
        """The slope of each cell's equation by its own unknown, or that of the cell before (-1) or after (1).

        With a neighbour, `slope` leaves out the end cell that has none.
        """
        columns = {-1: slice(None, -1), 0: slice(None), 1: slice(1, None)}[neighbour]
        self._bands[columns, unknown, (2 - neighbour) * self._width + equation - unknown] = slope

    def solve(self) -> tuple[Array, Array]:
        """The Newton step at a fixed pressure, and its change per pascal; each indexed by unknown, then cell."""
        width = self._width
        bands, sides = self._bands.reshape(-1, 3 * width + 1).T, self._sides.reshape(2, -1).T
        *_, solution, singular = dgbsv(width, width, bands, sides, overwrite_ab=True, overwrite_b=True)
        if singular or not np.isfinite(solution).all():
            raise ArithmeticError("The balances of the cells are singular, or a property is missing")
        return -solution[:, 0].reshape(-1, width).T, -solution[:, 1].reshape(-1, width).T
