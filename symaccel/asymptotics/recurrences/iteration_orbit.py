"""The orbit of x ↦ f(n, x), and where it goes.

An orbit is run in ball arithmetic until it enters a region that the map is shown to draw to one
point. That is an interval on which |f′| < 1, or one side of a point with f′ = 1, or of ±∞, on which
every step goes towards that point and none passes it.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice

import sympy as sp
from flint import arb, ctx
from mpmath import mp

from symaccel._advice import worded
from symaccel.algebra.balls import Number, ball, good_bits, precision, real_if_exactly, to_mp
from symaccel.algebra.field import zero
from symaccel.algebra.symbols import n
from symaccel.asymptotics.recurrences.constants import SolutionConstant
from symaccel.asymptotics.refusals import NoExpansion, Unsettled
from symaccel.asymptotics.truncation import expanded
from symaccel.display.formulas import brief
from symaccel.functions.entry import Trait
from symaccel.functions.evaluate import Known, evaluator, native, number
from symaccel.functions.guard import substituted
from symaccel.functions.table import calls_with
from symaccel.terms.recurrence import A, Equation

X = sp.Dummy("x", real=True)
BITS = 256
LEAST_BITS = 176  # of a constant: enough for the tests of its sign, and for 50 digits
LENGTHS = (8, 32, 128, 512, 2048)  # of the orbit, at which an attracting region is looked for
PROBES = [sign * sp.S(2) ** j for sign in (1, -1) for j in (0, -1, 1, -2, 2, -4, 4)]
LONGEST_CYCLE = 64
EXACT_STEPS, EXACT_SIZE = 12, 400  # an orbit is followed exactly for so many steps and characters
MOST_CONTACT = 12  # the highest multiplicity of a fixed point that derivatives are taken for
MOST_PIECES = 400  # into which an interval is cut to show a sign
OCTAVES = 128  # of a ray that are checked by intervals; beyond them the expansion gives the sign


def try_values() -> str:
    """The advice for an orbit that has no expansion."""
    return worded("Give a list of its values to `fit()` or `nlimit()`, which look for a law")


def map_of(equation: Equation) -> sp.Expr:
    """Return f as a formula in X and n."""
    return equation.step.xreplace({A(n): X})


def function(formula: sp.Expr) -> Callable[[arb, Number], arb]:
    """Compile a formula to a function of X and n. A value that is not real comes out as NaN.

    An orbit takes one value at a time, so arithmetic does not go through the evaluator of lists.
    """
    if formula == X:
        return lambda x, _: x
    if formula == n:
        return lambda _, index: arb(index)
    if formula.is_Rational:
        exact = number(formula)
        return lambda *_: arb(exact)
    if formula.is_Add or formula.is_Mul:
        join = operator.add if formula.is_Add else operator.mul
        left, right = map(function, formula.as_two_terms())
        return lambda x, index: join(left(x, index), right(x, index))
    if formula.is_Pow and formula.exp.is_Integer:
        base, exponent = function(formula.base), int(formula.exp)
        return lambda x, index: base(x, index) ** exponent
    if formula.is_Pow and formula.exp == sp.S.Half:
        square = function(formula.base)
        return lambda x, index: square(x, index).sqrt()
    known = Known()
    compiled = evaluator(formula.xreplace({X: known}))

    def value(x: arb, index: Number) -> arb:
        known.ball = x
        found = real_if_exactly(ball(compiled([index])[0]))
        return found if isinstance(found, arb) else arb("nan")

    return value


def of_x(formula: sp.Expr) -> Callable[[arb], arb]:
    """Compile a formula in X alone."""
    compiled = function(formula)
    return lambda x: compiled(x, 0)


def orbit(equation: Equation, rigorous: bool = False) -> Iterator[tuple[int, arb]]:
    """Yield (n, a(n)) at the working precision, from the last initial value on.

    Balls swell even where errors die out, so an orbit that is known to settle keeps only midpoints.
    """
    step, index = function(map_of(equation)), equation.start + len(equation.initial) - 1
    x = of_x(equation.initial[-1])(arb(0))
    while True:
        yield index, x
        index, x = index + 1, step(x if rigorous else x.mid(), index)


def stretch(equation: Equation, length: int) -> list[arb]:
    """Return balls for the orbit, with a precision that makes up for their swelling."""
    for bits in (BITS + length, BITS + 4 * length):
        with precision(bits):
            found = [x for _, x in islice(orbit(equation, rigorous=True), length + 1)]
        if good_bits(found[-1]) > BITS // 2:
            break
    return found


def positive(formula: sp.Expr, a: arb, b: arb) -> bool:
    """Whether interval arithmetic shows a formula in X to be positive between a and b."""
    value, whole = of_x(formula), a.union(b)
    pieces = [(whole.lower(), whole.upper())]
    for _ in range(MOST_PIECES):
        low, high = pieces.pop()
        if not value(low.union(high)) > 0:
            middle = ((low + high) / 2).mid()
            if not value(middle) > 0:
                return False
            pieces += [(low, middle), (middle, high)]
        if not pieces:
            return True
    return False


def _positive_beyond(formula: sp.Expr, low: arb) -> bool:
    """Whether a formula in X is positive from `low` on, by its form or else octave by octave."""
    if not low > 0:
        return False
    with precision(16):
        mantissa, exponent = low.lower().man_exp()
    beyond = int(mantissa) * sp.S(2) ** int(min(exponent, BITS)) + sp.Dummy(nonnegative=True)
    if any(form.xreplace({X: beyond}).is_positive for form in (formula, sp.factor_terms(formula))):
        return True
    try:
        lead = expanded(formula.xreplace({X: n}), 1).terms
    except NoExpansion:
        return False
    if not lead or not lead[0][1].xreplace({n: sp.Dummy(positive=True) + 3}).is_positive:
        return False
    value = of_x(formula)
    octaves = ((low * 2**j, low * 2 ** (j + 1)) for j in range(OCTAVES))
    return all(value(a.union(b)) > 0 or positive(formula, a, b) for a, b in octaves)


def root_near(formula: sp.Expr, x: arb) -> arb | None:
    """Find a root of any multiplicity, by Newton's method on g/g′ (Schröder, 1870)."""
    bits, slope = ctx.prec, formula.diff(X)
    g, g1, g2 = map(of_x, (formula, slope, slope.diff(X)))
    with precision(4 * bits):
        for _ in range(40):
            x = x.mid()
            if (value := g(x)).is_finite() and value.contains(0):
                return x
            change = value * g1(x) / (g1(x) ** 2 - value * g2(x))
            if not (change.is_finite() and abs(change) < 1000 * (1 + abs(x))):
                return None
            x -= change
            if abs(change) < (1 + abs(x)) / arb(2) ** bits:
                return x.mid()
    return None


