"""What is true instead of Theorem 1 for r > 1, and weights that win back much of the loss."""

import symaccel as sa
from page import Page, tex

ROOT = "1/(n+sqrt(n)+1)"
ALPHAS = (ROOT, "1/(n+sqrt(n)+(n+1)^(1/3))", "n^e/(n+(n+1)^(7/2))")
series = {alpha: sa.Series.alternating(alpha) for alpha in ALPHAS}

page = Page("Fractional powers, and the repair")
page.say(f"For $\\alpha_n =$ {tex(series[ROOT].alpha)}, Theorem 1 promises $O(n^{{-4}})$. S gives")
page.show(sa.Transform(series[ROOT]).expand(2, terms=3))
page.say(
    r"""
    The printed proof takes $D_{n+1} = (1 - (2k-2)/n + O(n^{-2})) D_n$, which leaves out a term
    $n^{-1-1/r}$. What one step does to any power is this, where $t = 1/n$ and
    $\tau = n^{-\theta}$, with $\theta$ the least fractional exponent in $\alpha_n/(x^n n^v)$:
    """
)
for step in sa.prove().steps[-2:]:
    page.show(step)

page.say(
    r"""
    ## The repair

    By the rule above, a step takes $n^{-p}$ to $O(n^{-p-1})$, and to $O(n^{-p-2})$ if the
    coefficient $f_1$ of $1/n$ in $\varphi$ equals $p$. Suppose that $D^{(k-1)}$ is a series in
    $n^{-1/r}$ that starts at $n^{-p_k}$ or later, and take $f_1 = p_k$. Then the term in $n^{-p_k}$
    gains two powers. Every other term starts at least $1/r$ behind it, and gains one. So $D^{(k)}$
    starts at $n^{-p_k-1-1/r}$ or later. As $D^{(1)} = O(n^{-2})$, let

    $$
    \varphi_n^{(k)} = \frac{n + 1 + p_k}{n + 1}, \qquad p_1 = 0, \quad
    p_k = 2 + (k-2)\left(1 + \frac{1}{r}\right).
    $$

    By induction, $D_n^{(k)} = O(n^{-p_{k+1}})$. This is `Nowak(r=…)`. For $r = 1$ it is S, and
    otherwise it leaves Ephi on purpose. The exponents $p$ in $D_n^{(k)} \sim c\,n^{-p}$,
    for $k = 1, \ldots, 5$:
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
