"""Arithmetic on a value with an error, which never shows a digit that the value lacks.

Each operand becomes a ball, the operation is done in FLINT's ball arithmetic, and the radius of the
outcome is the new error.
"""

import math
import numbers
import operator
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, cast

import sympy as sp
from flint import acb, arb, ctx
from mpmath import libmp, mpc, mpf

from symaccel._calls import exclusive
from symaccel.algebra.balls import (
    Number,
    ball,
    bits_for,
    decimal,
    finite,
    from_mp,
    precision,
    to_mp,
    widened,
)
from symaccel.errors import InputError
from symaccel.functions.evaluate import number
from symaccel.functions.powers import power
from symaccel.reading.expressions import constant

SPARE_BITS = 60


class _Capped:
    """A SymPy number whose `evalf` gives no more digits than it has."""

    digits: int

    def evalf(self, n: int = 15, *args: object, **options: object) -> sp.Expr:
        if self.digits == 1:  # for one digit, SymPy would ask this method for two
            return self
        return sp.Expr.evalf(self, min(n, self.digits))

    n = evalf


class _Real(_Capped, sp.Float):  # type: ignore[misc]
    pass


class _Complex(_Capped, sp.Add):  # type: ignore[misc]
    func = sp.Add


def _as_ball(other: object) -> Number | None:
    """An operand as a ball, or None if it is no number. A float counts as its decimal."""
    if isinstance(other, Numeric):
        return widened(from_mp(other.value), from_mp(other.error))
    if isinstance(other, numbers.Number | Decimal) or (
        isinstance(other, sp.Expr) and other.is_number
    ):
        return ball(
            number(constant(int(other) if isinstance(other, bool) else other, "The number"))
        )
    return None


def _power(base: Number, exponent: Number) -> Number:
    """A root of a value that is not negative is real, even if its error reaches below 0."""
    integer = exponent.unique_fmpz() if isinstance(exponent, arb) and exponent.is_exact() else None
    found = power(base, exponent if integer is None else int(integer))
    if isinstance(base, arb) and isinstance(exponent, arb) and base.mid() >= 0:
        return widened(found.real, found.imag) if isinstance(found, acb) else found
    return found


def _arithmetic(
    operation: Callable[[Number, Number], Number], swapped: bool = False
) -> Callable[[Any, object], Any]:
    """The special method for an operation on balls, or its reflected form if `swapped`."""

    @exclusive
    def method(self: "Numeric", other: object) -> Any:
        digits = max(x._working_digits for x in (self, other) if isinstance(x, Numeric))
        with precision(bits_for(digits) + SPARE_BITS):
            pair = [_as_ball(self), _as_ball(other)]
            if pair[1] is None:
                return NotImplemented
            total = operation(*(pair[::-1] if swapped else pair))
            if not finite(total):
                raise InputError("The result is undefined, or too near a place where it is.")
            return self._with(total, other)

    return method


def _comparison(relation: Callable[[Any, Any], bool]) -> Callable[[Any, object], Any]:
    """The special method for a relation. It is exact where both sides are known rationals."""

    @exclusive
    def method(self: "Numeric", other: object) -> Any:
        is_complex = any(isinstance(getattr(x, "value", x), mpc | complex) for x in (self, other))
        if is_complex and relation is not operator.eq:
            raise TypeError("A complex number has no order. Compare its abs, real or imag.")
        not_finite = isinstance(other, float) and not math.isfinite(other)
        if not_finite or other is sp.oo or other is -sp.oo:
            return relation(self.value, float(cast(float, other)))
        if self._exact is not None and isinstance(other, numbers.Rational):
            return relation(self._exact, Fraction(int(other.numerator), int(other.denominator)))
        with precision(bits_for(self.digits) + 2 * SPARE_BITS):
            if (theirs := _as_ball(other)) is None:
                return NotImplemented
            return bool(relation(self.value, to_mp(theirs, ctx.prec)))

    return method


