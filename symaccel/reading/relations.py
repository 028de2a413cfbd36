"""Reads what a user assumes of the parameters, such as "0 < y < x < 1, a != 0"."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

import sympy as sp
from sympy.logic.boolalg import Boolean

from symaccel._advice import advice
from symaccel._limits import check, near
from symaccel.display.formulas import brief
from symaccel.errors import InputError
from symaccel.reading.expressions import constant, spelled

RelationsLike: TypeAlias = str | Boolean | Sequence[str | Boolean]
_KINDS = {
    **dict.fromkeys(("<=", "≤", "⩽", r"\leq", r"\le"), sp.Le),
    **dict.fromkeys((">=", "≥", "⩾", r"\geq", r"\ge"), sp.Ge),
    **dict.fromkeys(("!=", "<>", "≠", r"\neq", r"\ne"), sp.Ne),
    **{"==": sp.Eq, "=": sp.Eq, "<": sp.Lt, ">": sp.Gt},
}
_SIGN = re.compile(
    "(" + "|".join(re.escape(s) + r"(?![a-z])" * s[-1].isalpha() for s in _KINDS) + ")"
)
_AND = re.compile(r"[,;∧]|&&?|\band\b")
_EXAMPLE = 'such as "0 < y < x < 1, a != 0"'


def _depth(text: str) -> int:
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def _clauses(text: str) -> Iterator[str]:
    """The text, cut at each "and" outside brackets."""
    first = 0
    for match in _AND.finditer(text):
        if _depth(text[: match.start()]) == 0:
            yield text[first : match.start()].strip()
            first = match.end()
    yield text[first:].strip()


def _of_text(text: str) -> Iterator[Boolean]:
    check("formula_length", len(text), "The length of assume")
    if re.search(r"\bor\b|∨", text):
        raise InputError('assume takes no "or". Expand once for each case.')
    for clause in _clauses(text):
        while clause[:1] == "(" and all(_depth(clause[:i]) for i in range(1, len(clause))):
            clause = clause[1:].removesuffix(")").strip()
        pieces = _SIGN.split(clause)
        if len(pieces) < 3 or not all(piece.strip() for piece in pieces):
            raise InputError(f"assume takes relations, {_EXAMPLE}, and {clause!r} is none.")
        sides = [constant(piece, "A side of a relation in assume") for piece in pieces[::2]]
        for left, sign, right in zip(sides, pieces[1::2], sides[1:], strict=False):
            yield _KINDS[sign](left, right, evaluate=False)


def _checked(relation: object, letters: Mapping[str, sp.Expr]) -> Boolean:
    if isinstance(relation, sp.And | sp.Or):
        return relation.func(*(_checked(part, letters) for part in relation.args))
    if relation is sp.true or relation is sp.false:
        return relation
    if not isinstance(relation, sp.Rel):
        raise InputError(f"assume takes relations, {_EXAMPLE}, not {type(relation).__name__}.")
    if isinstance(relation, sp.Eq) and not relation.has(sp.im):
        raise InputError(
            "An assumption may be an inequality, but no equation."
            + advice(
                "give values, as in `subs={name}=2`",
                name=min(map(str, relation.free_symbols), default="x"),
            )
        )
    sides = [constant(side, "A side of a relation in assume") for side in relation.args]
    names = {symbol: spelled(symbol) for symbol in sp.Tuple(*sides).free_symbols}
    for name in sorted(set(names.values()) - letters.keys()):
        raise InputError(f"The series has no parameter {name}.{near(name, letters)}")
    if not isinstance(relation, sp.Ne | sp.Eq) and (sides[0] - sides[1]).has(sp.I):
        raise InputError(f"Parameters count as real, so {brief(relation)} has no meaning.")
    own = {symbol: letters[name] for symbol, name in names.items()}
    return relation.func(*(side.xreplace(own) for side in sides))


def relations(given: RelationsLike, letters: Mapping[str, sp.Expr]) -> list[Boolean]:
    """The relations in text, in a SymPy Boolean or in a list of those.

    `letters` says what each name stands for.
    """
    if isinstance(given, list | tuple):
        return [relation for each in given for relation in relations(each, letters)]
    return [_checked(x, letters) for x in (_of_text(given) if isinstance(given, str) else [given])]
