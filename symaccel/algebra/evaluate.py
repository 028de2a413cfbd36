"""A SymPy formula in n, lambdified onto lists of exact numbers and balls.

Values stay exact while that is cheap, so that a pole or a zero at an integer is seen as one. Where
the formula is undefined, the value is a ball that is not finite.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq

from symaccel._printing import brief
from symaccel.algebra import special
from symaccel.algebra.balls import BALLS, Number, ball, from_mp
from symaccel.algebra.ring import to_fmpq, to_rational
from symaccel.algebra.special import NAN
from symaccel.algebra.symbols import n
from symaccel.errors import UnsupportedError

Values = Sequence[Number]
Evaluator = Callable[[Values], Values]
FAR = 10**7  # past this index, a function that is evaluated by counting gives up
_CONSTANTS = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
    sp.I: lambda: acb(0, 1),
}


def number(expr: sp.Expr) -> Number:
    """A constant, at the working precision."""
    return to_fmpq(expr) if expr.is_Rational else evaluator(expr)([0])[0]


def evaluator(expr: sp.Expr, exact: bool = False) -> Evaluator:
    """Compile a formula. With `exact`, powers and factorials stay exact, however long they get."""
    compiled = _compile(expr, exact)
    if expr.has(n):
        return compiled
    return lambda points: [compiled([0])[0]] * len(points)


def native(expr: sp.Expr) -> bool:
    """Whether FLINT evaluates all of it: then the balls are rigorous, and any index is cheap."""
    if expr.is_Atom:
        return bool(expr == n or expr.is_Rational or expr in _CONSTANTS)
    known = expr.is_Add or expr.is_Mul or special.function(expr, False) is not None
    return known and all(map(native, expr.args))


def _compile(expr: sp.Expr, exact: bool) -> Evaluator:
    if expr == n:
        return lambda points: points
    if expr.is_Rational:
        value = int(expr) if expr.is_Integer else to_fmpq(expr)
        return lambda points: [value]
    if expr in _CONSTANTS:
        return lambda points: [_CONSTANTS[expr]()]
    if expr.is_Add:
        return _folded(operator.add, expr.args, exact)
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp < 0):
        return _quotient(expr, exact)
    if isinstance(expr, sp.Sum | sp.Product):
        return _running(expr, exact)
    if expr.func in (sp.sin, sp.cos, sp.exp) and expr.has(sp.pi):
        turns = sp.expand(expr.args[0] / (sp.pi * sp.I if expr.func == sp.exp else sp.pi))
        if not turns.has(sp.pi, sp.I):
            inner = evaluator(turns, exact)
            return lambda points: special.turned(expr.func.__name__, inner(points))
    function = special.function(expr, exact)
    if function is None:
        return lambda points: [_by_sympy(expr, point) for point in points]
    parts = [evaluator(argument, exact) for argument in expr.args]
    return lambda points: function(*(part(points) for part in parts))


def _folded(join: Any, args: Sequence[sp.Expr], exact: bool) -> Evaluator:
    parts = [evaluator(argument, exact) for argument in args or [sp.S.One]]
    return lambda points: reduce(lambda a, b: list(map(join, a, b)), (p(points) for p in parts))


def _quotient(expr: sp.Expr, exact: bool) -> Evaluator:
    factors = sp.Mul.make_args(expr)
    inverted = [f for f in factors if f.is_Pow and f.exp.is_Integer and f.exp < 0]
    above = _folded(operator.mul, [f for f in factors if f not in inverted], exact)
    if not inverted:
        return above
    below = _folded(operator.mul, [f.base**-f.exp for f in inverted], exact)
    return lambda points: list(map(special.divide, above(points), below(points)))


def _running(expr: sp.Expr, exact: bool) -> Evaluator:
    """An inner sum or product up to a bound that depends on n."""
    (index, low, high), body = (
        expr.limits[-1],
        expr.func(expr.function, *expr.limits[:-1]) if expr.limits[1:] else expr.function,
    )
    if body.has(n) or not low.is_Integer or not high.has(n):
        return lambda points: [_by_sympy(expr, point) for point in points]
    inner, last = evaluator(body.xreplace({index: n}), exact), evaluator(high, True)
    join, unit = (operator.add, 0) if isinstance(expr, sp.Sum) else (operator.mul, 1)

    def run(points: Values) -> Values:
        counts = [special.as_int(top - int(low) + 1) for top in last(points)]
        most = max((c for c in counts if c is not None and c < FAR), default=0)
        totals: list[Number] = [unit if exact else arb(unit)]
        for value in inner(range(int(low), int(low) + most)):
            totals.append(join(totals[-1], value))
        return [totals[c] if c is not None and 0 <= c <= most else NAN for c in counts]

    return run


def _by_sympy(expr: sp.Expr, point: Number) -> Number:
    """For what FLINT lacks. The radius is SymPy's word, and only small indices are tried."""
    if isinstance(point, BALLS) or abs(point) > FAR // 100:
        return NAN
    try:
        value = expr.subs(n, to_rational(fmpq(point))).doit()
        if value.is_Rational:
            return to_fmpq(value)
        if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            return NAN
        approximation = value.evalf(math.ceil(ctx.prec * 0.302) + 10)
        found = ball(from_mp(approximation._to_mpmath(ctx.prec + 10, allow_ints=False)))
    except (ValueError, TypeError, ArithmeticError, NotImplementedError, RecursionError):
        raise UnsupportedError(f"symaccel cannot evaluate {brief(expr)} as a number.") from None
    return found * (1 + arb(0, 1) / arb(2) ** ctx.prec)
