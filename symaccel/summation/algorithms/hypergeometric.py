"""Hypergeometric terms, whose ratio aₙ₊₁/aₙ = −βₙ is a rational function of n.

With a large parameter, as in (1000)ₙ/n!, a Taylor model at infinity begins too late to be of use.
The ratio then bounds the remainder, by Raabe's test (Theorem B9 of `derivations/bounds.md`), or
else the origin of n is moved. The ratio is also what binary splitting needs.
"""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, count

import sympy as sp
from flint import arb, fmpq, fmpz_poly

from symaccel._limits import limit, raising
from symaccel._progress import track
from symaccel.algebra.balls import Number, finite, log2, midpoint, precision, widened
from symaccel.algebra.rationals import to_rational
from symaccel.algebra.symbols import n, slope_of
from symaccel.bounds.constants import value
from symaccel.bounds.search import BITS
from symaccel.display.sentences import Sentence
from symaccel.errors import ConvergenceError
from symaccel.functions.evaluate import number
from symaccel.functions.guard import reindexed
from symaccel.functions.held import agree
from symaccel.functions.rewriting import relative_of_gamma
from symaccel.methods.splitting import Ratio, followed, split_terms
from symaccel.results.contribution import DIRECT, Contribution, shown
from symaccel.series.formula import Formula
from symaccel.series.partial_sums import CHUNK, DIRECT_SAVING, afford
from symaccel.summation.agreement import require_equal
from symaccel.summation.summand import NEAR, Summand
from symaccel.terms.poles import Singularity, roots

LARGE = 100  # a zero of the ratio that lies further from 0 than this is that of a large parameter
CLEAR = fmpq(99, 100)  # with a ratio below this, adding up the terms is quick
NEARLY_ONE = fmpq(999, 1000)  # the same after a late peak, which every method must cross
UNIT_BITS = 24  # of the rational bound on an irrational factor of the ratio
RAABE_D = 2**40  # the d of Theorem B9; a large one costs only some more terms


def _majorant(source: Formula) -> Formula:
    """The series without its factors sin(an + b) and cos(an + b), for real a and b."""
    factors = sp.Mul.make_args(source.term)
    oscillating = [
        f
        for f in factors
        if isinstance(f, sp.sin | sp.cos)
        and all(
            c.is_number and isinstance(value(c), arb)
            for c in (slope_of(f.args[0]), f.args[0].subs(n, 0))
        )
    ]
    return replace(source, term=source.term / sp.Mul(*oscillating)) if oscillating else source


def _has_large_number(term: sp.Expr) -> bool:
    """Whether the term has a large rational number, or a factor xⁿ with a large x."""
    if any(abs(q) > LARGE for q in term.atoms(sp.Rational)):
        return True
    powers = (f.as_base_exp() for f in sp.Mul.make_args(term))
    rates = (x ** slope_of(e) for x, e in powers if x.is_number and e.is_polynomial(n))
    return bool(abs(value(sp.Mul(*(x for x in rates if x.is_number and x.is_finite)))) > LARGE)


def _zeros(source: Formula) -> list[Singularity]:
    """The zeros and poles of βₙ, with n counted from 0.

    The list is empty unless the term has a relative of Γ, a large number and a rational βₙ.
    """
    if not any(map(relative_of_gamma, source.a.atoms(sp.Function))):
        return []
    if not _has_large_number(source.a) or source.rational_beta is None:
        return []
    sides = sp.fraction(source.rational_beta)
    return [zero for side in sides for f, _ in sp.factor_list(side, n)[1] for zero in roots(f)]


def moved(source: Formula) -> Formula:
    """The same series, with n shifted towards its singularities if all lie far to the left."""
    majorant = _majorant(source)
    by = -max((i for i, _ in _zeros(majorant)), default=0) - source.start
    if by < LARGE or abs(sp.limit(majorant.beta, n, sp.oo)) != 1:
        by = min(_shifts(source.term), default=0)
        if by < LARGE or max(map(abs, _shifts(reindexed(source.term, n - by))), default=0) >= LARGE:
            return source
    term = reindexed(source.term, n - by)
    require_equal(source, term, source.start + by, residue=-by)
    return replace(source, start=source.start + by, term=term)


def _shifts(term: sp.Expr) -> list[int]:
    """The integer part of Re a, for each subexpression c·(n + a) of the term."""
    lines = (x for x in term.atoms(sp.Add) if x.free_symbols == {n} and x.is_polynomial(n))
    shifts = (x.subs(n, 0) / slope_of(x) for x in lines)
    return [int(sp.floor(sp.re(a))) for a in shifts if a.is_number and a.is_finite]


