"""Proved bounds on a sum, from the closed form of Dₙ^(k) under Weniger's transformation.

The transformed series has the terms (−1)^(n+k+1) αₙ₊₁ Dₙ^(k). Where these alternate and shrink,
and their partial sums tend to s, two neighbouring partial sums have s between them.
"""

import math
from dataclasses import dataclass
from functools import partial

import sympy as sp
from flint import arb, fmpq

from symaccel._limits import whole
from symaccel.algebra.balls import Number, ball, bits_for, decimal, log2, midpoint, precision, to_mp
from symaccel.algebra.rational import RationalFunction
from symaccel.algebra.rationals import to_fmpq, to_rational
from symaccel.algebra.symbols import n
from symaccel.display.formulas import brief
from symaccel.display.shown import Block, Shown, blocks_of
from symaccel.errors import ConvergenceError, InputError, SymaccelError, TooLarge, UnsupportedError
from symaccel.functions.evaluate import native, number
from symaccel.methods.levin import Weniger
from symaccel.methods.scheme import Scheme
from symaccel.series.describe import counting
from symaccel.series.formula import Formula
from symaccel.series.series import Series, SeriesLike, series_of, source_of
from symaccel.series.source import Source
from symaccel.sums.signs import Factored
from symaccel.sums.summers import DIRECT_SAVING, afford, partial_sum
from symaccel.symbolic.closed import rational_kind, run
from symaccel.tables.array import ball_lift, rows

W = Scheme(Weniger())
LEAST_ORDER = 8  # a few orders cost nothing, and find the series that W sums exactly
TERMS_A_DIGIT, LEAST_TERMS = (
    200,
    2000,
)  # at such an N, the terms cost about what the closed form does
ATTEMPTS = 7  # each doubles the precision; a sum that is still hidden is 0, or as good as
ENDS = ("every term from n = N on is 0",)
CONVERGES = (
    "βₙ > 0 for n ≥ N, so the terms alternate and the weights of W are positive",
    "1 − βₙ is positive in the end and decays no faster than 1/n, so αₙ → 0 and sₙ^(k) → s",
)
CONSTANT = ("Dₙ^(k) = 0 for all n, so sₙ^(k) is constant",)
BRACKETS = (
    "Dₙ^(k) has one sign for n ≥ N, so the steps of sₙ^(k) alternate",
    "Dₙ^(k) − βₙ₊₁ Dₙ₊₁^(k) has that sign too, so the steps shrink",
)


@dataclass(frozen=True, repr=False)
class Certificate(Shown):
    """What it takes to repeat a proof. `bits` is the precision at which the bounds were rounded."""

    method: str
    k: int
    N: int
    conditions: tuple[str, ...]
    bits: int

    def _blocks(self) -> list[Block]:
        if self.conditions == ENDS:
            return [f"Proof: with N = {self.N}, {ENDS[0]}."]
        end = (
            "s = sₙ^(k) at n = N."
            if self.conditions[-1:] == CONSTANT
            else "s lies between sₙ^(k) at n = N and at n = N + 1."
        )
        return [
            f"Proof, by method {self.method} with k = {self.k} and N = {self.N}:",
            *(f"{i}. {condition}." for i, condition in enumerate(self.conditions, 1)),
            f"Each sign is that of all the coefficients after the shift n → n + N. Hence {end}",
        ]


@dataclass(frozen=True, repr=False)
class Enclosure(Shown):
    """lower ≤ sum ≤ upper, proved. The bounds are SymPy Rationals."""

    lower: sp.Expr
    upper: sp.Expr
    digits: int
    series: Series
    certificate: Certificate

    def check(self) -> bool:
        """Do the proof again from the series, k and N. True if it gives just this enclosure."""
        claim = self.certificate
        try:
            source = _provable(source_of(self.series))
            order, first = whole(claim.k, "k", 0, "order"), whole(claim.N, "N")
            afford(first, whole(claim.bits, "bits", 2), DIRECT_SAVING)
            again = _ending(source, self.digits, claim.bits) or _Prover(source, order).at(
                first, self.digits, claim.bits
            )
        except (SymaccelError, AttributeError, TypeError):
            return False
        return again == self and _tight(self)

    def _data(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("lower", "upper", "digits", "certificate")}

    def _bounds(self) -> list[str]:
        """The bounds as decimals. They end within these digits, or else are rounded outward."""
        found = []
        for bound, rounding in ((self.lower, fmpq.floor), (self.upper, fmpq.ceil)):
            with precision(bits_for(self.digits) + 200):
                unit = _unit(ball(to_fmpq(bound)), self.digits)
                found.append(
                    decimal(
                        to_mp(rounding(to_fmpq(bound) / unit) * unit, bits_for(self.digits) + 100),
                        self.digits + 6,
                    )
                )
        return found

    def _blocks(self) -> list[Block]:
        lower, upper = self._bounds()
        point = f"The sum is exactly {brief(self.lower, 1000)}."
        bounds = [point] if self.lower == self.upper else [f"lower = {lower}", f"upper = {upper}"]
        source = source_of(self.series)
        return [*source.blocks(), *bounds, *counting(source), *blocks_of(self.certificate)]


