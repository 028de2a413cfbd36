"""Sums with many digits, a late peak or a high degree, which each have a way that is quick."""

import math

import pytest
import sympy as sp
from flint import acb, arb, fmpq

import symaccel as sa
from symaccel.algebra.balls import ball, from_mp, precision
from symaccel.functions.evaluate import evaluator, number
from symaccel.functions.hypergeometric_at_one import at_one
from symaccel.summation.algorithms import stirling
from symaccel.summation.algorithms.series_integral import integral_by_series

n, third = sa.n, sp.Rational(1, 3)


@pytest.fixture(autouse=True)
def many_bits():
    with precision(600):
        yield


@pytest.mark.parametrize("tolerance", [-30, -150])
@pytest.mark.parametrize(
    "term",
    [
        sp.harmonic(2 * n + third) / n**2,
        sp.harmonic(n, 3) / n**2,
        sp.polygamma(2, 3 * n - 5),
        sp.zeta(5 * third, n / 2 + 1) / n,
        sp.binomial(2 * n, n) / 4**n / (n + 1),
        sp.gamma(n + third) ** 3 * 27 ** (n + 1) / sp.factorial(3 * n + 2),
    ],
    ids=str,
)
def test_an_integral_by_stirlings_series_agrees_with_quadrature(term, tolerance):
    low, high = (integral_by_series(term, N, tolerance) for N in (1100, 1150))
    with precision(250):
        rule = [arb.legendre_p_root(20, k, weight=True) for k in range(20)]
        values = evaluator(term)([1125 + 25 * x for x, _ in rule])
        truth = 25 * sum(w * y for (_, w), y in zip(rule, values, strict=True))
    assert (low - high).overlaps(acb(truth)) and abs(low - high - truth) < arb(2) ** (tolerance + 4)


@pytest.mark.parametrize("b", [0, 5, -5])
def test_the_spans_of_stirlings_series_hold_the_values_at_the_edge_of_the_disc(b):
    x, z, disc = arb(32), arb(32 + b), (arb(2), arb(b), arb(1) / 16, 8)
    leading = (z - 0.5) * x.log() - x + (2 * arb.pi()).log() / 2
    assert stirling.log_gamma(*disc)[1].contains(acb(z.lgamma() - leading))
    assert stirling.hurwitz(arb(1), *disc)[1].contains(acb(x.log() - z.digamma()))
    assert stirling.hurwitz(arb(3), *disc)[1].contains(acb(x**2 * arb(3).zeta(z)))


def test_gammas_whose_growth_does_not_cancel_have_no_series():
    assert integral_by_series(sp.binomial(2 * n, n) / 5**n, 2000, -30) is None
    assert integral_by_series(sp.gamma(n) / sp.gamma(2 * n) * 4**n, 2000, -30) is None


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("(-5000)^n/n!", lambda: arb(-5000).exp()),
        ("(n-5)*(-3000)^n/n!", lambda: -3005 * arb(-3000).exp()),
        ("(-10^7)^n/n!^2", lambda: (2 * arb(10**7).sqrt()).bessel_j(0)),
        ("binomial(n+120,n)*(99/100)^n", lambda: arb(100) ** 121),
    ],
)
def test_terms_with_a_late_peak_are_summed_exactly(text, truth):
    found = sa.nsum(text, prove=True)
    assert abs(from_mp(found.value) / truth() - 1) < 1e-29


@pytest.mark.parametrize("function", [sp.besselj, sp.bessely, sp.besseli, sp.besselk])
def test_bessel_functions_by_recurrence_agree_with_single_values(function):
    evaluate = evaluator(function(n + third, 30))
    with precision(100):
        found = evaluate(range(-5, 60))
    for i in (0, 20, 40, 64):
        (truth,) = evaluate([i - 5])
        assert found[i].contains(truth) and found[i].rel_accuracy_bits() > 90


