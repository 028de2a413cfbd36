"""Arithmetic on transseries: finite sums of scales times truncated series in n^(−1/r).

Components of one scale are added as series, and a component that lies within the O-term of another
is dropped. To divide by a sum of components, or to apply a function to it, its leading term is
factored out, and a power series is taken in the small quotient that is left. G. A. Edgar,
Transseries for beginners, Real Analysis Exchange 35 (2010), explains these operations.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Protocol

import sympy as sp
from flint import fmpq

from symaccel.algebra.coefficients import ONE, compose
from symaccel.algebra.field import Field
from symaccel.algebra.puiseux import Puiseux, SeriesRing, TooShort
from symaccel.algebra.ring import Scalar
from symaccel.algebra.symbols import LOG, n
from symaccel.asymptotics.component import Component
from symaccel.asymptotics.refusals import NoExpansion, Splits
from symaccel.asymptotics.scales import PLAIN, Scale, Scales
from symaccel.asymptotics.signs import Signs, frequency_of, frequency_steps
from symaccel.asymptotics.support import Support

LONG = 100  # powers, from which a composition is quicker than adding them up
PAIR_WORK = 1000  # multiplying two components takes as long as so many products of coefficients


class ResidueClass(Protocol):
    """The class n ≡ residue (mod period) in which a transseries holds, and its context.

    `walk.ExpansionWalker` is the implementation.
    """

    series_ring: SeriesRing
    ring: Field
    r: int
    scales: Scales
    signs: Signs
    residue: int
    period: int

    def lift(self, formula: sp.Expr) -> "Transseries":
        """Expand a formula in n."""

    def log_growth(self, coefficient: sp.Expr) -> "LogGrowth":
        """Say how a function of LOG, which stands for log n, behaves as n grows."""

    @property
    def count(self) -> int:
        """How many terms fill a series, if each is smaller than the last by a factor n."""

    def size_of(self, component: Component) -> int | None:
        """Return 1, 0 or −1 as the leading term grows, stays level or decays."""

    def moved(self, by: int) -> "ResidueClass":
        """Return the class of n + by."""


@dataclass(frozen=True)
class LogGrowth:
    """A function of LOG is asymptotic to constant · size.

    The size tends to ∞, is 1, or tends to 0 as `trend` is 1, 0 or −1.
    """

    constant: sp.Expr
    size: sp.Expr
    trend: int


class Transseries:
    """A sum of components with distinct scales. With no components it is exactly 0."""

    def __init__(self, residue_class: ResidueClass, components: Iterable[Component]) -> None:
        self.residue_class = residue_class
        merged: dict[Scale, Component] = {}
        for x in components if residue_class.period == 1 else map(self._in_class, components):
            x = x if x.scale.v is sp.S.Zero else self._reduced(x)
            merged[x.scale] = merged[x.scale] + x if x.scale in merged else x
        self.components = [x for x in map(Component.tidied, merged.values()) if x is not None]
        if len(self.components) > 1:
            self._absorb()

    def like(self, components: Iterable[Component]) -> "Transseries":
        """Return the sum of other components, in the same residue class."""
        return Transseries(self.residue_class, components)

    def _reduced(self, component: Component) -> Component:
        """Move the whole steps n^(1/r) in v to the series, so that equal sizes have one scale."""
        scale, series, within = component.scale, component.series, self.residue_class
        steps = int(sp.floor(scale.v.as_coeff_Add()[0] * within.r))
        if not steps:
            return component
        scale = within.scales.make(scale.x, scale.v - sp.Rational(steps, within.r), scale.shapes)
        series = Puiseux(series.series_ring, series.first - steps, series.values)
        support = component.support * Support(-steps, 0, 1 - steps)
        return Component(scale, component.constant, series, support)

    def _in_class(self, component: Component) -> Component:
        """Take a root of unity out of x, since its n-th power is constant in a residue class."""
        scale, within = component.scale, self.residue_class
        frequency = sp.Rational(
            frequency_steps(scale.x, within.period, within.signs), within.period
        )
        if not frequency:
            return component
        root = sp.exp(2 * sp.pi * sp.I * frequency)
        x = scale.x / root
        x = sp.Abs(scale.x) if x.is_number and frequency_of(x) == 0 else x
        scale = within.scales.make(x, scale.v, scale.shapes)
        return replace(component, scale=scale, constant=component.constant * root**within.residue)

    def _compare(self, a: Component, at: int, b: Component, then: int) -> int | None:
        """Compare the term of a at one position with that of b at another, as `Scales` does."""
        power = sp.Rational(then - at, self.residue_class.r)
        return self.residue_class.scales.compare(a.scale, b.scale, power)

    def _absorb(self) -> None:
        """Drop the components that lie within the largest O-term.

        Where parameters leave it open which that is, each of the rivals absorbs in its turn.
        """
        rivals = [component for component in self.components if not component.exact]
        scales = self.residue_class.scales
        while rivals:
            top = rivals[0]
            for x in rivals[1:]:
                if self._against(x, x.series.order, top, scales) == 1:
                    top = x
            grown, kept = self._absorbed_by(top, scales)
            left = {x.scale for x in kept}
            if scales is self.residue_class.scales:
                self.components = [grown, *kept]
            else:
                staying = (x for x in self.components if x is top or x.scale in left)
                self.components = [grown if x is top else x for x in staying]
            rivals = [x for x in rivals if x.scale in left]
            rivals = [x for x in rivals if self._against(x, x.series.order, top, scales) is None]
            scales = self.residue_class.scales.aside if rivals else scales

    def _against(self, x: Component, at: int, top: Component, scales: Scales) -> int | None:
        """Compare the term of x at a position with the O-term of `top`, assuming nothing."""
        power = sp.Rational(top.series.order - at, self.residue_class.r)
        return scales.compare(x.scale, top.scale, power, False)

    def _absorbed_by(self, top: Component, scales: Scales) -> tuple[Component, list[Component]]:
        """Return a component, and the others that do not lie within its O-term.

        One that is smaller only by a power of n would show at a higher order, so the support is
        marked as `mixed`.
        """
        kept, support = [], top.support
        for x in (x for x in self.components if x is not top):
            if self._against(x, x.series.first, top, scales) not in (0, -1):
                kept.append(x)
            elif scales.trend(scales.times(x.scale, top.scale, -1)) == 0:
                logs = math.inf if x.support.has_logs else support.logs
                support = replace(support, logs=logs, mixed=True)
        return replace(top, support=support), kept

    @classmethod
    def term(
        cls,
        residue_class: ResidueClass,
        coefficient: Scalar,
        first: int = 0,
        constant: sp.Expr = sp.S.One,
        scale: Scale = PLAIN,
    ) -> "Transseries":
        """Return the single term constant · coefficient · scale · n^(−first/r)."""
        series = residue_class.series_ring.monomial(coefficient, first)
        support = Support(first, 0, first + 1)
        return cls(residue_class, [Component(scale, constant, series, support)])

    @property
    def single(self) -> Component | None:
        """The only component, or None if there are several or none."""
        return self.components[0] if len(self.components) == 1 else None

    @property
    def plain(self) -> Component | None:
        """The only component, if that is a series in n^(−1/r) alone, to all orders."""
        only = self.single
        return only if only and only.scale is PLAIN and not only.support.mixed else None

    def times(self, scalar: Scalar) -> "Transseries":
        """Multiply by a scalar that is free of log n."""
        kept = [] if scalar == 0 else self.components
        return self.like(replace(x, series=x.series.times(scalar)) for x in kept)

    def __add__(self, other: "Transseries") -> "Transseries":
        return self.like(self.components + other.components)

    def __sub__(self, other: "Transseries") -> "Transseries":
        return self.like(self.components + [replace(x, series=-x.series) for x in other.components])

    def __mul__(self, other: "Transseries") -> "Transseries":
        self.residue_class.ring.charge(PAIR_WORK * len(self.components) * len(other.components))
        times, pairs = self.residue_class.scales.times, product(self.components, other.components)
        return self.like(a.times(b, times(a.scale, b.scale)) for a, b in pairs)

    def __truediv__(self, other: "Transseries") -> "Transseries":
        """Divide by one component directly, and by several through the geometric series."""
        below = other.single
        if below is None:
            lead, small = other.factored()
            return self / lead * small.power_series(lambda j: fmpq((-1) ** j))
        first, support, times = below.series.first, below.support, self.residue_class.scales.times
        if support.end == first + 1:
            support = Support(-first, 0, 1 - first, 1 - first if support.has_logs else -math.inf)
        else:
            support = support.endless(-first)
        if not below.series.values:
            raise TooShort
        quotients = []
        for a in self.components:
            scale, constant = times(a.scale, below.scale, -1), a.constant / below.constant
            quotients.append(
                Component(scale, constant, a.series / below.series, a.support * support)
            )
        return self.like(quotients)

    def __pow__(self, exponent: int) -> "Transseries":
        if exponent <= 0:
            one = Transseries.term(self.residue_class, ONE)
            return one / self**-exponent if exponent else one
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def shift(self, by: int) -> "Transseries":
        """Return the transseries at n + by, expanded again in n."""
        within, components = self.residue_class.moved(-by), []
        for x in self.components:
            moved = [replace(x, series=x.series.shift(by), support=x.support.shifted(within.r))]
            if x.scale is not PLAIN:
                moved = (Transseries(within, moved) * _ratio(within, x.scale, by)).components
            components += moved
        return Transseries(within, components)

    def difference(self) -> "Transseries":
        """Return f(n + 1) − f(n). The O-term of a plain series gains a factor 1/n."""
        if (only := self.plain) is None:
            return self.shift(1) - self
        support = only.support.shifted(self.residue_class.r)
        return self.like([replace(only, series=only.series.difference(), support=support)])

    def largest(self) -> list[Component]:
        """Return the components whose leading terms are the largest, logarithms aside."""
        if not self.components:
            raise ZeroDivisionError
        found = self.components[:1]
        for component in self.components[1:]:
            side = self._compare(component, component.series.first, found[0], found[0].series.first)
            if side is None:
                raise NoExpansion("has terms whose order of size depends on a parameter")
            if side >= 0:
                found = [component] if side > 0 else [*found, component]
        if not all(component.series.values for component in found):
            raise TooShort
        return found

    def leading(self) -> Component:
        """Return the component that outweighs the others.

        If there is none, as in 2 + (−1)ⁿ, the work starts again in residue classes or is refused.
        """
        top, *level = self.largest()
        for rival in level:
            steady(self.residue_class, self.residue_class.scales.times(rival.scale, top.scale, -1))
            raise NoExpansion("has terms whose order of size cannot be told")
        return top

    def factored(self) -> tuple["Transseries", "Transseries"]:
        """Return the leading term, and the small u with which this is that term times 1 + u."""
        top, within = self.leading(), self.residue_class
        lead = Transseries.term(
            within, top.series.leading, top.series.first, top.constant, top.scale
        )
        after = Puiseux(within.series_ring, top.series.first + 1, top.series.values[1:])
        others = self.like(replace(x, series=after) if x is top else x for x in self.components)
        return lead, others / lead

    def as_remainder(self) -> "Transseries":
        """Return the O-term that stands for more terms like these, and like their shifts."""
        r = self.residue_class.r
        supports = (x.support.endless(x.support.offset, r) for x in self.components)
        return self.like(map(Component.as_remainder, self.components, supports))

    def _steps(self) -> int:
        """Count the powers of this small transseries that it takes to fill a series."""
        within, size, counts = self.residue_class, self.residue_class.series_ring.size, []
        for x in self.components:
            trend = within.scales.trend(x.scale)
            decay = x.series.first - within.r * within.signs.real_part(x.scale.v)
            if trend == 0 and not decay.is_number:
                raise NoExpansion("has terms whose order of size depends on a parameter")
            if trend == 1 or (trend == 0 and decay <= 0):
                raise NoExpansion("has no series in powers of n") if x.series.values else TooShort
            if trend == 0:
                # Each power of a step below n^(−1/r) is a term of its own, so few are needed.
                counts.append(min(int(sp.ceiling(size / decay)), 2 * size))
        return max(counts, default=size // within.r) + 1

    def power_series(
        self, coefficient: Callable[[int], Scalar], end: int | None = None
    ) -> "Transseries":
        """Return Σ coefficient(j) uʲ for this transseries u, which must tend to 0.

        If the coefficients are 0 from j = `end` on, the result may be exact.
        """
        count, within = self._steps(), self.residue_class
        coefficients = list(map(coefficient, range(count if end is None else min(count, end))))
        if end is None and count > LONG and (found := self._composed(coefficients)) is not None:
            return found
        total, power = self.like([]), Transseries.term(within, ONE)
        for c in coefficients:
            term = power * Transseries.term(within, c) if within.ring.varies(c) else power.times(c)
            total, power = total + term, power * self
        if end is not None and end <= count:
            return total
        return total + self.like(x.as_remainder(self._beyond(x)) for x in power.components)

    def _composed(self, coefficients: list[Scalar]) -> "Transseries | None":
        """Return a long power series in one step, if it and this transseries are rational."""
        u = self.plain
        if u is None or u.constant != 1 or not u.series.values:
            return None
        order = min(u.series.order, u.series.first * len(coefficients))
        values = compose(coefficients, u.series.between(0, order))
        if values is None:
            return None
        series = Puiseux(self.residue_class.series_ring, 0, values)
        return self.like([replace(u, series=series, support=u.support.powers())])

    def _beyond(self, power: Component) -> Support:
        """Return the support of a high power of this transseries, and of all the higher ones."""
        scales, support = self.residue_class.scales, power.support.powers()
        others = any(p.scale is not PLAIN and scales.trend(p.scale) == 0 for p in self.components)
        for component in self.components:
            support += component.support.powers()
        return replace(support, mixed=support.mixed or others)


def steady(residue_class: ResidueClass, scale: Scale) -> None:
    """Refuse a scale that oscillates, or start again in the classes in which it does not."""
    frequency = residue_class.signs.frequency(scale.x)
    if frequency == 0 and not residue_class.scales.oscillates(scale):
        return
    if frequency and residue_class.period % frequency.q:
        raise Splits(frequency.q)
    raise NoExpansion("oscillates in a way that no finite sum of sines and cosines follows")


def _ratio(residue_class: ResidueClass, scale: Scale, by: int) -> Transseries:
    """Expand scale(n + by)/scale(n)."""
    growth = scale.growth.xreplace({LOG: sp.log(n)})
    gap = growth.xreplace({n: n + by}) - growth
    change = sp.exp(gap, evaluate=False) if growth != 0 else sp.S.One
    return residue_class.lift(change).times(residue_class.ring.scalar(scale.x**by))
