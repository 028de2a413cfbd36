import mpmath as mp
import pytest
import sympy as sp

import symaccel as sa
from symaccel import n

BIG = 10**12


def assert_covers(found, truth, digits=30):
    with mp.workdps(70):
        assert abs(found.value - truth()) <= found.error and found.digits == digits


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        (
            "Sum(1/n^2,(n,1,oo)) - 1.64493406684822643647",
            lambda: mp.zeta(2) - mp.mpf("1.64493406684822643647"),
        ),
        ("2 + Sum((-1)^n pi^(2n+1)/(2n+1)!,(n,0,oo))", lambda: 2),
        ("Sum(Sum(1/j^3,(j,1,oo))/n^2,(n,1,oo))", lambda: mp.zeta(2) * mp.zeta(3)),
        ("Sum(Sum(1/(j+n)^3,(j,1,oo)),(n,1,oo))", lambda: mp.zeta(2) - mp.zeta(3)),
        (
            "Sum(sqrt(n),(n,1,10^12))",
            lambda: mp.zeta(-0.5) + mp.mpf(2) * 10**18 / 3 + 500_000 + mp.mpf(1) / 24e6,
        ),
        ("Sum(log(n),(n,1,10^12))", lambda: mp.loggamma(BIG + 1)),
        ("Sum(n^3,(n,1,10^12))", lambda: (mp.mpf(BIG) * (BIG + 1) / 2) ** 2),
        ("Sum((-1)^n/n,(n,1,10^12))", lambda: mp.harmonic(BIG // 2) - mp.harmonic(BIG)),
        ("Sum(1/(n(10^12-n)),(n,1,10^12-1))", lambda: 2 * mp.harmonic(BIG - 1) / BIG),
        (
            "Sum(sin(n),(n,1,10^12))",
            lambda: mp.sin(BIG / 2) * mp.sin(mp.mpf(BIG + 1) / 2) / mp.sin(0.5),
        ),
        ("Sum(Mod(n,3),(n,1,10^12))", lambda: BIG),
        ("Sum(1/n!,(n,0,10^12))", lambda: +mp.e),
        ("Sum(1/n,(n,1,5000))", lambda: mp.harmonic(5000)),
        ("Sum(1/(n^2+1),(n,-oo,-1))", lambda: (mp.pi * mp.coth(mp.pi) - 1) / 2),
        ("Product(1+1/n,(n,1,10^9))", lambda: 10**9 + 1),
    ],
)
def test_an_expression_around_sums_has_an_honest_error(text, truth):
    assert_covers(sa.nsum(text), truth)


def test_sympy_expressions_are_taken_too_and_can_be_proved():
    found = sa.nsum(1 + sp.Sum(1 / n**2, (n, 1, sp.oo)) ** 2, prove=True)
    assert_covers(found, lambda: 1 + mp.zeta(2) ** 2)
    assert found.proved and found.check()


def test_a_short_sum_is_exact_and_an_antilimit_stays_one():
    found = sa.nsum("Sum(1/n,(n,1,10))")
    assert found.status == "exact" and "7381/2520" in str(found)
    assert sa.nsum("1 + Sum((-1)^n,(n,0,oo))").status == "antilimit"


def test_a_long_irregular_sum_is_refused_at_once():
    with pytest.raises(sa.ConvergenceError, match="sum_terms"):
        sa.nsum("Sum(sin(n^2),(n,1,10^12))")


@pytest.mark.parametrize(
    ("factor", "start", "truth"),
    [
        ("1-1/(4n^2)", 1, lambda: 2 / mp.pi),
        ("1-25/(4n^2)", 1, lambda: 2 / (5 * mp.pi)),
        ("1-9/(4n^2)", 1, lambda: -2 / (3 * mp.pi)),
        ("1-2^-n", 1, lambda: mp.qp(0.5)),
        ("1+(-1)^n/(2n+1)", 1, lambda: 1 / mp.sqrt(2)),
        ("(1+1/n)^2/(1+2/n)", 1, lambda: 2),
        ("cos(pi/2^n)", 2, lambda: 2 / mp.pi),
        ("exp(10^6/n^2)", 1, lambda: mp.exp(10**6 * mp.zeta(2))),
        ("1-49/n^2", 1, lambda: 0),
        (lambda m: 1 + 1 / m**2, 1, lambda: mp.sinh(mp.pi) / mp.pi),
    ],
)
def test_products(factor, start, truth):
    assert_covers(sa.nprod(factor, start=start), truth)


@pytest.mark.parametrize(
    ("sequence", "truth"),
    [
        ("(1+1/n)^n", lambda: +mp.e),
        ("fibonacci(n+1)/fibonacci(n)", lambda: +mp.phi),
        ("Sum(1/sqrt(j),(j,1,n)) - 2sqrt(n)", lambda: mp.zeta(0.5)),
        ("log(log(n))/log(n)", lambda: 0),
        ("floor(sqrt(2) n)/n", lambda: mp.sqrt(2)),
        ("Sum(1/(n+j),(j,1,n))", lambda: mp.log(2)),
        (lambda m: (1 + 1 / m) ** m, lambda: +mp.e),
    ],
)
def test_limits(sequence, truth):
    assert_covers(sa.nlimit(sequence), truth)


