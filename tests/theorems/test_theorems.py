import pytest
import sympy as sp

import symaccel as sa
from symaccel import n
from symaccel.methods import base, levin

LN2, ROOT = "(-1)^n/(n+1)", "(-1)^n/(n+sqrt(n)+1)"


def verdicts(theorem):
    return [verdict.holds for verdict in theorem.values()]


@pytest.mark.parametrize("method", ["S", "L", sa.Nowak("((n+3)/(n+1))^(k-1)")])
def test_both_theorems_hold_for_ln_2(method):
    report = sa.verify(LN2, method)
    assert verdicts(report.theorem1) == verdicts(report.theorem2) == [True] * 4


@pytest.mark.parametrize("method", "SLW")
def test_theorem_1_fails_for_fractional_powers(method):
    report = sa.verify(ROOT, method, 3)
    assert verdicts(report.theorem1) == [True, False, False]
    assert report.theorem1[2].reason == "decays like n^(−7/2), not n⁻⁴"
    assert "O(n^(−9/2))" in report.theorem1[3].corrected
    assert report.theorem2[1].holds is False


def test_the_corrected_bound_is_the_decay_of_example_7():
    report = sa.verify("(-1)^n n^e/(n+(n+1)^(7/2))", order=5)
    assert verdicts(report.theorem1) == [True, True, True, False, False]
    assert [2 * v.evidence.terms[0][0] for v in report.theorem1.values()] == [4, 8, 12, 15, 17]


@pytest.mark.parametrize(("term", "method", "k"), [(LN2, "W", 4), ("(-1)^n (n+1)/(n+2)", "S", 1)])
def test_a_zero_d0_is_allowed_by_theorem_1_and_breaks_theorem_2(term, method, k):
    report = sa.verify(term, method, k)
    assert report.theorem1[k].holds is True
    assert report.theorem2[k].holds is False and "d₀ = 0" in report.theorem2[k].reason


def test_ephi_alone_is_not_enough():
    report = sa.verify(LN2, sa.Nowak("(n+2k-1)/(n+1) + (-1)^n/n^2"), 3)
    assert report.hypotheses["Ephi"].holds is True
    assert [report.theorem1[k].evidence.terms[0][0] for k in (2, 3)] == [3, 3]
    assert report.theorem1[2].holds is False


@pytest.mark.parametrize(
    ("term", "method", "broken"),
    [
        (LN2, sa.Nowak("(n+2k)/(n+1)"), "Ephi"),
        ("(-1)^n n!", "S", "class"),
        ("(-2)^n/(n+1)", "S", "class"),
        ("(-1)^n/log(n+2)", "S", "class"),
        ("1/(n+1)^2", "S", "class"),
    ],
)
def test_a_broken_hypothesis_is_named_and_gives_no_verdict(term, method, broken):
    report = sa.verify(term, method, 2)
    assert report.hypotheses[broken].holds is False
    assert verdicts(report.theorem1) == verdicts(report.theorem2) == [None, None]


def test_conditions_on_parameters_are_stated():
    verdict = sa.verify("(-x)^n/(n+1)^s", order=1).theorem2[1]
    assert verdict.holds and verdict.conditions == ("0 < x ≤ 1", "s ≠ 0")


def failing(proof):
    return {step.name for step in proof.steps if step.holds is False}


def test_the_proof_checks_each_link_or_says_that_it_is_argued():
    proof = sa.prove()
    assert proof.holds
    assert all((step.computed is None) == (step.holds is None) for step in proof.steps)
    assert sum(step.holds is True for step in proof.steps) == 10


def test_a_wrong_phi_breaks_the_proof():
    assert {"Theorem 1, induction step", "Theorem 2"} <= failing(
        sa.prove(sa.Nowak("(n+3k-2)/(n+1)"))
    )


def test_a_wrong_sign_in_the_step_breaks_the_proof(monkeypatch):
    wrong = (base.s(n) - base.t(n) * base.s(n + 1)) / (1 + base.t(n))
    monkeypatch.setattr(base, "AVERAGE", (base.AVERAGE[0], ("s", wrong)))
    assert failing(sa.prove()) == {"Lemma 2"}


def test_a_wrong_sign_in_lemma_2_breaks_the_proof(monkeypatch):
    weight, (_, rule) = base.DIFFERENCES
    monkeypatch.setattr(base, "DIFFERENCES", (weight, ("D", rule.subs(base.D(n), -base.D(n)))))
    assert {"Lemma 2", "Theorem 1, base case"} <= failing(sa.prove())


def test_a_wrong_weight_in_wenigers_recurrence_breaks_the_proof(monkeypatch):
    monkeypatch.setattr(levin.Weniger, "_tilde", lambda self: 1 + sa.k / (n + sp.S(self.b)))
    assert failing(sa.prove()) == {"Ephi for W"}


@pytest.mark.parametrize(
    ("phi", "holds"),
    [
        ("(n+2k-1)/(n+1) + (n+1)^(-5/2)", False),
        ("(n+2k-1)/(n+1) + (-1)^n/n^2", False),
        ("1 + (2k-2)/sqrt(n^2+1)", True),
        ("rf(n+2, 2k-2)/rf(n+1, 2k-2)", True),
    ],
)
def test_the_proof_needs_a_full_expansion_of_phi(phi, holds):
    assert sa.prove(sa.Nowak(phi)).holds is holds


def test_a_leading_coefficient_that_can_vanish_is_a_condition():
    assert "a ≠ 0" in sa.verify("(-1)^n (a n^2+n+2)/(n+1)", order=1).theorem2[1].conditions


def test_a_function_that_is_not_expanded_gives_cannot_tell():
    assert sa.verify("(-1)^n zeta(2, n+1)").hypotheses["class"].holds is None
