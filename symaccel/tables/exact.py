"""The array in exact arithmetic, with a forecast of its size."""

import math
from collections.abc import Iterator, Sequence

import sympy as sp
from flint import fmpq

from symaccel._advice import advice
from symaccel._limits import check
from symaccel.algebra.balls import BALLS, Number, precision
from symaccel.algebra.column import UNDEFINED, defined
from symaccel.algebra.field import Field
from symaccel.algebra.rational import RationalField
from symaccel.algebra.rationals import to_fmpq, to_rational
from symaccel.algebra.sizes import room_for
from symaccel.algebra.symbols import k, n
from symaccel.display.formulas import brief
from symaccel.errors import UnsupportedError
from symaccel.functions.evaluate import evaluator
from symaccel.methods.scheme import Scheme
from symaccel.series.source import Source
from symaccel.tables.array import Lift, rows
from symaccel.tables.direct import at_hand

EXACT_SHARE = 0.3  # of the time of an entry in balls, for each unit of an exact entry's cost
RATIONAL_SPEED, POLYNOMIAL_COST = 2000, 100  # measured, so that equal costs take equal times
REMEDIES = "ask for decimals with `digits=30`", "lower the `order`"


def cost(entry: Number) -> float:
    """Return the size of an exact entry, weighted by how slow arithmetic on it is."""
    if isinstance(entry, fmpq):
        return float(entry.height_bits() ** 1.5 / RATIONAL_SPEED)
    return POLYNOMIAL_COST * entry.size() if defined(entry) else 0


def exact_rows(
    source: Source, method: Scheme, order: int, count: int, thrift: int = 1
) -> Iterator[Sequence[Number]]:
    """Yield the rows exactly, under a limit on their size that is `thrift` times tighter."""
    costs: list[float] = []
    terms, lift = exact_terms(source, method, order, count)
    for row in rows(method, terms, order, lift):
        costs.append(sum(map(cost, at_hand(row))) / max(len(row), 1))
        check("closed_form_size", thrift * costs[-1] * len(row), "The exact table", *REMEDIES)
        if thrift == 1:
            check("table_work", _exact_work(costs, order, len(row)), "The exact table", *REMEDIES)
        yield row


def _exact_work(costs: list[float], order: int, width: int) -> float:
    """Predict the work that is left, if the cost of an entry goes on growing like a power of k."""
    now = len(costs) - 1
    grown = now >= 4 and min(costs[now // 2], costs[now]) > 0
    power = (
        min(max(math.log(costs[now] / costs[now // 2]) / math.log(now / (now // 2)), 0), 6)
        if grown
        else 0
    )
    later = (
        costs[now] * (j / max(now, 1)) ** power * width * (order + 1 - j) / (order + 1 - now)
        for j in range(now, order + 1)
    )
    return sum(later) * EXACT_SHARE


def exact_terms(
    source: Source, method: Scheme, order: int, count: int
) -> tuple[list[Number], Lift]:
    """Return the terms and a lift: in rationals, or in rational functions of what they hold."""
    terms = source.exact(count)
    samples = [f.xreplace({k: sp.Integer(2), n: sp.Integer(4)}) for f in method.formulas]

    def at(formula: sp.Expr, size: int) -> list[sp.Expr]:
        return [formula.xreplace({n: sp.Integer(i)}) for i in range(size)]

    def rational_lift(formula: sp.Expr, size: int) -> list[Number]:
        with precision(64):
            found = evaluator(formula, exact=True)(range(size))
        if any(isinstance(x, BALLS) and x.is_finite() for x in found):
            raise UnsupportedError(
                f"{brief(formula)} is not rational at every n."
                + advice("ask for decimals with `digits=30`")
            )
        return [UNDEFINED if isinstance(x, BALLS) else fmpq(x) for x in found]

    if all(x.is_Rational for x in terms + samples):
        return list(map(to_fmpq, terms)), rational_lift
    # A partial sum has about one monomial for each kind of irrational before it.
    least = POLYNOMIAL_COST * max(room_for(*terms) / 8, 1)
    check("table_work", _exact_work([least], order, count), "The exact table", *REMEDIES)
    irrational = not all(x.is_Rational for x in samples)
    field = RationalField(Field(room_for(*terms, *samples) + (2 * count if irrational else 0) + 2))

    def lift(formula: sp.Expr, size: int) -> list[Number]:
        return [UNDEFINED if x.has(sp.zoo, sp.nan) else field.lift(x) for x in at(formula, size)]

    return list(map(field.lift, terms)), lift


def exact_value(value: Number) -> sp.Expr | None:
    """Convert an exact entry to SymPy, or to None if it is undefined."""
    if value is UNDEFINED:
        return None
    return to_rational(value) if isinstance(value, fmpq) else value.expression()
