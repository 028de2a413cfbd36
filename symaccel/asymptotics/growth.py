"""The paper's class, αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r), read off the expansion of β.

α has that form just if βₙ ~ x (1 + v/n + Σ hⱼ n^(−j/r)), with j > r. That β has this expansion to
all orders must follow from the structure of its formula. That it has not needs a term as witness.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import sympy as sp

from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.symbols import LOG, n
from symaccel.asymptotics.engine import Engine, Expanded, deepening
from symaccel.asymptotics.refusals import CANCELS, NoExpansion
from symaccel.asymptotics.scales import PLAIN
from symaccel.asymptotics.signs import Signs, frequency_of, stray_factor
from symaccel.asymptotics.transseries import Transseries
from symaccel.asymptotics.truncation import PowerTerm, Truncator
from symaccel.display.sentences import handwritten, say
from symaccel.terms.assumptions import NOTHING, Assumptions
from symaccel.terms.domain import divisible

DEPTHS = (3, 8, 20, 60)  # powers of n in which a witness is looked for, in turn


@dataclass(frozen=True)
class Growth:
    """βₙ ~ x n^power (1 + (v + power)/n + …), in powers of n^(−1/r).

    `regular` says whether β goes on so for ever, and `flaw` why not, or why that is in doubt.
    This holds where the parameters are as `assumed`.
    """

    x: sp.Expr
    v: sp.Expr
    r: int
    power: sp.Expr = sp.S.Zero
    regular: bool | None = True
    flaw: str = ""
    assumed: Assumptions = NOTHING

    @property
    def has_form(self) -> bool:
        """Whether x, v and r have a meaning."""
        return self.regular is not False and self.power == 0

    def verdict(self) -> tuple[bool | None, str]:
        """Say whether the series is in the paper's class, and if not, why."""
        if self.regular is False:
            return False, self.flaw
        if self.power.free_symbols:
            return None, say("$βₙ$ has a limit only if ${power} = 0$", power=self.power)
        if self.power != 0:
            return False, say(
                "$βₙ$ {trend} like a power of $n$, instead of tending to a limit $x$ in $(0, 1]$",
                trend="grows" if self.power > 0 else "decays",
            )
        x, signs = self.x, Signs(self.assumed)
        if x.is_number:
            outside = frequency_of(x) != 0 or signs.of_growth(x) == 1
        else:
            outside = x.is_positive is False or bool((x - 1).is_positive)
        if outside:
            return False, say("$x = {x}$ is not in $(0, 1]$", x=x)
        if not signs.is_real(self.v) and (self.v.is_number or self.v.is_real is False):
            return False, say("$v = {v}$ is not real, so the terms do not alternate", v=self.v)
        return self.regular, self.flaw


def stray_term(
    engine: Engine, value: Transseries, r: int | None = None
) -> tuple[PowerTerm | None, bool]:
    """Return the first term that is no constant times a power of n^(−1/r), if one is known.

    The second result says whether the support allows such a term. With r=None, any rational power
    will do. What is smaller than every power does not count.
    """
    ring, writer = engine.ring, Truncator(engine, real=False)
    step = engine.r // math.gcd(engine.r, r or engine.r)
    components = [x for x in value.components if engine.scales.trend(x.scale) != -1]
    for term in (x for level in writer.levels(components) for x in level):
        if (c := term.coefficient) is not None:
            varies = ring.varies(c) and not ring.is_zero(ring.derivative(c))
            if term.component.scale is not PLAIN or term.position % step or varies:
                return writer.term([term]), True
    supports = [x.support for x in components]
    doubt = any(x.mixed or x.has_logs or math.gcd(x.offset, x.step) % step for x in supports)
    return None, doubt or any(x.scale is not PLAIN for x in components)


def irregular(flaw: str, *witnesses: sp.Expr) -> Growth:
    """Return the growth of a series outside the class, given that no witness is 0."""
    assumed = NOTHING.given(*divisible(*witnesses))
    return Growth(sp.nan, sp.nan, 1, regular=False, flaw=flaw, assumed=assumed)


def _read(engine: Engine, beta: Transseries) -> Growth:
    """Read x, v and r off the transseries of β."""
    ring, r, top = engine.ring, engine.r, beta.largest()[0]
    if engine.scales.trend(top.scale) != 0:
        return irregular(say("$βₙ$ grows or decays faster than every power of $n$"))
    stray, doubt = stray_term(engine, beta)
    if stray is not None and stray[0].is_number:
        p, c = stray
        why = say("$βₙ$ has the term {term}, which is no power of $n$", term=handwritten(c * n**-p))
        return irregular(why, stray_factor(c))
    if stray is not None and top.scale is PLAIN:
        raise NoExpansion("has a power of n that depends on a parameter")
    series, power = top.series, top.scale.v - sp.Rational(top.series.first, r)
    lead, *between, second = series.between(series.first, series.first + r + 1)
    if not all(map(ring.is_zero, between)):
        early = next(c for c in between if not ring.is_zero(c))
        return irregular(say("$βₙ$ settles more slowly than $1/n$"), ring.expression(early))
    x = top.constant * ring.expression(lead)
    v = sp.expand(ring.expression(ring.reduce(second * ring.inverse(lead))) - power)
    least = r // math.gcd(r, top.support.step, top.support.offset)
    flaw = "no term of βₙ outside the class was found, but its formula allows one" if doubt else ""
    return Growth(x, v, least, power, None if doubt else True, flaw)


def classify(beta: Callable[[Engine], Expanded]) -> Growth:
    """Find the growth of β, going deeper while there is doubt, since a witness may come late."""

    def work(engine: Engine) -> Growth:
        found = _read(engine, engine.joined(beta(engine)))
        return replace(found, assumed=engine.assumptions(found.x, found.v).given(*found.assumed))

    try:
        return deepening(work, DEPTHS, settled=lambda found: found.regular is not None)
    except TooShort:
        raise NoExpansion(CANCELS) from None


def two_scales(engine: Engine, term: Expanded) -> Growth | None:
    """Look for a witness in a term whose ratio has no expansion: two scales of one size."""
    top, *level = engine.joined(term).largest()
    ratios = [engine.scales.times(component.scale, top.scale, -1) for component in level]
    if any(not (ratio.x.free_symbols or ratio.growth.free_symbols - {n, LOG}) for ratio in ratios):
        return irregular(say("$αₙ$ is a sum of oscillating terms of one size"))
    return None
