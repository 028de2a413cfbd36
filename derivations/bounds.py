"""The theorems behind `nsum(prove=True)`: Chebyshev sums, Euler–Maclaurin and majorants."""

import symaccel as sa
from page import Page

page = Page("Bounds on a sum")
page.say(
    r"""
    Each proof has two halves. A walk of the formula shows that the term is analytic and bounded in
    a region. A theorem then turns that into a bound on the error of a sum. Rounding is covered
    throughout by ball arithmetic.

    ## The walk

    A *monomial* is a product of powers of $w$, $\log w$, $\log\log w$, … and of exponentials of
    such. In a region that reaches to infinity, each node of the formula is written as a short sum
    $\sum c_i(w)\, m_i(w)$. Each $m_i$ is a monomial. Each $c_i$ is an exact constant, or an
    analytic function whose values lie in a known ball. Sums and products keep this form. So do
    powers, logarithms and exponentials, by Taylor's theorem with its remainder, where the ball of
    the argument avoids 0 and the cut. Branches are chosen on the real axis and continued from
    there.

    Any other function of a bounded argument gets Cauchy's bound on its Taylor series. For a large
    argument its entry in `functions/` has a formula with an explicit remainder, and names the
    source. On the real axis alone, a coefficient need not be analytic. That gives majorants such as
    $\lvert\sin x\rvert \le 1$ and $x - 1 < \lfloor x\rfloor \le x$.

    Before the region begins, the term is bounded in boxes about the real axis, by ball arithmetic.

    ## The Chebyshev sum

    Let $a_m = z^m g(m)$ for $m \ge 0$, where $z$ is not in $[1, \infty)$. With
    $T_k(1 + 2y) = \sum c_m y^m$ and $y = -1/z$, the Chebyshev sum is the average
    $C_k = \sum_{m \le k} c_m y^m s_m / T_k(1 + 2y)$ of the partial sums.

    **Theorem 1.** Let $g$ be analytic for $\operatorname{Re} w \ge -1/2$, with
    $\lvert g(w)\rvert \le M \lvert w + 1\rvert^{q-1}$ there, for a whole $q \ge 1$. Let $\delta$ be
    the distance from $1/z$ to $[0, 1]$, and $0 < \varepsilon < \delta$. Then

    $$
    \lvert s - C_k\rvert \le M \left(\frac{q(1+\varepsilon)}{\varepsilon}\right)^q
    \frac{(1+\varepsilon)\, T_k(1 + 2\varepsilon)}{(\delta - \varepsilon)\, \lvert T_k(1 -
    2/z)\rvert}.
    $$

    Here $s$ is the sum or, if the series diverges, the continuation of $\sum z^m g(m)$ in $z$.

    **Proof.** The function $F(w) = g(w)/(w+1)^q$ is at most $M/\lvert w+1\rvert$ in the half-plane.
    By Paley and Wiener's theorem, $F(w) = \int_0^1 t^w h(t)\, dt$. By Plancherel's,

    $$
    \int_0^1 \lvert h\rvert^2 dt = \frac{1}{2\pi}\int \lvert F(-\tfrac12 + iu)\rvert^2 du
    \le \frac{M^2}{2\pi}\int \frac{du}{\frac14 + u^2} = M^2,
    $$

    and so $\int \lvert h\rvert \le M$. Let $\Theta\phi = (t\phi)'$. It multiplies $t^m$ by $m+1$,
    so $a_m = \int \Theta^q[(zt)^m]\, h\, dt$. Summing gives
    $s = \int \Theta^q[1/(1 - zt)]\, h\, dt$
    for $\lvert z\rvert < 1$. That is analytic in $z$ off $[1, \infty)$, so by Abel's theorem it
    is the sum wherever there is one. Hence $s - s_m = \int \Theta^q[(zt)^{m+1}/(1 - zt)]\, h\, dt$.
    Since $\sum c_m (yzt)^m = T_k(1 - 2t)$, the average of these is

    $$
    s - C_k = \frac{1}{T_k(1 - 2/z)} \int_0^1
    \Theta^q\left[\frac{t\, T_k(1 - 2t)}{1/z - t}\right] h\, dt.
    $$

    Within $\varepsilon$ of $[0, 1]$, the distances of $t$ from 0 and from 1 add up to at most
    $1 + 2\varepsilon$. So $\lvert T_k(1 - 2t)\rvert \le T_k(1 + 2\varepsilon)$ there, and the
    bracket is at most $(1+\varepsilon)\, T_k(1 + 2\varepsilon)/(\delta - \varepsilon)$. By Cauchy's
    bound, each $\Theta$ multiplies this by at most $q(1+\varepsilon)/\varepsilon$, on a
    neighbourhood that is narrower by $\varepsilon/q$. ∎

    With $\varepsilon$ near $(q/k)^2$ the numerator grows like a power of $k$, so the proof needs
    hardly more terms than an estimate. The walk gives $a_n = z^n f(n)$ with
    $\lvert f(w)\rvert \le C\lvert w\rvert^{q-1}$ for $\operatorname{Re} w \ge N - 1$. The theorem
    is used from the term $N$ on, with $M = C\lvert z\rvert^N (2N)^{q-1}$.

    **A long stretch before $N$.** Let $C_k(m)$ be the Chebyshev sum from the term $m$ on. Then
    $C_k(m) - C_k(m+1) - a_m$ is $\pm z^{m+1} \sum c_j \Delta^j f(m+1) / T_k(1 - 2/z)$. If
    $\lvert f\rvert \le M$ within $\rho$ of $[m+1, m+k+1]$, then
    $\lvert\Delta^j f\rvert \le M j!/\rho^j$. As $c_j \le (2k)^{2j}/(2j)!$, the sum is at most
    $M e^{2k^2/\rho}$. So the terms of the stretch add up to a difference of two Chebyshev sums.

    ## Terms of one sign

    Gregory's formula is Euler–Maclaurin with differences for derivatives. Let
    $x/\log(1 + x) = \sum G_j x^j$.

    **Theorem 2.** Let $f$ be analytic and at most $M$ within $\sigma x$ of each real $x \ge N$, and
    let its sum converge. Then for $k \ge 2$,

    $$
    \left\lvert \sum_{m \ge N} f(m) - \int_N^\infty f - \sum_{j=1}^{k-1} G_j \Delta^{j-1} f(N)
    \right\rvert \le \frac{M\, k!}{(\sigma N)^k}\left(1 + \frac{N}{k-1}\right).
    $$

    **Proof.** Integrate Newton's interpolation formula through $m, \ldots, m+k-1$ over $[m, m+1]$.
    It gives $\int_m^{m+1} f = \sum_{j<k} G_j \Delta^j f(m) + R_m$. By the formula of Hermite and
    Genocchi, $R_m$ is $G_k$ times an average of $f^{(k)}$ over $[m, m+k]$, with weights that do not
    depend on $m$. Now $\lvert G_k\rvert < 1$, and $\lvert f^{(k)}(x)\rvert \le M k!/(\sigma x)^k$
    by Cauchy's bound. Add up over $m$; the differences telescope. ∎

    The wedge $\lvert\arg w\rvert \le 1/2$ gives $\sigma = 0.47$. A stretch before $N$ is treated
    in the same way, with a box for the wedge.

    **A slow wave.** Let $f = e^{i\theta w} g$, where $\lvert\theta\rvert < 0.01$, and $g$ tends to
    0 and is at most $M$ in the wedge. Then $f^{(k)} = e^{i\theta w} h$, with
    $\lvert h^{(i)}(x)\rvert \le M (\lvert\theta\rvert + r)^k r^i$ for $i \le 2$, where
    $r = (k+2)/(\sigma x) \le 1/4$. Summing by parts twice costs $4/\lvert 1 - e^{i\theta}\rvert^2$,
    times $\lvert h(N)\rvert + \lvert h'(N)\rvert + \int \lvert h''\rvert$. So $\sum R_m$ is at most
    $5M(k+6)(\lvert\theta\rvert + r)^k/\theta^2$, with $r$ taken at $N$. The path of the integral is
    turned into the wedge, where the wave dies away.

    **The integral** is taken in $u = \log w$, by FLINT's Gauss–Legendre rule. That bounds its own
    error from the size of the integrand on ellipses, which the walk supplies. Past some $u$, the
    monomials are integrated exactly and the rest is bounded.

    Long ellipses need the *spiral* $\lvert\operatorname{Im} u\rvert \le \operatorname{Re} u$, on
    which powers and logarithms are analytic, but $\Gamma(w)$ and $2^{-w}$ are not bounded. There
    the walk is of a nearby function $\tilde f$. Each asymptotic series in it is cut where its
    remainder on the real axis is below $2^{-b}$ of the ball that stands for it, and each
    exponentially small term is left out and given such a ball. The walk's bound holds whatever
    values are taken in those balls. So by Schwarz's lemma, $\lvert f - \tilde f\rvert$ is at most
    $2^{1-b}$ times that bound on the real axis. This is added to the error, both for the nodes and
    for the integral.

    Many terms are $w^v \sum_l g_l(1/w) \log^l w$, with each $g_l$ analytic and at most $M_l$ for
    $\lvert w\rvert \ge R$. Their power series are then integrated term by term instead. By Cauchy's
    bound, what follows $K$ terms of $g_l$ is at most $2 M_l (R/x)^K$ for $x \ge 2R$.

    ## Terms that decay fast

    If $\lvert a_n\rvert \le \sum C_i\, m_i(n)$ on the real axis, the rest is bounded by comparing
    each $m_i$ with $1/n^2$, or with the nearest of $n^{-1-\eta}$, $1/(n \log^{1+\eta} n)$, …, and
    by the integral test. The largest value of a monomial comes from the signs in its derivative.

    A hypergeometric term with large parameters needs no walk. If its ratio at $N + m$ is at most
    $(m+d)/(m+d+2)$ in size, which the signs of a polynomial's coefficients show, then the terms
    after $N$ add up to at most $d\,\lvert a_N\rvert$.

    ## By machine
    """
)
for term in ("(-1)^n log(n)/sqrt(n)", "harmonic(n)/n^2", "floor(sqrt(n))/2^n"):
    found = sa.nsum(term, 20, start=1, prove=True)
    assert found.check()
    page.show(found)
