"""Orbits that behave like powers of n: their first terms, their constant, and a check.

Without n in the map, the first term solves x′ = f(x) − x, and the constant only shifts n, as in
Abel's equation. With n in it, the orbit suggests a power of n, and the dominant balance gives the
coefficient. In both, the constant comes from matching many terms with the orbit at a large n.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import islice

import sympy as sp
from flint import arb, ctx, fmpq

from symaccel._advice import advice
from symaccel.algebra.balls import Number, midpoint, precision
from symaccel.algebra.field import zero
from symaccel.algebra.puiseux import Puiseux, TooShort
from symaccel.algebra.symbols import LOG, n
from symaccel.asymptotics.engine import Engine, deepening
from symaccel.asymptotics.recurrences.iteration_abel import Abel
from symaccel.asymptotics.recurrences.iteration_orbit import (
    BITS,
    DearConstant,
    X,
    closed_root,
    fate,
    function,
    map_of,
    of_x,
    orbit,
    root_near,
    try_values,
)
from symaccel.asymptotics.recurrences.iteration_series import (
    FREE,
    SIZE,
    Formal,
    composed,
    in_powers,
    no_law,
    plain,
)
from symaccel.asymptotics.refusals import NoExpansion
from symaccel.asymptotics.truncation import expanded
from symaccel.errors import ConvergenceError
from symaccel.functions.evaluate import number
from symaccel.terms.recurrence import Equation

LEAST_DEPTH = 4  # powers of n; with fewer, the comparison with the orbit would say little
CHECKED = (512, 8192)  # steps; the orbit is compared there and at twice as many
LONGEST_ORBIT = 2**21
MOST_DENOMINATOR = 6  # of a power of n that the orbit suggests


@dataclass(frozen=True)
class Law:
    """The orbit obeys x(n + stride) = f(n, x(n)), and begins with `seed`, for n ≡ 0 (mod stride).

    `clock` is the n at which the seed equals X, if the map has no n in it.
    """

    equation: Equation
    f: sp.Expr
    stride: int
    seed: sp.Expr
    clock: sp.Expr | None = None


@lru_cache(maxsize=64)
def formal(law: Law, depth: int) -> Formal:
    """Return the solution to `depth` powers of n. If the constant is a shift, it is taken as 0."""

    def work(engine: Engine) -> Formal:
        return in_powers(engine, law.f, law.seed, law.stride, sp.S.Zero if law.clock else FREE)

    def deep(found: Formal) -> bool:
        return len(found.series.values) >= depth * found.series.series_ring.r

    return deepening(work, (depth + 1, depth + 2, depth + 5), settled=deep)


def _terms(series: Puiseux) -> Callable[[arb, arb], list[arb]]:
    """Compile a series to the function from n and the constant to the values of its terms."""
    ring, r = series.series_ring.ring, series.series_ring.r
    used = set().union(*map(ring.used, series.values))
    meanings = {i: ring.meaning[i].xreplace({FREE: X, SIZE: X, LOG: sp.log(n)}) for i in used}
    compiled = {i: function(meaning) for i, meaning in meanings.items()}

    def terms(index: arb, constant: arb) -> list[arb]:
        values = {i: value(constant, index) for i, value in compiled.items()}
        if not all(value.is_finite() and abs(value) < 2**BITS for value in values.values()):
            return [arb("nan")]
        point = [midpoint(values[i]) if i in used else fmpq(0) for i in range(len(ring.gens))]
        root, known = index.root(r), enumerate(series.values, series.first)
        return [(c if isinstance(c, fmpq) else c(*point)) * root**-i for i, c in known]

    return terms


def _secant(g: Callable[[arb], arb], a: arb) -> arb:
    """Find a root of g near a, or return NaN."""
    b = a + (abs(a) + arb(2) ** -20) / 2**20
    at_a = g(a)
    for _ in range(40):
        at_b = g(b)
        change = at_b.mid() * (b - a) / (at_b.mid() - at_a.mid())
        a, at_a, b = b, at_b, (b - change).mid()
        if not change.is_finite() or abs(change) < (1 + abs(b)) * arb(2) ** (48 - ctx.prec):
            return b
    return arb("nan")


def _samples(law: Law, length: int) -> Iterator[tuple[int, arb]]:
    """Yield (n, a(n)) after `length` steps, after twice as many, and so on, past the onset."""
    length = max(length, 2 * law.equation.onset)
    for count, (index, x) in enumerate(orbit(law.equation)):
        if count >= length and index >= length and index % law.stride == 0:
            length *= 2
            yield index, x


def _matched(law: Law, series: Puiseux, index: int, x: arb) -> arb:
    """Return the constant, or the shift of n, with which the series is x at this index."""
    terms = _terms(series)
    if law.clock:
        return _secant(lambda t: sum(terms(t, arb(0))) - x, of_x(law.clock)(x).mid()) - index
    guess = (
        x / function(law.seed.xreplace({SIZE: sp.S.One}))(x, index)
        if law.seed.has(SIZE)
        else arb(0)
    )
    return _secant(lambda c: sum(terms(arb(index), c)) - x, guess.mid())


def _follows(law: Law, found: Formal, length: int) -> bool:
    """Whether the orbit is as near the series as its last terms say, at two sizes of n."""
    series, r = found.series, found.series.series_ring.r
    *near, far = islice(_samples(law, length), 2 if found.free is None else 3)
    constant = arb(0) if found.free is None else _matched(law, series, *far)
    for index, x in [*near, far]:
        terms = _terms(series)(index + constant if law.clock else arb(index), constant)
        allowed = 10 * sum(map(abs, terms[-r:])) + abs(x) / arb(index) ** (LEAST_DEPTH - 0.5)
        if not (abs(sum(terms) - x) < allowed and allowed < abs(x) / 1000):
            return False
    return True


def _checked(law: Law) -> Law:
    found = formal(law, LEAST_DEPTH + 1)
    if not any(_follows(law, found, length) for length in CHECKED):
        raise NoExpansion(
            f"does not follow its formal expansion within {2 * CHECKED[-1]} steps. {try_values()}"
        )
    return law


def _autonomous(equation: Equation) -> Law:
    """Solve u′ = c·u^q or u′ = c·exp(−ku), where u is the distance from the point, or from 0."""
    found, f = fate(equation), map_of(equation)
    stride, side = (1 if found.slope == 1 else 2), found.side
    f = f if stride == 1 else f.xreplace({X: f})
    base, inwards = found.origin, 1 if found.point.is_infinite else -1
    drift = expanded((side * (f - X) / stride).xreplace({X: base + side * n**inwards}), 1).terms
    if not drift:
        raise NoExpansion(no_law())
    (p, c), u = drift[0], side * (X - base)
    if not c.has(n) and p.is_Rational:
        power = 1 + p * inwards
        seed, clock = (power * c * n) ** (1 / power), u**power / (power * c)
        return Law(equation, f, stride, base + side * seed, clock)
    k, c = sp.simplify(-c.diff(n) / c), c.xreplace({n: sp.S.Zero})
    if p != 0 or inwards == -1 or k.has(n):
        raise NoExpansion(no_law())
    return Law(equation, f, stride, side * sp.log(c * k * n) / k, sp.exp(k * u) / (c * k))


def _balanced(f: sp.Expr, power: sp.Expr, guess: arb) -> sp.Expr:
    """Return the first term c·n^power, where c is near `guess`, or else is free."""
    side = 1 if guess > 0 else -1

    def work(engine: Engine) -> sp.Expr:
        y = plain(engine.walkers[0].lift(side * SIZE * n**power)).series
        residual = composed(engine, y, f)[0].series - y.shift(1)
        if residual.first > y.first + engine.r:
            return SIZE
        balance = engine.ring.expression(residual.leading).xreplace({SIZE: X})
        root = None if balance.has(LOG) else root_near(balance, abs(guess))
        c = closed_root(balance, root) if root is not None and root > 2**-40 else None
        if c is None:
            raise NoExpansion(no_law())
        return c

    return side * deepening(work, (3,)) * n**power


def _forced(f: sp.Expr) -> sp.Expr:
    """Return the first term of f, for a map such as log(n + x) in which x has no say in that."""
    first = sp.Add(*(c * n**-p for p, c in expanded(f.xreplace({X: SIZE}), 1).terms))
    if first == 0 or first.has(SIZE):
        raise NoExpansion(no_law())
    return first


def _driven(equation: Equation) -> Law:
    """Try the powers of n that are near the orbit's own, until one gives a series that it obeys."""
    f = map_of(equation)
    (i, a), (j, b) = islice(_samples(Law(equation, f, 1, n), CHECKED[0]), 2)
    slope = (b / a).log() / (arb(j) / i).log()
    if not abs(slope) < 50:
        raise NoExpansion(
            f"does not behave like a power of n in its first {j} values. {try_values()}"
        )
    seen = float(slope)
    powers = {Fraction(round(seen * q), q) for q in range(1, MOST_DENOMINATOR + 1)}
    seeds = [
        partial(_balanced, f, sp.Rational(p), b / arb(j) ** fmpq(p.numerator, p.denominator))
        for p in sorted(powers, key=lambda p: (abs(p - seen) + 0.01) * p.denominator)
    ]
    errors = []
    for seed in (*seeds, partial(_forced, f)):
        try:
            return _checked(Law(equation, f, 1, seed()))
        except (NoExpansion, TooShort) as error:
            errors += [error] if isinstance(error, NoExpansion) else []
    raise next((error for error in errors if error.what != no_law()), NoExpansion(no_law()))


