"""Walks a formula in n from its leaves up, and gives its transseries by series arithmetic alone.

The walker knows arithmetic, the functions of `elementary`, and inner sums. Any other function is
rewritten in these by its entry in `functions/`, or else gets Taylor's series about the limit of its
argument. The package's docstring follows an example.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpq

from symaccel.algebra.coefficients import ONE
from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.rationals import to_rational
from symaccel.algebra.sizes import is_integer_valued, is_never_integer
from symaccel.algebra.symbols import LOG, n, slope_of
from symaccel.asymptotics import elementary, taylor
from symaccel.asymptotics.component import Component
from symaccel.asymptotics.inner_sums import rewritten_range
from symaccel.asymptotics.log_integrals import LogIntegral
from symaccel.asymptotics.perturbation import perturbed
from symaccel.asymptotics.recurrences.linear import is_real_sequence
from symaccel.asymptotics.recurrences.solve import expand_solution
from symaccel.asymptotics.reflection import PARTS, reflected
from symaccel.asymptotics.refusals import NoExpansion, Splits
from symaccel.asymptotics.scales import PLAIN
from symaccel.asymptotics.sum_constants import stays_real
from symaccel.asymptotics.transseries import LogGrowth, Transseries, steady
from symaccel.functions.digits import NOT_FINITE
from symaccel.functions.entry import Entry, Trait
from symaccel.functions.expansions import J, PowerSeries, Remainder
from symaccel.functions.guard import rebuilt, written_out
from symaccel.functions.identities import Gamma, first_valid
from symaccel.functions.table import ENTRIES, cuts_of, has_trait, real_if_positive
from symaccel.terms.recurrence import Solution
from symaccel.terms.termination import end_of

if TYPE_CHECKING:
    from symaccel.asymptotics.engine import Engine


class ExpansionWalker:
    """Expands formulas in one residue class of n.

    It also answers what the entries of functions ask about large n: see the protocol `Eventually`.
    """

    def __init__(self, engine: "Engine", residue: int, period: int) -> None:
        self.engine, self.residue, self.period = engine, residue, period
        self.series_ring, self.scales = engine.series_ring, engine.scales
        self.ring, self.r, self.signs = engine.ring, engine.r, engine.signs
        self._seen: dict[sp.Expr, Transseries] = {}

    def moved(self, by: int) -> "ExpansionWalker":
        """Return the walker for the class of n + by."""
        return self.engine.walkers[(self.residue + by) % self.period] if self.period > 1 else self

    def log_growth(self, coefficient: sp.Expr) -> LogGrowth:
        return self.engine.log_growth(coefficient)

    def lift(self, formula: sp.Expr) -> Transseries:
        """Expand a formula, or raise `NoExpansion` with the part of it that is at fault."""
        if formula not in self._seen:
            try:
                self._seen[formula] = self._walk(formula)
            except ZeroDivisionError:
                raise NoExpansion("divides by 0 at endlessly many n", formula) from None
            except NoExpansion as error:
                # Name the innermost part that the user wrote, and not what it was rewritten to.
                if error.part is None or not formula.has(error.part):
                    error.part = formula
                raise
        return self._seen[formula]

    def _walk(self, expr: sp.Expr) -> Transseries:
        """Expand the outermost operation of a formula."""
        if not expr.has(n):
            return self._constant(written_out(expr))
        if expr == n:
            return Transseries.term(self, ONE, -self.r)
        if expr.is_Add:
            return self._sum(expr)
        if end_of(expr) is not None:
            return Transseries(self, [])
        if expr.is_Mul:
            return self._product(expr.args)
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, sp.exp):
            return elementary.exp(self.lift(expr.args[0]))
        if isinstance(expr, sp.log):
            return self._log(expr.args[0])
        if isinstance(expr, sp.sin | sp.cos):
            return elementary.sin_or_cos(self.lift(expr.args[0]), isinstance(expr, sp.sin))
        if expr.func == PowerSeries:
            return self._power_series(*expr.args)
        if expr.func == Remainder:
            return self.lift(expr.args[0]).as_remainder()
        if isinstance(expr, sp.Sum | sp.Product):
            return self.lift(rewritten_range(self.engine, self, expr))
        if isinstance(expr, Solution):
            return expand_solution(self, expr)
        if isinstance(expr, LogIntegral):
            return self.lift(expr.by_parts(self.count))
        function = ENTRIES[expr.func].function if expr.func in ENTRIES else None
        if function in PARTS and not self.real(z := expr.args[0]):
            return self.lift(PARTS[function](z, reflected(self, z)))
        if function:
            return self._call(ENTRIES[expr.func], expr)
        raise NoExpansion("is beyond the functions that symaccel expands")

    def _constant(self, expr: sp.Expr) -> Transseries:
        """Expand a constant. Factors that cannot be 0 stay apart from the series."""
        if expr.has(*NOT_FINITE):
            raise NoExpansion("is at a pole")
        factors = sp.Mul.make_args(expr)
        apart = [f for f in factors if not f.is_Rational and _never_zero(f)]
        inside = sp.Mul(*(f for f in factors if f not in apart))
        return Transseries.term(self, self.ring.scalar(inside), constant=sp.Mul(*apart))

    def _sum(self, total: sp.Expr) -> Transseries:
        """Add the terms. If all that is known cancels, something far smaller may be left."""
        found = Transseries(self, [x for term in total.args for x in self.lift(term).components])
        if found.components and not any(x.series.values for x in found.components):
            with suppress(NoExpansion, TooShort):
                return perturbed(self, total) or found
        return found

    def _product(self, factors: Sequence[sp.Expr]) -> Transseries:
        """Multiply the factors, those with many components last, which keeps the work small."""
        first, *others = sorted(map(self.lift, factors), key=lambda value: len(value.components))
        return math.prod(others, start=first)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Transseries:
        """Expand a power: by multiplication, the binomial series, a scale xⁿ, or exp and log."""
        if exponent.is_Integer and exponent < 0 and isinstance(base, sp.gamma | sp.factorial):
            z = base.args[0] + int(isinstance(base, sp.factorial))
            if self.limit(z) == -sp.oo:  # 1/Γ is entire, so the reflection must be inverted first
                return self.lift((sp.sin(sp.pi * z) * sp.gamma(1 - z) / sp.pi) ** -exponent)
        if exponent.is_Integer:
            return self.lift(base) ** int(exponent)
        if not exponent.has(n):
            return elementary.power(self.lift(base), exponent, partial(self.real, base))
        slope = slope_of(exponent)
        if not base.has(n) and not slope.has(n):
            constant = self.lift(base ** exponent.subs(n, 0))
            return constant * elementary.monomial(self, sp.S.One, base**slope)
        return elementary.exp(self.lift(exponent) * self._log(base))

    def _log(self, argument: sp.Expr) -> Transseries:
        if not argument.has(n):
            return self.lift(sp.log(argument))
        return elementary.log(self.lift(argument), partial(self.real, argument))

    def _power_series(self, coefficient: sp.Expr, small: sp.Expr) -> Transseries:
        """Expand Σ cⱼ smallʲ, where the coefficient is a formula in J."""
        scalar, end = self.ring.scalar, end_of(coefficient.xreplace({J: n}))
        return self.lift(small).power_series(lambda j: scalar(_at_index(coefficient, j)), end)

    def _call(self, entry: Entry, call: sp.Expr) -> Transseries:
        """Expand a call by its entry's rule, by an identity that holds, or by Taylor's series."""
        places = [i for i, argument in enumerate(call.args) if argument.has(n)]
        smooth = len(places) == 1 and isinstance(call.args[places[0]], sp.Expr)
        smooth = smooth and Trait.ROUGH not in entry.traits
        if not (smooth and self._is_slow(call.args[places[0]], Trait.MODERATE in entry.traits)):
            simpler = entry.expansion(self, *call.args) if entry.expansion else None
            if simpler is None:
                simpler = first_valid(entry.identities(*call.args), self)
                simpler = None if simpler is None else simpler.replace(Gamma, sp.gamma)
            if simpler is not None and simpler != call:
                return self.lift(simpler)
            if not smooth or self.limit(call.args[places[0]]).has(*NOT_FINITE):
                raise NoExpansion("has no expansion that symaccel knows")
        return self._taylor(call, places[0])

    def _is_slow(self, z: sp.Expr, may_grow: bool) -> bool:
        """Whether z is a function of log n plus something small, and is bounded or `may_grow`.

        Taylor's series about that function of log n is then an expansion in powers of n.
        """
        try:
            head, _ = elementary.split_small(self.lift(z))
        except NoExpansion:
            return False
        return head.has(LOG) and not head.has(n) and (may_grow or self.log_growth(head).trend < 1)

    def _taylor(self, call: sp.Expr, place: int) -> Transseries:
        """Expand a call about the head of its argument at `place`.

        Taylor's series holds off the branch cuts, and along a cut on which the function is real.
        """
        z = call.args[place]
        point, small = elementary.split_small(self.lift(z))
        signs, limit = self.signs, self.limit(z)
        for cut in (cut for cut in cuts_of(call) if cut.has(n)):
            head, _ = elementary.split_small(self.lift(cut))
            if head == 0:
                raise NoExpansion("nears a branch point")
            side = self.log_growth(head).constant
            height = signs.real_part(sp.I * side)
            if (height.is_number and signs.of(height)) or signs.of(side, prefer=1) != -1:
                continue
            there = rebuilt(call.func, *call.args[:place], limit, *call.args[place + 1 :])
            real = there.is_number and not there.has(*NOT_FINITE) and signs.is_real(there)
            if not (self.real(z) and (real or has_trait(call, Trait.REAL))):
                raise NoExpansion("may near a branch cut")
        if limit.is_infinite and limit != sp.oo and isinstance(call, sp.polygamma):
            raise NoExpansion("may pass pole after pole")
        return small.power_series(taylor.coefficients(call, place, point, self.ring))

    @property
    def count(self) -> int:
        """How many terms fill a series, if each is smaller than the last by a factor n."""
        return self.series_ring.size // self.r + 1

    def _direction(self, component: Component) -> LogGrowth:
        """Say how the leading coefficient behaves, for a component that does not oscillate."""
        steady(self, component.scale)
        found = self.log_growth(self.ring.expression(component.series.leading))
        return replace(found, constant=component.constant * found.constant)

    def size_of(self, component: Component) -> int | None:
        """Return 1, 0 or −1 as the leading term grows, stays level or decays, logarithms aside."""
        power = sp.Rational(-component.series.first, self.r)
        return self.scales.compare(component.scale, PLAIN, power)

    def limit(self, z: sp.Expr) -> sp.Expr:
        """Return the limit of z: a constant, ±oo along the real axis, or else zoo."""
        value = self.lift(z)
        sizes = list(map(self.size_of, value.components))
        if all(size == -1 for size in sizes):
            return sp.S.Zero
        if None in sizes:
            raise NoExpansion("has an argument whose size depends on a parameter in a power of n")
        lead = self._direction(value.leading())
        if 1 not in sizes and lead.trend < 1:
            return lead.constant if lead.trend == 0 else sp.S.Zero
        return self.signs.of(lead.constant) * sp.oo if self.signs.is_real(lead.constant) else sp.zoo

    def is_integer(self, z: sp.Expr) -> bool:
        """Whether z is shown to be an integer for all large n in this class."""
        return is_integer_valued(z) or (z.has(n) and self.remainder(z, sp.S.One, split=False) == 0)

    def _is_finite(self, formula: sp.Expr) -> bool:
        """Whether a formula has an expansion, which shows it to be finite for all large n."""
        try:
            self.lift(formula)
        except NoExpansion:
            return False
        return True

    def is_nonzero(self, z: sp.Expr) -> bool:
        """Whether z is shown not to vanish for any large n."""
        return self._is_finite(1 / z)

    def avoids_poles(self, z: sp.Expr) -> bool:
        """Whether z is shown to be no pole of Γ for any large n."""
        if z.is_Rational:
            return bool(z > 0 or not z.is_Integer)
        return is_never_integer(z) or self.limit(z) == sp.oo or self._is_finite(sp.gamma(z))

    def sign(self, z: sp.Expr) -> int:
        """Return the sign that a real z has for all large n."""
        if not self.real(z):
            raise NoExpansion("has an argument that may not be real")
        value = self.lift(z)
        if not value.components:
            return 0
        return self.signs.of(self._direction(value.leading()).constant) or 0

    def real(self, z: sp.Expr) -> bool:
        """Whether z is shown to be real for all large n.

        A function of real arguments is real if they lie to the right of its branch cuts.
        """
        is_real = self.signs.is_real
        if not z.has(n):
            return is_real(z)
        if isinstance(z, sp.Sum | sp.Product):
            body, low = z.function.xreplace(dict.fromkeys(z.variables, n)), z.limits[-1][1]
            return self.real(body) and (low.has(n) or stays_real(body, low))
        if isinstance(z, sp.Abs | sp.re | sp.im):
            return True
        if isinstance(z, Solution) and z.equation.linear:
            return is_real_sequence(self, z.equation)
        if not all(self.real(x) for y in z.args for x in (y if isinstance(y, sp.Tuple) else [y])):
            return False
        closed = z == n or z.is_Add or z.is_Mul or (z.is_Pow and z.exp.is_Integer)
        if closed or has_trait(z, Trait.ENTIRE) or has_trait(z, Trait.ROUGH):
            return True
        if z.is_Pow and self.remainder(z.exp, sp.S.One, split=False) == 0:
            return True
        if z.is_Pow or isinstance(z, sp.log):
            return self.sign(z.args[0]) >= 0
        cuts = real_if_positive(z, lambda m: is_integer_valued(m) and self.sign(m) > 0)
        return all(map(self._is_right_of_zero, cuts))

    def _is_right_of_zero(self, z: sp.Expr) -> bool:
        """Whether the real part is positive, for a real z or one such as 1 + ix."""
        terms = sp.Add.make_args(z)
        real = sp.Add(*(x for x in terms if not (x.has(sp.I) and self.real(x / sp.I))))
        return self.real(real) and self.sign(real) > 0

    def remainder(self, z: sp.Expr, modulus: sp.Expr, split: bool = True) -> sp.Expr | None:
        """Return z modulo a rational, or None unless z is a polynomial plus something small.

        The polynomial's remainder is periodic in n. With `split`, the work starts again in the
        residue classes in which it is constant.
        """
        head, small = elementary.split_small(self.lift(z))
        if not modulus.is_Rational or head.free_symbols - {n} or not head.is_polynomial(n):
            return None
        *slopes, _ = sp.Poly(head / modulus, n).all_coeffs()
        if not (all(c.is_Rational for c in slopes) and self.real(z)):
            return None
        # The remainder repeats if the values of a period later differ by multiples of the modulus.
        later = sp.expand((head.subs(n, n + self.period) - head) / modulus)
        points = (self.residue + self.period * i for i in range(len(slopes)))
        if not all(later.subs(n, i).is_Integer for i in points):
            if split:
                raise Splits(math.lcm(*(c.q for c in slopes)))
            return None
        reduced = rebuilt(sp.Mod, head.subs(n, self.residue), modulus)
        if not small.components:
            return reduced
        wraps = reduced == 0 and self.sign(z - head) * modulus < 0
        return reduced + z - head + (modulus if wraps else 0)


def _at_index(coefficient: sp.Expr, j: int) -> sp.Expr:
    """Put j for J. Bernoulli numbers come from FLINT, since SymPy takes seconds over hundreds."""
    known = {J: sp.Integer(j)}
    for call in coefficient.atoms(sp.bernoulli):
        m, *point = (x.xreplace(known) for x in call.args)
        if m.is_Integer and m > 1 and not point:
            known[call] = to_rational(fmpq.bernoulli(int(m)))
    return coefficient.xreplace(known)


def _never_zero(factor: sp.Expr) -> bool:
    """Whether a constant is a value of Γ, or a real power of a positive number."""
    base, _ = factor.as_base_exp()
    positive = isinstance(base, sp.NumberSymbol) or (base.is_Rational and base > 0)
    return isinstance(base, sp.gamma) or bool(positive and not factor.has(sp.I))
