"""The generic series of the paper's class, with x, v and every coefficient symbolic."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symaccel.algebra.symbols import at_integers, n
from symaccel.asymptotics.elementary import position
from symaccel.asymptotics.engine import Engine, Expanded
from symaccel.asymptotics.growth import Growth
from symaccel.display.formulas import Math, bracketed
from symaccel.display.sentences import handwritten, typeset
from symaccel.display.shown import Block
from symaccel.errors import InputError
from symaccel.functions.expansions import Remainder
from symaccel.series.formula import Formula
from symaccel.series.source import Source

X, V, XI = sp.symbols("x v xi")


@dataclass(frozen=True)
class Generic(Formula):
    """The series with αₙ = xⁿ nᵛ (1 + g1 n^(−1/r) + …), of which `term` has only the start.

    `known` holds the values that were given to x, v and the g's.
    """

    r: int
    known: tuple[tuple[sp.Symbol, sp.Expr], ...]
    is_generic = True

    @staticmethod
    def alpha_to(size: int, r: int) -> sp.Expr:
        """Return αₙ with its first `size` terms."""
        tail = (sp.Symbol(f"g{j}") * n ** sp.Rational(-j, r) for j in range(1, size))
        return X**n * n**V * sp.Add(1, *tail)

    @classmethod
    def of(cls, r: int, known: dict[sp.Symbol, sp.Expr]) -> "Generic":
        """Make the generic series in powers of n^(−1/r), with some values known."""
        if known.get(X) == 0:
            raise InputError("x must not be 0: every term would vanish.")
        known = {name: value.xreplace({XI: X / (1 + X)}) for name, value in known.items()}
        head = cls.alpha_to(3, r).xreplace(known)
        return cls(0, at_integers((-1) ** n * head), r, tuple(known.items()))

    def substituted(self, values: dict[sp.Symbol, sp.Expr]) -> Source:
        return self.of(self.r, values | {s: v.xreplace(values) for s, v in self.known})

    @cached_property
    def rational_beta(self) -> sp.Expr | None:
        return None

    @cached_property
    def beta(self) -> sp.Expr:
        return sp.Function("beta")(n)

    def meant(self, expr: sp.Expr, in_xi: bool = False) -> sp.Expr:
        """Put the known values into a formula, and leave only one of x and ξ = x/(1+x) in it."""
        expr = self.without_xi(expr).xreplace(dict(self.known))
        return expr.xreplace({X: XI / (1 - XI)}) if in_xi else expr

    def without_xi(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({XI: X / (1 + X)})

    def _series(self, engine: Engine, factor: sp.Expr, in_xi: bool = False) -> Expanded:
        """Expand factor · (1 + g1 n^(−1/r) + …), with as many g's as the engine can hold."""
        position(engine.walkers[0], sp.Rational(1, self.r))
        size = engine.series_ring.size * self.r // engine.series_ring.r + 1
        series = self.alpha_to(size, self.r) / (X**n * n**V) + Remainder(
            n ** sp.Rational(-size, self.r)
        )
        return engine.lift(self.meant(factor * series, in_xi))

    def term_series(self, engine: Engine) -> Expanded:
        return self._series(engine, (-1) ** n * X**n * n**V)

    def beta_series(self, engine: Engine) -> Expanded:
        """Expand βₙ in terms of ξ, in which the coefficients of D are polynomials."""
        series = self._series(engine, sp.S.One, in_xi=True)
        lead = self.meant(X * (1 + 1 / n) ** V, in_xi=True)
        return engine.lift(lead) * series.shift(1) / series

    def require_as_meant(self) -> None:
        """Accept the series, since only its behaviour at large n is given."""

    @cached_property
    def growth(self) -> Growth:
        known = dict(self.known)
        return Growth(known.get(X, X), known.get(V, V), self.r)

    def require_numbers(self) -> None:
        raise InputError(
            "The generic series has free parameters without end, so its terms are not numbers. "
            "Give a formula. Expansions and verdicts do work on it."
        )

    def exact(self, count: int) -> list[sp.Expr]:
        self.require_numbers()
        return []

    def require_defined(self, count: int | None = None) -> None:
        """Accept the series, since only its behaviour at large n is given."""

    def blocks(self) -> list[Block]:
        if self.growth.x == -1:
            return [typeset("Σ aₙ,  aₙ ~ ") + _with_dots(self.a)]
        return [typeset("Σ (−1)ⁿ αₙ,  αₙ ~ ") + _with_dots(self.alpha)]


def _with_dots(head: sp.Expr) -> Math:
    """Write the first terms of the generic form, as in xⁿ nᵛ (1 + g₁/n + g₂/n² + …)."""
    sums = [f for f in sp.Mul.make_args(head) if f.is_Add and f.has(n)]
    if len(sums) != 1:
        return handwritten(head) + typeset(" (1 + …)")
    inside = Math("", "")
    for term in sorted(sums[0].args, key=lambda x: -x.as_coeff_exponent(n)[1]):
        minus = term.could_extract_minus_sign()
        inside += typeset(" − " if minus else " + " * bool(inside.text))
        inside += handwritten(-term if minus else term)
    scale = head / sums[0]
    return (handwritten(scale) + " " if scale != 1 else Math("", "")) + bracketed(
        inside + typeset(" + …")
    )
