"""A series as it was understood, for display."""

import sympy as sp

from symaccel.algebra.symbols import n
from symaccel.display.formulas import Math, formula
from symaccel.display.shown import Block
from symaccel.errors import UnsupportedError
from symaccel.series.formula import Formula
from symaccel.series.generic import Generic
from symaccel.series.source import Source


def counting(source: Source) -> list[Block]:
    """A reminder of how n counts, where the series does not start at 0."""
    note = f"Here n counts terms from 0: n = 0 is the term at start = {source.start}."
    return [note] if source.start else []


def understood(source: Formula) -> list[Block]:
    """The series with its αₙ, βₙ and class."""
    blocks = [*source.blocks(), *counting(source)]
    if not isinstance(source, Generic):
        blocks.append(Math("αₙ = ", r"\alpha_n = ") + formula(source.alpha))
        blocks.append(Math("βₙ = ", r"\beta_n = ") + formula(source.beta))
    try:
        growth = source.growth
    except UnsupportedError:
        return blocks
    gap = Math(",  ", r",\quad ")
    line = Math("x = ", "x = ") + formula(growth.x) + gap + "v = " + formula(growth.v)
    blocks.append(line + gap + f"r = {growth.r}")
    if growth.power != 0:
        blocks.append(
            (
                "Here ",
                Math("αₙ ~ ", r"\alpha_n \sim ")
                + formula(sp.factorial(n) ** growth.power)
                + Math(" xⁿ nᵛ", " x^n n^v"),
                ".",
            )
        )
    if misfit := growth.misfit():
        blocks.append(f"This is outside the paper's class: {misfit}.")
    return blocks


def series_data(source: Formula) -> dict[str, object]:
    """The same, for JSON."""
    found = {"term": source.term, "start": source.start, "parameters": source.parameters}
    try:
        growth = source.growth
    except UnsupportedError:
        return found
    ratio = {"alpha": source.alpha, "beta": source.beta}
    return found | ratio | {"x": growth.x, "v": growth.v, "r": growth.r}
