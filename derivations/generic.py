"""The constants that the paper calls "usually unknown", and when S beats L and W."""

import sympy as sp

import symaccel as sa
from page import Page, smallest, tex

x, v, xi, g1 = sp.symbols("x v xi g1")


def d0(method: str, k: int) -> sp.Expr:
    ((_, c),) = sa.Transform(sa.Series.generic(), method).expand(k, terms=1).terms
    return sp.factor(c.subs(x, xi / (1 - xi)))


page = Page("Generic coefficients")
page.say(
    r"""
    Let $\alpha_n \sim x^n n^v (1 + g_1/n + g_2/n^2 + \ldots)$ and $\xi = x/(1+x)$. Then
    $D_n^{(k)} \sim d_0^{(k)} n^{-2k}$, where $d_0^{(k)}$ is a polynomial in $\xi$, $v$ and the
    $g_j$.
    """
)
for k, methods in ((1, ["S"]), (2, ["S", "L"]), (3, ["S", "L", "W"])):
    for name in methods:
        label = {(1, "S"): "S, L, W", (2, "L"): "L, W"}.get((k, name), name)
        page.equation(rf"\text{{{label}:}} \quad d_0^{{({k})}}", d0(name, k))

page.say("## When S beats L and W")
s, levin = d0("S", 2), d0("L", 2)
assert levin == d0("W", 2)
page.say("At $k = 2$, S is asymptotically better just when this is negative:")
page.equation(r"d_{0,S}^2 - d_{0,L}^2", sp.factor(s**2 - levin**2))
page.say(
    r"""
    So the winner depends on $g_1$ as well as on $x$ and $v$. For $\alpha_n = x^n (n+1)^v$, where
    $g_1 = v$, the same difference is
    """
)
page.equation(r"d_{0,S}^2 - d_{0,L}^2", sp.factor((s**2 - levin**2).subs(g1, v)))
page.say("The methods with the smallest leading term, for that family at $k = 2$; $3$; $4$:")


def best(rate: str, power: str, k: int) -> str:
    series = sa.Series.alternating(f"({rate})^n (n+1)^({power})")
    return "=".join(smallest({name: sa.Transform(series, name).expand(k, 1) for name in "SLW"}))


powers = ("-3", "-2", "-1", "-1/2", "1/2", "3/2")
page.table(
    ("", *(f"$v =$ {tex(sp.Rational(p))}" for p in powers)),
    (
        (f"$x = {rate}$", *("; ".join(best(rate, p, k) for k in (2, 3, 4)) for p in powers))
        for rate in ("1", "1/2", "1/10")
    ),
)
page.say(r"This ranks the methods as $n \to \infty$. For $n = 0$, see [the tables](tables.md).")
