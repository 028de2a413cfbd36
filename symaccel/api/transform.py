"""The public Transform and compare, which join a series to one method or to several."""

import math
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp

from symaccel._calls import exclusive, k_or_order
from symaccel._limits import as_integer
from symaccel.algebra.balls import Number
from symaccel.algebra.symbols import n
from symaccel.api.reference import reference_for
from symaccel.display.shown import Block, Shown
from symaccel.errors import UnsupportedError
from symaccel.methods.base import Method
from symaccel.methods.names import MethodLike, scheme_of, schemes_of
from symaccel.methods.scheme import Scheme
from symaccel.series.describe import counting
from symaccel.series.expandable import Expandable
from symaccel.series.series import Series, SeriesLike, expandable_of, series_of, source_of
from symaccel.symbolic.closed import closed_form
from symaccel.symbolic.derive import Derivation, derive, request
from symaccel.symbolic.expansion import Expansion, expansion
from symaccel.symbolic.lines import shown_term
from symaccel.symbolic.tune import tuned
from symaccel.tables import plots
from symaccel.tables.array import magnitude
from symaccel.tables.compare import Comparison, comparison
from symaccel.tables.rate import Rate, rate
from symaccel.tables.table import Table, entries
from symaccel.tables.weights import weights

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from symaccel.arrays.blocks import Lambdified

DOTS = 40  # in a plot: they look like a curve, and each runs the recurrence once
LONGEST_LABEL = 20  # characters of an exact coefficient in a legend


