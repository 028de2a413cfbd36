"""Sums series that are known by their values: callables, lists, and formulas with no bound.

A list is extrapolated once. Otherwise the number of terms is doubled until the estimate has the
bits that are wanted, and the precision is raised to cover what the terms lose by cancelling.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate

from flint import arb, fmpq

from symaccel.algebra.balls import Number, ball, bits_for, good_bits, log2, precision, radius
from symaccel.errors import ConvergenceError
from symaccel.extrapolation.patterns import decays, direction, turns
from symaccel.extrapolation.patterns import diverges as appears_to_diverge
from symaccel.extrapolation.selection import Estimate, extrapolate
from symaccel.extrapolation.values import Values
from symaccel.functions.evaluate import native
from symaccel.methods.scheme import Scheme
from symaccel.results.contribution import Aside, Contribution
from symaccel.series.callable import Overflow
from symaccel.series.data import Data
from symaccel.series.partial_sums import VALUES_COST, afford, partial_sum
from symaccel.series.source import Sample, Source

LOOK_AHEAD = 256  # terms of a callable that are always seen
FEWEST_FLOATS = 20  # terms; a callable that overflows sooner has shown too little
MOST_VALUES = 1000  # terms; what so many values do not show, more seldom do
DOUBLINGS = 6  # of the terms, while they still rise towards a peak
PINNED = 2**-20  # an error that is this share of the largest term shows convergence, if:
FALLING = 0.75  # the later half of the terms add at most this share of what the quarter before did
NOISE = 30  # rounding accounts for an error of up to so many times that of the terms
ZEROS = (
    "The list ends in zeros, which count as exact terms. If they only fill it up, leave them out. "
    'If they were rounded, give the values as text, such as "0.00".'
)
STAYS = "The last terms that were seen are 0, and all later ones are taken to be so."
FLOATS = "The callable uses Python floats, which limits the digits. Use mpmath's functions in it."


def _sample(source: Source, first: int, count: int) -> Sample:
    """So many terms, or as many as a callable gives before its floats overflow."""
    try:
        return source.sample(first, count)
    except Overflow as error:
        if error.index < FEWEST_FLOATS:
            raise
        return replace(_sample(source, first, error.index - first), floats=True)


def _cancellation(terms: list[Number]) -> int:
    """In bits. Terms that rise to a peak may cancel to as far below the first as it is above."""
    sizes = [size for size in map(log2, terms) if math.isfinite(size)]
    cancels = sizes and decays(terms) and turns([x for x in terms if not x.contains(0)])
    return math.ceil(2 * (max(sizes) - sizes[0])) if cancels else 0


def _remarks(terms: list[Number], floats: bool) -> list[str]:
    stays = all(term.is_zero() for term in terms[-len(terms) // 4 :])
    return [remark for remark, holds in ((FLOATS, floats), (STAYS, stays)) if holds]


def _rising(terms: list[Number], diverges: bool) -> bool:
    """Whether a convergent series has a peak of its terms ahead, for which one should wait."""
    count = len(terms)
    return not diverges and log2(terms[-1]) > log2(terms[count // 2]) + math.log2(count)


def _in_doubt(total: Number, terms: Sequence[Number]) -> bool:
    """Whether an estimate is so rough that the series might as well diverge.

    Models give even Σ 1/(n log n) a value, but with an error above what the later half of its terms
    add. That error is small if the terms are, so an absolute tolerance cannot be the judge of it.
    """
    sizes, half = [abs(x) for x in terms], len(terms) // 2
    error, largest = radius(total), max(x.upper() for x in sizes)
    before, late = sum(sizes[half // 2 : half], arb(0)), sum(sizes[half:], arb(0))
    noise = (NOISE * sum(map(radius, terms), arb(0))).min(largest / 10)
    pinned = error <= PINNED * largest and not late > FALLING * before
    return not (pinned or error < late.min(largest) / 4 or error < noise)


def _model(found: Estimate) -> list[str]:
    return [Aside(found.note)] if found.note else []


def _counting(first: int, count: int) -> list[arb]:
    """The indices from `first` on, or from 1 if that is not positive."""
    return [arb(max(first, 1) + i) for i in range(count)]


@dataclass(frozen=True)
class Extrapolated:
    """The first `skip` terms are added up. `diverges` is None where only the values can tell."""

    source: Source
    skip: int = 0
    diverges: bool | None = None
    notes: tuple[str, ...] = ()
    named: Scheme | None = None

    def __call__(self, bits: int) -> Contribution:
        return self.sampled(bits)[0]

    def sampled(self, bits: int) -> tuple[Contribution, bool]:
        """Take twice as many terms each time, while that pays. Also: whether they are floats."""
        count = max(LOOK_AHEAD, bits // 2) if self.diverges is None else 32 + 2 * bits // 3
        skip, plain = max(self.skip, 0), 4 * bits + 100
        afford(skip + count * VALUES_COST, bits)
        # A divergent series cancels by some bits a term, which its terms must then have.
        formula = self.source.explicit
        cheap = formula is not None and (bool(self.diverges) or native(formula.a))
        best: Contribution | None = None
        terms: list[Number] = []
        extra = 0  # bits
        beaten: frozenset[str] = frozenset()
        for attempt in range(DOUBLINGS):
            peak = _cancellation(terms)
            afford(count * VALUES_COST if peak > bits else 0, peak)
            if cheap or peak > extra + bits:
                terms, extra = [], max(peak, 4 * count if cheap else 0)
            with precision(plain + extra):
                sample = _sample(self.source, skip + len(terms), count - len(terms))
                terms += map(ball, sample.values)
                head = partial_sum(self.source, 0, skip)
                sizes = _counting(self.source.start + skip, len(terms))
                diverges = (
                    appears_to_diverge(terms, sizes) if self.diverges is None else self.diverges
                )
            last = sample.floats or self._has_seen_enough(terms, attempt, diverges)
            if not last and _rising(terms, diverges):
                count *= 2
                continue
            with precision(plain + extra + 4 * (count if diverges else min(count, LOOK_AHEAD))):
                sums = list(accumulate(terms))
                try:
                    found = extrapolate(
                        Values(terms, sums, sizes, differenced=self.source.is_differenced),
                        bits + peak,
                        diverges,
                        named=self.named,
                        beaten=beaten,
                    )
                except ConvergenceError:
                    if last:
                        raise
                    beaten = frozenset()
                else:
                    beaten = found.beaten
                    before = good_bits(best.total) if best else -math.inf
                    best = Contribution(
                        head + found.total,
                        found.method,
                        skip + len(terms),
                        notes=(*self.notes, *_remarks(terms, sample.floats), *_model(found)),
                        patience=0,
                        diverges=diverges and direction(terms) is None,
                        in_doubt=self.diverges is not False and _in_doubt(found.total, terms),
                    )
                    reached = good_bits(best.total)
                    hopeless = 0 < before <= reached < bits - 3 * (reached - before)
                    if last or hopeless or reached > bits:
                        break
            count *= 2
        assert best is not None
        return best, sample.floats

    def _has_seen_enough(self, terms: list[Number], attempt: int, diverges: bool) -> bool:
        count = len(terms)
        dear = self.source.is_costly and not self.diverges
        if attempt == DOUBLINGS - 1 or (dear and count >= 2 * LOOK_AHEAD):
            return True
        return count > MOST_VALUES and attempt > 1 and not _rising(terms, diverges)


def from_list(
    source: Data,
    asked: int | None,
    sizes: Sequence[fmpq] | None = None,
    powers: Sequence[Fraction] = (),
    named: Scheme | None = None,
) -> tuple[Contribution, int]:
    """The sum or limit of a list, with the digits that were aimed at.

    Those are the most that the entries could carry, unless some are asked for. Without `sizes`, the
    entries are taken at their indices.
    """
    count = min(source.length, 300 + (asked or 0))
    longest = max(d.radius.q.bit_length() for d in source.data[:20])
    digits, own = asked or max(2 * count + 20, longest // 3), math.inf
    if all(d.radius for d in source.data[min(20, source.length // 2) :]):
        # Rounded entries need few bits beyond their own, which keeps a long list quick and small.
        own = 40 + max(
            d.exact.height_bits() if isinstance(d.exact, fmpq) else longest for d in source.data
        )
        digits, count = asked or min(digits, int(own) // 3), min(count, int(own))
    bits = 2 * bits_for(digits) + 60 + 4 * count
    with precision(int(min(bits, own))):
        terms, sums = source.balls()
    with precision(bits):
        points = sizes or source.sizes
        shift = 0 if points[0] > 0 else (points[1] - points[0] if points[1:] else 1) - points[0]
        data = Values(terms, sums, [arb(x + shift) for x in points], not source.sums, not sizes)
        found = extrapolate(data, bits_for(digits), None, powers, named)
        notes = (ZEROS,) if all(term.is_zero() for term in terms[-3:]) else ()
        return Contribution(
            found.total,
            found.method,
            found.terms,
            notes=(*notes, *_model(found)),
            diverges=found.diverges,
            in_doubt=_in_doubt(found.total, terms),
        ), digits
