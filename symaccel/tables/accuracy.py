"""The paper's measure of accuracy, −log₁₀|s̃/s − 1|, and the value s that it is measured against."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp
from flint import fmpq
from mpmath import mpc, mpf

from symaccel.algebra.balls import BALLS, Number, ball, bits_for, from_mp, log2, precision
from symaccel.algebra.pickles import KeepsDigits
from symaccel.functions.evaluate import number
from symaccel.series.source import Source


@dataclass(frozen=True)
class Reference(KeepsDigits):
    """An mpmath number with so many right digits, and where it came from."""

    value: mpf | mpc
    digits: int
    origin: str


# From the series, the user's own value or None, and the digits wanted.
ReferenceFor = Callable[[Source, object, int], Reference]


def right_digits(value: Number, reference: Reference) -> float:
    """Return −log₁₀|value/reference − 1|, but no more than the digits of the reference."""
    with precision(bits_for(reference.digits) + 60):
        if isinstance(value, sp.Expr):
            value = number(value)
        estimate = value if isinstance(value, (*BALLS, fmpq)) else from_mp(value)
        off = log2((ball(estimate).mid() / from_mp(reference.value) - 1).mid())
    return min(-off * math.log10(2), float(reference.digits))
