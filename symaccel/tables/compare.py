"""The paper's accuracy table: the right digits of s₀^(k) under several methods."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

from mpmath import mpc, mpf

from symaccel._limits import as_integer
from symaccel.algebra.balls import decimal, precision
from symaccel.display.grid import Grid, saved
from symaccel.display.sentences import say
from symaccel.display.shown import Block, Shown
from symaccel.errors import InputError
from symaccel.methods.names import MethodLike, labels, scheme_of
from symaccel.methods.scheme import Scheme
from symaccel.series.source import Source
from symaccel.tables import plots
from symaccel.tables.accuracy import Reference, right_digits
from symaccel.tables.array import first_entry, term_count
from symaccel.tables.checked import checked_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FLOAT_DIGITS = 11  # what a table of floats is sure to keep


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """The right digits of s₀^(k) under several methods, for k = 0, …, order.

    `compare` returns one. ``comparison["S"][k]`` is −log₁₀|s₀^(k)/s − 1| under S, or None if that
    entry is undefined. A figure equal to `reference_digits` means "at least so many". In a
    comparison by terms, the index is a number of terms, and k is the highest order that they allow.

    Attributes
    ----------
    digits
        The rows of figures, by the name of the method.
    terms
        The number of terms that each figure used, in the same layout.
    reference, reference_digits
        The value s that they are measured against, and how many of its digits are known.

    Examples
    --------
    >>> import symaccel as sa
    >>> list(sa.compare("(-1)^n/(n+1)", ["S", "W"], 3).digits)
    ['S', 'W']
    """

    _source: Source
    _reference: Reference
    _rows: tuple[tuple[str, tuple[float | None, ...]], ...]
    _terms: tuple[tuple[int, ...], ...]
    _by_terms: bool

    @property
    def terms(self) -> dict[str, tuple[int, ...]]:
        """The number of terms that each figure of `digits` used."""
        return dict(zip(self.digits, self._terms, strict=True))

    @property
    def digits(self) -> dict[str, tuple[float | None, ...]]:
        """The rows, by the name of the method. Each starts at k = 0, or at 0 terms."""
        return dict(self._rows)

    @property
    def reference(self) -> mpf | mpc:
        """The value of the sum against which the methods are measured."""
        return self._reference.value

    @property
    def reference_digits(self) -> int:
        """How many digits of the reference are known. No figure exceeds this."""
        return self._reference.digits

    def __getitem__(self, key: MethodLike | tuple[MethodLike, int]) -> Any:
        if isinstance(key, tuple):
            return self[key[0]][key[1]]
        name = key if isinstance(key, str) and key in self.digits else scheme_of(key).name
        if name not in self.digits:
            raise InputError(
                f"Method {name} was not compared. There are: {', '.join(self.digits)}."
            )
        return self.digits[name]

    def _grid(self, first: int) -> Grid:
        def show(x: float | None) -> str:
            if x is None:
                return "—"
            return f"≥{x:.0f}" if x >= self.reference_digits else f"{x:z.1f}"

        orders = range(first, len(self._rows[0][1]))
        return Grid(
            ["terms" if self._by_terms else "k", *map(str, orders)],
            [[name, *map(show, row[first:])] for name, row in self._rows],
        )

    def _shown(self) -> Grid:
        """Return the table from k = 0, or from one term."""
        return self._grid(int(self._by_terms))

    def _blocks(self) -> list[Block]:
        value = decimal(self.reference, min(self.reference_digits, 30))
        title = say(
            "Right digits of $s₀^(k)$, against {value} ({origin}).",
            value=value,
            origin=self._reference.origin,
        )
        gaps = any(None in row[1:] for _, row in self._rows)
        note = ["— marks a zero denominator, or too few terms."] if gaps else []
        used = ", ".join(f"{row[-1]} by {name}" for name, row in self.terms.items())
        if self._by_terms:
            note.insert(0, "Each figure is for the highest order k that so many terms allow.")
        note.insert(0, f"Terms used in the last column: {used}.")
        return [*self._source.blocks(), title, self._shown(), *note]

    def _data(self) -> dict[str, object]:
        value = decimal(self.reference, self.reference_digits).replace(" ", "")
        return {
            "reference": value,
            "reference_digits": self.reference_digits,
            "digits": self.digits,
            "terms": self.terms,
            "by": "terms" if self._by_terms else "order",
        }

    def to_csv(self, path: str | PathLike[str] | None = None) -> str:
        """Write the figures as CSV.

        Parameters
        ----------
        path : str or path, optional
            A file to which the text is written too.

        Returns
        -------
        str
            A header, and then a row for each method, with a column for each k, or each
            number of terms, from 0.

        Raises
        ------
        InputError
            If the file cannot be written.

        Examples
        --------
        >>> import symaccel as sa
        >>> len(sa.compare("(-1)^n/(n+1)", ["S", "W"], 3).to_csv().splitlines())
        3
        """
        return saved(self._grid(0).csv().replace("—", "").replace("≥", ""), path)

    def to_latex(self) -> str:
        """Write the figures in LaTeX, as they are printed.

        Returns
        -------
        str
            A tabular, or several if the columns do not fit on a page.

        Examples
        --------
        >>> import symaccel as sa
        >>> "tabular" in sa.compare("(-1)^n/(n+1)", ["S", "W"], 3).to_latex()
        True
        """
        return self._shown().latex()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the right digits against k or the terms, with a line for each method.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib Axes
            The axes that were drawn on.

        Raises
        ------
        UnsupportedError
            If matplotlib is missing.

        Examples
        --------
        >>> import symaccel as sa
        >>> ax = sa.compare("(-1)^n/(n+1)", ["S", "W"], 10).plot()
        """
        against = "terms" if self._by_terms else "order $k$"
        return plots.lines(ax, self.digits, self.reference_digits, against)


