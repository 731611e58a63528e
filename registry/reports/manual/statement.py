"""The datum and projection statement, written from the CRS and from the marks themselves."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from registry.geodesy.angles import format_angle, format_latitude, format_longitude
from registry.geodesy.custom import Parameter, defining_values
from registry.geodesy.datums import UNKNOWN, parse_datum
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit
from registry.records.codes import HeightKind, Origin, Status
from registry.records.entry import Entry
from registry.records.office import Office, local_datum_words
from registry.records.sheet import Edition
from registry.records.values import Position
from registry.reports.datasheet_control import has_factors
from registry.reports.document import Document, Paragraph, Section, facts, section, table
from registry.reports.figures import epoch, joined
from registry.wording import counted

UNIT_NAMES = {
    Unit.METRE: "meters",
    Unit.US_FOOT: "U.S. survey feet",
    Unit.INTERNATIONAL_FOOT: "international feet",
}

_GRADES = ("Surveyed positions", "Approximate positions", "Method not stated")
_VERTICAL_NAMES = {
    "NAVD88": "North American Vertical Datum of 1988",
    "NGVD29": "National Geodetic Vertical Datum of 1929",
    "LMSL": "Local mean sea level",
    UNKNOWN: "Not stated by the source. Ask the office before use",
}
FEET = (
    ("usft", "The U.S. survey foot, 1200/3937 m."),
    ("ift", "The international foot, 0.3048 m. The two differ by 2 parts per million: 2 ft in a million."),
)
_CONVENTIONS = (
    (
        "Elevation factor",
        "R / (R + h). R is the Gaussian mean radius at the mark's latitude, and h its ellipsoid height, or else "
        "its height plus the geoid height. On NAD27, h is the height above sea level.",
    ),
    (
        "Combined factor",
        "Scale factor × elevation factor. Grid distance = ground distance × combined factor.",
    ),
    (
        "Convergence",
        "Positive east of the central meridian. Geodetic azimuth = grid azimuth + convergence − (t − T), "
        "where the last term matters only on long lines. Azimuths run clockwise from north.",
    ),
)


def statement(edition: Edition) -> Document:
    entries = [sheet.entry for sheet in edition.sheets]
    by_grid = defaultdict(list)
    for entry in entries:
        if entry.projection:
            by_grid[entry.projection.definition, entry.projection.unit].append(entry)
    return Document(
        title="Datums and projection" if by_grid else "Datums",
        sections=(
            _horizontal(entries),
            *map(_projection, sorted(by_grid.values(), key=len, reverse=True)),
            vertical_datums(entries, edition.office),
            transformed(entries),
            section("Units, factors and azimuths", facts(*FEET, *_CONVENTIONS))
            if any(map(has_factors, entries))
            else section("Units", facts(*FEET)),
        ),
    )


def _horizontal(entries: Sequence[Entry]) -> Section:
    positions = [entry.position for entry in entries if entry.position]
    found = Counter((position.datum, position.epoch) for position in positions)
    graded = Counter((position.datum, position.epoch, _grade(position)) for position in positions)
    rows: list[tuple[object, ...]] = []
    for (datum, year), _ in found.most_common():
        family = parse_datum(datum, keep_unknown=True).known_family
        counts = (graded[datum, year, grade] or None for grade in _GRADES)
        rows.append((datum, year and epoch(year), family and family.ellipsoid.name, *counts))
    tags = {datum for datum, _ in found}
    notes = (
        "Every position is printed with its datum tag. Positions on different tags can differ by a meter, and by "
        "far more between NAD27 and NAD83: do not mix them in one survey." * (len(tags) > 1),
        "Plain NAD83 means that the source did not say which realization." * ("NAD83" in tags),
        f"No position: {counted(len(entries) - len(positions))}." * (len(positions) < len(entries)),
    )
    headings = ("Datum tag", "Epoch", "Ellipsoid", *_GRADES)
    return section(
        "Horizontal datums", table(headings, rows, *headings[3:]), Paragraph(joined(*notes, separator=" "))
    )


def _grade(position: Position) -> str:
    stated = position.method or position.order or position.accuracy_m is not None
    return _GRADES[1 if position.rough else 0 if stated else 2]


def _projection(entries: Sequence[Entry]) -> Section:
    projection = entries[0].projection
    assert projection
    method, constants = defining_values(projection)
    zone, ellipsoid = projection.zone, projection.ellipsoid
    name = f"the {zone.name} zone ({zone.number}) of the State Plane system" if zone else projection.crs.name
    sentence = (
        f"{'Ground' if projection.ground else 'Grid'} coordinates of {counted(len(entries))} are in {name}, "
        f"in {UNIT_NAMES[projection.unit]}. Each mark is projected on its own datum tag."
    )
    surveyed = [entry.computed for entry in entries if has_factors(entry)]
    flattening = f"1/f = {1 / ellipsoid.flattening:.9f}" if ellipsoid.flattening else None
    return section(
        f"Projection: {zone.name} on {zone.family}" if zone else f"Projection: {projection.name}",
        Paragraph(" ".join((sentence, *projection.cautions))),
        facts(
            ("Defined by", joined(projection.epsg and f"EPSG:{projection.epsg}", projection.crs.name)),
            ("Method", method),
            ("Ellipsoid", joined(ellipsoid.name, f"a = {ellipsoid.semimajor_axis:,.3f} m", flattening)),
            *((constant.name, _constant(constant, projection)) for constant in constants),
            ("Scale factors of the marks", _span([row.scale_factor for row in surveyed])),
            ("Combined factors of the marks", _span([row.combined_factor for row in surveyed])),
        ),
    )


def _constant(constant: Parameter, projection: Projection) -> str:
    if isinstance(constant.unit, Unit):
        meters, units = constant.unit.to_metres(constant.value), dict.fromkeys((projection.unit, Unit.METRE))
        return " = ".join(f"{unit.from_metres(meters):z,.3f} {unit}" for unit in units)
    if constant.unit is None:
        return f"{constant.value:.12g}"
    places = 0 if abs(constant.value * 3600 - round(constant.value * 3600)) < 1e-5 else 5
    write = {"Latitude": format_latitude, "Longitude": format_longitude}.get(constant.name.split()[0])
    return write(constant.value, places) if write else format_angle(constant.value, places)


def _span(factors: Sequence[float | None]) -> str | None:
    known = [factor for factor in factors if factor is not None]
    return f"{min(known):.6f} to {max(known):.6f}" if known else None


def vertical_datums(entries: Sequence[Entry], office: Office) -> Section:
    found: Counter[str] = Counter()
    for entry in entries:
        current = [
            h for h in entry.mark.heights if h.status is Status.CURRENT and h.kind is HeightKind.ORTHOMETRIC
        ]
        found.update({height.datum for height in (*current, entry.height) if height and height.datum})
    local = {name: f"Local: {local_datum_words(how)}" for name, how in office.local_vertical_datums.items()}
    names = dict.fromkeys([*(name for name, _ in found.most_common()), *local])
    rows: list[tuple[object, ...]] = [
        (name, (_VERTICAL_NAMES | local).get(name), found[name]) for name in names
    ]
    models = sorted({entry.computed.geoid_model for entry in entries if entry.computed.geoid_model})
    without = sum(entry.height is None for entry in entries)
    notes = (
        f"Geoid heights are from {joined(*models)}." * bool(models),
        f"No current height: {counted(without)}." * bool(without),
    )
    listed = table(("Datum", "Meaning", "Marks"), rows, "Marks")
    return section("Vertical datums", listed, Paragraph(joined(*notes, separator=" ")))


def transformed(entries: Sequence[Entry]) -> Section:
    positions = sum(bool(e.position and e.position.origin is Origin.TRANSFORMED) for e in entries)
    heights = sum(bool(e.height and e.height.origin is Origin.TRANSFORMED) for e in entries)
    text = (
        f"This manual has {counted(positions, 'position')} and {counted(heights, 'height')} that were transformed "
        "from another datum. Each is marked TRANSFORMED, and its datasheet says from what and how. "
        "They are no better than the model, whatever their digits."
    )
    return section("Transformed values", Paragraph(text * bool(positions or heights)))
