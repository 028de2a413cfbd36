"""The value of an expression around sums, products and limits, with the error carried through.

Each of these, which is called a range, is evaluated as a ball. The expression is then evaluated in
ball arithmetic, and all that is repeated with more digits if the ranges cancel.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from symaccel._advice import advice
from symaccel.algebra.balls import Number, ball, bits_for, finite, log2, precision, radius
from symaccel.display.formulas import brief
from symaccel.errors import ConvergenceError, InputError
from symaccel.functions.evaluate import Known, native, number
from symaccel.functions.guard import substituted
from symaccel.reading.expressions import term_and_start
from symaccel.reading.ranges import Closed, all_held, has_range, held, released
from symaccel.results.contribution import Evaluated, joined
from symaccel.results.result import STATUSES, digits_in
from symaccel.series.formula import Certain, Formula
from symaccel.summation.limits import BY_EXPAND, limit_of
from symaccel.summation.precision import refined
from symaccel.summation.products import product_of
from symaccel.summation.sums import require_rigorous, summed

SPARE_DIGITS = 5  # of each range; where ranges cancel, their other digits are doubled


def _together(total: Number, ranges: Sequence[Evaluated], rigorous: bool) -> Evaluated:
    """The value of an expression, on the grounds of all its ranges and with their worst status."""
    grounds = joined([x.contribution for x in ranges])
    found = replace(grounds, total=total, rigorous=grounds.rigorous and rigorous)
    return Evaluated(found, max((x.status for x in ranges), key=STATUSES.index))


def evaluated(expr: sp.Expr, digits: int, prove: bool, floor: float = -math.inf) -> Evaluated:
    """The value of an expression whose ranges are held, so that SymPy does not evaluate them.

    The work stops at so many digits, or at a radius of 2^floor.
    """
    if letters := sorted(x.name for x in expr.free_symbols if not isinstance(x, Closed)):
        raise InputError(
            f"The expression has no value, since {', '.join(letters)} has none."
            + advice("write a number in its place", "give `settings={name}=2`", name=letters[0])
            + (advice(BY_EXPAND) if expr.has(sp.Limit) else "")
        )
    if isinstance(expr, Closed):
        return _range(expr.range, digits, prove, floor)

    def attempt(wanted: int) -> tuple[Evaluated, int]:
        # The expression may magnify the error of a range, so only a first attempt stops early.
        lower = floor - bits_for(wanted) if wanted == digits + SPARE_DIGITS else -math.inf
        ranges = {
            x: _range(x.range, wanted, prove, lower) for x in sorted(expr.atoms(Closed), key=brief)
        }
        known = {x: Known() for x in ranges}
        for x, found in ranges.items():
            known[x].ball = found.contribution.total
        with precision(bits_for(wanted) + 60):
            total = ball(number(expr.xreplace(known)))
            done = finite(total) and (digits_in(total) >= digits or log2(radius(total)) <= floor)
        more = 0 if done else wanted - SPARE_DIGITS
        return _together(total, list(ranges.values()), native(expr.xreplace(known))), more

    found = refined(attempt, digits + SPARE_DIGITS)
    if not finite(found.contribution.total):
        raise ConvergenceError(
            "The expression is undefined at the values of its sums, or too near a place where "
            "it is."
        )
    return found


def _range(range_: sp.Expr, digits: int, prove: bool, floor: float) -> Evaluated:
    """The value of one sum, product or limit. A range that starts at −∞ is split at 0."""
    if isinstance(range_, sp.Limit):
        return limit_of(_source(range_.args[0], range_.args[1], 1, False), digits, prove)
    *inner, (index, low, high) = range_.limits
    body = range_.func(range_.function, *inner) if inner else range_.function
    outside, inside = body.as_independent(index, as_Add=False)
    if isinstance(range_, sp.Sum) and has_range(outside := all_held(outside)):
        return evaluated(outside * held(sp.Sum(inside, (index, low, high))), digits, prove, floor)
    if low == -sp.oo:
        middle = min(high, 0)
        halves = [
            range_.func(substituted(body, {index: -index}), (index, -middle, sp.oo)),
            range_.func(body, (index, middle + 1, high)),
        ]
        join = sp.Add if isinstance(range_, sp.Sum) else sp.Mul
        return evaluated(join(*map(held, halves)), digits, prove, floor)
    if not (low.is_Integer and (high.is_Integer or high == sp.oo)) or high < low - 1:
        raise InputError(
            f"The index {index} must run up through integers, not from {low} to {high}."
        )
    source = _source(body, index, int(low), prove)
    count = None if high == sp.oo else int(high - low) + 1
    if isinstance(range_, sp.Product):
        return product_of(source, digits, count)
    return summed(source, digits, count, floor)


def _source(body: sp.Expr, index: sp.Symbol, start: int, prove: bool) -> Formula:
    """The body of a range as a series in n. If it is to be proved, it is marked so."""
    term, _ = term_and_start(sp.Sum(released(body), (index, start, sp.oo)), 0, None)
    source = Formula(start, term)
    source.require_numbers()
    if not prove:
        return source
    require_rigorous(source)
    return Certain(start, term)
