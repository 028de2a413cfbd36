"""Antilimits of hypergeometric terms that grow like n!, by Weniger's sum and binary splitting."""

import math
from dataclasses import dataclass

from symaccel.algebra.balls import Number, good_bits, precision, widened
from symaccel.sums.kernels import weniger_split
from symaccel.sums.ratio import Recurrent
from symaccel.sums.summers import Piece, Summand, Summer, afford

LEAST_BITS = 300  # for fewer, the general route from values is quick
FIRST_ORDER = 200
EARLIER = 0.9  # the error is judged by the change since this share of the order
SAFETY = 100
POWER = 2 / 3  # the digits grow like this power of the order at best, as for Euler's series
TERM_COST = 50  # an order costs so many terms of a plain sum


@dataclass(frozen=True)
class Factorial:
    """`general` is the route from values, for few digits."""

    summand: Summand
    ratio: Recurrent
    general: Summer

    def _at(self, order: int, bits: int) -> Number:
        first = self.ratio.clear
        above, below = weniger_split(self.ratio.at(first), order)
        with precision(bits):
            return self.summand.values(first, 1)[0] * above / below

    def __call__(self, bits: int) -> Piece:
        """The order rises to where the digits so far promise enough."""
        if bits < LEAST_BITS:
            return self.general(bits)
        order, first = FIRST_ORDER, self.ratio.clear
        working = bits + 60 + max(math.ceil(self.summand.scale(first)), 0)
        while True:
            afford(order * TERM_COST, 0)
            earlier = math.floor(EARLIER * order)
            found, *others = (self._at(j, working) for j in (order, earlier, earlier - order // 50))
            with precision(working):
                total = self.summand.added(self.summand.first, first) + found
                total = widened(total, SAFETY * sum(abs(x - found) for x in others))
            gained = min(good_bits(total), bits)
            if gained >= bits:
                return Piece(total, "W", first - self.summand.first + order + 2, patience=0)
            order = math.ceil(order * min(1.02 * (bits / max(gained, 1)) ** (1 / POWER) + 0.03, 8))
