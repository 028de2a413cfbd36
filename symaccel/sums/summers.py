"""Ways to sum one smooth part of a series.

A summer is called with a number of bits. It gives a ball whose radius covers rounding and the
estimated truncation error, and the number of terms that it took.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import ClassVar

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpz_poly

from symaccel._limits import limit
from symaccel._progress import track
from symaccel.algebra.balls import Number, ball, good_bits, log2, precision, widened
from symaccel.algebra.symbols import n
from symaccel.asymptotics.landmarks import GRID, ROUGH, first_true, roots
from symaccel.errors import ConvergenceError
from symaccel.functions.evaluate import evaluator
from symaccel.series.formula import Formula
from symaccel.series.source import Source
from symaccel.sums.kernels import chebyshev, chebyshev_split

MARGIN = 20  # bits by which the estimate of a truncation error is raised
SPLIT_FROM = 1000  # bits; from here binary splitting beats Horner's rule
NEAR = 2000  # terms; up to here it costs nothing to sum past a landmark
CHUNK = 1000  # terms that are evaluated at once: enough to share work between them
HELD_BITS = 100_000_000  # of terms in memory at once: some tens of megabytes
BITS_A_TERM = 5000  # up to this precision, Python's own overhead is most of the cost of a term
DIRECT_SAVING = 10  # a term that is only added costs so many times less than a weighted one
SPLIT_SAVING = 1000  # the same for binary splitting, where few products are long
VALUES_COST = 50  # a term that is extrapolated from costs so many times more
SPARE = 10  # bits that the terms between two points of the grid may rise above both
VANISHED = -1e9  # log₂ of a term that no precision within the limits could notice
LATEST_PEAK = 2**40  # no sum could reach a later one, so its exact place is of no use
HOPELESS = 10**15  # terms; no raising of the limit would help
NEVER = 10**30  # stands for an index that does not exist
REAL_WITHIN = 1e-14  # a double's rounding: a smaller imaginary part is none
SAME_WITHIN = 1e-12  # a ratio that is read as a double is right to so much
SIMPLE_DENOMINATOR = 1000  # keeps the integers of binary splitting short
COMPLEX_SWELL = 0.6  # bits a term: a rectangle that is turned grows by up to √2
RUN_UP = 20  # times the order; so far before a landmark, its window does not feel it


def afford(count: float, bits: int, share: int = 1) -> None:
    """Refuse a run that is past the limit. A term at a high precision counts as several."""
    weight = max(1.0, bits / BITS_A_TERM / share)
    if count * weight > limit("sum_terms"):
        each = (
            f", each of which counts as {weight:.2g} at this precision"
            if round(weight, 1) > 1
            else ""
        )
        raise ConvergenceError(
            f"This needs about {count:.2g} terms{each}. That is past the limit 'sum_terms' of "
            f"{limit('sum_terms'):,}. Ask for fewer digits, or raise it with symaccel.limits."
        )


def partial_sum(source: Source, first: int, stop: int) -> Number:
    total = arb(0)
    for at in track(range(first, stop, CHUNK), "sum"):
        total = sum(source.values(at, min(CHUNK, stop - at)), total)
    return total


@dataclass(frozen=True)
class Summer:
    source: Formula
    name: ClassVar[str]

    def __call__(self, bits: int) -> tuple[Number, int]:
        raise NotImplementedError

    def most_bits(self, needed: int) -> float:
        """Where to stop raising the precision against cancellation."""
        return 8 * needed + 5000

    @cached_property
    def profile(self) -> list[tuple[int, float]]:
        """log₂|aₙ| on a grid that has the peaks and landmarks too, each the most of a few n."""
        evaluate = evaluator(self.source.a)

        def sizes(at: int, count: int = 2) -> list[float]:
            for bits in (128, 2000):
                with precision(bits + 4 * at.bit_length()):
                    found = evaluate(range(at, at + count))
                    if min(map(good_bits, found)) > MARGIN:
                        break
            return list(map(log2, found))

        def falls(at: int) -> bool:
            here, then = sizes(at)
            return then < here

        marks = {max(i - 1, 0) for i, _ in self.source.landmarks}
        found: dict[int, list[float]] = {}
        for at in sorted({*GRID, *marks}):
            found[at] = sizes(at, 4)
            if -math.inf < max(found[at]) < VANISHED and at > max(marks, default=0):
                break
        for (low, a), (high, b) in pairwise(list(found.items())):
            if a[1] > a[0] and b[1] < b[0] and high < LATEST_PEAK:
                peak = first_true(falls, low, high)
                found[peak] = sizes(peak, 4)
        return sorted((at, max(values)) for at, values in found.items())

    def negligible_from(self, bits: int) -> tuple[int, float]:
        """An index from which the terms add up to 2^(−bits) of the largest, and log₂ of that."""
        bound = max((size for _, size in self.profile if size < math.inf), default=math.inf) - bits
        index, last = self.profile[-1]
        if last + index.bit_length() + SPARE >= bound:
            return NEVER, bound
        for (low, a), (high, b) in reversed(list(pairwise(self.profile))):
            if max(a, b) + math.log2(high - low) + SPARE > bound:
                break
            index = low
        return index, bound


@dataclass(frozen=True)
class Direct(Summer):
    """Adds terms until the rest, judged from the whole profile, is negligible."""

    name = "direct summation"

    def most_bits(self, needed: int) -> float:
        sizes = [size for _, size in self.profile if math.isfinite(size)]
        return super().most_bits(needed) + 4 * (max(sizes) - sizes[0])

    def __call__(self, bits: int) -> tuple[Number, int]:
        count, rest = self.negligible_from(bits)
        if count > HOPELESS:
            raise ConvergenceError(
                "The terms follow no regular pattern that acceleration could use, and decay too "
                "slowly to be added up to so many digits. Ask for fewer digits."
            )
        afford(count, bits, DIRECT_SAVING)
        with precision(bits + 30 + 2 * count.bit_length()):
            return widened(partial_sum(self.source, 0, count), arb(2) ** math.ceil(rest)), count


@dataclass(frozen=True)
class Head(Summer):
    """Adds the first `count` terms."""

    count: int
    name = Direct.name

    def __call__(self, bits: int) -> tuple[Number, int]:
        afford(self.count, bits, DIRECT_SAVING)
        with precision(bits + 30 + 2 * self.count.bit_length()):
            return partial_sum(self.source, 0, self.count), self.count


@dataclass(frozen=True)
class Chebyshev(Summer):
    """Cohen's method, scaled to terms that behave like zⁿ, and started past the landmarks.

    Where aₘ = ∫ (zt)ᵐ dμ(t) over [0, 1], its error is of the size of μ over Tₖ(1 − 2/z). The
    estimate is the larger of that and the observed change when the window moves by one term.
    """

    z: complex
    name = "cohen"

    @cached_property
    def y(self) -> fmpq | complex:
        """−1/z, roughly. Any y gives a valid average, and a simple one a cheap one."""
        y = -1 / self.z
        if abs(y.imag) > REAL_WITHIN * abs(y):
            return y
        simple = Fraction(y.real).limit_denominator(SIMPLE_DENOMINATOR)
        exact = simple if abs(simple - y.real) < SAME_WITHIN * abs(y) else Fraction(y.real)
        return fmpq(exact.numerator, exact.denominator)

    @cached_property
    def rates(self) -> tuple[float, float]:
        """The bits that each term gains, and the bits of working precision that it costs."""
        gain, bulk = (
            abs(cmath.acosh(1 + 2 * y).real) / math.log(2) for y in (-1 / self.z, 1 / abs(self.z))
        )
        swell = max(0.0, math.log2(abs(self.z))) + (
            COMPLEX_SWELL if isinstance(self.y, complex) else 0
        )
        return max(gain, 1e-9), bulk - gain + swell

    @cached_property
    def recurrent(self) -> tuple[fmpz_poly, fmpz_poly, int] | None:
        """aₙ₊₁/aₙ as two integer polynomials, and the index from which neither vanishes."""
        beta = self.source.rational_beta
        if beta is None or not isinstance(self.y, fmpq):
            return None
        sides = [sp.Poly(side, n) for side in sp.fraction(sp.together(-beta))]
        if not all(side.domain.is_ZZ for side in sides):
            return None
        clear = max(
            (i + 2 for side in sides for i, off in roots(side.as_expr()) if off < 1), default=0
        )
        above, below = (fmpz_poly(list(map(int, side.all_coeffs()[::-1]))) for side in sides)
        return (above, below, clear) if clear < NEAR else None

    def _backward(self, first: int, stop: int) -> Iterator[Number]:
        """The terms from the last to the first, with a bounded number in memory at a time."""
        size = max(HELD_BITS // ctx.prec, 50)
        for at in track(range(first, stop, size)[::-1], "sum"):
            yield from map(ball, reversed(self.source.values(at, min(size, stop - at))))

    def _tail(self, first: int, order: int, split: bool = False) -> Number:
        y = acb(self.y) if isinstance(self.y, complex) else self.y
        (lead,), (last,) = (self.source.values(i, 1) for i in (first, first + order))
        norm = ball(1 + 2 * y).chebyshev_t(order)
        if split and self.recurrent:
            moved = [side(fmpz_poly([first, 1])) for side in self.recurrent[:2]]
            total, change = (x * lead for x in chebyshev_split((moved[0], moved[1]), order, y))
            value = total / norm
        else:
            total, change, whole = chebyshev(self._backward(first, first + order + 1), order, y)
            value = whole - total / norm
        bound = abs(change) + abs(ball(lead)) + abs(ball(last) * ball(y) ** order)
        return widened(value, bound / norm * (2**MARGIN / min(abs(1 - self.z), 1)))

    def _stops(self, bits: int) -> list[int]:
        """The indices just past those landmarks that matter at this precision."""
        turn = abs(cmath.phase(self.z)) or 2 * math.pi
        stops = [
            i + 2
            for i, off in self.source.landmarks
            if i >= -1 and (i < NEAR or off * turn < 2 * bits)
        ]
        if self.source.intricate and abs(self.z) < 1 + SAME_WITHIN:
            stops = sorted([*stops, NEAR])
        if abs(self.z) < 1 and stops and stops[-1] > NEAR:
            end = self.negligible_from(2 * bits)[0]
            stops = [stop for stop in stops if stop <= end]
        return stops

    def __call__(self, bits: int) -> tuple[Number, int]:
        gain, cost = self.rates
        order = math.ceil((bits + MARGIN + 8 - math.log2(min(abs(1 - self.z), 1))) / gain) + 2
        working, stops = bits + 30 + math.ceil(order * cost), self._stops(bits)
        split = bits >= SPLIT_FROM and self.recurrent is not None
        if split and self.recurrent:
            stops = sorted([*stops, self.recurrent[2]])
        afford(order, working, SPLIT_SAVING if split else 1)
        total, at, used = arb(0), 0, order + 1
        rough = max((i for i, off in self.source.landmarks if off == ROUGH), default=-1)
        afford(min(rough, max(stops, default=0)), working)
        with precision(working + max(stops, default=0).bit_length()):
            for stop in stops:
                # A long smooth stretch is a difference of two tails.
                if stop - at > NEAR + (RUN_UP + 5) * order and at > rough:
                    total += self._tail(at, order) - self._tail(stop - RUN_UP * order, order)
                    at, used = stop - RUN_UP * order, used + 2 * order + 2
                used += stop - at
                afford(used, working, SPLIT_SAVING if split else 1)
                total, at = total + partial_sum(self.source, at, stop), stop
            return total + self._tail(at, order, split), used
