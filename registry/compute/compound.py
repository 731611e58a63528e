"""What a CRS says beyond its grid, of a point that is given in it or of a view that asks for it."""

from dataclasses import replace
from typing import Any, TypeVar

from registry.errors import InputError
from registry.geodesy.datums import SAME_EPOCH, UNKNOWN, parse_vertical_datum, split_epoch
from registry.geodesy.definitions import read_crs, stated_epoch, vertical_half
from registry.records.office import Office, office_crs
from registry.records.point import Point
from registry.records.query import View

_End = TypeVar("_End", Point, View)


def with_epoch_and_heights(end: _End, office: Office) -> _End:
    """A CRS may fix an epoch, as California's of 2017.50 does."""
    if end.crs and (epoch := stated_epoch(office_crs(end.crs, office))):
        if (said := end.epoch or split_epoch(end.datum or "")[1]) and abs(said - epoch) >= SAME_EPOCH:
            raise InputError(f"The CRS is at epoch {epoch:.2f}, not at {said:.2f}. Leave out one of the two.")
        end = replace(end, epoch=said or epoch)
    return with_heights(end, office)


def with_heights(end: _End, office: Office) -> _End:
    """A compound CRS names a vertical datum and its unit."""
    crs = office_crs(end.crs or "", office)
    vertical = vertical_half(crs)
    if vertical is None or vertical.datum in (None, UNKNOWN):
        return end
    if end.vertical_datum and parse_vertical_datum(end.vertical_datum, keep_unknown=True) != vertical.datum:
        raise InputError(
            f"The CRS has heights on {vertical.datum}, not on {end.vertical_datum}. Leave out one of the two."
        )
    unit: dict[str, Any] = {}
    if isinstance(end, Point):
        unit = {"height_unit": end.height_unit or str(vertical.unit)}
    elif not read_crs(crs).is_projected:  # a view's unit is also that of its grid
        unit = {"unit": end.unit or str(vertical.unit)}
    return replace(end, vertical_datum=vertical.datum, **unit)
