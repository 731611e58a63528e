"""Turns the bytes of a text file into text, however it was saved."""

import codecs
import re

from registry.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_SAMPLE = 100_000
_STRAYS = 2
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
# A degree sign tells the code pages of DOS data collectors and old Macs from that of Windows.
_DEGREE_SIGNS = {"cp437": re.compile(rb"\d\xf8 ?\d"), "mac_roman": re.compile(rb"\d\xa1 ?\d")}
WINDOWS = "cp1252"


def decode(content: bytes, encoding: str | None = None) -> str | None:
    """The text, with every line ending as `\\n`. None if the bytes are not text."""
    if content.startswith(b"%PDF"):
        return None
    if b"\x00\x00\x00" in content[:200].rstrip(b"\x00") and not _marked(content):
        return None
    encoding = _marked(content) or encoding or encoding_of(content)
    try:
        if encoding == WINDOWS:  # a file edited in two programs may be partly in UTF-8
            text = content.decode("utf-8", errors="as-windows")
        else:
            text = content.decode(encoding, errors="replace")
    except (LookupError, UnicodeError):
        raise InputError(f"{encoding!r} is not an encoding. Give one like utf-8, cp1252 or cp437.") from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    # Pasted text has a stray control character now and then, and databases leave NULs in padded fields.
    if len(_BINARY.findall(text, 0, _SAMPLE)) > max(_STRAYS, min(len(text), _SAMPLE) / 100):
        return None
    return _unfenced(re.sub("\r+\n|\r", "\n", text.replace("\x00", "")))


def encoding_of(content: bytes) -> str:
    """The encoding that a file marks or declares; else UTF-8 if it is that; else what U.S. offices save."""
    if encoding := _marked(content) or _unmarked_utf16(content):
        return encoding
    try:
        content.decode()
    except UnicodeDecodeError as error:
        if error.reason != "unexpected end of data":
            return _code_page(content)
    return "utf-8"


def _unfenced(text: str) -> str:
    """Text copied from a message with its code fence. The lines keep their numbers."""
    return re.sub(r"(?m)^```\w*$", "", text) if text.startswith("```") else text


def _marked(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS if content.startswith(mark)), None)


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:2000]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) * 0.8 > 0:
            return name
    return None


def _code_page(content: bytes) -> str:
    if (declared := _DECLARED.match(content)) and not declared[1].lower().startswith((b"utf", b"iso-8859-1")):
        return declared[1].decode()
    return next((name for name, sign in _DEGREE_SIGNS.items() if sign.search(content)), WINDOWS)


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(WINDOWS, errors="replace"), error.end


codecs.register_error("as-windows", _as_windows)
