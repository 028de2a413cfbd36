"""Powers and special functions on lists of numbers, sharing work between neighbouring values."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpz

from symaccel.algebra.balls import BALLS, Number, ball, finite, real_if_exactly
from symaccel.algebra.symbols import n

NAN = arb("nan")
Values = Sequence[Number]
EXACT_BITS = 2_000_000  # the longest exact power or factorial
SIEVE_FROM = 400  # bits; below this, a power costs less than finding a factor


def as_int(value: Number) -> int | None:
    """The value as an int, if it is exactly one."""
    if isinstance(value, BALLS):
        return None
    return int(value) if not isinstance(value, fmpq) or value.q == 1 else None


def divide(a: Number, b: Number) -> Number:
    if isinstance(a, BALLS) or isinstance(b, BALLS):
        return a / b
    return fmpq(a) / b if b else NAN


def _analytic(name: str, value: Number, *more: Any) -> Number:
    """A method of arb, or of acb where the real function is not defined."""
    value = ball(value)
    if hasattr(value, name):
        result = getattr(value, name)(*more)
        if result.is_finite() or isinstance(value, acb):
            return result
    return real_if_exactly(getattr(acb(value), name)(*more))


def _sieved(values: Values, direct: Callable[[Number], Number], join: Any) -> Values:
    """f at many integers, where f(ab) = join(f(a), f(b)): only primes are computed directly."""
    if ctx.prec < SIEVE_FROM or len(values) < 50:
        return list(map(direct, values))
    known: dict[int, Number] = {}

    def at(m: int) -> Number:
        if m not in known:
            p = next((p for p in range(2, math.isqrt(m) + 1) if m % p == 0), m)
            known[m] = direct(m) if p == m else join(at(p), at(m // p))
        return known[m]

    return [at(m) if type(m) is int and 0 < m < 20 * len(values) else direct(m) for m in values]


def _stepped(values: Values, direct: Callable[[Number], Number], factor: Any) -> Values:
    """f at many points, where f(z + 1) = factor(z) · f(z). Complex balls would swell this way."""
    results: list[Number] = []
    for i, z in enumerate(values):
        back = next(
            (j for j in range(i - 1, max(i - 7, -1), -1) if 0 < (as_int(z - values[j]) or 0) < 13),
            None,
        )
        if back is None or isinstance(results[back], acb) or not finite(results[back]):
            results.append(direct(z))
        else:
            steps = range(int(z - values[back]))
            results.append(math.prod(factor(values[back] + j) for j in steps) * results[back])
    return results


def power(base: Number, exponent: Number, exact: bool = False) -> Number:
    whole = as_int(exponent)
    if not isinstance(base, BALLS):
        if base == 1 or (base == -1 and whole is not None):
            return -1 if base == -1 and (whole or 0) % 2 else 1
        if base == 0 and whole != 0:
            return 0 if ball(exponent).real > 0 else NAN
        if whole is not None:
            length = abs(whole) * fmpq(base).height_bits()
            if length <= (EXACT_BITS if exact else 4 * ctx.prec) and (exact or abs(whole) < 65):
                return base**whole if whole >= 0 else fmpq(base) ** whole
        elif exact and isinstance(exponent, fmpq) and base > 0 and exponent.q < 100:
            root = fmpq(*(part.root(int(exponent.q)) for part in (fmpq(base).p, fmpq(base).q)))
            if root ** int(exponent.q) == base:
                return power(root, exponent.p, exact)
    if whole is not None:
        return ball(base) ** whole
    result = ball(base) ** ball(exponent)
    return result if result.is_finite() else real_if_exactly(acb(base) ** acb(exponent))


def _powers(expr: sp.Expr, exact: bool, bases: Values, exponents: Values) -> Values:
    if not bases:
        return []
    if expr.base == -1 and all(type(e) is int for e in exponents):
        return [1 - 2 * (e & 1) for e in exponents]
    if not expr.base.has(n) and not exact:
        return _stepped(exponents, lambda e: ball(power(bases[0], e)), lambda _: bases[0])
    if expr.exp.is_Integer and 0 < expr.exp < 9 and all(type(b) is int for b in bases):
        return [b ** exponents[0] for b in bases]
    if exact or expr.exp.has(n) or expr.exp.is_Integer:
        return [power(b, e, exact) for b, e in zip(bases, exponents, strict=True)]
    if abs(expr.exp) == sp.S.Half and all(type(b) is int and b > 0 for b in bases):
        return list(map(arb.sqrt if expr.exp > 0 else arb.rsqrt, map(arb, bases)))
    return _sieved(bases, lambda b: power(b, exponents[0]), operator.mul)


def _gamma(exact: bool, z: Number) -> Number:
    whole = as_int(z)
    if whole is not None and whole <= 0:
        return NAN
    if whole is not None and whole < (EXACT_BITS // 20 if exact else 3):
        return fmpz.fac_ui(whole - 1) if exact else arb(1)
    return _analytic("gamma", z)


def _gammas(exact: bool, values: Values) -> Values:
    return _stepped(values, partial(_gamma, exact), lambda z: z)


def _rising(exact: bool, a: Number, m: Number) -> Number:
    whole, base = as_int(m), as_int(a)
    if whole is not None and base is not None and base <= 0 < base + whole:
        return 0
    if exact and whole is not None and 0 <= whole < EXACT_BITS // 40:
        return math.prod(a + j for j in range(whole))
    if whole is not None and base is not None and base < 0 <= whole:  # FLINT would meet poles
        return (1 - 2 * (whole % 2)) * _rising(exact, 1 - base - whole, whole)
    return _analytic("rising", acb(a) if isinstance(m, acb) else a, m)


def _risings(exact: bool, bases: Values, counts: Values) -> Values:
    if len(bases) > 1 and bases[0] is bases[-1] is bases[1]:
        return _stepped(counts, partial(_rising, exact, bases[0]), lambda m: bases[0] + m)
    return list(map(partial(_rising, exact), bases, counts))


def _binomial(exact: bool, a: Number, m: Number) -> Number:
    if (as_int(m) or 0) < 0:
        return 0
    return divide(_rising(exact, a - m + 1, m), _gamma(exact, m + 1))


def _double_factorial(exact: bool, z: Number) -> Number:
    whole = as_int(z)
    if whole is None:
        return NAN
    half, odd = divmod(whole + 1, 2)
    if odd:
        return power(2, half, exact) * _gamma(exact, half + 1)
    return power(2, half, exact) * _rising(exact, fmpq(1, 2), half)


def _rounded(name: str, z: Number) -> Number:
    if not isinstance(z, BALLS):
        return int(getattr(fmpq(z), name)())
    whole = getattr(z, name)().unique_fmpz() if isinstance(z, arb) else None
    return NAN if whole is None else int(whole)


def _harmonic(exact: bool, z: Number) -> Number:
    whole = as_int(z)
    if exact and whole is not None and 0 <= whole < 10_000:
        return fmpq.harmonic(whole)
    return _analytic("digamma", z + 1) + arb.const_euler()


def _bessel(kind: str, order: Number, z: Number) -> Number:
    return _analytic("bessel_" + kind, acb(z) if isinstance(order, acb) else z, ball(order))


def turned(name: str, turns: Values) -> Values:
    """sin(πt), cos(πt) or exp(iπt), exact where the value is 0, ±1/2 or ±1."""

    def cosine(t: Number) -> Number:
        if isinstance(t, BALLS):
            return t.cos_pi()
        value = arb.cos_pi_fmpq(fmpq(t))
        return fmpq((2 * value).unique_fmpz(), 2) if value.is_exact() else value

    if name == "exp":
        return [real_if_exactly(acb(t).exp_pi_i()) for t in turns]
    return [cosine(t - fmpq(1, 2) if name == "sin" else t) for t in turns]


_DIRECT = "exp sin cos tan cot sec csc sinh cosh tanh coth sech csch sinc erf erfc"
_NAMED = {getattr(sp, name): name for name in _DIRECT.split()} | {
    **{getattr(sp, name): name for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh")},
    **{sp.zeta: "zeta", sp.loggamma: "lgamma", sp.Si: "si", sp.Ci: "ci", sp.Ei: "ei"},
    sp.LambertW: "lambertw",
}
_OF_RECIPROCAL = {
    **{sp.acot: "atan", sp.asec: "acos", sp.acsc: "asin"},
    **{sp.acoth: "atanh", sp.asech: "acosh", sp.acsch: "asinh"},
}


def function(expr: sp.Expr, exact: bool) -> Callable[..., Values] | None:
    """The outermost function of `expr`, as a function of one list for each argument."""
    whole_lists: dict[Any, Callable[..., Values]] = {
        sp.Pow: partial(_powers, expr, exact),
        sp.gamma: partial(_gammas, exact),
        sp.factorial: lambda values: _gammas(exact, [z + 1 for z in values]),
        sp.RisingFactorial: partial(_risings, exact),
        sp.log: lambda values: _sieved(values, partial(_analytic, "log"), operator.add),
    }
    one_by_one: dict[tuple[Any, int], Callable[..., Number]] = {
        **{(f, 1): partial(_analytic, name) for f, name in _NAMED.items()},
        **{
            (f, 1): partial(lambda name, z: _analytic(name, divide(1, z)), name)
            for f, name in _OF_RECIPROCAL.items()
        },
        (sp.binomial, 2): partial(_binomial, exact),
        (sp.FallingFactorial, 2): lambda a, m: _rising(exact, a - m + 1, m),
        (sp.catalan, 1): lambda z: divide(_binomial(exact, 2 * z, z), z + 1),
        (sp.beta, 2): lambda a, b: divide(_gamma(exact, a), _rising(exact, b, a)),
        (sp.factorial2, 1): partial(_double_factorial, exact),
        (sp.harmonic, 1): partial(_harmonic, exact),
        (sp.polygamma, 2): lambda m, z: real_if_exactly(acb(z).polygamma(m)),
        (sp.zeta, 2): lambda s, a: real_if_exactly(acb(s).zeta(a)),
        **{(getattr(sp, "bessel" + kind), 2): partial(_bessel, kind) for kind in "jyik"},
        (sp.floor, 1): partial(_rounded, "floor"),
        (sp.ceiling, 1): partial(_rounded, "ceil"),
        (sp.Mod, 2): lambda a, b: a - b * _rounded("floor", divide(a, b)),
        (sp.Abs, 1): abs,
        (sp.sign, 1): lambda z: z.sgn() if isinstance(z, BALLS) else (z > 0) - (z < 0),
        (sp.re, 1): lambda z: ball(z).real,
        (sp.im, 1): lambda z: ball(z).imag,
    }
    if expr.func in whole_lists:
        return whole_lists[expr.func]
    single = one_by_one.get((expr.func, len(expr.args)))
    return None if single is None else lambda *lists: list(map(single, *lists))
