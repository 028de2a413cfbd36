"""The entries of a list: each kind of number, and the uncertainty that it implies."""

import numbers
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import sympy as sp
from flint import acb, arb, fmpq, fmpz
from mpmath import mp

from symaccel.algebra.balls import Number, midpoint, widened
from symaccel.algebra.rationals import to_rational
from symaccel.errors import InputError
from symaccel.functions.evaluate import number
from symaccel.reading.cells import read_cell
from symaccel.reading.expressions import constant

TYPED_DIGITS = range(3, 15)  # shorter floats are exact, like 0.25; longer ones were computed
SHORT_MANTISSA = 16  # bits; a number this short is exact, and says nothing of the precision
TRAILING_ZEROS = 4  # bits; a rounded mantissa ends in so many zeros once in sixteen times
MOST = 0.7  # the share of mantissas of one length that shows a common rounding
NEARLY_SUBNORMAL = 1e-300  # near here a double begins to lose bits
FAR_SHORTER = 10**3  # a decimal so much coarser than the longest has had its zeros dropped


@dataclass(frozen=True)
class Datum:
    """A value that is right to within `radius`. `decimal`: it was read from digits."""

    value: sp.Expr
    radius: sp.Expr = sp.S.Zero
    decimal: bool = False

    @property
    def real_decimal(self) -> bool:
        return self.decimal and bool(self.value.is_Rational)

    def ball(self, slack: int = 1) -> Number:
        value = number(self.value)
        if not self.radius:
            return value
        return widened(value, number(self.radius * slack))


def _binary(exact: sp.Expr, bits: int) -> Datum:
    return Datum(exact, sum(map(abs, exact.as_real_imag())) / 2**bits)


def _mpf_bits(raw: tuple[int, int, int, int]) -> int:
    """An mpf does not say how precise it is. Its mantissa does, short of trailing zeros."""
    return max(int(raw[3]), 53)


def datum(value: Any, what: str) -> Datum:
    """Any kind of number, with the uncertainty that its kind implies."""
    if isinstance(value, str | Decimal):
        found = read_cell(str(value))
        if found:
            return Datum(*found, decimal=bool(found[1]))
        if str(value).strip("+- ").lower() in ("nan", "snan", "inf", "infinity"):
            raise InputError(f"{what} is {value}, which is not a finite number.")
        return Datum(constant(str(value), what))
    if isinstance(value, arb | acb):
        if not value.is_finite():
            raise InputError(f"{what} is {value}, which is not a finite number.")
        real, imaginary = (to_rational(midpoint(x)) for x in (value.real, value.imag))
        return Datum(
            real + sp.I * imaginary,
            to_rational(midpoint(value.real.rad()) + midpoint(value.imag.rad())),
        )
    if isinstance(value, fmpz | fmpq):
        return Datum(sp.Rational(int(fmpq(value).p), int(fmpq(value).q)))
    if (
        isinstance(value, sp.Expr)
        and not value.is_Float
        and value.has(sp.Float)
        and value.is_number
    ):
        parts = [datum(part, what) for part in value.evalf(_float_digits(value)).as_real_imag()]
        return Datum(parts[0].value + sp.I * parts[1].value, parts[0].radius + parts[1].radius)
    if isinstance(value, numbers.Rational) or (isinstance(value, sp.Expr) and not value.is_Float):
        return Datum(constant(value, what))
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real | sp.Expr):
        real, imaginary = datum(value.real, what), datum(value.imag, what)
        return Datum(real.value + sp.I * imaginary.value, real.radius + imaginary.radius)
    if not (hasattr(value, "_mpf_") or hasattr(value, "as_integer_ratio")):
        raise InputError(f"{what} must be a number, not {type(value).__name__}.")
    if not mp.isfinite(value):
        raise InputError(f"{what} is {value}, which is not a finite number.")
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        exact = (-1) ** sign * int(mantissa) * sp.Integer(2) ** int(exponent)
        return _binary(
            exact, value._prec if isinstance(value, sp.Float) else _mpf_bits(value._mpf_)
        )
    bits = {2: 11, 4: 24, 16: 64}.get(getattr(value, "itemsize", 8), 53)
    exact = sp.Rational(*map(int, value.as_integer_ratio()))
    return Datum(
        exact,
        abs(exact) / 2**bits + (sp.Integer(2) ** -1075 if 0 < abs(value) < NEARLY_SUBNORMAL else 0),
    )


