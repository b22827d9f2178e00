"""Tables over time, from CSV files as people save them, or from memory."""

import logging
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .declaration import Declaration
from .layout import Column, Layout, find_layout
from .text import read_text
from .units import to_si
from .values import Table

if TYPE_CHECKING:
    from .cells import Cells

_MARKS = {None: None, "point": ".", "comma": ","}
_SERIAL_DATES = 20_000
"""A spreadsheet counts days since 1900, and a logger seconds or milliseconds since 1970."""
_log = logging.getLogger("phasefmu")

Decimal = Literal["point", "comma"] | None
Dates = Literal["day-first", "month-first"] | None


def read_table(
    path: str | os.PathLike[str],
    declared: Declaration,
    *,
    columns: Mapping[str, str] | None = None,
    decimal: Decimal = None,
    dates: Dates = None,
    outputs: bool = True,
) -> Table:
    """`time` and the columns that are the model's inputs or `outputs`, in SI. An output's gaps are NaN.

    `columns` gives the variable for a column's title. `decimal` and `dates` settle what the file leaves open.
    """
    from .cells import read_cells  # pandas is slow to import

    if decimal not in _MARKS or dates not in (None, "day-first", "month-first"):
        raise ValueError("decimal must be 'point' or 'comma', and dates 'day-first' or 'month-first'")
    text = read_text(Path(path))
    try:
        layout = find_layout(text, declared, columns or {}, str(path))
        if not outputs:
            layout.variables[:] = [column for column in layout.variables if column.name in declared.names("input")]
        cells = read_cells(layout, _MARKS[decimal])
        table = {"time": _times(layout, cells, dates, str(path))}
        for column in layout.variables:
            variable, values = declared.variables[column.name], cells.numbers[column]
            if variable.causality == "input":
                _refuse_gaps(column, values, cells.lines)
            table[column.name] = _converted(layout, column, values, variable.unit, variable.difference)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    return table


def checked_table(given: Mapping[str, ArrayLike], model: Declaration) -> Table:
    """A table from memory, under the declared names, held to the same rules as a file."""
    table = {}
    for title, values in given.items():
        name = "time" if title.lower() == "time" else model.find(title, "input", "output").name
        table[name] = np.asarray(values, float)
        may_have_gaps = name in model.names("output")
        if (bad := np.flatnonzero(np.isinf(table[name]) if may_have_gaps else ~np.isfinite(table[name]))).size:
            raise ValueError(f"{name} is {table[name].flat[bad[0]]} at index {bad[0]}")
    if "time" not in table or table["time"].ndim != 1 or not table["time"].size:
        raise ValueError("the table needs a column named time, with at least one row")
    for name, column in table.items():
        if column.shape != table["time"].shape:
            raise ValueError(f"{name} has {column.size} rows, but time has {table['time'].size}")
    if (back := np.flatnonzero(np.diff(table["time"]) < 0)).size:
        raise ValueError(f"time runs backwards at index {back[0] + 1}")
    return table


def _times(layout: Layout, cells: "Cells", dates: Dates, source: str) -> NDArray[np.float64]:
    from .stamps import parse_stamps

    column, lines = layout.time, cells.lines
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


def _refuse_gaps(column: Column, values: NDArray[np.float64], lines: Sequence[int]) -> None:
    if (gaps := np.flatnonzero(np.isnan(values))).size:
        raise column.problem(lines[gaps[0]], "a gap, but time and the inputs need a value in every row")


def _converted(
    layout: Layout, column: Column, values: NDArray[np.float64], unit: str, difference: bool = False
) -> NDArray[np.float64]:
    try:
        return to_si(values, column.unit, unit, difference=difference) if column.unit else values
    except ValueError as error:
        raise column.problem(layout.header_line, str(error)) from None
