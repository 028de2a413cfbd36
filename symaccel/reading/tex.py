"""Cuts LaTeX into the tokens of the plain grammar. Commands that only lay it out are dropped."""

import re

from symaccel._limits import near
from symaccel.reading.names import FUNCTIONS, RESERVED, is_greek
from symaccel.reading.tokens import NO_DOTS, Token, pointing, tokenize

_LAYOUT = re.compile(
    r"""[ \t\r\n\xa0$~&]|%.*|\\[\s,;:!>()\[\]\\]
    |\\(?:begin|end)\{(?:equation|align|displaymath|gather|eqnarray|aligned|math)\*?\}
    |\\(?:label|tag|hspace|phantom|color)\*?\{[^{}]*\}
    |\\(?:left|right|[bB]igg?[lr]?)\s*\.
    |\\(?:(?:display|text|script)style|(?:no)?limits|q?quad|nonumber|notag|thinspace|enspace|rm
        |[bB]igg?[lr]?|[lL]arge|LARGE|[hH]uge|small|mathop|boxed|left(?!\s*(?:\||\\vert))
        |right(?!\s*(?:\||\\vert)))(?![A-Za-z])""",
    re.VERBOSE,
)
_BAR = re.compile(r"\\(left|right)\s*(?:\||\\vert)")
_WORD = re.compile(
    r"\\(?:mathrm|operatorname\*?|text|textrm|mathit|mathbb|mbox)\s*(?:\{\s*([^{}]*?)\s*\}|([A-Za-z]))"
)
_COMMAND = re.compile(r"\\([A-Za-z]+|.?)")
_OPERATORS = {
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("ge", "geq", "geqslant"), ">="),
    **dict.fromkeys(("le", "leq", "leqslant"), "<="),
    **dict.fromkeys(("to", "rightarrow", "longrightarrow"), "->"),
    **dict.fromkeys(("rfloor", "rceil", "rvert", "}"), ")"),
    **{"div": "/", "gt": ">", "lt": "<", "in": "∈", "vert": "|"},
    **{"{": "(", "lbrack": "[", "rbrack": "]"},
    **{"over": "over", "choose": "choose", "prime": "'"},
}
_CALLED = {"lfloor": "floor", "lceil": "ceiling", "lvert": "Abs"}
_NAMES = {
    **{"infty": "oo", "sum": "Sum", "prod": "Product", "lim": "lim", "sqrt": "sqrt", "sgn": "sign"},
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"), "frac"),
    **dict.fromkeys(("binom", "dbinom", "tbinom"), "binom"),
    **{"varphi": "phi", "vartheta": "theta", "varepsilon": "epsilon", "ell": "ell", "Li": "Li"},
    **{f"ar{name}": f"a{name}" for name in ("sinh", "cosh", "tanh", "coth")},
}
SHORTEST_WORD = 3  # letters; without a backslash, a shorter run is a product, but for ln and pi


def is_latex(text: str) -> bool:
    """Mathematica's \\[Pi] is no LaTeX, nor is PARI's comment, nor Maxima's closing $."""
    plain = re.sub(r"\\\[[A-Z][A-Za-z]+\]|\A[^\\]*\);?\s*\\\\ .*", "", text)
    return "\\" in plain or plain.lstrip().startswith("$")


def _word(text: str, word: str, start: int, stop: int) -> Token:
    known = word in _NAMES or word.lower() in FUNCTIONS or word == "pi" or is_greek(word)
    if not (known or (len(word) == 1 and word.isalpha())):
        if "dots" in word:
            raise pointing(text, start, NO_DOTS)
        shown, hint = text[start:stop], near(word, [*_NAMES, *RESERVED])
        raise pointing(text, start, f"The LaTeX command {shown} is not read.{hint}")
    return Token("name", start, stop, _NAMES.get(word, word))


def _command(text: str, match: re.Match[str]) -> list[Token]:
    name, span = match[1], match.span()
    if name in _OPERATORS:
        return [Token(_OPERATORS[name], *span)]
    if name in _CALLED:
        return [Token("name", *span, _CALLED[name]), Token("(", *span)]
    if name in ("mod", "bmod", "pmod"):
        raise pointing(text, span[0], "For a remainder, write \\operatorname{Mod}(a, b).")
    if len(name) < 2:
        raise pointing(text, span[0], f"The LaTeX command {match[0]} is not read.")
    return [_word(text, name, *span)]


def _letters(match: re.Match[str]) -> list[Token]:
    word = match[0]
    if word in ("ln", "pi") or (len(word) >= SHORTEST_WORD and word in RESERVED):
        return [Token("name", *match.span(), word)]
    return [Token("name", i, i + 1, letter) for i, letter in enumerate(word, match.start())]


def latex_tokens(text: str) -> list[Token]:
    tokens: list[Token] = []
    at = 0
    while at < len(text):
        if match := _BAR.match(text, at):
            opening = [Token("name", *match.span(), "Abs"), Token("(", *match.span())]
            tokens += opening if match[1] == "left" else [Token(")", *match.span())]
        elif match := _LAYOUT.match(text, at):
            pass
        elif match := _WORD.match(text, at):
            word = match[1] or match[2]
            tokens += [_word(text, word, *match.span())] if word else []
        elif match := _COMMAND.match(text, at):
            tokens += _command(text, match)
        elif match := re.compile("[A-Za-z]+").match(text, at):
            tokens += _letters(match)
        elif match := re.compile("['′]").match(text, at):
            tokens.append(Token("'", *match.span()))
        else:  # numbers, operators and other characters are as in plain text
            match = re.compile(r"[^\\A-Za-z \t\r\n\xa0$~&%'′]+").match(text, at)
            assert match is not None
            tokens += tokenize(text, at, match.end())[:-1]
        at = match.end()
    return [*tokens, Token("end", len(text), len(text))]
