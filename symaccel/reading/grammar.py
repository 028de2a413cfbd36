"""Reads a formula by recursive descent. Nothing in the text is ever run."""

import re
from collections.abc import Callable

import sympy as sp

from symaccel._limits import check, near
from symaccel.errors import InputError, SymaccelError
from symaccel.functions.guard import built
from symaccel.reading.names import CONSTANTS, FUNCTIONS, LISTS, RESERVED, is_greek, run_together
from symaccel.reading.tokens import NO_DOTS, Token, pointing, tokenize

_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|"}
_CLOSERS = (")", "]", "}")
_LOOK_LIKE_FUNCTIONS = "f g h F G H S N C B J psi".split()  # so f(n+1) is not read as f·(n+1)
_ROOTS = {"√": 2, "∛": 3, "∜": 4}
_OPENS_FACTOR = {"number", "name", "(", "[", "{", *_ROOTS}
_NOT_A_PRODUCT = re.compile(r"\d*\.\d*([dD][-+]?\d+|\(\d+\))|0[xob]\w+")  # 1.0D-3, 0.(3), 0x10
_MORE_NUMBERS = re.compile(r"(,\s*[-+−]?[\d./]+\s*){2}")
# What SymPy raises when it cannot build an expression.
_FROM_SYMPY = (
    ArithmeticError,
    AttributeError,
    NotImplementedError,
    RecursionError,
    TypeError,
    ValueError,
)


def parse(text: str) -> sp.Expr:
    """A plain formula in SymPy.

    Every name that is not a constant or a function is a plain Symbol.
    """
    return Parser(text).whole()


