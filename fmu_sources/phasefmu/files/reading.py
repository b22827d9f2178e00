"""What a user can say about how a table is to be read."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Decimal = Literal["point", "comma"] | None
Dates = Literal["day-first", "month-first"] | None
Gaps = Literal["bridge"] | None
Sheet = str | int | None

_ALLOWED = {"decimal": ("point", "comma"), "dates": ("day-first", "month-first"), "gaps": ("bridge",)}


@dataclass(frozen=True)
class Reading:
    columns: Mapping[str, str] | None = None
    """The variable, with or without a unit, for a column's title."""
    decimal: Decimal = None
    dates: Dates = None
    sheet: Sheet = None
    """Of a workbook, or a table of a Modelica file: its name, or its number from 1."""
    gaps: Gaps = None
    hold: bool = False

    def __post_init__(self) -> None:
        for name, allowed in _ALLOWED.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                raise ValueError(f"{name} is {value!r}, but must be {' or '.join(map(repr, allowed))}")

    @property
    def renamed(self) -> dict[str, str]:
        return {str(title): name for title, name in (self.columns or {}).items()}

    @property
    def mark(self) -> str | None:
        return {None: None, "point": ".", "comma": ","}[self.decimal]
