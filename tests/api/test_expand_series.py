"""sa.expand, against direct evaluation and mpmath's sums."""

import json
import pickle
import random

import mpmath as mp
import pytest
import sympy as sp

import symaccel as sa
from oracles import cases
from symaccel import n
from symaccel.algebra.balls import ball, log2, precision
from symaccel.cli import main
from symaccel.functions.evaluate import evaluator


def at(expr, point, bits=3000):
    with precision(bits):
        return ball(evaluator(expr)([point])[0])


def miss(truth, found, first):
    """log₂ of the largest miss, over the O-term, at a few n."""
    with precision(3000):
        pairs = (
            (at(truth - found.expr, m), at(found.rest or n**-30, m))
            for m in range(first, first + 6)
        )
        return max(log2(gap / rest) for gap, rest in pairs)


@pytest.mark.parametrize("case", cases("asymptotics"), ids=lambda case: case["formula"])
def test_the_reference_expansions(case):
    found = sa.expand(case["formula"], 6, case["of"], case.get("start"))
    gap, rest = (
        x.xreplace({sp.Symbol("z"): sp.Rational(7, 3)})
        for x in (found.expr - sp.sympify(case["starts"]), sp.sympify(case["rest"]))
    )
    with precision(3000):
        assert log2(at(gap, 10**6, 400)) - log2(at(rest, 10**6, 400)) < 7


FUNCTIONS = (
    "exp log sin cos tan sinh cosh tanh asin acos atan asinh gamma loggamma erf erfc Ei Si Ci "
    "LambertW harmonic digamma zeta sqrt"
).split()
SHAPES = (
    *("besselj(1/3, {})", "bessely(1, {})", "besseli(2, {})", "besselk(0, {})", "zeta(5/2, {})"),
    *("uppergamma(1/3, {})", "lowergamma(5/2, {})", "polygamma(2, {})", "({})^(2/3)"),
    *(f"{name}({{}})" for name in FUNCTIONS),
)
ARGUMENTS = (
    "1/n",
    "1/(2 sqrt(n) + 3)",
    "1/2 + 1/(n+1)",
    "n + 1/3",
    "2 sqrt(n+1)",
    "1/(n + (-1)^n)",
)
FACTORS = ("(-1)^n", "log(n+1)", "binomial(2n, n)", "sin(n)", "n^(1/n)", "(2/3)^n", "n!!", "1", "1")


@pytest.mark.parametrize("seed", range(90))
def test_a_random_term_is_its_expansion_to_the_order_claimed(seed):
    rng = random.Random(seed)
    for _ in range(20):
        first, second = (rng.choice(SHAPES).format(rng.choice(ARGUMENTS)) for _ in range(2))
        term = sa.Series(f"{rng.choice(FACTORS)} * ({first} {rng.choice('+-*/')} {second})").term
        try:
            found = sa.expand(term, 3)
        except sa.UnsupportedError:
            continue
        # A miss that is exponentially small is out of reach of any precision at a huge n.
        points = (
            (60, 240)
            if sp.Tuple(found.rest, term).has(sp.exp, sp.sinh, sp.cosh) or term.has(sp.erf)
            else (10**6, 10**12)
        )
        if all(at(term, m).is_finite() for m in points):
            near, far = (miss(term, found, m) for m in points)
            assert far < min(max(near, 0) + 2, 40)
            return
    pytest.fail("No term of twenty could be expanded.")


@pytest.mark.parametrize(
    "term",
    [
        *(
            "fibonacci(n)/lucas(n+1)",
            "bernoulli(2n)",
            "floor(n/3)",
            "tan(pi n/3)/n",
            "1/(n^pi + 1)",
        ),
        *("legendre(n, 1/2)", "legendre(n, 3)", "bessely(n, 2)", "log(log(n+1))", "LambertW(n)"),
        *("sinh(1 + 1/n) - sinh(1)", "Sum(1/j^2, (j, 1, n))", "Product(1 - 1/(4j^2), (j, 1, n))"),
        *("zeta(n)", "lowergamma(n, 2)", "hyp2f1(1, 1, n, 1/2)", "n^((-1)^n)", "1/(n + sin(n))"),
    ],
)
def test_other_kinds_of_term(term):
    assert miss(sa.Series(term).term, sa.expand(term, 3), 300) < 6


