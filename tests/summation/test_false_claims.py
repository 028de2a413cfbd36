"""Sums and limits on which a rewrite outside its domain gives a wrong value."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import mpmath as mp
import pytest
import sympy as sp
from flint import arb

import symaccel as sa
from symaccel import n
from symaccel.bounds.walk import BoundWalker
from symaccel.summation import plan
from symaccel.summation.algorithms import cvz as chebyshev
from symaccel.summation.algorithms import direct

CASES = json.loads((Path(__file__).parents[1] / "data" / "false-claims.json").read_text())


@pytest.fixture(autouse=True)
def _many_digits():
    with mp.workdps(60):
        yield


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["sum"])
@pytest.mark.slow
def test_the_value_lies_within_the_error_or_the_sum_is_refused(case):
    """A case marked `answer` must get a value. One with no `value` has none."""
    for prove in (True, False):
        try:
            found = sa.nsum(case["sum"], case["digits"], prove=prove)
        except sa.SymaccelError:
            assert prove or not case.get("answer")
            continue
        truth = mp.mpc(case["value"], case.get("imag", 0))
        assert abs(found.value - truth) <= found.error + mp.mpf(10) ** -38
        assert found.proved == prove
        break


@pytest.mark.parametrize(
    ("term", "truth"),
    [
        ("hyp2f1(1/2, 1/2, 3/2, 1 - 1/n)", sp.pi / 2 - 1 / sp.sqrt(n)),
        ("polylog(3/2, exp(-1/n))", sp.zeta(sp.Rational(3, 2)) - 2 * sp.sqrt(sp.pi / n)),
        ("polylog(2, 1 - 1/n)", sp.pi**2 / 6 - (sp.log(n) + 1) / n),
    ],
)
def test_an_expansion_at_a_branch_point_has_its_singular_term(term, truth):
    found = sa.expand(sa.Series(term, 1), 2).expr
    assert abs((found - truth).subs(n, 7).evalf(30)) < 1e-25


@pytest.mark.parametrize(
    ("term", "of", "outside"),
    [("asin(a + I/n)", "term", 2), ("Ei(a - I/n)", "term", -1), ("1/(a n + 1)", "partial_sum", 0)],
)
def test_the_assumptions_exclude_a_cut_and_a_divisor(term, of, outside):
    assumed = sa.expand(term, 2, of, start=1).assumptions
    assert not assumed.subs("a", outside) and assumed.subs("a", sp.S.Half)


def test_an_estimated_tail_starts_no_earlier_than_the_series():
    found = sa.nsum("(-1)^n erf(n)/n", 15, start=20)
    assert abs(found.value - mp.nsum(lambda j: (-1) ** j / j, [20, mp.inf])) < 1e-15


@pytest.mark.parametrize(
    "text",
    [
        "Sum(1/n^2, (n, 10^400, oo))",
        "Sum((-10^400)^n, (n, 0, oo))",
        "Limit(exp(exp(exp(n))), n, oo)",
        "Sum(floor(erf(100 n)), (n, 1, 3))",
    ],
)
def test_what_is_out_of_reach_is_refused(text):
    with pytest.raises(sa.SymaccelError):
        sa.nsum(text)


def test_a_pole_past_the_last_term_that_is_not_zero_is_still_a_pole():
    with pytest.raises(sa.InputError, match="undefined at n = 900"):
        sa.nsum("Product((n - 5)/(n - 900), (n, 1, 10^6))")


def test_a_pasted_term_is_read_for_the_indices_from_its_start():
    found = sa.nsum("PolyGamma[n - 1, 2]/(n! 3^n)", 15, start=1)
    truth = mp.nsum(lambda j: mp.psi(int(j) - 1, 2) / mp.factorial(j) / 3**j, [1, 40])
    assert abs(found.value - truth) < 1e-15


def test_parts_that_cancel_are_not_said_to_diverge():
    with pytest.raises(sa.ConvergenceError, match="Cannot tell whether"):
        sa.nsum("(-1)^n (I/n^2 - 1)^n/n - 1/n", start=1)


def test_a_product_with_a_factor_zero_passes_its_check():
    assert sa.nsum("Product(n, (n, 0, oo))", prove=True).check()


def test_a_step_of_a_sign_is_settled_in_each_residue_class():
    found, plain = (
        sa.nsum(f"{x}/(n + 2)^3", 10, prove=True) for x in ("ceiling((-1)^n n)", "(-1)^n n")
    )
    assert abs(found.value - plain.value) <= found.error + plain.error


def test_a_wrong_rewrite_is_refused(monkeypatch):
    monkeypatch.setattr(plan, "analytic_form", lambda term, first: (term * n / (n + 1), first))
    with pytest.raises(sa.UnsupportedError, match="differs from it at n = 1"):
        sa.nsum("(-1)^n/n", start=1)


def test_a_wrong_model_proves_nothing(monkeypatch):
    lift = BoundWalker.lift
    monkeypatch.setattr(
        BoundWalker, "lift", lambda self, x, depth=0: lift(self, x.subs(2, 4), depth)
    )
    with pytest.raises(sa.UnsupportedError, match="outside the bound"):
        sa.nsum("1/(n + 3)^2", prove=True)


def test_a_piece_that_is_not_rigorous_is_no_proof(monkeypatch):
    call = direct.Direct.__call__
    monkeypatch.setattr(direct.Direct, "__call__", lambda *a: replace(call(*a), rigorous=False))
    with pytest.raises(sa.UnsupportedError, match="rests on an estimate"):
        sa.nsum("1/n! + (-1)^n/(n + 1)", prove=True)


@pytest.mark.parametrize("text", ["(-1)^n/(n + 1)", "2 + Sum((-1)^n/(n + 1), (n, 0, oo))^2"])
def test_check_catches_an_error_that_the_same_proof_would_repeat(text, monkeypatch):
    assert pickle.loads(pickle.dumps(sa.nsum(text, prove=True))).check()
    tail = chebyshev.Chebyshev._tail
    monkeypatch.setattr(chebyshev.Chebyshev, "_tail", lambda *a: tail(*a) * (1 + arb(10) ** -20))
    found = sa.nsum(text, prove=True)
    assert found.proved and not found.check()
    assert not sa.enclose("(-1)^n/(n + 1)").check()


def test_a_certificate_quotes_the_order_of_its_remainder(monkeypatch):
    """Gregory's formula with the differences below Δᵏ⁻¹ has a remainder of order k."""
    from symaccel.summation.algorithms import gregory

    lengths, weights = [], gregory._weights
    monkeypatch.setattr(gregory, "_weights", lambda k: lengths.append(k) or weights(k))
    assert sa.nsum("log(n)/n^2", start=1, prove=True).certificate.k == lengths[-1] + 1


