"""Reads sums, products and limits as other systems and printed pages write them."""

import re
from functools import cached_property
from itertools import pairwise, takewhile

import sympy as sp

from symaccel.algebra.symbols import n
from symaccel.functions.entry import Trait
from symaccel.functions.guard import built, substituted
from symaccel.functions.table import has_trait
from symaccel.reading.dialects import (
    ANYWHERE,
    MATHEMATICA,
    PARI_SUMS,
    PRINTED,
    Dialect,
    Make,
    dialect_of,
)
from symaccel.reading.grammar import Parser
from symaccel.reading.names import CONSTANTS, FUNCTIONS
from symaccel.reading.ranges import has_range, held, over
from symaccel.reading.tokens import Token

Bounds = tuple[sp.Expr, ...]  # the index, its first and last value, and perhaps a step
_CALLS = {
    **dict.fromkeys(["sum", "nsum", "summation", "add", "nusum", "sumnumrat", *PARI_SUMS], sp.Sum),
    **dict.fromkeys("product nproduct nprod prod mul prodinf prodnumrat".split(), sp.Product),
    **dict.fromkeys("limit nlimit discretelimit limit_seq limitnum".split(), sp.Limit),
}
_SIGNS = {
    "Sum": sp.Sum,
    "Sigma": sp.Sum,
    "sum": sp.Sum,
    "Product": sp.Product,
    "Prod": sp.Product,
    "Pi": sp.Product,
    "prod": sp.Product,
    "Limit": sp.Limit,
    "lim": sp.Limit,
}
# These ask for a number, or say how to get it. They change no value.
_NUMERIC = "evalf float bfloat ev value numerical_approx simplify".split()
_METHODS = "doit evalf n N numerical_approx simplify".split()
_OPTIONS = (
    "WorkingPrecision AccuracyGoal PrecisionGoal Method NSumTerms NSumExtraTerms NProductFactors "
    "NProductExtraFactors WynnDegree VerifyConvergence Compiled Direction Terms method dir digits "
    "prec algorithm"
).split()
_OF_SEQUENCES = ("DiscreteLimit", "limit_seq", "limitnum")
_COUNTERS = ("pi", "π", "\\pi", "E")  # in print, π(n) counts primes, and E(n) is an Euler number
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")


def _repeats(body: sp.Expr, index: sp.Symbol) -> bool:
    """Whether it may be smooth at the whole numbers, and yet not between them."""
    calls = [call for call in body.atoms(sp.Function) if call.has(index)]
    waves = (x.args[0] for x in calls if has_trait(x, Trait.WAVE))
    return any(has_trait(x, Trait.STEP) for x in calls) or any(
        z.has(sp.pi) and not sp.denom(z).has(index) for z in waves
    )


