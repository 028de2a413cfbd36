"""The real part of c·exp(iψ), where c is a rational function of numbers exp(iθ).

Summing an oscillating term divides by factors such as exp(iθ) − 1. Taken about its middle power,
that is exp(iθ/2) · 2i sin(θ/2). So each factor gives a real number and a shift of the phase, as in
Σ_(j > n) sin jθ = cos((n + 1/2)θ)/(2 sin(θ/2)). A denominator that has no such symmetry is made
real by its conjugate.
"""

import math
from collections import defaultdict
from functools import reduce
from itertools import chain

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from symaccel.algebra.field import Field
from symaccel.algebra.rational import HIGHEST_POWER, RationalField
from symaccel.algebra.rationals import to_fmpq, to_rational
from symaccel.algebra.ring import FACTORABLE
from symaccel.algebra.sizes import room_for

DEEPEST_POLE = 12


def phases_in(c: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Find each exp(iθ) that is no root of unity, with its real θ."""
    angles = {call: call.args[0] / sp.I for call in c.atoms(sp.exp) if call.has(sp.I)}
    return {e: x for e, x in angles.items() if not (x.has(sp.I) or (x / sp.pi).is_Rational)}


def in_letters(c: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """Write the numbers exp(iθ) as powers of letters, and give the angle of each letter."""
    families = defaultdict(list)
    for call, angle in phases_in(c).items():
        times, rest = angle.as_coeff_Mul()
        families[rest, abs(times.p) * times.q > HIGHEST_POWER].append((call, times))
    powers: dict[sp.Expr, sp.Expr] = {}
    angles = {}
    for (rest, _), calls in sorted(families.items(), key=lambda x: sp.default_sort_key(x[0][0])):
        unit, letter = abs(reduce(sp.gcd, (times for _, times in calls))), sp.Dummy("w")
        powers |= {call: letter ** (times / unit) for call, times in calls}
        angles[letter] = unit * rest
    return c.xreplace(powers), angles


def as_quotient(c: sp.Expr, w: sp.Symbol, order: int) -> sp.Expr:
    """Write a polynomial in a primitive root of unity w as the shortest A(w)/(wʲ (1 − w)ᵏ).

    That is how it arose, if it is a coefficient of a tail, before the division was carried out.
    """
    parts: dict[sp.Expr, fmpq_poly] = defaultdict(fmpq_poly)
    x, modulus = fmpq_poly([0, 1]), fmpq_poly(fmpz_poly.cyclotomic(order))
    for term in sp.Add.make_args(sp.expand_mul(c)):
        factor, power = term.as_coeff_exponent(w)
        if factor.has(w):
            return c
        number, factor = factor.as_coeff_Mul(rational=True)
        parts[factor] += to_fmpq(number) * x ** int(power)

    def numerators(k: int, j: int) -> list[list[fmpq]]:
        return [(f * (1 - x) ** k * x**j % modulus).coeffs() for f in parts.values()]

    best = (math.inf, 0, 0)
    for k in range(min(modulus.degree(), DEEPEST_POLE)):
        counts = (sum(map(bool, chain(*numerators(k, j)))) for j in range(order))
        best = min(best, *((count, k, j) for j, count in enumerate(counts)))
        if best[0] <= max(k, 1):  # as many terms as a tail has, over this power
            break
    _, k, j = best
    terms = zip(parts, numerators(k, j), strict=True)
    above = sp.Add(*(f * to_rational(a) * w**i for f, each in terms for i, a in enumerate(each)))
    return above / (w ** (j - order if 2 * j > order else j) * (1 - w) ** k)


class _Circle:
    """Polynomials in i, in letters on the unit circle, and in generators that are real."""

    def __init__(self, field: Field, angles: dict[sp.Symbol, sp.Expr]) -> None:
        self.field = field
        self.i = min(field.used(field.unity(sp.Rational(1, 4))))
        self.angles = {field.gens.index(field.atom(w)): x for w, x in angles.items()}

    def factors(self, f: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        """Factor a polynomial, but keep one in exp(7i) from splitting into factors in exp(i)."""
        if len(f) > FACTORABLE:
            return fmpq(1), [(f, 1)]
        monomial = f.term_content()
        f, strides = f / monomial, [1] * len(self.field.gens)
        for j in self.angles:
            strides[j] = math.gcd(*(int(e[j]) for e in f.monoms())) or 1
        content, found = f.deflate(strides).factor()
        return content, [(monomial, 1), *((g.inflate(strides), int(e)) for g, e in found)]

    def middle(self, f: fmpq_mpoly) -> sp.Expr:
        """Return the angle of the power that lies midway between the highest and the lowest."""
        low, high = f.term_content().degrees(), f.degrees()
        return sp.Add(*(int(low[j] + high[j]) * x / 2 for j, x in self.angles.items()))

    def conjugate(self, f: fmpq_mpoly) -> fmpq_mpoly:
        """Return the conjugate, times the highest power of each letter, so that it is whole."""
        high = f.degrees()
        terms = {
            tuple(high[j] - p if j in self.angles else p for j, p in enumerate(e)): (
                -c if e[self.i] % 2 else c
            )
            for e, c in f.terms()
        }
        return self.field.context.from_dict(terms)

    def real(self, f: fmpq_mpoly, phase: sp.Expr) -> sp.Expr:
        """Return the real part of f·exp(i·phase), as a sum of sines and cosines."""
        field, waves = self.field, defaultdict(list)
        for e, c in (field.one * field.reduce(f)).terms():
            angle = phase + sp.Add(*(int(e[j]) * x for j, x in self.angles.items()))
            sign, wave = (-sp.sin(angle) if e[self.i] else sp.cos(angle)).as_coeff_Mul()
            others = [0 if j == self.i or j in self.angles else p for j, p in enumerate(e)]
            size = field.polynomial(field.context.from_dict({tuple(others): c}))
            waves[wave].append(sign * size)
        return sp.Add(*(sp.Add(*sizes) * wave for wave, sizes in waves.items()))


def real_wave(c: sp.Expr, angles: dict[sp.Symbol, sp.Expr], phase: sp.Expr) -> sp.Expr:
    """Return Re(c·exp(i·phase)), for a c that is rational in i and the letters of `in_letters`.

    Everything else in c must be real.
    """
    field = Field(3 * room_for(c) + 12)
    circle = _Circle(field, angles)
    i, cofactor, reals = field.gens[circle.i], field.one, []
    for side, sign in zip(RationalField(field).lift(c).fraction(), (1, -1), strict=True):
        if (side := field.one * field.reduce(side)).is_zero() and sign == 1:
            return sp.S.Zero  # which c may be in disguise
        content, factors = circle.factors(side)
        reals.append(to_rational(content) ** sign)
        for f, e in factors:
            middle = circle.middle(f)
            real, imaginary = circle.real(f, -middle), circle.real(-i * f, -middle)
            if real == 0 or imaginary == 0:
                cofactor *= 1 if imaginary == 0 else (sign * i) ** e
                size, phase = real + imaginary, phase + sign * e * middle
            elif sign == 1:
                cofactor *= f**e
                continue
            else:  # f has no monomial factor, so its conjugate is `mirrored` by twice the middle
                mirrored = circle.conjugate(f)
                cofactor *= mirrored**e
                size, phase = circle.real(f * mirrored, -2 * middle), phase - 2 * e * middle
            reals += [x ** (sign * e) for x in _primitive(size)]
    return sp.Mul(*reals, *_primitive(circle.real(cofactor, phase)))


def _primitive(total: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Split a sum into a rational and a sum whose sign and scale are always chosen alike."""
    content, rest = total.primitive()
    minus = rest.is_Add and rest.is_negative if rest.is_number else rest.could_extract_minus_sign()
    return (-content, -rest) if minus else (content, rest)
