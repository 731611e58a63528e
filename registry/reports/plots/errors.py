"""Errors about a point: an error ellipse, or the scatter of check shots, inside the circle of accuracy."""

import cmath
import math

from registry.reports.drawing import ACCENT, INK, MUTED, RULE, WASH, Area, Circle, Drawing, Label, Line, Shape
from registry.reports.plots.plan import WIDTH, scale_bar
from registry.survey import Accuracy, CheckShots

_RADIUS = 80.0
_X, _Y = WIDTH / 2, _RADIUS + 20


def ellipse_plot(result: Accuracy) -> Drawing:
    axes = result.ellipse
    scale = _RADIUS / (max(axes.major, result.horizontal) or 1)
    turned = cmath.rect(scale, math.radians(axes.azimuth))
    angles = (math.radians(degrees) for degrees in range(0, 360, 5))
    outline = (complex(axes.major * math.cos(a), axes.minor * math.sin(a)) * turned for a in angles)
    ellipse = Area((tuple((_X + p.imag, _Y - p.real) for p in outline),), WASH, ACCENT, 1.2)
    title = f"Error ellipse and circle at {result.confidence:g}%"
    return _target([ellipse], result.horizontal, scale, result.unit, title)


def residual_plot(result: CheckShots) -> Drawing:
    scale = _RADIUS / (max(result.horizontal, *(residual.radial for residual in result.residuals)) or 1)
    dots: list[Shape] = [
        Circle(_X + r.easting * scale, _Y - r.northing * scale, 2, ACCENT) for r in result.residuals
    ]
    return _target(dots, result.horizontal, scale, result.frame.unit, "Check shots and their 95% circle")


def _target(marks: list[Shape], radius: float, scale: float, unit: str, title: str) -> Drawing:
    reach, bottom = _RADIUS + 6, _Y + _RADIUS + 20
    shapes = [
        *marks,
        Line(((_X - reach, _Y), (_X + reach, _Y)), RULE),
        Line(((_X, _Y - reach), (_X, _Y + reach)), RULE),
        Circle(_X, _Y, radius * scale, None, INK, 0.8),
        Label(_X, _Y - reach - 3, "N", 8, MUTED, anchor="middle"),
        Label(_X + reach + 4, _Y + 3, "E", 8, MUTED),
        Label(WIDTH - 8, bottom, title, 8, MUTED, anchor="end"),
        *scale_bar(scale, 8, bottom, unit),
    ]
    return Drawing(WIDTH, bottom + 8, tuple(shapes), title)
