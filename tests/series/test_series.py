import math
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import sympy as sp

import symaccel as sa
from oracles import close
from symaccel import n

LN2 = sa.Series("(-1)^n/(n+1)")


def test_the_users_own_n_is_the_index_whatever_its_assumptions():
    own = sp.Symbol("n", integer=True, positive=True)
    assert sa.Series((-1) ** own / (own + 1)) == LN2


def test_a_sum_brings_its_index_and_start():
    j = sp.Symbol("j")
    series = sa.Series(sp.Sum((-1) ** j / j, (j, 1, sp.oo)))
    assert (series.term, series.start) == ((-1) ** n / n, 1)
    assert series.alpha == -1 / (n + 1)


def test_an_index_can_be_named():
    series = sa.Series("(-1)^k/(k+m)", index="k")
    assert series.term == (-1) ** n / (n + sp.Symbol("m"))


@pytest.mark.parametrize(
    "series",
    [
        sa.Series.alternating("1/(n+1)"),
        sa.Series.from_ratio("(n+1)/(n+2)"),
        sa.Series.hypergeometric([1, 1], [2], -1),
        sa.Series("cos(pi n)/(n+1)"),
        sa.Series("(-1)^(n+1)/n", start=1),
        sa.Series("(-x)^n/(n+a)").subs(x=1, a=1),
    ],
)
def test_every_constructor_gives_the_same_series(series):
    assert sa.Transform(series).D(2) == sa.Transform(LN2).D(2)
    assert sa.Transform(series).table(3, None)[3, 0] == sa.Transform(LN2).table(3, None)[3, 0]


def test_a_misspelt_parameter_suggests_the_near_one():
    with pytest.raises(sa.InputError, match="rho"):
        sa.Series("(-1)^n/(n+rho)").subs(rh=1)


def _with_precision(digits, make):
    with mp.workdps(digits):
        return [make(i) for i in range(40)]


@pytest.mark.parametrize(
    ("values", "least", "most"),
    [
        ([Fraction((-1) ** i, i + 1) for i in range(40)], 45, 62),
        ([sp.Rational((-1) ** i, i + 1) for i in range(40)], 45, 62),
        ([(-1) ** i / (i + 1) for i in range(40)], 13, 16),
        ([complex((-1) ** i / (i + 1)) for i in range(40)], 13, 16),
        (np.array([(-1) ** i / (i + 1) for i in range(40)]), 13, 16),
        (np.array([(-1) ** i / (i + 1) for i in range(40)], dtype=np.float32), 5, 7),
        (_with_precision(25, lambda i: mp.mpf(-1) ** i / (i + 1)), 22, 26),
        (_with_precision(10, lambda i: mp.mpf(-1) ** i / (i + 1)), 8, 11),
        (_with_precision(25, lambda i: mp.mpc(-1) ** i / (i + 1)), 22, 26),
        ([f"{(-1) ** i / (i + 1):.18e}" for i in range(40)], 13, 16),
        ([f"{(-1) ** i / (i + 1):.8f}" for i in range(40)], 5, 8),
    ],
)
def test_a_list_gives_the_digits_that_it_carries_and_no_more(values, least, most):
    found = sa.nsum(sa.Series.from_terms(values))
    assert least <= found.digits <= most
    with mp.workdps(80):
        assert abs(found.value - mp.log(2)) <= found.error


def test_partial_sums_and_coefficients():
    sums = np.cumsum([(-1) ** i / (i + 1) for i in range(30)])
    assert close(sa.nsum(sa.Series.from_partial_sums(sums)).value, 0.6931471805599453, 13)
    coefficients = [Fraction(1, i + 1) for i in range(30)]
    assert close(sa.nsum(sa.Series.from_terms(coefficients, at=-1)).value, 0.6931471805599453, 15)


def test_symbolic_terms_give_an_exact_table():
    a, b, c = sp.symbols("a b c")
    entry = sa.Transform(sa.Series.from_terms([a, b, c])).table(1, None)[1, 0]
    assert sp.cancel(entry - (a + b**2 / (b - c))) == 0


@pytest.mark.parametrize(
    ("values", "cause"),
    [([], "empty"), ([1, None], "position 1"), ([1.0, float("nan")], "finite"), ("12", "list")],
)
def test_a_bad_list_names_its_cause(values, cause):
    with pytest.raises(sa.InputError, match=cause):
        sa.Series.from_terms(values)


def test_too_few_terms_says_how_many_it_takes():
    short = sa.Series.from_terms([1, -2, 3])
    with pytest.raises(sa.InputError, match="at least 6"):
        sa.nsum(short)
    with pytest.raises(sa.InputError, match="needs 7"):
        sa.Transform(short).table(5)


