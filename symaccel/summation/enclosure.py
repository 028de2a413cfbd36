"""Rational bounds on a sum: a proved ball, rounded outward.

The ball comes from the plan, or from the bracket of Weniger's transformation, which is Theorem 6 of
`derivations/enclosure.md`.
"""

import math
from dataclasses import replace

import sympy as sp
from flint import fmpq
from mpmath import mpf

from symaccel.algebra.balls import Number, log2, midpoint, precision
from symaccel.algebra.rationals import to_rational
from symaccel.algebra.sizes import degree_bound
from symaccel.algebra.symbols import n, slope_of
from symaccel.bounds.constants import value
from symaccel.errors import ConvergenceError
from symaccel.results.contribution import Contribution, no_proof, no_proof_after
from symaccel.results.result import Certificate, certificate_of, result
from symaccel.results.tolerance import DEFAULT_DIGITS, Attempt, Tolerance
from symaccel.series.formula import Formula
from symaccel.summation.algorithms.bracket import LEAST_ORDER, Bracket, bracket
from symaccel.summation.sums import summed


def decimal_unit(value: Number, digits: int) -> fmpq:
    """A power of ten some places beyond the last digit of the value."""
    size = log2(value) if not value.is_zero() else 0
    return fmpq(10) ** (math.floor(size * math.log10(2)) - digits - 4)


def _outward(total: Number, digits: int) -> tuple[sp.Expr, sp.Expr]:
    """Short rationals about a ball. For a complex one, they are corners of a rectangle."""
    unit, found = decimal_unit(total, digits), []
    for side, rounding in ((-1, fmpq.floor), (1, fmpq.ceil)):
        ends = (midpoint(x) + side * midpoint(x.rad()) for x in (total.real, total.imag))
        real, imaginary = (to_rational(rounding(x / unit) * unit) for x in ends)
        found.append(real + sp.I * imaginary)
    return found[0], found[1]


def _is_polynomial_times_power(source: Formula) -> bool:
    """Whether the term is p(n) (−x)ⁿ, with a low degree and x > 0. W sums that exactly."""
    factors = [f for f in sp.Mul.make_args(source.a) if not f.is_polynomial(n)]
    plain = all(f.is_Pow and f.base.is_Rational and slope_of(f.exp).is_Integer for f in factors)
    plain = plain and degree_bound(source.a) < LEAST_ORDER
    return plain and bool(source.beta.subs(n, 10**9).is_positive)


def _bracket(source: Formula, digits: int, by_w: bool, floor: float) -> Bracket:
    """The proved sum, by W if that is asked for or is exact, and otherwise by the plan."""
    if source.end is None and (by_w or _is_polynomial_times_power(source)):
        return bracket(source, digits)
    found = summed(source, digits + 1, floor=floor)
    if found.status == "antilimit":
        raise no_proof("the series diverges, so it has only an antilimit")
    exact = found.contribution.exact
    total = found.contribution.total if exact is None else sp.Rational(exact)
    return Bracket(total, certificate_of(found.contribution, found.bits))


def rational_bounds(
    source: Formula, tolerance: Tolerance, by_w: bool
) -> tuple[sp.Expr, sp.Expr, Certificate]:
    """A lower and an upper bound on the sum, and their proof. A rational sum is both of them."""
    tried: list[tuple[Bracket, int]] = []

    def attempt(asked: int | None) -> Attempt:
        digits = asked or DEFAULT_DIGITS
        found = _bracket(source, digits, by_w, tolerance.floor)
        tried.append((found, digits))
        with precision(found.certificate.bits + 100):
            return Attempt(result(Contribution(value(found.total), "", 0), digits, ""), digits)

    try:  # the bounds are twice the radius apart, and are rounded outward
        replace(tolerance, atol=tolerance.atol / 4).closest(attempt)
    except ConvergenceError as error:
        raise no_proof_after(error) from None
    found, digits = tried[-1]
    if isinstance(found.total, sp.Rational):
        return found.total, found.total, found.certificate
    with precision(found.certificate.bits + 100):
        return *_outward(value(found.total), digits), found.certificate


def is_tight(lower: sp.Expr, upper: sp.Expr, digits: int, atol: mpf = 0) -> bool:
    """Whether two bounds are at most `atol` apart, or 10^(−digits) of the smaller in modulus."""
    width, *ends = (sum(x**2 for x in z.as_real_imag()) for z in (upper - lower, lower, upper))
    return bool(width * 100**digits <= min(ends) or width <= sp.Rational(sp.Float(atol)) ** 2)
