"""Gathers what the site runs in the browser: the typesetter, Python, and the packages.

All of it comes from the registries that npm and pip are set to use, and is kept in build/cache.
"""

import hashlib
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path, PurePosixPath

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "website" / "try"
CACHE = ROOT / "build" / "cache"

MATHJAX = "mathjax@3.2.2"
# The typesetter, and what it loads on demand: macros, and the aids in its menu.
MATHJAX_FILES = ("tex-svg.js", "input/tex/extensions/", "a11y/", "sre/mathmaps/")

# The wheel of python-flint is compiled for one release of Pyodide: change these three together.
PYODIDE, PYTHON, PLATFORM = "pyodide@314.0.8", "3.14", "pyemscripten_2026_0_wasm32"
PYODIDE_DATA = ("pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")
# Some hosts do not know that .mjs is JavaScript, and a browser then refuses the file.
PYODIDE_SCRIPTS = {"pyodide.mjs": "pyodide.js", "pyodide.asm.mjs": "pyodide.asm.js"}
PYODIDE_NOTICE = f"""These files are from the npm package {PYODIDE}, unchanged but for two names.
Pyodide is under the Mozilla Public License 2.0: https://mozilla.org/MPL/2.0/
Its source is at https://github.com/pyodide/pyodide
It contains CPython, under the PSF License: https://docs.python.org/3/license.html
"""
WHEELS = (
    "sympy==1.14.0",
    "mpmath==1.3.0",
    "python-flint==0.9.0",
    # The page runs the command line itself. Newer releases of Typer need the compiled pydantic.
    "typer==0.20.0",
    "click==8.3.0",
    "typing-extensions==4.15.0",
)


def _downloaded(name: str, command: list[str]) -> Path:
    """Return the one file that the command writes into its directory, from the cache if it can."""
    folder = CACHE / name.replace("==", "-").replace("@", "-")
    if not any(folder.glob("[!.]*")):  # a file manager may leave a hidden file there
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:  # so that no half file is kept
            done = subprocess.run(command, cwd=scratch, capture_output=True)
            if done.returncode:
                sys.exit(f"Cannot download {name}:\n{done.stderr.decode(errors='replace')}")
            (file,) = Path(scratch).iterdir()
            file.replace(folder / file.name)
    return next(folder.glob("[!.]*"))


def find_npm() -> str:
    """Return the path of npm, or end the build."""
    return shutil.which("npm") or sys.exit(
        "The site needs npm, to fetch MathJax and Pyodide. Install Node.js, which has it."
    )


def _npm_files(package: str) -> dict[str, bytes]:
    """Return the files of an npm package, by their paths in it."""
    with tarfile.open(_downloaded(package, [find_npm(), "pack", package])) as archive:
        files = ((member.name, archive.extractfile(member)) for member in archive)
        return {name.removeprefix("package/"): file.read() for name, file in files if file}


def _wheel(requirement: str) -> Path:
    pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:"]
    target = [f"--python-version={PYTHON}", f"--platform={PLATFORM}"]
    return _downloaded(f"{requirement}-{PLATFORM}", [*pip, *target, requirement])


def _write(folder: Path, name: str, content: bytes) -> Path:
    path = folder / name
    if not path.resolve().is_relative_to(folder.resolve()):
        sys.exit(f"A downloaded archive names a file outside itself: {name}")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def _mathjax(folder: Path) -> None:
    for name, content in _npm_files(MATHJAX).items():
        if name == "LICENSE" or name.startswith(tuple(f"es5/{x}" for x in MATHJAX_FILES)):
            _write(folder, name.removeprefix("es5/"), content)


def _pyodide(folder: Path) -> list[Path]:
    """Write Pyodide, and return the files that it fetches as it starts."""
    files = _npm_files(PYODIDE)
    _write(folder, "NOTICE.txt", PYODIDE_NOTICE.encode())
    for name, served_as in PYODIDE_SCRIPTS.items():
        _write(folder, served_as, files[name])
    return [_write(folder, name, files[name]) for name in PYODIDE_DATA]


def _with_licences(wheel: Path, folder: Path) -> Path:
    """Copy a wheel, and put the licences that are in it where a reader can open them."""
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            if ".dist-info/" in name and PurePosixPath(name).name.startswith(("LICEN", "COPYING")):
                _write(folder / "licences", name, archive.read(name))
    return _write(folder, wheel.name, wheel.read_bytes())


def _own_code(folder: Path) -> Path:
    """Pack this clone's symaccel and the page's Python, under a name that changes with them."""
    sources = {x.relative_to(ROOT).as_posix(): x for x in sorted(ROOT.glob("symaccel/**/*.py"))}
    sources["answers.py"] = PAGE / "answers.py"
    digest = hashlib.sha256(b"".join(x.read_bytes() for x in sources.values())).hexdigest()
    path = folder / f"symaccel-{digest[:12]}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, source in sources.items():
            archive.write(source, name)
    return path


def gather(site: Path) -> None:
    """Put MathJax, Pyodide, the packages and the page's own files into the site's _static."""
    static = site / "_static"
    for name in ("mathjax", "pyodide", "wheels", "try"):
        shutil.rmtree(static / name, ignore_errors=True)
    _mathjax(static / "mathjax")
    runtime = _pyodide(static / "pyodide")
    packages = [_with_licences(_wheel(requirement), static / "wheels") for requirement in WHEELS]
    packages.append(_own_code(static / "wheels"))
    for file in (*PAGE.glob("*.js"), *PAGE.glob("*.css")):
        _write(static / "try", file.name, file.read_bytes())
    manifest = {
        "packages": [file.name for file in packages],
        "bytes": sum(file.stat().st_size for file in (*runtime, *packages)),
    }
    _write(static / "try", "manifest.json", json.dumps(manifest).encode())
