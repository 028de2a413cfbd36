"""The reference pages of the site, written in reStructuredText from the package's docstrings.

There is a page for each name in `symaccel.__all__`, and for each class that their annotations lead
to. The docstrings are read here, and not by autodoc, which would show such a class under its
private module, and would take the bars of |x| for markup.
"""

import ast
import inspect
import pkgutil
import re
import sys
import typing
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from textwrap import dedent, indent
from typing import Any

import symaccel

# A name has the topic of the module that defines it, or else of the folder that holds that.
TOPICS = {
    "Series": "series",
    "Expansions": "api.expand symbolic.expansion",
    "Sums, products and limits": "api results",
    "Growth laws and guessed recurrences": "api.fit api.guess",
    "Transforms": "api.transform symbolic tables",
    "Methods": "methods",
    "NumPy arrays": "api.accelerate arrays",
    "The paper and its theorems": "theorems paper",
    "Symbols": "algebra",
    "Errors and limits on work": "errors _limits",
}
INTRODUCTION = """\
These pages hold the whole public interface, and ``help()`` prints the same text. A class whose name
does not begin with ``symaccel.`` is not exported: its objects come from the calls that return them.
:doc:`The conventions <../docs/python>` apply to every name."""
LISTS = ("Parameters", "Returns", "Raises", "Warns")  # the sections that consist of entries
# Code, a name, a string, a title, a superscript, and what would be taken for markup or for a list.
MARKUP = re.compile(
    r'``.+?``|`[^`]+`|"[^"]+"|\B\*\w[^*]+\*\B|\^\([^()]+\)|\^\w+|[|*]|^[A-Z](?=\. )', re.S
)


@dataclass(frozen=True)
class Page:
    """A public object, with the module that defines it."""

    name: str
    thing: Any
    module: str

    @property
    def target(self) -> str:
        """The name under which it is shown and linked."""
        return f"symaccel.{self.name}" if self.name in symaccel.__all__ else self.name

    @property
    def file(self) -> str:
        """The stem of its file. `fit` and `Fit` must differ where the file system ignores case."""
        return f"class-{self.name}" if inspect.isclass(self.thing) else self.name

    @property
    def doc(self) -> str:
        """Its docstring. That of a constant is the string that follows its assignment."""
        if inspect.isclass(self.thing) or inspect.isroutine(self.thing):
            return inspect.getdoc(self.thing) or ""
        for first, second in pairwise(_statements(self.module)):
            if ast.unparse(first).startswith(f"{self.name} = ") and isinstance(second, ast.Expr):
                return inspect.cleandoc(ast.literal_eval(second.value))
        raise ValueError(f"{self.target} has no docstring after its assignment in {self.module}.")

    @property
    def topic(self) -> str:
        topics = {module: title for title, names in TOPICS.items() for module in names.split()}
        module = self.module.removeprefix("symaccel.")
        return topics.get(module) or topics[module.split(".")[0]]


def _statements(module: str) -> list[ast.stmt]:
    return ast.parse(inspect.getsource(import_module(module))).body


def _ours(thing: object) -> bool:
    return inspect.isclass(thing) and str(thing.__module__).startswith("symaccel.")


def _members(cls: type) -> dict[str, Any]:
    """Find the public methods and properties of a class, its own first."""
    names = (name for base in filter(_ours, cls.__mro__) for name in vars(base) if name[0] != "_")
    found = {name: getattr(cls, name) for name in names}
    return {name: x for name, x in found.items() if isinstance(x, property) or inspect.isroutine(x)}


def _annotations(thing: Any) -> dict[str, Any]:
    """Give the type of a call's result, or the types of all that a class offers, by name."""
    if not inspect.isclass(thing):
        function = getattr(thing, "fget", thing)
        return {"return": getattr(function, "__annotations__", {}).get("return")}
    fields = {name: x for name, x in inspect.get_annotations(thing).items() if name[0] != "_"}
    return fields | {name: _annotations(x)["return"] for name, x in _members(thing).items()}


@cache
def _classes_by_name() -> dict[str, type]:
    """Find the package's classes, for annotations that are text since they are imported late."""
    names = (found.name for found in pkgutil.walk_packages(symaccel.__path__, "symaccel."))
    modules = [import_module(name) for name in names if not name.endswith("__main__")]
    return {x.__name__: x for module in modules for x in vars(module).values() if _ours(x)}


