"""How often the error of a sum from values alone is too small. Prints Markdown.

The lists come from seeded families. The truth is the sum of the formula.
"""

import random
import sys
from decimal import Decimal
from multiprocessing import Pool
from statistics import median_low

import mpmath as mp
import sympy as sp

import symaccel as sa
from timing import header, row

FAMILIES = {
    "alternating": "(-1)^n {log}/(n+{a})^{s}",
    "geometric": "({z})^n {log}/(n+{a})^{s}",
    "nearly geometric": "(1-1/{large})^n/(n+{a})^({s}-1)",
    "one sign": "1/(n+{a})^(1+{s}) + {z}/(n+{b})^(2+{s})",
    "one sign, logarithms": "log(n+{a})^({power})/(n+1)^(1+{s})",
    "one sign, far shift": "1/(n+{large}^2)^(1+{s})",
    "wave": "cos({a}*n+{b})/n^{s}",
    "slow wave": "sin(10n/{large}+{phase})/n^{s}",
    "late pole": "(-1)^n/((n-{place})^2+({z})^2)",
    "parity": "(2+{z}*(-1)^n)/(n+{a})^(1+{s})",
    "fast": "({z}*{a})^n/n!^{s}",
    "divergent": "(-1)^n n!/({a}+1)^n",
}
FORMS = (float, lambda x: mp.nstr(x, 40, strip_zeros=False), lambda x: f"{Decimal(str(x)):.6f}")


def case(seed: int) -> tuple[str, sa.Series, list[object]]:
    rng = random.Random(seed)
    name, count = rng.choice(list(FAMILIES)), rng.choice([8, 12, 16, 20, 30, 40, 60, 100])
    term = FAMILIES[name].format(
        a=f"({rng.randint(1, 50)}/10)",
        b=f"({rng.randint(1, 50)}/10)",
        s=f"({rng.randint(2, 12)}/4)",
        z=f"{rng.choice([-1, 1]) * rng.randint(5, 95)}/100",
        log=rng.choice(["", "log(n+1)"]),
        power=rng.choice([-1, 1, 2]) if seed % 5 else "1/2",
        large=rng.randint(20, 400),
        phase=rng.choice([0, 1]),
        place=f"{rng.randint(2, count * 3 // 4)}.3",
    )
    series = sa.Series(term.replace("log(n+(", "log(1+n+("), 1)
    function = sp.lambdify(sa.n, series.term, "mpmath")
    with mp.workdps(60):
        terms = [function(mp.mpf(m + 1)) for m in range(count)]
        return name, series, list(map(rng.choice(FORMS), terms))


def trial(seed: int) -> tuple[str, float | None, int]:
    """The family, the true error over the claimed one or None for a refusal, and the digits."""
    name, series, values = case(seed)
    try:
        found = sa.nsum(sa.Series.from_terms(values))
    except sa.ConvergenceError:
        return name, None, 0
    with mp.workdps(60):
        return name, float(abs(found.value - sa.nsum(series, 50).value) / found.error), found.digits


def main(count: int) -> None:
    with Pool() as pool:
        trials = pool.map(trial, range(count))
    header("family", "lists", "refused", "median digits", "error too small")
    for name in [*FAMILIES, "all"]:
        own = [t for t in trials if name in (t[0], "all")]
        summed = [t for t in own if t[1] is not None]
        short = sum(t[1] > 1 for t in summed)
        digits = median_low(t[2] for t in summed) if summed else ""
        row(name, len(own), len(own) - len(summed), digits, short)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3000)
