"""The coefficients of a bound: exact constants, or balls that hold the values of a function."""

from functools import lru_cache
from typing import TypeAlias

import sympy as sp
from flint import acb, arb, ctx

from symaccel.algebra.balls import Number, ball, good_bits, precision, real_if_exactly
from symaccel.algebra.field import zero
from symaccel.bounds import wide
from symaccel.bounds.refusals import UnknownSign
from symaccel.functions.evaluate import number

Coefficient: TypeAlias = sp.Expr | Number
SPARE_BITS = (0, 400, 4000)  # the later ones are for constants that nearly cancel


def is_exact(c: Coefficient) -> bool:
    return not isinstance(c, arb | acb)


def _vanishes(tiny: sp.Expr) -> bool | None:
    """For a constant that is near 0. A sum of logarithms is judged by the product."""
    if any(not isinstance(call.args[0], sp.log) for call in tiny.atoms(sp.conjugate)):
        return None  # SymPy knows no identity for it, and would be long in finding that out
    return zero(tiny) or (tiny.has(sp.log) and zero(sp.exp(sp.expand(tiny)) - 1))


@lru_cache(maxsize=4096)
def _value(constant: sp.Expr, bits: int) -> Number:
    for spare in SPARE_BITS:
        with precision(bits + spare):
            found = ball(number(constant))
        parts = [found.real, found.imag]
        for i, side in enumerate((1, -1)):
            vague = parts[i].contains(0) and not parts[i].is_zero()
            if vague and not spare and _vanishes(constant + side * sp.conjugate(constant)):
                parts[i] = arb(0)
        if all(good_bits(part) > bits // 2 for part in parts):
            break
    return real_if_exactly(acb(*parts))


def value(c: Coefficient) -> Number:
    """As a ball. A real or an imaginary part that can be shown to be 0 is exactly that."""
    return _value(c, ctx.prec) if is_exact(c) else c


def sign(constant: sp.Expr) -> int:
    """The sign of the real part."""
    if constant.is_Rational:
        return int(constant.p > 0) - int(constant.p < 0)
    real = value(constant).real
    if real.contains(0) and not real.is_zero():
        raise UnknownSign("has a constant that cannot be told from 0")
    return int(real > 0) - int(real < 0)


def plus(a: Coefficient, b: Coefficient) -> Coefficient:
    """An exact sum that is 0 is written as 0."""
    if not (is_exact(a) and is_exact(b)):
        return value(a) + value(b)
    total = a + b
    return sp.S.Zero if not total.is_Rational and value(total).is_zero() else total


def times(a: Coefficient, b: Coefficient) -> Coefficient:
    if not (is_exact(a) and is_exact(b)):
        return wide.times(value(a), value(b))
    return sp.expand_mul(a * b, deep=False) if a.is_Add or b.is_Add else a * b


def is_zero(c: Coefficient) -> bool:
    return c is sp.S.Zero if is_exact(c) else bool(c.is_zero())
