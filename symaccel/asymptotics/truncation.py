"""Writes a transseries out as its first terms, from the largest down, and an O-term.

The terms of all components are merged in order of size. Those of one size form a level, which
counts as one term, so that exp(in) and exp(−in) come out together as a cosine. The first level that
is not shown gives the O-term.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cmp_to_key, reduce
from heapq import merge
from itertools import groupby, islice

import sympy as sp

from symaccel.algebra.complex import real_part
from symaccel.algebra.constants import with_fewer_logs, without_nested_roots
from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.ring import Scalar
from symaccel.algebra.symbols import LOG, Formal, n
from symaccel.asymptotics.component import Component
from symaccel.asymptotics.engine import SLOW_DEPTHS, Engine, deepening, expanding
from symaccel.asymptotics.refusals import CANCELS, FastPhase, NoExpansion
from symaccel.asymptotics.scales import FACTORIAL, PLAIN, Scale, Shapes, exponential
from symaccel.asymptotics.signs import Signs
from symaccel.asymptotics.transseries import Transseries
from symaccel.errors import SymaccelError
from symaccel.functions.inverses import WrightOmega
from symaccel.terms.assumptions import NOTHING, Assumptions
from symaccel.terms.domain import has_parameters

PowerTerm = tuple[sp.Expr, sp.Expr]  # (p, c) for c·n^(−p)
MANY, PILOT = 60, 12  # for so many terms, a run to so many powers of n comes first
NEXT = 3  # spare powers of n, among which one more term is likely to be


@dataclass(frozen=True)
class RankedTerm:
    """The term of a component at one position, or its O-term if there is no coefficient."""

    component: Component
    position: int
    coefficient: Scalar | None


Level = Sequence[RankedTerm]  # terms of one size, such as the two halves of a cosine


@dataclass(frozen=True)
class TruncatedExpansion:
    """Some terms, and a `remainder` that bounds what follows, or is 0 if nothing does.

    `order` is the p of the remainder's power n^(−p). `sizes` has such a bound for each term.
    """

    terms: tuple[PowerTerm, ...]
    remainder: sp.Expr
    order: sp.Expr
    sizes: tuple[sp.Expr, ...] = ()
    assumed: Assumptions = NOTHING
    # False where the known coefficients ran out before a next term that is not 0.
    complete: bool = True
    methods: tuple[str, ...] = ()  # for the sums with n in their terms


def _known(level: Level) -> bool:
    """Whether a level is free of O-terms."""
    return all(term.coefficient is not None for term in level)


def _is_open(component: Component) -> bool:
    """Whether a parameter has a say in how fast a component grows, beyond its power of n."""
    return any(map(has_parameters, (component.scale.x, *component.scale.shapes.values())))


def in_n(expr: sp.Expr) -> sp.Expr:
    return expr.xreplace({LOG: sp.log(n)})


def _gathered(total: sp.Expr) -> sp.Expr:
    """Add terms such as (a − b) sin n and −(b − a) sin n, which the halves of a wave give."""

    def signed(term: sp.Expr) -> sp.Expr:
        pairs = (
            (-1, -x) if x.is_Add and x.could_extract_minus_sign() else (x,)
            for x in sp.Mul.make_args(term)
        )
        return sp.Mul(*(x for pair in pairs for x in pair))

    if not total.is_Add or not total.has(sp.sin, sp.cos):
        return total
    roots = sorted((x for x in total.atoms(sp.CRootOf) if not x.is_real), key=lambda x: x.index)
    for low, high in ((x, sp.conjugate(x)) for x in roots if sp.conjugate(x).index > x.index):
        total = total.xreplace({sp.re(low): sp.re(high), sp.im(low): -sp.im(high)})
    found = sp.Add(*map(signed, sp.Add.make_args(total)))
    return found if len(sp.Add.make_args(found)) < len(sp.Add.make_args(total)) else total


class Truncator:
    """Writes out the transseries of one engine, with sines and cosines if they are `real`.

    A formula that was only `walked`, and not summed or shifted, may have a phase such as n^(3/2).
    """

    def __init__(self, engine: Engine, real: bool, walked: bool = False) -> None:
        self.engine, self.real, self.walked = engine, real, walked
        self.ring, self.r, self.signs = engine.ring, engine.r, engine.signs

    def _compare(self, a: RankedTerm, b: RankedTerm, assume: bool = True) -> int:
        power = sp.Rational(b.position - a.position, self.r)
        return self.engine.scales.compare(a.component.scale, b.component.scale, power, assume) or 0

    def _ranked_terms(self, component: Component) -> Iterator[RankedTerm]:
        """Yield the terms of a component that are not 0, and then its O-term."""
        for position, c in enumerate(component.series.values, component.series.first):
            if not self.ring.is_zero(c):
                yield RankedTerm(component, position, c)
        if not component.exact:
            yield RankedTerm(component, component.series.order, None)

    def _by_need(self, components: Sequence[Component], count: int | None) -> Iterator[Level]:
        """Yield the levels of scales with parameters, assuming only what decides the next lead.

        After `count` levels, all the rivals come together, since an O-term can hold them all.
        """
        streams = [self._ranked_terms(component) for component in components]
        heads = {i: term for i, stream in enumerate(streams) for term in islice(stream, 1)}
        given = 0
        while heads:
            rivals: list[int] = []
            for i, term in heads.items():
                sides = {j: self._compare(term, heads[j], assume=False) for j in rivals}
                if -1 not in sides.values():
                    rivals = [*(j for j in rivals if sides[j] == 0), i]
            if given != count:
                top = max((heads[i] for i in rivals), key=cmp_to_key(self._compare))
                rivals = [i for i in rivals if self._compare(heads[i], top) == 0]
            yield [heads.pop(i) for i in rivals]
            heads |= {i: term for i in rivals for term in islice(streams[i], 1)}
            given += 1

    def levels(self, components: Sequence[Component], count: int | None = None) -> Iterator[Level]:
        """Yield the terms in groups of one size, down to the first group with an O-term."""
        if any(map(_is_open, components)):
            levels = self._by_need(components, count)
        else:
            key = cmp_to_key(self._compare)
            merged = merge(*map(self._ranked_terms, components), key=key, reverse=True)
            levels = (list(group) for _, group in groupby(merged, key))
        for level in levels:
            yield level
            if not _known(level):
                return

    def _power(self, term: RankedTerm) -> sp.Expr:
        """Return the real p of a term's power n^(−p)."""
        return sp.Rational(term.position, self.r) - self.signs.real_part(term.component.scale.v)

    def _polar(self, scale: Scale) -> tuple[sp.Expr, sp.Expr]:
        """Return the modulus of a scale without its power of n, and its argument."""
        if scale is PLAIN:
            return sp.S.One, sp.S.Zero
        re, x = self.signs.real_part, scale.x
        shapes = {shape: re(c) for shape, c in scale.shapes.items()}
        growth = sp.Add(re(scale.v) * LOG, *(c * shape for shape, c in shapes.items()))
        size, argument = self.signs.polar(x)
        phase = sp.expand((scale.growth - growth) / sp.I)
        if phase.has(sp.CRootOf) and phase.free_symbols <= {n, LOG}:
            exponents = {LOG: scale.v, **scale.shapes}
            phase = sp.Add(*(sp.im(c) * shape for shape, c in exponents.items()))
        return _written(size, shapes), phase + argument * n

    def coefficient(self, term: RankedTerm, written: sp.Expr) -> sp.Expr:
        """Return all that multiplies n^(−p) in a term, whose series coefficient is `written`."""
        scale, c = term.component.scale, term.component.constant * written
        if c.is_number and c.is_Mul and written.is_Add and not c.has(sp.Function, sp.NumberSymbol):
            c = sp.expand_mul(c)
        c = with_fewer_logs(without_nested_roots(c))
        if scale is PLAIN and not (self.real and c.has(sp.I)):
            return c
        size, angle = self._polar(scale)
        if not self.real:
            power = scale.v - self.signs.real_part(scale.v)
            return c * _written(scale.x, scale.shapes) * n**power
        for alternation in (sp.pi * n, -sp.pi * n):
            if not sp.expand(angle - alternation).has(sp.pi):
                size, angle = size * (-1) ** n, sp.expand(angle - alternation)
        return size * real_part(c, angle)

    def term(self, level: Level) -> PowerTerm:
        """Add up a level, as (p, c) for c·n^(−p)."""
        written = (self.ring.expression(term.coefficient) for term in level)
        return self._power(level[0]), in_n(
            _gathered(sp.Add(*map(self.coefficient, level, written)))
        )

    def bound(self, level: Level) -> tuple[sp.Expr, sp.Expr]:
        """Return the O-term that a level and all below it make, and its p."""
        p, slow = self._power(level[0]), sp.S.One
        if _known(level):
            written, varies = self.ring.expression, self.ring.varies
            coefficients = (term.coefficient for term in level)
            slow = self._largest(written(c) if varies(c) else sp.S.One for c in coefficients)
        elif any(term.component.support.has_logs for term in level):
            p -= sp.Rational(1, 2 * self.r)  # the power of log n is not known, but this outgrows it
        factor = self._polar(level[0].component.scale)[0] * slow
        return (n**-p if factor == 1 else in_n(factor * n**-p)), p

    def _largest(self, coefficients: Iterable[sp.Expr]) -> sp.Expr:
        """Return the size of the fastest of some functions of LOG."""

        def larger(a: sp.Expr, b: sp.Expr) -> sp.Expr:
            return b if self.engine.log_growth(b / a).trend > 0 else a

        sizes = [c if c == 1 else self.engine.log_growth(c).size for c in coefficients]
        return reduce(larger, sizes) if sizes else sp.S.One

    def _in_logs(self, level: Level, count: int) -> tuple[PowerTerm, sp.Expr]:
        """Expand a coefficient that is only a series in 1/log n, and give its O-term too."""
        formulas = (self.ring.expression(x.coefficient).xreplace({LOG: n}) for x in level)
        found = [expanded(formula, count, self.signs) for formula in formulas]
        back = {n: LOG, sp.log(n): sp.log(LOG)}
        sums = (sp.Add(*(c * n**-p for p, c in each.terms)).xreplace(back) for each in found)
        coefficient = sp.Add(*map(self.coefficient, level, sums))
        slow = self._largest(each.remainder.xreplace(back) for each in found if each.remainder != 0)
        p = self._power(level[0])
        return (p, in_n(coefficient)), in_n(self._polar(level[0].component.scale)[0] * slow * n**-p)

    def _first(self, family: Sequence[Component], count: int) -> tuple[TruncatedExpansion, Level]:
        """Return `count` terms, or all that are known, and the level that begins the O-term."""
        terms: list[PowerTerm] = []
        sizes: list[sp.Expr] = []
        for level in self.levels(family, count):
            size, p = self.bound(level)
            if len(terms) == count or not _known(level):
                if any(_is_open(term.component) for term in level):
                    size = sp.Add(*{self.bound([term])[0] for term in level})
                found = TruncatedExpansion(tuple(terms), size, p, tuple(sizes))
                return replace(found, complete=_known(level)), level
            sizes.append(size)
            used = (self.ring.meaning[i] for x in level for i in self.ring.used(x.coefficient))
            if any(x.has(LOG) for meaning in used for x in meaning.atoms(Formal, WrightOmega)):
                term, remainder = self._in_logs(level, count)
                return TruncatedExpansion((*terms, term), remainder, p, tuple(sizes)), []
            terms.append(self.term(level))
        return TruncatedExpansion(tuple(terms), sp.S.Zero, sp.oo, tuple(sizes)), []

    def _require_settled(self, scale: Scale) -> None:
        """Refuse a scale whose phase grows faster than n. A polynomial one may repeat unseen."""
        for shape, c in scale.shapes.items():
            if self.walked and not shape.is_polynomial(n):
                continue
            if self.engine.scales.rank(shape, n) > 0 and not self.signs.is_real(c):
                raise FastPhase

    def found(
        self, value: Transseries, count: int, spared: Collection[sp.Expr] = ()
    ) -> TruncatedExpansion:
        """Return the first `count` terms, with their O-term and all that they assume.

        Components whose powers of n differ by a parameter cannot be ranked, so each such family
        gives its own terms. The generators that are `spared` need be defined only if they show, or
        begin the O-term.
        """
        families: dict[sp.Expr, list[Component]] = {}
        for component in value.components:
            self._require_settled(component.scale)
            v = self.signs.real_part(component.scale.v)
            key = v.as_independent(*v.free_symbols, as_Add=True)[1] if v.free_symbols else sp.S.Zero
            families.setdefault(key, []).append(component)
        pairs = (self._first(family, count) for family in families.values() or [[]])
        found, omitted = zip(*pairs, strict=True)
        inexact = [each for each in found if each.remainder != 0] or found
        terms = tuple(term for each in found for term in each.terms)
        remainder, order = sp.Add(*(each.remainder for each in inexact)), inexact[0].order
        sizes = tuple(size for each in found for size in each.sizes)
        complete = all(each.complete for each in found)
        shown = [remainder, *(x for term in terms for x in term)]
        if spared and complete:
            shown += [self.ring.expression(x.coefficient) for level in omitted for x in level]
        shown += [component.constant for component in value.components]
        assumed = self.engine.assumptions(*shown, spared=spared if complete else ())
        methods = self.signs.methods
        return TruncatedExpansion(terms, remainder, order, sizes, assumed, complete, methods)


