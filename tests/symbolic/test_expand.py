import random

import mpmath as mp
import pytest
import sympy as sp

import symaccel as sa
from oracles import cases, far_difference
from symaccel import n

R = sp.Rational
x, v, g1 = sp.symbols("x v g1")
FAR = 10**60


def assert_true_o_term(alpha, method, order, terms=3, **values):
    """What is left of D, from its definition at a huge n, is of the size of the O-term."""
    series = sa.Series.alternating(alpha, start=1)
    found = sa.Transform(series, method).expand(order, terms)
    assert len(found.terms) == terms
    assert all(c != 0 and not c.has(sp.Float) for _, c in found.terms)
    assert found.order > found.terms[-1][0]
    values = {sp.Symbol(name): sp.Rational(value) for name, value in values.items()}
    with mp.workdps(60 * int(found.order + 2 * order + 6)):
        truth = far_difference(method, series.alpha.subs(values), order, FAR)
        rest = truth - sp.lambdify(n, found.expr.subs(values), "mpmath")(mp.mpf(FAR))
        # A wrong last term would leave at least n^(1/6) = 10^10 times its own coefficient.
        size = max(abs(complex(c.subs(values))) for _, c in found.terms)
        assert abs(rest) * mp.mpf(FAR) ** mp.mpf(found.order) < 1e6 * size


@pytest.mark.parametrize("method", "SLW")
@pytest.mark.parametrize("case", cases("paper-examples"), ids=lambda case: case["alpha"])
def test_the_papers_examples_have_true_o_terms(case, method):
    assert_true_o_term(case["alpha"], method, 3)


@pytest.mark.parametrize(
    "alpha",
    [
        "(1+1/n)^n",
        "n^n/(n! e^n)",
        "gamma(n/2+1)/gamma(n/2+7/3)",
        "binomial(3n,n)/7^n",
        "rf(1/3,n)/n!",
        "(2n-1)!!/(2n)!!",
        "log(1+1/n)",
        "atan(1/n)",
        "atan(n)/n",
        "acot(1/(1-2n))",
        "cos(n^(-5/4))/n",
        "sin(1/sqrt(n))",
        "tanh(1/n) cosh(1/n^(1/3))",
        "acos(1/(n+1)) asinh(1/n)",
        "exp(1/sqrt(n))/n^pi",
        "sqrt(n+1) - sqrt(n)",
        "1/n - log(1+1/n)",
        "log(n+1) - log(n)",
        "1/(n + sqrt(2n+1))",
        "1/(n^2 + 2^(1/3) n + pi)",
        "1/(n + 2^-n)",
        "n!",
        "1/n!",
    ],
)
@pytest.mark.slow
def test_every_kind_of_term_has_a_true_o_term(alpha):
    assert_true_o_term(alpha, "S", 2)


@pytest.mark.parametrize("method", ["S", "L", "W", "L-u", "L-t", "W-v", "aitken"])
def test_parameters_and_every_method_have_true_o_terms(method):
    assert_true_o_term("x^n/(n+a)^s", method, 2, x="2/3", a="1/5", s="7/4")


@pytest.mark.parametrize("seed", range(20))
def test_generated_terms_have_true_o_terms(seed):
    rng = random.Random(seed)

    def factor():
        a, b = (f"({rng.randint(1, 7)}/{rng.randint(1, 3)})" for _ in range(2))
        return rng.choice(
            [
                f"(n+{a})^(-{b})",
                f"1/(n+{a}*sqrt(n+{b}))",
                f"gamma(n+{a})/gamma(n+{a}+{b}+1/5)",
                f"log(1+{a}/n)",
                f"exp({a}/n)/(n+{b})",
                f"(n^2+{a})^(-1/3)",
            ]
        )

    alpha = f"(1/{rng.randint(1, 3)})^n*{factor()}*{factor()}"
    assert_true_o_term(alpha, rng.choice("SLW"), rng.randint(1, 4))


@pytest.mark.parametrize(
    ("method", "leading"),
    [
        ("S", "2:-1/4 4:-5/16 6:-9/64 8:251/256 10:-2993/1024 12:-67077/4096"),
        ("L", "2:-1/4 4:-1/4 6:-3/16 8:3/8 10:15/8 12:-45/8"),
        ("W", "2:-1/4 4:-1/4 6:3/16 9:45/8 10:-45/16 12:675/16"),
    ],
)
def test_leading_terms_for_ln_2(method, leading):
    t = sa.Transform("(-1)^n/(n+1)", method)
    assert " ".join("{}:{}".format(*t.expand(k, 1).terms[0]) for k in range(1, 7)) == leading


