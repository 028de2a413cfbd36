"""Theorems 1 and 2, as printed, tested on one series by exact expansion."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from symaccel._limits import whole
from symaccel.algebra.symbols import n
from symaccel.asymptotics.walk import OutsideClass
from symaccel.display.formulas import Math, brief, power_of_n
from symaccel.display.grid import Grid
from symaccel.display.shown import Block, Shown, blocks_of
from symaccel.errors import InputError, UnsupportedError
from symaccel.methods.names import MethodLike, scheme_of
from symaccel.methods.scheme import Scheme
from symaccel.series.describe import series_data, understood
from symaccel.series.formula import Formula
from symaccel.series.generic import XI
from symaccel.series.series import SeriesLike, formula_of, source_of
from symaccel.symbolic.expansion import Expansion, equation, expansion, right_side

_OUTSIDE = "does not apply: αₙ is outside the paper's class"
WORDS = {True: "holds", False: "fails", None: "no verdict"}


@dataclass(frozen=True, repr=False)
class Verdict(Shown):
    """`holds` is None where the claim does not apply, or cannot be decided.

    With parameters, the verdict is for those values that meet the `conditions`. For a claim that
    fails, `corrected` says what is true instead.
    """

    holds: bool | None
    reason: str
    evidence: Expansion | None = None
    conditions: tuple[str, ...] = ()
    corrected: str | None = None

    def __bool__(self) -> bool:
        return self.holds is True

    def _sentence(self) -> str:
        provided = f", provided that {' and '.join(self.conditions)}" if self.conditions else ""
        return f"{self.reason}{provided}." + (
            f" Corrected: {self.corrected}." if self.corrected else ""
        )

    def _blocks(self) -> list[Block]:
        evidence = blocks_of(self.evidence) if self.evidence else []
        return [f"{WORDS[self.holds]}: {self._sentence()}", *evidence]


@dataclass(frozen=True, repr=False)
class Report(Shown):
    """The verdicts on one series, for k = 1, …, order."""

    _source: Formula
    _method: Scheme
    _hypotheses: tuple[tuple[str, Verdict], ...]
    _verdicts: tuple[tuple[Verdict, Verdict], ...]

    @property
    def hypotheses(self) -> dict[str, Verdict]:
        """The verdicts on "class" (the form of αₙ) and "Ephi" (the form of φ)."""
        return dict(self._hypotheses)

    @property
    def theorem1(self) -> dict[int, Verdict]:
        """Dₙ^(k) ~ n^(−2k) Σ dⱼ n^(−j/r), by k."""
        return {j: pair[0] for j, pair in enumerate(self._verdicts, 1)}

    @property
    def theorem2(self) -> dict[int, Verdict]:
        """Dₙ^(k)/Dₙ₊₁^(k) = φₙ^(k+1) (1 + O(n⁻²)), by k."""
        return {j: pair[1] for j, pair in enumerate(self._verdicts, 1)}

    def _blocks(self) -> list[Block]:
        rows = [(name, WORDS[v.holds], v._sentence()) for name, v in self._hypotheses]
        blocks = [*understood(self._source), f"Method {self._method.name}."]
        blocks.append(Grid(("hypothesis", "verdict", "reason"), rows, prose=True))
        for claim, verdicts in ((_THEOREM_1, self.theorem1), (_THEOREM_2, self.theorem2)):
            rows = [(str(j), WORDS[v.holds], v._sentence()) for j, v in verdicts.items()]
            blocks += [claim, Grid(("k", "verdict", "reason"), rows, prose=True)]
            evidence = [v.evidence for v in verdicts.values() if v.evidence]
            blocks += [*(equation(e, 2) for e in evidence), ""] if evidence else []
        return blocks

    def _data(self) -> dict[str, object]:
        verdicts = {name: getattr(self, name) for name in ("hypotheses", "theorem1", "theorem2")}
        return {"series": series_data(self._source), "method": self._method.name, **verdicts}


_THEOREM_1 = (
    "Theorem 1: ",
    Math("Dₙ^(k) ~ n^(−2k) Σ dⱼ n^(−j/r)", r"D_n^{(k)} \sim n^{-2k} \sum_j d_j n^{-j/r}"),
)
_THEOREM_2 = (
    "Theorem 2: ",
    Math(
        "Dₙ^(k)/Dₙ₊₁^(k) = φₙ^(k+1) (1 + O(n⁻²))",
        r"D_n^{(k)}/D_{n+1}^{(k)} = \varphi_n^{(k+1)} (1 + O(n^{-2}))",
    ),
)


def verify(series: SeriesLike, method: MethodLike = "S", order: int = 4) -> Report:
    """Test Theorems 1 and 2 of the paper, as printed, for k = 1, …, order.

    >>> import symaccel as sa
    >>> verdict = sa.verify("(-1)^n/(n + sqrt(n) + 1)", order=2).theorem1[2]
    >>> verdict.holds, verdict.reason
    (False, 'decays like n^(−7/2), not n⁻⁴')
    """
    order = whole(order, "order", 1, "order")
    source, chosen = formula_of(source_of(series)), scheme_of(method).as_average()
    source.require_defined()
    fits, expands = _class(source)
    if not expands:
        nothing = Verdict(None, _OUTSIDE if fits.holds is False else "cannot tell the class of αₙ")
        return Report(source, chosen, (("class", fits),), ((nothing, nothing),) * order)
    # The highest order goes first, so that one past the limit on work is refused at once.
    weights = [_ephi(source, chosen, j) for j in range(order + 1, 0, -1)][::-1]

    def judged(theorem: Callable[..., Verdict], j: int, last: int) -> Verdict:
        broken = next((w for w in weights[:last] if not w), None)
        try:
            verdict = theorem(source, chosen, j, weights[:last])
        except UnsupportedError as error:
            verdict = Verdict(None, "cannot tell: " + str(error).rstrip("."))
        if not fits:
            return Verdict(None, _OUTSIDE, verdict.evidence)
        if broken is not None:
            why = "does not apply" if broken.holds is False else "cannot tell"
            return Verdict(None, f"{why}: {broken.reason}", verdict.evidence)
        return verdict

    verdicts = tuple(
        (judged(_theorem_1, j, j), judged(_theorem_2, j, j + 1)) for j in range(1, order + 1)
    )
    fine = Verdict(True, f"φₙ^(k) = 1 + (2k−2)/n + O(n⁻²) for k = 1, …, {order + 1}")
    return Report(
        source,
        chosen,
        (("class", fits), ("Ephi", next((w for w in weights if not w), fine))),
        verdicts,
    )


def _class(source: Formula) -> tuple[Verdict, bool]:
    """Whether αₙ is in the paper's class, and whether it can be expanded all the same."""
    try:
        source.require_alternating()
        growth = source.growth
    except (InputError, UnsupportedError) as error:
        known = isinstance(error, InputError) or type(error) is OutsideClass
        return Verdict(False if known else None, str(error).rstrip(".")), False
    if misfit := growth.misfit():
        return Verdict(False, misfit), True
    if growth.v.is_real is False:
        return Verdict(
            False, f"v = {brief(growth.v)} is not real, so the terms do not alternate"
        ), True
    return Verdict(True, "αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r)", conditions=_conditions(source)), True


