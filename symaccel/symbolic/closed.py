"""Closed forms of s, D, B and φ, by running a method's recurrence on rational functions of n.

The sums are not rational, but where β is, sₙ^(k) = sₙ + aₙ₊₁ c(n) with a rational c, and the
recurrence is run on c. D comes from Lemma 2 of Nowak's paper. Gosper's algorithm gives sₙ itself,
where that has a closed form.
"""

import math
from functools import partial
from typing import TypeVar

import sympy as sp

from symaccel._limits import check
from symaccel._progress import track
from symaccel.algebra.difference_field import DifferenceField
from symaccel.algebra.field import Field
from symaccel.algebra.graded import Graded, GradedAlgebra
from symaccel.algebra.rational import RationalField, RationalFunction
from symaccel.algebra.sizes import room_for
from symaccel.algebra.symbols import k, n
from symaccel.algebra.unsimplified import Unsimplified
from symaccel.errors import InputError, UnsupportedError
from symaccel.functions.digits import NOT_FINITE
from symaccel.methods.base import beta, s
from symaccel.methods.scheme import Scheme
from symaccel.series.expandable import Expandable
from symaccel.terms.gosper import antidifference
from symaccel.terms.indefinite_sums import MOST_SHIFT, past_poles, times_term

F = TypeVar("F", RationalFunction, Unsimplified)
FORECAST_ORDER, FORECAST_SIZE = 4, 5000  # before both, the sizes are too irregular to extrapolate
STEEPEST_GROWTH = 30  # a power of k that is past every limit, but does not overflow


class ZeroDenominator(InputError):
    """A method is undefined on a series."""


def zero_denominator(method: Scheme, order: int, where: str) -> InputError:
    """Make the error for a method that divides by 0 at this order."""
    later = "" if "every" in where else ", or start the series later"
    return ZeroDenominator(
        f"Method {method.name} has a zero denominator at k = {order}, {where}.{method.singular} "
        f"Choose another method{later}."
    )


def is_rational(source: Expandable, method: Scheme, order: int) -> bool:
    """Tell whether β and the method's own formulas are rational in n, up to this order."""
    if source.rational_beta is None:
        return False
    return all(
        rule.xreplace({k: sp.Integer(j)}).is_rational_function(n)
        for rule in method.delicate
        if not rule.is_rational_function(n)
        for j in range(1, order + 1)
    )


def _for_correction(step: sp.Expr) -> sp.Expr:
    """Turn the step for s into that for c, since sₙ₊₁^(k) = sₙ + aₙ₊₁ (1 − βₙ₊₁ cₙ₊₁)."""
    return step.xreplace({s(n + 1): 1 - beta(n + 1) * s(n + 1)})


def run(method: Scheme, field: DifferenceField[F], ratio: F, what: str, order: int) -> F:
    """Run a weighted average on β = `ratio`, and return one of its sequences at one order.

    For "s", the result is the c with sₙ^(k) = sₙ + aₙ₊₁ c(n).
    """
    recurrence = method.averaged.rewritten("s", _for_correction)
    states = recurrence.run(field, {"beta": ratio, "s": field.lift(sp.S.Zero)}, what)
    sizes: list[int] = []
    for j in track(range(order + 1), "closed form"):
        try:
            state = next(states)
        except ZeroDivisionError:
            raise zero_denominator(method, j, "for every n") from None
        if "D" in state and state["D"].is_zero() and j < order:
            if what in ("D", "s"):
                break  # the sums are constant, and stay so
            raise UnsupportedError(f"D^({j}) is 0, so method {method.name} has no φ after k = {j}.")
        sizes.append(sum(value.size() for value in state.values()) - ratio.size())
        _afford(sizes, order)
    return state[what]


def _correction(method: Scheme, ratio: RationalFunction, order: int) -> RationalFunction:
    """Return the c with sₙ^(k) = sₙ + aₙ₊₁ c(n), by running any method on graded polynomials."""
    field, rational = GradedAlgebra(-ratio), ratio.field
    inputs = {"a": field.a, "s": field.s, "beta": Graded(field, [((0, 0), ratio)])}
    states = method.recurrence.run(field, inputs, "s")
    sums, sizes = next(states)["s"], [0]
    for j in track(range(1, order + 1), "closed form"):
        try:
            state = next(states)
        except ZeroDivisionError:
            if not (sums.shift(1) - sums).terms:
                break  # the sums are constant, and stay so
            raise zero_denominator(method, j, "for every n") from None
        sums = state["s"]
        sizes.append(sum(value.size() for value in state.values()))
        _afford(sizes, order)
    change = (sums - field.s).terms
    if change.keys() - {(0, 1)}:
        raise UnsupportedError(
            f"Method {method.name} has no closed form, since it does not commute with adding a "
            "constant to the sums and with multiplying them by one. Tables still work."
        )
    return change.get((0, 1), rational.lift(sp.S.Zero)) / -ratio


