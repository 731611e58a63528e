"""Surveys and adjustments in the history: what a changeset did to them, its undoing, and their proof in a backup."""

from collections import defaultdict
from collections.abc import Iterator

from registry.records.history import Difference
from registry.records.surveys import Survey
from registry.service.change import Change
from registry.service.snapshot import Snapshot
from registry.store import surveys, tables
from registry.wording import counted


def survey_changes(snapshot: Snapshot, since: int, until: int) -> dict[int, list[Difference]]:
    """By changeset. The public is told of none."""
    found: dict[int, list[Difference]] = defaultdict(list)
    for event in () if snapshot.public else surveys.events(snapshot.connection, since, until):
        if event.table is not tables.observation:
            text = f"{event.table.name.capitalize()} {event.name} {'added' if event.added else 'removed'}."
        elif event.added and event.removed:
            text = f"Survey {event.name}: {_rejections(snapshot, event)}."
        else:
            continue
        found[event.changeset].append(Difference(f"{event.table.name}.{event.name}", text))
    return found


def _rejections(snapshot: Snapshot, event: surveys.Event) -> str:
    rows = [
        row.after for row in surveys.rewrites(snapshot.connection, event.table, event.changeset) if row.after
    ]
    lines = list(dict.fromkeys(str(row["line"]) for row in rows))
    how = "rejected" if rows[0]["rejected"] else "taken back in"
    return (
        f"{counted(len(rows), 'observation')} {how} (line {', '.join(lines[:8])}{', …' * (len(lines) > 8)})"
    )


def undo_surveys(change: Change, number: int) -> list[str]:
    """Put back what a changeset did to them. Returns the later changes that stand in the way."""
    obstacles: dict[str, None] = {}
    for table in surveys.TABLES:
        made = surveys.rewrites(change.connection, table, number)
        now = surveys.present(change.connection, table, list({row.key[0] for row in made})) if made else {}
        for row in made:
            if now.get(row.key) not in (row.before, row.after):
                what = "adjustment" if table is tables.adjustment else "survey"
                obstacles[f"The {what} {row.key[0]} has been changed since."] = None
        if back := [row._replace(after=row.before) for row in made if now.get(row.key) != row.before]:
            surveys.rewrite(change.connection, table, change.begun(), back)
    return [*obstacles, *_lost_surveys(change)]


def prove_surveys(snapshot: Snapshot) -> None:
    """Read every version back, as a command would. Raises ValueError and its like for one that is not sound."""
    for record in surveys.versions(snapshot.connection):
        if isinstance(record, Survey) and not (
            record.files and all(snapshot.blob(f.sha256) for f in record.files)
        ):
            raise ValueError(f"the raw file of {record.name} is missing")
    for loss in _lost_surveys(snapshot):
        raise ValueError(loss)


def _lost_surveys(snapshot: Snapshot) -> Iterator[str]:
    known = set(surveys.names(snapshot.connection, tables.survey, None))
    for adjustment in surveys.load_adjustments(snapshot.connection, None):
        for name in set(adjustment.surveys) - known:
            yield f"The adjustment {adjustment.name} (changeset {adjustment.changeset}) rests on the survey {name}."
