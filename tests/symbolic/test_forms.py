"""Results are in the form that one would publish, and each such form has the right value."""

import mpmath as mp
import pytest
import sympy as sp

import symaccel as sa
from symaccel.algebra.complex import real_part
from symaccel.algebra.constants import reflected, with_fewer_logs, without_nested_roots
from symaccel.algebra.symbols import n
from symaccel.reading.expressions import expression

I, pi, sqrt, log, half = sp.I, sp.pi, sp.sqrt, sp.log, sp.S.Half  # noqa: E741


def close(a, b):
    return abs(sp.N(a, 30) - sp.N(b, 30)) < 1e-24 * (1 + abs(sp.N(b)))


def right_side(found):
    """The printed terms, without the label, the O-term and the notes."""
    return " ".join(str(found).split()).split(") = ")[-1].split(" = ")[-1].split(" + O(")[0]


@pytest.mark.parametrize("frequency", [7, 100, sp.Rational(1, 3), 2 * pi / 7])
def test_the_tail_of_a_wave_is_in_half_of_its_own_frequency(frequency):
    found = sa.expand(sp.sin(frequency * n) / n, 2, of="tail")
    below = 2 * sp.sin(half * frequency)
    first, second = sp.cos(frequency * n + half * frequency), sp.sin(frequency * n)
    assert found.terms == [(1, first / below), (2, second / below**2)]


w, u = sp.exp(I), sp.exp(I * sqrt(2))


@pytest.mark.parametrize(
    "c",
    [
        w**3 / (1 - w**2) ** 3,
        I * (w + 3) / (w + 1) ** 2,
        (1 + I * w) / ((2 - w) ** 2 * (I + 3 * w**5)),
        (w - u) / ((w * u - 1) * (sqrt(3) + u)),
        (w + I) / (w - I) + w**1000,
        sp.cos(2) + I * sp.sin(2),
        -pi * (1 + I),
        (sqrt(3) - I) / 5,
        2 - sqrt(3) + I,
        1 + 2 * I,
    ],
)
def test_a_wave_is_the_real_part(c):
    for phase in (2 * n, -n):
        found = real_part(c, phase)
        assert not found.has(I)
        assert close(found.subs(n, 3), sp.N(c * sp.exp(I * phase.subs(n, 3)), 40).as_real_imag()[0])


@pytest.mark.parametrize("frequency", [sp.Rational(3, 7), sp.Rational(-1, 10), sp.Rational(5, 72)])
def test_a_periodic_wave_is_the_real_part(frequency):
    z = sp.exp(2 * pi * I * frequency)
    for c in (
        sp.expand(I * sum(j * z**j for j in range(frequency.q))),
        sqrt(2) * z**2 + I * z - sqrt(3),
    ):
        found = real_part(c, 2 * pi * frequency * n)
        assert close(found.subs(n, 4), sp.N(c * z**4, 40).as_real_imag()[0])


def test_nested_roots_are_taken_apart_on_the_right_branch():
    for a, b, d in [(3, 2, 2), (3, -2, 2), (-16, 12, 2), (6, 4, 3), (9, -4, 5), (-6, 4, 3)]:
        for power in (half, -half, 3 * half):
            root = (a + b * sqrt(d)) ** power
            found = without_nested_roots(root)
            assert close(found, root)
            assert not any(x.base.is_Add and x.exp.q > 1 for x in found.atoms(sp.Pow))
    for kept in (sqrt(1 + sqrt(2)), sqrt(2 * sqrt(2) - 3)):
        assert without_nested_roots(kept) == kept


@pytest.mark.parametrize(
    ("c", "short"),
    [
        (log(6) - log(3) + log(2), 2 * log(2)),
        (log(2 * pi) - log(pi), log(2)),
        (log(sqrt(2) * sqrt(pi)), log(2 * pi) / 2),
        (log(2 + sqrt(2)) - log(2 - sqrt(2)), 2 * log(1 + sqrt(2))),
        (log(sqrt(2) - 1) - log(sqrt(2) + 1), -2 * log(1 + sqrt(2))),
        (log(1 - sqrt(2)) + log(1 - sqrt(3)), log(1 - sqrt(2)) + log(1 - sqrt(3))),
    ],
)
def test_logarithms_of_positive_numbers_are_joined(c, short):
    assert with_fewer_logs(c) == short
    assert close(c, short)


@pytest.mark.parametrize(("m", "a", "j"), [(0, 1 + I, 2), (1, sp.Rational(1, 5), 3), (2, I / 2, 1)])
def test_the_reflection_formula_cancels_two_polygammas(m, a, j):
    c = sp.polygamma(m, a, evaluate=False) - (-1) ** m * sp.polygamma(m, j - a, evaluate=False)
    a = mp.mpmathify(sp.N(a))
    assert not reflected(c).has(sp.polygamma)
    assert abs(complex(reflected(c)) - mp.psi(m, a) + (-1) ** m * mp.psi(m, j - a)) < 1e-10


