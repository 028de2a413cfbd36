"""Convergence tests for a summand. Each answer is shown to be right, or else is None.

The comparison test comes first: the Taylor model on the ray bounds the term by monomials such as
log(n)/n², whose sums the integral test decides (Theorem B8 of `derivations/bounds.md`). Where that
is not enough, as for conditional convergence, the asymptotic expansion is asked.
"""

from collections.abc import Callable
from contextlib import suppress

import sympy as sp

from symaccel.algebra.balls import precision
from symaccel.algebra.puiseux import TooShort
from symaccel.asymptotics.convergence import converges, vanishes
from symaccel.asymptotics.engine import SLOW_DEPTHS, Engine, deepening, thrifty
from symaccel.asymptotics.transseries import Transseries
from symaccel.bounds.constants import value
from symaccel.bounds.monomials import Monomial
from symaccel.bounds.refusals import NoBound
from symaccel.bounds.search import BITS
from symaccel.display.formulas import brief
from symaccel.errors import ConvergenceError, TooLarge, UnsupportedError
from symaccel.summation.summand import Summand

MAY_ALTERNATE = " If you meant an alternating series, multiply the term by (-1)^n."


class Undecided(ConvergenceError):
    """No algorithm applies to the series, and nothing shows that it diverges."""


class Divergent(ConvergenceError):
    """The terms are too large for a sum, and determine no antilimit."""


def _dominant(summand: Summand) -> Monomial | None:
    """A monomial m with c|m| ≤ |aₙ| ≤ C|m| in the end, for positive c and C, if one is known."""
    with suppress(NoBound), precision(BITS):
        terms = summand.ray.model.terms
        for m, c in terms[:1]:
            if not value(c).contains(0) and all((k / m).trend < 0 for k, _ in terms[1:]):
                return m
    return None


def _by_engine(question: Callable[[Engine, Transseries], bool], term: sp.Expr) -> bool | None:
    """Ask a question of the term's transseries. The answer is None if that cannot be had."""
    try:
        with thrifty(True):
            return deepening(lambda e: question(e, e.joined(e.lift(term))), SLOW_DEPTHS)
    except (UnsupportedError, TooLarge, TooShort, ZeroDivisionError):
        return None


def tends_to_zero(summand: Summand) -> bool | None:
    """Whether the terms tend to 0, or None if that cannot be told."""
    with suppress(NoBound):
        if summand.ray.model.trend < 0:
            return True
    return False if _dominant(summand) else _by_engine(vanishes, summand.term)


def has_majorant(summand: Summand) -> bool:
    """Whether the moduli of the terms lie below those of a series that converges."""
    with suppress(NoBound):
        return all(m.is_summable for m, _ in summand.ray.model.terms)
    return False


def has_sum(summand: Summand) -> bool | None:
    """Whether the series converges, or None if that cannot be told."""
    if has_majorant(summand):
        return True
    lead = _dominant(summand)
    if lead is not None and (lead.is_real or lead.trend >= 0):
        return False
    return _by_engine(converges, summand.term)


def _diverges_steadily(engine: Engine, value: Transseries) -> bool:
    steady = (x for x in value.components if engine.signs.frequency(x.scale.x, assume=False) == 0)
    return not converges(engine, value.like(steady))


def has_steady_divergence(summand: Summand) -> bool:
    """Whether the expansion of an inner sum or product has a steady part that diverges."""
    return summand.term.has(sp.Sum, sp.Product) and bool(
        _by_engine(_diverges_steadily, summand.term)
    )


def is_one_signed(summand: Summand) -> bool:
    """Whether the terms are known to end up in a half-plane that keeps them from cancelling."""
    lead = _dominant(summand)
    return lead is not None and lead.is_real


def divergent(why: str, hint: bool = False) -> ConvergenceError:
    """The refusal of a series that diverges. The `hint` is that a sign may have been left out."""
    advice = MAY_ALTERNATE if hint else ""
    return Divergent(f"The series diverges: {why}, so it has no sum.{advice}")


def irregular(summand: Summand) -> ConvergenceError:
    """The refusal of a summand that no algorithm suits, with what is known of its convergence."""
    summable = has_sum(summand)
    if summable is False:
        return divergent("its terms are not small enough, and follow no regular pattern")
    known = "The series converges, but" if summable else "Cannot tell whether the series converges:"
    return Undecided(
        f"{known} the terms {brief(summand.term)} follow no regular pattern that acceleration "
        "could use, and no bound on them is known that would let them be added up."
    )
