"""The value s₀^(k) of each series in a block, and an estimate of its error.

The error of truncation is read from the last steps s₀^(k) − s₀^(k−1). That of rounding is measured
by running the method again on disturbed input, unless the steps show that nothing was amplified.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from symaccel.arrays.column import Array, Lift, rows, running
from symaccel.methods.scheme import Scheme

SAFETY = 3  # covers a remainder that falls as slowly as k^(−1/2)
QUIET = 256  # steps within so many roundings of the value show that the method was stable
NUDGE = 2  # the roundings by which input is disturbed, so that the disturbance is not rounded away
DIP = 0.4  # aₙ²/|aₙ₋₁aₙ₊₁| is below this at a dip; it is at most 1/3 beside a simple zero
STALL = 0.01  # a term so much smaller than both its neighbours may stall a method
FEW = 2  # terms with more dips than this oscillate, and no entry starts beyond their dips
Chosen = Array | slice  # some of the series in a block


@dataclass(frozen=True)
class Run:
    """A method at one order. `lift(chosen)` gives its coefficients for some of the series."""

    method: Scheme
    order: int
    lift: Callable[[Chosen], Lift]

    def rows(self, terms: Array, sums: Array, chosen: Chosen) -> Iterator[Array]:
        return rows(self.method, self.order, terms, sums, self.lift(chosen))

    def value(self, terms: Array, sums: Array, chosen: Chosen) -> Array:
        for row in self.rows(terms, sums, chosen):
            last: Array = row[0]
        return last


def estimated(run: Run, terms: Array, noise: Array) -> tuple[Array, Array]:
    """Return the value and the error of each series. `noise` is the relative error of the terms."""
    eps = np.finfo(terms.dtype).eps
    sums, sizes = running(np.add, terms), abs(terms)
    diagonal = np.array([row[0].copy() for row in run.rows(terms, sums, slice(None))][-5:])
    value, steps = diagonal[-1], abs(np.diff(diagonal, axis=0))[::-1]
    inherited = 2 * (sizes * noise).max(axis=0)
    roundings = (2 + math.sqrt(run.order)) * eps
    rounding = inherited + roundings * abs(sums).max(axis=0)
    unrest = steps[:2].sum(axis=0) + rounding

    broken = ~np.isfinite(unrest + value) | ~sizes[1:].all(axis=0)
    noise = np.broadcast_to(noise, terms.shape)
    if (at := np.flatnonzero(~broken & (unrest > QUIET * eps * abs(value)))).size:
        moved = _amplified(run, terms[:, at], sums[:, at], noise[:, at], value[at], at)
        shared = 2 * noise[:, at].min(axis=0)  # as of a factor that all the terms have
        rounding[at] = moved + (roundings + shared) * np.maximum(abs(value[at]), sizes[0, at])
    error = _truncation(steps, rounding, run.order) + rounding
    ratios = sizes[1:] / sizes[:-1]
    dips = ratios[:-1] < DIP * ratios[1:]
    if (at := np.flatnonzero(dips.any(axis=0) & ~broken)).size:
        pinned = _pinned(run, terms[:, at], sums[:, at], dips[:, at], value[at], at)
        error[at] = np.maximum(error[at], pinned)
    if (at := np.flatnonzero(broken)).size:
        value[at], spread = _limit(run, terms[:, at], sums[:, at], at)
        # Rounding can stall a table too. A true limit is found again from disturbed input.
        for a, s in _disturbed(terms[:, at], sums[:, at], noise[:, at]):
            again, its_spread = _limit(run, a, s, at)
            spread = np.maximum(spread, abs(again - value[at]) + its_spread)
        error[at] = SAFETY * spread + rounding[at]
    value[~np.isfinite(value)] = np.nan
    error[np.isnan(value) | np.isnan(error)] = np.inf
    return value, error


def _truncation(steps: Array, rounding: Array, order: int) -> Array:
    """Sum the steps to come as a geometric series. `steps` has the latest first."""
    half = len(steps) // 2
    if not half:  # there is no rate to be read
        return np.full_like(rounding, np.inf)
    late, early = steps[:half].sum(axis=0), steps[half : 2 * half].sum(axis=0)
    rate = np.fmin((late / early) ** (1 / half), 1 - 1 / (2 * order))
    step = np.maximum(steps[0], rate * steps[1])  # a single step may be small by chance
    found: Array = np.where(step > rounding, SAFETY * step / (1 - rate), step)
    return found


def _pinned(run: Run, terms: Array, sums: Array, dips: Array, value: Array, at: Array) -> Array:
    """Return the error that a dip of the terms may cause. Row j of `dips` is that of term j + 1.

    A method that divides by a small term is drawn to that partial sum, and takes small steps there.
    So the value is compared with the entry sₙ^(k) of highest order that starts after the last dip.
    """
    last = len(dips) - dips[::-1].argmax(axis=0)
    beyond = sums[-1]
    for row in run.rows(terms, sums, at):
        beyond = np.where((len(row) - 1 > last) & np.isfinite(row[-1]), row[-1], beyond)
    count = dips.sum(axis=0) - (dips[1:] & dips[:-1]).sum(axis=0)  # neighbours make one dip
    found: Array = np.where(count <= FEW, SAFETY * abs(value - beyond), 0)
    sizes = abs(terms)
    tiny = sizes[1:-1] < STALL * np.minimum(sizes[:-2], sizes[2:])
    found[(tiny & (abs(sums[1:-1] - value) < 10 * STALL * sizes[2:])).any(axis=0)] = np.inf
    return found


def _disturbed(terms: Array, sums: Array, noise: Array) -> list[tuple[Array, Array]]:
    """Return the input with the sums, and then with the terms, off by their errors.

    A method of Levin's type gives sⱼ a weight with the sign of (−1)ʲ/aⱼ₊₁. So the sums are moved
    in the directions that add up. The terms are moved by a fixed irregular pattern of signs.
    """
    nudge, j = NUDGE * np.finfo(terms.dtype).eps, np.arange(len(terms))[:, None]
    following = np.sign(np.concatenate([terms[1:], -terms[-1:]]))
    worst = np.where(j % 2, -nudge, nudge) * abs(sums) * following
    other = terms + terms * np.where(np.sin(j * j + 1) > 0, nudge + noise, -nudge - noise)
    return [(terms, sums + worst), (other, running(np.add, other))]


def _amplified(run: Run, terms: Array, sums: Array, noise: Array, value: Array, at: Array) -> Array:
    """Return how far the value may move when the input is disturbed."""
    moves = [abs(run.value(a, s, at) - value) for a, s in _disturbed(terms, sums, noise)]
    # A trial may divide by 0 where the table has converged. The other then stands for both.
    found: Array = 2 * np.fmax(*moves)
    return found


def _limit(run: Run, terms: Array, sums: Array, at: Array) -> tuple[Array, Array]:
    """Return the limit and its spread, for series on which the recurrence broke down.

    If the series has ended, or the method was exact at a lower order, then three neighbours in a
    row agree, and they give the limit. A zero amid the terms is replaced by a tiny ε instead, as in
    a table. The value is then that of the formula, which need not be near the sum.
    """
    eps, zero = np.finfo(terms.dtype).eps, terms == 0
    value, spread = np.full_like(terms[0], np.nan), np.full_like(terms[0].real, np.inf)
    each = np.arange(len(at))
    for j, row in enumerate(run.rows(terms, sums, at)):
        row = row if j else row[-3:]  # only the last partial sums show that a series has ended
        if len(row) >= 3:
            gaps = abs(np.diff(row, axis=0))
            gaps = np.nan_to_num(gaps[1:] + gaps[:-1], nan=np.inf, posinf=np.inf)
            best = gaps.argmin(axis=0)
            gap, entry = gaps[best, each], row[best + 2, each]
            better = (gap < spread) & (gap <= QUIET * eps * abs(entry))
            value[better], spread[better] = entry[better], gap[better]
    begun = np.logical_or.accumulate(~zero)
    gapped = (begun[:-1] & zero[:-1] & ~zero[1:]).any(axis=0)
    unsettled = gapped | (zero[:2].all(axis=0) & ~zero[-1]) | np.isnan(value)
    value[unsettled] = np.nan
    spread[unsettled | ~begun[-1]] = np.inf
    if (few := np.flatnonzero(unsettled & zero.any(axis=0))).size:
        tiny = eps**2 * abs(terms[:, few]).max(axis=0)
        filled = np.where(zero[:, few], tiny, terms[:, few])
        value[few] = run.value(filled, sums[:, few], at[few])
    value[~np.isfinite(sums[-1])] = np.nan
    return value, spread
