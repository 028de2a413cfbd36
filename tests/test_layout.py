import ast
import inspect
import math
import pickle
import re
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
import sympy as sp

import symaccel as sa
from symaccel.arrays.blocks import Accelerated, Lambdified
from symaccel.display.shown import Shown
from symaccel.series.series import Source  # which loads every kind of source

PACKAGE = Path(sa.__file__).parent
LAYERS = (
    "errors _advice _limits _calls _progress display algebra functions reading terms "
    "asymptotics bounds series methods symbolic theorems tables arrays results extrapolation "
    "summation api paper _public cli __main__ __init__"
).split()
# The only ways up the layers: for each hook, the module that declares it and the one that fills it.
HOOKS = {
    "EVALUATORS": ("algebra/zero.py", "functions/evaluate.py"),
    "SUM_EVALUATORS": ("asymptotics/sum_constants.py", "api/sum_constants.py"),
}
BUILT_BY_USERS = (sa.Series, sa.Transform, sa.Method, sa.SymaccelError)
# What SymPy and mpmath offer only under private names.
THEIRS = {
    "_mpf_",
    "_mpc_",
    "_prec",
    "_to_mpmath",
    "_from_args",
    "_from_mpmath",
    "_eval_evalf",
}


def modules():
    """The layer and the syntax tree of each module."""
    for path in PACKAGE.rglob("*.py"):
        layer = Path(path.relative_to(PACKAGE).parts[0]).stem
        yield path, layer, ast.parse(path.read_text(encoding="utf-8"))


def test_imports_point_one_way():
    for path, layer, tree in modules():
        own = LAYERS.index(layer)
        for node in ast.walk(tree):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), path
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for package, *inside in ((prefix + alias.name).split(".") for alias in node.names):
                    if package == "symaccel":
                        known = inside and inside[0] in LAYERS
                        wanted = inside[0] if known else "__init__"
                        assert LAYERS.index(wanted) <= own or inside == ["__version__"], path


def test_no_import_is_hidden_in_a_call():
    importers = {"import_module", "__import__"}
    found = set()
    for path, _, tree in modules():
        for node in ast.walk(tree):
            assert not (isinstance(node, ast.alias) and node.name in importers and node.asname), (
                path
            )
            if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in importers:
                found.add((path.relative_to(PACKAGE).as_posix(), ast.literal_eval(node.args[0])))
    own = {(path, name) for path, name in found if name.startswith(("symaccel", "."))}
    assert own == {("__init__.py", "symaccel._public")}


def test_every_hook_is_declared_once_and_filled_once():
    declared, filled = [], []
    for path, _, tree in modules():
        name = path.relative_to(PACKAGE).as_posix()
        for node in tree.body:
            if isinstance(node, ast.AnnAssign) and "list[Callable" in ast.unparse(node.annotation):
                declared += [(node.target.id, name)] * (ast.unparse(node.value) == "[]")
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) in HOOKS:
                filled.append((ast.unparse(node.value), name))
    assert sorted(declared) == [(hook, below) for hook, (below, _) in HOOKS.items()]
    assert sorted(filled) == [(hook, above) for hook, (_, above) in HOOKS.items()]


def test_a_named_constant_has_a_value_when_unpickled_in_a_fresh_process():
    constant = sa.expand("2^-n/(n!+1)", 1, "partial_sum").expr
    assert str(constant) == "C"
    program = "import pickle, sys; print(pickle.load(sys.stdin.buffer).evalf(15))"
    done = subprocess.run(
        [sys.executable, "-c", program], input=pickle.dumps(constant), capture_output=True
    )
    truth = sum(1 / (2**j * (math.factorial(j) + 1)) for j in range(20))
    assert float(done.stdout) == pytest.approx(truth, abs=1e-14)


def test_no_folder_reads_a_private_name_of_another():
    def private(name):
        return name.startswith("_") and not name.endswith("__")

    def own(node):
        return isinstance(node.value, ast.Name) and node.value.id == "self"

    defined, used = set(), []
    for path, layer, tree in modules():
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef):
                defined.add((layer, node.name))
            elif isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
                defined.add((layer, node.target.id))
            elif isinstance(node, ast.Attribute) and not own(node) and node.attr not in THEIRS:
                used.append((path.name, layer, node.attr))
            elif isinstance(node, ast.ImportFrom):
                assert not any(private(alias.name) for alias in node.names), path
    assert [use for use in used if private(use[2]) and use[1:] not in defined] == []


