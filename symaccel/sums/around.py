"""The value of an expression around sums, products and limits, with the error carried through."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp
from flint import acb

from symaccel.algebra.balls import Number, ball, bits_for, finite, log2, precision, radius, widened
from symaccel.algebra.field import zero
from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.symbols import at_integers
from symaccel.asymptotics.constants import SumConstant
from symaccel.asymptotics.engine import SLOW_DEPTHS, Engine, deepening
from symaccel.asymptotics.refusals import NoExpansion
from symaccel.bounds.constants import is_exact, value
from symaccel.bounds.monomials import ONE
from symaccel.bounds.refusals import NoBound
from symaccel.bounds.regions import Shape
from symaccel.bounds.search import bound
from symaccel.display.formulas import brief
from symaccel.errors import ConvergenceError, InputError
from symaccel.functions.digits import NOT_FINITE
from symaccel.functions.entry import Trait
from symaccel.functions.evaluate import Known, native, number, rigorous
from symaccel.functions.table import calls_with
from symaccel.functions.values import as_int
from symaccel.reading.expressions import term_and_start
from symaccel.reading.ranges import Closed, all_held, has_range, held, released
from symaccel.series.derived import Steps
from symaccel.series.formula import Certain, Formula
from symaccel.series.source import Source, Undefined
from symaccel.sums.finite import SHORT
from symaccel.sums.phases import oscillates
from symaccel.sums.planned import summed
from symaccel.sums.result import STATUSES, digits_in
from symaccel.sums.sampled import Extrapolated
from symaccel.sums.summers import DIRECT, Piece, joined, no_proof

ATTEMPTS = 3  # each doubles the digits, where the parts cancel
BY_VALUES = "The formula has no expansion, so the limit is extrapolated from its values."


@dataclass(frozen=True)
class Worth:
    """A value as a ball, and its status."""

    piece: Piece
    status: str


def _exactly(total: Number, method: str, why: str, status: str = "exact", terms: int = 0) -> Worth:
    return Worth(
        Piece(ball(total if (whole := as_int(total)) is None else whole), method, terms, (why,)),
        status,
    )


def _together(total: Number, parts: Sequence[Worth]) -> Worth:
    piece = joined([part.piece for part in parts])
    piece = replace(piece, total=total, notes=tuple(x for x in piece.notes if "exactly" not in x))
    return Worth(piece, max((part.status for part in parts), key=STATUSES.index))


def evaluated(expr: sp.Expr, digits: int, prove: bool) -> Worth:
    """For an expression in which every range is held."""
    if letters := sorted(x.name for x in expr.free_symbols if not isinstance(x, Closed)):
        raise InputError(
            f"The expression has no value, since {', '.join(letters)} has none. Write a number in "
            f"its place, or give --set {letters[0]}=2 on the command line."
        )
    if isinstance(expr, Closed):
        return _range(expr.range, digits, prove)
    for wanted in (digits * 2**i + 5 for i in range(ATTEMPTS)):
        parts = {x: _range(x.range, wanted, prove) for x in sorted(expr.atoms(Closed), key=brief)}
        known = {x: Known() for x in parts}
        for x, part in parts.items():
            known[x].ball = part.piece.total
        with precision(bits_for(wanted) + 60):
            total = ball(number(expr.xreplace(known)))
            if finite(total) and digits_in(total) >= digits:
                break
    if not finite(total):
        raise ConvergenceError(
            "The expression is undefined at the values of its sums, or too near a place where "
            "it is."
        )
    return _together(total, list(parts.values()))


def _range(range_: sp.Expr, digits: int, prove: bool) -> Worth:
    if isinstance(range_, sp.Limit):
        return limit_of(_source(range_.args[0], range_.args[1], 1, False), digits, prove)
    *inner, (index, low, high) = range_.limits
    body = range_.func(range_.function, *inner) if inner else range_.function
    outside, rest = body.as_independent(index, as_Add=False)
    if isinstance(range_, sp.Sum) and has_range(outside := all_held(outside)):
        return evaluated(outside * held(sp.Sum(rest, (index, low, high))), digits, prove)
    if low == -sp.oo:
        middle = min(high, 0)
        halves = [
            range_.func(body.subs(index, -index), (index, -middle, sp.oo)),
            range_.func(body, (index, middle + 1, high)),
        ]
        join = sp.Add if isinstance(range_, sp.Sum) else sp.Mul
        return evaluated(join(*map(held, halves)), digits, prove)
    if not (low.is_Integer and (high.is_Integer or high == sp.oo)) or high < low - 1:
        raise InputError(
            f"The index {index} must run up through whole numbers, not from {low} to {high}."
        )
    source, count = (
        _source(body, index, int(low), prove),
        None if high == sp.oo else int(high - low) + 1,
    )
    if isinstance(range_, sp.Product):
        return product_of(source, digits, count)
    piece, status, _ = summed(source, digits, count)
    return Worth(piece, status)


def _source(body: sp.Expr, index: sp.Symbol, start: int, prove: bool) -> Formula:
    term, _ = term_and_start(sp.Sum(released(body), (index, start, sp.oo)), 0, None)
    source = Formula(start, term)
    source.require_numbers()
    if prove and not rigorous(source.a):
        raise no_proof("the term has a function for which there are no rigorous bounds here")
    return Certain(start, term) if prove else source


def product_of(source: Formula, digits: int, count: int | None = None) -> Worth:
    """The exponential of the sum of the logarithms. Its relative error is their absolute one."""
    if count is not None and count <= SHORT:
        with precision(bits_for(digits) + 60):
            return _exactly(
                number(sp.Mul(*source.exact(count))),
                DIRECT,
                "The factors are multiplied.",
                terms=count,
            )
    if count is None:
        source.require_defined()
    logarithms = replace(source, term=sp.log(source.term))
    wanted = digits + 2
    for _ in range(ATTEMPTS):
        try:
            piece, status, _ = summed(logarithms, wanted, count)
        except Undefined as error:
            source.at(error.index)  # it raises if the factor itself is undefined
            return _exactly(0, DIRECT, f"The factor at n = {error.index + source.start} is 0.")
        except ConvergenceError as error:
            why = str(error).partition(" If you meant")[0]
            raise ConvergenceError(
                "The product has no value other than 0 or ∞ that can be given. For the sum of the "
                f"logarithms of its factors: {why}"
            ) from None
        if log2(radius(piece.total)) < -bits_for(digits) - 2 or log2(piece.total) < 0:
            break
        wanted += math.ceil(log2(piece.total) * math.log10(2)) + 1
    return Worth(exponentiated(piece, source, bits_for(wanted)), status)


def exponentiated(piece: Piece, factors: Source, bits: int) -> Piece:
    """A negative factor adds iπ to the logarithm, but leaves the product real."""
    with precision(bits + 60):
        total = piece.total.exp()
        real = not any(isinstance(x, acb) for x in factors.values(0, min(piece.terms, 8)))
        if real and isinstance(total, acb) and total.imag.contains(0):
            total = widened(total.real, total.imag)
    return replace(piece, total=total, notes=tuple(x for x in piece.notes if "exactly" not in x))


def settled(piece: Piece) -> Piece:
    """The sum of the steps of a sequence is its limit only if they tend to 0."""
    if piece.diverges:
        raise ConvergenceError("As far as its values show, the sequence has no limit.")
    return piece


def _by_expansion(term: sp.Expr) -> sp.Expr:
    """The limit in every residue class, if they agree."""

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


def limit_of(source: Formula, digits: int, prove: bool = False) -> Worth:
    """From the expansion; for an irregular sequence from its bounds; and else from its values."""
    term = at_integers(source.term)
    try:
        exact = _by_expansion(term)
    except (NoExpansion, TooShort) as error:
        try:
            model = bound(term, Shape.RAY, 0, 1).model
            exact = sp.S.Zero if model.trend < 0 else model.terms[0][1]
            if model.trend >= 0 and not (
                model.terms[0][0] == ONE
                and is_exact(exact)
                and all(m.trend < 0 for m, _ in model.terms[1:])
            ):
                raise NoBound("")
        except NoBound:
            wavy = oscillates(term) or calls_with(term, Trait.WAVE)
            if prove or (wavy and not term.has(sp.Sum, sp.Product)):
                raise ConvergenceError(
                    f"Cannot tell whether the sequence has a limit. "
                    f"{str(error).removesuffix(' Tables and sums still work.')}"
                ) from None
            piece = Extrapolated(Steps(source.start, source), notes=(BY_VALUES,))(
                bits_for(digits) + 2
            )
            return Worth(settled(piece), "converged")
    if prove and not native(exact):
        raise no_proof("the limit has a constant for which there are no rigorous bounds here")
    with precision(bits_for(digits) + 60):
        found = _exactly(
            value(exact),
            "expansion",
            f"The limit is {brief(exact)}, by the expansion of the sequence.",
            "converged",
        )
    notes = (
        () if exact.has(SumConstant) or exact.is_Integer else (f"It is exactly {brief(exact)}.",)
    )
    return Worth(replace(found.piece, notes=notes), found.status)
