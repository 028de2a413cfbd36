"""Asymptotic expansions: β is expanded once, and the recurrence is run on series."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import sympy as sp

from symaccel._limits import check, limit
from symaccel._progress import track
from symaccel.algebra.coefficients import ZERO
from symaccel.algebra.kind import Kind
from symaccel.algebra.parity import Parity, ParityKind, alternations
from symaccel.algebra.puiseux import Puiseux, TooShort
from symaccel.algebra.recurrence import Delta
from symaccel.algebra.ring import to_rational
from symaccel.algebra.sizes import room_for
from symaccel.algebra.symbols import n
from symaccel.asymptotics.walk import AsymptoticKind, expanding
from symaccel.errors import TooLarge, UnsupportedError
from symaccel.methods.base import D
from symaccel.methods.scheme import Scheme
from symaccel.series.formula import Formula
from symaccel.series.generic import Generic
from symaccel.symbolic.closed import closed_form, is_rational, zero_denominator

Term = tuple[sp.Expr, sp.Expr]
RETRIES = 4  # each doubles the spare coefficients, so that up to some forty may cancel


@dataclass(frozen=True)
class Found:
    """The first non-zero terms (p, c), and the exponent of the O-term."""

    terms: tuple[Term, ...]
    order: sp.Expr


def _differenced(step: sp.Expr) -> sp.Expr:
    """Lemma 2 in Dₙ and ΔDₙ. In this form the O-term of D gains a power of n at each step too."""
    ahead, here = step.diff(D(n + 1)), step.diff(D(n))
    return (ahead + here) * D(n) + ahead * Delta(D(n))


def _quantity(
    source: Formula, method: Scheme, of: str, order: int, inner: AsymptoticKind
) -> Puiseux | Parity[Puiseux]:
    """D, error, phi, or Theorem 2's quotient Dₙ/(Dₙ₊₁ φₙ^(k+1)), as a series."""
    ratio: Any = source.beta_series(inner)
    kind: Kind[Any] = inner
    if any(map(alternations, method.formulas)):
        kind, ratio = ParityKind(inner), Parity(ratio, ratio)
    recurrence = method.averaged.rewritten("D", _differenced)
    wanted = {"phi": ("phi",), "quotient": ("D", "phi")}.get(of, ("D",))
    states = recurrence.run(kind, {"beta": ratio}, *wanted)
    for _ in track(range(order + 1), "expansion"):
        state = next(states)
        if isinstance(state.get("D"), Puiseux):  # what D has lost is no use to the others
            inner.size = min(inner.size, max(len(state["D"].values), 2) + inner.r)
    if of == "quotient":
        d = state["D"]
        state = {of: d / (d.shift(1) * next(states)["phi"])}
    if of != "error":
        found: Puiseux | Parity[Puiseux] = state[of]
        return found
    if isinstance(ratio, Parity):
        raise UnsupportedError("The error has no expansion here, because φ has (-1)^n in it.")
    # Eₙ + βₙ₊₁Eₙ₊₁ = Dₙ. Each pass takes Eₙ₊₁ for Eₙ, and leaves a rest that is smaller by 1/n.
    ahead = ratio.shift(1)
    total: Puiseux = state["D"] / (kind.lift(sp.S.One) + ahead)
    part = total
    factor = -ahead / (kind.lift(sp.S.One) + ahead)
    while part.first < total.order:
        part = factor * part.difference()
        total += part
    return total


def _terms(
    series: Puiseux | Parity[Puiseux], kind: AsymptoticKind
) -> tuple[Iterator[tuple[sp.Expr, Callable[[], sp.Expr]]], sp.Expr]:
    """The non-zero terms, with their coefficients still to be written out, and the O-term."""
    show = kind.ring.expression
    if isinstance(series, Puiseux):
        plain = ((to_rational(p), lambda c=c: show(c)) for p, c in series.terms())
        return plain, sp.Rational(series.order, kind.r)
    mean, swing = (dict(s.terms()) for s in (series.even + series.odd, series.even - series.odd))
    both = (
        (
            to_rational(p),
            lambda p=p: show(mean.get(p, ZERO) / 2) + (-1) ** n * show(swing.get(p, ZERO) / 2),
        )
        for p in sorted(mean.keys() | swing.keys())
    )
    return both, sp.Rational(min(series.even.order, series.odd.order), kind.r)


