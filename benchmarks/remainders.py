"""Three terms of the remainder at k = 6, for every method. Prints Markdown."""

from collections.abc import Callable
from typing import Any

import symaccel as sa
from timing import header, measure, row, seconds

METHODS = "S L W L-u aitken sidi wynn cohen euler richardson rho theta lubkin drummond".split()
TERMS = {"ln 2": "(-1)^n/(n+1)", "ζ(2)": "1/(n+1)^2"}


def remainder(term: str, method: str) -> Callable[[], Any]:
    return lambda: sa.Transform(term, method).expand(6, 3, of="remainder").expr


if __name__ == "__main__":
    header("series", "quickest", "slowest")
    for name, term in TERMS.items():
        # On ζ(2), Drummond's transformation divides by 0 from k = 3.
        methods = [method for method in METHODS if (name, method) != ("ζ(2)", "drummond")]
        times = sorted((measure(remainder, term, method)[0], method) for method in methods)
        row(name, *(f"{seconds(time)}, {method}" for time, method in (times[0], times[-1])))
