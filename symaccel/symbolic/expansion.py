"""The public Expansion."""

from dataclasses import dataclass

import sympy as sp

from symaccel.algebra.symbols import n
from symaccel.asymptotics.terms import Found, Term
from symaccel.display.formulas import Math, formula, indexed, power_of_n
from symaccel.display.shown import Block, Shown, latex_of
from symaccel.methods.scheme import Scheme
from symaccel.series.describe import counting, outside
from symaccel.series.formula import Formula
from symaccel.series.generic import XI, Generic, X
from symaccel.symbolic.expand import expand

_QUOTIENT = Math(
    "Dₙ^({0})/(Dₙ₊₁^({0}) φₙ^({1}))",
    r"\frac{{D_n^{{({0})}}}}{{D_{{n+1}}^{{({0})}} \varphi_n^{{({1})}}}}",
)


@dataclass(frozen=True, repr=False)
class Expansion(Shown):
    """An asymptotic expansion as n → ∞: Σ c·n^(−p) + O(n^(−order)).

    >>> import symaccel as sa
    >>> e = sa.Transform("(-1)^n/(n+1)").expand(2, terms=2)
    >>> e
    Dₙ^(2) = −5/16 n⁻⁴ + 67/16 n⁻⁵ + O(n⁻⁶)
    >>> e.terms, e.order
    ([(4, -5/16), (5, 67/16)], 6)
    """

    _source: Formula
    _method: Scheme
    _of: str
    _k: int
    _found: Found

    @property
    def terms(self) -> list[Term]:
        """(p, c) for each non-zero term c·n^(−p), from the leading one down."""
        if not isinstance(self._source, Generic):
            return list(self._found.terms)
        return [(p, c.xreplace({XI: X / (1 + X)})) for p, c in self._found.terms]

    @property
    def order(self) -> sp.Expr:
        """The rest is O(n^(−order)). It is ``oo`` where there is no rest."""
        return self._found.order

    @property
    def expr(self) -> sp.Expr:
        """The sum of the terms, without the O-term."""
        return sp.Add(*(c * n**-p for p, c in self.terms))

    @property
    def rest(self) -> sp.Expr:
        """What follows the terms is O(rest). It is 0 where nothing does."""
        return self._found.rest

    @property
    def in_class(self) -> bool | None:
        """False for a series outside the paper's class, and None where that cannot be told."""
        return self._source.in_class[0]

    def _label(self) -> Math:
        if self._of == "quotient":
            return Math(
                *(form.format(self._k, self._k + 1) for form in (_QUOTIENT.text, _QUOTIENT.latex))
            )
        return indexed({"error": "E", "phi": "φ"}.get(self._of, "D"), self._k)

    def _sum(self, most: int | None = None, whole: bool = False) -> Math:
        """The right-hand side, cut to `most` terms."""
        kept = self._found.terms[:most]
        rest = (*self._found.sizes, self.rest)[len(kept)]
        total = Math("", "")
        for p, c in kept:
            minus = c.could_extract_minus_sign() and not c.is_Add
            sign = Math(" − ", " - ") if minus else Math(" + ", " + ")
            first = Math("−", "-") if minus else Math("", "")
            total += (sign if total.text else first) + shown_term(-c if minus else c, p, whole)
        if rest == 0:
            return total if kept else Math("0", "0")
        return total + (" + O(" if kept else "O(") + size_of(rest) + ")"

    def _blocks(self, whole: bool = False) -> list[Block]:
        line = self._label() + " = " + self._sum(whole=whole)
        if any(c.has(XI) for _, c in self._found.terms) and isinstance(self._source, Generic):
            line += Math(",  where xi = x/(1+x)", r", \qquad \xi = \frac{x}{1+x}")
        return [line, *outside(self._source), *counting(self._source)]

    def _data(self) -> dict[str, object]:
        names = ("terms", "order", "expr", "in_class")
        return {"of": self._of} | {name: getattr(self, name) for name in names}

    def to_latex(self) -> str:
        """The whole expansion as a displayed formula, however long it is."""
        return latex_of(self._blocks(whole=True))


def size_of(size: sp.Expr) -> Math:
    """What stands in an O-term."""
    factor, power = size.as_coeff_exponent(n)
    return power_of_n(power) if factor == 1 else shown_term(factor, -power)


def sizes_of(found: Expansion) -> tuple[sp.Expr, ...]:
    """The size of each term, and last that of the rest."""
    return *found._found.sizes, found.rest


def right_side(found: Expansion, most: int) -> Math:
    """The first terms of an expansion, and the O-term."""
    return found._sum(most)


def equation(found: Expansion, most: int) -> Math:
    return found._label() + " = " + found._sum(most)


def shown_term(c: sp.Expr, p: sp.Expr, whole: bool = False) -> Math:
    """c·n^(−p)."""
    shown = formula(c, whole)
    if c.is_Add:
        shown = Math(f"({shown.text})", rf"\left({shown.latex}\right)")
    shown = Math(shown.text.replace("-", "−"), shown.latex)
    if p == 0:
        return shown
    return power_of_n(-p) if c == 1 else shown + " " + power_of_n(-p)


def expansion(source: Formula, method: Scheme, of: str, order: int, count: int) -> Expansion:
    return Expansion(source, method, of, order, expand(source, method, of, order, count))
