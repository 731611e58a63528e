"""Opens files of measurements, and settles the unit and the coordinate system that they are read in."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from registry.errors import InputError
from registry.formats.batch import TableOptions
from registry.formats.observations.job import Assumed, ObservationOptions
from registry.formats.observations.reading import read_surveys
from registry.formats.source import Source
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.records.office import Office
from registry.records.query import View
from registry.records.surveys import Survey
from registry.service.calculations.crs import asked_projection, asked_unit
from registry.service.surveys import RawFile
from registry.survey.stations import PLANE


@dataclass(frozen=True)
class Grid:
    """What was asked for. With no `projection` it is a `plane`, or else only levels can be adjusted."""

    projection: Projection | None
    unit: Unit | None
    plane: bool

    @classmethod
    def of(cls, view: View, office: Office) -> "Grid":
        if (view.crs or "").strip().lower() == PLANE:
            return cls(None, asked_unit(view, office), True)
        projection = asked_projection(view, office)
        return cls(projection, projection.unit if projection else asked_unit(view, office), False)


def open_files(files: Sequence[RawFile], encoding: str | None) -> list[Source]:
    """Observations go by their file's name, so files of one name are told apart by their folders."""
    sources = [
        Source(*file, encoding=encoding)
        if isinstance(file, tuple)
        else Source.of(file, "observations" + f" {place}" * (len(files) > 1), encoding)
        for place, file in enumerate(files, 1)
    ]
    counts = Counter(source.name for source in sources)
    for source in sources:
        if source.path and counts[source.name] > 1:
            source.name = f"{source.path.resolve().parent.name}/{source.name}"
    if len(sources) > len({(source.name, source.sheet) for source in sources}):
        raise InputError(f"Two files are named {counts.most_common(1)[0][0]}. Give each once, or rename one.")
    return sources


def read_files(sources: Sequence[Source], grid: Grid, office: Office, reading: TableOptions) -> list[Survey]:
    """On a plane with no unit, lengths that state none are in the first that a file states, or else in meters."""

    def read_in(unit: Unit | None) -> list[Survey]:
        foot = unit if unit and unit is not Unit.METRE else office.foot
        return read_surveys(sources, Assumed(ObservationOptions(**vars(reading)), unit, foot))

    surveys = read_in(grid.unit or (Unit.METRE if grid.plane else None))
    stated = next((survey.unit for survey in surveys if survey.unit), Unit.METRE)
    if grid.plane and grid.unit is None and stated is not Unit.METRE:
        surveys = read_in(stated)
    crs = grid.projection.definition if grid.projection else None
    return [replace(survey, crs=crs, unit=survey.unit or grid.unit) for survey in surveys]
