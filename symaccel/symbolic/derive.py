"""Everything about Dₙ^(k) for one series, under one method or several side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from symaccel._limits import limit, limits, whole
from symaccel.algebra.symbols import n
from symaccel.display.formulas import Math, formula, indexed
from symaccel.display.grid import Grid
from symaccel.display.shown import Block, Shown, latex_of
from symaccel.errors import InputError, TooLarge
from symaccel.methods.names import labels
from symaccel.methods.scheme import Scheme
from symaccel.series.describe import series_data, understood
from symaccel.series.formula import Formula
from symaccel.symbolic.closed import closed_form, in_terms_of_beta, is_rational, with_beta
from symaccel.symbolic.expansion import TransformExpansion, expansion


@dataclass(frozen=True, repr=False)
class Derivation(Shown):
    """Closed forms and expansions by the name of the method. A huge closed form is None."""

    _source: Formula
    _k: int
    _closed: tuple[sp.Expr | None, ...]
    _expansions: tuple[TransformExpansion, ...]

    @property
    def closed_forms(self) -> dict[str, sp.Expr | None]:
        closed = (None if c is None else with_beta(self._source, c) for c in self._closed)
        return dict(zip(self.expansions, closed, strict=True))

    @property
    def expansions(self) -> dict[str, TransformExpansion]:
        names = labels([found._method for found in self._expansions])
        return dict(zip(names, self._expansions, strict=True))

    @property
    def best(self) -> tuple[str, ...]:
        """The methods whose leading term is smallest; none, if that cannot be told."""
        leads = {name: e.terms[0] for name, e in self.expansions.items() if e.terms}
        if len(leads) < len(self._expansions):  # only an expansion that is 0 beats an unknown one
            return tuple(
                name for name, e in self.expansions.items() if not e.terms and e.order == sp.oo
            )
        fastest = max(p for p, _ in leads.values())
        tied = {name: c for name, (p, c) in leads.items() if p == fastest}
        first = next(iter(tied.values()))
        sizes = {name: abs(sp.cancel(c / first)) for name, c in tied.items()}
        if not all(size.is_number for size in sizes.values()):
            return ()
        return tuple(name for name, size in sizes.items() if size == min(sizes.values()))

    def to_latex(self) -> str:
        """LaTeX with every formula whole, however long it is."""
        return latex_of(self._blocks(whole=True))

    def _blocks(self, whole: bool = False) -> list[Block]:
        blocks = understood(self._source)
        for closed, (name, found) in zip(self._closed, self.expansions.items(), strict=True):
            blocks += ["", f"Method {name}, closed form:"]
            if closed is None:
                blocks.append("It is too large to build here.")
            else:
                blocks.append(indexed("D", self._k) + " = " + formula(closed, whole))
            what = (
                "the error Eₙ = (−1)^(n+k+1) (s − sₙ^(k))/αₙ₊₁"
                if found._of == "error"
                else "expansion"
            )
            blocks += [f"Method {name}, {what} as n → ∞:", found._blocks(whole)[0]]
        if len(self._expansions) > 1:
            rows: list[list[str | Math]] = [
                [name, e._sum(1)] for name, e in self.expansions.items()
            ]
            blocks += [Grid(("method", "leading term"), rows, prose=True), self._ranking()]
        return blocks

    def _data(self) -> dict[str, object]:
        methods = {
            name: {"closed_form": self.closed_forms[name], "expansion": found}
            for name, found in self.expansions.items()
        }
        series = series_data(self._source)
        return {"series": series, "k": self._k, "methods": methods, "best": self.best}

    def _ranking(self) -> str:
        varies = any(e.expr.free_symbols - {n} for e in self._expansions)
        if not self.best:
            why = "depends on the parameters" if varies else "cannot be told from these terms"
            return f"Which method is asymptotically best at k = {self._k} {why}."
        tie = ", which tie in the leading term" if self.best[1:] else ""
        general = " (for general values of the parameters)" if varies else ""
        return f"Asymptotically best at k = {self._k}: {' and '.join(self.best)}{tie}{general}."


def request(k: int, terms: int, of: str) -> tuple[str, int, int]:
    if of not in ("D", "error"):
        raise InputError(f"of must be 'D' or 'error', not {of!r}.")
    return of, whole(k, "k", 0, "order"), whole(terms, "terms", 1, "terms")


def derive(
    source: Formula, methods: Sequence[Scheme], of: str, order: int, count: int
) -> Derivation:
    def closed(method: Scheme) -> sp.Expr | None:
        try:
            with limits(closed_form_size=max(limit("closed_form_size") // 10, 1)):
                if is_rational(source, method, order):
                    return closed_form(source, method, "D", order)
                return in_terms_of_beta(method, "D", order)
        except TooLarge:
            return None

    expansions = tuple(expansion(source, method, of, order, count) for method in methods)
    return Derivation(source, order, tuple(map(closed, methods)), expansions)
