"""Constants in the form that a person would write: without nested roots or needless logarithms.

Each rewrite is an identity between positive numbers, so no branch is in doubt.
"""

from functools import lru_cache

import sympy as sp

from symaccel.algebra.field import Field
from symaccel.algebra.ring import Crowded
from symaccel.algebra.sizes import room_for
from symaccel.display.formulas import size

LARGEST = 120  # nodes of a constant; a larger one is left as it is
MOST_ROOTS = 4  # in one constant: each may double the length of an inverse


def is_surd(c: sp.Expr) -> bool:
    """Tell whether c is made of rationals by arithmetic and roots of positive numbers."""
    if c.is_Pow:
        return bool(c.exp.is_Rational and is_surd(c.base) and (c.exp.q == 1 or c.base.is_positive))
    return bool(c.is_Rational or ((c.is_Add or c.is_Mul) and all(map(is_surd, c.args))))


def _roots(c: sp.Expr) -> set[sp.Expr]:
    return {x for x in c.atoms(sp.Pow) if not x.exp.is_Integer}


@lru_cache(maxsize=512)
def rationalised(c: sp.Expr) -> sp.Expr:
    """Write a surd as a sum with no root in a denominator, if it is small enough for that."""
    if c.is_Rational or size(c) > LARGEST or len(_roots(c)) > MOST_ROOTS:
        return c
    field = Field(3 * room_for(c) + 8)
    try:
        return field.polynomial(field.scalar(c))
    except Crowded:
        return c


def _square_root(base: sp.Expr) -> sp.Expr | None:
    """Write the root of a positive a + b√d without nesting, or return None.

    If a > 0 and a² − b²d = r², it is √((a + r)/2) ± √((a − r)/2). Otherwise the same may hold after
    a factor √d is taken out (Borodin, Fagin, Hopcroft and Tompa, J. Symbolic Comput. 1, 1985).
    """
    a, surd = base.as_coeff_Add()
    b, root = surd.as_coeff_Mul()
    if not (root.is_Pow and root.exp == sp.S.Half and root.base.is_Integer):
        return None
    d = root.base
    for outside, x, y in ((sp.S.One, a, b), (sp.sqrt(root), b, a / d)):
        if x > 0 and (r := sp.sqrt(x**2 - y**2 * d)).is_Rational:
            return outside * (sp.sqrt((x + r) / 2) + sp.sign(y) * sp.sqrt((x - r) / 2))
    return None


def _denested(power: sp.Expr) -> sp.Expr:
    base = rationalised(power.base)
    root = _square_root(base) if power.exp.q == 2 else None
    return base**power.exp if root is None else root**power.exp.p


def _is_nested(x: sp.Expr) -> bool:
    return bool(x.is_Pow and x.base.is_Add and x.exp.is_Rational and x.exp.q > 1 and is_surd(x))


def without_nested_roots(c: sp.Expr) -> sp.Expr:
    """Denest the square roots of numbers, and multiply out the surds among the factors of c."""
    if not any(map(_is_nested, c.atoms(sp.Pow))):
        return c
    factors = sp.Mul.make_args(c.replace(_is_nested, _denested))
    surd = sp.Mul(*filter(is_surd, factors))
    shortest = min(surd, sp.factor_terms(rationalised(surd), radical=True), key=size)
    return sp.Mul(shortest, *(x for x in factors if not is_surd(x)))


def _logarithm(x: sp.Expr) -> sp.Expr:
    """Write the logarithm of a positive number as a sum over its factors and small primes."""
    if x.is_Rational:
        return sp.Add(*(e * sp.log(p) for p, e in sp.factorrat(x, limit=1000).items()))
    if x.is_Mul and all(factor.is_positive for factor in x.args):
        return sp.Add(*map(_logarithm, x.args))
    if x.is_Pow and x.exp.is_Rational and x.base.is_positive:
        return x.exp * _logarithm(x.base)
    return sp.log(x)


def with_fewer_logs(c: sp.Expr) -> sp.Expr:
    """Cancel logarithms of numbers against each other, as in log 6 − log 3, if that is shorter."""
    logs = [x for x in c.atoms(sp.log) if x.is_number and size(x) < LARGEST]
    if len(logs) < 2 or size(c) > 10 * LARGEST:
        return c
    split = {x: _logarithm(x.args[0]) for x in logs if x.args[0].is_positive}
    if all(x == y for x, y in split.items()):
        return c
    found = c.xreplace(split)
    return min(c, found, sp.expand_mul(found, deep=False), key=size)
