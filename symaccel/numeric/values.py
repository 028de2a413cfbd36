"""A sum from the values of its terms alone, where there is no formula to look at.

Several methods each give a sequence of estimates. An estimate counts only if the estimates before
it are closing in on it, and no later one, nor another method, contradicts it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from symaccel._progress import track
from symaccel.algebra.balls import Number, ball, finite, log2, radius, widened
from symaccel.algebra.column import defined
from symaccel.errors import InputError
from symaccel.methods.wynn import Wynn
from symaccel.numeric.array import rows
from symaccel.numeric.kernels import levin_type
from symaccel.numeric.plan import diverges_to_infinity

FEWEST = 6  # terms
EPSILON_TERMS = 260  # Wynn's table is quadratic, so it gets no more terms than this


@dataclass(frozen=True)
class Estimate:
    """A ball whose radius covers the noise of the data and the estimated truncation error."""

    total: Number
    method: str
    terms: int


def _orders(last: int) -> list[int]:
    """All the low orders, then about every 4%, and always the last."""
    found = [last]
    while found[-1] > 0:
        found.append(found[-1] - max(1, found[-1] // 25))
    return found[::-1]


def _sequences(terms: Sequence[Number], sums: Sequence[Number]) -> Iterator[list[Estimate]]:
    kept = [i for i, term in enumerate(terms) if not term.contains(0)]
    if len(kept) < FEWEST:
        return
    a, s = [terms[i] for i in kept], [sums[i] for i in kept]
    yield [Estimate(s[j], "direct summation", kept[j] + 1) for j in _orders(len(a) - 1)]
    by_next, by_own = [1 / x for x in a[1:]], [1 / (x * (m + 1)) for m, x in enumerate(a)]
    for name, inverses, factorial in (
        ("W", by_next, True),
        ("L", by_next, False),
        ("L-u", by_own, False),
    ):
        orders, ahead = _orders(len(inverses) - 1), len(a) - len(inverses)
        yield [
            Estimate(levin_type(s, inverses, j, factorial), name, kept[j + ahead] + 1)
            for j in track(orders, "sum")
        ]
    if decays(a):  # for terms that depend on the parity of n
        pairs = [
            1 / ((x + y) * m) for m, (x, y) in enumerate(zip(a[::2], a[1::2], strict=False), 1)
        ]
        yield [
            Estimate(levin_type(s[1::2], pairs, j, False), "L-u on pairs", kept[2 * j + 1] + 1)
            for j in _orders(len(pairs) - 1)
        ]
    if len(a) <= EPSILON_TERMS:
        table = list(rows(Wynn(), a, (len(a) - 1) // 2))
        # Where the table breaks down, a column has become constant: that column is the answer.
        exact = next((j for j, row in enumerate(table[1:]) if not any(map(defined, row))), None)
        if exact is not None and len(table[exact]) >= 5:
            yield [
                Estimate(x, "wynn", kept[i + 2 * exact] + 1)
                for i, x in enumerate(table[exact])
                if defined(x)
            ]
        yield [Estimate(row[-1], "wynn", kept[-1] + 1) for row in table if defined(row[-1])]


def _best(sequence: list[Estimate], floor: float) -> Estimate | None:
    """The estimate with the least error. Below 2^floor, a change is the working precision's."""
    usable = [e for e in sequence if finite(e.total)]
    mids, noise = [e.total.mid() for e in usable], [radius(e.total) for e in usable]
    best = None
    for j in range(4, len(usable)):
        w = min(3, j // 2)
        late, early = (max(abs(x - mids[i]).upper() for x in mids[i - w : i]) for i in (j, j - w))
        closing = (
            float(late / early) if log2(late) > floor and early > 0 else float(log2(late) > floor)
        )
        if not closing < 0.7:
            continue
        error = late * (2 if closing < 0.2 else 10 if closing < 0.4 else 100)
        later = (
            2 * (abs(x - mids[j]) - e).upper() for x, e in zip(mids[j:], noise[j:], strict=True)
        )
        total = widened(usable[j].total, max(error.upper(), *later))
        if best is None or radius(total) < radius(best.total):
            best = Estimate(total, usable[j].method, usable[j].terms)
    return best


def extrapolate(
    terms: Sequence[Number], floor: float, sums: Sequence[Number] | None = None
) -> Estimate | None:
    """The best estimate of the sum, or None if no method settles."""
    if len(terms) < FEWEST:
        raise InputError(
            f"Too few terms: it takes at least {FEWEST} to estimate a sum and its error, and there "
            f"are {len(terms)}."
        )
    sums = sums or list(accumulate(terms))
    kept = [-1, *(i for i, term in enumerate(terms) if not term.contains(0))]
    gap = max((b - a for a, b in zip(kept, kept[1:], strict=False)), default=1)
    ended = len(terms) - 1 - kept[-1] >= max(3, 2 * gap)
    found = (
        [Estimate(widened(sums[-1], 10 * terms[-1]), "direct summation", len(terms))]
        if ended
        else []
    )
    if not (ended and terms[-1].is_zero()):
        scale = floor + log2(sums[min(len(sums) - 1, kept[-1], 5)])
        found += [best for sequence in _sequences(terms, sums) if (best := _best(sequence, scale))]
    if not found:
        return None
    best = min(found, key=lambda e: log2(radius(e.total)))
    for other in found:
        if (
            not (best.total - other.total).contains(0)
            and radius(other.total) < abs(best.total) / 1000
        ):
            best = Estimate(widened(best.total, best.total - other.total), best.method, best.terms)
    return best


def _sizes(terms: Sequence[Number]) -> list[float]:
    """log₂ of the largest term after each of an eighth, a quarter and half of the way."""
    marks = [len(terms) * j // 8 for j in (1, 2, 4, 8)]
    return [
        max(map(log2, terms[a : max(b, a + 1)])) for a, b in zip(marks, marks[1:], strict=False)
    ]


def decays(terms: Sequence[Number]) -> bool:
    """Whether the terms appear to tend to 0."""
    first, second, third = _sizes(terms)
    if third == -math.inf or max(map(log2, terms[-3:])) < third - 1:
        return True
    return second - third > 0.01 and second - third > 0.68 * (first - second)


def require_summable(terms: Sequence[Number]) -> None:
    """Refuse terms of one sign that do not fall faster than 1/n, by Raabe's test."""
    places = [i for i, term in enumerate(terms) if not term.contains(0)]
    late = places[len(places) // 2 :]
    if len(late) < 3 or len(terms) - places[-1] > 3 + 2 * (late[1] - late[0]):
        return
    turns = [ball(terms[j] / terms[i]) for i, j in zip(late, late[1:], strict=False)]
    if not all(turn.real > 10 * abs(turn.imag) for turn in turns):
        return

    def slope(i: int, j: int) -> float:
        return (log2(terms[i]) - log2(terms[j])) / math.log2((j + 1) / (i + 1))

    early, last = slope(places[len(places) // 4], late[0]), slope(late[0], late[-1])
    heading = 2 * last - early  # where the slope tends, if it nears its limit like 1/n
    slow = max(last, slope(late[-2], late[-1]) - 1) < 1.01 and heading < 1.05
    if slow or (last < early and heading < 1.01):
        raise diverges_to_infinity(
            "as far as its terms show, they have one sign and decay no faster than 1/n"
        )