class Transform(Shown):
    """A sequence transformation applied to a series.

    The partial sums sₙ = sₙ^(0) are transformed into an array sₙ^(k), which can be had in closed
    form, as an asymptotic expansion, or in numbers. Here n counts terms from 0: n = 0 is the term
    at `start`. As in the paper, aₙ = (−1)ⁿ αₙ and βₙ = αₙ₊₁/αₙ.

    If β is rational in n, closed forms are cancelled, and factored where that is cheap. For any
    other β, those of S, L, W and Aitken's method are left as the recurrence builds them.

    Parameters
    ----------
    series : str, SymPy expression, callable or Series
        The series, or its whole term, sign included.
    method : Method or str, default "S"
        A method, or its name, such as "W", "levin-u" or "rho(theta=1/2)".
    start : int, optional
        The first index: 0, unless the series brings its own.

    Raises
    ------
    InputError
        If the series cannot be read, or the method is unknown.

    Examples
    --------
    >>> import symaccel as sa
    >>> t = sa.Transform("(-1)^n/(n+1)", "S")
    >>> t.D(1)
    -(n + 2)/((n + 3)*(2*n + 5)*(2*n + 7))
    >>> t.expand(3, terms=1)
    Dₙ^(3) = −9/64 n⁻⁶ + O(n⁻⁷)

    References
    ----------
    R. Nowak, *Convergence acceleration of alternating series*, arXiv:1702.07199.
    """

    def __init__(
        self, series: SeriesLike, method: MethodLike = "S", *, start: int | None = None
    ) -> None:
        self._series = series_of(source_of(series, start))
        self._method = scheme_of(method).fitted(source_of(self._series))

    @property
    def series(self) -> Series:
        """The series that is transformed."""
        return self._series

    @property
    def method(self) -> Method:
        """The method, with whatever it takes from the series filled in, such as Sidi's m."""
        return self._method.method

    def _symbolic(self) -> tuple[Expandable, Scheme]:
        return expandable_of(source_of(self._series)), self._method

    def _closed(self, what: str, k: int, least: int) -> sp.Expr:
        order = as_integer(k, "k", least, "order")
        return closed_form(*self._symbolic(), what, order)

    @k_or_order
    def s(self, k: int) -> sp.Expr:
        """Compute the transformed sums sₙ^(k) in closed form.

        Parameters
        ----------
        k : int
            The order of the transformation, 0 or more. It may be passed as `order`.

        Returns
        -------
        SymPy expression
            The closed form, in ``sa.n``. It holds an unevaluated ``Sum`` unless Gosper's algorithm
            finds the partial sum.

        Raises
        ------
        InputError
            If a term is undefined, the method has a zero denominator, or the work is past a limit.
        UnsupportedError
            If the series is a list or a callable, or the method has no closed form on it.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Transform("(-1)^n (n+1)").s(1)
        (-1)**(n + 1)/(4*(2*n + 5)) + 1/4
        """
        return self._closed("s", k, 0)

    @k_or_order
    def D(self, k: int) -> sp.Expr:
        """Compute Dₙ^(k) = (−1)^(n+k+1) (sₙ₊₁^(k) − sₙ^(k)) / αₙ₊₁ in closed form.

        This is the step of the transformed sums relative to that of the partial sums, up to sign.
        The faster it decays, the more the method accelerates.

        Parameters
        ----------
        k : int
            The order of the transformation, 0 or more. It may be passed as `order`.

        Returns
        -------
        SymPy expression
            The closed form, in ``sa.n``.

        Raises
        ------
        InputError
            If a term is undefined, the method has a zero denominator, or the work is past a limit.
        UnsupportedError
            If the series is a list or a callable, or the method has no closed form on it.

        Examples
        --------
        >>> import symaccel as sa
        >>> t = sa.Transform("(-1)^n/(n+1)")
        >>> t.D(1)
        -(n + 2)/((n + 3)*(2*n + 5)*(2*n + 7))

        References
        ----------
        R. Nowak, *Convergence acceleration of alternating series*, arXiv:1702.07199, Lemma 2.
        """
        return self._closed("D", k, 0)

    @k_or_order
    def B(self, k: int) -> sp.Expr:
        """Compute Bₙ^(k) = βₙ₊₁/(βₙ₊₁ + φₙ^(k)), the weight of sₙ^(k−1) in sₙ^(k).

        Parameters
        ----------
        k : int
            The order of the transformation, 1 or more. It may be passed as `order`.

        Returns
        -------
        SymPy expression
            The closed form, in ``sa.n``.

        Raises
        ------
        InputError
            If a term is undefined, the method has a zero denominator, or the work is past a limit.
        UnsupportedError
            If the series is a list or a callable, or the method is none of the paper's weighted
            averages, which are S, L, W and Aitken's.

        Examples
        --------
        >>> import symaccel as sa
        >>> t = sa.Transform("(-1)^n/(n+1)")
        >>> t.B(1)
        (n + 2)/(2*n + 5)
        """
        return self._closed("B", k, 1)

    @k_or_order
    def phi(self, k: int) -> sp.Expr:
        """Compute the φₙ^(k) with which the method is a weighted average.

        The step is sₙ^(k) = (βₙ₊₁ sₙ^(k−1) + φₙ^(k) sₙ₊₁^(k−1)) / (βₙ₊₁ + φₙ^(k)).

        Parameters
        ----------
        k : int
            The order of the transformation, 1 or more. It may be passed as `order`.

        Returns
        -------
        SymPy expression
            The closed form, in ``sa.n``.

        Raises
        ------
        InputError
            If a term is undefined, the method has a zero denominator, or the work is past a limit.
        UnsupportedError
            If the series is a list or a callable, or the method is none of the paper's weighted
            averages, which are S, L, W and Aitken's.

        Examples
        --------
        >>> import symaccel as sa
        >>> t = sa.Transform("(-1)^n/(n+1)")
        >>> t.phi(2)
        (n + 3)/(n + 1)
        """
        return self._closed("phi", k, 1)

    @k_or_order
    def expand(self, k: int, terms: int = 4, of: str = "D") -> Expansion:
        """Compute the exact asymptotic expansion of Dₙ^(k), or of the error, as n → ∞.

        The method's recurrence is run on truncated series, so no closed form is needed.

        Parameters
        ----------
        k : int
            The order of the transformation, 0 or more. It may be passed as `order`.
        terms : int, default 4
            How many powers of n to give whose coefficient is not 0.
        of : {"D", "error", "remainder"}, default "D"
            "remainder" is s − sₙ^(k), where s is the sum or the antilimit. "error" is Eₙ^(k) =
            (−1)^(n+k+1) (s − sₙ^(k)) / αₙ₊₁.

        Returns
        -------
        Expansion
            It has fewer terms if it ends, or if the later ones cancel as far as the search goes.

        Raises
        ------
        InputError
            If a term is undefined, the method has a zero denominator, or the work is past a limit.
        UnsupportedError
            If the series is a list or a callable, or its term has no expansion here.

        Examples
        --------
        >>> import symaccel as sa
        >>> t = sa.Transform("(-1)^n/(n+1)")
        >>> t.expand(2, terms=1, of="remainder")
        s − sₙ^(2) = 5(−1)ⁿ/(32n⁵) + O(n⁻⁶)
        """
        source, method = self._symbolic()
        return expansion(source, method, *request(k, terms, of))

    @k_or_order
    def derive(self, k: int, terms: int = 4, of: str = "D") -> Derivation:
        """Gather the series as it was understood, the closed form of Dₙ^(k) and an expansion.

        Parameters
        ----------
        k : int
            The order of the transformation, 0 or more. It may be passed as `order`.
        terms : int, default 4
            How many non-zero terms of the expansion to give.
        of : {"D", "error", "remainder"}, default "D"
            What to expand, as in `expand`.

        Returns
        -------
        Derivation
            What ``symaccel derive`` prints. It has `closed_forms`, `expansions` and `best`.

        Raises
        ------
        InputError, UnsupportedError
            Where `expand` raises them. A closed form that cannot be had is None instead.

        Examples
        --------
        >>> import symaccel as sa
        >>> t = sa.Transform("(-1)^n/(n+1)")
        >>> t.derive(1).closed_forms
        {'S': -(n + 2)/((n + 3)*(2*n + 5)*(2*n + 7))}
        """
        source, method = self._symbolic()
        return derive(source, [method], *request(k, terms, of))

    @k_or_order
    def tune(self, order: int) -> list[Method]:
        """Solve for the method's unknowns, so that the leading terms of D vanish as n → ∞.

        An unknown c(k) in a `Nowak` weight is solved for at each k = 1, …, order in turn.
        Constants, the method's letters that the series lacks, are solved for at k = order. As many
        leading terms vanish as it takes to leave finitely many solutions.

        Parameters
        ----------
        order : int
            The order k, 1 or more. It may be passed as `k`.

        Returns
        -------
        list of Method
            One for each real solution, with the exact values in place of the unknowns. Read them
            from the attribute that held the unknown, such as `b` of a `Levin` or `phi` of a
            `Nowak`. A c(k) becomes a ``Piecewise`` in k, and the method then refuses any k above
            `order`. Printing a method shows the values too.

        Raises
        ------
        InputError
            If there is no unknown, no real solution or no isolated one, or the numbers would grow
            past a limit.
        UnsupportedError
            If D has no expansion, or the equations cannot be solved exactly.

        Examples
        --------
        >>> import symaccel as sa
        >>> (method,) = sa.Transform("(-1)^n/(n+1)", sa.Nowak("1 + (2k-2)/(n+c)")).tune(2)
        >>> sa.Transform("(-1)^n/(n+1)", method).expand(2, terms=1).terms[0][0]
        5
        >>> method.phi
        (2*k - 2)/(n + 9/4) + 1
        >>> [tuned.b for tuned in sa.Transform("(-1)^n/(n+1)", sa.Levin(b="b")).tune(3)]
        [2 - sqrt(2)/2, sqrt(2)/2 + 2]
        >>> by_step = sa.Nowak("1 + (3k-3)/(n+1) + c(k)/(n+1)^2")
        >>> (method,) = sa.Transform("(-1)^n/(n+1)", by_step).tune(2)
        >>> method.phi.subs(sa.k, 2)  # so c(2) = 9/14
        1 + 3/(n + 1) + 9/(14*(n + 1)**2)
        """
        source, method = self._symbolic()
        return tuned(source, method.method, as_integer(order, "order", 1, "order"))

    @k_or_order
    def table(self, order: int, digits: int | None = 30) -> Table:
        """Compute the triangle of sₙ^(k) with k + n ≤ order, with every digit right.

        The recurrence runs in ball arithmetic, at a precision that rises until the balls are narrow
        enough. The entries of a list count as exact here, as they are written. Where a term is 0,
        an entry is the limit of the method's formula. A zero denominator is an error, unless the
        method recovers from it at a higher order, as L and W can. Then only that entry is
        undefined.

        Parameters
        ----------
        order : int
            The highest order k. It may be passed as `k`.
        digits : int or None, default 30
            The significant digits of each entry. None gives exact SymPy values, which may have
            parameters.

        Returns
        -------
        Table
            ``table[k, n]`` is sₙ^(k).

        Raises
        ------
        InputError
            If there are too few terms, digits are asked of a series with free parameters, the last
            entry is undefined, or the work is past a limit.
        UnsupportedError
            If exact values are asked of terms that are not known exactly.

        Examples
        --------
        >>> import symaccel as sa
        >>> t = sa.Transform("(-1)^n/(n+1)")
        >>> t.table(2, digits=None)[:, 0]
        (1, 7/10, 533/770)
        """
        rows = entries(source_of(self._series), self._method, order, digits, None)
        return Table(
            source_of(self._series), self.method, digits, tuple(map(tuple, rows)), reference_for
        )

    @k_or_order
    def diagonal(self, order: int, digits: int | None = 30) -> tuple[Number, ...]:
        """Compute s₀^(k) for k = 0, …, order, in memory that is only linear in the order.

        Parameters
        ----------
        order : int
            The highest order k. It may be passed as `k`.
        digits : int or None, default 30
            The significant digits of each entry, all of them right. None gives exact values.

        Returns
        -------
        tuple of mpmath numbers or SymPy expressions
            The column n = 0 of `table`.

        Raises
        ------
        InputError, UnsupportedError
            Where `table` raises them.

        Examples
        --------
        >>> import symaccel as sa
        >>> t = sa.Transform("(-1)^n/(n+1)")
        >>> t.diagonal(2, digits=None)
        (1, 7/10, 533/770)
        """
        return tuple(
            row[0] for row in entries(source_of(self._series), self._method, order, digits, 1)
        )

    @k_or_order
    def lambdify(self, order: int) -> "Lambdified":
        """Make s₀^(order) a function of the parameters, which runs on NumPy arrays.

        Parameters
        ----------
        order : int
            The order k. It may be passed as `k`.

        Returns
        -------
        Lambdified
            A function that takes each parameter by name, broadcasts them, and keeps their dtype.
            Its result has the arrays `value` and `error`, as that of `accelerate` has.

        Raises
        ------
        InputError
            If there are too few terms, or one is undefined whatever the parameters are.
        UnsupportedError
            If a parameter stands in a function that NumPy and SciPy lack.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Transform("(-x)^n/(n+1)").lambdify(16)(x=[0, 0.5, 1]).value
        array([1.        , 0.81093022, 0.69314718])
        """
        from symaccel.arrays.blocks import Lambdified

        order = as_integer(order, "order", 0, "order")
        return Lambdified(source_of(self._series), self._method, order)

    @k_or_order
    def rate(self, order: int = 200) -> Rate:
        """Measure the law of the error of s₀^(k) as k grows, and the digits gained per term used.

        The law is read from the envelope of the steps s₀^(k+1) − s₀^(k), so the sum need not be
        known. Where `nsum` finds it, the value at which the steps settle is compared with it.

        Parameters
        ----------
        order : int, default 200
            The highest order k, 10 or more. It may be passed as `k`. A list is used as far as its
            terms and their digits go.

        Returns
        -------
        Rate
            It has `law`, `digits_per_term`, `error`, `power`, `known` and `plot`.

        Raises
        ------
        InputError
            If the series has free parameters, too few orders can be resolved, or the work is past
            a limit.

        Examples
        --------
        >>> import symaccel as sa
        >>> rate = sa.Transform("(-1)^n n!", "W").rate()
        >>> rate.law, round(rate.power, 1)
        ('slower', 0.7)
        """
        source = source_of(self._series)
        return rate(source, self._method, order, partial(reference_for, source, None))

    @k_or_order
    def weights(self, k: int, n: int = 0, digits: int | None = None) -> tuple[Number, ...]:
        """Compute the weights γⱼ = ∂sₙ^(k)/∂sₙ₊ⱼ, with the terms held fixed.

        For a method that is linear in the sums, such as S, L or W, sₙ^(k) = Σ γⱼ sₙ₊ⱼ. Aitken's
        and Wynn's are functions of the sums alone, and the γⱼ are their gradient.

        Parameters
        ----------
        k : int
            The order of the transformation, 0 or more. It may be passed as `order`.
        n : int, default 0
            The first of the partial sums that are transformed.
        digits : int, optional
            Significant digits. By default the result is exact if the terms are rational or have
            parameters, and otherwise has 30 digits. Floats among the terms count as exact.

        Returns
        -------
        tuple of SymPy expressions or mpmath numbers
            γ₀, γ₁, …, up to the last sum that the method reads.

        Raises
        ------
        InputError
            If there are too few terms, a denominator is 0, or the work is past a limit.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Transform("(-1)^n/(n+1)").weights(1)
        (2/5, 3/5)
        """
        return weights(source_of(self._series), self._method, k, n, digits)[0]

    @k_or_order
    def stability(self, k: int, n: int = 0, digits: int | None = None) -> Number:
        """Compute Σ|γⱼ| over the `weights`: the factor by which errors in the sums can grow.

        Parameters
        ----------
        k : int
            The order of the transformation, 0 or more. It may be passed as `order`.
        n : int, default 0
            The first of the partial sums that are transformed.
        digits : int, optional
            Significant digits. By default the result is exact if the terms are rational or have
            parameters, and otherwise has 30 digits. Floats among the terms count as exact.

        Returns
        -------
        SymPy expression or mpmath number
            It is 1 for a convex combination. Its log₁₀ is the number of digits that may be lost.

        Raises
        ------
        InputError
            If there are too few terms, a denominator is 0, or the work is past a limit.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Transform("1/(n+1)^2", "richardson").stability(2)
        9
        """
        return weights(source_of(self._series), self._method, k, n, digits)[1]

    @k_or_order
    def plot(self, k: int, ax: "Axes | None" = None, last: int = 10_000) -> "Axes":
        """Draw |Dₙ^(k)| and the leading term of its expansion on log-log axes.

        Parameters
        ----------
        k : int
            The order of the transformation, 0 or more. It may be passed as `order`.
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.
        last : int, default 10000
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
            If matplotlib is missing, or Dₙ^(k) is 0 or has no expansion.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Transform("(-1)^n/(n+1)").plot(2)  # doctest: +SKIP
        """
        plots.require()
        source, method = self._symbolic()
        source.require_numbers()
        found = self.expand(k, terms=1)
        if not found.terms:
            raise UnsupportedError(f"There is nothing to draw on log axes: {found}.")
        (p, c), last = found.terms[0], as_integer(last, "last", 2)
        points = sorted({round(last ** (i / DOTS)) for i in range(DOTS + 1)})
        values = [magnitude(source, method, k, m) for m in points]
        line = [
            float(abs(c.subs(n, m).evalf() * sp.Float(m) ** -p))
            if m > 1 or not c.has(n)
            else math.nan
            for m in points
        ]
        if not c.has(n):
            c = abs(c).evalf(3) if len(str(c)) > LONGEST_LABEL else abs(c)
        labels = (
            f"{method.name}, k = {k}",
            f"${shown_term(c, p).latex}$".replace("frac", "dfrac"),
        )
        return plots.decay(ax, points, values, line, labels)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transform) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self._series, self._method))

    def _blocks(self) -> list[Block]:
        source = source_of(self._series)
        return [f"Method {self._method.name}, applied to", *source.blocks(), *counting(source)]


