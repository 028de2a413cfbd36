"""Formal solutions of x(n + h) = f(n, x(n)), by Newton's method on series.

If y leaves the residual R = f(n, y) − y(n + h), its correction obeys δ(n + h) − m δ = R, where m is
∂f/∂x at y. That is solved term by term, and each round doubles the number of right terms. Where m
is 1 + μ/n + …, the power n^(μ/h) solves the homogeneous equation: its coefficient is free, and the
residual there brings in log n. See N. G. de Bruijn, Asymptotic Methods in Analysis, chapter 8.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp
from flint import fmpq

from symaccel.algebra.coefficients import ONE, padded
from symaccel.algebra.puiseux import Puiseux, TooShort
from symaccel.algebra.ring import Scalar
from symaccel.algebra.symbols import LOG, n
from symaccel.asymptotics.component import Component
from symaccel.asymptotics.elementary import position
from symaccel.asymptotics.engine import Engine
from symaccel.asymptotics.recurrences.iteration_orbit import X, try_values
from symaccel.asymptotics.refusals import NoExpansion
from symaccel.asymptotics.scales import PLAIN
from symaccel.asymptotics.support import Support
from symaccel.asymptotics.transseries import Transseries
from symaccel.asymptotics.walk import ExpansionWalker
from symaccel.terms.recurrence import A

FREE = sp.Dummy("C", real=True)  # the constant that the initial value fixes
SIZE = sp.Dummy("C", positive=True)  # the same, where it is the leading coefficient


def no_law() -> str:
    return f"follows no series in powers of n and log n that symaccel can derive. {try_values()}"


class Substituting(ExpansionWalker):
    """A walker for formulas in n and X, where X stands for a real transseries."""

    def __init__(self, walker: ExpansionWalker, value: Transseries) -> None:
        super().__init__(walker.engine, walker.residue, walker.period)
        self._seen[A(n)] = value

    def real(self, z: sp.Expr) -> bool:
        return bool(z == A(n)) or super().real(z)

    def at(self, formula: sp.Expr) -> Transseries:
        try:
            return self.lift(formula.xreplace({X: A(n)}))
        except NoExpansion as error:
            raise NoExpansion(f"comes from a map that {error.what}") from None


def plain(value: Transseries) -> Component:
    """Return a transseries as one series in n^(−1/r), or refuse it."""
    within = value.residue_class
    if not value.components:
        size = within.series_ring.size
        return Component(PLAIN, sp.S.One, Puiseux(within.series_ring, size, []), Support(0, 0))
    if value.plain is None:
        raise NoExpansion(no_law())
    return value.plain.over(sp.S.One)


def _filled(series: Puiseux) -> Puiseux:
    """Take the known terms of a series for all that it has."""
    return Puiseux(series.series_ring, series.first, padded(series.values, series.series_ring.size))


def composed(engine: Engine, y: Puiseux, *formulas: sp.Expr) -> list[Component]:
    """Expand formulas in n and X, at X = y."""
    walker, support = engine.walkers[0], Support.of_finite(y)
    support = support if len(y.values) == engine.series_ring.size else support.endless(y.first)
    value = Transseries(walker, [Component(PLAIN, sp.S.One, y, support)])
    return list(map(plain, map(Substituting(walker, value).at, formulas)))


def _newton(
    engine: Engine,
    f: sp.Expr,
    y: Puiseux,
    advance: Callable[[Puiseux], Puiseux],
    loss: int,
    invert: Callable[[Scalar, int], Scalar],
) -> tuple[Puiseux, Support]:
    """Correct y until its residual vanishes. Also return the support of f at it.

    A term of the residual calls for one that lies `loss` positions earlier. `invert` gives the
    coefficient of that, from the residual's and its own position.
    """
    derivative, reached = f.diff(X), y.first
    while True:
        (image,) = composed(engine, y, f)
        residual = image.series - advance(y)
        if not residual.values:
            return y.cut(residual.order - loss), image.support
        if residual.first - loss <= reached:
            raise NoExpansion(no_law())
        reached = residual.first - loss
        residual = residual.cut(2 * residual.first - loss - y.first + engine.r)
        needed = y.cut(y.first + len(residual.values) + loss + engine.r)
        slope = composed(engine, needed, derivative)[0].series
        while residual.values:
            at = residual.first - loss
            change = engine.series_ring.monomial(invert(residual.leading, at), at)
            y, change = _filled(y + change), change.cut(residual.order)
            residual += slope * change - advance(change)
            if residual.values and residual.first - loss <= at:
                raise NoExpansion(no_law())


def _inverse(engine: Engine, value: Scalar) -> Scalar:
    monomial = engine.series_ring.monomial
    return (monomial(ONE).cut(1) / monomial(value).cut(1)).leading


@dataclass(frozen=True)
class Formal:
    """A formal solution, with the position of its free coefficient if it has one."""

    series: Puiseux
    support: Support
    free: int | None


def _damping(engine: Engine, slope: Puiseux) -> tuple[int, Scalar]:
    """Return the position and the coefficient of the first term of 1 − m, or else of its 1/n."""
    below = engine.series_ring.monomial(ONE) - slope
    loss = min(below.first, engine.r)
    (damping,) = below.between(loss, loss + 1)
    if engine.ring.varies(damping):
        raise NoExpansion(no_law())
    return loss, damping


def _is_stable(engine: Engine, slope: Puiseux) -> bool:
    """Whether errors die faster than every power of n, unless m is 1 + O(1/n)."""
    ring, one = engine.ring, engine.series_ring.monomial(ONE)
    margins = [x.leading for x in (one - slope, one + slope) if x.first < engine.r]
    inside = all(not ring.varies(x) and ring.expression(x).is_positive for x in margins)
    return inside and (one + slope).first < engine.r


def in_powers(engine: Engine, f: sp.Expr, seed: sp.Expr, stride: int, free: sp.Expr) -> Formal:
    """Solve x(n + stride) = f(n, x(n)) in powers of n and log n, from the first terms `seed`."""
    ring, r, monomial = engine.ring, engine.r, engine.series_ring.monomial
    start = plain(engine.walkers[0].lift(seed))
    y, (slope,) = start.series, composed(engine, start.series, f.diff(X))
    loss, damping = _damping(engine, slope.series)
    place = None
    if loss == r:
        power = -ring.expression(damping) / stride
        if not power.is_Rational:
            raise NoExpansion(f"has a part with an irrational power of n. {try_values()}")
        place = position(engine.walkers[0], power)
        if not seed.has(SIZE):
            if place < start.support.end:
                raise NoExpansion(no_law())
            y = _filled(y + monomial(ring.scalar(free), place))

    def invert(c: Scalar, at: int) -> Scalar:
        if place is None:
            return ring.reduce(c * _inverse(engine, damping))
        # The coefficient P is a polynomial in log n, with stride · (P′ + rate · P) = c.
        if any(ring.meaning[i] != LOG for i in ring.used(c) & ring.varying):
            raise NoExpansion(no_law())
        if at == place:
            (index,) = ring.used(ring.scalar(LOG))
            return (ring.one * c).integral(index) / stride
        total, rate = 0 * c, fmpq(place - at, r)
        while c != 0:
            total, c = total + c / rate, -ring.derivative(c) / rate
        return total / stride

    y, image = _newton(engine, f, y, lambda s: s.shift(stride), loss, invert)
    if not y.values:
        raise TooShort
    (slope,) = composed(engine, y.cut(y.first + 3 * r), f.diff(X))
    if _damping(engine, slope.series) != (loss, damping) or not _is_stable(engine, slope.series):
        raise NoExpansion(no_law())
    gaps = (image.step, image.offset - y.first, loss, 0 if place is None else place - y.first)
    step = math.gcd(r, Support.of_finite(y).step, *gaps)
    logs = y.varies or image.has_logs or (place is not None and place >= y.order)
    return Formal(y, Support(y.first, step, logs=math.inf if logs else -math.inf), place)


def in_geometric_parts(engine: Engine, f: sp.Expr, slope: sp.Expr, seed: sp.Expr) -> Puiseux:
    """Solve Schröder's equation y(Λw) = f(y(w)), with n in the role of w, and |Λ| > 1.

    The seed is ±1/w at the fixed point 0, where Λ = 1/slope, and ±w at ∞, where Λ = slope.
    """
    ring, y = engine.ring, plain(engine.walkers[0].lift(seed)).series

    def factor(at: int) -> Scalar:
        return ring.scalar(slope ** sp.Rational(at, y.first))

    def advance(s: Puiseux) -> Puiseux:
        scaled = [
            c if c == 0 else ring.reduce(c * factor(i)) for i, c in enumerate(s.values, s.first)
        ]
        return Puiseux(engine.series_ring, s.first, scaled)

    def invert(c: Scalar, at: int) -> Scalar:
        if ring.varies(c):
            raise NoExpansion(
                f"comes from a map with a logarithm at its fixed point. {try_values()}"
            )
        return ring.reduce(c * _inverse(engine, factor(at) - factor(y.first)))

    return _newton(engine, f, y, advance, 0, invert)[0]
