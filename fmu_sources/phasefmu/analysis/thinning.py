"""A run of any length, cut down to what a picture can show."""

from itertools import pairwise

import numpy as np

from ..files.values import Table
from ..running.cosimulation import Array

_MOST_ROWS = 20_000
_MOST_SLICES = 2000
"""Of the time axis. There are at least half as many, which is more than a panel has pixels."""


class Thinned:
    """Takes the rows as they come, and holds a bounded number. A short run stays as it is."""

    def __init__(self) -> None:
        self._names: list[str] = []
        self._peaks = self._samples = np.empty((0, 0))
        self._is_long = False

    def add(self, rows: Table) -> None:
        """`time` is the first column."""
        block = np.column_stack(list(rows.values()))
        if self._names:
            self._peaks, self._samples = np.vstack([self._peaks, block]), np.vstack([self._samples, block])
        else:
            self._names, self._peaks, self._samples = list(rows), block, block
        if len(self._peaks) > _MOST_ROWS:
            self._peaks, self._samples, self._is_long = _peaks(self._peaks), _samples(self._samples), True

    def peaks(self) -> Table:
        """For curves: each column's least and greatest value in each slice of time. A row is no state of the model."""
        return self._table(_peaks(self._peaks) if self._is_long else self._peaks)

    def samples(self) -> Table:
        """Whole rows, with the first and the last."""
        return self._table(_samples(self._samples) if self._is_long else self._samples)

    def _table(self, rows: Array) -> Table:
        return dict(zip(self._names, rows.T, strict=True))


def _edges(rows: Array) -> list[int]:
    """Each slice's first row, and the end. Widths are powers of two, so a peak stays in its slice as slices merge."""
    elapsed = rows[:, 0] - rows[0, 0]
    width = 2 ** np.ceil(np.log2(max(elapsed[-1], 1e-300) / _MOST_SLICES))
    return [*np.flatnonzero(np.diff(elapsed // width, prepend=-1)).tolist(), len(rows)]


def _peaks(rows: Array) -> Array:
    pairs = []
    for first, end in pairwise(_edges(rows)):
        part = rows[first:end]
        pairs.append(np.take_along_axis(part, np.sort([part.argmin(axis=0), part.argmax(axis=0)], axis=0), axis=0))
    return np.vstack(pairs)


def _samples(rows: Array) -> Array:
    return rows[np.union1d(_edges(rows)[:-1], [len(rows) - 1])]
