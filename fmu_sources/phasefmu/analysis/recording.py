"""Where a run's rows go as they are computed: to a file, a picture, and the caller."""

from collections.abc import Callable

from ..files.values import Table
from ..running.cosimulation import joined
from .thinning import Thinned


class Recording:
    def __init__(self, write: Callable[[Table], None] | None, *, plotted: bool, kept: bool) -> None:
        self._write, self._kept = write, kept
        self._blocks: list[Table] = []
        self.thinned = Thinned() if plotted else None
        self.count = 0

    def add(self, rows: Table) -> None:
        if not (count := len(rows["time"])):
            self._blocks = self._blocks or [rows]  # a run that cannot start still names its columns
            return
        self.count += count
        if self._kept:
            self._blocks.append(rows)
        else:
            self._blocks = [{name: column[-1:].copy() for name, column in rows.items()}]
        if self._write:
            self._write(rows)
        if self.thinned:
            self.thinned.add(rows)

    def result(self) -> Table:
        """All rows if they are kept, and else the last."""
        return joined(self._blocks)
