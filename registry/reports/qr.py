"""A QR code as a drawing."""

from itertools import groupby

import segno

from registry.reports.drawing import PAPER, Area, Drawing, Point, rectangle

_QUIET_MODULES = 2  # the page's own white space makes up the standard's four
_MASK = 2  # Readers take any of the eight masks. Scoring them all would be half of a manual's time.


def qr_code(address: str, size: float = 60) -> Drawing | None:
    """None if the address is too long for any QR code."""
    try:
        rows = segno.make_qr(address, error="m", mask=_MASK).matrix
    except segno.DataOverflowError:
        return None
    module = size / (len(rows) + 2 * _QUIET_MODULES)
    bars: list[tuple[Point, ...]] = []
    for y, row in enumerate(rows, _QUIET_MODULES):
        x = _QUIET_MODULES
        for dark, run in groupby(row):
            length = len(list(run))
            if dark:
                bars += rectangle(x * module, y * module, length * module, module).rings
            x += length
    shapes = rectangle(0, 0, size, size, PAPER), Area(tuple(bars), "#000000")
    return Drawing(size, size, shapes, f"QR code for {address}")
