"""Tables over time, from files as people save them, or from memory."""

import logging
import os
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .declaration import Declaration
from .gaps import bridged
from .layout import Column, Layout
from .points import Points, points_of
from .reading import Dates, Reading
from .sheets import opened_table
from .units import to_si
from .values import Table

if TYPE_CHECKING:
    from .cells import Cells

_SERIAL_DATES = 20_000
"""A spreadsheet counts days since 1900, and a logger seconds or milliseconds since 1970."""
_BRIDGING = "--gaps bridge interpolates over such gaps"
_log = logging.getLogger("phasefmu")


def read_table(path: str | os.PathLike[str], declared: Declaration, reading: Reading, *, outputs: bool) -> Table:
    """`time` and the columns that are the model's inputs or `outputs`, in SI or as quantities of the plant.

    An output's gaps are NaN.
    """
    with opened_table(path, declared, reading, "history") as (layout, reading):
        return _history(layout, declared, reading, outputs, str(path))


def read_measurements(path: str | os.PathLike[str], declared: Declaration, reading: Reading) -> Table | Points:
    """Points, if the file has no time column."""
    with opened_table(path, declared, reading, "either") as (layout, reading):
        if layout.time:
            return _history(layout, declared, reading, True, str(path))
        return points_of(layout, declared, reading, outputs=True)


def _history(layout: Layout, declared: Declaration, reading: Reading, outputs: bool, source: str) -> Table:
    from .cells import read_cells  # pandas is slow to import

    inputs = [column for column in layout.variables if column.name in declared.names("input")]
    if not outputs:
        layout.variables[:] = inputs
    cells = read_cells(layout, reading.mark)
    table = {"time": _times(layout, cells, reading.dates, source)}
    numbers = {column.name: cells.numbers[column] for column in layout.variables}
    if reading.gaps:
        numbers |= bridged(table["time"], {c.name: numbers[c.name] for c in inputs}, source, reading.hold)
    for column in inputs:
        _refuse_gaps(column, numbers[column.name], cells.lines, f"; {_BRIDGING}")
    for column in layout.variables:
        variable = declared.variables[column.name]
        table[column.name] = _converted(layout, column, numbers[column.name], variable.unit, variable.difference)
    return table


def checked_table(given: Mapping[str, ArrayLike], model: Declaration, reading: Reading) -> Table:
    """A table from memory, under the declared names, held to the same rules as a file."""
    table = {}
    for title, values in given.items():
        name = "time" if title.lower() == "time" else model.find(title, "input", "output").name
        table[name] = np.asarray(values, float)
        may_have_gaps = name in model.names("output") or (reading.gaps and name != "time")
        if (bad := np.flatnonzero(np.isinf(table[name]) if may_have_gaps else ~np.isfinite(table[name]))).size:
            advice = "; gaps='bridge' interpolates over NaN" * (name != "time" and not may_have_gaps)
            raise ValueError(f"{name} is {table[name].flat[bad[0]]} at index {bad[0]}{advice}")
    if "time" not in table or table["time"].ndim != 1 or not table["time"].size:
        raise ValueError("the table needs a column named time, with at least one row")
    for name, column in table.items():
        if column.shape != table["time"].shape:
            raise ValueError(f"{name} has {column.size} rows, but time has {table['time'].size}")
    if (back := np.flatnonzero(np.diff(table["time"]) < 0)).size:
        raise ValueError(f"time runs backwards at index {back[0] + 1}")
    inputs = {name: column for name, column in table.items() if reading.gaps and name in model.names("input")}
    return table | bridged(table["time"], inputs, "the input", reading.hold)


def _times(layout: Layout, cells: "Cells", dates: Dates, source: str) -> NDArray[np.float64]:
    from .stamps import parse_stamps

    column, lines = layout.time, cells.lines
    assert column
    if cells.stamps:
        texts = [" ".join(parts) for parts in zip(*cells.stamps.values(), strict=True)]
        times = parse_stamps(column, texts, lines, dates)
    else:
        _refuse_gaps(column, cells.numbers[column], lines)
        if re.search("dat|stamp", column.name) and not column.unit and cells.numbers[column][0] > _SERIAL_DATES:
            raise column.problem(
                lines[0], "a date as a plain number is ambiguous: put [day], [s] or [ms] in the header"
            )
        times = _converted(layout, column, cells.numbers[column], "s")
    if (back := np.flatnonzero(np.diff(times) < 0)).size:
        row = back[0] + 1
        advice = "; past midnight it needs a date, and over a change of the clocks a zone" if cells.stamps else ""
        raise column.problem(
            lines[row], f"time runs backwards, by {times[row - 1] - times[row]:g} s from line {lines[row - 1]}{advice}"
        )
    if (crowded := np.flatnonzero(times[2:] == times[:-2])).size:
        message = "%s: line %d is the third row at one time; only the first and the last count. Are seconds missing?"
        _log.warning(message, source, lines[crowded[0] + 2])
    return times


def _refuse_gaps(column: Column, values: NDArray[np.float64], lines: Sequence[int], advice: str = "") -> None:
    if (gaps := np.flatnonzero(np.isnan(values))).size:
        raise column.problem(lines[gaps[0]], f"a gap, but time and the inputs need a value in every row{advice}")


def _converted(layout: Layout, column: Column, values: NDArray[np.float64], unit: str, difference: bool = False) -> Any:
    try:
        return to_si(values, column.unit, unit, difference=difference) if column.unit else values
    except ValueError as error:
        raise column.problem(layout.header_line, str(error)) from None
