"""How fast s₀^(k) settles as k grows: a measurement on the diagonal of the array."""

import math
import random
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from symaccel._limits import as_integer
from symaccel.algebra.balls import Number, ball, bits_for, log2, precision, radius
from symaccel.algebra.column import defined
from symaccel.display.sentences import say
from symaccel.display.shown import Block, Shown
from symaccel.errors import InputError, SymaccelError, TooLarge
from symaccel.methods.scheme import Scheme
from symaccel.series.source import Source
from symaccel.tables import plots
from symaccel.tables.accuracy import Reference, right_digits
from symaccel.tables.array import ball_terms, first_entry, rows
from symaccel.tables.checked import checked_rows
from symaccel.tables.envelope import LONG, Law, Point, law_of
from symaccel.tables.known_rates import Known, known_rate

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FEWEST = 8  # steps from which a rate is read
STILL = 3  # steps in a row that must be 0 for the diagonal to count as constant
CHECKED = 15  # digits to which the limit of the diagonal is compared with the sum
Diagonal = Sequence[Number | None]


@dataclass(frozen=True, repr=False)
class Rate(Shown):
    """The law of the error of s₀^(k) as k grows. It is a measurement, and no proof.

    `Transform.rate` returns one.

    Attributes
    ----------
    law
        The kind of law, such as "geometric".
    digits_per_term, error
        The digits that one more term gains, and an estimate of the error of that figure.
    power, power_error
        The power of k in a slower law, and an estimate of its error.
    known
        The digits per term that a formula gives, if one is known to apply.
    order
        The highest order that the measurement rests on.

    Examples
    --------
    >>> import symaccel as sa
    >>> rate = sa.Transform("(-1)^n/(n+1)", "L").rate(100)
    >>> rate.law, round(rate.digits_per_term, 1), round(rate.known, 3)
    ('geometric', 1.2, 1.245)
    """

    _source: Source
    _method: Scheme
    _law: Law
    _steps: tuple[Point, ...]
    _known: Known | None
    _notes: tuple[str, ...]
    order: int

    @property
    def law(self) -> str:
        """The law: "geometric", "slower", "faster", "exact" or "diverges".

        The last includes a diagonal that is not seen to settle, and one that settles on a value
        other than the sum.
        """
        return self._law.name

    @property
    def digits_per_term(self) -> float:
        """The digits that are gained for each term that is used.

        For a geometric law it is the limit as k → ∞. For any other it is the mean over the last
        half of the orders, or ∞ if the method is exact.
        """
        return self._law.rate

    @property
    def error(self) -> float:
        """An estimate of the error of `digits_per_term`."""
        return self._law.error

    @property
    def power(self) -> float | None:
        """The power p of a slower law, or None for any other law.

        If p is positive, the right digits grow like kᵖ. If it is negative, the error itself falls
        only like kᵖ.
        """
        return self._law.power

    @property
    def power_error(self) -> float | None:
        """An estimate of the error of `power`."""
        return self._law.power_error

    @property
    def known(self) -> float | None:
        """The digits per term that a formula gives, or None if none is known to apply."""
        return self._known.value if self._known else None

    def _verdict(self) -> str:
        gain = f"{_with_error(self.digits_per_term, self.error)} digits a term"
        lately = f"Over the last half of the orders it gains {gain}."
        if self.power is not None:
            power = _with_error(self.power, self.power_error or 0)
            what = "right digits grow" if self.power > 0 else "error falls only"
            return f"is slower than geometric: the {what} like k^p, with p = {power}. {lately}"
        return {
            "geometric": f"converges geometrically, with {gain}.",
            "slower": f"is slower than geometric. {lately}",
            "faster": f"is faster than geometric. {lately}",
            "exact": "is exact: from some order on, its value does not change.",
            "diverges": "is not seen to converge to the sum.",
        }[self.law]

    def _blocks(self) -> list[Block]:
        blocks = [*self._source.blocks(), f"Method {self._method.name} {self._verdict()}"]
        if known := self._known:
            blocks.append(f"Theory gives {known.formula} = {known.value:.4f}, {known.grounds}.")
            if self.law != "geometric" or abs(known.value - self.digits_per_term) > self.error:
                blocks.append("The two disagree: that rate may set in only at higher orders.")
        elif self.law in ("slower", "faster"):
            blocks.append("A geometric law that sets in late can look the same at these orders.")
        measured = say(
            "This is a measurement on $s₀^(k)$ for k ≤ {order}, from {terms} terms, and no proof.",
            order=str(self.order),
            terms=str(self._method.reach(self.order)),
        )
        return [*blocks, measured, *self._notes]

    def _data(self) -> dict[str, object]:
        names = ("law", "digits_per_term", "error", "power", "power_error", "known", "order")
        return {name: getattr(self, name) for name in names}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the digits to which successive orders agree, against the terms that they use.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib Axes
            The axes that were drawn on. A geometric law is drawn as a dashed line.

        Raises
        ------
        UnsupportedError
            If matplotlib is missing.

        Examples
        --------
        >>> import symaccel as sa
        >>> ax = sa.Transform("(-1)^n/(n+1)").rate(40).plot()
        """
        slope = self.digits_per_term if self.law == "geometric" else None
        return plots.gains(ax, self._steps, slope, f"{self._method.name}: {self.law}")


def _with_error(value: float, error: float) -> str:
    """Write a figure with its error, which is rounded up and covers the figure's rounding."""
    places = min(max(1 - math.floor(math.log10(error)), 0), 4) if error else 4
    if not math.isfinite(value):
        return "∞"
    shown = math.ceil((error + abs(value - round(value, places))) * 10**places) / 10**places
    return f"{value:z.{places}f} ± {shown:.{places}f}"


