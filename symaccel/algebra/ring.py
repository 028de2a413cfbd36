"""Exact scalars: polynomials over the rationals in generators that are added as they are met.

A generator stands for a parameter, a constant such as π, a root of an earlier element, or the
inverse of one. Roots and inverses come with a relation, by which products are reduced.
"""

import math
from collections.abc import Callable, Iterable
from typing import TypeAlias, cast

import flint
import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_poly

from symaccel._limits import check
from symaccel.algebra import written
from symaccel.algebra.rationals import to_fmpq, to_rational
from symaccel.algebra.symbols import LOG
from symaccel.errors import UnsupportedError

Scalar: TypeAlias = fmpq | fmpq_mpoly
FACTORABLE = 20_000  # terms; FLINT takes seconds to factor more
IN_RADICALS = (3, 4, 8)  # the roots of unity of these orders read best with square roots


# Reducing a polynomial of so many terms costs as much as so many products.
LONG = 500
REDUCING = 400
# Partial fractions in log n have huge coefficients. Past the first words of those that are reduced,
# each counts as so many products, which stops the work after about two seconds.
FREE_WORDS, WORD_WORK = 900_000, 400


class Crowded(UnsupportedError):
    """A ring has no room for another generator. A larger one may do."""


class Ring:
    """A polynomial ring over ℚ with room for `size` generators, modulo their relations.

    Later generators come first in the lexicographic order, so division by a relation lowers the
    degree of the generator that it defines. `meaning` maps each generator to its formula.
    """

    def __init__(self, size: int = 16) -> None:
        self.context = flint.fmpq_mpoly_ctx.get(("z", size + 1), "lex")
        self.gens = self.context.gens()  # the first is kept spare, for resultants
        self.one = self.context.constant(1)
        self.meaning: dict[int, sp.Expr] = {}
        self.relations: list[fmpq_mpoly] = []
        self._atoms: dict[sp.Expr, fmpq_mpoly] = {}
        self._finest: dict[sp.Expr, tuple[fmpq_mpoly, int]] = {}
        self._spent, self._words = 0, 0.0
        self._partial_fractions = False  # whether two polynomials in log n have been inverted
        self._unity: dict[int, fmpq_mpoly] = {}
        self._roots: dict[int, fmpq_mpoly] = {}
        self._inverted: dict[int, fmpq_mpoly] = {}

    def _new(self, meaning: sp.Expr) -> int:
        """Reserve the next generator for a formula, and return its position."""
        index = len(self.gens) - 1 - len(self.meaning)
        if index == 0:
            raise Crowded(
                "This needs too many different parameters and irrational constants at once. "
                "Give some parameters their values."
            )
        self.meaning[index] = meaning
        return index

    def spend(self, a: Iterable[Scalar], b: Iterable[Scalar]) -> None:
        """Count the work of multiplying two series."""
        left, right = (sum(1 if isinstance(c, fmpq) else len(c) for c in side) for side in (a, b))
        self.charge(left * right // 2)

    def charge(self, work: int) -> None:
        """Count work, and refuse it if it is past the limit."""
        self._spent += work
        remedies = "ask for fewer `terms`", "lower the `order`", "give any parameters their values"
        check("expansion_work", self._spent, "This expansion", *remedies)

    def atom(self, expr: sp.Expr) -> fmpq_mpoly:
        """Return the generator for a root of a rational polynomial, or for something unrelated."""
        if expr not in self._atoms and isinstance(expr, sp.CRootOf):
            monic = list(enumerate(map(to_fmpq, reversed(expr.poly.monic().all_coeffs()))))
            self._atoms[expr] = self._adjoined(expr, lambda z: sum(c * z**i for i, c in monic))
        if expr not in self._atoms:
            self._atoms[expr] = self.gens[self._new(expr)]
        return self._atoms[expr]

    def root(self, base: sp.Expr, power: sp.Expr, value: fmpq_mpoly, degree: int) -> fmpq_mpoly:
        """Return base^(power/degree), where base^power is the element `value`.

        All roots of one element are powers of the finest that has been adjoined.
        """
        key = sp.Tuple(base, power)
        finest, known = self._finest.get(key, (value, 1))
        if known % degree:
            finer = math.lcm(known, degree)
            root = self._adjoined(base ** (power / finer), lambda z: z ** (finer // known) - finest)
            finest, known = self._finest[key] = root, finer
        return finest ** (known // degree)

    def _adjoined(
        self, meaning: sp.Expr, relation: Callable[[fmpq_mpoly], fmpq_mpoly]
    ) -> fmpq_mpoly:
        """Adjoin a generator z with the relation relation(z) = 0."""
        index = self._new(meaning)
        self._roots[index] = relation(self.gens[index])
        self.relations.insert(0, self._roots[index])
        return self.gens[index]

    def unity(self, frequency: sp.Expr) -> Scalar:
        """Return exp(2πi·frequency) for a rational frequency, in a canonical form.

        It is a product of roots whose orders are powers of primes, and those share no relation.
        """
        found = self.one
        for p, e in sp.factorint(frequency.q).items():
            order = int(p**e)
            times = frequency.p * pow(frequency.q // order, -1, order) % order
            found = self.one * self.reduce(found * self._primitive(int(p), order) ** int(times))
        return found

    def _primitive(self, p: int, order: int) -> fmpq_mpoly:
        """Return exp(2πi/order), where the order is a power of the prime p."""
        if order == 2:
            return -self.one
        if order not in self._unity:
            meaning = sp.exp(2 * sp.pi * sp.I / order)
            meaning = sp.expand_complex(meaning) if order in IN_RADICALS else meaning
            if order == p:
                self._unity[order] = self._adjoined(meaning, lambda z: (z**p - 1) / (z - 1))
            else:
                coarser = self._primitive(p, order // p)
                self._unity[order] = self._adjoined(meaning, lambda z: z**p - coarser)
        return self._unity[order]

    def reduce(self, value: Scalar) -> Scalar:
        """Reduce an element modulo the relations. A constant comes back as a rational."""
        if isinstance(value, fmpq):
            return value
        terms = len(value)
        for relation in self.relations:
            value %= relation
        if self.relations and len(value) > LONG:
            self.spend([value], [fmpq(1)] * REDUCING)
        if self._partial_fractions and not value.is_zero():
            self._charge_words(terms, value)
        return value.leading_coefficient() if value.is_constant() else value

    def _charge_words(self, terms: int, value: fmpq_mpoly) -> None:
        """Count the work of reducing so many terms to this value, and refuse too much of it."""
        bits = max(value.coefficient(i).height_bits() for i in (0, len(value) - 1))
        self._words += terms * (bits // 64 + 1) * (1 + len(self.relations) / 20)
        why = " Its coefficients are ever larger rational functions of log n."
        check(
            "expansion_work",
            (self._words - FREE_WORDS) * WORD_WORK,
            "This expansion",
            "ask for fewer `terms`",
            "lower the `order`",
            why=why,
        )

    def used(self, value: Scalar) -> set[int]:
        """Return the positions of the generators that occur in the value."""
        if isinstance(value, fmpq):
            return set()
        return {i for i, degree in enumerate(value.degrees()) if degree > 0}

    def inverse(self, value: Scalar) -> Scalar:
        """Return 1/value, for a value that is not 0.

        An algebraic number is inverted by its characteristic polynomial. Anything else is factored,
        and the inverse of each factor becomes a generator.
        """
        if isinstance(value, fmpq):
            return 1 / value
        used = self.used(value)
        if not used:
            return 1 / value.leading_coefficient()
        if all(i in self._roots and self.meaning[i].is_algebraic for i in used):
            # value is a root of its characteristic polynomial: norm + value · cofactor = 0.
            top, spare = min(used), self.gens[0]
            polynomial = self._roots[top].resultant(spare - value, top)
            cofactor, norm = divmod(polynomial, spare)
            if (norm := self.reduce(norm)) != 0:
                cofactor = self.reduce(cofactor.compose(value, *self.gens[1:]))
                return self.reduce(-cofactor * self.inverse(norm))
        if used & self._inverted.keys():
            above, below = self.fraction(value)
            undo = math.prod((f**e for f, e in below), start=self.one)
            return self.reduce(self.inverse(above) * undo)
        content, factors = self._factored(value)
        return math.prod((self._inverse_of(f) ** e for f, e in factors), start=self.one / content)

    def _factored(self, value: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        """Factor a polynomial, but do not split one in e²⁰ into its many factors in e."""
        strides = [1] * len(self.gens)
        for i in self.used(value):
            x = self.meaning[i]
            if x in (sp.E, sp.pi) or (
                isinstance(x, sp.exp) and x.is_number and i not in self._roots
            ):
                strides[i] = math.gcd(*(int(exponents[i]) for exponents in value.monoms()))
        if max(strides) <= 2:
            return cast(tuple[fmpq, list[tuple[fmpq_mpoly, int]]], value.factor())
        content, factors = value.deflate(strides).factor()
        found = []
        for factor, power in factors:
            inflated = factor.inflate(strides)
            parts = inflated.factor()[1] if len(inflated) == 1 else [(inflated, 1)]
            found += [(part, times * power) for part, times in parts]
        return content, found

    def _inverse_of(self, factor: fmpq_mpoly) -> fmpq_mpoly:
        """Invert an irreducible factor. Beside u = 1/(1 + x), one in x and y is written in u.

        Relations in x and in u together would undo each other's work, and products would swell.
        """
        unit = self.one
        if len(self.used(factor)) > 1:
            for index, known in self._inverted.items():
                letters = self.used(known)
                alone = sum(self.used(f) == letters for f in self._inverted.values()) == 1
                if alone and len(known) == 2 and known.total_degree() == 1 and len(letters) == 1:
                    unit *= self.gens[index] ** int(factor.degrees()[min(letters)])
        return self._new_inverse(self.reduce(factor * unit)) * unit

    def _new_inverse(self, factor: fmpq_mpoly) -> fmpq_mpoly:
        """Return the generator u with u · factor = 1, and adjoin it if it is new."""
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
            elif weights := self._bezout(factor, known):
                first, second = weights
                self._partial_fractions = True
                self.relations.insert(0, (inverse - first) * self.gens[other] - second * inverse)
        self._inverted[index] = factor
        return inverse

    def _bezout(self, f: fmpq_mpoly, g: fmpq_mpoly) -> list[fmpq_mpoly]:
        """Return a and b with a f + b g = 1, if f and g are polynomials in log n alone."""
        place, *more = self.used(f) | self.used(g)
        if more or self.meaning[place] != LOG:
            return []
        terms = ({int(powers[place]): c for powers, c in x.terms()} for x in (f, g))
        left, right = (fmpq_poly([x.get(i, 0) for i in range(max(x) + 1)]) for x in terms)
        _, *weights = left.xgcd(right)  # distinct irreducible factors are coprime
        log = self.gens[place]
        return [sum((c * log**i for i, c in enumerate(w.coeffs())), 0 * log) for w in weights]

    def divisors(self) -> tuple[sp.Expr, ...]:
        """List what has been divided by, all of which must be assumed not to be 0."""
        return tuple(self.polynomial(self.fraction(f)[0]) for f in self._inverted.values())

    def algebraic_relations(self, value: Scalar) -> list[tuple[int, fmpq_mpoly]] | None:
        """List the relations that make the value algebraic, latest first, or return None."""
        found, waiting = [], self.used(value)
        while waiting:
            index = min(waiting)
            if index not in self._roots:
                return None
            found.append((index, self._roots[index]))
            waiting = (waiting | self.used(self._roots[index])) - {index}
        return found

    def collected(self, value: fmpq_mpoly, indices: set[int]) -> list[fmpq_mpoly]:
        """List the coefficients of the value as a polynomial in some of the generators."""
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
        for exponents, c in value.terms():
            others = tuple(0 if i in indices else e for i, e in enumerate(exponents))
            groups.setdefault(tuple(exponents[i] for i in indices), {})[others] = c
        return [self.context.from_dict(group) for group in groups.values()]

    def fraction(self, value: fmpq_mpoly) -> tuple[fmpq_mpoly, list[tuple[fmpq_mpoly, int]]]:
        """Clear the inverse generators: return a numerator, and the factors of a denominator."""
        powers: dict[int, int] = {}
        while inverses := self.used(value) & self._inverted.keys():
            index, cleared, power = min(inverses), 0 * self.one, -1
            while not value.is_zero():
                value, lowest = divmod(value, self.gens[index])
                cleared, power = cleared * self._inverted[index] + lowest, power + 1
            value, powers[index] = cleared, power
        below = []
        while powers:
            index = min(powers)
            factor, power = self._inverted[index], powers.pop(index)
            if power > 0 and self.used(factor) & self._inverted.keys():
                factor, inner = self.fraction(factor)
                for f, e in inner:
                    known = next(i for i, g in self._inverted.items() if g == f)
                    powers[known] = powers.get(known, 0) - e * power
            if power > 0:
                below.append((factor, power))
            else:
                value *= factor**-power
        return self.one * self.reduce(value), below

    def polynomial(self, value: Scalar) -> sp.Expr:
        """Convert the value to a SymPy sum of monomials."""
        if isinstance(value, fmpq):
            return to_rational(value)
        bases = [(i, self.meaning[i]) for i in self.used(value)]
        found = written.polynomial(value, bases)
        radicals = self._unity and any(
            self.gens[i] in self._unity.values() and x.is_Add for i, x in bases
        )
        return sp.expand(found, power_base=False, power_exp=False, log=False) if radicals else found

    def expression(self, value: Scalar) -> sp.Expr:
        """Convert the value to SymPy, cancelled, and factored where that is cheap."""
        if isinstance(value, fmpq):
            return to_rational(value)
        above, below = self.fraction(value)
        if not any(self.meaning[i].free_symbols for i in self.used(above)) and not below:
            return self.polynomial(above)
        content, factors = (
            self._factored(above) if len(above) < FACTORABLE else (fmpq(1), [(above, 1)])
        )
        powers = list(factors)
        for f, e in below:
            unit, parts = self._factored(f)
            content, powers = content / unit**e, powers + [(g, -e * j) for g, j in parts]
        return written.product(
            to_rational(content), [(self.polynomial(f), int(e)) for f, e in powers]
        )
