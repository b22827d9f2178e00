"""Results as plain CSV: one row of names, commas, decimal points, and SI."""

import csv
import os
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
    form = ",".join("%.15g" if name == "time" else "%.12g" for name in table) + "\n"
    for start in range(0, len(table["time"]), _ROWS_PER_WRITE):
        rows = np.column_stack([column[start : start + _ROWS_PER_WRITE] for column in table.values()])
        file.write(form * len(rows) % tuple(rows.ravel().tolist()))
