"""Each step gains two powers of n, if r = 1 and φ has a full expansion in 1/n."""

import symaccel as sa
from page import Page

page = Page("Theorem 1")
page.say(
    r"""
    This page proves the lemmas and the first theorem of R. Nowak, *Convergence acceleration of
    alternating series* (arXiv:1702.07199), with the hypotheses that the theorem needs. The paper's
    class (2) is $\alpha_n \sim x^n n^v \sum_j g_j n^{-j/r}$, with $0 < x \le 1$ and $g_0 \neq 0$.
    S is the paper's method, L is Levin's and W is Weniger's. The equations that follow a
    machine-checked step are written out from its computation.
    """
)
proof = sa.prove()
assert proof.holds
for section in ("Lemma 2", "Lemma 1", "Theorem 1"):
    page.show(proof[section])
page.say(
    r"""
    ## Both added hypotheses are needed

    For $r > 1$, see [fractional powers](fractional.md). As for $\varphi$: the weights
    $\varphi_n^{(k)} = (n+2k-1)/(n+1) + (-1)^n/n^2$ meet the paper's condition (21), but have no
    expansion in $1/n$. On $\alpha_n = 1/(n+1)$, where Theorem 1 promises $n^{-4}$ and $n^{-6}$, the
    decay stalls:
    """
)
wobbling = sa.Nowak("(n+2k-1)/(n+1) + (-1)^n/n^2")
assert sa.verify("(-1)^n/(n+1)", wobbling, order=3).hypotheses["Ephi"].holds
for k in (2, 3):
    page.show(sa.Transform("(-1)^n/(n+1)", wobbling).expand(k, terms=2))
