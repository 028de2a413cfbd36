import json

import pytest
import sympy as sp

import symaccel as sa
from oracles import DATA
from symaccel import n

WEIGHTS = json.loads((DATA / "verdicts.json").read_text(encoding="utf-8"))["weights"]


def failing(proof):
    return {step.name for step in proof.steps if step.holds is False}


def test_the_proof_checks_each_link_or_says_that_it_is_argued():
    proof = sa.prove()
    assert proof.holds
    assert all((step.computed is None) == (step.holds is None) for step in proof.steps)
    assert sum(step.holds is True for step in proof.steps) == 28


def test_a_wrong_phi_breaks_the_proof():
    assert {"Theorem 1, induction step", "Theorem 2"} <= failing(
        sa.prove(sa.Nowak("(n+3k-2)/(n+1)"))
    )


@pytest.mark.parametrize(
    ("phi", "holds"),
    [
        ("(n+2k-1)/(n+1) + (n+1)^(-5/2)", False),
        ("(n+2k-1)/(n+1) + (-1)^n/n^2", False),
        ("(n+2k-1)/(n+1) + 1/((k-7)*(n+1)^40)", False),
        ("(n+2k-1)/(n+1) + gamma(5-2k)/(n+1)^2", False),
        ("(n+2k-1)/(n+1) + 1/((k-3)n^2 + n + 1)", False),
        ("(n+2k-1)/(n+1) + 1/((2k-3)*(n+1)^2)", True),
        ("(n+2k-1)/(n+1) + cos(1/sqrt(n+1))/(n+1)^2", True),
        ("(n+2k-1)/(n+1) * (-1)^(2k) + sin(pi k)/(n+1)", True),
        *((case["phi"], case["proves"]) for case in WEIGHTS),
        ("1 + (2k-2)/sqrt(n^2+1)", True),
        ("rf(n+2, 2k-2)/rf(n+1, 2k-2)", True),
    ],
)
def test_the_proof_needs_a_full_expansion_of_phi(phi, holds):
    assert sa.prove(sa.Nowak(phi)).holds is holds


def test_a_phi_that_cannot_be_judged_is_refused():
    with pytest.raises(sa.UnsupportedError, match="Cannot tell"):
        sa.prove(sa.Nowak("(n+2k-1)/(n+1) + (n+1)^(-801/2)"))


def test_the_tuned_weights_break_the_papers_condition():
    assert "The condition on φ for your method" in failing(sa.prove(sa.Nowak(r=2)))


def test_a_step_shows_the_equation_that_it_computed():
    shown = str(sa.prove()["Theorem 1"])
    assert "Dₙ^(k) = −d₀ ξ (p − 2k + 2) n^(−p−1) + O(n^(−p−2))" in shown


@pytest.mark.parametrize(("method", "power"), [("L", sp.Pow), ("W", sp.rf)])
def test_the_formula_for_the_leading_coefficient_on_the_generic_series(method, power):
    values = {"x": sp.Rational(2, 5), "v": sp.Rational(-4, 3), "g1": 3, "g2": -1, "g3": 2, "g4": 7}
    series, x = sa.Series.generic().subs(values), values["x"]
    rest = sa.Transform(series).expand(0, 5, of="error").expr  # (s − sₙ)/aₙ₊₁
    for k in range(5):
        c = sp.limit(sp.cancel(rest * power(n + 1, k)), n, sp.oo)
        rest -= c / power(n + 1, k)
        if k:
            said = (-1) ** k * (1 + x) * sp.factorial(k) * (x / (1 + x)) ** k * c
            assert sa.Transform(series, method).expand(k, 1).terms == [(2 * k, said)]


@pytest.mark.parametrize("method", "SLW")
@pytest.mark.parametrize("theta", [sp.Rational(1, 3), sp.Rational(3, 2)])
def test_the_first_fractional_term_is_as_the_proof_says(method, theta):
    t, xi = sa.Transform(f"(-1/2)^n (1 + 5 (n+1)^(-{theta}))/(n+1)", method), sp.Rational(1, 3)
    for k in (3, 4):
        factors = sp.Mul(*(xi * (j - 2 - theta) for j in range(2, k + 1)))
        said = -5 * theta * (1 + theta) * xi**2 * factors
        assert t.expand(k, 1).terms == [(k + 1 + theta, said)]
