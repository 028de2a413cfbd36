"""Finite sums that are short enough to be added up term by term, or whose term is a polynomial."""

from functools import partial

import sympy as sp
from flint import fmpq_poly

from symaccel.algebra.balls import ball, precision
from symaccel.algebra.rationals import to_rational
from symaccel.algebra.symbols import n
from symaccel.display.formulas import plain
from symaccel.functions.evaluate import native, number
from symaccel.functions.held import agree
from symaccel.results.contribution import DIRECT, Aside, Contribution, as_fraction
from symaccel.series.formula import Formula
from symaccel.series.partial_sums import partial_sum

SHORT = 500  # terms; so many are added up exactly
LONG = 20_000  # terms; so many are added up in balls
LONGEST_EXACT = 70  # characters of an exact value that is worth showing
FAULHABER = "Faulhaber's formula"
POLYNOMIAL = "The term is a polynomial, so Faulhaber's formula gives its sum before n = {} exactly."
ENDS = "The terms before n = {} are added up, and there are no others."


def short_sum(source: Formula, count: int, bits: int) -> Contribution:
    """The sum of the first `count` terms. More than LONG must be a polynomial, or recurrent.

    SymPy's exact sum shows what cancels, but it is used only where ball arithmetic bears it out.
    """
    stop = source.start + count
    added = partial(
        Contribution, method=DIRECT, proof=(ENDS.format(stop),), N=stop, rigorous=source.is_rigorous
    )
    with precision(bits + 60):
        one_by_one = count <= LONG or bool(source.equations)
        in_balls = partial_sum(source, 0, count) if one_by_one else None
        if one_by_one and count > SHORT:
            return added(in_balls, terms=count)
        exact, used = exact_sum(source, count)
        total = ball(int(exact) if exact.is_Integer else number(exact))
        if in_balls is not None and not (native(exact) and agree(total, in_balls)):
            return added(in_balls, terms=used)
    short = exact.is_Rational and not exact.is_Integer and len(plain(exact)) <= LONGEST_EXACT
    notes = (Aside(f"It is exactly {plain(exact)}."),) if short else ()
    if not one_by_one:
        added, used = partial(added, method=FAULHABER, proof=(POLYNOMIAL.format(stop),)), 0
    return added(total, terms=used, notes=notes, exact=as_fraction(exact))


def _power_sum(k: int, first: int, count: int) -> sp.Expr:
    """The sum of nᵏ over so many integers from `first`, by Bernoulli's formula (DLMF 24.4.9)."""
    polynomial = fmpq_poly.bernoulli_poly(k + 1)
    return to_rational((polynomial(first + count) - polynomial(first)) / (k + 1))


def exact_sum(source: Formula, count: int) -> tuple[sp.Expr, int]:
    """The sum of the first `count` terms in SymPy, and their number without trailing zeros."""
    if count > SHORT:
        # The term as written needs no shift, but it may be a polynomial only at the integers.
        term, first = (source.term, source.start) if source.term.is_polynomial(n) else (source.a, 0)
        terms = sp.poly(term, n).terms()
        return sp.Add(*(c * _power_sum(k, first, count) for (k,), c in terms)), count
    terms = source.exact(count)
    return sp.Add(*terms), max((i + 1 for i, term in enumerate(terms) if term != 0), default=0)
