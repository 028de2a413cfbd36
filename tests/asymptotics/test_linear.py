"""Expansions of linear recurrences, against known constants and the sequences themselves."""

import pickle
import random

import mpmath as mp
import pytest
import sympy as sp

import symaccel as sa
from symaccel import n
from symaccel.asymptotics.recurrences.constants import SolutionConstant

APERY = "(n+1)^3 a(n+1) = (2n+1)(17n^2+17n+5) a(n) - n^3 a(n-1)"
MOTZKIN = "(n+2) a(n) = (2n+1) a(n-1) + 3(n-1) a(n-2)"
LEGENDRE = "(n+1) p(n+1) = (2n+1) x p(n) - n p(n-1), p(0) = 1, p(1) = x"
BESSEL = "a(n+1) = 2n a(n) - a(n-1)"
a = sp.Function("a")


def constants(found):
    return sorted(found.expr.atoms(SolutionConstant), key=str)


def misfit(coefficients, right, initial, terms):
    """Expand a(n) = Σ coefficients[j] a(n − 1 − j) + right. Give error/rest near two sizes of n."""
    step = sum(c * a(n - 1 - j) for j, c in enumerate(coefficients)) + right
    found = sa.expand(sa.Series.from_recurrence(sp.Eq(a(n), step), initial), terms)
    assert len(found.terms) == terms or found.rest == 0
    atoms = found.expr.atoms(SolutionConstant)
    values = {c: c.evalf(60) for c in atoms}
    values |= {x: x.eval_approx(60) for x in found.expr.atoms(sp.CRootOf)}
    parts = [sp.S(x) for x in (*coefficients, right)]
    shown = [x.xreplace(values) for x in (found.expr, found.rest or found.expr / 10**40)]
    with mp.workdps(80):
        row, expansion = (sp.lambdify(n, x, "mpmath") for x in (parts, shown))
        members = [mp.mpmathify(x) for x in initial]
        while len(members) < 1610:
            *cs, free = row(mp.mpf(len(members)))
            members.append(free + sum(c * members[-1 - j] for j, c in enumerate(cs)))
        windows = (
            [(members[i], *expansion(mp.mpf(i))) for i in range(m, m + 8)] for m in (200, 1600)
        )
        return [max(abs((x - y) / rest) for x, y, rest in window) for window in windows]


def holds(ratios):
    """Whether the error keeps to the O-term. One wrong term would make the ratio grow by √8."""
    near, far = ratios
    return far < 2 * near + 1e-20 and far < 1e7


@pytest.mark.parametrize(
    ("text", "constant"),
    [
        (APERY + ", a(0) = 1, a(1) = 5", "(1 + sqrt(2))**2/(2**(9/4)*pi**(3/2))"),
        (MOTZKIN + ", a(0) = 1, a(1) = 1", "3**(3/2)/(2*sqrt(pi))"),
        ("a(n) = a(n-1) + (n-1) a(n-2), a(0) = 1, a(1) = 1", "exp(-1/4)/sqrt(2)"),
    ],
)
def test_a_named_constant_has_the_published_value(text, constant):
    (found,) = constants(sa.expand(text, 2))
    assert abs(pickle.loads(pickle.dumps(found)).evalf(90) - sp.S(constant).evalf(100)) < 1e-88


@pytest.mark.parametrize(
    ("text", "terms", "expected"),
    [
        ("a(n) = 5a(n-1) - 6a(n-2), a(0) = 1, a(1) = 2", 3, "2**n"),
        ("a(n) = 2a(n-1) - a(n-2) + 2^n, a(0) = 4, a(1) = 9", 3, "4*2**n + n"),
        ("a(n) = a(n-1) - a(n-2), a(0) = 1, a(1) = 1/2", 3, "cos(pi*n/3)"),
        ("(n+1) a(n+2) = (4n+5) a(n+1) - 3(n+1) a(n) - 2^n (n+3), a(0)=1, a(1)=2", 2, "2**n"),
        ("a(n+2) = (4n+8) a(n+1) - 3(n+2)(n+1) a(n), a(0)=a(1)=1", 1, "sqrt(2*pi*n)*(n/E)**n"),
        ("n a(n) = (2n-1) a(n-1) - (n-1) a(n-2), a(0)=0, a(1)=1", 1, "log(n) + EulerGamma"),
        ("n a(n) = (n+1) a(n-1) + 2(n-1), a(0) = 0", 1, "n*(2*log(n) + 2*EulerGamma - 4)"),
        ("a(n+1) = 1 - (n+1) a(n), a(0) = 1 - 1/e", 2, "1/n - 2/n**2"),
    ],
)
def test_a_derived_constant_is_exact_even_where_it_is_zero(text, terms, expected):
    assert sp.expand(sa.expand(text, terms).expr - sp.sympify(expected)) == 0


@pytest.mark.parametrize(
    "text",
    [
        BESSEL + ", a(0) = besselj(0, 1), a(1) = besselj(1, 1)",
        APERY + ", a(0) = zeta(3), a(1) = 5 zeta(3) - 6",
    ],
)
def test_a_constant_that_may_be_zero_never_leads(text):
    with pytest.raises(sa.SymaccelError, match="cannot be told from 0"):
        sa.expand(text, 2)


def test_a_tiny_constant_is_told_from_zero():
    j0, j1 = "0.76519768655796655145", "0.44005058574493351596"
    (found,) = constants(sa.expand(f"{BESSEL}, a(0) = {j0}, a(1) = {j1}", 1))
    with mp.workdps(60):  # By the Wronskian of J and Y, and as Yₙ(1) ~ −√(2/(πn)) (2n/e)ⁿ.
        truth = (mp.mpf(j1) * mp.besselj(0, 1) - mp.mpf(j0) * mp.besselj(1, 1)) * mp.sqrt(mp.pi / 2)
        assert abs(mp.mpf(found.evalf(30)) / truth - 1) < 1e-25


