"""Asymptotic series in n^(−1/r) that carry their own O-term."""

from collections.abc import Iterator

from flint import fmpq

from symaccel.algebra import coefficients as co
from symaccel.algebra.coefficients import ZERO, Coefficients
from symaccel.algebra.ring import Ring, Scalar


class TooShort(Exception):
    """Every known coefficient has cancelled: the caller should retry with more."""


class Scale:
    """What series share: their ring, their r, and the most coefficients worth keeping."""

    def __init__(self, ring: Ring, r: int, size: int) -> None:
        self.ring, self.r, self.size = ring, r, size

    def monomial(self, coefficient: Scalar, first: int = 0) -> "Puiseux":
        """coefficient · n^(−first/r)."""
        return Puiseux(self, first, co.padded([coefficient], self.size))


class Puiseux:
    """Σ cᵢ n^(−(first + i)/r) + O(n^(−order/r)), where c₀ is not zero or there is no c₀.

    The O-term stands for more terms of the same kind, or for something smaller than all of them.
    """

    def __init__(self, scale: Scale, first: int, values: Coefficients) -> None:
        zeros = next((i for i, c in enumerate(values) if not scale.ring.is_zero(c)), len(values))
        self.scale, self.first = scale, first + zeros
        self.values = values[zeros : zeros + scale.size]

    @property
    def order(self) -> int:
        return self.first + len(self.values)

    @property
    def leading(self) -> Scalar:
        if not self.values:
            raise TooShort
        return self.values[0]

    def terms(self) -> Iterator[tuple[fmpq, Scalar]]:
        """(p, c) for each non-zero term c·n^(−p)."""
        for i, value in enumerate(self.values, self.first):
            if not self.scale.ring.is_zero(value):
                yield fmpq(i, self.scale.r), value

    def between(self, first: int, order: int) -> Coefficients:
        """The coefficients from position `first` up to `order`, which must be known."""
        if order > self.order:
            raise TooShort
        lead = min(max(self.first - first, 0), max(order - first, 0))
        return [ZERO] * lead + self.values[max(first - self.first, 0) : max(order - self.first, 0)]

    def _kept(self) -> Coefficients:
        return self.values[: self.scale.size]

    def __add__(self, other: "Puiseux") -> "Puiseux":
        first, order = min(self.first, other.first), min(self.order, other.order)
        pairs = zip(self.between(first, order), other.between(first, order), strict=True)
        return Puiseux(self.scale, first, [a + b for a, b in pairs])

    def __neg__(self) -> "Puiseux":
        return Puiseux(self.scale, self.first, [-value for value in self.values])

    def __sub__(self, other: "Puiseux") -> "Puiseux":
        return self + -other

    def __mul__(self, other: "Puiseux") -> "Puiseux":
        values = co.multiply(self.scale.ring, self._kept(), other.values)
        return Puiseux(self.scale, self.first + other.first, values)

    def __truediv__(self, other: "Puiseux") -> "Puiseux":
        if not other.values:
            raise TooShort
        values = co.divide(self.scale.ring, self._kept(), other.values)
        return Puiseux(self.scale, self.first - other.first, values)

    def __pow__(self, exponent: int) -> "Puiseux":
        one = self.scale.monomial(co.ONE)
        if exponent <= 0:
            return one / self**-exponent if exponent else one
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def times(self, scalar: Scalar, first: int = 0) -> "Puiseux":
        """The series times scalar · n^(−first/r)."""
        reduce = self.scale.ring.reduce
        return Puiseux(self.scale, self.first + first, [reduce(c * scalar) for c in self.values])

    def shift(self, by: int) -> "Puiseux":
        return Puiseux(self.scale, self.first, co.shift(self._kept(), self.first, self.scale.r, by))

    def difference(self) -> "Puiseux":
        """f(n+1) − f(n). Differencing the O-term makes it smaller by a factor n."""
        values = self._kept() + [ZERO] * self.scale.r
        moved = co.shift(values, self.first, self.scale.r, 1)
        return Puiseux(self.scale, self.first, [a - b for a, b in zip(moved, values, strict=True)])

    def log(self) -> "Puiseux":
        """The logarithm of the series over its leading term."""
        if not self.values:
            raise TooShort
        return Puiseux(self.scale, 0, co.log(self.scale.ring, self.values))

    def exp(self) -> "Puiseux":
        """The exponential of the part that tends to 0."""
        order = min(max(self.order, 1), self.scale.size)
        return Puiseux(self.scale, 0, co.exp(self.scale.ring, [ZERO, *self.between(1, order)]))