@pytest.mark.parametrize(
    ("term", "start", "constant"),
    [
        ("1/(n^2+1)", 0, lambda: (1 + mp.pi * mp.coth(mp.pi)) / 2),
        ("1/(n^3+n+1)", 0, lambda: mp.nsum(lambda j: 1 / (j**3 + j + 1), [0, mp.inf])),
        ("(-1)^n/(2n+1)^2", 0, lambda: +mp.catalan),
        ("n log(n)", 1, lambda: mp.log(mp.glaisher)),
        ("(n+1) log(n+1)", 0, lambda: mp.log(mp.glaisher) + 1),
        ("(-1)^n log(n)", 1, lambda: mp.log(mp.pi / 2) / 2),
        ("sin(n)/n", 1, lambda: (mp.pi - 1) / 2),
        ("1/binomial(2n,n)", 0, lambda: mp.mpf(4) / 3 + 2 * mp.pi / mp.sqrt(243)),
        ("log(1 + 1/n^2)", 1, lambda: mp.log(mp.sinh(mp.pi) / mp.pi)),
        ("harmonic(n)", 1, lambda: mp.euler + 0.5),
    ],
)
def test_the_constant_of_a_partial_sum_has_any_precision(term, start, constant):
    found = sa.expand(term, 4, "partial_sum", start)
    assert not found.expr.has(sp.Float)
    c = next(c for p, c in found.terms if p == 0 and c.as_independent(n, as_Add=True)[0] != 0)
    value = pickle.loads(pickle.dumps(c)).as_independent(n, as_Add=True)[0].evalf(45)
    with mp.workdps(50):
        assert abs(mp.mpmathify(sp.re(value)) - constant()) < 1e-40


@pytest.mark.parametrize(
    "term", ["1/(n^2 log(n))", "(-1)^n/(n+(-1)^n)", "I^n/n", "1/n!", "sin(sqrt(n))/n", "exp(-n^2)"]
)
def test_a_tail_falls_by_its_term(term):
    tail, a = sa.expand(term, 4, "tail"), sa.Series(term).term
    with precision(3000):
        miss = at(tail.expr.subs(n, n - 1) - tail.expr - a, 40 if "exp" in term else 10**4)
        assert log2(miss) < log2(at(tail.rest.subs(n, n - 1), 40 if "exp" in term else 10**4)) + 8


def test_an_expansion_that_ends_has_no_rest():
    found = sa.expand("n^2", of="partial_sum")
    assert (found.expr, found.rest) == (n**3 / 3 + n**2 / 2 + n / 6, 0)


@pytest.mark.parametrize(
    ("term", "of", "condition"),
    [
        ("x^n/n", "tail", "|x| < 1"),
        ("n^-s", "tail", "s > 1"),
        ("binomial(a n, n)", "term", "a > 1"),
    ],
)
def test_the_conditions_on_parameters_are_listed(term, of, condition):
    found = sa.expand(term, 2, of)
    assert condition in found.conditions and condition in str(found)


@pytest.mark.parametrize("part", ["sin(n^2)", "prime(n)", "floor(sqrt(n))"])
def test_the_part_in_the_way_is_named(part):
    with pytest.raises(sa.UnsupportedError) as caught:
        sa.expand(f"1/n + {part}/(n+1)")
    assert f"given: {part} " in str(caught.value)


@pytest.mark.parametrize("term", ["1/n", "1/(n log(n) log(log(n)))", "(-1)^n/(sqrt(n)+(-1)^n)"])
def test_the_tail_of_a_divergent_series_points_to_the_partial_sum(term):
    with pytest.raises(sa.ConvergenceError, match="diverges.*partial_sum"):
        sa.expand(term, of="tail")


def test_only_a_partial_sum_needs_its_first_term():
    assert sa.expand("1/n^2", 1, "tail").expr == 1 / n
    with pytest.raises(sa.InputError, match="undefined at n = 0"):
        sa.expand("1/n^2", of="partial_sum")


@pytest.mark.parametrize("of", ["term", "tail", "partial_sum"])
def test_each_term_lowers_the_plotted_miss(of):
    ax = sa.expand("1/(n^2+1)", 3, of).plot()
    last = [line.get_ydata()[-1] for line in ax.lines]
    assert len(last) == 3 and last[0] > 30 * last[1] > 900 * last[2] > 0


def test_the_command_gives_json(capsys):
    with pytest.raises(SystemExit):
        main(["expand", "sqrt(n)", "--start", "1", "--of", "partial_sum", "--terms", "3", "--json"])
    found = json.loads(capsys.readouterr().out)
    assert found["terms"][2] == ["0", "zeta(-1/2)"] and found["rest"] == "1/sqrt(n)"


