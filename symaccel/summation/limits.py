"""The limit of a sequence that is given by a formula.

It is the constant term of the asymptotic expansion. An irregular sequence, such as floor(√2 n)/n,
has none, but may be squeezed by its Taylor model. The last resort is extrapolation from values.
"""

from contextlib import suppress
from dataclasses import replace

import sympy as sp

from symaccel._advice import advice
from symaccel.algebra.balls import bits_for, finite, precision
from symaccel.algebra.constants import with_fewer_logs
from symaccel.algebra.field import zero
from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.symbols import Summed, at_integers, n
from symaccel.asymptotics.engine import SLOW_DEPTHS, Engine, deepening
from symaccel.asymptotics.refusals import CANCELS, NoExpansion
from symaccel.bounds.constants import is_exact, value
from symaccel.bounds.monomials import ONE
from symaccel.bounds.refusals import NoBound
from symaccel.bounds.regions import Shape
from symaccel.bounds.search import BITS, bound
from symaccel.display.formulas import brief
from symaccel.errors import ConvergenceError, UnsupportedError
from symaccel.extrapolation.sampling import Extrapolated
from symaccel.extrapolation.selection import NO_LIMIT
from symaccel.functions.digits import NOT_FINITE
from symaccel.functions.entry import Trait
from symaccel.functions.evaluate import native, rigorous
from symaccel.functions.held import agree
from symaccel.functions.table import calls_with
from symaccel.results.contribution import (
    DIRECT,
    Aside,
    Contribution,
    Evaluated,
    as_fraction,
    no_proof,
)
from symaccel.series.derived import Steps
from symaccel.series.formula import Formula
from symaccel.summation.oscillation import oscillates
from symaccel.summation.recurrent import in_closed_form, past_onset, require_settling
from symaccel.summation.sums import with_caveats
from symaccel.symbolic.lines import with_common_factors

LATE = 2**64  # from this index the bounds of a sequence are narrow
BY_EXPAND = (
    "for the limit as a formula, give the sequence alone to `expand()`, and read off its first term"
)
BY_VALUES = "The formula has no expansion, so the limit is estimated from its values."


def require_limit(found: Contribution) -> Contribution:
    """The sum of a sequence's differences as its limit. An antilimit is none, and is refused."""
    if found.diverges:
        raise ConvergenceError(NO_LIMIT)
    return replace(found, method="direct evaluation") if found.method == DIRECT else found


def _by_expansion(term: sp.Expr) -> sp.Expr:
    """The limit from the expansion. It must be finite, and the same in every residue class."""

    def work(engine: Engine) -> sp.Expr:
        first, *others = (walker.limit(term) for walker in engine.walkers)
        if first.has(*NOT_FINITE) or any(x.has(*NOT_FINITE) for x in others):
            raise ConvergenceError("The sequence has no limit: it is not bounded.")
        if any(zero(first - x) is False for x in others):
            raise ConvergenceError(
                f"The sequence has no limit: it comes back to {brief(first)} and to other values."
            )
        return first

    return deepening(work, SLOW_DEPTHS)


def _by_bounds(term: sp.Expr) -> sp.Expr | None:
    """The limit, if the Taylor model on the ray is an exact constant plus terms that vanish."""
    try:
        leading = [(m, c) for m, c in bound(term, Shape.RAY, 0, 1).model.terms if m.trend >= 0]
    except NoBound:
        return None
    if not all(m == ONE and is_exact(c) for m, c in leading):
        return None
    return sp.Add(*(c for _, c in leading))


def _require_within_bounds(term: sp.Expr, limit: sp.Expr) -> None:
    """Refuse a limit that lies outside the term's bounds, which are found independently."""
    with suppress(NoBound), precision(BITS):
        if native(limit) and not agree(bound(term, Shape.RAY, LATE).model.range(), value(limit)):
            raise UnsupportedError(
                f"No limit can be vouched for: the expansion of {brief(term)} gives "
                f"{brief(limit)}, which lies outside its bounds. That is a fault of symaccel."
            )


def _is_endless(inner: sp.Sum | sp.Product) -> bool:
    """Whether an inner range is infinite and has n in its terms, so that it has no values here."""
    endless = any(end.is_infinite for _, *ends in inner.limits for end in ends)
    return endless and n in inner.function.free_symbols - {*inner.variables}


def limit_of(source: Formula, digits: int, prove: bool = False) -> Evaluated:
    """The limit of the source's term as n → ∞. If it is to be proved, values do not count."""
    return with_caveats(_limit(in_closed_form(source), digits, prove), source)


def _limit(source: Formula, digits: int, prove: bool) -> Evaluated:
    term = at_integers(source.term, from_zero=True)
    try:
        exact = _by_expansion(term)
        _require_within_bounds(source.term, exact)
    except (NoExpansion, TooShort) as error:
        require_settling(term, error)
        exact = _by_bounds(term)
        if exact is None and any(map(_is_endless, term.atoms(sp.Sum, sp.Product))):
            why = error.what if isinstance(error, NoExpansion) else CANCELS
            raise ConvergenceError(
                f"Cannot tell whether {brief(source.term)} has a limit: a part of it {why}."
                + advice("compute its values with `nsum()`, and give those to `nlimit()`")
            ) from None
    if exact is None:
        oscillating = oscillates(term) or calls_with(term, Trait.PERIODIC)
        if prove or (oscillating and not term.has(sp.Sum, sp.Product)):
            raise ConvergenceError(
                f"Cannot tell whether {brief(term)} has a limit: it has no expansion, and no "
                "bounds that close in on one."
            )
        steps, skip = Steps(source.start, source), 2 * past_onset(source)
        found = Extrapolated(steps, skip, notes=(BY_VALUES,))(bits_for(digits) + 2)
        return Evaluated(require_limit(found), "converged")
    if prove and not native(exact):
        raise no_proof("the limit has a constant for which there are no rigorous bounds here")
    exact = with_fewer_logs(exact)
    why = f"The limit is {brief(exact)}, by the expansion of the sequence."
    shown = with_common_factors([(sp.S.Zero, exact)], sp.S.Zero, False).text
    worth_showing = not (exact.has(Summed) or exact.is_Integer)
    notes = (Aside(f"It is exactly {shown}."),) if worth_showing else ()
    with precision(bits_for(digits) + 60):
        found = Contribution(value(exact), "expansion", 0, (why,), notes=notes)
    if not finite(found.total):
        raise UnsupportedError(f"The limit is {brief(exact)}, which symaccel cannot evaluate.")
    found = replace(found, exact=as_fraction(exact), rigorous=native(exact) and rigorous(term))
    return Evaluated(found, "converged")
