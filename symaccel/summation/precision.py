"""Working precision, and the one loop that raises it.

An algorithm measures its error against the largest term. If the terms cancel, the sum is smaller
than that and has fewer good bits, which its ball shows. The work is then repeated with more.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count
from typing import TypeVar

from flint import acb

from symaccel.algebra.balls import Number, bits_for, good_bits, log2, precision, radius, widened
from symaccel.bounds.search import BITS
from symaccel.results.contribution import Algorithm, Contribution
from symaccel.series.source import Source

T = TypeVar("T")
MOST_STALLS = 2  # attempts in which more precision may fail to help


def refined(attempt: Callable[[int], tuple[T, int]], level: int, attempts: int | None = 3) -> T:
    """Repeat a computation at a rising precision, and return its last outcome.

    `attempt` takes a `level` of precision, in a unit of its own choice. It returns its outcome and
    how much to add to the level, which is 0 if it is done. It is run at most `attempts` times, so
    the caller must still check that the outcome is accurate enough.
    """
    for tried in count(1):
        outcome, more = attempt(level)
        if not more or tried == attempts:
            break
        level += more
    return outcome


def to_digits(
    source: Source, algorithm: Algorithm, digits: int, floor: float = -math.inf
) -> tuple[Contribution, int]:
    """Run an algorithm until its sum has so many digits. Return the sum and the bits that it took.

    A sum of 0 never gets any digit. So the narrowest ball is returned once more precision has
    ceased to help, or has passed what the algorithm's `patience` and the size of the terms allow.
    A ball is also narrow enough if log₂ of its radius is at most `floor`.
    """
    needed, stalls = bits_for(digits) + 2, 0
    most = math.inf  # bits
    best: Contribution | None = None

    def attempt(bits: int) -> tuple[tuple[Contribution, int], int]:
        nonlocal best, most, stalls
        found = algorithm(bits)
        with precision(bits + 60):
            found = replace(found, total=real_if_terms_are(source, found))
            missing, error = needed - good_bits(found.total), log2(radius(found.total))
        if missing <= 0 or error <= floor:
            return (found, bits), 0
        if best is None or error < log2(radius(best.total)) - 2:
            best = found
        else:
            stalls += 1
        if most == math.inf and math.isfinite(error):
            # Terms that rise to a peak may cancel to as far below the first as it is above.
            peak = error + bits - _first_size(source, found)
            most = 2 * needed + found.patience + 4 * max(peak, 0)
        more = int(missing) + 20 + bits // 8 if missing < needed - 2 else bits
        hopeless = stalls > MOST_STALLS or not found.patience or bits + more > most
        return (best, bits + more), 0 if hopeless else more

    return refined(attempt, needed + 12, attempts=None)


def _first_terms(source: Source, found: Contribution) -> Sequence[Number]:
    """The first few of the terms that a sum has used."""
    return source.values(0, min(found.terms, 8))


def _first_size(source: Source, found: Contribution) -> float:
    """log₂ of the largest of the first terms, or 0 if they all vanish."""
    with precision(BITS):
        size = max(map(log2, _first_terms(source, found)), default=0.0)
    return size if math.isfinite(size) else 0.0


def real_if_terms_are(source: Source, found: Contribution) -> Number:
    """The total as a real ball, if its imaginary part and those of the first terms may be 0.

    A real series may have been split into complex summands. The imaginary part goes into the
    radius, so the ball is right even if later terms are complex.
    """
    total = found.total
    if not (isinstance(total, acb) and total.imag.contains(0)):
        return total
    if any(isinstance(x, acb) and not x.imag.contains(0) for x in _first_terms(source, found)):
        return total
    return widened(total.real, total.imag)
