import json
import math
import pickle
from dataclasses import replace
from fractions import Fraction

import mpmath as mp
import pytest
import sympy as sp

import symaccel as sa
from symaccel.display.shown import json_of

IDENTITY = "Sum(1/n^2,(n,1,oo)) - pi^2/6"
ZERO = "(n-1)/n!"
NAUGHTS = {
    "formula": lambda **o: sa.nsum(ZERO, **o),
    "complex": lambda **o: sa.nsum("(1+I)(n-1)/2^n", **o),
    "expression": lambda **o: sa.nsum(IDENTITY, **o),
    "recurrence": lambda **o: sa.nsum("a(n+2) = a(n+1) - a(n)/4, a(0) = -1, a(1) = 0", **o),
    "callable": lambda **o: sa.nsum(lambda n: (n - 1) / 2**n, **o),
    "list": lambda **o: sa.nsum(
        sa.Series.from_terms([Fraction(n - 1, 2**n) for n in range(90)]), **o
    ),
    "method": lambda **o: sa.nsum("(-1)^n (1/(n+1) - 4 log(2)/3^(n+1))", method="W", **o),
    "product": lambda **o: sa.nprod("Product(1 - 1/(4n^2), (n,1,oo)) - 2/pi", **o),
    "limit": lambda **o: sa.nlimit(lambda n: mp.sin(1 / n), **o),
}


@pytest.mark.parametrize("kind", NAUGHTS)
def test_a_value_of_zero_is_accepted_within_atol(kind):
    found = NAUGHTS[kind](atol=1e-20)
    assert abs(found.value) <= found.error <= 1e-20


@pytest.mark.parametrize(
    "atol",
    [
        1e-40,
        1,
        Fraction(1, 10**60),
        "1e-500",
        mp.mpf("1e-400"),
        sp.Rational(1, 10**50),
        sp.Float("1e-45"),
    ],
)
def test_atol_may_be_any_kind_of_number(atol):
    found = sa.nsum("Sum(1/n!,(n,0,oo)) - E", atol=atol)
    assert found.value == 0 and 0 < found.error <= mp.mpf(str(atol))


@pytest.mark.parametrize(
    "atol", [-1, "x", 1j, float("nan"), float("inf"), True, [1], "", "n", "1e-99999999"]
)
def test_a_bad_atol_is_refused(atol):
    with pytest.raises(sa.InputError):
        sa.nsum("1/2^n", atol=atol)


def test_a_tiny_atol_costs_no_digit_and_hides_no_small_value():
    plain = sa.nsum("1/n^2", start=1)
    for atol in (0, "1e-500"):
        found = sa.nsum("1/n^2", start=1, atol=atol)
        assert (found.value, found.error, str(found)) == (plain.value, plain.error, str(plain))
    found = sa.nsum(IDENTITY + " + 10^(-200)", 10, atol="1e-300")
    assert found.digits == 10 and abs(found.value / mp.mpf("1e-200") - 1) < 1e-9


def test_a_loose_atol_reaches_a_sum_whose_digits_are_out_of_reach():
    found = sa.nsum("abs(sin(n^2))/n^4", start=1, atol=1e-6, prove=True)
    assert found.proved and found.error <= 1e-6
    assert abs(found.value - mp.fsum(abs(mp.sin(n * n)) / n**4 for n in range(1, 2000))) < 1e-6


def test_a_missed_atol_is_an_error():
    with pytest.raises(sa.ConvergenceError, match="above atol"):
        sa.nlimit([0.7**n for n in range(1, 15)], atol=1e-60)


@pytest.mark.parametrize("text", [IDENTITY, ZERO])
def test_a_proved_zero_is_checked(text):
    found = pickle.loads(pickle.dumps(sa.nsum(text, atol=1e-40, prove=True)))
    assert found.proved and found.check()
    assert not replace(found, error=found.error / 10**20).check()


def test_bounds_on_zero_are_at_most_atol_apart():
    box = sa.enclose(ZERO, atol="1e-100")
    assert box.lower <= 0 <= box.upper <= box.lower + sp.Rational(1, 10**100) and box.check()


def test_zero_prints_and_computes_with_its_error():
    found = sa.nsum(IDENTITY, atol=1e-40)
    assert str(found).startswith("0 ± ") and r"0 \pm" in found.to_latex()
    assert json.loads(json_of(found))["value"] == "0"
    assert f"{found:.10f}" == "0.0000000000" and float(f"{found:.3e}") == float(f"{found:g}") == 0
    assert len(f"{found:.500f}") - 2 < -mp.log10(found.error)
    assert (found + 1).digits == (2 * found + 1).digits == 30 and str(2 * found).startswith("0 ± ")


def test_the_index_may_be_named():
    assert abs(sa.nsum("1/t^2", start=1, index="t") - mp.zeta(2)) < 1e-14
    assert abs(sa.nprod("1 - 1/t^2", start=2, index=sp.Symbol("t")) - 0.5) < 1e-25
    assert abs(sa.nlimit("(1 + 1/t)^t", index="t") - sp.E) < 1e-25
    for call in (sa.nsum, sa.nprod, sa.nlimit):
        for given in ("1/2^n", lambda n: 2**-n, sa.Series("1/2^n")):
            with pytest.raises(sa.InputError, match="index"):
                call(given, index="t")


def test_a_loose_atol_does_not_spoil_a_small_divisor():
    found = sa.nsum("1/Sum((-150)^n/n!, (n,0,oo))", atol=1e-3)
    assert abs(found.value / mp.exp(150) - 1) < 1e-14


@pytest.mark.parametrize(
    "call, values",
    [
        (sa.nsum, sa.Series.from_terms([1e-30 / n for n in range(1, 26)])),
        (sa.nlimit, [1e-30 * math.log(n) for n in range(1, 26)]),
        (sa.nlimit, [1e-30 * (-1) ** n for n in range(20)]),
    ],
)
def test_small_values_that_diverge_do_not_pass_within_atol(call, values):
    with pytest.raises(sa.ConvergenceError) as refusal:
        call(values, atol=1e-10)
    assert "atol=" not in str(refusal.value)


def test_a_list_with_some_digits_must_meet_atol_too():
    values = [1 + 0.7**n / n for n in range(1, 15)]
    assert abs(sa.nlimit(values, atol=1e-8) - 1) < 1e-8
    with pytest.raises(sa.ConvergenceError, match="above atol"):
        sa.nlimit(values, atol=1e-60)


@pytest.mark.parametrize("text", ["a(k+1) = a(k)/2 + 1, a(0) = 1", "Limit(2 + 1/k, k, oo)"])
def test_an_index_must_be_that_which_the_text_names(text):
    assert sa.nlimit(text, index="k") == 2
    with pytest.raises(sa.InputError, match="k. Leave out index"):
        sa.nlimit(text, index="t")


def test_a_large_first_term_does_not_hide_a_harmonic_tail():
    series = sa.Series.from_terms([1.0] + [1e-9 / k for k in range(1, 40)])
    with pytest.raises(sa.ConvergenceError, match="atol does not count"):
        sa.nsum(series, atol=1e-3)
    assert "whether there is a limit" in str(sa.nsum(series).notes)
