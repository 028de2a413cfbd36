"""Theorems 1 and 2 of Nowak's paper, as printed, tested on one series by exact expansion.

A verdict of False rests on a term that breaks the claim. One of True rests on the structure of the
formulas, which must rule out such a term at every power of n. Otherwise it is None.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial

import sympy as sp

from symaccel._calls import exclusive, k_or_order
from symaccel._limits import as_integer
from symaccel.algebra.field import zero
from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.symbols import k, n
from symaccel.algebra.zero import CannotTell
from symaccel.asymptotics.engine import Engine, deepening
from symaccel.asymptotics.growth import stray_term
from symaccel.asymptotics.signs import Signs, stray_factor
from symaccel.asymptotics.transseries import Transseries
from symaccel.asymptotics.truncation import PowerTerm, tendency
from symaccel.display.formulas import indexed, power_of_n
from symaccel.display.sentences import Sentence, math_of, say, typeset
from symaccel.errors import TooLarge, UnsupportedError
from symaccel.methods.names import MethodLike, scheme_of
from symaccel.methods.scheme import Scheme
from symaccel.series.describe import one_sign
from symaccel.series.expandable import Expandable
from symaccel.series.series import SeriesLike, expandable_of, source_of
from symaccel.symbolic.closed import ZeroDenominator
from symaccel.symbolic.expand import quantity
from symaccel.symbolic.expansion import Expansion, assumed_by, equation, expansion, sizes_of
from symaccel.symbolic.lines import shown_term, size_of
from symaccel.terms.assumptions import NOTHING, Assumptions, Unmet
from symaccel.terms.domain import divisible
from symaccel.theorems.statements import CLASS, CONDITION
from symaccel.theorems.verdict import Report, Verdict, assumed_in

_OUTSIDE = "does not apply: αₙ is outside the paper's class"
_UNKNOWN = "cannot tell the class of αₙ"
WITNESS_DEPTHS = (2, 12, 40)  # further powers of n in which a stray term is looked for, in turn
Theorem = Callable[[Expandable, Scheme, int, Assumptions], Verdict]


@exclusive
@k_or_order
def verify(
    series: SeriesLike, method: MethodLike = "S", order: int = 4, *, start: int | None = None
) -> Report:
    """Test Theorems 1 and 2 of the paper, as printed, on one series by exact expansion.

    Theorem 1 claims that Dₙ^(k) ~ n^(−2k) Σ dⱼ n^(−j/r), and Theorem 2 that Dₙ^(k)/Dₙ₊₁^(k) =
    φₙ^(k+1) (1 + O(n⁻²)). Their hypotheses are tested too: that αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r) with 0 < x
    ≤ 1, and that φₙ^(k) = 1 + (2k − 2)/n + O(n⁻²).

    Parameters
    ----------
    series : str, SymPy expression or Series
        The series, or its whole term, sign included.
    method : Method or str, default "S"
        One of the paper's weighted averages: S, a `Nowak` with your own φ, L, W or Aitken's.
    order : int, default 4
        The theorems are tested for k = 1, …, order. It may be passed as `k`.
    start : int, optional
        The first index: 0, unless the series brings its own.

    Returns
    -------
    Report
        It has a verdict for each of the `hypotheses`, and for each k in `theorem1` and `theorem2`.

    Raises
    ------
    InputError
        If a term is undefined, or the work is past a limit.
    UnsupportedError
        If the series is a list or a callable, or the method is no weighted average.

    Examples
    --------
    >>> import symaccel as sa
    >>> verdict = sa.verify("(-1)^n/(n + sqrt(n) + 1)", order=2).theorem1[2]
    >>> verdict.holds, verdict.reason
    (False, 'decays like n^(−7/2), not n⁻⁴')

    References
    ----------
    R. Nowak, *Convergence acceleration of alternating series*, arXiv:1702.07199.
    """
    order = as_integer(order, "order", 1, "order")
    source, chosen = expandable_of(source_of(series, start)), scheme_of(method).as_average()
    source.require_defined()
    fits = _class(source)
    if fits.holds is None or source.growth.regular is False or source.growth.x.is_negative:
        nothing = Verdict(None, _OUTSIDE if fits.holds is False else _UNKNOWN)
        return Report(
            source, chosen, (("class", fits), ("Ephi", nothing)), ((nothing, nothing),) * order
        )
    # The highest order goes first, so that one past the limit on work is refused at once.
    given = assumed_in(fits)
    weights = [_condition(source, chosen, j, given) for j in range(order + 1, 0, -1)][::-1]

    def hypotheses_to(last: int) -> Assumptions:
        return given.given(*(relation for w in weights[:last] for relation in assumed_in(w)))

    def judged(theorem: Theorem, j: int, last: int) -> Verdict:
        broken = next((w for w in weights[:last] if not w), None)
        try:
            verdict = theorem(
                source, chosen, j, given if broken is not None else hypotheses_to(last)
            )
        except (UnsupportedError, ZeroDenominator) as error:
            verdict = Verdict(None, "cannot tell: " + str(error).rstrip("."))
        if not fits:
            return Verdict(None, _OUTSIDE, verdict.evidence)
        if broken is not None:
            why = "does not apply: " if broken.holds is False else "cannot tell: "
            return Verdict(None, Sentence(why, broken.reason), verdict.evidence)
        return verdict

    verdicts = tuple(
        (judged(_theorem_1, j, j), judged(_theorem_2, j, j + 1)) for j in range(1, order + 1)
    )
    condition = next((w for w in weights if not w), None)
    if condition is None:
        dots = "…, " if order > 1 else ""
        reason = say("{it} for $k = 1, " + dots + "{last}$", it=CONDITION, last=order + 1)
        try:
            condition = Verdict(True, reason, None, hypotheses_to(order + 1))
        except Unmet as error:
            condition = Verdict(None, "cannot tell: " + str(error).rstrip("."))
    return Report(source, chosen, (("class", fits), ("Ephi", condition)), verdicts)


def _class(source: Expandable) -> Verdict:
    """Judge the hypothesis that αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r), with 0 < x ≤ 1."""
    holds, why = source.in_class
    if holds is None:
        return Verdict(None, Sentence("cannot tell: ", why))
    x, assumed = source.growth.x, source.growth.assumed
    if not holds:
        return Verdict(
            False, Sentence(why, ": ", one_sign()) if x.is_negative else why, None, assumed
        )
    if x.free_symbols and not x.has(sp.I):
        with suppress(Unmet):
            return Verdict(True, Sentence(CLASS), None, NOTHING.given(x > 0, x <= 1, *assumed))
    if x.free_symbols:
        return Verdict(None, say("cannot tell: no values were found with $0 < {x} ≤ 1$", x=x))
    return Verdict(True, Sentence(CLASS), None, assumed)


def _assumed(found: Expansion, *witnesses: sp.Expr) -> Assumptions:
    """Return what an expansion assumes, and that no coefficient behind a verdict is 0."""
    return assumed_by(found).given(*divisible(*witnesses))


def _excess(found: Expansion, wanted: Mapping[int, int]) -> tuple[sp.Expr, sp.Expr] | None:
    """Find the first term by which an expansion differs from Σ wanted[p] n^(−p) + O(n⁻²).

    The result is its size and its coefficient, or None if there is no such term.
    """
    (*sizes, rest), signs = sizes_of(found), Signs(assumed_by(found))
    missing = {p: c for p, c in wanted.items() if c}
    for (p, c), size in zip(found.terms, sizes, strict=True):
        if tendency(size * n**2, signs) <= 0:
            rest = size
            break
        gap = c - missing.pop(p, 0)
        if (same := zero(gap)) is None:
            raise CannotTell(gap)
        if not same:
            return size, gap
    if tendency(rest * n**2, signs) > 0:
        raise UnsupportedError("the terms that were found do not settle it")
    return next(((n**-p, sp.Integer(c)) for p, c in missing.items()), None)


def _condition(source: Expandable, method: Scheme, j: int, given: Assumptions) -> Verdict:
    """Judge the condition φₙ^(k) = 1 + (2k − 2)/n + O(n⁻²) at k = j."""
    try:
        found = expansion(source, method, "phi", j, 3, given)
        excess = _excess(found, {0: 1, 1: 2 * j - 2})
    except (UnsupportedError, ZeroDenominator) as error:
        why = f"the condition on φ cannot be checked at k = {j}: {str(error).rstrip('.')}"
        return Verdict(None, why)
    if excess is None:
        return Verdict(True, "", found, _assumed(found))
    should = typeset("1 + O(n⁻²)" if j == 1 else f"1 + {2 * j - 2}/n + O(n⁻²)")
    reason = say(
        "the condition on $φ$ is broken: {phi}, not {should}", phi=equation(found, 2), should=should
    )
    return Verdict(False, reason, found, _assumed(found, excess[1]))


def _stray(
    work: Callable[[Engine], Transseries], r: int, depth: int, given: Assumptions
) -> tuple[PowerTerm | None, bool]:
    """Look for a term that is no power of n^(−1/r), ever deeper while there is doubt.

    The result is the term or None, and whether doubt remains.
    """
    with suppress(TooShort, TooLarge):
        return deepening(
            lambda engine: stray_term(engine, work(engine), r),
            [depth + more for more in WITNESS_DEPTHS],
            Signs(given),
            settled=lambda found: found[0] is not None or not found[1],
        )
    return None, True


def _is_rational(method: Scheme, j: int) -> bool:
    """Whether the method's own formulas are rational in n, so that they add no other power."""
    return all(
        rule.xreplace({k: sp.Integer(j)}).is_rational_function(n) for rule in method.formulas
    )


