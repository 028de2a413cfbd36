"""Dₙ^(k) as a number at any n: Lemma 2 run on a short column that starts there."""

import math
from functools import partial
from itertools import islice

from symaccel.algebra.balls import good_bits, precision
from symaccel.algebra.column import Column, ColumnKind, defined
from symaccel.methods.scheme import Scheme
from symaccel.series.formula import Formula
from symaccel.tables.array import ball_lift


def magnitude(source: Formula, method: Scheme, order: int, index: int) -> float:
    """|D| at one n, or nan where it is zero or undefined."""

    values = partial(ball_lift, first=index)
    kind = ColumnKind(method.reach(order) + 3, values)
    for factor in (1, 4):
        with precision(factor * (100 + 40 * order)):
            states = method.averaged.run(
                kind, {"beta": Column(values(source.beta, kind.size))}, "D"
            )
            value = next(islice(states, order, None))["D"].values[0]
            if defined(value) and good_bits(value) > 20:
                return float(abs(value)) or math.nan
    return math.nan
