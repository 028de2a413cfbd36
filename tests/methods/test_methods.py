from fractions import Fraction
from itertools import accumulate

import mpmath as mp
import pytest
import sympy as sp

import symaccel as sa
from oracles import ROWS, close, difference, exact_terms, levin_type, method_s
from symaccel import n

TERMS = ["(-1)^n/(n^2+1)", "(-1)^n n!/3^n", "(-2/3)^n binomial(2n,n)/(4^n (n+1/3))"]


@pytest.mark.parametrize("term", TERMS)
@pytest.mark.parametrize("method", ROWS)
def test_tables_closed_forms_and_lemma_2_equal_the_textbook_formulas(term, method):
    t = sa.Transform(term, method)
    order = 2 if method == "aitken" else 4
    terms = exact_terms(t.series.term, 2 * order + 6)
    row, table = ROWS[method](terms, order, 0), t.table(order + 2, None)
    for i in range(3):
        assert table[order, i] == t.s(order).subs(n, i).doit() == row[i]
        assert t.D(order).subs(n, i) == difference(ROWS[method], terms[i:], order, i)


@pytest.mark.parametrize("method", ["S", "L", "W", "L(b=1/2)", "W-u", "aitken"])
def test_each_step_is_the_weighted_average_with_its_phi_and_b(method):
    t = sa.Transform(TERMS[0], method)
    table, beta = t.table(4, None), t.series.beta.subs(n, 2)
    for k in (1, 2, 3):
        phi, weight = t.phi(k).subs(n, 1), t.B(k).subs(n, 1)
        assert weight == beta / (beta + phi)
        assert table[k, 1] == weight * table[k - 1, 1] + (1 - weight) * table[k - 1, 2]


@pytest.mark.parametrize(
    ("formula", "phi"),
    [
        ("((n+3)/(n+1))^(k-1)", lambda m, k: Fraction(m + 3, m + 1) ** (k - 1)),
        ("((n+2)/(n+1))^(2k-2)", lambda m, k: Fraction(m + 2, m + 1) ** (2 * k - 2)),
    ],
)
def test_the_papers_other_phi_work_in_every_layer(formula, phi):
    t = sa.Transform("(-1)^n/(n+1)", sa.Nowak(formula))
    expected = method_s(exact_terms(t.series.term, 8), 3, phi=phi)[0]
    assert t.table(3, None)[3, 0] == t.s(3).subs(n, 0).doit() == expected
    assert t.expand(3, 1).terms[0][0] == 6
    assert sa.prove(t.method).holds


def test_a_symbolic_b_gives_every_b():
    closed = sa.Transform("(-1)^n/(n+1)", sa.Levin(b="b")).s(3)
    terms = exact_terms((-1) ** n / (n + 1), 6)
    expected = levin_type(terms, 3, factorial=False, b=Fraction(5, 2))[0]
    assert closed.subs({n: 0, sp.Symbol("b"): sp.Rational(5, 2)}).doit() == expected


def _sums(count):
    return list(accumulate((-1) ** i / mp.sqrt(i + 1) for i in range(count)))


@pytest.mark.parametrize(("family", "theirs"), [(sa.Levin, "levin"), (sa.Weniger, "sidi")])
@pytest.mark.parametrize("remainder", "tu")
def test_remainder_variants_agree_with_mpmath(family, theirs, remainder):
    with mp.workdps(60):
        expected, _ = mp.levin(method=theirs, variant=remainder).update_psum(_sums(11))
    found = sa.Transform("(-1)^n/sqrt(n+1)", family(remainder=remainder)).table(10, 40)
    assert close(found[10, 0], expected, 39)


def test_wynn_agrees_with_mpmath():
    with mp.workdps(60):
        expected = mp.shanks(_sums(11))[-1][-1]
    assert close(sa.Transform("(-1)^n/sqrt(n+1)", "wynn").table(5, 40)[5, 0], expected, 39)


def test_cohen_is_algorithm_1_of_its_paper():
    order, terms = 9, exact_terms(1 / (n**2 + 1), 9)
    d, b, total = int(sp.chebyshevt(order, 3)), Fraction(-1), 0
    c = -d
    for j, term in enumerate(terms):
        c = b - c
        total, b = (
            total + c * term,
            b * (j + order) * (j - order) / (Fraction(2 * j + 1, 2) * (j + 1)),
        )
    # The algorithm averages the empty sum too.
    padded = sa.Series.from_terms([0, *((-1) ** j * x for j, x in enumerate(terms))])
    assert sa.Transform(padded, "cohen").table(order, None)[order, 0] == total / d


def test_sidi_solves_its_linear_system():
    with mp.workdps(60):
        a = [(-1) ** i / (i + mp.sqrt(i) + 1) for i in range(8)]
        system = [[1, *(a[j + 1] / mp.sqrt(j + 1) ** i for i in range(6))] for j in range(7)]
        expected = mp.lu_solve(mp.matrix(system), mp.matrix(list(accumulate(a[:7]))))[0]
    assert close(sa.Transform("(-1)^n/(n+sqrt(n)+1)", "sidi").table(6)[6, 0], expected, 29)


def test_the_repair_restores_the_decay_and_the_digits():
    term, repaired = "(-1)^n/(n+sqrt(n)+1)", sa.Nowak(r=2)
    t = sa.Transform(term, repaired)
    assert [2 * t.expand(k, 1).terms[0][0] for k in range(1, 6)] == [4, 7, 10, 13, 16]
    found = sa.compare(term, [repaired, "S", "L", "W", "sidi"], 80)
    assert [round(row[80], 1) for row in found.digits.values()] == [86.2, 58.7, 53.6, 68.8, 93.4]


@pytest.mark.parametrize("method", ["sidi", "wynn", "cohen"])
def test_a_method_that_is_no_average_has_no_phi(method):
    with pytest.raises(sa.UnsupportedError, match="no φ"):
        sa.Transform(TERMS[0], method).phi(1)


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        ("wenniger", "Did you mean 'weniger'"),
        ("L-x", "remainder"),
        ("S(q=1)", "no option"),
        (3, "Unknown"),
    ],
)
def test_a_bad_method_names_its_cause(method, cause):
    with pytest.raises(sa.InputError, match=cause):
        sa.Transform(TERMS[0], method)


def test_a_callable_phi_must_be_one_formula():
    assert sa.Nowak(lambda m, k: (m + 2 * k - 1) / (m + 1)) == sa.Nowak("(n+2k-1)/(n+1)")
    for phi in (lambda m, k: 1 if k == 1 else m + 2, lambda m, k: m + 2 if k > 1 else 1):
        with pytest.raises(sa.InputError, match="Piecewise"):
            sa.Nowak(phi)
    pieces = sa.Nowak(sp.Piecewise((1, sp.Eq(sa.k, 1)), ((n + 3) / (n + 1), True)))
    t, plain = (sa.Transform(TERMS[0], method) for method in (pieces, "S"))
    assert (t.D(2), t.expand(2).terms) == (plain.D(2), plain.expand(2).terms)
    assert t.table(2)[2, 0] == plain.table(2)[2, 0]


def test_b_may_be_negative():
    t = sa.Transform(TERMS[0], sa.Weniger("-1/2"))
    expected = levin_type(exact_terms(t.series.term, 7), 4, factorial=True, b=Fraction(-1, 2))
    assert t.table(4, None)[4, 0] == expected[0]
