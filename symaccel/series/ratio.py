"""β, the ratio of neighbouring terms, as a rational function of n where it is one."""

import sympy as sp

from symaccel.algebra.gammas import Gamma, aligned, with_gammas
from symaccel.algebra.rational import RationalKind
from symaccel.algebra.ring import Ring
from symaccel.algebra.symbols import n
from symaccel.errors import UnsupportedError

MOST_DEGREE = 400  # past this, a closed form is out of reach, and expanding would stall a sum


def room(*exprs: sp.Expr) -> int:
    """Enough generators for a ring that holds these expressions, with a few to spare."""
    kinds = (sp.Symbol, sp.NumberSymbol, sp.Function, sp.Product, sp.Sum)
    plain = {atom for expr in exprs for atom in expr.atoms(*kinds)}
    powers = {p for expr in exprs for p in expr.atoms(sp.Pow) if not p.exp.is_Integer}
    return len(plain) + 4 * len(powers) + any(expr.has(sp.I) for expr in exprs)


def degree_bound(expr: sp.Expr) -> int:
    """Roughly the degree in n, without expanding anything."""
    if expr.is_Pow and expr.exp.is_Rational:
        return int(sp.ceiling(abs(expr.exp))) * degree_bound(expr.base)
    degrees = list(map(degree_bound, expr.args)) or [int(expr == n)]
    return sum(degrees) if expr.is_Mul else max(degrees)


def _advance(factor: sp.Expr) -> sp.Expr:
    """factor(n+1)/factor(n)."""
    base, exponent = factor.as_base_exp()
    if not base.has(n):
        return base ** sp.expand(exponent.subs(n, n + 1) - exponent)
    if isinstance(base, sp.Product) and exponent.is_Integer and not base.function.has(n):
        index, low, high = base.limits[-1]
        if len(base.limits) == 1 and not low.has(n) and not (high - n).has(n):
            return base.function.subs(index, high + 1) ** exponent
    return factor.subs(n, n + 1) / factor


def ratio(term: sp.Expr) -> sp.Expr:
    """term(n+1)/term(n), unsimplified."""
    return sp.Mul(*(_advance(f) for f in sp.Mul.make_args(term) if f.has(n)))


def rational(expr: sp.Expr) -> sp.Expr | None:
    """The expression as a rational function of n in lowest terms, or None if it is not one."""
    if degree_bound(expr) > MOST_DEGREE or any(
        q.q > 1000 for p in expr.atoms(sp.Pow) for q in p.exp.atoms(sp.Rational)
    ):
        return None
    expr = aligned(with_gammas(expr))
    try:
        result = RationalKind(Ring(2 * room(expr) + 8)).lift(expr).expression()
    except (UnsupportedError, ZeroDivisionError):
        return None
    if result.is_rational_function(n) is not True:
        return None
    # A Γ at a pole is sound only where it cancels, as in (−3)ₙ₊₁/(−3)ₙ.
    pole = any(g.args[0].is_Integer and g.args[0] <= 0 for g in result.atoms(Gamma))
    return None if pole else result.replace(Gamma, sp.gamma)
