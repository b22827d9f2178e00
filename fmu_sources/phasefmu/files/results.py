"""Results as plain CSV: one row of names, commas, decimal points, and SI."""

import csv
import math
import os
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TextIO

import numpy as np

from .atomic import replacing
from .values import Table

_ROWS_PER_WRITE = 10_000


def write_table(path: str | os.PathLike[str], table: Table) -> None:
    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        print_table(file, table)


def print_table(file: TextIO, table: Table) -> None:
    csv.writer(file, lineterminator="\n").writerow(table)
    _print_rows(file, table)


@contextmanager
def growing_table(target: str | os.PathLike[str] | TextIO) -> Iterator[Callable[[Table], None]]:
    """A function that adds rows to a file. An earlier file stays until the first rows take its place."""
    file: TextIO | None = None

    def add(rows: Table) -> None:
        nonlocal file
        if file is not None:
            _print_rows(file, rows)
        elif not isinstance(target, str | os.PathLike):
            print_table(file := target, rows)
        elif (path := Path(target)).exists() and not path.is_file():  # a pipe ends when it is first closed
            print_table(file := opened.enter_context(path.open("w", encoding="utf-8", newline="")), rows)
        else:
            resolved = path.resolve()
            write_table(path, rows)
            file = opened.enter_context(resolved.open("a", encoding="utf-8", newline=""))
        file.flush()

    with ExitStack() as opened:
        yield add


def _print_rows(file: TextIO, table: Table) -> None:
    form = ",".join("%.15g" if name == "time" else "%.12g" for name in table) + "\n"
    for start in range(0, len(table["time"]), _ROWS_PER_WRITE):
        rows = np.column_stack([column[start : start + _ROWS_PER_WRITE] for column in table.values()])
        file.write(form * len(rows) % tuple((rows.ravel() + 0.0).tolist()))  # -0 + 0 is 0


def write_points(path: str | os.PathLike[str], table: Table) -> None:
    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        print_points(file, table)


def print_points(file: TextIO, table: Table) -> None:
    """Columns may be text, and NaN is an empty cell."""
    rows = zip(*(column.tolist() for column in table.values()), strict=True)
    csv.writer(file, lineterminator="\n").writerows(map(_cell, row) for row in (table, *rows))


def _cell(value: float | str) -> str:
    if isinstance(value, str):
        # A spreadsheet would run such a text as a formula.
        is_formula = value.startswith(("=", "+", "-", "@")) and not re.fullmatch(r"[-+]?[\d.,]*", value)
        return "'" * is_formula + value
    return "" if math.isnan(value) else f"{value + 0.0:.12g}"
