"""The expansion of a first-order nonlinear recurrence, a(n + 1) = f(n, a(n)).

`iteration_orbit` shows where the orbit goes. If |f′| is 1 there, or n drives the map, the orbit is
a series in powers of n and log n, which `iteration_powers` finds. Otherwise it is a series in Cλⁿ,
where λ = f′, by Schröder's equation (J. Milnor, Dynamics in One Complex Variable, §8 and §10).
"""

from dataclasses import replace
from functools import lru_cache
from itertools import islice

import sympy as sp
from flint import arb

from symaccel.algebra.balls import Number, ball, log2, precision
from symaccel.algebra.coefficients import ONE, ZERO
from symaccel.algebra.puiseux import Puiseux
from symaccel.algebra.symbols import n
from symaccel.asymptotics.component import Component
from symaccel.asymptotics.engine import Engine, deepening
from symaccel.asymptotics.recurrences.constants import SolutionConstant
from symaccel.asymptotics.recurrences.iteration_drift import drift_of, in_logarithms
from symaccel.asymptotics.recurrences.iteration_orbit import (
    BITS,
    FixedPoint,
    X,
    basin,
    fate,
    map_of,
    orbit,
    try_values,
)
from symaccel.asymptotics.recurrences.iteration_powers import (
    LEAST_DEPTH,
    LONGEST_ORBIT,
    Law,
    OrbitConstant,
    closed_form,
    formal,
    law_of,
    shift_per_unit,
)
from symaccel.asymptotics.recurrences.iteration_series import (
    FREE,
    SIZE,
    Substituting,
    in_geometric_parts,
)
from symaccel.asymptotics.refusals import Finer, NoExpansion, Splits
from symaccel.asymptotics.scales import PLAIN
from symaccel.asymptotics.support import Support
from symaccel.asymptotics.transseries import Transseries
from symaccel.asymptotics.walk import ExpansionWalker
from symaccel.errors import ConvergenceError
from symaccel.functions.evaluate import number
from symaccel.terms.recurrence import Equation

Part = tuple[sp.Expr, sp.Expr]  # (k, c) for c·(Cλⁿ)ᵏ
LATEST_ONSET = 20_000


