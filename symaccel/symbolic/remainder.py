"""The remainder s − sₙ^(k) of any method.

A method that commutes with adding a constant can run on the errors sₙ − s in place of the sums, and
then gives sₙ^(k) − s. Those errors are the tail of the series, with its sign changed.
"""

import random
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, chain, islice, pairwise

import sympy as sp
from flint import fmpq

from symaccel._progress import track
from symaccel.algebra.balls import Number, ball, precision
from symaccel.algebra.column import Column, ColumnField, defined
from symaccel.algebra.field import Field
from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.rational import RationalField, RationalFunction
from symaccel.algebra.rationals import to_rational
from symaccel.algebra.ring import Crowded
from symaccel.algebra.sizes import room_for
from symaccel.algebra.symbols import LOG, k, n
from symaccel.asymptotics.convergence import converges
from symaccel.asymptotics.engine import Engine, Expanded, deepening
from symaccel.asymptotics.refusals import NoExpansion
from symaccel.asymptotics.scales import PLAIN
from symaccel.asymptotics.signs import LONGEST_PERIOD, Signs
from symaccel.asymptotics.tails import tail
from symaccel.asymptotics.transseries import Transseries
from symaccel.errors import UnsupportedError
from symaccel.functions.evaluate import evaluator
from symaccel.methods.scheme import Scheme
from symaccel.series.expandable import Expandable
from symaccel.terms.assumptions import Assumptions

GEOMETRIC_DEPTH = 12  # the highest degree of a polynomial that is seen to be one
LARGEST_GEOMETRIC = 500  # words; past this, series are quicker than the closed form of a remainder
LATE = 1000  # the n from which a method is tried
DEPTHS = (2, 12)  # powers of n in which a term is seen to be summable or not
BITS = 256  # of the arbitrary numbers on which a method is tried


@dataclass(frozen=True)
class OnSeries:
    """The engine as a method meets it. On the generic series, x, ξ and v are the series' own."""

    engine: Engine
    source: Expandable
    in_xi: bool = False

    def lift(self, formula: sp.Expr) -> Expanded:
        return self.engine.lift(self.source.meant(formula, self.in_xi))


def require_commuting(method: Scheme, order: int) -> None:
    """Refuse a method that does not commute with adding a constant to the sums.

    It is tried on arbitrary numbers, at which a rational function that is not 0 almost surely is
    not. Where the method's formulas are not rational in n, every residue class is tried.
    """
    draws = random.Random(0)
    rational = all(formula.is_rational_function(n) for formula in method.formulas)
    places = 1 if rational else LONGEST_PERIOD
    size = 2 * method.reach(order) + 1 + places

    def arbitrary() -> fmpq:
        return fmpq(draws.getrandbits(BITS), 2**BITS)

    free = {x for formula in method.formulas for x in formula.free_symbols} - {n, k}
    values = {x: to_rational(arbitrary()) for x in sorted(free, key=str)}

    def lift(formula: sp.Expr, size: int) -> list[Number]:
        return list(map(ball, evaluator(formula.xreplace(values))(range(LATE, LATE + size))))

    with precision(BITS * (16 + order)):
        field, a = ColumnField(size, lift), Column([ball(arbitrary()) for _ in range(size)])
        ratio, results = field.lift(sp.S.NegativeOne) * a.shift(1) / a, []
        for constant in (0, arbitrary()):
            sums = Column([x + constant for x in accumulate(a.values)])
            states = method.recurrence.run(field, {"a": a, "s": sums, "beta": ratio}, "s")
            columns = (state["s"].values[:places] for state in islice(states, order + 1))
            results.append([x - constant for column in columns for x in column])
        if not all(x.overlaps(y) for x, y in zip(*results, strict=True)):
            raise UnsupportedError(
                f"Method {method.name} does not commute with adding a constant to the sums, so "
                "what it gives depends on the sum itself, and has no expansion. Tables still work."
            )


def _without_constant(after: Transseries) -> Transseries:
    """Drop the constant term that the tail of a divergent series may have: it is in s."""
    ring = after.residue_class.ring
    for component in after.components:
        if component.scale is PLAIN and component.series.first <= 0 < component.series.order:
            written = ring.expression(*component.series.between(0, 1))
            constant = sp.expand_mul(written).as_independent(LOG, as_Add=True)[0]
            term = Transseries.term(
                after.residue_class, ring.scalar(constant), 0, component.constant
            )
            return after - term
    return after


