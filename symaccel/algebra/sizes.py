"""Rough measures of a formula, taken without expanding it."""

import sympy as sp

from symaccel.algebra.symbols import n


def room_for(*exprs: sp.Expr) -> int:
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


def is_whole(z: sp.Expr) -> bool:
    """Whether z is a polynomial that is whole at the whole numbers."""
    if z.free_symbols - {n} or not z.is_polynomial(n):
        return False
    return all(z.subs(n, i).is_Integer for i in range(degree_bound(z) + 1))
