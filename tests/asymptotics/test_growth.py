import pytest
import sympy as sp

import symaccel as sa


@pytest.mark.parametrize(
    ("alpha", "x", "v", "r"),
    [
        ("binomial(2n,n)/5^n", "4/5", "-1/2", 1),
        ("n^n/(n! 3^n)", "E/3", "-1/2", 1),
        ("sqrt(n+1) - sqrt(n)", "1", "-1/2", 1),
        ("1/(n + n^(1/3) + sqrt(n) + 1)", "1", "-1", 6),
        ("cos(n^(-5/4))/n", "1", "-1", 2),
        ("exp(n^(-7/2))/n", "1", "-1", 2),
        ("log(1+2^-n)/n", "1/2", "-1", 1),
        ("x^n (n+a)^(-s)", "x", "-s", 1),
        ("gamma(n/2+1)/gamma(n/2+4/3)", "1", "-1/3", 1),
    ],
)
def test_the_class_is_found(alpha, x, v, r):
    series = sa.Series.alternating(alpha, 1)
    assert (series.x, series.v, series.r) == (sp.sympify(x), sp.sympify(v), r)


@pytest.mark.parametrize("name", "xvr")
@pytest.mark.parametrize("alpha", ["n!", "log(n+2)", "exp(sqrt(n))"])
def test_a_term_of_another_form_has_no_x_v_or_r(alpha, name):
    with pytest.raises(sa.UnsupportedError, match="no x, v and r"):
        getattr(sa.Series.alternating(alpha), name)


@pytest.mark.parametrize(("late", "r"), [("301/2", 2), ("30001/3", 3)])
def test_r_counts_a_power_however_late_it_comes(late, r):
    assert sa.Series.alternating(f"1/(n+1) + (n+1)^(-{late})").r == r
