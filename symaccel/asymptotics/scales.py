"""Scales: the factors xⁿ nᵛ exp(…) that no series in n^(−1/r) can hold, and their order of size.

The logarithm of a scale is a linear combination of n, log n and shapes such as √n or n log n. These
are logarithmico-exponential functions, so any two can be compared (G. H. Hardy, Orders of Infinity,
1910), and the fastest whose coefficient has a real part decides whether the scale grows or decays.
An oscillating factor such as cos n is a sum of two scales, with x = exp(±i).
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property, cmp_to_key
from itertools import chain

import sympy as sp

from symaccel.algebra.field import Field
from symaccel.algebra.symbols import LOG, n
from symaccel.asymptotics.monomial_order import Exponents, exponents_of
from symaccel.asymptotics.refusals import NoExpansion
from symaccel.asymptotics.signs import Signs
from symaccel.terms.assumptions import Assumptions

Shapes = Mapping[sp.Expr, sp.Expr]  # a function of n and LOG → its coefficient in the exponent
FACTORIAL = n * LOG


def exponential(expr: sp.Expr) -> sp.Expr:
    """Return exp(expr), with exp(c·log x) written as x^c."""
    factors = []
    for term in sp.Add.make_args(sp.expand_mul(expr)):
        logs = [f for f in sp.Mul.make_args(term) if isinstance(f, sp.log)]
        logs = [f for f in logs if f.has(LOG)] or logs
        factors.append(logs[0].args[0] ** (term / logs[0]) if logs else sp.exp(term))
    return sp.Mul(*factors)


@dataclass(frozen=True, eq=False)
class Scale:
    """The factor xⁿ nᵛ exp(Σ c·shape), where each shape outgrows log n.

    In a transseries, the rational part of v lies in [0, 1/r), and is 0 unless its denominator is
    too large for r. Equal scales are one object, which `Scales.make` gives.
    """

    x: sp.Expr
    v: sp.Expr
    shapes: Shapes

    @cached_property
    def exponents(self) -> Exponents | None:
        """The exponents of the parameters in x, if the scale is xⁿ for a product of them."""
        bare = self.v == 0 and not self.shapes and self.x.as_coeff_Mul()[0] == 1
        return exponents_of(self.x) if bare else None

    @property
    def growth(self) -> sp.Expr:
        """The logarithm of the scale without its factor xⁿ."""
        return sp.Add(self.v * LOG, *(c * shape for shape, c in self.shapes.items()))


PLAIN = Scale(sp.S.One, sp.S.Zero, {})


class Scales:
    """Makes, multiplies and compares the scales of one engine.

    `slow` gives −1, 0 or 1 as a function of LOG tends to 0, to a constant or to ∞.
    """

    def __init__(self, field: Field, signs: Signs, slow: Callable[[sp.Expr], int]) -> None:
        self.field, self.signs, self._slow = field, signs, slow
        self._monomials: list[Scale] = []
        self._others: list[Scale] = [PLAIN]
        self._made: dict[Hashable, Scale] = {}
        self._products: dict[tuple[Scale, Scale, int], Scale] = {}
        self._by_exponents: dict[Hashable, Scale] = {}
        self._trends: dict[Scale, int] = {PLAIN: 0}
        self._open: dict[Scale, Assumptions] = {}  # those under which a trend was not known

    @cached_property
    def aside(self) -> "Scales":
        """Scales in a field of their own, so that what they divide by is not assumed non-zero."""
        return Scales(Field(len(self.field.gens)), self.signs, self._slow)

    def _same(self, a: sp.Expr, b: sp.Expr) -> bool:
        if a == b or (a.is_Rational and b.is_Rational):
            return bool(a == b)
        return self.field.equal(a, b)

    def make(self, x: sp.Expr, v: sp.Expr, shapes: Shapes) -> Scale:
        """Return the one object that stands for xⁿ nᵛ exp(Σ c·shape)."""
        shapes = {shape: c for shape, c in shapes.items() if not self._same(c, sp.S.Zero)}
        if (key := (x, v, frozenset(shapes.items()))) not in self._made:
            self._made[key] = self._found(x, v, shapes)
        return self._made[key]

    def _found(self, x: sp.Expr, v: sp.Expr, shapes: Shapes) -> Scale:
        """Look for an equal scale that was written in another way, and else add this one."""
        monomial = x.is_Rational or exponents_of(x.as_coeff_Mul()[1])
        canonical = monomial and v == 0 and not shapes  # two such are equal only as written
        for known in self._others if canonical else chain(self._monomials, self._others):
            if (
                known.shapes.keys() == shapes.keys()
                and self._same(known.v, v)
                and self._same(known.x, x)
                and all(self._same(c, shapes[shape]) for shape, c in known.shapes.items())
            ):
                return known
        if x.is_number and x.has(sp.Add) and not x.has(sp.Function):
            x = self.field.expression(self.field.scalar(x))
        scale = Scale(x, v, shapes)
        (self._monomials if canonical else self._others).append(scale)
        return scale

    def times(self, a: Scale, b: Scale, power: int = 1) -> Scale:
        """Return a · b^power."""
        if b is PLAIN or (a is PLAIN and power == 1):
            return a if b is PLAIN else b
        if a.exponents is not None and b.exponents is not None:  # SymPy multiplies slowly
            powers = dict(a.exponents)
            for letter, e in b.exponents.items():
                powers[letter] = powers.get(letter, 0) + power * e
            key = frozenset(pair for pair in powers.items() if pair[1])
            if key not in self._by_exponents:
                self._by_exponents[key] = self.make(a.x * b.x**power, sp.S.Zero, {})
            return self._by_exponents[key]
        if (a, b, power) not in self._products:
            shapes = {
                shape: a.shapes.get(shape, 0) + power * b.shapes.get(shape, sp.S.Zero)
                for shape in {**a.shapes, **b.shapes}
            }
            v = a.v if b.v is sp.S.Zero else a.v + power * b.v
            product = self.make(a.x * b.x**power, v if v.is_Atom else sp.expand(v), shapes)
            self._products[a, b, power] = product
        return self._products[a, b, power]

    def rank(self, a: sp.Expr, b: sp.Expr) -> int:
        """Return 1 if the shape a outgrows b, −1 if b outgrows a, and 0 if they are the same."""
        slow, power = sp.powsimp(a / b).as_coeff_exponent(n)
        found = self.signs.of(power) or (self._slow(slow) if slow != 1 else 0)
        if not found and a != b:
            raise NoExpansion("has exponents in it that grow alike, but are not multiples")
        return found

    def trend(self, scale: Scale, assume: bool = True, prefer: int = 0) -> int | None:
        """Return 1 or −1 if the scale grows or decays faster than every power of n, and else 0.

        Where a parameter decides, `assume` and `prefer` act as in `Signs.of`, and None is "not
        known".
        """
        if scale not in self._trends:
            if not assume and self._open.get(scale) is self.signs.assumed:
                return None
            for shape in sorted([n, *scale.shapes], key=cmp_to_key(self.rank), reverse=True):
                if shape == n:
                    sign = self.signs.of_growth(scale.x, assume, prefer)
                else:
                    sign = self.signs.of(scale.shapes[shape], assume, prefer)
                if sign != 0:
                    break
            if sign is None:
                self._open[scale] = self.signs.assumed
                return None
            self._trends[scale] = sign
        return self._trends[scale]

    def compare(self, a: Scale, b: Scale, power: sp.Expr, assume: bool = True) -> int | None:
        """Return 1, 0 or −1 as n^power·|a| is above, level with or below |b|, logarithms aside.

        None means that this depends on a parameter in v, or on one in x that is not to be assumed.
        """
        ratio = self.times(a, b, -1)
        trend = self.trend(ratio, assume)
        return trend if trend != 0 else self.signs.of(ratio.v + power, assume=False)

    def oscillates(self, scale: Scale) -> bool:
        """Whether the scale may fail to be positive."""
        exponents = (scale.v, *scale.shapes.values())
        rotates = self.signs.frequency(scale.x, assume=False) != 0
        return rotates or not all(map(self.signs.is_real, exponents))
