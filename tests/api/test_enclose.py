import random
from dataclasses import replace

import pytest
import sympy as sp
from flint import acb, arb, fmpq

import symaccel as sa
from symaccel.algebra.balls import precision
from symaccel.algebra.rationals import to_fmpq

LN2 = "(-1)^n/(n+1)"


def assert_encloses(series, digits, truth):
    box = sa.enclose(series, digits)
    assert 0 <= (box.upper - box.lower) * 10**digits <= min(abs(box.lower), abs(box.upper))
    with precision(8 * digits + 1500):
        assert arb(to_fmpq(box.lower)) < truth() < arb(to_fmpq(box.upper))
    assert box.check()


@pytest.mark.parametrize("digits", [1, 30, 150])
@pytest.mark.parametrize(
    ("term", "truth"),
    [
        (LN2, arb.const_log2),
        ("4 (-1)^n/(2n+1)", arb.pi),
        ("(-1)^(n+1)/(2n+1)^2", lambda: -arb.const_catalan()),
        ("sqrt(12) (-1/3)^n/(2n+1)", arb.pi),
        ("(-60)^n/n!", lambda: arb(-60).exp()),
        ("(-1/pi)^n/(n+1)", lambda: arb.pi() * (1 + 1 / arb.pi()).log()),
    ],
)
def test_known_constants_are_enclosed(term, truth, digits):
    assert_encloses(term, digits, truth)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_generated_series_are_enclosed(seed):
    rng = random.Random(seed)
    z, power = fmpq(1, rng.randint(1, 3)), rng.randint(1, 3)
    a, b, c = (fmpq(7 * rng.randint(-40, 10) + rng.randint(1, 6), 7) for _ in range(3))
    if seed % 2:
        series = f"(-{z})^n/(n+({a}))^{power}"
        assert_encloses(series, 25, lambda: acb(-z).lerch_phi(power, acb(a)).real)
    else:
        c = a + b + 1 + fmpq(1, 3) if z == 1 else c
        series = sa.Series.hypergeometric([str(a), str(b)], [str(c)], str(-z))
        assert_encloses(series, 25, lambda: arb(-z).hypgeom_2f1(a, b, c))


def test_a_late_pole_only_moves_n():
    assert sa.enclose("(-1)^n/(n - 10001/2)", 10).certificate.N > 5000


@pytest.mark.parametrize(
    ("term", "value"),
    [("(-1/2)^n", "2/3"), ("(-1)^n binomial(5,n)/(n+1)", "1/6"), ("(-1/2)^n (n+1)", "4/9")],
)
def test_an_ending_series_or_a_zero_d_gives_a_point(term, value):
    box = sa.enclose(term)
    assert box.lower == box.upper == sp.Rational(value) and box.check()


def test_no_proof_is_given_at_an_order_that_check_would_refuse():
    with sa.limits(order=10), pytest.raises(sa.InputError, match="limit 'order'"):
        sa.enclose(LN2, 100, method="W")


def test_a_tampered_certificate_fails():
    box = sa.enclose("(-1)^n/(n - 41/2)", 20)
    claim = box.certificate
    changes = [
        {"N": 3},
        {"N": claim.N // 2},
        {"k": 1},
        {"k": -1},
        {"method": "S"},
        {"conditions": ()},
    ]
    forged = [replace(box, certificate=replace(claim, **change)) for change in changes]
    forged += [
        replace(box, lower=box.upper),
        replace(box, digits=40),
        replace(box, certificate=None),
        replace(box, series=sa.Series(LN2)),
    ]
    assert box.check() and not any(other.check() for other in forged)


@pytest.mark.parametrize(
    ("term", "condition"),
    [
        ("(-1)^n (n+1)", "diverges"),
        ("(-1)^n (n+2)/(n+1)", "diverges"),
        ("(-1)^n/(n-100)", "undefined at n = 100"),
        ("(-x)^n/(n+1)", "free parameter"),
        ("(-1)^n/sqrt(n+1)", "not a rational function"),
        ("binomial(5,n) + floor(n/20)/2^n", "not a rational function"),
        ("binomial(5,n) + (-1)^n/(n+1)", "not a rational function"),
        ("1/(n+1)^2", "do not alternate"),
        ("(-1)^n/(n+I)", "not real"),
        (lambda m: (-1) ** m / (m + 1), "formula"),
    ],
)
def test_a_failed_condition_is_named(term, condition):
    with pytest.raises(sa.SymaccelError, match=f"{condition}.*(nsum|start=|subs)"):
        sa.enclose(term, method="W")
