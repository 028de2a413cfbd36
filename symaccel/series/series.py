"""The public Series."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from symaccel._display import Block, Shown
from symaccel._limits import near, whole
from symaccel._printing import Math, formula
from symaccel.algebra.symbols import n
from symaccel.errors import InputError, UnsupportedError
from symaccel.series.data import Data
from symaccel.series.entries import data_from
from symaccel.series.files import read_file
from symaccel.series.formula import Formula, Generic
from symaccel.series.function import Function
from symaccel.series.reading import constant, spelled, term_and_start
from symaccel.series.source import Source


class Series(Shown):
    """An infinite series, given by its whole term, sign included.

    The term is text, a SymPy expression or ``Sum``, or a callable that takes an mpmath number.
    `index` names the summation index where that is unclear.

    >>> import symaccel as sa
    >>> series = sa.Series("(-x)^k / (2k+1)")
    >>> series.term, series.parameters
    ((-x)**n/(2*n + 1), (x,))
    >>> series.subs(x="1/3").beta
    (2*n + 1)/(3*(2*n + 3))
    """

    __slots__ = ("_source",)
    _source: Source

    def __init__(self, term: Any, start: int = 0, index: Any = None) -> None:
        start = whole(start, "start", None)
        if isinstance(term, Series):
            if start not in (0, term.start):
                raise InputError("This Series has its start. For another, pass its .term.")
            self._source = term._source
        elif isinstance(term, list | tuple) or hasattr(term, "shape"):
            raise InputError("For a list of terms, use Series.from_terms(values).")
        elif callable(term) and not isinstance(term, sp.Expr):
            self._source = Function(start, term)
        else:
            term = term(n) if isinstance(term, sp.Lambda) else term
            expr, start = term_and_start(term, start, index)
            self._source = Formula(start, expr)

    @classmethod
    def _of(cls, source: Source) -> "Series":
        series = cls.__new__(cls)
        series._source = source
        return series

    @classmethod
    def alternating(cls, alpha: Any, start: int = 0, index: Any = None) -> "Series":
        """Σ (−1)ⁿ alpha, for n from `start`."""
        source = cls(alpha, start, index)._source
        if isinstance(source, Function):
            return cls._of(Function(source.start, source.function, signed=True))
        return cls._of(Formula(source.start, (-1) ** n * formula_of(source).term))

    @classmethod
    def from_ratio(cls, beta: Any, first: Any = 1) -> "Series":
        """Σ (−1)ⁿ αₙ, where α₀ = first and αₙ₊₁ = βₙ αₙ."""
        ratio, j = term_and_start(beta, 0, None)[0], sp.Dummy("j")
        number, factors = sp.factor(ratio).as_independent(n, as_Add=False)
        alpha, rest = constant(first, "first") * number**n, sp.S.One
        for factor in sp.Mul.make_args(factors):
            base, power = factor.as_base_exp()
            slope = base.diff(n)
            if power.is_Integer and slope != 0 and not slope.has(n):
                alpha *= slope ** (power * n) * sp.rf(base.subs(n, 0) / slope, n) ** power
            else:
                rest *= factor
        if rest != 1:
            alpha *= sp.Product(rest.subs(n, j), (j, 0, n - 1))
        return cls._of(Formula(0, (-1) ** n * alpha))

    @classmethod
    def hypergeometric(cls, upper: Iterable[Any], lower: Iterable[Any], z: Any) -> "Series":
        """The series of pFq(upper; lower; z). It alternates for z < 0."""
        if any(isinstance(x, str) or not isinstance(x, Iterable) for x in (upper, lower)):
            raise InputError("upper and lower must be lists of parameters, such as [1, '1/2'].")
        above, below = (
            sp.Mul(*(sp.rf(constant(a, "A parameter of pFq"), n) for a in side))
            for side in (upper, lower)
        )
        return cls._of(Formula(0, above / below * constant(z, "z") ** n / sp.factorial(n)))

    @classmethod
    def generic(cls, r: int = 1) -> "Series":
        """αₙ = xⁿ nᵛ (1 + g1 n^(−1/r) + g2 n^(−2/r) + …), with x, v and every g symbolic."""
        return cls._of(Generic.of(whole(r, "r", 1, "r"), {}))

    @classmethod
    def from_terms(cls, values: Iterable[Any], at: Any = None) -> "Series":
        """The first terms of a series. With `at`, the coefficients of a power series there."""
        return cls._of(Data(0, data_from(values), None if at is None else constant(at, "at")))

    @classmethod
    def from_partial_sums(cls, values: Iterable[Any]) -> "Series":
        """The first partial sums s₀, s₁, … of a series."""
        return cls._of(Data(0, data_from(values), sums=True))

    @classmethod
    def from_file(
        cls, path: Any, column: int | str | None = None, at: Any = None, partial_sums: bool = False
    ) -> "Series":
        """Terms, coefficients or partial sums from a file, or from standard input for "-".

        `column` is a name from the header, or a position that counts from 1. An index column gives
        the start, and so the first power of `at`.
        """
        if partial_sums and at is not None:
            raise InputError(
                "The values are either partial sums or coefficients at a point, not both."
            )
        data, start = read_file(path, column)
        point = None if at is None else constant(at, "at")
        if start < 0 and point == 0:
            raise InputError("The index column starts below 0, so the series is undefined at 0.")
        return cls._of(Data(start, data, point, bool(partial_sums)))

    @property
    def term(self) -> Any:
        """The term in ``sa.n``, as given. A callable is itself, and a list has None."""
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
        """αₙ, with n counted from 0."""
        return formula_of(self._source).alpha

    @property
    def beta(self) -> sp.Expr:
        """βₙ = αₙ₊₁/αₙ, with n counted from 0."""
        return formula_of(self._source).beta

    @property
    def x(self) -> sp.Expr:
        """The x of αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r)."""
        return formula_of(self._source).growth.x

    @property
    def v(self) -> sp.Expr:
        """The v of αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r)."""
        return formula_of(self._source).growth.v

    @property
    def r(self) -> int:
        """The r of αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r)."""
        return formula_of(self._source).growth.r

    def subs(self, *values: Any, **named: Any) -> "Series":
        """The series with values for parameters: subs(x=1), subs({"lambda": 1}) or subs(x, 1)."""
        given = dict([values]) if len(values) == 2 else values[0] if values else {}
        if len(values) > 2 or not isinstance(given, Mapping):
            raise InputError("Give the values as in subs(x=1), subs({x: 1}) or subs(x, 1).")
        known, changes = {spelled(symbol): symbol for symbol in self.parameters}, {}
        for key, value in {**given, **named}.items():
            name = spelled(key)
            generic = isinstance(self._source, Generic) and re.fullmatch(r"g\d+", name)
            if name not in known and not generic:
                raise InputError(f"The series has no parameter {name}.{near(name, known)}")
            changes[known.get(name, sp.Symbol(name))] = constant(value, f"The value of {name}")
        return self._of(self._source.substituted(changes))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Series) and self._source == other._source

    def __hash__(self) -> int:
        return hash(self._source)

    def _blocks(self) -> list[Block]:
        return self._source.blocks()


def source_of(series: Any) -> Source:
    """The source behind a Series, or behind anything that makes one."""
    return Series(series)._source


def formula_of(source: Source) -> Formula:
    if not isinstance(source, Formula):
        raise UnsupportedError(
            "This needs the term as a formula in n. For a list or a callable, use a table, "
            "compare or nsum."
        )
    return source


def counting(source: Source) -> list[Block]:
    """A reminder of how n counts, where the series does not start at 0."""
    note = f"Here n counts terms from 0: n = 0 is the term at start = {source.start}."
    return [note] if source.start else []


def understood(source: Formula) -> list[Block]:
    """The series with its αₙ, βₙ and class."""
    blocks = [*source.blocks(), *counting(source)]
    if not isinstance(source, Generic):
        blocks.append(Math("αₙ = ", r"\alpha_n = ") + formula(source.alpha))
        blocks.append(Math("βₙ = ", r"\beta_n = ") + formula(source.beta))
    try:
        growth = source.growth
    except UnsupportedError:
        return blocks
    gap = Math(",  ", r",\quad ")
    line = Math("x = ", "x = ") + formula(growth.x) + gap + "v = " + formula(growth.v)
    blocks.append(line + gap + f"r = {growth.r}")
    if growth.power != 0:
        blocks.append(
            (
                "Here ",
                Math("αₙ ~ ", r"\alpha_n \sim ")
                + formula(sp.factorial(n) ** growth.power)
                + Math(" xⁿ nᵛ", " x^n n^v"),
                ".",
            )
        )
    if misfit := growth.misfit():
        blocks.append(f"This is outside the paper's class: {misfit}.")
    return blocks