def _work(source: Formula, method: Scheme, order: int, size: int, r: int) -> float:
    """A rough count of word operations: steps, times products of coefficients, times their size.

    The constants are fitted to timings. exp(2.2 √size) follows the number of partitions.
    """
    formulas = (source.alpha, *method.formulas)
    symbols = len(set().union(*(f.free_symbols for f in formulas)) - {n, sp.Symbol("k")})
    monomials = 1.0
    if isinstance(source, Generic):
        monomials = math.exp(2.2 * math.sqrt(size)) * (size / r) ** 2 / 30
    elif symbols:
        monomials = math.comb(size // r + symbols, symbols) * (order + 1) * 2
    return (order + 1) * size**2 * (1 + size / r * (order + 1) / 2000) * monomials


def expand(source: Formula, method: Scheme, of: str, order: int, count: int) -> Found:
    """The first `count` non-zero terms. The working order rises, within a bound, to find them."""
    source.require_alternating()
    finest = source.growth.r
    if order == 0 and of == "D":
        return Found(((sp.S.Zero, sp.S.One),), sp.oo)
    steps = method.stride * order + (1 if of == "quotient" else 0)
    spare, best = 0, None

    def size(r: int) -> int:
        wanted = (
            (min(steps, 2 + spare) + 1 + spare) * r + count if r > 1 else steps + 1 + spare + count
        )
        work = _work(source, method, order, wanted, r)
        if best is not None and work > limit("expansion_work"):
            raise TooShort
        check("expansion_work", work, "This expansion", "Ask for fewer terms or a smaller k. ")
        return wanted

    def work(kind: AsymptoticKind) -> Found:
        pairs, known = _terms(_quantity(source, method, of, order, kind), kind)
        first = list(islice(pairs, count + 1))
        if len(first) >= count:  # the O-term is the next power that the series can have
            step = sp.Rational(1, math.lcm(finest, *(p.q for p, _ in first)))
            known = min(known, first[count - 1][0] + step, *(p for p, _ in first[count:]))
        return Found(tuple((p, write()) for p, write in first[:count]), known)

    extra = 2 * room_for(*method.formulas)
    for attempt in range(RETRIES + 1):
        with suppress(TooShort):
            best = expanding(work, size, lambda length: source.room(length) + extra)
        if best is not None and len(best.terms) == count:
            return best
        if (
            attempt == 1
            and (finite := _finite(source, method, of, order))
            and len(finite.terms) <= count
        ):
            return finite
        spare = 2 * spare + (2 if isinstance(source, Generic) else max(2, count // 2))
    if best is None:
        if of == "quotient":
            return Found((), sp.S.Zero)
        if source.rational_beta is None:
            raise UnsupportedError(
                "No term was found: either the parts of αₙ cancel to a very high power of n, or "
                f"method {method.name} has a zero denominator (β + φ = 0)."
            )
        raise zero_denominator(method, order, "or before, in every power of n that was tried")
    return best


def _finite(source: Formula, method: Scheme, of: str, order: int) -> Found | None:
    """An expansion that ends, as that of 0 does. Only the closed form can show that it ends."""
    if of == "quotient" or not is_rational(source, method, order):
        return None
    try:
        exact = closed_form(source, method, "phi" if of == "phi" else "D", order)
    except TooLarge:
        return None
    if exact == 0:
        return Found((), sp.oo)
    below = sp.denom(exact).as_independent(n, as_Add=False)[1]
    if of == "error" or not (below == 1 or below.as_base_exp()[0] == n):
        return None
    pairs = sp.Poly(exact * below, n).terms()
    return Found(tuple((sp.degree(below, n) - e, sp.factor(c)) for (e,), c in pairs), sp.oo)
