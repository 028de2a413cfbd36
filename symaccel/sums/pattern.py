"""What the values of its terms show of a series: changes of pattern, decay, and divergence."""

import math
from collections.abc import Sequence
from itertools import pairwise

from symaccel.algebra.balls import Number, ball, log2


def changes(terms: Sequence[Number]) -> list[int]:
    """The positions of the terms that break the pattern of the two before, in sign or in size."""
    turns = [ball(b / a) for a, b in pairwise(terms)]
    bends = enumerate((y / x for x, y in pairwise(turns)), 2)
    return [i for i, bend in bends if not (bend.real > 0 and abs(log2(bend)) < 0.5 + 6 / i)]


def _sizes(terms: Sequence[Number]) -> list[float]:
    """log₂ of the largest term after each of an eighth, a quarter and half of the way."""
    marks = [len(terms) * j // 8 for j in (1, 2, 4, 8)]
    return [
        max(map(log2, terms[a : max(b, a + 1)])) for a, b in zip(marks, marks[1:], strict=False)
    ]


def decays(terms: Sequence[Number]) -> bool:
    """Whether the terms appear to tend to 0."""
    if sum(term.contains(0) and not term.is_zero() for term in terms[-6:]) > 2:
        return True  # they are lost in the rounding of the data
    sizes = [size for size in map(log2, terms) if math.isfinite(size)]
    steps = [b - a for a, b in pairwise(sizes)][len(sizes) // 2 :]
    if len(steps) > 4 and abs(steps[-1] - steps[0]) > 0.6 and sorted(steps) in (steps, steps[::-1]):
        return steps[-1] < steps[0]  # the ratio is like a power of n, whatever its size is now
    first, second, third = _sizes(terms)
    if third == -math.inf or max(map(log2, terms[-3:])) < third - 1:
        return True
    return second - third > 0.01 and second - third > 0.68 * (first - second)


def too_slow(terms: Sequence[Number]) -> bool:
    """Whether regular terms have one sign and fall no faster than 1/n, by Raabe's test."""
    places = [i for i, term in enumerate(terms) if not term.contains(0)]
    late = places[len(places) // 2 :]
    if len(late) < 3 or len(terms) - places[-1] > 3 + 2 * (late[1] - late[0]):
        return False
    turns = [ball(terms[j] / terms[i]) for i, j in zip(late, late[1:], strict=False)]
    if not all(turn.real > 10 * abs(turn.imag) for turn in turns):
        return False
    if changes([terms[i] for i in places])[-1:] > [len(places) // 2]:
        return False

    def slope(i: int, j: int) -> float:
        return (log2(terms[i]) - log2(terms[j])) / math.log2((j + 1) / (i + 1))

    early, last = slope(places[len(places) // 4], late[0]), slope(late[0], late[-1])
    heading = 2 * last - early  # where the slope tends, if it nears its limit like 1/n
    slow = max(last, slope(late[-2], late[-1]) - 1) < 1.01 and heading < 1.05
    return slow or not decays(terms) or (last < early and heading < 1.01)
