"""The proofs of the paper's lemmas and theorems, and of their corrections, for all k at once."""

from collections.abc import Iterator

from symaccel._calls import exclusive
from symaccel.display.shown import Block
from symaccel.errors import UnsupportedError
from symaccel.methods.levin import Levin, Weniger
from symaccel.methods.names import MethodLike, scheme_of
from symaccel.methods.nowak import Nowak
from symaccel.methods.scheme import Scheme
from symaccel.theorems import average, decay, fractional, leading, weights
from symaccel.theorems.jets import b
from symaccel.theorems.steps import Proof, Step


def sections(own: Scheme) -> dict[str, Iterator[Step | Block]]:
    """Each step is checked only when it is reached."""
    classical = [Scheme(Levin(b)), Scheme(Weniger(b))]
    methods = [own, *classical]
    return {
        "Lemma 2": average.lemma_2(methods),
        "Lemma 1": weights.lemma_1(classical),
        "Theorem 1": decay.theorem_1(methods),
        "Theorem 2": decay.theorem_2(methods),
        "The leading coefficient": leading.coefficient(classical),
        "Fractional powers": fractional.bound([Scheme(Nowak()), *classical]),
        "The repair": fractional.repair(),
    }


@exclusive
def prove(method: MethodLike | None = None) -> Proof:
    """Check the algebra of Lemmas 1 and 2, Theorems 1 and 2 and their corrections, for all k.

    The proofs cover S, L, W and any φ that meets the paper's condition and has a full expansion in
    1/n. Pass a `Nowak` method to check that its φ is such a one.

    >>> import symaccel as sa
    >>> sa.prove().holds, sa.prove(sa.Nowak("(n + 2k)/(n + 1)")).holds
    (True, False)
    """
    own = scheme_of("S" if method is None else method)
    if not isinstance(own.method, Nowak):
        raise UnsupportedError("The proof covers L and W already. It takes only S, or your own φ.")
    return Proof(tuple((title, tuple(items)) for title, items in sections(own).items()))