def _gap(x: Number | None, y: Number | None) -> float | None:
    """Return −log₁₀|x − y|: ∞ if they cannot be told apart, and None if one is undefined."""
    if x is None or y is None:
        return None
    gap = ball(x - y)
    return math.inf if log2(gap) <= log2(radius(gap)) + 4 else -log2(gap) * math.log10(2)


def _moving(diagonal: Diagonal) -> int:
    """Return the last order whose entry differs from the one before it."""
    gaps = enumerate((_gap(x, y) for x, y in pairwise(diagonal)), 1)
    return max((j for j, gap in gaps if gap not in (None, math.inf)), default=0)


def _resolved(source: Source, method: Scheme, order: int) -> tuple[Diagonal, bool]:
    """Return the diagonal as far as its steps can be resolved, and whether it is then constant.

    It counts as constant if three times the digits show no later step.
    """
    digits, last, diagonal = 2 * order + 60, -1, list[Number | None]()
    for _ in range(4):
        try:
            diagonal = [row[0] for row in checked_rows(source, method, order, digits, first_entry)]
        except TooLarge:
            if last < FEWEST:
                raise
            break
        with precision(bits_for(digits)):  # so that no entry claims more digits than were asked for
            diagonal = [None if x is None else +ball(x) for x in diagonal]
            last, before = _moving(diagonal), last
        if last == before:
            return diagonal[: last + 1], diagonal[-1] is not None
        if last > order - STILL or last >= 3 * LONG:
            break
        digits *= 3
    return diagonal[: last + 1], False


def _above_rounding(method: Scheme, terms: Sequence[Number], order: int) -> Diagonal:
    """Return the diagonal of rounded terms, as far as its steps stand well above their noise.

    The noise is what moving the terms to the ends of their balls does, in two random ways.
    """
    rng, runs = random.Random(0), []
    for signs in ((0,), (-1, 1), (-1, 1)):
        moved = [(x.mid() + rng.choice(signs) * radius(x)).mid() for x in map(ball, terms)]
        runs.append([row[0] if defined(row[0]) else None for row in rows(method, moved, order)])
    lost = 0
    for j in range(1, order + 1):
        step, noise = _gap(*runs[0][j - 1 : j + 1]), [_gap(runs[0][j], run[j]) for run in runs[1:]]
        clear = step is not None and all(x is not None and step + 0.5 < x for x in noise)
        lost = 0 if clear else lost + 1
        if lost == STILL:
            break
    return runs[0][: j + 1 - lost]