def _follows_from(
    source: Formula, above: fmpz_poly, below: fmpz_poly, unit: sp.Expr = sp.S.One
) -> int:
    """An index, counted from 0, from which below(n) aₙ₊₁ + unit · above(n) aₙ = 0.

    The ratio of a relative of Γ follows from its functional equation, which can fail only at a
    step in which one of its arguments passes 0. Factors that cancel in βₙ may hide such a step.
    """
    steps = {i + j for i, off in source.singularities if off < 1 for j in (-2, -1, 0, 1, 2)}
    for i in sorted((i for i in steps | {0} if i >= 0), reverse=True):
        with precision(BITS + 4 * i.bit_length()):
            now, following = source.values(i, 2)
            if not agree(below(i) * following, -above(i) * number(unit) * now):
                return i + 1
    return 0


def _cancels(sign: int, unit: sp.Expr) -> bool:
    """Whether terms cancel if their βₙ is the unit times a number of this sign."""
    return sign > 0 or not isinstance(value(unit), arb)


def _with_unit(beta: sp.Expr) -> tuple[Ratio | None, sp.Expr]:
    """Write βₙ as u·P(n)/Q(n), with P and Q over ℤ, and a constant u with |u| ≤ 1 close to 1.

    If u is real, it is positive.
    """
    if (sides := polynomials(beta)) is not None:
        return sides, sp.S.One
    constant, rest = sp.factor(beta).as_independent(n, as_Add=False)
    found = value(constant)
    if not finite(found) or found.contains(0):
        return None, sp.S.One
    with precision(UNIT_BITS):
        size = to_rational(midpoint(abs(found).upper()))
    size = -size if isinstance(found, arb) and found < 0 else size
    return polynomials(size * rest), constant / size


def by_ratio(source: Formula) -> "RatioTest | None":
    """The ratio test for a term with a large parameter, or None if it would fail or be slow.

    The terms must fall geometrically, either at first or in the end, and Theorem B9 must apply well
    within the limit on terms.
    """
    majorant = _majorant(source)
    zeros = _zeros(majorant)
    if not zeros:
        return None
    (sides, unit), late = _with_unit(majorant.beta), limit("sum_terms") // 4
    if sides is None or max(zeros)[0] > late:
        return None
    above, below = sides
    peaks_late = abs(above(NEAR)) > abs(below(NEAR))
    if not peaks_late and max(max(abs(i), off) for i, off in zeros) < LARGE:
        return None
    rises = _cancels(above(late) * below(late), unit) and abs(above(late)) > abs(below(late))
    if rises and above.degree() < below.degree() and majorant is source and late > NEAR:
        raise ConvergenceError(
            f"The terms alternate, and still grow after {late:,} of them. Adding them up through "
            "their cancellation is past the limit 'sum_terms'." + raising("sum_terms")
        )
    least = _follows_from(majorant, above, below, unit)
    test = RatioTest(Summand(source), Summand(majorant), above, below, least, unit)
    quick = any(abs(above(i)) < CLEAR * abs(below(i)) for i in (CHUNK * 10, late))
    quick = quick or (peaks_late and abs(above(late)) < NEARLY_ONE * abs(below(late)))
    return test if quick and test.holds(late) else None


