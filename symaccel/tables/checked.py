"""The array in balls, at a precision that rises until every digit is right."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from flint import arb

from symaccel._advice import advice
from symaccel._limits import check
from symaccel.algebra.balls import Number, ball, bits_for, good_bits, log2, precision
from symaccel.algebra.column import defined
from symaccel.display.formulas import brief
from symaccel.errors import InputError, SymaccelError, UnsupportedError
from symaccel.functions.evaluate import number
from symaccel.methods.scheme import Scheme
from symaccel.series.source import Source
from symaccel.tables.array import Keep, ball_terms, rows, term_count
from symaccel.tables.exact import exact_rows, exact_value

SHORT_BITS = 3000  # up to here, the time of an entry hardly depends on its precision
KEPT_BITS = 1000  # holding so many counts as one entry, so that the limit allows about a gigabyte
COSTLY_VALUE = 1000  # entries that a value of ζ costs at SHORT_BITS; it grows like bits^2.3
RAISES = 5  # of the precision; an entry that is still round 0 after so many in vain is 0


def _forecast(source: Source, method: Scheme, order: int, bits: int, keep: Keep) -> None:
    """Refuse a table that would take too much time or memory.

    A product costs about the power 1.3 of its length, and the digits that are kept take room.
    """
    count = method.reach(order)
    work = count * (order + 1) / 2 * max(bits / SHORT_BITS, 1) ** 1.3
    if source.is_slow_at_high_precision:
        work += count * COSTLY_VALUE * (bits / SHORT_BITS) ** 2.3
    kept = len(keep(0, range(count))) * (order + 1) / 2 * bits / KEPT_BITS
    check(
        "table_work", max(work, kept), "This table", "ask for fewer `digits`", "lower the `order`"
    )


def checked_rows(
    source: Source,
    method: Scheme,
    order: int,
    digits: int,
    keep: Keep,
) -> list[list[Number | None]]:
    """Return what `keep` takes from each row, as balls with so many right digits, or None.

    None marks an undefined entry. The precision rises until the balls are narrow. That never
    settles an entry that is exactly 0 or undefined, so exact arithmetic is asked about those.
    """
    source.require_numbers()
    count, needed = term_count(source, method, order, keep), bits_for(digits) + 10
    bits = needed + 30 + 2 * order
    _forecast(source, method, order, bits, keep)
    settled: list[list[Number | None]] = []
    attempt, stalls, sound = 0, 0, 0  # `sound` counts the rows before the first with a gap
    while stalls < RAISES:
        with precision(bits):
            terms = ball_terms(source, count)
            found = rows(method, terms.values, order)
            table = [
                [x if defined(x) else None for x in keep(j, row)] for j, row in enumerate(found)
            ]
            worsts = [min(0 if x is None else good_bits(x) for x in row) for row in table]
        if attempt == 1 and min(worsts) < 1:
            last = max(j for j, worst in enumerate(worsts) if worst < 1)
            settled = list(islice(_from_exact(source, method, order, needed, keep), last + 1))
        table[: len(settled)] = settled
        worst = min(worsts[len(settled) :], default=needed)
        if worst >= needed:
            return table
        if terms.floats:
            raise InputError(
                f"The callable uses floats, which cannot give {digits} right digits here."
                + advice("ask for fewer `digits`", "compute the term with mpmath's functions")
            )
        bits += int(needed - worst) + 40 if worst > 1 else bits
        reached = next(j for j in range(len(settled), order + 1) if worsts[j] < needed)
        attempt, stalls = attempt + 1, 1 if reached > sound else stalls + 1
        sound = max(sound, reached)
        if attempt >= RAISES > stalls:
            _forecast(source, method, order, bits, keep)
    with precision(bits):
        # Still round zero at many times the precision: zero, to all the digits that were asked for.
        scale = max(log2(x) for x in terms.values)

        def settle(x: Number | None) -> Number | None:
            if x is None or good_bits(x) >= needed:
                return x
            return arb(0) if log2(x) < scale - 4 * needed else None

        return [list(map(settle, row)) for row in table]


def _from_exact(
    source: Source, method: Scheme, order: int, bits: int, keep: Keep
) -> Iterator[list[Number | None]]:
    """Yield the first rows as balls, for as long as exact arithmetic is possible and cheap."""

    def narrow(value: Number) -> Number | None:
        if (exact := exact_value(value)) is None:
            return None
        for extra in (1, 4, 16):
            with precision(extra * bits + 100):
                if good_bits(found := ball(number(exact))) >= bits:
                    return found
        raise UnsupportedError(f"Cannot tell whether {brief(exact)} is 0.")

    with suppress(SymaccelError):
        found = exact_rows(source, method, order, term_count(source, method, order, keep), 10)
        for j, row in enumerate(found):
            yield list(map(narrow, keep(j, row)))
