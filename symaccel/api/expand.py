"""The public expand: the asymptotic expansion of a term, a tail or a partial sum."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, takewhile
from typing import TYPE_CHECKING

import sympy as sp

from symaccel._advice import advice, worded
from symaccel._calls import exclusive
from symaccel._limits import as_integer
from symaccel.algebra.balls import Number, ball, bits_for, from_mp, good_bits, precision, widened
from symaccel.algebra.symbols import n
from symaccel.api.nsum import nsum
from symaccel.asymptotics.truncation import TruncatedExpansion
from symaccel.display.formulas import Math, bracketed
from symaccel.display.sentences import handwritten
from symaccel.errors import InputError
from symaccel.functions.evaluate import evaluator
from symaccel.reading.expressions import ExprLike, sequence_index, spelled
from symaccel.reading.relations import RelationsLike, relations
from symaccel.reading.requests import Order, request_in
from symaccel.series.formula import Formula
from symaccel.series.generic import X
from symaccel.series.series import Series, SeriesLike, formula_of, source_of
from symaccel.symbolic.expansion import Expansion
from symaccel.symbolic.sums import QUANTITIES, expand_series
from symaccel.tables import plots
from symaccel.terms.assumptions import NOTHING, Assumptions, Unmet

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TERMS = 4  # unless more or fewer are asked for
ROUNDS = 4  # of adding terms, to reach an order
DOTS = 60  # in a plot
PLOT_DIGITS = 80  # a smaller error is left out of a plot


@dataclass(frozen=True, repr=False)
class SeriesExpansion(Expansion):
    """An expansion of a series' own term, tail or partial sum, as `expand` returns it.

    Its n is the index of the series as that was given, and does not count from `start`.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.expand("1/n^2", 2, of="tail", start=1).terms
    [(1, 1), (2, -1/2)]
    """

    _source: Formula

    def _label(self) -> Math:
        if self._of == "term":
            return handwritten(self._source.term)
        j = next(j for j in sp.symbols("j i m l j1 j2") if not self._source.term.has(j))
        term = self._source.term.xreplace({n: j})
        shown = bracketed(handwritten(term)) if term.is_Add else handwritten(term)
        if self._of == "tail":
            return Math(f"Σ_({j} > n) ", rf"\sum_{{{j} > n}} ") + shown
        start = self._source.start
        return Math(f"Σ_({j} = {start}..n) ", rf"\sum_{{{j}={start}}}^{{n}} ") + shown

    def _truth(self, points: Sequence[int]) -> Sequence[Number]:
        """Return the quantity that was expanded, as balls at these indices."""
        source, last = self._source, points[-1]
        if self._of == "term":
            return evaluator(source.unshifted.a)(points)
        if self._of == "partial_sum":
            sums = list(accumulate(map(ball, source.values(0, last + 1 - source.start))))
            return [sums[i - source.start] for i in points]
        beyond = nsum(Series(source.term, last + 1), PLOT_DIGITS)
        total = widened(from_mp(beyond.value), from_mp(beyond.error))
        backward = evaluator(source.unshifted.a)(range(last, points[0], -1))
        tails = list(accumulate(backward, initial=total))
        return [tails[last - i] for i in points]

    def plot(self, ax: "Axes | None" = None, last: int = 200) -> "Axes":
        """Draw the relative error of the first 1, 2, … terms against n, on log-log axes.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.
        last : int, default 200
            The largest n.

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
        >>> ax = sa.expand("harmonic(n)", 3).plot()
        """
        plots.require()
        self._source.require_numbers()
        first = max(self._source.start, 2)
        span = as_integer(last, "last", first + 1, "sum_terms") / first
        points = sorted({round(first * span ** (i / DOTS)) for i in range(DOTS + 1)})
        errors = []
        with precision(bits_for(PLOT_DIGITS)):
            truth = [ball(x) for x in self._truth(points)]
            gaps = truth
            for p, c in self.terms:
                gaps = list(map(operator.sub, gaps, evaluator(c * n**-p)(points)))
                relative = (abs(gap / x) for gap, x in zip(gaps, truth, strict=True))
                errors.append(
                    [float(x) if good_bits(x) > 3 and x > 0 else math.nan for x in relative]
                )
        return plots.errors(ax, points, errors)


def _given(source: Formula, assume: RelationsLike) -> Assumptions:
    """Read the user's assumptions, and refuse them if no values are found that meet them."""
    letters = {spelled(symbol): symbol for symbol in source.parameters}
    if source.is_generic and X in source.parameters:
        letters["xi"] = X / (1 + X)
    read = relations(assume, letters)
    try:
        return NOTHING.given(*read)
    except Unmet:
        raise InputError(
            worded("No real values were found that meet `assume={assume!r}`.", assume=assume)
        ) from None


