"""A sequence that is defined by a recurrence, as a function that may stand in any formula.

So a recurrence is a term like any other: `Solution` has values, and the asymptotic engine has its
expansion, from which tails, transforms and limits follow as they do for a formula.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, ClassVar
from weakref import WeakValueDictionary

import sympy as sp
from flint import ctx, fmpq
from sympy.printing.printer import Printer

from symaccel._advice import advice
from symaccel.algebra.balls import BALLS, Number, finite, log2, precision, to_mp
from symaccel.algebra.rationals import to_rational
from symaccel.algebra.symbols import Tabulated, n
from symaccel.display.formulas import brief
from symaccel.errors import InputError, TooLarge
from symaccel.functions.evaluate import FAR
from symaccel.functions.guard import reindexed, substituted, written_out
from symaccel.functions.held import NoValue
from symaccel.functions.values import NAN, as_int
from symaccel.terms import orbit
from symaccel.terms.onset import onset
from symaccel.terms.ratio import running_product
from symaccel.terms.termination import end_of

A = sp.Function("a")  # the unknown sequence in a step, whatever the user calls it
REACH = 3 * FAR  # the most members that are computed
FIRST_STEPS = 64  # so many are tried at once for a pole
VAST = 10_000  # bits; the exponential of a larger number is out of reach
LONGEST_MEMBER = 300  # operations; a member with a longer formula keeps its name
RESTS_ON_GUESS = "This rests on a guess: the recurrence was inferred from finitely many values."


@dataclass(frozen=True)
class Linear:
    """The equation Σ coefficients[j] · a(n + j) = right, for j from 0 to its order."""

    coefficients: tuple[sp.Expr, ...]
    right: sp.Expr


@dataclass(frozen=True)
class Equation:
    """The recurrence a(n + order) = step, where the step reads n and A(n), …, A(n + order − 1).

    `initial` has a(start), a(start + 1), …: at least `order` values, after which the step takes
    over, or none for the general solution. n is the user's own index, and `name` the user's letter.
    A `guessed` equation was inferred from finitely many values.
    """

    order: int
    step: sp.Expr
    start: int
    initial: tuple[sp.Expr, ...]
    name: str = "a"
    guessed: bool = False

    @cached_property
    def linear(self) -> Linear | None:
        """The equation in linear form, with its denominator cleared, or None if it has none."""
        unknowns = [sp.Dummy() for _ in range(self.order)]
        step = self.step.xreplace({A(n + j): x for j, x in enumerate(unknowns)})
        parts = [*(-step.diff(x) for x in unknowns)]
        if any(part.has(*unknowns) for part in parts):
            return None
        parts += [sp.S.One, step.xreplace(dict.fromkeys(unknowns, sp.S.Zero))]
        # Multiplied out, exp(−(n − 700)²) would be a polynomial of degree 490,000 in e.
        powers = (x for x in step.atoms(sp.exp, sp.Pow) if x.exp.diff(n).has(n))
        hidden = {x: sp.Dummy() for x in sp.ordered(powers)}
        shown = {symbol: x for x, symbol in hidden.items()}
        parts = [part.xreplace(hidden) for part in parts]
        below = sp.lcm([sp.denom(sp.together(part)) for part in parts])
        *coefficients, right = (sp.factor(sp.cancel(x * below)).xreplace(shown) for x in parts)
        return Linear(tuple(coefficients), right)

    @cached_property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """The free symbols other than n, in the order of their names."""
        symbols = sp.Tuple(self.step, *self.initial).free_symbols - {n}
        return tuple(sorted(symbols, key=sp.default_sort_key))

    @cached_property
    def onset(self) -> int:
        """An n past the poles, kinks and peaks of the step, from which values may be trusted."""
        return onset(self.step)

    def __reduce__(self) -> tuple[object, ...]:
        return Equation, (self.order, self.step, self.start, self.initial, self.name, self.guessed)

    def at(self, index: sp.Expr = n) -> "Solution":
        """The member a(index), as an expression."""
        function = _FUNCTIONS.get(self)
        if function is None:
            function = _FUNCTIONS[self] = type("Solution", (Solution,), {"equation": self})
        member: Solution = function(index, *self.parameters)
        return member

    @cached_property
    def closed(self) -> sp.Expr | None:
        """A formula for a(n), if the equation is linear, of order 1, and has its initial value.

        For a(n + 1) = ρₙ a(n) + fₙ it is Pₙ (a(start) + Σ fⱼ/Pⱼ₊₁), where Pₙ is the product of ρ.
        """
        if self.order != 1 or len(self.initial) != 1 or not self.linear:
            return None
        below, above = self.linear.coefficients
        product = running_product(reindexed(-below / above, n + self.start))
        product, j = reindexed(product, n - self.start), sp.Dummy("j")
        if self.linear.right == 0:
            return self.initial[0] * product
        if end_of(product) is not None or product.has(sp.Product):
            return None
        added = reindexed(self.linear.right / above, n - 1) / product
        return product * (self.initial[0] + sp.Sum(added.subs(n, j), (j, self.start + 1, n)))

    def next(self, index: int, before: Sequence[sp.Expr]) -> sp.Expr:
        """Apply the step to the `order` members before a(index). At a pole it is not finite."""
        known = {A(n + j): x for j, x in enumerate(before)} | {n: sp.Integer(index - self.order)}
        try:
            return written_out(substituted(self.step, known))
        except NoValue:
            return sp.nan

    def exact(self, index: int) -> sp.Expr:
        """The member a(index) written out, or by its name if that would be too long."""
        if index < self.start:
            return sp.nan
        if not self.initial or index - self.start > REACH:
            return self.at(sp.Integer(index))
        if not self.parameters:
            with precision(64):
                if not isinstance(value := self.values(index)[-1], BALLS):
                    return to_rational(fmpq(value))
        found = _written(self)
        with suppress(TooLarge):
            while len(found) <= index - self.start and _is_short(found[-1]):
                value = self.next(self.start + len(found), found[-self.order :])
                found.append(sp.expand(value) if self.linear and not value.is_Rational else value)
        written = index - self.start < len(found)
        return found[index - self.start] if written else self.at(sp.Integer(index))

    def values(self, last: int) -> Sequence[Number]:
        """The members from a(start) to a(last): exact, or balls right to the working precision.

        An unstable recurrence loses digits, which its balls show. It is then run again with more.
        """
        self.require_initial()
        most = orbit.MOST_LINEAR if self.linear else orbit.MOST_NONLINEAR
        return _orbit(self, -(-ctx.prec // 64) * 64).first(max(last + 1 - self.start, 0), most)

    def require_initial(self) -> None:
        """Refuse the general solution, whose members are no numbers."""
        if not self.initial:
            given = ", ".join(f"{self.name}({self.start + j}) = 1" for j in range(self.order))
            raise InputError(
                "The recurrence has no initial values, so its terms are not numbers. Add them, as "
                f"in {given}." + advice("without any, `expand()` gives the general solution")
            )

    def require_leading(self, leading: sp.Expr) -> None:
        """Refuse a coefficient of a(n + order) that is 0 where a member is to come from it."""
        factors = (f.as_base_exp()[0] for f in sp.Mul.make_args(sp.factor(sp.numer(leading))))
        plain = (f for f in factors if f.free_symbols == {n} and not f.has(A))
        roots = (z for f in plain if f.is_polynomial(n) for z in sp.Poly(f, n).ground_roots())
        last = max((z + self.order for z in roots if z.is_Integer), default=None)
        if last is not None and last >= self.start + len(self.initial):
            member = f"{self.name}({last})"
            raise InputError(
                f"The leading coefficient of the recurrence vanishes where it should give {member}"
                f", so that is not determined. Give the initial values up to {member}, or begin "
                "the sequence there."
            )

    def require_defined(self) -> None:
        """Refuse a step that divides by 0 at some n, or an orbit that soon meets a pole."""
        if not self.initial:
            return
        if sp.Tuple(self.step, *self.initial).has(sp.nan, sp.zoo):
            raise InputError("The recurrence is undefined: it divides by zero.")
        self.require_leading(sp.denom(sp.together(self.step)))
        if not self.parameters:
            with precision(64):
                self.at(n).values([self.start + (FIRST_STEPS if self.linear else 16)])

    def _pole(self, index: int) -> InputError:
        """The error for the first member that has no finite value."""
        if any(log2(x) > VAST for x in self.values(index - 1)[-1:]):
            return TooLarge(f"The sequence grows too fast for {self.name}({index}) to be computed.")
        before = self.exact(index - 1)
        after = (
            "" if before.has(Solution) else f", after {self.at(index - 1)} = {brief(before, 60)}"
        )
        return InputError(
            f"The sequence meets a pole of its recurrence: {self.name}({index}) is undefined"
            f"{after}. Change the initial values."
        )


_FUNCTIONS: "WeakValueDictionary[Equation, Any]" = WeakValueDictionary()


def _is_short(member: sp.Expr) -> bool:
    return bool(member.is_Rational or sp.count_ops(member) < LONGEST_MEMBER and _depth(member) < 30)


def _depth(expr: sp.Basic) -> int:
    return 1 + max(map(_depth, expr.args), default=0)


@lru_cache(maxsize=8)
def _written(equation: Equation) -> list[sp.Expr]:
    """The members that have been written out so far. `Equation.exact` adds to the list."""
    return list(equation.initial)


@lru_cache(maxsize=8)
def _orbit(equation: Equation, bits: int) -> orbit.Orbit:
    if linear := equation.linear:
        steps = orbit.linear_stepper(linear.coefficients, linear.right)
    else:
        steps = orbit.general_stepper(equation.step, [A(n + j) for j in range(equation.order)])
    return orbit.Orbit(steps, equation.order, equation.start, equation.initial, bits)


class Solution(Tabulated):
    """The member of a recurrent sequence at an index. `Equation.at` makes it.

    Each equation has a subclass of its own, whose arguments are the index and the parameters. So
    whatever walks a formula sees an unknown function, and nothing of the step inside it.
    """

    equation: ClassVar[Equation]

    @classmethod
    def eval(cls, index: sp.Expr, *values: sp.Expr) -> "Solution | None":
        """Put the values of parameters into the equation."""
        old = cls.equation
        if values == old.parameters:
            return None
        changes = dict(zip(old.parameters, values, strict=True))
        initial = tuple(substituted(x, changes) for x in old.initial)
        return replace(old, step=substituted(old.step, changes), initial=initial).at(index)

    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        return self.equation.at, (self.index,)

    @property
    def index(self) -> sp.Expr:
        return self.args[0]

    def values(self, indices: Sequence[Number]) -> Sequence[Number]:
        equation, start = self.equation, self.equation.start
        places = [as_int(x) for x in indices]
        if any(x is not None and x - start > REACH for x in places):
            raise TooLarge(f"A recurrence is run for at most {REACH:,} terms, and this needs more.")
        known = [x if x is not None and x >= start else None for x in places]
        found = equation.values(max((x for x in known if x is not None), default=start))
        if not finite(found[-1]):
            raise equation._pole(start + next(i for i, x in enumerate(found) if not finite(x)))
        return [NAN if x is None else found[x - start] for x in known]

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if not (self.index.is_Integer and self.equation.initial) or self.equation.parameters:
            return None
        with precision(prec + 10):
            (value,) = self.values([int(self.index)])
        return sp.Expr._from_mpmath(to_mp(value, prec), prec) if finite(value) else None

    def _sympystr(self, printer: Printer) -> str:
        return f"{self.equation.name}({printer.doprint(self.index)})"

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        name = printer.doprint(sp.Symbol(self.equation.name))
        return f"{{{name}}}_{{{printer.doprint(self.index)}}}" + (f"^{{{exp}}}" if exp else "")


def equations_in(expr: sp.Basic) -> list[Equation]:
    """The recurrences whose solutions stand in an expression."""
    return sorted({x.equation for x in expr.atoms(Solution)}, key=str)


def require_distinct_constants(term: sp.Expr) -> None:
    """Refuse a term in which the free constants of a general solution would be mixed up."""
    general = [x for x in equations_in(term) if not x.initial]
    for equation in general:
        letters = term.free_symbols - set(equation.parameters)
        if len(general) > 1 or any(re.fullmatch(r"C\d*", x.name) for x in letters):
            raise InputError(
                f"The general solution {equation.name}(n) has free constants C, C1, …, and the "
                "term has others of those names. Give it initial values, which may be letters."
            )


def with_closed_forms(expr: sp.Expr, sums: bool = False) -> sp.Expr:
    """The expression with a formula for each solution that has one.

    A formula with an inner sum is harder to work with than its recurrence, and needs `sums`.
    """
    forms = {x: x.equation.closed for x in expr.atoms(Solution) if x.has(n)}
    usable = {x: f for x, f in forms.items() if f is not None and (sums or not f.has(sp.Sum))}
    return expr.xreplace({x: reindexed(form, x.index) for x, form in usable.items()})


def members_written(expr: sp.Expr) -> sp.Expr:
    """The expression with each member at an integer written out, as far as that is short."""
    known = (x for x in expr.atoms(Solution) if x.index.is_Integer)
    return expr.xreplace({x: x.equation.exact(int(x.index)) for x in known})
