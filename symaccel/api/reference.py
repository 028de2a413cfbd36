"""The value against which tables and comparisons count right digits."""

from collections.abc import Sequence
from functools import partial

import sympy as sp

from symaccel._advice import advice
from symaccel.algebra.balls import bits_for, precision, to_mp
from symaccel.algebra.rationals import to_rational
from symaccel.api.nsum import nsum
from symaccel.errors import ConvergenceError, InputError, SymaccelError, UnsupportedError
from symaccel.functions.evaluate import number
from symaccel.methods.scheme import Scheme
from symaccel.reading.entries import datum
from symaccel.results.result import Result
from symaccel.series.series import series_of
from symaccel.series.source import Source
from symaccel.tables.accuracy import Reference
from symaccel.tables.compare import comparison

FEW_DIGITS = 3  # a best attempt with fewer is no reference


def reference_for(source: Source, given: object, digits: int) -> Reference:
    """The value that the user has `given`, or else the sum of the series.

    It has `digits` digits, or as many as can be had. It must not be 0, since right digits are
    counted relative to it.
    """
    if given is None:
        try:
            given = nsum(series_of(source), None if source.length else digits)
        except (ConvergenceError, UnsupportedError) as error:
            given = getattr(error, "best", None)
            if given is None or given.digits < FEW_DIGITS:
                remedy = advice("give one with `reference=…`")
                raise type(error)(f"No reference value can be computed. {error}{remedy}") from None
    if isinstance(given, Result):
        origin = "the antilimit" if given.status == "antilimit" else "the sum"
        found = Reference(given.value, given.digits, f"{origin}, by {given.method}")
    else:
        value = datum(given, "The reference")
        if not value.value.is_number:
            raise InputError("The reference must be a number, with no parameters.")
        if value.radius and value.value != 0:
            digits = min(
                digits,
                max(int(sp.log(abs(value.value) / to_rational(value.radius), 10).evalf()), 1),
            )
        with precision(bits_for(digits) + 60):
            found = Reference(to_mp(number(value.value), bits_for(digits) + 30), digits, "as given")
    if not found.value:
        raise InputError("The sum is 0, so right digits, which are relative to it, are undefined.")
    return found


def digits_at_start(source: Source, methods: Sequence[Scheme], order: int) -> list[float | None]:
    """The right digits of s₀^(k) under each method, or [] if the series has no known sum.

    A figure is ∞ if all the digits of the reference are right, and None if the entry is undefined.
    """
    try:
        found = comparison(source, methods, order, partial(reference_for, source, None))
    except SymaccelError:
        return []
    figures = (row[order] for row in found.digits.values())
    return [float("inf") if x == found.reference_digits else x for x in figures]
