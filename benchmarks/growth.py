"""Time and memory at the usual size and at ten times that, and the start of the command line."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import symaccel as sa
from timing import header, measure, ratio, row, seconds

Call = Callable[[], Any]


def expansion(size: int) -> Call:
    return lambda: sa.expand("binomial(2n,n)", size)


def alternating(size: int) -> Call:
    return lambda: sa.nsum("(-1)^n/(n^2+1)", size)


def euler(size: int) -> Call:
    return lambda: sa.nsum("(-1)^n n!", size)


def gamma_ratio(size: int) -> Call:
    return lambda: sa.nsum("binomial(2n,n)/(4^n (n+1))", size)


def table(size: int) -> Call:
    return lambda: sa.Transform("(-1)^n/(n+1)").table(size)


def file(size: int) -> Call:
    folder = tempfile.TemporaryDirectory()
    with open(Path(folder.name, "terms.csv"), "w") as lines:
        lines.writelines(f"{m},{(-1) ** m / (m + 1)}\n" for m in range(size))
    return lambda: sa.nsum(sa.Series.from_file(Path(folder.name, "terms.csv")))


def started(*words: str) -> float:
    times = []
    for _ in range(7):
        began = time.perf_counter()
        subprocess.run([sys.executable, *words], capture_output=True, check=True)
        times.append(time.perf_counter() - began)
    return min(times)


def main() -> None:
    header("job", "size", "time", "peak MB", "ten times", "time", "peak MB")
    for name, job, size in (
        ("terms of `expand` of C(2n, n)", expansion, 10),
        ("digits of Σ (−1)ⁿ/(n²+1)", alternating, 10_000),
        ("digits of Σ (−1)ⁿ n!", euler, 100),
        ("digits of Σ C(2n, n)/(4ⁿ (n+1))", gamma_ratio, 30),
        ("order of a table", table, 50),
        ("terms in a file, read and summed", file, 10_000),
    ):
        cells = []
        for count in (size, 10 * size):
            spent, memory = measure(job, count)
            cells += [f"{count:,}", seconds(spent), round(memory)]
        row(name, *cells)
    mine, theirs = started("-m", "symaccel", "--help"), started("-c", "import sympy")
    header("`symaccel --help`", "`import sympy`", "faster", "target")
    row(seconds(mine), seconds(theirs), ratio(theirs, mine, 1.5), "1.5×")


if __name__ == "__main__":
    main()
