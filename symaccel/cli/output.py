"""Writes a result as text, LaTeX, JSON or a picture."""

import json
import sys
import textwrap
from functools import singledispatch
from typing import Any, TextIO

import sympy as sp

from symaccel._display import WIDTH, Shown
from symaccel._printing import plain, to_ascii
from symaccel.algebra.balls import decimal
from symaccel.errors import InputError, UnsupportedError
from symaccel.numeric import plots
from symaccel.numeric.compare import Comparison
from symaccel.numeric.enclose import Enclosure
from symaccel.numeric.result import Result
from symaccel.paper.audit import Audit
from symaccel.series.formula import Formula
from symaccel.symbolic.derive import Derivation
from symaccel.symbolic.expansion import Expansion
from symaccel.symbolic.prove import Proof
from symaccel.symbolic.verify import Report


def write(text: str, stream: TextIO, wrap: bool = False) -> None:
    if wrap:  # indented lines point at a place in a formula, and stay as they are
        lines = (
            line if line[:1] == " " else textwrap.fill(line, WIDTH, break_on_hyphens=False)
            for line in text.split("\n")
        )
        text = "\n".join(lines)
    try:
        text.encode(getattr(stream, "encoding", None) or "utf-8")
    except UnicodeError:
        text = to_ascii(text)
    print(text, file=stream)


def show(result: Shown, as_json: bool, latex: bool) -> None:
    if as_json and latex:
        raise InputError("Give --json or --latex, not both.")
    text = (
        json.dumps(result, default=_data, indent=2)
        if as_json
        else result.to_latex()
        if latex
        else str(result)
    )
    write(text, sys.stdout)


def canvas(path: str | None) -> Any:
    """Axes to draw on without a display, if a picture is asked for."""
    if path is None:
        return None
    plots.require().switch_backend("agg")
    return plots.new_axes()


def save(ax: Any, path: str) -> None:
    try:
        ax.figure.savefig(path, dpi=150)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write the picture {path}: {error}") from None


@singledispatch
def _data(value: Any) -> Any:
    """What JSON holds of a value. Exact things are strings in SymPy's syntax."""
    return plain(value) if isinstance(value, sp.Basic) else vars(value)


def _series(source: Formula) -> dict[str, Any]:
    found = {"term": source.term, "start": source.start, "parameters": source.parameters}
    try:
        growth = source.growth
    except UnsupportedError:
        return found
    return found | {
        "alpha": source.alpha,
        "beta": source.beta,
        "x": growth.x,
        "v": growth.v,
        "r": growth.r,
    }


@_data.register
def _(e: Expansion) -> Any:
    return {"of": e._of, "terms": e.terms, "order": e.order, "expr": e.expr, "in_class": e.in_class}


@_data.register
def _(d: Derivation) -> Any:
    methods = {
        name: {"closed_form": d.closed_forms[name], "expansion": e}
        for name, e in d.expansions.items()
    }
    return {"series": _series(d._source), "k": d._k, "methods": methods, "best": d.best}


@_data.register
def _(r: Report) -> Any:
    verdicts = {"hypotheses": r.hypotheses, "theorem1": r.theorem1, "theorem2": r.theorem2}
    return {"series": _series(r._source), "method": r._method.name, **verdicts}


@_data.register
def _(p: Proof) -> Any:
    return {"holds": p.holds, "steps": p.steps}


@_data.register
def _(a: Audit) -> Any:
    return {"findings": a.findings, "differing": len(a.differing)}


@_data.register
def _(r: Result) -> Any:
    return vars(r) | {"value": r._text().replace(" ", ""), "error": decimal(r.error, 2)}


@_data.register
def _(e: Enclosure) -> Any:
    return {"lower": e.lower, "upper": e.upper, "digits": e.digits, "certificate": e.certificate}


@_data.register
def _(c: Comparison) -> Any:
    reference = decimal(c.reference, c.reference_digits).replace(" ", "")
    return {"reference": reference, "reference_digits": c.reference_digits, "digits": c.digits}
