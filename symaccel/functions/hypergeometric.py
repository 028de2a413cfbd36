"""The hypergeometric function pFq (DLMF chapters 15 and 16).

The divergent ₂F₀ means its Borel sum. The error functions, the exponential integrals and the Bessel
functions are written in terms of it, so one bound on its remainder serves them all.
"""

import math
from collections.abc import Iterable, Sequence
from functools import partial

import sympy as sp
from flint import acb, arb, ctx, fmpq

from symaccel.algebra.balls import Number, ball, real_if_exactly
from symaccel.algebra.symbols import n
from symaccel.display.formulas import brief
from symaccel.errors import InputError, UnsupportedError
from symaccel.functions.bounds import Disc, Throughout, float_above, rational_above
from symaccel.functions.digits import of_product
from symaccel.functions.entry import Entry
from symaccel.functions.expansions import Eventually, J, PowerSeries, truncated
from symaccel.functions.hypergeometric_at_one import at_one
from symaccel.functions.values import NAN, as_int, divide, each

QUICK_EXCESS = 50  # from this Σb − Σa on, mpmath can add up the series at 1, without a proof
SERIES_RANGE = (50, 10_000)  # for such z, the series is far quicker than FLINT's own choice


def adds_up(*args: Number) -> bool:
    """Whether the terms are positive, and the last argument calls for the plain series."""
    real = not any(isinstance(x, acb) for x in args)
    return real and all(x > 0 for x in args) and SERIES_RANGE[0] < args[-1] < SERIES_RANGE[1]


def _hyper(upper: Sequence[Number], lower: Sequence[Number], z: Number) -> Number:
    """The value of pFq: by its finite sum if it terminates, and otherwise by FLINT."""
    ends = [-m for m in map(as_int, upper) if m is not None and m <= 0]
    if ends:  # a polynomial, even where a lower parameter vanishes further on
        term = total = fmpq(1)
        for j in range(min(ends)):
            above, below = (math.prod(c + j for c in side) for side in (upper, lower))
            term = divide(term * above * z, below * (j + 1))
            total = total + term
        return total
    if len(upper) == len(lower) + 1 > 2 and z == 1:
        if not (excess := ball(sum(lower) - sum(upper)).real) > 0:
            return NAN
        if (found := at_one(upper, lower)) is not None:
            return found
        if excess < QUICK_EXCESS:
            raise UnsupportedError(
                "symaccel cannot evaluate a pFq at 1 with such large parameters. Write its series "
                "as a Sum."
            )
    if (len(upper), len(lower)) == (2, 1):
        # FLINT must be told which differences are integers, if the parameters are not dyadic.
        (a, b), (c,) = upper, lower
        gaps = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
        integers = {name: as_int(gap) is not None for name, gap in gaps.items()}
        value = acb(z).hypgeom_2f1(a, b, c, **integers)
    elif (len(upper), len(lower)) == (2, 0) and not ball(z).is_zero():  # by Tricomi's U
        (a, b), x = upper, -1 / acb(z)
        return real_if_exactly(x ** acb(a) * x.hypgeom_u(a, 1 + a - b))
    elif len(upper) <= len(lower) and adds_up(*upper, *lower, z):
        count = math.ceil(3 * float(ball(z)) + 2 * sum(float(ball(a)) for a in upper)) + ctx.prec
        value = acb(z).hypgeom(list(upper), list(lower), n=count)
    else:
        value = acb(z).hypgeom(list(upper), list(lower))
    real = not any(isinstance(x, acb) for x in (*upper, *lower, z))
    return value.real if real and (len(upper) <= len(lower) or ball(z) <= 1) else value


def _hyper_singular(upper: sp.Tuple, lower: sp.Tuple, z: sp.Expr) -> list[sp.Expr]:
    return [*upper, *lower, z - 1] if len(upper) > len(lower) else [*upper, *lower]


