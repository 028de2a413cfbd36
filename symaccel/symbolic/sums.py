"""The expansion of a series' own term, of its tail, or of its partial sum.

The engine expands the term, `asymptotics/tails.py` sums that expansion, and the partial sum is a
constant less the tail. The constant is found last, and only if it shows among the terms.
"""

from dataclasses import replace

import sympy as sp

from symaccel._advice import advice
from symaccel.algebra.symbols import Summed, at_integers, n
from symaccel.asymptotics.convergence import converges
from symaccel.asymptotics.engine import Engine
from symaccel.asymptotics.refusals import FastPhase, NoExpansion
from symaccel.asymptotics.signs import Signs
from symaccel.asymptotics.sum_constants import SumConstant, constant_of
from symaccel.asymptotics.tails import tail
from symaccel.asymptotics.truncation import TruncatedExpansion, Truncator, expanded, first_terms
from symaccel.display.sentences import listed
from symaccel.errors import ConvergenceError
from symaccel.functions.entry import Trait
from symaccel.functions.table import calls_with
from symaccel.series.formula import Formula
from symaccel.symbolic.closed import summation_constant
from symaccel.terms.assumptions import Assumptions
from symaccel.terms.domain import defined, defined_from, has_parameters
from symaccel.terms.indefinite_sums import gosper_sum
from symaccel.terms.recurrence import Solution

FIRST_TERMS = 3  # of a closed form; if these are no integer powers of n, no later one is
QUANTITIES = ("term", "tail", "partial_sum")
_PLACEHOLDER = sp.Dummy("C")


def _found(
    source: Formula, of: str, count: int, constant: sp.Expr, signs: Signs
) -> TruncatedExpansion:
    """Expand the term, the tail, or the partial sum that has the given constant."""
    own = source.unshifted
    walked = of == "term" and not source.term.has(sp.Sum, sp.Product, Solution)

    def work(engine: Engine) -> TruncatedExpansion:
        value, ring = engine.joined(own.term_series(engine)), engine.ring
        if of == "tail" and not converges(engine, value):
            where = f" where {listed(signs.conditions)}" if signs.assumed else ""
            other = advice("for other values of the parameters, use `assume=…`") if where else ""
            raise ConvergenceError(
                f"The series diverges{where}, so it has no tail."
                + advice('its partial sums have an expansion, by `expand(of="partial_sum")`')
                + other
            )
        spared: set[sp.Expr] = set()
        if of != "term":
            # Summing n^(−s) divides by s − 1, s, s + 1, …, and most of those cancel again.
            before = set(ring.meaning.values())
            scales = [component.scale for component in value.components]
            rates = sp.Tuple(*(x for scale in scales for x in (scale.x, *scale.shapes.values())))
            value = tail(value)
            new = set(ring.meaning.values()) - before
            spared = {x for x in new if has_parameters(x) and not x.has(*rates.free_symbols)}
        if of == "partial_sum":
            value = value.residue_class.lift(constant) - value
        return Truncator(engine, engine.real(own.a), walked).found(value, count, spared)

    try:
        return first_terms(work, count, signs)
    except FastPhase:
        periodic = (x for x in calls_with(source.term, Trait.PERIODIC) if x.args[0].diff(n).has(n))
        raise FastPhase(part=max(periodic, key=sp.default_sort_key, default=source.term)) from None
    except NoExpansion as error:
        raise NoExpansion(error.what, error.part or source.term) from None


def _telescoped(source: Formula) -> sp.Expr | None:
    """Return the constant of the partial sums by Gosper's algorithm, or None.

    It gives sₙ = Sₙ₊₁ + C. That C is the constant if the expansion of S has no constant term.
    """
    if source.rational_beta is None or source.a.is_rational_function(n):
        return None
    if (closed := gosper_sum(source.a, -source.beta)) is None:
        return None
    for p, c in expanded(closed, FIRST_TERMS).terms:
        if p.is_Integer and p <= 0 and not c.has(n):
            return None
    return summation_constant(source, closed)


def expand_series(source: Formula, of: str, count: int, given: Assumptions) -> TruncatedExpansion:
    """Return `count` terms of one of the QUANTITIES, in the user's own index.

    The partial sum ends with term n, and the tail begins after it.
    """
    signs = Signs(given, asks=not given)
    if of != "partial_sum":
        signs.assume(*defined(source.term))
        return _found(source, of, count, sp.S.Zero, signs)
    if source.is_generic:
        source.require_numbers()
    source.require_defined()
    signs.assume(*defined_from(source.term, source.start))
    # The constant may be out of sight, and is worked out only if it is not.
    found = _found(source, of, count, _PLACEHOLDER, signs)
    if found.remainder != 1 and not any(c.has(_PLACEHOLDER) for _, c in found.terms):
        return found
    named = sp.Tuple(*(c for _, c in found.terms)).atoms(Summed)  # a recurrence has its own
    number = next(i for i in range(len(named) + 1) if f"C{i or ''}" not in map(str, named))
    constant = constant_of(at_integers(source.closed), source.start, signs, number)
    if constant.has(SumConstant) and (exact := _telescoped(source)) is not None:
        constant = exact
        signs.assume(*defined(exact))
    terms = tuple((p, c.xreplace({_PLACEHOLDER: constant})) for p, c in found.terms)
    if constant.is_Rational or any(c == 0 for _, c in terms):
        return _found(source, of, count, constant, signs)
    return replace(found, terms=terms, assumed=signs.assumed)
