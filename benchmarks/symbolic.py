"""Closed forms and expansions, beside the same recurrence in plain SymPy. Prints Markdown."""

from collections.abc import Callable
from typing import Any

import sympy as sp

import symaccel as sa
from symaccel import n
from timing import header, measure, ratio, row, seconds

Call = Callable[[], Any]
LN2, ROOT = "1/(n+1)", "1/(n+sqrt(n)+1)"
EXAMPLES = (
    "1/(n^2+1)",
    "(2n+1)!/(4^n (n+1)!^2)",
    LN2,
    "(2n+2)!/(6^n n! (n+2)!)",
    "sqrt(n+1)/2^n",
    "1/(n+sqrt(n)+(n+1)^(1/3))",
    "n^e/(n+(n+1)^(7/2))",
)


def lemma_2(beta: Any, order: int, m: Any, shift: Any, tidy: Any) -> Any:
    """D under method S. `m` is n as the caller's kind of expression."""
    ahead, d = shift(beta), m**0
    for k in range(1, order + 1):
        b = ahead / (ahead + (m + 2 * k - 1) / (m + 1))
        d = tidy(ahead * (1 - shift(b)) * shift(d) - b * d)
    return d


def by_cancel(order: int) -> sp.Expr:
    def tidy(e: sp.Expr) -> sp.Expr:
        return sp.cancel(sp.together(e))

    return lemma_2((n + 1) / (n + 2), order, n, lambda e: e.subs(n, n + 1), tidy)


def cancel(order: int) -> Call:
    return lambda: by_cancel(order)


def field(order: int) -> Call:
    functions, m = sp.field("n", sp.QQ)
    x = m.numer

    def shift(f: Any) -> Any:
        return functions.new(f.numer.compose(x, x + 1), f.denom.compose(x, x + 1))

    return lambda: lemma_2((m + 1) / (m + 2), order, m, shift, lambda f: f).as_expr()


def cancel_and_series(order: int, terms: int) -> Call:
    return lambda: sp.series(by_cancel(order), n, sp.oo, 2 * order + terms)


def series_of_root() -> Call:
    alpha = 1 / (n + sp.sqrt(n) + 1)
    d = lemma_2(alpha.subs(n, n + 1) / alpha, 2, n, lambda e: e.subs(n, n + 1), lambda e: e)
    return lambda: sp.series(d, n, sp.oo, 5)


def ours(alpha: str | None, what: str, *arguments: int) -> Call:
    """From the text of the term to the SymPy result."""

    def call() -> Any:
        series = sa.Series.alternating(alpha) if alpha else sa.Series.generic()
        found = getattr(sa.Transform(series), what)(*arguments)
        return getattr(found, "expr", found)

    return call


def main() -> None:
    header("job", "symaccel", "plain SymPy", "its way", "faster", "target")
    for name, job, peer, way, target in (
        ("`D(8)`", (LN2, "D", 8), (cancel, 8), "`cancel(together(…))`", 1000),
        ("`D(16)`", (LN2, "D", 16), (field, 16), "`field`", 150),
        ("`expand(6, 10)`", (LN2, "expand", 6, 10), (cancel_and_series, 6, 10), "`series`", 1000),
        (f"`expand(2, 3)` of {ROOT}", (ROOT, "expand", 2, 3), (series_of_root,), "`series`", 200),
    ):
        mine, theirs = measure(ours, *job)[0], measure(*peer)[0]
        row(name, seconds(mine), seconds(theirs), way, ratio(theirs, mine, target), f"{target}×")
    header("αₙ", "job", "time", "peak MB")
    for alpha, what, *arguments in (
        (LN2, "D", 30),
        ("x^n/(n+a)", "D", 6),
        (LN2, "expand", 50, 20),
        *((alpha, "expand", 6, 10) for alpha in EXAMPLES),
        (None, "expand", 8, 1),
    ):
        time, memory = measure(ours, alpha, what, *arguments)
        job = f"`{what}({', '.join(map(str, arguments))})`"
        row(f"`{alpha}`" if alpha else "generic", job, seconds(time), round(memory))


if __name__ == "__main__":
    main()
