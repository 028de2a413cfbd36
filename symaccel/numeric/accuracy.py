"""The paper's measure of accuracy, −log₁₀|s̃/s − 1|, and the value s that it is measured against."""

import math
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symaccel.algebra.balls import BALLS, Number, ball, bits_for, from_mp, log2, precision, to_mp
from symaccel.algebra.evaluate import number
from symaccel.errors import ConvergenceError, InputError, UnsupportedError
from symaccel.numeric.nsum import nsum
from symaccel.numeric.result import Result
from symaccel.series.entries import datum
from symaccel.series.series import Series
from symaccel.series.source import Source

FEW_DIGITS = 3


@dataclass(frozen=True)
class Reference:
    """An mpmath number with so many right digits, and where it came from."""

    value: Any
    digits: int
    origin: str


def reference_for(source: Source, given: Any, digits: int) -> Reference:
    """The user's value, or else the sum, to `digits` digits or as many as can be had."""
    if given is None:
        try:
            given = nsum(Series._of(source), None if source.length else digits)
        except (ConvergenceError, UnsupportedError) as error:
            given = getattr(error, "best", None)
            if given is None or given.digits < FEW_DIGITS:
                advice = "Give one with reference=… (--reference on the command line)."
                raise type(error)(f"No reference value can be computed. {error} {advice}") from None
    if isinstance(given, Result):
        origin = "the antilimit" if given.status == "antilimit" else "the sum"
        found = Reference(given.value, given.digits, f"{origin}, by {given.method}")
    else:
        value = datum(given, "The reference")
        if not value.value.is_number:
            raise InputError("The reference must be a number, with no parameters.")
        if value.radius and value.value != 0:
            digits = min(digits, max(int(sp.log(abs(value.value) / value.radius, 10).evalf()), 1))
        with precision(bits_for(digits) + 60):
            found = Reference(to_mp(number(value.value), bits_for(digits) + 30), digits, "as given")
    if not found.value:
        raise InputError("The sum is 0, so right digits, which are relative to it, are undefined.")
    return found


def right_digits(value: Any, reference: Reference) -> float:
    """How many digits agree, up to the number that the reference has."""
    with precision(bits_for(reference.digits) + 60):
        estimate: Number = (
            value
            if isinstance(value, BALLS)
            else number(value)
            if isinstance(value, sp.Expr)
            else from_mp(value)
        )
        off = log2((ball(estimate).mid() / from_mp(reference.value) - 1).mid())
    return min(-off * math.log10(2), float(reference.digits))
