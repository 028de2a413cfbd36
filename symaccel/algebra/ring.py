"""Exact scalars: polynomials over the rationals in generators that are added as they are met.

A generator stands for a parameter, a constant such as π, a root of an earlier element, or the
inverse of one. Roots and inverses come with a relation, by which products are reduced.
"""

import math
from functools import cmp_to_key
from typing import TypeAlias

import flint
import sympy as sp
from flint import fmpq, fmpq_mpoly

from symaccel.algebra.balls import Number, ball, from_mp, log2, precision
from symaccel.errors import UnsupportedError

Scalar: TypeAlias = fmpq | fmpq_mpoly
SAMPLE_BITS = 300  # the precision at which a value is tested for being 0
CANCELLED_BITS = 200  # terms that cancel by more are suspected of adding up to 0
SIMPLIFIABLE = 200  # terms; SymPy's simplify takes minutes on more
FACTORABLE = 20_000  # terms; FLINT takes seconds to factor more


def to_fmpq(number: sp.Expr) -> fmpq:
    return fmpq(int(number.p), int(number.q))


def to_rational(number: fmpq) -> sp.Expr:
    return sp.Rational.from_coprime_ints(int(number.p), int(number.q))


class Ring:
    """Room for `size` generators. Later ones come first in the monomial order."""

    def __init__(self, size: int = 16) -> None:
        self.context = flint.fmpq_mpoly_ctx.get(("z", size + 1), "lex")
        self.gens = self.context.gens()  # the first is kept spare, for resultants
        self.one = self.context.constant(1)
        self.meaning: dict[int, sp.Expr] = {}
        self.relations: list[fmpq_mpoly] = []
        self._atoms: dict[sp.Expr, fmpq_mpoly] = {}
        self._finest: dict[sp.Expr, tuple[fmpq_mpoly, int]] = {}
        self._roots: dict[int, fmpq_mpoly] = {}
        self._inverted: dict[int, fmpq_mpoly] = {}
        self._opaque: set[int] = set()
        self._point: dict[sp.Expr, sp.Expr] = {}
        self._samples: dict[int, Number | None] = {}

    def _new(self, meaning: sp.Expr) -> int:
        index = len(self.gens) - 1 - len(self.meaning)
        if index == 0:
            raise UnsupportedError(
                "This needs too many different parameters and irrational constants at once. "
                "Give some parameters their values."
            )
        self.meaning[index] = meaning
        return index

    def atom(self, expr: sp.Expr) -> fmpq_mpoly:
        """The generator for something that has no known relation to the others."""
        if expr not in self._atoms:
            index = self._new(expr)
            self._atoms[expr] = self.gens[index]
            if not (expr.is_Symbol or expr in (sp.pi, sp.E)):
                self._opaque.add(index)
        return self._atoms[expr]

    def root(self, base: sp.Expr, power: sp.Expr, value: fmpq_mpoly, degree: int) -> fmpq_mpoly:
        """base^(power/degree), where base^power is the element `value`."""
        key = sp.Tuple(base, power)
        finest, known = self._finest.get(key, (value, 1))
        if known % degree:
            finer = math.lcm(known, degree)
            index = self._new(base ** (power / finer))
            self._roots[index] = self.gens[index] ** (finer // known) - finest
            self.relations.insert(0, self._roots[index])
            if not (base.is_Symbol or base.is_prime or (base == -1 and finer == 2)):
                self._opaque.add(index)
            finest, known = self._finest[key] = self.gens[index], finer
        return finest ** (known // degree)

    def reduce(self, value: Scalar) -> Scalar:
        if isinstance(value, fmpq):
            return value
        for relation in self.relations:
            value %= relation
        return value

    def used(self, value: Scalar) -> set[int]:
        """The generators that occur."""
        if isinstance(value, fmpq):
            return set()
        return {i for i, degree in enumerate(value.degrees()) if degree > 0}

    def inverse(self, value: Scalar) -> Scalar:
        """1/value, for a value that is not zero."""
        if isinstance(value, fmpq):
            return 1 / value
        used = self.used(value)
        if used and all(i in self._roots and self.meaning[i].is_algebraic for i in used):
            # value is a root of its characteristic polynomial: norm + value · cofactor = 0.
            top, spare = min(used), self.gens[0]
            polynomial = self._roots[top].resultant(spare - value, top)
            cofactor, norm = divmod(polynomial, spare)
            if not (norm := self.reduce(norm)).is_zero():
                cofactor = self.reduce(cofactor.compose(value, *self.gens[1:]))
                return self.reduce(-cofactor * self.inverse(norm))
        if used & self._inverted.keys():
            above, below = self.fraction(value)
            undo = math.prod((f**e for f, e in below), start=self.one)
            return self.reduce(self.inverse(above) * undo)
        content, factors = value.factor()
        return math.prod((self._inverse_of(f) ** e for f, e in factors), start=self.one / content)

    def _inverse_of(self, factor: fmpq_mpoly) -> fmpq_mpoly:
        for index, known in self._inverted.items():
            if known == factor:
                return self.gens[index]
        index = self._new(1 / self.polynomial(factor))
        inverse = self.gens[index]
        self.relations.insert(0, inverse * factor - 1)
        for other, known in self._inverted.items():
            # Partial fractions, as for 1/(x(1 + x)). Without them, sums that cancel would swell.
            quotient, gap = divmod(factor, known)
            if quotient.is_constant() and gap.is_constant():
                self.relations.insert(
                    0, (gap * inverse - 1) * self.gens[other] + quotient * inverse
                )
        self._inverted[index] = factor
        return inverse

    def divisors(self) -> tuple[sp.Expr, ...]:
        """What has been divided by."""
        return tuple(map(self.polynomial, self._inverted.values()))

    def fraction(self, value: fmpq_mpoly) -> tuple[fmpq_mpoly, list[tuple[fmpq_mpoly, int]]]:
        """A numerator without inverse generators, and the factors of the denominator."""
        below = []
        for index in sorted(self.used(value) & self._inverted.keys()):
            factor, cleared, power = self._inverted[index], 0 * self.one, -1
            while not value.is_zero():
                value, lowest = divmod(value, self.gens[index])
                cleared, power = cleared * factor + lowest, power + 1
            value = cleared
            below.append((factor, power))
        return self.reduce(value), below

    def is_zero(self, value: Scalar) -> bool:
        """Whether the value is zero for all values of the parameters. Raises if it cannot tell."""
        if isinstance(value, fmpq):
            return bool(value == 0)
        if self.relations:
            value, _ = self.fraction(value)
        if len(value) < 2 or not self.used(value) & self._opaque:
            return bool(value.is_zero())
        return self._hides_zero(value)

    def _sample(self, index: int) -> Number | None:
        """A generator's value, with a fixed number for each parameter, if it has one."""
        if index not in self._samples:
            meaning = self.meaning[index]
            for symbol in sorted(meaning.free_symbols, key=str):
                self._point.setdefault(symbol, sp.Rational(37 + 16 * len(self._point), 29))
            value = meaning.xreplace(self._point).evalf(85)
            real, imaginary = value.as_real_imag() if value.is_number else (sp.nan, sp.nan)
            known = all(part.is_Float or part == 0 for part in (real, imaginary))
            with precision(SAMPLE_BITS):
                self._samples[index] = (
                    from_mp(value._to_mpmath(SAMPLE_BITS, False)) if known else None
                )
        return self._samples[index]

    def _hides_zero(self, value: fmpq_mpoly) -> bool:
        """Generators such as sin(1) and cos(1) may be related. Numbers can rule that out."""
        used = self.used(value)
        samples: dict[int, Number] = {i: self._sample(i) for i in used}
        if any(sample is None for sample in samples.values()):
            return False
        with precision(SAMPLE_BITS):
            terms = [
                math.prod((samples[i] ** int(e[i]) for i in used if e[i]), start=ball(c))
                for e, c in value.terms()
            ]
            if log2(sum(terms)) > max(map(log2, terms)) - CANCELLED_BITS:
                return False
        expr = self.polynomial(value)
        if len(value) < SIMPLIFIABLE and sp.simplify(expr) == 0:
            return True
        raise UnsupportedError(
            f"Cannot tell whether {str(expr)[:200]} is exactly zero. Write the constants of the "
            "term in a simpler form."
        )

    def polynomial(self, value: fmpq_mpoly) -> sp.Expr:
        """The value as a SymPy sum of monomials."""
        bases = [(i, self.meaning[i]) for i in self.used(value)]
        if not all(base.is_Symbol for _, base in bases):
            return sp.Add(
                *(
                    sp.Mul(to_rational(c), *(base ** int(e[i]) for i, base in bases if e[i]))
                    for e, c in value.terms()
                )
            )
        # Distinct monomials in symbols need no evaluation, which would take most of the time.
        degrees = value.degrees()
        powers = _canonical([x**j for i, x in bases for j in range(1, int(degrees[i]) + 1)])
        rank = {power.as_base_exp(): j for j, power in enumerate(powers)}
        ranks = [(i, {int(e): j for (b, e), j in rank.items() if b == x}) for i, x in bases]
        terms = []
        for e, c in sorted(value.terms(), key=lambda term: term[1]):
            factors = [powers[j] for j in sorted(known[int(e[i])] for i, known in ranks if e[i])]
            terms.append(_unevaluated(to_rational(c), factors))
        return sp.Add._from_args(_canonical(sorted(terms, key=lambda t: len(t.args))), True)

    def expression(self, value: Scalar) -> sp.Expr:
        """The value in SymPy: cancelled, and factored where that is cheap."""
        if isinstance(value, fmpq):
            return to_rational(value)
        above, below = self.fraction(value)
        if not any(self.meaning[i].free_symbols for i in self.used(above)) and not below:
            return self.polynomial(above)
        content, factors = above.factor() if len(above) < FACTORABLE else (fmpq(1), [(above, 1)])
        powers = [*factors, *((f, -e) for f, e in below)]
        return product(to_rational(content), [(self.polynomial(f), int(e)) for f, e in powers])


def _canonical(args: list[sp.Expr]) -> list[sp.Expr]:
    """In SymPy's own order, so that the result equals one that was built the usual way."""
    numbers = [x for x in args if x.is_Rational]
    return numbers + sorted(
        (x for x in args if not x.is_Rational), key=cmp_to_key(sp.Basic.compare)
    )


def _unevaluated(number: sp.Expr, factors: list[sp.Expr]) -> sp.Expr:
    return sp.Mul._from_args(factors if number == 1 else [number, *factors], True)


def product(number: sp.Expr, factors: list[tuple[sp.Expr, int]]) -> sp.Expr:
    """number · Π factor^exponent. Distinct sums skip evaluation, which is slow for large ones."""
    distinct = len({f for f, _ in factors}) == len(factors) > 1
    if distinct and all(f.is_Add and f.free_symbols for f, _ in factors):
        powers = [sp.Pow(f, e, evaluate=False) if e != 1 else f for f, e in factors]
        return _unevaluated(number, _canonical(powers))
    return sp.Mul(number, *(f**e for f, e in factors))
