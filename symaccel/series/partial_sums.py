"""Partial sums in ball arithmetic, and the limit on how many terms a call may use."""

import sys

from flint import arb

from symaccel._advice import advice
from symaccel._limits import limit, raising
from symaccel._progress import track
from symaccel.algebra.balls import Number
from symaccel.errors import ConvergenceError
from symaccel.series.source import Source

CHUNK = 1000  # terms that are evaluated at once: enough to share work between them
BITS_A_TERM = 5000  # up to this precision, Python's own overhead is most of the cost of a term
DIRECT_SAVING = 10  # a term that is only added costs so many times less than a weighted one
VALUES_COST = 50  # a term that is extrapolated from costs so many times more


def afford(count: float, bits: int, share: int = 1) -> None:
    """Raise a ConvergenceError if `count` terms are past the limit 'sum_terms'.

    A term counts as several at a high precision, in proportion to its `bits`. That begins `share`
    times later for an algorithm whose terms are so much cheaper.
    """
    weight = max(1.0, bits / BITS_A_TERM / share)
    if count > limit("sum_terms") / weight:
        count = min(count, sys.float_info.max)
        each = (
            f", each of which counts as {weight:.2g} at this precision"
            if round(weight, 1) > 1
            else ""
        )
        raise ConvergenceError(
            f"This needs about {count:.2g} terms{each}. That is past the limit 'sum_terms' of "
            f"{limit('sum_terms'):,}." + advice("ask for fewer `digits`") + raising("sum_terms")
        )


def partial_sum(source: Source, first: int, stop: int) -> Number:
    """Add up the terms from `first` to before `stop`, counted from 0, in ball arithmetic."""
    total = arb(0)
    for at in track(range(first, stop, CHUNK), "sum"):
        total = sum(source.values(at, min(CHUNK, stop - at)), total)
    return total
