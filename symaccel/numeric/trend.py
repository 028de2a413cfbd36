"""How a smooth term behaves in the end, read from its values at enormous n."""

import math
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp
from flint import acb, arb

from symaccel.algebra.balls import Number, ball, good_bits, log2, precision
from symaccel.algebra.evaluate import evaluator

EXPONENTS = (80, 160, 320)  # the probes are at n = 2 to these powers


@dataclass(frozen=True)
class Trend:
    """aₙ₊₁/aₙ ≈ z · n^power. If `unit`, z is 1 and the terms are of one sign.

    `drops` are the bits by which |aₙ| falls from each probe to the next.
    """

    z: complex
    power: float
    unit: bool
    drops: tuple[float, float]

    @property
    def decays(self) -> bool:
        """Whether aₙ → 0. A term with a non-zero limit drops by less and less."""
        return self.drops[1] > 1e-15 and self.drops[1] > 0.8 * self.drops[0]

    @property
    def summable(self) -> bool:
        """Whether |aₙ| falls faster than 1/(n log n)."""
        early, late = (
            d - (b - a) for d, (a, b) in zip(self.drops, pairwise(EXPONENTS), strict=True)
        )
        # What is left is the drop of n·aₙ: 1 for 1/log n, and doubling for a power of n.
        return late > 1.0001 or late > 1.9 * early > 1e-9


def trend(term: sp.Expr) -> Trend | None:
    """None if the term cannot be evaluated out there, or if its ratio does not settle."""
    evaluate = evaluator(term)
    for bits in (1500, 6000, 24000):
        with precision(bits):
            runs = [[ball(x) for x in evaluate(range(2**e, 2**e + 4))] for e in EXPONENTS]
            if all(good_bits(x) > 500 and not x.is_zero() for run in runs for x in run):
                found = _read(runs)
                # Far out, sin(√n) is smooth from one term to the next, but it is not of one sign.
                far = [ball(x) for x in evaluate([3**e for e in range(50, 66)])]
                waves = not any(isinstance(x, acb) for x in far) and len({x > 0 for x in far}) > 1
                return None if found and found.unit and waves else found
    return None


def _read(runs: list[list[Number]]) -> Trend | None:
    ratios = [[b / a for a, b in pairwise(run)] for run in runs]
    if (
        any(not abs(x / run[0] - 1) < 1e-6 for run in ratios for x in run)
        and log2(ratios[2][0]) > -1e6
    ):
        return None
    middle, last = ratios[1][0], ratios[2][0]
    power = (log2(last) - log2(middle)) / (EXPONENTS[2] - EXPONENTS[1])
    sizes = [abs(run[0]).log() / arb(2).log() for run in runs]
    drops = [float(max(min(a - b, arb(1e300)), arb(-1e300))) for a, b in pairwise(sizes)]
    if abs(power) > 0.001 or not math.isfinite(power):
        return Trend(complex(acb(last / abs(last))), power, False, (drops[0], drops[1]))
    unit = bool(abs(last - 1) < abs(middle - 1) / 2) or (last - 1).contains(0)
    if not unit and not abs(last / middle - 1) < 0.01:
        return None
    return Trend(complex(acb(last)), 0.0, unit, (drops[0], drops[1]))