@dataclass(frozen=True)
class RatioTest:
    """Adds up terms until Theorem B9 bounds the remainder by d times the majorant's last term.

    The majorant has βₙ = unit · above(n)/below(n) from `least` on, with n counted from 0. The
    modulus of `unit` is at most 1.
    """

    summand: Summand
    majorant: Summand
    above: fmpz_poly
    below: fmpz_poly
    least: int
    unit: sp.Expr

    def holds(self, index: int) -> bool:
        """Whether the hypothesis of Theorem B9 holds at N = `index`.

        It is that (m + d)² Q² − (m + d + 2)² P² has a positive constant term and no negative
        coefficient, so that |P/Q| ≤ (m + d)/(m + d + 2) for all m ≥ 0.
        """
        P, Q = (side(fmpz_poly([index, 1])) for side in (self.above, self.below))
        gap = (fmpz_poly([RAABE_D, 1]) * Q) ** 2 - (fmpz_poly([RAABE_D + 2, 1]) * P) ** 2
        return bool(index >= self.least and gap[0] > 0 and min(gap.coeffs()) >= 0)

    def _one_by_one(self, bits: int) -> tuple[Number, Number, int]:
        """The sum, the majorant's last term and the count, to so many bits of the largest term."""
        first, total, scale = self.summand.first, arb(0), -math.inf
        for used in track(count(CHUNK, CHUNK), "sum"):
            afford(used, bits, DIRECT_SAVING)
            terms = self.summand.values(first + used - CHUNK, CHUNK)
            total, scale = sum(terms, total), max(scale, *map(log2, terms))
            (last,) = self.majorant.values(first + used - 1, 1)
            if log2(last) < scale - bits - math.log2(RAABE_D) and self.holds(used - 1):
                break
        return total, last, used

    def _by_splitting(self, low: int, bits: int) -> tuple[Number, Number, int]:
        """The same by binary splitting from `low`. That is exact, so cancellation costs no bits.

        The terms before `low` get as many more bits as alternating terms may cancel. A sum of 0 is
        given up twice as far below the term at `low` as the peak is above it.
        """
        first, sides = self.summand.first, (-self.above, self.below)
        cancels = low > 0 and self.above(NEAR) * self.below(NEAR) > 0
        run: Sequence[Number] = (1, 1, 0)
        high, rise = low, 0.0
        while True:
            step = max(CHUNK, (high - low) // 5)
            afford(high + step, bits, DIRECT_SAVING)
            run, high = followed(run, split_terms(sides, high, high + step)), high + step
            rise = max(rise, log2(arb(run[0]) / run[1]))
            with precision(bits + 80 + (2 * math.ceil(rise) if cancels else 0)):
                (unit,), (p, q, t) = self.summand.values(first + low, 1), run
                total = self.summand.added(first, first + low) + unit * (p + t) / q
                last = unit * p / q
            scale = max(log2(total), log2(unit) - 2 * rise - bits)
            small = last.is_zero() or log2(last) < scale - bits - math.log2(RAABE_D)
            if small and self.holds(high):
                return total, last, high + 1

    def _by_rectangles(self, low: int, bits: int) -> tuple[Number, Number, int]:
        """The same by rectangular splitting from `low`, for an irrational or a complex ratio.

        Horner's rule takes the powers of the unit from a table, so only one step in each block
        needs a long multiplication (D. M. Smith, Math. Comp. 52, 1989). Terms that cancel are taken
        to do so as far below the term at `low` as the peak is above it.
        """
        first = self.summand.first
        cancels = _cancels(self.above(NEAR) * self.below(NEAR), self.unit)
        base = peak = log2(self.summand.values(first + low, 1)[0])
        for high in count(low + CHUNK // 4, CHUNK // 4):
            (last,) = self.summand.values(first + high, 1)
            peak = max(peak, log2(last))
            lost = 2 * math.ceil(peak - base) if cancels and math.isfinite(base) else 0
            afford(high, bits + lost, DIRECT_SAVING)
            small = last.is_zero() or log2(last) < peak - lost - bits - math.log2(RAABE_D)
            if small and self.holds(high):
                break
        width = math.isqrt(high)
        with precision(bits + 80 + lost + 2 * width):
            powers = list(accumulate([-number(self.unit)] * width, operator.mul, initial=arb(1)))
            total = powers[(high - low) % width]
            for i in track(range(high - 1, low - 1, -1), "sum"):
                place = (i - low) % width
                total = total * powers[width] if place == width - 1 else total
                total = total * self.above(i) / self.below(i) + powers[place]
            total *= self.summand.values(first + low, 1)[0]
            return self.summand.added(first, first + low) + total, last, high + 1

    def __call__(self, bits: int) -> Contribution:
        first = self.summand.first
        low = max([self.least, *(int(pole) + 1 for pole, _ in self.below.roots())])
        is_long = abs(self.above(NEAR)) > CLEAR * abs(self.below(NEAR))
        splits = is_long and low < LARGE and self.summand.term == self.majorant.term
        split = self._by_splitting if self.unit == 1 else self._by_rectangles
        with precision(bits + 80):
            total, last, used = split(low, bits) if splits else self._one_by_one(bits)
            remainder = abs(last) * RAABE_D
            proof = Sentence(
                self.summand.named(),
                f": the terms before N = {first + used} are added up in ball arithmetic. The m-th "
                f"ratio of a majorant from there is at most (m + d)/(m + d + 2), with d = "
                f"{RAABE_D}, so the others add up to less than {shown(remainder)}.",
            )
            return self.summand.contribution(
                widened(total, remainder), DIRECT, used, proof, N=first + used
            )


@dataclass(frozen=True)
class Recurrent:
    """The ratio aₙ₊₁/aₙ = above(n)/below(n). From `clear` on, it holds and neither side is 0."""

    above: fmpz_poly
    below: fmpz_poly
    clear: int

    def at(self, first: int) -> Ratio:
        """The two polynomials in an index that counts from `first`."""
        return self.above(fmpz_poly([first, 1])), self.below(fmpz_poly([first, 1]))


def polynomials(fraction: sp.Expr) -> Ratio | None:
    """The numerator and denominator of a rational function, or None if they are not over ℤ."""
    sides = [sp.Poly(side, n) for side in sp.fraction(sp.together(fraction))]
    if not all(side.domain.is_ZZ for side in sides):
        return None
    above, below = (fmpz_poly(list(map(int, side.all_coeffs()[::-1]))) for side in sides)
    return above, below


def recurrent(summand: Summand) -> Recurrent | None:
    """The ratio of the terms, or None unless it is rational over ℤ and holds from early on."""
    beta, first = summand.source.rational_beta, summand.first
    if beta is None or (sides := polynomials(-beta)) is None:
        return None
    with precision(BITS):
        zeros = [z for side in sides for z, _ in side.complex_roots() if abs(z.imag) < 1]
        clear = max([0, *(int(midpoint(z.real).floor()) + 2 for z in zeros)])
    clear = max(clear, _follows_from(summand.source, -sides[0], sides[1]))
    above, below = (side(fmpz_poly([-first, 1])) for side in sides)
    return Recurrent(above, below, first + clear) if clear < NEAR else None
