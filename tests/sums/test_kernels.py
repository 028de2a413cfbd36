"""Each fast kernel equals the method's recurrence, in exact arithmetic."""

from itertools import accumulate

import pytest
import sympy as sp
from flint import fmpq, fmpz_poly

import symaccel as sa
from symaccel.algebra.rationals import to_fmpq
from symaccel.sums.kernels import chebyshev, chebyshev_split, levin_type

TERM = "(-1)^n/(n^2+1)"
TERMS = [fmpq((-1) ** m, m * m + 1) for m in range(80)]


def by_recurrence(method, order):
    return list(map(to_fmpq, sa.Transform(TERM, method).table(order + 1, None)[order]))


@pytest.mark.parametrize("order", [1, 2, 31, 32, 70])
def test_horner_and_binary_splitting_are_cohens_recurrence(order):
    here, moved = by_recurrence("cohen", order)
    norm, m = int(sp.chebyshevt(order, 3)), fmpz_poly([0, 1])
    total, change, whole = chebyshev(TERMS[order::-1], order, fmpq(1))
    assert whole - total / norm == here
    assert chebyshev(TERMS[order + 1 : 0 : -1], order, fmpq(1))[1] / norm == moved - here
    ratio = (-(m**2) - 1, (m + 1) ** 2 + 1)
    assert chebyshev_split(ratio, order, fmpq(1), exact=True) == (here * norm, change)


@pytest.mark.parametrize("order", [1, 2, 9])
@pytest.mark.parametrize("method", "LW")
def test_the_explicit_sum_is_the_levin_type_recurrence(method, order):
    sums, inverses = list(accumulate(TERMS)), [1 / term for term in TERMS[1:]]
    assert levin_type(sums, inverses, order, method == "W") == by_recurrence(method, order)[0]
    later = levin_type(sums[1:], inverses[1:], order, method == "W", b=2)
    assert later == by_recurrence(method, order)[1]
