"""The values of the Bessel functions, whose `kind` is "j", "y", "i" or "k".

FLINT is slow, or loses every digit, where the order and the argument are both large. There the
three-term recurrences (DLMF 10.6.1 and 10.29.1) serve, and the power series of J and I.
"""

import math
from functools import lru_cache
from itertools import pairwise

from flint import acb, acb_mat, arb, ctx, fmpq

from symaccel.algebra.balls import (
    BALLS,
    Number,
    ball,
    good_bits,
    precision,
    real_if_exactly,
    widened,
)
from symaccel.functions.entry import Values
from symaccel.functions.powers import power
from symaccel.functions.values import MOST_STEPS, NAN, analytic, as_int

LEAST_RUN = 20  # orders; fewer are evaluated one by one
LARGE = (100, 10**6)  # the range of the orders and arguments that are not left to FLINT
SIGNS = {"j": -1, "y": -1, "i": 1, "k": 1}  # of the second term of the recurrence
GUARD = 128  # bits; a product of matrices loses a few at each level of its splitting


def _by_flint(kind: str, order: Number, z: Number) -> Number:
    unsettled = isinstance(order, BALLS) and not order.is_exact() and order.contains_integer()
    if unsettled and kind == "k":
        return NAN  # FLINT would take seconds over it
    if kind == "i" and good_bits(z) < ctx.prec // 2 and abs(z) < LARGE[0]:
        # On a wide ball, FLINT would spend a second on an integral. This is DLMF 10.39.9.
        order = order if as_int(order) is None else abs(order)
        series = (acb(z) ** 2 / 4).hypgeom_0f1(acb(order + 1), regularized=True)
        return power(z / 2, order) * real_if_exactly(series)
    return analytic(f"bessel_{kind}", z, ball(order))


def _by_series(kind: str, order: Number, z: Number) -> Number:
    """J or I by the power series (DLMF 10.2.2 and 10.25.2), with the bits that it cancels.

    The moduli of its terms add up to I(|z|), and Debye's exponent (DLMF 10.41.7) forecasts how far
    the sum is below that. FLINT bounds the terms that are left out.
    """
    nu, point = float(order), complex(acb(z))
    x, w = abs(point) / nu, acb(point * (1j if kind == "j" else 1) / nu)
    root, own = math.hypot(1, x), (1 + w * w).sqrt()
    lost = nu * (root - math.log(1 + root) - float((own - (1 + own).log()).real.mid()))
    bits = ctx.prec + GUARD + math.ceil(lost / math.log(2))
    with precision(bits):
        argument = acb(SIGNS[kind] * z * z / 4)
        count = math.ceil(min(1.5 * nu * x, nu * x * x)) + ctx.prec
        series = argument.hypgeom([], [order + 1], n=count)
    with precision(ctx.prec + GUARD):
        return real_if_exactly(series * (acb(z) / 2) ** acb(order) * acb(order + 1).rgamma())


@lru_cache(maxsize=4096)
def _transfer(sign: int, order: fmpq, count: int, z: tuple[fmpq, fmpq], bits: int) -> acb_mat:
    """The matrix that raises the orders (ν, ν + 1) by `count`, at the working precision `bits`.

    Step by step, a ball would widen by up to 1.3 bits a step. Binary splitting avoids that.
    """
    if count == 1:
        return acb_mat([[0, 1], [sign, 2 * (order + 1) / acb(*z)]])
    half = 1 << ((count - 1).bit_length() - 1)
    rest = _transfer if count > LARGE[0] else _transfer.__wrapped__
    return rest(sign, order + half, count - half, z, bits) * rest(sign, order, half, z, bits)


def _pair(kind: str, order: Number, z: Number) -> Values:
    """The values at a large order ν and at ν + 1, for an exact ball z.

    The upward recurrence is stable for Y and K, and for J while it oscillates.
    """
    if kind == "i" or (kind == "j" and not (isinstance(z, arb) and order < abs(z))):
        return [_by_series(kind, order + j, z) for j in (0, 1)]
    count = int(fmpq(order).floor())
    low, bits = fmpq(order - count), (ctx.prec + GUARD) // 64 * 64
    with precision(bits):
        start = acb_mat([[_by_flint(kind, low + j, z)] for j in (0, 1)])
        found = _transfer(SIGNS[kind], low, count, (z.real.fmpq(), z.imag.fmpq()), bits) * start
        return list(map(real_if_exactly, found.entries()))


