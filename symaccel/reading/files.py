"""Finds the column of values in a file, and the column of their indices or sizes."""

import re
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from os import PathLike
from statistics import mode
from typing import NamedTuple

from flint import fmpq

from symaccel._advice import advice
from symaccel._limits import near
from symaccel.algebra.rationals import to_fraction
from symaccel.errors import InputError
from symaccel.reading.cells import read_cell
from symaccel.reading.entries import Datum, as_printed
from symaccel.reading.sheets import INDEX_NAMES, counts, sheet_of
from symaccel.reading.text import lines_of

_NUMERIC = re.compile(r"[-+−–—(\s]*\.?\d")
FIRST_CELLS = 50  # a column with no number among so many is one of words
NAMED_COLUMNS = 12  # an error lists no more, so that it stays a few lines long
TITLE_LINES = 3  # further down, a word is more likely a slip than a title
FEWEST_STEPS = 2  # one step alone is always constant
SIZE_NAMES = {"size", "sizes", "l", "h", "dx", "dt", "width"}
NO_SIZES = "none"
_USE_LIMIT = "for the limit of values at uneven sizes, use `nlimit()`"


class Index(NamedTuple):
    """The indices first, first + step, first + 2 step, … of the entries of a list."""

    first: Fraction
    step: Fraction


class Terms(NamedTuple):
    """The entries of a file, and their indices if it has a column of them.

    With `guessed`, nothing but its constant step marks that column as an index, and the user may
    have passed it over on purpose by choosing another.
    """

    data: tuple[Datum, ...]
    indices: Index | None = None
    guessed: bool = False


class Sized(NamedTuple):
    """Values as they are written, and their sizes if the file has any. `origin` says where from."""

    values: list[str]
    sizes: list[Fraction] | None
    origin: str


@dataclass(frozen=True)
class _Columns:
    """The cells of a file by column, with the name of each column and the line of each row."""

    names: list[str]
    cells: list[list[str]]
    lines: list[int]

    @cached_property
    def numeric(self) -> list[int]:
        filled = [j for j, cells in enumerate(self.cells) if any(cells)]
        found = [j for j in filled if any(map(_NUMERIC.match, self.cells[j][:FIRST_CELLS]))]
        return found or filled or [0]

    def named(self, names: set[str]) -> list[int]:
        return [j for j in self.numeric if self.names[j].lower() in names]

    def counting(self, j: int) -> bool:
        return bool(counts([c for c in self.cells[j] if c.isdigit() or read_cell(c)]))

    def data(self, j: int) -> list[Datum]:
        return list(map(_datum, self.cells[j], self.lines))

    def sizes(self, j: int) -> list[fmpq]:
        """Read a column as exact real numbers."""
        found = []
        for cell, line in zip(self.cells[j], self.lines, strict=True):
            if not isinstance(exact := _datum(cell, line).exact, fmpq):
                raise InputError(f"The index or size at {_place(line)} must be a real number.")
            found.append(exact)
        return found

    def steps(self, j: int) -> list[fmpq]:
        """Return the differences down a column, or none unless all its cells are real numbers."""
        values = [found[0] if (found := read_cell(cell)) else None for cell in self.cells[j]]
        real = [value for value in values if isinstance(value, fmpq)]
        return [b - a for a, b in pairwise(real)] if len(real) == len(values) else []


def _columns(path: str | PathLike[str], column: int | str | None) -> _Columns:
    sheet = sheet_of(lines_of(path), column)
    if not sheet.rows:
        raise InputError(
            "The file has no numbers in it, in a column or a list."
            if not sheet.header
            else "The file has no numbers in it, below the line that was read as its header."
        )
    width = len(sheet.header) or Counter(len(c) for _, c in sheet.rows).most_common(1)[0][0]
    for line, cells in sheet.rows:
        if len(cells) != width:
            raise InputError(
                f"There are {len(cells)} cells at {_place(line)}, but {width} elsewhere. "
                "If a number has a decimal comma, write a point. Start a title with #."
            )
    return _Columns(
        sheet.header or [""] * width,
        [[cells[j].strip() for _, cells in sheet.rows] for j in range(width)],
        [line for line, _ in sheet.rows],
    )


def read_file(path: str | PathLike[str], column: int | str | None, by_size: bool = False) -> Terms:
    """Read the terms of a series. An index column must rise in a constant step.

    With `by_size`, a column with a name such as L or h is held to that too, and never passed over.
    """
    table = _columns(path, column)
    *others, last = numeric = table.numeric
    named = table.named(INDEX_NAMES)
    # The last column is the index only if both its name and its values say so.
    trailing = [last] if last in named and table.counting(last) else []
    indices = [j for j in others if j in named or (not trailing and table.counting(j))] + trailing
    guessed, hint = False, ""
    if by_size and not indices:
        indices = [j for j in table.named(SIZE_NAMES) if j != last][:1]
    if others and not indices:
        j = last if last in named else others[0]
        steps = table.steps(j)
        if len(steps) >= FEWEST_STEPS and 0 < min(steps) == max(steps):
            indices, guessed = [j], column is not None
        elif steps and min(steps) * max(steps) > 0:
            hint = advice(_USE_LIMIT)
    chosen = _choose(table.names, [j for j in numeric if j not in indices], column, hint)
    data = as_printed(table.data(chosen))
    index = next((j for j in indices[::-1] if j != chosen), None)
    return Terms(data) if index is None else Terms(data, _index(table, index), guessed)


