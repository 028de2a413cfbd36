"""Asymptotic expansions of a transform: β is expanded once, and the recurrence is run on series.

For a weighted average, D follows from Lemma 2 of Nowak's paper, and the error E from Eₙ + βₙ₊₁ Eₙ₊₁
= Dₙ. Other methods go by way of the module `remainder`. Each step cancels leading terms, so the
working order is raised until enough are left.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy as sp

from symaccel._limits import check, limit, limits
from symaccel._progress import track
from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.recurrence import Delta
from symaccel.algebra.symbols import n
from symaccel.asymptotics.engine import SEARCH_SHARE, Engine, deepening
from symaccel.asymptotics.refusals import NoExpansion
from symaccel.asymptotics.scales import PLAIN
from symaccel.asymptotics.signs import Signs
from symaccel.asymptotics.tails import solved
from symaccel.asymptotics.transseries import Transseries
from symaccel.asymptotics.truncation import PowerTerm, TruncatedExpansion, Truncator
from symaccel.errors import TooLarge, UnsupportedError
from symaccel.functions.digits import NOT_FINITE
from symaccel.methods.base import D
from symaccel.methods.scheme import Scheme
from symaccel.series.expandable import Expandable
from symaccel.series.generic import XI
from symaccel.symbolic.closed import closed_form, is_rational, zero_denominator
from symaccel.symbolic.remainder import (
    OnSeries,
    from_errors,
    in_terms_of,
    on_geometric_parts,
    require_commuting,
)
from symaccel.terms.assumptions import Assumptions
from symaccel.terms.domain import defined, never_ending

RETRIES = 4  # each doubles the spare coefficients, so that up to some forty may cancel


def _differenced(step: sp.Expr) -> sp.Expr:
    """Write Lemma 2 in Dₙ and ΔDₙ, so that the O-term of D gains a power of n at each step."""
    ahead, here = step.diff(D(n + 1)), step.diff(D(n))
    return (ahead + here) * D(n) + ahead * Delta(D(n))


def quantity(
    source: Expandable, method: Scheme, of: str, order: int, engine: Engine
) -> Transseries:
    """Expand "D", "error", "remainder", "phi", or Theorem 2's "quotient" Dₙ/(Dₙ₊₁ φₙ^(k+1))."""
    if of == "remainder" or not method.averages:
        return from_errors(source, method, of, order, engine)
    ratio = source.beta_series(engine)
    recurrence = method.averaged.rewritten("D", _differenced)
    wanted = {"phi": ("phi",), "quotient": ("D", "phi")}.get(of, ("D",))
    states = recurrence.run(OnSeries(engine, source, in_xi=True), {"beta": ratio}, *wanted)
    for _ in track(range(order + 1), "expansion"):
        state = next(states)
        if of in ("D", "error") and not any(member.components for member in state["D"].members):
            break
    if of == "quotient":
        d = state["D"]
        return engine.joined(d / (d.shift(1) * next(states)["phi"]))
    if of != "error":
        return engine.joined(state[of])
    factor = engine.joined(engine.lift(sp.S.NegativeOne) * ratio.shift(1))  # Eₙ + βₙ₊₁Eₙ₊₁ = Dₙ
    found = solved(factor, engine.joined(state["D"]))
    return from_errors(source, method, of, order, engine) if found is None else found


