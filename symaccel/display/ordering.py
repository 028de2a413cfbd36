"""The order in which the terms of a sum are printed."""

import sympy as sp


def _split(term: sp.Expr) -> tuple[complex, sp.Expr]:
    """Give the value of a term's constant factors, and the product of the others."""
    value, others = complex(1), []
    for factor in sp.Mul.make_args(term):
        try:
            if factor.is_number:
                value *= complex(factor)
                continue
        except (TypeError, ValueError):  # a constant with no value counts as a letter
            pass
        others.append(factor)
    return value, sp.Mul(*others, evaluate=False)


def ordered_terms(expr: sp.Expr) -> list[sp.Expr]:
    """Order a sum by what varies in its terms, and like terms by their values, real ones first.

    SymPy 1.14 does the same. SymPy 1.15 takes a constant such as γ for a letter, and so would
    write γ + log(n).
    """
    terms = sp.Add.make_args(expr)
    if not any(f.is_number and not f.is_Number for t in terms for f in sp.Mul.make_args(t)):
        return list(expr.as_ordered_terms())
    parts = {term: _split(term) for term in terms}
    kinds = list(dict.fromkeys(kind for _, kind in parts.values()))
    if len(kinds) > 1:
        kinds = sp.Add(*kinds, evaluate=False).as_ordered_terms()
    places = {kind: place for place, kind in enumerate(kinds)}

    def place(term: sp.Expr) -> tuple[int, bool, float, float]:
        value, kind = parts[term]
        return places[kind], bool(value.imag), value.imag, value.real

    return sorted(terms, key=place)
