"""The reference has every public name, and shows no private one."""

import importlib.util
import inspect
import re
import sys
from pathlib import Path

import pytest

import symaccel as sa


@pytest.fixture(scope="module")
def reference():
    spec = importlib.util.spec_from_file_location("ref", Path(__file__).with_name("reference.py"))
    sys.modules["ref"] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture(scope="module")
def written(reference, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    reference.write(folder)
    return {path.stem: path.read_text(encoding="utf-8") for path in folder.iterdir()}


def test_every_exported_name_has_a_page_that_the_index_lists(reference, written):
    files = [reference.pages()[name].file for name in sa.__all__]
    assert [file for file in files if f"\n   {file}\n" not in written["index"]] == []
    assert len({stem.lower() for stem in written}) == len(reference.pages()) + 1


def test_the_classes_of_results_are_found_however_deep(reference):
    deep = {"Verdict", "Step", "Finding", "Certificate", "Rate", "Accelerated", "SeriesExpansion"}
    assert deep <= reference.pages().keys()
    assert {"Shown", "TransformExpansion", "ExpandedGuess"}.isdisjoint(reference.pages())


def test_no_private_module_or_constructor_is_shown(written):
    text = re.sub(r"symaccel\.errors\.\w+:", "", "".join(written.values()))  # as in a traceback
    assert set(re.findall(r"symaccel\.(\w+)", text)) <= set(sa.__all__)
    built = set(re.findall(r"py:class:: (?:symaccel\.)?(\w+)\(", text))
    assert {"Series", "Transform", "Levin"} <= built
    assert built.isdisjoint({"Result", "Guess", "Table", "Verdict"})


def test_every_attribute_of_a_class_is_described(reference, written):
    for page in reference.pages().values():
        if inspect.isclass(page.thing) and not issubclass(page.thing, sa.Method):
            names = [name for name in inspect.get_annotations(page.thing) if name[0] != "_"]
            missing = [x for x in names if f"py:attribute:: {x}\n" not in written[page.file]]
            assert missing == [], page.name


def test_bars_and_stars_in_a_docstring_are_not_markup(written):
    assert r"Σ\|γⱼ\|" in written["class-Transform"]
    assert "``**changes``" in written["limits"]