class Numeric:
    """Makes a class with a value, an error and digits behave as a number.

    Comparisons are of the values. Where those differ by less than the error, they say little.
    """

    value: mpf | mpc
    error: mpf
    digits: int
    _exact: Fraction | None
    _aim: int
    _op_priority = 100  # SymPy's numbers leave the operation to us

    @property
    def _working_digits(self) -> int:
        """The digits that arithmetic keeps. 0 ± 1e-40 has none, but its sum with 1 has many."""
        return max(self.digits, self._aim)

    def _with(self, total: Number, other: object) -> Any:
        """A number of this class for the ball `total`, which came from `self` and `other`."""
        raise NotImplementedError

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, True)
    __pow__, __rpow__ = _arithmetic(_power), _arithmetic(power, True)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__ = _comparison(operator.eq)

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return _arithmetic(lambda a, _: abs(a))(self, 0)

    def conjugate(self) -> Any:
        """Take the complex conjugate.

        Returns
        -------
        Result
            The conjugate with its error.

        Examples
        --------
        >>> import symaccel as sa
        >>> f"{sa.nsum('I^n/(n+1)').conjugate():.5f}"
        '0.78540-0.34657j'
        """
        return _arithmetic(lambda a, _: acb(a).conjugate() if isinstance(a, acb) else a)(self, 0)

    @property
    def real(self) -> Any:
        """The real part.

        Returns
        -------
        Result
            The real part with its error.

        Examples
        --------
        >>> import symaccel as sa
        >>> f"{sa.nsum('I^n/(n+1)').real:.5f}"
        '0.78540'
        """
        return _arithmetic(lambda a, _: a.real)(self, 0)

    @property
    def imag(self) -> Any:
        """The imaginary part.

        Returns
        -------
        Result
            The imaginary part, which is 0 for a real result.

        Examples
        --------
        >>> import symaccel as sa
        >>> f"{sa.nsum('I^n/(n+1)').imag:.5f}"
        '0.34657'
        """
        return _arithmetic(lambda a, _: a.imag)(self, 0)

    def __float__(self) -> float:
        return float(self.value)

    def __complex__(self) -> complex:
        return complex(self.value)

    def __bool__(self) -> bool:
        return bool(self.value)

    def _fraction(self) -> Fraction:
        """The value as a fraction, to be rounded to an integer. Its units must be known."""
        if isinstance(self.value, mpc):
            raise TypeError("A complex result cannot be rounded. Take its abs, real or imag.")
        if self.error >= 1:
            raise InputError("The units of this result are not known. Ask for more digits.")
        if self._exact is not None:
            return self._exact
        return Fraction(*map(int, libmp.to_rational(self.value._mpf_)))

    def __int__(self) -> int:
        return int(self._fraction())

    __trunc__ = __int__

    def __floor__(self) -> int:
        return math.floor(self._fraction())

    def __ceil__(self) -> int:
        return math.ceil(self._fraction())

    def __round__(self, places: int | None = None) -> int | Decimal:
        if places is None:
            return round(self._fraction())
        if places < 0 or isinstance(self.value, mpc):
            return Decimal(int(round(self._fraction(), places)))
        return Decimal(format(self, f".{places}f"))

    def _decimal(self, part: mpf) -> Decimal:
        """The real or imaginary `part` as a Decimal, with every digit if there is no error."""
        _, _, exponent, bits = part._mpf_
        return Decimal(decimal(part, self.digits + 5 + (0 if self.error else bits + abs(exponent))))

    def __format__(self, spec: str) -> str:
        """Format the value as a Decimal, with the precision cut to the digits that are known."""
        if not spec:
            return str(self)
        if isinstance(self.value, mpc):
            real, imaginary = (self._formatted(x, spec) for x in (self.value.real, self.value.imag))
            return f"{real}{'' if imaginary[0] in '+-' else '+'}{imaginary}j"
        return self._formatted(self.value, spec)

    def _formatted(self, part: mpf, spec: str) -> str:
        """Format the real or the imaginary `part`, whose known places are those of the modulus."""
        first = self._decimal(abs(self.value)).adjusted()
        if not self.digits and 0 < self.error < math.inf:  # only its leading zeros are known
            first = Decimal(decimal(abs(self.value) + self.error, 2)).adjusted() + 1
        known = {"f": self.digits - 1 - first, "%": self.digits - 3 - first, "e": self.digits - 1}

        def cut(match: re.Match[str]) -> str:
            most = max(known.get(match[2].lower(), self.digits), 0) if self.error else math.inf
            return f".{min(int(match[1]), most)}{match[2]}"

        spec = spec if "." in spec or spec[-1] not in "fFeE%" else f"{spec[:-1]}.6{spec[-1]}"
        if known["f"] < 0 and self.error and spec[-1] in "fF":  # 0s would hide unknown digits
            spec = re.sub(r"\.\d+.$", f".{self.digits}e", spec)
        shown = self._decimal(part) if "." in spec else Decimal(decimal(part, self.digits or 1))
        return format(shown, re.sub(r"\.(\d+)(.?)$", cut, spec))

    def _mpmath_(self, bits: int, rounding: str) -> mpf | mpc:
        return self.value

    @property
    def _mpc_(self) -> object:
        """What `mp.mpc` looks for. A real result raises AttributeError, as it expects."""
        return self.value._mpc_

    def _sympy_(self) -> sp.Expr:
        """The value as a SymPy number whose `evalf` does not pad it with false digits."""
        digits = max(self.digits, 1)
        parts = (self.value.real, self.value.imag)
        real, imaginary = (sp.Float(decimal(part, digits), digits) for part in parts)
        if isinstance(self.value, mpc) and real and imaginary:
            found = sp.Expr.__new__(_Complex, real, imaginary * sp.I)
            found.is_commutative = True
        elif imaginary:
            return imaginary * sp.I
        else:
            found = _Real(real, digits)
        if isinstance(found, _Capped):
            found.digits = digits
        return found
