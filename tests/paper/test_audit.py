from dataclasses import replace

import pytest

import symaccel as sa
from symaccel.paper import examples, printed, theory

DIFFERENCES = {
    "dividing αₙ": "αₙ/(n)₂ₖ₋₂",
    "Theorem 1 for r > 1": "n^(−7/2)",
    "Theorem 1 for every φ": "n⁻³",
    "Theorem 2 for r > 1": "n^(−3/2)",
    "Theorem 2 when d₀ = 0": "n⁻⁹",
    "the v of a rational term": "-2",
    "the expansion of Dₙ₊₁^(k−1)": "d1*(n + 1)^",
    "the term in 1/n of Dₙ₊₁^(k−1)/Dₙ^(k−1)": "-9/n",
    "Dₙ^(1) of S for Σ (-x)^n": "(n^2 + 3*n - 1)",
    "sₙ^(3) of L": "3*(-1)^(n + 1)",
    "the leading term of Dₙ^(3) of W": "3/(16*n^6)",
    "the coefficient of n⁻²": "11*x + 13",
    "Example 2: the sum": "0.752905625838390863",
    "where ₁F₀ converges": "ρ < 1",
    "where its transform converges": "ρ < 3",
}


@pytest.mark.slow
def test_the_audit_finds_the_known_differences_and_confirms_the_rest():
    audit = sa.audit()
    assert len(audit.findings) > 100
    for finding, (claim, value) in zip(audit.differing, DIFFERENCES.items(), strict=True):
        assert finding.claim.startswith(claim) and value in finding.computed
    short, whole = str(audit), str(audit.in_full())
    assert len(short.splitlines()) < 80 and short.count("computed:") == len(DIFFERENCES)
    assert whole.count("computed:") == len(audit.findings)


@pytest.mark.parametrize(
    ("name", "value", "check"),
    [
        ("OPERATIONS", {"S": (1, 2, 2)}, theory.operations),
        ("TRANSFORMED_FACTOR", "1/(rho+2)", examples.binomial_series),
    ],
)
def test_a_changed_printed_value_is_noticed(monkeypatch, name, value, check):
    assert next(check()).confirmed
    monkeypatch.setattr(printed, name, value)
    assert not next(check()).confirmed


def test_the_slips_are_confirmed_once_they_are_mended(monkeypatch):
    monkeypatch.setattr(printed, "NEXT_D", printed.NEXT_D.replace("n+2", "n+1"))
    monkeypatch.setattr(printed, "D_SLOPE", "-9")
    monkeypatch.setattr(printed, "EXAMPLES", [replace(printed.EXAMPLES[0], alpha="n^2+1")])
    assert [finding.confirmed for finding in theory.slips()] == [True] * 3


def test_the_first_step_is_compared_with_aitkens_own_formula(monkeypatch):
    def aitkens():
        return [f.confirmed for f in theory.recurrences() if "is Aitken's" in f.claim]

    assert aitkens() == [True] * 3
    monkeypatch.setattr(printed, "AITKEN", "(s0 s2 + s1^2)/(s2 - 2 s1 + s0)")
    assert aitkens() == [False] * 3
