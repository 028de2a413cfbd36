"""The array sₙ^(k): a method's recurrence run on columns of numbers."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise

import sympy as sp
from flint import arb

from symaccel._advice import advice
from symaccel._progress import track
from symaccel.algebra.balls import BALLS, Number, ball, good_bits, precision
from symaccel.algebra.column import Column, ColumnField, Germ, defined, is_zero
from symaccel.algebra.symbols import n
from symaccel.errors import InputError
from symaccel.functions.evaluate import evaluator
from symaccel.methods.scheme import Scheme
from symaccel.series.source import Sample, Source
from symaccel.tables.direct import Completed, System

PLOTTED_BITS = 20  # more than an eye can tell apart
ZERO_DEPTH = 10**6  # a power of ε so high that it stands for an exact 0
Keep = Callable[[int, Sequence[Number]], Sequence[Number]]  # the entries wanted of row k
Lift = Callable[[sp.Expr, int], Sequence[Number]]


def first_entry(order: int, row: Sequence[Number]) -> Sequence[Number]:
    return row[:1]


def ball_lift(formula: sp.Expr, size: int, first: int = 0) -> Sequence[Number]:
    """Evaluate a formula of a method at `size` indices from `first` on, as balls."""
    if free := formula.free_symbols - {n}:
        raise InputError(
            f"The method has the free parameter {min(free, key=str)}. Write its value there."
        )
    return [ball(value) for value in evaluator(formula)(range(first, first + size))]


def with_germs(terms: Sequence[Number], lift: Lift) -> tuple[list[Number], Lift, bool]:
    """Return the terms and the lift for a recurrence, and whether they give germs.

    They do if a term is 0. It is then replaced by a small ε, whose limit the caller takes.
    """
    one = lift(sp.S.One, 1)[0]
    # The t and u remainders mention one term more than they depend on.
    terms = [*terms, one]
    if not any(map(is_zero, terms)):
        return terms, lift, False

    def lifted(formula: sp.Expr, size: int) -> Sequence[Number]:
        return [Germ(x, ZERO_DEPTH if is_zero(x) else 0) for x in lift(formula, size)]

    # In a run of zeros each is far smaller than the last, as where a series dies away.
    depths = accumulate(map(is_zero, terms), lambda depth, zero: depth + 1 if zero else 0)
    germs = [Germ(one, d) if d else Germ(x) for x, d in zip(terms, depths, strict=True)]
    return germs, lifted, True


def rows(
    method: Scheme, terms: Sequence[Number], order: int, lift: Lift = ball_lift
) -> Iterator[Sequence[Number]]:
    """Yield the rows k = 0, …, order, each as long as the terms allow, one at a time.

    A term that is 0 is replaced by a small ε, and each entry by its limit as ε → 0.
    """
    zero, one = (lift(sp.Integer(i), 1)[0] for i in (0, 1))
    count, system = len(terms), system_of(method, [*terms, one], lift)
    terms, lifted, limits = with_germs(terms, lift)
    field, a = ColumnField(len(terms), lifted), Column(terms)
    inputs = {
        "a": a,
        "s": Column(list(accumulate(terms))),
        "beta": field.lift(sp.S.NegativeOne) * a.shift(1) / a,
    }
    states = method.recurrence.run(field, inputs, "s")
    before: Sequence[Number] = []
    for j in track(range(order + 1), f"table of {method.name}"):
        state = next(states)
        if j == 0 < order and method.estimate:
            _require_nonzero(method, state[method.estimate].values[: count - method.reach(0) + 1])
        row = state["s"].values[: count - (method.reach(j) - 1 if j else 0)]
        row = [germ.limit(zero) for germ in row] if limits else row
        if before and method.stride > 1:  # where two neighbouring sums are equal, they stay
            row = [
                before[i + 1] if not defined(x) and _stalled(before[i : i + 3]) else x
                for i, x in enumerate(row)
            ]
        yield Completed(list(row), j, system) if system else row
        before, field.size = row, len(row) + method.reach(1) + 1


def system_of(method: Scheme, terms: Sequence[Number], lift: Lift) -> System | None:
    """Return the method's linear system on these terms, if it has one and may need it.

    In balls, unless a term is 0, a gap mostly shows a lack of precision, which is cheaper to raise.
    """
    if method.model is None or (isinstance(terms[0], BALLS) and not any(map(is_zero, terms))):
        return None
    states = method.model.run(ColumnField(len(terms), lift), {"a": Column(terms)}, "g")
    return System(list(accumulate(terms)), states)


def _require_nonzero(method: Scheme, estimates: Sequence[Number]) -> None:
    """Refuse a remainder estimate that is 0, unless only because a term is, which has a limit."""
    for i, x in enumerate(estimates):
        if x.power >= ZERO_DEPTH if isinstance(x, Germ) else is_zero(x):
            raise InputError(
                f"The remainder estimate of method {method.name} is 0 at n = {i}, and the method "
                "divides by it. Choose one without zeros; its n counts the terms from 0."
            )


def _stalled(values: Sequence[Number]) -> bool:
    """Tell whether two neighbours among the values are exactly equal."""
    return any(defined(x) and defined(y) and is_zero(x - y) for x, y in pairwise(values))


def term_count(source: Source, method: Scheme, order: int, keep: Keep) -> int:
    """Return how many terms the kept entries need, and refuse a list that is too short."""
    widths = (len(keep(j, range(order + 1))) for j in range(order + 1))
    count = max((method.reach(j) if j else 1) + width - 1 for j, width in enumerate(widths))
    if source.length is not None and source.length < count:
        raise InputError(
            f"Too few terms: method {method.name} needs {count} for order {order}, and there are "
            f"{source.length}."
            + advice("give {more} more", "lower the `order`", more=count - source.length)
        )
    return count


def ball_terms(source: Source, count: int, first: int = 0) -> Sample:
    """Return the terms as balls, with those that are exactly 0 recognised."""
    sample = source.sample(first, count)
    balls = enumerate(map(ball, sample.values), first)
    found = [arb(0) if x.contains(0) and source.vanishes_at(i) else x for i, x in balls]
    return replace(sample, values=found)


def magnitude(source: Source, method: Scheme, order: int, index: int) -> float:
    """Return |Dₙ^(k)| at one n, from a table that starts there, or nan if it is 0 or undefined."""
    for factor in (1, 4, 16):
        with precision(factor * (100 + 60 * order)):
            terms = list(map(ball, source.values(index, method.reach(order) + 1)))
            *_, last = rows(method, terms, order, partial(ball_lift, first=index))
            value = (last[1] - last[0]) / terms[1]
            if defined(value) and good_bits(value) > PLOTTED_BITS:
                return float(abs(value)) or math.nan
    return math.nan