def _corrected_decay(source: Expandable, j: int, size: sp.Expr, given: Assumptions) -> str | None:
    """State the bound of Theorem 4, if fractional powers in αₙ account for a slow decay."""
    stray, _ = _stray(lambda engine: engine.joined(source.beta_series(engine)), 1, j + 2, given)
    if stray is None or tendency(size * n ** (j + stray[0])) > 0:
        return None
    return say(
        "${d} = O({bound})$, by $min(2k, k + 1 + θ)$ with $θ = {theta}$",
        d=indexed("D", j),
        bound=power_of_n(-j - stray[0]),
        theta=stray[0] - 1,
    )


def _theorem_1(source: Expandable, method: Scheme, j: int, given: Assumptions) -> Verdict:
    """Judge the claim Dₙ^(k) ~ n^(−2k) Σ dⱼ n^(−j/r) at k = j."""
    found = expansion(source, method, "D", j, 3, given)
    given = assumed_by(found)
    size, promised = sizes_of(found)[0], power_of_n(sp.Integer(-2 * j))
    c = found.terms[0][1] if found.terms else sp.S.One
    side = tendency(size * n ** (2 * j), Signs(given))
    bound = math_of("{d} = O({size})", d=indexed("D", j), size=size_of(size))
    if side > 0 and not found.terms:
        return Verdict(None, "cannot tell: the terms that were found do not settle it", found)
    if side > 0:
        reason = say("decays like {size}, not {promised}", size=size_of(size), promised=promised)
        corrected = _corrected_decay(source, j, size, given) or Sentence(bound)
        return Verdict(False, reason, found, _assumed(found, c), corrected)
    if size == 0:
        reason = say("$D$ is identically 0, so every $dⱼ$ is 0")
        return Verdict(True, reason, found, given)
    if not all(_is_rational(method, i) for i in range(1, j + 1)):
        stray, doubt = _stray(
            partial(quantity, source, method, "D", j), source.growth.r, j + 2, given
        )
        if stray is not None:
            p, odd = stray
            reason = say(
                "the term {term} is not of the form $dⱼ n^(−2k−j/r)$", term=shown_term(odd, p)
            )
            odd = source.without_xi(odd)
            return Verdict(
                False, reason, found, _assumed(found, stray_factor(odd)), Sentence(bound)
            )
        if doubt:
            reason = say("cannot tell: $φ$ may bring in a late term that is no power of $n^(−1/r)$")
            return Verdict(None, reason, found)
    decay = say("decays like {size}" if found.terms else "is $O({size})$", size=size_of(size))
    reason = (
        decay if side == 0 else say("$d₀ = 0$, which the theorem allows: $D$ {decay}", decay=decay)
    )
    return Verdict(True, reason, found, given)


