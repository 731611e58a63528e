"""Datums, grids and fitted shifts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from registry.records.entry import Entry
from registry.records.office import Office
from registry.records.query import Query, View
from registry.service.base import Service
from registry.service.computing.context import SHIFT_MODEL, Context
from registry.service.progress import Progress, silent

if TYPE_CHECKING:
    from registry.geodesy.transformations.regions import Region
    from registry.records.fit_report import FitReport
    from registry.records.point import Point
    from registry.service.converting_tables import ConversionReport


class Transforming(Service):
    def convert_points(self, points: Iterable["Point"], view: View) -> list[Entry]:
        """Points that are no marks, in a view. The office's definitions serve, but not its defaults."""
        from registry.service.converting import convert_points

        return convert_points(points, view, self._definitions())

    def convert_file(
        self,
        source: str | Path,
        target: str | Path,
        given: "Point",
        view: View,
        *,
        columns: Mapping[str, str] | None = None,
        layout: str | None = None,
        encoding: str | None = None,
        progress: Progress = silent,
    ) -> "ConversionReport":
        """As `convert_points`, from a table to a file. `given` is what holds for every row."""
        from registry.service.converting_tables import convert_file

        return convert_file(
            Path(source),
            Path(target),
            given,
            view,
            self._definitions(),
            columns=columns,
            layout=layout,
            encoding=encoding,
            progress=progress,
        )

    def fit(
        self,
        source: str,
        target: str,
        name: str | None = None,
        *,
        vertical: bool = False,
        query: Query | None = None,
        pairs: Sequence[str | Path] = (),
        exclude: Sequence[str] = (),
        overwrite: bool = False,
        reason: str | None = None,
    ) -> "FitReport":
        """Fit a shift to the marks that have values in both datums, and store it if it has a `name`.

        The marks are the registry's that `query` finds, or those in NGS's NADCON 5 lists, `pairs`.
        """
        from registry.service import fitted_shifts

        with self._reading() as snapshot:
            fitted_shifts.require_free(snapshot, name, overwrite)
            model, report = fitted_shifts.fitted(
                snapshot, name, (source, target), vertical, query or Query(), pairs, exclude
            )
        if name is None:
            return report
        with self._changing("fit", reason) as change:
            fitted_shifts.store(change, model, report, overwrite)
        return replace(report, changeset=change.number)

    def fitted_shifts(self) -> list["FitReport"]:
        """The reports of the stored shifts, by name."""
        from registry.service import fitted_shifts

        with self._reading() as snapshot:
            return fitted_shifts.reports(snapshot)

    def remove_fitted_shift(self, name: str, *, reason: str | None = None) -> int | None:
        """Returns the changeset. Earlier states of the registry keep the shift."""
        from registry.service import fitted_shifts

        with self._changing("fit", reason) as change:
            fitted_shifts.remove(change, name)
        return change.number

    def grid_regions(self) -> list["Region"]:
        """The regions whose grids the office needs: by its state, CRS and boundary, else by where its marks are."""
        from registry.service.office_regions import office_regions

        with self._reading() as snapshot:
            return office_regions(snapshot)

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
