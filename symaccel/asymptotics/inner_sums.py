"""Expands an inner sum or product whose bounds grow with n.

With the tail T of the inner term, the sum from l to h is T(l − 1) − T(h). Where l is fixed, T(l −
1) is replaced by the constant of `sum_constants`. A product is the exponential of a sum of
logarithms. No closed form is needed; `terms/indefinite_sums.py` has those.
"""

from contextlib import suppress
from functools import reduce
from typing import TYPE_CHECKING

import sympy as sp

from symaccel._advice import worded
from symaccel.algebra.rationals import to_rational
from symaccel.algebra.symbols import CALLS, LOG, at_integers, n
from symaccel.asymptotics.convergence import converges
from symaccel.asymptotics.definite.dispatch import rewritten_sum
from symaccel.asymptotics.definite.problem import DefiniteSum, J
from symaccel.asymptotics.log_integrals import LogIntegral
from symaccel.asymptotics.refusals import NoExpansion, UndefinedTerm
from symaccel.asymptotics.scales import PLAIN, exponential
from symaccel.asymptotics.sum_constants import SumConstant, constant_of
from symaccel.asymptotics.tails import tail
from symaccel.asymptotics.transseries import Transseries
from symaccel.errors import ConvergenceError, Undefined
from symaccel.functions.entry import Trait
from symaccel.functions.expansions import Eventually, Remainder
from symaccel.functions.guard import reindexed
from symaccel.functions.table import has_trait
from symaccel.terms.indefinite_sums import MOST_SHIFT
from symaccel.terms.ratio import telescoping

if TYPE_CHECKING:
    from symaccel.asymptotics.engine import Engine


def _at(value: Transseries, place: sp.Expr) -> sp.Expr:
    """Write a transseries as a formula, with `place` for n.

    Its O-terms are written so that expanding them again gives back their supports.
    """
    ring, r, total = value.residue_class.ring, value.residue_class.r, []
    for component in value.components:
        series, support = component.series, component.support
        terms = [ring.expression(c) * n ** -to_rational(p) for p, c in series.terms()]
        remainder = n ** sp.Rational(-series.order, r)
        if not component.exact:
            log = LOG if support.logs > series.order else 1
            terms += [
                Remainder(remainder * x) for x in (1, n ** sp.Rational(-support.step, r), log)
            ]
        formula = component.constant * component.scale.x**n * exponential(component.scale.growth)
        absorbed = formula * Remainder(remainder) if support.mixed else sp.S.Zero
        for sign, x in ((1, formula * sp.Add(*terms)), ((-1) ** n, absorbed)):
            total.append(sign * x.xreplace({LOG: sp.log(n)}).xreplace({n: place}))
    return sp.Add(*total)


def rewritten_range(engine: "Engine", at: Eventually, expr: sp.Sum | sp.Product) -> sp.Expr:
    """Rewrite a sum or a product as a formula that the walker can expand."""
    *inner, (index, low, high) = expr.limits
    body = expr.func(expr.function, *inner) if inner else expr.function
    outside, body = body.as_independent(index, as_Add=False)
    if body.has(n):
        if isinstance(high, sp.Max):  # the range was read as one that may be empty
            high = reduce(lambda a, b: a if at.sign(a - b) >= 0 else b, high.args)
        term = body.xreplace({index: J})
        if isinstance(expr, sp.Sum):
            return outside * rewritten_sum(engine, DefiniteSum(term, low, high))
        endless = (high - low).has(sp.oo)
        if not endless and _has_a_zero(at, term, low, high):
            return sp.S.Zero
        logarithm = sp.log(outside * term if endless else term)
        power = sp.S.One if endless else outside ** (high - low + 1)
        return power * sp.exp(rewritten_sum(engine, DefiniteSum(logarithm, low, high)))
    body = at_integers(body.xreplace({index: n}))
    if isinstance(expr, sp.Product):
        signs, body = _signs_apart(at, body, low, high)
        return outside ** (high - low + 1) * signs * _product(engine, at, body, low, high)
    return outside * _sum(engine, at, body, low, high)


def _has_a_zero(at: Eventually, factor: sp.Expr, low: sp.Expr, high: sp.Expr) -> bool:
    """Whether a polynomial in J is seen to vanish at an integer of the range, for all large n."""
    if not factor.is_polynomial(J) or factor.free_symbols != {n, J}:
        return False
    lines = (x.as_base_exp()[0] for x in sp.Mul.make_args(factor))
    roots = (sp.cancel(J - x / x.diff(J)) for x in lines if x.has(J) and not x.diff(J).has(J))
    whole = (x for x in roots if x.is_polynomial(n) and sp.Poly(x, n).domain.is_ZZ)
    return any(at.sign(x - low) >= 0 and at.sign(high - x) >= 0 for x in whole)


