"""The weights γⱼ = ∂sₙ^(k)/∂sₙ₊ⱼ of a method, from its recurrence run on tangents.

Γ = Σ|γⱼ| is the factor by which errors in the partial sums can grow, to first order. See A. Sidi,
*Practical Extrapolation Methods* (2003).
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate, islice

import sympy as sp
from flint import arb

from symaccel._limits import as_integer, check
from symaccel.algebra.balls import Number, ball, bits_for, good_bits, log2, precision, to_mp
from symaccel.algebra.column import UNDEFINED, Column, ColumnField, defined
from symaccel.algebra.tangent import Tangent, TangentField
from symaccel.errors import InputError, UnsupportedError
from symaccel.methods.scheme import Scheme
from symaccel.series.source import Source
from symaccel.tables.array import Lift, ball_lift, ball_terms, system_of, with_germs
from symaccel.tables.checked import RAISES, SHORT_BITS
from symaccel.tables.exact import cost, exact_terms, exact_value

DIGITS = 30  # of weights that are not exact
SKIPPED = 500  # entries that a term before n costs, since exact partial sums grow long
WHAT = "The table of weights"


def _slopes(
    method: Scheme, terms: Sequence[Number], lift: Lift, order: int, first: int, exact: bool
) -> list[Number]:
    """Return ∂sₙ^(k)/∂sₙ₊ⱼ for j = 0, 1, …, at n = `first` and k = `order`."""
    zero, size = lift(sp.S.Zero, 1)[0], 0.0
    system = system_of(method, [*terms, lift(sp.S.One, 1)[0]], lift)
    terms, lifted, limits = with_germs(terms, lift)
    columns = ColumnField(len(terms) - first, lambda f, size: lifted(f, first + size)[first:])
    field = TangentField(columns)
    s = field.variable(Column(list(accumulate(terms))[first:]))
    a = Tangent(Column(terms[first:]), {})
    inputs = {"a": a, "s": s, "beta": field.lift(sp.S.NegativeOne) * a.shift(1) / a}
    for j, state in enumerate(islice(method.varied.run(field, inputs, "s"), order + 1)):
        found = {i: d.values[0] for i, d in state["s"].slopes.items()}
        found[-1] = state["s"].value.values[0]
        found = {i: x.limit(zero) for i, x in found.items()} if limits else found
        if exact:  # the later steps are no cheaper, and the next few grow as this one did
            size, before = sum(map(cost, found.values())), size
            growth = max(size / before, 1) ** min(order - j, 3) if j > 3 and before else 1
            work = len(state["s"].value.values) * (order - j) / 2 * size * growth
            check(
                "table_work", work, WHAT, "ask for decimals with `digits=30`", "lower the `order`"
            )
    if not all(map(defined, found.values())):
        return system.weights(order, first) if system else [UNDEFINED]
    del found[-1]
    return [found.get(i, zero) for i in range(max(found, default=0) + 1)]


def _undefined(method: Scheme, order: int, first: int) -> InputError:
    return InputError(
        f"Method {method.name} has a zero denominator on the way to k = {order}, n = {first}, so "
        "its weights are undefined there. It may be exact at a lower order: try that."
    )


def _forecast(count: int, order: int, first: int, bits: int) -> None:
    """Refuse too much work. Each entry of the triangle has a slope for each sum that it reads."""
    work = ((count - first) ** 2 * (order + 1) / 2 + first * (SKIPPED + 5 * order)) * max(
        bits / SHORT_BITS, 1
    ) ** 1.3
    check("table_work", work, WHAT, "lower the `order` or n")


def _exact(source: Source, method: Scheme, order: int, first: int, count: int) -> list[sp.Expr]:
    if not source.parameters:
        rounded = source.listed is not None and source.listed.rounded
        if rounded or not all(x.is_Rational for x in source.exact(count)):
            raise UnsupportedError("The terms are not rational.")
    found = _slopes(method, *exact_terms(source, method, order, count), order, first, True)
    if not all(map(defined, found)):
        raise _undefined(method, order, first)
    return list(map(exact_value, found))


def _balls(
    source: Source, method: Scheme, order: int, first: int, count: int, needed: int
) -> list[Number]:
    """Return the weights as balls with so many right bits, at a precision that rises."""
    source.require_numbers()
    for attempt in range(RAISES):
        bits = (needed + 40 + 4 * (count - first)) * 2**attempt
        _forecast(count, order, first, bits)
        with precision(bits):
            sample = ball_terms(source, count)
            terms = [x.mid() for x in sample.values] if sample.floats else sample.values
            found = _slopes(method, terms, ball_lift, order, first, False)
            if not all(map(defined, found)):
                continue
            if attempt == RAISES - 1:  # what is still round 0 is 0, to all the digits asked for
                found = [arb(0) if x.contains(0) and log2(x) < -4 * needed else x for x in found]
            if all(good_bits(x) >= needed for x in found):
                return found
    raise _undefined(method, order, first)


def weights(
    source: Source, method: Scheme, order: int, first: int, digits: int | None
) -> tuple[tuple[Number, ...], Number]:
    """Return the γⱼ and Σ|γⱼ|: exactly, or as mpmath numbers if `digits` is given or needed."""
    order, first = as_integer(order, "k", 0, "order"), as_integer(first, "n", 0, "sum_terms")
    count = first + (method.reach(order) if order else 1)
    if source.length is not None and source.length < count:
        raise InputError(
            f"Too few terms: method {method.name} needs {count} for k = {order} and n = {first}, "
            f"and there are {source.length}. Give more, or lower k or n."
        )
    _forecast(count, order, first, 0)
    if digits is None:
        with suppress(*() if source.parameters else (UnsupportedError,)):
            exact = _exact(source, method, order, first, count)
            return tuple(exact), sp.Add(*(sp.Abs(x, evaluate=x.is_number) for x in exact))
    bits = bits_for(as_integer(DIGITS if digits is None else digits, "digits", 1, "digits")) + 10
    found = _balls(source, method, order, first, count, bits)
    with precision(bits + 20):
        total = sum(abs(ball(x)) for x in found)
    return tuple(to_mp(x, bits) for x in found), to_mp(total, bits)