def _classes_in(annotation: Any, module: str) -> Iterator[type]:
    if isinstance(annotation, str):
        scope = _classes_by_name() | vars(sys.modules[module])
        yield from filter(_ours, map(scope.get, re.findall(r"\w+", annotation)))
    elif _ours(annotation):
        yield annotation
    for inner in typing.get_args(annotation):
        yield from _classes_in(inner, module)


def _presented(cls: type) -> type:
    """Give the class, or the exported base to which it adds nothing public."""
    for base in cls.__mro__:
        exported = getattr(symaccel, base.__name__, None) is base
        if exported and _annotations(cls).keys() <= _annotations(base).keys():
            return base
    return cls


@cache
def pages() -> dict[str, Page]:
    """Gather the exported names, and then the classes of what they return, however deep."""
    found = [
        Page(alias.name, getattr(symaccel, alias.name), str(statement.module))
        for statement in _statements("symaccel._public")
        if isinstance(statement, ast.ImportFrom)
        for alias in statement.names
        if alias.name in symaccel.__all__
    ]
    for page in found:  # which grows
        for annotation in _annotations(page.thing).values():
            for cls in map(_presented, _classes_in(annotation, page.module)):
                if all(cls is not known.thing for known in found):
                    found.append(Page(cls.__name__, cls, cls.__module__))
    return {page.name: page for page in found}


def _sections(doc: str) -> dict[str, str]:
    """Split a NumPy-style docstring. The text before the first heading has the title ""."""
    parts = ["", *re.split(r"^(\w+)\n-{3,}\n", doc, flags=re.M)]
    return {title: text.strip() for title, text in zip(parts[::2], parts[1::2], strict=True)}


def _entries(section: str) -> Iterator[tuple[str, str, str]]:
    """Give the names, the type and the description of each entry in a section."""
    for head, text in re.findall(r"^(\S.*)((?:\n(?: .*)?$)*)", section, flags=re.M):
        names, _, kind = head.partition(" : ")
        yield names, kind, dedent(text).strip()


def _link(label: str, target: str) -> str:
    return f":py:obj:`{label} <{target}>`"


def _prose(text: str, targets: dict[str, str]) -> str:
    """Mark up the text of a docstring. A name in backticks is linked if it has a target."""

    def marked(match: re.Match[str]) -> str:
        word = match[0].replace("\n", " ")
        if len(word) == 1:
            return "\\" + word
        if word[0] == "*":
            return word
        if word[0] == "^":  # The power in n^(1/r) needs no brackets, but the order in sₙ^(k) does.
            is_power = text[match.start() - 1] in "n)0123456789"
            return rf"\ :sup:`{word[1:].strip('()' * is_power)}`\ " + "\N{WORD JOINER}"
        name = word.strip("`")
        return _link(name, targets[name]) if name in targets else f"``{name}``"

    return MARKUP.sub(marked, text)


def _typed(kind: str, targets: dict[str, str]) -> str:
    """Mark up a type that is given in words, with a link for each class in it."""
    named = re.sub(r'(?<!["`\w])[A-Z]\w+', lambda m: f"`{m[0]}`" if m[0] in pages() else m[0], kind)
    return _prose(named, targets)


def _body(doc: str, targets: dict[str, str]) -> str:
    """Mark up a docstring, but for its attributes."""
    parts = []
    for title, text in _sections(doc).items():
        if title in LISTS:
            items = []
            for names, kind, about in _entries(text):
                head = f"``{names}`` : " if title == "Parameters" else ""
                head += _typed(kind if head else names, targets)
                items.append(f"{head.removesuffix(' : ')}\n{indent(_prose(about, targets), '   ')}")
            parts.append(f":{title}:\n" + indent("\n".join(items), "   "))
        elif title != "Attributes":
            parts += [f".. rubric:: {title}"] if title else []
            parts += [x if x.startswith(">>>") else _prose(x, targets) for x in text.split("\n\n")]
    return "\n\n".join(parts)


def _directive(kind: str, head: str, body: str, option: str = "") -> str:
    return f".. py:{kind}:: {head}\n" + indent(f"{option}\n\n{body}".removeprefix("\n"), "   ")


def _call(kind: str, name: str, thing: Any, doc: str, targets: dict[str, str]) -> str:
    """Describe a call. Its parameters hide the public names that they share."""
    given = inspect.signature(thing).parameters
    bare = [x.replace(annotation=x.empty) for x in given.values() if x.name != "self"]
    others = {word: target for word, target in targets.items() if word not in given}
    return _directive(kind, f"{name}{inspect.Signature(bare)}", _body(doc, others))