def _used(method: Scheme, order: int) -> int:
    return method.reach(order) if order else 1


def _orders(method: Scheme, last: int, by: str) -> list[int | None]:
    """Return the order that stands in each column, or None where the terms allow none."""
    if by == "order":
        return list(range(last + 1))
    used = [_used(method, j) for j in range(last + 1)]
    return [bisect_right(used, count) - 1 if count else None for count in range(last + 1)]


def comparison(
    source: Source,
    chosen: Sequence[Scheme],
    order: int,
    reference: Callable[[int], Reference],
    by: str = "order",
) -> Comparison:
    """Measure each method against the true sum.

    `reference(digits)` gives that sum to so many digits, or to as many as it can. If a method uses
    them up, twice as many are asked for.
    """
    if by not in ("order", "terms"):
        raise InputError(f"by must be 'order' or 'terms', not {by!r}.")
    source.require_numbers()
    length = source.length or math.inf
    if all(method.reach(1) > length for method in chosen):
        needed = min(method.reach(1) for method in chosen)
        raise InputError(f"Too few terms: a comparison needs {needed}, and there are {length}.")
    if by == "terms":
        order = min(as_integer(order, "The number of terms", 1), source.length or order)
    columns = [_orders(method, order, by) for method in chosen]
    digits = 30 + 2 * order
    for _ in range(3):  # a fast method can use up the reference's digits
        exact = reference(digits)
        rows: dict[str, tuple[float | None, ...]] = {}
        for name, method, orders in zip(labels(chosen), chosen, columns, strict=True):
            last = max(j for j in orders if j is not None and _used(method, j) <= length)
            with precision(64):
                floats = source.sample(0, term_count(source, method, last, first_entry)).floats
            wanted = min(exact.digits, FLOAT_DIGITS) if floats else exact.digits + 3
            exact = Reference(exact.value, min(exact.digits, wanted), exact.origin)
            column = [row[0] for row in checked_rows(source, method, last, wanted, first_entry)]
            found = [None if x is None else right_digits(x, exact) for x in column]
            rows[name] = tuple(None if j is None or j > last else found[j] for j in orders)
        if exact.digits < digits or all(
            (x or 0) < digits - 2 for row in rows.values() for x in row
        ):
            break
        digits *= 2
    terms = tuple(
        tuple(0 if j is None else _used(method, j) for j in orders)
        for method, orders in zip(chosen, columns, strict=True)
    )
    return Comparison(source, exact, tuple(rows.items()), terms, by == "terms")
