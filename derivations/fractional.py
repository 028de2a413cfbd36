"""What is true instead of Theorem 1 for r > 1, and weights that win back much of the loss."""

import symaccel as sa
from page import Page, tex

ROOT = "1/(n+sqrt(n)+1)"
ALPHAS = (ROOT, "1/(n+sqrt(n)+(n+1)^(1/3))", "n^e/(n+(n+1)^(7/2))")
series = {alpha: sa.Series.alternating(alpha) for alpha in ALPHAS}

page = Page("Fractional powers, and the repair")
page.say(
    r"""
    Theorem 1 of R. Nowak, *Convergence acceleration of alternating series*, is false for terms with
    fractional powers of $n$. The notation and the lemmas are those of [Theorem 1](theorem1.md).
    For the paper's own $\alpha_n = 1/(n + \sqrt{n} + 1)$ it promises $O(n^{-4})$, and S gives
    """
)
page.show(sa.Transform(series[ROOT]).expand(2, terms=3))
proof = sa.prove()
assert proof.holds
page.show(proof["Fractional powers"])
page.say(
    r"""
    For the term above, $g = -1$ and $\theta = \xi = 1/2$. So the first fractional term is
    $\frac{3}{16} n^{-5/2}$ at $k = 1$, and $-\frac{3}{64} n^{-7/2}$ at $k = 2$, as found. The whole
    powers of $D$ do not all follow Theorem 1: at $k = 4$ there is a term in $n^{-7}$.
    """
)
page.show(sa.Transform(series[ROOT]).expand(4, terms=4))
page.show(proof["The repair"])
page.say(
    r"""
    These weights are `Nowak(r=…)`.

    ## Examples

    The exponents $p$ in $D_n^{(k)} \sim c\,n^{-p}$, for $k = 1, \ldots, 5$:
    """
)


def decay(alpha: str, method: object) -> str:
    t = sa.Transform(series[alpha], method)
    return ", ".join(str(t.expand(k, terms=1).terms[0][0]) for k in range(1, 6))


def repaired(alpha: str) -> sa.Nowak:
    return sa.Nowak(r=series[alpha].r)


page.table(
    (r"$\alpha_n$", "$r$", "S", "L", "W", "repaired"),
    (
        (tex(s.alpha), s.r, *(decay(alpha, m) for m in (*"SLW", repaired(alpha))))
        for alpha, s in series.items()
    ),
)
page.say("The right digits of $s_0^{(80)}$:")
rows = []
for alpha, s in series.items():
    found = sa.compare(s, (*"SLW", repaired(alpha), "sidi"), order=80)
    rows.append((tex(s.alpha), *(f"{row[80]:.1f}" for row in found.digits.values())))
page.table((r"$\alpha_n$", "S", "L", "W", "repaired", "Sidi"), rows)
page.say(
    r"""
    The repair assumes $\theta = 1/r$. Where the first fractional power comes later, as in the last
    row, its weights miss the leading term, and it decays more slowly than S at small $k$.
    """
)
