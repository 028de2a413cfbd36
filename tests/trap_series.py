"""A seeded generator of series that are built to slip between sample points, with their sums."""

import random

import mpmath as mp


def _eta(a):
    """Σ (−1)ⁿ/(n + a) from n = 0."""
    return (mp.digamma((a + 1) / 2) - mp.digamma(a / 2)) / 2


def _summand(rng):
    """A term from n = 1, and its sum: None if it diverges to infinity."""
    late, mid, small = (
        rng.randint(2, 9) * 10 ** rng.randint(1, 7),
        rng.randint(30, 900),
        rng.randint(1, 9),
    )
    pole, wave, power = mp.mpf(late) + mp.mpf(1) / 3, mp.mpf(small) / late, 1 + mp.mpf(small) / mid
    return rng.choice(
        [
            (f"exp(-{mid})*{mid}^n/n!", lambda: 1 - mp.exp(-mid)),
            (
                f"exp(-(n-{late})^2/{small})",
                lambda: mp.nsum(lambda j: mp.exp(-(j**2) / small), [1 - min(late, 90), 90]),
            ),
            (f"binomial(n+{mid},n)/2^(n+{mid}+1)", lambda: 1 - mp.mpf(2) ** (-mid - 1)),
            (
                f"n^{small}*(1-1/{mid})^n/{mid}^{small + 1}",
                lambda: mp.polylog(-small, 1 - mp.mpf(1) / mid) / mid ** (small + 1),
            ),
            (f"(-1)^n/(n-{late}-1/3)", lambda: -_eta(1 - pole)),
            (f"1/(n-{late}-1/3)^2", lambda: mp.pi**2 / mp.sinpi(pole) ** 2 - mp.polygamma(1, pole)),
            (
                f"1/((n-{late})^2+{small}^2)",
                lambda: (
                    mp.pi * mp.coth(mp.pi * small) / small
                    - mp.digamma(mp.mpc(late, small)).imag / small
                ),
            ),
            (f"sin({small}n/{late})/n", lambda: (mp.pi - wave) / 2),
            (
                f"cos((2pi+{small}/{late})n)/n^2",
                lambda: mp.pi**2 / 6 - mp.pi * wave / 2 + wave**2 / 4,
            ),
            (f"1/n^(1+{small}/{mid})", lambda: mp.zeta(power)),
            (f"log(n)/n^(1+{small}/{mid})", lambda: -mp.zeta(power, derivative=1)),
            (f"(-1)^n/n^({small}/{mid})", lambda: -mp.altzeta(power - 1)),
            (f"floor(n/{mid})/2^n*2^{mid}", lambda: 2 / (1 - mp.mpf(2) ** -mid)),
            (f"1/{small + 1}^n", lambda: mp.mpf(1) / small),
            (f"1/(10^{mid}*n)", None),
            (f"1/(n^(1-1/{mid})*log(n+1)^{small + 9})", None),
            (f"(1+1/{late})^n/10^{mid}/n^2", None),
        ]
    )


def trap(seed):
    """A sum of one to three summands, and its value at 50 digits or None."""
    rng = random.Random(seed)
    with mp.workdps(60):
        parts = [(rng.randint(1, 5), *_summand(rng)) for _ in range(rng.randint(1, 3))]
        text = " + ".join(f"{weight}*({term})" for weight, term, _ in parts)
        if any(truth is None for *_, truth in parts):
            return text, None
        return text, sum(weight * truth() for weight, _, truth in parts)
