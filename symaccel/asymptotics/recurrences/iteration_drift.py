"""Orbits that drift as a power of log n, because f(n, x) = x + c·x^q/n + … with q ≠ 1.

Then |x|^(1 − q) is k log n + C, but for O(n^(−ε)). The next coefficient is a divergent series in
1/log n, so only this term is given. For the same reason no series yields C. It comes from the
differential equation in log n whose right side is read off a few steps of the map, as in the
multi-revolution method (Petzold, SIAM J. Numer. Anal. 18, 1981).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, islice, pairwise

import sympy as sp
from flint import arb, arb_mat, ctx

from symaccel.algebra.balls import Number, ball, log2, precision
from symaccel.algebra.symbols import n
from symaccel.asymptotics.component import Component
from symaccel.asymptotics.elementary import position
from symaccel.asymptotics.engine import Engine, deepening
from symaccel.asymptotics.recurrences.iteration_orbit import (
    BITS,
    DearConstant,
    X,
    function,
    map_of,
    of_x,
    orbit,
    try_values,
)
from symaccel.asymptotics.recurrences.iteration_series import FREE, SIZE, composed, plain
from symaccel.asymptotics.refusals import NoExpansion
from symaccel.asymptotics.scales import PLAIN
from symaccel.asymptotics.support import Support
from symaccel.asymptotics.transseries import Transseries
from symaccel.asymptotics.truncation import expanded
from symaccel.asymptotics.walk import ExpansionWalker
from symaccel.errors import ConvergenceError
from symaccel.functions.evaluate import number
from symaccel.terms.recurrence import Equation

FIRST_STEPS = 2048  # of the orbit itself, before the differential equation takes over
PANEL = 4  # the length in log n of one step of the integration
BITS_PER_POINT = 2.5  # a safe figure, since the singularities in log n lie two panels away or more
CHECKED_BITS = 40


@dataclass(frozen=True)
class Drift:
    """The law (side · x)^power = rate · log n + C + O(n^(−order)), logarithms aside."""

    side: int
    power: sp.Expr
    rate: sp.Expr
    order: sp.Expr = sp.S.Zero

    def term(self, constant: sp.Expr) -> sp.Expr:
        return self.side * (self.rate * sp.log(n) + constant) ** (1 / self.power)


@lru_cache(maxsize=32)
def _collocation(size: int, bits: int) -> tuple[list[arb], arb_mat]:
    """Return Chebyshev's points in a panel, and the matrix of integrals to them and to its end."""
    angles = [(arb(j) + 0.5) / size for j in range(size)]

    def integral(k: int, angle: arb) -> arb:
        """Integrate sin θ cos kθ from 0 to π · angle."""
        parts = ((1 - (m * angle).cos_pi()) / m for m in (1 + k, 1 - k) if m)
        return sum(parts, arb(0)) * PANEL / (4 * size) * (2 if k else 1)

    coefficients = arb_mat([[(k * angle).cos_pi() for angle in angles] for k in range(size)])
    integrals = arb_mat([[integral(k, angle) for k in range(size)] for angle in [*angles, arb(1)]])
    return [(1 - angle.cos_pi()) * PANEL / 2 for angle in angles], integrals * coefficients


def _across(slope: Callable[[arb, arb], arb], s: arb, y: arb, bits: int) -> arb:
    """Integrate y′ = slope(s, y) over a panel, by Picard's iteration at Chebyshev's points.

    The slope falls as a power of n, so later panels need fewer points.
    """
    first = slope(s, y)
    needed = bits + log2(first) if first.is_finite() else bits
    points, weights = _collocation(8 * int(max(needed, 0) / (8 * BITS_PER_POINT)) + 16, ctx.prec)
    values = [y] * (len(points) + 1)
    for _ in range(bits):
        slopes = [[slope(s + t, value)] for t, value in zip(points, values, strict=False)]
        end, values = values[-1], [(y + x).mid() for x in (weights * arb_mat(slopes)).entries()]
        if abs(values[-1] - end) < arb(2) ** -bits:
            return values[-1]
        if not values[-1].is_finite():
            break
    raise ConvergenceError("The constant of this orbit does not settle.")


