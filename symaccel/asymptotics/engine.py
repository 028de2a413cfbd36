"""The asymptotic engine, and the loops that run a piece of work in it.

An `Engine` has a fixed truncation order, a fixed r, a fixed period and room for so many generators.
Work that needs more of one says so by an exception, and starts again in a new engine: `expanding`
raises the last three, and `deepening` the order.
"""

import math
from collections.abc import Callable, Collection, Iterable
from contextlib import AbstractContextManager, suppress
from functools import partial
from typing import TypeVar

import sympy as sp

from symaccel._limits import check, limit, limits
from symaccel.algebra.field import Field
from symaccel.algebra.periodic import Periodic
from symaccel.algebra.puiseux import SeriesRing, TooShort
from symaccel.algebra.ring import Crowded
from symaccel.algebra.symbols import LOG, n
from symaccel.asymptotics.elementary import monomial
from symaccel.asymptotics.refusals import Finer, NoExpansion, Splits
from symaccel.asymptotics.scales import Scales, exponential
from symaccel.asymptotics.signs import LONGEST_PERIOD, Signs
from symaccel.asymptotics.transseries import LogGrowth, Transseries, steady
from symaccel.asymptotics.walk import ExpansionWalker
from symaccel.errors import TooLarge
from symaccel.terms.assumptions import Assumptions
from symaccel.terms.domain import defined

T = TypeVar("T")
Expanded = Periodic[Transseries]
SEARCH_SHARE = 50  # about a second
FIRST_ROOM, MOST_ROOM = 12, 400  # generators; FLINT slows down in proportion to them
SLOW_DEPTHS = (2, 6, 20)  # powers of log n, among which a coefficient's leading one is looked for


class Engine:
    """The difference field whose members are transseries, one for each residue class of n."""

    def __init__(self, series_ring: SeriesRing, period: int, signs: Signs) -> None:
        self.series_ring, self.signs = series_ring, signs
        self.ring, self.r = series_ring.ring, series_ring.r
        self.scales = Scales(series_ring.ring, signs, lambda expr: self.log_growth(expr).trend)
        self.walkers = [ExpansionWalker(self, j, period) for j in range(period)]
        self._all_n = self.walkers[0] if period == 1 else ExpansionWalker(self, 0, 1)
        self.inner_sums: dict[tuple[sp.Expr, sp.Expr], int] = {}  # they number their constants
        self._slow: dict[sp.Expr, LogGrowth] = {}

    def lift(self, formula: sp.Expr) -> Expanded:
        """Expand a formula in each residue class."""
        return Periodic(tuple(walker.lift(formula) for walker in self.walkers))

    def real(self, formula: sp.Expr) -> bool:
        """Whether a formula is known to be real for all large n."""
        try:
            return all(walker.real(formula) for walker in self.walkers)
        except (NoExpansion, Splits):
            return False

    def joined(self, value: Expanded) -> Transseries:
        """Return one transseries for all n, by the discrete Fourier transform over the classes."""
        period, all_n = len(value.members), self._all_n
        if period == 1:
            return value.members[0]
        unity, components = self.ring.unity, []
        for m in range(period):
            oscillation = monomial(all_n, sp.S.One / period, sp.exp(2 * sp.pi * sp.I * m / period))
            for j, member in enumerate(value.members):
                weight = unity(sp.Rational(-m * j, period))
                weighted = Transseries(all_n, member.components).times(weight)
                components += (oscillation * weighted).components
        return Transseries(all_n, components)

    def split(self, value: Transseries) -> Expanded:
        """Restrict a transseries to each residue class, which undoes `joined`."""
        return Periodic(tuple(Transseries(walker, value.components) for walker in self.walkers))

    def assumptions(self, *results: sp.Expr, spared: Collection[sp.Expr] = ()) -> Assumptions:
        """Return the signs that were assumed, and that all that was computed is defined.

        Each divisor is a generator of the ring. Those that are `spared` count only in the results.
        """
        generators = (x for x in self.ring.meaning.values() if x not in spared)
        self.signs.assume(*defined(*results, *generators))
        return self.signs.assumed

    def in_turn(self, work: Callable[["Engine"], T]) -> T:
        """Work on a coefficient, in an engine of its own that makes the same assumptions."""

        def recorded(engine: Engine) -> T:
            found = work(engine)
            engine.assumptions()
            return found

        return deepening(recorded, SLOW_DEPTHS, self.signs)

    def log_growth(self, coefficient: sp.Expr) -> LogGrowth:
        """Say how a function of LOG behaves, by expanding it with n in place of LOG."""
        if not coefficient.has(LOG):
            return LogGrowth(coefficient, sp.S.One, 0)
        if coefficient not in self._slow:
            work = partial(_leading, coefficient.xreplace({LOG: n}))
            try:
                self._slow[coefficient] = self.in_turn(work)
            except (NoExpansion, TooShort):
                raise NoExpansion("varies with log n in a way that is beyond symaccel") from None
        return self._slow[coefficient]


