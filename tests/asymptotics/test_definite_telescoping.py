"""Zeilberger's algorithm, against sums of exact fractions and known expansions."""

import random

import pytest
import sympy as sp

import symaccel as sa
from symaccel import n
from symaccel.asymptotics.definite import telescoping, zeilberger
from symaccel.asymptotics.definite.hypergeometric import Hypergeometric, Polynomials
from symaccel.asymptotics.definite.problem import DefiniteSum, J, Unsuited

C = sp.binomial


@pytest.mark.parametrize(
    "text, begins",
    [
        ("Sum((-1)^j*binomial(n,j)/(2j+1), (j,0,n))", sp.sqrt(sp.pi / 4) / sp.sqrt(n)),
        ("Sum((-1)^j*binomial(n,j)/j, (j,1,n))", -sp.log(n) - sp.EulerGamma),
        ("Sum((-1)^j*binomial(2n,j)^3, (j,0,2n))", (-1) ** n * 27**n * sp.sqrt(3) / 2 / sp.pi / n),
        ("Sum((-1)^j*binomial(n,j), (j,0,n))", 0),
    ],
)
def test_sums_that_cancel_have_exact_constants(text, begins):
    found = sa.expand(text, 1)
    assert sp.expand(found.expr - begins) == 0
    assert found.methods == ("Zeilberger's algorithm",)


def test_a_factor_that_is_a_sum_is_shown_in_brackets():
    assert "= (1 + (−1)ⁿ) · (1 − 1/n" in str(sa.expand("(1 + (-1)^n) n/(n+1)", 2))


def drawn(seed):
    draw = random.Random(seed)
    a, b = draw.randint(1, 2), draw.randint(0, 2)
    others = [1, J + 2, 1 / (2 * J - 3), 1 / (J + n + 1), 1 / sp.factorial(J), C(n + J, J)]
    others += [1 / C(2 * n + 3, J), C(n, 2 * J), (n - 7) / (J + 1) ** 2]
    x = draw.choice([-1, -1, -2, sp.Rational(-1, 3), 1])
    term = x**J * C(a * n + b, J) * draw.choice(others)
    high = draw.randint(1, 2) * n + draw.randint(-2, 1)
    return DefiniteSum(term, draw.choice([0, 0, 1, 3]) + sp.S.Zero, high)


def exactly(problem, m):
    term = problem.term.subs(n, m)
    return sum(term.subs(J, j) for j in range(problem.low, problem.high.subs(n, m) + 1))


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(i, marks=pytest.mark.slow) for i in range(3, 25))]
)
def test_the_recurrence_holds_from_its_start_and_far_beyond(seed):
    problem = drawn(seed)
    weights, right, start = telescoping._recurrence(problem, Hypergeometric.of(problem.term))
    for m in (start, start + 9):
        left = sum(p.subs(n, m) * exactly(problem, m + i) for i, p in enumerate(weights))
        assert left == right.subs(n, m)
    assert weights[-1].subs(n, start) != 0
    assert telescoping._holds(problem, weights, right, start)
    assert not telescoping._holds(problem, weights, right + 1, start)


def test_a_false_certificate_is_noticed():
    term = Hypergeometric.of(C(n, J))
    in_j, in_n = Polynomials(term).ratios(term)
    found, certificate = zeilberger.telescoper(in_j, in_n)
    assert zeilberger.certifies(found, certificate, in_j, [in_n**0, in_n])
    assert not zeilberger.certifies(found, certificate.moved(1), in_j, [in_n**0, in_n])


@pytest.mark.parametrize("term", [C(n, J) / (2 * J - n), C(n, J) / (J - 70), C(n, J) ** 30])
def test_poles_in_the_range_and_too_much_work_are_refused(term):
    with pytest.raises(Unsuited, match="pole|work"):
        telescoping.by_recurrence(None, DefiniteSum(term, sp.S.Zero, n))