@exclusive
@k_or_order
def compare(
    series: SeriesLike,
    methods: MethodLike | Iterable[MethodLike] = ("S", "L", "W"),
    order: int = 15,
    reference: object = None,
    *,
    start: int | None = None,
    by: str = "order",
) -> Comparison:
    """Measure how many digits of the sum each method gets right at each order.

    The measure is the paper's: −log₁₀|s₀^(k)/s − 1|, where s is the reference.

    Parameters
    ----------
    series : str, SymPy expression, callable or Series
        The series, or its whole term, sign included.
    methods : Method, str or a list of those, default ("S", "L", "W")
        The methods. One str may name several, with commas between them.
    order : int, default 15
        The highest order k. It may be passed as `k`.
    reference : number, str or SymPy expression, optional
        The true sum. By default `nsum` computes it.
    start : int, optional
        The first index: 0, unless the series brings its own.
    by : {"order", "terms"}, default "order"
        With "terms", the methods get equally many terms, 1, 2, …, `order`, and each goes to the
        highest order that those allow. That is fair to methods that use 2 or 3 terms an order.

    Returns
    -------
    Comparison
        ``comparison["S"][k]`` is the number of right digits of s₀^(k) under S.

    Raises
    ------
    InputError
        If the series has free parameters or too few terms, or a method is unknown.
    ConvergenceError
        If there is no reference, and the sum cannot be computed.

    Examples
    --------
    >>> import symaccel as sa
    >>> round(sa.compare("(-1)^n/(n+1)", order=6)["W"][6], 1)
    8.6
    """
    source, order = source_of(series, start), as_integer(order, "order", 0, "order")
    chosen = [method.fitted(source) for method in schemes_of(methods)]
    return comparison(source, chosen, order, partial(reference_for, source, reference), by)
