"""What the proofs compute, written in the paper's notation."""

from collections.abc import Sequence
from string import ascii_lowercase

import sympy as sp
from sympy.core.function import AppliedUndef

from symaccel.algebra.symbols import n
from symaccel.display.characters import lowered
from symaccel.display.formulas import Math, bracketed
from symaccel.display.sentences import handwritten, typeset

_LETTERS = {"alpha": "α", "beta": "β", "phi": "φ", "weight": "φ", "psi": "φ̃"}
_NOW = ("B", "phi", "weight", "psi")  # on the right of a step, these are at k and the rest at k − 1


def in_symbols(expr: sp.Expr) -> Math:
    """The right-hand side of a rule, with D(n + 1) as Dₙ₊₁^(k−1)."""
    calls = sorted(
        expr.atoms(AppliedUndef), key=lambda call: (call.name not in _LETTERS, str(call))
    )
    names = {call: f"Z{letter}z" for call, letter in zip(calls, ascii_lowercase, strict=False)}
    shown = handwritten(expr.xreplace({call: sp.Symbol(name) for call, name in names.items()}))
    text, latex = shown.text, shown.latex
    for call, name in names.items():
        offset = call.args[0] - n
        index = lowered("n" if offset == 0 else f"n+{offset}".replace(" ", ""))
        order = "^(k)" if call.name in _NOW else "^(k−1)"
        order = "" if call.name in ("alpha", "beta") else order
        symbol = typeset(_LETTERS.get(call.name, call.name) + index + order)
        text, latex = text.replace(name, symbol.text), latex.replace(name, symbol.latex)
    return Math(text, latex)


def expansion_line(
    left: str, terms: Sequence[tuple[sp.Expr, str]], rest: str, bound: str = "O"
) -> Math:
    """left = Σ coefficient · power + O(rest), without the terms that are 0."""
    line, first = typeset(f"{left} = "), True
    for c, power in terms:
        if c == 0:
            continue
        minus = c.could_extract_minus_sign() and not c.is_Add
        size = -c if minus else c
        shown = handwritten(size)
        if size.is_Add and (power or not first):
            shown = bracketed(shown)
        negative, positive = ("−", "") if first else (" − ", " + ")
        line += typeset(negative if minus else positive)
        line += shown if size != 1 or not power else ""
        line, first = line + typeset(f" {power}" if power else ""), False
    return line + typeset(f"{bound}({rest})" if first else f" + {bound}({rest})")
