"""Reads a sum, a product or a limit that is written as a call of another system."""

import sympy as sp

from symaccel.algebra.symbols import n
from symaccel.reading.ranged import CALLS, Bounds, Ranged
from symaccel.reading.tokens import Token

# These say only how to get a value, and do not change it.
_OPTIONS = (
    "WorkingPrecision AccuracyGoal PrecisionGoal Method NSumTerms NSumExtraTerms NProductFactors "
    "NProductExtraFactors WynnDegree VerifyConvergence Compiled Direction Terms method dir digits "
    "prec algorithm"
).split()


class Calls(Ranged):
    def ranged(self, token: Token) -> sp.Expr:
        """A call such as Sum[f, {n, 1, oo}], sum(f, n = 1..oo) or sumalt(n = 1, f)."""
        kind, opening, outer = CALLS[token.text.lower()], self.take(), self.bars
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
        outermost_first = opening.kind == "["  # as in Mathematica
        for bounds in reversed(ranges) if outermost_first else ranges:
            body = self.made_range(token, kind, body, bounds)
        return body

    def _index_first(self, token: Token, kind: type[sp.Expr]) -> tuple[sp.Expr, list[Bounds]]:
        """PARI's calls, and mpmath's with a lambda."""
        if self.next.text == "lambda":
            self.take()
            index = self.index()
            self.expect(":")
            body = self.sum()
            self.expect(",")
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
        if self.ahead("{", "name", ",", "{"):
            raise self.error(
                "An index that runs through a list is not read. Give its range.", token
            )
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