@pytest.mark.parametrize(
    ("term", "start", "constant"),
    [
        ("binomial(2n,n)/4^n", 0, 0),
        ("catalan(n)/4^n", 0, 2),
        ("x^n/n!", 0, sp.exp(sp.Symbol("x"))),
        ("1/n^2", 10**9, sp.zeta(2, 10**9, evaluate=False)),
    ],
)
def test_the_constant_of_a_simple_sum_is_exact(term, start, constant):
    found = sa.expand(term, 2, of="partial_sum", start=start)
    assert sum(c for p, c in found.terms if p == 0 and not c.has(sa.n)) == constant


def test_the_tail_of_a_wave_needs_it_to_turn():
    assert any("≠" in text for text in sa.expand("cos(a*n)/n", 1, of="tail").conditions)


def test_a_binomial_with_a_falling_top_is_not_taken_for_zero():
    assert sa.expand("binomial(-n,n)", 2).expr == sa.expand("(-1)^n binomial(2n-1,n)", 2).expr


@pytest.mark.parametrize("term", ["sin(a*n)/n", "cos(a*n)/n", "(-1)^n sin(a*n)/n"])
def test_a_wave_with_a_free_frequency_keeps_its_constant(term):
    direct = sa.nsum(f"Sum({term.replace('a', '1')}, (n, 1, 1000))")
    inner = f"cos(n) Sum({term.replace('*n)/n', '*j)/j').replace('^n', '^j')}, (j, 1, n))"
    for found, factor in (
        (sa.expand(term, 3, of="partial_sum", start=1), 1),
        (sa.expand(inner, 3), sp.cos(1000)),
    ):
        assert abs(complex(found.subs(a=1, n=1000) / factor) - complex(direct)) < 1e-7


def test_a_constant_that_has_no_value_here_is_still_named():
    found = sa.expand("sin(log(n))/(n + 1)", 2, of="partial_sum", start=1)
    assert "C − cos(log(n))" in str(found)
    with pytest.raises(sa.ConvergenceError, match="value of the constant"):
        found.subs(n=10).evalf()


def test_the_pole_of_a_constant_is_a_condition():
    assert "s ≠ 1" in sa.expand("(-1)^n/n^s", of="partial_sum", start=1).conditions


def test_a_tail_that_is_written_as_a_sum_is_a_term():
    assert sa.expand("Sum(1/j^2, (j, n, oo))", 2).expr == 1 / sa.n + 1 / (2 * sa.n**2)


def test_a_pole_of_an_inner_sum_is_named():
    with pytest.raises(sa.UnsupportedError, match="at the index 3"):
        sa.expand("Sum(1/(j-3), (j, 1, n))")


def test_a_polynomial_at_0_has_an_expansion():
    found = sa.expand("legendre(n, 0)", 3).subs(n=402)
    assert abs(found / sp.legendre(402, 0) - 1) < 1e-7


@pytest.mark.parametrize(
    "term",
    [
        "sqrt(3-n)",
        "sqrt(3-n)/2^n",
        "(-1)^n/sqrt(5/2-n)",
        "sqrt(-I*n-3)",
        "log(1/2-n)",
        "log(n-5/2)/(n-5/2)",
        "log((n-5/2)/(n-1/2))",
        "abs(n-5/2)/(n-5/2)^4",
        "sin(n)*sqrt(n-5/2)",
        "sin(n)*(-2)^(1/3)/(n+1)",
        "sin(log(n+1))/(n+1)",
    ],
)
@pytest.mark.slow
def test_early_terms_on_another_branch_count_in_the_constant(term):
    exact = sum(complex(sa.Series(term).term.subs(n, i)) for i in range(201))
    j = sp.Symbol("j")
    inner = sp.Sum(sa.Series(term).term.subs(n, j), (j, 0, n))
    for found in (sa.expand(term, 6, of="partial_sum"), sa.expand(inner, 6)):
        assert abs(complex(found.expr.subs(n, 200).evalf(15)) - exact) < 1e-6


def test_a_branch_that_a_parameter_decides_is_a_condition():
    assert "a < 0" in sa.expand("sqrt(a-n)", 3, of="partial_sum").conditions


