"""Looks at a formula before it is summed, and decides how to sum it."""

from dataclasses import dataclass

import sympy as sp
from flint import acb

from symaccel.algebra.balls import precision
from symaccel.asymptotics.ending import end_of
from symaccel.asymptotics.phases import classes, parts
from symaccel.display.formulas import brief
from symaccel.errors import ConvergenceError, UnsupportedError
from symaccel.functions.entry import Trait
from symaccel.functions.evaluate import evaluator, native
from symaccel.functions.rewriting import rewritten
from symaccel.functions.table import calls_with, has_trait
from symaccel.series.formula import Formula
from symaccel.sums.gregory import Gregory
from symaccel.sums.summers import (
    NEAR,
    REAL_WITHIN,
    VALUES_COST,
    Chebyshev,
    Direct,
    Head,
    Summer,
    afford,
)
from symaccel.sums.trend import Trend, trend

FAR_OUT = 2**200  # an index at which a ratio has reached its limit, to a double's precision
EXTREME = 1e9  # a ratio beyond this, or below its inverse, has no limit but 0 or ∞
CLEAR_OF_ONE = 0.01  # nearer to 1 than this, a ratio leaves the Chebyshev sum too little gain
LEAST_SHRINK = 1e-20  # n (1 − |ratio|) tends to −v, and below this v is 0
MOST_DIRECT = 10**7  # terms that may be added up for the first three digits
FAST_RATIO = 1e-3  # at three digits a term, acceleration has nothing to add
SLOW_RATIO = 0.999  # above this, terms of one sign are cheaper to integrate than to average
STEEPEST = 2.01  # terms that grow faster than n!² determine no antilimit, by Carleman's condition


@dataclass(frozen=True)
class Plan:
    """The summers whose results add up to the sum; none, if only the values can guide it.

    `length` is the number of terms of a series that ends. `diverges` is None where not known.
    """

    summers: tuple[Summer, ...] = ()
    diverges: bool | None = None
    length: int | None = None


def plan_for(source: Formula) -> Plan:
    source.require_numbers()
    source.require_defined()
    return source.cached(_plan)


def diverges_to_infinity(why: str, hint: bool = True) -> ConvergenceError:
    advice = " If you meant an alternating series, multiply by (-1)^n or pass --alpha."
    return ConvergenceError(
        f"The series diverges: {why}, so it has no sum.{advice if hint else ''}"
    )


def _plan(source: Formula) -> Plan:
    if source.end is not None:
        return Plan(diverges=False, length=source.end)
    # Where a summand ends, or sinc would divide by 0, the tail is simpler than the whole.
    ends = [end_of(term) for term in sp.Add.make_args(source.a)]
    hidden = calls_with(source.a, Trait.HIDDEN_WAVE)
    if any(ends) or hidden:
        count = max([source.past_landmarks, *filter(None, ends)])
        tail = sp.Add(
            *(t for t, end in zip(sp.Add.make_args(source.a), ends, strict=True) if not end)
        )
        rest = _plan(
            Formula(count, tail.replace(lambda e: has_trait(e, Trait.HIDDEN_WAVE), rewritten))
        )
        if rest.summers:
            return Plan((Head(source, count), *rest.summers), rest.diverges)
    if not native(source.a):
        return _by_ratio(source)
    terms = parts(source.a)
    if terms is None and (members := classes(source.a)):
        trends = [trend(part) for member in members if member != 0 for part in parts(member) or []]
        if None in trends:
            return _irregular(source)
        if not all(t and t.decays for t in trends):
            raise UnsupportedError(
                "The terms depend on n modulo a period and do not tend to 0, so the series "
                "diverges, and these methods give it no antilimit."
            )
        terms = parts(sp.Add(*members))  # terms that tend to 0 may be added up in groups
    sources = [source if term == source.a else Formula(0, term) for term in terms or []]
    trends = [trend(part.a) for part in sources]
    if terms is None or None in trends:
        # Wynn's epsilon can follow a wave that is regular.
        return Plan() if calls_with(source.a, Trait.DAMPED_WAVE) else _irregular(source)
    known = [t for t in trends if t is not None]
    summers = [
        _summer(part, t, alone=len(known) == 1) for part, t in zip(sources, known, strict=True)
    ]
    diverges = not all(t.decays for t in known)
    if None in summers or not summers:
        return Plan(diverges=diverges, length=None if summers else 0)
    return Plan(tuple(s for s in summers if s is not None), diverges)


def _by_ratio(source: Formula) -> Plan:
    """For a term that can only be evaluated by counting up to n."""
    if source.a.has(sp.Product) and native(source.beta) and source.past_landmarks < NEAR:
        with precision(1000):
            ratio = acb(evaluator(source.beta)([FAR_OUT])[0])
            z, shrink = -complex(ratio), (1 - abs(ratio)) * FAR_OUT
        if 1 / EXTREME < abs(z) < EXTREME and abs(z - 1) > CLEAR_OF_ONE and (z.real < 1 or z.imag):
            return Plan((Chebyshev(source, z),), not shrink > LEAST_SHRINK)
    return Plan()


def _irregular(source: Formula) -> Plan:
    """Without smoothness, all that can be done is to add terms until they are negligible."""
    direct = Direct(source)
    if direct.negligible_from(10)[0] > MOST_DIRECT:
        raise UnsupportedError(
            f"The terms {brief(source.term)} follow no regular pattern that acceleration could "
            "use, and do not decay fast enough to be added up directly."
        )
    return Plan((direct,), diverges=False)


def _summer(source: Formula, found: Trend, alone: bool) -> Summer | None:
    positive = abs(found.z.imag) < REAL_WITHIN * abs(found.z) and found.z.real > 0
    what = "its terms" if alone else "the terms of a part of it"
    if found.power < 0 or abs(found.z) < FAST_RATIO:
        return Direct(source)
    if positive and not found.decays:
        raise diverges_to_infinity(f"{what} have one sign and do not tend to 0", alone)
    if found.unit and not found.summable:
        raise diverges_to_infinity(
            f"{what} do not alternate, and decay no faster than 1/(n log n)", alone
        )
    if found.power > STEEPEST:
        raise ConvergenceError(
            "The series diverges faster than Σ (−1)ⁿ n!², so its terms determine no antilimit."
        )
    if found.power > 0:
        afford(VALUES_COST * source.past_landmarks, 0)
        return None
    if found.unit or (positive and found.z.real > SLOW_RATIO):
        gregory = Gregory(source)
        return gregory if gregory.interpolates() else None
    return Chebyshev(source, found.z)
