"""nsum: the digits asked for, or an error that says why not."""

from dataclasses import replace

import sympy as sp
from flint import acb, arb
from mpmath import mpf

from symaccel._limits import limit, whole
from symaccel.algebra.balls import (
    Number,
    ball,
    bits_for,
    decimal,
    from_mp,
    good_bits,
    log2,
    precision,
    radius,
    widened,
)
from symaccel.algebra.column import defined
from symaccel.errors import ConvergenceError
from symaccel.functions.evaluate import number
from symaccel.methods.names import MethodLike, scheme_of
from symaccel.methods.scheme import Scheme
from symaccel.series.callable import Overflow
from symaccel.series.data import Data
from symaccel.series.formula import Formula
from symaccel.series.series import SeriesLike, source_of
from symaccel.series.source import Sample, Source
from symaccel.sums.pattern import decays
from symaccel.sums.plan import Plan, plan_for
from symaccel.sums.result import Result, digits_in, result
from symaccel.sums.summers import VALUES_COST, afford, partial_sum
from symaccel.sums.values import Estimate, extrapolate
from symaccel.tables.array import ball_terms, rows

DEFAULT_DIGITS = 30
LOOK_AHEAD = 256  # terms of a callable that are always seen
FEWEST_FLOATS = 20  # terms; a callable that overflows sooner has shown too little
MOST_VALUES = 1000  # terms; what so many values do not show, more seldom do
RISING_BITS = 10  # a rise by a thousand over half of the terms is no slow power
TINY_BITS = 20  # an error a million times below the terms says that the sum is about 0
MOST_STALLS = 5  # rounds in which more precision may fail to help, as it does while terms cancel
MODEST_DIGITS = 5  # an attempt at fewer is not worth showing
ZEROS = "The list ends in zeros, which count as terms. If they only fill it up, leave them out."
FLOATS = "The callable uses Python floats, which limits the digits. Use mpmath's functions in it."


def nsum(series: SeriesLike, digits: int | None = None, method: MethodLike = "auto") -> Result:
    """The sum of a series, to `digits` significant digits: 30, or all that a list carries.

    A formula is first searched for poles, peaks and oscillation, and the method follows from what
    is found. A callable or a list can only be judged by its values. If the digits cannot be had,
    a ConvergenceError says why, and its `best` is the best attempt. A method that is named is run
    until it agrees with the automatic choice.

    >>> import symaccel as sa
    >>> sa.nsum("(-1)^n/(n - 201/2)", 20)
    -3.1465430273303919069
    converged: 20 digits, estimated error ..., by cohen from ... terms.
    >>> sa.nsum("(-1)^n n!", 10).status
    'antilimit'
    """
    source = source_of(series)
    asked = None if digits is None else whole(digits, "digits", 1, "digits")
    chosen = None if method == "auto" else scheme_of(method).fitted(source)
    source.require_numbers()
    if isinstance(source, Data):
        found = _from_list(source, asked)
    else:
        wanted = (asked or DEFAULT_DIGITS) + (3 if chosen else 0)
        if isinstance(source, Formula):
            found = _from_formula(source, wanted)
        else:
            found = _from_values(source, wanted, Plan())
        if asked is None and FLOATS not in found.notes:
            asked = DEFAULT_DIGITS
    advice = None
    if chosen is not None and found.status != "exact" and found.digits >= (asked or 1):
        found = _by_method(source, chosen, found, asked or found.digits)
        advice = 'The automatic choice gets further: leave out the method, or pass "auto".'
    if found.digits >= (asked or 1):
        return replace(found, digits=asked or found.digits)
    raise ConvergenceError(_shortfall(source, found, asked, advice), found)


def _tiny(source: Source, error: mpf) -> bool:
    """Whether an error is far below the first terms."""
    with precision(64):
        first = source.values(0, min(source.length or 8, 8))
        return log2(from_mp(error)) < max(map(log2, first)) - TINY_BITS


