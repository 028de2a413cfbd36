"""The signs, moduli and frequencies of constants, on which the order of size of two terms turns.

A number is evaluated as a ball, and an exact test decides whether it is 0. Where a parameter
decides a sign, the natural case is assumed and recorded. The frequency of xⁿ is arg x/2π: it is 0
for a positive x, and 1/2 for an alternating factor.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

import sympy as sp
from flint import acb, arb, fmpq
from sympy.logic.boolalg import Boolean

from symaccel._advice import advice
from symaccel.algebra.balls import ball, precision
from symaccel.algebra.field import zero
from symaccel.algebra.rationals import to_fmpq
from symaccel.algebra.symbols import Summed, n
from symaccel.algebra.zero import CannotTell
from symaccel.asymptotics.monomial_order import Exponents, exponents_of, growth_of
from symaccel.display.sentences import listed
from symaccel.errors import UnsupportedError
from symaccel.functions.evaluate import number
from symaccel.terms import real_parts
from symaccel.terms.assumptions import NOTHING, Assumptions, non_zero

BITS = (128, 4000)  # the second is for constants that are nearly 0, but not quite
LONGEST_PERIOD = 60  # each residue class is expanded on its own
_PLAIN = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.atan, sp.gamma, sp.Abs)


def _real(expr: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """Return the expression with its parameters taken as real, and the substitution back."""
    forth = {s: sp.Dummy(s.name, real=True) for s in expr.free_symbols if s.is_real is None}
    return expr.xreplace(forth), {dummy: s for s, dummy in forth.items()}


def _numeric_sign(real: sp.Expr, exact: Callable[[], sp.Expr]) -> int:
    """Return the sign of the real part of a number. `exact()` is 0 just if that is."""
    for bits in BITS[:1] if real.has(Summed) else BITS:
        with precision(bits):
            value = ball(number(real)).real
        if value > 0 or value < 0:
            return 1 if value > 0 else -1
        if bits == BITS[0] and zero(exact()):
            return 0
    raise CannotTell(real)


def _realised(expr: sp.Expr, change: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """Apply re, Abs or arg to an expression, for real parameters."""
    real, back = _real(expr)
    return change(real).xreplace(back)


def _norm(x: sp.Expr, conjugate: sp.Expr) -> sp.Expr:
    above, below = map(sp.expand, sp.fraction(sp.together(x * conjugate)))
    return sp.cancel(above / below)


def _is_plain(expr: sp.Expr) -> bool:
    """Whether it has no function that may leave the real axis, but for roots and logarithms."""
    calls = (call for call in expr.atoms(sp.Function) if call.free_symbols)
    return all(isinstance(call, _PLAIN) for call in calls)


class Signs:
    """Decides signs, and keeps in `assumed` the relations that its answers rest on.

    These begin with those `given`. With `asks`, the user could have said which regime is meant, and
    is asked if none is natural.
    """

    def __init__(self, given: Assumptions = NOTHING, asks: bool = False) -> None:
        self.assumed, self._asks = given, asks
        self.methods: tuple[str, ...] = ()  # that expanded the sums with n in their terms
        self._ranked: list[set[sp.Symbol]] = []

    @property
    def conditions(self) -> tuple[str, ...]:
        return self.assumed.text

    def assume(self, *relations: Boolean) -> None:
        self.assumed = self.assumed.given(*dict.fromkeys(relations))

    def _side(self, above: Boolean, below: Boolean, prefer: int | None) -> int | None:
        """Return 1 or −1 for the relation that holds. If neither is known to, one is assumed.

        That is the one that `prefer` names, if it can be met. With None, nothing is assumed.
        """
        sides = {1: above, -1: below}
        known = next((side for side in sides if self.assumed.implies(sides[side])), None)
        if known or not prefer:
            return known
        side = prefer if self.assumed.admits(sides[prefer]) else -prefer
        self.assume(sides[side])
        return side

    def real_part(self, expr: sp.Expr) -> sp.Expr:
        """Return the real part. Parameters stay as they are, unless they are multiplied by i."""
        if expr.is_number:
            return expr if expr.is_Rational or self.is_real(expr) else sp.re(expr)
        if (mirrored := self._conjugate(expr)) is not None:
            return sp.expand((expr + mirrored) / 2)
        return _realised(expr, sp.re) if expr.has(sp.I) else expr

    def polar(self, x: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """Return |x| and an argument of x. A factor that is written without i keeps its sign."""
        size, angle = sp.S.One, sp.S.Zero
        commensurate = x.is_number and frequency_of(x) is not None
        for factor in [x] if commensurate else sp.Mul.make_args(x):
            if isinstance(factor, sp.exp) and (factor.free_symbols or frequency_of(factor) is None):
                real = self.real_part(factor.args[0])
                size, angle = size * sp.exp(real), angle + sp.expand((factor.args[0] - real) / sp.I)
            elif (mirrored := self._conjugate(factor)) is not None:
                height = sp.expand((factor - mirrored) / (2 * sp.I))
                side = -1 if height.could_extract_minus_sign() else 1
                size *= sp.sqrt(_norm(factor, mirrored))
                angle += side * sp.atan2(side * height, self.real_part(factor))
            elif factor.is_number or factor.has(sp.I):
                frequency = frequency_of(factor)
                size *= _realised(factor, sp.Abs)
                if frequency is None:
                    angle += _realised(factor, sp.arg)
                else:
                    angle += 2 * sp.pi * (frequency if 2 * frequency <= 1 else frequency - 1)
            else:
                size *= factor
        return size, angle

    def _conjugate(self, x: sp.Expr) -> sp.Expr | None:
        """Return the conjugate of one such as x + i√(1 − x²), whose roots SymPy cannot see real."""
        roots = [y for y in x.atoms(sp.Pow) if y.free_symbols and not y.exp.is_Integer]
        if not (roots and x.has(sp.I)) or x.has(sp.Function) or any(y.has(sp.I) for y in roots):
            return None
        real = all(y.exp.is_Rational and self.of(y.base, assume=False) == 1 for y in roots)
        return x.xreplace({sp.I: -sp.I}) if real else None

    def is_real(self, expr: sp.Expr) -> bool:
        """Whether it is real. What stands under a root or a logarithm is assumed to be positive."""
        if expr.is_number:
            with precision(BITS[0]):
                if not isinstance(number(expr), acb):
                    return True
            return _numeric_sign(expr * sp.I, lambda: sp.im(expr)) == 0
        if isinstance(expr, sp.Lambda | sp.Sum | sp.Product):  # a bound index is no parameter
            return not expr.has(sp.I)
        if not all(self.is_real(x) for x in expr.args if isinstance(x, sp.Expr)):
            return False
        if isinstance(expr, sp.log) or (expr.is_Pow and not expr.exp.is_integer):
            return expr.args[0].has(n) or self.of(expr.args[0], prefer=1) != -1
        return True

    def of(self, expr: sp.Expr, assume: bool = True, prefer: int = 0) -> int | None:
        """Return the sign of the real part, or None if it is open and `assume` is false.

        An open sign is assumed to be `prefer`. With 0, each parameter is large, factor by factor.
        """
        if expr.is_Rational:
            return int(sp.sign(expr))
        if not expr.free_symbols:  # SymPy does not count a pFq at numbers as a number
            return _numeric_sign(expr, lambda: expr + sp.conjugate(expr))
        real = self.real_part(expr)
        if real.is_number:
            return self.of(real)
        if real.is_positive or real.is_negative:
            return 1 if real.is_positive else -1
        factor, real = sp.factor_terms(real).as_independent(*real.free_symbols, as_Add=False)
        sign, factors = self.of(factor) or 0, sp.Mul.make_args(real)
        if not assume:
            known = self._of_unfactored(real, None)
            return known and sign * known
        if len(factors) > 1 and real.is_rational_function():
            known = self._of_unfactored(real, sign * prefer or None)
            if known:
                return sign * known
        for factor in factors[:-1]:
            sign *= self._of_factor(factor, 0)
        return sign * self._of_factor(factors[-1], sign * prefer)

    def power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        """Return base^exponent, with √(a²) written as ±a where the sign of a is known."""
        if base.is_number or base.has(sp.I) or not base.is_rational_function():
            return base**exponent
        apart, rest = sp.S.One, sp.S.One
        for factor in sp.Mul.make_args(sp.factor(base)):
            root, times = factor.as_base_exp()
            if times.is_even and (sign := self.of(root, assume=False)):
                apart *= (sign * root) ** (times * exponent)
            else:
                rest *= factor
        return base**exponent if apart == 1 else apart * rest**exponent

    def _of_unfactored(self, expr: sp.Expr, prefer: int | None) -> int | None:
        """Return the sign of the real part by one relation, as `_side` does."""
        if isinstance(expr, sp.log):
            return self.of_growth(expr.args[0], prefer is not None, prefer or 0)
        real = expr.is_rational_function() or _real(expr)[0].is_extended_real
        real_part = expr if real else real_parts.re(expr)
        return self._side(real_part > 0, real_part < 0, prefer)

    def _of_factor(self, factor: sp.Expr, prefer: int) -> int:
        """Return the sign of one power, and assume what makes it real and not 0."""
        base, exponent = factor.as_base_exp()
        if exponent.is_even:
            self._take_as_real(base)
            self.assume(*non_zero(base))
            return 1
        if not exponent.is_integer:
            self._take_as_real(exponent)
            if self.of(base, prefer=1) != 1:
                raise UnsupportedError(f"The sign of {factor} is needed, but it is not real.")
            return 1
        if base.func == sp.gamma and self.of(base.args[0], prefer=1) == 1:
            return 1
        self._take_as_real(base)
        moving = base.as_independent(*base.free_symbols, as_Add=True)[1]
        natural = -1 if moving.could_extract_minus_sign() else 1
        return self._of_unfactored(base, prefer or natural) or 0

    def _take_as_real(self, expr: sp.Expr) -> None:
        """Record that an expression is real, if real parameters do not make it so."""
        if self.is_real(expr) and not _is_plain(expr):
            self.assume(sp.Eq(real_parts.im(expr), 0))

    def frequency(self, x: sp.Expr, assume: bool = True) -> sp.Expr | None:
        """Return arg x/2π if it is a simple fraction. Parameters are taken to leave it alone.

        That is, they give a positive factor, unless it is known to be negative.
        """
        frequency = frequency_of(x)
        if frequency is None or not x.free_symbols:
            return frequency
        factor = x.as_independent(*x.free_symbols, as_Add=False)[1]
        if assume and not self.is_real(factor):
            return None
        return (frequency + sp.S.Half) % 1 if self.of(factor, assume, prefer=1) == -1 else frequency

    def of_growth(self, x: sp.Expr, assume: bool = True, prefer: int = 0) -> int | None:
        """Return the sign of log |x|. If none is known or preferred, each parameter is small."""
        if x.is_Rational:
            return int(sp.sign(abs(x) - 1))
        if x.is_number:
            return _numeric_sign(sp.Abs(x, evaluate=False) - 1, lambda: x * sp.conjugate(x) - 1)
        if (exponents := exponents_of(x)) and len(exponents) > 1:
            large, nothing_else = _large_monomials(self.assumed)
            known = growth_of(exponents, large)
            if known or (nothing_else and not assume):
                return known
        if (mirrored := self._conjugate(x)) is not None:
            return self.of_growth(_norm(x, mirrored), assume, prefer)
        size = _realised(x, sp.Abs) if x.has(sp.I) else x
        if size.is_number:
            return self.of_growth(size)
        size = sp.powsimp(-size if size.could_extract_minus_sign() else size)
        base, exponent = size.as_base_exp()
        if base.is_number and (base.is_positive or exponent.is_integer):
            unit = self.of_growth(base) or 0
            sign = self.of(exponent, assume, unit * prefer)
            return sign and sign * unit
        if exponent.is_Rational and exponent != 1:
            unit = int(sp.sign(exponent))
            sign = self.of_growth(base, assume, unit * prefer)
            return sign and sign * unit
        top, bottom = map(self._modulus, sp.fraction(size))
        known = self._side(top > bottom, top < bottom, None)
        if known or not assume:
            return known
        return self._side(top > bottom, top < bottom, prefer or self._natural(top, bottom))

    def _modulus(self, x: sp.Expr) -> sp.Expr:
        """Return |x|, without the bars if the sign of x is known."""
        if x.is_polynomial() and (sign := self.of(x, assume=False)):
            return sign * x
        if _real(x)[0].is_nonnegative:
            return x
        return _realised(x, sp.Abs) if x.is_polynomial() else real_parts.Abs(x)

    def _natural(self, top: sp.Expr, bottom: sp.Expr) -> int:
        """Return 1 if `top` is taken to be the larger: it has the lower degree or earlier letter.

        Rival parameters are ranked once. If their powers must be ranked too, regimes never end.
        """
        letters = top.free_symbols | bottom.free_symbols
        if top.free_symbols and bottom.free_symbols and len(letters) > 1:
            if self._asks and letters in self._ranked:
                names = sorted(map(str, letters))
                chain = " < ".join(reversed(names))
                raise UnsupportedError(
                    f"The expansion depends on how {listed(names)} compare, and no one case is "
                    "natural."
                    + (
                        advice('say which you mean, as in `assume="0 < {chain} < 1"`', chain=chain)
                        or advice("give values, as in `subs={name}=2`", name=names[0])
                    )
                )
            self._ranked.append(letters)

        def rank(side: sp.Expr) -> tuple[int, list[str]]:
            side = side.replace(sp.Abs, sp.Id)
            names = sorted(side.free_symbols, key=str)
            degree = sp.total_degree(side, *names) if names and side.is_polynomial() else len(names)
            return degree, list(map(str, names))

        return 1 if rank(top) < rank(bottom) else -1


@lru_cache(maxsize=256)
def _large_monomials(assumed: Assumptions) -> tuple[list[Exponents], bool]:
    """List the monomials assumed to be above 1 in modulus, and say if no more is known of sizes."""
    large, nothing_else = [], True
    for member in assumed:
        if isinstance(member, sp.Ne) or (member.is_Relational and _is_a_sign(member)):
            continue
        found = None
        if isinstance(member, sp.Gt | sp.Lt) and member.gts != 0:
            low = member.lts
            if _real(low)[0].is_nonnegative or assumed.implies(low >= 0):
                found = exponents_of(_without_bars(member.gts / low))
        large += [found] if found else []
        nothing_else = nothing_else and bool(found)
    return large, nothing_else


def _without_bars(x: sp.Expr) -> sp.Expr:
    """Drop the bars from the factors of x, which keeps |x|. Inside a sum, that would change it."""
    if isinstance(x, sp.Abs):
        return _without_bars(x.args[0])
    if x.is_Pow and x.exp.is_Integer:
        return _without_bars(x.base) ** x.exp
    return sp.Mul(*map(_without_bars, x.args)) if x.is_Mul else x


def _is_a_sign(relation: sp.Rel) -> bool:
    return isinstance(relation, sp.Gt | sp.Lt) and relation.lhs.is_Symbol and relation.rhs == 0


@lru_cache(maxsize=1024)
def frequency_of(x: sp.Expr) -> sp.Expr | None:
    """Return arg x/2π if it is a simple fraction. A factor with parameters counts as positive.

    A ball suggests the fraction p/q, and an exact test that x^q is real confirms it.
    """
    if x.is_Rational:
        return sp.S.Half if x < 0 else sp.S.Zero
    constant, factor = x.as_independent(*x.free_symbols, as_Add=False) if x.free_symbols else (x, 1)
    if sp.S(factor).has(sp.I):
        return None
    with precision(BITS[0]):
        value = acb(number(constant))
        if value.imag.is_zero():
            return sp.S.Half if value.real < 0 else sp.S.Zero
        side = -1 if value.real < 0 else 1  # keeps the ball off the cut of the argument
        angle = (side * value).arg() / (2 * arb.pi()) + (fmpq(1, 2) if side < 0 else 0)
        frequency = sp.Rational(Fraction(float(angle)).limit_denominator(LONGEST_PERIOD))
        if not (angle - to_fmpq(frequency)).contains(0):
            return None
    power = constant**frequency.q
    return frequency % 1 if zero(power - sp.conjugate(power)) else None


def frequency_steps(x: sp.Expr, period: int, signs: Signs) -> int:
    """Return ⌊period · arg x/2π⌋, or 0 if the argument cannot be told."""
    frequency = signs.frequency(x, assume=False)
    if frequency is None and x.is_number:
        with precision(BITS[0]):
            frequency = float(acb(number(x)).arg()) / math.tau % 1
    return math.floor((frequency or 0) * period)


def stray_factor(c: sp.Expr) -> sp.Expr:
    """Return what must not be 0 for c to be a witness: c itself, or its change if it varies."""
    return sp.factor(c.diff(n)) if c.has(n) else c
