"""The public Series, and the way from it to the source of its terms."""

import re
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any

import sympy as sp

from symaccel._advice import advice, settle
from symaccel._limits import as_integer, near
from symaccel.algebra.symbols import n
from symaccel.display.shown import Block, Shown
from symaccel.errors import InputError, UnsupportedError
from symaccel.reading.entries import data_from
from symaccel.reading.expressions import ExprLike, assignments, constant, spelled, term_and_start
from symaccel.reading.files import read_file
from symaccel.reading.recurrences import is_recurrence
from symaccel.series.callable import Function
from symaccel.series.data import Data
from symaccel.series.expandable import Expandable
from symaccel.series.formula import Formula
from symaccel.series.generic import Generic, X
from symaccel.series.recurrent import equation_of, recurrent
from symaccel.series.source import Source, T
from symaccel.terms.ratio import running_product


class Series(Shown):
    """An infinite series, given by its whole term, sign included.

    The paper's notation is aₙ = (−1)ⁿ αₙ and βₙ = αₙ₊₁/αₙ. The class methods make a series from αₙ,
    from βₙ, from a list or from a file. Wherever a Series goes, a formula goes too.

    Parameters
    ----------
    term : str, SymPy expression, callable or Series
        The term as a formula, a whole infinite ``Sum``, or a recurrence with its initial values.
        Letters other than the index are parameters. A callable takes n as an mpmath number.
    start : int, default 0
        The first index.
    index : str or Symbol, optional
        The letter that is the index, if that is unclear. It becomes n.

    Raises
    ------
    InputError
        If the formula is malformed or ambiguous, or `term` is a list.

    Examples
    --------
    >>> import symaccel as sa
    >>> series = sa.Series("(-x)^k / (2k+1)")
    >>> series.term, series.parameters
    ((-x)**n/(2*n + 1), (x,))
    >>> series.subs(x="1/3").beta
    (2*n + 1)/(3*(2*n + 3))
    """

    __slots__ = ("_source",)
    _source: Source

    def __init__(self, term: "SeriesLike", start: int = 0, index: ExprLike | None = None) -> None:
        start = as_integer(start, "start", None)
        if isinstance(term, Series):
            if start not in (0, term.start):
                raise InputError("This Series has its start. For another, pass its .term.")
            self._source = term._source
        elif isinstance(term, list | tuple) or hasattr(term, "shape"):
            raise InputError("For a list of terms, use Series.from_terms(values).")
        elif is_recurrence(term) or isinstance(term, sp.Eq):
            settle("start")
            self._source = recurrent(equation_of(term, None, start, index), start)
        elif callable(term) and not isinstance(term, sp.Expr):
            self._source = Function(start, term)
        else:
            term = term(n) if isinstance(term, sp.Lambda) else term
            expr, start = term_and_start(term, start, index)
            self._source = Formula(start, expr)

    @classmethod
    def alternating(
        cls, alpha: "SeriesLike", start: int = 0, index: ExprLike | None = None
    ) -> "Series":
        """Make the series Σ (−1)ⁿ alpha.

        Parameters
        ----------
        alpha : str, SymPy expression, callable or Series
            The term without its sign (−1)ⁿ.
        start : int, default 0
            The first index. The sign is that of the index, so an odd start begins with −alpha.
        index : str or Symbol, optional
            The letter that is the index, if that is unclear. It becomes n.

        Returns
        -------
        Series
            The series with the term (−1)ⁿ alpha.

        Raises
        ------
        InputError
            If the formula is malformed or ambiguous.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Series.alternating("1/(n+1)").term
        (-1)**n/(n + 1)
        """
        source = cls(alpha, start, index)._source
        if isinstance(source, Function):
            return series_of(Function(source.start, source.function, signed=True), cls)
        return series_of(Formula(source.start, (-1) ** n * formula_of(source).term), cls)

    @classmethod
    def from_ratio(cls, beta: ExprLike, first: ExprLike = 1) -> "Series":
        """Make the series Σ (−1)ⁿ αₙ from the recurrence αₙ₊₁ = βₙ αₙ.

        Parameters
        ----------
        beta : str or SymPy expression
            The ratio βₙ, as a formula in n, which counts from 0.
        first : str, number or SymPy expression, default 1
            The first term α₀.

        Returns
        -------
        Series
            Linear factors of βₙ become rising factorials in its term, and any others a ``Product``.

        Raises
        ------
        InputError
            If a formula is malformed, or `first` depends on n.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Series.from_ratio("1/(n+1)").term
        (-1)**n/factorial(n)
        """
        alpha = constant(first, "first") * running_product(term_and_start(beta, 0, None)[0])
        return series_of(Formula(0, (-1) ** n * alpha), cls)

    @classmethod
    def from_recurrence(
        cls,
        equation: str | sp.Basic,
        initial: Iterable[ExprLike] | Mapping[Any, ExprLike] | None = None,
        start: int = 0,
    ) -> "Series":
        """Make the series whose terms obey a recurrence.

        Parameters
        ----------
        equation : str, SymPy Eq or SymPy expression
            A relation between a(n) and its neighbours, in any letters. An expression is set to 0.
        initial : list or dict, optional
            The first terms, or a dict from indices to terms. Text may have them itself. Without
            any, the series is the general solution, which only `expand` takes.
        start : int, default 0
            The index of the first value in a list.

        Returns
        -------
        Series
            Its term is a SymPy function of n, which may stand in other formulas.

        Raises
        ------
        InputError
            If the initial values are too few or conflict, or some term is not determined.
        UnsupportedError
            If the recurrence has no fixed order, or is not linear in its last member.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Series.from_recurrence("F(n) = F(n-1) + F(n-2)", [0, 1]).term
        F(n)
        """
        start = as_integer(start, "start", None)
        return series_of(recurrent(equation_of(equation, initial, start), start), cls)

    @classmethod
    def hypergeometric(
        cls, upper: Iterable[ExprLike], lower: Iterable[ExprLike], z: ExprLike
    ) -> "Series":
        """Make the series of the hypergeometric function pFq(upper; lower; z).

        Parameters
        ----------
        upper, lower : lists of str, numbers or SymPy expressions
            The parameters a₁, …, aₚ of the numerator and b₁, b₂, … of the denominator.
        z : str, number or SymPy expression
            The argument. The series alternates for z < 0.

        Returns
        -------
        Series
            Its term is Π (aᵢ)ₙ / Π (bⱼ)ₙ · zⁿ/n!, from n = 0.

        Raises
        ------
        InputError
            If `upper` or `lower` is not a list, or a parameter depends on n.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Series.hypergeometric([1, 1], [2], -1).beta
        (n + 1)/(n + 2)
        """
        if any(isinstance(x, str) or not isinstance(x, Iterable) for x in (upper, lower)):
            raise InputError("upper and lower must be lists of parameters, such as [1, '1/2'].")
        above, below = (
            sp.Mul(*(sp.rf(constant(a, "A parameter of pFq"), n) for a in side))
            for side in (upper, lower)
        )
        return series_of(Formula(0, above / below * constant(z, "z") ** n / sp.factorial(n)), cls)

    @classmethod
    def generic(cls, r: int = 1, one_sign: bool = False) -> "Series":
        """Make the series that stands for the paper's whole class.

        It has αₙ = xⁿ nᵛ (1 + g1 n^(−1/r) + g2 n^(−2/r) + …), with x, v and every g symbolic.

        Parameters
        ----------
        r : int, default 1
            The denominator of the powers of n.
        one_sign : bool, default False
            Take x = −1, so that the whole term is nᵛ (1 + g1 n^(−1/r) + …) and does not alternate.

        Returns
        -------
        Series
            It has expansions and verdicts, but no values, tables or sum.

        Raises
        ------
        InputError
            If `r` is not a positive integer within the limit "r".

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Transform(sa.Series.generic()).expand(1, terms=1).terms
        [(2, v*x**2/(x + 1)**2)]

        References
        ----------
        R. Nowak, *Convergence acceleration of alternating series*, arXiv:1702.07199.
        """
        known = {X: sp.S.NegativeOne} if one_sign else {}
        return series_of(Generic.of(as_integer(r, "r", 1, "r"), known), cls)

    @classmethod
    def from_terms(cls, values: Iterable[object], at: ExprLike | None = None) -> "Series":
        """Make a series from a list of its first terms.

        Parameters
        ----------
        values : iterable of numbers or str
            The terms. Integers and fractions are exact; floats and decimals count as rounded.
        at : str, number or SymPy expression, optional
            A point. The values are then the coefficients of a power series, taken at that point.

        Returns
        -------
        Series
            It has tables, comparisons and an estimated sum, but no closed forms or expansions.

        Raises
        ------
        InputError
            If the list is empty, or an entry cannot be read as a finite value.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Series.from_terms([1, "-1/2", "1/3"])
        A series from 3 exact terms: 1, -1/2, 1/3
        """
        return series_of(
            Data(0, data_from(values), None if at is None else constant(at, "at")), cls
        )

    @classmethod
    def from_partial_sums(cls, values: Iterable[object]) -> "Series":
        """Make a series from a list of its first partial sums.

        Parameters
        ----------
        values : iterable of numbers or str
            The sums s₀, s₁, …. Integers and fractions are exact; floats and decimals count as
            rounded.

        Returns
        -------
        Series
            Its terms are s₀ and the differences of the sums.

        Raises
        ------
        InputError
            If the list is empty, or an entry cannot be read as a finite value.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Series.from_partial_sums([1, "1/2", "5/6"])
        A series from 3 exact partial sums: 1, 1/2, 5/6
        """
        return series_of(Data(0, data_from(values), sums=True), cls)

    @classmethod
    def from_file(
        cls,
        path: str | PathLike[str],
        column: int | str | None = None,
        at: ExprLike | None = None,
        partial_sums: bool = False,
    ) -> "Series":
        """Make a series from the terms, coefficients or partial sums in a file.

        Parameters
        ----------
        path : str or path
            The file, or "-" for standard input. If it has an index column, which may rise in any
            constant step, that gives the start and the powers of `at`.
        column : int or str, optional
            The column of the values: a name from the header, or a position that counts from 1.
        at : str, number or SymPy expression, optional
            A point. The values are then the coefficients of a power series, taken at that point.
        partial_sums : bool, default False
            Whether the values are partial sums.

        Returns
        -------
        Series
            A finite list, as from `from_terms` or `from_partial_sums`.

        Raises
        ------
        InputError
            If the file cannot be read or is ambiguous, or both `at` and `partial_sums` are given.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Series.from_file("terms.csv", column="a", at="1/5")  # doctest: +SKIP
        """
        if partial_sums and at is not None:
            raise InputError(
                "The values are either partial sums or coefficients at a point, not both."
            )
        terms = read_file(path, column)
        point = None if at is None else constant(at, "at")
        return series_of(Data.of_file(terms, point, bool(partial_sums)), cls)

    @property
    def term(self) -> Any:
        """The term in ``sa.n``, as it was given. For a callable it is that, and for a list None."""
        return getattr(self._source, "term", getattr(self._source, "function", None))

    @property
    def start(self) -> int:
        """The index of the first term."""
        return self._source.start

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """The free symbols other than n, in the order of their names."""
        return self._source.parameters

    @property
    def alpha(self) -> sp.Expr:
        """The formula for αₙ = (−1)ⁿ aₙ, with n counted from 0.

        Raises
        ------
        UnsupportedError
            If the series is a list or a callable.
        """
        return expandable_of(self._source).alpha

    @property
    def beta(self) -> sp.Expr:
        """The formula for βₙ = αₙ₊₁/αₙ, with n counted from 0.

        Raises
        ------
        UnsupportedError
            If the series is a list or a callable.
        InputError
            If every term is 0.
        """
        return expandable_of(self._source).beta

    @property
    def x(self) -> sp.Expr:
        """The base x in αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r).

        Raises
        ------
        UnsupportedError
            Unless αₙ is shown to have such an expansion.
        """
        return expandable_of(self._source).paper_class.x

    @property
    def v(self) -> sp.Expr:
        """The exponent v in αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r).

        Raises
        ------
        UnsupportedError
            Unless αₙ is shown to have such an expansion.
        """
        return expandable_of(self._source).paper_class.v

    @property
    def r(self) -> int:
        """The least r in αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r) that the structure of the formula shows.

        Raises
        ------
        UnsupportedError
            Unless αₙ is shown to have such an expansion.
        """
        return expandable_of(self._source).paper_class.r

    def subs(self, *values: ExprLike, **named: ExprLike) -> "Series":
        """Give values to parameters.

        Parameters
        ----------
        *values : a dict, or a symbol and its value
            As in ``subs({"lambda": 1})`` or ``subs(x, 1)``.
        **named : str, numbers or SymPy expressions
            The values by the names of their parameters, as in ``subs(x="1/2")``.

        Returns
        -------
        Series
            A new series. Parameters that were not named stay free.

        Raises
        ------
        InputError
            If the series has no such parameter, or the values make its term undefined.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.Series("x^n/(n+a)").subs(x="2/3", a=1).term
        (2/3)**n/(n + 1)
        """
        known, changes = {spelled(symbol): symbol for symbol in self.parameters}, {}
        for name, value in assignments(values, named).items():
            generic = self._source.is_generic and re.fullmatch(r"g\d+", name)
            if name not in known and not generic:
                raise InputError(f"The series has no parameter {name}.{near(name, known)}")
            changes[known.get(name, sp.Symbol(name))] = constant(value, f"The value of {name}")
        return series_of(self._source.substituted(changes), type(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Series) and self._source == other._source

    def __hash__(self) -> int:
        return hash(self._source)

    def _blocks(self) -> list[Block]:
        return self._source.blocks()


# Or a SymPy expression, for which there is no type.
SeriesLike = Series | str | Callable[..., object]


def series_of(source: Source, cls: type[Series] = Series) -> Series:
    """Wrap a source in a public Series."""
    series = cls.__new__(cls)
    series._source = source
    return series


def source_of(series: SeriesLike, start: int | None = None) -> Source:
    """Return the source behind a Series, or behind anything that makes one."""
    source = Series(series, 0 if start is None else start)._source
    if start not in (None, source.start):
        raise InputError(f"The series begins at {source.start}, so start cannot be {start}.")
    return source


def with_index(series: SeriesLike, start: int | None, index: ExprLike | None) -> SeriesLike:
    """Make the Series of a formula whose index is named. With no index, nothing changes."""
    if index is None:
        return series
    if not isinstance(series, str | sp.Expr) or isinstance(series, sp.Lambda):
        raise InputError("Only a formula has a letter to name." + advice("leave out `index=`"))
    return Series(series, 0 if start is None else start, index)


def _required(capability: T | None) -> T:
    if capability is None:
        raise UnsupportedError(
            "This needs the term as a formula in n."
            + advice("for a list or a callable, use `compare()` or `nsum()`")
        )
    return capability


def formula_of(source: Source) -> Formula:
    """Return the series with its term as a formula, or refuse one that has none."""
    return _required(source.explicit)


def expandable_of(source: Source) -> Expandable:
    """Return the series with its ratio and its expansions, or refuse one that has none."""
    return _required(source.expandable)
