"""The next weight is the ratio of the differences, just where the leading coefficient is not 0."""

import sympy as sp

import symaccel as sa
from page import Page, tex

page = Page("Theorem 2")
page.say(
    r"""
    The weight $\varphi_n^{(k+1)} = D_n^{(k)}/D_{n+1}^{(k)}$ would give Aitken's step. The second
    theorem of R. Nowak, *Convergence acceleration of alternating series*, says that the methods
    come close to it. The notation, the lemmas and the condition on $\varphi$ are those of
    [Theorem 1](theorem1.md).
    """
)
proof = sa.prove()
assert proof.holds
for section in ("Theorem 2", "The leading coefficient"):
    page.show(proof[section])

page.say("The formula for W, beside the term in $n^{-2k}$ that the recurrence itself gives:")
t, rows = sa.Transform("(-1)^n/(n+1)", "W"), []
for k in range(2, 8):
    said = (-1) ** k * sp.factorial(k) * sp.factorial(k - 1) * (k - 4) / sp.Integer(4) ** k
    found = dict(t.expand(k, terms=1).terms).get(2 * k, 0)
    assert said == found
    rows.append((k, tex(said), tex(found)))
page.table(("$k$", "formula", "recurrence"), rows)

page.say("## Examples")
for heading, alpha, method, k in (
    ("Where it holds", "1/(n+1)", "S", 2),
    ("A leading coefficient that vanishes by chance", "1/(n+1)", "W", 4),
    ("A leading coefficient that vanishes because $v = 0$", "(n+1)/(n+2)", "S", 1),
    ("A fractional power", "1/(n+sqrt(n)+1)", "S", 1),
):
    series = sa.Series.alternating(alpha)
    page.say(f"### {heading}")
    page.say(f"Under {method} at $k = {k}$, on $\\alpha_n =$ {tex(series.alpha)}, the claim")
    page.parts[-1] += " " + sa.verify(series, method, k).theorem2[k].to_markdown()
