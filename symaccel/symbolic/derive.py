"""A derivation: the closed form and the expansion of Dₙ^(k), under one method or several."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from symaccel._limits import as_integer, limit, limits
from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.symbols import n
from symaccel.asymptotics.engine import deepening
from symaccel.asymptotics.refusals import NoExpansion
from symaccel.asymptotics.signs import Signs
from symaccel.asymptotics.truncation import expanded, tendency
from symaccel.display.characters import lowered
from symaccel.display.formulas import Math, formula, indexed
from symaccel.display.grid import Grid
from symaccel.display.sentences import handwritten, say
from symaccel.display.shown import Block, Shown, latex_of
from symaccel.errors import InputError, TooLarge, UnsupportedError
from symaccel.methods.names import labels, scheme_of
from symaccel.methods.scheme import Scheme
from symaccel.series.describe import series_data, understood
from symaccel.series.expandable import Expandable
from symaccel.symbolic.closed import (
    ZeroDenominator,
    closed_form,
    in_terms_of_beta,
    is_rational,
    with_beta,
)
from symaccel.symbolic.expansion import (
    EXACT,
    Expansion,
    TransformExpansion,
    about_the_sum,
    assumed_by,
    expansion,
    sizes_of,
)

_TITLES = {
    "D": "expansion",
    "error": "the error $Eₙ = (−1)ⁿ⁺ᵏ⁺¹ (s − sₙ^(k))/αₙ₊₁$",
    "remainder": "the remainder",
}


def _ratio(a: Expansion, b: Expansion) -> sp.Expr | None:
    """Return the limit of the quotient of two leading terms, or None if it cannot be told."""
    sizes = [sizes_of(found)[0] for found in (a, b)]
    if sizes[1] == 0:
        return sp.S.One if sizes[0] == 0 else sp.oo
    if sizes[0] == 0:
        return sp.S.Zero
    with suppress(UnsupportedError, TooShort):
        signs = Signs(given := assumed_by(a).given(*assumed_by(b)))
        side = tendency(sp.powsimp(sizes[0] / sizes[1]), signs)
        if not all(x.rel_op == "!=" for x in signs.assumed if x.is_Relational and x not in given):
            return None  # the answer took a sign that neither expansion assumes
        if side < 0:
            return sp.S.Zero if b.terms else None
        if side > 0:
            return sp.oo if a.terms else None
        if a.terms and b.terms:
            ((_, ratio),) = expanded(sp.factor(sp.powsimp(a.terms[0][1] / b.terms[0][1])), 1).terms
            return deepening(lambda e: e.walkers[0].limit(ratio), [2]) if ratio.has(n) else ratio
    return None


@dataclass(frozen=True, repr=False)
class Derivation(Shown):
    """The closed forms and expansions of one series at one order, by method.

    `Transform.derive` returns one. It prints the series as it was understood, then each method's
    results, and says so if a method is exact or does not accelerate.

    Attributes
    ----------
    closed_forms, expansions
        The results, by the name of the method.
    best
        The methods that are asymptotically best.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.Transform("(-1)^n/(n+1)").derive(1, terms=1).expansions["S"].expr
    -1/(4*n**2)
    """

    _source: Expandable
    _k: int
    _closed: tuple[sp.Expr | str, ...]  # or why there is none
    _expansions: tuple[TransformExpansion, ...]
    _before: Expansion | None  # the same quantity at k = 0
    _failures: tuple[str, ...] = ()  # why the other methods give nothing
    _digits: tuple[float | None, ...] = ()  # the right digits of s₀^(k), if they were measured

    @property
    def closed_forms(self) -> dict[str, sp.Expr | None]:
        """Dₙ^(k) by the name of the method, or None where it has no closed form here."""
        closed = (None if isinstance(c, str) else with_beta(self._source, c) for c in self._closed)
        return dict(zip(self.expansions, closed, strict=True))

    @property
    def expansions(self) -> dict[str, TransformExpansion]:
        """The expansion that was asked for, by the name of the method."""
        names = labels([found._method for found in self._expansions])
        return dict(zip(names, self._expansions, strict=True))

    @property
    def best(self) -> tuple[str, ...]:
        """The names of the methods whose leading term is smallest, or () if that is unknown."""
        best: list[str] = []
        for name, found in self.expansions.items():
            ratio = _ratio(found, self.expansions[best[0]]) if best else sp.S.Zero
            if ratio is None or not ratio.is_number:
                return ()
            side = {sp.oo: 1, 0: -1}.get(ratio) or Signs().of_growth(ratio)
            if side != 1:
                best = [name] if side == -1 else [*best, name]
        return tuple(best)

    def _effect(self, name: str) -> list[Block]:
        """Say in words if a method is exact, or does not accelerate the series."""
        found = self.expansions[name]
        if found.rest == 0 and not found.terms:
            return [EXACT.format(name, self._k)]
        ratio = _ratio(found, self._before) if self._before and self._k else None
        what = "the steps" if found._of == "D" else "the remainder"
        if ratio is None or ratio == 0:
            return []
        if ratio == sp.oo:
            return [f"Method {name} does not accelerate this series: it slows it down."]
        return [
            say(
                """Method {name} does not accelerate this series: it only multiplies {what} by
                {ratio}.""",
                name=name,
                what=what,
                ratio=ratio,
            )
        ]

    def to_latex(self) -> str:
        """Write the derivation in LaTeX, with every formula whole, however long it is.

        Returns
        -------
        str
            LaTeX for the body of a document that loads amsmath.

        Examples
        --------
        >>> import symaccel as sa
        >>> latex = sa.Transform("(-1)^n/(n+1)").derive(2).to_latex()
        """
        return latex_of(self._blocks(whole=True))

    def _blocks(self, whole: bool = False) -> list[Block]:
        blocks = [*understood(self._source), *about_the_sum(self._expansions[0])]
        for closed, (name, found) in zip(self._closed, self.expansions.items(), strict=True):
            blocks.append("")
            if isinstance(closed, str):
                blocks.append(f"Method {name}, closed form: {closed}")
            else:
                blocks += [
                    f"Method {name}, closed form:",
                    indexed("D", self._k) + " = " + _closed_formula(closed, whole),
                ]
            blocks += [say(f"Method {{name}}, {_TITLES[found._of]} as $n → ∞$:", name=name)]
            blocks += [found._blocks(whole)[0], *Expansion._notes(found), *self._effect(name)]
        blocks += [block for failure in self._failures for block in ("", failure)]
        if len(self._expansions) > 1:
            rows: list[list[str | Math]] = [
                [name, e._sum(1)] for name, e in self.expansions.items()
            ]
            header = ["method", "leading term"]
            if self._digits:
                header[1:1] = ["digits at n = 0", "terms"]
                for row, x, e in zip(rows, self._digits, self._expansions, strict=True):
                    figure = "—" if x is None else "all" if x == math.inf else f"{x:z.1f}"
                    row[1:1] = [figure, str(e._method.reach(self._k) if self._k else 1)]
            blocks += [Grid(header, rows, prose=True), self._ranking(), *self._ranking_at_start()]
        return blocks

    def _data(self) -> dict[str, object]:
        methods: dict[str, dict[str, object]] = {
            name: {"closed_form": self.closed_forms[name], "expansion": found}
            for name, found in self.expansions.items()
        }
        for entry, x in zip(methods.values(), self._digits, strict=False):
            entry["digits"] = "all" if x == math.inf else x
        series = series_data(self._source)
        return {"series": series, "k": self._k, "methods": methods, "best": self.best}

    def _ranking_at_start(self) -> list[Block]:
        """Name the methods with the most right digits at n = 0, which n → ∞ does not decide."""
        pairs = zip(self.expansions, self._digits, strict=False)
        digits = {name: round(x, 1) for name, x in pairs if x is not None}
        best = [name for name, x in digits.items() if x == max(digits.values())]
        return [f"Most right digits at n = 0: {' and '.join(best)}."] if best else []

    def _ranking(self) -> str:
        varies = any(e.expr.free_symbols - {n} for e in self._expansions)
        if not self.best:
            why = "depends on the parameters" if varies else "cannot be told from these terms"
            return f"Which method is asymptotically best at k = {self._k} {why}."
        tie = ", which tie in the leading term" if self.best[1:] else ""
        general = " (for general values of the parameters)" if varies else ""
        return f"Asymptotically best at k = {self._k}: {' and '.join(self.best)}{tie}{general}."


def request(k: int, terms: int, of: str) -> tuple[str, int, int]:
    """Check the user's arguments, and return the quantity, the order and the number of terms."""
    if of not in _TITLES:
        raise InputError(f"of must be 'D', 'error' or 'remainder', not {of!r}.")
    return of, as_integer(k, "k", 0, "order"), as_integer(terms, "terms", 1, "terms")


