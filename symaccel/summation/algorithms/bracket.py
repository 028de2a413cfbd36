"""Proved bounds on a sum, from the closed form of Dₙ^(k) under Weniger's transformation.

The transformed series has the terms (−1)^(n+k+1) αₙ₊₁ Dₙ^(k). Where these alternate and shrink, and
their partial sums tend to s, two neighbouring partial sums have s between them. This is Theorem 6
of `derivations/enclosure.md`. Its hypotheses are signs of rational functions of n.
"""

import math
from dataclasses import dataclass
from functools import partial

import sympy as sp
from flint import arb

from symaccel._advice import advice
from symaccel._limits import as_integer, raising
from symaccel.algebra.balls import Number, ball, bits_for, good_bits, log2, precision
from symaccel.algebra.rational import RationalFunction
from symaccel.algebra.symbols import n
from symaccel.display.formulas import brief
from symaccel.errors import TooLarge
from symaccel.functions.evaluate import number
from symaccel.methods.levin import Weniger
from symaccel.methods.scheme import Scheme
from symaccel.results.contribution import no_proof, try_estimate
from symaccel.results.result import Certificate
from symaccel.series.formula import Formula
from symaccel.series.partial_sums import DIRECT_SAVING, afford, partial_sum
from symaccel.summation.algorithms.polynomial_signs import Factored
from symaccel.summation.precision import refined
from symaccel.symbolic.closed import rational_field, run
from symaccel.tables.array import ball_lift, rows

W = Scheme(Weniger())
LEAST_ORDER = 8  # a few orders cost nothing, and find the series that W sums exactly
# At such an N, the terms cost about what the closed form does.
TERMS_A_DIGIT = 200
LEAST_TERMS = 2000
ATTEMPTS = 7  # each doubles the precision; a sum that is still hidden is 0, or as good as
CONVERGES = (
    "βₙ > 0 for n ≥ N, so the terms alternate and the weights of W are positive",
    "1 − βₙ is positive in the end and decays no faster than 1/n, so αₙ → 0 and sₙ^(k) → s",
)
CONSTANT = ("Dₙ^(k) = 0 for all n, so sₙ^(k) is constant",)
BRACKETS = (
    "Dₙ^(k) has one sign for n ≥ N, so the steps of sₙ^(k) alternate",
    "Dₙ^(k) − βₙ₊₁ Dₙ₊₁^(k) has that sign too, so the steps shrink",
)


@dataclass(frozen=True)
class Bracket:
    """The sum, as an exact constant or in a ball, and the proof of that."""

    total: sp.Expr | Number
    certificate: Certificate


class _Prover:
    """Checks the hypotheses of Theorem 6 at one order k, and encloses the sum."""

    def __init__(self, source: Formula, order: int) -> None:
        if source.rational_beta is None:
            raise no_proof(f"βₙ = {brief(source.beta, 80)} is not a rational function of n")
        self.source, self.order, self.kind = source, order, rational_field(source, W)
        self.beta = self.kind.lift(source.beta)
        with precision(300):
            constants = [
                self.kind.ring.meaning[i] for i in self.kind.ring.meaning if i != self.kind.index
            ]
            samples = [*map(number, constants), *source.values(0, 3)]
            if not all(isinstance(ball(x), arb) for x in samples):
                raise no_proof("the terms are not real")
            gap = self.kind.lift(sp.S.One) - self.beta
            if Factored(self.beta).sign_at_infinity() <= 0:
                raise no_proof("the terms do not alternate, since βₙ is not positive in the end")
            if gap.is_zero() or Factored(gap).sign_at_infinity() <= 0 or Factored(gap).degree < -1:
                raise no_proof("the series diverges, since its terms do not tend to 0")
        self.d: RationalFunction = run(W, self.kind, self.beta, "D", order)
        self.shrink = self.d - self.beta.shift(1) * self.d.shift(1)
        self._numeric: dict[int, list[Factored]] = {}

    def numeric(self, bits: int) -> list[Factored]:
        """The functions βₙ, Dₙ and Dₙ − βₙ₊₁ Dₙ₊₁, with numbers for their coefficients."""
        if bits not in self._numeric:
            self._numeric[bits] = [Factored(f) for f in (self.beta, self.d, self.shrink)]
        return self._numeric[bits]

    def holds(self, first: int, bits: int) -> bool:
        """Whether the three functions are shown to have the signs needed for all n ≥ `first`."""
        if first < _earliest(self.source):
            return False
        with precision(bits):
            beta, d, shrink = self.numeric(bits)
            if beta.sign_from(first) != 1:
                return False
            return self.d.is_zero() or 0 != d.sign_from(first) == shrink.sign_from(first)

    def width(self, first: int, bits: int) -> float:
        """The log₂ of the distance between the two bounds at N = `first`."""
        if self.d.is_zero():
            return -math.inf
        with precision(bits):
            return log2(self.source.values(first + 1, 1)[0] * self.numeric(bits)[1](first))

    def at(self, first: int, bits: int) -> Bracket | None:
        """The enclosure by sₙ^(k) at n = `first` and the next n, or None if a hypothesis fails."""
        if not self.holds(first, bits):
            return None
        conditions = CONVERGES + (CONSTANT if self.d.is_zero() else BRACKETS)
        end = (
            "s = sₙ^(k) at n = N."
            if self.d.is_zero()
            else "s lies between sₙ^(k) at n = N and at n = N + 1."
        )
        conclusion = (
            f"Each sign is that of all the coefficients after the shift n → n + N. Hence {end}"
        )
        claim = Certificate("W", self.order, first, conditions, bits, conclusion)
        if self.d.is_zero():
            c = run(W, self.kind, self.beta, "s", self.order).expression().subs(n, first)
            *head, following = self.source.exact(first + 2)
            return Bracket(sp.expand(sp.Add(*head) + following * c), claim)
        with precision(bits):
            terms = list(map(ball, self.source.values(first, self.order + 3)))
            *_, last = rows(W, terms, self.order, partial(ball_lift, first=first))
            head = partial_sum(self.source, 0, first)
            values = [head + x for x in last[:2]]
            if not all(isinstance(x, arb) and x.is_finite() for x in values):
                raise no_proof("the terms are not all real")
            return Bracket(values[0].union(values[1]), claim)


