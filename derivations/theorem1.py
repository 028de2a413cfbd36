"""Each step gains two powers of n, if r = 1 and φ has a full expansion in 1/n."""

import symaccel as sa
from page import Page

page = Page("Theorem 1")
page.say(
    r"""
    The paper's step is the weighted average

    $$
    s_n^{(k)} = \frac{\beta_{n+1} s_n^{(k-1)} + \varphi_n^{(k)} s_{n+1}^{(k-1)}}
    {\beta_{n+1} + \varphi_n^{(k)}}, \qquad \varphi_n^{(k)} = 1 + \frac{2k-2}{n} + O(n^{-2}).
    $$

    The condition on $\varphi$ is called Ephi here, after its label in the paper. Theorem 1 says
    that $D_n^{(k)} \sim n^{-2k} \sum_j d_j n^{-j/r}$ whenever
    $\alpha_n \sim x^n n^v \sum_j g_j n^{-j/r}$. This is true if $r = 1$ and $\varphi$ has a full
    expansion in $1/n$. For $r > 1$, see [fractional powers](fractional.md).

    ## The proof, for all k

    Each machine-checked link runs the library's own recurrence with every quantity symbolic.
    Here $t = 1/n$, $\tau = n^{-\theta}$ stands for a fractional power, $q$ is the denominator in
    the recurrence of L or W, and $\beta_n = x (1 + v t + h t \tau + h_2 t^2 + \ldots)$.
    """
)
proof = sa.prove()
assert proof.holds
for step in proof.steps:
    if not step.name.startswith(("Theorem 2", "One step", "Corrected")):
        page.show(step)
page.say(
    r"""
    ## Ephi alone is not enough

    The weights $\varphi_n^{(k)} = (n+2k-1)/(n+1) + (-1)^n/n^2$ meet Ephi. Yet on
    $\alpha_n = 1/(n+1)$ the decay stalls:
    """
)
report = sa.verify("(-1)^n/(n+1)", sa.Nowak("(n+2k-1)/(n+1) + (-1)^n/n^2"), order=3)
assert report.hypotheses["Ephi"].holds
for k in (2, 3):
    page.show(report.theorem1[k])