@lru_cache(maxsize=64)
def _constant(equation: Equation, drift: Drift, steps: int, bits: int) -> arb:
    """Follow (side · x)^power − rate · log n from the orbit at `steps` until it stands still."""
    steps += 2 * equation.onset
    with precision(bits + int(bits / drift.order) + 64):
        step, rate = function(map_of(equation)), ball(number(drift.rate))
        level = of_x((drift.side * X) ** drift.power)
        member, small = of_x(drift.side * X ** (1 / drift.power)), arb(2) ** -(bits + 4)

        def slope(s: arb, y: arb) -> arb:
            """Apply n·d/dn = n log(1 + Δ) to the orbit through this point."""
            index, x = s.exp(), member(y + rate * s)
            total, diagonal = arb(0), [y + rate * s]
            for j in range(1, bits):
                x = step(x, index + (j - 1)).mid()
                last, diagonal = diagonal, [level(x)]
                for older in last:
                    diagonal.append(diagonal[-1] - older)
                change = index * diagonal[-1].mid() / j
                total += change if j % 2 else -change
                if abs(change) < small:
                    return total - rate
            return arb("nan")

        index, x = next(pair for pair in islice(orbit(equation), steps, None) if pair[0] >= steps)
        s = arb(index).log()
        y = (level(x) - rate * s).mid()
        for panel in count():
            before, y = y, _across(slope, s + PANEL * panel, y, bits)
            if abs(y - before) < arb(2) ** -bits:
                break
        return y


@lru_cache(maxsize=64)
def drift_of(equation: Equation) -> Drift | None:
    """Return the law of an orbit whose map is of this kind, once the orbit is seen to obey it."""
    f = map_of(equation)
    with precision(BITS):
        late = islice(orbit(equation), 2 * equation.onset, None)
        samples = list(islice(late, FIRST_STEPS // 4, FIRST_STEPS + 1, FIRST_STEPS // 4))
    side = 1 if samples[-1][1] > 0 else -1
    try:
        ((p, c),) = expanded((side * (f - X)).xreplace({X: side * SIZE}), 1).terms
    except (NoExpansion, ValueError):
        return None
    c, q = c.as_coeff_exponent(SIZE)
    if p != 1 or c.has(SIZE, n) or not (q.is_Rational and (c * (1 - q)).is_positive):
        return None
    drift = Drift(side, 1 - q, c * (1 - q))

    def order(engine: Engine) -> sp.Expr:
        y = plain(engine.walkers[0].lift(drift.term(FREE))).series
        return sp.Rational((composed(engine, y, f)[0].series - y.shift(1)).first, engine.r) - 1

    drift = Drift(side, drift.power, drift.rate, deepening(order, (2,)))
    if drift.order > 0 and all(side * x > 0 for _, x in samples):
        one, other = (_constant(equation, drift, j * FIRST_STEPS, CHECKED_BITS) for j in (1, 2))
        with precision(BITS):
            level, rate = of_x((side * X) ** drift.power), number(drift.rate)
            errors = [abs(level(x) - rate * arb(index).log() - one) for index, x in samples]
        if abs(one - other) < 2 ** (10 - CHECKED_BITS) and all(a > b for a, b in pairwise(errors)):
            return drift
    raise NoExpansion(f"does not follow the power of log n that its map suggests. {try_values()}")


class DriftConstant(DearConstant):
    """The limit of |a(n)|^(1 − q) − k log n."""

    def value(self, bits: int) -> Number:
        drift = drift_of(self.equation)
        assert drift is not None
        rough = _constant(self.equation, drift, FIRST_STEPS, CHECKED_BITS)
        if abs(rough) < 2 ** (10 - CHECKED_BITS):
            raise ConvergenceError("The constant of this orbit cannot be told from 0.")
        bits += 8 + max(-int(log2(rough)), 0)
        return _constant(self.equation, drift, max(FIRST_STEPS, bits**2 // 12), bits)


def in_logarithms(walker: ExpansionWalker, equation: Equation, drift: Drift) -> Transseries:
    """Return the first term of a drifting orbit, and its O-term."""
    first = plain(walker.lift(drift.term(DriftConstant.of(equation)))).series
    known, support = first.cut(position(walker, -drift.order)), Support(0, 1, logs=math.inf)
    return Transseries(walker, [Component(PLAIN, sp.S.One, known, support)])