def _shortfall(source: Source, found: Result, asked: int | None, instead: str | None) -> str:
    error = decimal(found.error, 2)
    if found.digits:
        value = decimal(found.value, min(found.digits, 40))
        what = f"Only {found.digits} of {asked} digits were reached by {found.method}: {value}."
        advice = "Ask for fewer digits."
    elif abs(found.value) > found.error or not _tiny(source, found.error):
        what = f"No digit is certain: the best estimate is {decimal(found.value, 3)} ± {error}."
        advice = "The series may converge too slowly, or diverge too fast."
    else:
        what = f"The sum cannot be told from 0: it is within about {error} of it."
        advice = "The tolerance is relative, so it cannot be met if the sum is 0."
    if isinstance(source, Data):
        advice = f"The {source.length} values carry no more: give more terms, or more digits."
    return " ".join([what, *found.notes, instead or advice])


def _status(diverges: bool | None) -> str:
    return "antilimit" if diverges else "converged"


def _from_formula(source: Formula, digits: int) -> Result:
    plan = plan_for(source)
    if plan.length is not None:
        return _finite(source, plan.length, digits)
    if not plan.summers:
        return _from_values(source, digits, plan)
    needed = bits_for(digits) + 2
    bits, best, stalled = needed + 12, None, 0
    name = " + ".join(dict.fromkeys(summer.name for summer in plan.summers))
    while True:
        try:
            totals, counts = zip(*(summer(bits) for summer in plan.summers), strict=True)
        except ConvergenceError as error:
            error.best = best or _modest_attempt(source, digits)
            raise
        with precision(bits + 60):
            total = _real_if_terms_are(source, sum(totals[1:], totals[0]))
            found = result(total, digits, name, max(counts), _status(plan.diverges))
            missing = needed - good_bits(total)
        stalled += best is not None and not found.error < best.error / 4
        best = found if best is None or found.error < best.error else best
        bits += int(missing) + 20 + bits // 8 if missing < needed - 2 else bits
        if (
            missing <= 0
            or stalled > MOST_STALLS
            or bits > min(s.most_bits(needed) for s in plan.summers)
        ):
            return best