def test_generic_coefficients():
    t, xi = sa.Transform(sa.Series.generic()), x / (1 + x)
    assert sp.cancel(t.expand(1, 1).terms[0][1] - v * xi**2) == 0
    expected = xi**3 * ((3 * xi - 2) * v**2 + (1 - 2 * xi) * v + 2 * g1)
    assert sp.cancel(t.expand(2, 1).terms[0][1] - expected) == 0


@pytest.mark.parametrize("method", "SLW")
def test_generic_coefficients_specialise_to_those_of_a_formula(method):
    values = {x: R(1, 3), v: -2, g1: 5} | {sp.Symbol(f"g{j}"): 0 for j in range(2, 12)}
    generic = sa.Transform(sa.Series.generic(), method).expand(5, 2)
    with mp.workdps(1500):
        truth = far_difference(method, (n + 5) / (3**n * n**3), 5, FAR)
        found = sp.lambdify(n, generic.expr.subs(values), "mpmath")(mp.mpf(FAR))
        assert abs(found / truth - 1) < mp.mpf(10) ** -110


def test_a_vanishing_leading_coefficient_is_a_visible_factor():
    ((_, c),) = sa.Transform("(-x)^n/(n+1)^s").expand(1, 1).terms
    assert sp.Symbol("s") in sp.Mul.make_args(c)


def test_the_remainder_of_the_leibniz_series_shows_the_euler_numbers():
    found = sa.Transform("(-1)^n/(2n+1)").expand(0, 7, of="error")
    count = n + 1  # the remainder after so many terms is Σ E₂ⱼ/(2 (2·count)^(2j+1))
    classical = (2 * n + 3) * sum(
        sp.euler(2 * j) / (2 * (2 * count) ** (2 * j + 1)) for j in range(4)
    )
    above, below = sp.fraction(sp.cancel(classical - found.expr))
    assert sp.degree(below, n) - sp.degree(above, n) >= found.order == 7


@pytest.mark.parametrize("method", "SLW")
def test_the_error_expansion_is_the_true_error(method):
    t, at = sa.Transform("(-1)^n/(n+1)", method), 500
    found = t.expand(2, 6, of="error")
    error = -(sp.log(2) - t.s(2).subs(n, at).doit()) * (at + 2)
    assert abs((found.expr.subs(n, at) / error).evalf(20) - 1) < 1e-10


def test_eulers_series_is_marked_as_outside_the_class():
    found = sa.Transform("(-1)^n n!").expand(1)
    assert not found.in_class and "outside the paper's class" in str(found)


@pytest.mark.parametrize(
    ("alpha", "part"),
    [
        ("1/floor(sqrt(n))", r"floor\(sqrt\(n\)\)"),
        ("(2+sin(n))/n", r"sin\(n\)"),
    ],
)
def test_a_factor_with_no_expansion_is_named(alpha, part):
    with pytest.raises(sa.UnsupportedError, match=f"No expansion can be given.*{part}"):
        sa.Transform(sa.Series.alternating(alpha, 2)).expand(1)


@pytest.mark.parametrize(
    ("alpha", "cause"),
    [("binomial(8,n)", "is 0 from"), ("log(-1-I/n)", "branch cut")],
)
def test_no_expansion_is_given_where_it_would_be_wrong(alpha, cause):
    with pytest.raises(sa.UnsupportedError, match=cause):
        sa.Transform(sa.Series.alternating(alpha, 1)).expand(1)


def test_a_term_with_a_logarithm_expands_outside_the_class():
    found = sa.Transform("(-1)^n log(n+2)/(n+1)").expand(2, 2)
    with mp.workdps(900):
        truth = far_difference("S", sp.log(n + 2) / (n + 1), 2, FAR)
        expr, rest = (sp.lambdify(n, e, "mpmath")(mp.mpf(FAR)) for e in (found.expr, found.rest))
        assert abs(truth - expr) < 10 * rest < abs(truth) / FAR
    assert found.in_class is False


def test_a_term_with_bernoulli_numbers_expands():
    assert sa.Transform("bernoulli(2n+2)/((2n+1)(2n+2))").expand(1, 1).expr == -2 / n


def test_the_expression_of_an_expansion_is_the_one_that_sympy_would_build():
    found = sa.Transform("(-1)^n/(n^2+1)").expand(2, 12)
    assert found.expr == sp.Add(*(c * sa.n**-p for p, c in found.terms))
