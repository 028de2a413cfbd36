"""Which models are tried on which subsequences, and the checks that each estimate must pass."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise

from flint import arb

from symaccel.algebra.balls import Number, ball, log2
from symaccel.extrapolation import models, patterns
from symaccel.extrapolation.models import Model, Table
from symaccel.extrapolation.settling import NOISE_SAFETY, Path, Rule, drift, paths
from symaccel.extrapolation.values import Values
from symaccel.extrapolation.views import View, views
from symaccel.methods.scheme import Scheme

EXACT_MARGIN = 60  # bits; rounding errors so far below what is of interest are not followed
UNSETTLED = 3  # times the error, where the steps have not yet reached their asymptotic form
ERRATIC = 300  # where agreement may be chance, an error must be so many times below the last steps
CHANCE = 12  # steps; a shorter path of erratic values may settle just because some are equal
NEAR_EXTREMUM = 100  # an error counts there only if it is so many times below the way back
LONG = 30  # values, from which a tenth of that is enough, and earlier steps count too

ALTERNATING = Rule(closing=0.9, safety=2)
SMOOTH = Rule(closing=0.6, safety=8)
IRREGULAR = Rule(closing=0.3, safety=6, least=6)
PAUSE = 30  # a step that is so many times smaller than its neighbours can pin an estimate
GIVEN_POWERS = Rule(closing=0.9, safety=3, least=2, guessed=False)


@dataclass(frozen=True, eq=False)
class Trial:
    """One model on one subsequence, and the rule by which it is judged.

    Its error counts only if it is `margin` times below the last steps of the sequence.
    """

    model: Model
    view: View
    rule: Rule
    margin: float = 0
    from_start: bool = False
    _tables: dict[int, Table] = field(default_factory=dict)

    def estimate(self, shifted: View, steps: int) -> Number:
        """The model's estimate from the last values of a shifted copy of the view."""
        if (end := shifted.places[-1]) not in self._tables:
            self._tables[end] = self.model.table(shifted)
        return self._tables[end](max(len(shifted) - 1 - steps, 0), len(shifted) - 1).mid()


@dataclass(frozen=True)
class Candidate:
    """A window of a trial that has settled, with its error."""

    trial: Trial
    path: Path
    error: arb

    def note(self) -> str:
        """The sentence that names the model, if it is more than the last value."""
        view, form, path = self.trial.view, self.trial.model.form, self.path
        first, last = (f"{float(view.size(i)):g}" for i in (path.first, path.last))
        where = f"{path.last - path.first + 1} values from n = {first} to {last}"
        return form and f"The remainder was modelled, on {where}, as {form}."


def _reach(view: View, path: Path) -> arb:
    """How many of its last steps the sequence has yet to go.

    Each order amplifies the rounding errors about so many times more than the one before.
    """
    steps = (abs(view.difference(i)) for i in (path.last - 1, path.last))
    distance = abs(path.value - view.value(path.last))
    return (distance / (max(x.upper() for x in steps) + path.noise)).upper()


def _pinned(view: View, path: Path) -> bool:
    """Whether the estimate is just a value at which the sequence paused, and then moved on.

    Many methods divide by the steps. They return that value from every window that holds a step of
    0, or of nearly 0, so these estimates agree without being right.
    """
    places = range(max(path.first - 3, 0), path.last + 1)
    gaps = [abs(view.value(i) - path.value).mid() for i in places]
    around = zip(accumulate(gaps, max), gaps[1:], gaps[2:], gaps[3:], strict=False)
    return any(PAUSE * (a + b + path.noise) < min(before, after) for before, a, b, after in around)


