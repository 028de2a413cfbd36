"""Sums a series by a method that the user names, and measures it against the known sum.

The error of the transformed value s₀^(k) is its distance from the sum by the automatic choice, plus
the error of that. So no estimate of the named method's own error is needed.
"""

import math

from symaccel._limits import limit
from symaccel.algebra.balls import bits_for, from_mp, log2, precision, radius, widened
from symaccel.algebra.column import defined
from symaccel.methods.scheme import Scheme
from symaccel.results.contribution import Contribution
from symaccel.results.result import Result, digits_in, result
from symaccel.series.partial_sums import afford, partial_sum
from symaccel.series.source import Source
from symaccel.tables.array import ball_terms, rows


def _closest(
    source: Source, method: Scheme, known: Result, digits: int, floor: float, order: int
) -> Result:
    """The first s₀^(k) with so many digits of the known sum, or else the closest up to `order`."""
    first = source.past_singularities if source.past_singularities > 2 else 0
    afford(first, bits_for(digits))
    with precision(2 * bits_for(digits) + 100 + 6 * order):
        truth = widened(from_mp(known.value), from_mp(known.error))
        terms = ball_terms(source, method.reach(order), first).values
        head = partial_sum(source, 0, first)
        found = []
        for j, row in enumerate(rows(method, terms, order)):
            if row and defined(row[0]):
                total = widened(head + row[0], head + row[0] - truth)
                found.append((total, first + method.reach(j)))
                if (
                    digits_in(total) >= digits or log2(radius(total)) <= floor
                ) and source.length is None:
                    break
        total, used = min(found, key=lambda pair: log2(radius(pair[0])))
        return result(
            Contribution(total, method.name, used, notes=known.notes), digits, known.status
        )


def by_method(
    source: Source, method: Scheme, known: Result, digits: int, floor: float = -math.inf
) -> Result:
    """Raise the order of one method until it agrees with the known sum, or to within 2^floor."""
    most = limit("order") // method.stride
    if source.length is not None:
        most = min(most, method.highest_order(source.length))
        return _closest(source, method, known, digits, floor, most)
    order, before = min(most, digits + 10, 100), -1
    while True:
        best = _closest(source, method, known, digits, floor, order)
        # Go on only if the gain so far promises to reach the digits within the limit.
        promised = (best.digits - before) * 2 * most / order
        if (
            order >= most
            or log2(from_mp(best.error)) <= floor + 1
            or not 0 < digits - best.digits <= promised
        ):
            return best
        order, before = min(2 * order, most), best.digits
