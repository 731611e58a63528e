"""Datums, grids and fitted shifts."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from registry.records.entry import Entry
from registry.records.office import Office
from registry.records.query import View
from registry.service.base import Service
from registry.service.computing.context import SHIFT_MODEL, Context

if TYPE_CHECKING:
    from registry.service.converting import Point


class Transforming(Service):
    def convert_points(self, points: Iterable["Point"], view: View) -> list[Entry]:
        """Points that are no marks, in a view. The office's definitions serve, but not its defaults."""
        from registry.service.converting import convert_points

        return convert_points(points, view, self._definitions())

    def _definitions(self) -> Context:
        with self._reading() as snapshot:
            own = snapshot.office
            office = Office(
                state=own.state,
                foot=own.foot,
                datum_tags=own.datum_tags,
                custom_crs=own.custom_crs,
                local_vertical_datums=own.local_vertical_datums,
            )
            return Context(office=office, home=snapshot.home, models=snapshot.definitions(SHIFT_MODEL))
