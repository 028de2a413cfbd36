"""Finds the column of numbers in a file, and checks its index column."""

import re
from collections import Counter
from os import PathLike

from symaccel._limits import near
from symaccel.errors import InputError
from symaccel.reading.cells import read_cell
from symaccel.reading.entries import Datum, as_printed
from symaccel.reading.sheets import INDEX_NAMES, Sheet, counts, sheet_of
from symaccel.reading.text import lines_of

_NUMERIC = re.compile(r"[-+−–—(\s]*\.?\d")
FIRST_CELLS = 50  # a column with no number among so many is one of words
NAMED_COLUMNS = 12  # an error lists no more, so that it stays a few lines long
TITLE_LINES = 3  # further down, a word is more likely a slip than a title


def read_file(path: str | PathLike[str], column: int | str | None) -> tuple[tuple[Datum, ...], int]:
    """The values in a file, and the first entry of its index column (0 if it has none)."""
    sheet = sheet_of(lines_of(path), column)
    if not sheet.rows:
        raise InputError(
            "The file has no numbers in it, in a column or a list."
            if not sheet.header
            else "The file has no numbers in it, below the line that was read as its header."
        )
    return _pick(sheet, None if sheet.header == [column] else column)


def _place(line: int) -> str:
    return f"line {line}" if line > 0 else f"entry {-line}"


def _pick(sheet: Sheet, column: int | str | None) -> tuple[tuple[Datum, ...], int]:
    width = len(sheet.header) or Counter(len(c) for _, c in sheet.rows).most_common(1)[0][0]
    for line, cells in sheet.rows:
        if len(cells) != width:
            raise InputError(
                f"There are {len(cells)} cells at {_place(line)}, but {width} elsewhere. "
                "If a number has a decimal comma, write a point. Start a title with #."
            )
    columns = [[cells[j].strip() for _, cells in sheet.rows] for j in range(width)]
    lines = [line for line, _ in sheet.rows]
    sheet.rows.clear()  # a long file should be held only once
    names = sheet.header or [""] * width
    filled = [j for j in range(width) if any(columns[j])]
    numeric = (
        [j for j in filled if any(map(_NUMERIC.match, columns[j][:FIRST_CELLS]))] or filled or [0]
    )
    named = [j for j in numeric if names[j].lower() in INDEX_NAMES]

    def counting(j: int) -> bool:
        return bool(counts([c for c in columns[j] if c.isdigit() or read_cell(c)]))

    # The last column is the index only if both its name and its values say so.
    last = numeric[-1:] if numeric[-1] in named and counting(numeric[-1]) else []
    indices = [j for j in numeric[:-1] if j in named or (not last and counting(j))] + last
    chosen = _choose(names, [j for j in numeric if j not in indices], column)
    data = [_datum(cell, line) for line, cell in zip(lines, columns[chosen], strict=True)]
    index = next((j for j in indices[::-1] if j != chosen), None)
    if index is None:
        return as_printed(data), 0
    first = _datum(columns[index][0], lines[0]).value
    start = int(first) if first.is_Integer else 0
    for i, (line, cell) in enumerate(zip(lines, columns[index], strict=True)):
        if cell != str(start + i) and _datum(cell, line).value != start + i:
            raise InputError(
                f"The index column has a gap at {_place(line)}: {cell[:20]} stands "
                f"where {start + i} should. Give every term once and in order, with 0 for "
                "one that vanishes."
            )
    return as_printed(data), start


def _choose(names: list[str], candidates: list[int], column: int | str | None) -> int:
    if column is None:
        if len(candidates) == 1:
            return candidates[0]
        if not candidates:
            raise InputError("The file has an index column, but no column of values beside it.")
        listed = ", ".join(
            f"{j + 1} ({names[j]})" if names[j] else f"{j + 1}" for j in candidates[:NAMED_COLUMNS]
        )
        raise InputError(
            f"Several columns hold numbers: {listed}. Choose one with column=… (--column)."
        )
    wanted = str(column).strip()
    for key in (str, str.lower):
        if wanted and key(wanted) in map(key, names):
            return list(map(key, names)).index(key(wanted))
    if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    hint = near(wanted, [name for name in names if name])
    raise InputError(
        f"There is no column {column!r}. The columns count from 1 to {len(names)}.{hint}"
    )


def _datum(cell: str, line: int) -> Datum:
    found = read_cell(cell)
    if found is None:
        shown = repr(cell[:40]) if cell else "an empty cell"
        may_be_title = 0 < line <= TITLE_LINES and cell.isalpha()
        hint = " If that line is a title, start it with #." if may_be_title else ""
        raise InputError(f"Cannot read {shown} at {_place(line)} as a number.{hint}")
    return Datum(found[0], found[1], bool(found[1]))
