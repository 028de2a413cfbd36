"""The limit of a list of values: the models compete, and the rivals check each other.

The winner has the least error once that covers every rival that predicts about as well, and every
rival that contradicts it. Among many trials the best one has had some luck, so its error is
enlarged unless another method bears it out.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from flint import arb

from symaccel._progress import track
from symaccel.algebra.balls import Number, ball, good_bits, log2, radius, widened
from symaccel.errors import ConvergenceError, InputError
from symaccel.extrapolation import patterns
from symaccel.extrapolation.settling import NOISE_SAFETY
from symaccel.extrapolation.trials import SMOOTH, Candidate, Contest, Trial
from symaccel.extrapolation.values import FEWEST, Values
from symaccel.methods.scheme import Scheme
from symaccel.results.contribution import DIRECT

WINDOWS_CHECKED = 4  # of each trial
RIVALS = 100  # a candidate whose error is so many times the best one's is not heard
COMPARABLE = 4  # a rival whose error is at most so many times larger predicts about as well
DOUBT = 10  # a rougher rival contradicts an estimate only if it does so by this many errors
LUCK = 20  # times the truncation error, if no other method comes near
NO_LIMIT = "As far as its values show, the sequence has no limit: its steps do not shrink enough."
NO_SUM = (
    "No sum: as far as its terms show, the series diverges. They keep one sign, and are not small "
    "enough."
)
NO_ANTILIMIT = (
    "No sum: as far as its terms show, the series diverges. A part of them has one sign, and does "
    "not tend to 0."
)
PINNED = 0.1  # the share of its remainder to which a model must fix a limit that is in doubt
CONVINCING = 70  # bits; a model that reaches so many describes the sequence
THINNED = 2000  # the sizes of more terms than this are judged by a sample
BEHIND = 2 / 3  # a model with less than this share of its bits is then beaten


@dataclass(frozen=True)
class Estimate:
    """A limit with its error as a ball, by a `method` whose model is described in `note`.

    The models that are `beaten` came so far behind that more values will not make them win.
    """

    total: Number
    method: str
    terms: int
    note: str = ""
    diverges: bool = False
    beaten: frozenset[str] = frozenset()


def _finalists(contest: Contest, least_errors: dict[str, arb]) -> list[Candidate]:
    """The best checked candidate of each trial that comes near the best of all.

    The least error of each model, by its form, is recorded in `least_errors`.
    """
    enough = 2**20 * contest.floor + radius(contest.data.members[0 if contest.diverges else -1])
    waiting: list[Candidate] = []
    for trial in track(list(contest.trials()), "models"):
        if trial.model.form in contest.beaten:
            continue
        found = sorted(contest.candidates(trial), key=lambda c: c.error)[:WINDOWS_CHECKED]
        for x in found[:1]:
            least_errors[trial.model.form] = x.error.min(
                least_errors.get(trial.model.form, x.error)
            )
        # Of an antilimit, only a model of the remainder can be sure without its rivals.
        sure = not contest.diverges or trial.model.linearity is not None
        complete = sure and found and found[0].error < enough
        if complete and (best := contest.checked(found[0])) and best.error < enough:
            return [best]
        waiting += found
    finalists: dict[Trial, Candidate] = {}
    least = arb("inf")
    for candidate in sorted(waiting, key=lambda c: c.error):
        known = finalists.get(candidate.trial)
        if candidate.error > RIVALS * least or (known and known.error < 2 * candidate.error):
            continue
        if (best := contest.checked(candidate)) and not (known and known.error < best.error):
            finalists[best.trial], least = best, least.min(best.error)
    heard = sorted(
        (x for x in finalists.values() if not x.error > RIVALS * least), key=lambda c: c.error
    )
    return [x for x in heard if not _outvoted(x, heard)]


def _outvoted(own: Candidate, rivals: Sequence[Candidate]) -> bool:
    """Whether two methods with smaller errors contradict a candidate, and none bears it out."""
    better = [x for x in rivals if x.error < own.error]
    against = [x for x in better if abs(x.path.value - own.path.value) > own.error + x.error]
    return len(against) == len(better) and len({x.trial.model.method for x in against}) > 1


def _covering(own: Candidate, rivals: Sequence[Candidate]) -> Candidate:
    """A finalist with the error that its rivals leave it."""
    gaps = [(abs(rival.path.value - own.path.value).upper(), rival) for rival in rivals]
    error = own.error
    if own.trial.rule.guessed and own.path.steady is None:
        unaided = error + (LUCK - 1) * (error - NOISE_SAFETY * own.path.noise).max(0)
        others = (
            g.max(2 * x.error) for g, x in gaps if x.trial.model.method != own.trial.model.method
        )
        error = error.max(min([unaided.upper(), *(x.upper() for x in others)]))
        # A model that pins down little of the remainder has shown little of its own truth.
        remainder = abs(own.path.value - own.trial.view.value(own.path.last))
        if own.trial.model.method != DIRECT and own.trial.rule.closing == SMOOTH.closing:
            error *= 1 + 3 * (error / (remainder + error)).sqrt()
    for gap, rival in gaps:
        contradicts = gap > DOUBT * rival.error + own.error
        error = error.max(
            gap if contradicts else gap * (COMPARABLE * own.error / rival.error).min(1.2)
        )
    return replace(own, error=error.upper())


def _require_enough(data: Values, powers: Sequence[Fraction]) -> None:
    if len(data) < (fewest := 3 if powers else FEWEST if data.counted else 4):
        advice = "" if data.summed or powers else " If the powers of 1/n are given, 3 are enough."
        raise InputError(
            f"Too few {data.noun}: it takes at least {fewest} to estimate a "
            f"{'sum' if data.summed else 'limit'} and its error, and there are {len(data)}.{advice}"
        )


def _require_even_zeros(terms: Sequence[Number]) -> None:
    kept = patterns.nonzero(terms)[0]
    if len({b - a for a, b in pairwise(kept[len(kept) // 2 :])}) > 1:
        raise ConvergenceError(
            "The series appears to diverge, and has zeros at uneven places. Its antilimit "
            "depends on them, and these methods would pass over them. Give the term as a formula."
        )


def _keeps_size(data: Values) -> bool:
    """Whether steps that keep turning and shrink slowly tend to a size other than 0."""
    places = range(len(data) - 1, 0, -(1 + len(data) // THINNED * 2))[::-1]
    sizes = [abs(data.terms[i]) for i in places]
    late = data.terms[len(data) // 2 :]
    if not (patterns.turns(late) > len(late) / 3 and 2 * max(sizes[-2:]) > abs(late[0])):
        return False
    steps = [b - a for a, b in pairwise([0, *sizes])]
    amplitudes = Values(steps, sizes, [data.sizes[i] for i in places], summed=False)
    floor = sizes[-1].upper() / 2**60
    if all(abs(ball(x)).lower() < floor for x in steps[-3:]):
        return True
    found = _finalists(Contest(amplitudes, floor, False), {})
    return any(4 * x.path.value > sizes[-1] > 10**4 * x.error for x in found[:1])


def _outruns_powers(data: Values, total: Number) -> bool:
    """Whether values grow at least like log n, and given powers of 1/n explain that only roughly.

    Enough powers fit any smooth values, and so give a limit even to √n.
    """
    before, last = map(abs, patterns.slopes(data.terms[-2:], data.sizes[-3:]))
    return bool(last > before and radius(total) > PINNED * abs(total.mid() - data.members[-1]))


def extrapolate(
    data: Values,
    bits: int,
    diverges: bool | None = None,
    powers: Sequence[Fraction] = (),
    named: Scheme | None = None,
    beaten: frozenset[str] = frozenset(),
) -> Estimate:
    """The best estimate of the limit, or of the antilimit if the sequence `diverges`.

    `bits` is as many as are of use. The values decide whether it diverges, unless that is known.
    `powers` are known exponents of 1/n, and a `named` method takes the place of all the models.
    The models that were `beaten` on fewer of these values are left out.
    """
    _require_enough(data, powers)
    last, count = data.members[-1], len(data)
    if patterns.has_ended(data.terms, 0 if data.summed else 1 / 2):
        return Estimate(last, DIRECT, count)
    if not data.summed and all((x - last).contains(0) for x in data.members):
        # The sequence is constant, except for steps that its rounding may hide.
        return Estimate(widened(last, 2 * radius(last)), DIRECT, count)
    if judged := diverges is None:
        diverges = not powers and patterns.diverges(data.steps, data.sizes)
    assert diverges is not None
    if diverges and data.summed:
        _require_even_zeros(data.terms)
        if judged and patterns.has_rising_part(data.terms):
            raise ConvergenceError(NO_ANTILIMIT)
    no_value = NO_SUM if data.summed and not data.differenced else NO_LIMIT
    way = patterns.direction(data.terms)
    data, places = data.without_gaps()
    scale = [*data.members[:FEWEST], *([] if way is None else [last])]
    floor = max(abs(x).upper() for x in scale) / arb(2) ** (bits + 40)
    errors: dict[str, arb] = {}
    contest = Contest(data, floor, diverges and way is None, powers, named, beaten)
    finalists = _finalists(contest, errors)
    finalists = [x for x in finalists if not (diverges and x.trial.model.method == DIRECT)]
    if not finalists:
        if (place := patterns.lone_break(data.terms)) is not None:
            raise ConvergenceError(
                f"Number {places[place] + 1} of these {count} {data.noun} is out of line with "
                "those before it, and no model settles on those after it. Check it, or give more."
            )
        if diverges and (way is not None or not data.summed):
            raise ConvergenceError(no_value)
        raise ConvergenceError(
            f"No {f'order of {named.name}' if named else 'model'} settles on a value with these "
            f"{count} {data.noun}. They may be too few or too irregular, or converge too slowly, "
            "or have no limit. More of them, or more digits, would help to tell."
        )
    best = min((_covering(x, finalists) for x in finalists), key=lambda c: c.error)
    model, used = best.trial.model, best.trial.view.places[best.path.last]
    shared = radius(data.members[0 if best.trial.from_start else used])
    total = widened(best.path.value, (best.error**2 + shared**2).sqrt())
    # Steps of one sign cannot add up to less than they have so far. That would be an antilimit.
    turned_once = patterns.turns([x for x in data.terms[1:] if not x.contains(0)]) == 1
    heading = data.terms[-1] if way is None and turned_once else way
    if heading is not None and not model.vanishes and ball((total - last) / heading).real < 0:
        raise ConvergenceError(no_value)
    if powers and _outruns_powers(data, total):
        raise ConvergenceError(NO_LIMIT)
    antilimit = way is None and not model.vanishes and (diverges or (judged and _keeps_size(data)))
    size, reached = log2(total), good_bits(total)
    behind = (form for form, error in errors.items() if size - log2(error) < BEHIND * reached)
    beaten = beaten.union(filter(None, behind)) if CONVINCING < reached < math.inf else frozenset()
    return Estimate(total, model.method, places[used] + 1, best.note(), antilimit, beaten)
