"""The public Table: the triangle of transformed sums sₙ^(k), in numbers or exactly."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import sympy as sp

from symaccel._limits import as_integer
from symaccel.algebra.balls import Number, bits_for, decimal, to_mp
from symaccel.algebra.pickles import KeepsDigits
from symaccel.display.formulas import formula, indexed, plain, size
from symaccel.display.grid import Grid, saved
from symaccel.display.lines import Cell
from symaccel.display.sentences import Sentence
from symaccel.display.shown import Block, Shown
from symaccel.errors import InputError
from symaccel.methods.base import Method
from symaccel.methods.scheme import Scheme
from symaccel.series.describe import counting
from symaccel.series.source import Source
from symaccel.symbolic.closed import zero_denominator
from symaccel.tables import plots
from symaccel.tables.accuracy import ReferenceFor, right_digits
from symaccel.tables.array import term_count
from symaccel.tables.checked import checked_rows
from symaccel.tables.exact import exact_rows, exact_value

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_DIGITS = 24, 4, 15  # what fits in a terminal of 80 by 24
WIDEST_SHOWN = 70  # characters of an exact entry: one column of them fits
LARGEST_SHOWN = 300  # nodes; a larger entry is too wide for certain, and slow to print


class _OutsideTable(InputError, IndexError):
    pass


def entries(
    source: Source, method: Scheme, order: int, digits: int | None, width: int | None
) -> list[list[Number]]:
    """Compute the triangle k + n ≤ order, or its first `width` columns, in mpmath or exactly."""
    order = as_integer(order, "order", 0, "order")

    def keep(j: int, row: Sequence[Number]) -> Sequence[Number]:
        return row[: width or order - j + 1]

    if digits is None:
        exact = exact_rows(source, method, order, term_count(source, method, order, keep))
        found = [list(map(exact_value, keep(j, row))) for j, row in enumerate(exact)]
    else:
        bits = bits_for(as_integer(digits, "digits", 1, "digits")) + 10
        balls = checked_rows(source, method, order, digits, keep)
        found = [[None if x is None else to_mp(x, bits) for x in row] for row in balls]
    if found[-1][0] is None:  # L and W can pass over an undefined entry; the other methods cannot
        j, row = next((j, row) for j, row in enumerate(found) if None in row)
        raise zero_denominator(method, j, f"n = {row.index(None)}")
    return found


@dataclass(frozen=True, repr=False)
class Table(Shown, KeepsDigits):
    """The array of transformed sums sₙ^(k), for k + n ≤ order.

    `Transform.table` returns one. ``table[k, n]`` is an entry, ``table[k]`` is a row, and
    ``table[:, n]`` is a column. ``len(table)`` is the number of rows. ``numpy.array(table)`` is
    indexed by k and then n, and has NaN where there is no entry. An entry with a zero denominator
    is None in its row, and indexing it raises `InputError`.

    The entries are mpmath numbers, unless the table is exact. mpmath prints 15 digits until you
    raise ``mp.dps``, but each number holds all its digits.

    Attributes
    ----------
    method : Method
        The method that made the table.
    digits : int or None
        The right digits of each entry, an mpmath number. With None, the entries are exact.
    order : int
        The highest k.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.Transform("(-1)^n/(n+1)").table(2, digits=None)[1]
    (7/10, 29/42)
    """

    _source: Source
    method: Method
    digits: int | None
    _rows: tuple[tuple[Number, ...], ...]
    _reference_for: ReferenceFor

    @property
    def order(self) -> int:
        """The highest order k in the table."""
        return len(self._rows) - 1

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[tuple[Number, ...]]:
        return iter(self._rows)

    def __getitem__(self, key: int | slice | tuple[int | slice, int | slice]) -> Number:
        """Return an entry or a row. A slice gives a tuple of those entries that exist."""
        j, *others = key if isinstance(key, tuple) else (key,)
        if isinstance(j, slice) and not others[1:]:
            rows = range(len(self))[j]
            if others and not isinstance(others[0], slice):
                self[0, others[0]]  # it raises for a column that is outside
                return tuple(self._rows[i][others[0]] for i in rows if i + others[0] <= self.order)
            return tuple(self._rows[i][others[0]] if others else self._rows[i] for i in rows)
        if len(others) == 1 and isinstance(others[0], slice):
            return self[j][others[0]]
        row, *column = (as_integer(i, "An index", None) for i in (j, *others))
        if len(column) > 1 or min([row, *column]) < 0 or row + sum(column) > self.order:
            raise _OutsideTable(
                f"There is no entry {key}: the table has k, n ≥ 0 with k + n ≤ {self.order}."
            )
        if column and self._rows[row][column[0]] is None:
            raise zero_denominator(Scheme(self.method), row, f"n = {column[0]}")
        return self._rows[row][column[0]] if column else self._rows[row]

    def __array__(self, dtype: Any = None, copy: object = None) -> Any:
        """Return an array [k, n] of doubles or of objects, with NaN where there is no entry."""
        import numpy as np  # only NumPy calls this

        found = np.full((len(self), len(self)), math.nan, dtype=object)
        for j, row in enumerate(self._rows):
            found[j, : len(row)] = [math.nan if x is None else x for x in row]
        if dtype == object:  # noqa: E721
            return found
        self._source.require_numbers()
        numbers = found.astype(complex)
        numbers = numbers if numbers.imag.any() else numbers.real
        return numbers if dtype is None else numbers.astype(dtype)

    def _grid(self, rows: Sequence[int], columns: int, show: Callable[[Number], Cell]) -> Grid:
        body = [
            [str(j), *("undefined" if x is None else show(x) for x in self._rows[j][:columns])]
            for j in rows
        ]
        header = ["k", *(f"n = {i}" for i in range(columns))]
        return Grid(header, [row + [""] * (len(header) - len(row)) for row in body])

    def _whole(self, exact: Callable[[sp.Expr], Cell]) -> Grid:
        digits = self.digits
        return self._grid(
            range(self.order + 1),
            self.order + 1,
            (lambda x: decimal(x, digits)) if digits else exact,
        )

    def _blocks(self) -> list[Block]:
        def show(value: Number) -> Cell:
            if self.digits:
                return decimal(value, min(self.digits, SHOWN_DIGITS))
            if size(value) > LARGEST_SHOWN:
                return "[long]"
            text = plain(value)
            if len(text) < WIDEST_SHOWN:
                return text
            return f"{sp.N(value, 12)}…" if value.is_number else "[long]"

        step = -(-(self.order + 1) // SHOWN_ROWS)
        rows = sorted({*range(0, self.order, step), self.order})
        title = f" under method {self.method.name}, " + (
            f"to {self.digits} digits." if self.digits else "exactly."
        )
        if self.order >= SHOWN_COLUMNS or (self.digits or 0) > SHOWN_DIGITS:
            title += " Shown in part: index it, or use to_csv()."
        grid = self._grid(rows, min(self.order + 1, SHOWN_COLUMNS), show)
        return [
            Sentence(indexed("s", "k"), title),
            *counting(self._source),
            grid,
            *self._source.caveats,
        ]

    def to_csv(self, path: str | PathLike[str] | None = None) -> str:
        """Write every entry with all its digits as CSV.

        Parameters
        ----------
        path : str or path, optional
            A file to which the text is written too.

        Returns
        -------
        str
            A header, and then a row for each k, with a column for each n.

        Raises
        ------
        InputError
            If the file cannot be written.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Transform("(-1)^n/(n+1)").table(1, None).to_csv().splitlines()[1]
        '0,1,1/2'
        """
        return saved(self._whole(plain).csv(), path)

    def to_latex(self) -> str:
        """Write every entry in LaTeX.

        Returns
        -------
        str
            A tabular, or several if the columns do not fit on a page.

        Examples
        --------
        >>> import symaccel as sa
        >>> "tabular" in sa.Transform("(-1)^n/(n+1)").table(2, None).to_latex()
        True
        """
        return self._whole(lambda value: formula(value, whole=True)).latex()

    def plot(self, ax: "Axes | None" = None, reference: object = None) -> "Axes":
        """Draw a heat map of how many digits of the sum each entry gets right.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.
        reference : number, str or SymPy expression, optional
            The true sum. By default `nsum` computes it.

        Returns
        -------
        matplotlib Axes
            The axes that were drawn on.

        Raises
        ------
        InputError
            If the series has free parameters.
        UnsupportedError
            If matplotlib is missing.

        Examples
        --------
        >>> import symaccel as sa
        >>> ax = sa.Transform("(-1)^n/(n+1)").table(8).plot()
        """
        plots.require()
        self._source.require_numbers()
        exact = self._reference_for(self._source, reference, self.digits or 2 * self.order + 20)
        most = self.digits or exact.digits
        digits = [
            [math.nan if x is None else min(right_digits(x, exact), most) for x in row]
            for row in self._rows
        ]
        return plots.heat_map(ax, digits, f"Right digits under method {self.method.name}")
