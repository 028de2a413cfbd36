"""Checks a proved value by getting it another way: every range is split at another place."""

import math

import sympy as sp

from symaccel.algebra.balls import Number, bits_for, from_mp, log2, precision, radius, widened
from symaccel.errors import SymaccelError
from symaccel.functions.guard import substituted
from symaccel.functions.held import agree
from symaccel.reading.ranges import KINDS, all_held
from symaccel.results.result import Result
from symaccel.summation.expression import evaluated

# The first part takes so many terms more than the proof added up, but no more than the most.
MORE_TERMS, MOST_TERMS = 17, 700


def _split(expr: sp.Expr, count: int) -> sp.Expr:
    """Each outermost sum or product becomes its first `count` terms and the others."""
    if not expr.has(*KINDS):
        return expr
    if isinstance(expr, sp.Limit):
        term, index, *rest = expr.args
        return sp.Limit(substituted(term, {index: index + MORE_TERMS}), index, *rest)
    if not isinstance(expr, sp.Sum | sp.Product):
        return expr.func(*(_split(x, count) for x in expr.args), evaluate=False)
    *inner, (index, low, high) = expr.limits
    if low.is_infinite:
        cut = min(high, 0) - count
    else:
        cut = low + (count if high.is_infinite else min(count, (high - low + 1) // 2))
    ranges = ((index, low, cut - 1), (index, cut, high))
    join = sp.Add if isinstance(expr, sp.Sum) else sp.Mul
    return join(*(all_held(expr.func(expr.function, *inner, x)) for x in ranges))


def confirms(expr: sp.Expr, total: Number, digits: int, terms: int) -> bool:
    """Whether a second proof for an expression gives a ball that meets `total`.

    The first proof used so many terms. The second adds up more of them from the formula as it was
    typed, so that its tail starts at another index and has other bounds.
    """
    # Past a factor 0, the other factors of a product need not have a product.
    unsplit = [0] if total.is_zero() and expr.has(sp.Product) else []
    floor = -math.inf
    with precision(64):
        if total.contains(0) and not total.is_zero():  # it has no digits to ask for
            floor = log2(radius(total))
            digits = max(digits, math.ceil(-floor * math.log10(2)))
    for count in (min(terms + MORE_TERMS, MOST_TERMS), 1, *unsplit):
        try:
            other = evaluated(all_held(_split(expr, count)), digits, True, floor).contribution
        except SymaccelError:
            continue
        with precision(bits_for(digits) + 60):
            return other.rigorous and agree(other.total, total)
    return False


def confirms_result(expr: sp.Expr, found: Result) -> bool:
    """Whether a second proof for an expression gives a ball that meets the Result's."""
    with precision(bits_for(found.digits) + 100):
        total = widened(from_mp(found.value), from_mp(found.error))
    return confirms(expr, total, max(found.digits, 1), found.terms_used)
