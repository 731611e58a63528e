"""Settles what a value is measured in: its CRS, datum and unit.

The row decides first, then its heading, the titles and notes, the user, the layer and the office. None is ever guessed.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import TypeVar

from registry.errors import AmbiguousError, InputError
from registry.formats.batch import ImportOptions
from registry.formats.tables.cells import Cells, UnsettledError
from registry.formats.tables.claims import same_unit, settled
from registry.formats.tables.crs_names import (
    Frame,
    find_frame,
    is_projection,
    is_zone_of,
    share_a_zone,
)
from registry.formats.tables.datum_words import with_family
from registry.formats.tables.needs import Needs
from registry.formats.tables.statements import Topic
from registry.geodesy.datums import UNKNOWN, Datum, parse_datum, parse_vertical_datum, split_epoch
from registry.geodesy.definitions import Vertical, vertical_half
from registry.geodesy.projections import Projection
from registry.geodesy.transformations.regions import find_state, parse_state, realization
from registry.geodesy.units import Unit, parse_unit
from registry.geodesy.zones import zones_named
from registry.records.office import Office, office_crs

Setting = TypeVar("Setting")

LAYER = "the layer's CRS"
OFFICE = "the office's setting"
_EPOCH_OF_2011 = 2010
_NOT_HORIZONTAL = re.compile(
    r"\s*[/,;&+]\s*city( datum)?$"
    r"|[\s/,;&+]*\(?\b(N[AG]VD[ -]?(?:19)?\d\d|IGLD ?\d*|M[LH]+W|L?MSL|surface|ground|grid)\b\)?[\s/,;&+]*",
    re.I,
)


@lru_cache(maxsize=1024)
def _in_state(zone: str, state: str | None) -> str:
    return f"{state} {zone}" if state and zones_named(f"{state} {zone[:30]}") else zone


class Frames:
    """The options are checked as this is made, so that a mistake in one is not blamed on the rows.

    `usual_unit` is that of any length for which nothing states one.
    """

    def __init__(self, options: ImportOptions, office: Office, needs: Needs, usual_unit: Unit | None) -> None:
        self.needs, self.usual_unit, self.as_is = needs, usual_unit, options.as_is
        self.office = (
            office
            if needs.to_store
            else replace(office, crs=None, unit=None, datum=None, vertical_datum=None, boundary=None)
        )
        self.state = _option("--state", lambda text: parse_state(text).code, options.state)
        self.crs = options.crs and office_crs(options.crs, self.office)
        _option("--crs", find_frame, self.crs)
        tag, self.epoch = split_epoch(options.datum or "", options.epoch)
        self.datum = _option("--datum", self._known_datum, tag)
        if self.epoch is not None and not 1900 <= self.epoch <= 2200:
            raise InputError(f"--epoch: {self.epoch:g} is not a year. Write it like 2010.00.")
        self.vertical_datum = _option("--vertical-datum", self.known_vertical, options.vertical_datum)
        self._units = {"--unit": options.unit, "--height-unit": options.height_unit}
        for name, text in self._units.items():
            _option(name, lambda text: parse_unit(text, Unit.US_FOOT), text)

    def zone_text(self, text: str, state: str | None) -> str:
        """A zone cell as `find_frame` reads it. With a state, `South` or `3` is enough."""
        return _in_state(office_crs(text, self.office), state or self.state or self.office.state)

    def crs_text(self, cells: Cells) -> tuple[str | None, str]:
        """The CRS of a row's northing and easting, and who gave it."""
        if zone := cells.value("zone"):
            zone = self.zone_text(zone, cells.value("state"))
            if not (self.crs and is_zone_of(zone, self.crs)):
                return zone, "the zone column"
        elif cells.row.context.claims(Topic.ZONE) and (noted := self._noted_zone(cells)):
            return noted
        return self._given_crs(cells)

    def _noted_zone(self, cells: Cells) -> tuple[str, str] | None:
        """A zone that a title names gives way to a whole CRS of that zone, which says its unit too."""
        given = self._given_crs(cells)[0]
        claim = settled(cells, Topic.ZONE, "--crs", self.crs, as_is=self.as_is, agree=share_a_zone)
        if claim is None or (
            given and (self.crs or not claim.value.startswith("EPSG")) and share_a_zone(given, claim.value)
        ):
            return None
        return claim.value, claim.remark.where

    def _given_crs(self, cells: Cells) -> tuple[str | None, str]:
        if self.crs:
            return self.crs, "--crs"
        if (layer := cells.text("geometry_crs")) and is_projection(layer):
            return layer, LAYER
        return self.office.crs and office_crs(self.office.crs, self.office), OFFICE

    def stated_datum(self, cells: Cells, heading: str | None) -> tuple[str | None, str | None, float | None]:
        """The datum that a heading, the row or the user gives; the row's own words for it; and any epoch."""
        text = None if heading else tag_cell(cells, "datum")
        text = text and _NOT_HORIZONTAL.sub("", with_family(text))
        if (
            text
            and (year := cells.value("realization"))
            and not parse_datum(text, keep_unknown=True).realization
        ):
            text = f"{text}({year.strip('()')})"
        tag, epoch = split_epoch(text or heading or self._noted_datum(cells) or "")
        if not tag:
            return self.datum, None, None
        own = parse_datum(tag, keep_unknown=True)
        if own.family == UNKNOWN and self.datum and not self.needs.to_store:
            return self.datum, None, epoch
        if not own.known_family and own.family != UNKNOWN and self.needs.to_store:
            cells.warn(
                f"{tag[:60]!r} is not a datum that the registry knows. It is kept, but cannot be transformed."
            )
        if self.datum and str(own) != self.datum:
            asked = parse_datum(self.datum, keep_unknown=True)
            if own.realization is None and asked.family == own.family:
                return self.datum, text, epoch
            if not (heading and self.needs.to_store) and not self._agree(cells, asked, own):
                self.overruled(cells, "datum", "--datum", self.datum, str(own))
        return str(own), text, epoch

    def _noted_datum(self, cells: Cells) -> str | None:
        """A title's plain `NAD 83` leaves the realization to the CRS or the office."""
        if not cells.row.context.claims(Topic.DATUM):
            return None
        claim = settled(
            cells, Topic.DATUM, "--datum", self.datum, as_is=self.as_is, agree=partial(self._may_be, cells)
        )
        if claim is None or (own := parse_datum(claim.value, keep_unknown=True)).realization or self.datum:
            return claim and claim.value
        text, giver = self._given_crs(cells)
        of_crs = find_frame(text).says if text and giver != OFFICE else None
        usual = of_crs or (self.office.datum and parse_datum(self.office.datum, keep_unknown=True))
        if not usual or usual.family != own.family:
            return claim.value
        if not of_crs:
            self.check_usual_datum(cells, None)
        return str(usual)

    def check_usual_datum(self, cells: Cells, epoch: float | None) -> None:
        """California names its realizations by their epochs, so 1991.35 rules out an office's NAD83(2011)."""
        noted = cells.row.context.firm(Topic.EPOCH)
        stated = epoch or cells.number("epoch") or (noted and float(noted.value))
        usual = parse_datum(self.office.datum or UNKNOWN, keep_unknown=True)
        if stated and usual.family == "NAD83" and usual.year == 2011 and 1900 <= stated < _EPOCH_OF_2011:
            raise UnsettledError(
                f"The epoch {stated:.2f} is older than {usual}, {OFFICE}, and no realization is stated. "
                "Give --datum, like NAD83(1992) or NAD83(NSRS2007)."
            )

    def _may_be(self, cells: Cells, first: str, second: str) -> bool:
        one, other = (parse_datum(tag, keep_unknown=True) for tag in (first, second))
        return self._agree(cells, one, other) or self._agree(cells, other, one)

    def unstated_datum(self, cells: Cells, frame: Frame | None, giver: str) -> tuple[str, str]:
        """The datum, and who gave it, where neither the row nor the user has named one."""
        if frame and frame.says and giver != OFFICE:
            return str(frame.says), giver
        if self.office.datum:
            if own := cells.column("datum"):
                cells.warn(f"{own.heading.text} is empty, and was taken as {self.office.datum}, {OFFICE}.")
            return self.office.datum, OFFICE
        if frame and frame.says:
            return str(frame.says), giver
        if not self.needs.to_store:
            return UNKNOWN, "no one"
        raise self.lacking(
            cells,
            "datum",
            "No horizontal datum is stated.",
            "--datum, like NAD83(2011) or NAD27, or --datum unknown",
        )

    def vertical_half(self, cells: Cells) -> tuple[Vertical | None, str]:
        """What the row's CRS says of heights, and who gave that CRS."""
        for text, giver in (
            (cells.text("geometry_crs"), LAYER),
            (cells.value("zone"), "the zone"),
            (self.crs, "--crs"),
            (self.office.crs and self._given_crs(cells)[0], OFFICE),
        ):
            if text and (vertical := _vertical_half(text)):
                return vertical, giver
        return None, ""

    def noted_unit(self, cells: Cells, topic: Topic, option: str) -> str | None:
        """The unit that a title or a note gives, where no heading or cell does."""
        asked = self._units[option]
        claim = settled(
            cells, topic, option, asked and (_definite(asked) or "ft"), as_is=self.as_is, agree=same_unit
        )
        return claim.value if claim else None

    def unit(
        self, cells: Cells, stated: str | None, option: str, projection: Projection | None
    ) -> Unit | None:
        """The unit that the file states, else the one that `option` gives. The CRS may settle a bare foot."""
        asked = self._units[option]
        if not (text := stated or asked):
            return None
        topic = Topic.UNIT if option == "--unit" else Topic.HEIGHT_UNIT
        noted = cells.row.context.firm(topic)
        of_grid = cells.row.context.firm(Topic.UNIT)
        feet = [
            *map(_definite, (asked, noted and noted.value, cells.value("unit"), self._units["--unit"])),
            _definite(of_grid and of_grid.value),
            projection and projection.foot,
            self.usual_unit,
        ]
        foot = next(
            (unit for unit in (*feet, self.office.foot, self.office.unit) if unit and unit != "m"), None
        )
        try:
            unit = parse_unit(text, foot)
        except AmbiguousError:
            if _definite(asked) and not self.needs.to_store:
                self.overruled(cells, "unit", option, str(asked), text)
            raise UnsettledError(
                f"{text!r} could be US survey feet or international feet, which differ by 2 ppm. "
                f"Give {option} usft or {option} ift."
            ) from None
        if stated and noted and not any(same_unit(unit, c.value) for c in cells.row.context.claims(topic)):
            cells.warn(
                f"{noted.remark.where} says {noted.value}, but the values are marked {unit}, and were read so."
            )
        if _definite(asked) not in (None, unit):
            self.overruled(cells, "unit", option, str(asked), text)
        return unit

    def overruled(self, cells: Cells, what: str, option: str, asked: str, own: str) -> None:
        """An import keeps what the file says. A computation cannot tell which of the two is meant."""
        if not self.needs.to_store:
            raise InputError(f"The {what} is said to be {asked} and {own}. Correct the table or {option}.")
        cells.warn(f"the row says {own}, so {option} {asked} was not applied to it.")

    def lacking(self, cells: Cells, name: str, cause: str, remedy: str) -> InputError:
        """A fault of the row if other rows fill this column, and otherwise of the file."""
        table = cells.columns.table
        if (column := cells.column(name)) and any(
            row.cells[column.at] for row in table.rows if not row.fault
        ):
            return InputError(f"{cause} Fill in {table.header[column.at]}, or give {remedy}.")
        return UnsettledError(f"{cause} Give {remedy}.")

    def _agree(self, cells: Cells, asked: Datum, own: Datum) -> bool:
        """NAD83(1995) is NAD83(HARN) in Ohio, and both are NAD83."""
        state = find_state(cells.value("state") or self.state or "")
        meant = {realization(tag, state.region if state else None, state) for tag in (asked, own)}
        return asked.family == own.family and (asked.realization is None or len(meant) == 1)

    def _known_datum(self, text: str) -> str:
        kept = str(parse_datum(text, keep_unknown=True))
        return kept if kept in self.office.datum_tags or not self.needs.to_store else str(parse_datum(text))

    def known_vertical(self, text: str) -> str:
        own = (name for name in self.office.local_vertical_datums if name.casefold() == text.casefold())
        try:
            return next(own, None) or parse_vertical_datum(text, keep_unknown=not self.needs.to_store)
        except InputError as error:
            raise InputError(
                f"{error} Or say unknown, or define a local datum with monuments settings."
            ) from None


def _option(name: str, read: Callable[[str], Setting], text: str | None) -> Setting | None:
    try:
        return read(text) if text else None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def tag_cell(cells: Cells, name: str) -> str | None:
    """`unknown` is a datum, though it is not a number."""
    return UNKNOWN if (cells.text(name) or "").casefold() in (UNKNOWN, "unk") else cells.value(name)


@lru_cache(maxsize=64)
def _definite(text: str | None) -> Unit | None:
    try:
        return parse_unit(text) if text else None
    except InputError:
        return None


_vertical_half = lru_cache(maxsize=64)(vertical_half)


def row_state(cells: Cells) -> str | None:
    """Two letters are kept even if they are no state of ours: a mark may be across a border."""
    if not (text := cells.value("state")):
        return None
    if len(text) == 2 and text.isalpha():
        return text.upper()
    if state := find_state(text):
        return state.code
    cells.keep("state")
    return None
