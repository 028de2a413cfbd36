"""Looks at a formula before it is summed, and decides how to sum it."""

from dataclasses import dataclass

import sympy as sp
from flint import acb

from symaccel._printing import brief
from symaccel.algebra.balls import precision
from symaccel.algebra.evaluate import evaluator, native
from symaccel.errors import ConvergenceError, UnsupportedError
from symaccel.numeric.gregory import Gregory
from symaccel.numeric.phases import classes, parts
from symaccel.numeric.summers import NEAR, Chebyshev, Direct, Head, Summer, afford
from symaccel.numeric.trend import Trend, trend
from symaccel.series.ending import end_of
from symaccel.series.formula import Formula


@dataclass(frozen=True)
class Plan:
    """The summers whose results add up to the sum; none, if only the values can guide it.

    `length` is the number of terms of a series that ends. `diverges` is None where not known.
    """

    summers: tuple[Summer, ...] = ()
    diverges: bool | None = None
    length: int | None = None


def plan_for(source: Formula) -> Plan:
    if "plan" not in source.notes:
        source.require_numbers()
        source.require_defined()
        source.notes["plan"] = _plan(source)
    plan: Plan = source.notes["plan"]
    return plan


def diverges_to_infinity(why: str, hint: bool = True) -> ConvergenceError:
    advice = " If you meant an alternating series, multiply by (-1)^n or pass --alpha." * hint
    return ConvergenceError(f"The series diverges: {why}, so it has no sum.{advice}")


def _plan(source: Formula) -> Plan:
    if source.end is not None:
        return Plan(diverges=False, length=source.end)
    # Where a summand ends, or sinc would divide by 0, the tail is simpler than the whole.
    ends = [end_of(term) for term in sp.Add.make_args(source.a)]
    if any(ends) or source.a.has(sp.sinc):
        count = max([source.past_landmarks, *filter(None, ends)])
        tail = sp.Add(
            *(t for t, end in zip(sp.Add.make_args(source.a), ends, strict=True) if not end)
        )
        rest = _plan(Formula(count, tail.replace(sp.sinc, lambda z: sp.sin(z) / z)))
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
        # Bessel functions oscillate regularly, in a way that Wynn's epsilon can follow.
        return Plan() if source.a.has(sp.besselj, sp.bessely) else _irregular(source)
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
            ratio = acb(evaluator(source.beta)([2**200])[0])
            z, shrink = -complex(ratio), (1 - abs(ratio)) * 2**200
        if 1e-9 < abs(z) < 1e9 and abs(z - 1) > 0.01 and (z.real < 1 or z.imag):
            return Plan((Chebyshev(source, z),), not shrink > 1e-20)
    return Plan()


def _irregular(source: Formula) -> Plan:
    """Without smoothness, all that can be done is to add terms until they are negligible."""
    direct = Direct(source)
    if direct.negligible_from(10)[0] > 10**7:
        raise UnsupportedError(
            f"The terms {brief(source.term)} follow no regular pattern that acceleration could "
            "use, and do not decay fast enough to be added up directly."
        )
    return Plan((direct,), diverges=False)


def _summer(source: Formula, found: Trend, alone: bool) -> Summer | None:
    positive = abs(found.z.imag) < 1e-14 * abs(found.z) and found.z.real > 0
    what = "its terms" if alone else "the terms of a part of it"
    if found.power < 0 or abs(found.z) < 1e-3:
        return Direct(source)
    if positive and not found.decays:
        raise diverges_to_infinity(f"{what} have one sign and do not tend to 0", alone)
    if found.unit and not found.summable:
        raise diverges_to_infinity(
            f"{what} do not alternate, and decay no faster than 1/(n log n)", alone
        )
    if found.power > 2.01:
        raise ConvergenceError(
            "The series diverges faster than Σ (−1)ⁿ n!², so its terms determine no antilimit."
        )
    if found.power > 0:
        afford(50 * source.past_landmarks, 0)
        return None
    if found.unit or (positive and found.z.real > 0.999):
        gregory = Gregory(source)
        return gregory if gregory.interpolates() else None
    return Chebyshev(source, found.z)
