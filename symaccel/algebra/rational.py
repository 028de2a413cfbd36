"""Exact rational functions of n and the parameters: the difference field that gives closed forms.

The recurrences multiply and divide by many small polynomials, and add only a few large ones. So a
function is kept as a product of known factors and one expanded polynomial, its cofactor, and no
large gcd is taken.
"""

import math
import operator
from collections import Counter
from functools import reduce
from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz

from symaccel._limits import check
from symaccel.algebra.rationals import to_fmpq, to_rational
from symaccel.algebra.ring import Scalar
from symaccel.algebra.symbols import n
from symaccel.algebra.written import product

if TYPE_CHECKING:
    from symaccel.algebra.field import Field

# Past these, a power is a generator of its own: its relation would be too long to work with.
DEEPEST_ROOT, HIGHEST_POWER = 24, 200
CHEAP = 60  # a polynomial with more terms than this is not factored on the way
QUICK = 3
FEW_PAIRS = 10**6  # of terms; FLINT multiplies so many at once
LAST_FACTORING = 2000  # terms; FLINT factors a polynomial in several variables quickly up to here
TRIAL_PRIMES = 10_000  # a larger factor of a constant stays whole, since factoring can take ages


class Factor:
    """A primitive integer polynomial. Equal ones are one object, so dicts find them quickly."""

    __slots__ = ("polynomial", "value", "shifts", "irreducible")

    def __init__(self, polynomial: fmpq_mpoly, value: fmpz, irreducible: bool) -> None:
        self.polynomial, self.value, self.irreducible = polynomial, value, irreducible
        self.shifts: dict[int, Factor] = {}


