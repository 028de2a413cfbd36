"""Antilimits of hypergeometric terms that grow like n!, by Weniger's sum."""

import math
from dataclasses import dataclass
from itertools import accumulate

from symaccel.algebra.balls import Number, good_bits, precision, widened
from symaccel.sums.kernels import levin_type, weniger_split
from symaccel.sums.ratio import Recurrent
from symaccel.sums.summers import Piece, Summand, Summer, afford

LEAST_BITS = 300  # for fewer, the general route from values is quick
FIRST_ORDER = 200
EARLIER = 0.9  # the error is judged by the change since this share of the order
SAFETY = 100
POWER = 2 / 3  # the digits grow like this power of the order at best, as for Euler's series
CANCELLING = 4  # bits that the weighted sums lose for each order, in balls
TERM_COST = 50  # an order costs so many terms of a plain sum


@dataclass(frozen=True)
class Factorial:
    """With a `ratio` of integer polynomials the sum is split. For few digits, `general` is run."""

    summand: Summand
    ratio: Recurrent | None
    general: Summer

    @property
    def _first(self) -> int:
        """From here on, no term is 0."""
        return (
            self.ratio.clear if self.ratio else max(self.summand.ray.start + 1, self.summand.first)
        )

    def _at(self, order: int, bits: int) -> Number:
        if self.ratio is None:
            with precision(bits + CANCELLING * order):
                terms = self.summand.values(self._first, order + 2)
                return levin_type(list(accumulate(terms)), [1 / x for x in terms[1:]], order, True)
        above, below = weniger_split(self.ratio.at(self._first), order)
        with precision(bits):
            return self.summand.values(self._first, 1)[0] * above / below

    def __call__(self, bits: int) -> Piece:
        """The order rises to where the digits so far promise enough."""
        if self.ratio and bits < LEAST_BITS:
            return self.general(bits)
        order, first = FIRST_ORDER, self._first
        working = bits + 60 + max(math.ceil(self.summand.scale(first)), 0)
        while True:
            afford(order * TERM_COST, 0 if self.ratio else working + CANCELLING * order, share=2)
            earlier = math.floor(EARLIER * order)
            found, *others = (self._at(j, working) for j in (order, earlier, earlier - order // 50))
            with precision(working):
                total = self.summand.added(self.summand.first, first) + found
                total = widened(total, SAFETY * sum(abs(x - found) for x in others))
            gained = min(good_bits(total), bits)
            if gained >= bits:
                return Piece(total, "W", first - self.summand.first + order + 2, patience=0)
            order = math.ceil(order * min(1.02 * (bits / max(gained, 1)) ** (1 / POWER) + 0.03, 8))