def derive(
    source: Expandable,
    methods: Sequence[Scheme],
    of: str,
    order: int,
    count: int,
    measure: Callable[[Sequence[Scheme], int], Sequence[float | None]] | None = None,
) -> Derivation:
    """Expand under each method, and add its closed form if that is cheap.

    A method that fails is reported beside the others. If all fail, the first error is raised.
    `measure` gives the right digits at n = 0, which stand beside the ranking of several methods.
    """

    def closed(method: Scheme) -> sp.Expr | str:
        try:
            with limits(closed_form_size=max(limit("closed_form_size") // 10, 1)):
                if is_rational(source, method, order) or not method.averages:
                    return closed_form(source, method, "D", order)
                return in_terms_of_beta(method, "D", order)
        except TooLarge:
            return "it is too large to build here."
        except UnsupportedError:
            return "none, since that needs a rational βₙ and a step that is rational in n."

    expansions, failures = [], []
    for method in methods:
        try:
            expansions.append(expansion(source, method, of, order, count))
        except (ZeroDenominator, NoExpansion) as error:
            failures.append(error)
    if not expansions:
        raise failures[0]
    before = None
    with suppress(UnsupportedError):
        before = expansion(source, scheme_of("S"), of, 0, 1)
    return Derivation(
        source,
        order,
        tuple(closed(found._method) for found in expansions),
        tuple(expansions),
        before,
        tuple(map(str, failures)),
        tuple(measure([e._method for e in expansions], order))
        if measure and expansions[1:]
        else (),
    )


def _closed_formula(closed: sp.Expr, whole: bool) -> Math:
    """Write a closed form as input to be pasted, or in the paper's letters if β stands in it."""
    members = [x for x in closed.atoms(AppliedUndef) if x.name == "beta"]
    if not members:
        return formula(closed, whole)
    shown = handwritten(closed, whole)
    for member in members:
        call, index = handwritten(member), str(member.args[0]).replace(" ", "")
        shown = Math(
            shown.text.replace(call.text, "β" + lowered(index)),
            shown.latex.replace(call.latex, rf"\beta_{{{index}}}"),
        )
    return shown
