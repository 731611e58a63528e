"""Stores a passed adjustment, and makes its values the marks' current ones."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from registry.errors import ComputationError, ConflictError, InputError, NotFoundError
from registry.formats.batch import Batch
from registry.geodesy.datums import UNKNOWN
from registry.geodesy.ellipsoids import GRS80
from registry.records.adjustments import StoredAdjustment, source_of
from registry.records.codes import Origin, Status
from registry.records.monument import NGS, Monument
from registry.records.values import Height, Position
from registry.service.adjustments.movement import movement_cautions
from registry.service.adjustments.network import Network
from registry.service.adjustments.publication import Publication
from registry.service.change import Change
from registry.service.imports.importer import Importer
from registry.service.surveys import stored
from registry.store import surveys, tables
from registry.survey.books import like
from registry.survey.network.control import holds_height, holds_position
from registry.survey.network.observations import Kind
from registry.survey.network.results import AdjustedStation, Adjustment
from registry.wording import listed

# Farther than this from a mark of its name, a station is taken to be another point.
_SAME_MARK_M, _SAME_HEIGHT_M = 5.0, 1.0
_OTHER_DATUM_M = 250.0  # NAD 27 and NAD 83 give a point latitudes and longitudes up to this far apart
# A value is no better than its control, so the accuracy relative to transformed control would mislead.
_OF_TRANSFORMED: dict[str, Any] = {"origin": Origin.TRANSFORMED, "accuracy_m": None}
_NO_SPREADS: dict[str, Any] = dict.fromkeys(
    ("ellipsoid_accuracy_m", "sigma_north_m", "sigma_east_m", "sigma_up_m", "correlation")
)


@dataclass(frozen=True)
class Choice:
    """Which stations are published, and the network that new marks join."""

    only: Sequence[str] = ()
    side_shots: bool = False
    network: str | None = None


def publish(change: Change, network: Network, name: str, choice: Choice, dry_run: bool) -> Publication:
    name = stored.new_name(change, tables.adjustment, name)
    if network.request.setup.plan or (network.grid.plane and not network.levels_only):
        raise InputError("Neither a plan nor assumed coordinates can be published. Leave out --save.")
    result = replace(network.adjusted(), name=name)
    if not result.passed:
        return Publication(
            adjustment=replace(result, cautions=(*result.cautions, "Nothing was saved: the test is failed."))
        )
    values = _Values(change, network, result, choice)
    marks = values.marks()
    names = _stored_surveys(change, network)
    importer = Importer(change, detailed=True)
    importer.take(source_of(name), Batch(format="adjustment", marks=marks, supplementary=True, fresh=True))
    result = replace(
        result,
        cautions=(*result.cautions, *values.cautions, *movement_cautions(change, network)),
        hints=(*result.hints, *_not_current(change, marks)),
        notes=(*result.notes, *values.notes),
    )
    surveys.add_adjustment(change.connection, change.begun(), _record(network, result, names, marks))
    number = None if dry_run else change.number
    return Publication(
        adjustment=replace(result, changeset=number), marks=replace(importer.report(number), warnings=())
    )


def _not_current(change: Change, marks: list[Monument]) -> Iterator[str]:
    """The new values that did not displace a mark's own. They are the last that it has."""
    saved = change.stored(marks)
    for value in ("position", "height"):
        if behind := [
            mark.id
            for mark in marks
            if getattr(mark, value)
            and getattr(saved[mark.full_name], f"{value}s")[-1].status is not Status.CURRENT
        ]:
            yield (
                f"The new {value} of {listed(behind)} is stored but is not current: the current one is from a "
                "stronger method, or is later. To use it all the same, find its label with monuments edit ID, "
                "and then add --reinstate LABEL --supersede."
            )


def _stored_surveys(change: Change, network: Network) -> list[str]:
    """A file that is stored already, and reads the same, is not stored again."""
    names = [survey.name for survey in network.surveys if survey not in network.new]
    for survey in network.new:
        same = stored.survey_of_file(change, survey)
        known = stored.stored_surveys(change, [same])[0] if same else None
        if not (known and known.observations == survey.observations and known.instrument is None):
            known = stored.add_survey(change, survey, network.sources)
        names.append(known.name)
    return names


