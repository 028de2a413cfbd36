import pytest
import sympy as sp

from oracles import close
from symaccel import n
from symaccel.algebra.balls import finite, precision, to_mp
from symaccel.functions.evaluate import evaluator
from symaccel.reading.latex import read as parse


@pytest.mark.parametrize(
    "text",
    [
        "(n+1)^(-pi)",
        "log(n+2)",
        "sqrt(n - 5/2)",
        "(n+1)^(1/2+3I)",
        "gamma(n/3 + 1/7)",
        "rf(1/2+I, n)",
        "ff(1/2, n)",
        "binomial(2n, n)",
        "binomial(-1/3, n)",
        "(2n-1)!!",
        "harmonic(n+1)",
        "zeta(n+2)",
        "catalan(n)",
        "beta(n+1, 1/2)",
        "acot(n+1) + asinh(n) + erfc(1/(n+1))",
        "cos(pi n/7 + 1) exp(I pi n/3)",
        "floor(n/3) + Mod(n, 4) + 1",
        "fibonacci(n+1)",
        "Sum(1/j^2, (j, 1, n+1))",
        "(-2/3)^n",
    ],
)
def test_values_agree_with_sympy(text):
    expr = parse(text)
    with precision(500):
        found = evaluator(expr)(range(70))
        values = [to_mp(found[i], 450) for i in (0, 1, 7, 63)]
    for i, value in zip((0, 1, 7, 63), values, strict=True):
        assert close(value, sp.N(expr.subs(n, i).doit(), 130)._to_mpmath(440), 100)


def test_a_pole_is_not_finite_and_a_zero_is_exact():
    with precision(64):
        assert list(map(finite, evaluator(1 / (n - 1))(range(3)))) == [True, False, True]
        assert evaluator(sp.rf(-2, n), exact=True)(range(5)) == [1, -2, 2, 0, 0]
