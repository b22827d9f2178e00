"""What inputs do between the values that a log has: bridging its dropouts, and holding."""

import logging

import numpy as np

from .values import Table

_log = logging.getLogger("phasefmu")


def bridged(time: np.ndarray, inputs: Table, source: str, hold: bool) -> Table:
    """With each NaN on the line between its neighbours, or if `hold` at the earlier one. At an end, at the nearest."""
    filled, gaps = {}, []
    for name, values in inputs.items():
        known, rows = np.flatnonzero(~np.isnan(values)), np.arange(len(values))
        if not known.size:
            raise ValueError(f"{name} has no value in any row")
        before = known[np.maximum(np.searchsorted(known, rows, "right") - 1, 0)]
        after = known[np.minimum(np.searchsorted(known, rows), len(known) - 1)]
        span = time[after] - time[before]
        share = np.divide(time - time[before], span, out=np.zeros(len(rows)), where=(span > 0) & (not hold))
        filled[name] = values[before] + share * (values[after] - values[before])
        edges = np.diff(np.isnan(values), prepend=False, append=False).nonzero()[0]
        starts, ends = time[np.maximum(edges[::2] - 1, 0)], time[np.minimum(edges[1::2], len(rows) - 1)]
        gaps += [(end - start, name, start) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
    if gaps:
        count = f"{len(gaps)} gap{'s' * (len(gaps) > 1)}"
        _log.warning(
            "%s: bridged %s; the longest is %g s, in %s from %g s", source, count, *max(gaps, key=lambda g: g[0])
        )
    return filled


def held(inputs: Table) -> Table:
    """A table in which each input keeps its value until the next row, and steps there."""
    changes = np.any([np.diff(column) != 0 for name, column in inputs.items() if name != "time"], axis=0)
    rows = np.flatnonzero(changes & (np.diff(inputs["time"]) > 0))
    return {name: np.insert(column, rows + 1, column[rows + (name == "time")]) for name, column in inputs.items()}