def closed_root(formula: sp.Expr, root: arb) -> sp.Expr | None:
    """Recognise a root as a quadratic number, a rational multiple of π or a logarithm.

    The digits only suggest it. It is returned if it makes the formula vanish exactly.
    """
    close = arb(2) ** -60 * (1 + abs(root))
    forms = [(root, 1, X), (root, 2, X), (root / arb.pi(), 1, sp.pi * X)]
    forms += [(root.exp(), 1, sp.log(X)), (root**3, 1, sp.cbrt(X))] if abs(root) < 20 else []
    for value, degree, form in forms:
        with mp.workprec(160):
            small = abs(value) < close
            powers = [to_mp(value, 160) ** j for j in range(degree + 1)]
            found = [0, 1] if small else mp.pslq(powers, maxcoeff=10**6)
        for guess in sp.roots(sp.Poly(found[::-1], sp.Dummy())) if found else ():
            guess = form.xreplace({X: guess})
            near = guess.is_real and abs(number(guess) - root) < close
            if near and zero(formula.xreplace({X: guess})):
                return guess
    return None


class DearConstant(SolutionConstant):
    """A constant whose cost rises so steeply that it takes no more digits than are asked for."""

    def _eval_evalf(self, bits: int) -> sp.Expr:
        if (best := _best(self))[0] < bits:
            more = max(bits, LEAST_BITS) + 8
            with precision(more + 8):
                best[:] = more, self.value(more)
        return sp.Expr._from_mpmath(to_mp(best[1], bits), bits)


@lru_cache(maxsize=256)
def _best(constant: DearConstant) -> list[Number]:
    """Return the place for the best value of a constant so far, after its number of bits."""
    return [0, None]


