"""nsum beside PARI and mpmath, and a proof beside an estimate. Prints Markdown."""

import shutil
import subprocess
from collections.abc import Callable
from typing import Any

import mpmath as mp

import symaccel as sa
from timing import header, measure, ratio, row, seconds

Call = Callable[[], Any]
ROUNDS = 5
AGAINST_PARI = (  # the term, its first index, digits, PARI's function, and the target
    ("(-1)^n*(n+1)^(-Pi)", 0, 1000, "sumalt", 3),
    ("(-1)^n*log(n+2)/(n+2)", 0, 1000, "sumalt", 2),
    ("(-1)^n/sqrt(n+1)", 0, 1000, "sumalt", 2),
    ("(-1)^n*atan(1/(n+1))", 0, 1000, "sumalt", None),
    ("(-1)^n/(n^2+1)", 0, 10_000, "sumalt", 2),
    ("(-1)^n/(n^2+1)", 0, 1000, "sumalt", 1),
    ("(-1)^n*(n^(1/n)-1)", 1, 5000, "sumalt", 1),
    ("log(n+1)/(n+2)^2", 0, 1000, "sumnum", 3),
    ("1/(n^2+1)", 0, 1000, "sumnumrat", 1),
    ("(-1)^n/(n^2+1)", 0, 50, "sumalt", None),
    ("(-1)^n/sqrt(n+1)", 0, 50, "sumalt", None),
)


def warm(term: str, start: int, digits: int) -> Call:
    """The series is built and analysed first. No terms are kept between sums."""
    series = sa.Series(term, start)
    sa.nsum(series, min(digits, 400))
    return lambda: sa.nsum(series, digits)


def cold(term: str, start: int, digits: int, prove: bool = False) -> Call:
    return lambda: sa.nsum(term, digits, start=start, prove=prove)


def by_mpmath(digits: int) -> Call:
    mp.mp.dps = digits
    return lambda: mp.nsum(lambda m: (-1) ** int(m) / mp.sqrt(m + 1), [0, mp.inf])


def by_pari(term: str, start: int, digits: int, function: str) -> float:
    """The best of the batches in 0.6 s. Each lasts 0.1 s or more, since PARI's clock is coarse."""
    call = (
        f"sumnumrat({term}, {start})"
        if function == "sumnumrat"
        else f"{function}(n = {start}, {term})"
    )
    script = (
        f"default(realprecision, {digits});\n"
        "f() = my(t = getwalltime(), c = 0); while(getwalltime() - t < 100, c++;"
        f" {call}); (getwalltime() - t) / c;\n"
        "began = getwalltime(); best = f();"
        "while(getwalltime() - began < 600, best = min(best, f()));\n"
        'printf("%.6f", best)\n'
    )
    command = ["gp", "-q", "-f", "-s", "1G"]
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=True)
    return float(done.stdout) / 1000


def main() -> None:
    if not shutil.which("gp"):
        raise SystemExit("This benchmark needs PARI's gp: on Debian, apt install pari-gp.")
    header("term", "digits", "`nsum`", "from text", "peer", "its time", "faster", "target")
    for *job, peer, target in (*AGAINST_PARI, ("(-1)^n/sqrt(n+1)", 0, 50, "mpmath", 30)):
        rounds = [  # in turns, so that a busy spell of the machine hits both sides
            (
                measure(warm, *job)[0],
                measure(by_mpmath, job[2])[0] if peer == "mpmath" else by_pari(*job, peer),
            )
            for _ in range(ROUNDS)
        ]
        mine, theirs = map(min, zip(*rounds, strict=True))
        times = (seconds(mine), seconds(measure(cold, *job)[0]), f"`{peer}`", seconds(theirs))
        goal = f"{target}×" if target else ""
        row(f"`{job[0]}`", f"{job[2]:,}", *times, ratio(theirs, mine, target), goal)
    header("1,000 digits, from text", "estimated", "proved")
    for term in ("(-1)^n/(n+1)", "(-1)^n/sqrt(n+1)", "log(n+1)/(n+2)^2"):
        row(f"`{term}`", *(seconds(measure(cold, term, 0, 1000, x)[0]) for x in (False, True)))


if __name__ == "__main__":
    main()
