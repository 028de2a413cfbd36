import pickle
import subprocess
import sys
import tracemalloc

import mpmath
import numpy as np
import pytest
import sympy as sp

import symaccel as sa

pytestmark = pytest.mark.filterwarnings("error")
LOG = "(-x)^n/(n+1)"  # log(1 + x)/x
N = np.arange(18)
NAMES = "S L W L-t L-u W-v sidi aitken wynn cohen euler richardson rho theta lubkin drummond"
OWN = [sa.Custom("s = (s(n) + k s(n+1))/(k+1)"), sa.Levin(remainder="(n+1) a(n)"), sa.LevinSidi()]


@pytest.mark.parametrize("method", [*NAMES.split(), "steady", "S(r=2)", *OWN], ids=str)
def test_every_method_gives_the_entry_of_its_table(method):
    term = "(-x)^n/(n^2+2)"
    exact = float(sa.Transform(term.replace("x", "3/4"), method).diagonal(3, 20)[-1])
    found = sa.Transform(term, method).lambdify(3)(x=[0.75, 0.5])
    listed = sa.accelerate((-0.75) ** N / (N**2 + 2), method, order=3)
    assert [found.value[0], listed.value] == pytest.approx([exact, exact], rel=1e-11)


@pytest.mark.parametrize("dtype", "float32 float64 longdouble complex64 clongdouble".split())
def test_the_dtype_is_kept_and_its_precision_is_reached(dtype):
    x = (np.linspace(0.1, 1, 50) * (0.8 + 0.3j if dtype[0] == "c" else 1)).astype(dtype)
    value, error = sa.Transform(LOG).lambdify(24)(x=x)
    wide = x.astype(np.clongdouble)
    assert (value.dtype, error.dtype) == (x.dtype, x.real.dtype)
    assert (abs(value - np.log(1 + wide) / wide) <= error + 1e-18).all()
    assert error.max() < 100 * np.finfo(dtype).eps


def test_parameters_broadcast_and_terms_lie_along_any_axis():
    x, a = np.array([[0.25], [1]]), np.array([1, 2, 3])
    found = sa.Transform("(-x)^n/(n+a)").lambdify(16)(x=x, a=a)
    assert found.value[1] == pytest.approx([np.log(2), 1 - np.log(2), np.log(2) - 0.5], rel=1e-14)
    terms = (-x[:, None]) ** N[:, None] / (N[:, None] + a)
    assert sa.accelerate(terms, axis=1).value == pytest.approx(found.value, rel=1e-14)
    assert sa.accelerate(np.empty((0, 9))).value.shape == (0,)
    assert sa.accelerate([1, -2, 3, -4, 5, -6], "W").value.dtype == float


def test_a_parameter_of_the_method_broadcasts_too():
    found = sa.Transform("(-1)^n/(n+1)", sa.Levin("c")).lambdify(3)(c=[1, 2]).value
    exact = [float(sa.Transform("(-1)^n/(n+1)", sa.Levin(c)).diagonal(3)[-1]) for c in (1, 2)]
    assert found == pytest.approx(exact, rel=1e-14)


@pytest.mark.parametrize(
    ("series", "truth"),
    [
        (sa.Series("binomial(x, n)"), lambda x: 2**x),
        (sa.Series("(-1)^(n+1)/n^x", 1), mpmath.altzeta),
        (sa.Series.hypergeometric(["x", 1], [3], -1), lambda x: mpmath.hyp2f1(x, 1, 3, -1)),
        (sa.Series("(I x)^n/n!"), lambda x: mpmath.exp(1j * x)),
        (sa.Series.from_terms([sp.S(1) / (j + 1) for j in range(20)], at="-x"), None),
    ],
)
def test_formulas_and_lists_are_evaluated(series, truth):
    value, error = sa.Transform(series, "W").lambdify(16)(x=0.625)
    assert abs(value - complex(truth(0.625) if truth else np.log(1.625) / 0.625)) <= error < 1e-11


@pytest.mark.parametrize(
    ("term", "method", "order", "low", "high"),
    [
        (LOG, "S", 6, 0.1, 1),
        (LOG, "W", 30, 2, 5),
        (LOG, "L-u", 30, -0.95, -0.5),
        (LOG, "wynn", 12, 0.01, 1),
        (LOG, "aitken", 8, 0.01, 1),
    ],
)
def test_the_error_covers_truncation_and_rounding(term, method, order, low, high):
    x = np.linspace(low, high, 200)
    value, error = sa.Transform(term, method).lambdify(order)(x=x)
    assert np.mean(abs(value - np.log1p(x) / x) <= error) >= 0.99
    assert np.median(error) < 1e-3


def test_the_error_covers_cancellation_within_a_term():
    x = np.linspace(1e-9, 1e-8, 50)
    value, error = sa.Transform("(-1)^n (exp(x) - 1)/(n+1)").lambdify(18)(x=x)
    assert (abs(value - np.expm1(x) * np.log(2)) <= error).all() and error.max() < 1e-14


@pytest.mark.parametrize("s", [2, 3])
def test_a_negative_base_may_have_a_parameter_for_its_integer_exponent(s):
    a = np.array([-0.5, -2.5, -30.5])
    value, error = sa.Transform("(-1)^n/(n+a)^s").lambdify(18)(a=a, s=s)
    literal = sa.Transform(f"(-1)^n/(n+a)^{s}").lambdify(18)(a=a)
    assert value == pytest.approx(literal.value) and (error < 2 * literal.error).all()
    truth = (-2) ** s - 2**s * mpmath.dirichlet(s, [0, 1, 0, -1])
    assert abs(value[0] - float(truth)) <= error[0] < 1e-13


