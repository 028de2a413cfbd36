"""The public Expansion."""

from dataclasses import dataclass

import sympy as sp

from symaccel.algebra.symbols import n
from symaccel.display.formulas import Math, formula, indexed, power_of_n
from symaccel.display.shown import Block, Shown, latex_of
from symaccel.methods.scheme import Scheme
from symaccel.series.describe import counting
from symaccel.series.formula import Formula
from symaccel.series.generic import XI, Generic, X
from symaccel.symbolic.expand import Found, Term, expand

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
    def in_class(self) -> bool:
        """False for a series outside the paper's class, such as Σ (−1)ⁿ n!."""
        return self._source.growth.misfit() is None

    def _label(self) -> Math:
        if self._of == "quotient":
            return Math(
                *(form.format(self._k, self._k + 1) for form in (_QUOTIENT.text, _QUOTIENT.latex))
            )
        return indexed({"error": "E", "phi": "φ"}.get(self._of, "D"), self._k)

    def _sum(self, most: int | None = None, whole: bool = False) -> Math:
        """The right-hand side, cut to `most` terms."""
        kept, dropped = self._found.terms[:most], self._found.terms[most:] if most else ()
        order = dropped[0][0] if dropped else self.order
        total = Math("", "")
        for p, c in kept:
            minus = c.could_extract_minus_sign() and not c.is_Add
            sign = Math(" − ", " - ") if minus else Math(" + ", " + ")
            first = Math("−", "-") if minus else Math("", "")
            total += (sign if total.text else first) + monomial(-c if minus else c, p, whole)
        if order == sp.oo:
            return total if kept else Math("0", "0")
        return total + (" + O(" if kept else "O(") + power_of_n(-order) + ")"

    def _blocks(self, whole: bool = False) -> list[Block]:
        line = self._label() + " = " + self._sum(whole=whole)
        if any(c.has(XI) for _, c in self._found.terms) and isinstance(self._source, Generic):
            line += Math(",  where xi = x/(1+x)", r", \qquad \xi = \frac{x}{1+x}")
        misfit = self._source.growth.misfit()
        outside = [f"This is outside the paper's class: {misfit}."] if misfit else []
        return [line, *outside, *counting(self._source)]

    def _data(self) -> dict[str, object]:
        names = ("terms", "order", "expr", "in_class")
        return {"of": self._of} | {name: getattr(self, name) for name in names}

    def to_latex(self) -> str:
        """The whole expansion as a displayed formula, however long it is."""
        return latex_of(self._blocks(whole=True))


def right_side(found: Expansion, most: int) -> Math:
    """The first terms of an expansion, and the O-term."""
    return found._sum(most)


def equation(found: Expansion, most: int) -> Math:
    return found._label() + " = " + found._sum(most)


def monomial(c: sp.Expr, p: sp.Expr, whole: bool = False) -> Math:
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