def _diagonal(source: Source, method: Scheme, order: int) -> tuple[Diagonal, bool, bool]:
    """Return the entries that show the law, whether they stay, and whether terms are rounded."""
    count, listed = method.reach(order), source.listed
    with precision(64):
        rounded = listed.rounded if listed else source.sample(0, count).floats
    if not rounded:
        return *_resolved(source, method, order), False
    with precision(4000 + 10 * order):
        terms = listed.balls()[0][:count] if listed else ball_terms(source, count).values
        return _above_rounding(method, terms, order), False, True


def _points(method: Scheme, gaps: Sequence[float | None]) -> list[Point]:
    """Pair the finite gaps with the terms that their orders use.

    Order 0 is left out, and of orders that use the same terms only the highest is kept.
    """
    finite = ((j, y) for j, y in enumerate(gaps) if j and y is not None and y < math.inf)
    return list({method.reach(j): y for j, y in finite}.items())


def rate(source: Source, method: Scheme, order: int, reference: Callable[[int], Reference]) -> Rate:
    """Measure the law from the steps of the diagonal, and compare its limit with the sum."""
    source.require_numbers()
    asked = as_integer(order, "order", FEWEST + 2, "order")
    length = source.length or math.inf
    order = max((j for j in range(asked + 1) if method.reach(j) <= length), default=0)
    if order <= STILL:
        raise InputError(
            f"Too few terms: a rate of method {method.name} needs {method.reach(FEWEST + 2)}, and "
            f"there are {length}."
        )
    diagonal, constant, rounded = _diagonal(source, method, order)
    last, notes = len(diagonal) - 1, []
    with precision(64):
        steps = _points(method, [_gap(x, y) for x, y in pairwise(diagonal)])
        # Two later entries, so that an error that alternates is seen at every order.
        far = [[_gap(diagonal[j], diagonal[2 * j + i]) for i in (0, 1)] for j in range(last // 2)]
        distances = _points(method, [min((y or math.inf) for y in pair) for pair in far])
        size = -(_gap(diagonal[-1], 0) or 0)
    total = None
    with suppress(SymaccelError):
        total = reference(CHECKED)
    right = right_digits(diagonal[-1], total) if total and diagonal[-1] is not None else None
    # A nonlinear method that has reached the sum divides by 0 at its next step.
    arrived = not rounded and len(steps) < FEWEST and last < order - STILL and right == CHECKED
    if constant or arrived:
        law, settled, last = Law("exact", math.inf, 0.0), math.inf, order if constant else last
    elif len({method.reach(j) for j in range(asked + 1)}) < FEWEST:
        raise InputError(
            f"Method {method.name} takes no more terms as k grows, so it has no rate per term. "
            "Let its step read a later sum or term, such as s(n+1)."
        )
    elif len(steps) < FEWEST:
        cause = "the rounding of the terms" if rounded else "a zero denominator, or too few terms,"
        raise InputError(
            f"Cannot tell the rate of method {method.name}: {cause} leaves {len(steps)} steps of "
            f"the diagonal, and {FEWEST} are needed. Give more terms or more digits of them. If "
            "the method is exact at a low order, its diagonal shows that."
        )
    else:
        law, settled = law_of(steps, distances), min(y for _, y in steps[-FEWEST // 2 :]) + size
        if last <= order - STILL and rounded:
            notes.append("At higher orders, the rounding of the terms hides the error.")
        if law.name == "geometric" and (len(steps) < LONG or law.error > law.rate / 4):
            notes.append("These orders cannot tell a geometric law from a slower or faster one.")
    if law.name in ("geometric", "faster", "exact"):
        if total is None or right is None:
            notes.append("The value at which it settles could not be compared with the sum.")
        elif right < min(settled, total.digits) - 4:
            notes.append(f"It settles on a value that differs from {total.origin}.")
            if source.listed is None:  # the sum of a list is itself only an extrapolation
                law = Law("diverges", 0.0, 0.0)
    shown = tuple((m, y + size if math.isfinite(size) and law.rate > 0 else y) for m, y in steps)
    return Rate(source, method, law, shown, known_rate(source, method), tuple(notes), last)
