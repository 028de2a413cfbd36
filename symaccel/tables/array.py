"""The array sₙ^(k): a method's recurrence run on columns of numbers."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import accumulate, islice, pairwise

import sympy as sp
from flint import arb, fmpq

from symaccel._limits import check
from symaccel._progress import track
from symaccel.algebra.balls import BALLS, Number, ball, bits_for, good_bits, log2, precision
from symaccel.algebra.column import UNDEFINED, Column, ColumnKind, Germ, defined, is_zero
from symaccel.algebra.field import Field
from symaccel.algebra.rational import RationalKind
from symaccel.algebra.rationals import to_fmpq, to_rational
from symaccel.algebra.sizes import room_for
from symaccel.algebra.symbols import k, n
from symaccel.display.formulas import brief
from symaccel.errors import InputError, SymaccelError, UnsupportedError
from symaccel.functions.evaluate import evaluator, number
from symaccel.methods.scheme import Scheme
from symaccel.series.formula import Formula
from symaccel.series.source import Sample, Source

PLOTTED_BITS = 20  # more than an eye can tell apart
ZERO_DEPTH = 10**6  # a power of ε so high that it stands for an exact 0
SHORT_BITS = 3000  # up to here, the time of an entry hardly depends on its precision
KEPT_BITS = 1000  # holding so many counts as one entry, so that the limit allows about a gigabyte
RAISES = 5  # of the precision; an entry that is still round 0 after so many is 0
Keep = Callable[[int, Sequence[Number]], Sequence[Number]]  # the entries wanted of row k
Lift = Callable[[sp.Expr, int], Sequence[Number]]


def ball_lift(formula: sp.Expr, size: int, first: int = 0) -> Sequence[Number]:
    if free := formula.free_symbols - {n}:
        raise InputError(
            f"The method has the free parameter {min(free, key=str)}. Write its value there."
        )
    return [ball(value) for value in evaluator(formula)(range(first, first + size))]


def rows(
    method: Scheme, terms: Sequence[Number], order: int, lift: Lift = ball_lift
) -> Iterator[Sequence[Number]]:
    """The rows k = 0, …, order, each as long as the terms allow. Only one is held at a time."""
    zero, one = (lift(sp.Integer(i), 1)[0] for i in (0, 1))
    # The t and u remainders mention one term more than they depend on.
    count, terms = len(terms), [*terms, one]
    limits = any(map(is_zero, terms))
    if limits:
        # In a run of zeros each is far smaller than the last, as where a series dies away.
        depths = accumulate(map(is_zero, terms), lambda depth, zero: depth + 1 if zero else 0)
        terms = [Germ(one, d) if d else Germ(x) for x, d in zip(terms, depths, strict=True)]

    def lifted(formula: sp.Expr, size: int) -> Sequence[Number]:
        return (
            [Germ(x, ZERO_DEPTH if is_zero(x) else 0) for x in lift(formula, size)]
            if limits
            else lift(formula, size)
        )

    kind, a = ColumnKind(len(terms), lifted), Column(terms)
    inputs = {
        "a": a,
        "s": Column(list(accumulate(terms))),
        "beta": kind.lift(sp.S.NegativeOne) * a.shift(1) / a,
    }
    states = method.recurrence.run(kind, inputs, "s")
    before: Sequence[Number] = []
    for j in track(range(order + 1), f"table of {method.name}"):
        row = next(states)["s"].values[: count - (method.reach(j) - 1 if j else 0)]
        row = [germ.limit(zero) for germ in row] if limits else row
        if before and method.stride > 1:  # where two neighbouring sums are equal, they stay
            row = [
                before[i + 1] if not defined(x) and _stalled(before[i : i + 3]) else x
                for i, x in enumerate(row)
            ]
        yield row
        before, kind.size = row, len(row) + method.reach(1) + 1


def _stalled(values: Sequence[Number]) -> bool:
    return any(defined(x) and defined(y) and is_zero(x - y) for x, y in pairwise(values))


def term_count(source: Source, method: Scheme, order: int) -> int:
    count = method.reach(order) if order else 1
    if source.length is not None and source.length < count:
        raise InputError(
            f"Too few terms: method {method.name} needs {count} for order {order}, and there are "
            f"{source.length}. Give {count - source.length} more, or lower the order."
        )
    return count


def ball_terms(source: Source, count: int, first: int = 0) -> Sample:
    """The terms as balls, with those that are exactly zero recognised."""
    sample = source.sample(first, count)
    found = list(map(ball, sample.values))
    if isinstance(source, Formula):
        found = [
            arb(0) if x.contains(0) and source.at(i) == 0 else x for i, x in enumerate(found, first)
        ]
    return replace(sample, values=found)


EXACT_SHARE = 0.3  # of the time of an entry in balls, for each unit of an exact entry's cost
RATIONAL_SPEED, POLYNOMIAL_COST = 2000, 100  # measured, so that equal costs take equal times


def _cost(entry: Number) -> float:
    """The size of an exact entry, weighted by how slow arithmetic on it is."""
    if isinstance(entry, fmpq):
        return float(entry.height_bits() ** 1.5 / RATIONAL_SPEED)
    return POLYNOMIAL_COST * entry.size() if defined(entry) else 0


def exact_rows(
    source: Source, method: Scheme, order: int, count: int, thrift: int = 1
) -> Iterator[Sequence[Number]]:
    """The rows in exact arithmetic, with a limit on their size that is `thrift` times tighter."""
    advice = "Ask for digits, or lower the order. "
    costs: list[float] = []
    for row in _exact_rows(source, method, order, count):
        costs.append(sum(map(_cost, row)) / max(len(row), 1))
        check("closed_form_size", thrift * costs[-1] * len(row), "The exact table", advice)
        if thrift == 1:
            check("table_work", _exact_work(costs, order, len(row)), "The exact table", advice)
        yield row


def _exact_work(costs: list[float], order: int, width: int) -> float:
    """Of the whole table, if the cost of an entry goes on growing like a power of k."""
    now = len(costs) - 1
    grown = now >= 4 and costs[now // 2] > 0
    power = (
        min(max(math.log(costs[now] / costs[now // 2]) / math.log(now / (now // 2)), 0), 6)
        if grown
        else 0
    )
    rest = (
        costs[now] * (j / max(now, 1)) ** power * width * (order + 1 - j) / (order + 1 - now)
        for j in range(now, order + 1)
    )
    return sum(rest) * EXACT_SHARE


def _exact_rows(
    source: Source, method: Scheme, order: int, count: int
) -> Iterator[Sequence[Number]]:
    """In rationals, or in fractions of whatever else the terms hold."""
    terms = source.exact(count)
    samples = [f.xreplace({k: sp.Integer(2), n: sp.Integer(4)}) for f in method.formulas]

    def at(formula: sp.Expr, size: int) -> list[sp.Expr]:
        return [formula.xreplace({n: sp.Integer(i)}) for i in range(size)]

    def rational_lift(formula: sp.Expr, size: int) -> list[Number]:
        with precision(64):
            found = evaluator(formula, exact=True)(range(size))
        if any(isinstance(x, BALLS) and x.is_finite() for x in found):
            raise UnsupportedError(
                f"{brief(formula)} is not rational at every n. Ask for digits instead."
            )
        return [UNDEFINED if isinstance(x, BALLS) else fmpq(x) for x in found]

    if all(x.is_Rational for x in terms + samples):
        return rows(method, list(map(to_fmpq, terms)), order, rational_lift)
    irrational = not all(x.is_Rational for x in samples)
    kind = RationalKind(Field(room_for(*terms, *samples) + (2 * count if irrational else 0) + 2))

    def lift(formula: sp.Expr, size: int) -> list[Number]:
        return [UNDEFINED if x.has(sp.zoo, sp.nan) else kind.lift(x) for x in at(formula, size)]

    return rows(method, list(map(kind.lift, terms)), order, lift)


def exact_value(value: Number) -> sp.Expr | None:
    if value is UNDEFINED:
        return None
    return to_rational(value) if isinstance(value, fmpq) else value.expression()


def _forecast(method: Scheme, order: int, bits: int, keep: Keep) -> None:
    """A product of long numbers takes about the power 1.3 of their length.

    Kept digits take room.
    """
    count = method.reach(order)
    work = count * (order + 1) / 2 * max(bits / SHORT_BITS, 1) ** 1.3
    kept = len(keep(0, range(count))) * (order + 1) / 2 * bits / KEPT_BITS
    check("table_work", max(work, kept), "This table", "Ask for fewer digits, or lower the order. ")


def checked_rows(
    source: Source,
    method: Scheme,
    order: int,
    digits: int,
    keep: Keep,
) -> list[list[Number | None]]:
    """What `keep` takes from each row, as balls with so many right digits. None is undefined.

    The precision rises until the balls are narrow. That never settles an entry that is exactly
    zero or undefined, so exact arithmetic is asked about those.
    """
    source.require_numbers()
    count, needed = term_count(source, method, order), bits_for(digits) + 10
    bits = needed + 30 + 2 * order
    _forecast(method, order, bits, keep)
    settled: list[list[Number | None]] = []
    for attempt in range(RAISES):
        with precision(bits):
            terms = ball_terms(source, count)
            found = rows(method, terms.values, order)
            table = [
                [x if defined(x) else None for x in keep(j, row)] for j, row in enumerate(found)
            ]
            worsts = [min(0 if x is None else good_bits(x) for x in row) for row in table]
        if attempt == 1 and min(worsts) < 1:
            last = max(j for j, worst in enumerate(worsts) if worst < 1)
            settled = list(islice(_from_exact(source, method, order, needed, keep), last + 1))
        table[: len(settled)] = settled
        worst = min(worsts[len(settled) :], default=needed)
        if worst >= needed:
            return table
        if terms.floats:
            raise InputError(
                f"The callable uses floats, which cannot give {digits} right digits here. "
                "Ask for fewer digits, or compute the term with mpmath's functions."
            )
        bits += int(needed - worst) + 40 if worst > 1 else bits
    with precision(bits):
        # Still round zero at many times the precision: zero, to all the digits that were asked for.
        scale = max(log2(x) for x in terms.values)

        def settle(x: Number | None) -> Number | None:
            if x is None or good_bits(x) >= needed:
                return x
            return arb(0) if log2(x) < scale - 4 * needed else None

        return [list(map(settle, row)) for row in table]


def _from_exact(
    source: Source, method: Scheme, order: int, bits: int, keep: Keep
) -> Iterator[list[Number | None]]:
    """The first rows as balls, for as long as exact arithmetic is possible and cheap."""

    def narrow(value: Number) -> Number | None:
        if (exact := exact_value(value)) is None:
            return None
        for extra in (1, 4, 16):
            with precision(extra * bits + 100):
                if good_bits(found := ball(number(exact))) >= bits:
                    return found
        raise UnsupportedError(f"Cannot tell whether {brief(exact)} is 0.")

    with suppress(SymaccelError):
        found = exact_rows(source, method, order, term_count(source, method, order), 10)
        for j, row in enumerate(found):
            yield list(map(narrow, keep(j, row)))


def magnitude(source: Formula, method: Scheme, order: int, index: int) -> float:
    """|Dₙ^(k)| at any one n, from a table that starts there; nan where it is 0 or undefined."""
    for factor in (1, 4, 16):
        with precision(factor * (100 + 60 * order)):
            terms = list(map(ball, source.values(index, method.reach(order) + 1)))
            *_, last = rows(method, terms, order, partial(ball_lift, first=index))
            value = (last[1] - last[0]) / terms[1]
            if defined(value) and good_bits(value) > PLOTTED_BITS:
                return float(abs(value)) or math.nan
    return math.nan
