"""Method S, its variants S_φ, and its repair for fractional powers."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from symaccel._advice import advice
from symaccel._limits import as_integer
from symaccel.algebra.recurrence import Recurrence
from symaccel.algebra.symbols import k, n
from symaccel.display.formulas import Math, brief, formula
from symaccel.display.shown import Block
from symaccel.errors import InputError
from symaccel.methods.base import Averaging
from symaccel.methods.reach import reach_of
from symaccel.reading.expressions import expression
from symaccel.reading.steps import read_weight, step_unknowns

TRIED = 6  # values of n and of k: an 'if' in a weight singles out one of the first
FLOAT_NOISE = 1e-12  # a callable with floats in it may differ by so much from its exact formula


def _traced(function: Callable[[sp.Expr, sp.Expr], sp.Expr]) -> sp.Expr:
    """Return the formula that a callable gives for symbols, if it gives the same for integers."""
    try:
        phi = expression(function(n, k), "phi")
        points = [(sp.Integer(i), sp.Integer(j)) for i in range(TRIED) for j in range(1, TRIED + 1)]
        gaps = (function(i, j) - phi.xreplace({n: i, k: j}) for i, j in points)
        if all(gap is sp.nan or sp.simplify(gap) == 0 or abs(gap) < FLOAT_NOISE for gap in gaps):
            return phi
    except TypeError:
        pass
    raise InputError(
        "phi(n, k) is called with SymPy symbols, and must give one formula. Use SymPy's functions "
        "in it, and sympy.Piecewise in place of 'if'."
    )


def tuned_weight(r: sp.Expr) -> sp.Expr:
    """Return the φ of `Nowak(r=r)`, whose step cancels the leading term n^(−p) of D^(k−1)."""
    p = 2 + (k - 2) * (1 + 1 / r)
    p = p if r == 1 else sp.Piecewise((0, sp.Eq(k, 1)), (p, True))
    return (n + 1 + p) / (n + 1)


@dataclass(frozen=True, repr=False, init=False)
class Nowak(Averaging):
    """Nowak's weighted average of neighbouring sums.

    The step is sₙ^(k) = (βₙ₊₁ sₙ^(k−1) + φ sₙ₊₁^(k−1))/(βₙ₊₁ + φ). With no arguments this is method
    S, with φ = (n + 2k − 1)/(n + 1).

    Parameters
    ----------
    phi : str, SymPy expression or callable, optional
        Your own φ, as a formula in n and k, which may read beta(n + 1), beta(n + 2), …. A callable
        is given the symbols n and k. Write c(k) or c_k for an unknown with one value a step, which
        `Transform.tune` solves for.
    r : int, default 1
        Tune the weights to terms with powers of n^(1/r), which slow S down.
    name : str, optional
        The label in tables. By default it is made from `phi` or `r`.

    Raises
    ------
    InputError
        If `phi` is not one formula, or both `phi` and `r` are given.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.Transform("(-1)^n/(n+1)", sa.Nowak("((n+3)/(n+1))^(k-1)")).phi(3)
    (n + 3)**2/(n + 1)**2

    References
    ----------
    R. Nowak, *Convergence acceleration of alternating series*, arXiv:1702.07199.
    """

    phi: sp.Expr = None  # given as text, a SymPy expression or a callable
    r: int = 1
    _name: str | None = None
    _tuned_to: int | None = None  # the last step whose unknowns were solved for

    def __init__(self, phi: object = None, r: int = 1, name: str | None = None) -> None:
        if name is not None and not (isinstance(name, str) and name.strip()):
            raise InputError(f"name must be some text, not {name!r}.")
        for field, value in (("phi", phi), ("r", r), ("_name", name)):
            object.__setattr__(self, field, value)
        self.__post_init__()

    def __post_init__(self) -> None:
        object.__setattr__(self, "r", as_integer(self.r, "r", 1, "r"))
        if self.phi is not None:
            if self.r != 1:
                raise InputError("Give phi or r, not both: r only chooses a phi.")
            traced = callable(self.phi) and not isinstance(self.phi, sp.Expr)
            phi = _traced(self.phi) if traced else read_weight(self.phi)
            object.__setattr__(self, "phi", phi)

    @property
    def name(self) -> str:
        if self._name is not None:
            return self._name
        if self.phi is not None:
            return f"S(phi={brief(self.phi, 30)})"
        return "S" if self.r == 1 else f"S(r={self.r})"

    def _reach(self, order: int) -> int:
        reads_beta = self.phi is not None and self.phi.has(AppliedUndef)
        return max(reach_of(self._averaged(), order), 2) if reads_beta else super()._reach(order)

    def _weights(self) -> Recurrence:
        own = tuned_weight(sp.S(self.r)) if self.phi is None else self.phi
        for unknown in step_unknowns(own):
            raise InputError(
                f"Method {self.name} has the unknown {unknown}, with one value a step."
                + advice(
                    "solve for it with `Transform.tune()`", "write a formula in k in its place"
                )
                + " If it is one constant, give it a name that does not end in _k."
            )
        past = (
            f"Method {self.name} is tuned only up to k = {self._tuned_to}, and has no weights "
            "past that. Lower the order, or tune it further."
        )
        return Recurrence((), (("phi", own),), (self._tuned_to, past) if self._tuned_to else None)

    def _blocks(self) -> list[Block]:
        if self.phi is not None and step_unknowns(self.phi):
            title = f"Method {self.name}, whose unknowns Transform.tune solves for."
            return [title, Math("φ = ", r"\varphi = ") + formula(self.phi)]
        limited = [f"It is tuned up to k = {self._tuned_to}."] if self._tuned_to else []
        return [*super()._blocks(), *limited]