@pytest.mark.parametrize(
    "inner", ["1/j^2 + sin(n)/j", "1/j - cos(2n)/(j+1)", "floor(n/4)/j + 1/j^2"]
)
def test_an_inner_sum_must_converge_at_every_outer_index(inner):
    with pytest.raises(sa.UnsupportedError, match="known to converge"):
        sa.nsum(f"Sum({inner}, (j, 1, oo))/2^n", start=1)


def test_a_kapteyn_series_at_a_negative_argument_is_proved():
    found = sa.nsum("besselj(n, -n/2)", 15, prove=True)
    assert found.proved and abs(6 * found - 5) < 1e-14


def test_a_call_keeps_its_value_at_the_zero_of_a_complex_argument():
    with mp.workdps(25):
        truth = mp.fsum(mp.besselj(0.5, mp.mpc(0, 10 - m)) / 9**m for m in range(60))
        assert abs(sa.nsum("besselj(1/2, 10*I - I*n)/9^n", 15).value - truth) < 1e-10


def test_a_fibonacci_polynomial_of_a_degree_below_one_is_evaluated():
    assert sa.Series("fibonacci(0,x) + fibonacci(-2,x)/2^n").term == sa.Series("-x/2^n").term


def test_a_power_of_zero_is_refused_and_does_not_crash():
    with pytest.raises(sa.UnsupportedError, match="may be singular"):
        sa.nsum("(besseli(n/3 + 1/4, 0) + 1)/(-2)^n", 15, prove=True)


def test_constants_that_trip_sympy_give_a_value_or_a_refusal():
    found = sa.nlimit("Sum(airybi(1/(j+1))/j!, (j, 0, n))", 10)
    assert (
        abs(found.value - mp.fsum(mp.airybi(1 / (j + 1)) / mp.factorial(j) for j in range(25)))
        < 1e-9
    )
    with pytest.raises(sa.ConvergenceError, match="no limit"):
        sa.nlimit("hyper([], [-1/2], -1/3) (n+1)")


def test_a_bound_that_grows_does_not_make_a_series_diverge():
    found = sa.nsum("Sum(zeta(4-2j), (j, 0, n))/n!", 8, start=1)
    assert found.status == "converged" and abs(found.value - 4.3270557468539) < 1e-7


@pytest.mark.slow
def test_a_limit_that_cannot_be_evaluated_is_named():
    with pytest.raises(sa.UnsupportedError, match="cannot evaluate"):
        sa.nlimit("hyper([1,1,600], [2,601], 1) (1 + 1/n)^n")
