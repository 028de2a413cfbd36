"""Powers of exact numbers and of balls."""

import operator

import sympy as sp
from flint import acb, arb, ctx, fmpq

from symaccel.algebra.balls import BALLS, Number, ball, real_if_exactly
from symaccel.algebra.symbols import n
from symaccel.functions.entry import Values
from symaccel.functions.values import EXACT_BITS, NAN, as_int, sieved, stepped

TINY_POWER = 8  # an integer to such a power is cheaper than a ball at any precision
SMALL_POWER = 64  # up to here a rational power stays exact, so that its zeros and poles show
DEEPEST_ROOT = 100  # a root of a higher degree is not tried for being exact


def power(base: Number, exponent: Number, exact: bool = False) -> Number:
    whole = as_int(exponent)
    if not isinstance(base, BALLS):
        if base == 1 or (base == -1 and whole is not None):
            return -1 if base == -1 and (whole or 0) % 2 else 1
        if base == 0 and whole != 0:
            return 0 if ball(exponent).real > 0 else NAN
        if whole is not None:
            length = abs(whole) * fmpq(base).height_bits()
            if length <= (EXACT_BITS if exact else 4 * ctx.prec) and (
                exact or abs(whole) <= SMALL_POWER
            ):
                return base**whole if whole >= 0 else fmpq(base) ** whole
        elif exact and isinstance(exponent, fmpq) and base > 0 and exponent.q < DEEPEST_ROOT:
            root = fmpq(*(part.root(int(exponent.q)) for part in (fmpq(base).p, fmpq(base).q)))
            if root ** int(exponent.q) == base:
                return power(root, exponent.p, exact)
    if whole is not None:  # arb's own power is undefined about 0
        return (
            ball(base) ** whole
            if whole < 0 or not ball(base).contains(0)
            else real_if_exactly(acb(base) ** whole)
        )
    result = ball(base) ** ball(exponent)
    return result if result.is_finite() else real_if_exactly(acb(base) ** acb(exponent))


def powers(expr: sp.Expr, exact: bool, bases: Values, exponents: Values) -> Values:
    if not bases:
        return []
    if expr.base == -1 and all(type(e) is int for e in exponents):
        return [1 - 2 * (e & 1) for e in exponents]
    if not expr.base.has(n) and not exact:
        return stepped(exponents, lambda e: ball(power(bases[0], e)), lambda _: bases[0])
    if expr.exp.is_Integer and 0 < expr.exp <= TINY_POWER and all(type(b) is int for b in bases):
        return [b ** exponents[0] for b in bases]
    if exact or expr.exp.has(n) or expr.exp.is_Integer:
        return [power(b, e, exact) for b, e in zip(bases, exponents, strict=True)]
    if abs(expr.exp) == sp.S.Half and all(type(b) is int and b > 0 for b in bases):
        return list(map(arb.sqrt if expr.exp > 0 else arb.rsqrt, map(arb, bases)))
    return sieved(bases, lambda b: power(b, exponents[0]), operator.mul)
