"""Subsequences of a list of values, to which the models are fitted.

Every second value is smooth where the whole list has a part that alternates. Values that lie far
apart amplify their rounding errors less, and make a slow oscillation quick.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import comb

from flint import arb

from symaccel.algebra.balls import Number
from symaccel.extrapolation.patterns import bends, is_even, turns

LONGEST_PERIOD = 12
LONGEST_REGULAR = 2000  # values
FEWEST_IN_VIEW = 5  # values
SPREAD = 1.25  # the ratio of neighbouring sizes in a geometric subsequence
COARSE = (12, 32, 90)  # a long list is also thinned to about so many values


@dataclass(frozen=True)
class View:
    """The members of a sequence at some `places`. Its differences go back by `stride` places.

    `members` are exact midpoints, and `all_sizes` are the increasing n at which they were taken.
    """

    all_sizes: Sequence[arb]
    members: Sequence[Number]
    places: Sequence[int]
    stride: int = 1

    def __len__(self) -> int:
        return len(self.places)

    def size(self, i: int) -> arb:
        return self.all_sizes[self.places[i]]

    def value(self, i: int) -> Number:
        return self.members[self.places[i]]

    def difference(self, i: int, order: int = 1) -> Number:
        """A backward difference. The sequence counts as 0 before it starts, as partial sums do."""
        places = range(self.places[i], -1, -self.stride)[: order + 1]
        weighted = ((-1) ** j * comb(order, j) * self.members[p] for j, p in enumerate(places))
        return sum(weighted, arb(0)).mid()

    @cached_property
    def is_even(self) -> bool:
        """Whether the sizes are in arithmetic progression."""
        return is_even([self.all_sizes[p] for p in self.places])

    @property
    def is_consecutive(self) -> bool:
        """Whether its differences are those of its own neighbouring values."""
        return isinstance(self.places, range) and self.places.step == self.stride

    @cached_property
    def regular(self) -> "View":
        """Its last part, in which the ratio of consecutive differences keeps its direction.

        A model with one remainder estimate holds only there. Near a zero of the differences, such a
        model gives all its weight to one value, and seems to have settled on that.
        """
        first = len(self) - 2
        steps = [self.difference(i) for i in (first, first + 1)] if first >= 0 else []
        while first > max(len(self) - LONGEST_REGULAR, 0):
            steps = [self.difference(first - 1), *steps[:2]]
            if not (steps[0] * steps[2] / steps[1] ** 2).real > 0:
                break
            first -= 1
        return replace(self, places=self.places[max(first, 0) :])

    @cached_property
    def linearity(self) -> float:
        """The distance of the ratio of the differences from 1, over its change in the last quarter.

        It is about 3 for a power of n, and large where the convergence is linear.
        """
        last = len(self) - 1
        ratios = [self.difference(i) / self.difference(i - 1) for i in (last, last - last // 4 - 1)]
        return float(abs(1 - ratios[0]) / (abs(ratios[0] - ratios[1]) + 1e-30))

    @cached_property
    def is_unsettled(self) -> bool:
        """Whether the logarithm of the differences bends ever more, as before a zero or a pole."""
        apart = self.stride * (self.places[-1] // (24 * self.stride) * 2 or 1)
        places = range(self.places[-1], self.stride - 1, -apart)[:5][::-1]
        last = bends([self.members[p] - self.members[p - self.stride] for p in places])
        if len(last) < 3 or not is_even([self.all_sizes[p] for p in places]):
            return False
        return max(map(abs, last[1:])) > max(1.0001 * abs(last[0]), 1e-3)

    def earlier(self, by: int) -> "View":
        """The same subsequence, moved back by some places into another residue class."""
        if isinstance(self.places, range):
            return _every(self.places.step, self, self.places[-1] - by)
        return replace(self, places=[p - by for p in self.places if p >= by])


def _every(stride: int, whole: View, last: int) -> View:
    return replace(whole, places=range(last % stride, last + 1, stride), stride=stride)


def _geometric(view: View) -> View:
    """Values whose sizes fall by a constant factor from the last (Sidi's geometric sampling)."""
    kept, root = [len(view) - 1], arb(SPREAD**0.5)
    most = view.size(kept[-1]) / root
    for i in reversed(range(len(view) - 1)):
        if view.size(i) * root <= most:
            kept.append(i)
            most = view.size(i) / root
    return replace(view, places=[view.places[i] for i in reversed(kept)])


def views(whole: View, noise: Sequence[arb]) -> Iterator[tuple[View, bool]]:
    """Yield the subsequences that are worth a trial, each with whether it is smooth.

    A subsequence is smooth if its later half changes direction at most once. Only such a one can
    be a series in powers and logarithms. `noise` has the rounding error of each member.
    """
    last = len(whole) - 1

    def smooth(view: View, most_turns: int = 1) -> bool:
        late = range(max(len(view) // 2, 1), len(view))[:: 1 + len(view) // 400 * 2]
        steps = [(view.difference(i), noise[view.places[i]]) for i in late]
        return turns([step for step, error in steps if abs(step) > 4 * error]) <= most_turns

    def is_period(stride: int) -> bool:
        classes = (_every(stride, whole, last - j) for j in range(stride))
        return all(smooth(view, 1 if stride <= 2 else 0) for view in classes)

    yield whole, smooth(whole)
    strides = range(1, min(LONGEST_PERIOD, len(whole) // FEWEST_IN_VIEW) + 1)
    period = next(filter(is_period, strides), None)
    # A part that alternates may be too small to turn the sequence round.
    for stride in sorted({2, period or 2} & set(strides) - {1}):
        yield (view := _every(stride, whole, last)), smooth(view)
    for stride in sorted({period, 2} if period == 1 else {period} if period else ()):
        sparse = _geometric(_every(stride, whole, last))
        if 8 <= len(sparse) < len(whole) / stride / 1.2:
            yield sparse, True
    unit = period if period and period > 2 else 2
    for stride in sorted({len(whole) // count // unit * unit for count in COARSE}, reverse=True):
        if stride > unit:
            yield _every(stride, whole, last), False
