"""Direct summation: terms are added up until a majorant shows that the others are negligible.

The majorant of the tail is the term's Taylor model on the real axis, and the integral test bounds
its sum (Theorem B8 of `derivations/bounds.md`). Earlier intervals are left out too if a bound shows
them to be negligible, so a narrow peak far out costs only the terms near it. The term need not be
analytic.
"""

import heapq
import math
from functools import cached_property
from itertools import count

from flint import arb

from symaccel._advice import advice
from symaccel._limits import limit
from symaccel._progress import track
from symaccel.algebra.balls import log2, precision, widened
from symaccel.bounds.constants import value
from symaccel.bounds.intervals import INFINITE
from symaccel.bounds.regions import Shape
from symaccel.bounds.search import BITS, LocalBounds, far
from symaccel.display.sentences import Sentence
from symaccel.errors import ConvergenceError
from symaccel.functions.evaluate import FAR, is_counted
from symaccel.results.contribution import DIRECT, Contribution, shown
from symaccel.series.partial_sums import CHUNK, DIRECT_SAVING, afford
from symaccel.summation.summand import NEAR, Summand

FEWEST_BITS = 24  # with its guard bits, a product to one digit asks for so many
FEW = 600  # terms; no other way is quicker than adding up so few


class Direct:
    """Sums a term whose Taylor model on the ray is summable, or any term before `stop`."""

    def __init__(self, summand: Summand, stop: int | None = None) -> None:
        self.summand, self.start = summand, summand.ray.start + 1 if stop is None else stop
        self.stop = stop
        self._remainders: dict[int, arb] = {}

    def remainder(self, index: int) -> arb:
        """A bound on Σ |aₙ| from an index on, by Theorem B8 for each term of the model.

        The index must be at least `start`. A finite sum has no remainder from `stop`.
        """
        if index == self.stop:
            return arb(0)
        if index not in self._remainders:
            with precision(BITS + index.bit_length()):
                ray, terms = far(Shape.RAY, index - 1), self.summand.ray.model.terms
                areas = (abs(value(c)) * ray.integral(m.modulus)[0] for m, c in terms)
                self._remainders[index] = sum(areas, arb(0)).upper()
        return self._remainders[index]

    def suffices(self, count: int, bits: int) -> bool:
        """Whether so many terms are likely to give so many bits."""
        stop = self.summand.first + count
        return stop > self.start and log2(self.remainder(stop)) < self._first_terms - bits

    @cached_property
    def _first_terms(self) -> float:
        return self.summand.scale(self.summand.first)

    @cached_property
    def _profile(self) -> LocalBounds:
        return LocalBounds(self.summand.term, Shape.RAY)

    @cached_property
    def _reach(self) -> float:
        """The index from which the terms are too slow to evaluate, if there is one ahead."""
        return FAR - 2 if self.start < FAR - 2 and is_counted(self.summand.term) else math.inf

    def _size(self, low: int, high: int) -> arb:
        """A bound on Σ |aₙ| over [low, high). It is infinite for early terms, which are cheap."""
        if high - self.summand.first <= NEAR:
            return INFINITE
        return self._profile.size(low, high - 1) * (high - low)

    def _next_stop(self, at: int, tolerance: float) -> int:
        """An index half as far again, or an earlier one from which the remainder is negligible."""
        low, high = at, int(min(at + at // 2 + 1, self._reach))
        while high - low > 1 + at // 32 and log2(self.remainder(high)) < tolerance:
            middle = (low + high) // 2
            low, high = (
                (low, middle) if log2(self.remainder(middle)) < tolerance else (middle, high)
            )
        return high

    def _forecast(self, at: int, scale: float, bits: int) -> None:
        """Raises an error now if so many bits would need more terms than the limit allows.

        That can be foreseen once the index `at` is past the peak of the majorant.
        """
        with precision(BITS):
            lead = self.summand.ray.model.terms[0][0]
            past = not lead.is_rapid or far(Shape.RAY, at).falls(lead)
        if not past:  # a peak further out is wider than the limit allows
            afford(math.isqrt(at), 0)
        scale = max(scale, min(log2(self.remainder(at)), self.summand.scale(at) + math.log2(at)))
        end, within = at + limit("sum_terms"), "within the limit 'sum_terms'"
        if self._reach < end:
            end = int(self._reach)
            within = f"before n = {FAR:,}, from where they are too slow to evaluate"
        reached = scale - log2(self.remainder(end))
        if at == end or (past and not reached > bits):
            remedy = advice(
                "ask for fewer `digits`" if reached > FEWEST_BITS else "take a finite range"
            )
            raise ConvergenceError(
                "The series converges, but its terms follow no regular pattern that acceleration "
                f"could use, and decay too slowly to be added up to so many digits {within}."
                + remedy
            )

    def __call__(self, bits: int) -> Contribution:
        """The sum to so many bits, relative to its largest term.

        Intervals wait in a heap, ordered by their bounds. The one with the largest bound is split
        or added up, or else the tail is shortened, until all that is left is negligible.
        """
        first, end = self.summand.first, self.start
        waiting: list[tuple[float, int, int, arb]] = []

        def wait(low: int, high: int) -> None:
            size = self._size(low, high)
            heapq.heappush(waiting, (-log2(size), low, high, size))

        wait(first, end)
        total, scale, used = arb(0), -math.inf, 0
        for step in track(count(), "sum"):
            largest, last = -waiting[0][0] if waiting else -math.inf, log2(self.remainder(end))
            tolerance = scale - bits - 2
            if max(largest + math.log2(len(waiting) + 1), last) <= tolerance:
                break
            if scale == -math.inf and used > self.start - first + NEAR:
                break  # every term so far is 0, so no relative error can be reached
            afford(step * CHUNK // 4, 0)
            if last > largest:
                if end - first > FEW or step > FEW or end == self._reach:
                    self._forecast(end, scale, bits)
                low, end = end, self._next_stop(end, tolerance)
                wait(low, end)
                continue
            _, low, high, _ = heapq.heappop(waiting)
            if high - low > CHUNK:
                middle = math.isqrt(low * high) if high > 4 * low > 0 else (low + high) // 2
                wait(low, middle)
                wait(middle, high)
                continue
            used += high - low
            afford(used, bits, DIRECT_SAVING)
            with precision(bits + 60 + 2 * high.bit_length()):
                terms = self.summand.values(low, high - low)
                total, scale = sum(terms, total), max([scale, *map(log2, terms)])
        with precision(bits + 60):
            error = sum((entry[-1] for entry in waiting), self.remainder(end))
            proof = Sentence(
                self.summand.named(),
                f": {used:,} terms before N = {end} are added up in ball arithmetic. By a "
                f"majorant, the moduli of all the others add up to less than {shown(error)}.",
            )
            return self.summand.contribution(widened(total, error), DIRECT, used, proof, N=end)