def _conditions(source: Formula, *exprs: sp.Expr) -> tuple[str, ...]:
    """The range of x, and that no other factor with parameters vanishes."""
    x = source.growth.x
    implied = {f for e in (x, 1 + x) for f in _factors(sp.factor(e))} if x.free_symbols else set()
    factors = {f for e in (*exprs, *source.growth.divisors) for f in _factors(e)} - implied
    non_zero = sorted(f"{brief(f, 120)} ≠ 0" for f in factors if f.free_symbols - {n, XI})
    return (f"0 < {brief(x)} ≤ 1", *non_zero) if x.free_symbols else tuple(non_zero)


def _factors(expr: sp.Expr) -> list[sp.Expr]:
    """The distinct factors of a product, each without a rational multiple."""
    bases = (f.as_base_exp()[0].as_content_primitive()[1] for f in sp.Mul.make_args(expr))
    return [-base if base.could_extract_minus_sign() else base for base in bases]


def _ephi(source: Formula, method: Scheme, j: int) -> Verdict:
    try:
        found = expansion(source, method, "phi", j, 3)
    except UnsupportedError as error:
        return Verdict(None, f"Ephi cannot be checked at k = {j}. " + str(error).rstrip("."))
    wanted = [(0, 1), (1, 2 * j - 2)] if j > 1 else [(0, 1)]
    if [(p, c) for p, c in found.terms if p < 2] == wanted:
        return Verdict(True, "", found)
    should = "1 + O(n⁻²)" if j == 1 else f"1 + {2 * j - 2}/n + O(n⁻²)"
    return Verdict(False, f"Ephi is broken: φₙ^({j}) = {right_side(found, 2)}, not {should}", found)


