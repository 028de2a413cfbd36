"""nsum beside PARI's sumalt and mpmath's nsum, and enclose beside nsum. Prints Markdown."""

import shutil
import subprocess
from collections.abc import Callable
from typing import Any

import mpmath as mp

import symaccel as sa
from timing import header, measure, ratio, row, seconds

Call = Callable[[], Any]
AGAINST_PARI = (  # αₙ, digits, target
    ("(n+1)^(-Pi)", 1000, 3),
    ("log(n+2)/(n+2)", 1000, 2),
    ("1/sqrt(n+1)", 1000, 1),
    ("1/(n^2+1)", 10_000, 2),
    ("1/(n^2+1)", 1000, None),
    ("1/(n^2+1)", 50, None),
    ("1/sqrt(n+1)", 50, None),
    ("atan(1/(n+1))", 1000, None),
)


def warm(alpha: str, digits: int) -> Call:
    """The series is built and analysed first. No terms are kept between sums."""
    series = sa.Series.alternating(alpha)
    sa.nsum(series, min(digits, 400))
    return lambda: sa.nsum(series, digits)


def cold(alpha: str, digits: int) -> Call:
    return lambda: sa.nsum(sa.Series.alternating(alpha), digits)


def proved(alpha: str, digits: int) -> Call:
    return lambda: sa.enclose(sa.Series.alternating(alpha), digits)


def by_mpmath(digits: int) -> Call:
    mp.mp.dps = digits
    return lambda: mp.nsum(lambda m: (-1) ** int(m) / mp.sqrt(m + 1), [0, mp.inf])


def by_pari(alpha: str, digits: int) -> float:
    """The best of five batches. Each lasts 0.1 s or more, since PARI's clock is coarse."""
    script = (
        f"default(realprecision, {digits});\n"
        "f() = my(t = getwalltime(), c = 0); while(getwalltime() - t < 100, c++;"
        f" sumalt(n = 0, (-1)^n * ({alpha}))); (getwalltime() - t) / c;\n"
        'printf("%.6f", vecmin(vector(5, i, f())))\n'
    )
    command = ["gp", "-q", "-f", "-s", "400M"]
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=True)
    return float(done.stdout) / 1000


def main() -> None:
    if not shutil.which("gp"):
        raise SystemExit("This benchmark needs PARI's gp: on Debian, apt install pari-gp.")
    header("αₙ", "digits", "`nsum`", "from text", "peer", "its time", "faster", "target")
    for alpha, digits, target, peer in (
        *((*case, "PARI") for case in AGAINST_PARI),
        ("1/sqrt(n+1)", 50, 30, "mpmath"),
    ):
        rounds = [  # in turns, so that a busy spell of the machine hits both sides
            (
                measure(warm, alpha, digits)[0],
                by_pari(alpha, digits) if peer == "PARI" else measure(by_mpmath, digits)[0],
            )
            for _ in range(3)
        ]
        mine, theirs = map(min, zip(*rounds, strict=True))
        from_text = measure(cold, alpha, digits)[0]
        times = (seconds(mine), seconds(from_text), peer, seconds(theirs))
        row(
            f"`{alpha}`",
            f"{digits:,}",
            *times,
            ratio(theirs, mine, target),
            f"{target}×" * bool(target),
        )
    header("αₙ", "digits", "job, from text", "time", "peak MB")
    for alpha, digits, job in (
        ("1/(n^2+1)", 100_000, cold),
        *(
            (alpha, digits, job)
            for alpha in ("1/(n+1)", "1/(n^2+1)")
            for digits in (100, 1000)
            for job in (proved, cold)
        ),
    ):
        time, memory = measure(job, alpha, digits)
        name = "`enclose`" if job is proved else "`nsum`"
        row(f"`{alpha}`", f"{digits:,}", name, seconds(time), round(memory))


if __name__ == "__main__":
    main()
