"""The lines of a file, whatever its encoding and line ends."""

import codecs
import os
import re
import sys

from symaccel._limits import check, limit
from symaccel.errors import InputError

_MARKS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")  # a terminal's, which PARI writes into files too
UTF16_ZEROS = 0.25  # half the bytes of digits in UTF-16 are 0, and none in any other text


def lines_of(path: str | os.PathLike[str]) -> list[str]:
    """The lines of a file, or of standard input for "-"."""
    text = _decode(_bytes(path)).replace("\ufeff", "").rstrip("\x1a")
    text = _COLOUR.sub("", text)
    return re.split(r"\r\n|[\r\n\x85\u2028\u2029]", text)


def _bytes(path: str | os.PathLike[str]) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"The path must be a str or a Path, not {type(path).__name__}.")
    try:
        if os.fspath(path) == "-":
            stream = getattr(sys.stdin, "buffer", sys.stdin)
            content = stream.read(limit("file_bytes") + 1)
        else:
            with open(os.path.expanduser(path), "rb") as file:
                content = file.read(limit("file_bytes") + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot read the file {path}: {getattr(error, 'strerror', error)}."
        ) from None
    check("file_bytes", len(content), "The file")
    return content.encode() if isinstance(content, str) else bytes(content)


def _decode(content: bytes) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x93NUMPY", b"\x1f\x8b")):
        raise InputError("The file is a spreadsheet or another binary file. Save it as CSV.")
    encodings = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not encodings and content.count(0) > len(content) * UTF16_ZEROS:
        encodings = ["utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            if "\0" not in (text := content.decode(encoding)):
                return text
        except UnicodeError:
            continue
    raise InputError("The file is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")