def _theorem_2(source: Expandable, method: Scheme, j: int, given: Assumptions) -> Verdict:
    """Judge the claim Dₙ^(k)/Dₙ₊₁^(k) = φₙ^(k+1) (1 + O(n⁻²)) at k = j."""
    d = expansion(source, method, "D", j, 1, given)
    if not d.terms:
        why = (
            "does not apply: $D$ is identically 0"
            if d.rest == 0
            else "cannot tell: no term of $D$ was found"
        )
        return Verdict(None, say(why + ", so the quotient has no expansion"), d)
    c, found = d.terms[0][1], expansion(source, method, "quotient", j, 2, assumed_by(d))
    excess = _excess(found, {0: 1})
    if excess is None:
        return Verdict(True, say("the quotient is $1 + O(n⁻²)$"), found, _assumed(found, c))
    size = sizes_of(d)[0]
    reason = {
        -1: "$d₀ = 0$: $D$ decays like {size}, not {promised}",
        0: "the quotient has a term in {early}, before $n⁻²$",
        1: "Theorem 1 fails: $D$ decays like {size}",
    }[tendency(size * n ** (2 * j), Signs(assumed_by(d)))]
    early = size_of(excess[0])
    reason = say(reason, size=size_of(size), promised=power_of_n(sp.Integer(-2 * j)), early=early)
    corrected = say("$Dₙ/Dₙ₊₁ = {phi} (1 + O({early}))$", phi=indexed("φ", j + 1), early=early)
    return Verdict(False, reason, found, _assumed(found, c, excess[1]), corrected)
