"""The signs of constants. Where a parameter decides one, it is assumed, and that is recorded."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache

import sympy as sp
from flint import acb, arb, fmpq

from symaccel.algebra.balls import ball, precision
from symaccel.algebra.field import zero
from symaccel.algebra.rationals import to_fmpq
from symaccel.algebra.symbols import LOG, Summed, n
from symaccel.algebra.zero import CannotTell
from symaccel.display.formulas import brief
from symaccel.display.sentences import say
from symaccel.functions.evaluate import number

BITS = (128, 4000)  # the second is for constants that are nearly 0, but not quite
LONGEST_PERIOD = 60  # each residue class is expanded on its own


def _real(expr: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """The expression with its parameters taken as real, and the way back."""
    forth = {s: sp.Dummy(s.name, real=True) for s in expr.free_symbols if s.is_real is None}
    return expr.xreplace(forth), {dummy: s for s, dummy in forth.items()}


def _numeric_sign(real: sp.Expr, exact: Callable[[], sp.Expr]) -> int:
    """The sign of the real part of a number. `exact` is 0 just if that is."""
    for bits in BITS[:1] if real.has(Summed) else BITS:
        with precision(bits):
            value = ball(number(real)).real
        if value > 0 or value < 0:
            return 1 if value > 0 else -1
        if bits == BITS[0] and zero(exact()):
            return 0
    raise CannotTell(real)


class Signs:
    """`conditions` are the assumptions that the answers so far rest on."""

    def __init__(self) -> None:
        self.conditions: dict[str, None] = {}

    def assume(self, condition: str) -> None:
        self.conditions[condition] = None

    def _realised(self, expr: sp.Expr, change: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        """re or Abs of an expression. A parameter that this drops is assumed to be real."""
        real, back = _real(expr)
        found = change(real).xreplace(back)
        for symbol in sorted(set(back.values()) - found.free_symbols, key=str):
            self.assume(say("{symbol} is real", symbol=symbol))
        return found

    def real_part(self, expr: sp.Expr) -> sp.Expr:
        """Parameters stay as they are, unless they are multiplied by i."""
        if expr.is_number:
            return expr if expr.is_Rational or self.is_real(expr) else sp.re(expr)
        return self._realised(expr, sp.re) if expr.has(sp.I) else expr

    def polar(self, x: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """|x| and an argument of x. A factor that is written without i keeps its sign."""
        size, angle = sp.S.One, sp.S.Zero
        whole = x.is_number and turn_of(x) is not None
        for factor in [x] if whole else sp.Mul.make_args(x):
            if isinstance(factor, sp.exp) and (factor.free_symbols or turn_of(factor) is None):
                real = self.real_part(factor.args[0])
                size, angle = size * sp.exp(real), angle + sp.expand((factor.args[0] - real) / sp.I)
            elif factor.is_number or factor.has(sp.I):
                turn = turn_of(factor)
                size *= self._realised(factor, sp.Abs)
                if turn is None:
                    angle += self._realised(factor, sp.arg)
                else:
                    angle += 2 * sp.pi * (turn if 2 * turn <= 1 else turn - 1)
            else:
                size *= factor
        return size, angle

    def is_real(self, expr: sp.Expr) -> bool:
        """For real values of the parameters, that make real what they can."""
        if expr.is_number:
            with precision(BITS[0]):
                if not isinstance(number(expr), acb):
                    return True
            return _numeric_sign(expr * sp.I, lambda: sp.im(expr)) == 0
        return all(self.is_real(x) for x in expr.args if isinstance(x, sp.Expr))

    def of(self, expr: sp.Expr, assume: bool = True) -> int | None:
        """The sign of the real part. None if it depends on parameters, and `assume` is false."""
        if expr.is_Rational:
            return int(sp.sign(expr))
        if expr.is_number:
            return _numeric_sign(expr, lambda: expr + sp.conjugate(expr))
        real = self.real_part(expr)
        if real.is_number:
            return self.of(real)
        if real.is_positive or real.is_negative:
            return 1 if real.is_positive else -1
        if not assume:
            return None
        factor, real = sp.factor_terms(real).as_independent(*real.free_symbols, as_Add=False)
        if real.is_Mul or (real.is_Pow and real.exp.is_number):
            parts = (x.as_base_exp() for x in sp.Mul.make_args(real))
            signs = (self._of_power(base, exponent) for base, exponent in parts)
            return math.prod(signs, start=self.of(factor) or 0)
        return (self.of(factor) or 0) * self._of_power(*real.as_base_exp())

    def _of_power(self, base: sp.Expr, exponent: sp.Expr) -> int:
        if base.is_positive and exponent.has(Summed, sp.log, sp.loggamma, sp.zeta):
            self.assume(say("${z}$ is real", z=exponent))
        if base.is_positive or exponent.is_even:
            return 1
        moving = base.as_independent(*base.free_symbols, as_Add=True)[1]
        sign = -1 if exponent.is_integer and moving.could_extract_minus_sign() else 1
        constant, moving = (sign * base).as_independent(*base.free_symbols, as_Add=True)
        self.assume(say("${a} > {b}$", a=moving, b=-constant))
        return sign

    def of_growth(self, x: sp.Expr, assume: bool = True) -> int | None:
        """The sign of log |x|. With a parameter, xⁿ is assumed to decay as it is written."""
        if x.is_Rational:
            return int(sp.sign(abs(x) - 1))
        if x.is_number:
            return _numeric_sign(sp.Abs(x, evaluate=False) - 1, lambda: x * sp.conjugate(x) - 1)
        size = self._realised(x, sp.Abs) if x.has(sp.I) else x
        if size.is_number:
            return self.of_growth(size)
        size = sp.powsimp(-size if size.could_extract_minus_sign() else size)
        base, exponent = size.as_base_exp()
        if base.is_number:
            sign = self.of(exponent, assume)
            return sign and sign * (self.of_growth(base) or 0)
        if not assume:
            return None
        if exponent.is_Rational:
            size, sign = base, -int(sp.sign(exponent))
        else:
            sign = -1
        if not sp.numer(size).free_symbols:
            size, sign = 1 / size, -sign
        if f"|{brief(1 / size)}| < 1" in self.conditions:
            return -sign
        self.assume(say("$|{x}| < 1$", x=size))
        return sign


@lru_cache(maxsize=1024)
def turn_of(x: sp.Expr) -> sp.Expr | None:
    """arg x/2π, if it is a simple fraction. A factor with parameters counts as positive."""
    if x.is_Rational:
        return sp.S.Half if x < 0 else sp.S.Zero
    constant, rest = x.as_independent(*x.free_symbols, as_Add=False) if x.free_symbols else (x, 1)
    if sp.S(rest).has(sp.I):
        return None
    with precision(BITS[0]):
        value = acb(number(constant))
        if value.imag.is_zero():
            return sp.S.Half if value.real < 0 else sp.S.Zero
        side = -1 if value.real < 0 else 1  # keeps the ball off the cut of the argument
        angle = (side * value).arg() / (2 * arb.pi()) + (fmpq(1, 2) if side < 0 else 0)
        turn = sp.Rational(Fraction(float(angle)).limit_denominator(LONGEST_PERIOD))
        if not (angle - to_fmpq(turn)).contains(0):
            return None
    power = constant**turn.q
    return turn % 1 if zero(power - sp.conjugate(power)) else None


def steps_round(x: sp.Expr, period: int) -> int:
    """How many whole steps of 2π/period there are in arg x, as far as that can be told."""
    turn = turn_of(x)
    if turn is None and x.is_number:
        with precision(BITS[0]):
            turn = float(acb(number(x)).arg()) / math.tau % 1
    return math.floor((turn or 0) * period)


def factors_of(expr: sp.Expr) -> list[sp.Expr]:
    """The distinct factors of a product, each without a rational multiple."""
    bases = (f.as_base_exp()[0].as_content_primitive()[1] for f in sp.Mul.make_args(expr))
    return [-base if base.could_extract_minus_sign() else base for base in bases]


def stray_factor(c: sp.Expr) -> sp.Expr:
    """What must not be 0 for a coefficient to be a witness: if it varies, then its change."""
    return sp.factor(c.diff(n)) if c.has(n) else c


def non_zero(factors: Iterable[sp.Expr]) -> tuple[str, ...]:
    """The conditions that factors with parameters do not vanish."""
    chosen = {f for f in factors if f.free_symbols and not f.has(n, LOG) and not f.is_nonzero}
    sides = (f.as_independent(*f.free_symbols, as_Add=True) for f in chosen if f.func != sp.gamma)
    return tuple(sorted(say("${a} ≠ {b}$", a=moving, b=-constant) for constant, moving in sides))