@dataclass(frozen=True)
class Contest:
    """The trials on one list. Below `floor`, a difference is of no interest.

    `powers` are exponents that the user knows, and a `named` method takes the place of all models.
    The models whose forms are `beaten` do not take part.
    """

    data: Values
    floor: arb
    diverges: bool
    powers: Sequence[Fraction] = ()
    named: Scheme | None = None
    beaten: frozenset[str] = frozenset()

    def _models(self, view: View, smooth: bool) -> list[Model]:
        """The models that can apply to a subsequence, with the quickest first."""
        even = self.data.whole.is_even
        if self.named:
            return [models.of_scheme(self.named)]
        if not view.is_consecutive:
            return [*models.POWERS, *(models.AT_ANY_PLACES if even else [])]
        if not even:
            powers = [*models.POWERS, *models.UNKNOWN_POWER] if smooth else []
            return [models.PLAIN, *powers, models.WYNN, models.AITKEN]
        found = [models.PLAIN, *models.LEVIN, models.WYNN, models.AITKEN]
        found += [*models.POWERS, models.HALF_STEPS, models.RATIONAL] if smooth else []
        return found + (models.LEVIN_SIDI if smooth or view.stride <= 2 else [])

    @cached_property
    def _alternating(self) -> bool:
        return len(self.data) > 4 and patterns.alternate(self.data.terms)

    @cached_property
    def _erratic(self) -> bool:
        return patterns.is_erratic(self.data.steps)

    @cached_property
    def _peak(self) -> int:
        """The place before the largest term of an alternating series, if that comes late.

        The values before a pole suggest another sum, and would outweigh the rest.
        """
        sizes = [log2(x) for x in self.data.terms[1:]]
        peak = sizes.index(max(sizes))
        return peak if self._alternating and not self.diverges and 2 < peak < len(sizes) - 1 else 0

    @cached_property
    def _past_zeros(self) -> int:
        """The place of the last zero term, if that is early. It would pin estimates to its sum."""
        last = max((i for i, x in enumerate(self.data.terms) if x.is_zero()), default=0)
        return last if 3 * last < len(self.data) else 0

    @cached_property
    def _past_break(self) -> int:
        """The first place from which the members hold a term that is out of line, if one is."""
        return patterns.lone_break(self.data.terms) or 0

    def _trials_of(self, model: Model, view: View, rule: Rule) -> Iterator[Trial]:
        begin = max(self._peak, self._past_zeros, self._past_break)
        view = replace(view, places=view.places[bisect_left(view.places, begin) :])
        if model.linearity is not None and len(view) > 3:
            view = view.regular
            linear = len(view) > 3 and view.linearity > model.linearity
            if not (linear or rule is ALTERNATING or self.diverges):
                return
            if rule is SMOOTH and view.is_unsettled:
                return
        if len(view) < 4:
            return
        least = max(min(rule.least, len(self.data) - 1), 2 * model.stride)
        margin = (
            (ERRATIC if len(view) < LONG else ERRATIC / 10)
            if rule is IRREGULAR or self._erratic
            else 0
        )
        if self._erratic and (
            model is models.PLAIN or any(x.is_zero() for x in self.data.terms[1:])
        ):
            least = CHANCE
        margin = 0 if model is models.PLAIN else margin
        safety = rule.safety * model.caution * (UNSETTLED if view.is_unsettled else 1)
        rule = replace(rule, safety=safety, least=least)
        if self.diverges and not model.vanishes:
            first = replace(view, places=view.places[: int(min(model.widest, len(view)))])
            yield Trial(model, first, rule, margin, from_start=True)
        if not self.diverges or model.vanishes or not self._alternating:
            yield Trial(model, view, rule, margin)

    def trials(self) -> Iterator[Trial]:
        for view, smooth in views(self.data.whole, self.data.noise):
            whole = view is self.data.whole
            if self.powers and (smooth or whole):
                yield from (Trial(x, view, GIVEN_POWERS) for x in models.of_powers(self.powers))
            rule = ALTERNATING if whole and self._alternating else SMOOTH if smooth else IRREGULAR
            for model in self._models(view, smooth and rule is SMOOTH):
                yield from self._trials_of(model, view, rule)
            if self.diverges or self.named:  # a subsequence may have another antilimit
                return

    def candidates(self, trial: Trial) -> list[Candidate]:
        """The windows that have settled. Each error covers what the wider windows show."""
        view, noise = trial.view, self.data.noise
        floor = self.floor + noise[view.places[0 if trial.from_start else -1]]
        rounded = noise[view.places[-1]] > self.floor / 2**EXACT_MARGIN
        copies = [replace(view, members=x) for x in self.data.perturbed] if rounded else []
        measured, found = paths(trial.model, view, copies, floor, trial.from_start), []
        for i, path in enumerate(measured):
            if (error := path.error(trial.rule)) is not None:
                # The noise can hide a bias, the more so the further the limit lies from the values.
                reach = _reach(view, path)
                hidden = reach if trial.model.stalls else (reach / len(view)).sqrt()
                error = error.max(NOISE_SAFETY * path.noise * hidden).upper()
                for wider in measured[i + 1 :]:
                    beyond = abs(wider.value - path.value) - wider.late - 2 * wider.noise
                    error = error.max(2 * beyond).upper()
                found.append(Candidate(trial, path, error))
        return list(filter(self._credible, found))

    @cached_property
    def _last_steps(self) -> arb:
        late = self.data.terms[-max(len(self.data) // 4, 3) * (1 if len(self.data) < LONG else 3) :]
        return max(abs(x).upper() for x in late) + self.floor * 2**20

    @cached_property
    def _way_back(self) -> arb:
        """How far the sequence may yet go if it is near an extremum, and otherwise 0.

        The steps are small there although the limit is not near, and many models stall. The sign
        of it is that the steps tend, by Aitken's rule, to a value on the other side of 0.
        """
        whole, apart = self.data.whole, max(len(self.data) // 8, 1)
        if len(whole) < 5 or not whole.is_even or self.diverges:
            return arb(0)
        values = [whole.value(len(whole) - 1 - j * apart) for j in (3, 2, 1, 0)]
        first, second, third = (b - a for a, b in pairwise(values))
        early, late = second - first, third - second
        ratio = ball(late / early).real.min(0.8)
        if not (abs(early) > 4 * self.data.noise[-1] and ratio > 1 / 3):
            return arb(0)
        final = third + late * ratio / (1 - ratio)
        return (5 * len(whole) * abs(final) / apart).upper() if (final / late).real > 0 else arb(0)

    def _credible(self, found: Candidate) -> bool:
        """Among many models, one will seem to settle on an erratic list, but not by far.

        A model with one remainder estimate cannot put the limit behind a monotonic sequence.
        """
        view, path = found.trial.view, found.path
        if found.trial.model.linearity is not None and found.trial.rule.closing == SMOOTH.closing:
            ahead = (path.value - view.value(path.last)) / view.difference(path.last)
            if ahead.real < 0 and not self.diverges:
                return False
        return found.error * found.trial.margin < self._last_steps and not _pinned(view, path)

    def checked(self, found: Candidate) -> Candidate | None:
        """The candidate with an error that covers its drift, and the other residue classes.

        A subsequence has the limit of the whole only if those classes agree with it.
        """
        trial, path, error = found.trial, found.path, found.error
        view, stride, steps = trial.view, trial.model.stride, path.last - path.first
        back = stride * max(round(path.last / (8 * stride)), 1)
        back += back % 2 * (path.last > 12)  # an even distance compares values of like parity
        if not trial.from_start and path.last >= 2 * back:
            shorter = (replace(view, places=view.places[:-j]) for j in (back, 2 * back))
            error = error.max(drift(path, *(trial.estimate(x, steps) for x in shorter)))
        if error * NEAR_EXTREMUM > self._way_back:
            error = error.max(self._way_back)
        for by in range(1, view.stride)[:: 1 + view.stride // 4]:
            error = error.max(1.5 * abs(trial.estimate(view.earlier(by), steps) - path.value))
        found = replace(found, error=error.upper())
        return found if self._credible(found) else None