class FixedPoint(SolutionConstant):
    """The limit of an orbit, where it has no closed form. Its detail is a rational close to it."""

    @property
    def symbol(self) -> sp.Symbol:
        return sp.Symbol("L")

    @property
    def role(self) -> str:
        return "the limit, a fixed point of the map"

    def value(self, bits: int) -> Number:
        return root_near(map_of(self.equation) - X, ball(number(self.details[0])))


@dataclass(frozen=True)
class Fate:
    """The orbit tends to `point`, at which f′ is `slope`.

    `side` is the sign of a(n) − point, or that of an infinite point. If the slope is −1 it is the
    sign for even n. It is 0 if the orbit lands on the point.
    """

    point: sp.Expr
    slope: sp.Expr
    side: int

    @property
    def origin(self) -> sp.Expr:
        """The point, or 0 if that is infinite."""
        return sp.S.Zero if self.point.is_infinite else self.point


def _landing(equation: Equation) -> Fate | None:
    """Follow the orbit exactly while that is cheap, to see if it comes back to a value."""
    f, seen = map_of(equation), [equation.initial[-1]]
    with precision(BITS):
        balls = [x for _, x in islice(orbit(equation, rigorous=True), EXACT_STEPS + 1)]
    for j, x in enumerate(balls[1:], 1):
        if not x.rad() < 2**-100:
            break
        for i in (i for i in range(j) if x.overlaps(balls[i])):
            while len(seen) <= j and len(str(seen[-1])) < EXACT_SIZE:
                seen.append(substituted(f, {X: seen[-1]}))
            if len(seen) > j and seen[j].is_finite and zero(seen[j] - seen[i]):
                if j - i > 1:
                    raise Unsettled(f"is periodic, with period {j - i}, and so has no limit")
                return Fate(seen[i], sp.S.Zero, 0)
    return None


def _is_smooth(f: sp.Expr) -> bool:
    """Whether the map has no corner or jump, and FLINT encloses it and its derivatives."""
    rough = calls_with(f.xreplace({X: n}), Trait.ROUGH)
    return not rough and all(native(f.diff(X, j).xreplace({X: Known()})) for j in range(3))


def _side(gap: arb) -> int:
    return int(gap > 0) - int(gap < 0)


def _creeps(f: sp.Expr, point: sp.Expr, x: arb) -> bool:
    """Whether each step between x and a point with f′ = 1 goes towards it, and stops short of it.

    By Taylor's theorem, f(x) − x has a sign if the first derivative that is not 0 there keeps one.
    """
    at = ball(number(point))
    side, derivative = _side(x - at), f.diff(X)
    if side and positive(derivative, at, x):
        for order in range(2, MOST_CONTACT):
            derivative = derivative.diff(X)
            value = of_x(derivative)(at)
            if not value.is_finite():
                break
            if not (value.contains(0) and zero(derivative.xreplace({X: point}))):
                return positive(-(side ** (order + 1)) * derivative, at, x)
    if not side or of_x(f.diff(X, 2))(at + arb(0, 2**-BITS)).is_finite():
        return False
    z = sp.Dummy(positive=True)
    gap = side * (f.xreplace({X: point + side / z}) - point)
    forms = (sp.expand(1 / z - gap), sp.expand(gap * z))
    return all(_positive_beyond(form.xreplace({z: X}), side / (x - at)) for form in forms)


def _to_point(equation: Equation, x: arb, index: int) -> Fate | None:
    """Show that the orbit goes from x = a(index) to the fixed point that is near it."""
    f = map_of(equation)
    root, derivative = root_near(f - X, x), f.diff(X)
    if root is None or not abs(size := of_x(derivative)(root)) < 1 + 2**-40:
        return None
    if abs(size) < 1 - 2**-40:
        reach = (2 * abs(x - root) + arb(2) ** -100 * (1 + abs(root))).upper()
        if not positive(1 - derivative**2, root - reach, root + reach):
            return None
        # The map takes this interval into itself, and is one-to-one on it unless f′ vanishes.
        flat = abs(size) < 2**-100
        if not (flat or positive(_side(size) * derivative, root - reach, root + reach)):
            return None
        point = closed_root(f - X, root)
        if point is None:
            point = FixedPoint.of(equation, 0, sp.Rational(root.str(40, radius=False)))
        side = _side(x - root) if abs(x - root) > (1 + abs(root)) * arb(2) ** (16 - BITS) else 0
        if flat:
            raise NoExpansion(
                f"tends to {brief(point) if not point.has(FixedPoint) else root.str(15, False)}, "
                "where f′ = 0. Its error falls like exp(−c·2ⁿ) or faster, which is beyond the "
                "scales of an expansion; " + worded("`nlimit()` gives the limit")
            )
        return Fate(point, derivative.xreplace({X: point}), side) if side else None
    point, slope = closed_root(f - X, root), _side(size)
    if point is None or not zero(derivative.xreplace({X: point}) - slope):
        return None
    if not _creeps(f if slope == 1 else f.xreplace({X: f}), point, x):
        return None
    return Fate(point, sp.S(slope), _side(x - root) * slope ** (index % 2))