def _unit(value: Number, digits: int) -> fmpq:
    """A power of ten some places beyond the last digit of the value."""
    size = log2(value) if not value.is_zero() else 0
    return fmpq(10) ** (math.floor(size * math.log10(2)) - digits - 4)


def _outward(values: list[Number], digits: int) -> tuple[sp.Expr, sp.Expr]:
    unit = _unit(values[0], digits)
    lower = min(midpoint(x) - midpoint(x.rad()) for x in values)
    upper = max(midpoint(x) + midpoint(x.rad()) for x in values)
    return to_rational((lower / unit).floor() * unit), to_rational((upper / unit).ceil() * unit)


def _tight(box: Enclosure) -> bool:
    return bool(
        0 <= (box.upper - box.lower) * 10**box.digits <= min(abs(box.lower), abs(box.upper))
    )


def _cannot(why: str) -> UnsupportedError:
    return UnsupportedError(f"No proof: {why}. nsum may still give an estimate.")


def _provable(source: Source) -> Formula:
    if not isinstance(source, Formula):
        raise _cannot("it needs a formula with a rational βₙ, not a list or a callable")
    try:
        source.require_numbers()
        source.require_defined()
    except InputError as error:
        raise InputError(f"No proof. {error} Then enclose, or nsum, may give the sum.") from None
    products = {p: p.function.subs(p.limits[0][0], n) for p in source.a.atoms(sp.Product)}
    if not native(source.a.xreplace(products)):
        raise _cannot("the term has a function for which there are no rigorous bounds here")
    return source


def _point(source: Formula, exact: sp.Expr, digits: int, claim: Certificate) -> Enclosure:
    with precision(claim.bits):
        value = number(exact)
        if not isinstance(value, fmpq | arb):
            raise _cannot("the terms are not real")
        lower, upper = (exact, exact) if exact.is_Rational else _outward([ball(value)], digits)
    return Enclosure(lower, upper, digits, series_of(source), claim)


def _ending(source: Formula, digits: int, bits: int) -> Enclosure | None:
    if (length := source.end) is None:
        return None
    return _point(
        source,
        sp.Add(*source.exact(length)),
        digits,
        Certificate("direct summation", 0, length, ENDS, bits),
    )


