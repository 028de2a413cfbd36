import contextlib
import random

import mpmath as mp
import pytest
import sympy as sp

import symaccel as sa
from oracles import cases, close

MORE = [
    ("Sum[1/2 n, {n, 1, 4}]", "5"),
    ("Sum[(1 + Sum[k^2, {k, n + 1, n - 2}])/2^n, {n, 0, Infinity}]", "2"),
    (r"\sum_{i=1}^3\sum_{j=1}^i ij", "25"),
    ("sum(i=1,3,sum(j=1,3,i*j))", "36"),
    ("1 + Sum(i^n/n!, (n, 0, oo))", "1 + exp(I)"),
    (r"\sum_{i=1}^\infty\sum_{j=1}^\infty\frac1{2^{i+j}}", "1"),
    ("sum(log[4](2^n)/2^n, n=1..infinity)", "1"),
    ("sum(psi[1](n),n,1,2)", "pi**2/3 - 1"),
    (r"\sum_{n=1}^3 \sqrt[3]{-8} H^{(2)}_n % a comment", "-65/9"),
    (r"(PARI) suminf(k=0, 1/k!) \\ a comment", "E"),
    ("In[1]:= Sum[1/n! (* e *), {n, 0, Infinity}]", "E"),
    ("Sum_{k>=1} H(k)*log_2(4)/C(k+2,2)", "4"),
    (r"\sum_{n=0}^\infty \frac{(1/2)_n}{2^nn!}", "sqrt(2)"),
    (r"\[ S = \sum^{+\infty}_{n=1} {1 \over n^2 {2n \choose n}}, \]", "pi**2/18"),
    (r"\sum_{n>0} \frac{H_n^{(2)}}{n^2}", "7*pi**4/360"),
    (r"\sum_{n=1}^\infty \frac1{n^2}\sum_{1\le k\le n}\frac1k", "2*zeta(3)"),
    (r"\sum_{k=1}^\infty \frac1{k^2}\sum_{n=1}^k\frac1n", "2*zeta(3)"),
    (r"\sum_{n\in\mathbb{Z}} \frac{(-1)^n}{n^2+1}", "pi/sinh(pi)"),
    (r"\sum_{n=1}^\infty \frac{\cos n\pi}{n} + \tfrac12", "1/2 - log(2)"),
    (r"\sum_{n=0}^\infty \mathrm{e}^{-n}\left|\cos\left(\pi n\right)\right|", "E/(E-1)"),
    (r"\sum_{n=2}^\infty \bigl(\zeta(n)-1\bigr)", "1"),
    (r"\sum_{n=1}^\infty \lfloor n/2\rfloor \cdot 2^{-n}", "2/3"),
    (r"\sum_{n=1}^\infty \frac{\psi'(n)}{n}", "2*zeta(3)"),
    (r"\sum_{n=1}^\infty \frac{J_1(n)}{n}", "3/4"),
    (r"\sum_{n=1}^\infty \frac{\log_2 4^n}{3^n}", "3/2"),
    (r"\lim_{n\to\infty} H_n - \ln n", "EulerGamma"),
    (r"\prod_{n=2}^\infty \frac{n^3-1}{n^3+1} \Big/ \prod_{n=2}^\infty (1-n^{-2})", "4/3"),
    ("∑_{n=1}^{∞} Hₙ/n³", "pi**4/72"),
    ("Σ_{n=1}^∞ H_n/2^n", "2*log(2)"),
    ("∑ₙ₌₀^∞ (1/2)ₙ/(2ⁿ n!)", "sqrt(2)"),
    ("∏_{n≥1} (1+1/n²)", "sinh(pi)/pi"),
    ("Sum_{k=0..oo} (-1)^k/(2*k+1).", "pi/4"),
    ("Limit_{n->oo} (1+1/n)^n", "E"),
    ("Sum[BernoulliB[n]/n!, {n, 0, Infinity}] // N", "1/(E-1)"),
    ("Sum[Gamma[2, n], {n, Infinity}]", "(2*E-1)/(E-1)**2"),
    ("Sum[PolyGamma[n] - PolyGamma[n+1] + 1/n + 2^-n, {n, 1, 10}]", "1023/1024"),
    ("Sum[1/(j n^2), {n, 1, Infinity}, {j, 1, n}]", "2*zeta(3)"),
    ("NProduct[1 - 1/i^2, {i, 2, Infinity}]", "1/2"),
    ("Sum[n, {n, 10, 1, -3}]", "22"),
    ("evalf[30](sum(bernoulli(n)/n!, n=0..infinity)):", "1/(E-1)"),
    ("add(Psi(1,k)/k, k=1..infinity) - gamma;", "2*zeta(3) - EulerGamma"),
    ("limit(n*sin(1/n), n=infinity)", "1"),
    ("suminf(n=0, bernfrac(n)/n!) + Euler", "1/(E-1) + EulerGamma"),
    ("prodinf(n=1, 1/n^2, 1)", "sinh(pi)/pi"),
    ("sum(i=1, 100, i)", "5050"),
    ("sumnumrat(1/(x^2+x), 1)", "1"),
    ("limitnum(n -> n*log(1+2/n))", "2"),
    ("float(sum(%e^-k*bern(1), k, 0, inf)*%pi)$", "-pi*E/(2*(E-1))"),
    ("sum(bernoulli(k)/factorial(k), k, 0, oo).n(digits=30)", "1/(E-1)"),
    ("sp.Sum(bernoulli(k)/factorial(k), (k, 0, sp.oo)).doit()", "E/(E-1)"),
    ("nsum(lambda k: 1/k**2, [1, inf])", "pi**2/6"),
    ("limit_seq(binomial(2n,n) sqrt(n)/4^n, n)", "1/sqrt(pi)"),
]


