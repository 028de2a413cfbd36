import random

import pytest
import sympy as sp

import symaccel as sa
from oracles import ROWS, close, difference, exact_terms
from symaccel import n

LN2 = "(-1)^n/(n+1)"
x, a = sp.symbols("x a")


def test_closed_forms_come_cancelled_and_factored():
    found = sa.Transform(LN2, "L").D(2)
    assert str(found) == "-(n + 2)/((n + 3)*(2*n**2 + 10*n + 13)*(2*n**2 + 14*n + 25))"


@pytest.mark.parametrize("seed", range(12))
def test_generated_hypergeometric_terms_agree_with_the_definition(seed):
    rng = random.Random(seed)

    def parameters():
        return [sp.Rational(rng.randint(1, 9), rng.randint(1, 4)) for _ in range(rng.randint(1, 3))]

    series = sa.Series.hypergeometric(parameters(), parameters(), -parameters()[0])
    method, order = rng.choice("SLW"), rng.randint(1, 7)
    expected = difference(ROWS[method], exact_terms(series.term, order + 4, 5), order, 5)
    assert sa.Transform(series, method).D(order).subs(n, 5) == expected


@pytest.mark.parametrize("method", "SLW")
def test_parameters_stay_symbolic(method):
    values = {x: sp.Rational(2, 3), a: sp.Rational(5, 7)}
    t = sa.Transform("(-x)^n/(n+a)", method)
    terms = exact_terms(t.series.term.subs(values), 8, 2)
    assert t.D(3).subs(values | {n: 2}) == difference(ROWS[method], terms, 3, 2)


@pytest.mark.slow
def test_a_large_closed_form_is_right_and_in_lowest_terms():
    found = sa.Transform(LN2).D(10)
    assert found.subs(n, 3) == difference(ROWS["S"], exact_terms((-1) ** n / (n + 1), 14, 3), 10, 3)
    above, below = (sp.Poly(side, n) for side in sp.fraction(found))
    assert above.gcd(below).degree() == 0


@pytest.mark.parametrize("term", ["(-1)^n (n+1)", "(-x)^n n^2", "(-1)^n (2n+3)/((n+1)(n+2))"])
def test_gosper_removes_the_sum(term):
    t = sa.Transform(term)
    assert not t.s(0).has(sp.Sum)
    assert sp.cancel(t.s(0).subs(n, 4) - sum(t.series.term.subs(n, j) for j in range(5))) == 0


def test_other_sums_stay_unevaluated():
    assert sa.Transform(LN2).s(1).has(sp.Sum)


def test_a_beta_that_is_not_rational_gives_the_formula_unsimplified():
    t = sa.Transform("(-1)^n sqrt(n+1)/2^n", "W")
    assert close(t.s(2).subs(n, 1).doit().evalf(40), t.table(3, 40)[2, 1], 35)
    assert t.derive(2).closed_forms["W"] == t.D(2)


def test_a_d_that_is_zero_is_a_result():
    t = sa.Transform("(-1)^n (n+1)", "W")
    assert (t.D(3), t.D(5), t.expand(3).terms, t.expand(3).order) == (0, 0, [], sp.oo)


def test_n_counts_from_the_start_and_the_output_says_so():
    t = sa.Transform(sa.Series("(-1)^n/n", start=1))
    assert t.D(1) == sa.Transform(LN2).D(1)
    assert "n = 0 is the term at start = 1" in str(t.derive(1))
    assert "start = 1" in str(t.expand(1))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sa.Transform(LN2).D(-1), "negative"),
        (lambda: sa.Transform(LN2).D(1.5), "must be an integer"),
        (lambda: sa.Transform(LN2).phi(0), "1 or more"),
        (lambda: sa.Transform("(-1)^n/(n-3)").D(1), "undefined at n = 3"),
        (lambda: sa.Transform(LN2, sa.Nowak("-(n+2)/(n+3)")).D(1), "zero denominator"),
        (
            lambda: sa.Transform(sa.Series.alternating(LN2)).D(1),
            "one sign.*without Series.alternating",
        ),
        (lambda: sa.Transform(LN2).D(500), "too large.*expand"),
        (lambda: sa.Transform(LN2).D(10**6), "limit 'order'"),
    ],
)
def test_bad_requests_name_their_cause(call, cause):
    with pytest.raises(sa.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    "term", ["1/((n+1)(n+3))", "n^3", "binomial(2n,n)/4^n", "(2n+3)/((n+1)^2 (n+2)^2)", "n n!"]
)
def test_a_sum_of_one_sign_that_telescopes_is_found(term):
    t = sa.Transform(term, "euler")
    assert not t.s(0).has(sp.Sum)
    assert t.s(0).subs(sa.n, 6) == sum(t.series.term.subs(sa.n, m) for m in range(7))
