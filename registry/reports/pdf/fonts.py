"""Which font prints each character, and how wide text is.

Source Sans Pro has Latin, Greek and Cyrillic. Other characters are looked for in the TrueType fonts under
MONUMENTS_FONTS, and then in the system's. What none can print becomes a box, and is reported.
"""

import os
import re
import struct
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import font_source_sans_pro
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

BOX = "☐"

_SYSTEM_FOLDERS = (
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "~/.local/share/fonts",
    "~/.fonts",
    "/Library/Fonts",
    "/System/Library/Fonts",
    "~/Library/Fonts",
    "$WINDIR/Fonts",
)
# Fonts that cover many scripts. Opening every font of a desktop would take a minute.
_BROAD = re.compile(
    r"DejaVuSans|NotoSans\w*-Regular|DroidSansFallback\w*|wqy-\w+|NanumGothic|ipag|Arial ?Uni\w*"
    r"|segoeui|seguisym|msyh|msgothic|malgun|gadugi|ebrima|AppleGothic",
    re.I,
)
# Scripts whose letters join or change places: Indic, Thai, Lao, Tibetan, Myanmar, Khmer and Mongolian.
# Like right-to-left text they would come out legible and wrong, since ReportLab sets one letter after another.
_SHAPED = re.compile("[\u0900-\u109f\u1780-\u18af]")


class Run(NamedTuple):
    """Characters in one font. `width` is for a size of one point."""

    font: str
    text: str
    width: float


class Typeset(NamedTuple):
    runs: tuple[Run, ...]
    width: float
    missing: str


@lru_cache(maxsize=50_000)
def typeset(text: str, bold: bool = False) -> Typeset:
    """One line of text as runs, with the characters that could not be printed."""
    main = _main_font(bold)
    if text.isascii() and text.isprintable():
        run = Run(main.fontName, text, main.stringWidth(text, 1))
        return Typeset((run,), run.width, "")
    runs, missing = [], ""
    for font, group in groupby(_visible(text), lambda character: _font_for(character, bold)):
        part = "".join(group)
        if font is None:
            missing += part
            font, part = main, BOX * len(part)
        runs.append(Run(font.fontName, part, font.stringWidth(part, 1)))
    return Typeset(tuple(runs), sum(run.width for run in runs), missing)


def width_of(text: str, size: float, bold: bool = False) -> float:
    return typeset(text, bold).width * size


def wrap(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    """Lines no wider than `width`. A word is broken only if it is wider than a whole line."""
    room = width / size + 1e-6
    return [line for paragraph in text.splitlines() or [""] for line in _lines(paragraph, room, bold)]


def shortened(text: str, width: float, size: float, bold: bool = False) -> str:
    """As much as fits on a line, for a running head whose text stands in full elsewhere."""
    first, *rest = wrap(text, width - size, size, bold)
    return f"{first}…" if rest else first


def _lines(paragraph: str, room: float, bold: bool) -> Iterator[str]:
    if len(paragraph) < 300 and typeset(paragraph, bold).width <= room:
        yield paragraph
        return
    line, used, space = "", 0.0, typeset(" ", bold).width
    for word in paragraph.split(" "):
        for piece in _pieces(word, room, bold):
            width = typeset(piece, bold).width
            if line and used + width > room:
                yield line.rstrip()
                line, used = "", 0.0
            if line or piece:
                line, used = f"{line}{piece} ", used + width + space
    yield line.rstrip()


def _pieces(word: str, room: float, bold: bool) -> Iterator[str]:
    start, used = 0, 0.0
    if typeset(word, bold).width > room:
        for index, character in enumerate(word):
            width = typeset(character, bold).width
            if used + width > room and index > start:
                yield word[start:index]
                start, used = index, 0.0
            used += width
    yield word[start:]


def _visible(text: str) -> Iterator[str]:
    for character in unicodedata.normalize("NFC", text):
        category = unicodedata.category(character)
        if category in ("Cc", "Zs", "Zl", "Zp"):
            yield " "
        elif category != "Cf":
            yield character


@cache
def _font_for(character: str, bold: bool) -> TTFont | None:
    code = ord(character)
    if code in _main_font(bold).face.charToGlyph:
        return _main_font(bold)
    # ReportLab's map back to Unicode, which searching and copying need, holds only 16 bits.
    if code > 0xFFFF or unicodedata.bidirectional(character) in ("R", "AL") or _SHAPED.match(character):
        return None
    fonts = filter(None, map(_load, _fallback_files()))
    return next((font for font in fonts if font.face.charToGlyph.get(code)), None)


@cache
def _main_font(bold: bool) -> TTFont:
    font = _load(Path(font_source_sans_pro.font_files_ttf["SourceSansPro" + "Semibold" * bold]))
    assert font
    return font


@cache
def _fallback_files() -> list[Path]:
    def under(folder: str) -> list[Path]:
        return sorted(Path(os.path.expandvars(folder)).expanduser().rglob("*.[tT][tT][fFcC]"))

    own = under(folder) if (folder := os.environ.get("MONUMENTS_FONTS")) else []
    return own + [path for folder in _SYSTEM_FOLDERS for path in under(folder) if _BROAD.fullmatch(path.stem)]


@cache
def _load(path: Path) -> TTFont | None:
    """None for a font that is damaged, has PostScript outlines, or forbids embedding."""
    try:
        font = TTFont(f"monuments-{path.stem}", str(path))
    except (TTFError, OSError, struct.error, KeyError, IndexError, ValueError):
        return None
    pdfmetrics.registerFont(font)
    return font
