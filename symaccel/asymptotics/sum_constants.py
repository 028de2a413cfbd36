"""The constant C with which a partial sum is C less the tail: exact where known, and else named.

For a series that converges, C is the sum. For one that diverges it is the constant of the
Euler–Maclaurin formula, as Euler's γ is for Σ 1/n. Two families have closed forms. Terms
zⁿ (n + a)^(−s) logᵐ(n + a) give Hurwitz's ζ and its derivatives (DLMF 25.11), polylogarithms
(25.12) or Lerch's Φ (25.14), and quotients of factorials give a pFq (16.2) that SymPy can simplify.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import product

import sympy as sp
from mpmath import mpc, mpf
from sympy.polys.polyerrors import PolynomialError

from symaccel.algebra.complex import real_and_imaginary
from symaccel.algebra.constants import reflected, with_fewer_logs
from symaccel.algebra.field import zero
from symaccel.algebra.symbols import CALLS, Summed, n, slope_of
from symaccel.algebra.waves import phases_in
from symaccel.asymptotics.scales import exponential
from symaccel.asymptotics.signs import Signs, frequency_of
from symaccel.functions.digits import NOT_FINITE
from symaccel.functions.guard import built, substituted
from symaccel.functions.table import cuts_of
from symaccel.functions.zetas import stieltjes, zeta_derivative
from symaccel.terms.domain import defined, defined_from
from symaccel.terms.indefinite_sums import MOST_SHIFT, past_poles
from symaccel.terms.termination import end_of

_M = sp.Dummy("m", integer=True)
_W = sp.Symbol("w")
_Y = sp.Dummy("y", positive=True)
MOST_PERIOD = 12  # of a root of unity: each residue adds a value of ζ
MOST_PARAMETERS = 2  # of a pFq on either side; with more, SymPy can take minutes over it
# The hook by which `api` lends `nsum` to this layer. Its member takes a term, the first index and
# a number of digits, and gives the constant of the partial sums.
SUM_EVALUATORS: list[Callable[[sp.Expr, int, int], mpf | mpc]] = []


class SumConstant(Summed):
    """A named constant. For a series that converges it is the sum.

    Its arguments are the term as a Lambda, the first index, and the number in its name.
    """

    @classmethod
    def of(cls, term: sp.Expr, start: int, number: int) -> "SumConstant":
        return cls(sp.Lambda(_M, term.xreplace({n: _M})), start, number)

    @property
    def stays_real(self) -> bool:
        """Whether every term is real, for real values of the parameters."""
        term, start, _ = self.args
        parities = (term(2 * n + start + j).replace(sp.log, _log_together) for j in (0, 1))
        return all(stays_real(each, sp.S.Zero) for each in parities)

    def _eval_evalf(self, bits: int) -> sp.Expr | None:
        if not (self.is_number and SUM_EVALUATORS):
            return None
        term, start, _ = self.args
        value = SUM_EVALUATORS[0](term(n), int(start), math.ceil(bits * math.log10(2)) + 2)
        return sp.Expr._from_mpmath(value, bits)

    def __getstate__(self) -> dict[str, object]:
        """Name the evaluator in a pickle, so that loading imports the module that registers it."""
        return {"_evaluators": tuple(SUM_EVALUATORS)}


def _log_together(argument: sp.Expr) -> sp.Expr:
    return sp.log(sp.together(argument))


class _Unknown(Exception):
    """The constant has no closed form that is known here."""


def constant_of(term: sp.Expr, start: int, signs: Signs, number: int = 0) -> sp.Expr:
    """Return the constant for the sum of a term in n from `start`, and assume it defined.

    `number` goes into its name, if it needs one.
    """
    found = _closed_constant(term, start, signs)
    found = SumConstant.of(term, start, number) if found is None else with_fewer_logs(found)
    signs.assume(*defined_from(term, start), *defined(found))
    return found


def _closed_constant(term: sp.Expr, start: int, signs: Signs) -> sp.Expr | None:
    """Return the constant in closed form, or None.

    Each identity is used from an index at which it holds, and the terms before are written out.
    """
    end = end_of(term.xreplace({n: n + start}))
    if end is not None and end <= MOST_SHIFT:
        return _written_out(term, start, start + end)
    with suppress(_Unknown, PolynomialError, NotImplementedError):
        needed = Signs(signs.assumed)
        late = _splits_from(term, start, needed)
        found = _by_zeta(term, late) + _written_out(term, start, late)
        if not found.has(*NOT_FINITE):
            signs.assume(*needed.assumed)
            return found
    # SymPy's expand_func turns an Airy function into None.
    with suppress(_Unknown, PolynomialError, NotImplementedError, sp.SympifyError):
        first = past_poles(term, start)
        if first is not None:
            found = _by_hypergeometric(term, first) + _written_out(term, start, first)
            if not found.has(*NOT_FINITE):
                return found
    return None


def stays_real(term: sp.Expr, start: sp.Expr) -> bool:
    """Whether no root, logarithm or the like leaves the real axis, from the first index on."""
    known = {x: sp.Dummy(real=True) for x in term.free_symbols}
    known[n] = start + sp.Dummy(integer=True, nonnegative=True)
    calls = filter(cuts_of, term.atoms(sp.Pow, *CALLS))
    return not term.has(sp.I) and all(call.xreplace(known).is_extended_real for call in calls)


def _written_out(term: sp.Expr, start: int, end: int) -> sp.Expr:
    return sp.Add(*(substituted(term, {n: sp.Integer(j)}) for j in range(start, end)))


def _splits_from(term: sp.Expr, start: int, signs: Signs) -> int:
    """Find an index from which each root or logarithm of a product of factors n + a splits.

    That holds where the factors are positive. For a positive multiple of one, it always does.
    """
    late = start
    for call in term.atoms(sp.log, sp.Pow):
        argument, slope = call.args[0], slope_of(call.args[0])
        if slope == 0 or (call.is_Pow and call.exp.is_Integer):
            continue
        plain = not slope.has(n) and signs.is_real(slope) and signs.of(slope) == 1
        for a in _shifts(argument)[1]:
            if plain and not a.is_Integer:
                continue
            if not a.is_number:
                if not signs.is_real(a) or signs.of(a + start, prefer=1) != 1:
                    raise _Unknown
            elif a.is_real and -a < start + MOST_SHIFT:
                late = max(late, int(sp.floor(-a)) + 1)
            else:
                raise _Unknown
    return late


def _shifts(argument: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """Write an argument as c · Π (n + a)^e, and return c and the exponent e of each a."""
    if not argument.is_rational_function(n):
        raise _Unknown
    constant, factors = sp.factor(argument).as_independent(n, as_Add=False)
    exponents = {}
    for base, exponent in (factor.as_base_exp() for factor in sp.Mul.make_args(factors)):
        slope = slope_of(base)
        if slope.has(n) or slope == 0:
            raise _Unknown
        constant *= slope**exponent
        exponents[sp.expand(base.subs(n, 0) / slope)] = exponent
    return constant, exponents


def _by_hypergeometric(term: sp.Expr, start: int) -> sp.Expr:
    """Sum a term with factorials as a pFq, if it converges at least geometrically."""
    if not term.has(sp.factorial, sp.binomial):
        raise _Unknown
    if (ratio := sp.hypersimp(term.xreplace({n: _Y + start}), _Y)) is None:
        raise _Unknown
    sides = [sp.Poly(side, _Y) for side in sp.fraction(sp.cancel(ratio * (_Y + 1)))]
    if any(side.monic().as_expr().free_symbols - {_Y} for side in sides):
        raise _Unknown
    upper, lower = (
        [-z for z in sp.roots(sp.Poly(side.monic().as_expr(), _Y), multiple=True, filter="Q")]
        for side in sides
    )
    z, counts = sides[0].LC() / sides[1].LC(), [len(upper), len(lower)]
    fast = len(upper) <= len(lower) or (len(upper) == len(lower) + 1 and z.is_number and abs(z) < 1)
    if counts != [side.degree() for side in sides] or max(counts) > MOST_PARAMETERS or not fast:
        raise _Unknown
    if any(abs(c) > MOST_PERIOD or (c.is_Integer and c <= 0) for c in upper + lower):
        raise _Unknown
    found = sp.hyperexpand(sp.hyper(upper, lower, z))
    if found.has(sp.hyper, sp.exp_polar):
        raise _Unknown
    return sp.expand_mul(_written_out(term, start, start + 1) * found)


def _by_zeta(term: sp.Expr, start: int) -> sp.Expr:
    """Return the constant for a sum of terms zⁿ (n + a)^(−s) logᵐ(n + a).

    By partial fractions, this covers every rational function.
    """
    rewritten = term.replace(
        lambda e: isinstance(e, sp.sin | sp.cos) and e.has(n), lambda e: e.rewrite(sp.exp)
    )
    rewritten = rewritten.replace(
        lambda e: isinstance(e, sp.log) and e.has(n), lambda e: _split_log(e.args[0])
    )
    rewritten = rewritten.replace(
        lambda e: isinstance(e, sp.exp) and e.has(sp.log), lambda e: exponential(e.args[0])
    )
    total = sp.S.Zero
    for summand in sp.Add.make_args(_multiplied_out(rewritten)):
        z, cofactor = sp.S.One, sp.S.One
        for factor in sp.Mul.make_args(summand):
            base, exponent = factor.as_base_exp()
            if not base.has(n) and not slope_of(exponent).has(n):
                z, factor = z * base ** slope_of(exponent), base ** exponent.subs(n, 0)
            cofactor *= factor
        splits = cofactor.is_rational_function(n) and cofactor.has(n)
        fractions = sp.Add.make_args(sp.apart(cofactor, n)) if splits else [cofactor]
        total += sp.Add(*(_of_term(z, fraction, start) for fraction in fractions))
    total = reflected(sp.expand_mul(total))
    # With a parameter, the complex form is shorter, and holds for complex values too.
    real = rewritten.has(sp.I) and not total.free_symbols and stays_real(term, sp.Integer(start))
    return real_and_imaginary(total)[0] if real else total


def _multiplied_out(expr: sp.Expr) -> sp.Expr:
    """Expand products of sums, but not in denominators or in arguments."""
    if expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer and 1 < expr.exp <= MOST_PERIOD:
        factors = [expr.base] * int(expr.exp)
    elif expr.is_Mul:
        factors = list(expr.args)
    else:
        return sp.Add(*map(_multiplied_out, expr.args)) if expr.is_Add else expr
    if expr.is_rational_function(n):
        return expr
    choices = (sp.Add.make_args(_multiplied_out(factor)) for factor in factors)
    return sp.Add(*(sp.Mul(*choice) for choice in product(*choices)))


def _split_log(argument: sp.Expr) -> sp.Expr:
    constant, exponents = _shifts(argument)
    return sp.Add(sp.log(constant), *(e * sp.log(n + a) for a, e in exponents.items()))


def _of_term(z: sp.Expr, term: sp.Expr, start: int) -> sp.Expr:
    """Return the constant for zⁿ times a partial fraction, or powers and logs of one n + a."""
    if any(call.has(n) and not isinstance(call, sp.log) for call in term.atoms(*CALLS)):
        raise _Unknown
    if term.is_rational_function(n) and sp.denom(term).has(n):
        below = sp.sqf_part(sp.denom(term).as_independent(n, as_Add=False)[1], n)
        if sp.degree(below, n) > 1:
            fractions = sp.Add.make_args(sp.apart(term, n, full=True))
            return sp.Add(*(_of_roots(z, fraction, start) for fraction in fractions))
    bases = [x.args[0] for x in term.atoms(sp.log, sp.Pow) if x.args[0].has(n)]
    bases = [x for x in bases if x.is_polynomial(n) and sp.degree(x, n) == 1]
    chosen = [x for x in bases if term.has(sp.log(x))] or [x for x in bases if x != n] or [n]
    a = sp.cancel(chosen[0] / slope_of(chosen[0]) - n)
    shifted = term.xreplace({n: _Y - a}).replace(lambda e: e.is_Add, sp.expand_mul)
    total = sp.S.Zero
    for monomial in sp.Add.make_args(sp.expand(shifted, log=False)):
        c, cofactor = monomial.as_independent(_Y, as_Add=False)
        powers = sp.powsimp(cofactor).as_powers_dict()
        s, m = -sp.S(powers.pop(_Y, 0)), sp.S(powers.pop(sp.log(_Y), 0))
        if set(powers) - {sp.S.One} or s.has(_Y) or not (m.is_Integer and m >= 0):
            raise _Unknown
        total += c * _of_power(z, s, int(m), a, start)
    return total


def _of_roots(z: sp.Expr, fractions: sp.Expr, start: int) -> sp.Expr:
    """Return the constant for zⁿ times partial fractions over all the roots of a polynomial."""
    c, roots = fractions.as_independent(n, as_Add=False)
    if not isinstance(roots, sp.RootSum):
        raise _Unknown
    root = sp.Dummy("w") if fractions.has(_W) or z.has(_W) else _W
    each = sp.Lambda(root, _of_term(z, sp.factor(roots.fun(root)), start))
    found = sp.RootSum(roots.poly.replace(roots.poly.gen, root), each)
    return c * (found.doit() if roots.poly.degree() == 2 else found)


def _of_power(z: sp.Expr, s: sp.Expr, m: int, a: sp.Expr, start: int) -> sp.Expr:
    """Return the constant for zⁿ (n + a)^(−s) logᵐ(n + a).

    For a root of unity z, each residue class of n gives a value of Hurwitz's ζ.
    """
    first, frequency = start + a, frequency_of(z) if z.is_number and zero(abs(z) - 1) else None
    if frequency == 0:
        return _hurwitz(m, s, first) + _from_shift(s, m, a)
    by_log = s == 1 and not m and first.is_Integer and abs(first) <= MOST_SHIFT
    if frequency is not None and frequency.q <= MOST_PERIOD and not by_log:
        q = sp.Integer(frequency.q)
        classes = (z**j * _scaled(q, m, s, (first + j) / q) for j in range(q))
        return z**start * sp.Add(*classes)
    if m or (first.is_Integer and first < -MOST_SHIFT):
        raise _Unknown
    if not (first.is_Integer and first <= MOST_SHIFT):
        return z**start * sp.lerchphi(z, s, first)
    between = sp.Add(*(z**j * sp.Integer(j) ** -s for j in range(min(first, 1), max(first, 1))))
    return (_polylog(s, z, frequency) + (between if first < 1 else -between)) / z**a


def _polylog(s: sp.Expr, z: sp.Expr, frequency: sp.Expr | None) -> sp.Expr:
    """Return Liₛ(z). On the unit circle, write it so that a Fourier series gets its plain sum.

    For z = exp(iθ) and 0 < θ < 2π, Li₁(z) = −log(2 sin(θ/2)) + i(π − θ)/2, and
    Liₛ(z) + (−1)ˢ Liₛ(1/z) = −(2πi)ˢ Bₛ(θ/2π)/s! (DLMF 24.8.3).
    """
    if frequency is None and z.is_number and len(phases := phases_in(z)) == 1:
        ((call, angle),) = phases.items()
        if z in (call, -call):
            frequency = angle / (2 * sp.pi) + (0 if z == call else sp.S.Half)
    if frequency is None or not (frequency.is_real and s.is_Integer and 0 < s <= MOST_PERIOD):
        return sp.expand_func(sp.polylog(s, z))
    whole = built(sp.floor, frequency)
    if not whole.is_Integer:
        return sp.expand_func(sp.polylog(s, z))
    t = frequency - whole
    if s == 1:
        chord = 2 * (-1) ** whole * sp.sin(sp.expand_mul(sp.pi * frequency))
        return sp.I * sp.pi * (sp.S.Half - t) - sp.log(chord)
    if not frequency.as_coeff_Add()[1].is_negative and whole >= 0:  # one of z and 1/z stays
        return sp.polylog(s, z)
    bernoulli = sp.expand((2 * sp.pi * sp.I) ** s * sp.bernoulli(s, t) / sp.factorial(s))
    return -bernoulli - (-1) ** s * sp.polylog(s, 1 / z)


def _scaled(q: sp.Expr, m: int, s: sp.Expr, a: sp.Expr) -> sp.Expr:
    """Return the constant of Σ (q (j + a))^(−s) logᵐ(q (j + a))."""
    terms = (sp.binomial(m, i) * sp.log(q) ** (m - i) * _hurwitz(i, s, a) for i in range(m + 1))
    return q**-s * sp.Add(*terms)


def _hurwitz(m: int, s: sp.Expr, a: sp.Expr) -> sp.Expr:
    """Return (−d/ds)ᵐ ζ(s, a), or at s = 1 the same without the pole: Stieltjes's γₘ(a)."""
    if a.is_Rational and not 0 < a <= 1 and abs(a) < MOST_SHIFT:
        least = a + 1 - sp.ceiling(a)
        between = (min(a, least) + j for j in range(abs(a - least)))
        terms = sp.Add(*(y**-s * (sp.log(y) ** m if m else 1) for y in between))
        return _hurwitz(m, s, least) + (terms if a < least else -terms)
    if a == sp.S.Half:  # ζ(s, 1/2) = (2ˢ − 1) ζ(s)
        pole = 2 * (-1) ** m * sp.log(2) ** (m + 1) / (m + 1) if s == 1 else 0
        return _scaled(a, m, s, sp.S.One) - _hurwitz(m, s, sp.S.One) + pole
    if m == 0 and s == 2 and 4 * a in (1, 3):
        return sp.pi**2 + 8 * sp.Catalan * (2 - 4 * a)
    if m == 0 and a.is_Rational and a >= MOST_SHIFT:  # SymPy would write out all the terms before
        return sp.zeta(s, a, evaluate=False) if s != 1 else -sp.polygamma(0, a, evaluate=False)
    if m == 0 and s.is_Integer and s > 0 and (a != 1 or s == 1):
        value = sp.polygamma(s - 1, a)  # with a parameter, ψ(a + 1) = ψ(a) + 1/a would add a pole
        return (-1) ** s * (sp.expand_func(value) if a.is_number else value) / sp.factorial(s - 1)
    if m == 0:
        return sp.zeta(s) if a == 1 else sp.zeta(s, a)
    if s == 1 and a.has(sp.I):  # mpmath takes minutes over Stieltjes's constants there
        raise _Unknown
    return stieltjes(sp.Integer(m), a) if s == 1 else (-1) ** m * zeta_derivative(m, s, a)


def _from_shift(s: sp.Expr, m: int, a: sp.Expr) -> sp.Expr:
    """Return the constant that ∫ y^(−s) logᵐ y dy gains when y = n + a is expanded in n.

    With q = 1 − s, the integral is the m-th derivative in q of y^q/q, and the constant is that of
    binomial(q, q₀) a^q₀/q at the integer q₀.
    """
    if a == 0 or not (s.is_Integer and s <= 0):
        return sp.S.Zero
    q, q0 = sp.Dummy(), 1 - s
    return (sp.expand_func(sp.binomial(q, q0)) * a**q0 / q).diff(q, m).subs(q, q0)