def test_parameters_stay_the_users_own_symbols():
    x, j = sp.Symbol("x", positive=True), sp.Symbol("j", integer=True)
    series = sa.Series((-x) ** j / (j + 1))
    assert series.parameters == (x,)
    assert sp.cancel(sa.Transform(series).D(1).subs(x, 1) - sa.Transform(LN2).D(1)) == 0
    assert series.subs(x=1) == series.subs(x, 1) == series.subs({"x": 1}) == LN2


def test_a_callable_that_needs_an_int_gets_one():
    exact = sa.Transform(lambda m: Fraction((-1) ** m, m + 1)).table(3, None)
    assert exact[3, 0] == sa.Transform(LN2).table(3, None)[3, 0]


def test_a_callable_that_goes_through_floats_is_noticed():
    def term(m):
        return (-1) ** m / math.sqrt(m + 1)

    assert 11 <= sa.nsum(term).digits <= 15
    with pytest.raises(sa.InputError, match="floats"):
        sa.Transform(term).table(2, 30)


@pytest.mark.parametrize(
    "inner",
    [
        lambda m: abs(-(+m)) + 1,
        lambda m: 1 + (9 - m) % 20,
        lambda m: (2 * m * m - 1) / 3 + 1,
        lambda m: 1 / (m + 1) ** 2,
        lambda m: 2**m,
        lambda m: 7 % (m + 9),
        lambda m: mp.mpf(2) * m,
    ],
)
def test_a_float_is_noticed_after_any_arithmetic_on_the_index(inner):
    with pytest.raises(sa.InputError, match="floats"):
        sa.Transform(lambda m: (-1) ** m * math.exp(inner(m))).table(1, 30)
    assert sa.Transform(lambda m: (-1) ** m * mp.exp(inner(m))).table(1, 30).digits == 30


def test_a_hypergeometric_series_ends_before_its_lower_parameter_vanishes():
    assert sa.enclose(sa.Series.hypergeometric([-2, 1], [-4], -1)).lower == sp.Rational(2, 3)


@pytest.mark.parametrize(
    "values",
    [
        [float(f"{(-1) ** i / (i + 1):.5g}") for i in range(12)],
        [round((-1) ** i / (i + 1), 6) for i in range(20)],
        np.array([(-1) ** i / (i + 1) for i in range(20)], dtype=np.float32).tolist(),
        np.array([[(-1) ** i / (i + 1)] for i in range(20)]),
    ],
)
def test_floats_that_were_rounded_before_are_noticed(values):
    found = sa.nsum(sa.Series.from_terms(values))
    assert found.digits >= 3 and abs(found.value - math.log(2)) <= found.error


@pytest.mark.parametrize("x", [1, -5, -10])
def test_partial_sums_carry_their_earlier_rounding(x):
    sums = np.cumsum([float(x) ** i / math.factorial(i) for i in range(80)])
    found = sa.nsum(sa.Series.from_partial_sums(sums))
    assert found.status == "converged" and abs(found.value - math.exp(x)) <= found.error


def test_a_divergent_list_with_uneven_zeros_is_refused():
    with pytest.raises(sa.ConvergenceError, match="uneven"):
        sa.nsum(sa.Series.from_terms([1, -1, 0] * 10))


def test_a_callable_is_used_until_its_floats_overflow():
    assert close(sa.nsum(lambda m: 0.5**m / math.factorial(m)).value, math.exp(0.5), 13)


@pytest.mark.parametrize(
    ("values", "total"),
    [
        ([round(0.7**i, 2) for i in range(20)], 10 / 3),
        ([round(1 / math.factorial(i), 2) for i in range(10)], math.e),
        ([float(f"{1 / math.factorial(i):.2g}") for i in range(20)], math.e),
        ([round(i**-2, 2) for i in range(1, 41)], math.pi**2 / 6),
        ([round(-((-1) ** i) / i**2, 2) for i in range(1, 21)], math.pi**2 / 12),
        ([round((-1) ** i / (i + 1), 3) for i in range(100)], math.log(2)),
    ],
)
def test_short_floats_and_their_zeros_count_as_rounded(values, total):
    try:
        found = sa.nsum(sa.Series.from_terms(values))
    except sa.ConvergenceError as error:
        found = error.best
    assert found.status == "converged" and abs(found.value - total) <= found.error


def test_whole_numbers_over_powers_of_ten_are_not_taken_for_rounded():
    found = sa.nsum(sa.Series.from_terms([i / 10**i for i in range(1, 14)]))
    assert found.digits >= 14 and float(found) == pytest.approx(10 / 81, abs=1e-15)


def test_a_list_that_ends_in_zeros_does_not_diverge():
    found = sa.nsum(sa.Series.from_terms([*(2**i for i in range(12)), *[0] * 4]))
    assert (found.status, found.value) == ("converged", 4095)