def _hyper_cuts(upper: sp.Tuple, lower: sp.Tuple, z: sp.Expr) -> list[sp.Expr]:
    """The cut begins at the radius of convergence, which is ∞, 1 or 0."""
    excess = len(upper) - len(lower)
    return [] if excess < 1 else [1 - z if excess == 1 else -z]


def hyper_term(
    upper: Iterable[sp.Expr], lower: Iterable[sp.Expr], z: sp.Expr, j: sp.Expr
) -> sp.Expr:
    """The j-th term of the series of pFq."""
    above, below = (sp.Mul(*(sp.rf(c, j) for c in side)) for side in (upper, lower))
    return above / below * z**j / sp.factorial(j)


def _make(upper: sp.Tuple, lower: sp.Tuple, z: sp.Expr) -> sp.Expr:
    """Builds a call of pFq, and writes out a series that terminates.

    SymPy would cancel equal parameters, which is wrong where they make the series end.
    """
    ends = [-a for a in upper if a.is_Integer and a <= 0]
    if ends:
        return sp.Add(*(hyper_term(upper, lower, z, j) for j in range(min(ends) + 1)))
    if any(b.is_Integer and b <= 0 for b in lower):
        return sp.zoo
    at_radius = z == 1 and len(upper) == len(lower) + 1 and not upper.free_symbols
    if at_radius and sp.re(sum(lower) - sum(upper)).is_nonpositive:
        return sp.zoo  # DLMF 16.2(iii)
    if len(upper) > max(len(lower) + 1, 2) and not upper.free_symbols:
        raise InputError("This pFq diverges for every z, since it has too many upper parameters.")
    for shared in set(upper) & set(lower):
        first = shared.xreplace(dict.fromkeys(shared.free_symbols, sp.S.Zero))
        falls = shared.could_extract_minus_sign() or (first.is_Integer and first < 0)
        if shared.free_symbols and falls:
            raise InputError(
                f"pFq has two meanings where {brief(shared)}, which is an upper and a lower "
                "parameter, is a negative integer. Cancel the pair, or write the finite Sum."
            )
    return sp.hyper(upper, lower, z)


def _digits(upper: sp.Tuple, lower: sp.Tuple, z: sp.Expr) -> float:
    ends = [a for a in upper if a.is_Integer and a <= 0]
    return of_product(max(ends), z, *upper, *lower) if ends else 0.0


