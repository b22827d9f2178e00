"""The text tables of Modelica's CombiTimeTable, as delimited text whose columns are titled by their numbers."""

import re
from collections.abc import Callable, Mapping
from functools import partial

_DECLARATION = re.compile(
    r"(?m)^[ \t]*(?:double|float)[ \t]+(\w+)[ \t]*\([ \t]*(\d{1,9})[ \t]*,[ \t]*(\d{1,4})[ \t]*\).*"
)


def tables_of(text: str, renamed: Mapping[str, str], timed: bool) -> dict[str, Callable[[], str]]:
    """For each table's name, a function that reads it. Empty for any other text. If `timed`, column 1 is the time."""
    found = list(_DECLARATION.finditer(text)) if text.startswith("#1") else []
    ends = [*(match.start() for match in found[1:]), len(text)]
    return {match[1]: partial(_text, match, end, renamed, timed) for match, end in zip(found, ends, strict=False)}


def _text(declaration: re.Match[str], end: int, renamed: Mapping[str, str], timed: bool) -> str:
    text, (row_count, width) = declaration.string, map(int, declaration.group(2, 3))
    if not renamed:
        raise ValueError("its columns have no names: say which is what, as in --column 2=T_secondary_in")
    titles = [str(number) for number in range(1, width + 1)]
    if beyond := [title for title in renamed if title not in titles]:
        raise ValueError(f"its columns are numbered from 1 to {width}, and none is {beyond[0]!r}")
    if timed and "1" not in renamed:
        titles[0] = "time"
    lines = [""] * text.count("\n", 0, declaration.start()) + ["\t".join(titles)]
    cells: list[str] = []
    count = 0
    for line in text[declaration.end() : end].split("\n")[1:]:
        found = re.findall(r"[^\s,;]+", line.partition("#")[0])
        cells, count = cells + found, count + len(found)
        whole = len(cells) // width * width
        lines += ["\t".join(cells[i : i + width]) for i in range(0, whole, width)] or [""]
        cells = cells[whole:]
    if count != row_count * width:
        raise ValueError(f"it declares {row_count} rows of {width} numbers, but has {count} numbers")
    return "\n".join(lines)