class RationalField:
    """The field of rational functions. Any other part of a formula becomes a generator."""

    def __init__(self, ring: "Field") -> None:
        self.ring = ring
        self.n = ring.atom(n)
        self.index = ring.gens.index(self.n)
        self._point = [fmpq(1_000_003 + 7_919_000 * i**3) for i in range(len(ring.gens))]
        self._factors: dict[fmpz, list[Factor]] = {}
        self._moves: dict[int, list[fmpq_mpoly]] = {}

    @property
    def quick(self) -> int:
        """The most terms of a polynomial that a product factors. In n alone, that seldom pays."""
        return CHEAP if len(self.ring.meaning) > 1 else QUICK

    def value(self, polynomial: fmpq_mpoly) -> fmpz:
        """Evaluate at a fixed integer point. If f divides g, then f's value divides g's."""
        return polynomial(*self._point).p

    def factor(self, polynomial: fmpq_mpoly, irreducible: bool) -> Factor:
        """Return the one Factor object that stands for this polynomial."""
        value = self.value(polynomial)
        bucket = self._factors.setdefault(value, [])
        for known in bucket:
            if known.polynomial == polynomial:
                return known
        bucket.append(Factor(polynomial, value, irreducible))
        return bucket[-1]

    def moved(self, polynomial: fmpq_mpoly, by: int) -> fmpq_mpoly:
        """Return the polynomial at n + by."""
        if by not in self._moves:
            self._moves[by] = [g + by if g == self.n else g for g in self.ring.gens]
        if len(polynomial) <= CHEAP or len(self.ring.meaning) > 1:
            return polynomial.compose(*self._moves[by])
        # FLINT shifts a polynomial in one variable far faster as such.
        dense = [fmpq(0)] * (int(polynomial.total_degree()) + 1)
        for exponents, c in polynomial.terms():
            dense[exponents[self.index]] = c
        before, after = (0,) * self.index, (0,) * (len(self.ring.gens) - self.index - 1)
        shifted = enumerate(fmpq_poly(dense)(fmpq_poly([by, 1])).coeffs())
        return self.ring.context.from_dict({(*before, j, *after): c for j, c in shifted if c})

    def lead(self, polynomial: fmpq_mpoly) -> tuple[int, fmpq_mpoly]:
        """Return the degree in n, and the coefficient of that power."""
        degree = max(int(polynomial.degrees()[self.index]), 0)
        return degree, divmod(polynomial, self.n**degree)[0]

    def embed(self, polynomial: fmpq_mpoly, scale: fmpq | int = 1) -> "RationalFunction":
        """Make a rational function of a polynomial over the integers, times `scale`."""
        return RationalFunction(self, fmpq(scale), polynomial, {})

    def lift(self, formula: sp.Expr) -> "RationalFunction":
        """Convert a formula, with its powers and its logarithms of rationals in normal form."""
        if formula.is_Rational:
            return self.embed(self.ring.one, to_fmpq(formula))
        if formula.is_Add and (linear := self._linear(formula)) is not None:
            return linear
        if formula.is_Add or formula.is_Mul:
            join = operator.add if formula.is_Add else operator.mul
            joined: RationalFunction = reduce(join, map(self.lift, formula.args))
            return joined
        base, exponent = formula.as_base_exp()
        if exponent != 1 and exponent.is_Integer and base != sp.E:
            return self.lift(base) ** int(exponent)
        if exponent != 1:
            parts = (term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand(exponent)))
            powers = (self._power(base, power, times) for times, power in parts)
            return math.prod(powers, start=self.embed(self.ring.one))
        if isinstance(formula, sp.log) and formula.args[0].is_Rational:
            logs = [e * self.ring.atom(sp.log(p)) for p, e in _primes(formula.args[0])]
            return self.embed(sum(logs))
        return self.embed(self.ring.atom(formula))

    def _linear(self, formula: sp.Expr) -> "RationalFunction | None":
        """Convert n plus an integer, which most sums in a method are, or return None."""
        constant, *others = formula.args
        return self.embed(self.n + int(constant)) if constant.is_Integer and others == [n] else None

    def _power(self, base: sp.Expr, power: sp.Expr, times: sp.Expr) -> "RationalFunction":
        """Convert base^(power · times), for a rational `times`.

        A rational base is split into primes, and roots are adjoined with their relations, so that
        equal powers become equal elements.
        """
        frequency = power * times / (2 * sp.pi * sp.I) if base == sp.E else power * times / 2
        if base in (sp.E, -1) and frequency.is_Rational and frequency.q <= HIGHEST_POWER:
            return self.embed(self.ring.unity(frequency))
        if base.is_Rational and base not in (0, -1) and (primes := _primes(base)) != [(base, 1)]:
            parts = (self._power(p, power, times * e) for p, e in primes)
            return math.prod(parts, start=self.embed(self.ring.one))
        if times.q > DEEPEST_ROOT or (abs(times) > HIGHEST_POWER and not base.is_Rational):
            return self.embed(self.ring.atom(sp.Pow(base, power * times)))
        value = self.lift(base) if power == 1 else self.embed(self.ring.atom(base**power))
        integer_part, part = divmod(int(times.p), int(times.q))
        if not part:
            return value**integer_part
        root = self.ring.root(base, power, value.scalar(), times.q)
        return value**integer_part * self.embed(root**part)


def _primes(number: sp.Expr) -> list[tuple[sp.Expr, int]]:
    """Factor a rational by trial division. A large factor that is left may be composite."""
    above, below = (fmpz(m).factor(trial_limit=TRIAL_PRIMES) for m in (number.p, number.q))
    found = Counter({int(p): e for p, e in above} | ({-1: 1} if number < 0 else {}))
    found.subtract({int(p): e for p, e in below})
    return [(sp.Integer(p), int(e)) for p, e in found.items()]