class Parser:
    """Reads the tokens of a text from `first` up to `stop`."""

    def __init__(self, text: str, first: int = 0, stop: int | None = None) -> None:
        check("formula_length", len(text), "The length of the formula")
        self.text, self.tokens, self.at = text, self.tokenized(text, first, stop), 0
        self.depth = self.bars = 0

    def tokenized(self, text: str, first: int, stop: int | None) -> list[Token]:
        return tokenize(text, first, stop)

    def whole(self) -> sp.Expr:
        if self.next.kind == "end" and not self.text.strip():
            raise InputError(
                "The formula is empty. Give the term of the series, such as (-1)^n/(n+1)."
            )
        try:
            expr = self.statement()
        except SymaccelError:
            raise
        except _FROM_SYMPY as error:
            raise self.error(f"This cannot be evaluated: {error}.", self.last) from None
        if self.next.kind != "end":
            raise self.unexpected()
        return expr

    def statement(self) -> sp.Expr:
        return self.sum()

    def made(self, token: Token, function: type[sp.Basic], *args: sp.Expr) -> sp.Expr:
        """A power or a quotient, which stands at `token`."""
        return built(function, *args)

    def root(self, token: Token, radicand: sp.Expr, degree: sp.Expr) -> sp.Expr:
        """What a radical sign means."""
        return built(sp.Pow, radicand, 1 / degree)

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    @property
    def last(self) -> Token:
        return self.tokens[self.at - 1]

    def take(self) -> Token:
        if self.next.kind == "end":
            raise self.unexpected()
        self.at += 1
        return self.last

    @property
    def following(self) -> Token:
        """The token after the next."""
        return self.tokens[min(self.at + 1, len(self.tokens) - 1)]

    def ahead(self, *kinds: str, skipping: int = 0) -> bool:
        """Whether the coming tokens are of just these kinds, in this order."""
        first = self.at + skipping
        return kinds == tuple(t.kind for t in self.tokens[first : first + len(kinds)])

    def skip(self, *kinds: str) -> bool:
        """Take the next token if it is of one of these kinds."""
        found = self.next.kind in kinds
        if found:
            self.at += 1
        return found

    def expect(self, kind: str) -> Token:
        if self.next.kind != kind:
            raise self.unexpected()
        return self.take()

    def error(self, message: str, token: Token) -> InputError:
        return pointing(self.text, token.start, message)

    def since(self, token: Token) -> str:
        return self.text[token.start : self.last.stop]

    def unexpected(self) -> InputError:
        token = self.next
        if token.kind == "end":
            return self.error("The formula ends too early: something is missing here.", token)
        if token.kind in ("..", "..."):
            return self.error(NO_DOTS, token)
        if self.last.kind == "number" and _MORE_NUMBERS.match(self.text, token.start):
            message = "This is a list of numbers, and a formula is wanted. Write the general term."
            return self.error(message, token)
        if token.kind == "," and self.last.kind == self.following.kind == "number":
            written = f"{self.last.text}.{self.following.text}"
            message = f"If this is a decimal comma, write a point, as in {written}."
            return self.error(message, token)
        if token.kind in (".", ";", ":", "$", "string"):
            return self.error(
                f"{self.text[token.start]!r} here is not mathematics that symaccel reads.", token
            )
        if token.kind == "=":
            return self.error(
                "Give the term or the sum alone, with no name or value for it.", token
            )
        if token.kind in _CLOSERS:
            return self.error(f"The bracket '{token.kind}' closes nothing here.", token)
        return self.error(f"'{self.text[token.start : token.stop]}' is not expected here.", token)

    def ambiguous(self, token: Token, first: str, second: str) -> InputError:
        return self.error(f"This is ambiguous. Write {first} or {second}.", token)

    def factor_follows(self) -> bool:
        return self.next.kind in _OPENS_FACTOR or (self.next.kind == "|" and not self.bars)

    def touching(self) -> bool:
        """Whether a bare name or number is followed, with no space, by another."""
        bare = ("name", "number")
        return (
            self.last.kind in bare and self.next.kind in bare and self.last.stop == self.next.start
        )

    def ends_divisor(self) -> bool:
        """Whether a/b c is known to mean (a/b) c."""
        return False

    def factorial(self, value: sp.Expr, mark: Token) -> sp.Expr:
        return built(sp.factorial if mark.kind == "!" else sp.factorial2, value)

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while self.next.kind in ("+", "-"):
            terms.append(self.product())
        return built(sp.Add, *terms)

    def product(self) -> sp.Expr:
        while self.next.kind == "+":
            self.take()
        first, factors = self.next, [self.signed()]
        while self.next.kind in ("*", "/") or self.factor_follows():
            if self.next.kind == "/":
                above, slash, begin = self.since(first), self.take(), self.next
                factors.append(self.made(slash, sp.Pow, self.signed(), sp.S.NegativeOne))
                if self.factor_follows() and not self.ends_divisor():
                    below, begin = self.since(begin), self.next
                    self.signed()
                    rest = self.since(begin)
                    raise self.ambiguous(
                        slash, f"{above}/({below}*{rest})", f"({above}/{below})*{rest}"
                    )
                continue
            if not self.skip("*") and self.last.kind == "number":
                self._refuse_broken_number()
            factors.append(self.signed())
        return built(sp.Mul, *factors)

    def _refuse_broken_number(self) -> None:
        """What follows a number, with no sign between, may be meant as a part of it."""
        if self.next.kind == "number" and self.tokens[self.at - 2].kind != "^":
            message = "Two numbers stand side by side. Join them, or put * between."
            raise self.error(message, self.next)
        if slip := _NOT_A_PRODUCT.match(self.text, self.last.start):
            message = f"'{slip[0]}' is not read as a number. Write 1e-3 or 1/3, or put * between."
            raise self.error(message, self.last)

    def descend(self) -> None:
        self.depth += 1
        check("nesting", self.depth, "The nesting of the formula")

    def signed(self) -> sp.Expr:
        self.descend()
        if self.next.kind in ("+", "-"):
            sign, base = self.take(), self.next
            raised = base.value == 1 and self.following.kind in ("^", "raised")
            value = self.signed()
            if sign.kind == "-" and raised and self.last.kind != "number":
                power = self.since(base)
                raise self.ambiguous(sign, f"(-1){power[1:]}", f"-({power})")
            value = -value if sign.kind == "-" else value
        else:
            value = self.power()
        self.depth -= 1
        return value

    def power(self) -> sp.Expr:
        first, value = self.next, self.atom()
        for count in range(len(self.tokens)):
            check("nesting", self.depth + count, "The nesting of the formula")
            if self.next.kind in ("!", "!!"):
                value = self.factorial(value, self.take())
            elif self.next.kind == "raised":
                value = built(sp.Pow, value, self.superscript())
            else:
                break
        if self.next.kind != "^":
            return value
        base, caret, begin = self.since(first), self.take(), self.next
        exponent = self.signed()
        if self.touching():
            head, tail = self.since(begin), self.next.text
            raise self.ambiguous(caret, f"{base}^({head}*{tail})", f"{base}^{head}*{tail}")
        return self.made(caret, sp.Pow, value, exponent)

    def superscript(self) -> sp.Expr:
        token = self.take()
        try:
            return parse("".join(f" {c}" if c.isalpha() else c for c in token.text))
        except InputError as error:
            raise self.error(f"In this superscript: {str(error).splitlines()[0]}", token) from None

    def atom(self) -> sp.Expr:
        if self.next.kind == "number":
            power = re.fullmatch(r"(\d+)E([-+]\d+)", self.next.text)
            if power and re.search(r"[a-z]\[", self.text):  # Mathematica has no such exponent
                raise self.ambiguous(
                    self.next, f"{power[1]}*E{power[2]}", f"{power[1]}*^{power[2]}"
                )
            return self.take().value
        if self.next.kind == "name":
            return self.name()
        if self.next.kind in _ROOTS:
            sign, begin = self.take(), self.next
            value = self.signed()
            if self.touching():
                head, tail = self.since(begin), self.next.text
                raise self.ambiguous(
                    sign, f"{sign.kind}({head}*{tail})", f"{sign.kind}({head})*{tail}"
                )
            return self.root(sign, value, sp.Integer(_ROOTS[sign.kind]))
        if self.next.kind not in _CLOSING:
            raise self.unexpected()
        opening, outer = self.take(), self.bars
        self.bars = opening.kind == "|"
        value = self.sum()
        self.close(opening)
        self.bars = outer
        return built(sp.Abs, value) if opening.kind == "|" else value

    def close(self, opening: Token) -> None:
        if self.next.kind in ("end", *_CLOSERS) and self.next.kind != _CLOSING[opening.kind]:
            missing = _CLOSING[opening.kind]
            raise self.error(
                f"The open bracket '{opening.kind}' is never closed by '{missing}'.", opening
            )
        self.expect(_CLOSING[opening.kind])

    def members(self) -> sp.Tuple:
        """A list in any brackets. It may be empty, or end with a comma."""
        if self.next.kind not in ("(", "[", "{"):
            raise self.error("A list of parameters is expected here, such as [1, 1/2].", self.next)
        opening, found = self.take(), []
        while self.next.kind not in ("end", *_CLOSERS):
            found.append(self.sum())
            if not self.skip(","):
                break
        self.close(opening)
        return sp.Tuple(*found)

    def arguments(self, lists: int = 0) -> list[sp.Basic]:
        """The first `lists` arguments are lists."""
        opening, outer, self.bars = self.take(), self.bars, 0
        found = [self.members() if lists else self.sum()]
        while self.next.kind == ",":
            # In log(n+0,5), the 0 can only be the start of a decimal.
            added = self.tokens[self.at - 2].kind in ("+", "-") and self.last.text == "0"
            if added and self.following.kind == "number":
                raise self.unexpected()
            self.take()
            found.append(self.members() if len(found) < lists else self.sum())
        self.close(opening)
        self.bars = outer
        return found

    def name(self) -> sp.Expr:
        token = self.take()
        name, key = token.text, token.text.lower()
        called = self.next.kind in ("(", "[")
        if key in FUNCTIONS and (called or (key in RESERVED and name not in CONSTANTS)):
            return self.call(token)
        if called and name not in CONSTANTS:
            inside = self.tokens[self.at + 1 : self.at + 3]
            lone = len(inside) == 2 and inside[1].kind in _CLOSERS
            if name == "S" and lone and inside[0].kind == "number":
                return self.atom()  # SymPy's S(1)/2
            if len(name) > 1 and not is_greek(name):
                hint = near(name, FUNCTIONS) or f" For a product, write {name}*(…)."
                raise self.error(f"Unknown function '{name}'.{hint}", token)
            if self.last.stop == self.next.start and (lone or name in _LOOK_LIKE_FUNCTIONS):
                message = f"Unknown function '{name}'. For a product, write {name}*(…)."
                raise self.error(message, token)
        if name in CONSTANTS:
            return CONSTANTS[name]
        if spelled := run_together(name):
            message = f"'{name}' is ambiguous. Write {spelled}, or give the parameter another name."
            raise self.error(message, token)
        return sp.Symbol(name)

    def function(self, token: Token) -> Callable[..., sp.Expr]:
        return FUNCTIONS[token.text.lower()]

    def call(self, token: Token) -> sp.Expr:
        name, exponent = token.text, sp.S.One
        if self.next.kind == "raised":  # sin²(n)
            exponent = self.superscript()
        elif self.ahead("^", "number"):
            self.take()
            exponent = self.take().value
        if self.next.kind not in ("(", "[", "{") or not (exponent.is_Integer and exponent > 0):
            inverse = f" Its inverse is a{name}(…)." if "a" + name.lower() in FUNCTIONS else ""
            message = f"'{name}' is a function: write {name}(…), with brackets.{inverse}"
            raise self.error(message, token)
        function = self.function(token)
        begin, arguments = self.at, self.arguments(lists=LISTS.get(name.lower(), 0))
        inside = self.tokens[begin : self.at]
        try:
            value = function(*arguments)
        except TypeError:
            commas = [
                t
                for a, t, b in zip(inside, inside[1:], inside[2:], strict=False)
                if t.kind == "," and a.kind == b.kind == "number"
            ]
            hint = " If that is a decimal comma, write a point." if commas else ""
            raise self.error(
                f"'{name}' does not take these {len(arguments)} arguments.{hint}", token
            ) from None
        return built(sp.Pow, value, exponent)