def _is_large(kind: str, order: Number, z: Number) -> bool:
    """Whether a rational order and the argument are both too large for FLINT.

    FLINT has Hankel's expansion for |z| > ν², and a quick integral for K at a positive z.
    """
    if kind == "k" and not isinstance(z, acb) and z > 0:
        return False
    if isinstance(order, BALLS) or not LARGE[0] <= order < LARGE[1]:
        return False
    return bool(LARGE[0] <= abs(z) < min(order**2, LARGE[1]) and ball(z).rad() < 2**-20)


def _run(kind: str, least: Number, count: int, z: Number) -> Values:
    """The values at `count` ≥ 2 orders from `least` up, by the recurrence in its stable direction.

    It runs at the midpoint of z. By DLMF 10.6.2 and 10.29.2, the pair v of the values at ν and
    ν + 1 has |v′| ≤ L|v| in the maximum norm, with L = 1 + (|ν| + 1)/|z|. So by Gronwall's lemma, v
    moves by at most |v|(exp(Lr) − 1) within the radius r, if that keeps off the cut.
    """
    point, step = ball(z), -1 if kind in "ji" else 1
    middle, orders = point.mid(), [least + j for j in range(count)][::step]
    spread = abs(point - middle).upper()
    if spread and not (isinstance(point, arb) or point.real > 0 or not point.imag.contains(0)):
        return [NAN] * count
    stable = isinstance(middle, arb) and middle > 0 and least >= 0
    with precision(ctx.prec + (GUARD // 4 if stable else ctx.prec + 3 * count)):
        if _is_large(kind, low := min(orders[:2]), z):
            a, b = list(_pair(kind, low, middle))[::step]
        else:
            a, b = (_by_flint(kind, order, middle) for order in orders[:2])
    # Each step may widen a ball, so they run on two solutions whose starts are exact.
    with precision(ctx.prec + GUARD // 4 + (3 * count // 2 if stable else 3 * count)):
        first, second = [arb(1), arb(0)], [arb(0), arb(1)]
        for order in orders[1:-1]:
            factor = 2 * order / middle
            for solution in (first, second):
                solution.append(factor * solution[-1] + SIGNS[kind] * solution[-2])
        found = [a * x + b * y for x, y in zip(first, second, strict=True)]
    found = [+x for x in found[::step]]
    if not spread:
        return found
    found = list(map(acb, found)) if isinstance(point, acb) else found
    growth = (spread * (1 + (abs(least) + count) / abs(point))).expm1()
    sizes = [abs(a).max(abs(b)) for a, b in pairwise(found)]
    return [widened(x, size * growth) for x, size in zip(found, sizes + sizes[-1:], strict=True)]


def _single(kind: str, order: Number, z: Number) -> Number:
    if _is_large(kind, order, z) and good_bits(found := _run(kind, order, 2, z)[0]) > ctx.prec // 2:
        return found
    return _by_flint(kind, order, z)


def bessel_values(kind: str, orders: Values, points: Values) -> Values:
    """The values at many orders and points, by one run if only the order moves, in small steps."""
    z = points[0] if points else 0
    fixed = all(x is z or x == z for x in points) and not ball(z).contains(0)
    if fixed and len(orders) >= LEAST_RUN and not any(isinstance(x, BALLS) for x in orders):
        least = min(orders)
        places = [as_int(order - least) for order in orders]
        steps = [place for place in places if place is not None]
        if steps == places and 0 < max(steps) < MOST_STEPS * len(orders):
            with precision(ctx.prec + GUARD // 4):
                run = _run(kind, least, max(steps) + 1, z)
            return [
                +run[i] if good_bits(run[i]) > ctx.prec // 2 else _single(kind, order, z)
                for i, order in zip(steps, orders, strict=True)
            ]
    return [_single(kind, order, z) for order, z in zip(orders, points, strict=True)]