def _to_infinity(f: sp.Expr, x: arb) -> Fate | None:
    """Show that every step from x on leads outwards, so that no fixed point can hold the orbit."""
    side, z = _side(x), sp.Dummy(positive=True)
    g = side * f.xreplace({X: side * z})
    forms = [g - z, *([g**2 - z**2] if g.is_positive else [])]
    if not side or not abs(of_x(f)(x)) > abs(x):
        return None
    if not any(_positive_beyond(sp.expand_mul(form).xreplace({z: X}), side * x) for form in forms):
        return None
    try:
        ((p, slope),) = expanded(g.xreplace({z: n}), 1).terms
    except NoExpansion:
        p = slope = n
    if p != -1 or slope.has(n):
        raise NoExpansion(
            f"tends to {'∞' if side > 0 else '−∞'} faster than every geometric sequence, as "
            "exp(c·2ⁿ) does, which is beyond the scales of an expansion. "
            + worded("Give the logarithms of its values to `fit()`")
        )
    return Fate(side * sp.oo, slope, side)


def _unsettled(values: list[arb]) -> NoExpansion:
    """Say why no limit was found."""
    *earlier, last = [x for x in values if good_bits(x) > 30] or values
    if not values[len(earlier) + 1 :][:1] or values[len(earlier) + 1].is_finite():
        gaps = [abs(last - x) / (1 + abs(last)) for x in earlier[: -LONGEST_CYCLE - 1 : -1]]
        period = next((p for p, gap in enumerate(gaps, 1) if gap < 1e-9), 0)
        if period > 1 and gaps[0] > 1e-4:
            return Unsettled(
                f"seems to approach a cycle of period {period}, and so to have no limit. "
                + worded("Give values that are {period} steps apart to `nlimit()`", period=period)
            )
        steps = [_side(b - a) for a, b in zip(earlier[-100:], earlier[-99:], strict=False)]
        if len(set(steps[::2])) > 1:
            return Unsettled(f"wanders, and seems chaotic: {len(earlier)} steps near no limit")
        return NoExpansion(
            f"is not shown to have a limit within {len(earlier)} steps. {try_values()}"
        )
    return NoExpansion(f"has no real value, or a vast one, at step {len(earlier) + 1} of its orbit")


@lru_cache(maxsize=64)
def basin(equation: Equation) -> tuple[sp.Expr, sp.Expr] | None:
    """Find an open interval of initial values whose orbits all have one fate, from one side.

    The first end that is returned has that fate too, and the second is towards the limit.
    """
    f = map_of(equation)
    for probe in PROBES if _is_smooth(f) else ():
        with precision(BITS), suppress(NoExpansion):
            x, trial = ball(number(probe)), replace(equation, initial=(probe,))
            if found := _to_point(trial, x, equation.start) or _to_infinity(f, x):
                named = isinstance(found.point, FixedPoint)
                rounded = sp.ceiling if found.side > 0 else sp.floor
                return probe, rounded(
                    1000 * found.point.details[0]
                ) / 1000 if named else found.point
    return None


@lru_cache(maxsize=64)
def fate(equation: Equation) -> Fate:
    """Find where the orbit of a map without n goes, or raise NoExpansion with the reason."""
    if landed := _landing(equation):
        return landed
    f, first = map_of(equation), equation.start + len(equation.initial) - 1
    if not _is_smooth(f):
        raise NoExpansion(f"comes from a map that is not smooth, or has no bounds. {try_values()}")
    for length in (0, 2, *LENGTHS):
        values = stretch(equation, length)
        x = values[-1]
        if good_bits(x) < 30 and not x.is_zero():
            break
        with precision(BITS):
            found = _to_point(equation, x, first + length) or _to_infinity(f, x)
        if found:
            return found
    raise _unsettled(values)
