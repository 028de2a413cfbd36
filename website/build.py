"""Builds the manual into build/site, as a static site that needs no other server.

A warning, such as one for a broken link, is an error.
"""

import argparse
import shutil
import sys
from pathlib import Path

from sphinx.cmd.build import build_main

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
sys.path.insert(0, str(ROOT))  # the reference is that of this clone, whatever is installed

import browser  # noqa: E402
import pages  # noqa: E402
import reference  # noqa: E402


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--pages-only",
        action="store_true",
        help="leave out the typesetter and Python for the browser, which need npm",
    )
    options = parser.parse_args()
    if not options.pages_only:
        browser.find_npm()  # before the pages, which take a while
    work, site = ROOT / "build" / "sphinx", ROOT / "build" / "site"
    for folder in (work, site):
        shutil.rmtree(folder, ignore_errors=True)
    sources = work / "sources"
    pages.stage(ROOT, sources)
    (sources / "reference").mkdir()
    reference.write(sources / "reference")
    folders = ["-c", HERE, "-d", work / "doctrees", sources, site]
    if failure := build_main(["--quiet", "--fail-on-warning", *map(str, folders)]):
        return failure
    if not options.pages_only:
        browser.gather(site)
    print("The site is in build/site. Serve it as follows, and open http://localhost:8000.")
    print("    python3 -m http.server -b 127.0.0.1 -d build/site")
    return 0


if __name__ == "__main__":
    sys.exit(main())
