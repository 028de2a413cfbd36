"""The pages of the repository become Sphinx's sources without loss."""

import re
import shutil
from pathlib import Path

import pytest

import pages

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    pages.stage(ROOT, folder)
    return folder


def test_inline_mathematics_becomes_a_role_but_not_inside_code():
    text = "Let $`x_n`$ and $`|y|`$.\n\n```text\n$`kept`$\n```\n\n[Home](../README.md#limits)\n"
    assert pages.in_myst(text) == (
        "Let {math}`x_n` and {math}`|y|`.\n\n```text\n$`kept`$\n```\n\n[Home](../index.md#limits)\n"
    )


def test_the_navigation_has_the_first_link_of_each_bullet_under_its_section():
    contents = "# All\n\n## One\n\n- [A](a.md): see [B](b.md).\n- [C](../derivations/README.md)\n"
    assert pages.navigation(contents).split("\n")[1:] == [
        *("```{toctree}", ":hidden:", ":caption: One", ""),
        *("docs/a.md", "derivations/README.md", "```", ""),
    ]


@pytest.mark.parametrize(("folder", "kind"), [("derivations", "*.md"), ("notebooks", "*.ipynb")])
def test_the_index_of_a_folder_leads_to_all_its_pages(sources, folder, kind):
    tree = (sources / folder / "README.md").read_text(encoding="utf-8").split("{toctree}")[1]
    assert set(re.findall(r"\S+\.\w+", tree)) == {x.name for x in (ROOT / folder).glob(kind)} - {
        "README.md"
    }


def test_the_pages_hold_no_markup_that_a_git_host_would_show_raw():
    for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("derivations/*.md")):
        text = path.read_text(encoding="utf-8")
        assert not re.search(r"^(```\{|:::)|\{(math|ref|doc|func)\}`", text, re.MULTILINE), path


def test_a_readers_own_notebook_is_left_out(tmp_path):
    for folder in (*pages.FOLDERS, "website"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "README.md", tmp_path)
    (tmp_path / "notebooks" / "Untitled.ipynb").touch()
    pages.stage(tmp_path, tmp_path / "sources")
    staged = {x.name for x in (tmp_path / "sources" / "notebooks").glob("*.ipynb")}
    assert "1-tour.ipynb" in staged and "Untitled.ipynb" not in staged


def test_the_table_of_contents_calls_each_page_by_its_title():
    contents = (ROOT / pages.CONTENTS).read_text(encoding="utf-8")
    links = re.findall(r"^- \[(.*?)\]\((.*?)\)", contents, re.MULTILINE)
    assert links
    for title, name in links:
        assert (ROOT / "docs" / name).read_text(encoding="utf-8").startswith(f"# {title}\n")