class _Prover:
    """The rational functions of the proof at one order."""

    def __init__(self, source: Formula, order: int) -> None:
        if source.rational_beta is None:
            raise _cannot(f"βₙ = {brief(source.beta, 80)} is not a rational function of n")
        self.source, self.order, self.kind = source, order, rational_kind(source, W)
        self.beta = self.kind.lift(source.beta)
        with precision(300):
            constants = [
                self.kind.ring.meaning[i] for i in self.kind.ring.meaning if i != self.kind.index
            ]
            samples = [*map(number, constants), *source.values(0, 3)]
            if not all(isinstance(ball(x), arb) for x in samples):
                raise _cannot("the terms are not real")
            gap = self.kind.lift(sp.S.One) - self.beta
            if Factored(self.beta).sign_at_infinity() <= 0:
                raise _cannot("the terms do not alternate, since βₙ is not positive in the end")
            if gap.is_zero() or Factored(gap).sign_at_infinity() <= 0 or Factored(gap).degree < -1:
                raise _cannot("the series diverges, since its terms do not tend to 0")
        self.d: RationalFunction = run(W, self.kind, self.beta, "D", order)
        self.shrink = self.d - self.beta.shift(1) * self.d.shift(1)
        self._numeric: dict[int, list[Factored]] = {}

    def numeric(self, bits: int) -> list[Factored]:
        if bits not in self._numeric:
            self._numeric[bits] = [Factored(f) for f in (self.beta, self.d, self.shrink)]
        return self._numeric[bits]

    def holds(self, first: int, bits: int) -> bool:
        if first < _earliest(self.source):
            return False
        with precision(bits):
            beta, d, shrink = self.numeric(bits)
            if beta.sign_from(first) != 1:
                return False
            return self.d.is_zero() or 0 != d.sign_from(first) == shrink.sign_from(first)

    def width(self, first: int, bits: int) -> float:
        """log₂ of the distance between the two bounds."""
        if self.d.is_zero():
            return -math.inf
        with precision(bits):
            return log2(self.source.values(first + 1, 1)[0] * self.numeric(bits)[1](first))

    def at(self, first: int, digits: int, bits: int) -> Enclosure | None:
        if not self.holds(first, bits):
            return None
        conditions = CONVERGES + (CONSTANT if self.d.is_zero() else BRACKETS)
        claim = Certificate("W", self.order, first, conditions, bits)
        if self.d.is_zero():
            c = run(W, self.kind, self.beta, "s", self.order).expression().subs(n, first)
            *head, following = self.source.exact(first + 2)
            return _point(self.source, sp.expand(sp.Add(*head) + following * c), digits, claim)
        with precision(bits):
            terms = list(map(ball, self.source.values(first, self.order + 3)))
            *_, last = rows(W, terms, self.order, partial(ball_lift, first=first))
            head = partial_sum(self.source, 0, first)
            values = [head + x for x in last[:2]]
            if not all(isinstance(x, arb) and x.is_finite() for x in values):
                raise _cannot("the terms are not all real")
            return Enclosure(*_outward(values, digits), digits, series_of(self.source), claim)


def _earliest(source: Formula) -> int:
    """From here on the formula has no pole, so its terms follow β."""
    return max([1, *(i + 2 for i, off in source.landmarks if off < 1)])


def _prover_for(source: Formula, digits: int) -> _Prover:
    """At the least k for which a moderate N should do: Dₙ^(k) is roughly (k/en)^(2k)."""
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
            else _Prover(source, whole(max(order, LEAST_ORDER), "k", 1, "order"))
        )
    except TooLarge:
        raise TooLarge(
            f"No proof: {digits:,} digits need a closed form at k = {order}, which is past the "
            "limit 'order' or 'closed_form_size'. Ask for fewer digits, or raise them with "
            "symaccel.limits. nsum may still give an estimate."
        ) from None


def enclose(series: SeriesLike, digits: int = 30) -> Enclosure:
    """Rational bounds on the sum, proved, and at most 10^(−digits) apart relative to it.

    The series must converge, alternate in the end, and have a real βₙ that is rational in n.

    >>> import symaccel as sa, sympy
    >>> box = sa.enclose("(-1)^n/(n+1)", 40)
    >>> bool(box.lower < sympy.log(2) < box.upper), box.check()
    (True, True)
    """
    digits = whole(digits, "digits", 1, "digits")
    source, bits = _provable(source_of(series)), bits_for(digits) + 100
    prover = None if source.end is not None else _prover_for(source, digits)
    first, lost = _earliest(source), 4.0
    with precision(bits):
        scale = max(map(log2, [*source.values(0, 8), *source.values(first, 1)]))
    for _ in range(ATTEMPTS):
        while prover and not (
            prover.width(first, bits) < scale - lost - bits_for(digits)
            and prover.holds(first, bits)
        ):
            first += first // 4 + 1
            afford(first, bits, DIRECT_SAVING)
        box = prover.at(first, digits, bits) if prover else _ending(source, digits, bits)
        assert box is not None
        if _tight(box):
            return box
        # The terms cancel. Measure against the sum, or, if that is still hidden, look deeper.
        seen = box.lower * box.upper > 0
        lost = (
            max(lost + 8, scale - log2(to_fmpq(min(abs(box.lower), abs(box.upper)))) + 2)
            if seen
            else 2 * lost + 30
        )
        bits = 2 * bits + int(lost)
        if prover and lost > 20:
            prover = _prover_for(source, digits + int(lost * math.log10(2)))
    raise ConvergenceError("No proof of relative accuracy: the sum cannot be told from 0.", box)