def _work(source: Expandable, method: Scheme, order: int, size: int, r: int) -> float:
    """Estimate the word operations: steps, times products of coefficients, times their size.

    The constants are fitted to timings. exp(2.2 √size) follows the number of partitions.
    """
    formulas = (source.alpha, *method.formulas)
    symbols = len(set().union(*(f.free_symbols for f in formulas)) - {n, sp.Symbol("k")})
    monomials = 1.0
    if source.is_generic:
        monomials = math.exp(2.2 * math.sqrt(size)) * (size / r) ** 2 / 30
    elif symbols:
        monomials = math.comb(size // r + symbols, symbols) * (order + 1) * 2
    return (order + 1) * size**2 * (1 + size / r * (order + 1) / 2000) * monomials


def _cancelled(source: Expandable, method: Scheme, of: str, order: int) -> int:
    """Estimate how many leading coefficients cancel on the way to this order.

    Lemma 2 cancels one for each term that a step takes, and a run on the sums about two more.
    """
    steps = method.stride * (order - 1 if of == "phi" else order)
    if source.is_generic:  # each coefficient multiplies the work, so it starts low
        return min(steps, 2 * order)
    return steps + 2 * order if of == "remainder" or not method.averages else steps


def _terms(
    source: Expandable,
    method: Scheme,
    of: str,
    order: int,
    count: int,
    closed: sp.Expr | None,
    engine: Engine,
) -> TruncatedExpansion:
    """Find up to `count` terms at the engine's working order. `closed` is sₙ^(k) − s, if known."""
    if closed is None:
        value = quantity(source, method, of, order, engine)
    else:
        value = in_terms_of(engine.lift(closed), source, of, order, engine)
    found = Truncator(engine, _is_real(source, method, engine)).found(value, count)
    part = value.single
    if part is None or part.scale is not PLAIN or part.support.has_logs or part.support.mixed:
        return found
    if len(found.terms) < count or found.remainder == 0:
        return found
    # The O-term of a plain series is the next power that it can have.
    r = engine.series_ring.r
    p = min(found.order, found.terms[-1][0] + sp.Rational(math.gcd(part.support.step, r), r))
    return replace(found, remainder=n**-p, order=p, complete=True)


def expand(
    source: Expandable, method: Scheme, of: str, order: int, count: int, given: Assumptions
) -> TruncatedExpansion:
    """Find the first `count` non-zero terms, and all that they assume beside what is given."""
    signs = Signs(given)
    found = _expanded(source, method, of, order, count, signs)
    needed = [*signs.assumed, *defined(source.a, *(c for _, c in found.terms))]
    if of != "remainder" or order > 0:  # the others divide by terms
        needed += never_ending(source.a)
    needed = [source.without_xi(x) for x in needed]
    if source.is_generic and any(c.has(XI) for _, c in found.terms):
        needed += defined(source.meant(XI))
    return replace(found, assumed=given.given(*dict.fromkeys(needed)))


def _expanded(
    source: Expandable, method: Scheme, of: str, order: int, count: int, signs: Signs
) -> TruncatedExpansion:
    """Find the terms, or raise an error that says why the method has none on this series."""
    source.require_as_meant()
    if not method.averages:
        require_commuting(method, order)
    if order == 0 and of == "D":
        return _ending([(sp.S.Zero, sp.S.One)])
    closed = None if of in ("phi", "quotient") else on_geometric_parts(source, method, order, signs)
    if closed == 0:
        return _ending([])
    try:
        found = _searched(source, method, of, order, count, signs, closed)
    except ZeroDivisionError:
        raise zero_denominator(method, order, "or before, for every large n") from None
    except NoExpansion as error:
        if error.part is None or closed is not None:
            what = f"makes method {method.name} divide by something that {error.what}"
            raise NoExpansion(what, source.as_given) from None
        if error.part.has(*NOT_FINITE):
            raise zero_denominator(method, order, "or before, for every n") from None
        raise
    if found is not None:
        return found
    if of == "quotient":
        return TruncatedExpansion((), sp.S.One, sp.S.Zero, complete=False)
    if source.rational_beta is None:
        raise UnsupportedError(
            "No term was found: either the parts of αₙ cancel to a very high power of n, or "
            f"method {method.name} has a zero denominator (β + φ = 0)."
        )
    raise zero_denominator(method, order, "or before, in every power of n that was tried")


def _searched(
    source: Expandable,
    method: Scheme,
    of: str,
    order: int,
    count: int,
    signs: Signs,
    closed: sp.Expr | None = None,
) -> TruncatedExpansion | None:
    """Raise the working order, within a bound, until `count` terms are found.

    The result is the best attempt, which may have fewer, or None if everything cancelled.
    """
    steps = _cancelled(source, method, of, order) if closed is None else 0
    work = partial(_terms, source, method, of, order, count, closed)
    spares = [0]
    for _ in range(RETRIES):
        more = order + 1 if source.is_generic else spares[-1] + max(2, count // 2, order)
        spares.append(spares[-1] + more)

    def size(spare: int, r: int) -> int:
        cancelling = min(steps, 2 + spare) if r > 1 else steps
        wanted = (cancelling + 1 + spare) * r + count
        cost = _work(source, method, order, wanted, r)
        check(
            "expansion_work", cost, "This expansion", "ask for fewer `terms`", "lower the `order`"
        )
        return wanted

    def settled(found: TruncatedExpansion) -> bool:
        return found.complete or (of == "quotient" and bool(found.order >= 2))

    best = None
    with suppress(TooShort):
        best = deepening(work, spares[:2], signs, size, settled, lambda x: x.terms)
    if best is not None and settled(best):
        return best
    # No depth shows that an expansion ends, so the closed form is asked before the costly ones.
    endless = best and best.terms and of in ("error", "remainder")
    finite = None if endless else _finite(source, method, of, order)
    if finite and best is None and of in ("error", "remainder") and order > 0:
        # Where the step is 0/0, the sums stay as they were, and so does their remainder.
        earlier = _searched(source, method, of, order - 1, count, signs)
        finite = finite if earlier is not None and earlier.remainder == 0 else None
    if finite and len(finite.terms) <= count:
        return finite
    with suppress(TooShort):
        return deepening(work, spares[2:], signs, size, settled, lambda x: x.terms, best)
    return None


def _is_real(source: Expandable, method: Scheme, engine: Engine) -> bool:
    """Tell whether the expansion is known to be real."""
    if any(formula.has(sp.I) for formula in method.formulas) or source.is_generic:
        return False
    return engine.real(source.a if source.rational_beta is None else source.beta)


def _ending(terms: Sequence[PowerTerm]) -> TruncatedExpansion:
    """Make an expansion that has these terms and no remainder."""
    return TruncatedExpansion(tuple(terms), sp.S.Zero, sp.oo, tuple(n**-p for p, _ in terms))


def _finite(source: Expandable, method: Scheme, of: str, order: int) -> TruncatedExpansion | None:
    """Return the whole expansion if it ends, which only the closed form can show, or else None."""
    if of == "quotient" or not is_rational(source, method, order):
        return None
    try:
        with limits(closed_form_size=max(limit("closed_form_size") // SEARCH_SHARE, 1)):
            exact = closed_form(source, method, "phi" if of == "phi" else "D", order)
    except (TooLarge, UnsupportedError):
        return None
    if exact == 0:
        return _ending([])
    below = sp.denom(exact).as_independent(n, as_Add=False)[1]
    if of not in ("D", "phi") or not (below == 1 or below.as_base_exp()[0] == n):
        return None
    pairs = sp.Poly(exact * below, n).terms()
    return _ending([(sp.degree(below, n) - e, sp.factor(c)) for (e,), c in pairs])
