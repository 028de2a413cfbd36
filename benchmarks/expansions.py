"""expand beside sympy.series, on terms, tails and partial sums. Prints Markdown."""

import multiprocessing
from collections.abc import Callable
from typing import Any

import sympy as sp

import symaccel as sa
from symaccel import n
from timing import header, measure, ratio, row, seconds

Call = Callable[[], Any]
PATIENCE = 30  # seconds for SymPy
TERMS = (  # with the power of 1/n up to which SymPy must go for six terms
    *(("binomial(2n,n)", 6), ("n!", 6), ("binomial(n+z,n)", 6), ("(1+1/n)^n", 6)),
    *(("harmonic(n)", 9), ("polygamma(1,n)", 10), ("n^(1/n)-1", 7), ("1/log(n+2)", 6)),
    *(("exp(n^2) erfc(n)", 12), ("1/(n+(-1)^n)", 7)),
)
TAILS = (
    "1/n^2",
    "(-1)^(n+1)/(2n-1)",
    "1/(n 2^n)",
    "log(n)/n^2",
    "1/(n log(n)^2)",
    "sin(n)/n",
    "exp(-sqrt(n))",
)
SUMS = ("sqrt(n)", "log(n)", "log(n)/n", "(-1)^(n+1)/n", "binomial(2n,n)")


def ours(term: str, count: int, of: str) -> Call:
    return lambda: sa.expand(term, count, of, 1).expr


def theirs(term: str, power: int) -> Call:
    m = sp.Symbol("n", positive=True)
    expr = sa.Series(term).term.subs(n, m)
    return lambda: sp.series(expr, m, sp.oo, power)


def _answer(term: str, power: int) -> None:
    try:
        found = theirs(term, power)()
    except Exception:
        raise SystemExit(1) from None
    unexpanded = found.has(sp.Subs, sp.binomial, sp.factorial, sp.gamma, sp.harmonic, sp.erfc)
    raise SystemExit(1 if unexpanded or not found.has(sp.Order) else 0)


def answers(term: str, power: int) -> bool:
    process = multiprocessing.get_context("spawn").Process(target=_answer, args=(term, power))
    process.start()
    process.join(PATIENCE)
    process.kill()
    return process.exitcode == 0


def main() -> None:
    header("six terms of", "`expand`", "`sympy.series`", "faster")
    both = []
    for term, power in TERMS:
        mine = measure(ours, term, 6, "term")[0]
        if answers(term, power):
            both.append((measure(theirs, term, power)[0], mine))
            row(f"`{term}`", seconds(mine), seconds(both[-1][0]), ratio(*both[-1]))
        else:
            row(f"`{term}`", seconds(mine), "no answer", "")
    peer, mine = map(sum, zip(*both, strict=True))
    row("all that SymPy answers", seconds(mine), seconds(peer), ratio(peer, mine, 10))
    header("job", "time")
    for of, terms in (("tail", TAILS), ("partial_sum", SUMS)):
        time, term = max((measure(ours, term, 6, of)[0], term) for term in terms)
        row(f"six terms of the slowest of {len(terms)} with `of={of!r}`, `{term}`", seconds(time))
    for term in ("binomial(2n,n)", "harmonic(n)"):
        row(f"100 terms of `{term}`", seconds(measure(ours, term, 100, "term")[0]))


if __name__ == "__main__":
    main()
