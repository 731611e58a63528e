"""Turns the bytes of a text file into text, however it was saved."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


def decode(content: bytes) -> str | None:
    """The text, with every line ending as `\\n`. None if the bytes are not text.

    A file that is neither UTF-8 nor UTF-16 is read as Windows-1252, which is what U.S. offices' programs save.
    """
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None) or _unmarked_utf16(
        content
    )
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        cut_in_a_character = error.reason in ("unexpected end of data", "truncated data")
        text = content.decode(encoding or ("utf-8" if cut_in_a_character else "cp1252"), errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    return None if _BINARY.search(text) else re.sub("\r+\n|\r", "\n", text)


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:2000]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) * 0.8 > 0:
            return name
    return None
