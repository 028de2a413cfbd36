"""A product, as the exponential of the sum of the logarithms of its factors.

The relative error of the product is the absolute error of that sum. So a large sum needs as many
more digits as it has before its point.
"""

import math
from dataclasses import replace

import sympy as sp

from symaccel.algebra.balls import Number, ball, bits_for, log2, precision, radius
from symaccel.errors import ConvergenceError, Undefined, UnsupportedError
from symaccel.functions.evaluate import native, number
from symaccel.functions.held import agree
from symaccel.functions.values import as_int
from symaccel.results.contribution import DIRECT, Contribution, Evaluated, lasting
from symaccel.series.formula import Formula
from symaccel.series.source import Source
from symaccel.summation.convergence import MAY_ALTERNATE
from symaccel.summation.precision import real_if_terms_are, refined
from symaccel.summation.short_sums import SHORT
from symaccel.summation.sums import summed


def _multiplied(source: Formula, total: Number, why: str, terms: int) -> Evaluated:
    """A product that was got exactly, for the reason `why`."""
    total = ball(total if (integer := as_int(total)) is None else integer)
    return Evaluated(
        Contribution(total, DIRECT, terms, (why,), rigorous=source.is_rigorous), "exact"
    )


def product_of(source: Formula, digits: int, count: int | None = None) -> Evaluated:
    """The product of the source's terms, or of the first `count`. A short one is multiplied out."""
    if count is not None and count <= SHORT:
        with precision(bits_for(digits) + 60):
            in_balls = math.prod(map(ball, source.values(0, count)))
            exact = sp.Mul(*source.exact(count))
            total = number(exact) if native(exact) and agree(number(exact), in_balls) else in_balls
            return _multiplied(source, total, "The factors are multiplied.", count)
    source.require_defined(count)
    logarithms = replace(source, term=sp.log(source.term))

    def attempt(wanted: int) -> tuple[Evaluated, int]:
        try:
            found = summed(logarithms, wanted, count)
        except Undefined as error:
            # This raises if the factor itself is undefined.
            index = error.at - source.start
            if not ball(source.values(index, 1)[0]).is_zero() and source.at(index) != 0:
                raise
            return _multiplied(source, 0, f"The factor at n = {error.at} is 0.", 0), 0
        except (ConvergenceError, UnsupportedError) as error:
            why = str(error).removesuffix(MAY_ALTERNATE)
            family = ConvergenceError if isinstance(error, ConvergenceError) else UnsupportedError
            raise family(
                f"No value can be given for the product. For the sum of the logarithms of its "
                f"factors: {why}"
            ) from None
        size, more = log2(found.contribution.total), 0
        if not (log2(radius(found.contribution.total)) < -bits_for(digits) - 2 or size < 0):
            more = math.ceil(size * math.log10(2)) + 1  # the digits before the logarithm's point
        product = exponentiated(found.contribution, source, bits_for(wanted + more))
        return Evaluated(product, found.status), more

    return refined(attempt, digits + 2)


def exponentiated(logarithm: Contribution, factors: Source, bits: int) -> Contribution:
    """The product from its logarithm. A negative factor adds iπ to that, but leaves it real."""
    with precision(bits + 60):
        total = real_if_terms_are(factors, replace(logarithm, total=logarithm.total.exp()))
    return replace(logarithm, total=total, notes=lasting(logarithm.notes), exact=None)
