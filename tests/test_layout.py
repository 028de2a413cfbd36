import ast
from pathlib import Path

import pytest

import symaccel as sa

PACKAGE = Path(sa.__file__).parent
LAYERS = (
    "errors _limits _progress _printing _display algebra series methods symbolic numeric "
    "transform paper cli __main__ __init__"
).split()


def test_imports_point_one_way():
    for path in PACKAGE.rglob("*.py"):
        own = LAYERS.index(Path(path.relative_to(PACKAGE).parts[0]).stem)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("symaccel."):
                assert LAYERS.index(node.module.split(".")[1]) <= own, (path, node.module)


def test_every_public_name_is_documented():
    manual = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    names = [*sa.__all__, *(a for c in (sa.Series, sa.Transform) for a in vars(c) if a[0] != "_")]
    assert [name for name in names if f".{name}" not in manual] == []


def test_a_limit_can_be_raised_for_a_while():
    t = sa.Transform("(-1)^n/(n+1)")
    with sa.limits(terms=600):
        assert len(t.expand(1, 501).terms) == 501
    with pytest.raises(sa.InputError, match="limit 'terms'"):
        t.expand(1, 501)
    with pytest.raises(sa.InputError, match="Did you mean 'order'"), sa.limits(ordr=1):
        pass
