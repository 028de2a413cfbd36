"""Turns the pages of the repository, which are written for a git host, into Sphinx's sources."""

import json
import posixpath
import re
import shutil
import unicodedata
from pathlib import Path

FOLDERS = ("docs", "derivations", "notebooks")
CONTENTS = "docs/README.md"  # its sections and links become the site's navigation
PAGE_LINK = re.compile(r"\]\(([^)#:\s]+\.(?:md|ipynb))\)")
INLINE_MATH = re.compile(r"\$(`[^`]+`)\$")
LETTER = re.compile(r"\$(?:([A-Za-z])|\\(?:var)?([a-z]+))\$")
FENCED = re.compile(r"(^```.*?^```$)", re.MULTILINE | re.DOTALL)


def stage(root: Path, sources: Path) -> None:
    """Copy the pages under `root` into `sources`, in MyST, with the README as the front page."""
    for folder in FOLDERS:
        shutil.copytree(root / folder, sources / folder, ignore=shutil.ignore_patterns(".*", "__*"))
    listed = PAGE_LINK.findall((root / "notebooks" / "README.md").read_text(encoding="utf-8"))
    for path in (sources / "notebooks").rglob("*.ipynb"):
        if path.name in listed:
            path.write_text(with_plain_title(path.read_text(encoding="utf-8")), encoding="utf-8")
        else:  # a reader's own, which no page leads to
            path.unlink()
    shutil.copy(root / "README.md", sources / "index.md")
    for path in sorted(sources.rglob("*.md")):
        name, text = path.relative_to(sources).as_posix(), path.read_text(encoding="utf-8")
        if name == "index.md":
            text += navigation((root / CONTENTS).read_text(encoding="utf-8"))
        elif name == CONTENTS:
            text = f"---\norphan: true\n---\n{text}"
        elif path.name == "README.md":
            text += _toctree([link for link in PAGE_LINK.findall(text) if "/" not in link])
        elif name == "docs/try.md":
            form = root / "website" / "try" / "form.html"
            text = _after_first_paragraph(text, form.read_text(encoding="utf-8"))
        path.write_text(in_myst(text), encoding="utf-8")


def with_plain_title(notebook: str) -> str:
    """Write the letters in a notebook's title as text: a tab and the navigation set no formulas."""

    def letter(match: re.Match[str]) -> str:
        return match[1] or unicodedata.lookup(f"GREEK SMALL LETTER {match[2].upper()}")

    content = json.loads(notebook)
    first = content["cells"][0]["source"]
    first[0] = LETTER.sub(letter, first[0])
    return json.dumps(content)


def in_myst(text: str) -> str:
    """Rewrite GitHub's inline mathematics, and links to the README, outside of code."""
    parts = FENCED.split(text)
    parts[::2] = (
        INLINE_MATH.sub(r"{math}\1", prose).replace("](../README.md", "](../index.md")
        for prose in parts[::2]
    )
    parts[1::2] = (code.replace("\n\n```", "\n```") for code in parts[1::2])  # a doctest's end
    return "".join(parts)


def navigation(contents: str) -> str:
    """Make a captioned toctree of each section of the table of contents, from its bullets."""
    trees = []
    for section in contents.split("\n## ")[1:]:
        caption, *lines = section.splitlines()
        bullets = (PAGE_LINK.search(line) for line in lines if line.startswith("- "))
        names = [posixpath.normpath(f"docs/{link[1]}") for link in bullets if link]
        if "docs/python.md" in names:
            names.insert(names.index("docs/python.md") + 1, "reference/index")
        trees.append(_toctree(names, caption))
    return "".join(trees)


def _toctree(names: list[str], caption: str = "") -> str:
    options = [":hidden:", *([f":caption: {caption}"] if caption else [])]
    return "\n".join(["\n```{toctree}", *options, "", *dict.fromkeys(names), "```\n"])


def _after_first_paragraph(text: str, html: str) -> str:
    title, first, rest = text.split("\n\n", 2)
    return f"{title}\n\n{first}\n\n```{{raw}} html\n{html}\n```\n\n{rest}"