def _float_digits(value: sp.Expr) -> int:
    return max(1, int(min(f._prec for f in value.atoms(sp.Float)) * 0.30103) - 1)


def _mantissa_bits(dyadic: sp.Expr) -> int:
    return int(dyadic.p // (dyadic.p & -dyadic.p)).bit_length() if dyadic else 0


def _typed_decimals(reprs: list[str]) -> bool:
    """Whether floats are a table that was typed in, such as 0.33333, and not results in binary."""
    longest = max((len(Decimal(text).normalize().as_tuple().digits) for text in reprs), default=0)
    inexact = sum(Decimal(text) != Decimal(float(text)) for text in reprs)
    return longest in TYPED_DIGITS and 2 * inexact >= len(reprs)


def _column(frame: Any) -> Any:
    """The column of a DataFrame, if it has only one."""
    names = list(frame.columns)
    if len(names) == 1:
        return frame[names[0]]
    listed = ", ".join(map(str, names))
    example = names[-1] if names else "a"
    raise InputError(
        f"The table has the columns {listed}. Give one of them, as in frame[{example!r}]."
    )


def data_from(values: object) -> tuple[Datum, ...]:
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise InputError(
            f"The values must be a list or an array of numbers, not {type(values).__name__}."
        )
    values = _column(values) if hasattr(values, "columns") else values
    values = values.to_numpy() if hasattr(values, "to_numpy") else values
    listed = list(getattr(values, "flat", values) if 1 in getattr(values, "shape", ()) else values)
    if not listed:
        raise InputError("The list of values is empty.")
    found = [datum(value, f"The value at position {i}") for i, value in enumerate(listed)]
    floats = {i: repr(float(v)) for i, v in enumerate(listed) if isinstance(v, float) and v}
    if _typed_decimals(list(floats.values())):
        return as_printed([datum(floats[i], "") if i in floats else d for i, d in enumerate(found)])
    # The binary numbers of one list were made at one precision: the usual mantissa shows which.
    lengths = {
        i: max(_mantissa_bits(part) for part in found[i].value.as_real_imag())
        for i, v in enumerate(listed)
        if isinstance(v, mp.mpf | mp.mpc) or (i in floats and abs(v) > NEARLY_SUBNORMAL)
    }
    if long := sorted(bits for bits in lengths.values() if bits > SHORT_MANTISSA):
        usual = long[len(long) // 2]
        # Whole numbers, or mantissas of all sorts of lengths, show no rounding.
        alike = sum(abs(bits - usual) < TRAILING_ZEROS for bits in long) > max(3, MOST * len(long))
        if not alike or all(found[i].value.is_Integer for i in lengths):
            usual = max(usual, 53)
        for i, bits in lengths.items():
            found[i] = _binary(found[i].value, max(bits, usual))
    return as_printed(found)


def as_printed(data: list[Datum]) -> tuple[Datum, ...]:
    """The entries of one list, with the uncertainty that their common origin implies."""
    return _doubled(_unpadded(data))


def _doubled(data: tuple[Datum, ...]) -> tuple[Datum, ...]:
    """Decimals that are all doubles, printed with digits to spare, are only as good as doubles."""

    def double(d: Datum) -> bool:
        return bool(abs(sp.Rational(sp.Float(d.value, precision=53)) - d.value) <= d.radius)

    if not all(double(d) for d in data if d.real_decimal):
        return data
    return tuple(
        replace(d, radius=d.radius + abs(d.value) / 2**53) if d.real_decimal else d for d in data
    )


def _unpadded(data: list[Datum]) -> tuple[Datum, ...]:
    """Programs print 0.5 beside 0.333333333333: such decimals lack their trailing zeros.

    A decimal is taken to be nearly as good as any later one, and as the longest of all if it is
    at least four digits shorter. Otherwise it is good to half its last place.
    """
    decimals = [d for d in data if d.real_decimal]
    if not decimals:
        return tuple(data)
    finest = min(d.radius for d in decimals)
    longest, later, found = max(abs(d.value) / d.radius for d in decimals), sp.S.Zero, []
    for d in reversed(data):
        if d.real_decimal:
            own = abs(d.value) / d.radius
            best = (
                longest
                if own * FAR_SHORTER <= longest and d.radius >= finest * FAR_SHORTER
                else later
            )
            later = max(later, own)
            if best:
                d = replace(d, radius=min(d.radius, max(abs(d.value) * 10 / best, finest)))
        found.append(d)
    return tuple(found[::-1])
