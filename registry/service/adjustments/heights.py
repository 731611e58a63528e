"""Which of an adjustment's two kinds of height are known, and on what vertical datum.

A geoid model ties one vertical datum to one ellipsoid frame. With any other it still gives the geoid's slope, but
only the kind of height that is held is good, unless a mark is held in both.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from registry.geodesy.datums import UNKNOWN, parse_datum, parse_vertical_datum, vertical_datums
from registry.geodesy.transformations.catalog import GeoidGrid
from registry.service.adjustments.request import Request
from registry.survey.network.control import Control, holds_height
from registry.survey.network.options import AdjustmentOptions
from registry.survey.network.results import Adjustment

_REMEDY = "Hold a mark that has both kinds of height to get them."


def on_own_datum(held: Sequence[Control]) -> bool:
    """Whether the heights are on a local datum whose distance from the ellipsoid the marks know, as no model does."""
    return any(
        mark.vertical_datum not in (None, UNKNOWN, *vertical_datums()) and mark.geoid_height_m is not None
        for mark in held
        if holds_height(mark)
    )


def with_known_heights(
    result: Adjustment,
    request: Request,
    held: Sequence[Control],
    grid: GeoidGrid | None,
    options: AdjustmentOptions,
) -> Adjustment:
    marks = [mark for mark in held if holds_height(mark)]
    orthometric = any(mark.height_m is not None for mark in marks)
    ellipsoidal = any(mark.ellipsoid_height_m is not None for mark in marks)
    if orthometric and result.dimensions != 2 and not result.vertical_datum and request.view.vertical_datum:
        named = parse_vertical_datum(request.view.vertical_datum, keep_unknown=True)
        result = replace(result, vertical_datum=named)
    if any(None not in (mark.height_m, mark.ellipsoid_height_m) for mark in marks):
        return result

    family = parse_datum(result.frame.datum, keep_unknown=True).known_family
    from_ngs = grid or (request.setup.hold and options.geoid_height_m is None)
    if from_ngs and family and family.geocentric and family.name != "NAD83":  # they are up to 2 m off there
        note = (
            f"No {'orthometric' if ellipsoidal else 'ellipsoid'} heights are given, since the geoid heights belong "
            f"to NAD 83, not {family.name}. {_REMEDY}"
        )
        result = _without(result, "height" if ellipsoidal else "ellipsoid_height")
        return replace(result, notes=(*result.notes, note))
    if grid and ellipsoidal and not orthometric:
        return replace(result, vertical_datum=grid.vertical_datum)
    if grid and not ellipsoidal and result.vertical_datum not in (None, UNKNOWN, grid.vertical_datum):
        caution = (
            f"The held heights are on {result.vertical_datum}, and {grid.model} is for {grid.vertical_datum}. Each "
            f"21 ft (6.4 m) between the two is 1 ppm of distance. No ellipsoid heights are given. {_REMEDY}"
        )
        return replace(_without(result, "ellipsoid_height"), cautions=(*result.cautions, caution))
    return result


def _without(result: Adjustment, height: str) -> Adjustment:
    unknown: dict[str, Any] = dict.fromkeys(("geoid_height", height))
    return replace(result, stations=tuple(replace(one, **unknown) for one in result.stations))