@pytest.mark.parametrize(
    "sequence",
    ["(-1)^n", "log(log(n))", "sin(n)", "sin(n^2)", "sin(log(n))", [1, 0] * 8, lambda m: (-1) ** m],
)
def test_a_sequence_with_no_limit_gets_none(sequence):
    with pytest.raises(sa.ConvergenceError, match="limit"):
        sa.nlimit(sequence)


@pytest.mark.parametrize("factor", ["1+1/n", "1-1/(2n)", "2"])
def test_a_product_that_diverges_gets_no_value(factor):
    with pytest.raises(sa.ConvergenceError, match="diverges"):
        sa.nprod(factor, start=1)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r"\sum_{n=0}^\infty \frac{1}{2^n} \sum_{k=2}^{n} \frac1k", "2*log(2) - 1"),
        ("Sum[Product[2k-1, {k, 1, n-1}]/(4^n n!), {n, 0, Infinity}]", "2 - 1/sqrt(2)"),
        ("sum(n=0, 3, sum(k=1, n-1, 1))", "3"),
        ("Sum[1, {n, 0, 3}, {k, 2, n-1}]", "1"),
        ("add(add(1, k=2..n-1), n=0..3)", "1"),
        ("sum(sum(1, k=2..n-1), n=0..3)", "-2"),
        ("Sum(Sum(1, (k, 2, n-1)), (n, 0, 3))", "-2"),
        ("Sum[Sum[1, {k, 1, n/2}]/2^n, {n, 0, Infinity}]", "2/3"),
        (r"\sum_{n=1}^\infty 2^{-n} \sum_{k=1}^{n/2} k", "8/9"),
        ("Sum(Sum(k, (k, 1, n/2))/2^n, (n, 1, oo))", "8/9"),
        ("sum(n=1, 3, sum(k=1, n/2, 1))", "2"),
    ],
)
def test_an_inner_range_that_is_reversed_or_ends_at_a_fraction_has_its_dialects_meaning(
    text, value
):
    assert abs(sa.nsum(text) - sp.sympify(value)) < 1e-28


def test_a_range_that_is_never_reversed_is_read_plainly():
    assert not sa.Series(r"2^{-n} \sum_{k=1}^n k").term.has(sp.Max)
    assert sa.Series(r"2^{-n} \sum_{k=2}^n k").term.has(sp.Max)
    assert not sa.Series(r"2^{-n} \sum_{k=2}^n k", start=1).term.has(sp.Max)


def test_a_parameter_in_a_bound_may_be_given_a_fraction():
    assert sa.nsum(sa.Series("Sum(k, (k, 1, a*n))/2^n").subs(a="1/2")) - sp.Rational(8, 9) < 1e-28


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"\sum_{n=1}^\infty 2^{-n} \sum_{k=n/2}^{n} 1", "may not be an integer"),
        ("Sum[Zeta[3, -1/2]/2^n, {n, 1, Infinity}]", "HurwitzZeta"),
        ("Limit[Sin[Pi n] + 1, n -> Infinity]", "Over real n"),
        (r"\sum_{n=1}^\infty 3\tfrac{1}{2} 2^{-n}", "ambiguous"),
        (r"\sum_{n=1}^\infty (n \bmod 3) 2^{-n}", "Mod"),
        ("Sum[1/(n-7)^2, {n, 1, Infinity, 2}]", r"\(2\*n - 6\).* undefined at n = 3"),
    ],
)
def test_text_that_could_be_misread_is_refused(text, message):
    with pytest.raises(sa.InputError, match=message):
        sa.nsum(text)


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("Sum(1/n^2, (n, -10^7, -1))", lambda: mp.zeta(2) - mp.zeta(2, 10**7 + 1)),
        (
            "Sum(1/(n - 1/3), (n, -10^9, 10^9))",
            lambda: mp.psi(0, 10**9 + 2 / mp.mpf(3)) - mp.psi(0, -(10**9) - 1 / mp.mpf(3)),
        ),
        ("Sum(sin(pi*n/10^7), (n, 1, 10^7))", lambda: mp.cot(mp.pi / (2 * 10**7))),
        ("Sum((n + 10^6)^(-1001/1000), (n, 0, oo))", lambda: mp.zeta("1.001", 10**6)),
    ],
)
def test_far_ranges_and_slow_waves_take_few_terms(text, truth):
    found = sa.nsum(text, prove=True)
    with mp.workdps(60):
        assert abs(found.value - truth()) <= found.error
    assert found.terms_used < 10_000


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("Sum[Sum[1,{j,n,10}],{n,1,10^6}]", 55),
        ("Sum(Max(n,0),(n,-10^6,10))", 55),
        ("Sum(n+Abs(n),(n,-10^6,10))", 110),
        ("Sum(binomial(10,n),(n,-10^6,10^6))", 1024),
    ],
)
def test_a_long_stretch_of_zeros_is_stepped_over(text, total):
    assert sa.nsum(text) == total


@pytest.mark.parametrize("kind", ["Sum", "Product"])
def test_a_short_range_names_a_term_that_has_no_value(kind):
    with pytest.raises(sa.SymaccelError, match="at n = 1[,.]"):
        sa.nsum(f"{kind}(hyp2f1(1,1,2,1/n),(n,1,5))")


def test_a_pole_far_below_zero_is_named_in_the_users_index():
    with pytest.raises(sa.InputError, match=r"n \+ 777777\) is undefined at n = -777777"):
        sa.nsum("Sum(1/(n+777777),(n,-10^9,10))")