def _type_option(annotation: Any) -> str:
    """Give the type of an attribute, with no path of a module in it."""

    def short(match: re.Match[str]) -> str:
        library, name = match[0].split(".")[0], match[0].split(".")[-1]
        if library == "symaccel":
            name = _presented(getattr(sys.modules[match[0].rpartition(".")[0]], name)).__name__
        if name in pages() and library in ("symaccel", name):
            return f"~{pages()[name].target}"
        return f"{library}.{name}" if library in ("sympy", "mpmath", "numpy") else name

    if annotation in (None, Any):
        return ""
    text = annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)
    text = re.sub(r"ndarray\[.*", "ndarray", text.replace("'", ""))
    return ":type: " + re.sub(r"\w+(\.\w+)*", short, text)


def _class(page: Page, targets: dict[str, str]) -> str:
    """Describe a class, without what it inherits from one that has its own page."""
    cls, sections = page.thing, _sections(page.doc)
    base = next((x for c in cls.__mro__[1:] for x in pages().values() if x.thing is c), None)
    inherited = _members(base.thing) if base else {}
    members = {name: x for name, x in _members(cls).items() if name not in inherited}
    fields = {
        name: about
        for names, _, about in _entries(sections.get("Attributes", ""))
        for name in names.split(", ")
        if name not in _members(cls)  # a property has its own docstring
    }
    own = targets | {name: f"{page.target}.{name}" for name in [*fields, *members]}
    doc = page.doc
    if base:
        doc = doc.replace(sections[""], f"{sections['']}\n\nIt is a subclass of `{base.name}`.", 1)
    if "Parameters" in sections:
        head = _call("class", page.target, cls, doc, own)
    else:  # its constructor is private, or takes nothing
        head = _directive("class", page.target, _body(doc, own))

    attributes, methods, types = [], [], _annotations(cls)
    for name, about in (fields | members).items():
        if inspect.isroutine(about):
            kind = "classmethod" if inspect.ismethod(about) else "method"
            methods.append(_call(kind, name, about, inspect.getdoc(about) or "", own))
        else:
            text = about if isinstance(about, str) else inspect.getdoc(about) or ""
            option = _type_option(types.get(name))
            attributes.append(_directive("attribute", name, _body(text, own), option))
    parts = []
    for title, described in (("Attributes", attributes), ("Methods", methods)):
        parts += [f".. rubric:: {title}", *described] if described else []
    return "\n\n".join([head, *(indent(part, "   ") for part in parts)])


def _heading(title: str, line: str) -> str:
    return f"{title}\n{line * len(title)}"


def _page(page: Page, targets: dict[str, str]) -> str:
    if inspect.isclass(page.thing):
        text = _class(page, targets)
    elif inspect.isroutine(page.thing):
        text = _call("function", page.target, page.thing, page.doc, targets)
    else:
        text = _directive("data", page.target, _body(page.doc, targets))
    return f"{_heading(page.name, '=')}\n\n{text}\n"


def _index(targets: dict[str, str]) -> str:
    """List each topic's calls, and then its classes, each with the first line of its docstring."""

    def place(page: Page) -> tuple[bool, bool, str]:
        return page.name not in symaccel.__all__, inspect.isclass(page.thing), page.name

    parts = [_heading("Python reference", "="), INTRODUCTION]
    for topic in TOPICS:
        listed = sorted((page for page in pages().values() if page.topic == topic), key=place)
        rows = (
            f"* - :doc:`{page.name} <{page.file}>`\n  - {_prose(page.doc.splitlines()[0], targets)}"
            for page in listed
        )
        parts += [
            _heading(topic, "-"),
            ".. list-table::\n   :widths: 22 78\n   :width: 100%",
            indent("\n".join(rows), "   "),
            ".. toctree::\n   :hidden:",
            "\n".join(f"   {page.file}" for page in listed),
        ]
    return "\n\n".join(parts) + "\n"


def write(folder: Path) -> None:
    """Write `index.rst` and the page of each public object into the folder."""
    targets = {page.name: page.target for page in pages().values()}
    for page in pages().values():
        if inspect.isclass(page.thing):
            targets |= {f"{page.name}.{x}": f"{page.target}.{x}" for x in _annotations(page.thing)}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "index.rst").write_text(_index(targets), encoding="utf-8")
    for page in pages().values():
        (folder / f"{page.file}.rst").write_text(_page(page, targets), encoding="utf-8")
