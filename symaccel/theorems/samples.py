"""A second way to each formula of the proofs: it is measured in a table of numbers.

The table begins at n = 2⁴⁸⁰, where an expansion is its leading term to some 40 digits. It is made
by the recurrence that tables run, and D and φ are read off its sums by their definitions. So it
shares neither the series arithmetic nor Lemma 2 with the symbolic proof.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate

import sympy as sp
from flint import arb

from symaccel.algebra.balls import Number, ball, finite, log2, midpoint, precision, radius
from symaccel.algebra.column import Column, ColumnField
from symaccel.algebra.rationals import to_fmpq, to_fraction
from symaccel.algebra.symbols import n
from symaccel.display.sentences import say
from symaccel.functions.evaluate import evaluator
from symaccel.methods.levin import Levin, Weniger
from symaccel.methods.nowak import Nowak
from symaccel.methods.scheme import Scheme
from symaccel.theorems.asymptotic import Asymptotic, Values
from symaccel.theorems.claims import b, d, d0, f, g, h, in_x, p, q0, u, v, w, x
from symaccel.theorems.steps import Broken, Outcome, Pair, Step, checked

FAR = 2**480
BITS = 14 * 480  # the sums cancel down to n⁻¹¹
SIZE = 9  # terms of a table, which reach D^(5)
LARGEST_DENOMINATOR = 10**12  # of a coefficient that can be recognised
SLACK = sp.Rational(1, 4)  # of a power of n: less than the distance between two exponents
THETAS = (sp.Rational(1, 3), sp.Rational(5, 2))  # one on each side of 1
# Values with no relation between them.
VALUES = dict(
    zip(
        (x, v, b, g, h, u, w, d, d0, q0, p, f),
        map(sp.Rational, "2/5 -4/3 3/2 5 7/2 -11/3 13/5 -17/4 19/3 23/2 29/4 31/6".split()),
        strict=True,
    )
)


def methods() -> list[Scheme]:
    """Return S, L and W, with the sample value of the shift b."""
    return [Scheme(Nowak()), Scheme(Levin(VALUES[b])), Scheme(Weniger(VALUES[b]))]


def ratio(theta: sp.Expr | None = None) -> sp.Expr:
    """Return the β of αₙ = xⁿ nᵛ (1 + 3/n + g n^(−θ)), or without a θ, of its first two terms."""
    slow = n**v * (1 + 3 / n + (0 if theta is None else g * n**-theta))
    return x * slow.subs(n, n + 1) / slow


@lru_cache(maxsize=256)
def _values(formula: sp.Expr, size: int) -> Sequence[Number]:
    numeric = sp.S(formula.xreplace(VALUES))
    return list(map(ball, evaluator(numeric)(range(FAR, FAR + size))))


class FarSeries:
    """The series that has a given β, from n = FAR on."""

    def __init__(self, beta: sp.Expr) -> None:
        self.field = ColumnField(SIZE, _values)
        self.beta = self.field.lift(beta)
        self.alpha = list(accumulate(self.beta.values, operator.mul, initial=arb(1)))

    def _units(self, order: int) -> Column:
        """Return the divisor (−1)ⁿ⁺ᵏ⁺¹ αₙ₊₁ in the definition of D."""
        return Column([(-1) ** (j + order + 1) * a for j, a in enumerate(self.alpha[1:])])

    def sums(self, differences: sp.Expr, order: int) -> Column:
        """Make sums sₙ^(order) whose D is a given formula."""
        steps = self._units(order) * self.field.lift(sp.S(differences))
        return Column(list(accumulate(steps.values, initial=arb(1))))

    def differences(self, sums: Column, order: int) -> Column:
        """Compute the D of the sums sₙ^(order), by its definition."""
        return (sums.shift(1) - sums) / self._units(order)

    def weight(self, before: Column, after: Column) -> Number:
        """Compute the φ of the average (20) that takes one row of sums to the next."""
        return (self.beta.shift(1) * (after - before) / (before.shift(1) - after)).values[0]

    def rows(self, method: Scheme, order: int) -> list[Column]:
        """List the sums at k = 0, …, order."""
        states = method.recurrence.run(self.field, {"beta": self.beta, "s": self.sums(1, 0)}, "s")
        return [next(states)["s"] for _ in range(order + 1)]

    def all_differences(self, method: Scheme, order: int) -> list[Column]:
        """List D at k = 0, …, order."""
        return [self.differences(row, j) for j, row in enumerate(self.rows(method, order))]

    def stepped(self, method: Scheme, differences: sp.Expr, order: int) -> Number:
        """Compute D^(order) under a `Nowak` method, where D^(order−1) is a given formula."""
        unused = self.field.lift(sp.S.One)  # the D of Lemma 2, which the sums do not depend on
        before = {"beta": self.beta, "s": self.sums(differences, order - 1), "D": unused}
        after = method.recurrence.stepped(self.field, before, order)
        return self.differences(after["s"], order).values[0]


def _far(power: sp.Expr) -> arb:
    return arb(2) ** arb(to_fmpq(power * (FAR.bit_length() - 1)))


def coefficient(value: Number, power: sp.Expr | int = 0) -> sp.Rational:
    """Recognise the simple fraction c for which the value is about c·n^(−power) at n = FAR."""
    scaled = value * _far(sp.S(power))
    if not finite(scaled) or log2(radius(scaled)) > -100:
        raise Broken(say("The table is undefined, or too vague to be measured."))
    middle = midpoint(scaled)
    return sp.Rational(to_fraction(middle).limit_denominator(LARGEST_DENOMINATOR))


def decay(sequence: Column) -> sp.Rational:
    """Measure the p of a sequence that behaves like n^(−p)."""
    return coefficient(sequence.values[0] / sequence.values[1] - 1, 1)


def exact(expr: sp.Expr, values: Values) -> sp.Expr:
    """Evaluate a stated formula at the sample values, and at some more."""
    return sp.S(in_x(expr).xreplace({**VALUES, **values}))


def measured(value: Number, claim: Asymptotic, values: Values) -> Iterator[Pair]:
    """Pair each coefficient of a value with the stated one, and what is left with 0."""
    for stated, power in ((exact(c, values), exact(e, values)) for c, e in claim.terms):
        yield coefficient(value, power), stated
        value = value - to_fmpq(stated) / _far(power)
    if claim.rest is not None:
        yield coefficient(value, exact(claim.rest, values) - SLACK), 0


def sampled(name: str, claim: str, work: Callable[[], Iterator[Pair]]) -> Step:
    """Make a link that holds if each measured value is the stated one."""
    with precision(BITS):
        return checked(name, claim, lambda: Outcome(list(work()), on_examples=True))