def test_a_named_constant_cancels_in_a_common_factor():
    assert str(sa.expand("Product(1 + sqrt(j), (j, 1, n))", 2)).splitlines()[0].count("C₁") == 1


@pytest.mark.parametrize("term", ["2^n", "n/2^n", "cos(n)", "n*sin(n)"])
def test_a_partial_sum_may_start_below_zero(term):
    exact = sum(complex(sa.Series(term).term.subs(n, j)) for j in range(-2, 11))
    found = sa.expand(term, of="partial_sum", start=-2).subs(n=10)
    assert abs(complex(found.evalf()) - exact) < 1e-10


@pytest.mark.parametrize("term", ["sign(Product(j+a,(j,1,n)))", "Abs(Product(1+a/j^2,(j,1,n)))"])
def test_the_sign_of_a_product_with_a_parameter_is_a_condition(term):
    assert sa.expand(term, 1).conditions


@pytest.mark.parametrize(
    "term",
    [
        "sqrt(Sum(1/(j^3+2),(j,1,n)))",
        "log(Product(1-5/j^2,(j,1,n)))",
        "Abs(Product(1-2/j^2,(j,1,n)))",
    ],
)
def test_inner_ranges_with_awkward_constants_expand(term):
    truth = float(at(sa.Series(term, 2).term, 3000, 100))
    assert abs(float(sa.expand(term, 3).subs(n=3000).evalf()) / truth - 1) < 1e-6


def test_an_inner_sum_in_powers_of_the_logarithm_is_refused_with_the_cause():
    with pytest.raises(sa.UnsupportedError, match="powers of 1/log n"):
        sa.expand("Product(log(j), (j, 2, n))")


def test_a_constant_has_a_value_where_the_expansion_leaves_nothing_over():
    assert abs(sa.expand("floor(n/3)", of="partial_sum").subs(n=30).evalf(25) - 145) < 1e-20


@pytest.mark.slow
def test_a_constant_without_a_value_says_why():
    shown = str(sa.expand("1/(sqrt(n) - 30)", 2, of="partial_sum"))
    assert "undefined at n = 900" in " ".join(shown.split())


@pytest.mark.parametrize("factor", ["1 - 8/2^j", "cos(pi/j)", "1 - exp(5 - j)"])
def test_an_inner_product_with_a_zero_factor_is_zero(factor):
    found = sa.expand(f"Product({factor}, (j, 1, n))")
    assert (found.expr, found.rest) == (0, 0)


@pytest.mark.parametrize("kind", ["Sum", "Product"])
def test_an_inner_range_names_its_undefined_term(kind):
    with pytest.raises(sa.UnsupportedError, match="undefined, at the index 3"):
        sa.expand(f"{kind}(1/(1 - 8/2^j), (j, 1, n))")


def test_an_inner_product_expands_though_its_constant_is_zero():
    found = sa.expand("Product(1 + (-1)^j/j, (j, 2, n))", 2)
    assert sp.simplify(found.subs(n=10) / found.subs(n=11)) == sp.Rational(11, 10)


@pytest.mark.parametrize(
    "factor",
    ["-2 - 1/j^2", "1 - j^2/2", "-1 - 1/2^j", "(-1)^j (1 + 1/j)", "(-1)^j + 1/(2j^2)", "-cos(3/j)"],
)
@pytest.mark.slow
def test_an_inner_product_may_have_negative_factors(factor):
    term = f"Product({factor}, (j, 1, n))"
    found = sa.expand(term, 2)
    for point in (200, 201):
        truth = sp.Float(at(sa.Series(term).term, point).real.mid().str(20, radius=False))
        assert abs(found.subs(n=point).evalf() / truth - 1) < 1e-3


def test_catalans_constant_cancels_against_its_series():
    found = sa.expand("Catalan - Sum((-1)^j/(2j+1)^2, (j, 0, n))", 1)
    assert found.expr == -((-1) ** n) / (8 * n**2)


def test_the_products_of_many_geometric_parts_count_as_work():
    with sa.limits(expansion_work=10**7), pytest.raises(sa.InputError, match="expansion_work"):
        sa.expand("1/(1 + 1/2^n + 1/3^n + 1/5^n + 1/7^n)", 30)


@pytest.mark.slow
def test_a_real_constant_of_complex_terms_prints_no_noise():
    shown = str(sa.expand("Product((-1)^j - 1/(2j), (j, 1, n))", 1))
    assert "C₁ = 0.16580304006210934411 is" in shown
