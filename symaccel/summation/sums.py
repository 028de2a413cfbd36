"""The sum of a formula: it runs the plan, and gives a refusal its best attempt."""

import math
from contextlib import suppress
from dataclasses import replace

import mpmath as mp
import sympy as sp

from symaccel._limits import limit, limits
from symaccel.algebra.balls import precision
from symaccel.bounds.search import BITS
from symaccel.errors import ConvergenceError, InputError, SymaccelError, UnsupportedError
from symaccel.functions.evaluate import native, rigorous
from symaccel.results.contribution import DIRECT, Contribution, Evaluated, no_proof, no_proof_after
from symaccel.results.result import Result, result
from symaccel.series.formula import Certain, Formula
from symaccel.series.partial_sums import partial_sum
from symaccel.series.source import Source
from symaccel.summation.convergence import Divergent, Undecided
from symaccel.summation.inner_sums import without_infinite_sums
from symaccel.summation.plan import finite_plan, plan_for
from symaccel.summation.precision import to_digits
from symaccel.summation.recurrent import in_closed_form
from symaccel.summation.short_sums import FAULHABER
from symaccel.terms.recurrence import with_closed_forms

SHOWN_TERMS = 2000  # terms whose sum is shown, where nothing is known of the others


def certain(source: Source) -> Certain:
    """The same series, marked so that its sum must be proved. It must have a formula."""
    if (formula := source.explicit) is None:
        raise no_proof("it needs a formula, not a list or a callable")
    try:
        formula.require_numbers()
        formula.require_defined()
    except InputError as error:
        raise InputError(f"No proof. {error}") from None
    if formula.equations and not formula.caveats:
        formula = replace(formula, term=with_closed_forms(formula.term, sums=True))
    require_rigorous(formula)
    return formula.cached(_as_certain)


def require_rigorous(source: Formula) -> None:
    """Refuse a proof if a function in the term cannot be evaluated with rigorous bounds."""
    if source.caveats:
        raise no_proof("the recurrence is a guess, which was inferred from finitely many values")
    if source.equations:
        raise no_proof(
            "there are bounds on the solution of a recurrence only if that is linear, of order 1, "
            "and has a closed form"
        )
    if not rigorous(source.term):
        raise no_proof("the term has a function for which there are no rigorous bounds here")


def _as_certain(source: Formula) -> Certain:
    return Certain(source.start, source.term)


def summed(
    source: Formula, digits: int, count: int | None = None, floor: float = -math.inf
) -> Evaluated:
    """The sum of a series, or of its first `count` terms, to `digits` digits if they can be had.

    The ball may be wider than that, as for a sum of 0, so the caller must count its digits. The
    work also stops at a radius of 2^floor.
    """
    closed = in_closed_form(source)
    try:
        found = _summed(closed, digits, count, floor)
    except (ConvergenceError, UnsupportedError) as error:
        if closed.term == source.term or isinstance(error, Divergent):
            raise
        found = _summed(
            source, digits, count, floor
        )  # the closed form of a recurrence has no bounds
    return with_caveats(found, source)


def with_caveats(found: Evaluated, source: Source) -> Evaluated:
    """The value with the caveats of its source as notes. It is then not rigorous."""
    if not source.caveats:
        return found
    notes = (*found.contribution.notes, *source.caveats)
    return replace(found, contribution=replace(found.contribution, notes=notes, rigorous=False))


def _summed(source: Formula, digits: int, count: int | None, floor: float) -> Evaluated:
    source = without_infinite_sums(source) if source.term.has(sp.Sum) else source
    source.require_defined(count)
    count = source.end if count is None else count
    if count is not None:
        stop = source.start + min(count, source.end or count)
        found, bits = to_digits(source, finite_plan(source, stop), digits, floor)
        return Evaluated(
            found, "exact" if found.method in (DIRECT, FAULHABER) else "converged", bits
        )
    try:
        plan = source.cached(plan_for)
    except Undecided as error:
        if source.must_prove:
            raise no_proof_after(error) from None
        raise ConvergenceError(str(error), _bare_partial_sum(source)) from None
    try:
        found, bits = to_digits(source, plan, digits, floor)
    except ConvergenceError as error:
        error.best = error.best or _best_attempt(source, digits)
        raise
    return Evaluated(found, "antilimit" if plan.diverges or found.diverges else "converged", bits)


def _best_attempt(source: Formula, digits: int) -> Result | None:
    """A sum with fewer digits and a hundredth of the work, for a ConvergenceError to carry."""
    with limits(sum_terms=max(limit("sum_terms") // 100, 1)):
        while digits > 1:
            digits = min(digits // 3 + 1, 30) if digits > 2 else 1
            with suppress(ConvergenceError):
                plan = source.cached(plan_for)
                found = to_digits(source, plan, digits)[0]
                return result(found, digits, "antilimit" if plan.diverges else "converged")
    return _bare_partial_sum(source)


def _bare_partial_sum(source: Formula) -> Result | None:
    """A partial sum with an infinite error, for when nothing is known of the other terms."""
    with suppress(SymaccelError), precision(BITS):
        count = SHOWN_TERMS if native(source.a) else SHOWN_TERMS // 20
        found = result(Contribution(partial_sum(source, 0, count), DIRECT, count), 15, "unknown")
        return replace(found, digits=0, error=mp.inf)
    return None
