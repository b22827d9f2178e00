"""An .xlsx workbook's sheets as delimited text, with a line for each row, so that one reader serves both."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import Any

from .values import tidied

MAX_UNPACKED_BYTES = 200_000_000
MAX_CELLS = 20_000_000

_TOO_MANY_CELLS = f"the sheet spans more than the limit of {MAX_CELLS:,} cells: save its table as CSV"
_NO_VALUE = "a formula that was never calculated"
_STRICT_NAMES = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/": b"http://schemas.openxmlformats.org/officeDocument/2006/",
}
_UNCALCULATED = re.compile(rb"(?:</f>|<f [^>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")
_DAY_ZERO = datetime(1899, 12, 31)


def is_workbook(path: Path) -> bool:
    """A pipe is taken for text, as looking into it would use it up."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def sheets_of(path: Path) -> dict[str, Callable[[], str]]:
    """For each sheet's name, a function that reads it. Hidden sheets come last."""
    try:
        content, has_uncalculated = _unpacked(path)
        book = _opened(content, values=True)
        formulas = _opened(content, values=False) if has_uncalculated else None
    except _TooLarge as refusal:
        raise ValueError(str(refusal)) from None
    except Exception as error:  # zipfile, the XML parser and openpyxl each have their own
        raise ValueError(f"it is no .xlsx workbook, or is damaged ({error}): save it as .xlsx or as CSV") from None
    sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    return {sheet.title: partial(_text, sheet, formulas and formulas[sheet.title]) for sheet in sheets}


class _TooLarge(Exception):
    pass


def _unpacked(path: Path) -> tuple[io.BytesIO, bool]:
    """The XML in the usual dialect, and whether a formula lacks its value. No more is read than a member states."""
    copy, has_uncalculated = io.BytesIO(), False
    with zipfile.ZipFile(path) as archive, zipfile.ZipFile(copy, "w") as target:
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
            limit = f"the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB"
            raise _TooLarge(f"it unpacks to {size / 1e6:.0f} MB, beyond {limit}: save the sheet as CSV")
        for member in archive.infolist():
            with archive.open(member) as file:
                data = file.read(member.file_size)
            for strict, usual in _STRICT_NAMES.items():
                data = data.replace(strict, usual)
            has_uncalculated |= "worksheets/" in member.filename and bool(_UNCALCULATED.search(data))
            target.writestr(member.filename, data)
    return copy, has_uncalculated


def _opened(content: io.BytesIO, values: bool) -> Any:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it would not keep
        return openpyxl.load_workbook(
            io.BytesIO(content.getvalue()), read_only=True, data_only=values, keep_links=False
        )


def _text(sheet: Any, formulas: Any) -> str:
    try:
        with warnings.catch_warnings(action="ignore"):
            rows = _values(sheet)
            for row, written in zip(rows, _values(formulas) if formulas else (), strict=False):
                row[:] = [_NO_VALUE if _lacks(*pair) else pair[0] for pair in zip_longest(row, written)]
    except _TooLarge as refusal:
        raise ValueError(str(refusal)) from None
    except Exception as error:
        raise ValueError(f"the sheet is damaged: {error}") from None
    width = max(map(len, rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise ValueError(_TOO_MANY_CELLS)
    # A date beside a column of times is stored as its midnight.
    timed = {i for row in rows for i, v in enumerate(row) if isinstance(v, datetime) and v.time() != time()}
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        writer.writerow(
            [_cell(value, i in timed) for i, value in enumerate(row)] + [""] * (width - len(row)) if row else []
        )
    return text.getvalue()


def _values(sheet: Any) -> list[list[Any]]:
    """Without the empty cells at each row's end. Under a title with %, a percentage is the number that is shown."""
    sheet.reset_dimensions()  # some programs state them wrongly
    rows, in_percent, count = [], set(), 0
    for cells in sheet.iter_rows():
        if (count := count + len(cells) + 1) > MAX_CELLS:
            raise _TooLarge(_TOO_MANY_CELLS)
        row = [cell.value for cell in cells]
        while row and row[-1] is None:
            row.pop()
        labelled = any(isinstance(value, str) and value.rstrip(" ])").endswith("%") for value in row[:3])
        for i, value in enumerate(row):
            if isinstance(value, str) and value.rstrip(" ])").endswith("%"):
                in_percent.add(i)
            elif (labelled or i in in_percent) and isinstance(value, int | float) and _shows_percent(cells[i]):
                row[i] = tidied(100 * value)
        rows.append(row)
    return rows


def _shows_percent(cell: Any) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")


def _lacks(value: Any, written: Any) -> bool:
    return value is None and isinstance(written, str) and written.startswith("=") and '""' not in written


def _cell(value: Any, with_time: bool) -> str:
    """A number gets no decimal mark, so that those stored as text may have either."""
    if isinstance(value, int | float):
        sign, digits, exponent = Decimal(repr(value + 0)).as_tuple()
        return "-" * sign + "".join(map(str, digits)) + (f"e{exponent}" if exponent else "")
    if isinstance(value, datetime) and value.year == 1900:  # a time of over 24 h
        value -= _DAY_ZERO
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value) - _DAY_ZERO
    if isinstance(value, timedelta):
        minutes, milliseconds = divmod(round(value.total_seconds() * 1e3), 60_000)
        return f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1e3:06.3f}"
    if isinstance(value, date):
        return value.isoformat() if with_time else value.strftime("%Y-%m-%d")
    return "" if value is None else " ".join(str(value).split())