def _times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    """Multiply, after bounding the terms: in many generators, one product can fill the memory."""
    if (pairs := len(a) * len(b)) > FEW_PAIRS:
        degrees = [int(x + y) for x, y in zip(a.degrees(), b.degrees(), strict=True) if x + y]
        total = int(a.total_degree() + b.total_degree())
        most = min(pairs, math.prod(d + 1 for d in degrees), math.comb(total + len(degrees), total))
        remedies = "lower the `order`", "ask for decimals with `digits=30`"
        check("closed_form_size", most * (1 + len(degrees) // 8), "This exact result", *remedies)
    return a * b


class RationalFunction:
    """The function scale · cofactor · Π factor^exponent, over the dict `powers`.

    The scale is rational, the cofactor is an expanded polynomial over the integers, and an exponent
    may be negative.
    """

    def __init__(
        self, field: RationalField, scale: fmpq, cofactor: fmpq_mpoly, powers: dict[Factor, int]
    ):
        if scale == 0 or cofactor.is_zero():
            scale, cofactor, powers = fmpq(0), field.ring.one, {}
        self.field, self.scale, self.cofactor, self.powers = field, scale, cofactor, powers

    def is_zero(self) -> bool:
        is_zero = self.field.ring.is_zero
        above = (f.polynomial for f, e in self.powers.items() if e > 0)
        return bool(self.scale == 0 or is_zero(self.cofactor) or any(map(is_zero, above)))

    def size(self) -> int:
        """Estimate its size in machine words. Coefficients lengthen with the degree."""
        parts = (self.cofactor, *(f.polynomial for f in self.powers))
        return sum(len(p) * (1 + int(p.total_degree()) // 8) for p in parts)

    def shift(self, by: int) -> "RationalFunction":
        field = self.field
        for f in self.powers:
            if by not in f.shifts:
                f.shifts[by] = field.factor(field.moved(f.polynomial, by), f.irreducible)
        powers = {f.shifts[by]: e for f, e in self.powers.items()}
        return RationalFunction(field, self.scale, field.moved(self.cofactor, by), powers)

    def split(self, cheap: float = CHEAP) -> "RationalFunction":
        """Move the cofactor into the factors, and factor it if it has up to `cheap` terms."""
        if self.cofactor.is_one():
            return self
        if self.cofactor.is_constant():
            return RationalFunction(
                self.field,
                self.scale * self.cofactor.leading_coefficient(),
                self.field.ring.one,
                self.powers,
            )
        if (small := len(self.cofactor) <= cheap) and self.cofactor.total_degree() > 1:
            content, found = self.cofactor.factor()
        else:
            content = reduce(fmpq.gcd, self.cofactor.coeffs())
            content *= 1 if self.cofactor.leading_coefficient() > 0 else -1
            found = [(self.cofactor / content, 1)]
        powers = _merged(self.powers, {self.field.factor(f, small): int(e) for f, e in found})
        return RationalFunction(self.field, self.scale * content, self.field.ring.one, powers)

    def __pow__(self, exponent: int) -> "RationalFunction":
        if exponent < 0 and self.is_zero():
            raise ZeroDivisionError
        base = self.split()
        powers = {f: e * exponent for f, e in base.powers.items() if exponent}
        return RationalFunction(self.field, base.scale**exponent, base.cofactor, powers)

    def __mul__(self, other: "RationalFunction") -> "RationalFunction":
        a, b = (x.split() if len(x.cofactor) <= x.field.quick else x for x in (self, other))
        return a._cancelled(a.scale * b.scale, a.cofactor * b.cofactor, _merged(a.powers, b.powers))

    def __truediv__(self, other: "RationalFunction") -> "RationalFunction":
        return self.split() * other**-1 if len(other.cofactor) > CHEAP else self * other**-1

    def __neg__(self) -> "RationalFunction":
        return RationalFunction(self.field, -self.scale, self.cofactor, self.powers)

    def __sub__(self, other: "RationalFunction") -> "RationalFunction":
        return self + -other

    def __add__(self, other: "RationalFunction") -> "RationalFunction":
        if self.scale == 0 or other.scale == 0:
            return other if self.scale == 0 else self
        mine, theirs = self.powers, other.powers
        common = {f: e for f in mine | theirs if (e := min(mine.get(f, 0), theirs.get(f, 0)))}
        without = {f: -e for f, e in common.items()}
        scale = self.scale.gcd(other.scale)
        a, b = (x._expanded(_merged(x.powers, without)) * (x.scale / scale) for x in (self, other))
        return self._cancelled(scale, a + b, common)

    def _expanded(self, powers: dict[Factor, int]) -> fmpq_mpoly:
        """Multiply out cofactor · Π factor^exponent, in pairs so that sizes stay balanced."""
        parts = [f.polynomial**e for f, e in powers.items()]
        while len(parts) > 1:
            parts = [reduce(_times, parts[i : i + 2]) for i in range(0, len(parts), 2)]
        return reduce(_times, parts, self.cofactor)

    def _cancelled(
        self, scale: fmpq, cofactor: fmpq_mpoly, powers: dict[Factor, int]
    ) -> "RationalFunction":
        """Build a function, with the factors of its denominator divided out of the cofactor.

        A division is tried only if the values at the field's integer point divide each other.
        """
        if not cofactor.is_constant():
            value = self.field.value(cofactor)
            for f in [f for f, e in powers.items() if e < 0]:
                while powers.get(f) and (not f.value or value % f.value == 0):
                    quotient, remainder = divmod(cofactor, f.polynomial)
                    if not remainder.is_zero():
                        break
                    cofactor, powers = quotient, _merged(powers, {f: 1})
                    value = self.field.value(cofactor)
        return RationalFunction(self.field, scale, cofactor, powers)

    def lowest(self) -> "RationalFunction":
        """Reduce to lowest terms, by gcds with the large factors that were never factored."""
        result = self.split(
            2 * CHEAP if len(self.field.ring.used(self.cofactor)) < 2 else LAST_FACTORING
        )
        while True:
            above = [f for f, e in result.powers.items() if e > 0]
            below = [f for f, e in result.powers.items() if e < 0]
            pairs = (
                (f, g, f.polynomial.gcd(g.polynomial))
                for f in above
                for g in below
                if not (f.irreducible and g.irreducible)
                and not (g.irreducible and g.value and f.value % g.value)
            )
            found = next((pair for pair in pairs if not pair[2].is_constant()), None)
            if found is None:
                return result
            for f in found[:2]:
                pieces = (self.field.embed(p).split() for p in (found[2], f.polynomial / found[2]))
                old = RationalFunction(self.field, fmpq(1), self.field.ring.one, {f: -1})
                result *= math.prod(pieces, start=old) ** result.powers.get(f, 0)

    def fraction(self) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Return the numerator and the denominator, expanded."""
        above = self._expanded({f: e for f, e in self.powers.items() if e > 0})
        one = self.field.embed(self.field.ring.one)
        return above * self.scale, one._expanded({f: -e for f, e in self.powers.items() if e < 0})

    def scalar(self) -> Scalar:
        """Convert to an element of the ring, in which inverses are generators."""
        above, below = self.fraction()
        ring = self.field.ring
        return ring.reduce(above * ring.inverse(ring.reduce(below)))

    def expression(self) -> sp.Expr:
        """Convert to SymPy, cancelled, and factored where that is cheap."""
        if self.is_zero():
            return sp.S.Zero
        ring, lowest = self.field.ring, self.lowest()
        scale, factors = to_rational(lowest.scale), []
        for f, e in lowest.powers.items():
            factor = ring.one * ring.reduce(f.polynomial)
            if len(ring.meaning) > 1 and self.field.lead(factor)[1].leading_coefficient() < 0:
                scale, factor = -scale if e % 2 else scale, -factor
            factors.append((ring.polynomial(factor), e))
        return product(scale, factors)


def _merged(first: dict[Factor, int], second: dict[Factor, int]) -> dict[Factor, int]:
    """Add the exponents of two products, and drop the factors that cancel."""
    merged = dict(first)
    for f, e in second.items():
        if total := merged.get(f, 0) + e:
            merged[f] = total
        else:
            del merged[f]
    return merged