def _leading(formula: sp.Expr, engine: Engine) -> LogGrowth:
    """Return the leading term of a formula in n, written with LOG in place of n."""
    value = engine.joined(engine.lift(formula))
    component = value.leading()
    steady(value.residue_class, component.scale)
    inner = engine.log_growth(engine.ring.expression(component.series.leading))
    power = sp.Rational(-component.series.first, engine.r)
    trend = engine.scales.trend(component.scale) or engine.signs.of(component.scale.v + power)
    size = component.scale.x**n * exponential(component.scale.growth - component.scale.v * LOG)
    size *= n ** (component.scale.v + power) * inner.size
    size = size.xreplace({n: LOG, LOG: sp.log(LOG)})
    return LogGrowth(component.constant * inner.constant, size, trend or inner.trend)


def expanding(
    work: Callable[[Engine], T], size: Callable[[int], int], signs: Signs | None = None, r: int = 1
) -> T:
    """Run `work` with size(r) coefficients, at the least r and the least period that it needs."""
    period, room, signs = 1, FIRST_ROOM, signs or Signs()
    while True:
        try:
            return work(Engine(SeriesRing(Field(room), r, size(r)), period, signs))
        except Finer as finer:
            r *= finer.args[0]
            check("r", r, f"r = {r}, the common denominator of the exponents,")
        except Splits as splits:
            longer = math.lcm(period, splits.args[0])
            if longer == period or longer > LONGEST_PERIOD:
                raise NoExpansion(f"repeats only with a period above {LONGEST_PERIOD}") from None
            period = longer
        except Crowded:
            room *= 3
            if room > MOST_ROOM:
                raise


def deepening(
    work: Callable[[Engine], T],
    depths: Iterable[int],
    signs: Signs | None = None,
    size: Callable[[int, int], int] = lambda depth, r: depth * r + 1,
    settled: Callable[[T], object] = lambda _: True,
    usable: Callable[[T], object] = lambda _: True,
    best: T | None = None,
    r: int = 1,
) -> T:
    """Run `work` at each of the depths in turn, until its answer is `settled`.

    This is the only loop that raises a truncation order. Each attempt starts afresh, in an engine
    whose series keep size(depth, r) coefficients. An attempt fails if all the known coefficients
    cancel, and `TooShort` is raised if every attempt does. Otherwise the last answer is returned,
    settled or not; `best` is one from an earlier call. Once a `usable` answer is in hand, a deeper
    attempt gets only a share of the limit on work, and the search ends if it runs out. Each
    attempt begins at the r that the last one reached, and the first at `r`.
    """

    def attempt(engine: Engine) -> T:
        nonlocal r
        r = engine.r
        return work(engine)

    found = [] if best is None else [best]
    for depth in depths:
        try:
            with suppress(TooShort), thrifty(any(map(usable, found))):
                found = [expanding(attempt, partial(size, depth), signs, r)]
        except TooLarge:
            if not found:
                raise
            break
        if any(map(settled, found)):
            break
    if not found:
        raise TooShort
    return found[0]


def thrifty(only_searching: bool) -> AbstractContextManager[object]:
    """Give a search for more than an answer needs a small share of the limit on work."""
    share = SEARCH_SHARE if only_searching else 1
    return limits(expansion_work=max(limit("expansion_work") // share, 1))
