"""Cuts a formula, as people type it, into tokens that remember where they stood."""

import re
import unicodedata
from dataclasses import dataclass

import sympy as sp
from flint import fmpz

from symaccel._limits import check
from symaccel.display.characters import LEVEL, RAISED, greek_name
from symaccel.errors import InputError

_SAME = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("·×⋅∙∗•", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **{"ˆ": "^", "‼": "!!", "**": "^"},
}
_NAMES = {"∞": "oo", "ℯ": "E", "ⅇ": "E", "ⅈ": "I", "∑": "Sum"}
_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eE]|\*\^)([-+−]?[0-9]+))?")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_₀-₉]*")
_SUFFIX = re.compile(r"_?[0-9₀-₉]+|")
_OPERATOR = re.compile(r"\*\*|!!+|[-+*/^!,()\[\]{}|√∛∜]")
_INVISIBLE = "\u200b\u2060\ufeff\u2061\u2062"


@dataclass(frozen=True)
class Token:
    """kind is 'number', 'name', 'raised' (a superscript), 'end', or an operator itself."""

    kind: str
    start: int
    stop: int
    text: str = ""
    value: sp.Expr | None = None


def pointing(text: str, position: int, message: str) -> InputError:
    """An error that shows the formula with a mark under the place."""
    first = max(0, position - 50)
    line = "".join(c if c.isprintable() else " " for c in text[first : first + 72])
    mark = " " * (position - first) + "^"
    return InputError(f"{message}\n    {line}\n    {mark}")


def _number(match: re.Match[str]) -> sp.Expr:
    whole, _, fraction = match[1].partition(".")
    exponent = fmpz((match[2] or "0").replace("−", "-").lstrip("+"))
    check("number_digits", len(match[1]) + int(abs(exponent)), "A number in the formula")
    return int(fmpz(whole + fraction)) * sp.Integer(10) ** (int(exponent) - len(fraction))


def _narrow(character: str) -> str:
    """Full-width and mathematical italic letters, as copied from a document, made plain."""
    wide = unicodedata.decomposition(character).startswith(("<wide>", "<font>"))
    return (
        unicodedata.normalize("NFKC", character) if wide and character not in _NAMES else character
    )


def tokenize(original: str, first: int = 0, stop: int | None = None) -> list[Token]:
    text, tokens, at = "".join(map(_narrow, original[:stop])), [], first
    while at < len(text):
        character = text[at]
        if character.isspace() or character in _INVISIBLE:
            at += 1
            continue
        if match := _NUMBER.match(text, at):
            token = Token("number", at, match.end(), match[0], _number(match))
        elif match := _NAME.match(text, at):
            token = Token("name", at, match.end(), unicodedata.normalize("NFKC", match[0]))
        elif match := _OPERATOR.match(text, at):
            token = Token(_SAME.get(match[0], match[0]), at, match.end())
        elif match := re.compile(f"[{RAISED}]+").match(text, at):
            token = Token(
                "raised", at, match.end(), match[0].translate(str.maketrans(RAISED, LEVEL))
            )
        elif character in _SAME:
            token = Token(_SAME[character], at, at + 1)
        elif name := _NAMES.get(character) or greek_name(character):
            suffix = (_SUFFIX.match(text, at + 1) or [""])[0]
            token = Token(
                "name", at, at + 1 + len(suffix), name + unicodedata.normalize("NFKC", suffix)
            )
        elif unicodedata.name(character, "").startswith("VULGAR FRACTION"):
            above, below = unicodedata.normalize("NFKC", character).split("⁄")
            token = Token("number", at, at + 1, character, sp.Rational(int(above), int(below)))
        else:
            hint = {
                "\\": " LaTeX is not read: write (a)/(b) for \\frac{a}{b}.",
                "=": " Give the term alone, without a name for it.",
                "%": " Write Mod(a, b) for a remainder.",
            }.get(character, "")
            message = f"The character {character!r} is not mathematics that symaccel reads."
            raise pointing(original, at, message + hint)
        tokens.append(token)
        at = token.stop
    return [*tokens, Token("end", len(text), len(text))]
