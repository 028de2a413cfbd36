"""Cuts a formula, as people type it, into tokens that remember where they stood."""

import re
import unicodedata
from dataclasses import dataclass

import sympy as sp
from flint import fmpz

from symaccel._limits import check
from symaccel.display.characters import LEVEL, RAISED, greek_name
from symaccel.errors import InputError
from symaccel.reading.names import is_greek

_SAME = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("·×⋅∙∗•", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **{"ˆ": "^", "‼": "!!", "**": "^", "≥": ">=", "⩾": ">=", "≤": "<=", "⩽": "<=", "→": "->"},
}
_NAMES = {"∞": "oo", "ℯ": "E", "ⅇ": "E", "ⅈ": "I", "∑": "Sum", "∏": "Product", "ℤ": "Integers"}
_NUMBER = re.compile(r"([0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:(?:[eE]|\*\^)([-+−]?[0-9]+))?")
# A module, or Maxima's %, may stand before a name. The _ of Sum_{…} and H_(2n) is not in one.
_NAME = re.compile(
    r"(?:(?:sympy|sp|mpmath|mp|math|np)\.(?=[A-Za-z])|%(?=(?:pi|e|i|gamma|phi|catalan)\b))?"
    r"([A-Za-z](?:[A-Za-z0-9₀-₉]|_(?![{(]))*)"
)
_LONG_NAME = re.compile(r"\\\[([A-Za-z]+)\]")  # Mathematica's \[Pi]
_LONG_NAMES = {"Pi": "Pi", "Infinity": "oo", "ExponentialE": "E", "ImaginaryI": "I"}
_MAXIMA = {"%gamma": "EulerGamma", "%phi": "GoldenRatio", "%catalan": "Catalan", "%i": "I"}
_LOWERED, _LOW = "₀₁₂₃₄₅₆₇₈₉₊₋₌ₙₖⱼₘᵢ", "0123456789+-=nkjmi"
_SUBSCRIPT, _SUPERSCRIPT = re.compile(f"[{_LOWERED}]+"), re.compile(f"[{RAISED}]+")
_DOTS = re.compile(r"[…⋯]|\.{3,}|\. \. \.|[·⋅∙]( ?[·⋅∙]){2}")
_STRING = re.compile('"[^"]*"')
_SUFFIX = re.compile(r"_?[0-9₀-₉]+|")
_OPERATOR = re.compile(r"\*\*|!!+|\.\.|->|[<>]=|//|[-+*/^!,()\[\]{}|√∛∜=<>_;:.$∈]")
# Comments of Mathematica and PARI, and what stands before a line of theirs.
_ASIDE = re.compile(r"\(\*(?!\*).*?\*\)|\\\\.*|\AIn\[\d+\]:=|\A\(PARI\)|\A\(%i\d+\)")
_ESCAPES = {"\a": "a", "\b": "b", "\f": "f", "\v": "v"}
_ESCAPED = "Python has made a control character of \\{} here. Put an r before the string: r'…'."
NO_DOTS = (
    "symaccel does not guess what dots stand for. Write the general term, such as (-1)^n/(n+1) "
    "for 1 - 1/2 + 1/3 - …, or (2n-1)!! for 1·3·…·(2n-1). For 0.333…, write 1/3."
)
_INVISIBLE = "\u200b\u2060\ufeff\u2061\u2062"


@dataclass(frozen=True)
class Token:
    """kind is 'number', 'name', 'raised' (a superscript), 'string', 'end', or an operator."""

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


def _long_name(text: str, match: re.Match[str]) -> Token:
    if match[1] == "Rule":
        return Token("->", *match.span())
    if match[1] not in _LONG_NAMES and not is_greek(match[1]):
        raise pointing(text, match.start(), f"Mathematica's {match[0]} is not read.")
    return Token("name", *match.span(), _LONG_NAMES.get(match[1], match[1].lower()))


def tokenize(original: str, first: int = 0, stop: int | None = None) -> list[Token]:
    text, tokens, at = "".join(map(_narrow, original[:stop])), [], first
    while at < len(text):
        character = text[at]
        if character not in _ESCAPES and (character.isspace() or character in _INVISIBLE):
            at += 1
            continue
        if match := _ASIDE.match(text, at):
            at = match.end()
            continue
        if character in _ESCAPES:
            raise pointing(original, at, _ESCAPED.format(_ESCAPES[character]))
        if match := _NUMBER.match(text, at):
            token = Token("number", at, match.end(), match[0], _number(match))
        elif match := _NAME.match(text, at):
            word = _MAXIMA.get(match[0]) or unicodedata.normalize("NFKC", match[1])
            token = Token("name", at, match.end(), word)
        elif match := _LONG_NAME.match(text, at):
            token = _long_name(original, match)
        elif match := _STRING.match(text, at):
            token = Token("string", at, match.end(), match[0])
        elif match := _SUBSCRIPT.match(text, at):
            inside = tokenize(" " * at + match[0].translate(str.maketrans(_LOWERED, _LOW)), at)
            tokens += [Token("_", at, at), Token("{", at, at), *inside[:-1]]
            token = Token("}", at, match.end())
        elif match := _DOTS.match(text, at):
            token = Token("...", at, match.end())
        elif match := _OPERATOR.match(text, at):
            token = Token(_SAME.get(match[0], match[0]), at, match.end())
        elif match := _SUPERSCRIPT.match(text, at):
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
            hint = " Write Mod(a, b) for a remainder." if character == "%" else ""
            message = f"The character {character!r} is not mathematics that symaccel reads."
            raise pointing(original, at, message + hint)
        tokens.append(token)
        at = token.stop
    return [*tokens, Token("end", len(text), len(text))]
