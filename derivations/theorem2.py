"""The next weight is the ratio of the differences, if the leading coefficient is not 0."""

import symaccel as sa
from page import Page

page = Page("Theorem 2")
page.say(
    r"""
    The weight $\varphi_n^{(k+1)} = D_n^{(k)}/D_{n+1}^{(k)}$ would give Aitken's step. Theorem 2
    says that the methods come close to it:

    $$
    \frac{D_n^{(k)}}{D_{n+1}^{(k)}} = \varphi_n^{(k+1)} \left(1 + O(n^{-2})\right).
    $$

    This follows from [Theorem 1](theorem1.md) if $d_0 \neq 0$, and if no fractional power lies
    between $n^{-2k}$ and $n^{-2k-1}$. With $t = 1/n$:
    """
)
page.show(next(step for step in sa.prove().steps if step.name == "Theorem 2"))
for heading, alpha, method, k in (
    ("Where it holds", "1/(n+1)", "S", 2),
    ("A leading coefficient that vanishes by chance", "1/(n+1)", "W", 4),
    ("A leading coefficient that vanishes because v = 0", "(n+1)/(n+2)", "S", 1),
    ("A fractional power", "1/(n+sqrt(n)+1)", "S", 1),
):
    series = sa.Series.alternating(alpha)
    page.say(f"## {heading}\n\nMethod {method} at $k = {k}$, on")
    page.show(series)
    page.show(sa.verify(series, method, k).theorem2[k])
