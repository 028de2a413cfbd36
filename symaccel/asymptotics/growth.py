"""The class of a series, αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r), and the expansion of its β."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from symaccel.algebra.puiseux import Puiseux, TooShort
from symaccel.algebra.symbols import n
from symaccel.asymptotics.walk import (
    LOG,
    AsymptoticKind,
    OutsideClass,
    Unknown,
    expanding,
    exponential,
)
from symaccel.functions.rewriting import with_gammas

DEPTHS = (3, 6, 10, 16, 32, 128)  # powers of n in which fractional ones are looked for, in turn


@dataclass(frozen=True)
class Growth:
    """αₙ ~ n!^power xⁿ nᵛ Σ gⱼ n^(−j/r). θ is the least exponent j/r that is not whole.

    This holds for those values of the parameters at which none of the `divisors` is 0.
    """

    x: sp.Expr
    v: sp.Expr
    r: int
    theta: sp.Expr = sp.oo
    power: sp.Expr = sp.S.Zero
    divisors: tuple[sp.Expr, ...] = ()

    def misfit(self) -> str | None:
        """Why the series is outside the paper's class, if it is."""
        if self.power != 0:
            trend = "grows" if self.power > 0 else "decays"
            return f"βₙ {trend} like a power of n, instead of tending to a limit x in (0, 1]"
        if self.x.is_number and (not self.x.is_positive or (self.x - 1).is_positive):
            return f"x = {self.x} is not in (0, 1]"
        return None


def beta_of(alpha: sp.Expr, kind: AsymptoticKind) -> Puiseux:
    """The expansion of α(n+1)/α(n)."""
    value = kind.walk(with_gammas(alpha))
    cause = value.cause or alpha
    parts = kind.parts(value.growth)
    power, rate, v = (parts.pop(shape, sp.S.Zero) for shape in (n * LOG, n, LOG))
    if parts or not power.is_Rational:
        raise OutsideClass(cause, "does not grow or decay like xⁿ nᵛ")
    series = kind.without_logs(value.series, cause)
    step = kind.lift(sp.log(1 + 1 / n))
    exponent = step.times(kind.scalar(v))
    if power != 0:
        exponent += kind.lift(power * ((n + 1) * sp.log(1 + 1 / n) - 1))
    x = kind.scalar(exponential(rate + power))
    beta = series.shift(1) / series
    return (beta * exponent.exp() if v != 0 or power != 0 else beta).times(x, kind.position(power))


def classify(beta: Callable[[AsymptoticKind], Puiseux], room: Callable[[int], int]) -> Growth:
    """Read x, v and r off the expansion of β, which is x n^power (1 + (v + power)/n + …)."""

    def work(kind: AsymptoticKind) -> Growth:
        series = beta(kind)
        lead = series.leading
        if len(series.values) < kind.r + min(kind.reach, 120 * kind.r) + 2:
            raise TooShort
        power = sp.Rational(-series.first, kind.r)
        x = kind.ring.expression(lead)
        v = kind.ring.expression(kind.ring.reduce(series.values[kind.r] * kind.ring.inverse(lead)))
        steps = [sp.Rational(int(p.p), int(p.q)) + power for p, _ in series.terms()]
        if any(0 < step < 1 for step in steps):
            raise OutsideClass(sp.Symbol("αₙ"), "has a ratio that settles more slowly than 1/n")
        theta = next((step - 1 for step in steps if not step.is_Integer), sp.oo)
        r = math.lcm(*(step.q for step in steps))
        return Growth(x, sp.expand(v - power), r, theta, power, kind.ring.divisors())

    for depth in DEPTHS:
        try:
            return expanding(work, lambda r, depth=depth: depth * r + 2, room)  # type: ignore[misc]
        except TooShort:
            continue
    raise Unknown(sp.Symbol("αₙ"), "has parts that cancel in every power that was tried")