def _signs_apart(
    at: Eventually, factor: sp.Expr, low: sp.Expr, high: sp.Expr
) -> tuple[sp.Expr, sp.Expr]:
    """Return the product of a factor's signs, and the factor without its sign.

    The logarithm of the latter is real for large n, if the factor is.
    """
    exponent, modulus = sp.S.Zero, sp.S.One
    for each in sp.Mul.make_args(factor):
        base, power = each.as_base_exp()
        if base.is_negative and power.is_polynomial(n) and power.has(n) and not base.has(n):
            exponent, each = exponent + power, (-base) ** power
        modulus *= each
    if at.real(modulus) and at.sign(modulus) < 0:
        exponent, modulus = exponent + 1, -modulus
    j = sp.Dummy(integer=True)
    return (-1) ** sp.expand(sp.summation(exponent.xreplace({n: j}), (j, low, high))), modulus


def _product(
    engine: "Engine", at: Eventually, factor: sp.Expr, low: sp.Expr, high: sp.Expr
) -> sp.Expr:
    """Rewrite a product as the exponential of a sum.

    The factors up to the last change of sign stand apart, and so do each Γ and each exp(C).
    """
    late = low
    closed, rest = telescoping(factor)
    if closed != 1 and high.is_finite is not False:
        ends = closed.subs(n, high + 1) / closed.subs(n, low)
        return ends * _product(engine, at, rest, low, high)
    if low.is_Integer and factor.is_rational_function(n):
        sides = (sp.Poly(side, n) for side in sp.fraction(sp.together(factor)))
        rational = (side for side in sides if side.domain.is_ZZ or side.domain.is_QQ)
        ends = (sp.floor(b) + 1 for side in rational for (_, b), _ in side.intervals(eps=1))
        late = max([low, *(end for end in ends if end < low + MOST_SHIFT)])
    found = [reindexed(factor, low + j) for j in range(late - low)]
    try:
        logarithm = _sum(engine, at, sp.log(factor), late, high)
    except UndefinedTerm as error:
        if factor.subs(n, error.at) != 0:
            raise
        return sp.S.Zero
    exponent = sp.S.Zero
    for summand in sp.Add.make_args(logarithm):
        times, call = summand.as_coeff_Mul()
        if times.is_Integer and isinstance(call, sp.loggamma) and not call.has(n):
            found.append(sp.gamma(*call.args) ** times)
        elif isinstance(call, SumConstant):  # it may be 0, which cannot be shown
            found.append(sp.exp(summand))
        else:
            exponent += summand
    return sp.Mul(*found, sp.exp(exponent))


def _has_growing_integral(after: Transseries) -> bool:
    """Whether a tail has a growing term that is only a series in 1/log n."""
    written = after.residue_class.ring.expression
    terms = (term for x in after.components if x.scale is PLAIN for term in x.series.terms())
    return any(p < 0 and written(c).has(LogIntegral) for p, c in terms)


def _require_defined(constant: SumConstant) -> None:
    """Evaluate a named constant, since summing it meets any term that has no value."""
    try:
        with suppress(ConvergenceError):
            constant.evalf()
    except Undefined as error:
        raise UndefinedTerm(error.at) from None


def _is_entire(term: sp.Expr) -> bool:
    """Whether a term is entire, so that an exact expansion of it holds at every index."""
    calls = (x for x in term.atoms(*CALLS, sp.Sum, sp.Product) if x.has(n))
    powers = (x for x in term.atoms(sp.Pow) if x.has(n))
    return all(has_trait(x, Trait.ENTIRE) and not has_trait(x, Trait.ROUGH) for x in calls) and all(
        x.exp.is_Integer and x.exp > 0 if x.base.has(n) else x.base != 0 for x in powers
    )


def _sum(engine: "Engine", at: Eventually, term: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """Rewrite the sum of a term in n from `low` to `high` as a difference of tails."""
    bounds = [bound for bound in (low, high) if bound.has(n)]
    grow = all(at.limit(bound) == sp.oo and at.remainder(bound, sp.S.One) == 0 for bound in bounds)
    if not (grow and (low.has(n) or low.is_Integer) and (high.has(n) or high == sp.oo)):
        raise NoExpansion("has a bound that is not an integer that grows with n")
    below = sp.denom(sp.together(term))
    if low.is_Integer and below.is_polynomial(n) and below.free_symbols == {n}:
        for pole in (z for z in sp.Poly(below, n).ground_roots() if z.is_Integer and z >= low):
            raise UndefinedTerm(int(pole))
    terms = engine.joined(engine.lift(term))
    if high == sp.oo and not converges(engine, terms):
        raise NoExpansion("diverges")
    after = tail(terms)
    if not low.has(n) and _has_growing_integral(after):
        raise NoExpansion(
            "has a sum that goes in powers of 1/log n; "
            + worded('only `expand(of="partial_sum")` gives those')
        )
    if low.has(n):
        first = _at(after, low - 1)
    elif any(not p.exact and engine.scales.trend(p.scale, False) == 1 for p in after.components):
        first = sp.S.Zero  # the constant is within the O-term
    elif all(p.exact for p in after.components) and _is_entire(term):
        first = _at(after, low) + reindexed(term, low)  # the tail is no expansion, but an identity
    else:
        number = engine.inner_sums.setdefault((term, low), len(engine.inner_sums) + 1)
        first = constant_of(term, int(low), engine.signs, number)
        if first.has(sp.RootSum):  # SymPy does not take that for a number
            first = SumConstant.of(term, int(low), number)
        if isinstance(first, SumConstant):
            _require_defined(first)
    return first - (0 if high == sp.oo else _at(after, high))
