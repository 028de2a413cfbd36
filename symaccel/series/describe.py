"""A series as it was understood, for display."""

from symaccel._advice import worded
from symaccel.display.formulas import Math, formula
from symaccel.display.sentences import Sentence, say
from symaccel.display.shown import Block
from symaccel.errors import UnsupportedError
from symaccel.series.expandable import Expandable
from symaccel.series.source import Source


def one_sign() -> Sentence:
    """Return the reason why a series is outside the paper's class if x < 0, with its remedy."""
    remedy = worded(". If the formula is $αₙ$, use `Series.alternating()`")
    return say(f"the terms have one sign{remedy}")


def counting(source: Source) -> list[Block]:
    """Return a reminder of how n counts, if the series does not start at 0."""
    note = f"Here n counts terms from 0: n = 0 is the term at start = {source.start}."
    return [note] if source.start else []


def understood(source: Expandable) -> list[Block]:
    """Describe the series with its αₙ, its βₙ and its class."""
    blocks = [*source.blocks(), *counting(source)]
    if not source.is_generic:
        blocks.append(Math("αₙ = ", r"\alpha_n = ") + formula(source.alpha))
        blocks.append(Math("βₙ = ", r"\beta_n = ") + formula(source.beta))
    try:
        growth = source.growth
    except UnsupportedError:
        return blocks
    if growth.has_form:
        gap = Math(",  ", r",\quad ")
        line = Math("x = ", "x = ") + formula(growth.x) + gap + "v = " + formula(growth.v)
        blocks.append(line + gap + f"r = {growth.r}")
    return blocks + outside(source)


def outside(source: Expandable) -> list[Block]:
    """Return a remark if the series is known to be outside the paper's class."""
    holds, why = source.in_class
    if holds is not False:
        return []
    if source.growth.x.is_negative:
        why = one_sign()
    return [say("This is outside the paper's class: {why}.", why=why)]


def series_data(source: Expandable) -> dict[str, object]:
    """Return what `understood` shows, as data for JSON."""
    found = {"term": source.as_given, "start": source.start, "parameters": source.parameters}
    try:
        growth = source.growth
    except UnsupportedError:
        return found
    xvr = {name: getattr(growth, name) if growth.has_form else None for name in ("x", "v", "r")}
    return found | {"alpha": source.alpha, "beta": source.beta} | xvr