class Pasted(Parser):
    """The plain grammar, with ranges, subscripts, and the names of the text's dialect."""

    @cached_property
    def dialect(self) -> Dialect:
        return dialect_of(self.tokens)

    def statement(self) -> sp.Expr:
        """With what stands about it in a program or a sentence."""
        ranged = any(t.text.lower() in _CALLS or t.text in _SIGNS for t in self.tokens)
        if loop := next((t for t in self.tokens if t.text == "for"), None):
            raise self.error("A loop is not read. Write Sum(term, (n, first, last)).", loop)
        if ranged and self.next.kind == "name" and self.following.kind in ("=", ":"):
            self.at += 2
            self.skip("=")
        self._refuse_second_formula()
        value = self.sum()
        if self.next.kind in ("//", ",") and self.following.text in ("N", "simpsum", "numer"):
            self.at += 2
        if self.following.kind == "end":
            self.skip(";", ":", "$", ".", *([","] if ranged else []))
        return value

    def _refuse_second_formula(self) -> None:
        """Side by side, two formulas would be read as a product."""
        depth, ranged = 0, False
        for before, token in pairwise(self.tokens):
            depth += (before.kind in _OPENING) - (before.kind in _CLOSING)
            ranged = ranged or before.text in _SIGNS or before.text.lower() in _CALLS
            gap = self.text[before.stop : token.start]
            ended = ranged and not depth and before.kind in (*_CLOSING, "name", "number", "!")
            if ended and token.kind in ("name", "number", "(") and self.parts(gap, token):
                raise self.error(
                    "A second formula, or a label, seems to begin here. Leave it out, or put * "
                    "before it.",
                    token,
                )

    def parts(self, gap: str, following: Token) -> bool:
        """Whether what stands between two tokens may part two formulas."""
        return "\n" in gap and self.dialect is not PRINTED

    def function(self, token: Token) -> Make:
        own = MATHEMATICA if self.next.kind == "[" else self.dialect
        found = own.functions.get(token.text) or ANYWHERE.functions.get(token.text)
        return found or super().function(token)

    def name(self) -> sp.Expr:
        token, after = self.next, self.following
        name, called = token.text, after.kind in ("(", "[")
        if name in _SIGNS and (after.kind == "_" or self.text[token.start] in "∑∏" and not called):
            return self.sign(_SIGNS[self.take().text])
        if name == "Sigma" and after.kind != "end" and self.text[token.start] == "Σ":
            raise self.error("Give the range of the sum, as in Σ_{n=1}^∞.", token)
        if name in self.dialect.indexed and after.kind == "[":
            return self._indexed(self.take())
        if (
            called
            and self.dialect is PRINTED
            and self.text[token.start : token.stop] in _COUNTERS
            and self._is_lone()
        ):
            raise self.error(f"Unknown function '{name}'. For a product, write {name}*(…).", token)
        if called and name.lower() in _CALLS:
            return self.ranged(self.take())
        if called and (name in _NUMERIC or (name == "N" and self.at == 0 and self._wraps())):
            return self.numeric()
        if (
            after.kind == "("
            and name in self.dialect.functions
            or called
            and name in ANYWHERE.functions
        ):
            return self.call(self.take())
        if name in self.dialect.constants and not called:
            return self.dialect.constants[self.take().text]
        if called and re.fullmatch(r"log_\d+", name):
            self.take()
            return FUNCTIONS["log"](*self.arguments(), sp.Integer(name[4:]))
        if after.kind == "_":
            return self.subscripted(self.take())
        return super().name()

    def _is_lone(self) -> bool:
        """Whether the bracket after the next name touches it, and has no sum in it."""
        inside = takewhile(lambda t: t.kind != ")", self.tokens[self.at + 2 :])
        return self.next.stop == self.following.start and not any(
            t.kind in ("+", "-", "/") for t in inside
        )

    def _indexed(self, token: Token) -> sp.Expr:
        """Maple's log[b](x), or Maxima's psi[m](x)."""
        index = Parser.atom(self)
        if self.next.kind != "(":
            raise self.unexpected()
        return self.dialect.indexed[token.text](index, *self.arguments())

    def _wraps(self) -> bool:
        """Whether N(…) asks for a number. Without a sum in it, it may be a product."""
        return self.following.kind == "[" or any(t.text.lower() in _CALLS for t in self.tokens)

    def atom(self) -> sp.Expr:
        bracket, value = self.next.kind == "(", super().atom()
        if bracket and self.skip("_"):  # Pochhammer's (a)ₙ
            value = built(sp.rf, value, self.script())
        while self.next.kind == "." and self.following.text in _METHODS:
            self.at += 2
            self.pass_over(self.expect("("))
        return value

    def script(self) -> sp.Expr:
        """A subscript, or the upper bound of a range."""
        self.descend()
        sign = -1 if self.skip("-") else 1
        self.skip("+")
        plain = self.next.kind == "name" and self.next.text not in CONSTANTS
        value = sp.Symbol(self.take().text) if plain else Parser.atom(self)
        self.depth -= 1
        return sign * value

    def subscripted(self, token: Token) -> sp.Expr:
        self.expect("_")
        return self.sequence_at(token, self.script())

    def _is_argument(self, index: sp.Expr) -> bool:
        """Whether a bracket follows that is free of the index, and has no exponent."""
        inside = list(takewhile(lambda t: t.kind not in (")", "end"), self.tokens[self.at :]))
        after = self.tokens[min(self.at + len(inside) + 1, len(self.tokens) - 1)]
        free = not {t.text for t in inside} & {x.name for x in index.free_symbols}
        return self.next.kind == "(" and free and after.kind not in ("^", "raised")

    def sequence_at(self, token: Token, index: sp.Expr) -> sp.Expr:
        """Hₙ, or Hₙ^(m) with its order in round brackets."""
        if token.text == "H" and self._is_argument(index):
            raise self.ambiguous(self.next, "hermite(n, x)", "H_n * (x)")
        if token.text != "H":
            names = {"B": "bernoulli", "F": "fibonacci", "L": "lucas", "C": "catalan", "p": "prime"}
            hint = f" If it is {names[token.text]}(…), write that." if token.text in names else ""
            raise self.error(
                f"'{token.text}' with a subscript is no sequence that symaccel knows.{hint}", token
            )
        kinds = [t.kind for t in self.tokens[self.at : self.at + 3]]
        if kinds == ["^", "{", "("]:
            self.take()
            return built(sp.harmonic, index, self.script())
        if kinds[:2] == ["^", "("] or self.next.text.startswith("("):
            self.skip("^")
            return built(
                sp.harmonic, index, self.superscript() if self.next.text else self.script()
            )
        return built(sp.harmonic, index)

    def pass_over(self, opening: Token) -> None:
        """All up to the bracket that closes this one."""
        self.pass_argument()
        while self.skip(","):
            self.pass_argument()
        self.close(opening)

    def pass_argument(self) -> None:
        depth = 0
        while self.next.kind != "end" and (depth or self.next.kind not in (",", *_CLOSING)):
            depth += (self.next.kind in _OPENING) - (self.next.kind in _CLOSING)
            self.take()

    def numeric(self) -> sp.Expr:
        """N[x, 30], evalf(x) or evalf[30](x)."""
        if self.take().text == "evalf" and self.next.kind == "[":
            self.pass_over(self.take())
        opening = self.take()
        value = self.sum()
        while self.skip(","):
            self.pass_argument()
        self.close(opening)
        return value

    def index(self) -> sp.Symbol:
        if self.next.kind != "name":
            raise self.error("The name of an index is expected here.", self.next)
        if self.next.text in CONSTANTS:
            raise self.error(
                f"'{self.next.text}' is a constant. Give the index another name.", self.next
            )
        return sp.Symbol(self.take().text)

    def made_range(
        self, token: Token, kind: type[sp.Expr], body: sp.Expr, bounds: Bounds
    ) -> sp.Expr:
        index, *ends = bounds
        named = {x: x.name.partition("_") for x in body.free_symbols}
        for symbol, (head, _, below) in named.items():  # H_n is read as one name
            if below == index.name:
                if head != "H":
                    raise self.error(f"'{symbol}' is no sequence that symaccel knows.", token)
                body = substituted(body, {symbol: sp.harmonic(index)})
        if kind is sp.Limit:
            if ends != [sp.oo]:
                raise self.error(
                    "Only the limit of a sequence is read: let the index tend to oo.", token
                )
            discrete = index.name in tuple("nkmjiN") or token.text in _OF_SEQUENCES
            if not discrete and _repeats(body, index):
                message = f"Over real {index} this may have no limit. For whole numbers, write n."
                raise self.error(message, token)
            return held(sp.Limit(body, index, sp.oo))
        if len(ends) not in (2, 3):
            raise self.error(f"Write {token.text}(term, (index, first, last)).", token)
        return over(kind, body, index, *ends)

    def ranged(self, token: Token) -> sp.Expr:
        """A call such as Sum[f, {n, 1, oo}], sum(f, n = 1..oo) or sumalt(n = 1, f)."""
        kind, opening, outer = _CALLS[token.text.lower()], self.take(), self.bars
        self.bars = 0
        if self.next.text == "lambda" or self.following.kind in ("=", "->"):
            body, ranges = self._index_first(token, kind)
        else:
            body, ranges = self.sum(), []
            while self.skip(","):
                ranges += self._range(token, kind, body, bool(ranges))
        self.close(opening)
        self.bars = outer
        if not ranges and token.text == "limit_seq":
            ranges = [(n, sp.oo)]
        if not ranges:
            raise self.error(f"Write {token.text}(term, (index, first, last)).", token)
        for bounds in (
            ranges[::-1] if opening.kind == "[" else ranges
        ):  # Mathematica's outermost is first
            body = self.made_range(token, kind, body, bounds)
        return body

    def _index_first(self, token: Token, kind: type[sp.Expr]) -> tuple[sp.Expr, list[Bounds]]:
        """PARI's calls, and mpmath's with a lambda."""
        if self.next.text == "lambda":
            self.take()
            index, _ = self.index(), self.expect(":")
            body, _ = self.sum(), self.expect(",")
            ends = [self.sum()] if kind is sp.Limit else self.members()
            while self.skip(","):
                self._option()
            return body, [(index, *ends)]
        index = self.index()
        if self.take().kind == "->":
            return self.sum(), [(index, sp.oo)]
        ends = [self.sum(), sp.oo]
        if token.text in ("sum", "prod"):
            self.expect(",")
            ends[1] = self.sum()
        self.expect(",")
        body = self.sum()
        if self.skip(","):  # a flag chooses the algorithm, but for prodinf it adds 1 to the factor
            flag = self.next
            if flag.value not in {"sum": [0], "prod": [1]}.get(token.text, [0, 1]):
                raise self.error("This last argument is not read. Leave it out.", flag)
            self.take()
            body += 1 if token.text == "prodinf" and flag.value == 1 else 0
        return body, [(index, *ends)]

    def _option(self) -> None:
        if self.next.text not in _OPTIONS or self.following.kind not in ("->", "="):
            shown = self.text[self.next.start : self.next.stop]
            raise self.error(
                f"'{shown}' is no option that can be passed over. Leave it out.", self.next
            )
        self.pass_argument()

    def _range(self, token: Token, kind: type[sp.Expr], body: sp.Expr, later: bool) -> list[Bounds]:
        """One argument after the term, or the several that make up a range."""
        if self.next.kind in ("(", "{"):
            index, *ends = self.members() or [sp.nan]
            if not index.is_Symbol:
                raise self.error(f"Write {token.text}(term, (index, first, last)).", token)
            return [(index, *([sp.S.One] if len(ends) == 1 else []), *ends)]
        if later:
            self._option()
            return []
        if token.text.endswith("numrat"):
            letters = sorted(body.free_symbols, key=str)
            return [(letters[0], self.sum(), sp.oo)] if len(letters) == 1 else []
        index, ends = self.index(), []
        if self.skip("=", "->"):
            ends = [self.sum()]
            ends += [self.sum()] if self.skip("..", "...") else []
        while len(ends) < (1 if kind is sp.Limit else 2) and self.skip(","):
            ends.append(self.sum())
        return [(index, *(ends or [sp.oo] if token.text == "limit_seq" else ends))]

    def sign(self, kind: type[sp.Expr]) -> sp.Expr:
        """Σ, ∏ or lim, with its range below and above it. It takes the product that follows."""
        token = self.last
        high = self._upper()
        if not self.skip("_") or self.next.kind not in ("{", "("):
            raise self.error("Give the index and its range, as in _{n=1}^{oo}.", token)
        opening = self.take()
        index, *ends = self._below()
        self.close(opening)
        high = high or self._upper()
        if kind is not sp.Limit and len(ends + high) != 2:
            raise self.error("This range needs one first and one last index.", token)
        first, body = self.next, self.product() if kind is not sp.Limit else self.sum()
        self._refuse_dangling(index, token, first)
        # In ∏ a / ∏ b, the second product is no factor of the first.
        apart = sp.Mul(
            *(f for f in sp.Mul.make_args(body) if has_range(f) and index not in f.free_symbols)
        )
        return apart * self.made_range(token, kind, body / apart, (index, *ends, *high))

    def _upper(self) -> list[sp.Expr]:
        if self.next.kind == "raised":
            return [self.superscript()]
        return [self.script()] if self.skip("^") else []

    def _below(self) -> Bounds:
        """n = 1, n = 1..oo, n ≥ 1, n > 0, 1 ≤ k ≤ n, n → oo or n ∈ ℤ."""
        if self.following.kind not in ("=", ">=", ">", "->", "∈"):
            low = self.sum()
            low += self._strictness()
            index = self.index()
            if self.next.kind not in ("<", "<="):
                return index, low, sp.oo
            strict = self._strictness()
            return index, low, self.sum() - strict
        index, relation = self.index(), self.take().kind
        if relation == "∈":
            if self.take().text not in ("Integers", "Z"):
                raise self.error("Say where the index starts, as in n ≥ 0 or n ≥ 1.", self.last)
            return index, -sp.oo, sp.oo
        low = self.sum()
        if relation in (">=", ">"):
            return index, low + int(relation == ">"), sp.oo
        return (index, low, self.sum()) if self.skip("..", "...") else (index, low)

    def _strictness(self) -> int:
        if self.next.kind not in ("<", "<="):
            raise self.error("Give the index and its range, as in n=1 or n ≥ 1.", self.next)
        return int(self.take().kind == "<")

    def _refuse_dangling(self, index: sp.Symbol, token: Token, first: Token) -> None:
        """In Σ a + b, a b that has the index may or may not be meant to be summed."""
        place, head = self.at, self.text[token.start : first.start].strip()
        inner = self.since(first)
        depth = 0
        for ahead in self.tokens[place:] if self.next.kind in ("+", "-") else []:
            depth += (ahead.kind in _OPENING) - (ahead.kind in _CLOSING)
            if depth < 0 or ahead.text in _SIGNS or ahead.text.lower() in _CALLS:
                return
            if index.name in (ahead.text, ahead.text.partition("_")[2]):
                sign = self.next.kind
                raise self.ambiguous(
                    self.next, f"{head} ({inner} {sign} …)", f"({head} {inner}) {sign} …"
                )
