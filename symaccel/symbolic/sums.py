"""The expansion of a series' own term, of its tail, or of its partial sum."""

from dataclasses import replace

import sympy as sp

from symaccel.algebra.symbols import at_integers, n
from symaccel.asymptotics.constants import constant_of
from symaccel.asymptotics.convergence import converges
from symaccel.asymptotics.engine import Engine
from symaccel.asymptotics.refusals import FastPhase, NoExpansion
from symaccel.asymptotics.signs import factors_of, non_zero
from symaccel.asymptotics.tails import tail
from symaccel.asymptotics.terms import Found, Writer, first_terms
from symaccel.errors import ConvergenceError
from symaccel.functions.entry import Trait
from symaccel.functions.table import calls_with
from symaccel.series.formula import Formula
from symaccel.series.generic import XI, Generic

KINDS = ("term", "tail", "partial_sum")
_PLACEHOLDER = sp.Dummy("C")


def _found(source: Formula, of: str, count: int, constant: sp.Expr) -> Found:
    own = source.unshifted

    def work(engine: Engine) -> Found:
        value = engine.joined(own.term_series(engine))
        divisors = engine.setting.ring.divisors()
        if of == "tail" and not converges(engine, value):
            raise ConvergenceError(
                "The series diverges, so it has no tail. Its partial sums have an expansion: ask "
                'for of="partial_sum" (--of partial_sum on the command line).'
            )
        if of != "term":
            value = tail(value)
        if of == "partial_sum":
            value = value.home.lift(constant) - value
        found = Writer(engine, engine.real(own.a)).found(value, count)
        below = (sp.denom(c) for _, c in found.terms)
        factors = (f for divisor in (*divisors, *below) for f in factors_of(divisor))
        return replace(
            found, conditions=found.conditions + non_zero(f for f in factors if not f.has(XI))
        )

    try:
        return first_terms(work, count)
    except FastPhase:
        waves = (
            call for call in calls_with(source.term, Trait.WAVE) if call.args[0].diff(n).has(n)
        )
        raise FastPhase(part=max(waves, key=sp.default_sort_key, default=source.term)) from None
    except NoExpansion as error:
        raise NoExpansion(error.what, error.part or source.term) from None


def expand_series(source: Formula, of: str, count: int) -> Found:
    """In the user's own index. The partial sum ends with term n, and the tail begins after it."""
    if of != "partial_sum":
        return _found(source, of, count, sp.S.Zero)
    if isinstance(source, Generic):
        source.require_numbers()
    source.require_defined()
    # The constant may be out of sight, and is worked out only if it is not.
    found = _found(source, of, count, _PLACEHOLDER)
    if found.rest != 1 and not any(c.has(_PLACEHOLDER) for _, c in found.terms):
        return found
    constant = constant_of(at_integers(source.term), source.start)
    terms = tuple((p, c.xreplace({_PLACEHOLDER: constant})) for p, c in found.terms)
    if constant.is_Rational or any(c == 0 for _, c in terms):
        return _found(source, of, count, constant)
    return replace(found, terms=terms)