def _in_powers(walker: ExpansionWalker, law: Law, constant: sp.Expr) -> Transseries:
    """Carry a formal solution in powers of n over into the walker's engine."""
    r = formal(law, LEAST_DEPTH + 1).series.series_ring.r
    if walker.r % r:
        raise Finer(sp.Rational(walker.r, r).q)
    found = formal(law, max(-(walker.series_ring.size // -walker.r), LEAST_DEPTH + 1))
    series, finer = found.series, walker.r // r
    series = series.cut(series.first - walker.series_ring.size // -finer)
    if law.clock:
        series = series.shift(FREE * shift_per_unit(law))
    named, values = {FREE: constant, SIZE: constant}, []
    for c in map(series.series_ring.ring.polynomial, series.values):
        values += [walker.ring.scalar(c.xreplace(named)), *[ZERO] * (finer - 1)]
    support = Support(series.first * finer, found.support.step * finer, logs=found.support.logs)
    moved = Puiseux(walker.series_ring, series.first * finer, values)
    return Transseries(walker, [Component(PLAIN, sp.S.One, moved, support)])


def _origin(equation: Equation) -> tuple[sp.Expr, int]:
    """Return the point from which the parts count, and the sign of the first."""
    found = fate(equation)
    side = found.side if number(found.slope) > 0 else 1
    return found.origin, side


def _steps_for(equation: Equation, bits: float) -> int:
    """Return the number of steps in which λⁿ changes by so many bits."""
    return int(bits / abs(log2(number(fate(equation).slope)))) + 1


class KoenigsConstant(SolutionConstant):
    """The limit of ±(a(n) − L)/λⁿ, for an orbit that nears L, or leaves 0, geometrically."""

    def value(self, bits: int) -> Number:
        equation = self.equation
        (origin, side), steps = _origin(equation), _steps_for(equation, bits + 16)
        while steps < LONGEST_ORBIT:
            with precision(bits + 64 + 2 * steps * (bits + 16) // _steps_for(equation, bits + 16)):
                at, slope = number(origin), ball(number(fate(equation).slope))
                samples = islice(orbit(equation), steps, steps + steps // 4 + 2, steps // 4 + 1)
                rough, fine = (side * (x - at) / slope**index for index, x in samples)
            if abs(rough.mid() - fine.mid()) < abs(fine) * arb(2) ** -bits:
                return fine.mid()
            steps *= 2
        raise ConvergenceError("This orbit settles too slowly for its constant to be found.")


def _require_followed(equation: Equation, parts: list[Part], order: sp.Expr) -> None:
    """Compare the parts with the orbit, where |Cλⁿ| is 2^∓24 and where it is 2^∓32.

    From the one to the other, the error must fall as the power `order` of Cλⁿ does.
    """
    (origin, _), errors = _origin(equation), []
    with precision(BITS):
        constant = ball(number(KoenigsConstant.of(equation))).mid()
    wanted = 24 + abs(log2(constant))
    with precision(BITS + int(2 * wanted * (abs(order) + 2))):
        slope, at = ball(number(fate(equation).slope)), number(origin)
        first, more = _steps_for(equation, wanted), _steps_for(equation, 8)
        values = [(k, number(c)) for k, c in parts]
        for index, x in islice(orbit(equation), first, first + more + 1, more):
            w = constant * slope**index
            error = abs(sum(c * w ** number(k) for k, c in values) + at - x)
            errors.append((error, abs(w) ** number(order), abs(x - at) * arb(2) ** -200))
        (early, before, _), (late, after, noise) = errors
        if not late < 4 * early * after / before + noise:
            raise NoExpansion(f"does not follow its formal expansion. {try_values()}")


@lru_cache(maxsize=64)
def _parts(equation: Equation, count: int) -> tuple[list[Part], sp.Expr]:
    """Return the parts of a geometric orbit, and the power of Cλⁿ in what they leave."""
    found, f, (origin, side) = fate(equation), map_of(equation), _origin(equation)
    image, near = f.xreplace({X: origin}), not found.point.is_infinite
    if near:
        f = f.xreplace({X: origin + X}) - image

    def work(engine: Engine) -> tuple[list[Part], sp.Expr]:
        y = in_geometric_parts(engine, f, found.slope, side / n if near else side * n)
        if engine.r > 1 and not number(found.slope) > 0:
            raise NoExpansion("alternates about a point at which its map is not smooth")
        simpler = {image: origin} if isinstance(origin, FixedPoint) else {}
        known = ((i, c) for i, c in enumerate(y.values, y.first) if not engine.ring.is_zero(c))
        written = engine.ring.expression
        parts = [(sp.Rational(i, y.first), written(c).xreplace(simpler)) for i, c in known]
        return parts, sp.Rational(y.order, y.first)

    parts, order = deepening(work, (count,), size=lambda depth, r: depth + r)
    _require_followed(equation, parts, order)
    return parts, order


def _in_geometric_parts(
    walker: ExpansionWalker, equation: Equation, constant: sp.Expr
) -> Transseries:
    """Make each part a component, with a scale of its own."""
    slope = fate(equation).slope
    parts, order = _parts(equation, walker.series_ring.size // walker.r)

    def part(k: sp.Expr, c: sp.Expr) -> Transseries:
        scale = walker.scales.make(slope**k, sp.S.Zero, {})
        return Transseries.term(walker, ONE, 0, c * constant**k, scale)

    known = (x for k, c in parts for x in part(k, c).components)
    total = walker.lift(_origin(equation)[0]) + Transseries(walker, known)
    return total + part(order, sp.S.One).as_remainder()


def _in_general(walker: ExpansionWalker, equation: Equation) -> tuple[Equation, sp.Expr]:
    """Assume that an open initial value lies in a basin, and return an orbit that stands for all.

    The free constant, which takes the place of that orbit's own, is returned with it.
    """
    ends = None if map_of(equation).has(n) or equation.initial[1:] else basin(equation)
    if ends is None:
        raise NoExpansion("is nonlinear, so where it goes depends on its initial value. Give one")
    (first,) = equation.initial or (sp.Symbol(f"{equation.name}({equation.start})"),)
    low, high = sorted(ends)
    inside = [bound for bound in (first > low, first < high) if not bound.has(sp.oo, -sp.oo)]
    if not walker.signs.assumed.admits(sp.And(*inside)):
        raise NoExpansion(f"has a known course only from between {low} and {high}. Give a number")
    walker.signs.assume(*inside)
    return replace(equation, initial=ends[:1]), sp.Symbol(
        "C1" if first.has(sp.Symbol("C")) else "C"
    )


def expand_orbit(walker: ExpansionWalker, equation: Equation) -> Transseries:
    """Expand the solution of a first-order nonlinear recurrence, to the depth of the walker."""
    if letters := map_of(equation).free_symbols - {n, X}:
        names = ", ".join(sorted(map(str, letters)))
        raise NoExpansion(f"is nonlinear, so where it goes depends on {names}. Give each a value")
    if sp.Tuple(equation.step, *equation.initial[-1:]).has(sp.I):
        raise NoExpansion(
            f"is nonlinear and complex, and only real orbits are followed. {try_values()}"
        )
    if equation.onset > LATEST_ONSET:
        raise NoExpansion(
            f"comes from a map with a pole, a kink or a peak near n = {equation.onset:,}, and an "
            "orbit is not followed so far"
        )
    general = not (equation.initial and equation.initial[-1].is_number)
    sample, free = _in_general(walker, equation) if general else (equation, None)
    if map_of(equation).has(n):
        if drift := drift_of(equation):
            return in_logarithms(walker, equation, drift)
    elif not fate(sample).side:
        return walker.lift(fate(sample).point)
    elif fate(sample).slope not in (1, -1):
        return _in_geometric_parts(walker, sample, free or KoenigsConstant.of(equation))
    law = law_of(sample)
    if not general and (closed := closed_form(law)) is not None:
        return walker.lift(closed)
    if walker.period % law.stride:
        raise Splits(law.stride)
    if walker.residue % law.stride:  # f′ = −1, and the odd members come from the even ones
        return Substituting(walker, walker.lift(equation.at(n - 1))).at(map_of(equation))
    return _in_powers(walker, law, free or OrbitConstant.of(equation))
