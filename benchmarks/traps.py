"""Runs the generated traps of the tests, proved and not. Prints Markdown, and each fault."""

import signal
import sys
import time
from collections import Counter
from multiprocessing import Pool
from pathlib import Path

import mpmath as mp

import symaccel as sa
from timing import header, row

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from trap_series import trap

PATIENCE = 10  # seconds


def _too_late(*_: object) -> None:
    raise TimeoutError


def outcome(seed: int) -> tuple[str, float]:
    """Every other seed asks for a proof."""
    text, truth = trap(seed)
    began = time.process_time()
    signal.signal(signal.SIGALRM, _too_late)
    signal.alarm(3 * PATIENCE)
    try:
        found = sa.nsum(text, 30, start=1, prove=bool(seed % 2))
        with mp.workdps(60):
            right = truth is not None and abs(found.value - truth) <= found.error
        kind = "right" if right and found.status == "converged" else "wrong"
    except sa.SymaccelError as error:
        if "diverges" in str(error):
            kind = "called divergent, rightly" if truth is None else "wrong"
        else:
            kind = "refused"
    except TimeoutError:
        kind = "stopped"
    signal.alarm(0)
    spent = time.process_time() - began
    if kind == "wrong" or spent > PATIENCE or (kind == "refused" and "-v" in sys.argv):
        print(f"{kind}, {spent:.1f} s, seed {seed}: {text}", file=sys.stderr, flush=True)
    return kind, spent


def main(count: int) -> None:
    with Pool() as pool:
        found = pool.map(outcome, range(count), chunksize=10)
    header("outcome", "series", "slowest")
    for kind, total in Counter(kind for kind, _ in found).most_common():
        row(kind, f"{total:,}", f"{max(t for k, t in found if k == kind):.1f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10_000)
