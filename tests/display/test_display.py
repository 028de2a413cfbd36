import io
import pickle
import re
import shutil
import subprocess
import sys

import matplotlib
import mpmath
import pytest
import sympy as sp

import symaccel as sa
from symaccel import _progress, n
from symaccel.display.ordering import ordered_terms

matplotlib.use("agg")
LN2 = "(-1)^n/(n+1)"
T = sa.Transform(LN2)
HOSTILE = sp.Symbol(r"<b>\input{x}$_%")
OBJECTS = {
    "series": lambda: sa.Series("(-x)^n Γ(n+ρ)/n!", 2),
    "list": lambda: sa.Series.from_terms([1, -0.5, "1/3"], at="x"),
    "generic": lambda: sa.Series.generic(2),
    "hostile name": lambda: sa.Transform((-1) ** n / (n + HOSTILE)).derive(1, 2),
    **{name: getattr(sa, name) for name in "Nowak Levin Weniger Sidi Aitken Wynn Cohen".split()},
    "transform": lambda: T,
    "expansion": lambda: T.expand(2, 8),
    "generic expansion": lambda: sa.Transform(sa.Series.generic()).expand(2, 2),
    "tail": lambda: sa.expand("(-1)^n binomial(2n,n) log(n)/4^n", 3, "tail"),
    "partial sum": lambda: sa.expand("1/sqrt(n^2+a)", 3, "partial_sum"),
    "derivation": lambda: T.derive(2),
    "table": lambda: T.table(6, 10),
    "exact table": lambda: T.table(3, None),
    "comparison": lambda: sa.compare(LN2, order=30),
    "report": lambda: sa.verify("(-x)^n/(n+sqrt(n)+1)", order=2),
    "proof": sa.prove,
    "result": lambda: sa.nsum("(-1)^n/(n+I)/10^40", 200),
    "enclosure": lambda: sa.enclose(LN2, 100),
}


class WithoutMpmath(pickle.Pickler):
    def reducer_override(self, value):
        assert not isinstance(value, mpmath.mpf | mpmath.mpc), "mpmath 1.4 would round it"
        return NotImplemented


@pytest.mark.parametrize("name", OBJECTS)
def test_a_public_object_fits_a_terminal_renders_in_jupyter_and_pickles(name):
    shown = OBJECTS[name]()
    assert max(map(len, repr(shown).splitlines())) <= 80
    assert shown._repr_markdown_() and "<b>" not in shown._repr_markdown_()
    file = io.BytesIO()
    WithoutMpmath(file).dump(shown)
    again = pickle.loads(file.getvalue())
    assert again == shown and repr(again) == repr(shown)


def test_constants_are_printed_after_what_varies_and_by_their_values():
    terms = [sp.log(n), -4, 2 * sp.EulerGamma, sp.pi, sp.I, sp.sqrt(2) / n]
    assert ordered_terms(sp.Add(*terms)) == terms


def pdflatex(results, folder):
    body = "\n\n".join(result.to_latex() for result in results)
    head = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (folder / "all.tex").write_text(head + body + r"\end{document}", encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_of_every_object_compiles(tmp_path):
    done = pdflatex((make() for make in OBJECTS.values()), tmp_path)
    assert done.returncode == 0, done.stdout[-1500:]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_long_expansions_and_wide_tables_fit_on_a_page(tmp_path):
    generic = sa.Transform(sa.Series.generic()).expand(3, 2)
    wide = (T.expand(8, 20), generic, T.table(12, 15), sa.compare(LN2, order=40), sa.nsum(LN2, 300))
    done = pdflatex(wide, tmp_path)
    assert done.returncode == 0 and "Overfull \\hbox" not in done.stdout


def test_a_users_text_stays_text():
    assert r"\input" not in OBJECTS["hostile name"]().to_latex()
    table = sa.Transform(sa.Series.from_terms([sp.Symbol("=HYPERLINK(<i>)")])).table(0, None)
    assert "'=HYPERLINK" in table.to_csv() and "<i>" not in table._repr_html_()


def test_results_are_immutable():
    with pytest.raises(AttributeError):
        sa.nsum(LN2).value = 1
    found = T.expand(2)
    found.terms.clear()
    assert len(found.terms) == 4


def test_an_error_pickles_with_its_best_attempt():
    assert pickle.loads(pickle.dumps(sa.ConvergenceError("why", 3))).best == 3


def test_a_huge_closed_form_is_summarised():
    assert "too long to show" in str(T.derive(9))


def test_plots_take_and_return_an_axes():
    ax = sa.compare(LN2).plot()
    assert [line.get_label() for line in ax.lines] == ["S", "L", "W"]
    assert ax.lines[2].get_ydata()[6] == pytest.approx(8.6, abs=0.05)
    ax.clear()
    assert T.plot(2, ax) is ax
    dots, asymptote = (line.get_ydata()[-1] for line in ax.lines)
    assert dots == pytest.approx(asymptote, rel=0.01, abs=0) and asymptote == pytest.approx(
        5 / 16e16, abs=0, rel=1e-9
    )
    assert T.table(8).plot().images[0].get_array()[3, 0] == pytest.approx(3.9, abs=0.05)


def test_without_matplotlib_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(sa.UnsupportedError, match=r"symaccel\[plot\]"):
        T.plot(1)


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_sees_progress(monkeypatch, capsys, terminal):
    monkeypatch.setattr(_progress, "PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    sa.nsum(LN2)
    assert ("sum: 0%" in capsys.readouterr().err) == terminal


@pytest.mark.parametrize(
    "wide",
    [
        lambda: sa.Transform(LN2).expand(4, 14),
        lambda: sa.Transform(LN2).derive(5),
        lambda: sa.expand("n!", 12),
    ],
)
def test_a_wide_formula_breaks_over_lines_that_are_each_balanced(wide):
    blocks = re.findall(r"(?s)\\begin\{aligned\}\n(.*?)\n\\end", wide().to_markdown())
    lines = [line for block in blocks for line in block.split("\n")]
    assert len(lines) > 1
    for line in lines:
        assert line.count("{") == line.count("}") and line.count(r"\left") == line.count(r"\right")


def test_a_notebook_sees_progress_too(monkeypatch):
    stream = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})()
    monkeypatch.setattr("sys.stderr", stream)
    monkeypatch.setattr(_progress, "PATIENCE", 0)
    assert list(_progress.track("ab", "work")) == ["a", "b"]
    assert "work: 0%" in stream.getvalue() and stream.getvalue().endswith(" \r")