def test_only_the_series_folder_asks_for_the_class_of_a_source():
    def kinds(base):
        return {base.__name__}.union(*map(kinds, base.__subclasses__()))

    def classes_tested(node):
        if isinstance(node, ast.MatchClass):
            return [node.cls]
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("isinstance", "issubclass"):
            return ast.walk(node.args[1])
        return []

    sources = kinds(Source)
    assert {"Source", "Formula", "Certain", "Generic", "Data"} <= sources
    asked = [
        (path.name, name.lineno)
        for path, layer, tree in modules()
        for node in ast.walk(tree)
        for name in classes_tested(node)
        if layer != "series" and isinstance(name, ast.Name) and name.id in sources
    ]
    assert asked == []


def test_the_tests_mirror_the_package():
    def folders(root):
        return {path.parent.name for path in root.glob("*/*.py")}

    assert folders(Path(__file__).parent) == folders(PACKAGE)


@pytest.mark.parametrize("release", ["0_1", "0_2"])
@pytest.mark.slow
def test_a_program_written_for_an_earlier_release_runs(release):
    program = Path(__file__).with_name(f"released_{release}.py")
    done = subprocess.run([sys.executable, program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_a_limit_can_be_raised_for_a_while():
    t = sa.Transform("(-1)^n/(n+1)")
    with sa.limits(terms=600):
        assert len(t.expand(1, 501).terms) == 501
    with pytest.raises(sa.InputError, match="limit 'terms'"):
        t.expand(1, 501)
    with pytest.raises(sa.InputError, match="Did you mean 'order'"), sa.limits(ordr=1):
        pass


def test_every_public_call_has_a_docstring_with_an_example():
    members = [getattr(c, a) for c in (sa.Series, sa.Transform) for a in vars(c) if a[0] != "_"]
    calls = filter(callable, [*(getattr(sa, x) for x in sa.__all__ if x not in "nk"), *members])
    assert [call for call in calls if ">>>" not in call.__doc__] == []


def public_objects():
    """Each exported name, each class that a call returns, and the public members of all those."""

    def family(base):
        ours = (c for c in base.__subclasses__() if c.__module__.startswith("symaccel."))
        return [x for c in ours for x in (c, *family(c))]

    exported = [x for x in map(partial(getattr, sa), sa.__all__) if not isinstance(x, sp.Symbol)]
    shown = family(Shown)
    returned = [Accelerated, Lambdified, *(c for c in shown if Shown in c.__bases__)]
    yield from ((x.__name__, x) for x in dict.fromkeys([*exported, *returned]))
    for cls in dict.fromkeys(base for c in shown for base in c.__mro__):
        if cls.__module__.startswith("symaccel."):
            members = ((name, getattr(cls, name)) for name in vars(cls) if name[0] != "_")
            for name, member in members:
                if inspect.isroutine(member) or isinstance(member, property):
                    yield f"{cls.__name__}.{name}", member


def docstring_gaps(thing):
    """What the NumPy-style docstring of a public object lacks."""
    doc = inspect.getdoc(thing) or ""
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", doc, flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    if isinstance(thing, property):
        return [] if doc else ["a docstring"]
    gaps = [] if ">>>" in sections.get("Examples", "") else ["Examples"]
    if inspect.isroutine(thing) and "Returns" not in sections:
        gaps.append("Returns")
    # A class that calls return is not for users to build, so its fields are its attributes.
    returned = inspect.isclass(thing) and (
        thing is sa.Guess or not issubclass(thing, BUILT_BY_USERS)
    )
    if inspect.isclass(thing) and not returned and not inspect.isfunction(thing.__init__):
        return gaps
    entries = re.findall(
        r"^\S[^:\n]*", sections.get("Attributes" if returned else "Parameters", ""), re.M
    )
    listed = re.findall(r"\w+", " ".join(entries))
    names = inspect.get_annotations(thing) if returned else inspect.signature(thing).parameters
    return gaps + [x for x in names if x != "self" and x[0] != "_" and x not in listed]


def test_every_public_docstring_has_its_parameters_its_result_and_an_example():
    gaps = {name: docstring_gaps(thing) for name, thing in public_objects()}
    assert {"nsum", "Verdict", "Table.plot", "Series.from_file", "Proof.holds"} <= gaps.keys()
    assert {name: missing for name, missing in gaps.items() if missing} == {}


def test_a_docstring_that_only_mentions_a_parameter_is_found_lacking():
    def call(first, second):
        """Add first to second.

        Parameters
        ----------
        first : int
            What is added to second.
        """

    assert docstring_gaps(call) == ["Examples", "Returns", "second"]
