"""ζ and its relatives: ψ, harmonic numbers and the polylogarithm."""

import math

import sympy as sp
from flint import acb, arb, ctx, fmpq

from symaccel.algebra.balls import Number, ball, log2, precision, real_if_exactly, widened
from symaccel.functions.digits import of_counting
from symaccel.functions.entry import Entry, Trait, at
from symaccel.functions.values import analytic, as_int, each, each_exactly

SERIES_RADIUS = fmpq(3, 4)  # within it, the polylogarithm's own series is the quickest way
LONGEST_HARMONIC = 10_000  # terms; an exact harmonic number has 0.43 digits for each


def _zeta(s: Number, a: Number | None = None) -> Number:
    return analytic("zeta", s) if a is None else real_if_exactly(acb(s).zeta(a))


def _harmonic(exact: bool, z: Number, power: Number = 1) -> Number:
    whole, degree = as_int(z), as_int(power)
    if exact and whole is not None and degree is not None and 0 <= whole < LONGEST_HARMONIC:
        if degree == 1:
            return fmpq.harmonic(whole)
        return sum((fmpq(j) ** -degree for j in range(1, whole + 1)), fmpq(0))
    if degree == 1:
        return analytic("digamma", z + 1) + arb.const_euler()
    return 0 if whole == 0 else _zeta(power) - _zeta(power, z + 1)


def _polygamma(order: Number, z: Number) -> Number:
    return real_if_exactly(acb(z).polygamma(order))


def _polylog(s: Number, z: Number) -> Number:
    if as_int(z) == 1:
        return _zeta(s)
    order = float(abs(s))
    if abs(z) <= SERIES_RADIUS and ball(s).real >= 0:
        total, j = arb(0), 1
        while log2(term := ball(z) ** j / arb(j) ** s) > log2(z) - ctx.prec:
            total, j = total + term, j + 1
        return widened(total, term / (1 - SERIES_RADIUS))
    # FLINT's formula has Γ(s) in it, and cancels by as much.
    with precision(ctx.prec + 2 * math.ceil(order * math.log2(order + 2))):
        value = acb(z).polylog(s)
    real = not isinstance(s, acb) and not isinstance(z, acb) and ball(z) < 1
    return value.real if real else value


ZETAS = (
    Entry(sp.zeta, "zeta", each(_zeta), digits=of_counting, singular=at(1, -1), traits=Trait.TAME),
    Entry(
        sp.harmonic,
        "harmonic HarmonicNumber",
        each_exactly(_harmonic),
        digits=of_counting,
        traits=Trait.TAME,
    ),
    Entry(
        sp.polygamma,
        "polygamma",
        each(_polygamma),
        forms={"digamma": lambda z: (0, z)},
        digits=of_counting,
    ),
    Entry(
        sp.polylog,
        "polylog",
        each(_polylog),
        digits=lambda s, z: of_counting(s) if z in (1, -1) else 0.0,
        counted=(0,),
        singular=lambda s, z: [z - 1],
    ),
)
