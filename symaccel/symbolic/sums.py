"""The expansion of a series' own term, of its tail, or of its partial sum."""

from dataclasses import replace

import sympy as sp

from symaccel.algebra.field import Field
from symaccel.algebra.rational import RationalKind
from symaccel.algebra.sizes import room_for
from symaccel.algebra.symbols import at_integers, n
from symaccel.asymptotics.constants import SumConstant, constant_of
from symaccel.asymptotics.convergence import converges
from symaccel.asymptotics.engine import Engine
from symaccel.asymptotics.part import Part
from symaccel.asymptotics.refusals import FastPhase, NoExpansion
from symaccel.asymptotics.signs import Signs, factors_of, non_zero
from symaccel.asymptotics.tails import tail
from symaccel.asymptotics.terms import Found, Writer, expanded, first_terms
from symaccel.errors import ConvergenceError
from symaccel.functions.digits import NOT_FINITE
from symaccel.functions.entry import Trait
from symaccel.functions.table import calls_with
from symaccel.series.formula import Formula
from symaccel.series.generic import XI, Generic
from symaccel.symbolic.gosper import antidifference

FIRST_TERMS = 3  # of a closed form; if these are no whole powers of n, no later one is
KINDS = ("term", "tail", "partial_sum")
_PLACEHOLDER = sp.Dummy("C")


def _found(source: Formula, of: str, count: int, constant: sp.Expr) -> Found:
    own = source.unshifted

    def work(engine: Engine) -> Found:
        value = engine.joined(own.term_series(engine))
        divisors, waves = engine.setting.ring.divisors(), value.parts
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
        needed = {f for f in factors if not f.has(XI)} | _resonances(waves if of != "term" else [])
        return replace(found, conditions=found.conditions + non_zero(needed))

    try:
        return first_terms(work, count)
    except FastPhase:
        waves = (
            call for call in calls_with(source.term, Trait.WAVE) if call.args[0].diff(n).has(n)
        )
        raise FastPhase(part=max(waves, key=sp.default_sort_key, default=source.term)) from None
    except NoExpansion as error:
        raise NoExpansion(error.what, error.part or source.term) from None


def _resonances(parts: list[Part]) -> set[sp.Expr]:
    """A wave exp(icn) is summed by dividing by exp(ic) − 1."""
    exponents = (part.scale.x.args[0] for part in parts if isinstance(part.scale.x, sp.exp))
    return {sp.exp(-z if z.could_extract_minus_sign() else z) - 1 for z in exponents if z.has(sp.I)}


def _telescoped(source: Formula) -> sp.Expr | None:
    """By Gosper, sₙ = yₙ₊₁aₙ₊₁ − y₀a₀. The first part is the tail, if it has no constant."""
    if source.rational_beta is None or source.a.is_rational_function(n):
        return None
    kind = RationalKind(Field(room_for(source.beta) + 8))
    y = antidifference(kind.lift(-source.beta))
    if y is None:
        return None
    closed = y.expression() * source.a
    constant = -closed.subs(n, 0)
    for p, c in expanded(closed, FIRST_TERMS).terms:
        if p.is_Integer and p <= 0 and not c.has(n):
            return None
    return None if constant.has(*NOT_FINITE) else constant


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
    signs = Signs()
    constant = constant_of(at_integers(source.term), source.start, signs)
    if constant.has(SumConstant) and (exact := _telescoped(source)) is not None:
        constant = exact
    poles = non_zero(call.args[0] - 1 for call in constant.atoms(sp.zeta))
    conditions = tuple(dict.fromkeys((*found.conditions, *signs.conditions, *poles)))
    terms = tuple((p, c.xreplace({_PLACEHOLDER: constant})) for p, c in found.terms)
    if constant.is_Rational or any(c == 0 for _, c in terms):
        found = _found(source, of, count, constant)
        return replace(found, conditions=tuple(dict.fromkeys(found.conditions + conditions)))
    return replace(found, terms=terms, conditions=conditions)
