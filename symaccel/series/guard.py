"""Builds SymPy expressions, but first refuses those that SymPy would take ages to evaluate."""

import math
from collections.abc import Mapping
from typing import Any

import sympy as sp

from symaccel._limits import check

_COUNTING = {
    *(sp.factorial, sp.factorial2, sp.gamma, sp.loggamma, sp.harmonic, sp.zeta, sp.catalan),
    *(sp.bernoulli, sp.fibonacci, sp.lucas, sp.polygamma, sp.digamma, sp.beta),
}
_BY_LAST = (sp.binomial, sp.RisingFactorial, sp.FallingFactorial)
_GROWING = (sp.exp, sp.sinh, sp.cosh, sp.sin, sp.cos, sp.erfc, sp.erf, sp.Ei)
NOT_FINITE = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds)


def _magnitude(expr: sp.Expr) -> float:
    """|expr| for a constant, as a float that is at most 1e300. Otherwise 0."""
    if not expr.is_number or expr.has(*NOT_FINITE):
        return 0.0
    value = abs(expr if expr.is_Rational else expr.evalf(5))
    return float(min(value, 10**300)) if value.is_Number and value.is_finite else 0.0


def _digits(expr: sp.Expr) -> float:
    """The length of the longest number in an expression."""
    return max((math.log10(max(abs(q.p), q.q)) for q in expr.atoms(sp.Rational)), default=0.0)


def _power_digits(base: sp.Expr, exponent: sp.Expr) -> float:
    if base in (0, 1, -1) and exponent.is_Rational:
        return 0.0
    if exponent.is_Rational and base.is_Rational and exponent.q > 1:
        # SymPy takes the root of a composite number by raising its factors to the numerator.
        counts = sp.factorrat(base, limit=1000).values() if _digits(base) < 100 else (1, 2)
        if len(set(map(abs, counts))) > 1:
            return max(_magnitude(exponent), _magnitude(sp.S(exponent.p)) / 1000) * _digits(base)
    if exponent.is_number:
        return _magnitude(exponent) * max(_digits(base), math.log10(_magnitude(base) + 2))
    if not base.is_Rational or base == -1:
        return 0.0
    # Shifting or expanding splits 2^(n + c) and 2^(cn) into powers of numbers.
    samples = (substituted(exponent, dict.fromkeys(exponent.free_symbols, sp.S(j))) for j in (0, 1))
    return max(map(_magnitude, samples)) * _digits(base)


def built(function: Any, *args: sp.Expr) -> sp.Expr:
    """function(*args), unless a number in it would be past the limit."""
    if function is sp.binomial and args[0].is_Integer and args[0] < 0 and args[-1].free_symbols:
        top, m = args  # SymPy calls this infinite, since it does not know that m is whole
        return (-1) ** m * sp.rf(-top, m) / sp.factorial(m)
    digits = 0.0
    if function is sp.Pow:
        digits = _power_digits(*args)
    elif function in _COUNTING:
        count = max(map(_magnitude, args))
        digits = count * math.log10(count / math.e + 1)
    elif function in _BY_LAST:
        digits = _magnitude(args[-1]) * math.log10(max(map(_magnitude, args)) / math.e + 2)
    elif function in _GROWING:
        part = args[0] / sp.I if function in (sp.sin, sp.cos) else args[0]
        digits = _magnitude(sp.re(part)) * 0.43 if part.is_number else 0.0
        for term in sp.Add.make_args(part):  # SymPy turns exp(c·log a) into a^c
            for call in term.atoms(sp.log) & set(sp.Mul.make_args(term)):
                digits = max(digits, _power_digits(call.args[0], term / call))
    elif function is sp.Mul:
        digits = sum(_digits(arg.as_coeff_Mul()[0]) for arg in args) / 2
    check("number_digits", digits, "A number in the formula")
    result = function(*args)
    if result.is_Rational or function is sp.Mul:
        check("number_digits", _digits(result.as_coeff_Mul()[0]), "A number in the formula")
    return result


def substituted(expr: sp.Expr, values: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """The expression with values for symbols, all at once, and each step guarded."""
    if expr in values:
        return values[expr]
    if not expr.free_symbols & values.keys():
        return expr
    if isinstance(expr, sp.Sum | sp.Product | sp.Piecewise | sp.Order | sp.hyper):
        return expr.subs(values, simultaneous=True)
    return built(expr.func, *(substituted(argument, values) for argument in expr.args))
