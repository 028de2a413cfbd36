"""Sums of one sign: Euler–Maclaurin in Gregory's form, which needs differences, not derivatives.

Σ f(m) over m ≥ N is ∫ f from N to ∞, plus Σ Gⱼ₊₁ Δʲf(N), where x/log(1 + x) = Σ Gⱼ xʲ.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count, pairwise

import sympy as sp
from flint import arb, arb_poly, ctx

from symaccel._progress import track
from symaccel.algebra.balls import Number, ball, finite, good_bits, log2, precision, widened
from symaccel.algebra.symbols import at_integers
from symaccel.asymptotics.phases import parts
from symaccel.errors import ConvergenceError
from symaccel.functions.evaluate import Evaluator, evaluator
from symaccel.functions.gammas import Gamma
from symaccel.functions.rewriting import with_gammas
from symaccel.sums.summers import NEAR, VALUES_COST, Summer, afford, partial_sum

FARTHEST = 400  # the largest t in x = N·exp(exp(t − exp(−t)))
MOST_NODES = 60_000  # enough for some thousands of digits
# At half steps, a formula that interpolates its terms changes its ratio, and its size, by less.
SMOOTH_BEND, SMOOTH_STEP = 0.01, 0.9


def _gregory_coefficients(size: int) -> list[Number]:
    """G₁, G₂, …, by Newton's iteration for the inverse of log(1 + x)/x."""
    series, inverse, known = (
        arb_poly([arb((-1) ** j) / (j + 1) for j in range(size + 1)]),
        arb_poly([1]),
        1,
    )
    while known <= size:
        known = min(2 * known, size + 1)
        product = arb_poly((series * inverse).coeffs()[:known])
        inverse = arb_poly((inverse * (2 - product)).coeffs()[:known])
    return list(inverse.coeffs()[1:])


@dataclass(frozen=True)
class Gregory(Summer):
    name = "euler-maclaurin"

    def most_bits(self, needed: int) -> float:
        return 3 * needed + 500

    @cached_property
    def smooth(self) -> Evaluator:
        """The term between the integers."""
        term = at_integers(sp.powsimp(with_gammas(self.source.a), combine="exp"))
        found = parts(term.replace(Gamma, sp.gamma)) or []
        usable = len(found) == 1 and not found[0].has(sp.zoo, sp.nan) and found[0] != 0
        return evaluator(found[0] if usable else self.source.a)

    def interpolates(self) -> bool:
        """Whether the formula runs smoothly through the terms."""
        at = self._first(1000)
        with precision(1000):
            left, middle, right = map(ball, self.smooth([arb(at + j / 2) for j in range(3)]))
            return bool(
                abs(middle * middle / (left * right) - 1) < SMOOTH_BEND
                and abs(middle / left - 1) < SMOOTH_STEP
            )

    def _first(self, bits: int) -> int:
        near = (i for i, off in self.source.landmarks if off < i / 4 + bits)
        return max([NEAR * self.source.intricate, *near]) + bits + 20

    def __call__(self, bits: int) -> tuple[Number, int]:
        first, order = self._first(bits), bits // 2 + 10
        afford(first + order**2 / VALUES_COST, bits)
        with precision(bits + order + 60):
            total = partial_sum(self.source, 0, first)
            row, corrections = list(map(ball, self.source.values(first, order))), []
            for weight in track(_gregory_coefficients(order), "sum"):
                corrections.append(weight * row[0])
                row = [b - a for a, b in pairwise(row)]
            total = widened(total + sum(corrections), order * sum(map(abs, corrections[-5:])))
        with precision(bits + 60):
            integral, nodes = self._integral(first, bits, log2(total))
            return total + integral, first + order + nodes

    def _node(self, first: int, t: float, tolerance: float) -> Number:
        """The integrand in t. Far out, the term may need far more precision than the sum."""
        bits = ctx.prec + int(2 * max(t, 0))
        for _ in range(9):
            with precision(bits):
                decay = arb(-t).exp()
                u = (t - decay).exp()
                x = first * u.exp()
                value = self.smooth([x])[0] * x * u * (1 + decay)
                if (
                    finite(value)
                    and log2(value) - good_bits(value) < tolerance - 8
                    or log2(value) < tolerance - 8
                ):
                    return value
            bits *= 2
        raise ConvergenceError("The term cannot be evaluated far enough out to integrate its tail.")

    def _integral(self, first: int, bits: int, scale: float) -> tuple[Number, int]:
        """The trapezoidal rule after a double-exponential substitution, with the step halved."""
        low = -math.ceil(math.log(bits + 40) + 0.2)
        values: list[Number] = []
        for t in count(low):
            values.append(self._node(first, t, scale - bits))
            scale = max(scale, log2(values[-1]))
            sizes = [log2(value) for value in values[-3:]]
            if t > 2 and sizes == sorted(sizes, reverse=True) and sizes[-2] < scale - bits - 8:
                break
            if t > FARTHEST + bits:
                raise ConvergenceError("The terms decay too slowly for their tail to be summed.")
        ends = 100 * (abs(values[0]) + abs(values[-1]))
        totals: list[Number] = [sum(values)]
        steps = t - low
        while steps < MOST_NODES:
            h = (t - low) / steps
            nodes = (
                self._node(first, low + (j + 0.5) * h, scale - bits)
                for j in track(range(steps), "tail")
            )
            totals.append((totals[-1] + sum(nodes) * h) / 2)
            steps *= 2
            changes = [log2((b - a).mid()) - scale for a, b in pairwise(totals[-3:])]
            # Each halving doubles the digits, so the change before the last must be small too.
            if len(totals) > 3 and changes[1] < -bits and changes[0] < -bits / 4:
                break
        return widened(totals[-1], ends + 2 * abs(totals[-1] - totals[-2])), steps
