"""What the readers of ranges share: their names, their indices, and how one is built."""

from functools import cached_property

import sympy as sp

from symaccel._advice import advice
from symaccel.functions.entry import Trait
from symaccel.functions.guard import substituted
from symaccel.functions.table import has_trait
from symaccel.reading.deferred import Deferring
from symaccel.reading.dialects import MAPLE, PARI_SUMS, PRINTED, SYMPY, Dialect, dialect_of
from symaccel.reading.indices import Indices
from symaccel.reading.names import CONSTANTS
from symaccel.reading.ranges import Closed, held, over
from symaccel.reading.tokens import Token

Bounds = tuple[sp.Expr, ...]  # the index, its first and last value, and perhaps a step
CALLS = {
    **dict.fromkeys(["sum", "nsum", "summation", "add", "nusum", "sumnumrat", *PARI_SUMS], sp.Sum),
    **dict.fromkeys("product nproduct nprod prod mul prodinf prodnumrat".split(), sp.Product),
    **dict.fromkeys("limit nlimit discretelimit limit_seq limitnum".split(), sp.Limit),
}
SIGNS = {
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
_OF_SEQUENCES = ("DiscreteLimit", "limit_seq", "limitnum")
COUNTING = tuple("nkmjiN")  # these letters are taken to run through the integers
OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")


def repeats(body: sp.Expr, index: sp.Symbol) -> bool:
    """Whether it may be smooth at the integers, and yet not between them."""
    calls = [call for call in body.atoms(sp.Function) if call.has(index)]
    angles = (x.args[0] for x in calls if has_trait(x, Trait.PERIODIC))
    return any(has_trait(x, Trait.STEP) for x in calls) or any(
        z.has(sp.pi) and not sp.denom(z).has(index) for z in angles
    )


class Ranged(Deferring):
    @cached_property
    def dialect(self) -> Dialect:
        return dialect_of(self.tokens, self.text)

    def pass_over(self, opening: Token) -> None:
        """All up to the bracket that closes this one."""
        self.pass_argument()
        while self.skip(","):
            self.pass_argument()
        self.close(opening)

    def pass_argument(self) -> None:
        depth = 0
        while self.next.kind != "end" and (depth or self.next.kind not in (",", *CLOSING)):
            depth += (self.next.kind in OPENING) - (self.next.kind in CLOSING)
            self.take()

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
            counts = self.dialect is PRINTED and index.name in COUNTING
            if not (counts or token.text in _OF_SEQUENCES) and repeats(body, index):
                message = f"Over real {index} this may have no limit." + advice(
                    "for integers, give the sequence alone to `nlimit()`"
                )
                raise self.error(message, token)
            return self._held(sp.Limit(body, index, sp.oo))
        if len(ends) not in (2, 3):
            raise self.error(f"Write {token.text}(term, (index, first, last)).", token)
        if self.dialect is PRINTED and sp.denom(sp.together(ends[0])) != 1 and ends[0].free_symbols:
            message = (
                f"The first index {ends[0]} may not be an integer. Write its floor or ceiling."
            )
            raise self.error(message, token)
        low, high, step, *_ = *ends, sp.S.One
        return self._held(over(kind, body, index, low, high, step, self._is_reversible(token)))

    def _held(self, range_: sp.Expr) -> sp.Expr:
        """With no letter left in it, all the ranges about its calls are known."""
        closed = all(isinstance(x, Closed) for x in range_.free_symbols)
        return held(self.settled(range_, Indices())) if closed else range_

    def _is_reversible(self, token: Token) -> bool:
        if self.text[token.stop :].lstrip().startswith("["):  # Mathematica's
            return False
        return self.dialect is SYMPY or (self.dialect is MAPLE and token.text not in ("add", "mul"))
