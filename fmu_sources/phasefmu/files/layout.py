"""Finding a CSV file's delimiter and header, and what its columns are."""

import csv
import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from .declaration import Declaration
from .names import match_name, suggestion

SPACES = " "
"""As a delimiter: any run of white space."""

_DELIMITERS = (",", ";", "\t", "|", SPACES)
_HEAD_LINES, _HEAD_CHARACTERS = 500, 2_000_000
_TIME_NAMES = (
    "time",
    "zeit",
    "elapsed",
    "elapsed_time",
    "timestamp",
    "time_stamp",
    "datetime",
    "date_time",
    "date/time",
)
_DATE_NAMES = ("date", "datum")
_UNIT_FORMS = (r"(.*?)\s*\[(.*)\]", r"(.*?)\s*\((.*)\)", r"(.*?)\s+in\s+(.+)", r"(.*?)\s*/\s*(.+)", r"(.*?),\s*(.+)")
_log = logging.getLogger("phasefmu")


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    """As the file has it."""
    name: str
    unit: str = ""

    def problem(self, line: int, text: str) -> ValueError:
        return ValueError(f"line {line}, column {self.index + 1} ({self.title}): {text}")


@dataclass(frozen=True)
class Layout:
    delimiter: str
    header: list[str]
    header_line: int
    first_line: int
    """The number of the first line below the header and its units."""
    body: str
    time: Column
    date: Column | None
    """Where the date has a column of its own."""
    variables: list[Column]


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?:\s\[[^\]]*\])?', line)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    except csv.Error:
        return []


def find_layout(text: str, model: Declaration, renamed: Mapping[str, str], source: str) -> Layout:
    """`renamed` gives the variable, with or without a unit, for a column's title."""
    lines = text[:_HEAD_CHARACTERS].split("\n", _HEAD_LINES)[:_HEAD_LINES]
    known = model.names("input", "output")
    number, delimiter, header = _header(lines, known, renamed)
    columns = [_column(index, title, known, renamed) for index, title in enumerate(header) if title]
    for title in renamed:
        if not any(_is_titled(column.title, title) for column in columns):
            raise ValueError(f"it has no column {title!r}{suggestion(title, header)}")

    last = number
    below = next((i for i in range(number + 1, len(lines)) if any(split(lines[i], delimiter))), None)
    if below is not None and _are_units(units := split(lines[below], delimiter), columns, known):
        cells = dict(enumerate(re.sub(r"^[\[(](.*)[\])]$", r"\1", cell).strip("-") for cell in units))
        columns, last = [replace(column, unit=column.unit or cells.get(column.index, "")) for column in columns], below

    time, date = _time_columns(columns)
    variables = _variables([column for column in columns if column not in (time, date)], model, number + 1, source)
    body = text[sum(len(line) + 1 for line in lines[: last + 1]) :]
    return Layout(delimiter, header, number + 1, last + 2, body, time, date, variables)


def _header(lines: Sequence[str], known: Sequence[str], renamed: Mapping[str, str]) -> tuple[int, str, list[str]]:
    """The line that names the time and most variables. A title above it may mention some too."""
    best, found = (0, False), None
    for number, delimiter, cells in _candidates(lines):
        names = [_column(0, title, known, renamed).name for title in cells if title]
        if any(name in (*_TIME_NAMES, *_DATE_NAMES) for name in names):
            count = sum(name in (*known, *_TIME_NAMES, *_DATE_NAMES) for name in set(names))
            score = (count, delimiter != SPACES and len(cells) > 1 and not any(c[:1].isdigit() for c in cells))
            if score > best:
                best, found = score, (number, delimiter, cells)
    if found is None:
        raise ValueError(
            "it has no header with a column named time" if any(map(str.strip, lines)) else "the file is empty"
        )
    return found


def _candidates(lines: Sequence[str]) -> Iterator[tuple[int, str, list[str]]]:
    for number, line in enumerate(lines):
        if re.search(r"[A-Za-z]", line) and not re.match(r'[\s"]*[-+]?\d[^A-Za-z]*[,;\t|]', line):
            for delimiter in _DELIMITERS:
                if delimiter in line or delimiter == ",":
                    yield number, delimiter, split(line.lstrip("#"), delimiter)


def _name_and_unit(title: str) -> tuple[str, str]:
    title = " ".join(title.split())
    for form in _UNIT_FORMS if title.lower() not in _TIME_NAMES else ():
        if (match := re.fullmatch(form, title)) and not re.search(r"[,;|\[]", match[1]):
            return match[1], match[2].strip()
    return title, ""


def _is_titled(title: str, wanted: str) -> bool:
    return match_name(wanted, {title, _name_and_unit(title)[0]}) is not None


def _column(index: int, title: str, known: Sequence[str], renamed: Mapping[str, str]) -> Column:
    name, unit = _name_and_unit(title[:200])
    for old, new in renamed.items():
        if _is_titled(title[:200], old):
            name, new_unit = _name_and_unit(new)
            unit = new_unit or unit
    if name == "t" and "t" not in known:
        name = "time"
    found = match_name(name, known) or match_name(name, (*_TIME_NAMES, *_DATE_NAMES))
    return Column(index, title, found or ("time" if name == "T" else name), unit)


def _are_units(cells: Sequence[str], columns: Sequence[Column], known: Sequence[str]) -> bool:
    used = [c for c in columns if c.name in (*known, *_TIME_NAMES, *_DATE_NAMES) and c.index < len(cells)]
    is_number = [re.match(r"[-+.,\s]*\d", cells[c.index]) and not re.fullmatch(r"1|1/.*", cells[c.index]) for c in used]
    is_header = all(cells[column.index] == column.title for column in used)
    return not any(is_number) and not is_header and not cells[0].startswith("#")


def _time_columns(columns: Sequence[Column]) -> tuple[Column, Column | None]:
    times = sorted((c for c in columns if c.name in _TIME_NAMES), key=lambda c: _TIME_NAMES.index(c.name))
    date = next((column for column in columns if column.name in _DATE_NAMES), None)
    if len(times) > 1 and times[0].name == times[1].name:
        raise ValueError(f"the columns {times[0].index + 1} and {times[1].index + 1} both give the time")
    if times:
        return times[0], date
    assert date is not None
    return date, None


def _variables(columns: Sequence[Column], model: Declaration, line: int, source: str) -> list[Column]:
    found: dict[str, Column] = {}
    for column in columns:
        try:
            model.find(column.name, "input", "output")
        except ValueError as problem:
            _log.warning("%s: column %d is ignored: %s", source, column.index + 1, problem)
            continue
        if column.name in found:
            raise column.problem(line, f"column {found[column.name].index + 1} gives {column.name} already")
        found[column.name] = column
    return list(found.values())
