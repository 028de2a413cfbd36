"""A sum from the values of its terms alone, where there is no formula to look at.

Several methods each give a sequence of estimates. An estimate counts only if the estimates before
it are closing in on it, and no later one, nor another method, contradicts it.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from flint import ctx

from symaccel._progress import track
from symaccel.algebra.balls import Number, ball, good_bits, log2, radius, widened
from symaccel.algebra.column import defined
from symaccel.errors import ConvergenceError, InputError
from symaccel.methods.scheme import Scheme
from symaccel.methods.wynn import Wynn
from symaccel.sums.kernels import levin_type
from symaccel.sums.pattern import changes, decays, too_slow
from symaccel.sums.plan import diverges_to_infinity
from symaccel.tables.array import rows

FEWEST = 6  # terms
EPSILON_TERMS = 260  # Wynn's table is quadratic, so it gets no more terms than this


@dataclass(frozen=True)
class Estimate:
    """A ball whose radius covers the noise of the data and the estimated truncation error."""

    total: Number
    method: str
    terms: int


Run = list[Estimate]  # of one method, from ever more terms


def _orders(last: int) -> list[int]:
    """All the low orders, then about every 4%, and always the last."""
    found = [last]
    while found[-1] > 0:
        found.append(found[-1] - max(1, found[-1] // 25))
    return found[::-1]


def _regular_from(a: Sequence[Number]) -> int | None:
    """Levin's model needs regular terms, so it starts after the last change of pattern."""
    first = max(changes(a), default=0)
    # A long stretch of one sign may be half of a slow wave, unless the change came early.
    latest = len(a) // (4 if ball(a[-1] / a[-2]).real > 0 and first > 4 else 2)
    return first if first <= latest else None


def _levin(
    name: str, first: int, a: Sequence[Number], s: Sequence[Number], used: Sequence[int]
) -> Run:
    """W, L or L-u, on the terms from `first` on."""
    most = 200 + ctx.prec // 10  # more terms only serve to check the estimate
    a, s, used = (values[first : first + most] for values in (a, s, used))
    remainders = [x * m for m, x in enumerate(a, first + 1)] if name == "L-u" else a[1:]
    inverses, ahead = [1 / x for x in remainders], len(a) - len(remainders)
    return [
        Estimate(levin_type(s, inverses, j, name == "W", first + 1), name, used[j + ahead])
        for j in track(_orders(len(inverses) - 1), "sum")
    ]


