"""A coverage as a one-page map: the boundary, its gaps, the marks, and the sites for new ones."""

import math
from pathlib import Path
from typing import Any

import shapely
from reportlab.graphics import renderPDF, renderSVG, shapes
from reportlab.lib.colors import Color, HexColor, black, white
from reportlab.lib.pagesizes import landscape, letter

from registry.errors import InputError
from registry.formats.layers import polygons_of
from registry.formats.output import whole_file
from registry.records.coverage import Coverage
from registry.reports.coverage import MILE_M, area, percent, title

_COVERED, _GAP = HexColor("#dcebf5"), HexColor("#f6b26b")  # blue and orange, which most eyes tell apart
_MARK, _SITE = HexColor("#1f4e79"), HexColor("#8c1d18")
_MARGIN, _HEADING, _FOOT = 40, 52, 44  # points
_FONT, _BOLD = "Helvetica", "Helvetica-Bold"
_CROWD = 1500  # marks, above which they are drawn smaller


def check_map_name(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".svg"):
        raise InputError(f"{path.name}: the map can be written as .pdf or .svg. Use one of these.")


def write_coverage_map(path: Path, coverage: Coverage) -> None:
    check_map_name(path)
    drawing = _Map(coverage).drawing
    with whole_file(path) as temporary:
        if path.suffix.lower() == ".pdf":
            renderPDF.drawToFile(drawing, str(temporary))
        else:
            temporary.write_text(renderSVG.drawToString(drawing), encoding="utf-8")


class _Map:
    def __init__(self, coverage: Coverage) -> None:
        self._coverage = coverage
        drawn = shapely.total_bounds([coverage.shapes.boundary, *coverage.shapes.marks])
        west, south, east, north = map(float, drawn)
        width, height = landscape(letter) if east - west > north - south else letter
        self._scale = min(
            (width - 2 * _MARGIN) / (east - west), (height - 2 * _MARGIN - _HEADING - _FOOT) / (north - south)
        )
        self._origin = (
            width / 2 - self._scale * (west + east) / 2,
            (height - _HEADING + _FOOT) / 2 - self._scale * (south + north) / 2,
        )
        self.drawing = shapes.Drawing(width, height)
        self.drawing.add(shapes.Rect(0, 0, width, height, fillColor=white, strokeColor=None))
        self._heading(height - _MARGIN - 14)
        self._areas()
        self._points()
        self._legend()
        self._scale_bar(width - _MARGIN)
        self._north_arrow(width - _MARGIN - 6, height - _MARGIN)

    def _heading(self, y: float) -> None:
        coverage = self._coverage
        self._text(_MARGIN, y, f"{title(coverage)}: {percent(coverage.share)} covered", 17, _BOLD)
        counts = f"Usable marks: {coverage.marks:,}. Gaps: {len(coverage.gaps):,}."
        self._text(
            _MARGIN, y - 18, f"{area(coverage.covered_km2)} of {area(coverage.area_km2)}. {counts}", 10
        )

    def _areas(self) -> None:
        boundary = self._coverage.shapes.boundary
        self._polygons(boundary, fillColor=_COVERED, strokeColor=None)
        self._polygons(list(self._coverage.shapes.gaps), fillColor=_GAP, strokeColor=None)
        self._polygons(boundary, fillColor=None, strokeColor=black, strokeWidth=1, strokeLineJoin=1)

    def _points(self) -> None:
        drawn = self._coverage.shapes
        size = 1.4 if len(drawn.marks) < _CROWD else 0.5
        for mark in drawn.marks:
            self._disc(*self._on_page(mark.x, mark.y), size, _MARK)
        for number, site in enumerate(drawn.sites, 1):
            x, y = self._on_page(site.x, site.y)
            reach = self._coverage.radius_m * self._scale
            self.drawing.add(
                shapes.Circle(
                    x, y, reach, fillColor=None, strokeColor=_SITE, strokeWidth=0.6, strokeDashArray=[2, 2]
                )
            )
            self._site(x, y, number)

    def _legend(self) -> None:
        y = _MARGIN
        for x, colour, label in ((_MARGIN, _COVERED, "Covered"), (_MARGIN + 70, _GAP, "Gap")):
            self.drawing.add(
                shapes.Rect(x, y - 2, 14, 10, fillColor=colour, strokeColor=black, strokeWidth=0.4)
            )
            self._text(x + 19, y, label, 9)
        self._disc(_MARGIN + 128, y + 3, 1.8, _MARK)
        self._text(_MARGIN + 135, y, "Usable mark", 9)
        if self._coverage.sites:
            self._site(_MARGIN + 208, y + 3, 1)
            self._text(_MARGIN + 219, y, "Site for a new mark, best first", 9)

    def _scale_bar(self, right: float) -> None:
        most = 130 / self._scale / MILE_M
        power = 10 ** math.floor(math.log10(most))
        miles = max(step * power for step in (1, 2, 5) if step * power <= most)
        length = miles * MILE_M * self._scale
        for start, colour in ((right - length, black), (right - length / 2, white)):
            self.drawing.add(
                shapes.Rect(
                    start, _MARGIN - 2, length / 2, 4, fillColor=colour, strokeColor=black, strokeWidth=0.5
                )
            )
        self._text(right - length, _MARGIN + 6, "0", 9)
        self._text(right, _MARGIN + 6, f"{miles:g} mi", 9, anchor="end")

    def _north_arrow(self, x: float, top: float) -> None:
        corners = [x, top, x + 5, top - 20, x, top - 15, x - 5, top - 20]
        self.drawing.add(shapes.Polygon(corners, fillColor=black, strokeColor=None))
        self._text(x, top - 32, "N", 10, _BOLD, "middle")

    def _polygons(self, geometries: Any, **style: Any) -> None:
        if not geometries:
            return
        path = shapes.Path(fillMode=shapes.FILL_EVEN_ODD, **style)
        for polygon in polygons_of(shapely.simplify(geometries, 0.05 / self._scale)):
            for ring in (polygon.exterior, *polygon.interiors):
                first, *others = (self._on_page(x, y) for x, y in ring.coords)
                path.moveTo(*first)
                for corner in others:
                    path.lineTo(*corner)
                path.closePath()
        self.drawing.add(path)

    def _site(self, x: float, y: float, number: int) -> None:
        self._disc(x, y, 6, _SITE)
        self._text(x, y - 2.5, str(number), 7, _BOLD, "middle", white)

    def _disc(self, x: float, y: float, radius: float, colour: Color) -> None:
        self.drawing.add(shapes.Circle(x, y, radius, fillColor=colour, strokeColor=None))

    def _text(
        self,
        x: float,
        y: float,
        text: str,
        size: float,
        font: str = _FONT,
        anchor: Any = "start",
        colour: Color = black,
    ) -> None:
        self.drawing.add(
            shapes.String(x, y, text, fontName=font, fontSize=size, textAnchor=anchor, fillColor=colour)
        )

    def _on_page(self, x: float, y: float) -> tuple[float, float]:
        return self._origin[0] + x * self._scale, self._origin[1] + y * self._scale
