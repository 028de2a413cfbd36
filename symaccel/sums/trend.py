"""How a smooth term behaves in the end, read from its values at enormous n."""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp
from flint import acb, arb

from symaccel.algebra.balls import Number, ball, good_bits, log2, precision
from symaccel.algebra.symbols import n
from symaccel.asymptotics.phases import oscillates
from symaccel.functions.evaluate import evaluator

EXPONENTS = (80, 160, 320)  # the probes are at n = 2 to these powers


@dataclass(frozen=True)
class Trend:
    """aₙ₊₁/aₙ ≈ z · n^power. If `unit`, z is 1 and the terms are of one sign.

    `decays`: aₙ → 0. `summable`: |aₙ| falls faster than 1/(n log n).
    """

    z: complex
    power: float
    unit: bool
    decays: bool
    summable: bool


def trend(term: sp.Expr) -> Trend | None:
    """None if the term cannot be evaluated out there, or if its ratio does not settle."""
    evaluate = evaluator(term)
    for bits in (1500, 6000, 24000):
        with precision(bits):
            runs = [[ball(x) for x in evaluate(range(2**e, 2**e + 4))] for e in EXPONENTS]
            if all(good_bits(x) > 500 and not x.is_zero() for run in runs for x in run):
                found = _read(term, runs)
                # Far out, sin(√n) is smooth from one term to the next, but it is not of one sign.
                far = [ball(x) for x in evaluate([3**e for e in range(50, 66)])]
                waves = not any(isinstance(x, acb) for x in far) and len({x > 0 for x in far}) > 1
                return None if found and found.unit and waves else found
    return None


def _decays(term: sp.Expr, early: arb, late: arb) -> bool:
    """From the bits by which |aₙ| falls between the probes. For a power of n they double."""
    if not late > 1e-100 or not 0.1 * early < late < 1.99 * early:
        return bool(late > 1e-100 and late > early)
    # As slow as a logarithm: no probe is far enough out to tell a limit of 0 from another.
    m = sp.Dummy(positive=True)
    size = sp.Mul(*(f for f in sp.Mul.make_args(term) if not oscillates(f))).subs(n, m)
    if late < 5 and all(isinstance(call, sp.log) for call in size.atoms(sp.Function)):
        with suppress(NotImplementedError, ValueError, TypeError, sp.PoleError):
            return bool(sp.limit(size, m, sp.oo) == 0)
    return bool(late > 0.8 * early)


def _read(term: sp.Expr, runs: list[list[Number]]) -> Trend | None:
    ratios = [[b / a for a, b in pairwise(run)] for run in runs]
    if (
        any(not abs(x / run[0] - 1) < 1e-6 for run in ratios for x in run)
        and log2(ratios[2][0]) > -1e6
    ):
        return None
    middle, last = ratios[1][0], ratios[2][0]
    power = (log2(last) - log2(middle)) / (EXPONENTS[2] - EXPONENTS[1])
    sizes = [abs(run[0]).log() / arb(2).log() for run in runs]
    early, late = (a - b for a, b in pairwise(sizes))
    # What is left is the drop of n·aₙ: 1 for 1/log n, and doubling for a power of n.
    first, second = early - (EXPONENTS[1] - EXPONENTS[0]), late - (EXPONENTS[2] - EXPONENTS[1])
    fate = _decays(term, early, late), bool(second > 1.0001 or second > 1.9 * first > 1e-100)
    if abs(power) > 0.001 or not math.isfinite(power):
        return Trend(complex(acb(last / abs(last))), power, False, *fate)
    unit = bool(abs(last - 1) < abs(middle - 1) / 2) or (last - 1).contains(0)
    if not unit and not abs(last / middle - 1) < 0.01:
        return None
    return Trend(complex(acb(last)), 0.0, unit, *fate)