def _earliest(source: Formula) -> int:
    """An index from which the formula has no pole, so that its terms follow β."""
    return max([1, *(i + 2 for i, off in source.singularities if off < 1)])


def _prover_for(source: Formula, digits: int) -> _Prover:
    """The prover of least order k for which a moderate N should give so many digits.

    The forecast is that Dₙ^(k) is roughly (k/en)^(2k).
    """
    prover, budget = _Prover(source, 1), max(LEAST_TERMS, TERMS_A_DIGIT * digits)
    with precision(200):
        per_term = -log2(Factored(prover.beta)(budget)) * math.log10(2)
    left = digits + 3 - budget * max(per_term, 0)
    order = next(
        (j for j in range(1, budget) if 2 * j * math.log10(math.e * budget / j) >= left), budget
    )
    try:
        return (
            prover
            if prover.d.is_zero()
            else _Prover(source, as_integer(max(order, LEAST_ORDER), "k", 1, "order"))
        )
    except TooLarge:
        raise TooLarge(
            f"No proof: {digits:,} digits need a closed form at k = {order}, which is past the "
            "limit 'order' or 'closed_form_size'."
            + advice("ask for fewer `digits`")
            + raising("order", "closed_form_size")
            + try_estimate()
        ) from None


def bracket(source: Formula, digits: int) -> Bracket:
    """Encloses the sum to so many digits, by Theorem 6.

    The series must converge, alternate in the end, and have a real βₙ that is rational in n. N is
    raised until the hypotheses hold and the two bounds are close enough.
    """
    prover, bits = _prover_for(source, digits), bits_for(digits) + 100
    first, lost = _earliest(source), 4.0
    with precision(bits):
        scale = max(map(log2, [*source.values(0, 8), *source.values(first, 1)]))

    def attempt(bits: int) -> tuple[Bracket, int]:
        nonlocal prover, first, lost
        while not (
            prover.width(first, bits) < scale - lost - bits_for(digits)
            and prover.holds(first, bits)
        ):
            first += first // 4 + 1
            afford(first, bits, DIRECT_SAVING)
        found = prover.at(first, bits)
        assert found is not None
        if prover.d.is_zero() or good_bits(found.total) > bits_for(digits) + 2:
            return found, 0
        # The terms cancel. Measure against the sum, or, if that is still hidden, look deeper.
        hidden = found.total.contains(0)
        lost = 2 * lost + 30 if hidden else max(lost + 8, scale - log2(found.total.abs_lower()) + 4)
        if lost > 20:
            prover = _prover_for(source, digits + int(lost * math.log10(2)))
        return found, bits + int(lost)

    return refined(attempt, bits, ATTEMPTS)