@lru_cache(maxsize=64)
def law_of(equation: Equation) -> Law:
    """Return the law of an orbit, once it has been compared with the orbit itself."""
    with precision(BITS):
        return _driven(equation) if map_of(equation).has(n) else _checked(_autonomous(equation))


@lru_cache(maxsize=64)
def closed_form(law: Law) -> sp.Expr | None:
    """Return the orbit as a formula if the seed is a solution, as 1/n is for x ↦ x/(1 + x)."""
    if law.clock is None or law.stride > 1:
        return None
    t, equation = sp.Dummy(positive=True), law.equation
    step = law.f.xreplace({X: law.seed.xreplace({n: t})}) - law.seed.xreplace({n: t + 1})
    first = law.clock.xreplace({X: equation.initial[-1]})
    if not (first.is_nonnegative and zero(law.seed.xreplace({n: first}) - equation.initial[-1])):
        return None
    shift = first - (equation.start + len(equation.initial) - 1)
    return law.seed.xreplace({n: n + shift}) if zero(step) else None


def shift_per_unit(law: Law) -> sp.Expr:
    """Return the shift of n that adds 1 to the free coefficient, in a map without n."""
    return 1 / law.seed.diff(n).xreplace({n: sp.S.One})


def _by_abel(law: Law, depth: int) -> Callable[[int, arb], arb]:
    """Return the function from n and a(n) to the constant, for a map without n."""

    def work(engine: Engine) -> Puiseux:
        return composed(engine, plain(engine.walkers[0].lift(law.seed)).series, later)[0].series

    def start(engine: Engine) -> Puiseux:
        y = in_powers(engine, law.f, law.seed, law.stride, sp.S.Zero).series
        return composed(engine, y, law.clock)[0].series

    later = sp.S(law.clock).xreplace({X: law.f})
    abel, clock = Abel.of(deepening(work, (depth + 3,))), of_x(law.clock)
    offset = abel.offset(deepening(start, (3, 6), settled=lambda t: t.order > 0))
    unit = number(shift_per_unit(law))
    return lambda index, x: (abel(clock(x.mid())) - offset - index) / unit


