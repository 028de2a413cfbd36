"""Series that are given by a formula for the term, which have every capability of a source."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp
from flint import ctx, fmpq

from symaccel._advice import advice
from symaccel.algebra.balls import Number, ball, finite, precision
from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.rationals import to_rational
from symaccel.algebra.symbols import at_integers, n, slope_of
from symaccel.algebra.zero import approximated
from symaccel.asymptotics.engine import Engine, Expanded, deepening
from symaccel.asymptotics.growth import DEPTHS, Growth, classify, irregular, two_scales
from symaccel.asymptotics.refusals import NoExpansion
from symaccel.display.formulas import Math, bracketed, brief, formula
from symaccel.display.sentences import say
from symaccel.display.shown import Block
from symaccel.errors import InputError, UnsupportedError
from symaccel.functions.digits import NOT_FINITE
from symaccel.functions.entry import Trait
from symaccel.functions.evaluate import Evaluator, evaluator, native, number, rigorous
from symaccel.functions.guard import reindexed, substituted, written_out
from symaccel.functions.held import NoValue
from symaccel.functions.table import calls_with
from symaccel.reading.ranges import in_whole_ranges
from symaccel.series.expandable import Expandable
from symaccel.series.source import Source, sorted_parameters
from symaccel.terms import ratio
from symaccel.terms.poles import Singularity, singularities
from symaccel.terms.recurrence import (
    RESTS_ON_GUESS,
    A,
    Equation,
    equations_in,
    members_written,
    require_distinct_constants,
    with_closed_forms,
)
from symaccel.terms.termination import end_of

SPARE_SYMPY_FROM = 1000  # from this index, a pole is looked for without the factorials


def _is_integer_linear(power: sp.Expr) -> bool:
    """Tell whether an exponent is a·n + b, with integers a ≠ 0 and b."""
    if power == n:
        return True
    slope = slope_of(power)
    return bool(slope.is_Integer and slope != 0 and power.subs(n, 0).is_Integer)


def unsigned(term: sp.Expr) -> sp.Expr:
    """Return (−1)ⁿ · term, with its alternating signs cancelled. This makes αₙ of aₙ."""
    exponent, factors = n, []
    for factor in sp.Mul.make_args(term):
        base, power = factor.as_base_exp()
        if not base.has(n) and base.could_extract_minus_sign() and _is_integer_linear(power):
            exponent, factor = exponent + power, (-base) ** power
        factors.append(factor)
    sign = (-1) ** (exponent.coeff(n) % 2 * n) * (-1) ** exponent.subs(n, 0)
    if term.is_Add and all(not unsigned(part).has((-1) ** n) for part in term.args):
        return sp.Add(*map(unsigned, term.args))
    return sp.Mul(sign, *factors)


def sum_sign(term: sp.Expr, start: int) -> Math:
    """Write the series with its Σ and its first index, for display."""
    shown = formula(term)
    latex = bracketed(shown).latex if term.is_Add else shown.latex
    return Math(f"Σ {shown.text}  for n ≥ {start}", rf"\sum_{{n={start}}}^{{\infty}} {latex}")


def stated(equation: Equation) -> Math:
    """Write a recurrence with its initial values, for display."""
    members = [equation.at(n + j) for j in range(equation.order + 1)]
    step = equation.step.xreplace({A(n + j): x for j, x in enumerate(members)})
    line = formula(members[-1]) + " = " + formula(step)
    for index, value in enumerate(equation.initial, equation.start):
        line += Math(",  ", r",\quad ") + formula(equation.at(index)) + " = " + formula(value)
    return line


@dataclass(frozen=True)
class Formula(Expandable):
    """A series by its `term`, as the user gave it. `a`, `alpha` and `beta` count n from 0."""

    term: sp.Expr

    def __post_init__(self) -> None:
        require_distinct_constants(self.term)

    @property
    def explicit(self) -> "Formula":
        return self

    @property
    def as_given(self) -> sp.Expr:
        return self.term

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        return sorted_parameters(self.term)

    def substituted(self, values: dict[sp.Symbol, sp.Expr]) -> Source:
        term = substituted(self.term, values)
        if term.has(sp.nan, sp.zoo):
            raise InputError(f"With these values the term {brief(self.term)} is undefined.")
        for equation in equations_in(term):
            equation.require_defined()
        return Formula(self.start, in_whole_ranges(term, {n: sp.Integer(self.start)}))

    @cached_property
    def equations(self) -> list[Equation]:
        """The recurrences whose solutions stand in the term."""
        return equations_in(self.term)

    @cached_property
    def closed(self) -> sp.Expr:
        """The term, with a formula for each solution of a homogeneous recurrence of order 1."""
        return with_closed_forms(self.term) if self.equations else self.term

    @property
    def caveats(self) -> tuple[str, ...]:
        return (RESTS_ON_GUESS,) if any(x.guessed for x in self.equations) else ()

    def require_numbers(self) -> None:
        for equation in self.equations:
            equation.require_initial()
        super().require_numbers()

    def undefined(self, index: int, what: str = "") -> InputError:
        return super().undefined(index, f" {brief(self.term, 60)}")

    @cached_property
    def a(self) -> sp.Expr:
        return at_integers(reindexed(self.closed, n + self.start), from_zero=True)

    @cached_property
    def alpha(self) -> sp.Expr:
        return unsigned(self.a)

    @cached_property
    def rational_beta(self) -> sp.Expr | None:
        return None if self.a == 0 else ratio.rational(ratio.ratio(self.alpha))

    @cached_property
    def beta(self) -> sp.Expr:
        if self.a == 0:
            raise InputError("Every term is 0, so the ratio βₙ of the terms is undefined.")
        return ratio.ratio(self.alpha) if self.rational_beta is None else self.rational_beta

    def term_series(self, engine: Engine) -> Expanded:
        """Expand aₙ. An error names the part at fault as the user wrote it."""
        try:
            return engine.lift(self.a)
        except NoExpansion as error:  # name the part as the user wrote it
            part = self.term if error.part is None else error.part.subs(n, n - self.start)
            raise NoExpansion(error.what, part) from None

    @property
    def unshifted(self) -> "Formula":
        """The same term from 0, so that its aₙ is in the user's own index."""
        return replace(self, start=0) if self.start else self

    def beta_series(self, engine: Engine) -> Expanded:
        """Expand βₙ from its own formula if it is rational or α is a product, else from aₙ."""
        if self.end:
            raise NoExpansion("is 0 from some n on", self.term)
        if self.rational_beta is not None or self.a == 0 or self.alpha.has(sp.Product):
            return engine.lift(self.beta)
        a = self.term_series(engine)
        try:
            return engine.lift(sp.S.NegativeOne) * a.shift(1) / a
        except NoExpansion as error:
            raise NoExpansion(error.what, self.term) from None
        except ZeroDivisionError:
            raise NoExpansion("is 0 at endlessly many n", self.term) from None

    @cached_property
    def growth(self) -> Growth:
        if self.end:
            return irregular(say("$αₙ$ is 0 from some $n$ on"))
        try:
            return classify(self.beta_series)
        except NoExpansion:
            with suppress(NoExpansion, TooShort, ZeroDivisionError):
                if found := deepening(lambda e: two_scales(e, self.term_series(e)), DEPTHS[:2]):
                    return found
            raise

    @cached_property
    def singularities(self) -> list[Singularity]:
        """The places at which aₙ may have a pole or a branch point."""
        return singularities(self.a)

    @property
    def past_singularities(self) -> int:
        return max([0, *(i + 2 for i, _ in self.singularities)])

    @cached_property
    def end(self) -> int | None:
        """An index from which all terms vanish, if the series ends."""
        return end_of(self.a)

    @cached_property
    def _evaluate(self) -> Evaluator:
        self.require_numbers()
        return evaluator(self.term)

    def balls_at(self, indices: Sequence[int]) -> Sequence[Number]:
        """Evaluate the term as it was typed, at the user's indices. A ball may be infinite."""
        return self._evaluate(indices)

    @property
    def is_rigorous(self) -> bool:
        """Whether nothing about its values or its bounds is taken on trust."""
        return self.must_prove and rigorous(self.term)

    @property
    def is_costly(self) -> bool:
        return not native(self.term)

    @property
    def is_slow_at_high_precision(self) -> bool:
        return bool(calls_with(self.a, Trait.COSTLY))

    def vanishes_at(self, index: int) -> bool:
        return bool(self.at(index) == 0)

    def _insistently(self, evaluate: Evaluator, first: int, count: int) -> Sequence[Number]:
        """Evaluate terms, and retry failures with more bits, which may settle a rounding."""
        indices = range(self.start + first, self.start + first + count)
        found = evaluate(indices)
        if all(map(finite, found)):
            return found
        with precision(4 * ctx.prec + 1000):
            return [
                x if finite(x) else evaluate([i])[0] for i, x in zip(indices, found, strict=True)
            ]

    def values(self, first: int, count: int) -> Sequence[Number]:
        found = self._insistently(self._evaluate, first, count)
        if all(map(finite, found)):
            return found
        return [x if finite(x) else self._by_sympy(i) for i, x in enumerate(found, first)]

    def _by_sympy(self, index: int) -> Number:
        """Evaluate a term for which there is no ball: SymPy may know it, or it is undefined."""
        term = self.at(index)
        value = number(term)
        if not finite(value):
            with precision(4 * ctx.prec + 1000):
                value = number(term)
        value = value if finite(value) else self._on_trust(term)
        if not finite(value):
            raise UnsupportedError(
                f"symaccel cannot evaluate the term at n = {index + self.start}, {brief(term)}."
            )
        return value

    def _on_trust(self, term: sp.Expr) -> Number:
        """Evaluate a number without a rigorous bound, where two precisions of SymPy's agree."""
        if self.must_prove:
            raise UnsupportedError(f"No proof: FLINT has no bounds for the term {brief(term)}.")
        return approximated(term, ctx.prec + ctx.prec // 4)

    def at(self, index: int) -> sp.Expr:
        """Return one term exactly, with its index counted from 0, or refuse if it is undefined."""
        if self.end and index >= self.end and sp.denom(self.a).has(sp.rf):
            return sp.S.Zero  # a pFq that ends is its polynomial, whatever its lower parameters
        try:
            value = written_out(substituted(self.term, {n: sp.Integer(self.start + index)}))
        except NoValue:
            raise self.undefined(index) from None
        value = members_written(value) if self.equations else value
        if value.has(*NOT_FINITE):
            raise self.undefined(index)
        return value

    def exact(self, count: int) -> list[sp.Expr]:
        if self.parameters:
            return [self.at(i) for i in range(count)]
        with precision(64):
            found = self._insistently(evaluator(self.term, exact=True), 0, count)
        return [self.at(i) if ball(x) is x else to_rational(fmpq(x)) for i, x in enumerate(found)]

    def require_defined(self, count: int | None = None) -> None:
        """Refuse a term with a pole at any of its indices, or at one of the first `count`."""
        if count is None:
            self.cached(Formula._look_for_poles)
        elif count:
            self._look_for_poles(count)

    def _look_for_poles(self, count: float = math.inf) -> None:
        """Evaluate the first terms, and those next to each singularity near the real axis."""
        near = {i + j for i, off in self.singularities if off < 1 for j in (-1, 0, 1, 2)}
        indices = sorted(i for i in near | {0, 1, 2} if 0 <= i < count)
        if not self.parameters and all(x.initial for x in self.equations):
            with precision(128 + 2 * indices[-1].bit_length()):
                found = self._evaluate([self.start + i for i in indices])
            indices = [i for i, value in zip(indices, found, strict=True) if not finite(value)]
        for index in indices:
            for factor in sorted(sp.Mul.make_args(self.a), key=lambda f: f.has(sp.Function)):
                if index > SPARE_SYMPY_FROM and factor.is_rational_function(n):
                    Formula(self.start, factor.subs(n, n - self.start)).at(index)
            self.at(index)

    def require_as_meant(self) -> None:
        """Refuse an undefined term, and one that was given its sign twice."""
        self.require_defined()
        if self.term.has((-1) ** (2 * n)):
            raise InputError(
                "The terms have one sign, since the formula had its (-1)^n already."
                + advice("do without `Series.alternating()`")
            )

    def blocks(self) -> list[Block]:
        return [sum_sign(self.term, self.start), *map(stated, self.equations), *self.caveats]


class Certain(Formula):
    """A formula whose sum is to be proved. It takes no number on SymPy's word."""

    must_prove = True