@pytest.mark.parametrize(
    ("typed", "value"), [(case["typed"], case["value"]) for case in cases("pasted")] + MORE
)
def test_a_pasted_sum_has_its_value_and_says_how_it_was_read(typed, value):
    found = sa.nsum(typed)
    with mp.workdps(40):
        assert close(found.value, mp.mpmathify(sp.N(sp.sympify(value), 40)), 29)
    assert "Read as" in str(found)


@pytest.mark.parametrize(
    ("latex", "plain"),
    [
        (r"\sin^2 nx \cos 2n", "sin(n x)^2 cos(2n)"),
        (r"\ln \ln n/n^2", "log(log(n))/n^2"),
        (r"\frac12 \sqrt[3]n x^2n", "cbrt(n) x^2 n/2"),
        (r"\operatorname{erfc}(n)\,\Gamma^2(n+\tfrac{1}{2})", "erfc(n) gamma(n+1/2)^2"),
        (r"\dbinom{2n}{n} (2n-1)!! \rho^n a_1", "binomial(2n,n) (2n-1)!! rho^n a_1"),
        (r"\frac{\ln n!}{n(n+1)} e^{i\pi n/3}", "log(n!)/(n(n+1)) * exp(I pi n/3)"),
    ],
)
def test_latex_serves_wherever_a_formula_does(latex, plain):
    assert sa.Series(latex) == sa.Series(plain)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (r"\sum_{n=1}^\infty \frac1n - \frac1{n+1}", "ambiguous"),
        (r"\sum_{n=1}^\infty 1/2n^2", "ambiguous"),
        (r"\sum_{n=1}^\infty 1/n^10", r"ambiguous. Write \^\{10\}"),
        (r"\sum_{n=1}^\infty \sin n\pi/3", "ambiguous"),
        (r"\sum_{n=1}^\infty \sin^{-1} 2^{-n}", "ambiguous"),
        (r"\sum_{n=1}^\infty \ln n (n+1)^{-2}", "ambiguous"),
        (r"\sum_{k=1}^\infty \frac{\cos(2k-1)\pi}{2^k}", "ambiguous"),
        (r"\sum_{n=1}^\infty \frac1{n^2} \qquad (2)", "label"),
        ("Sum[1/n^2,{n,1,Infinity}]\n1.64493", "second formula"),
        (r"$\sum_{n=1}^\infty 2^{-n}$ $\sum_{n=1}^\infty 3^{-n}$", "second formula"),
        ("Sum[1/(2E+1)^n,{n,1,Infinity}]", "ambiguous"),
        (r"\sum_{n=1}^{10}\left[\sqrt n\right]", "integer part"),
        (r"\sum_{n=0}^\infty\frac{H_n(1/2)}{n!}", "hermite"),
        ("Sum_{n>=1} pi(n)/2^n", "Unknown function"),
        ("Limit[Sin[Pi x],x->Infinity]", "real x"),
        ("Sum[k j,{k,1,m},{j,1,k}]", "m has none"),
        ("\\sum_{n=1}^\\infty \frac{1}{n^2}", "Put an r"),
        (r"\sum_{n=1}^\infty \foo{n}", r"command \\foo is not read"),
        (r"\sum_{n=1}^\infty \frac{B_{2n}}{n!}", "bernoulli"),
        (r"\sum_{n=1}^\infty a_n", "no sequence"),
        (r"\sum_{n=1} 1/n^2", "first and one last"),
        (r"\sum \frac1{n^2}", "range"),
        (r"\sum_{n\in\mathbb{N}} 2^{-n}", "where the index starts"),
        (r"1 + \frac12 + \cdots", "general term"),
        *((f"1 - 1/2 + 1/3 - {x}", "general term") for x in ("...", "..", "…", "⋯", "· · ·")),
        ("1, 1, 2, 5, 14", "list of numbers"),
        ("1, -1/2, 1/3, ...", "list of numbers"),
        ("1*3*5*...*(2n-1)/n!^2", "general term"),
        (r"\sum_{n=1}^\infty 1/n^2 = \pi^2/6", "alone"),
        (r"\lim_{x\to0} \sin x/x", "sequence"),
        (r"\frac" * 80 + "1" * 81, "nesting"),
        ('Sum[n, {n, 1, Infinity}, Regularization -> "Dirichlet"]', "Regularization"),
        ("1 + Sum(x^n, (n, 0, oo))", "x has none"),
    ],
)
def test_bad_input_names_its_cause(typed, message):
    with pytest.raises(sa.InputError, match=message):
        sa.nsum(typed)


@pytest.mark.parametrize("seed", range(8))
def test_mangled_text_gives_a_series_or_a_symaccel_error(seed):
    rng, texts = (
        random.Random(seed),
        [case["typed"] for case in cases("pasted")] + [x for x, _ in MORE],
    )
    for _ in range(250):
        text, other = rng.choice(texts), rng.choice(texts)
        for _ in range(rng.randint(1, 3)):
            i, j = rng.randrange(len(text) + 1), rng.randrange(len(other))
            text = text[:i] + other[j : j + rng.randint(0, 6)] + text[i + rng.randint(0, 4) :]
        with contextlib.suppress(sa.SymaccelError):
            assert sa.Series(text).term is not None


@pytest.mark.parametrize("text", ["sum(k!!, k=3..3)", "sum(k=3, 3, k!!)"])
def test_two_marks_are_not_taken_for_a_double_factorial_in_maple_or_pari(text):
    with pytest.raises(sa.InputError, match="doublefactorial"):
        sa.nsum(text)
