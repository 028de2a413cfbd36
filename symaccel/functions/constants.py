"""Constants as balls, and the decisions about them that SymPy would take by floating point."""

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, reduce

import sympy as sp
from flint import acb, arb

from symaccel.algebra.balls import (
    Number,
    ball,
    finite,
    good_bits,
    log2,
    midpoint,
    precision,
    real_if_exactly,
)
from symaccel.algebra.field import zero
from symaccel.display.formulas import brief
from symaccel.errors import UnsupportedError
from symaccel.functions.evaluate import number

BITS = 128
SPARE_BITS = (0, 400, 4000)  # the later ones are for constants that nearly cancel
LONGEST_INTEGER = 100_000  # bits before the point, in a constant that is to be rounded


def _vanishes(tiny: sp.Expr) -> bool | None:
    """Whether a constant near 0 is exactly 0, or None if that cannot be told.

    A sum of logarithms is tested by its exponential.
    """
    if any(not isinstance(call.args[0], sp.log) for call in tiny.atoms(sp.conjugate)):
        return None  # SymPy knows no identity for it, and would be long in finding that out
    return zero(tiny) or (tiny.has(sp.log) and zero(sp.exp(sp.expand(tiny)) - 1))


@lru_cache(maxsize=16384)
def _shared(constant: sp.Expr, bits: int) -> Number:
    """The value of a constant, from the remembered values of its terms or factors.

    The coefficients of a Taylor model are built from each other, so they repeat these many times.
    """
    with precision(bits):
        if constant.is_Add or constant.is_Mul:
            parts = (_shared(x, bits) for x in constant.args)
            if finite(found := reduce(operator.add if constant.is_Add else operator.mul, parts)):
                return found
        return number(constant)


@lru_cache(maxsize=4096)
def enclosed(constant: sp.Expr, bits: int = BITS) -> Number:
    """The constant as a ball. A real or imaginary part that is provably 0 is exactly 0.

    The precision is raised, a bounded number of times, while less than half of `bits` are correct.
    """
    for spare in SPARE_BITS:
        with precision(bits + spare):
            found = ball(_shared(constant, bits + spare))
        parts = [found.real, found.imag]
        for i, side in enumerate((1, -1)):
            vague = finite(found) and parts[i].contains(0) and not parts[i].is_zero()
            if vague and not spare:
                with suppress(ZeroDivisionError):  # from mpmath, on ζ(s, a) at a negative a
                    mirror = constant if isinstance(found, arb) else sp.conjugate(constant)
                    parts[i] = arb(0) if _vanishes(constant + side * mirror) else parts[i]
        if all(good_bits(part) > bits // 2 for part in parts):
            break
    return real_if_exactly(acb(*parts))


def _sign(constant: sp.Expr, bits: int = BITS) -> int:
    """The sign of a real constant. It raises UnsupportedError if balls cannot tell."""
    found = enclosed(constant, bits).real
    if found.contains(0) and not found.is_zero():
        raise UnsupportedError(
            f"Cannot tell whether {brief(constant, 80)} is 0 or which sign it has, and a rounding "
            "or a comparison in the formula depends on that. Write it in a simpler form."
        )
    return int(found > 0) - int(found < 0)


def _floor(constant: sp.Expr) -> sp.Expr:
    """The floor of a real constant, from the nearest integer and the sign of the difference."""
    length = max(log2(enclosed(constant)), 0)
    if length > LONGEST_INTEGER:
        raise UnsupportedError(f"The number {brief(constant, 80)} is too large to be rounded.")
    bits = 2 * int(length) + BITS
    found = enclosed(constant, bits)
    nearest = sp.Integer(int((2 * midpoint(found.real) + 1).floor()) // 2)
    if not found.rad() < 0.25:
        raise UnsupportedError(f"Too few digits of {brief(constant, 80)} are known to round it.")
    return nearest - int(_sign(constant - nearest, bits) < 0)


def step_value(function: type[sp.Basic], *args: sp.Expr) -> sp.Expr | None:
    """The value of floor, sign, Max or the like at constants, decided by balls, or else None."""
    if function not in _STEPS or not all(x.is_number for x in args):
        return None
    if all(x.is_Rational for x in args) or any(x.has(sp.Sum, sp.Product) for x in args):
        return None
    values = list(map(enclosed, args))
    if not all(map(finite, values)):
        return None
    if all(isinstance(x, arb) for x in values):
        return _STEPS[function](*args)
    if function not in (sp.floor, sp.ceiling):
        return None
    (z,) = args  # as in SymPy, each part of a complex number is rounded
    real, imaginary = (part(z, evaluate=z.is_Add or z.is_Mul) for part in (sp.re, sp.im))
    return _STEPS[function](real) + sp.I * _STEPS[function](imaginary)


_STEPS: dict[type[sp.Basic], Callable[..., sp.Expr]] = {
    sp.floor: _floor,
    sp.ceiling: lambda z: -_floor(-z),
    sp.Mod: lambda a, b: a - b * _floor(a / b) if _sign(b) else sp.nan,
    sp.sign: lambda z: sp.Integer(_sign(z)),
    sp.Abs: lambda z: _sign(z) * z,
    sp.Max: lambda *args: reduce(lambda a, b: a if _sign(a - b) >= 0 else b, args),
    sp.Min: lambda *args: reduce(lambda a, b: a if _sign(a - b) <= 0 else b, args),
}
