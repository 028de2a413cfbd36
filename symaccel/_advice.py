"""Advice that fits the call or the command that the user made.

A message is written once, far below the entry points that reach it. It marks in backticks whatever
its advice relies on, and `advice` spells that for the caller, or drops a clause that the caller
could not follow.

==============  ==========================  ==============  ===================================
mark            in Python                   as a command    the clause is dropped
==============  ==========================  ==============  ===================================
`start=1`       start=1                     --start 1       if the caller has no such argument
`start=`        start                       --start         likewise
`digits`        digits                      digits          likewise
`nsum()`        nsum                        symaccel sum    if there is no such command
`fit(terms=2)`  fit(…, terms=2)             symaccel fit …  likewise
==============  ==========================  ==============  ===================================
"""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

# Arguments that go by another name in some calls.
SYNONYMS = {"k": "order", "settings": "subs", "proved": "prove"}
FLAGS = {"order": "-k", "subs": "--set", "settings": "--set"}
# How Python says these in a call that lacks them, or that was given a Series.
BY_SERIES = {
    "start": "Series(term, start={})",
    "index": "Series(term, index={})",
    "subs": "Series(term).subs({})",
}
# The command that does the work of a public name, or the option that does.
COMMANDS = {
    "nsum": "symaccel sum",
    "nlimit": "symaccel limit",
    **{name: f"symaccel {name}" for name in ("expand", "fit", "guess", "verify", "compare")},
    "Custom": "--step",
    "Series.alternating": "--alpha",
    "Series.from_file": "--file",
}
_MARK = re.compile(r"`([\w.]+)(\([^`]*\)|=[^`]*|)`")


def _option(name: str, value: str) -> str:
    """An argument as an option, whose value has no quotes around a word, and no brackets."""
    word = re.sub(r'^"(\w+)"$|^\[(.*)\]$', lambda m: m[1] or m[2].replace(" ", ""), value)
    return f"{FLAGS.get(name, '--' + name)} {word}".rstrip()


@dataclass(frozen=True)
class Caller:
    """The public function or the command that is running, and what it was given."""

    function: Callable[..., object]
    given: Iterable[object] = ()
    is_command: bool = False
    settled: set[str] = field(default_factory=set)

    def _own_name(self, name: str) -> str | None:
        """What this caller calls an argument, if it has it."""
        names = inspect.signature(self.function).parameters
        return next((own for own in names if name in (own, SYNONYMS.get(own))), None)

    def _call(self, name: str, argument: str) -> str | None:
        if not self.is_command:
            return f"{name}(…, {argument})" if argument else name
        spelling = COMMANDS.get(name, "")
        lacking = spelling.startswith("--") and not self._own_name(spelling[2:])
        if lacking or not spelling:
            return None
        return f"{spelling} {_option(*argument.split('=', 1))}" if argument else spelling

    def spell(self, name: str, rest: str) -> str | None:
        """The mark that has this name and this rest, or None if the caller cannot follow it."""
        if rest.startswith("("):
            return self._call(name, rest[1:-1])
        if name in self.settled:
            return None
        own, value = self._own_name(name), rest[1:]
        given = () if self.function.__name__ == "__init__" else self.given  # not the new Series
        has_series = any(hasattr(type(x), "from_terms") for x in given)
        if value and name in BY_SERIES and not self.is_command and (has_series or not own):
            return BY_SERIES[name].format(value)
        if own is None or not rest:
            return own and name
        if not self.is_command:
            return f"{own}={value}" if value else own
        return _option(name, value)


CALLER: ContextVar[Caller | None] = ContextVar("caller", default=None)


@contextmanager
def called_by(caller: Caller) -> Iterator[None]:
    """Address advice to this caller."""
    token = CALLER.set(caller)
    try:
        yield
    finally:
        CALLER.reset(token)


def is_command() -> bool:
    """Whether the user is on the command line."""
    return bool((caller := CALLER.get()) and caller.is_command)


def settle(name: str) -> None:
    """Record that the input fixes an argument, as a Sum does its start, so that none advises it."""
    if caller := CALLER.get():
        caller.settled.add(name)


def worded(clause: str, **values: object) -> str:
    """A clause with its marks spelled and its {fields} filled, or "" if it cannot be followed."""
    caller, pieces = CALLER.get() or Caller(lambda: None), _MARK.split(clause)
    text = pieces[0].format(**values)
    for name, rest, after in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        if (spelling := caller.spell(name, rest.format(**values))) is None:
            return ""
        text += spelling + after.format(**values)
    return text


def advice(*clauses: str, **values: object) -> str:
    """A space, and a sentence of those alternatives that can be followed. If none can, it is ""."""
    text = ", or ".join(filter(None, (worded(clause, **values) for clause in clauses)))
    keeps_case = re.match(r"symaccel|n(sum|limit)|expand|fit", text)
    return text and f" {text[0] if keeps_case else text[0].upper()}{text[1:]}."
