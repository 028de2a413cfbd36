"""How long a number SymPy would compute, forecast before it is asked to."""

import math

import sympy as sp

NOT_FINITE = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds)


def magnitude_of(expr: sp.Expr) -> float:
    """|expr| for a constant, as a float that is at most 1e300. Otherwise 0."""
    if not expr.is_number or expr.has(*NOT_FINITE):
        return 0.0
    value = abs(expr if expr.is_Rational else expr.evalf(5))
    return float(min(value, 10**300)) if value.is_Number and value.is_finite else 0.0


def of_counting(*args: sp.Expr) -> float:
    """For a function that grows like the factorial of its largest argument."""
    count = max(map(magnitude_of, args))
    return count * math.log10(count / math.e + 1)


def of_product(factors: sp.Expr, *others: sp.Expr) -> float:
    """For a product of so many factors, none larger than the arguments."""
    largest = max(map(magnitude_of, (factors, *others)))
    return magnitude_of(factors) * math.log10(largest / math.e + 2)


def of_growth(z: sp.Expr) -> float:
    """For a function that grows like exp(z)."""
    return magnitude_of(sp.re(z)) * math.log10(math.e) if z.is_number else 0.0
