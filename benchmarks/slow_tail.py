"""CPU times of ordinary calls that are prone to be slow. Each should take about 3 s or less.

The value of each sum is compared with its closed form.
"""

import time
from collections.abc import Callable
from typing import Any

import mpmath as mp

import symaccel as sa
from timing import forget, header, row, seconds


def _bessel() -> Any:
    """Σ Jₙ(1000): the even orders by DLMF 10.12.4, and the odd ones by 10.22.9."""
    integral = 1000 * mp.hyp1f2(0.5, 1, 1.5, -250_000)
    return (1 + mp.besselj(0, 1000) + integral) / 2


def _remainder(method: str) -> Any:
    return sa.Transform(LOGARITHMIC, method).expand(3, of="remainder")


SUMS: list[tuple[str, int | None, int, Callable[[], Any]]] = [
    ("harmonic(n)/n^2", 1, 1000, lambda: 2 * mp.zeta(3)),
    ("binomial(2n,n)/(4^n (n+1))", 0, 1000, lambda: 2),
    ("besselj(n,1000)", 0, 30, _bessel),
    ("besselj(n,10^4)^2", 0, 30, lambda: (1 + mp.besselj(0, 10**4) ** 2) / 2),
    ("besseli(n,10^4)", 0, 30, lambda: (mp.exp(10**4) + mp.besseli(0, 10**4)) / 2),
    ("(-10^4*pi)^n/n!", 0, 30, lambda: mp.exp(-(10**4) * mp.pi)),
    ("(10^4*I)^n/n!", 0, 30, lambda: mp.expj(10**4)),
    ("hyper([1,1,1],[2,2],1)/2^n", 0, 1000, lambda: mp.pi**2 / 3),
    ("(-10^5)^n/n!", 0, 30, lambda: mp.exp(-(10**5))),
    ("binomial(n+1000,n)*(99/100)^n/100^1001", 0, 30, lambda: 1),
    ("Sum(n^500,(n,1,10^6))", None, 30, lambda: mp.bernpoly(501, 10**6 + 1) / 501),
]
LOGARITHMIC = "(-1)^n*log(n+2)/(n+2)"
OTHERS: list[tuple[str, Callable[[], Any]]] = [
    ("Π (1 − 1/pₖ²), 1 digit", lambda: sa.nprod("1-1/prime(k)^2", start=1, digits=1)),
    ("`nlimit(lambda n: n**(1/n))`", lambda: sa.nlimit(lambda n: n ** (1 / n))),
    ('`expand("n!", 500)`', lambda: sa.expand("n!", 500)),
    (
        '`verify("(-1)^n/cosh(a*n)/(n+1)", order=1)`',
        lambda: sa.verify("(-1)^n/cosh(a*n)/(n+1)", order=1),
    ),
    ("the remainder of `wynn` at k = 3", lambda: _remainder("wynn")),
    ("the remainder of `aitken` at k = 3", lambda: _remainder("aitken")),
]


def timed(call: Callable[..., Any], *args: Any, **options: Any) -> tuple[Any, str]:
    """The result of a call, or None if it is refused, and its CPU time."""
    forget()
    start = time.process_time()
    try:
        found = call(*args, **options)
    except (sa.ConvergenceError, sa.UnsupportedError):
        found = None
    return found, seconds(time.process_time() - start)


def main() -> None:
    sa.nsum("1/n^2", start=1)  # the imports are not timed
    header("call", "CPU time", "outcome")
    for text, start, digits, truth in SUMS:
        found, took = timed(sa.nsum, text, start=start, digits=digits)
        with mp.workdps(digits + 20):
            right = found is not None and abs(found.value / truth() - 1) < mp.mpf(10) ** (
                1 - digits
            )
        row(f"`{text}`, {digits:,} digits", took, "right" if right else "WRONG or refused")
    for name, call in OTHERS:
        found, took = timed(call)
        row(name, took, "refused" if found is None else "answered")


if __name__ == "__main__":
    main()