def test_an_argument_may_lie_at_the_end_of_its_domain_but_not_beyond():
    value, error = sa.Transform("(-1)^n asin(x/2)/(n+1)").lambdify(18)(x=[2, 3])
    assert abs(value[0] - np.pi / 2 * np.log(2)) <= error[0] < 1e-6
    assert np.isnan(value[1]) and np.isinf(error[1])


@pytest.mark.parametrize("method", ["S", "L", "W-u", "wynn", "aitken", "theta"])
def test_a_breakdown_gives_a_limit_or_nan_and_spares_the_neighbours(method):
    f = sa.Transform(LOG, method).lambdify(5)
    value, error = f(x=[0.5, 0, 1e-200, 1e200, np.nan, np.inf, 0.9])
    assert [value[0], error[0], value[-1], error[-1]] == [*f(x=0.5), *f(x=0.9)]
    assert value[1:3] == pytest.approx(1, abs=1e-15) and (error[1:3] < 1e-14).all()
    assert np.isnan(value[3:6]).all() and np.isinf(error[3:6]).all()


@pytest.mark.parametrize("small", [0, 1e-17])
def test_a_zero_amid_the_terms_gives_the_limit_of_the_formula_and_no_claim(small):
    exact = sa.Transform("(-1)^n (n-3)/(n+1)^2", "L").diagonal(8)[-1]
    value, error = sa.accelerate((-1.0) ** N * (N - 3 + small) / (N + 1) ** 2, "L", order=8)
    assert value == pytest.approx(float(exact), rel=1e-12) and error == np.inf


@pytest.mark.parametrize("method", ["S", "L", "W"])
def test_the_error_covers_a_table_that_a_small_term_has_pinned(method):
    a, m = np.linspace(0.004, 11.996, 1500), N[:, None] + 1
    eta = [float(mpmath.altzeta(s)) for s in (1, 2, 3)]
    for top, truth in [
        ((m - 1 - a) * m, eta[0] - (a + 1) * eta[1]),
        ((m - 1 - a) ** 2, eta[0] - 2 * (a + 1) * eta[1] + (a + 1) ** 2 * eta[2]),
    ]:
        value, error = sa.accelerate((-1) ** (m - 1) * top / m**3, method, axis=0, order=16)
        assert (abs(value - truth) <= error + 1e-15).all()  # the truth is rounded too
        assert np.median(error) < 100 * np.median(abs(value - truth))


def test_a_method_that_is_exact_early_gives_that_limit():
    value, error = sa.accelerate((-0.5) ** N, "wynn")
    assert abs(value - 2 / 3) <= error < 1e-13


def test_a_table_that_rounding_has_stalled_is_not_taken_for_a_limit():
    x = np.linspace(1.5, 5, 60, dtype=np.float32)
    value, error = sa.Transform("1/(n+1)^x", "theta").lambdify(14)(x=x)
    assert np.mean(abs(value - [float(mpmath.zeta(float(y))) for y in x]) > error) < 0.1


def test_memory_beyond_the_result_is_bounded():
    f, x = sa.Transform(LOG).lambdify(4), np.broadcast_to(0.5, (600, 500))
    tracemalloc.start()
    value, error = f(x=x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak - value.nbytes - error.nbytes < 12e6 and (value == f(x=0.5).value).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: f(x=1), "a has no value"),
        (lambda f: f(x=1, a=1, y=2), "no parameter 'y'"),
        (lambda f: f(1, 2), "by name"),
        (lambda f: f(x=[1, 2], a=[1, 2, 3]), "do not broadcast"),
        (lambda f: f(x="1", a=1), "dtype"),
        (lambda f: sa.accelerate(1.0), "single number"),
        (lambda f: sa.accelerate([[1, 2], [3]]), "equally long"),
        (lambda f: sa.accelerate(np.ones((9, 2))), "Too few terms"),
        (lambda f: sa.accelerate(np.ones((5000, 9)), axis=0), "check axis"),
        (lambda f: sa.accelerate(np.ones(9), axis=1), "no axis 1"),
        (lambda f: sa.accelerate(np.ones(9), sa.Levin("c")), "free parameter c"),
        (lambda f: sa.Transform("x^n/n").lambdify(3), "undefined at n = 0"),
        (lambda f: sa.Transform("hyper([n], [2], x)").lambdify(3), "cannot evaluate hyper"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sa.SymaccelError, match=message):
        call(sa.Transform("(-x)^n/(n+a)").lambdify(2))


def test_scipy_gives_special_functions_and_is_not_needed_without_them(monkeypatch):
    pytest.importorskip("scipy")
    t = sa.Transform("(-1)^n/gamma(n+x)")
    value, error = t.lambdify(16)(x=np.longdouble(1))
    assert abs(value - np.exp(np.longdouble(-1))) <= error < 1e-13
    monkeypatch.setitem(sys.modules, "scipy", None)
    with pytest.raises(sa.UnsupportedError, match="Install scipy"):
        t.lambdify(16)
    f = pickle.loads(pickle.dumps(sa.Transform("(-x)^n/gamma(n+1)").lambdify(16)))
    assert f(x=1).value == pytest.approx(np.exp(-1))


@pytest.mark.slow
def test_numpy_is_imported_only_on_use():
    program = "import sys, symaccel as sa; sa.nsum('2^-n'); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