def from_errors(
    source: Expandable, method: Scheme, of: str, order: int, engine: Engine
) -> Transseries:
    """Expand the remainder, D or the error, by running the method on the errors sₙ − s."""
    a, minus = source.term_series(engine), engine.lift(sp.S.NegativeOne)
    try:
        inputs = {"a": a, "s": minus * engine.split(_without_constant(tail(engine.joined(a))))}
    except NoExpansion as error:
        raise NoExpansion(error.what, error.part or source.as_given) from None
    rules = (*method.recurrence.start, *method.recurrence.step)
    if any(rule.has(sp.Function("beta")) for _, rule in rules):
        inputs["beta"] = minus * a.shift(1) / a
    states = method.recurrence.run(OnSeries(engine, source), inputs, "s")
    errors = next(states)["s"]
    for _ in track(range(order), "expansion"):
        try:
            errors = next(states)["s"]
        except ZeroDivisionError:
            if engine.joined(errors).components:
                raise
            break  # the sums are the sum already, and stay so
    return in_terms_of(errors, source, of, order, engine)


def in_terms_of(
    errors: Expanded, source: Expandable, of: str, order: int, engine: Engine
) -> Transseries:
    """Return the remainder, D or the error, given sₙ^(k) − s."""
    a, minus = source.term_series(engine), engine.lift(sp.S.NegativeOne)
    if of == "remainder":
        return engine.joined(minus * errors)
    sign = engine.lift(sp.S.NegativeOne**order)
    return engine.joined(sign * (errors.difference() if of == "D" else minus * errors) / a.shift(1))


def diverges(source: Expandable, given: Assumptions) -> bool:
    """Whether the series is shown to diverge, so that s is no limit, for all that is given."""
    signs = Signs(given)

    def work(engine: Engine) -> bool:
        return not converges(engine, engine.joined(source.term_series(engine)))

    with suppress(UnsupportedError, TooShort):
        return deepening(work, DEPTHS, signs) and signs.assumed == given
    return False


def _geometric_components(source: Expandable, engine: Engine) -> list[tuple[sp.Expr, sp.Expr]]:
    """Write sₙ − s as Σ xⁿ c(n) with two or more x, and return each (x, c), or none."""
    term = engine.joined(source.term_series(engine))
    if len(term.components) < 2 or not all(x.exact for x in term.components):
        return []
    components, ring = _without_constant(tail(term)).components, engine.ring
    plain = (p.exact and p.scale.growth == 0 and not p.support.has_logs for p in components)
    if len(components) < 2 or engine.r > 1 or not all(plain):
        return []
    found = []
    for component in components:
        terms = (ring.expression(c) / n ** to_rational(e) for e, c in component.series.terms())
        found.append((component.scale.x, sum(-component.constant * term for term in terms)))
    engine.assumptions()
    return found


def on_geometric_parts(
    source: Expandable, method: Scheme, order: int, signs: Signs
) -> sp.Expr | None:
    """Return sₙ^(k) − s in closed form, if the term is a sum of polynomials times xⁿ.

    With a symbol for each xⁿ, a component that the method removes is exactly gone. In a series it
    would leave an O-term, which hides the smaller components.
    """
    if source.is_generic or source.rational_beta is not None:
        return None
    try:
        components = deepening(partial(_geometric_components, source), [GEOMETRIC_DEPTH], signs)
    except (NoExpansion, TooShort):
        return None
    if not components:
        return None
    powers = {sp.Dummy(): pair for pair in components}
    room = room_for(*chain(*components), *method.formulas) + len(components) + 8
    rational, size = RationalField(Field(room)), method.reach(order) + 2

    def error(j: int) -> sp.Expr:
        return sum(x**j * power * c.subs(n, n + j) for power, (x, c) in powers.items())

    def lift(formula: sp.Expr, count: int) -> list[RationalFunction]:
        return [rational.lift(formula.subs(n, n + j)) for j in range(count)]

    sums, field = [rational.lift(error(j)) for j in range(-1, size)], ColumnField(size, lift)
    a = Column([after - before for before, after in pairwise(sums)])
    inputs = {"a": a, "s": Column(sums[1:]), "beta": field.lift(sp.S.NegativeOne) * a.shift(1) / a}
    with suppress(Crowded):
        for state in islice(method.recurrence.run(field, inputs, "s"), order + 1):
            first = state["s"].values[0]
            if not defined(first) or first.size() > LARGEST_GEOMETRIC:
                return None
            if first.is_zero():
                break
        return first.expression().xreplace({power: x**n for power, (x, _) in powers.items()})
    return None