def _modest_attempt(source: Formula, digits: int) -> Result | None:
    """Something to show when the digits asked for are out of reach."""
    if digits <= MODEST_DIGITS:
        return None
    try:
        return _from_formula(source, min(digits // 3 + 1, DEFAULT_DIGITS))
    except ConvergenceError as error:
        best: Result | None = error.best
        return best


def _real_if_terms_are(source: Formula, total: Number) -> Number:
    """A real series may have been split into complex parts."""
    if not (isinstance(total, acb) and total.imag.contains(0)):
        return total
    return total if any(isinstance(x, acb) for x in source.values(0, 8)) else total.real


def _finite(source: Formula, length: int, digits: int) -> Result:
    afford(length, 0)
    terms = source.exact(length)
    exact = sp.Add(*terms)
    used = max((i + 1 for i, term in enumerate(terms) if term != 0), default=0)
    for factor in (1, 4, 16, 64):
        with precision(factor * (bits_for(digits) + 60)):
            found = result(ball(number(exact)), digits, "direct summation", used, "exact")
        if found.digits == digits:
            break
    return found


def _estimated(
    found: Estimate | None, count: int, head: Number, digits: int, diverges: bool, *notes: str
) -> Result:
    if found is None:
        raise ConvergenceError(
            f"No method settles on a value with these {count} terms. They may be too few or too "
            "irregular, or the series may converge too slowly or diverge too fast."
        )
    return result(head + found.total, digits, found.method, found.terms, _status(diverges), *notes)


def _sample(source: Source, first: int, count: int) -> Sample:
    """So many terms, or as many as a callable gives before its floats overflow."""
    try:
        return source.sample(first, count)
    except Overflow as error:
        if error.index < FEWEST_FLOATS:
            raise
        return replace(_sample(source, first, error.index), floats=True)


def _from_values(source: Source, digits: int, plan: Plan) -> Result:
    """Take twice as many terms each time, while that pays."""
    first = source.past_landmarks
    count = max(LOOK_AHEAD, 3 * digits // 2) if plan.diverges is None else 32 + 2 * digits
    afford(first + count * VALUES_COST, bits_for(digits))
    best: Result | None = None
    for attempt in range(6):
        bits = bits_for(digits) * 2 + 60 + 4 * count
        last = count > MOST_VALUES and attempt > 1
        with precision(bits):
            sample = _sample(source, first, count)
            terms = list(map(ball, sample.values))
            count = len(terms)
            try:
                diverges = not decays(terms) if plan.diverges is None else plan.diverges
                notes = [FLOATS] if sample.floats else []
                estimate = extrapolate(terms, -bits_for(digits) - 40)
                found = _estimated(
                    estimate, count, partial_sum(source, 0, first), digits, diverges, *notes
                )
            except ConvergenceError as error:
                if last or sample.floats:
                    error.best = best
                    raise
            else:
                stalled = (
                    best is not None and found.digits <= best.digits and count > MOST_VALUES // 2
                )
                best = replace(found, terms_used=first + count)
                # A convergent series whose terms still rise has a peak ahead: wait for it.
                rising = not diverges and log2(terms[-1]) > log2(terms[count // 2]) + RISING_BITS
                if found.digits == digits or notes or ((last or stalled) and not rising):
                    break
        count *= 2
    assert best is not None
    return best


def _from_list(source: Data, asked: int | None) -> Result:
    count = min(source.length, 300 + (asked or 0))
    longest = max(
        (int(q.q).bit_length() for d in source.data[:20] for q in d.radius.atoms(sp.Rational)),
        default=0,
    )
    digits = asked or max(2 * count + 20, longest // 3)
    with precision(2 * bits_for(digits) + 60 + 4 * count):
        terms, sums = source.balls()
        estimate = extrapolate(terms, -bits_for(digits) - 40, sums)
        diverges = estimate is not None and not decays(terms)
        notes = [ZEROS] if all(term.is_zero() for term in terms[-3:]) else []
        return _estimated(estimate, source.length, arb(0), digits, diverges, *notes)


def _closest(source: Source, method: Scheme, known: Result, digits: int, order: int) -> Result:
    """The first s₀^(k) with so many digits of the known sum, or else the closest up to `order`."""
    first = source.past_landmarks if source.past_landmarks > 2 else 0
    afford(first, bits_for(digits))
    with precision(2 * bits_for(digits) + 100 + 6 * order):
        truth = widened(from_mp(known.value), from_mp(known.error))
        terms, head = (
            ball_terms(source, method.reach(order), first).values,
            partial_sum(source, 0, first),
        )
        found = []
        for j, row in enumerate(rows(method, terms, order)):
            if row and defined(row[0]):
                total = widened(head + row[0], head + row[0] - truth)
                found.append((total, first + method.reach(j)))
                if digits_in(total) >= digits and source.length is None:
                    break
        total, used = min(found, key=lambda pair: log2(radius(pair[0])))
        return result(total, digits, method.name, used, known.status, *known.notes)


def _by_method(source: Source, method: Scheme, known: Result, digits: int) -> Result:
    """Raise the order of one method until it agrees with the known sum."""
    most = limit("order") // method.stride
    if source.length is not None:
        most = min(most, (source.length - method.reach(0)) // method.stride)
        return _closest(source, method, known, digits, most)
    order, before = min(most, digits + 10, 100), -1
    while True:
        best = _closest(source, method, known, digits, order)
        # Go on only if the gain so far promises to reach the digits within the limit.
        promised = (best.digits - before) * 2 * most / order
        if order >= most or not 0 < digits - best.digits <= promised:
            return best
        order, before = min(2 * order, most), best.digits
