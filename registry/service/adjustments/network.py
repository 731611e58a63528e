"""Runs an adjustment: gathers the surveys, the control and the options, and hands them to the engine."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from registry.compute.context import Context
from registry.errors import ComputationError, InputError
from registry.formats.batch import TableOptions
from registry.formats.observations.control import ControlTable
from registry.formats.observations.reading import TABLE_FIELDS
from registry.formats.source import Source
from registry.geodesy.arrays import Array
from registry.geodesy.projections import Projection
from registry.geodesy.transformations import geoids
from registry.geodesy.transformations.catalog import GeoidGrid, parse_geoid
from registry.geodesy.units import Unit
from registry.records.adjustments import StoredAdjustment, Transformed
from registry.records.query import View
from registry.records.surveys import Survey
from registry.service.adjustments import weights
from registry.service.adjustments.heights import on_own_datum, with_known_heights
from registry.service.adjustments.holdings import Holdings, in_unit, loosened, transformed_among
from registry.service.adjustments.request import Request, kept_starts, resumed, unit_of
from registry.service.calculations import Table
from registry.service.calculations.control import office_of, table_of, table_projection
from registry.service.snapshot import Snapshot
from registry.service.surveys import stored
from registry.service.surveys.raw_files import Grid, open_files, read_files
from registry.survey.network.adjustment import adjust_or_plan
from registry.survey.network.control import Control, is_held
from registry.survey.network.observations import Kind, Measurement
from registry.survey.network.options import AdjustmentOptions, GeoidModel
from registry.survey.network.results import Adjustment


class Network:
    """A request made ready for the engine. `new` are the surveys that were read from `sources`.

    `loaded` stands in for the stored surveys that the request names.
    """

    def __init__(self, snapshot: Snapshot | None, request: Request, loaded: Sequence[Survey] = ()) -> None:
        self.snapshot, self.office = snapshot, office_of(snapshot)
        self.cautions: list[str] = []
        self.notes: list[str] = []
        self.earlier = self._earlier(request)
        self._starts = kept_starts(request, self.earlier) if self.earlier else ()
        self.request = request = resumed(request, self.earlier) if self.earlier else request
        self.table = self._table(request.control, "the control table")
        kept = loaded or self._stored()
        self.grid = self._grid(kept)
        self.sources: list[Source] = open_files(request.files, request.reading.encoding)
        self.new = read_files(self.sources, self.grid, self.office, self._reading(of_observations=True))
        self.surveys = [*kept, *self.new]
        self._require_distinct(kept)
        self.observations: list[Measurement] = weights.weighted_observations(
            self.surveys, request.setup, self.office, self.notes
        )
        if not self.observations:
            raise InputError(
                "There is nothing to adjust. Give files of observations, or stored ones with --survey."
            )
        self.levels_only = all(row.kind is Kind.LEVEL for row in self.observations)
        self.projection = self._projection()
        self.unit = self._unit()
        self.control = self._control()
        self.stations = {name for survey in self.surveys for name in survey.stations}
        self.held = [mark for mark in self.control if mark.id in self.stations and is_held(mark)]
        options = weights.adjustment_options(self.surveys, request.setup, self.unit, self.grid.plane)
        self.options: AdjustmentOptions = replace(options, datum=request.view.datum)
        self.geoid_grid = self._geoid_grid()

    def adjusted(self) -> Adjustment:
        given = self.observations, self.control, self.projection, self.options, self._geoid()
        result = adjust_or_plan(*given, planned=self.request.setup.plan)
        result = with_known_heights(result, self.request, self.held, self.geoid_grid, self.options)
        return replace(
            result,
            cautions=(
                *result.cautions,
                *self.cautions,
                *(text for one in self.surveys for text in one.warnings),
            ),
            notes=(*result.notes, *self.notes, *(text for one in self.surveys for text in one.notes)),
        )

    @property
    def transformed(self) -> Transformed:
        return self.earlier.transformed if self.earlier and self._kept() else transformed_among(self.held)

    @property
    def starts(self) -> list[Control]:
        """What tables gave besides the held values, which a later run needs to come out the same."""
        given = self.table or self.request.approximate is not None or self._starts
        return [loosened(mark) for mark in self.control] if given else []

    def _kept(self) -> Sequence[Control]:
        """The control that an earlier adjustment took from a table, unless other control is given."""
        if self.earlier and self.earlier.control_table and not (self.table or self.request.setup.hold):
            return self.earlier.control
        return ()

    def _earlier(self, request: Request) -> StoredAdjustment | None:
        if self.snapshot is None and (request.again or request.surveys):
            raise InputError("Only a registry has stored surveys. Use the same method of a Registry.")
        return (
            stored.stored_adjustment(self.snapshot, request.again)
            if self.snapshot and request.again
            else None
        )

    def _reading(self, *, of_observations: bool) -> TableOptions:
        """What --map says of the observations' own fields is about them, and the rest is about the points."""
        reading = self.request.reading
        columns = {
            k: v for k, v in reading.columns.items() if (k.casefold() in TABLE_FIELDS) == of_observations
        }
        if of_observations:
            return replace(reading, columns=columns)
        plain = TableOptions(**{name: getattr(reading, name) for name in vars(TableOptions())})
        return replace(plain, columns=columns)

    def _table(self, given: Table | None, name: str) -> ControlTable | None:
        if given is None:
            return None
        view = replace(self.request.view, geoid=None)
        return table_of(self.snapshot, view, given, name, self._reading(of_observations=False))

    def _grid(self, kept: Sequence[Survey]) -> Grid:
        """With no CRS asked for, the control table's own zone comes before the office's."""
        view = self.request.view
        if view.crs is None and self.table and self.table.only("zone"):
            projection = table_projection(self.table, view, self.office)
            return Grid(projection, projection.unit if projection else None, False)
        grid = Grid.of(view, self.office)
        return grid if grid.unit else replace(grid, unit=next((one.unit for one in kept if one.unit), None))

    def _stored(self) -> list[Survey]:
        if not (self.snapshot and self.request.surveys):
            return []
        return stored.stored_surveys(self.snapshot, self.request.surveys)

    def _require_distinct(self, kept: Sequence[Survey]) -> None:
        for survey in self.new:
            if same := [other.name for other in kept if other.files[0].sha256 == survey.files[0].sha256]:
                raise InputError(
                    f"{survey.name} is the survey {same[0]}, and would count twice. Give it once."
                )

    def _projection(self) -> Projection | None:
        if self.levels_only or self.grid.plane or self.grid.projection:
            return None if self.levels_only else self.grid.projection
        raise InputError(
            "The coordinate system is not known. Give --crs, such as EPSG:3735, or --crs plane for assumed coordinates."
        )

    def _unit(self) -> Unit:
        if unit := self.grid.unit or next((survey.unit for survey in self.surveys if survey.unit), None):
            return unit
        if not self.grid.plane:
            raise InputError("The unit of the heights is not known. Give --unit m, usft or ift.")
        self.notes.append("No unit is given, so lengths are taken as meters. Name another with --unit.")
        return Unit.METRE

    def _control(self) -> list[Control]:
        request, setup = self.request, self.request.setup
        if setup.weighted and not setup.hold:
            raise InputError(
                "--weighted is for marks named with --hold. Weight a table with --sigma control=10mm."
            )
        kept = self._kept()
        holdings = Holdings(self.surveys, self.projection, self.unit, self.levels_only)
        holdings.take_files(hold=not (self.table or setup.hold or kept))
        held = [mark for mark in holdings.marks.values() if is_held(mark)]
        earlier_unit = unit_of(self.earlier) if self.earlier else self.unit
        holdings.take(in_unit(self._starts, earlier_unit, self.unit))
        if starts := self._table(request.approximate, "the approximate points"):
            holdings.take_table(starts, self.office, hold=False)
        holdings.take([*held, *in_unit(kept, earlier_unit, self.unit)])
        if self.table:
            holdings.take_table(self.table, self.office, hold=True)
        if setup.hold:
            holdings.hold(None if self.grid.plane else self.snapshot, self._view_of_marks(), setup)
        self.cautions += holdings.cautions
        control = holdings.control(setup.free, weights.control_sigma(setup, self.unit))
        if not (control or self.grid.plane):
            raise InputError(
                "Nothing is held. Name marks with --hold, or give a table of them with --control."
            )
        return control

    def _view_of_marks(self) -> View:
        view = self.request.view
        return replace(view, crs=self.projection.definition, unit=self.unit) if self.projection else view

    def _geoid_grid(self) -> GeoidGrid | None:
        """The model asked for, else the office's or the newest that is installed there. Only heights need one."""
        spatial = any(row.kind in (Kind.VECTOR, Kind.ZENITH, Kind.SLOPE) for row in self.observations)
        if not (self.projection and spatial and self.options.geoid_height_m is None):
            return None
        family, asked = self.projection.datum.known_family, self.request.view.geoid
        if on_own_datum(self.held) and not asked:
            return None
        if not (family and family.geocentric and (point := self._somewhere(self.projection))):
            return None
        grids = self._context().grids
        if name := asked or self.office.geoid:
            try:
                (height,) = geoids.geoid_heights(
                    grids, [(geoids.geoid_grid(parse_geoid(name), *point), *point)]
                )
            except ComputationError as refusal:
                height = refusal
            if isinstance(height, ComputationError) and asked:
                raise height
            return None if isinstance(height, ComputationError) else height.grid
        (installed,) = geoids.installed_geoid_heights(grids, [point])
        return installed.grid if installed else None

    def _geoid(self) -> GeoidModel | None:
        if (grid := self.geoid_grid) is None:
            return None
        grids = self._context().grids
        self.notes.append(f"Geoid heights are from {grid.model}.")

        def heights(latitudes: Array, longitudes: Array) -> Array:
            found = geoids.geoid_heights(
                grids, [(grid, *point) for point in zip(latitudes, longitudes, strict=True)]
            )
            return np.array(
                [one.metres if isinstance(one, geoids.GeoidHeight) else math.nan for one in found]
            )

        return heights

    def _somewhere(self, projection: Projection) -> tuple[float, float] | None:
        for mark in (mark for mark in self.control if mark.id in self.stations):
            if mark.latitude is not None and mark.longitude is not None:
                return mark.latitude, mark.longitude
            if mark.northing is not None and mark.easting is not None:
                return projection.to_geographic(mark.northing, mark.easting)
        return None

    def _context(self) -> Context:
        return self.snapshot.context() if self.snapshot else Context()
