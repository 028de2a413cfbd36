"""Holds a result to the digits that were asked for, and explains a shortfall."""

import math
from dataclasses import replace

from mpmath import inf, log10, mpf

from symaccel._advice import advice
from symaccel.algebra.balls import decimal, log2, precision
from symaccel.errors import ConvergenceError
from symaccel.results.result import Result
from symaccel.results.rough import with_error
from symaccel.series.source import Source

SHOWN_DIGITS = 40  # a message shows no more
TINY = 6  # an error a million times below the terms says that the result is about 0


def enough(
    found: Result,
    asked: int | None,
    source: Source | None = None,
    instead: str | None = None,
    atol: mpf = 0,
) -> Result:
    """The result cut to the digits asked for. If it has fewer, a ConvergenceError holds it.

    If none were asked for, one digit is enough. `instead` replaces the usual advice, and `atol` is
    an absolute tolerance that was missed too.
    """
    if found.digits >= (asked or 1):
        return replace(found, digits=asked, _cut=True) if asked else found
    raise ConvergenceError(_shortfall(source, found, asked, instead, atol), found)


def _size(source: Source | None) -> int:
    """The power of ten of the largest of the first terms, or 0 if there are none but zeros."""
    with precision(64):
        size = max(map(log2, source.values(0, min(source.length or 8, 8)) if source else [1]))
    return round(size * math.log10(2)) if math.isfinite(size) else 0


def _shortfall(
    source: Source | None, found: Result, asked: int | None, instead: str | None, atol: mpf
) -> str:
    """The message that says how many digits were reached, and what the user can do."""
    long = found.digits > SHOWN_DIGITS
    value = decimal(found.value, SHOWN_DIGITS) if long else with_error(found.value, found.error)
    near_zero = abs(found.value) <= found.error < inf
    is_zero = not found.digits and near_zero and log10(found.error) < _size(source) - TINY
    if found.digits:
        what = f"Only {found.digits} of {asked} digits were reached by {found.method}: {value}."
        remedy = advice("ask for fewer `digits`")
    elif is_zero:
        what = f"The result cannot be told from 0: it is {value}."
        remedy = " The tolerance is relative, so it cannot be met if that is 0."
    else:
        zero = ", which cannot be told from 0" if near_zero else ""
        what = f"No digit is certain: the best estimate is {value}{zero}."
        remedy = " The convergence may be too slow, or the divergence too fast."
    if source and source.listed:
        remedy = f" The {source.length} values carry no more: give more of them, or more digits."
    if found._in_doubt:
        remedy += " For such values, atol does not count." if atol else ""
    elif (atol or is_zero) and not instead and found.error < inf:
        # A power of ten that the error meets with room to spare, and that is quick to reach.
        power = math.ceil(float(log10(found.error))) + 1
        power = power if atol else max(power, min(_size(source) - (asked or 30), -10))
        remedy = f" The error is above atol = {decimal(atol, 2)}." if atol else remedy
        remedy += advice("to accept an absolute error, pass `atol=1e{power}`", power=power)
    return " ".join([what, *found.notes]) + (instead or remedy)
