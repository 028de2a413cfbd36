"""The public Expansion: a truncated asymptotic expansion, its assumptions, and how it is shown."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symaccel._limits import near
from symaccel.algebra.symbols import Summed, n
from symaccel.algebra.written import in_falling_powers
from symaccel.asymptotics.definite.riemann_integrals import IntegralConstant
from symaccel.asymptotics.recurrences.constants import SolutionConstant
from symaccel.asymptotics.truncation import PowerTerm, TruncatedExpansion
from symaccel.display.formulas import Math, indexed, plain
from symaccel.display.sentences import Sentence, handwritten, listed, say, typeset
from symaccel.display.shown import Block, Shown, latex_of
from symaccel.errors import InputError, SymaccelError
from symaccel.methods.scheme import Scheme
from symaccel.reading.expressions import ExprLike, assignments, expression, spelled
from symaccel.series.describe import counting, outside
from symaccel.series.expandable import Expandable
from symaccel.series.generic import XI
from symaccel.symbolic.expand import expand
from symaccel.symbolic.lines import in_powers, with_common_factors
from symaccel.symbolic.remainder import diverges
from symaccel.terms.assumptions import NOTHING, Assumptions

CONSTANT_DIGITS = 20  # of a named constant, where it is shown
EXACT = "Method {} is exact on this series at k = {}, for all large n."


@dataclass(frozen=True, repr=False)
class Expansion(Shown):
    """An asymptotic expansion as n → ∞: Σ c·n^(−p) + O(rest).

    `expand` and `Transform.expand` return one. A coefficient c may hold log n, (−1)ⁿ, xⁿ or (n/e)ⁿ.
    ``sympy.sympify`` and ``sympy.latex`` accept an expansion. One that comes from `expand` can also
    be drawn, by `SeriesExpansion.plot`.

    An expansion has fewer terms than were asked for if it ends, or if the later ones cancel as far
    as the search went. With parameters, a coefficient counts as not 0 if it is so for general
    values of them.

    Attributes
    ----------
    terms, expr
        The terms as pairs (p, c), and their sum.
    rest, order
        The size of the remainder, and the p of its power of n.
    assumptions, conditions
        What is assumed of the parameters, as a SymPy Boolean and as text.
    methods
        The names of the methods that expanded its sums with n in their terms.
    in_class
        Whether the series is in the paper's class.

    Examples
    --------
    >>> import symaccel as sa
    >>> e = sa.Transform("(-1)^n/(n+1)").expand(2, terms=2)
    >>> e
    Dₙ^(2) = −5/16 n⁻⁴ + 67/16 n⁻⁵ + O(n⁻⁶)
    >>> e.terms, e.rest
    ([(4, -5/16), (5, 67/16)], n**(-6))
    """

    _source: Expandable
    _of: str
    _found: TruncatedExpansion

    @property
    def terms(self) -> list[PowerTerm]:
        """The pairs (p, c) of the non-zero terms c·n^(−p), from the leading one down."""
        without_xi = self._source.without_xi
        return [(self._named(p), self._named(without_xi(c))) for p, c in self._found.terms]

    @property
    def expr(self) -> sp.Expr:
        """The sum of the terms, without the O-term."""
        return in_falling_powers(self.terms)

    @property
    def rest(self) -> sp.Expr:
        """The size of the remainder, which is O(rest). It is 0 if the expansion ends."""
        return self._named(self._found.remainder)

    @property
    def order(self) -> sp.Expr:
        """The p of the power n^(−p) in `rest`. It is ``oo`` if the expansion ends."""
        return self._named(self._found.order)

    @property
    def assumptions(self) -> Boolean:
        """The real values of the parameters for which the expansion holds, as a SymPy Boolean.

        Examples
        --------
        >>> import symaccel as sa
        >>> found = sa.expand("x^n/n", 1, of="tail").assumptions
        >>> found, found.subs("x", 2)
        (Abs(x) < 1, False)
        """
        return self._found.assumed.boolean

    @property
    def conditions(self) -> tuple[str, ...]:
        """The `assumptions` as text."""
        return self._found.assumed.text

    @property
    def methods(self) -> tuple[str, ...]:
        """The names of the methods that expanded the sums with n in their terms, if it has any."""
        return self._found.methods

    @property
    def in_class(self) -> bool | None:
        """Whether the series is in the paper's class, or None if that cannot be told."""
        return self._source.in_class[0]

    def subs(self, *values: Any, **named: ExprLike) -> sp.Expr:
        """Evaluate the sum of the terms at values of n or of the parameters.

        Parameters
        ----------
        *values : a dict, or a symbol and its value
            As in ``subs({x: 1})`` or ``subs(x, 1)``.
        **named : str, numbers or SymPy expressions
            The values by the names of their letters, as in ``subs(n=10)``.

        Returns
        -------
        SymPy expression
            `expr` with the values in it. The O-term is left out.

        Raises
        ------
        InputError
            If the expansion has no such letter.

        Warns
        -----
        UserWarning
            If the values break the `assumptions`, or are not real.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.expand("1/(n + 1)", 2).subs(n=10)
        9/100
        """
        letters = (n, *self.expr.free_symbols, *self.assumptions.free_symbols)
        known = {spelled(x): x for x in (*letters, *self._source.parameters)}
        changes = {}
        for name, value in assignments(values, named).items():
            if name not in known:
                raise InputError(f"The expansion has no letter {name}.{near(name, known)}")
            changes[known[name]] = expression(value, f"The value of {name}")
        unreal = [x for x in changes if x.is_real is not False and changes[x].is_real is False]
        if unreal:
            broken = [f"{x} is real" for x in sorted(unreal, key=str)]
        else:
            broken = list(self._found.assumed.broken_by(changes).text)
        if broken:
            message = f"The expansion assumes that {listed(broken)}, and these values break that."
            warnings.warn(message, stacklevel=3)
        return self.expr.subs(changes, simultaneous=True)

    def _sympy_(self) -> sp.Expr:
        return self.expr

    def _latex(self, printer: object) -> str:
        """For SymPy's `latex`: the terms and the O-term."""
        return self._sum(whole=True).latex

    def _label(self) -> Math:
        raise NotImplementedError

    def _sum(self, most: int | None = None, whole: bool = False) -> Math:
        """Return the right-hand side, cut to `most` terms."""
        names = self._roots() | self._renamed
        kept = [(p.xreplace(names), c.xreplace(names)) for p, c in self._found.terms[:most]]
        rest = (*self._found.sizes, self._found.remainder)[len(kept)]
        return self._written(kept, rest.xreplace(names), whole)

    def _roots(self) -> dict[sp.Expr, sp.Symbol]:
        """Give a letter to each algebraic number that has no short form."""
        shown = sp.Tuple(self.rest, *(x for term in self._found.terms for x in term))
        roots = sorted(shown.atoms(sp.CRootOf), key=sp.default_sort_key)
        letter = "theta" if any("rho" in x.name for x in shown.free_symbols) else "rho"
        labels = range(1, len(roots) + 1) if len(roots) > 1 else [""] * len(roots)
        return {x: sp.Symbol(f"{letter}{i}") for x, i in zip(roots, labels, strict=True)}

    @cached_property
    def _renamed(self) -> dict[sp.Expr, Summed]:
        """Number the constants anew, if a letter would stand for two things."""
        shown = sp.Tuple(self._found.remainder, *(x for term in self._found.terms for x in term))
        own = sorted(shown.atoms(Summed), key=_origin)
        if not own:
            return {}
        taken = {str(x) for x in (*shown.free_symbols, *self._source.parameters)}
        if len(taken | {*map(str, own)}) == len(taken) + len(own):
            return {}
        fresh = (i for i in count(1) if f"C{i}" not in taken)
        return {x: x.numbered(i) for x, i in zip(own, fresh, strict=False)}

    def _named(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace(self._renamed)

    def _written(self, terms: Sequence[PowerTerm], rest: sp.Expr, whole: bool) -> Math:
        return with_common_factors(terms, rest, whole)

    def _constants(self) -> Iterator[tuple[Summed, str | None, str | None]]:
        """Yield each named constant, with its digits or with the reason why it has none."""
        for constant in sorted(self.expr.atoms(Summed), key=str):
            try:
                value = plain(constant.evalf(CONSTANT_DIGITS)) if constant.is_number else None
            except SymaccelError as error:
                yield constant, None, str(error)
            else:
                yield constant, value, None

    def _notes(self) -> list[Block]:
        notes: list[Block] = []
        for root, letter in self._roots().items():
            name = handwritten(letter) + f" = {plain(root.eval_approx(CONSTANT_DIGITS))}"
            notes.append(say("{name} is a root of {p}.", name=name, p=handwritten(root.expr)))
        for constant, value, why_not in self._constants():
            name = handwritten(constant) + (f" = {value}" if value else "")
            notes.append(_about(constant, name, several=bool(self._renamed)))
            notes += [why_not] if why_not else []
            notes += [f"{handwritten(constant)} is 0 to these digits, but not shown to be 0."] * (
                value == "0"
            )
        if self.methods:
            notes.append(Sentence("Method: ", "; ".join(self.methods), "."))
        if self.conditions:
            notes.append(Sentence("This assumes that ", listed(self.conditions), "."))
        return [*notes, *self._source.caveats]

    def _blocks(self, whole: bool = False) -> list[Block]:
        return [self._label() + " = " + self._sum(whole=whole), *self._notes()]

    def _data(self) -> dict[str, object]:
        names = ("terms", "order", "expr", "rest", "assumptions", "conditions")
        constants = {str(x): value for x, value, _ in self._constants()}
        return (
            {"of": self._of}
            | {name: getattr(self, name) for name in names}
            | {"constants": constants}
            | ({"methods": self.methods} if self.methods else {})
        )

    def to_latex(self) -> str:
        """Write the whole expansion as a displayed formula, however long it is.

        Returns
        -------
        str
            LaTeX for the body of a document that loads amsmath.

        Examples
        --------
        >>> import symaccel as sa
        >>> print(sa.expand("1/(n + 1)", 1).to_latex().splitlines()[1])
        \\frac{1}{n + 1} = \\frac{1}{n} + O(n^{-2})
        """
        return latex_of(self._blocks(whole=True))


@dataclass(frozen=True, repr=False)
class TransformExpansion(Expansion):
    """An expansion of D, φ, the error or the remainder of a method at one order."""

    _method: Scheme
    _k: int

    def _label(self) -> Math:
        if self._of == "quotient":
            return typeset(f"Dₙ^({self._k})/(Dₙ₊₁^({self._k}) φₙ^({self._k + 1}))")
        if self._of == "remainder":
            return typeset("s − ") + indexed("s", self._k)
        return indexed({"error": "E", "phi": "φ"}.get(self._of, "D"), self._k)

    def _written(self, terms: Sequence[PowerTerm], rest: sp.Expr, whole: bool) -> Math:
        varying = any(c.has(n) for _, c in terms)
        line = (with_common_factors if varying else in_powers)(terms, rest, whole)
        if any(c.has(XI) for _, c in terms) and self._source.is_generic:
            line += Math(",  where ξ = x/(1 + x)", r", \qquad \xi = \frac{x}{1+x}")
        return line

    def _notes(self) -> list[Block]:
        notes = super()._notes()
        if self.rest == 0 and not self.terms and self._of in ("error", "remainder"):
            notes.append(EXACT.format(self._method.name, self._k))
        notes += about_the_sum(self)
        # The paper's class matters to its own quantities alone.
        notes += [] if self._of == "remainder" else outside(self._source)
        return [*notes, *counting(self._source)]

    def _data(self) -> dict[str, object]:
        return super()._data() | {"in_class": self.in_class}


def _origin(constant: Summed) -> tuple[str, str, str]:
    """Order constants by their recurrence, if they have one, and then by their names."""
    equation = str(constant.equation) if isinstance(constant, SolutionConstant) else ""
    return equation, str(constant), str(constant.args)


def _about(constant: Summed, name: Math, several: bool) -> Block:
    """Say where a named constant comes from, and of which sequence if there may be `several`."""
    if isinstance(constant, SolutionConstant):
        if several:
            member = handwritten(constant.equation.at(n))
            return say(f"In {{member}}, {{name}} is {constant.role}.", member=member, name=name)
        return say(f"{{name}} is {constant.role}.", name=name)
    if isinstance(constant, IntegralConstant):
        return say(
            "{name} is the integral of {f} from 0 to {top}, or its finite part if it diverges.",
            name=name,
            f=handwritten(constant.args[0](sp.Symbol("t"))),
            top=handwritten(constant.top),
        )
    term, start, _ = constant.args
    return say(
        "{name} is a constant of the partial sums of {term} from $n = {start}$.",
        name=name,
        term=handwritten(term(n)),
        start=start,
    )


def sizes_of(found: Expansion) -> tuple[sp.Expr, ...]:
    """Return the order of magnitude of each term, and last that of the remainder."""
    return *found._found.sizes, found.rest


def assumed_by(found: Expansion) -> Assumptions:
    return found._found.assumed


def about_the_sum(found: Expansion) -> list[Block]:
    """Return a note on what s means, if the quantity has s in it and the series diverges."""
    if found._of not in ("error", "remainder") or not diverges(found._source, assumed_by(found)):
        return []
    return [
        say("The series diverges, so $s$ is the constant in the expansion of its partial sums.")
    ]


def equation(found: Expansion, most: int) -> Math:
    """Write the expansion as an equation, with only its first `most` terms."""
    return found._label() + " = " + found._sum(most)


def expansion(
    source: Expandable,
    method: Scheme,
    of: str,
    order: int,
    count: int,
    given: Assumptions = NOTHING,
) -> TransformExpansion:
    """Expand a quantity of a method, and wrap the result for the user."""
    found = expand(source, method, of, order, count, given)
    return TransformExpansion(source, of, found, method, order)
