"""QR codes."""

from itertools import groupby
from typing import NamedTuple

import segno

from registry.reports.drawing import PAPER, Area, Drawing, rectangle

BLACK = "#000000"

_QUIET_MODULES = 2  # the page's own white space makes up the standard's four
_MASK = 2  # Readers take any of the eight masks. Scoring them all would be half of a manual's time.


class Modules(NamedTuple):
    """A square of `side` modules. Each dark bar is its column, its row and its length."""

    side: int
    bars: list[tuple[int, int, int]]


def modules_of(address: str) -> Modules | None:
    """None if the address is too long for any QR code."""
    try:
        rows = segno.make_qr(address, error="m", mask=_MASK).matrix
    except segno.DataOverflowError:
        return None
    bars = []
    for y, row in enumerate(rows, _QUIET_MODULES):
        x = _QUIET_MODULES
        for dark, run in groupby(row):
            length = len(list(run))
            if dark:
                bars.append((x, y, length))
            x += length
    return Modules(len(rows) + 2 * _QUIET_MODULES, bars)


def qr_code(address: str, size: float = 60) -> Drawing | None:
    if (modules := modules_of(address)) is None:
        return None
    step = size / modules.side
    rings = tuple(
        rectangle(x * step, y * step, length * step, step).rings[0] for x, y, length in modules.bars
    )
    return Drawing(
        size, size, (rectangle(0, 0, size, size, PAPER), Area(rings, BLACK)), f"QR code for {address}"
    )