def _index(table: _Columns, j: int) -> Index:
    """Read an index column. A gap is a departure from its commonest step."""
    sizes = table.sizes(j)
    steps = [b - a for a, b in pairwise(sizes)]
    rising = [x for x in steps if x > 0] or [fmpq(1)]
    step = rising[0] if min(rising) == max(rising) else mode(rising)  # hashing is slow
    for i, found in enumerate(steps, 1):
        if found != step:
            fault = "has a gap" if found > 0 else "does not rise"
            raise InputError(
                f"The index column {fault} at {_place(table.lines[i])}: {table.cells[j][i][:20]} "
                f"follows {table.cells[j][i - 1][:20]}. Give every term once, in rising order and "
                f"in a constant step, with 0 for one that vanishes.{advice(_USE_LIMIT)}"
            )
    return Index(to_fraction(sizes[0]), to_fraction(step))


def read_sequence(path: str | PathLike[str], column: str | None, sizes: str | None) -> Sized:
    """Read the members of a sequence, and their sizes, which may be any real numbers.

    `sizes` chooses their column as `column` does that of the values, or is `NO_SIZES`.
    """
    table = _columns(path, column)
    names, numeric = table.names, table.numeric
    chosen = None if column is None else _choose(names, [], column)
    if sizes is None:
        where = _size_column(table, chosen)
    else:
        where = None if sizes.strip().lower() == NO_SIZES else _choose(names, [], sizes)
    if chosen is None:
        rest = [j for j in numeric if j != where]
        labels = table.named(INDEX_NAMES)
        counters = [j for j in rest[:-1] if (j in labels or not names[j]) and table.counting(j)]
        chosen = _choose(names, [j for j in rest if j not in counters], None)
    if chosen == where:
        raise InputError("The sizes and the values must be in two different columns.")
    table.data(chosen)  # so that an unreadable cell is named with its line
    origin = f"{len(table.lines):,} values from column {_label(names, chosen)}"
    if where is None:
        return Sized(table.cells[chosen], None, f"{origin}, with no sizes")
    cells = table.cells[where]
    listed = ", ".join(c[:20] for c in (cells if len(cells) <= 4 else [*cells[:3], "…", cells[-1]]))
    origin += f", at the sizes {listed} from column {_label(names, where)}"
    return Sized(table.cells[chosen], list(map(to_fraction, table.sizes(where))), origin)


def _size_column(table: _Columns, chosen: int | None) -> int | None:
    """Find the column of sizes: one that is named so, or else the first, if values follow it."""
    *others, last = table.numeric
    names = table.names
    if len(others) > 1 and any(names) and names[others[0]] in ("", "Unnamed: 0"):
        del others[0]  # the row numbers that pandas and R write
    named = [j for known in (SIZE_NAMES, {"n"}, INDEX_NAMES) for j in table.named(known)]
    if not others:
        return last if last in named and chosen is None and len(names) > 1 else None
    ranked = [j for j in named if j not in (last, chosen)]
    if not ranked and last in named and last != chosen:
        # A last column n or h may hold sizes or values. Integers beside decimals settle it.
        first, final = (all(map(str.isdigit, table.cells[j])) for j in (others[0], last))
        if chosen is None and first == final:
            raise InputError(
                f"The sizes may be in column {_label(names, others[0])} or "
                f"{_label(names, last)}." + advice("choose one with `sizes=`")
            )
        ranked = [] if first and others[0] != chosen else [last]
    return next((j for j in [*ranked, others[0]] if j != chosen), None)


def _place(line: int) -> str:
    return f"line {line}" if line > 0 else f"entry {-line}"


def _label(names: list[str], j: int) -> str:
    return f"{j + 1} ({names[j]})" if names[j] else f"{j + 1}"


def _choose(
    names: list[str], candidates: list[int], column: int | str | None, hint: str = ""
) -> int:
    if column is None:
        if len(candidates) == 1:
            return candidates[0]
        if not candidates:
            raise InputError("The file has an index column, but no column of values beside it.")
        listed = ", ".join(_label(names, j) for j in candidates[:NAMED_COLUMNS])
        raise InputError(
            f"Several columns hold numbers: {listed}." + advice("choose one with `column=…`") + hint
        )
    if names == [column]:
        return 0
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