class OrbitConstant(DearConstant):
    """The free coefficient in the expansion of an orbit in powers of n."""

    def value(self, bits: int) -> Number:
        """Match ever more terms at ever larger n, until two values agree."""
        law, length = law_of(self.equation), 6 * bits
        if not law.clock:  # terms are dearer here, and the more so if their powers are fractional
            length *= min(4 * formal(law, LEAST_DEPTH + 1).series.series_ring.r ** 3, 64)
        depth = bits // (length.bit_length() - 2) + 1
        with precision(bits + 160):
            samples = _samples(law, length)
            near = next(samples)
            while near[0] < LONGEST_ORBIT:
                far = next(samples)
                if law.clock:
                    constant = _by_abel(law, depth)
                else:
                    constant = partial(_matched, law, formal(law, depth).series)
                rough, fine = constant(*near), constant(*far)
                if abs(rough) + abs(fine) < arb(2) ** -bits:
                    raise ConvergenceError("The constant of this orbit cannot be told from 0.")
                if abs(rough.mid() - fine.mid()) < abs(fine) * arb(2) ** -bits:
                    return fine
                near, depth = far, depth + 2
        raise ConvergenceError(
            f"The constant of this orbit did not settle in {near[0]} steps."
            + advice("ask for fewer `digits`")
        )