@pytest.mark.parametrize("kind", "jyik")
@pytest.mark.parametrize("z", [150, -150, 50 * sp.pi, 120 + 40 * sp.I, 50 * sp.pi + sp.I])
def test_bessel_functions_of_large_order_enclose_their_values(kind, z):
    evaluate = evaluator(getattr(sp, f"bessel{kind}")(2 * n + third, z, evaluate=False))
    with precision(100):
        runs = [evaluate(range(first, first + 25)) for first in (55, 90)]
        found = {55: runs[0][0], 79: runs[0][-1], 100: runs[1][10], 70: evaluate([70])[0]}
    for i, x in found.items():
        truth = getattr(acb(number(sp.S(z))), f"bessel_{kind}")(acb(2 * i + fmpq(1, 3)))
        assert acb(x).contains(truth) and x.rel_accuracy_bits() > 70


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("(-700*pi)^n/n!", lambda: (-700 * arb.pi()).exp()),
        ("exp(8n)/n!", lambda: arb(8).exp().exp()),
        ("(2000+1500I)^n/n!", lambda: acb(2000, 1500).exp()),
        ("hyper([1,1,1],[2,2],1)/2^n", lambda: arb.pi() ** 2 / 3),
    ],
)
def test_sums_with_large_or_slow_constants_are_proved(text, truth):
    assert abs(from_mp(sa.nsum(text, prove=True).value) / truth() - 1) < 1e-29


@pytest.mark.parametrize("a", [fmpq(1, 3), fmpq(41, 2), acb(1, 2), fmpq(1201, 2), acb(700, 9)])
def test_a_pfq_at_one_obeys_dixons_theorem(a):
    b, c = fmpq(-7, 3), fmpq(1, 5)
    with precision(100):
        found = at_one([a, b, c], [1 + a - b, 1 + a - c])
    above = (1 + a / 2, 1 + a / 2 - b - c, 1 + a - b, 1 + a - c)  # DLMF 16.4.4
    below = (1 + a, 1 + a - b - c, 1 + a / 2 - b, 1 + a / 2 - c)
    truth = math.prod(acb(x).gamma() / acb(y).gamma() for x, y in zip(above, below, strict=True))
    assert acb(found).overlaps(truth) and found.rel_accuracy_bits() > 80


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hyper([1,1],[2],1)/2^n", "undefined or infinite"),
        ("Product(1+j/(n+1)^2,(j,1,n))", "The series diverges"),
    ],
)
def test_an_inner_series_or_product_that_spoils_the_sum_is_refused(text, cause):
    with pytest.raises(sa.SymaccelError, match=cause):
        sa.nsum(text)


def test_harmonic_numbers_by_recurrence_are_their_sums():
    found = evaluator(sp.harmonic(n, 2))(range(30))
    for i, x in enumerate(found):
        assert ball(x).overlaps(arb(sum(fmpq(1, j * j) for j in range(1, i + 1))))


@pytest.mark.parametrize("order", [0, 1, 12])
def test_polygamma_by_recurrence_agrees_with_single_values(order):
    evaluate = evaluator(sp.polygamma(order, 2 * n + third))
    with precision(100):
        last = evaluate(range(300))[-1]
    assert last.contains(evaluate([299])[0]) and last.rel_accuracy_bits() > 75


def test_cancellation_that_is_past_the_limit_is_refused_at_once():
    with pytest.raises(sa.ConvergenceError, match="still grow after 500,000"):
        sa.nsum("(-10^6)^n/n!")


def test_a_polynomial_of_high_degree_is_summed_exactly():
    found = sa.nsum("Sum(n^500+3*n, (n, -7, 900))", digits=60)
    assert abs(from_mp(found.value) / arb(sum(j**500 + 3 * j for j in range(-7, 901))) - 1) < 1e-59


@pytest.mark.parametrize(
    ("term", "truth"),
    [
        ("(-1)^(2*n)*n", sum(range(3, 30_001))),
        ("cos(2*pi*n)*n^2", sum(j * j for j in range(3, 30_001))),
        ("Sum(k, (k, 1, n))", sum(j * (j + 1) // 2 for j in range(3, 30_001))),
    ],
)
def test_a_term_that_is_a_polynomial_only_at_the_integers_is_summed_exactly(term, truth):
    assert sa.nsum(f"Sum({term}, (n, 3, 30000))", prove=True).value == truth


def test_a_refusal_advises_no_fewer_digits_where_one_is_too_many():
    with pytest.raises(sa.ConvergenceError, match="too slow to evaluate. Take a finite range"):
        sa.nprod("1-1/prime(k)^2", start=1, digits=1)