def _stray(source: Formula, found: Expansion | None) -> sp.Expr | None:
    """The first exponent whose term is not a constant times a power of n^(−1/r)."""
    terms = found.terms if found else []
    return next((p for p, c in terms if c.has(n) or not (p * source.growth.r).is_Integer), None)


def _theorem_1(source: Formula, method: Scheme, j: int, weights: list[Verdict]) -> Verdict:
    found = expansion(source, method, "D", j, 3)
    promised, theta = power_of_n(sp.Integer(-2 * j)), source.growth.theta
    p, c = found.terms[0] if found.terms else (found.order, sp.S.One)
    odd_phi = any(_stray(source, w.evidence) is not None for w in weights)
    if found.terms and p < 2 * j:
        bound = sp.Min(2 * j, j + 1 + theta)
        corrected = f"Dₙ^({j}) = O({power_of_n(-bound)}), by min(2k, k + 1 + θ) with θ = {theta}"
        if odd_phi or p < bound:
            corrected = f"Dₙ^({j}) = O({power_of_n(-p)}), since φ has no full expansion in 1/n"
        reason = f"decays like {power_of_n(-p)}, not {promised}"
        return Verdict(False, reason, found, _conditions(source, c), corrected)
    if (stray := _stray(source, found)) is not None:
        reason = f"the term in {power_of_n(-stray)} is not of the form dⱼ n^(−2k−j/r)"
        return Verdict(False, reason, found, corrected=f"Dₙ^({j}) = O({power_of_n(-p)})")
    if p < 2 * j or odd_phi:
        return Verdict(None, "cannot tell: the terms that were found do not settle it", found)
    if p == sp.oo:
        return Verdict(True, "D is identically 0, so every dⱼ is 0", found, _conditions(source))
    decay = f"decays like {power_of_n(-p)}" if found.terms else f"is O({power_of_n(-p)})"
    reason = decay if p == 2 * j else f"d₀ = 0, which the theorem allows: D {decay}"
    return Verdict(True, reason, found, _conditions(source, sp.denom(c)))


def _theorem_2(source: Formula, method: Scheme, j: int, weights: list[Verdict]) -> Verdict:
    d = expansion(source, method, "D", j, 1)
    if not d.terms:
        why = (
            "does not apply: D is identically 0"
            if d.order == sp.oo
            else "cannot tell: no term of D was found"
        )
        return Verdict(None, why + ", so the quotient has no expansion", d)
    (p, c), found = d.terms[0], expansion(source, method, "quotient", j, 2)
    early = [(e, q) for e, q in found.terms if e < 2 and (e, q) != (0, 1)]
    if not early:
        if found.order < 2 and len(found.terms) < 2:
            return Verdict(None, "cannot tell: the quotient's expansion is too short", found)
        return Verdict(True, "the quotient is 1 + O(n⁻²)", found, _conditions(source, c))
    if p > 2 * j:
        reason = f"d₀ = 0: D decays like {power_of_n(-p)}, not {power_of_n(sp.Integer(-2 * j))}"
    elif p < 2 * j:
        reason = f"Theorem 1 fails: D decays like {power_of_n(-p)}"
    else:
        reason = f"the quotient has a term in {power_of_n(-early[0][0])}, before n⁻²"
    corrected = f"Dₙ/Dₙ₊₁ = φₙ^({j + 1}) (1 + O({power_of_n(-early[0][0])}))"
    return Verdict(False, reason, found, _conditions(source, c, early[0][1]), corrected)
