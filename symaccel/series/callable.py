"""Series whose terms come from a callable, which cannot be inspected."""

import numbers
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp
from flint import arb, ctx
from mpmath import mp, mpf

from symaccel.algebra.balls import Number, finite, from_mp
from symaccel.display.shown import Block
from symaccel.errors import InputError
from symaccel.reading.entries import datum
from symaccel.series.source import Sample, Source

GUARD = 32  # bits that the callable may lose, unnoticed by the balls
FLOAT_SLACK = 8  # a float from a short calculation is taken to be within so many half ulps
ARITHMETIC = "abs neg pos add radd sub rsub mul rmul truediv rtruediv floordiv mod rmod pow rpow"


class Overflow(InputError):
    """The callable's floats give out at `index`."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index


def _watched(index: int, floated: list[bool]) -> mpf:
    """Make an mpf that records in `floated` when it, or a value from it, becomes a float."""

    def to_float(self: mpf) -> float:
        floated.append(True)
        return float(mp.mpf(self))

    def passing_on(operation: Callable[..., object]) -> Callable[..., object]:
        def method(*operands: object) -> object:
            result = operation(*(mp.mpf(x) if type(x) is watched else x for x in operands))
            return watched(result) if type(result) is mp.mpf else result

        return method

    names = (f"__{name}__" for name in ARITHMETIC.split())  # mpmath 1.3 has no floordiv
    methods = {name: passing_on(getattr(mp.mpf, name)) for name in names if hasattr(mp.mpf, name)}
    watched: Any = type("mpf", (mp.mpf,), {**methods, "__float__": to_float, "__slots__": ()})
    return watched(index)


@dataclass(frozen=True)
class Function(Source):
    """The term at n is function(mpf(n)), times (−1)ⁿ if `signed`."""

    function: Callable[..., object]
    signed: bool = False

    def _at(self, argument: mpf) -> Any:
        try:
            return self.function(argument)
        except TypeError:  # math.factorial and Fraction take only an int
            try:
                return self.function(int(argument))
            except TypeError as error:
                raise InputError(f"The callable must take one number, n: {error}.") from error

    @cached_property
    def _through_floats(self) -> bool:
        """Whether the callable goes by way of floats, as (-1)**n / math.sqrt(n) does."""
        floated: list[bool] = []
        for index in (2, 3):
            with suppress(ArithmeticError, ValueError):
                self._at(_watched(index + self.start, floated))
        return bool(floated)

    def _call(self, index: int, bits: int) -> Any:
        """Call the function for one term at so many bits, and name the cause if it fails."""
        with mp.workprec(bits):
            try:
                value = self._at(mp.mpf(index + self.start))
            except InputError:
                raise
            except (ZeroDivisionError, ValueError) as error:
                raise self.undefined(index) from error
            except OverflowError as error:
                raise Overflow(
                    f"The callable overflows at n = {index + self.start}. Compute the term "
                    "with mpmath's functions, not with floats.",
                    index,
                ) from error
            if isinstance(value, bool) or not isinstance(value, numbers.Number | sp.Expr):
                if not hasattr(value, "_mpf_"):
                    raise InputError(
                        f"The callable must return a number, not {type(value).__name__}."
                    )
                value = +value
            return -value if self.signed and (index + self.start) % 2 else value

    def _value(self, index: int) -> tuple[Number, bool]:
        """Return a term with its presumed rounding error, and whether it came through floats."""
        bits = ctx.prec + GUARD
        value = self._call(index, bits)
        if isinstance(value, mp.mpf | mp.mpc):
            if self._through_floats:
                return from_mp(value) * (1 + arb(0, FLOAT_SLACK) / 2**53), True
            return from_mp(value) * (1 + arb(0, 1) / arb(2) ** ctx.prec), False
        if value != value or value in (float("inf"), float("-inf"), sp.zoo):
            raise self.undefined(index)
        found = datum(value, f"The term at n = {index + self.start}")
        if found.value.free_symbols:
            raise InputError("The callable must return a number, not a formula with symbols.")
        return found.ball(FLOAT_SLACK), bool(found.radius)

    def sample(self, first: int, count: int) -> Sample:
        found = [self._value(index) for index in range(first, first + count)]
        for index, (value, _) in enumerate(found, first):
            if not finite(value):
                raise self.undefined(index)
        return Sample([value for value, _ in found], any(floats for _, floats in found))

    def exact(self, count: int) -> list[sp.Expr]:
        found = [self._call(index, 64) for index in range(count)]
        if all(isinstance(value, numbers.Rational) or value == 0 for value in found):
            return [datum(value, "A term").value for value in found]
        return super().exact(count)

    def blocks(self) -> list[Block]:
        name = getattr(self.function, "__name__", "f")
        sign = "(-1)^n " if self.signed else ""
        return [f"Σ {sign}{name}(n)  for n ≥ {self.start}, from a callable"]
