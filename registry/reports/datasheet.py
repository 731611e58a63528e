"""A mark's datasheet, in the order that a surveyor knows from NGS's."""

from datetime import date

from registry.records.changeset import Changeset
from registry.records.codes import conditions, stabilities
from registry.records.entry import Entry
from registry.records.monument import Monument
from registry.records.notes import Recovery, Sight
from registry.records.office import Office
from registry.reports import datasheet_control as control
from registry.reports.document import Document, Paragraph, Section, facts, section, table
from registry.reports.figures import joined, length


def datasheet(entry: Entry, office: Office, changeset: Changeset | None) -> Document:
    mark = entry.mark
    state = (
        f", as of changeset {changeset.number} ({changeset.made_at.astimezone():%Y-%m-%d})"
        if changeset
        else ""
    )
    return Document(
        title=joined(mark.id, mark.name, separator="  "),
        subtitle=joined(office.name, mark.full_name, mark.county, mark.state, separator=" · "),
        alerts=_alerts(entry),
        sections=(
            section(None, facts(*_identity(mark))),
            control.current(entry),
            control.computed(entry),
            _sights(mark.sights),
            control.superseded(mark),
            _marker(mark),
            _descriptions(mark),
            _history(mark.recoveries),
            section("Other details from the source", facts(*sorted(mark.extra.items()))),
        ),
        footer=f"Issued {date.today()}{state}.",
    )


def _alerts(entry: Entry) -> tuple[str, ...]:
    mark, alerts = entry.mark, []
    if not mark.usable and mark.condition:
        alerts.append(f"{mark.condition.upper()}. {conditions()[mark.condition].meaning}")
    if entry.position and entry.position.rough:
        alerts.append(
            f"{entry.position.method} POSITION. It serves to find the mark, and is not horizontal control."
        )
    if mark.restricted:
        alerts.append("RESTRICTED. Not for publication.")
    return tuple(alerts)


def _identity(mark: Monument) -> list[tuple[str, object]]:
    return [
        ("Condition", joined(mark.condition, mark.last_recovered and f"last report {mark.last_recovered}")),
        ("Also known as", joined(*mark.aliases)),
        ("Replaces", mark.replaces),
    ]


def _sights(sights: tuple[Sight, ...]) -> Section:
    def distance(sight: Sight) -> str | None:
        if sight.distance is None or sight.distance_unit is None:
            return None
        return "about " * sight.approximate + length(sight.distance, sight.distance_unit)

    rows: list[tuple[object, ...]] = [
        (s.target, s.name, s.kind, distance(s), joined(s.azimuth_text, s.azimuth_kind, separator=" "))
        for s in sights
    ]
    return section(
        "Reference objects", table(("Mark", "Name", "Kind", "Distance", "Azimuth"), rows, "Distance")
    )


def _marker(mark: Monument) -> Section:
    stability = joined(mark.stability, stabilities().get(mark.stability or ""), separator=" = ")
    rows = (
        ("Marker", mark.marker),
        ("Setting", mark.setting),
        ("Stamping", mark.stamping),
        ("Stability", stability),
    )
    return section("The mark", facts(*rows))


def _descriptions(mark: Monument) -> Section:
    paragraphs = []
    for description in reversed(mark.descriptions):
        earlier = None if description is mark.description else "Earlier description"
        text = joined(
            description.text,
            description.to_reach and f"To reach: {description.to_reach}",
            description.ties and f"Ties: {description.ties}",
            separator="\n",
        )
        paragraphs.append(Paragraph(text, joined(earlier, description.author, description.date) or None))
    return section("Description", *paragraphs)


def _history(recoveries: tuple[Recovery, ...]) -> Section:
    gnss = {True: "suitable", False: "not suitable", None: None}
    rows: list[tuple[object, ...]] = [
        (_when(r), r.condition or "(not stated)", r.by, gnss[r.gnss_usable]) for r in recoveries
    ]
    notes = (Paragraph(r.notes, joined(_when(r), r.condition)) for r in recoveries if r.notes)
    return section("History", table(("Date", "Condition", "Report by", "GNSS"), rows), *notes)


def _when(recovery: Recovery) -> str:
    return f"{recovery.date_text} (impossible date)" if recovery.date_text else recovery.date or "unknown"