@pytest.mark.parametrize(
    ("coefficients", "right", "initial"),
    [
        ([2, 1 / n**3 - 1], 0, [1, 1]),  # exponents that differ by 1, and so a logarithm
        ([2, -1 - 1 / n**2], 0, [1, 1]),  # complex exponents
        ([2, 1 / n - 1], 0, [1, 2]),  # a double root that splits into exp(±2√n)
        pytest.param([3 - 1 / n, -3, 1 - 2 / n], 0, [5, 6, -3], marks=pytest.mark.slow),  # r = 3
        ([-2, 0, -n - 1], 0, [5, -3, 3]),  # exp(c n^(2/3)), and a term in n⁰
        ([0, n], 0, [1, 1]),  # two roots of one size, under a factorial
        ([1, 1 / sp.sqrt(n)], 0, [1, 1]),
        ([1, sp.I / n**2], 0, [1, 2]),
        ([sp.S.Half, sp.S.One / 4], sp.harmonic(n), [0, 1]),
        ([1 + 1 / n, -1 / n], (-1) ** n, [0, 1]),
        ([-1], 1 / (n**3 + n + 1), [1]),
        pytest.param([1 + 1 / n, 1, 1 - 1 / n], 0, [1, 1, 1], marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_each_kind_of_solution_follows_its_sequence(coefficients, right, initial):
    assert holds(misfit(coefficients, right, initial, 3))


def random_recurrence(seed):
    chance = random.Random(seed)
    order, draw = chance.choice([1, 2, 2, 2]), chance.randint
    coefficients = [
        (chance.choice([-2, -1, 1, 2, 3]) * n + draw(1, 2) * sp.S.Half)
        * (n + 1) ** chance.choice([-2, -1, -1, -1, 0])
        for _ in range(order)
    ]
    right = chance.choice([0, 0, 0, 1, n, 2**n, (-1) ** n, 1 / sp.factorial(n)])
    return coefficients, right, [draw(1, 9) for _ in range(order)]


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 14))]
)
def test_a_random_recurrence_keeps_to_the_order_claimed(seed):
    assert holds(misfit(*random_recurrence(seed), 3))


def test_the_general_solution_has_free_constants_and_the_class_needs_none():
    found = sa.expand(MOTZKIN, 2)
    expected = sp.Symbol("C") * 3**n * n ** sp.Rational(-3, 2) * (1 - 39 / (16 * n))
    assert sp.expand(found.expr - expected) == 0
    assert found.conditions == ("C ≠ 0",)
    series = sa.Series(MOTZKIN + ", a(0) = 1, a(1) = 1")
    assert (series.x, series.v, series.r) == (-3, sp.Rational(-3, 2), 1)


@pytest.mark.slow
@pytest.mark.parametrize(("assume", "x"), [("x > 1", "2"), ("0 < x < 1", "1/3")])
def test_a_parameter_stays_symbolic(assume, x):
    value = sa.expand(LEGENDRE, 2, assume=assume).subs(x=x, n=100).evalf(10)
    assert abs(value / sp.legendre(100, sp.S(x)) - 1) < 1e-3


@pytest.mark.parametrize(
    "text",
    [
        "a(n+2) = a(n+1) + a(n) + binomial(5, n), a(0) = 0, a(1) = 0",
        "a(n+2) = a(n+1) + a(n) + min(sqrt(n), 5), a(0) = 0, a(1) = 0",
        pytest.param(
            "a(n+2) = a(n+1) + a(n) + max(0, 1 - abs(sqrt(n) - 4)), a(0) = 0, a(1) = 0",
            marks=pytest.mark.slow,
        ),
        "a(n+2) = a(n+1) + a(n)/(n+1)^2 + max(0, 1 - abs(n - 700)), a(0) = 1, a(1) = 1",
        pytest.param(
            "a(n+2) = a(n+1) + a(n)/(n+1)^2 + 1000^n/(e^1000 n!), a(0) = 1, a(1) = 1",
            marks=pytest.mark.slow,
        ),
        pytest.param(
            "x(n+1) = x(n) + x(n)^2/n^2 + max(0, 1 - abs(n - 2500)), x(1) = 1/2",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_kink_or_a_peak_that_the_expansion_of_the_step_lacks_is_in_the_constant(text):
    member = sa.Series(text).term.subs(n, 2900).evalf(20)
    assert abs(sa.expand(text, 3).subs(n=2900).evalf(20) / member - 1) < 1e-8


def test_a_kink_too_far_out_is_refused():
    text = "a(n+2) = a(n+1)/2 + a(n)/(n+9) + max(0, 1 - abs(n - 10^7)), a(0) = 1, a(1) = 1"
    for call in (sa.expand, sa.nsum):
        with pytest.raises(sa.SymaccelError, match=r"near n = [12]0,000,00"):
            call(text)


def test_the_constants_of_two_recurrences_get_two_names():
    p, q = (sa.Series(f"{MOTZKIN}, a(0) = 1, a(1) = {x}").term for x in (1, 2))
    found = sa.expand(p / q, 1)
    assert str(found).count("C₁ = ") == str(found).count("C₂ = ") == 1
    assert str(found.expr) == "C1/C2"
    assert abs(found.expr.evalf() - 1.4658075357087597 / 2.5053576187598959) < 1e-12


def test_the_free_constants_of_a_general_solution_do_not_cancel_with_others():
    p, q = (sa.Series(MOTZKIN.replace("a", x)).term for x in "pq")
    for term in (p - q, p / sp.Symbol("C")):
        with pytest.raises(sa.InputError, match="free constants"):
            sa.expand(term)