def _gauss_near_one(a: sp.Expr, b: sp.Expr, c: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    """The connection formula DLMF 15.8.4. If c − a − b is an integer, there are logarithms."""
    s = c - a - b
    if not s.is_Rational or s.is_Integer:
        return None
    regular = PowerSeries(hyper_term([a, b], [1 - s], sp.S.One, J), 1 - z)
    singular = PowerSeries(hyper_term([c - a, c - b], [1 + s], sp.S.One, J), 1 - z)
    return sp.gamma(c) * (
        sp.gamma(s) / (sp.gamma(c - a) * sp.gamma(c - b)) * regular
        + sp.gamma(-s) / (sp.gamma(a) * sp.gamma(b)) * (1 - z) ** s * singular
    )


def _expansion(at: Eventually, upper: sp.Tuple, lower: sp.Tuple, z: sp.Expr) -> sp.Expr | None:
    """The series of pFq as z tends to 0 or the lower parameters grow, and of ₂F₁ as z → 1."""
    if upper.has(n):
        return None
    if not lower.has(n):
        if (len(upper), len(lower)) == (2, 1) and at.limit(z) == 1:
            return _gauss_near_one(upper[0], upper[1], lower[0], z)
        return PowerSeries(hyper_term(upper, lower, sp.S.One, J), z) if at.limit(z) == 0 else None
    if z.has(n) or any(at.limit(b) != sp.oo for b in lower if b.has(n)):
        return None
    return truncated(partial(hyper_term, upper, lower, z), at.count)


def borel(a: sp.Expr, b: sp.Expr, z: sp.Expr) -> sp.Expr:
    """₂F₀(a, b; ; −1/z), which is ∫ exp(−t) t^(a−1) (1 + t/z)^(−b) dt/Γ(a) over t > 0."""
    return sp.hyper([a, b], [], -1 / z)


def _borel_bound(at: Throughout, upper: sp.Tuple, x: sp.Expr) -> sp.Expr | None:
    """The series of ₂F₀(a, b; ; x) with a bounded remainder, for real a > 0 and b, as x → 0.

    With z = −1/x, it is Watson's lemma for the integral of `borel` on the ray arg t = (arg z)/4.
    For |arg z| ≤ 5π/4, that ray has |1 + t/z| > 1/6 and Re t > |t|/2.
    """
    if not all(map(at.real, upper)) or at.limit(x) != 0:
        return None
    b, a = upper if at.sign(upper[1] - upper[0]) >= 0 else upper[::-1]
    if at.sign(a) <= 0:
        return None
    at.demand_asymptotic(-1 / x, 1 + float_above(at.value(a * b)), 5 * math.pi / 4, gain=0.5)
    m = at.count + 1 + max(int(sp.ceiling(rational_above(-at.value(b).real))), 0)
    remainder = Disc(4 * 6 ** (m + b) * 2 ** (m + a) * hyper_term(upper, [], sp.S.One, m)) * x**m
    return sp.Add(*(hyper_term(upper, [], x, j) for j in range(m)), remainder)


def _growing_bound(at: Throughout, upper: sp.Tuple, b: sp.Expr, z: sp.Expr) -> sp.Expr:
    """The series of pFq with a bounded remainder, where its one lower parameter b grows.

    With two, one or no upper parameters, the j-th ratio of the terms is at most |z|, |z|·size/Re b
    or |z|/(j Re b). So a geometric or an exponential series bounds the remainder.
    """
    size, modulus = (
        math.prod((abs(at.value(a)).max(1) for a in upper), start=arb(1)),
        abs(at.value(z)),
    )
    if upper[1:]:
        at.demand_right_of(b, float_above(size) + 1)
        geometric = 1 / (1 - rational_above(modulus))
    elif upper:
        least = at.demand_right_of(b, 1.1 * float_above(modulus * size) + 1)
        geometric = 1 / (1 - rational_above(modulus * size) / least)
    else:
        geometric = sp.exp(rational_above(modulus) / at.demand_right_of(b, 1))
    m = at.count + 1
    head = sp.Add(*(hyper_term(upper, [b], z, j) for j in range(m)))
    return head + Disc(geometric * hyper_term(upper, [], z, m)) / b**m


def _bound(at: Throughout, upper: sp.Tuple, lower: sp.Tuple, z: sp.Expr) -> sp.Expr | None:
    if upper.has(n):
        return None
    if len(upper) == 2 and not lower:
        return _borel_bound(at, upper, z)
    if len(lower) != 1 or z.has(n) or at.limit(lower[0]) != sp.oo:
        return None
    converges = len(upper) < 2 or (len(upper) == 2 and float_above(at.value(z)) < 1)
    return _growing_bound(at, upper, lower[0], z) if converges else None


def _gauss(a: sp.Expr, b: sp.Expr, c: sp.Expr, z: sp.Expr) -> tuple[object, ...]:
    return sp.Tuple(a, b), sp.Tuple(c), z


HYPERGEOMETRIC = (
    Entry(
        sp.hyper,
        "hyper hypergeom HypergeometricPFQ",
        each(_hyper),
        forms={"hyp2f1": _gauss, "Hypergeometric2F1": _gauss},
        lists=2,
        counted=(0, 1, 2),
        make=_make,
        digits=_digits,
        singular=_hyper_singular,
        expansion=_expansion,
        bound=_bound,
        cuts=_hyper_cuts,
    ),
)
