"""Monomials in parameters are ranked by what is assumed, and by nothing else."""

import itertools
import math

import pytest
import sympy as sp

import symaccel as sa
from symaccel.asymptotics.signs import Signs
from symaccel.terms.assumptions import NOTHING

x, y = sp.symbols("x y")
POWERS = [pair for pair in itertools.product(range(-3, 4), repeat=2) if all(pair)]


@pytest.mark.parametrize(
    ("relations", "points"),
    [
        ((abs(x) < 1, abs(y) < abs(x)), [(0.5, 0.499), (-0.99, 0.001)]),
        ((y > 0, y < x, x < 1, x**2 < y), [(0.5, 0.499), (0.5, 0.251)]),
        ((abs(x) > 1, abs(y) < 1), [(1.01, 0.001), (1000, -0.99)]),
    ],
)
def test_a_monomial_is_ranked_just_if_the_extreme_cases_agree(relations, points):
    signs = Signs(NOTHING.given(*relations))
    for i, j in POWERS:
        sides = {math.copysign(1, abs(a**i * b**j) - 1) for a, b in points}
        expected = sides.pop() if len(sides) == 1 else None
        assert signs.of_growth(x**i * y**j, assume=False) == expected


def test_a_bound_by_a_negative_parameter_says_nothing_of_moduli():
    assert Signs(NOTHING.given(y < x)).of_growth(x / y, assume=False) is None


def test_ranking_rival_o_terms_excludes_no_value_of_a_parameter():
    found = sa.expand("erfc(x^n+y^n)", 2)
    assert found.assumptions.subs({x: sp.S.Half, y: 0}) == sp.true


def test_bars_inside_a_sum_do_not_rank_two_parameters():
    found = sa.expand("1/(x^n+y^n)", 2, assume="0 <= x + abs(x) < 2y")
    points = [{x: -10, y: 1}, {x: -1, y: 10}]
    (point,) = (p for p in points if found.assumptions.subs(p))
    assert abs(found.expr.subs({**point, sa.n: 10}) * (10**10 + 1) - 1) < 1e-15
