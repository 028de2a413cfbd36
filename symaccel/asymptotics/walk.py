"""Walks a formula in n and gives its asymptotic expansion, by series arithmetic alone.

Every subexpression is constant · exp(growth) · series. `growth` holds what a series in n^(−1/r)
cannot, such as n·log x or v·log n. The series' coefficients may hold log n, which must have
cancelled by the end.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import sympy as sp
from flint import fmpq, fmpq_poly

from symaccel._limits import check
from symaccel.algebra.coefficients import ONE, ZERO
from symaccel.algebra.puiseux import Puiseux, Scale
from symaccel.algebra.rational import RationalKind
from symaccel.algebra.ring import Ring, Scalar
from symaccel.algebra.symbols import n
from symaccel.display.formulas import brief
from symaccel.errors import UnsupportedError
from symaccel.functions.entry import Trait
from symaccel.functions.gammas import Gamma
from symaccel.functions.rewriting import rewritten, with_gammas
from symaccel.functions.table import has_trait

T = TypeVar("T")
LOG = sp.Dummy("log_n", positive=True)


class OutsideClass(UnsupportedError):
    """`part` of a formula has no expansion in powers of n^(−1/r), because it does `what`."""

    def __init__(self, part: sp.Expr, what: str) -> None:
        super().__init__(part, what)
        self.part, self.what = part, what

    def __str__(self) -> str:
        return (
            f"There is no expansion in powers of n: {brief(self.part.replace(Gamma, sp.gamma))} "
            f"{self.what}, so it is outside the class xⁿ nᵛ Σ gⱼ n^(−j/r). "
            "Tables and sums still work."
        )


class Unknown(OutsideClass):
    """`part` may have such an expansion, but it cannot be found."""

    def __str__(self) -> str:
        return (
            f"Cannot tell whether {brief(self.part.replace(Gamma, sp.gamma))} has an expansion in "
            f"powers of n: it {self.what}. Tables and sums still work."
        )


class _Finer(Exception):
    """The work must start again with r multiplied by args[0]."""


def expanding(
    work: Callable[["AsymptoticKind"], T], size: Callable[[int], int], room: Callable[[int], int]
) -> T:
    """Run `work` at the least r it needs, with size(r) coefficients and room(size) generators."""
    r = 1
    while True:
        try:
            return work(AsymptoticKind(Ring(room(size(r))), r, size(r)))
        except _Finer as finer:
            r *= finer.args[0]
            check("r", r, f"r = {r}, the common denominator of the exponents,")


@dataclass(frozen=True)
class Value:
    """constant · exp(growth) · series. `cause` is the subexpression to blame for a misfit."""

    series: Puiseux
    constant: sp.Expr = sp.S.One
    growth: sp.Expr = sp.S.Zero
    cause: sp.Expr | None = None


class AsymptoticKind(Scale):
    """The kind of sequence whose members are asymptotic series."""

    def __init__(self, ring: Ring, r: int, size: int) -> None:
        super().__init__(ring, r, size)
        self._exact = RationalKind(ring)
        self._seen: dict[sp.Expr, Value] = {}
        self._gap = self._inner = 0

    @property
    def reach(self) -> int:
        """How many positions after its leading term a part of the formula may first show.

        That is the widest gap between summands, and the square of the smallest argument.
        """
        return self._gap + 2 * self._inner

    def scalar(self, constant: sp.Expr) -> Scalar:
        if constant.is_Rational:
            return fmpq(constant.p, constant.q)
        value = constant.replace(Gamma, sp.gamma)
        if value.has(sp.zoo, sp.nan):
            raise Unknown(sp.Symbol("αₙ"), "has a gamma function at a pole")
        return self._exact.lift(value).scalar()

    def position(self, exponent: sp.Expr) -> int:
        """Where n^exponent stands in a series."""
        if not (exponent * self.r).is_Integer:
            raise _Finer((exponent * self.r).q)
        return -int(exponent * self.r)

    def lift(self, formula: sp.Expr) -> Puiseux:
        value = self.walk(with_gammas(formula))
        return self.without_logs(self._plain(value, formula), value.cause or formula)

    def without_logs(self, series: Puiseux, cause: sp.Expr) -> Puiseux:
        if any(self.ring.meaning[i].has(LOG) for c in series.values for i in self.ring.used(c)):
            raise OutsideClass(cause, "brings in log(n)")
        return series

    def parts(self, growth: sp.Expr) -> dict[sp.Expr, sp.Expr]:
        """The non-zero coefficient of each function of n in a growth."""
        found: dict[sp.Expr, sp.Expr] = {}
        for term in sp.Add.make_args(sp.expand_mul(growth)):
            coefficient, shape = term.as_independent(n, LOG, as_Add=False)
            found[shape] = found.get(shape, sp.S.Zero) + coefficient
        return {key: c for key, c in found.items() if c != 0 and not self._exact.lift(c).is_zero()}

    def _plain(self, value: Value, expr: sp.Expr) -> Puiseux:
        """The value as a series alone."""
        if value.growth == 0 and value.constant == 1:
            return value.series
        parts = self.parts(value.growth)
        power = parts.pop(LOG, sp.S.Zero)
        if parts and self._sign(parts) < 0:
            return Puiseux(self, self.size, [])
        if parts or not power.is_Rational:
            raise OutsideClass(expr, "does not behave like a rational power of n")
        return value.series.times(self.scalar(value.constant), self.position(power))

    def _sign(self, parts: dict[sp.Expr, sp.Expr]) -> int:
        """1 or −1 if exp(growth) grows or decays faster than every power of n, else 0."""
        top = max(parts, key=lambda shape: (shape.as_coeff_exponent(n)[1], sp.degree(shape, LOG)))
        real = sp.re(parts[top])
        if top == LOG or not real.is_number:
            return 0
        return 1 if real.is_positive else -1 if real.is_negative else 0

    def walk(self, expr: sp.Expr) -> Value:
        if expr not in self._seen:
            self._seen[expr] = self._walk(expr)
        return self._seen[expr]

    def _walk(self, expr: sp.Expr) -> Value:
        if expr == n:
            return Value(self.monomial(ONE, -self.r))
        if expr.is_Rational:
            return Value(self.monomial(self.scalar(expr)))
        if not expr.has(n):
            return Value(self.monomial(ONE), expr)
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Mul:
            return _product([self.walk(factor) for factor in expr.args])
        if expr.is_Pow or isinstance(expr, sp.exp):
            return self._power(expr)
        argument = expr.args[0]
        if isinstance(expr, sp.log) and self._negligible(argument - 1):
            return self.walk(argument - 1)
        if has_trait(expr, Trait.LIKE_ARGUMENT) and self._negligible(argument):
            return self.walk(argument)
        if (simpler := rewritten(expr)) is not expr:
            return self.walk(simpler)
        if isinstance(expr, sp.log):
            return Value(self._log(self.walk(argument), expr), cause=expr)
        if expr.func == Gamma:
            return self._gamma(expr)
        if isinstance(expr, sp.sin | sp.cos):
            return self._wave(expr)
        if has_trait(expr, Trait.BY_DERIVATIVE):
            return self._integral(expr)
        if isinstance(expr, sp.Abs):
            lead = self.ring.expression(self._plain(self.walk(argument), expr).leading)
            if lead.is_real and not argument.has(sp.I):
                return self.walk(sp.sign(lead) * argument)
        raise Unknown(expr, "is beyond the functions that symaccel expands")

    def _negligible(self, expr: sp.Expr) -> bool:
        """Whether an expression is smaller than every power of n."""
        if not any(power.exp.has(n) for power in expr.atoms(sp.Pow, sp.exp)):
            return False
        parts = self.parts(self.walk(expr).growth)
        return bool(parts) and self._sign(parts) < 0

    def _sum(self, expr: sp.Expr) -> Value:
        values = [self.walk(term) for term in expr.args]
        top = values[0]
        for value in values[1:]:
            parts = self.parts(value.growth - top.growth) if value.growth != top.growth else {}
            if parts and self._sign(parts) > 0:
                top = value
        constant = top.constant if top.constant.has(Gamma, sp.gamma) else sp.S.One
        terms = [
            self._plain(Value(v.series, v.constant / constant, v.growth - top.growth), expr)
            if v.growth == top.growth or self._comparable(v.growth - top.growth, expr)
            else None
            for v in values
        ]
        kept = [term for term in terms if term is not None]
        self._gap = max(self._gap, max(t.first for t in kept) - min(t.first for t in kept))
        cause = next((value.cause for value in values if value.cause is not None), None)
        return Value(sum(kept[1:], kept[0]), constant, top.growth, cause)

    def _comparable(self, growth: sp.Expr, expr: sp.Expr) -> bool:
        """False for a summand that is smaller than every term of the expansion."""
        parts = self.parts(growth)
        if parts and self._sign(parts) < 0:
            return False
        if parts.keys() - {LOG} or not parts.get(LOG, sp.S.Zero).is_Rational:
            raise OutsideClass(expr, "adds terms whose ratio is not a rational power of n")
        return True

    def _power(self, expr: sp.Expr) -> Value:
        base, exponent = (sp.E, expr.args[0]) if isinstance(expr, sp.exp) else expr.args
        if exponent.has(n):
            if not base.has(n) and not (slope := exponent.diff(n)).has(n):
                constant = base ** exponent.subs(n, 0)
                return Value(self.monomial(ONE), constant, n * slope * sp.log(base))
            power = self._plain(self.walk(exponent), expr)
            return self._exp(power * self._log(self.walk(base), expr), expr)
        value = self.walk(base)
        if exponent.is_Integer:
            if exponent < 0:
                self._free_of_logs(value.series.leading, value.cause or expr)
            series = value.series ** int(exponent)
            return Value(series, value.constant**exponent, value.growth * exponent, value.cause)
        lead, growth = self._leading(value, expr)
        if growth.has(sp.I):
            raise OutsideClass(expr, "is a fractional power of something that oscillates")
        series = value.series.log().times(self.scalar(exponent)).exp()
        return Value(series, lead**exponent, growth * exponent, value.cause)

    def _free_of_logs(self, coefficient: Scalar, cause: sp.Expr) -> None:
        self.without_logs(Puiseux(self, 0, [coefficient]), cause)

    def _leading(self, value: Value, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The constant and the growth of the leading term."""
        self._free_of_logs(value.series.leading, value.cause or expr)
        lead = value.constant * self.ring.expression(value.series.leading)
        if lead.is_negative and expr.args[0].has(sp.I):
            raise Unknown(expr, "nears a branch cut")
        return lead, value.growth - sp.Rational(value.series.first, self.r) * LOG

    def _log(self, value: Value, expr: sp.Expr) -> Puiseux:
        lead, growth = self._leading(value, expr)
        total = value.series.log()
        for shape, coefficient in self.parts(growth + sp.log(lead)).items():
            logs, power = shape.as_coeff_exponent(n)
            first = self.position(power)
            total += Puiseux(self, first, [self.scalar(coefficient * logs)] + [ZERO] * self.size)
        return total

    def _exp(self, series: Puiseux, cause: sp.Expr) -> Value:
        """Terms that do not tend to 0 go to the growth and the constant."""
        first, large = min(series.first, 0), sp.S.Zero
        self._inner = max(self._inner, series.first // 2 + 1 if series.values else 1)
        for i, value in enumerate(series.between(first, 1), first):
            large += sp.expand(self.ring.expression(value)) * n ** sp.Rational(-i, self.r)
        constant, growth = sp.expand_mul(large).as_independent(n, LOG, as_Add=True)
        return Value(series.exp(), exponential(constant), growth, cause)

    def _gamma(self, expr: sp.Expr) -> Value:
        """Stirling's series: log Γ(an + b) in powers of 1/n, with Bernoulli polynomials."""
        argument = sp.expand(expr.args[0])
        a, b = argument.diff(n), argument.subs(n, 0)
        if a.has(n):
            raise Unknown(expr, "has an argument that is not linear in n")
        if a.is_negative and a.is_Integer and not b.is_Integer:  # the reflection formula
            mirrored = (-1) ** (a * n) * Gamma(b) * Gamma(1 - b) / Gamma(1 - argument)
            return self.walk(mirrored)
        if a.is_negative:
            raise Unknown(expr, "has an argument that falls")
        inverse, offset = self.scalar(1 / a), self.scalar(b)
        values = [ZERO] * self.size
        powers, scale = [ONE, offset], ONE
        for m in range(1, (self.size - 1) // self.r + 1):
            powers.append(self.ring.reduce(powers[-1] * offset))
            scale = self.ring.reduce(-scale * inverse)
            bernoulli = fmpq_poly.bernoulli_poly(m + 1).coeffs()
            polynomial = sum((c * powers[i] for i, c in enumerate(bernoulli)), ZERO)
            values[m * self.r] = self.ring.reduce(-scale * polynomial / (m * (m + 1)))
        growth = a * n * (LOG + sp.log(a) - 1) + (b - sp.S.Half) * LOG
        constant = sp.sqrt(2 * sp.pi) * a ** (b - sp.S.Half)
        return Value(Puiseux(self, 0, values).exp(), constant, growth)

    def _near(self, expr: sp.Expr) -> tuple[sp.Expr, Puiseux]:
        """The limit of a function's argument, and the rest of it."""
        value = self.walk(expr.args[0])
        series = self.without_logs(self._plain(value, expr), value.cause or expr)
        if series.first < 0:
            return self.ring.expression(series.leading) * sp.oo, series
        (limit,) = series.between(0, 1)
        self._inner = max(self._inner, series.first if series.values else 0)
        return self.ring.expression(limit), Puiseux(self, 1, series.between(1, series.order))

    def _wave(self, expr: sp.Expr) -> Value:
        argument = expr.args[0]
        limit, rest = self._near(expr)
        if limit.has(sp.oo, -sp.oo, sp.zoo):
            turns = self.ring.expression(rest.leading) / sp.pi
            if rest.first != -self.r or not turns.is_Integer:
                raise OutsideClass(expr, "oscillates")
            reduced = expr.func(argument - turns * sp.pi * n, evaluate=False)
            return _product([self.walk((-1) ** (turns * n)), self._wave(reduced)])
        cycle = [self.scalar(expr.func(limit + i * sp.pi / 2)) for i in range(4)]
        total, power = Puiseux(self, 0, [cycle[0]] + [ZERO] * self.size), rest
        total = total if cycle[0] != 0 else Puiseux(self, rest.order + self.size, [])
        for i in range(1, self.size // rest.first + 3):
            total += power.times(cycle[i % 4] / math.factorial(i))
            power *= rest
        return Value(total)

    def _integral(self, expr: sp.Expr) -> Value:
        """A function whose derivative is simpler: expand that, and integrate term by term."""
        limit, rest = self._near(expr)
        constant = expr.func(limit)
        if isinstance(expr, sp.acot) and limit == 0:  # a jump
            constant *= sp.sign(self.ring.expression(rest.leading))
        if limit.has(sp.I) or (constant.is_finite and constant.is_real is False):
            raise Unknown(expr, "may near a branch cut")
        if not constant.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.AccumBounds):
            z = sp.Dummy()
            slope = expr.func(z).diff(z).xreplace({z: expr.args[0]}) * expr.args[0].diff(n)
            rate = self.without_logs(self._plain(self.walk(slope), expr), expr)
            rate.between(0, self.r + 1)
            values = [c * self.r / (self.r - i) for i, c in enumerate(rate.values, rate.first)]
            rest = Puiseux(self, rate.first - self.r, values)
            return Value(rest + self.monomial(self.scalar(constant)) if constant != 0 else rest)
        if (logarithm := expr.rewrite(sp.log)) == expr:
            raise Unknown(expr, "is beyond the functions that symaccel expands")
        return replace(self.walk(logarithm), cause=expr)


def _product(values: list[Value]) -> Value:
    misfits = [v.cause for v in values if v.cause is not None]
    return Value(
        math.prod((v.series for v in values[1:]), start=values[0].series),
        sp.Mul(*(v.constant for v in values)),
        sp.Add(*(v.growth for v in values)),
        sp.Mul(*misfits) if misfits else None,
    )


def exponential(expr: sp.Expr) -> sp.Expr:
    """exp(expr), with exp(c·log x) written as x^c."""
    factors = []
    for term in sp.Add.make_args(sp.expand_mul(expr)):
        logs = [f for f in sp.Mul.make_args(term) if isinstance(f, sp.log)]
        factors.append(logs[0].args[0] ** (term / logs[0]) if logs else sp.exp(term))
    return sp.Mul(*factors)