def _written(x: sp.Expr, shapes: Shapes) -> sp.Expr:
    """Write xⁿ exp(Σ c·shape), with (n/e)^(mn) where that leaves x free of e."""
    m = shapes.get(FACTORIAL, sp.S.Zero)
    others = exponential(sp.Add(*(c * s for s, c in shapes.items() if s != FACTORIAL)))
    if m != 0 and x.has(sp.E, sp.exp) and not (x * sp.exp(m)).has(sp.E, sp.exp):
        return (x * sp.exp(m)) ** n * (n / sp.E) ** (m * n) * others
    power = sp.Integer(x.q) ** -n if x.is_Rational and x.p == 1 else x**n
    return power * n ** (m * n) * others


def _forecast(
    work: Callable[[Engine], TruncatedExpansion], count: int, signs: Signs
) -> tuple[int, int]:
    """Foretell from a short run the r, and the spare powers of n, that `count` terms will take."""
    with suppress(TooShort, SymaccelError):
        r, found = expanding(lambda x: (x.r, work(x)), lambda r: PILOT * r, Signs(signs.assumed))
        later = [p for p, _ in found.terms[len(found.terms) // 2 :]]
        if len(later) < 2 or not all(p.is_Rational for p in later):
            return r, 1
        span = count * (later[-1] - later[0]) / (len(later) - 1)
        return r, min(max(int(span - count // r) + 3, 1), count + 3)
    return 1, 1


def first_terms(
    work: Callable[[Engine], TruncatedExpansion], count: int, signs: Signs | None = None
) -> TruncatedExpansion:
    """Deepen `work` until it finds `count` terms and the one after them, if it can."""

    def size(spare: int, r: int) -> int:
        return count + 1 + spare * r

    r, first = _forecast(work, count, signs or Signs()) if count >= MANY else (1, 1)
    lengths = [0]

    def settled(found: TruncatedExpansion) -> bool:
        lengths.append(len(found.terms))
        return found.complete

    def spares() -> Iterator[int]:
        yield first
        if first < NEXT < count and lengths[-1] == count:  # only the size of the O-term is open
            yield NEXT
        yield from (x for x in (count + 3, 2 * count + 12, 3 * count + 30) if x > first)

    try:
        return deepening(work, spares(), signs, size, settled, lambda x: x.terms, r=r)
    except TooShort:
        raise NoExpansion(CANCELS) from None


def expanded(formula: sp.Expr, count: int, signs: Signs | None = None) -> TruncatedExpansion:
    """Return the first `count` terms of a formula in n."""

    def work(engine: Engine) -> TruncatedExpansion:
        value = engine.joined(engine.lift(formula))
        return Truncator(engine, engine.real(formula)).found(value, count)

    return first_terms(work, count, signs)


def tendency(size: sp.Expr, signs: Signs | None = None) -> int:
    """Return 1, 0 or −1 as a positive function of n tends to ∞, to a constant or to 0."""
    factor, power = size.as_coeff_exponent(n)
    if not factor.has(n) and power.is_number:
        return -1 if factor == 0 else int(sp.sign(power))
    limit = deepening(lambda engine: engine.walkers[0].limit(size), SLOW_DEPTHS, signs)
    return 1 if limit.is_infinite else -1 if limit == 0 else 0