def _by_any_method(
    method: Scheme, ratio: RationalFunction, what: str, order: int
) -> RationalFunction:
    """Return c, or Dₙ^(k) = (−1)ᵏ (1 − cₙ − βₙ₊₁ cₙ₊₁), for a method that is no average."""
    c, lift = _correction(method, ratio, order), ratio.field.lift
    if what == "s":
        return c
    return lift(sp.S.NegativeOne**order) * (lift(sp.S.One) - c - ratio.shift(1) * c.shift(1))


def _afford(sizes: list[int], order: int) -> None:
    remedies = "lower the `order`", "use `Transform.expand()` for its asymptotic expansion"
    check("closed_form_size", _forecast(sizes, order), f"The closed form at k = {order}", *remedies)


def _forecast(sizes: list[int], order: int) -> float:
    """Predict the size at the last order, if it goes on growing like the same power of k."""
    now = len(sizes) - 1
    if now < FORECAST_ORDER or sizes[-1] < FORECAST_SIZE:
        return sizes[-1]
    power = math.log(sizes[-1] / sizes[-3]) / math.log(now / (now - 2))
    return float(sizes[-1] * (order / now) ** min(power, STEEPEST_GROWTH))


def rational_field(source: Expandable, method: Scheme) -> RationalField:
    """Make a field of rational functions with room for the series and the method."""
    return RationalField(Field(room_for(source.a, source.beta, *method.formulas) + 2))


def in_terms_of_beta(method: Scheme, what: str, order: int) -> sp.Expr:
    """Return the formula for any series, with β as an undefined function."""
    return run(method, Unsimplified, Unsimplified(beta(n)), what, order).expr


def with_beta(source: Expandable, formula: sp.Expr) -> sp.Expr:
    """Put the series' own β into such a formula."""
    return formula.xreplace({b: source.beta.subs(n, b.args[0]) for b in formula.atoms(beta)})


def closed_form(source: Expandable, method: Scheme, what: str, order: int) -> sp.Expr:
    """Compute "s", "D", "B" or "phi" at one order, as a formula in n."""
    source.require_as_meant()
    if what in ("B", "phi"):
        method.as_average()
    if not is_rational(source, method, order):
        if not method.averages:
            raise UnsupportedError(
                f"Method {method.name} has closed forms only where βₙ, and its own formulas, are "
                "rational in n. Expansions and tables still work."
            )
        found = with_beta(source, in_terms_of_beta(method, what, order))
        if found.has(sp.nan, sp.zoo):
            raise zero_denominator(method, order, "for every n")
        return _with_sum(source, found) if what == "s" else found
    field = rational_field(source, method)
    ratio = field.lift(source.beta)
    if any(
        rule.xreplace({k: sp.Integer(j)}).has(*NOT_FINITE)
        for rule in method.delicate
        for j in range(1, order + 1)
    ):
        raise zero_denominator(method, order, "or before, for every n")
    if method.averages:
        found = run(method, field, ratio, what, order)
    else:
        found = _by_any_method(method, ratio, what, order)
    return _transformed_sum(source, ratio, found) if what == "s" else found.expression()


def _with_sum(source: Expandable, c: sp.Expr) -> sp.Expr:
    """Return sₙ + aₙ₊₁ c, with sₙ as an unevaluated Sum."""
    index = next(j for j in sp.symbols("j i m l j1 j2 j3") if not source.a.has(j))
    a = (-1) ** n * sp.Function("alpha")(n) if source.is_generic else source.a
    return sp.Sum(a.subs(n, index), (index, 0, n)) + a.subs(n, n + 1) * c


def summation_constant(source: Expandable, closed: sp.Expr) -> sp.Expr | None:
    """Find the C with a₀ + … + aₙ₋₁ = closed + C for large n, or return None.

    `closed` is Gosper's antidifference. C is read off at an index from which β is the ratio of the
    terms.
    """
    late = past_poles(source.a, 0)
    late = source.past_singularities if late is None else late
    for m in range(late, late + 4) if late <= MOST_SHIFT else ():
        constant = sp.Add(*source.exact(m)) - closed.subs(n, m)
        if not constant.has(*NOT_FINITE):
            return constant
    return None


def _transformed_sum(source: Expandable, ratio: RationalFunction, c: RationalFunction) -> sp.Expr:
    """Return sₙ + aₙ₊₁ c, with sₙ in closed form if Gosper's algorithm finds one."""
    times_next_term = partial(times_term, term=source.a.subs(n, n + 1))
    y = antidifference(-ratio)
    if y is not None:  # sₙ = yₙ₊₁aₙ₊₁ + constant
        constant = summation_constant(source, times_next_term(y.shift(1)).subs(n, n - 1))
        if constant is not None:
            return sp.factor(constant) + times_next_term(y.shift(1) + c)
    return _with_sum(source, sp.S.Zero) + times_next_term(c)