def _runs(a: Sequence[Number], s: Sequence[Number], used: Sequence[int]) -> Iterator[Run]:
    """From the non-zero terms, their partial sums, and how many terms each of those took."""
    if (first := _regular_from(a)) is not None:
        # A few odd terms at the start may do less harm than leaving them out.
        for start in (0, first) if 0 < first < 5 else (first,):
            yield from (_levin(name, start, a, s, used) for name in ("W", "L", "L-u"))
    pairs = [x + y for x, y in zip(a[::2], a[1::2], strict=False)]
    # Pairs are regular where the terms depend on parity.
    summable = decays(a) and not any(x.contains(0) for x in pairs) and not too_slow(pairs)
    if summable and (first := _regular_from(pairs)) is not None:
        run = _levin("L-u", first, pairs, s[1::2], used[1::2])
        yield [replace(e, method="L-u on pairs") for e in run]
    yield from _epsilon([s[0], *a[1:EPSILON_TERMS]], used)
    # The second half alone gets past a late pole. Its first orders only remove the waves.
    first = max(len(a) // 2, len(a) - EPSILON_TERMS)
    *exact, run = _epsilon([s[first], *a[first + 1 :]], used[first:])
    yield from (*exact, run[4:])


def _direct(s: Sequence[Number], used: Sequence[int]) -> Estimate | None:
    """The last sum, if the sums moved far less in the last quarter than in the one before."""
    width = len(s) // 4 + 1
    late, early = (
        max(abs(x.mid() - s[end].mid()).upper() for x in s[end - width : end])
        for end in (len(s) - 1, len(s) - 1 - width)
    )
    if not late < early / 10:
        return None
    return Estimate(widened(s[-1], 10 * late * late / early), "direct summation", used[-1])


def _epsilon(terms: Sequence[Number], used: Sequence[int]) -> Iterator[Run]:
    table = list(rows(Scheme(Wynn()), terms, (len(terms) - 1) // 2))
    # Where the table breaks down, a column has become constant: that column is the answer.
    exact = next((j for j, row in enumerate(table[1:]) if not any(map(defined, row))), None)
    column = [] if exact is None else list(filter(defined, table[exact]))
    if len(column) >= 5 and all(x.overlaps(column[-1]) for x in column):
        yield [Estimate(x, "wynn", used[len(terms) - 1]) for x in column]
    # Each estimate has two terms more than the last, so that slow progress shows as such.
    yield [Estimate(row[0], "wynn", used[2 * j]) for j, row in enumerate(table)]


def _halfway(run: Run, j: int) -> int:
    """The position of the estimate that is half as far into the run as the one at j."""
    return bisect_left(run, (run[0].terms + run[j].terms) // 2, key=lambda e: e.terms)


def _best(sequence: Run, floor: float) -> Estimate | None:
    """The estimate with the least error. Below 2^floor, a change is the working precision's."""
    usable = [e for e in sequence if defined(e.total)]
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
        error *= 5 if error > abs(mids[j]) / 10**4 else 1  # so early, slow progress can look fast
        if usable[j].method == "wynn" or error > abs(mids[j]) / 10**6:
            # Over a short span, slow progress can look fast. Doubling the terms shows it up.
            middle = _halfway(usable, j)
            half, quarter = (abs(mids[i] - mids[_halfway(usable, i)]).upper() for i in (j, middle))
            error = max(error.upper(), 5 * half) if half > quarter / 20 else error
        later = (
            2 * (abs(x - mids[j]) - e).upper() for x, e in zip(mids[j:], noise[j:], strict=True)
        )
        total = widened(usable[j].total, max(error.upper(), *later))
        if best is None or radius(total) < radius(best.total):
            best = Estimate(total, usable[j].method, usable[j].terms)
    return best


def _reconciled(found: list[Estimate]) -> Estimate:
    """The narrowest estimate, widened to cover the others that contradict it."""
    # What more terms have overturned was a false limit, as before a late pole or peak.
    sure = [e for e in found if good_bits(e.total) > 25]
    standing = [
        e
        for e in found
        if all((e.total - late.total).contains(0) for late in sure if late.terms > 1.5 * e.terms)
    ]
    best = min(standing, key=lambda e: log2(radius(e.total)))
    for other in standing:
        gap = best.total - other.total
        if not gap.contains(0) and radius(other.total) < abs(best.total) / 1000:
            best = replace(best, total=widened(best.total, gap))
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
    if too_slow(terms):
        raise diverges_to_infinity(
            "as far as its terms show, they have one sign and decay no faster than 1/n", False
        )
    sums = sums or list(accumulate(terms))
    kept = [-1, *(i for i, term in enumerate(terms) if not term.contains(0))]
    gap = max((b - a for a, b in pairwise(kept)), default=1)
    gaps = {b - a for a, b in pairwise(kept[len(kept) // 2 :])}
    if len(gaps) > 1 and not decays(terms):
        raise ConvergenceError(
            "The series diverges and has zeros at uneven places. Its antilimit depends on them, "
            "and these methods would pass over them. Give the term as a formula."
        )
    ended = len(terms) - 1 - kept[-1] >= max(3, 2 * gap)
    found = (
        [Estimate(widened(sums[-1], 10 * terms[-1]), "direct summation", len(terms))]
        if ended
        else []
    )
    if not (ended and terms[-1].is_zero()) and len(kept) > FEWEST:
        scale = floor + log2(sums[min(kept[-1], 5)])
        a, s = ([values[i] for i in kept[1:]] for values in (terms, sums))
        used = [i + 1 for i in kept[1:]]
        breaks = [used[i] for i in changes(a)]
        candidates = (_direct(s, used), *(_best(run, scale) for run in _runs(a, s, used)))
        # An estimate from regular terms knows nothing of a change of pattern that comes later.
        found += [
            e
            for e in filter(None, candidates)
            if (later := [i for i in breaks if i > e.terms // 2]) == [] or later[0] <= e.terms
        ]
    return _reconciled(found) if found else None