def _to_order(first: Callable[[int], TruncatedExpansion], order: Order) -> TruncatedExpansion:
    """Return the terms down to a power of n, and at least one. `first` gives any number of terms.

    Terms that do not fall by known powers of n, as those of ζ(n), are counted instead.
    """
    found = first(as_integer(max(order.power + order.kept, 1), "terms", 1, "terms"))
    for _ in range(ROUNDS):
        powers = [*(p for p, _ in found.terms), found.order]
        if not (found.terms and all(p.is_comparable for p in powers) and powers[-1] > powers[0]):
            break
        count, wanted = len(found.terms), max(len(list(takewhile(order.admits, powers))), 1)
        if wanted <= count or not found.complete:
            return first(wanted) if wanted < count else found
        missing = (order.power - found.order) * count / (powers[-1] - powers[0])
        found = first(as_integer(count + int(missing) + 1, "terms", 1, "terms"))
    return found


@exclusive
def expand(
    series: SeriesLike,
    terms: int | None = None,
    of: str = "term",
    start: int | None = None,
    *,
    assume: RelationsLike | None = None,
    index: ExprLike | None = None,
) -> SeriesExpansion:
    """Compute the exact asymptotic expansion of a term, a tail or a partial sum, as n → ∞.

    Parameters
    ----------
    series : str, SymPy expression or Series
        The term. Letters other than the index are parameters, and count as real. It may be a
        sum or a product that depends on n, or a call such as ``Series[f, {n, Infinity, 3}]``.
    terms : int, optional
        How many powers of n to give whose coefficient is not 0. The default is 4, or as many as the
        order in such a call asks for.
    of : {"term", "tail", "partial_sum"}, default "term"
        The partial sum runs from `start` to n, and the tail begins after n.
    start : int, optional
        The first index: 0, unless the series brings its own.
    assume : str, SymPy Boolean or a list of those, optional
        Inequalities and exclusions on the parameters, such as "0 < y < x < 1, a != 0".
    index : str or Symbol, optional
        The letter that is the index, if that is unclear. The result calls it n.

    Returns
    -------
    Expansion
        Its `assumptions` are those of `assume`, and whatever more the expansion needs.

    Raises
    ------
    InputError
        If the formula is malformed or undefined, or no values are found that meet `assume`.
    UnsupportedError
        If the series is a list or a callable, or the term has no expansion here.
    ConvergenceError
        If the tail of a divergent series is asked for.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.expand("binomial(2n, n)", 3)
    binomial(2n, n) = 4ⁿ/√(πn) · (1 − 1/(8n) + 1/(128n²)) + O(4ⁿ/n^(7/2))
    >>> sa.expand("1/n", 3, of="partial_sum", start=1)
    Σ_(j = 1..n) 1/j = log(n) + γ + 1/(2n) − 1/(12n²) + O(n⁻⁴)
    >>> sa.expand("1/(1 + x^n)", 1, assume="x > 1").expr
    (1/x)**n
    """
    if of not in QUANTITIES:
        raise InputError(f"of must be 'term', 'tail' or 'partial_sum', not {of!r}.")
    order = None
    if (request := request_in(series)) is not None:
        if index is not None and spelled(index) != request.index:
            raise InputError(
                f"The call names {request.index} as its index." + advice("leave out `index=`")
            )
        series, index, order = request.formula, request.index, request.order
    index = sequence_index(series, start) if index is None else index
    if index is not None:
        if isinstance(series, Series):
            raise InputError("This Series has its index already." + advice("leave out `index=`"))
        series = Series(series, 0 if start is None else start, index)
    source = formula_of(source_of(series, start))
    count = TERMS if terms is None else as_integer(terms, "terms", 1, "terms")
    given = NOTHING if assume is None else _given(source, assume)
    first = partial(expand_series, source, of, given=given)
    found = _to_order(first, order) if order and terms is None else first(count)
    return SeriesExpansion(source, of, found)
