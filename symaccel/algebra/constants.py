"""Constants in the form that a person would write: without nested roots or needless logarithms.

Roots and logarithms are rewritten only for positive numbers, so no branch is in doubt.
"""

from collections import defaultdict
from functools import lru_cache, reduce
from itertools import combinations

import sympy as sp

from symaccel.algebra.field import Field
from symaccel.algebra.ring import Crowded
from symaccel.algebra.sizes import room_for
from symaccel.algebra.symbols import Summed
from symaccel.display.formulas import size

LARGEST = 120  # nodes of a constant; a larger one is left as it is
MOST_POWER = 24  # of a surd under a logarithm, or the order of a derivative
MOST_ROOTS = 4  # in one constant: each may double the length of an inverse


def is_surd(c: sp.Expr) -> bool:
    """Tell whether c is made of rationals by arithmetic and roots of positive numbers."""
    if c.is_Pow:
        return bool(c.exp.is_Rational and is_surd(c.base) and (c.exp.q == 1 or c.base.is_positive))
    return bool(c.is_Rational or ((c.is_Add or c.is_Mul) and all(map(is_surd, c.args))))


def surd_and_rest(c: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Split a product into its surds and its other factors."""
    surds, others = sp.sift(sp.Mul.make_args(c), is_surd, binary=True)
    return sp.Mul(*surds), sp.Mul(*others)


def _roots(c: sp.Expr) -> set[sp.Expr]:
    return {x for x in c.atoms(sp.Pow) if not x.exp.is_Integer}


@lru_cache(maxsize=512)
def rationalised(c: sp.Expr) -> sp.Expr:
    """Write an algebraic number as a sum with no root in a denominator, if it is small enough."""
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
    surd, rest = surd_and_rest(c.replace(_is_nested, _denested))
    return min(surd, sp.factor_terms(rationalised(surd), radical=True), key=size) * rest


def _logarithm(x: sp.Expr) -> sp.Expr:
    """Write the logarithm of a positive number as a sum over its factors and small primes."""
    if x.is_Rational:
        return sp.Add(*(e * sp.log(p) for p, e in sp.factorrat(x, limit=1000).items()))
    if x.is_Mul and all(factor.is_positive for factor in x.args):
        return sp.Add(*map(_logarithm, x.args))
    if x.is_Pow and x.exp.is_Rational and x.base.is_positive:
        return x.exp * _logarithm(x.base)
    return sp.log(x)


def _joined(logs: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """Write Σ c·log x, for rationals c, as one logarithm where that is the custom.

    It is for surds, and for π with a rational of the same weight, as in log(2π)/2.
    """
    unit = reduce(sp.gcd, logs.values())
    surds = [x for x in logs if is_surd(x) and not x.is_Rational]
    if surds and all(map(is_surd, logs)) and sum(abs(c / unit) for c in logs.values()) < MOST_POWER:
        x = rationalised(sp.Mul(*(x ** (c / unit) for x, c in logs.items())))
        if (x - 1).is_negative:
            x, unit = rationalised(1 / x), -unit
        while (root := _square_root(x)) is not None and len(_roots(root)) <= len(_roots(x)):
            x, unit = root, 2 * unit
        return unit * _logarithm(x)
    weight = logs.get(sp.pi)
    mates = [x for x, c in logs.items() if weight and x.is_Rational and abs(c) == abs(weight)]
    if mates:
        x = sp.Mul(sp.pi, *(x ** (logs[x] / weight) for x in mates))
        logs = {x: weight} | {y: c for y, c in logs.items() if y not in (sp.pi, *mates)}
    return sp.Add(*(c * sp.log(x) for x, c in logs.items()))


def with_fewer_logs(c: sp.Expr) -> sp.Expr:
    """Cancel and join the logarithms of numbers, as in log 6 − log 3, if that is shorter."""
    logs = {x for x in c.atoms(sp.log) if x.is_number and size(x) < LARGEST and not x.has(Summed)}
    if not logs or (len(logs) == 1 and next(iter(logs)).args[0].is_Atom) or size(c) > 5 * LARGEST:
        return c
    found = c.xreplace({x: _logarithm(x.args[0]) for x in logs if x.args[0].is_positive})
    families: dict[sp.Expr, dict[sp.Expr, sp.Expr]] = defaultdict(dict)
    others = []
    for term in sp.Add.make_args(sp.expand_mul(found) if found.is_number else found):
        weight, rest = term.as_coeff_Mul(rational=True)
        own = [x for x in sp.Mul.make_args(rest) if isinstance(x, sp.log) and x.is_number]
        if len(own) == 1 and not own[0].has(Summed) and own[0].args[0].is_positive:
            families[rest / own[0]][own[0].args[0]] = weight
        else:
            others.append(term)
    joined = sp.Add(*others, *(factor * _joined(each) for factor, each in families.items()))
    return min(c, found, sp.expand_mul(joined, deep=False), key=size)


def reflected(c: sp.Expr) -> sp.Expr:
    """Cancel ψ^(m)(a) against ψ^(m)(j − a), for an integer j, by the reflection formula.

    That is (−1)ᵐ ψ^(m)(1 − a) − ψ^(m)(a) = π (d/da)ᵐ cot πa (DLMF 5.15.6), after steps of 1 by
    ψ^(m)(z + 1) = ψ^(m)(z) + (−1)ᵐ m!/z^(m+1).
    """
    calls = sorted((x for x in c.atoms(sp.polygamma) if x.is_number), key=sp.default_sort_key)
    for first, second in combinations(calls[:MOST_POWER], 2):
        (m, a), (order, b) = first.args, second.args
        if m != order or not (m.is_Integer and 0 <= m < MOST_POWER) or a.is_integer is not False:
            continue
        if not ((a + b).is_Integer and 1 <= a + b < MOST_POWER):
            continue
        z = sp.Dummy()
        mirror = first + sp.pi * sp.cot(sp.pi * z).diff(z, m).subs(z, a)
        steps = sp.Add(*(sp.factorial(m) / (j - a) ** (m + 1) for j in range(1, a + b)))
        found = sp.expand_mul(c.xreplace({second: (-1) ** m * (mirror + rationalised(steps))}))
        c = c if found.has(first) else found
    return c
