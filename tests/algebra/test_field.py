import pytest
import sympy as sp

import symaccel as sa
from symaccel.algebra.field import zero

x, third, root = sp.Symbol("x"), sp.pi * sp.I / 3, sp.sqrt


@pytest.mark.parametrize(
    "hidden",
    [
        (1 + root(2)) * (root(2) - 1) - 1,
        (root(2) + root(3)) ** 2 - 5 - 2 * root(6),
        root(5 + 2 * root(6)) - root(2) - root(3),
        1 - sp.exp(third) + sp.exp(2 * third),
        sp.exp(third) - (1 + root(3) * sp.I) / 2,
        sum(sp.cos(2 * sp.pi * j / 7) for j in (1, 2, 3)) + sp.S.Half,
        sp.sin(1) ** 2 + sp.cos(1) ** 2 - 1,
        sp.sin(2 * x) - 2 * sp.sin(x) * sp.cos(x),
        sp.sinh(1) - (sp.E - 1 / sp.E) / 2,
        (sp.exp(sp.S.Half) + 1) * (sp.exp(sp.S.Half) - 1) / (sp.E - 1) - 1,
        (root(x) + 1) * (root(x) - 1) - x + 1,
        sp.log(6) - sp.log(2) - sp.log(3),
        sp.gamma(x + 2) - x * (x + 1) * sp.gamma(x),
    ],
    ids=str,
)
def test_a_hidden_zero_is_recognised_and_a_near_one_is_not(hidden):
    assert zero(hidden) is True
    assert zero(hidden + sp.Rational(1, 10**9)) is False
    assert zero(hidden + sp.Rational(1, 10**200)) is False


def test_what_neither_numbers_nor_identities_settle_is_left_open():
    assert zero(4 * sp.atan(sp.S(1) / 5) - sp.atan(sp.S(1) / 239) - sp.pi / 4) is None


def test_a_root_of_unity_expands_and_a_gaussian_rational_prints_as_one():
    ((_, c),) = sa.Transform("exp(2 pi I n/3)/(n+1)").expand(1, 1).terms
    ratio = -sp.exp(2 * third)
    assert abs(sp.N(c + (ratio / (1 + ratio)) ** 2)) < 1e-12
    assert sa.Transform("(-I/2)^n/(n+1)").expand(1, 1).terms == [(2, (3 - 4 * sp.I) / 25)]


def test_long_partial_fractions_in_log_n_count_as_work(monkeypatch):
    with sa.limits(expansion_work=4 * 10**5):
        assert sa.expand("1/((log(n+1) + 1) (log(n+2)^2 + 2))", 12).order == 12
        monkeypatch.setattr("symaccel.algebra.ring.FREE_WORDS", 0)
        assert sa.expand("1/(log(n+1) + 1)", 12).order == 12  # one divisor makes no such fractions
        with pytest.raises(sa.InputError, match="'expansion_work'.*rational functions of log n"):
            sa.expand("1/((log(n+1) + 1) (log(n+2)^2 + 3))", 12)
