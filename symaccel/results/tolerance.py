"""The accuracy that was asked for, and the search for a result that has it.

A result is accepted if it has the digits, or if its error is at most `atol`. The algorithms work to
significant digits. So where those fall short, the work is repeated with as many as `atol` needs.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import mpmath as mp
from flint import arb

from symaccel._limits import as_integer, check, limit
from symaccel.algebra.balls import ball, finite, from_mp, log2, precision, to_mp
from symaccel.errors import ConvergenceError, InputError, UnsupportedError
from symaccel.functions.evaluate import number
from symaccel.reading.expressions import constant
from symaccel.results.result import Result, within
from symaccel.results.shortfall import enough
from symaccel.series.source import Source

DEFAULT_DIGITS = 30
MOST_RETRIES = 4
SPARE_DIGITS = 3
REFUSALS = (ConvergenceError, UnsupportedError)  # fewer digits may get past these


@dataclass(frozen=True)
class Attempt:
    """A result, which may fall short of the digits `asked`, with what `enough` needs to say so."""

    found: Result
    asked: int | None
    source: Source | None = None
    advice: str | None = None


# It takes the digits to work to, or None for its own default.
Computation = Callable[[int | None], Attempt]


@dataclass(frozen=True)
class Tolerance:
    """The arguments `digits` and `atol`. An `atol` of 0 leaves only the relative tolerance."""

    digits: int | None
    atol: mp.mpf

    @property
    def floor(self) -> float:
        """log₂ of a radius at which an algorithm may stop. It leaves room for rounding."""
        return _log2(self.atol) - 4

    def covers(self, found: Result) -> bool:
        """Whether the error is within `atol`, and the value is known to exist."""
        return bool(self.atol and found.error <= self.atol and not found._in_doubt)

    def _digits_for(self, size: mp.mpf) -> int:
        """How many digits lie between a size and `atol`."""
        return math.ceil((_log2(size) - _log2(self.atol)) * math.log10(2))

    def _first(self, compute: Computation) -> tuple[Attempt, int]:
        """An attempt and its digits. If those are out of reach, `atol` may need fewer."""
        digits = self.digits or DEFAULT_DIGITS
        try:
            return compute(self.digits), digits
        except REFUSALS as error:
            size = abs(getattr(getattr(error, "best", None), "value", 0)) or mp.mpf(1)
            if self.atol and (fewer := max(self._digits_for(size), 1)) < digits:
                with suppress(*REFUSALS):
                    if not (rough := compute(fewer)).found._in_doubt:
                        return replace(rough, asked=digits), fewer
            raise

    def closest(self, compute: Computation) -> Attempt:
        """The first attempt that meets the tolerance, or else the last that made progress."""
        best, digits = self._first(compute)
        for _ in range(MOST_RETRIES if self.atol else 0):
            found = best.found
            if found.digits >= (best.asked or 1) or not self.atol < found.error < mp.inf:
                break
            digits += self._digits_for(found.error) + SPARE_DIGITS
            try:
                again = compute(min(digits, limit("digits"))).found
            except REFUSALS:
                break
            if not again.error < found.error / 2:
                break
            best = replace(best, found=again)
        if not self.covers(best.found):
            return best
        return replace(best, found=within(best.found, self.atol, best.asked))

    def met(self, compute: Computation) -> Result:
        """A result that meets the tolerance. A ConvergenceError holds one that falls short."""
        best = self.closest(compute)
        if self.covers(best.found):
            return best.found
        asked = best.asked
        if self.atol and not asked and best.found.digits < DEFAULT_DIGITS:
            asked = DEFAULT_DIGITS  # one digit is enough for a list only if no tolerance is given
        return enough(best.found, asked, best.source, best.advice, self.atol)


def _log2(size: mp.mpf) -> float:
    with precision(64):
        return log2(from_mp(size))


def read_tolerance(digits: int | None, atol: object = None) -> Tolerance:
    """Check the arguments `digits` and `atol`."""
    asked = None if digits is None else as_integer(digits, "digits", 1, "digits")
    if atol is None:
        return Tolerance(asked, mp.mpf(0))
    exact = constant(atol, "atol")
    with precision(100):
        size = None if exact.free_symbols else ball(number(exact))
        if not (isinstance(size, arb) and finite(size) and size >= 0):
            raise InputError(
                f"atol must be a real number that is not negative, such as 1e-40, not {atol!r}."
            )
        if not size.is_zero():
            check("digits", abs(log2(size)) * math.log10(2), "The exponent of atol")
        return Tolerance(asked, to_mp(size * (1 - arb(2) ** -52), 53))  # rounded down
