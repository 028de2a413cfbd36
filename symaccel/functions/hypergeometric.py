"""pFq and the Bessel functions."""

import math
from collections.abc import Sequence

import sympy as sp
from flint import acb, fmpq

from symaccel.algebra.balls import Number, ball
from symaccel.functions.entry import Entry, Trait
from symaccel.functions.values import as_int, by_flint, divide, each


def _hyper(upper: Sequence[Number], lower: Sequence[Number], z: Number) -> Number:
    ends = [-m for m in map(as_int, upper) if m is not None and m <= 0]
    if ends:  # a polynomial, even where a lower parameter vanishes further on
        term = total = fmpq(1)
        for j in range(min(ends)):
            above, below = (math.prod(c + j for c in side) for side in (upper, lower))
            term = divide(term * above * z, below * (j + 1))
            total = total + term
        return total
    if (len(upper), len(lower)) == (2, 1):
        # FLINT must be told which differences are whole, if the parameters are not dyadic.
        (a, b), (c,) = upper, lower
        gaps = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
        whole = {name: as_int(gap) is not None for name, gap in gaps.items()}
        value = acb(z).hypgeom_2f1(a, b, c, **whole)
    else:
        value = acb(z).hypgeom(list(upper), list(lower))
    real = not any(isinstance(x, acb) for x in (*upper, *lower, z))
    return value.real if real and (len(upper) <= len(lower) or ball(z) <= 1) else value


def _hyper_singular(upper: sp.Tuple, lower: sp.Tuple, z: sp.Expr) -> list[sp.Expr]:
    return [*upper, *lower, z - 1] if len(upper) > len(lower) else [*upper, *lower]


def _bessel(function: type[sp.Function], traits: Trait = Trait.NONE) -> Entry:
    name = function.__name__
    return Entry(function, name, by_flint(f"bessel_{name[-1]}"), traits=traits)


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
        singular=_hyper_singular,
    ),
    _bessel(sp.besselj, Trait.DAMPED_WAVE),
    _bessel(sp.bessely, Trait.DAMPED_WAVE),
    _bessel(sp.besseli),
    _bessel(sp.besselk),
)