def _record(
    network: Network, result: Adjustment, names: list[str], marks: list[Monument]
) -> StoredAdjustment:
    request, earlier, projection = network.request, network.earlier, network.projection
    kept = earlier.control_table if earlier and not request.setup.hold else None
    return StoredAdjustment(
        name=result.name,
        surveys=tuple(names),
        view=replace(
            request.view,
            crs=request.view.crs or (projection.definition if projection else None),
            unit=network.unit,
        ),
        setup=request.setup,
        control=tuple(network.held),
        starts=tuple(network.starts),
        transformed=network.transformed,
        control_table=network.table.name if network.table else kept,
        published=tuple(mark.full_name for mark in marks),
        result=result,
    )


class _Values:
    """Turns stations into marks. A value is published only where control ties it to a datum, and never for control."""

    def __init__(self, change: Change, network: Network, result: Adjustment, choice: Choice) -> None:
        self._change, self._network, self._result, self._choice = change, network, result, choice
        self._unit = result.frame.unit
        self.cautions: list[str] = []
        self.notes: list[str] = []
        self._transformed = network.transformed
        for value in (value for value, transformed in vars(self._transformed).items() if transformed):
            self.cautions.append(
                f"A held {value} is transformed, so the new {value}s are stored as transformed too, with no accuracy. "
                "To publish them, hold control that was surveyed on this datum."
            )
        self._kinds: dict[str, set[Kind]] = defaultdict(set)
        self._checked = {station.id for station in result.stations if station.checked}
        for row in (row for row in result.observations if not row.rejected):
            for name in row.stations:
                self._kinds[name].add(row.kind)
        control = [mark for mark in network.control if mark.id in self._kinds]
        self._positions = any(map(holds_position, control))
        heights = [mark for mark in control if holds_height(mark)]
        grid = network.geoid_grid
        modeled = grid is not None and grid.vertical_datum == result.vertical_datum
        self._heights = any(modeled or mark.height_m is not None for mark in heights)
        self._ellipsoid_heights = any(modeled or mark.ellipsoid_height_m is not None for mark in heights)

    def marks(self) -> list[Monument]:
        only = self._choice.only
        for name in only:
            if name not in self._kinds:
                raise NotFoundError(f"--only {name}: there is no such station.{like(name, self._kinds)}")
        marks: dict[str, Monument] = {}
        unchecked, national = [], []
        for station in (s for s in self._result.stations if s.id in (only or self._kinds)):
            if (mark := self._mark(station)) is None:
                continue
            if not (station.id in self._checked or only or self._choice.side_shots):
                unchecked.append(station.id)
            elif mark.network == NGS and not only:
                national.append(station.id)
            elif marks.setdefault(mark.full_name, self._same_mark(mark, station)) is not mark:
                raise ConflictError(f"Two stations are the mark {mark.full_name}. Give them one name.")
        if unchecked:
            self.notes.append(
                f"Not published without --side-shots, since nothing checks them: {listed(unchecked)}."
            )
        if national:
            self.cautions.append(
                f"NGS's values for {listed(national)} are left as they are, unless named with --only."
            )
        if not marks:
            raise ComputationError(
                " ".join(
                    (
                        "No station is both tied to held control and checked, so nothing was saved.",
                        *self.notes,
                    )
                )
            )
        return list(marks.values())

    def _mark(self, station: AdjustedStation) -> Monument | None:
        control = {*station.held_in, *station.weighted_in}
        position = self._position(station) if self._positions and not control & {"north", "east"} else None
        height = self._height(station) if self._heights and "up" not in control else None
        if not (position or height):
            return None
        known = self._known(station.id)
        return Monument(
            network=known.network if known else self._choice.network or self._change.office.network,
            id=known.id if known else station.id,
            positions=(position,) if position else (),
            heights=(height,) if height else (),
        )

    def _known(self, name: str) -> Monument | None:
        """With a network chosen, only a mark of that one."""
        with suppress(NotFoundError):
            return self._change.mark(f"{self._choice.network}:{name}" if self._choice.network else name)
        return None

    def _same_mark(self, mark: Monument, station: AdjustedStation) -> Monument:
        known, apart = self._known(station.id), None
        if known and known.position and station.latitude is not None and station.longitude is not None:
            distance = GRS80.inverse(
                *known.position.geographic(), station.latitude, station.longitude
            ).distance
            same_family = mark.position is None or known.position.tag.family == mark.position.tag.family
            allowed = (_SAME_MARK_M if same_family else _OTHER_DATUM_M) + (
                known.position.stated_accuracy_m or 0
            )
            apart = f"{distance:,.0f} m" if distance > allowed else None
        elif known and known.height and mark.height and not known.height.rough:
            rise = abs(known.height.metres - mark.height.metres)
            apart = (
                f"{rise:,.1f} m in height"
                if known.height.datum == mark.height.datum and rise > _SAME_HEIGHT_M
                else None
            )
        if apart:
            raise ConflictError(
                f"The mark {mark.full_name} lies {apart} from the station {station.id}, so it seems another point. "
                "Choose the stations with --only, or another network with --network. Nothing was saved."
            )
        return mark

    def _position(self, station: AdjustedStation) -> Position | None:
        if station.northing is None or station.easting is None or self._network.projection is None:
            return None
        height = (
            station.ellipsoid_height if self._ellipsoid_heights and station.sigma_up is not None else None
        )
        position = Position(
            datum=self._result.frame.datum,
            epoch=self._result.frame.epoch,
            northing=_digits(station.northing),
            easting=_digits(station.easting),
            unit=self._unit,
            crs=self._network.projection.definition,
            ellipsoid_height=None if height is None else _digits(height),
            ellipsoid_height_unit=None if height is None else self._unit,
            method="ADJUSTED" if station.id in self._checked else "NO CHECK",
            accuracy_m=self._meters(station.network_accuracy),
            ellipsoid_accuracy_m=None if height is None else self._meters(station.network_accuracy_up),
            sigma_north_m=self._meters(station.sigma_north),
            sigma_east_m=self._meters(station.sigma_east),
            sigma_up_m=None if height is None else self._meters(station.sigma_up),
            correlation=station.correlation and round(station.correlation, 4),
            **self._origin(station.local_accuracy),
        )
        if not self._transformed.position:
            return position
        return replace(position, **_OF_TRANSFORMED, **_NO_SPREADS)

    def _height(self, station: AdjustedStation) -> Height | None:
        """Its method is the strongest that reached it, so that zenith angles never displace leveling."""
        if station.height is None or station.sigma_up is None:
            return None
        kinds, grid = self._kinds[station.id], self._network.geoid_grid
        leveled = "ADJUSTED" if station.id in self._checked else "ADJ UNCH"
        method = leveled if station.id in self._leveled else "GPS OBS" if Kind.VECTOR in kinds else "VERT ANG"
        height = Height(
            value=_digits(station.height),
            unit=self._unit,
            datum=self._result.vertical_datum or UNKNOWN,
            model=grid.model if grid and method == "GPS OBS" else None,
            method=method,
            accuracy_m=self._meters(station.network_accuracy_up),
            **self._origin(station.local_accuracy_up),
        )
        return replace(height, **_OF_TRANSFORMED) if self._transformed.height else height

    @cached_property
    def _leveled(self) -> set[str]:
        """The stations that levels join to a held height."""
        lines = [
            row.stations for row in self._result.observations if row.kind is Kind.LEVEL and not row.rejected
        ]
        neighbors = defaultdict(list)
        for start, end in lines:
            neighbors[start].append(end)
            neighbors[end].append(start)
        waiting = [
            mark.id for mark in self._network.control if holds_height(mark) and mark.height_m is not None
        ]
        reached = set(waiting)
        while waiting:
            fresh = set(neighbors[waiting.pop()]) - reached
            reached |= fresh
            waiting += fresh
        return reached

    def _origin(self, local_accuracy: float | None) -> dict[str, Any]:
        """The note names no other mark, since that might be a restricted one."""
        local = f" Local accuracy {local_accuracy:.3f} {self._unit} at 95%." if local_accuracy else ""
        scaled = f" Sigmas are scaled by {self._result.sigma_scale:.2f}." * self._result.sigmas_scaled
        source = source_of(self._result.name)
        note = (
            f"From the least-squares {source}. Its accuracy is relative to the held control.{local}{scaled}"
        )
        return {"date": date.today().isoformat(), "source": source, "note": note}

    def _meters(self, length: float | None) -> float | None:
        return None if length is None else round(self._unit.to_metres(length), 5)


def _digits(value: float) -> Decimal:
    return Decimal(f"{value:.4f}")