@pytest.mark.slow
@pytest.mark.parametrize(
    ("term", "start", "constant"),
    [
        ("sin(n)/n", 1, (pi - 1) / 2),
        ("sin(7n)/n", 1, (3 * pi - 7) / 2),
        ("(-1)^n sin(4n)/n", 1, pi - 2),
        ("cos(7n)/n", 1, -log(-2 * sp.sin(7 * half))),
        ("cos(n)/n^2", 1, pi**2 / 6 - pi / 2 + half**2),
        ("(-1)^n cos(n)/n^2", 1, half**2 - pi**2 / 12),
        ("(-1)^n/(3n+1)", 0, log(2) / 3 + sqrt(3) * pi / 9),
    ],
)
def test_the_constant_of_a_partial_sum_is_the_textbook_one(term, start, constant):
    assert sa.expand(term, 1, of="partial_sum", start=start).expr == constant


@pytest.mark.parametrize(
    ("term", "shown"),
    [
        ("legendre(n, 2)", "(1 − (3 − √3)/(12n))"),
        ("fibonacci(n)", "((1 + √5)/2)ⁿ/√5 − "),
        ("(1 + (-1)^n)/(2n+1)", "(1 + (−1)ⁿ)/(2n) · (1 − 1/(2n))"),
        ("Mod(n, 3)/(n+1)", "/(3n) · (1 − 1/n)"),
        ("sin(2n+1)/(n+1)", "sin(2n + 1)/n · (1 − 1/n)"),
    ],
)
def test_the_printed_line_is_short_and_reads_back_as_the_expansion(term, shown):
    found = sa.expand(term, 2)
    assert shown in right_side(found)
    read = expression(right_side(found), "The line")
    assert all(close(read.subs(n, i), found.expr.subs(n, i)) for i in (3, 4, 5))


def test_a_line_has_one_notation():
    shown = str(sa.Transform(sa.Series.generic()).expand(1, 1))
    assert shown.startswith("Dₙ^(1) = v ξ² n⁻² + O(n⁻³),  where ξ = x/(1 + x)")
    assert str(sa.expand("I_{n+1} = I_n/2, I_0 = 1")).startswith("I(n) = ")
    assert "Max" not in str(sa.expand("sum(k, k, 2, n)", 1))


@pytest.mark.slow
def test_a_constant_does_not_take_the_name_of_a_parameter():
    found = sa.expand("C/n + sum(1/sqrt(k^3+2), k, 1, n)", 3).expr
    assert str(found).count("C1") == 1


@pytest.mark.slow
def test_a_sum_is_real_though_its_terms_are_computed_with_complex_numbers():
    assert isinstance(sa.nsum("sum(1/(k^2+n^2), k, 1, oo)/n", 10, start=1).value, mp.mpf)


@pytest.mark.parametrize(
    "term, shown",
    [("2^pi*x/(n+1)", "2^π x/n"), ("x^(k!)/(n+1)", "x^(k!)/n"), ("gamma/(n+1)", "gamma/n")],
)
def test_the_printed_line_cannot_be_read_as_another_formula(term, shown):
    assert f"= {shown} + O(" in str(sa.expand(term, 1))


@pytest.mark.parametrize("x", [2 * sp.I, -sp.I])
def test_legendre_polynomials_expand_on_the_imaginary_axis(x):
    found = sa.expand(sp.legendre(n, x), 2).expr.subs(n, 101)
    assert abs(complex(found) / mp.legendre(101, complex(x)) - 1) < 1e-5


def test_a_limit_is_written_as_in_its_expansion():
    assert "It is exactly (π − 1)/2." in sa.nlimit("Sum(sin(k)/k, (k, 1, n))").notes


def test_a_parameter_named_gamma_differs_from_eulers_constant_in_latex():
    latex = sa.expand("gamma/n + harmonic(n)", 3).to_latex()
    assert latex.count(r"\gamma") == 1 and latex.count(r"\text{gamma}") == 2


@pytest.mark.parametrize("term", ["n*sin(n)", "n^2*cos(n)"])
def test_a_partial_sum_of_waves_may_have_the_constant_0(term):
    total = sum(sa.Series(term).term.subs(n, j) for j in range(8))
    assert close(sa.expand(term, of="partial_sum").subs(n=7), total)


def test_latex_that_may_break_keeps_an_exponent_on_its_bracket():
    latex = sa.expand("(-1)^n*log(n+2)/(n+2)", 6).to_latex()
    assert r"\bigr)^{n}" in latex and r"\allowbreak ^" not in latex


def test_a_hypergeometric_constant_is_printed():
    found = sa.nlimit("hyper([], [-1/3], 1 - 1/n^2)", 10)
    assert abs(found.value - mp.hyp0f1(-1 / 3, 1)) < 1e-9 and "hyper" in str(found)


def test_a_denominator_with_a_constant_that_has_no_value_is_refused():
    with pytest.raises(sa.UnsupportedError, match="cannot be located"):
        sa.verify("1/(n^2 + Sum(1/k^k, (k, 1, oo)))", order=1, start=1)
