"""A table of inputs that starts again after each period, without the copies being held."""

import math

import numpy as np

from ..files.values import Table


def closed(inputs: Table, period: float) -> Table:
    """One whole period: the first row comes again at its end."""
    if len(inputs) < 2:
        raise ValueError("repeat needs a table of inputs")
    first, last = inputs["time"][[0, -1]]
    is_whole = math.isclose(period, last - first, rel_tol=1e-9)
    if period < last - first and not is_whole:
        raise ValueError(f"repeat is {period:.10g} s, but must be at least the input's length of {last - first:.10g} s")
    table = {name: np.append(column, column[0]) for name, column in inputs.items()}
    table["time"] = np.append(inputs["time"], last if is_whole else first + period)
    return table


def rows_from(inputs: Table, first: int, count: int, repeats: bool) -> Table:
    """`count` rows, or fewer where the table ends. One that repeats must be `closed`, and has no end."""
    if not repeats:
        return {name: column[first : first + count] for name, column in inputs.items()}
    time = inputs["time"]
    turns, rows = np.divmod(np.arange(first, first + count), len(time) - 1)
    # One period's end and the next one's start must be the same number, or a step there would become a steep ramp.
    at_end = time[rows] == time[-1]
    times = np.where(at_end, time[0], time[rows]) + (turns + at_end) * (time[-1] - time[0])
    return {name: column[rows] for name, column in inputs.items()} | {"time": np.maximum.accumulate(times)}
