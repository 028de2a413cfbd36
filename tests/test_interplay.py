"""Results among the numbers, arrays and threads of other libraries."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
import sympy as sp
from flint import arb

import symaccel as sa

LN2, LEIBNIZ = "(-1)^n/(n+1)", "(-1)^n/(2n+1)"
TERMS = [(-1) ** m / (m + 1) for m in range(20)]


@pytest.mark.parametrize(
    "formula",
    [
        lambda r: 4 * r,
        lambda r: 1 / r - 1,
        lambda r: (-r) ** 3 + r * r,
        lambda r: 2**r / r**0.5,
        lambda r: abs(r - 1) + 2j,
    ],
)
def test_arithmetic_keeps_the_digits_and_carries_the_error(formula):
    found = formula(sa.nsum(LEIBNIZ, 40))
    with mp.workdps(70):
        assert abs(found.value - formula(mp.pi / 4)) <= found.error < 1e-39


def test_a_difference_has_only_the_digits_that_are_left():
    assert (sa.nsum(LN2) - Fraction(693147180559945309417, 10**21)).digits < 16


def test_a_result_compares_converts_and_formats():
    found = sa.nsum(LN2)
    assert 0.69 < found <= sa.nsum(LEIBNIZ) and found != 0.7 and sa.nsum("binomial(5,n)") == 32
    assert f"{found:.25f}" == "0.6931471805599453094172321" and f"{found:>10.3e}" == "  6.931e-1"
    assert f"{sa.nsum('I^n/(n+1)'):.3f}" == "0.785+0.347j" and complex(found) == float(found)
    assert (int(found), round(found), float(round(found, 3))) == (0, 1, 0.693)
    assert np.float64(2) * found == 2 * found
    with mp.workdps(40):
        assert abs(mp.mpf(found) - mp.log(2)) < 1e-30 and abs(mp.exp(found) - 2) < 1e-30


def test_no_conversion_shows_a_digit_that_is_not_known():
    found = sa.nsum(LN2, 20)
    assert str(sp.N(found, 50)) == f"{found:.50f}" == "0.69314718055994530942"
    assert abs(sp.N(sa.nsum(LN2, 50), 50) - sp.N(sp.log(2), 60)) < 1e-50
    assert str(sp.N(sa.nsum("I^n/(n+1)", 5), 50)) == "0.7854 + 0.34657*I"


def test_an_expansion_goes_into_sympy():
    found = sa.expand("1/(n+x)", 2)
    assert sp.sympify(found) == found.expr and "O" in sp.latex(found)
    assert found.subs(n=10, x=1) == found.subs({sp.Symbol("n", positive=True): 10, "x": 1})
    assert found.subs(sa.n, 10) == sp.Rational(1, 10) - sp.Symbol("x") / 100


def test_a_table_is_an_array(tmp_path):
    table = sa.Transform(LN2).table(3)
    assert len(table) == 4 and table[:, 0] == tuple(row[0] for row in table)
    assert (
        table[1:, 2] == (table[1, 2],)
        and table[1, :2] == table[1][:2]
        and table[2:] == (table[2], table[3])
    )
    array = np.array(table)
    assert array.shape == (4, 4) and array[2, 1] == float(table[2, 1]) and np.isnan(array[2, 2])
    assert np.array(sa.Transform("I^n/(n+1)").table(2, None)).dtype == complex
    assert table.to_csv(tmp_path / "t.csv") == (tmp_path / "t.csv").read_text() == table.to_csv()


def test_latex_of_a_long_rational():
    values = [sp.Rational((-1) ** m, 7**6000 + m) for m in range(3)]
    assert len(sa.Transform(sa.Series.from_terms(values)).table(1, None).to_latex()) > 5000


def test_start_and_both_names_of_the_order_are_taken():
    series, term = sa.Series("(-1)^n/n", 1), "(-1)^n/n"
    assert sa.Transform(term, start=1) == sa.Transform(series)
    assert str(sa.verify(term, k=1, start=1)) == str(sa.verify(series, order=1))
    assert sa.compare(term, k=3, start=1)["S"] == sa.compare(series, order=3)["S"]
    t = sa.Transform(series)
    assert t.D(order=1) == t.D(1) and t.table(k=2)[2] == t.table(2)[2]
    with pytest.raises(sa.InputError, match="one argument"):
        t.D(k=1, order=2)


def test_pandas_is_read_by_its_values():
    plain = sa.Series.from_terms(TERMS)
    assert sa.Series.from_terms(pd.Series(TERMS, index=range(5, 25))) == plain
    assert sa.Series.from_terms(pd.DataFrame({"a": TERMS})) == plain
    with pytest.raises(sa.InputError, match="columns n, a"):
        sa.Series.from_terms(pd.DataFrame({"n": range(20), "a": TERMS}))


def test_a_ball_keeps_its_radius():
    assert sa.nsum(sa.Series.from_terms([arb(x, 1e-5) for x in TERMS])).error > 1e-5


def test_an_mpmath_number_keeps_its_digits():
    with mp.workdps(60):
        x = 1 / mp.sqrt(3)
        truth = mp.log(1 + x) / x
    found = sa.nsum(sa.Series("(-x)^n/(n+1)").subs(x=x), 50)
    with mp.workdps(60):
        assert abs(found.value - truth) < 1e-50


def test_threads_give_the_results_of_one():
    jobs = [
        lambda: str(sa.nsum(lambda m: (-1) ** m / mp.sqrt(m + 1), 40)),
        lambda: str(sa.expand("sin(1+1/n) gamma(n+sqrt(2))", 3)),
        lambda: str(sa.Series("(-1/pi)^n/(n+sqrt(2))^e").x),
        lambda: str(sa.verify("(-1/e)^n/(n+pi)", order=2)),
    ]
    alone, digits = [job() for job in jobs], mp.mp.dps
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda job: job(), 3 * jobs)) == 3 * alone
    assert mp.mp.dps == digits


def test_a_closed_pipe_ends_quietly():
    command = [sys.executable, "-m", "symaccel", "sum", LN2, "-d", "100000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("words", [["--help"], ["derive", LN2], ["sum", "∑_{n≥1} 1/n²", "--prove"]])
def test_a_windows_console_gets_readable_text(words):
    command, narrow = [sys.executable, "-m", "symaccel", *words], {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(command, capture_output=True, env=os.environ | narrow, check=True)
    assert done.stdout and b"?" not in done.stdout and b"\\u" not in done.stdout
