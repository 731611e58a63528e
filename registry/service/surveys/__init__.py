"""The surveys that the registry keeps: field measurements, with their raw files."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

from registry.errors import InputError, NotFoundError
from registry.formats.batch import TableOptions
from registry.records.query import View
from registry.records.surveys import Survey
from registry.service.base import Service
from registry.service.calculations import Table
from registry.service.snapshot import AsOf

RawFile: TypeAlias = Table | tuple[str, bytes]


class Surveys(Service):
    """None of this is open to the public view, since a survey may show a restricted mark."""

    def add_surveys(
        self,
        *files: RawFile,
        name: str | None = None,
        date: str | None = None,
        crew: str | None = None,
        instrument: str | None = None,
        view: View | None = None,
        reading: TableOptions | None = None,
        reason: str | None = None,
        dry_run: bool = False,
    ) -> list[Survey]:
        """Store a survey for each file of measurements, with the file whole, in one changeset.

        A file is as for `adjust`. `view` gives the CRS and unit of files that state none. `instrument` is a name
        from the office's settings.
        """
        from registry.records.dates import parse_date
        from registry.service.surveys import raw_files, stored

        reading = reading or TableOptions()
        sources = raw_files.open_files(files, reading.encoding)
        with self._changing("observations", reason, dry_run=dry_run) as change:
            grid = raw_files.Grid.of(view or View(), change.office)
            surveys = raw_files.read_files(sources, replace(grid, plane=False), change.office, reading)
            if not surveys or (name and len(surveys) > 1):
                raise InputError("Give a file of observations; with --name, those of one survey at a time.")
            if instrument and instrument.casefold() not in map(str.casefold, change.office.instruments):
                raise NotFoundError(
                    f"There is no instrument {instrument!r}. Add it with: settings --instrument"
                )
            added = [
                stored.add_survey(
                    change,
                    replace(
                        one,
                        name=name or one.name,
                        date=parse_date(date, "mdy") if date else one.date,
                        crew=crew or one.crew,
                        instrument=instrument or None,
                    ),
                    sources,
                )
                for one in surveys
            ]
        return [replace(one, changeset=None) for one in added] if dry_run else added

    def surveys(self, *names: str, as_of: AsOf = None) -> list[Survey]:
        """The stored surveys with their observations: those named, or else all."""
        from registry.service.surveys import stored

        with self._reading(as_of) as snapshot:
            return stored.stored_surveys(snapshot, names or None)

    def survey_files(self, name: str, *, as_of: AsOf = None) -> dict[str, bytes]:
        """A survey's raw files by name, byte for byte as they were added."""
        from registry.service.surveys import stored

        with self._reading(as_of) as snapshot:
            (found,) = stored.stored_surveys(snapshot, [name])
            return {file.name: snapshot.blob(file.sha256) or b"" for file in found.files}

    def reject_observations(
        self, name: str, lines: Sequence[str], reason: str | None = None, *, restore: bool = False
    ) -> Survey:
        """Leave observations out of later adjustments, or `restore` them. `lines` are like `14-20` or `14:zenith`.

        The survey that is returned has this changeset, or None if all was already as asked.
        """
        from registry.service.surveys import stored

        if not (restore or (reason and reason.strip())):
            raise InputError("Say why the observations are rejected, with --reason.")
        with self._changing("observations", reason) as change:
            return stored.reject(change, name, lines, None if restore else reason)

    def remove_survey(self, name: str, *, reason: str | None = None) -> int:
        """Returns the changeset. Past states keep the survey, and one that an adjustment rests on is refused."""
        from registry.service.surveys import stored

        with self._changing("observations", reason) as change:
            return stored.remove_survey(change, name)
